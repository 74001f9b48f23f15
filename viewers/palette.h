/* The colours that the editor and all the views share, for light and dark backgrounds. None needs
 * a display. */
#pragma once

#include <gtk/gtk.h>

#include "ir/history.h"

#define PALETTE_LINE_COLOURS 8

/* Opaque colours that can be read as text on the background. */
typedef enum Ink {
    INK_BACKGROUND,
    INK_TEXT,
    INK_DIM,
    INK_BLUE,
    INK_GREEN,
    INK_RED,
    INK_ORANGE,
    INK_PURPLE,
    INK_TEAL,
    INK_BROWN,
    INK_PINK,
} Ink;

GdkRGBA palette_ink(Ink ink, gboolean dark);
/* The ink, translucent. */
GdkRGBA palette_wash(Ink ink, float alpha, gboolean dark);
/* Bold Pango markup for plain text, for g_free. */
char *palette_markup(Ink ink, gboolean dark, const char *text);
Ink palette_piece_ink(PieceRole role);
Ink palette_change_ink(ChangeKind kind);

GdkRGBA palette_piece(PieceRole role, gboolean dark);
/* The soft, translucent colour that a source line, counted from 1, shares with what it became. */
GdkRGBA palette_source_line(guint line, gboolean dark);
/* Translucent. */
GdkRGBA palette_selection(gboolean dark);
/* Translucent, from cold at a count of 0 to hot at `most`. */
GdkRGBA palette_heat(guint64 count, guint64 most, gboolean dark);
