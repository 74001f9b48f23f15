/* The preferences window. */
#pragma once

#include <adwaita.h>

#define MIJHAR_TYPE_PREFERENCES (mijhar_preferences_get_type())
G_DECLARE_FINAL_TYPE(MijharPreferences, mijhar_preferences, MIJHAR, PREFERENCES,
                     AdwPreferencesWindow)

GtkWindow *mijhar_preferences_new(GSettings *settings);

/* Adds a row with a switch, and gives the switch. */
GtkWidget *preferences_add_switch(AdwPreferencesGroup *group, const char *title);
