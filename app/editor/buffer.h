/* The text of a document. Beside GTK's tree of lines it keeps the text in one piece, since
 * gathering megabytes from the tree would stall the window at every edit. */
#pragma once

#include <gtksourceview/gtksource.h>

#define MIJHAR_TYPE_BUFFER (mijhar_buffer_get_type())
G_DECLARE_FINAL_TYPE(MijharBuffer, mijhar_buffer, MIJHAR, BUFFER, GtkSourceBuffer)

/* Unmodified, with the caret at the start. A long text reaches GTK a slice at a time, between
 * frames. */
GtkSourceBuffer *mijhar_buffer_new(const char *text);
/* The whole text, loaded or not. It is valid until the next edit. */
const char *mijhar_buffer_peek(MijharBuffer *self);
/* Whether "changed" is being emitted for such a slice, and not for an edit. */
gboolean mijhar_buffer_is_adding_slice(MijharBuffer *self);
/* For whatever may edit the text or reach its end. It invalidates iterators if any is left. */
void mijhar_buffer_finish_loading(MijharBuffer *self);
