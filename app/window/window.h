/* The one window. It shows a workspace and a runner, and holds nothing that would be missed if it
 * were made anew.
 *
 * Signals: closed (), once the user has closed it and answered for all unsaved text */
#pragma once

#include <adwaita.h>

#include "app/documents/workspace.h"
#include "app/run/runner.h"

#define MIJHAR_TYPE_WINDOW (mijhar_window_get_type())
G_DECLARE_FINAL_TYPE(MijharWindow, mijhar_window, MIJHAR, WINDOW, AdwApplicationWindow)

MijharWindow *mijhar_window_new(GtkApplication *application, MijharWorkspace *workspace,
                                MijharRunner *runner, GSettings *settings);
void mijhar_window_store_layout(MijharWindow *self);

/* A file in a tab, or a folder in the sidebar. */
gboolean mijhar_window_open(MijharWindow *self, GFile *file, GError **error);
void mijhar_window_open_example(MijharWindow *self, const Example *example);
/* NULL leaves a view as it is, and "" hides the second. */
void mijhar_window_show_views(MijharWindow *self, const char *view, const char *second_view);
