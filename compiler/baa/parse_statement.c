/* Statements and blocks. */
#include "baa/parser.h"

static Node *parse_flagged_expression(Parser *p) {
    uint32_t mistakes = p->mistakes;
    return baa_flag_if_faulty(p, baa_parse_expression(p), mistakes);
}

/* An assignment, or any expression. */
static Node *parse_simple(Parser *p) {
    Node *target = baa_parse_expression(p);
    if (p->is_lost || !baa_is_assignment(p->token.kind))
        return target;
    Token sign = p->token;
    baa_advance(p);
    Node *value = baa_parse_expression(p);
    NodeKind kind = sign.kind == TOK_ASSIGN ? NODE_ASSIGN : NODE_UPDATE;
    Node *node = baa_make_node(p, kind, target->span, 2, target, value);
    node->op = baa_tokens[sign.kind].op;
    baa_set_operator_span(node, sign.span);
    return node;
}

/* Ends the header of a compound statement. After a mistake, skips to its body. */
static void close_header(Parser *p) {
    if (baa_accept(p, TOK_CLOSE_PAREN) && !p->is_lost) {
        if (p->token.kind >= TOK_DOT && baa_peek(p, 1)->kind == TOK_OPEN_BRACE)
            baa_refuse_terminator(p);
        return;
    }
    baa_expect(p, TOK_CLOSE_PAREN);
    while (!p->token.starts_line && !baa_at(p, TOK_OPEN_BRACE) && !baa_at(p, TOK_CLOSE_BRACE) &&
           !baa_at(p, TOK_END) && (p->token.kind < TOK_IF || p->token.kind > TOK_ASM)) {
        if (baa_at(p, TOK_NAME))
            p->token.name->tag |= TAG_SKIPPED;
        baa_advance(p);
    }
    p->is_lost = false;
    p->last_mistake = p->consumed + 1;
}

static Node *parse_condition(Parser *p) {
    uint32_t mistakes = p->mistakes;
    if (!baa_at(p, TOK_OPEN_PAREN))
        baa_advance(p);
    baa_expect(p, TOK_OPEN_PAREN);
    Node *condition = baa_parse_expression(p);
    close_header(p);
    return baa_flag_if_faulty(p, condition, mistakes);
}

static Node *parse_if(Parser *p);

static Node *parse_else(Parser *p) {
    if (!baa_at(p, TOK_OPEN_PAREN) || baa_after_parentheses(p, 0) != TOK_OPEN_BRACE)
        return baa_parse_statement(p);
    Span place = {p->token.span.start, p->token.span.start};
    Diagnostic *error = baa_mistake(p, p->token.span, _("Expected %s"), "`إذا`");
    diag_fix(&p->unit->diagnostics, error, "insert-keyword", place, "إذا ", _("Insert `%s`"),
             "إذا");
    baa_descend(p);
    Node *node = parse_if(p);
    p->depth--;
    return node;
}

static Node *parse_if(Parser *p) {
    Span start = p->token.span;
    uint32_t mark = p->pending.count;
    baa_push(p, parse_condition(p));
    baa_push(p, baa_parse_statement(p));
    baa_correct_keyword(p);
    baa_push(p, baa_accept(p, TOK_ELSE) ? parse_else(p) : NULL);
    return baa_finish_node(p, NODE_IF, start, mark);
}

static Node *parse_while(Parser *p) {
    Span start = p->token.span;
    Node *condition = parse_condition(p);
    Node *body = baa_parse_statement(p);
    return baa_make_node(p, NODE_WHILE, start, 2, condition, body);
}

static bool at_separator(const Parser *p) {
    return baa_at(p, TOK_SEMICOLON) || baa_at(p, TOK_LATIN_SEMICOLON);
}

/* Both Latin semicolons of a header are one mistake, with one fix. */
static void refuse_latin_separators(Parser *p, Span first, Span last) {
    Unit *unit = p->unit;
    Diagnostic *error = diag_report(&unit->diagnostics, DIAG_SYNTAX, first,
                                    _("Write `%s` here, not `%s`"), "؛", ";");
    Span both = span_join(first, last);
    uint32_t length;
    const char *text = source_span_text(&unit->sources, both, &length);
    if (text[0] != ';' || text[length - 1] != ';')
        return; /* a macro gave it */
    const char *fixed =
        length == 1 ? "؛" : arena_printf(p->arena, "؛%.*s؛", (int)length - 2, text + 1);
    diag_fix(&unit->diagnostics, error, "replace-punctuation", both, fixed, _("Write `%s`"), "؛");
}

static Node *parse_for_part(Parser *p, int part) {
    if (p->is_lost || (part < 2 ? at_separator(p) : baa_at(p, TOK_CLOSE_PAREN)))
        return NULL;
    uint32_t mistakes = p->mistakes;
    Node *node = part == 1                            ? baa_parse_expression(p)
                 : part == 0 && baa_at_declaration(p) ? baa_parse_variable(p)
                                                      : parse_simple(p);
    return baa_flag_if_faulty(p, node, mistakes);
}

static Node *parse_for(Parser *p) {
    Span start = p->token.span;
    uint32_t mark = p->pending.count;
    baa_advance(p);
    baa_expect(p, TOK_OPEN_PAREN);
    Span first_latin = {0}, last_latin = {0};
    for (int part = 0; part < 2; part++) {
        baa_push(p, parse_for_part(p, part));
        if (baa_accept(p, TOK_LATIN_SEMICOLON)) {
            last_latin = p->previous;
            first_latin = span_is_set(first_latin) ? first_latin : last_latin;
        } else {
            baa_expect(p, TOK_SEMICOLON);
        }
    }
    if (span_is_set(first_latin))
        refuse_latin_separators(p, first_latin, last_latin);
    baa_push(p, parse_for_part(p, 2));
    close_header(p);
    baa_push(p, baa_parse_statement(p));
    return baa_finish_node(p, NODE_FOR, start, mark);
}

/* An unindented function shows that a `}` is missing before it. */
static bool at_end_of_block(Parser *p) {
    if (G_UNLIKELY(cancel_is_raised(p->unit->cancel)))
        p->pp.has_stopped = true;
    return baa_at(p, TOK_CLOSE_BRACE) || baa_at(p, TOK_END) ||
           (p->token.is_unindented && baa_at_function(p));
}

static void close_block(Parser *p, Span opening) {
    if (baa_accept(p, TOK_CLOSE_BRACE))
        return;
    Diagnostics *diagnostics = &p->unit->diagnostics;
    uint32_t reported = diagnostics->list.count;
    baa_expect(p, TOK_CLOSE_BRACE);
    if (diagnostics->list.count > reported)
        diag_note(diagnostics, VEC_LAST(diagnostics->list), opening, _("The block opens here"));
    p->is_lost = false;
}

static bool at_label(Parser *p) {
    baa_correct_keyword(p);
    return (baa_at(p, TOK_CASE) && !baa_is_assignment(baa_peek(p, 1)->kind)) ||
           baa_at(p, TOK_DEFAULT);
}

static Node *parse_arm(Parser *p) {
    Span start = p->token.span;
    uint32_t mark = p->pending.count;
    NodeKind kind = baa_at(p, TOK_CASE) ? NODE_CASE : NODE_DEFAULT;
    baa_advance(p);
    if (kind == NODE_CASE) {
        p->is_in_label = true;
        baa_push(p, parse_flagged_expression(p));
        p->is_in_label = false;
    }
    if (!baa_expect(p, TOK_COLON))
        baa_recover(p);
    p->is_lost = false;
    while (!at_end_of_block(p) && !at_label(p))
        baa_push(p, baa_parse_statement(p));
    return baa_finish_node(p, kind, start, mark);
}

static Node *parse_switch(Parser *p) {
    Span start = p->token.span;
    Node *value = parse_condition(p);
    Span opening = p->token.span;
    uint32_t mark = p->pending.count;
    baa_expect(p, TOK_OPEN_BRACE);
    p->is_lost = false;
    baa_descend(p);
    if (!at_end_of_block(p) && !at_label(p))
        baa_mistake(p, p->token.span, _("Inside `اختر`, statements follow `حالة` or `افتراضي`"));
    while (!at_end_of_block(p))
        baa_push(p, at_label(p) ? parse_arm(p) : baa_parse_statement(p));
    p->depth--;
    close_block(p, opening);
    return baa_make_node(p, NODE_SWITCH, start, 2, value,
                         baa_finish_node(p, NODE_BLOCK, opening, mark));
}

Node *baa_parse_block(Parser *p) {
    Span opening = p->token.span;
    uint32_t mark = p->pending.count;
    baa_expect(p, TOK_OPEN_BRACE);
    p->is_lost = false;
    while (!at_end_of_block(p))
        baa_push(p, baa_parse_statement(p));
    Span last = p->token.span;
    bool is_closed = baa_at(p, TOK_CLOSE_BRACE);
    close_block(p, opening);
    Node *block = baa_finish_node(p, NODE_BLOCK, opening, mark);
    if (!is_closed) /* so that its names are in scope where the user is typing */
        block->span = span_join(opening, (Span){last.start, last.start});
    return block;
}

/* Gives the register's letter for each operand. */
static const char *parse_assembly_operands(Parser *p, const char *prefix) {
    g_autoptr(GString) letters = g_string_new(NULL);
    size_t length = strlen(prefix);
    while (baa_at(p, TOK_TEXT) && !p->is_lost) {
        const char *constraint = (const char *)p->token.text->data;
        if (strlen(constraint) == length + 1 && g_str_has_prefix(constraint, prefix) &&
            strchr("acd", constraint[length]) != NULL) {
            g_string_append_c(letters, constraint[length]);
        } else {
            g_string_append_c(letters, 'a');
            diag_hint(&p->unit->diagnostics,
                      baa_mistake(p, p->token.span, _("Unknown constraint `%s`"), constraint),
                      _("Outputs take `=a`, `=c` or `=d`, and inputs `a`, `c` or `d`."));
        }
        baa_advance(p);
        baa_expect(p, TOK_OPEN_PAREN);
        baa_push(p, baa_parse_expression(p));
        baa_expect(p, TOK_CLOSE_PAREN);
        if (!baa_accept(p, TOK_COMMA))
            break;
    }
    return arena_strdup(p->arena, letters->str);
}

static Node *parse_assembly(Parser *p) {
    Span start = p->token.span;
    uint32_t mark = p->pending.count;
    baa_advance(p);
    bool is_open = baa_expect(p, TOK_OPEN_BRACE);
    if (!baa_at(p, TOK_TEXT))
        baa_mistake(p, p->token.span, _("`مجمع` needs at least one line of assembly, as a text"));
    g_autoptr(GString) lines = g_string_new(NULL);
    while (baa_at(p, TOK_TEXT)) {
        g_string_append_printf(lines, "%s%s", lines->len > 0 ? "\n" : "", p->token.text->data);
        baa_advance(p);
        baa_accept(p, TOK_COMMA);
    }
    IrAssembly *assembly = ARENA_NEW(p->arena, IrAssembly);
    assembly->text = arena_strdup(p->arena, lines->str);
    assembly->outputs = baa_accept(p, TOK_COLON) ? parse_assembly_operands(p, "=") : "";
    assembly->inputs = baa_accept(p, TOK_COLON) ? parse_assembly_operands(p, "") : "";
    if (!baa_expect(p, TOK_CLOSE_BRACE) && is_open) {
        while (!baa_at(p, TOK_END) && !baa_at(p, TOK_DOT) && !baa_accept(p, TOK_CLOSE_BRACE))
            baa_advance(p);
    }
    baa_accept(p, TOK_DOT);
    p->is_lost = false;
    Node *node = baa_finish_node(p, NODE_ASM, start, mark);
    node->assembly = assembly;
    return node;
}

/* A keyword, perhaps a value, and a dot. */
static Node *parse_command(Parser *p, int kind) {
    Span start = p->token.span;
    baa_advance(p);
    bool has_child = kind != NODE_BREAK && kind != NODE_CONTINUE;
    bool at_end = baa_at(p, TOK_DOT) || baa_at(p, TOK_CLOSE_BRACE) || at_separator(p);
    Node *value = has_child && !(kind == NODE_RETURN && at_end) ? baa_parse_expression(p) : NULL;
    if (kind == SYNTAX_READ && (int)value->kind != SYNTAX_NAME)
        diag_hint(&p->unit->diagnostics,
                  baa_mistake(p, value->span, _("`اقرأ` takes the name of a variable")),
                  _("For any other place, assign the result of `اقرأ_رقم()`."));
    baa_end_statement(p);
    return baa_make_node(p, kind, start, has_child, value, NULL);
}

static Node *parse_simple_statement(Parser *p) {
    uint32_t consumed = p->consumed;
    p->statement_start = p->pp.frame.macro == NULL ? p->token.span.start : 0;
    Node *node = parse_simple(p);
    bool has_effect =
        node->kind == NODE_ASSIGN || node->kind == NODE_UPDATE || node->kind == NODE_CALL;
    if (!has_effect && baa_at(p, TOK_DOT)) {
        Diagnostic *error = baa_mistake(p, node->span, _("This value is not a statement"));
        diag_hint(&p->unit->diagnostics, error, "%s",
                  node->op == OP_EQ ? _("To assign, write a single `=`.")
                                    : _("Assign it to a variable, or print it with `اطبع`."));
    } else if (!has_effect) {
        baa_expected(p, _("an assignment or a call"));
    }
    if (p->consumed == consumed && !baa_at(p, TOK_DOT) && !at_end_of_block(p))
        baa_advance(p);
    baa_end_statement(p);
    return node;
}

/* A keyword that belongs to a statement which is not there. */
static Node *parse_stray(Parser *p) {
    Span start = p->token.span;
    if (baa_at(p, TOK_ELSE)) {
        baa_mistake(p, start, _("This `وإلا` has no `إذا` before it"));
        baa_advance(p);
        return baa_parse_statement(p);
    }
    baa_mistake(p, start, _("`%s` belongs directly inside `اختر`"), p->token.name->text);
    while (!baa_at(p, TOK_END) && !baa_at(p, TOK_DOT) && !baa_accept(p, TOK_COLON))
        baa_advance(p);
    return baa_make_node(p, NODE_BLOCK, start, 0, NULL, NULL);
}

static Node *parse_plain_statement(Parser *p) {
    switch (p->token.kind) {
    case TOK_RETURN:
        return parse_command(p, NODE_RETURN);
    case TOK_BREAK:
        return parse_command(p, NODE_BREAK);
    case TOK_CONTINUE:
        return parse_command(p, NODE_CONTINUE);
    case TOK_PRINT:
        return parse_command(p, SYNTAX_PRINT);
    case TOK_READ:
        return parse_command(p, SYNTAX_READ);
    case TOK_ASM:
        return parse_assembly(p);
    case TOK_ELSE:
    case TOK_CASE:
    case TOK_DEFAULT:
        return parse_stray(p);
    case TOK_DOT:
        baa_expected(p, _("a statement"));
        baa_end_statement(p);
        return baa_make_node(p, NODE_BLOCK, p->previous, 0, NULL, NULL);
    default:
        return baa_at_declaration(p) ? baa_parse_local_declaration(p) : parse_simple_statement(p);
    }
}

Node *baa_parse_statement(Parser *p) {
    uint32_t mistakes = p->mistakes;
    baa_descend(p);
    baa_correct_keyword(p);
    Node *node;
    if (baa_is_keyword(p->token.kind) && p->token.name->tag & TAG_SKIPPED &&
        baa_peek(p, 1)->kind >= TOK_INCREMENT)
        node = parse_simple_statement(p);
    else if (baa_at(p, TOK_OPEN_BRACE))
        node = baa_parse_block(p);
    else if (baa_at(p, TOK_IF))
        node = parse_if(p);
    else if (baa_at(p, TOK_WHILE))
        node = parse_while(p);
    else if (baa_at(p, TOK_FOR))
        node = parse_for(p);
    else if (baa_at(p, TOK_SWITCH))
        node = parse_switch(p);
    else
        node = baa_flag_if_faulty(p, parse_plain_statement(p), mistakes);
    p->depth--;
    return node;
}
