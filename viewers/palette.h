/* The colours that the editor and all the views share, for light and dark backgrounds. */
#pragma once

#include <gtk/gtk.h>

#include "ir/line.h"

#define PALETTE_LINE_COLOURS 8

GdkRGBA palette_piece(PieceRole role, gboolean dark);
/* The soft, translucent colour that a source line shares with what it became. */
GdkRGBA palette_source_line(guint line, gboolean dark);
GdkRGBA palette_selection(gboolean dark);
/* Translucent, from cold at a count of 0 to hot at `most`. */
GdkRGBA palette_heat(guint64 count, guint64 most, gboolean dark);
