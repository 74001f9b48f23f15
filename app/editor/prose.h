/* Finds the prose in one line of code: its comments and quoted literals. Laying a line out and
 * typing into it need this at once, and cannot wait for the highlighter or the compiler. */
#pragma once

#include <glib.h>

typedef struct ProseSyntax {
    gboolean has_block_comments;
    gboolean has_semicolon_comments; /* besides those after two slashes */
} ProseSyntax;

/* All four point into the line. */
typedef struct Prose {
    const char *start;    /* of the opening delimiter; `body` if that is on an earlier line */
    const char *body;     /* past the opening delimiter */
    const char *body_end; /* at the closing delimiter; `end` if the line has none */
    const char *end;
} Prose;

/* The first prose at or after `text`, which is in code unless `in_comment`. */
gboolean prose_find(ProseSyntax syntax, const char *text, gboolean in_comment, Prose *prose);
/* Whether something typed at the end of `text` would be prose. */
gboolean prose_is_open(ProseSyntax syntax, const char *text, gboolean in_comment);

/* How many brackets must be open before a line, if `open` must be open after it. */
int prose_open_brackets_before(ProseSyntax syntax, const char *text, int open);

/* Whether a character can be part of a name or a number. */
gboolean is_word_character(gunichar character);
