#include "base/paths.h"

#include <glib.h>

char *paths_find(const char *installed, const char *built) {
    g_autofree char *executable = g_file_read_link("/proc/self/exe", NULL);
    if (executable == NULL)
        return NULL;
    g_autofree char *folder = g_path_get_dirname(executable);
    g_autofree char *root = g_path_get_dirname(folder);

    const char *candidates[] = {installed, built};
    for (size_t i = 0; i < G_N_ELEMENTS(candidates); i++) {
        g_autofree char *path = g_build_filename(root, candidates[i], NULL);
        if (g_file_test(path, G_FILE_TEST_EXISTS))
            return g_steal_pointer(&path);
    }
    return NULL;
}
