/* A document feeds its model at every edit, and watches its file. Files are known by a digest of
 * their bytes, so a change is seen whatever the clock says, and a mere touch is not one. */
#include "app/documents/document.h"

#include "app/documents/store.h"
#include "app/documents/text-file.h"
#include "app/editor/buffer.h"
#include "driver/languages.h"

/* A text this long takes longer to compile than the next key to come, so it waits for a pause. */
#define LARGE_TEXT_CHARACTERS 300000
#define LARGE_TEXT_PAUSE_MS 250
/* Other programs write a file in several steps. */
#define DISK_SETTLE_MS 200

struct _MijharDocument {
    GObject parent_instance;
    char *id;
    char *name;
    char *source_path;
    gboolean has_file;
    const Language *language;
    const Example *example;
    GtkSourceBuffer *buffer;
    MijharModel *model;
    MijharProgram *program;
    GHashTable *overlays;
    char *sought_pass;

    TextFormat format;
    gboolean differs_from_disk; /* in a way that undoing edits does not mend */
    char *digest;               /* of the bytes last read or written */
    char *noticed_digest;       /* of those last seen; NULL for no file */
    Notice notice;
    GFileMonitor *monitor;
    guint feed_source;
    guint disk_source;
};

G_DEFINE_FINAL_TYPE(MijharDocument, mijhar_document, G_TYPE_OBJECT)

enum {
    CHANGED,
    EDITED,
    RELOADED,
    N_SIGNALS,
};

static guint signals[N_SIGNALS];

static void emit_changed(MijharDocument *self) {
    g_signal_emit(self, signals[CHANGED], 0);
}

static void replace_string(char **place, const char *text) {
    char *copy = g_strdup(text);
    g_free(*place);
    *place = copy;
}

/* Only a paste brings a CR. The space keeps every offset true to the buffer. */
static char *without_returns(const char *text) {
    char *copy = g_strdup(text);
    for (char *at = strchr(copy, '\r'); at != NULL; at = strchr(at, '\r'))
        *at = at[1] == '\n' ? ' ' : '\n';
    return copy;
}

static void feed_model(MijharDocument *self) {
    const char *text = mijhar_buffer_peek(MIJHAR_BUFFER(self->buffer));
    g_autofree char *copy = strchr(text, '\r') != NULL ? without_returns(text) : NULL;
    text = copy != NULL ? copy : text;
    mijhar_model_set_source(self->model, self->source_path, text, self->overlays);

    const Language *language = language_for_file(self->source_path, text);
    if (language != self->language) {
        self->language = language;
        emit_changed(self);
    }
}

static void feed_when_due(gpointer data) {
    MijharDocument *self = data;
    self->feed_source = 0;
    feed_model(self);
    mijhar_model_release(self->model);
}

/* One key can change the buffer several times, so the text is taken once that key is done with,
 * ahead of any other event. */
static void on_buffer_changed(MijharDocument *self) {
    if (mijhar_buffer_is_adding_slice(MIJHAR_BUFFER(self->buffer)))
        return;
    if (self->feed_source == 0)
        mijhar_model_hold(self->model);
    g_clear_handle_id(&self->feed_source, g_source_remove);
    gboolean is_large =
        gtk_text_buffer_get_char_count(GTK_TEXT_BUFFER(self->buffer)) > LARGE_TEXT_CHARACTERS;
    self->feed_source = g_timeout_add_once(is_large ? LARGE_TEXT_PAUSE_MS : 0, feed_when_due, self);
    g_source_set_priority(g_main_context_find_source_by_id(NULL, self->feed_source),
                          G_PRIORITY_HIGH);
    g_signal_emit(self, signals[EDITED], 0);
}

void mijhar_document_compile(MijharDocument *self, GHashTable *overlays) {
    g_clear_pointer(&self->overlays, g_hash_table_unref);
    self->overlays = g_hash_table_ref(overlays);
    feed_model(self);
}

static void seek_pass(MijharDocument *self) {
    const History *history = mijhar_model_get_history(self->model);
    if (self->sought_pass == NULL || history == NULL || !mijhar_model_is_current(self->model))
        return;
    g_autofree char *name = g_steal_pointer(&self->sought_pass);
    mijhar_model_set_step(self->model, history_step_of_pass(history, name));
}

void mijhar_document_seek_pass(MijharDocument *self, const char *name) {
    replace_string(&self->sought_pass, name);
    seek_pass(self);
}

static void check_disk_when_due(gpointer data) {
    MijharDocument *self = data;
    self->disk_source = 0;
    mijhar_document_check_disk(self);
}

static void on_file_changed(MijharDocument *self) {
    g_clear_handle_id(&self->disk_source, g_source_remove);
    self->disk_source = g_timeout_add_once(DISK_SETTLE_MS, check_disk_when_due, self);
}

static void attach_file(MijharDocument *self, const char *path, const char *digest) {
    replace_string(&self->digest, digest);
    replace_string(&self->noticed_digest, digest);
    if (self->has_file && g_str_equal(path, self->source_path))
        return;
    replace_string(&self->source_path, path);
    g_free(self->name);
    self->name = g_filename_display_basename(path);
    self->has_file = TRUE;
    self->example = NULL;

    g_autofree char *target = text_file_resolve(path);
    g_autoptr(GFile) file = g_file_new_for_path(target);
    g_clear_object(&self->monitor);
    self->monitor = g_file_monitor_file(file, G_FILE_MONITOR_NONE, NULL, NULL);
    if (self->monitor != NULL)
        g_signal_connect_object(self->monitor, "changed", G_CALLBACK(on_file_changed), self,
                                G_CONNECT_SWAPPED);
}

static void mark_saved(MijharDocument *self, TextFormat format) {
    self->format = format;
    self->differs_from_disk = FALSE;
    self->notice = NOTICE_NONE;
    gtk_text_buffer_set_modified(GTK_TEXT_BUFFER(self->buffer), FALSE);
    emit_changed(self);
}

MijharDocument *mijhar_document_new(const char *name, const char *text) {
    MijharDocument *self = g_object_new(MIJHAR_TYPE_DOCUMENT, NULL);
    self->name = g_strdup(name);
    self->source_path = g_build_filename(g_get_home_dir(), name, NULL);
    self->language = language_for_file(name, text);

    GtkSourceBuffer *buffer = self->buffer = mijhar_buffer_new(text);
    g_signal_connect_object(buffer, "changed", G_CALLBACK(on_buffer_changed), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(buffer, "modified-changed", G_CALLBACK(emit_changed), self,
                            G_CONNECT_SWAPPED);
    return self;
}

MijharDocument *mijhar_document_new_for_example(const Example *example) {
    g_autoptr(GBytes) text = example_load(example);
    MijharDocument *self = mijhar_document_new(example->file, g_bytes_get_data(text, NULL));
    self->example = example;
    self->notice = NOTICE_EXAMPLE;
    g_object_set(self->program, "level", example->level, "runtime-checks", example->runtime_checks,
                 NULL);
    g_object_set(self->model, "registers", example->registers, "unroll-loops",
                 example->unrolls_loops, "function", example->function, NULL);

    /* The watched function follows the caret. */
    GtkTextIter start, found;
    g_autofree char *heading = g_strconcat(" ", example->function, "(", NULL);
    gtk_text_buffer_get_start_iter(GTK_TEXT_BUFFER(self->buffer), &start);
    if (gtk_text_iter_forward_search(&start, heading, 0, &found, NULL, NULL) &&
        gtk_text_iter_forward_to_line_end(&found))
        gtk_text_buffer_place_cursor(GTK_TEXT_BUFFER(self->buffer), &found);
    self->sought_pass = g_strdup(example->pass);
    return self;
}

MijharDocument *mijhar_document_open(const char *path, GError **error) {
    TextFormat format;
    g_autofree char *digest = NULL;
    g_autofree char *text = text_file_read(path, &format, &digest, error);
    if (text == NULL)
        return NULL;
    g_autofree char *name = g_filename_display_basename(path);
    MijharDocument *self = mijhar_document_new(name, text);
    attach_file(self, path, digest);
    self->format = format;
    return self;
}

MijharDocument *mijhar_document_recover(const char *id, GVariant *draft) {
    const char *name = record_get_text(draft, "name");
    const char *text = record_get_text(draft, "text");
    if (text == NULL)
        return NULL;
    MijharDocument *self = mijhar_document_new(name != NULL ? name : "recovered.baa", text);
    replace_string(&self->id, id);
    g_autofree char *path = record_get_path(draft, "file");
    if (path != NULL)
        attach_file(self, path, record_get_text(draft, "digest"));
    self->format = (TextFormat){
        .encoding = record_get_number(draft, "encoding", 0, ENCODING_WINDOWS_1256, 0),
        .has_bom = record_get_number(draft, "bom", 0, 1, 0),
        .line_end = record_get_number(draft, "line-end", 0, LINE_END_CR, 0),
    };
    self->differs_from_disk = !record_get_number(draft, "unedited", 0, 1, 0);
    self->notice = self->differs_from_disk ? NOTICE_RECOVERED : NOTICE_NONE;
    return self;
}

void mijhar_document_store_draft(MijharDocument *self, GVariantDict *draft) {
    g_variant_dict_insert(draft, "name", "s", self->name);
    g_variant_dict_insert_value(draft, "text",
                                g_variant_new_take_string(mijhar_document_dup_text(self)));
    record_put_path(draft, "file", mijhar_document_get_path(self));
    if (self->digest != NULL)
        g_variant_dict_insert(draft, "digest", "s", self->digest);
    g_variant_dict_insert(draft, "encoding", "x", (gint64)self->format.encoding);
    g_variant_dict_insert(draft, "bom", "x", (gint64)self->format.has_bom);
    g_variant_dict_insert(draft, "line-end", "x", (gint64)self->format.line_end);
    g_variant_dict_insert(draft, "unedited", "x", (gint64)!mijhar_document_is_modified(self));
}

gboolean mijhar_document_save(MijharDocument *self, const char *path, TextFormat format,
                              GError **error) {
    g_autofree char *text = mijhar_document_dup_text(self);
    g_autofree char *digest = NULL;
    if (!text_file_write(path, text, format, &digest, error))
        return FALSE;
    gboolean has_moved = !g_str_equal(path, self->source_path);
    attach_file(self, path, digest);
    mark_saved(self, format);
    if (has_moved)
        feed_model(self);
    return TRUE;
}

gboolean mijhar_document_reload(MijharDocument *self, GError **error) {
    TextFormat format;
    g_autofree char *digest = NULL;
    g_autofree char *text = text_file_read(self->source_path, &format, &digest, error);
    if (text == NULL)
        return FALSE;

    GtkTextBuffer *buffer = GTK_TEXT_BUFFER(self->buffer);
    GtkTextIter start, end;
    int caret = 0;
    mijhar_buffer_finish_loading(MIJHAR_BUFFER(buffer));
    g_object_get(buffer, "cursor-position", &caret, NULL);
    gtk_text_buffer_begin_user_action(buffer);
    gtk_text_buffer_get_bounds(buffer, &start, &end);
    gtk_text_buffer_delete(buffer, &start, &end);
    gtk_text_buffer_insert(buffer, &start, text, -1);
    gtk_text_buffer_end_user_action(buffer);
    gtk_text_buffer_get_iter_at_offset(buffer, &start, caret);
    gtk_text_buffer_place_cursor(buffer, &start);

    attach_file(self, self->source_path, digest);
    mark_saved(self, format);
    return TRUE;
}

gboolean mijhar_document_would_overwrite(MijharDocument *self) {
    if (!self->has_file || !g_file_test(self->source_path, G_FILE_TEST_EXISTS))
        return FALSE;
    g_autofree char *digest = text_file_digest(self->source_path);
    return g_strcmp0(digest, self->digest) != 0;
}

void mijhar_document_check_disk(MijharDocument *self) {
    if (!self->has_file)
        return;
    g_autofree char *digest = text_file_digest(self->source_path);
    if (g_strcmp0(digest, self->noticed_digest) == 0)
        return;
    replace_string(&self->noticed_digest, digest);

    if (g_strcmp0(digest, self->digest) == 0) {
        self->notice = NOTICE_NONE;
    } else if (!mijhar_document_is_modified(self) && mijhar_document_reload(self, NULL)) {
        g_signal_emit(self, signals[RELOADED], 0);
    } else {
        gboolean exists = g_file_test(self->source_path, G_FILE_TEST_EXISTS);
        self->notice = exists ? NOTICE_CHANGED_ON_DISK : NOTICE_GONE_FROM_DISK;
        self->differs_from_disk = TRUE;
    }
    emit_changed(self);
}

const char *mijhar_document_get_id(MijharDocument *self) {
    return self->id;
}

const char *mijhar_document_get_name(MijharDocument *self) {
    return self->name;
}

const char *mijhar_document_get_path(MijharDocument *self) {
    return self->has_file ? self->source_path : NULL;
}

const char *mijhar_document_get_source_path(MijharDocument *self) {
    return self->source_path;
}

const Language *mijhar_document_get_language(MijharDocument *self) {
    return self->language;
}

const Example *mijhar_document_get_example(MijharDocument *self) {
    return self->example;
}

GtkSourceBuffer *mijhar_document_get_buffer(MijharDocument *self) {
    return self->buffer;
}

MijharModel *mijhar_document_get_model(MijharDocument *self) {
    return self->model;
}

MijharProgram *mijhar_document_get_program(MijharDocument *self) {
    return self->program;
}

char *mijhar_document_dup_text(MijharDocument *self) {
    return g_strdup(mijhar_buffer_peek(MIJHAR_BUFFER(self->buffer)));
}

gboolean mijhar_document_is_modified(MijharDocument *self) {
    return self->differs_from_disk || gtk_text_buffer_get_modified(GTK_TEXT_BUFFER(self->buffer));
}

TextFormat mijhar_document_get_format(MijharDocument *self) {
    return self->format;
}

void mijhar_document_set_format(MijharDocument *self, TextFormat format) {
    if (format.encoding == self->format.encoding && format.has_bom == self->format.has_bom &&
        format.line_end == self->format.line_end)
        return;
    self->format = format;
    self->differs_from_disk = TRUE;
    emit_changed(self);
}

Notice mijhar_document_get_notice(MijharDocument *self) {
    return self->notice;
}

void mijhar_document_dismiss_notice(MijharDocument *self) {
    self->notice = NOTICE_NONE;
    emit_changed(self);
}

static void mijhar_document_dispose(GObject *object) {
    MijharDocument *self = MIJHAR_DOCUMENT(object);
    g_clear_handle_id(&self->feed_source, g_source_remove);
    g_clear_handle_id(&self->disk_source, g_source_remove);
    g_clear_object(&self->monitor);
    g_clear_object(&self->buffer);
    g_clear_object(&self->model);
    g_clear_object(&self->program);
    g_clear_pointer(&self->overlays, g_hash_table_unref);
    G_OBJECT_CLASS(mijhar_document_parent_class)->dispose(object);
}

static void mijhar_document_finalize(GObject *object) {
    MijharDocument *self = MIJHAR_DOCUMENT(object);
    g_free(self->id);
    g_free(self->name);
    g_free(self->source_path);
    g_free(self->sought_pass);
    g_free(self->digest);
    g_free(self->noticed_digest);
    G_OBJECT_CLASS(mijhar_document_parent_class)->finalize(object);
}

static void mijhar_document_class_init(MijharDocumentClass *klass) {
    static const char *const names[] = {
        [CHANGED] = "changed", [EDITED] = "edited", [RELOADED] = "reloaded"};
    G_OBJECT_CLASS(klass)->dispose = mijhar_document_dispose;
    G_OBJECT_CLASS(klass)->finalize = mijhar_document_finalize;
    for (guint i = 0; i < N_SIGNALS; i++)
        signals[i] = g_signal_new(names[i], MIJHAR_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 0);
}

static void mijhar_document_init(MijharDocument *self) {
    self->id = g_uuid_string_random();
    self->model = mijhar_model_new();
    self->program = mijhar_program_new(NULL);
    g_signal_connect_object(self->model, "compiled", G_CALLBACK(seek_pass), self,
                            G_CONNECT_SWAPPED | G_CONNECT_AFTER);
}
