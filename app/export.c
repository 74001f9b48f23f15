/* Compiles one file and writes a graph or the report of one of its functions. */
#include "app/export.h"

#include "app/documents/examples.h"
#include "viewers/graph/export.h"

#define DEFAULT_LEVEL 2
#define OUTPUT_FAILURE_STATUS 4

static void print_errors(const Compilation *compilation) {
    VEC_EACH(i, compilation->unit.diagnostics.list) {
        const Diagnostic *diagnostic = compilation->unit.diagnostics.list.items[i];
        Location place = source_locate(&compilation->unit.sources, diagnostic->span.start);
        if (place.file != NULL)
            g_printerr("%s:%u:%u: ", place.file->path, place.line, place.column);
        g_printerr("%s\n", diagnostic->message);
    }
}

gboolean export_check_place(const Launch *launch, const History *history) {
    g_autofree char *message = NULL;
    if (launch->function != NULL &&
        (history == NULL || !g_str_equal(history->function_name, launch->function)))
        message = g_strdup_printf(_("There is no function `%s`."), launch->function);
    else if (history != NULL && launch->step >= (int)history->steps.count)
        message = g_strdup_printf(_("There is no step %s: the last is %s."), NUMBER(launch->step),
                                  NUMBER(history->steps.count - 1));
    else if (history != NULL && launch->pass != NULL &&
             history_step_of_pass(history, launch->pass) == 0)
        message = g_strdup_printf(_("The pass `%s` does not run at this level."), launch->pass);
    if (message != NULL)
        g_printerr("mijhar: %s\n", message);
    return message == NULL;
}

static gboolean write_output(const Launch *launch, const Compilation *compilation,
                             const History *history, GError **error) {
    if (g_str_equal(launch->export, "passes"))
        return graph_export_report(compilation, history, launch->output, error);
    GraphRequest request = {
        .history = history,
        .step = launch->pass != NULL ? history_step_of_pass(history, launch->pass)
                                     : (guint)MAX(launch->step, 0),
        .kind = g_str_equal(launch->export, "cfg") ? GRAPH_CONTROL_FLOW : GRAPH_DOMINATORS,
    };
    return graph_export(&request, launch->output, error);
}

int export_run(const Launch *launch) {
    if (g_str_equal(launch->export, "passes") && !g_str_has_suffix(launch->output, ".html")) {
        g_printerr("mijhar: %s\n", _("The report of the passes is an `.html` file."));
        return LAUNCH_USAGE_STATUS;
    }
    CompileOptions options = compile_options_default();
    options.path = launch->files[0];
    options.opt.level = launch->level >= 0 ? launch->level : DEFAULT_LEVEL;
    options.ir_names = i18n_is_arabic() ? IR_NAMES_ARABIC : IR_NAMES_ENGLISH;
    options.watch = WATCH_ONE;
    options.watched_name = launch->function;
    g_autoptr(Compilation) compilation = compile(&options);
    if (compilation_has_errors(compilation)) {
        print_errors(compilation);
        return EXIT_FAILURE;
    }
    const History *history = compilation->watched != NULL ? compilation->watched->history : NULL;
    if (!export_check_place(launch, history))
        return LAUNCH_USAGE_STATUS;
    if (history == NULL) {
        g_printerr("mijhar: %s\n", _("The file has no function to show."));
        return EXIT_FAILURE;
    }
    g_autoptr(GError) error = NULL;
    if (write_output(launch, compilation, history, &error))
        return EXIT_SUCCESS;
    g_printerr("mijhar: %s\n", error->message);
    return OUTPUT_FAILURE_STATUS;
}
