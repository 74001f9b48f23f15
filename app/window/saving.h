/* Saving and closing, with the questions that keep them from losing anything. The callbacks get
 * the window as their source. */
#pragma once

#include "app/documents/workspace.h"

void saving_save_async(GtkWindow *window, MijharWorkspace *workspace, MijharDocument *document,
                       gboolean asks_for_path, GAsyncReadyCallback callback, gpointer data);
/* Asks about those of the documents that have unsaved text, and saves them if so answered. */
void saving_confirm_close_async(GtkWindow *window, MijharWorkspace *workspace,
                                const GPtrArray *documents, GAsyncReadyCallback callback,
                                gpointer data);
/* Whether all was saved, or knowingly given up. */
gboolean saving_finish(GAsyncResult *result);
