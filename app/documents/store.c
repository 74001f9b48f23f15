/* Versioned JSON records, written atomically by one background thread. */
#include "app/documents/store.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <json-glib/json-glib.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/i18n.h"

struct Store {
    char *folder;
    int lock;
    gboolean is_ours;
    GHashTable *untouchable; /* names */
    GThreadPool *writer;
    gint has_failed; /* a full disk is reported once, not at every key */
    StoreComplaint *complain;
    gpointer data;
};

typedef struct Write {
    char *path;
    GVariant *record; /* NULL to remove the file */
} Write;

static gboolean report_failure(gpointer data) {
    Store *store = data;
    g_autofree char *folder = g_filename_display_name(store->folder);
    g_autofree char *message = g_strdup_printf(
        _("Cannot write in `%s`, so unsaved text would not survive a crash."), folder);
    store->complain(message, store->data);
    return G_SOURCE_REMOVE;
}

static gboolean write_record(const char *path, GVariant *record) {
    g_autofree char *folder = g_path_get_dirname(path);
    g_autoptr(JsonNode) node = json_gvariant_serialize(record);
    g_autofree char *text = json_to_string(node, TRUE);
    g_mkdir_with_parents(folder, 0700);
    return g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_CONSISTENT, 0600, NULL);
}

static void perform(gpointer item, gpointer data) {
    Store *store = data;
    g_autofree Write *job = item;
    g_autofree char *path = job->path;
    g_autoptr(GVariant) record = job->record;
    if (record == NULL)
        g_unlink(path);
    else if (!write_record(path, record) &&
             g_atomic_int_compare_and_exchange(&store->has_failed, FALSE, TRUE))
        g_idle_add(report_failure, store);
}

Store *store_new(StoreComplaint *complain, gpointer data) {
    Store *store = g_new0(Store, 1);
    store->folder = g_build_filename(g_get_user_state_dir(), "mijhar", NULL);
    store->untouchable = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    store->writer = g_thread_pool_new(perform, store, 1, FALSE, NULL);
    store->complain = complain;
    store->data = data;

    g_mkdir_with_parents(store->folder, 0700);
    store->lock = open(store->folder, O_RDONLY | O_CLOEXEC);
    store->is_ours = flock(store->lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
    return store;
}

void store_free(Store *store) {
    g_thread_pool_free(store->writer, FALSE, TRUE);
    g_idle_remove_by_data(store);
    if (store->lock >= 0)
        close(store->lock);
    g_hash_table_unref(store->untouchable);
    g_free(store->folder);
    g_free(store);
}

gboolean store_is_ours(const Store *store) {
    return store->is_ours;
}

static GVariant *parse(const char *path) {
    g_autofree char *text = NULL;
    gsize size = 0;
    if (!g_file_get_contents(path, &text, &size, NULL))
        return NULL;
    g_autoptr(JsonParser) parser = json_parser_new();
    if (!json_parser_load_from_data(parser, text, (gssize)size, NULL))
        return NULL;
    JsonNode *root = json_parser_get_root(parser);
    if (root == NULL || !JSON_NODE_HOLDS_OBJECT(root))
        return NULL;
    GVariant *record = json_gvariant_deserialize(root, NULL, NULL);
    return record != NULL ? g_variant_ref_sink(record) : NULL;
}

GVariant *store_read(Store *store, const char *name) {
    g_autofree char *path = g_build_filename(store->folder, name, NULL);
    if (!g_file_test(path, G_FILE_TEST_EXISTS))
        return NULL;
    g_autoptr(GVariant) record = parse(path);
    gint64 version = record != NULL ? record_get_number(record, "version", 1, G_MAXINT64, 0) : 0;
    if (version == STORE_VERSION)
        return g_steal_pointer(&record);

    g_autofree char *aside =
        g_strdup_printf("%s.damaged-%" G_GINT64_FORMAT, path, g_get_real_time());
    gboolean is_moved = version == 0 && g_rename(path, aside) == 0;
    if (!is_moved)
        g_hash_table_add(store->untouchable, g_strdup(name));
    g_autofree char *shown = g_filename_display_name(is_moved ? aside : path);
    g_autofree char *message =
        version == 0 ? g_strdup_printf(_("Stored state was damaged. It is kept in `%s`."), shown)
                     : g_strdup_printf(_("`%s` is from a newer Mijhar, and is left alone."), shown);
    store->complain(message, store->data);
    return NULL;
}

GStrv store_list(Store *store, const char *folder) {
    g_autofree char *path = g_build_filename(store->folder, folder, NULL);
    g_autoptr(GDir) entries = g_dir_open(path, 0, NULL);
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    const char *entry = NULL;
    while (entries != NULL && (entry = g_dir_read_name(entries)) != NULL) {
        g_autofree char *name = g_build_filename(folder, entry, NULL);
        if (g_str_has_suffix(name, ".json"))
            g_strv_builder_add(names, name);
    }
    return g_strv_builder_end(names);
}

static void enqueue(Store *store, const char *name, GVariant *record) {
    if (g_hash_table_contains(store->untouchable, name))
        return;
    Write *job = g_new(Write, 1);
    job->path = g_build_filename(store->folder, name, NULL);
    job->record = record != NULL ? g_variant_ref(record) : NULL;
    g_thread_pool_push(store->writer, job, NULL);
}

void store_write(Store *store, const char *name, GVariantDict *record) {
    g_variant_dict_insert(record, "version", "x", (gint64)STORE_VERSION);
    g_autoptr(GVariant) whole = g_variant_ref_sink(g_variant_dict_end(record));
    enqueue(store, name, whole);
}

void store_remove(Store *store, const char *name) {
    enqueue(store, name, NULL);
}

gint64 record_get_number(GVariant *record, const char *key, gint64 least, gint64 most,
                         gint64 fallback) {
    gint64 number = fallback;
    g_variant_lookup(record, key, "x", &number);
    return least <= number && number <= most ? number : fallback;
}

const char *record_get_text(GVariant *record, const char *key) {
    const char *text = NULL;
    g_variant_lookup(record, key, "&s", &text);
    return text;
}

GPtrArray *record_get_list(GVariant *record, const char *key, const GVariantType *item_type) {
    GPtrArray *items = g_ptr_array_new_with_free_func((GDestroyNotify)g_variant_unref);
    g_autoptr(GVariantIter) iter = NULL;
    GVariant *item = NULL;
    if (g_variant_lookup(record, key, "av", &iter))
        while (g_variant_iter_loop(iter, "v", &item))
            if (g_variant_is_of_type(item, item_type))
                g_ptr_array_add(items, g_variant_ref(item));
    return items;
}

char *record_get_path(GVariant *record, const char *key) {
    const char *uri = record_get_text(record, key);
    return uri != NULL ? g_filename_from_uri(uri, NULL, NULL) : NULL;
}

GPtrArray *record_get_paths(GVariant *record, const char *key) {
    g_autoptr(GPtrArray) uris = record_get_list(record, key, G_VARIANT_TYPE_STRING);
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < uris->len; i++) {
        char *path = g_filename_from_uri(g_variant_get_string(uris->pdata[i], NULL), NULL, NULL);
        if (path != NULL)
            g_ptr_array_add(paths, path);
    }
    return paths;
}

static GVariant *uri_of(const char *path) {
    return g_variant_new_take_string(g_filename_to_uri(path, NULL, NULL));
}

void record_put_path(GVariantDict *record, const char *key, const char *path) {
    if (path != NULL)
        g_variant_dict_insert_value(record, key, uri_of(path));
}

void record_put_paths(GVariantDict *record, const char *key, const GPtrArray *paths) {
    GVariantBuilder uris = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("av"));
    for (guint i = 0; i < paths->len; i++)
        g_variant_builder_add(&uris, "v", uri_of(paths->pdata[i]));
    g_variant_dict_insert_value(record, key, g_variant_builder_end(&uris));
}
