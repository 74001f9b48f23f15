/* A source view whose lines all run one way, with caret movement and scrolling to match. */
#pragma once

#include <gtksourceview/gtksource.h>

#include "prose.h"

#define MIJHAR_TYPE_CODE_VIEW (mijhar_code_view_get_type())
G_DECLARE_FINAL_TYPE(MijharCodeView, mijhar_code_view, MIJHAR, CODE_VIEW, GtkSourceView)

/* Paints behind one visible line, counted from 0. `area` is in buffer coordinates. */
typedef void (*LinePainter)(GtkSnapshot *snapshot, int line, const graphene_rect_t *area,
                            gpointer data);

/* Once, before anything else. */
void mijhar_code_view_set_buffer(MijharCodeView *self, GtkSourceBuffer *buffer);

/* For the scrolled window around the view: keeps the text still while a long file is measured. */
GtkAdjustment *mijhar_code_view_new_vertical_range(MijharCodeView *self);
void mijhar_code_view_set_painter(MijharCodeView *self, LinePainter painter, gpointer data);
/* `font` is a Pango description, or empty for the default; `zoom` is in percent. */
void mijhar_code_view_set_look(MijharCodeView *self, GtkTextDirection direction, const char *font,
                               int zoom);
void mijhar_code_view_show_invisibles(MijharCodeView *self, gboolean show);
/* Brings a place into view, near the middle unless it shows already. */
void mijhar_code_view_reveal(MijharCodeView *self, const GtkTextIter *place);
ProseSyntax mijhar_code_view_get_syntax(MijharCodeView *self);
/* Whether something typed there would be in a comment or a literal. */
gboolean mijhar_code_view_is_in_prose(MijharCodeView *self, const GtkTextIter *place);
