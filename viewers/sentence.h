/* Wrapped text that changes with every key. A GtkLabel would have the window laid out again, and
 * shape its text for half a dozen widths on the way. This one takes the width it is given, and asks
 * for a new size only when its height changes. */
#pragma once

#include <gtk/gtk.h>

#define MIJHAR_TYPE_SENTENCE (mijhar_sentence_get_type())
G_DECLARE_FINAL_TYPE(MijharSentence, mijhar_sentence, MIJHAR, SENTENCE, GtkWidget)

/* A paragraph is cut short after `most_lines`, unless that is 0. A tooltip then has all of it. */
GtkWidget *mijhar_sentence_new(const char *css_class, int most_lines);
void mijhar_sentence_set_markup(MijharSentence *self, const char *markup);
/* Without the markup. */
const char *mijhar_sentence_get_text(MijharSentence *self);
