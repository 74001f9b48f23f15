/* The keys of all the actions, and the window that lists them. */
#pragma once

#include <gtk/gtk.h>

void shortcuts_install(GtkApplication *application);
GtkWindow *shortcuts_window_new(void);
