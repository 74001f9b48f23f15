/* What Mijhar keeps between runs: JSON files under $XDG_STATE_HOME/mijhar, each with a format
 * version. In memory a record is an a{sv} whose numbers are int64 and whose lists are av. */
#pragma once

#include <gio/gio.h>

#define STORE_VERSION 1

typedef struct Store Store;
typedef void StoreComplaint(const char *message, gpointer data);

/* `complain` hears, on the main thread, of each file that cannot be read or written. */
Store *store_new(StoreComplaint *complain, gpointer data);
/* Waits for the writes in hand. */
void store_free(Store *store);
/* FALSE while another Mijhar, on another session bus, is using the same folder. */
gboolean store_is_ours(const Store *store);

/* NULL if there is none that we understand. A damaged file is renamed, and one from a newer version
 * is never written or removed afterwards. */
GVariant *store_read(Store *store, const char *name);
/* The names of the records in a folder. */
GStrv store_list(Store *store, const char *folder);
/* These two are done in order, off the main thread. The first ends the dictionary. */
void store_write(Store *store, const char *name, GVariantDict *record);
void store_remove(Store *store, const char *name);

/* Members that are missing or of the wrong type give the fallback, NULL or an empty list. */
gint64 record_get_number(GVariant *record, const char *key, gint64 least, gint64 most,
                         gint64 fallback);
const char *record_get_text(GVariant *record, const char *key);
/* Of GVariants. */
GPtrArray *record_get_list(GVariant *record, const char *key, const GVariantType *item_type);

/* Paths are stored as URIs, because they need not be UTF-8. A NULL path is left out. */
char *record_get_path(GVariant *record, const char *key);
GPtrArray *record_get_paths(GVariant *record, const char *key);
void record_put_path(GVariantDict *record, const char *key, const char *path);
void record_put_paths(GVariantDict *record, const char *key, const GPtrArray *paths);
