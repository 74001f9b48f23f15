/* Finds the library's declarations without parsing it, so that a program pays only for what it
 * uses. This rests on how the files are laid out: a declaration starts at the margin, nothing else
 * that starts with a letter does, and its name is the last word before any of `(`, `[`, `{`, `=`.
 */
#include "baa/library.h"

#include "baa/token.h"
#include "library-resources.h"

#define RESOURCE_FOLDER "/mijhar/library/"

static const char *const common_files[] = {
    "libc.baa",   "text.baa",       "console.baa", "format.baa", "failures.baa",  "files.baa",
    "system.baa", "containers.baa", "paths.baa",   "sha256.baa", "processes.baa",
};

static const char *const target_files[] = {
    [TARGET_LINUX] = "linux.baa",
    [TARGET_WINDOWS] = "windows.baa",
};

/* MinGW-w64's own conversions print and read numbers as glibc's do; msvcrt's do not. */
static const char *const windows_names[][2] = {
    {"printf", "__mingw_printf"}, {"snprintf", "__mingw_snprintf"}, {"scanf", "__mingw_scanf"},
    {"ftell", "_ftelli64"},       {"fseek", "_fseeki64"},           {"time", "_time64"},
    {"ctime", "_ctime64"},        {"__errno_location", "_errno"},
};

const char *baa_library_link_name(Target target, const char *name) {
    for (size_t i = 0; target == TARGET_WINDOWS && i < G_N_ELEMENTS(windows_names); i++)
        if (strcmp(name, windows_names[i][0]) == 0)
            return windows_names[i][1];
    return name;
}

const SourceFile *baa_library_file(Unit *unit, const char *name) {
    g_autofree char *path = g_strconcat(RESOURCE_FOLDER, name, NULL);
    VEC_EACH(i, unit->sources.files) {
        const SourceFile *file = unit->sources.files.items[i];
        if (file->is_library && strcmp(file->path, name) == 0)
            return file;
    }
    g_autoptr(GBytes) bytes = g_resource_lookup_data(baa_library_get_resource(), path, 0, NULL);
    size_t size;
    const char *text = g_bytes_get_data(bytes, &size);
    return source_add_text(&unit->sources, name, text, size, true);
}

static void index_file(Unit *unit, const char *file_name) {
    const SourceFile *file = baa_library_file(unit, file_name);
    for (uint32_t line = 0; line < file->line_count; line++) {
        const char *start = file->text + file->line_starts[line];
        if ((uint8_t)*start < 0x80)
            continue;
        const char *end = start + strcspn(start, "([{=");
        while (end[-1] == ' ')
            end--;
        const char *word = (const char *)memrchr(start, ' ', end - start) + 1;
        baa_meanings(unit, name_intern(&unit->names, word, end - word))->library_position =
            file->base + file->line_starts[line];
    }
}

void baa_index_library(Unit *unit) {
    for (size_t i = 0; i < G_N_ELEMENTS(common_files); i++)
        index_file(unit, common_files[i]);
    index_file(unit, target_files[unit->options.target]);
    for (const BuiltIn *built_in = baa_built_ins; built_in->name != NULL; built_in++)
        baa_meanings(unit, name_of(&unit->names, built_in->name))->built_in = built_in;
}
