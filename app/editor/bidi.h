/* Makes a text view lay its lines out as code: all in one direction, with tokens in logical order.
 * The text is not touched. */
#pragma once

#include <gtk/gtk.h>

#include "prose.h"

/* The font family that asks for this, to be listed last in the view's CSS. Free it with g_free. */
char *bidi_marker_family(GtkTextDirection direction, ProseSyntax syntax);
/* Makes a tag tell the layout that its text is a comment, which may have begun on another line. */
void bidi_mark_comment_tag(GtkTextTag *tag);
