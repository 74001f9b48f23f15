/* Sets lines of code and sentences with Pango, so that mixed Arabic and Latin read in order. It
 * needs no display, and any thread may use it with a context of its own. */
#pragma once

#include <pango/pangocairo.h>

#include "ir/history.h"

#define TYPESET_CODE_FAMILY "DejaVu Sans Mono"

#define TYPESET_LRM "\xe2\x80\x8e"
#define TYPESET_RLM "\xe2\x80\x8f"
#define TYPESET_LRI "\xe2\x81\xa6"
#define TYPESET_RLI "\xe2\x81\xa7"
#define TYPESET_FSI "\xe2\x81\xa8"
#define TYPESET_PDI "\xe2\x81\xa9"

/* Whether its lines run from right to left, as IR with Arabic names does. */
bool typeset_is_rtl(const Snapshot *snapshot);

/* Gives the layout the line's text, direction and colours. The caller chooses the font. */
void typeset_line(PangoLayout *layout, const Line *line, bool rtl, bool dark);
/* The same for plain text, such as a label, in the colour it is drawn with. */
void typeset_text(PangoLayout *layout, const char *text, bool rtl);
/* Appends the line with the direction marks that keep it in order, for DOT and tooltips. */
void typeset_append_isolated(GString *out, const Line *line, bool rtl);
/* The same as Pango markup, with its font and colours. Free it with g_free. */
char *typeset_line_markup(const Line *line, bool rtl, bool dark);

/* These two take a layout set by typeset_line; `x` is in pixels from its left edge. */
const Piece *typeset_piece_at(PangoLayout *layout, const Line *line, bool rtl, double x);
void typeset_piece_extent(PangoLayout *layout, const Line *line, bool rtl, const Piece *piece,
                          double *x, double *width);

/* Pango markup for a sentence in the user's language with code in `backticks`. Free it with
 * g_free. */
char *typeset_markup(const char *sentence);
