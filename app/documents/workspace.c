/* The open documents and folder. The active document's model shares its level, target and checks
 * with the program that Run would build, so the views show the code that runs. */
#include "app/documents/workspace.h"

#include <sys/stat.h>

#include "driver/languages.h"

#define MAX_RECENT 12

struct _MijharWorkspace {
    GObject parent_instance;
    GPtrArray *documents;
    GListStore *models;
    MijharDocument *active;
    MijharDocument *placeholder;
    MijharProgram *folder;
    GHashTable *known_folders;
    GSignalGroup *folder_signals;
    GPtrArray *bindings;
    GPtrArray *recent;
};

G_DEFINE_FINAL_TYPE(MijharWorkspace, mijhar_workspace, G_TYPE_OBJECT)

enum {
    ADDED,
    REMOVED,
    MESSAGE,
    ACTIVATED,
    FOLDER_CHANGED,
    RECENT_CHANGED,
    CHANGED,
    N_SIGNALS,
};

static guint signals[N_SIGNALS];

static void emit_changed(MijharWorkspace *self) {
    g_signal_emit(self, signals[CHANGED], 0);
}

void mijhar_workspace_say(MijharWorkspace *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *valid = g_utf8_make_valid(message, -1);
    g_signal_emit(self, signals[MESSAGE], 0, valid);
}

MijharProgram *mijhar_workspace_get_program(MijharWorkspace *self) {
    if (self->folder != NULL &&
        mijhar_program_covers(self->folder, mijhar_document_get_path(self->active)))
        return self->folder;
    return mijhar_document_get_program(self->active);
}

static void drop_binding(gpointer binding) {
    g_binding_unbind(binding);
    g_object_unref(binding);
}

static void bind_program(MijharWorkspace *self) {
    static const char *const shared[] = {"level", "target", "runtime-checks"};
    g_ptr_array_set_size(self->bindings, 0);
    for (guint i = 0; self->active != NULL && i < G_N_ELEMENTS(shared); i++) {
        GBinding *binding = g_object_bind_property(
            mijhar_workspace_get_program(self), shared[i], mijhar_document_get_model(self->active),
            shared[i], G_BINDING_SYNC_CREATE | G_BINDING_BIDIRECTIONAL);
        g_ptr_array_add(self->bindings, g_object_ref(binding));
    }
    emit_changed(self);
}

GHashTable *mijhar_workspace_dup_overlays(MijharWorkspace *self, MijharDocument *except) {
    GHashTable *overlays = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    for (guint i = 0; i < self->documents->len; i++) {
        MijharDocument *document = self->documents->pdata[i];
        const char *path = mijhar_document_get_path(document);
        if (document != except && path != NULL && mijhar_document_is_modified(document))
            g_hash_table_insert(overlays, g_strdup(path), mijhar_document_dup_text(document));
    }
    return overlays;
}

static void compile_document(MijharWorkspace *self, MijharDocument *document) {
    g_autoptr(GHashTable) overlays = mijhar_workspace_dup_overlays(self, document);
    mijhar_document_compile(document, overlays);
}

void mijhar_workspace_recompile(MijharWorkspace *self) {
    for (guint i = 0; i < self->documents->len; i++)
        compile_document(self, self->documents->pdata[i]);
}

void mijhar_workspace_activate(MijharWorkspace *self, MijharDocument *document) {
    if (document == self->active)
        return;
    self->active = document;
    bind_program(self);
    /* What it includes may have changed while it was in the background. */
    compile_document(self, document);
    g_signal_emit(self, signals[ACTIVATED], 0);
}

static void on_document_edited(MijharWorkspace *self, MijharDocument *document) {
    if (document == self->placeholder)
        self->placeholder = NULL;
}

static void on_document_changed(MijharWorkspace *self, MijharDocument *document) {
    if (mijhar_document_get_path(document) != NULL)
        on_document_edited(self, document);
    if (document != self->active)
        compile_document(self, self->active);
    bind_program(self);
}

static void on_document_reloaded(MijharWorkspace *self, MijharDocument *document) {
    mijhar_workspace_say(self, _("`%s` changed on disk, and was reloaded."),
                         mijhar_document_get_name(document));
}

void mijhar_workspace_add(MijharWorkspace *self, MijharDocument *document) {
    g_ptr_array_add(self->documents, document);
    g_list_store_append(self->models, mijhar_document_get_model(document));
    g_signal_emit(self, signals[ADDED], 0, document);
    mijhar_workspace_activate(self, document);
    g_object_connect(document, "swapped-object-signal::changed", on_document_changed, self,
                     "swapped-object-signal::edited", on_document_edited, self,
                     "swapped-object-signal::reloaded", on_document_reloaded, self, NULL);
    g_signal_connect_object(mijhar_document_get_program(document), "notify",
                            G_CALLBACK(emit_changed), self, G_CONNECT_SWAPPED);
}

static gboolean has_name(gconstpointer document, gconstpointer name) {
    return g_str_equal(mijhar_document_get_name((MijharDocument *)document), name);
}

void mijhar_workspace_add_new(MijharWorkspace *self, const Language *language) {
    g_autofree char *name = NULL;
    guint number = 0;
    do {
        g_free(name);
        number++;
        /* Translators: the name of a new file: a number, then its extension. */
        name = g_strdup_printf(_("untitled-%s%s"), NUMBER(number), language->extensions[0]);
    } while (g_ptr_array_find_with_equal_func(self->documents, name, has_name, NULL));
    g_autofree char *text = example_template(language);
    mijhar_workspace_add(self, mijhar_document_new(name, text));
}

void mijhar_workspace_mark_placeholder(MijharWorkspace *self) {
    self->placeholder = self->active;
}

static gboolean is_same_file(const char *path, const char *other) {
    struct stat a, b;
    return g_str_equal(path, other) || (stat(path, &a) == 0 && stat(other, &b) == 0 &&
                                        a.st_dev == b.st_dev && a.st_ino == b.st_ino);
}

MijharDocument *mijhar_workspace_find(MijharWorkspace *self, const char *path) {
    for (guint i = 0; i < self->documents->len; i++) {
        const char *other = mijhar_document_get_path(self->documents->pdata[i]);
        if (other != NULL && is_same_file(path, other))
            return self->documents->pdata[i];
    }
    return NULL;
}

MijharDocument *mijhar_workspace_open(MijharWorkspace *self, const char *path, GError **error) {
    g_autofree char *canonical = g_canonicalize_filename(path, NULL);
    MijharDocument *document = mijhar_workspace_find(self, canonical);
    if (document != NULL) {
        mijhar_workspace_activate(self, document);
        return document;
    }
    document = mijhar_document_open(canonical, error);
    if (document == NULL)
        return NULL;
    mijhar_workspace_add(self, document);
    mijhar_workspace_add_recent(self, canonical);
    if (self->placeholder != NULL)
        mijhar_workspace_remove(self, self->placeholder);
    return document;
}

void mijhar_workspace_remove(MijharWorkspace *self, MijharDocument *document) {
    guint index = 0;
    if (!g_ptr_array_find(self->documents, document, &index))
        return;
    g_autoptr(MijharDocument) removed = g_ptr_array_steal_index(self->documents, index);
    g_signal_handlers_disconnect_by_data(removed, self);
    if (removed == self->placeholder)
        self->placeholder = NULL;

    if (self->documents->len == 0) {
        mijhar_workspace_add_new(self, language_at(0));
        mijhar_workspace_mark_placeholder(self);
    } else if (removed == self->active) {
        mijhar_workspace_activate(self,
                                  self->documents->pdata[MIN(index, self->documents->len - 1)]);
    } else if (mijhar_document_is_modified(removed)) {
        compile_document(self, self->active);
    }
    if (g_list_store_find(self->models, mijhar_document_get_model(removed), &index))
        g_list_store_remove(self->models, index);
    g_signal_emit(self, signals[REMOVED], 0, removed);
    emit_changed(self);
}

void mijhar_workspace_move(MijharWorkspace *self, MijharDocument *document, guint position) {
    guint index = 0;
    if (!g_ptr_array_find(self->documents, document, &index))
        return;
    g_ptr_array_steal_index(self->documents, index);
    g_ptr_array_insert(self->documents, (int)position, document);
    emit_changed(self);
}

void mijhar_workspace_set_folder(MijharWorkspace *self, const char *path) {
    if (path != NULL && !g_hash_table_contains(self->known_folders, path))
        g_hash_table_insert(self->known_folders, g_strdup(path), mijhar_program_new(path));
    self->folder = path != NULL ? g_hash_table_lookup(self->known_folders, path) : NULL;
    g_signal_group_set_target(self->folder_signals, self->folder);
    bind_program(self);
    g_signal_emit(self, signals[FOLDER_CHANGED], 0);
}

void mijhar_workspace_add_recent(MijharWorkspace *self, const char *path) {
    g_ptr_array_insert(self->recent, 0, g_strdup(path));
    for (guint index = self->recent->len - 1; index > 0; index--)
        if (index >= MAX_RECENT || g_str_equal(self->recent->pdata[index], path))
            g_ptr_array_remove_index(self->recent, index);
    g_signal_emit(self, signals[RECENT_CHANGED], 0);
    emit_changed(self);
}

const GPtrArray *mijhar_workspace_get_recent(MijharWorkspace *self) {
    return self->recent;
}

const GPtrArray *mijhar_workspace_get_documents(MijharWorkspace *self) {
    return self->documents;
}

GListModel *mijhar_workspace_get_models(MijharWorkspace *self) {
    return G_LIST_MODEL(self->models);
}

MijharDocument *mijhar_workspace_get_active(MijharWorkspace *self) {
    return self->active;
}

MijharProgram *mijhar_workspace_get_folder(MijharWorkspace *self) {
    return self->folder;
}

GHashTable *mijhar_workspace_get_known_folders(MijharWorkspace *self) {
    return self->known_folders;
}

MijharWorkspace *mijhar_workspace_new(void) {
    return g_object_new(MIJHAR_TYPE_WORKSPACE, NULL);
}

static void mijhar_workspace_finalize(GObject *object) {
    MijharWorkspace *self = MIJHAR_WORKSPACE(object);
    g_ptr_array_unref(self->bindings);
    g_object_unref(self->folder_signals);
    g_hash_table_unref(self->known_folders);
    g_object_unref(self->models);
    g_ptr_array_unref(self->documents);
    g_ptr_array_unref(self->recent);
    G_OBJECT_CLASS(mijhar_workspace_parent_class)->finalize(object);
}

static guint add_signal(const char *name, GType parameter) {
    return g_signal_new(name, MIJHAR_TYPE_WORKSPACE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                        G_TYPE_NONE, parameter != G_TYPE_NONE, parameter);
}

static void mijhar_workspace_class_init(MijharWorkspaceClass *klass) {
    G_OBJECT_CLASS(klass)->finalize = mijhar_workspace_finalize;
    signals[ADDED] = add_signal("added", MIJHAR_TYPE_DOCUMENT);
    signals[REMOVED] = add_signal("removed", MIJHAR_TYPE_DOCUMENT);
    signals[MESSAGE] = add_signal("message", G_TYPE_STRING);
    signals[ACTIVATED] = add_signal("activated", G_TYPE_NONE);
    signals[FOLDER_CHANGED] = add_signal("folder-changed", G_TYPE_NONE);
    signals[RECENT_CHANGED] = add_signal("recent-changed", G_TYPE_NONE);
    signals[CHANGED] = add_signal("changed", G_TYPE_NONE);
}

static void mijhar_workspace_init(MijharWorkspace *self) {
    self->documents = g_ptr_array_new_with_free_func(g_object_unref);
    self->models = g_list_store_new(MIJHAR_TYPE_MODEL);
    self->known_folders = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
    self->bindings = g_ptr_array_new_with_free_func(drop_binding);
    self->recent = g_ptr_array_new_with_free_func(g_free);
    /* Its signals exist only once the class does. */
    g_type_class_unref(g_type_class_ref(MIJHAR_TYPE_PROGRAM));
    self->folder_signals = g_signal_group_new(MIJHAR_TYPE_PROGRAM);
    g_signal_group_connect_swapped(self->folder_signals, "sources-changed",
                                   G_CALLBACK(bind_program), self);
    g_signal_group_connect_swapped(self->folder_signals, "notify", G_CALLBACK(emit_changed), self);
}
