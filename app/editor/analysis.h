/* Joins the latest compilation to the buffer: whether they hold the same text, where the positions
 * of one lie in the other, and what is there. */
#pragma once

#include <gtk/gtk.h>

#include "viewers/model.h"

typedef struct Analysis {
    GtkTextBuffer *buffer;
    MijharModel *model;
    gboolean is_fresh;       /* the latest compilation is of the text in the buffer */
    gboolean has_odd_breaks; /* the buffer breaks lines where the compiler does not */
} Analysis;

/* Looks again at whether the latest compilation is fresh. */
void analysis_check(Analysis *analysis);
/* The latest compilation's unit; NULL unless it is fresh. */
const Unit *analysis_unit(const Analysis *analysis);

/* These two need a fresh compilation. The second gives FALSE for a span in another file. */
uint32_t analysis_position(const Analysis *analysis, const GtkTextIter *place);
gboolean analysis_range(const Analysis *analysis, Span span, GtkTextIter *start, GtkTextIter *end);

/* The name that a position is in or just after, or NULL. */
const Reference *unit_reference_at(const Unit *unit, uint32_t position);
/* The innermost expression as written around a position, or NULL. */
const Node *unit_expression_at(const Unit *unit, uint32_t position);
/* These two are for g_free, and NULL if the language cannot write it. */
char *unit_declaration_text(const Unit *unit, const Symbol *symbol);
char *unit_type_text(const Unit *unit, const Type *type);

const BuiltIn *language_built_in(const Language *language, const char *name);
/* Markup that keeps a piece of code in the order of its language. Free it with g_free. */
char *language_code_markup(const Language *language, const char *code);
/* The letter of the badge for a kind of symbol, and its style class. */
const char *symbol_kind_letter(SymbolKind kind);
const char *symbol_kind_class(SymbolKind kind);
