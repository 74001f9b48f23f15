#include "driver/toolchain.h"

#include <gio/gio.h>

#include "driver/files.h"

G_DEFINE_QUARK(mijhar_toolchain_error, toolchain_error)

typedef struct Tool {
    const char *missing; /* the untranslated message, given the program and its package */
    const char *package;
    const char *programs[4]; /* the first that is found serves */
} Tool;

#define NO_ASSEMBLER N_("the assembler `%s` was not found; install the package `%s`")
#define NO_LINKER N_("the linker `%s` was not found; install the package `%s`")

static const Tool assemblers[] = {
    [TARGET_LINUX] = {NO_ASSEMBLER, "binutils", {"as"}},
    [TARGET_WINDOWS] = {NO_ASSEMBLER, "binutils-mingw-w64-x86-64", {"x86_64-w64-mingw32-as"}},
};
static const Tool linkers[] = {
    [TARGET_LINUX] = {NO_LINKER, "gcc", {"gcc", "cc", "clang"}},
    [TARGET_WINDOWS] = {NO_LINKER,
                        "gcc-mingw-w64-x86-64-win32",
                        {"x86_64-w64-mingw32-gcc", "x86_64-w64-mingw32-gcc-win32"}},
};
static const Tool wine = {
    N_("`%s`, which runs Windows programs, was not found; install the package `%s`"),
    "wine",
    {"wine", "wine64"},
};

static GPtrArray *command_for(const Tool *tool, GError **error) {
    for (const char *const *program = tool->programs; *program != NULL; program++) {
        char *path = g_find_program_in_path(*program);
        if (path != NULL) {
            GPtrArray *command = g_ptr_array_new_with_free_func(g_free);
            g_ptr_array_add(command, path);
            return command;
        }
    }
    g_set_error(error, TOOLCHAIN_ERROR, TOOLCHAIN_ERROR_MISSING, _(tool->missing),
                tool->programs[0], tool->package);
    return NULL;
}

static void add(GPtrArray *command, const char *argument) {
    g_ptr_array_add(command, g_strdup(argument));
}

/* So that no tool takes a file's name for an option or a response file. */
static void add_path(GPtrArray *command, const char *path) {
    g_ptr_array_add(command, g_strconcat(strchr("-@", path[0]) != NULL ? "./" : "", path, NULL));
}

/* The linker's commonest complaints, in the user's language, each once. */
static void explain_symbols(GString *out, const char *output) {
    g_autoptr(GRegex) pattern =
        g_regex_new("(undefined reference to|multiple definition of) `([^']+)'", 0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    for (g_regex_match(pattern, output, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        g_autofree char *complaint = g_match_info_fetch(match, 1);
        g_autofree char *name = g_match_info_fetch(match, 2);
        g_autofree char *sentence =
            complaint[0] == 'm' ? g_strdup_printf(_("`%s` is defined in more than one file"), name)
            : strcmp(name, "main") == 0 || strcmp(name, "WinMain") == 0
                ? g_strdup(_("the program has no entry point: define `الرئيسية` (`main`)"))
                : g_strdup_printf(_("`%s` is declared but defined nowhere"), name);
        if (strstr(out->str, sentence) == NULL)
            g_string_append_printf(out, "%s%s", out->len > 0 ? "\n" : "", sentence);
    }
}

static void report_failure(const char *program, GBytes *printed, GError **error) {
    gsize size;
    const char *bytes = g_bytes_get_data(printed, &size);
    g_autofree char *output = g_strstrip(g_utf8_make_valid(size > 0 ? bytes : "", (gssize)size));
    g_autofree char *name = g_path_get_basename(program);
    g_autoptr(GString) explained = g_string_new(NULL);
    explain_symbols(explained, output);
    if (explained->len > 0)
        g_set_error(error, TOOLCHAIN_ERROR, TOOLCHAIN_ERROR_FAILED, _("linking failed: %s"),
                    explained->str);
    else
        g_set_error(error, TOOLCHAIN_ERROR, TOOLCHAIN_ERROR_FAILED, _("`%s` failed:\n%s"), name,
                    output);
}

static bool run_tool(const Toolchain *toolchain, GPtrArray *command, GError **error) {
    g_ptr_array_add(command, NULL);
    char **argv = (char **)command->pdata;
    if (toolchain->log != NULL) {
        g_autofree char *line = g_strjoinv(" ", argv);
        g_string_append_printf(toolchain->log, "%s\n", line);
    }
    g_autoptr(GSubprocessLauncher) launcher =
        g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_MERGE);
    g_subprocess_launcher_setenv(launcher, "LC_ALL", "C", TRUE); /* for explain_symbols */
    g_autoptr(GSubprocess) process =
        g_subprocess_launcher_spawnv(launcher, (const char *const *)argv, error);
    g_autoptr(GBytes) printed = NULL;
    if (process == NULL || !g_subprocess_communicate(process, NULL, NULL, &printed, NULL, error))
        return false;
    if (!g_subprocess_get_successful(process))
        report_failure(argv[0], printed, error);
    return g_subprocess_get_successful(process);
}

static bool assemble(const Toolchain *toolchain, X86Module *x86, const char *path, GError **error) {
    g_autoptr(GPtrArray) command = command_for(&assemblers[toolchain->target], error);
    g_autoptr(ScratchFolder) folder = command != NULL ? scratch_folder_new(error) : NULL;
    if (folder == NULL)
        return false;
    g_autofree char *source = g_build_filename(folder, "program.s", NULL);
    g_autofree char *object = g_build_filename(folder, "program.o", NULL);
    g_autoptr(GString) text = g_string_new(NULL);
    x86_write_assembly(x86, text);
    add(command, "-o");
    add(command, object);
    add(command, source);
    return files_write(source, text->str, text->len, false, error) &&
           run_tool(toolchain, command, error) && files_copy(object, path, false, error);
}

bool toolchain_write_object(const Toolchain *toolchain, const Compilation *compilation,
                            const char *path, GError **error) {
    if (x86_needs_assembler(compilation->x86))
        return assemble(toolchain, compilation->x86, path, error);
    g_autoptr(GBytes) object = x86_write_object(compilation->x86);
    return files_write(path, g_bytes_get_data(object, NULL), g_bytes_get_size(object), false,
                       error);
}

static void add_link_options(const Toolchain *toolchain, GPtrArray *command) {
    for (const char *const *each = toolchain->link_arguments; each != NULL && *each != NULL;
         each++) {
        if (g_str_has_prefix(*each, "-l") || g_str_has_prefix(*each, "-L"))
            add(command, *each);
        else
            add_path(command, *each);
    }
    add(command, "-lm");
    if (toolchain->target == TARGET_LINUX)
        add(command, toolchain->is_absolute ? "-no-pie" : "-pie");
    else /* as much stack as on Linux */
        add(command, "-Wl,--stack,8388608");
    if (toolchain->has_debug_info)
        add(command, "-g");
    if (toolchain->has_custom_startup)
        add(command, "-Wl,-e,__baa_start");
}

bool toolchain_link_objects(const Toolchain *toolchain, const char *const *objects,
                            const char *output, GError **error) {
    g_autoptr(GPtrArray) command = command_for(&linkers[toolchain->target], error);
    g_autoptr(ScratchFolder) folder = command != NULL ? scratch_folder_new(error) : NULL;
    if (folder == NULL)
        return false;
    g_autofree char *executable = g_build_filename(folder, "program.exe", NULL);
    add(command, "-o");
    add(command, executable);
    for (; *objects != NULL; objects++)
        add_path(command, *objects);
    add_link_options(toolchain, command);
    return run_tool(toolchain, command, error) && files_copy(executable, output, true, error);
}

bool toolchain_link(const Toolchain *toolchain, Compilation *const *compilations, uint32_t count,
                    const char *output, GError **error) {
    g_autoptr(ScratchFolder) folder = scratch_folder_new(error);
    if (folder == NULL)
        return false;
    g_auto(GStrv) objects = g_new0(char *, count + 1);
    for (uint32_t i = 0; i < count; i++) {
        objects[i] = g_strdup_printf("%s/%u.o", folder, i);
        if (!toolchain_write_object(toolchain, compilations[i], objects[i], error))
            return false;
    }
    return toolchain_link_objects(toolchain, (const char *const *)objects, output, error);
}

GPtrArray *toolchain_run_command(Target target, const char *executable, GError **error) {
    GPtrArray *command = target == TARGET_WINDOWS ? command_for(&wine, error)
                                                  : g_ptr_array_new_with_free_func(g_free);
    if (command != NULL)
        g_ptr_array_add(command, g_canonicalize_filename(executable, NULL));
    return command;
}
