/* Parsed once by the process that was started, and again by the one that has the window. */
#include "app/launch.h"

#include "app/documents/examples.h"
#include "opt/pipeline.h"

#define MAX_WINDOW_SIDE 8192

static const char *const views[] = {"tokens",     "ast",       "borrows", "ir", "cfg",
                                    "dominators", "registers", "asm",     NULL};
static const char *const exports[] = {"cfg", "dominators", "passes", NULL};
static const char *const languages[] = {"ar", "en", NULL};
static const char *const levels[] = {"0", "1", "2", NULL};

const char *launch_peek_language(char **arguments) {
    const char *language = NULL;
    for (char **at = arguments; *at != NULL && !g_str_equal(*at, "--"); at++) {
        if (g_str_has_prefix(*at, "--language="))
            language = strchr(*at, '=') + 1;
        else if (g_str_equal(*at, "--language"))
            language = at[1];
    }
    return language;
}

/* GOption does not read a value that is joined to a short option. */
static GStrv spell_out_levels(char **arguments) {
    GStrv words = g_strdupv(arguments);
    for (char **at = words; *at != NULL && !g_str_equal(*at, "--"); at++) {
        if (!g_str_has_prefix(*at, "-O") || (*at)[2] == '\0')
            continue;
        g_autofree char *joined = *at;
        *at = g_strconcat("--level=", joined + 2, NULL);
    }
    return words;
}

static gboolean refuse(GError **error, const char *message) {
    g_set_error_literal(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, message);
    return FALSE;
}

static gboolean check_choice(const char *option, const char *value, const char *const *choices,
                             GError **error) {
    if (value == NULL || g_strv_contains(choices, value))
        return TRUE;
    g_autofree char *list = g_strjoinv(", ", (char **)choices);
    g_autofree char *message =
        g_strdup_printf(_("`%s` cannot be `%s`. It is one of: %s"), option, value, list);
    return refuse(error, message);
}

static gboolean read_step(Launch *launch, GError **error) {
    guint64 number = 0;
    if (launch->pass != NULL &&
        g_ascii_string_to_unsigned(launch->pass, 10, 0, G_MAXINT, &number, NULL)) {
        launch->step = (int)number;
        g_clear_pointer(&launch->pass, g_free);
    }
    g_autoptr(GPtrArray) passes = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    g_ptr_array_add(passes, "0, 1, 2…");
    for (guint i = 0; opt_pass_at(i) != NULL; i++)
        g_ptr_array_add(passes, (char *)opt_pass_at(i)->name);
    return check_choice("--step", launch->pass, (const char *const *)passes->pdata, error);
}

static gboolean check_example(const Launch *launch, GError **error) {
    g_autoptr(GPtrArray) files = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    for (guint i = 0; example_at(i) != NULL; i++)
        g_ptr_array_add(files, (char *)example_at(i)->file);
    return check_choice("--example", launch->example, (const char *const *)files->pdata, error);
}

static gboolean read_size(Launch *launch, const char *size, GError **error) {
    if (size == NULL)
        return TRUE;
    g_auto(GStrv) sides = g_strsplit(size, "x", 2);
    guint64 width = 0, height = 0;
    if (g_strv_length(sides) != 2 ||
        !g_ascii_string_to_unsigned(sides[0], 10, 1, MAX_WINDOW_SIDE, &width, NULL) ||
        !g_ascii_string_to_unsigned(sides[1], 10, 1, MAX_WINDOW_SIDE, &height, NULL))
        return refuse(error, _("`--size` takes a width and a height, such as `1024x600`."));
    launch->width = (int)width;
    launch->height = (int)height;
    return TRUE;
}

static gboolean check_export(const Launch *launch, GError **error) {
    if (launch->export == NULL && launch->output == NULL)
        return TRUE;
    if (launch->export == NULL || launch->output == NULL || launch->files == NULL ||
        g_strv_length(launch->files) != 1 || launch->screenshot != NULL)
        return refuse(error, _("Export is written `mijhar --export=VIEW -o OUTPUT FILE`."));
    return check_choice("--export", launch->export, exports, error);
}

gboolean launch_parse(Launch *launch, char **arguments, GError **error) {
    *launch = (Launch){.step = -1, .level = -1, .width = -1, .height = -1};
    g_autofree char *level = NULL;
    g_autofree char *size = NULL;
    /* Text is read as a file name is, so that it stays UTF-8 in any locale. */
    GOptionArg text = G_OPTION_ARG_FILENAME;
    const GOptionEntry entries[] = {
        {"view", 0, 0, text, &launch->view,
         _("Show this view: tokens, ast, borrows, ir, cfg, dominators, registers or asm"), "VIEW"},
        {"second-view", 0, 0, text, &launch->second_view, _("Show this view beside it"), "VIEW"},
        {"function", 0, 0, text, &launch->function, _("Watch this function"), "NAME"},
        {"step", 0, 0, text, &launch->pass,
         _("Go to a step, by its number or the name of its pass"), "STEP"},
        {"level", 'O', 0, text, &level, _("Optimize at this level: -O0, -O1 or -O2"), "LEVEL"},
        {"example", 0, 0, text, &launch->example, _("Open an example of the gallery"), "NAME"},
        {"language", 0, 0, text, &launch->language, _("Speak Arabic or English"), "ar|en"},
        {"screenshot", 0, 0, text, &launch->screenshot, _("Save a picture of the window and quit"),
         "OUT.png"},
        {"size", 0, 0, text, &size, _("Give the window this size"), "WxH"},
        {"export", 0, 0, text, &launch->export,
         _("With no display, write a graph or the report of the passes"), "cfg|dominators|passes"},
        {"output", 'o', 0, text, &launch->output,
         _("Export to this file: .svg, .png, .pdf, .dot or .html"), "OUT"},
        {"version", 0, 0, G_OPTION_ARG_NONE, &launch->wants_version, _("Print the version"), NULL},
        {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &launch->files, NULL, "[FILE…]"},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_option_context_set_summary(context, _("Write Baa, and see what the compiler makes of it"));
    g_option_context_add_main_entries(context, entries, NULL);
    g_auto(GStrv) words = spell_out_levels(arguments);
    if (!g_option_context_parse_strv(context, &words, error) ||
        !check_choice("-O", level, levels, error))
        return FALSE;
    if (level != NULL)
        launch->level = g_ascii_digit_value(level[0]);
    return check_choice("--view", launch->view, views, error) &&
           check_choice("--second-view", launch->second_view, views, error) &&
           check_choice("--language", launch->language, languages, error) &&
           check_example(launch, error) && read_step(launch, error) &&
           read_size(launch, size, error) && check_export(launch, error);
}

void launch_clear(Launch *launch) {
    g_strfreev(launch->files);
    g_free(launch->example);
    g_free(launch->view);
    g_free(launch->second_view);
    g_free(launch->function);
    g_free(launch->pass);
    g_free(launch->language);
    g_free(launch->screenshot);
    g_free(launch->export);
    g_free(launch->output);
}
