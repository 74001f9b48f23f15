/* Directives and macros. A macro is a place in the text, which is lexed again at each use. */
#include "baa/preprocessor.h"

#include "base/spelling.h"

#define MAX_EXPANDED_TOKENS 4000000

struct Macro {
    Lexer value;
    Symbol *symbol;
    bool is_expanding;
};

static Diagnostic *complain(Preprocessor *pp, Span span, const char *message) {
    return diag_report(&pp->unit->diagnostics, DIAG_SYNTAX, span, "%s", message);
}

static const char *literal_value(Arena *arena, const Token *token) {
    char real[G_ASCII_DTOSTR_BUF_SIZE];
    switch (token->kind) {
    case TOK_INTEGER:
        return arena_printf(arena, "%" G_GINT64_FORMAT, token->integer);
    case TOK_REAL:
        return arena_strdup(arena, g_ascii_formatd(real, sizeof real, "%.15g", token->real));
    case TOK_CHARACTER:
        return arena_printf(arena, "U+%04X", (unsigned)token->integer);
    case TOK_TEXT:
        return (const char *)token->text->data;
    default:
        return NULL;
    }
}

static bool is_indexed(const Preprocessor *pp) {
    return pp->unit->options.keeps_index && !pp->is_library &&
           (pp->frame.macro != NULL || !pp->frame.file->is_library);
}

/* Adds a token that was just lexed to the index, at `place`. */
static void show(Preprocessor *pp, Token *token, Span place) {
    if (!is_indexed(pp) || token->kind == TOK_END)
        return;
    Unit *unit = pp->unit;
    const Lexer *lexer = &pp->frame.lexer;
    ShownToken shown = {
        .span = place,
        .token_class = baa_token_class(token->kind),
        .is_from_macro = pp->frame.macro != NULL,
        .length = token->span.end - token->span.start,
        .text = lexer->text + (token->span.start - lexer->base),
        .value = literal_value(&unit->arena, token),
    };
    VEC_PUSH(&unit->arena, unit->tokens, shown);
    token->shown = unit->tokens.count;
}

static void skip_line(Preprocessor *pp) {
    pp->frame.lexer.at = strchrnul(pp->frame.lexer.at, '\n');
}

/* NULL after an error. */
static Name *read_macro_name(Preprocessor *pp, Span directive, Span *span) {
    Lexer line = pp->frame.lexer;
    line.is_one_line = true;
    Token token;
    baa_lex(&line, &token);
    pp->frame.lexer.at = line.at;
    *span = token.span;
    if (token.kind != TOK_NAME && !baa_is_keyword(token.kind)) {
        if (token.kind != TOK_INVALID)
            complain(pp, directive, _("The name of a macro must follow this directive"));
        skip_line(pp);
        return NULL;
    }
    show(pp, &token, token.span);
    if (token.name->tag & TAG_MACRO && is_indexed(pp))
        unit_add_reference(pp->unit, token.span, baa_meanings(pp->unit, token.name)->macro->symbol);
    return token.name;
}

static void define_macro(Preprocessor *pp, Name *name, Span span, Lexer value) {
    Unit *unit = pp->unit;
    if (name->tag & TAG_MACRO)
        return;
    value.is_one_line = true;
    baa_skip_space(&value);
    Macro *macro = ARENA_NEW(&unit->arena, Macro);
    macro->value = value;
    macro->symbol = symbol_new(&unit->arena, SYMBOL_MACRO, name, NULL, span);
    macro->symbol->is_library = pp->frame.file->is_library;
    macro->symbol->front_end = (void *)value.at;
    name->tag |= TAG_MACRO;
    baa_meanings(unit, name)->macro = macro;
    if (span_is_set(span))
        unit_add_symbol(unit, macro->symbol);
}

/* The names in a macro's value are mentions of the macros they stand for. */
static void index_value(Preprocessor *pp) {
    Lexer line = pp->frame.lexer;
    line.is_one_line = line.is_quiet = true;
    Token token;
    for (baa_lex(&line, &token); token.kind != TOK_END; baa_lex(&line, &token)) {
        show(pp, &token, token.span);
        if (token.kind == TOK_NAME && token.name->tag & TAG_MACRO)
            unit_add_reference(pp->unit, token.span,
                               baa_meanings(pp->unit, token.name)->macro->symbol);
    }
}

static void run_define(Preprocessor *pp, Span directive) {
    Span span;
    Name *name = read_macro_name(pp, directive, &span);
    if (name != NULL)
        define_macro(pp, name, span, pp->frame.lexer);
    if (is_indexed(pp))
        index_value(pp);
    skip_line(pp);
}

static void run_undefine(Preprocessor *pp, Span directive) {
    Span span;
    Name *name = read_macro_name(pp, directive, &span);
    if (name != NULL)
        name->tag &= ~TAG_MACRO;
}

static void run_error(Preprocessor *pp, Span directive) {
    Lexer line = pp->frame.lexer;
    line.is_one_line = line.is_quiet = true;
    baa_skip_space(&line);
    const char *start = line.at;
    Token token;
    baa_lex(&line, &token);
    skip_line(pp);
    g_autofree char *rest = g_strchomp(g_strndup(start, pp->frame.lexer.at - start));
    const char *message = token.kind == TOK_TEXT ? (const char *)token.text->data : rest;
    diag_report(&pp->unit->diagnostics, DIAG_SYNTAX, directive, _("Stopped by `#خطأ`: %s"),
                message);
}

static void push_frame(Preprocessor *pp, Frame frame) {
    VEC_PUSH(&pp->unit->arena, pp->outer, pp->frame);
    pp->frame = frame;
}

static void run_include(Preprocessor *pp, Span directive) {
    Token path = {.kind = TOK_TEXT, .span = directive};
    const SourceFile *file = baa_read_include(pp, &path.span);
    if (file == NULL) {
        pp->lacks_include = true;
        return;
    }
    path.text = &(Bytes){(const uint8_t *)file->path};
    show(pp, &path, path.span);
    push_frame(pp, (Frame){baa_lexer_for(pp->unit, file), file});
}

static void update_skipping(Preprocessor *pp) {
    pp->is_skipping = pp->conditions.count > 0 && !VEC_LAST(pp->conditions).is_active;
    pp->frame.lexer.is_quiet = pp->is_skipping;
}

static void run_if_defined(Preprocessor *pp, Span directive) {
    Condition condition = {.span = directive};
    if (!pp->is_skipping) {
        Span span;
        Name *name = read_macro_name(pp, directive, &span);
        condition.is_active = name != NULL && name->tag & TAG_MACRO;
        condition.else_is_active = !condition.is_active;
    }
    VEC_PUSH(&pp->unit->arena, pp->conditions, condition);
    update_skipping(pp);
}

static bool has_opener(Preprocessor *pp, Span directive) {
    if (pp->conditions.count == 0)
        complain(pp, directive, _("No `#إذا_عرف` is open here"));
    return pp->conditions.count > 0;
}

static void run_else(Preprocessor *pp, Span directive) {
    if (!has_opener(pp, directive))
        return;
    Condition *condition = &VEC_LAST(pp->conditions);
    if (condition->has_else)
        complain(pp, directive, _("This condition already has its `#وإلا`"));
    condition->is_active = condition->else_is_active && !condition->has_else;
    condition->has_else = true;
    update_skipping(pp);
}

static void run_end(Preprocessor *pp, Span directive) {
    if (!has_opener(pp, directive))
        return;
    pp->conditions.count--;
    update_skipping(pp);
}

typedef struct Directive {
    const char *name;
    void (*run)(Preprocessor *pp, Span directive);
    bool is_conditional;
} Directive;

static const Directive directives[] = {
    {"#تضمين", run_include},
    {"#تعريف", run_define},
    {"#الغاء_تعريف", run_undefine},
    {"#خطأ", run_error},
    {"#إذا_عرف", run_if_defined, true},
    {"#وإلا", run_else, true},
    {"#نهاية", run_end, true},
};

/* An unknown directive is reported, and taken for the one it nearly spells. */
static const Directive *find_directive(Preprocessor *pp, const Token *token) {
    const char *name = token->name != NULL ? token->name->text : "";
    for (size_t i = 0; i < G_N_ELEMENTS(directives); i++)
        if (strcmp(name, directives[i].name + 1) == 0)
            return &directives[i];
    g_autofree char *written = g_strconcat("#", name, NULL);
    Suggestion suggestion = {.wanted = written};
    const Directive *meant = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(directives); i++) {
        suggestion_offer(&suggestion, directives[i].name);
        if (suggestion.best == directives[i].name)
            meant = &directives[i];
    }
    if (pp->is_skipping && (meant == NULL || !meant->is_conditional || suggestion.distance > 0))
        return NULL;
    Diagnostics *diagnostics = &pp->unit->diagnostics;
    Diagnostic *error =
        diag_report(diagnostics, DIAG_SYNTAX, token->span, _("Unknown directive `%s`"), written);
    if (meant != NULL)
        baa_offer_spelling(pp->unit, error, token->span, meant->name, suggestion.distance == 0);
    else
        diag_hint(
            diagnostics, error,
            _("The directives are `#تضمين`, `#تعريف`, `#الغاء_تعريف`, `#إذا_عرف`, `#وإلا`, `#نهاية` and `#خطأ`."));
    return meant;
}

static void run_directive(Preprocessor *pp, Token *token) {
    if (pp->frame.macro != NULL) {
        complain(pp, pp->use.span, _("The value of a macro cannot hold a directive"));
        skip_line(pp);
        return;
    }
    const Directive *directive = find_directive(pp, token);
    if (directive == NULL || (pp->is_skipping && !directive->is_conditional)) {
        skip_line(pp);
        return;
    }
    show(pp, token, token->span);
    directive->run(pp, token->span);
}

/* False if the name is no macro, or stands inside its own value. */
static bool expand(Preprocessor *pp, const Token *token) {
    Macro *macro = baa_meanings(pp->unit, token->name)->macro;
    if (pp->is_library || macro->is_expanding)
        return false;
    if (pp->frame.macro == NULL) {
        pp->use = *token;
        unit_add_reference(pp->unit, token->span, macro->symbol);
    }
    push_frame(pp, (Frame){macro->value, pp->frame.file, macro});
    macro->is_expanding = true;
    macro->value.is_quiet = true; /* a mistake in it is reported once */
    return true;
}

/* False at the end of all the text. */
static bool pop_frame(Preprocessor *pp) {
    if (pp->outer.count == 0) {
        if (pp->conditions.count > 0) {
            Span opener = VEC_LAST(pp->conditions).span;
            diag_hint(&pp->unit->diagnostics,
                      complain(pp, opener, _("This condition is not closed")),
                      _("End it with `#نهاية`."));
            pp->has_stopped = pp->is_skipping;
            pp->conditions.count = 0;
        }
        return false;
    }
    if (pp->frame.macro != NULL)
        pp->frame.macro->is_expanding = false;
    pp->frame = VEC_POP(pp->outer);
    if (pp->frame.macro == NULL)
        update_skipping(pp);
    return true;
}

static void deliver(Preprocessor *pp, Token *token) {
    if (pp->frame.macro == NULL) {
        show(pp, token, token->span);
        return;
    }
    show(pp, token, pp->use.span);
    token->span = pp->use.span;
    token->starts_line = pp->use.starts_line;
    token->is_unindented = pp->use.is_unindented;
    pp->use.starts_line = pp->use.is_unindented = false;
}

void baa_next_token(Preprocessor *pp, Token *token) {
    while (G_LIKELY(!pp->has_stopped)) {
        baa_lex(&pp->frame.lexer, token);
        if (pp->frame.macro != NULL && ++pp->expanded_tokens > MAX_EXPANDED_TOKENS) {
            diag_report(&pp->unit->diagnostics, DIAG_SYNTAX, pp->use.span,
                        _("Macros expand to more than %s tokens"), NUMBER(MAX_EXPANDED_TOKENS));
            pp->has_stopped = true;
        } else if (G_UNLIKELY(token->kind == TOK_END)) {
            if (!pop_frame(pp))
                return;
        } else if (G_UNLIKELY(token->kind == TOK_DIRECTIVE)) {
            run_directive(pp, token);
            pp->has_stopped |= diag_is_full(&pp->unit->diagnostics);
        } else if (G_LIKELY(!pp->is_skipping)) {
            bool is_word = token->kind == TOK_NAME || baa_is_keyword(token->kind);
            if (is_word && token->name->tag & TAG_MACRO && expand(pp, token))
                continue;
            deliver(pp, token);
            return;
        }
    }
    const Lexer *lexer = &pp->frame.lexer;
    *token = (Token){.kind = TOK_END, .span = baa_lexer_span(lexer, lexer->at, lexer->at)};
}

/* NAME or NAME=VALUE, from the command line. */
static void predefine(Preprocessor *pp, const char *definition) {
    g_autofree char *valid = g_utf8_make_valid(definition, -1);
    const char *equals = strchrnul(valid, '=');
    const char *value = *equals != '\0' ? equals + 1 : "1";
    Unit *unit = pp->unit;
    const SourceFile *file = source_add_text(&unit->sources, "-D", value, strlen(value), true);
    define_macro(pp, name_intern(&unit->names, valid, equals - valid), (Span){0},
                 baa_lexer_for(unit, file));
}

void baa_preprocessor_init(Preprocessor *pp, Unit *unit, const SourceFile *file, uint32_t offset) {
    *pp = (Preprocessor){
        .unit = unit,
        .frame = {baa_lexer_for(unit, file), file},
        .is_library = file != unit->file,
    };
    pp->frame.lexer.at += offset;
    const char *const *defines = pp->is_library ? NULL : unit->options.defines;
    for (; defines != NULL && *defines != NULL; defines++)
        predefine(pp, *defines);
}
