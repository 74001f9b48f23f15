/* File choosers, and the wording that the window's parts share. */
#pragma once

#include "app/documents/workspace.h"

/* `near` is a path: the chooser starts in its folder, and for saving suggests its name. */
void dialogs_choose_async(GtkWindow *parent, GtkFileChooserAction action, const char *title,
                          const char *near, GAsyncReadyCallback callback, gpointer data);
/* The GFiles, or the one path; NULL if none was chosen. */
GListModel *dialogs_choose_finish(GAsyncResult *result);
char *dialogs_choose_path_finish(GAsyncResult *result);

/* Each of these is for g_free, and keeps its order in a sentence of either direction. */
char *dialogs_markup(const char *sentence);
char *dialogs_folder_label(const char *path);
char *dialogs_file_label(const char *path);
/* The names of the sources that Run would build. */
char *dialogs_program_label(MijharWorkspace *workspace);
