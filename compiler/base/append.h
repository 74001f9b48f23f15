/* Appending to a GString a few bytes at a time. A watched compilation does so a million times, and
 * GLib takes three calls for each. */
#pragma once

#include <glib.h>
#include <string.h>

#include "base/i18n.h"

/* Where the next `size` bytes go; append_end says how far they went. */
static inline char *append_room(GString *text, size_t size) {
    size_t length = text->len;
    if (G_UNLIKELY(length + size >= text->allocated_len))
        g_string_set_size(text, length + size);
    return text->str + length;
}

static inline void append_end(GString *text, char *end) {
    *end = '\0';
    text->len = (size_t)(end - text->str);
}

static inline void append_text(GString *text, const char *more) {
    size_t length = strlen(more);
    append_end(text, mempcpy(append_room(text, length), more, length));
}

static inline void append_unsigned(GString *text, uint64_t value, bool arabic) {
    append_end(text, digits_write(append_room(text, sizeof(Digits)), value, arabic));
}

static inline void append_signed(GString *text, int64_t value, bool arabic) {
    if (value < 0)
        append_text(text, "-");
    append_unsigned(text, value < 0 ? -(uint64_t)value : (uint64_t)value, arabic);
}
