/* The About window. */
#pragma once

#include <gtk/gtk.h>

GtkWindow *about_window_new(void);
