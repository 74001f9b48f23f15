/* While someone types, the latest compilation is a few keys behind the text and has errors. So it
 * supplies only the symbols and their scopes, and the path before the caret, such as `أ[١]:ب:`, is
 * followed through their types by name. */
#include "proposals.h"

#include "assets.h"
#include "base/spelling.h"
#include "text.h"

#define MAX_PROPOSALS 60
#define MAX_PATH_LENGTH 32

typedef enum Match {
    MATCH_WHOLE,
    MATCH_PREFIX,
    MATCH_INNER_WORD, /* after an underscore or the article */
    MATCH_NONE,
} Match;

typedef struct Candidate {
    Match match;
    ProposalKind kind;
    const char *word;
    uint32_t depth;       /* of two symbols with one name, the deeper hides the other */
    gconstpointer source; /* a Symbol, a BuiltIn or a GtkSourceSnippet, or NULL */
} Candidate;

typedef struct Search {
    const Language *language;
    const Unit *unit;  /* may be NULL */
    uint32_t position; /* near the caret, in that unit */
    char *typed;
    char *folded;
    GArray *candidates;
} Search;

static gboolean starts_folded(const char *word, const char *folded) {
    for (; *word != '\0' && *folded != '\0'; word = g_utf8_next_char(word)) {
        gunichar letter = spelling_fold_letter(g_utf8_get_char(word));
        if (letter == 0)
            continue;
        if (letter != g_utf8_get_char(folded))
            return FALSE;
        folded = g_utf8_next_char(folded);
    }
    return *folded == '\0';
}

static Match match_word(const Search *search, const char *word) {
    if (starts_folded(word, search->folded))
        return strcmp(word, search->typed) == 0 ? MATCH_WHOLE : MATCH_PREFIX;
    if (g_str_has_prefix(word, "ال") && starts_folded(word + strlen("ال"), search->folded))
        return MATCH_INNER_WORD;
    for (const char *gap = strchr(word, '_'); gap != NULL; gap = strchr(gap + 1, '_'))
        if (starts_folded(gap + 1, search->folded))
            return MATCH_INNER_WORD;
    return MATCH_NONE;
}

static void offer(Search *search, Candidate candidate) {
    candidate.match = match_word(search, candidate.word);
    if (candidate.match != MATCH_NONE)
        g_array_append_val(search->candidates, candidate);
}

static void offer_symbol(Search *search, const Symbol *symbol) {
    ProposalKind kind = span_is_set(symbol->scope) ? PROPOSAL_LOCAL : PROPOSAL_GLOBAL;
    offer(search, (Candidate){0, kind, symbol->name->text, symbol->scope.start, symbol});
}

static gboolean is_in_scope(const Search *search, const Symbol *symbol) {
    return symbol->name != NULL && symbol->kind != SYMBOL_FIELD &&
           (!span_is_set(symbol->scope) ||
            span_contains(symbol->scope, (Span){search->position, search->position}));
}

static void offer_names(Search *search) {
    const Language *language = search->language;
    for (const char *const *word = language->keywords; word != NULL && *word != NULL; word++)
        offer(search, (Candidate){.kind = PROPOSAL_KEYWORD, .word = *word});
    for (const BuiltIn *each = language->built_ins; each != NULL && each->name != NULL; each++)
        offer(search, (Candidate){.kind = PROPOSAL_BUILT_IN, .word = each->name, .source = each});
    if (search->unit == NULL)
        return;
    VEC_EACH(i, search->unit->symbols) {
        const Symbol *symbol = search->unit->symbols.items[i];
        const SourceFile *home = source_file_at(&search->unit->sources, symbol->span.start);
        gboolean is_library = symbol->is_library || (home != NULL && home->is_library);
        if (is_in_scope(search, symbol) &&
            !(is_library && language_built_in(language, symbol->name->text) != NULL))
            offer_symbol(search, symbol);
    }
}

/* Moves back over a member operator, if there is one. */
static gboolean skip_selector(const Language *language, GtkTextIter *place) {
    for (const char *const *each = language->member_operators; each != NULL && *each != NULL;
         each++) {
        GtkTextIter start = *place;
        gtk_text_iter_backward_chars(&start, g_utf8_strlen(*each, -1));
        g_autofree char *text = gtk_text_iter_get_slice(&start, place);
        if (strcmp(text, *each) == 0) {
            *place = start;
            return TRUE;
        }
    }
    return FALSE;
}

gboolean proposals_follows_selector(const Language *language, const GtkTextIter *place) {
    GtkTextIter before = *place;
    return skip_selector(language, &before);
}

/* Moves back over indices and arguments to a name; in `(*name)`, to the name inside. */
static void skip_brackets(GtkTextIter *place) {
    for (int depth = 0; !gtk_text_iter_starts_line(place); gtk_text_iter_backward_char(place)) {
        gunichar before = iter_previous_char(place);
        if (before == ')' || before == ']')
            depth++;
        else if (depth == 0)
            return;
        else if (before == '(' || before == '[')
            depth--;
    }
}

static const Record *record_behind(const Type *type) {
    while (type != NULL && type->record == NULL)
        type = type->target;
    return type != NULL ? type->record : NULL;
}

static const Record *record_of_name(const Search *search, const char *name) {
    const Symbol *best = NULL;
    VEC_EACH(i, search->unit->symbols) {
        const Symbol *symbol = search->unit->symbols.items[i];
        if (is_in_scope(search, symbol) && strcmp(symbol->name->text, name) == 0 &&
            (best == NULL || best->kind == SYMBOL_TYPE || symbol->scope.start > best->scope.start))
            best = symbol;
    }
    return best != NULL ? record_behind(best->type) : NULL;
}

/* The record whose members may follow the expression that ends at a place. */
static const Record *record_before(const Search *search, GtkTextIter place, int length) {
    GtkTextIter end = place;
    skip_brackets(&end);
    GtkTextIter start = iter_word_start(&end);
    if (gtk_text_iter_equal(&start, &end) && iter_previous_char(&place) == ')' &&
        length < MAX_PATH_LENGTH) {
        gtk_text_iter_backward_char(&place); /* parentheses that only group */
        return record_before(search, place, length + 1);
    }
    g_autofree char *name = gtk_text_iter_get_slice(&start, &end);
    if (length >= MAX_PATH_LENGTH || !skip_selector(search->language, &start))
        return record_of_name(search, name);
    const Record *outer = record_before(search, start, length + 1);
    for (uint32_t i = 0; outer != NULL && i < outer->fields.count; i++) {
        const Field *field = &outer->fields.items[i];
        if (field->name != NULL && strcmp(field->name->text, name) == 0)
            return record_behind(field->type);
    }
    return NULL;
}

static void offer_members(Search *search, const Record *record) {
    VEC_EACH(i, record->enumerators)
        offer_symbol(search, record->enumerators.items[i]);
    VEC_EACH(i, record->fields) {
        const Field *field = &record->fields.items[i];
        if (field->name != NULL)
            offer(search, (Candidate){0, PROPOSAL_LOCAL, field->name->text, 0, field->symbol});
        else if (field->type->record != NULL)
            offer_members(search, field->type->record);
    }
}

/* Lines near the caret keep their numbers over a few keys, unlike offsets. */
static void use_compilation(Search *search, const Compilation *compilation,
                            const GtkTextIter *place) {
    search->unit = NULL;
    if (compilation == NULL || compilation->unit.file == NULL ||
        compilation->unit.language != search->language)
        return;
    const SourceFile *file = compilation->unit.file;
    uint32_t length, line = MIN((uint32_t)gtk_text_iter_get_line(place) + 1, file->line_count);
    const char *old = source_line(file, line, &length);
    GtkTextIter start = iter_line_start(place);
    g_autofree char *new = gtk_text_iter_get_slice(&start, place);
    uint32_t same = 0;
    while (same < length && old[same] == new[same])
        same++;
    search->unit = &compilation->unit;
    search->position = file->base + (old - file->text) + same;
}

static int compare_candidates(gconstpointer left, gconstpointer right) {
    const Candidate *a = left, *b = right;
    if (a->match != b->match)
        return (int)a->match - (int)b->match;
    if (a->kind != b->kind)
        return (int)a->kind - (int)b->kind;
    return (a->depth < b->depth) - (a->depth > b->depth);
}

static Proposal proposal_for(const Search *search, const Candidate *candidate) {
    Proposal proposal = {candidate->kind, SYMBOL_FIELD, g_strdup(candidate->word)};
    if (candidate->kind == PROPOSAL_SNIPPET) {
        proposal.snippet = g_object_ref((GtkSourceSnippet *)candidate->source);
        proposal.signature = g_strdup(gtk_source_snippet_get_name(proposal.snippet));
    } else if (candidate->kind == PROPOSAL_BUILT_IN) {
        const BuiltIn *built_in = candidate->source;
        proposal.symbol_kind = SYMBOL_FUNCTION;
        proposal.signature = g_strdup(built_in->signature);
        if (built_in->description != NULL)
            proposal.description = g_strdup(_(built_in->description));
    } else if (candidate->source != NULL) {
        const Symbol *symbol = candidate->source;
        proposal.symbol_kind = symbol->kind;
        proposal.signature = unit_declaration_text(search->unit, symbol);
    }
    return proposal;
}

static void proposal_clear(gpointer data) {
    Proposal *proposal = data;
    g_free(proposal->word);
    g_free(proposal->signature);
    g_free(proposal->description);
    g_clear_object(&proposal->snippet);
}

static GArray *choose_best(const Search *search) {
    GArray *proposals = g_array_new(FALSE, FALSE, sizeof(Proposal));
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    g_array_set_clear_func(proposals, proposal_clear);
    g_array_sort(search->candidates, compare_candidates);
    for (guint i = 0; i < search->candidates->len && proposals->len < MAX_PROPOSALS; i++) {
        const Candidate *candidate = &g_array_index(search->candidates, Candidate, i);
        if (candidate->kind != PROPOSAL_SNIPPET &&
            !g_hash_table_add(seen, (gpointer)candidate->word))
            continue;
        Proposal proposal = proposal_for(search, candidate);
        g_array_append_val(proposals, proposal);
    }
    return proposals;
}

/* `kept` holds them while they are candidates. */
static void offer_snippets(Search *search, GPtrArray *kept) {
    GtkSourceLanguage *highlighting = assets_highlighting(search->language);
    if (highlighting == NULL)
        return;
    g_autoptr(GListModel) snippets = assets_snippets(highlighting);
    for (guint i = 0; i < g_list_model_get_n_items(snippets); i++) {
        GtkSourceSnippet *snippet = g_list_model_get_item(snippets, i);
        g_ptr_array_add(kept, snippet);
        offer(search, (Candidate){0, PROPOSAL_SNIPPET, gtk_source_snippet_get_trigger(snippet), 0,
                                  snippet});
    }
}

GArray *proposals_find(const Analysis *analysis, const Language *language) {
    GtkTextIter caret = buffer_caret(analysis->buffer), start = iter_word_start(&caret);
    g_autofree char *typed = gtk_text_iter_get_slice(&start, &caret);
    g_autofree char *folded = spelling_fold(typed);
    g_autoptr(GArray) candidates = g_array_new(FALSE, FALSE, sizeof(Candidate));
    g_autoptr(GPtrArray) snippets = g_ptr_array_new_with_free_func(g_object_unref);
    Search search = {language, NULL, 0, typed, folded, candidates};
    use_compilation(&search, mijhar_model_get_latest(analysis->model), &start);

    GtkTextIter owner = start;
    if (!skip_selector(language, &owner)) {
        offer_names(&search);
        offer_snippets(&search, snippets);
        return choose_best(&search);
    }
    const Record *record = search.unit != NULL ? record_before(&search, owner, 0) : NULL;
    if (record == NULL) {
        use_compilation(&search, mijhar_model_get_good(analysis->model), &start);
        record = search.unit != NULL ? record_before(&search, owner, 0) : NULL;
    }
    if (record != NULL)
        offer_members(&search, record);
    return choose_best(&search);
}
