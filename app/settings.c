/* The compiled schema lies among our own files, so no prefix needs to be known to GLib. */
#include "app/settings.h"

#define G_SETTINGS_ENABLE_BACKEND
#include <gio/gsettingsbackend.h>

#include "base/paths.h"

GSettings *settings_new(gboolean are_kept) {
    g_autofree char *compiled =
        paths_find("share/mijhar/gschemas.compiled", "resources/gschemas.compiled");
    if (compiled == NULL)
        return NULL;
    g_autofree char *folder = g_path_get_dirname(compiled);
    g_autoptr(GSettingsSchemaSource) source =
        g_settings_schema_source_new_from_directory(folder, NULL, FALSE, NULL);
    g_autoptr(GSettingsSchema) schema =
        source != NULL ? g_settings_schema_source_lookup(source, APPLICATION_ID, FALSE) : NULL;
    g_autoptr(GSettingsBackend) backend = are_kept ? NULL : g_memory_settings_backend_new();
    return schema != NULL ? g_settings_new_full(schema, backend, NULL) : NULL;
}
