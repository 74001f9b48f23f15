/* The session record and the drafts are written shortly after they change, not only on the way
 * out, so that being killed loses a fraction of a second. */
#include "app/documents/session.h"

#include "app/documents/store.h"
#include "app/editor/buffer.h"

#define SESSION_NAME "session.json"
#define DRAFTS_FOLDER "drafts"
#define STORE_DELAY_MS 400
/* The delay is added again for each of these in a text, as a long draft is dear to write. */
#define CHARACTERS_PER_DELAY 200000

struct Session {
    MijharWorkspace *workspace;
    Store *store;
    GHashTable *stale_drafts; /* documents */
    gboolean is_stale;
    gboolean keeps_edits;
    guint timeout;
};

static char *draft_name(MijharDocument *document) {
    return g_strconcat(DRAFTS_FOLDER "/", mijhar_document_get_id(document), ".json", NULL);
}

/* A new document, or a step opened as one: only a draft can bring it back, edited or not. */
static gboolean has_no_origin(MijharDocument *document) {
    return mijhar_document_get_path(document) == NULL &&
           mijhar_document_get_example(document) == NULL;
}

static void store_draft(Session *session, MijharDocument *document) {
    g_autofree char *name = draft_name(document);
    gboolean is_wanted =
        mijhar_document_is_modified(document) ? session->keeps_edits : has_no_origin(document);
    if (!is_wanted) {
        store_remove(session->store, name);
        return;
    }
    GVariantDict draft = G_VARIANT_DICT_INIT(NULL);
    mijhar_document_store_draft(document, &draft);
    store_write(session->store, name, &draft);
}

static GVariant *describe_tab(MijharDocument *document) {
    GVariantDict tab = G_VARIANT_DICT_INIT(NULL);
    const Example *example = mijhar_document_get_example(document);
    MijharModel *model = mijhar_document_get_model(document);
    g_autofree char *function = NULL;
    gboolean is_pinned = FALSE;
    int caret = 0;
    g_object_get(model, "function", &function, "pinned", &is_pinned, NULL);
    g_object_get(mijhar_document_get_buffer(document), "cursor-position", &caret, NULL);

    g_variant_dict_insert(&tab, "draft", "s", mijhar_document_get_id(document));
    record_put_path(&tab, "file", mijhar_document_get_path(document));
    if (example != NULL)
        g_variant_dict_insert(&tab, "example", "s", example->file);
    if (function != NULL)
        g_variant_dict_insert(&tab, "function", "s", function);
    g_variant_dict_insert(&tab, "pinned", "x", (gint64)is_pinned);
    g_variant_dict_insert(&tab, "step", "x", (gint64)mijhar_model_get_step(model));
    g_variant_dict_insert(&tab, "caret", "x", (gint64)caret);
    mijhar_program_store(mijhar_document_get_program(document), &tab);
    return g_variant_dict_end(&tab);
}

static GVariant *describe_folders(MijharWorkspace *workspace) {
    GVariantBuilder folders = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("av"));
    GHashTableIter iter;
    gpointer path = NULL, program = NULL;
    g_hash_table_iter_init(&iter, mijhar_workspace_get_known_folders(workspace));
    while (g_hash_table_iter_next(&iter, &path, &program)) {
        GVariantDict folder = G_VARIANT_DICT_INIT(NULL);
        record_put_path(&folder, "folder", path);
        mijhar_program_store(program, &folder);
        g_variant_builder_add(&folders, "v", g_variant_dict_end(&folder));
    }
    return g_variant_builder_end(&folders);
}

static void store_session(Session *session) {
    GVariantDict record = G_VARIANT_DICT_INIT(NULL);
    GVariantBuilder tabs = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("av"));
    const GPtrArray *documents = mijhar_workspace_get_documents(session->workspace);
    for (guint i = 0; i < documents->len; i++) {
        g_variant_builder_add(&tabs, "v", describe_tab(documents->pdata[i]));
        if (documents->pdata[i] == mijhar_workspace_get_active(session->workspace))
            g_variant_dict_insert(&record, "active", "x", (gint64)i);
    }
    g_variant_dict_insert_value(&record, "tabs", g_variant_builder_end(&tabs));
    g_variant_dict_insert_value(&record, "folders", describe_folders(session->workspace));
    MijharProgram *folder = mijhar_workspace_get_folder(session->workspace);
    if (folder != NULL)
        record_put_path(&record, "folder", mijhar_program_get_folder(folder));
    record_put_paths(&record, "recent", mijhar_workspace_get_recent(session->workspace));
    store_write(session->store, SESSION_NAME, &record);
}

static void flush(gpointer data) {
    Session *session = data;
    GHashTableIter iter;
    gpointer document = NULL;
    session->timeout = 0;
    if (session->is_stale && store_is_ours(session->store))
        store_session(session);
    session->is_stale = FALSE;
    g_hash_table_iter_init(&iter, session->stale_drafts);
    while (g_hash_table_iter_next(&iter, &document, NULL))
        store_draft(session, document);
    g_hash_table_remove_all(session->stale_drafts);
}

static void on_workspace_changed(Session *session) {
    session->is_stale = TRUE;
    if (session->timeout == 0)
        session->timeout = g_timeout_add_once(STORE_DELAY_MS, flush, session);
}

static void on_document_changed(Session *session, MijharDocument *document) {
    GtkTextBuffer *buffer = GTK_TEXT_BUFFER(mijhar_document_get_buffer(document));
    guint delays = 1 + gtk_text_buffer_get_char_count(buffer) / CHARACTERS_PER_DELAY;
    g_hash_table_add(session->stale_drafts, document);
    if (session->timeout == 0)
        session->timeout = g_timeout_add_once(delays * STORE_DELAY_MS, flush, session);
}

static void on_added(Session *session, MijharDocument *document) {
    g_signal_connect_swapped(document, "edited", G_CALLBACK(on_document_changed), session);
    g_signal_connect_swapped(document, "changed", G_CALLBACK(on_document_changed), session);
    if (has_no_origin(document))
        on_document_changed(session, document);
}

static void on_removed(Session *session, MijharDocument *document) {
    g_autofree char *name = draft_name(document);
    g_signal_handlers_disconnect_by_data(document, session);
    g_hash_table_remove(session->stale_drafts, document);
    store_remove(session->store, name);
}

/* Gives the documents by id. */
static GHashTable *recover_drafts(Session *session) {
    GHashTable *documents = g_hash_table_new(g_str_hash, g_str_equal);
    g_auto(GStrv) names = store_list(session->store, DRAFTS_FOLDER);
    for (guint i = 0; names[i] != NULL; i++) {
        g_autoptr(GVariant) draft = store_read(session->store, names[i]);
        g_autofree char *id = g_path_get_basename(names[i]);
        *strrchr(id, '.') = '\0';
        MijharDocument *document = draft != NULL ? mijhar_document_recover(id, draft) : NULL;
        if (document != NULL)
            g_hash_table_insert(documents, (char *)mijhar_document_get_id(document), document);
    }
    return documents;
}

static MijharDocument *reopen_tab(Session *session, GVariant *tab, GHashTable *drafts) {
    const char *id = record_get_text(tab, "draft");
    gpointer recovered = NULL;
    if (id != NULL && g_hash_table_steal_extended(drafts, id, NULL, &recovered))
        return recovered;

    g_autofree char *path = record_get_path(tab, "file");
    if (path != NULL) {
        g_autoptr(GError) error = NULL;
        MijharDocument *document = mijhar_document_open(path, &error);
        if (document == NULL)
            mijhar_workspace_say(session->workspace, "%s", error->message);
        return document;
    }
    const Example *example = example_by_file(record_get_text(tab, "example"));
    return example != NULL ? mijhar_document_new_for_example(example) : NULL;
}

static void restore_place(MijharDocument *document, GVariant *tab) {
    GtkTextBuffer *buffer = GTK_TEXT_BUFFER(mijhar_document_get_buffer(document));
    MijharModel *model = mijhar_document_get_model(document);
    GtkTextIter caret;
    mijhar_buffer_finish_loading(MIJHAR_BUFFER(buffer));
    gtk_text_buffer_get_iter_at_offset(buffer, &caret,
                                       (int)record_get_number(tab, "caret", 0, G_MAXINT, 0));
    gtk_text_buffer_place_cursor(buffer, &caret);
    if (record_get_text(tab, "function") != NULL)
        g_object_set(model, "function", record_get_text(tab, "function"), "pinned",
                     (gboolean)record_get_number(tab, "pinned", 0, 1, 0), NULL);
    mijhar_document_seek_pass(document, NULL);
    mijhar_model_set_step(model, record_get_number(tab, "step", 0, G_MAXINT, 0));
    mijhar_program_restore(mijhar_document_get_program(document), tab);
}

static void restore_tabs(Session *session, GVariant *record, GHashTable *drafts) {
    g_autoptr(GPtrArray) tabs = record_get_list(record, "tabs", G_VARIANT_TYPE_VARDICT);
    MijharDocument *active = NULL;
    for (guint i = 0; i < tabs->len; i++) {
        MijharDocument *document = reopen_tab(session, tabs->pdata[i], drafts);
        if (document == NULL)
            continue;
        restore_place(document, tabs->pdata[i]);
        mijhar_workspace_add(session->workspace, document);
        if (i == record_get_number(record, "active", 0, G_MAXINT, 0))
            active = document;
    }
    if (active != NULL)
        mijhar_workspace_activate(session->workspace, active);
}

static void restore_folders(MijharWorkspace *workspace, GVariant *record) {
    g_autoptr(GPtrArray) folders = record_get_list(record, "folders", G_VARIANT_TYPE_VARDICT);
    for (guint i = 0; i < folders->len; i++) {
        char *path = record_get_path(folders->pdata[i], "folder");
        if (path == NULL)
            continue;
        MijharProgram *program = mijhar_program_new(path);
        mijhar_program_restore(program, folders->pdata[i]);
        g_hash_table_insert(mijhar_workspace_get_known_folders(workspace), path, program);
    }
    g_autofree char *open = record_get_path(record, "folder");
    if (open != NULL && g_file_test(open, G_FILE_TEST_IS_DIR))
        mijhar_workspace_set_folder(workspace, open);

    g_autoptr(GPtrArray) recent = record_get_paths(record, "recent");
    for (guint i = recent->len; i > 0; i--)
        mijhar_workspace_add_recent(workspace, recent->pdata[i - 1]);
}

static void restore(Session *session) {
    g_autoptr(GHashTable) drafts = recover_drafts(session);
    g_autoptr(GVariant) record = store_read(session->store, SESSION_NAME);
    if (record != NULL) {
        restore_folders(session->workspace, record);
        restore_tabs(session, record, drafts);
    }
    /* A draft comes back even if no tab speaks of it. */
    g_autoptr(GList) strays = g_hash_table_get_values(drafts);
    for (GList *stray = strays; stray != NULL; stray = stray->next)
        mijhar_workspace_add(session->workspace, stray->data);
}

static void complain(const char *message, gpointer workspace) {
    mijhar_workspace_say(workspace, "%s", message);
}

Session *session_restore(MijharWorkspace *workspace) {
    Session *session = g_new0(Session, 1);
    session->workspace = g_object_ref(workspace);
    session->store = store_new(complain, workspace);
    session->stale_drafts = g_hash_table_new(NULL, NULL);
    session->keeps_edits = TRUE;
    g_signal_connect_swapped(workspace, "added", G_CALLBACK(on_added), session);
    g_signal_connect_swapped(workspace, "removed", G_CALLBACK(on_removed), session);
    /* The drafts of a Mijhar that is still running are not ours to offer. */
    if (store_is_ours(session->store))
        restore(session);
    g_signal_connect_swapped(workspace, "changed", G_CALLBACK(on_workspace_changed), session);
    return session;
}

void session_discard_edits(Session *session) {
    const GPtrArray *documents = mijhar_workspace_get_documents(session->workspace);
    session->keeps_edits = FALSE;
    for (guint i = 0; i < documents->len; i++)
        g_hash_table_add(session->stale_drafts, documents->pdata[i]);
}

void session_free(Session *session) {
    const GPtrArray *documents = mijhar_workspace_get_documents(session->workspace);
    g_clear_handle_id(&session->timeout, g_source_remove);
    session->is_stale = TRUE;
    flush(session);
    for (guint i = 0; i < documents->len; i++)
        g_signal_handlers_disconnect_by_data(documents->pdata[i], session);
    g_signal_handlers_disconnect_by_data(session->workspace, session);
    store_free(session->store);
    g_hash_table_unref(session->stale_drafts);
    g_object_unref(session->workspace);
    g_free(session);
}
