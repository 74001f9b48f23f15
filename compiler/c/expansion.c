/* Macro expansion. A replacement is pushed on a stack and read again from there, with its macro
 * switched off until it is used up. Arguments keep their own spans; the tokens of a body take the
 * span of the whole use. */
#include "c/preprocessor.h"

/* One use of a macro. Its arguments lie on the preprocessor's stack, from `first_argument` on. */
typedef struct Call {
    Macro *macro;
    Token name; /* with the span of the whole use */
    uint32_t first_argument;
    Tokens written;
    Tokens expanded;
    Tokens result;
    uint8_t spacing; /* a space that no token has taken yet, as that before an empty argument */
} Call;

Tokens c_take_list(Preprocessor *pp) {
    return pp->spare_lists.count > 0 ? VEC_POP(pp->spare_lists) : (Tokens){0};
}

void c_return_list(Preprocessor *pp, Tokens list) {
    list.count = 0;
    VEC_PUSH(&pp->scratch, pp->spare_lists, list);
}

static bool spend(Preprocessor *pp, uint64_t work, Span span) {
    pp->macro_work += work;
    if (pp->macro_work > C_MAX_MACRO_WORK)
        c_stop_at_limit(pp, span, _("macros expand to more than %s tokens"), C_MAX_MACRO_WORK);
    pp->has_stopped |= cancel_is_raised(pp->unit->cancel);
    return !pp->has_stopped;
}

static bool read_expansion(Preprocessor *pp, Token *token) {
    while (pp->expansions.count > 0 && !pp->has_stopped) {
        Expansion *top = &VEC_LAST(pp->expansions);
        if (top->next < top->tokens.count) {
            *token = top->tokens.items[top->next++];
            return true;
        }
        if (top->macro == NULL) {
            *token = (Token){TK_END, .text = ""};
            return true;
        }
        top->macro->is_active = false;
        pp->spacing |= top->spacing;
        c_return_list(pp, VEC_POP(pp->expansions).tokens);
    }
    return false;
}

/* The next token, and the macro that it may call. */
static inline Macro *read_token(Preprocessor *pp, Token *token) {
    if (G_UNLIKELY(pp->has_unread)) {
        *token = pp->unread;
        pp->has_unread = false;
    } else if (pp->expansions.count == 0 || !read_expansion(pp, token)) {
        c_read_file_token(pp, token);
    }
    token->flags |= pp->spacing;
    pp->spacing = 0;
    Macro *macro = token->kind == TK_NAME ? c_find_macro(token->name) : NULL;
    if (macro != NULL && macro->is_active)
        token->flags |= TOKEN_NEVER_EXPANDS;
    return (token->flags & TOKEN_NEVER_EXPANDS) != 0 ? NULL : macro;
}

uint8_t c_expand_list(Preprocessor *pp, Token *tokens, uint32_t count, Tokens *result) {
    if (count == 0)
        return 0;
    if (++pp->macro_depth > C_MAX_MACRO_DEPTH)
        c_stop_at_limit(pp, tokens->span, _("macro calls nest more than %s deep"),
                        C_MAX_MACRO_DEPTH);
    uint32_t height = pp->expansions.count;
    VEC_PUSH(&pp->scratch, pp->expansions, (Expansion){{tokens, count, count}});
    Token token;
    for (c_next_token(pp, &token); token.kind != TK_END; c_next_token(pp, &token))
        VEC_PUSH(&pp->scratch, *result, token);
    pp->expansions.count = height;
    pp->macro_depth--;
    return token.flags & TOKEN_FOLLOWS_SPACE;
}

static bool check_argument_count(Preprocessor *pp, const Call *call) {
    uint32_t wanted = call->macro->parameters.count;
    uint32_t given = pp->arguments.count - call->first_argument;
    if (given == wanted || (wanted == 0 && given == 1 && call->written.count == 0))
        return true;
    Diagnostic *error = c_report(pp, DIAG_SYNTAX, call->name.span,
                                 given < wanted ? _("too few arguments for `%s`")
                                                : _("too many arguments for `%s`"),
                                 call->name.name->text);
    g_autoptr(GString) definition = g_string_new(NULL);
    c_write_macro(definition, call->macro);
    diag_hint(&pp->unit->diagnostics, error, _("it is declared as `%s`"), definition->str);
    return false;
}

static bool read_arguments(Preprocessor *pp, Call *call) {
    uint32_t depth = 0, start = 0;
    for (;;) {
        Token token;
        read_token(pp, &token);
        if (token.kind == TK_END) {
            c_report(pp, DIAG_SYNTAX, call->name.span,
                     _("the arguments of the macro `%s` are never closed with `)`"),
                     call->name.name->text);
            pp->has_stopped |= pp->macro_depth == 0;
            return false;
        }
        uint32_t given = pp->arguments.count - call->first_argument + 1;
        bool is_rest = call->macro->is_variadic && given == call->macro->parameters.count;
        if (depth > 0 || (token.kind != TK_CLOSE_PAREN && (token.kind != TK_COMMA || is_rest))) {
            depth = depth + (token.kind == TK_OPEN_PAREN) - (token.kind == TK_CLOSE_PAREN);
            if (call->written.count == start)
                token.flags &= ~TOKEN_FOLLOWS_SPACE;
            VEC_PUSH(&pp->scratch, call->written, token);
            continue;
        }
        VEC_PUSH(&pp->scratch, pp->arguments, (MacroArgument){{start, call->written.count}});
        start = call->written.count;
        if (token.kind == TK_CLOSE_PAREN) {
            call->name.span = c_span_cover(pp, call->name.span, token.span);
            return spend(pp, start, call->name.span) && check_argument_count(pp, call);
        }
    }
}

void c_write_tokens(GString *out, const Token *tokens, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        if (i > 0 && (tokens[i].flags & TOKEN_FOLLOWS_SPACE) != 0)
            g_string_append_c(out, ' ');
        g_string_append_len(out, token_text(&tokens[i]), tokens[i].length);
    }
}

/* Makes a token part of the replacement. */
static Token stamp(const Call *call, Token token) {
    token.span = call->name.span;
    token.flags |= TOKEN_FROM_MACRO | (call->name.flags & TOKEN_FROM_LIBRARY);
    return token;
}

/* The one token that a text spells, or TK_END if it is not exactly one. */
static Token make_token(Preprocessor *pp, const Call *call, const char *text) {
    size_t length = strlen(text);
    spend(pp, length, call->name.span);
    const char *kept = arena_strndup(&pp->unit->arena, text, length);
    Lexer lexer = {.text = kept, .at = kept, .names = &pp->unit->names, .keeps_comments = true};
    Token token;
    c_lex(&lexer, &token);
    if (*lexer.at != '\0' || token.kind == TK_COMMENT || token.kind == TK_UNCLOSED)
        token.kind = TK_END;
    return stamp(call, token);
}

static void append_escaped(GString *out, const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '"' || text[i] == '\\')
            g_string_append_c(out, '\\');
        g_string_append_c(out, text[i] == '\n' ? ' ' : text[i]);
    }
}

static Token stringize(Preprocessor *pp, const Call *call, Range range) {
    g_autoptr(GString) text = g_string_new("\"");
    for (uint32_t i = range.start; i < range.end && text->len <= C_MAX_MACRO_WORK; i++) {
        const Token *token = &call->written.items[i];
        if (i > range.start && (token->flags & TOKEN_FOLLOWS_SPACE) != 0)
            g_string_append_c(text, ' ');
        if (token->kind == TK_STRING || token->kind == TK_CHARACTER)
            append_escaped(text, token->text, token->length);
        else
            c_write_tokens(text, token, 1);
    }
    Token string = make_token(pp, call, g_string_append_c(text, '"')->str);
    if (string.kind == TK_STRING)
        return string;
    c_report(pp, DIAG_SYNTAX, call->name.span, _("`#` does not make a valid string here"));
    return make_token(pp, call, "\"\"");
}

/* Joins the token at `index` of the result to the one before it. */
static void paste(Preprocessor *pp, Call *call, uint32_t index) {
    Token *left = &call->result.items[index - 1], *right = left + 1;
    g_autoptr(GString) text = g_string_new(NULL);
    c_write_tokens(text, left, 1);
    c_write_tokens(text, right, 1);
    Token joined = make_token(pp, call, text->str);
    if (joined.kind == TK_END) {
        c_report(pp, DIAG_SYNTAX, call->name.span,
                 _("joining `%s` and `%s` does not make one token"),
                 c_token_quote(&pp->scratch, left), c_token_quote(&pp->scratch, right));
        return;
    }
    joined.flags |= left->flags & TOKEN_FOLLOWS_SPACE;
    *left = joined;
    memmove(right, right + 1, (--call->result.count - index) * sizeof(Token));
}

static MacroArgument *argument_of(Preprocessor *pp, const Call *call, const Token *parameter) {
    return &pp->arguments.items[call->first_argument + parameter->length];
}

/* Gives the spacing that is left over after it. */
static uint8_t append_argument(Preprocessor *pp, Call *call, const Token *parameter, bool expands) {
    Range range = argument_of(pp, call, parameter)->written;
    if (range.start == range.end)
        return 0;
    if (expands && !argument_of(pp, call, parameter)->is_expanded) {
        uint32_t start = call->expanded.count;
        uint8_t spacing = c_expand_list(pp, call->written.items + range.start,
                                        range.end - range.start, &call->expanded);
        *argument_of(pp, call, parameter) =
            (MacroArgument){range, {start, call->expanded.count}, true, spacing};
    }
    if (expands)
        range = argument_of(pp, call, parameter)->expanded;
    if (!spend(pp, range.end - range.start, call->name.span))
        return 0;
    for (uint32_t i = range.start; i < range.end; i++)
        VEC_PUSH(&pp->scratch, call->result, (expands ? call->expanded : call->written).items[i]);
    return expands ? argument_of(pp, call, parameter)->spacing : 0;
}

static void substitute(Preprocessor *pp, Call *call) {
    const Tokens body = call->macro->body;
    uint32_t operand_start = 0; /* in the result, of what a `##` would join to */
    for (uint32_t i = 0; i < body.count && !pp->has_stopped; i++) {
        const Token *token = &body.items[i];
        if (token->kind == TK_PASTE)
            continue;
        bool follows_paste = i > 0 && token[-1].kind == TK_PASTE;
        bool precedes_paste = i + 1 < body.count && token[1].kind == TK_PASTE;
        uint32_t start = call->result.count;
        uint8_t left_over = 0;
        if (token->kind == TK_HASH && call->macro->kind == MACRO_FUNCTION) {
            Token string = stringize(pp, call, argument_of(pp, call, &body.items[++i])->written);
            VEC_PUSH(&pp->scratch, call->result, string);
        } else if (token->kind == TK_PARAMETER) {
            left_over = append_argument(pp, call, token, !follows_paste && !precedes_paste);
        } else {
            VEC_PUSH(&pp->scratch, call->result, stamp(call, *token));
            VEC_LAST(call->result).flags &= ~TOKEN_FOLLOWS_SPACE;
        }
        call->spacing |= follows_paste ? 0 : token->flags & TOKEN_FOLLOWS_SPACE;
        if (start < call->result.count) {
            call->result.items[start].flags |= call->spacing;
            call->spacing = 0;
        }
        call->spacing |= left_over;
        if (!follows_paste)
            operand_start = start;
        else if (operand_start < start && start < call->result.count)
            paste(pp, call, start);
    }
}

static Token locate_use(Preprocessor *pp, const Call *call) {
    const Inclusion *inclusion = &VEC_LAST(pp->inclusions);
    g_autoptr(GString) text = g_string_new(NULL);
    if (call->macro->kind == MACRO_LINE) {
        int64_t line = source_locate(&pp->unit->sources, call->name.span.start).line;
        g_string_printf(text, "%" G_GINT64_FORMAT, MAX(line + inclusion->line_shift, 0));
    } else if (inclusion->presumed_name != NULL) {
        g_string_assign(text, inclusion->presumed_name);
    } else {
        g_autofree char *path = g_utf8_make_valid(inclusion->file->path, -1);
        append_escaped(g_string_append_c(text, '"'), path, strlen(path));
        g_string_append_c(text, '"');
    }
    return make_token(pp, call, text->str);
}

static bool starts_call(Preprocessor *pp) {
    Token next;
    read_token(pp, &next);
    pp->unread = next;
    pp->has_unread = next.kind != TK_OPEN_PAREN && next.kind != TK_END;
    return next.kind == TK_OPEN_PAREN;
}

/* False if the name stays as it is. */
static bool expand(Preprocessor *pp, Macro *macro, const Token *name) {
    bool takes_arguments = macro->kind == MACRO_FUNCTION || macro->kind == MACRO_PRAGMA;
    if (takes_arguments && !starts_call(pp))
        return false;
    c_add_reference(pp->unit, name, &macro->symbol);
    Call call = {macro,           *name,           pp->arguments.count,
                 c_take_list(pp), c_take_list(pp), c_take_list(pp)};
    if (takes_arguments && !read_arguments(pp, &call)) {
        /* A stray token, already reported, stands in for the replacement. */
        VEC_PUSH(&pp->scratch, call.result, stamp(&call, (Token){TK_STRAY, .text = ""}));
    } else if (macro->kind == MACRO_FILE || macro->kind == MACRO_LINE) {
        VEC_PUSH(&pp->scratch, call.result, locate_use(pp, &call));
    } else if (spend(pp, macro->body.count + 1, call.name.span)) {
        substitute(pp, &call);
    }
    pp->arguments.count = call.first_argument;
    pp->spacing = name->flags & TOKEN_FOLLOWS_SPACE;
    c_return_list(pp, call.expanded);
    c_return_list(pp, call.written);
    macro->is_active = true;
    VEC_PUSH(&pp->scratch, pp->expansions, (Expansion){call.result, 0, macro, call.spacing});
    return true;
}

void c_next_token(Preprocessor *pp, Token *token) {
    for (;;) {
        Macro *macro = read_token(pp, token);
        if (macro == NULL || !expand(pp, macro, token))
            return;
    }
}
