/* One build of a program from the text in the editor, off the main thread. */
#pragma once

#include "app/documents/workspace.h"

typedef struct Build {
    GPtrArray *sources; /* paths */
    GHashTable *texts;  /* path -> unsaved text */
    CompileOptions options;
    GStrv disabled_passes;
    Cancel cancel;
    char *scratch_folder; /* removed with the build; NULL if the user chose the output */
    char *output;
    GPtrArray *compilations; /* one for each source, once it has finished */
} Build;

/* Of the workspace's program as it stands, with the settings that the views show. `output` is NULL
 * for a temporary executable. */
Build *build_new(MijharWorkspace *workspace, const char *output);
void build_unref(Build *build);

void build_run_async(Build *build, GCancellable *cancellable, GAsyncReadyCallback callback,
                     gpointer data);
/* Faulty source fails with G_IO_ERROR_INVALID_DATA, and the compilations say why. */
gboolean build_run_finish(GAsyncResult *result, GError **error);

/* What the executable of the workspace's program is called. */
char *build_default_name(MijharWorkspace *workspace);
