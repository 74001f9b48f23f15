/* What could be typed at the caret: keywords, snippets, names in scope, members and the library. */
#pragma once

#include <gtksourceview/gtksource.h>

#include "analysis.h"

/* In the order they are offered, among equally good matches. */
typedef enum ProposalKind {
    PROPOSAL_LOCAL,
    PROPOSAL_KEYWORD,
    PROPOSAL_SNIPPET,
    PROPOSAL_GLOBAL,
    PROPOSAL_BUILT_IN,
} ProposalKind;

/* It owns what it points at, since compilations come and go while it is shown. */
typedef struct Proposal {
    ProposalKind kind;
    SymbolKind symbol_kind; /* unless it is a keyword or a snippet */
    char *word;
    char *signature;   /* or NULL */
    char *description; /* translated, or NULL */
    GtkSourceSnippet *snippet;
} Proposal;

/* The best for the word before the caret, best first. Spelling is folded, so `اذ` finds `إذا`. */
GArray *proposals_find(const Analysis *analysis, const Language *language);
/* Whether a place follows one of the language's operators that select a member. */
gboolean proposals_follows_selector(const Language *language, const GtkTextIter *place);
