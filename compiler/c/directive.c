/* Reads tokens from the stack of included files and obeys the directives between them. */
#include "base/spelling.h"
#include "c/headers.h"
#include "c/preprocessor.h"

/* So that including an empty file is not free. */
#define INCLUSION_COST 512

/* A directive's tokens: its name, then its operands, then TK_END. */
typedef struct Directive {
    Span span;
    Token *name;
    Token *operands;
    uint32_t count; /* of operands */
} Directive;

static Inclusion *current(Preprocessor *pp) {
    return &VEC_LAST(pp->inclusions);
}

static void enter_file(Preprocessor *pp, const SourceFile *file) {
    Unit *unit = pp->unit;
    Lexer lexer = c_lexer(&unit->arena, &unit->names, file->text, file->base);
    lexer.file_flags = file->is_library ? TOKEN_FROM_LIBRARY : 0;
    VEC_PUSH(&pp->scratch, pp->inclusions, (Inclusion){lexer, file, pp->conditionals.count});
}

static void enter_text(Preprocessor *pp, const char *name, const GString *text) {
    enter_file(pp, source_add_text(&pp->unit->sources, name, text->str, text->len, true));
}

static void enter_command_line(Preprocessor *pp, const char *const *defines) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (; *defines != NULL; defines++) {
        g_autofree char *define = g_strdelimit(g_utf8_make_valid(*defines, -1), "\r\n", ' ');
        char *equals = strchr(define, '=');
        if (equals != NULL)
            *equals = ' ';
        g_string_append_printf(text, "#define %s %s\n", define, equals != NULL ? "" : "1");
    }
    enter_text(pp, "<command line>", text);
}

void c_preprocessor_start(Preprocessor *pp, Unit *unit, const char *prelude) {
    *pp = (Preprocessor){.unit = unit};
    c_define_special_macros(pp);
    enter_file(pp, unit->file);
    if (unit->options.defines != NULL && unit->options.defines[0] != NULL)
        enter_command_line(pp, unit->options.defines);
    g_autoptr(GString) text = g_string_new(NULL);
    c_write_predefined_macros(text, unit->options.target);
    enter_text(pp, "<built in>", g_string_append(text, prelude));
}

static void expect_end(Preprocessor *pp, const Directive *directive, const Token *token) {
    if (token->kind != TK_END)
        c_report(pp, DIAG_SYNTAX, token->span, _("unexpected `%s` at the end of `#%s`"),
                 c_token_quote(&pp->scratch, token), directive->name->name->text);
}

static const SourceFile *find_embedded(Preprocessor *pp, const char *name) {
    void **slot = map_slot(&pp->scratch, &pp->headers, map_key(name_of(&pp->unit->names, name)));
    if (*slot == NULL)
        *slot = (void *)c_load_header(&pp->unit->sources, name);
    return *slot;
}

static char *existing_path(Preprocessor *pp, const char *folder, const char *name) {
    bool stands_alone = g_path_is_absolute(name) || strcmp(folder, ".") == 0;
    g_autofree char *path = stands_alone ? g_strdup(name) : g_build_filename(folder, name, NULL);
    return source_exists(&pp->unit->sources, path) ? g_steal_pointer(&path) : NULL;
}

static const SourceFile *find_header(Preprocessor *pp, const char *name, bool is_quoted,
                                     Span span) {
    Unit *unit = pp->unit;
    g_autofree char *path = NULL;
    if (is_quoted || g_path_is_absolute(name)) {
        g_autofree char *folder = g_path_get_dirname(current(pp)->file->path);
        path = existing_path(pp, folder, name);
    }
    const char *const *folders = current(pp)->file->is_library ? NULL : unit->options.include_dirs;
    for (; path == NULL && folders != NULL && *folders != NULL; folders++)
        path = existing_path(pp, *folders, name);
    if (path != NULL)
        return diag_load_source(&unit->diagnostics, &unit->sources, path, span);

    const SourceFile *file = find_embedded(pp, name);
    if (file == NULL) {
        Diagnostic *error = c_report(pp, DIAG_SYNTAX, span, _("cannot find the header `%s`"), name);
        g_autofree char *names = c_header_names();
        if (!is_quoted)
            diag_hint(&unit->diagnostics, error, _("the supported standard headers are: %s"),
                      names);
    }
    return file;
}

static void include_header(Preprocessor *pp, const GString *written, Span span) {
    g_autofree char *name = g_strndup(written->str + 1, written->len - 2);
    const SourceFile *file = find_header(pp, name, written->str[0] == '"', span);
    if (file == NULL) {
        pp->lacks_header = true;
        return;
    }
    if (map_get(&pp->included_once, map_key(file)) != NULL)
        return;
    pp->included_bytes += file->length + INCLUSION_COST;
    if (pp->inclusions.count > C_MAX_INCLUDE_DEPTH)
        c_stop_at_limit(pp, span, _("includes nest more than %s deep; does a file include itself?"),
                        C_MAX_INCLUDE_DEPTH);
    else if (pp->included_bytes > C_MAX_INCLUDED_BYTES)
        c_stop_at_limit(pp, span, _("the included files add up to more than %s MiB"),
                        C_MAX_INCLUDED_BYTES >> 20);
    else
        enter_file(pp, file);
}

static Tokens expand_operands(Preprocessor *pp, const Directive *directive) {
    Tokens tokens = c_take_list(pp);
    c_expand_list(pp, directive->operands, directive->count, &tokens);
    VEC_PUSH(&pp->scratch, tokens, directive->operands[directive->count]);
    return tokens;
}

static void obey_include(Preprocessor *pp, const Directive *directive) {
    Tokens tokens = expand_operands(pp, directive);
    const Token *first = tokens.items, *last = first;
    while (first->kind == TK_LESS && last->kind != TK_GREATER && last->kind != TK_END)
        last++;
    g_autoptr(GString) name = g_string_new(NULL);
    c_write_tokens(name, first, (uint32_t)(last - first) + 1);
    bool is_closed = last->kind == (first->kind == TK_LESS ? TK_GREATER : TK_STRING);
    if (is_closed && name->len > 2 && (name->str[0] == '<' || name->str[0] == '"')) {
        expect_end(pp, directive, last + 1);
        include_header(pp, name, c_span_cover(pp, first->span, last->span));
    } else {
        c_report(pp, DIAG_SYNTAX, directive->span,
                 _("`#include` needs a file name, as `\"name\"` or `<name>`"));
        pp->lacks_header = true;
    }
    c_return_list(pp, tokens);
}

static void obey_define(Preprocessor *pp, const Directive *directive) {
    c_define_macro(pp, directive->operands);
}

/* The macro that is the directive's one operand, if it is defined. */
static Macro *named_macro(Preprocessor *pp, const Directive *directive, bool changes) {
    const Token *name = directive->operands;
    if (!c_check_macro_name(pp, name, changes))
        return NULL;
    expect_end(pp, directive, name + 1);
    Macro *macro = c_find_macro(name->name);
    if (macro != NULL)
        c_add_reference(pp->unit, name, &macro->symbol);
    return macro;
}

static void obey_undef(Preprocessor *pp, const Directive *directive) {
    if (named_macro(pp, directive, true) != NULL)
        c_binding(pp, directive->operands->name)->macro = NULL;
}

static bool is_named(const Token *token, const char *name) {
    return token->kind == TK_NAME && strcmp(token->name->text, name) == 0;
}

static bool opens_conditional(const Token *name) {
    return is_named(name, "if") || is_named(name, "ifdef") || is_named(name, "ifndef");
}

/* Leaves the lexer before the `#` of the `#elif`, `#else` or `#endif` that ends the group. */
static void skip_group(Preprocessor *pp) {
    Lexer *lexer = &current(pp)->lexer;
    for (uint32_t depth = 0;;) {
        Lexer before = *lexer;
        Token token;
        c_lex(lexer, &token);
        if (token.kind == TK_END)
            return;
        if (token.kind != TK_HASH || (token.flags & TOKEN_STARTS_LINE) == 0)
            continue;
        lexer->ends_at_line = true;
        c_lex(lexer, &token);
        lexer->ends_at_line = false;
        bool closes = is_named(&token, "endif");
        if (depth == 0 && (closes || is_named(&token, "else") || is_named(&token, "elif"))) {
            *lexer = before;
            return;
        }
        depth = depth + opens_conditional(&token) - closes;
    }
}

static void take_group_if(Preprocessor *pp, bool holds) {
    if (holds)
        VEC_LAST(pp->conditionals).was_taken = true;
    else
        skip_group(pp);
}

static void obey_if(Preprocessor *pp, const Directive *directive) {
    VEC_PUSH(&pp->scratch, pp->conditionals, (Conditional){directive->span});
    if (is_named(directive->name, "if"))
        take_group_if(pp, c_evaluate_condition(pp, directive->operands));
    else
        take_group_if(pp, (named_macro(pp, directive, false) != NULL) ==
                              is_named(directive->name, "ifdef"));
}

static Conditional *open_conditional(Preprocessor *pp, const Directive *directive) {
    if (pp->conditionals.count > current(pp)->outer_conditionals)
        return &VEC_LAST(pp->conditionals);
    c_report(pp, DIAG_SYNTAX, directive->span, _("`#%s` has no `#if` before it"),
             directive->name->name->text);
    return NULL;
}

static void obey_else(Preprocessor *pp, const Directive *directive) {
    Conditional *conditional = open_conditional(pp, directive);
    if (conditional == NULL)
        return;
    if (conditional->has_else)
        c_report(pp, DIAG_SYNTAX, directive->span, _("`#%s` cannot follow `#else`"),
                 directive->name->name->text);
    bool is_else = is_named(directive->name, "else");
    conditional->has_else |= is_else;
    if (is_else)
        expect_end(pp, directive, directive->operands);
    take_group_if(pp, !conditional->was_taken &&
                          (is_else || c_evaluate_condition(pp, directive->operands)));
}

static void obey_endif(Preprocessor *pp, const Directive *directive) {
    if (open_conditional(pp, directive) != NULL)
        pp->conditionals.count--;
    expect_end(pp, directive, directive->operands);
}

static void obey_line(Preprocessor *pp, const Directive *directive) {
    Tokens tokens = expand_operands(pp, directive);
    const Token *token = tokens.items;
    guint64 line;
    if (token->kind == TK_NUMBER && g_ascii_string_to_unsigned(c_token_quote(&pp->scratch, token),
                                                               10, 1, INT32_MAX, &line, NULL)) {
        uint32_t written = source_locate(&pp->unit->sources, directive->span.end).line;
        current(pp)->line_shift = (int64_t)line - written - 1;
        if ((++token)->kind == TK_STRING && token->text[0] == '"') {
            current(pp)->presumed_name =
                arena_strndup(&pp->unit->arena, token->text, token->length);
            token++;
        }
        expect_end(pp, directive, token);
    } else {
        c_report(pp, DIAG_SYNTAX, directive->span, _("`#line` needs a positive line number"));
    }
    c_return_list(pp, tokens);
}

static void obey_error(Preprocessor *pp, const Directive *directive) {
    g_autoptr(GString) text = g_string_new("#");
    c_write_tokens(text, directive->name, directive->count + 1);
    c_report(pp, DIAG_SYNTAX, directive->span, "%s", text->str);
}

static void obey_pragma(Preprocessor *pp, const Directive *directive) {
    const SourceFile *file = current(pp)->file;
    if (is_named(directive->operands, "once"))
        *map_slot(&pp->scratch, &pp->included_once, map_key(file)) = (void *)file;
}

static const struct {
    const char *name;
    void (*obey)(Preprocessor *pp, const Directive *directive);
} directives[] = {
    {"define", obey_define}, {"include", obey_include}, {"if", obey_if},
    {"ifdef", obey_if},      {"ifndef", obey_if},       {"elif", obey_else},
    {"else", obey_else},     {"endif", obey_endif},     {"undef", obey_undef},
    {"line", obey_line},     {"error", obey_error},     {"pragma", obey_pragma},
};

static void obey(Preprocessor *pp, const Directive *directive) {
    for (size_t i = 0; i < G_N_ELEMENTS(directives); i++) {
        if (is_named(directive->name, directives[i].name)) {
            directives[i].obey(pp, directive);
            return;
        }
    }
    Suggestion suggestion = {.wanted = c_token_quote(&pp->scratch, directive->name)};
    for (size_t i = 0; i < G_N_ELEMENTS(directives); i++)
        suggestion_offer(&suggestion, directives[i].name);
    Diagnostic *error = c_report(pp, DIAG_SYNTAX, directive->name->span,
                                 _("`#%s` is not a directive"), suggestion.wanted);
    if (suggestion.best != NULL) {
        diag_hint(&pp->unit->diagnostics, error, _("did you mean `%s`?"), suggestion.best);
        pp->lacks_header |= strcmp(suggestion.best, "include") == 0;
    }
}

static void show_directive(Unit *unit, Span span) {
    ShownToken shown = {span, TOKEN_DIRECTIVE};
    shown.text = source_span_text(&unit->sources, span, &shown.length);
    VEC_PUSH(&unit->arena, unit->tokens, shown);
}

static void read_directive(Preprocessor *pp, const Token *hash) {
    Lexer *lexer = &current(pp)->lexer;
    Tokens line = c_take_list(pp);
    Token token;
    lexer->ends_at_line = true;
    do {
        bool names_header = line.count == 1 && is_named(line.items, "include");
        if (!names_header || !c_lex_header_name(lexer, &token))
            c_lex(lexer, &token);
        VEC_PUSH(&pp->scratch, line, token);
    } while (token.kind != TK_END);
    lexer->ends_at_line = false;

    if (line.count > 1) {
        Span span = span_join(hash->span, line.items[line.count - 2].span);
        if (pp->unit->options.keeps_index && (hash->flags & TOKEN_FROM_LIBRARY) == 0)
            show_directive(pp->unit, span_join(hash->span, line.items[0].span));
        obey(pp, &(Directive){span, line.items, line.items + 1, line.count - 2});
    }
    c_return_list(pp, line);
}

/* False at the end of the first file, which stays on the stack. */
static bool leave_file(Preprocessor *pp) {
    Inclusion *inclusion = current(pp);
    if (span_is_set(inclusion->lexer.unclosed_comment)) {
        c_report(pp, DIAG_SYNTAX, inclusion->lexer.unclosed_comment,
                 _("this comment is never closed with `*/`"));
        pp->has_stopped = true;
    }
    while (pp->conditionals.count > inclusion->outer_conditionals)
        c_report(pp, DIAG_SYNTAX, VEC_POP(pp->conditionals).span, _("this `#if` has no `#endif`"));
    if (pp->inclusions.count == 1)
        return false;
    pp->inclusions.count--;
    return true;
}

void c_read_file_token(Preprocessor *pp, Token *token) {
    for (;;) {
        if (G_UNLIKELY(pp->has_stopped || cancel_is_raised(pp->unit->cancel))) {
            const SourceFile *file = pp->unit->file;
            pp->has_stopped = true;
            *token = (Token){TK_END, .span = span_in(file, file->length, file->length), .text = ""};
            return;
        }
        c_lex(&current(pp)->lexer, token);
        if (token->kind == TK_HASH && (token->flags & TOKEN_STARTS_LINE) != 0)
            read_directive(pp, token);
        else if (token->kind != TK_END || !leave_file(pp))
            return;
    }
}
