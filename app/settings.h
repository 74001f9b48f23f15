/* The preferences, and the window's layout. */
#pragma once

#include <gio/gio.h>

#define APPLICATION_ID "org.mijhar.Mijhar"
#define RESOURCE_PATH "/org/mijhar/Mijhar"

/* NULL if the schema is missing. Those that are not kept start from the defaults. */
GSettings *settings_new(gboolean are_kept);
