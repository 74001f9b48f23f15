/* Text, code and graphs as pieces of an HTML page, styled by report.css. All that comes from the
 * user is escaped here. */
#pragma once

#include "viewers/graph/layout.h"

/* The palette, as variables and as a class for each ink. */
void html_write_palette(GString *out);
const char *html_ink_class(Ink ink);
const char *html_direction(bool rtl);

/* `length` is -1 for text that ends in NUL. */
void html_write_text(GString *out, const char *text, gssize length);
/* A sentence with code in `backticks`. */
void html_write_sentence(GString *out, const char *sentence);
/* One row of a listing, with a class and the sign in its gutter. */
void html_write_line(GString *out, const Line *line, bool rtl, const char *class, const char *sign);
/* An inline drawing whose text is text: it can be searched and copied. */
void html_write_graph(GString *out, const Graph *graph, const Layout *layout);
