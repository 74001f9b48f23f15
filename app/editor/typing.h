/* What keys do besides inserting their character: indentation, bracket pairs, comments. */
#pragma once

#include "code-view.h"

typedef struct Typing Typing;

Typing *typing_new(MijharCodeView *view);
void typing_free(Typing *typing);

/* Each gives FALSE if it leaves the key to the view. */
gboolean typing_character(Typing *typing, gunichar character, gboolean pairs);
gboolean typing_backspace(Typing *typing);
void typing_new_line(Typing *typing);

/* Comments the selected lines out, or back in if all of them are comments. */
void typing_toggle_comment(GtkTextBuffer *buffer, const char *marker);
