/* The copy is changed ahead of the tree, so that handlers of "changed" find the two alike. */
#include "buffer.h"

#define SLICE_BYTES (256 << 10)

struct _MijharBuffer {
    GtkSourceBuffer parent;
    GString *text;
    gsize unloaded; /* the bytes at its end that GTK does not have yet */
    gboolean is_adding_slice;
    guint load_source;
    int known_offset; /* of the last edit, in characters and in bytes: the next is usually near */
    gsize known_index;
};

G_DEFINE_FINAL_TYPE(MijharBuffer, mijhar_buffer, GTK_SOURCE_TYPE_BUFFER)

static gsize index_of(MijharBuffer *self, const GtkTextIter *place) {
    int offset = gtk_text_iter_get_offset(place);
    const char *at =
        g_utf8_offset_to_pointer(self->text->str + self->known_index, offset - self->known_offset);
    self->known_offset = offset;
    return self->known_index = at - self->text->str;
}

static void insert_text(GtkTextBuffer *buffer, GtkTextIter *place, const char *text, int length) {
    MijharBuffer *self = MIJHAR_BUFFER(buffer);
    if (!self->is_adding_slice)
        g_string_insert_len(self->text, (gssize)index_of(self, place), text, length);
    GTK_TEXT_BUFFER_CLASS(mijhar_buffer_parent_class)->insert_text(buffer, place, text, length);
}

static void delete_range(GtkTextBuffer *buffer, GtkTextIter *start, GtkTextIter *end) {
    MijharBuffer *self = MIJHAR_BUFFER(buffer);
    gtk_text_iter_order(start, end);
    gsize stop = index_of(self, end);
    gsize first = index_of(self, start);
    g_string_erase(self->text, (gssize)first, (gssize)(stop - first));
    GTK_TEXT_BUFFER_CLASS(mijhar_buffer_parent_class)->delete_range(buffer, start, end);
}

/* GTK's handler would mark the text as modified. */
static void changed(GtkTextBuffer *buffer) {
    if (!MIJHAR_BUFFER(buffer)->is_adding_slice)
        GTK_TEXT_BUFFER_CLASS(mijhar_buffer_parent_class)->changed(buffer);
}

/* Adds whole lines, of at least so many bytes if there are. */
static void add_slice(MijharBuffer *self, gsize least) {
    GtkTextBuffer *buffer = GTK_TEXT_BUFFER(self);
    const char *start = self->text->str + self->text->len - self->unloaded;
    const char *last = least < self->unloaded ? strchr(start + least, '\n') : NULL;
    gsize length = last != NULL ? (gsize)(last + 1 - start) : self->unloaded;
    GtkTextIter end;
    gtk_text_buffer_get_end_iter(buffer, &end);
    self->unloaded -= length;
    self->is_adding_slice = TRUE;
    gtk_text_buffer_begin_irreversible_action(buffer);
    gtk_text_buffer_insert(buffer, &end, start, (int)length);
    gtk_text_buffer_end_irreversible_action(buffer);
    self->is_adding_slice = FALSE;
}

static gboolean load_more(gpointer data) {
    MijharBuffer *self = data;
    add_slice(self, SLICE_BYTES);
    if (self->unloaded == 0)
        self->load_source = 0;
    return self->unloaded > 0;
}

void mijhar_buffer_finish_loading(MijharBuffer *self) {
    g_clear_handle_id(&self->load_source, g_source_remove);
    if (self->unloaded > 0)
        add_slice(self, self->unloaded);
}

GtkSourceBuffer *mijhar_buffer_new(const char *text) {
    MijharBuffer *self = g_object_new(MIJHAR_TYPE_BUFFER, "implicit-trailing-newline", FALSE, NULL);
    GtkTextIter start;
    self->unloaded = g_string_assign(self->text, text)->len;
    add_slice(self, SLICE_BYTES);
    gtk_text_buffer_get_start_iter(GTK_TEXT_BUFFER(self), &start);
    gtk_text_buffer_place_cursor(GTK_TEXT_BUFFER(self), &start);
    gtk_text_buffer_set_modified(GTK_TEXT_BUFFER(self), FALSE);
    if (self->unloaded > 0)
        self->load_source = g_idle_add_full(GDK_PRIORITY_REDRAW + 1, load_more, self, NULL);
    return GTK_SOURCE_BUFFER(self);
}

const char *mijhar_buffer_peek(MijharBuffer *self) {
    return self->text->str;
}

gboolean mijhar_buffer_is_adding_slice(MijharBuffer *self) {
    return self->is_adding_slice;
}

static void finalize(GObject *object) {
    MijharBuffer *self = MIJHAR_BUFFER(object);
    g_clear_handle_id(&self->load_source, g_source_remove);
    g_string_free(self->text, TRUE);
    G_OBJECT_CLASS(mijhar_buffer_parent_class)->finalize(object);
}

static void mijhar_buffer_class_init(MijharBufferClass *class) {
    G_OBJECT_CLASS(class)->finalize = finalize;
    GTK_TEXT_BUFFER_CLASS(class)->insert_text = insert_text;
    GTK_TEXT_BUFFER_CLASS(class)->delete_range = delete_range;
    GTK_TEXT_BUFFER_CLASS(class)->changed = changed;
}

static void mijhar_buffer_init(MijharBuffer *self) {
    self->text = g_string_new(NULL);
}
