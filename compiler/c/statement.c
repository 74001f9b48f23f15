/* Statements (C17 6.8). Whether the end of each can be reached is followed along the way, for the
 * warnings about dead code and missing returns. */
#include "base/spelling.h"
#include "c/parser.h"

static Node *statement(Parser *p);

static void set_reachable(Parser *p, bool is_reachable) {
    p->function.is_reachable = is_reachable;
    p->function.has_warned &= !is_reachable;
}

static void warn_if_dead(Parser *p) {
    FunctionState *function = &p->function;
    if (function->is_reachable || function->has_warned)
        return;
    bool is_label = c_at(p, TK_CASE) || c_at(p, TK_DEFAULT) ||
                    (c_at(p, TK_NAME) && c_peek(p)->kind == TK_COLON);
    if (is_label || c_at(p, TK_BREAK) || c_at(p, TK_SEMICOLON) || c_at(p, TK_OPEN_BRACE))
        return;
    c_warn(p, WARN_DEAD_CODE, p->token.span, _("this code can never run"));
    function->has_warned = true;
}

static void read_items(Parser *p, Span start, TokenKind closer) {
    p->is_recovering = p->is_doubtful = false;
    while (!c_at(p, closer) && !c_at(p, TK_END)) {
        uint64_t position = p->position;
        if (c_starts_declaration(p)) {
            c_declaration(p, false);
        } else {
            warn_if_dead(p);
            c_push(p, statement(p));
        }
        c_recover(p, position);
    }
    if (closer == TK_END || c_accept(p, closer))
        return;
    if (!p->lacks_brace)
        c_syntax_error(p, start, _("this `{` is never closed"));
    p->is_recovering = true;
    /* The caret at the end of a text that is being typed is still inside the block. */
    p->previous = p->token.span;
}

static Node *block(Parser *p) {
    Span start = p->token.span;
    uint32_t mark = p->pending.count;
    c_advance(p);
    c_open_scope(p);
    read_items(p, start, TK_CLOSE_BRACE);
    c_close_scope(p);
    return c_collect(p, NODE_BLOCK, start, mark);
}

static Node *parenthesized(Parser *p, Node *(*check)(Parser *p, Node *node)) {
    c_expect(p, TK_OPEN_PAREN);
    Node *node = check(p, c_expression(p));
    c_close(p, TK_CLOSE_PAREN);
    return node;
}

/* An arm or a body is a scope, even without braces. */
static Node *substatement(Parser *p) {
    c_open_scope(p);
    Node *node = statement(p);
    c_close_scope(p);
    return node;
}

static Node *if_statement(Parser *p) {
    Node *test = parenthesized(p, c_condition);
    bool was_reachable = p->function.is_reachable;
    Node *then = substatement(p), *otherwise = NULL;
    bool then_ends = p->function.is_reachable;
    set_reachable(p, was_reachable);
    if (c_accept(p, TK_ELSE))
        otherwise = substatement(p);
    set_reachable(p, then_ends || p->function.is_reachable);
    return C_NODE(p, NODE_IF, (Span){0}, NULL, test, then, otherwise);
}

static Node *breakable_body(Parser *p, Breakable *inner) {
    Breakable *outer = p->function.breakable;
    bool is_switch = inner->type != NULL;
    inner->loop = !is_switch ? inner : outer != NULL ? outer->loop : NULL;
    inner->selection = is_switch ? inner : outer != NULL ? outer->selection : NULL;
    p->function.breakable = inner;
    Node *body = substatement(p);
    p->function.breakable = outer;
    return body;
}

static void end_loop(Parser *p, const Breakable *loop, const Node *test, bool was_reachable) {
    int64_t value;
    bool is_endless = test == NULL || (c_is_integer_constant(test, &value) && value != 0);
    bool is_tested = was_reachable || p->function.is_reachable || loop->is_continued;
    set_reachable(p, loop->is_broken || (is_tested && !is_endless));
}

static Node *while_statement(Parser *p) {
    Breakable loop = {0};
    bool was_reachable = p->function.is_reachable;
    Node *test = parenthesized(p, c_condition);
    Node *body = breakable_body(p, &loop);
    end_loop(p, &loop, test, was_reachable);
    return C_NODE(p, NODE_WHILE, (Span){0}, NULL, test, body);
}

static Node *do_statement(Parser *p) {
    Breakable loop = {0};
    Node *body = breakable_body(p, &loop);
    Node *test = c_expect(p, TK_WHILE) ? parenthesized(p, c_condition) : NULL;
    c_end_statement(p);
    end_loop(p, &loop, test, false);
    Node *node = C_NODE(p, NODE_DO, (Span){0}, NULL, body, test);
    return test != NULL ? node : c_spoil(p, node);
}

static Node *loop_start(Parser *p) {
    Span start = p->token.span;
    uint32_t mark = p->pending.count;
    if (!c_starts_declaration(p)) {
        Node *node = c_at(p, TK_SEMICOLON) ? NULL : c_value(p, c_expression(p));
        c_expect(p, TK_SEMICOLON);
        return node;
    }
    c_declaration(p, true);
    if (p->pending.count == mark + 1)
        return VEC_POP(p->pending);
    Node *group = c_collect(p, NODE_BLOCK, start, mark);
    group->flags |= NODE_IMPLICIT;
    return group;
}

static Node *for_statement(Parser *p) {
    Breakable loop = {0};
    bool was_reachable = p->function.is_reachable;
    uint32_t errors = p->diagnostics->error_count;
    c_expect(p, TK_OPEN_PAREN);
    Node *start = loop_start(p), *test = NULL, *step = NULL;
    p->is_doubtful |= p->diagnostics->error_count > errors;
    if (!c_at(p, TK_SEMICOLON))
        test = c_condition(p, c_expression(p));
    c_expect(p, TK_SEMICOLON);
    if (!c_at(p, TK_CLOSE_PAREN))
        step = c_value(p, c_expression(p));
    /* The search for the `)` would give up at a `;`. */
    while (p->is_recovering && !c_at(p, TK_CLOSE_PAREN) && !c_at(p, TK_OPEN_PAREN) &&
           !c_at(p, TK_OPEN_BRACE) && !c_at(p, TK_END) && (p->token.flags & TOKEN_STARTS_LINE) == 0)
        c_advance(p);
    c_close(p, TK_CLOSE_PAREN);
    Node *body = breakable_body(p, &loop);
    end_loop(p, &loop, test, was_reachable);
    return C_NODE(p, NODE_FOR, (Span){0}, NULL, start, test, step, body);
}

static Node *switch_value(Parser *p, Node *node) {
    node = c_value(p, node);
    if (type_is_integral(node->type))
        return c_convert(p, node, c_promoted(&p->types, node->type));
    if (!c_is_error(node->type))
        c_error(p, node->span, _("an integer is needed here, not `%s`"),
                c_type_text(p, node->type));
    return c_spoil(p, C_NODE(p, NODE_ERROR, node->span, NULL, node));
}

static Node *switch_statement(Parser *p) {
    Node *value = parenthesized(p, switch_value);
    Breakable selection = {.type = value->type};
    bool was_reachable = p->function.is_reachable;
    set_reachable(p, false);
    Node *body = breakable_body(p, &selection);
    set_reachable(p, p->function.is_reachable || selection.is_broken ||
                         (was_reachable && selection.default_label == NULL));
    return C_NODE(p, NODE_SWITCH, (Span){0}, NULL, value, body);
}

/* Reads the `:` and the statement after a label, as the last child of `label`. */
static Node *labeled(Parser *p, Node *label) {
    c_expect(p, TK_COLON);
    set_reachable(p, true);
    if (c_at(p, TK_CLOSE_BRACE) || c_starts_declaration(p)) {
        Diagnostic *error = c_syntax_error(p, label->span, _("a statement must follow a label"));
        diag_fix(p->diagnostics, error, "insert-token", (Span){p->previous.end, p->previous.end},
                 ";", _("Insert `%s`"), ";");
        label->count--;
    } else {
        label->children[label->count - 1] = statement(p);
    }
    return label;
}

static Breakable *enclosing_switch(Parser *p, TokenKind keyword, Span span) {
    Breakable *inner = p->function.breakable;
    if (inner != NULL && inner->selection != NULL)
        return inner->selection;
    c_error(p, span, _("`%s` can only stand inside a `switch`"), c_spellings[keyword]);
    return NULL;
}

static Node *case_statement(Parser *p) {
    Span start = p->previous;
    Breakable *selection = enclosing_switch(p, TK_CASE, start);
    Node *written = c_conditional_expression(p);
    Node *node = C_NODE(p, NODE_CASE, c_span_from(p, start), NULL, written, NULL);
    if (c_require_integer_constant(p, written, &node->integer) && selection != NULL &&
        c_is_integer_constant(c_convert(p, written, selection->type), &node->integer)) {
        void **earlier = map_slot(&p->pp.scratch, &selection->cases, (uint64_t)node->integer);
        if (*earlier != NULL)
            c_note_earlier(p, c_error(p, written->span, _("the `switch` already has this case")),
                           ((Node *)*earlier)->span);
        *earlier = written;
    }
    return labeled(p, node);
}

static Node *default_statement(Parser *p) {
    Node *node = node_new(p->arena, NODE_DEFAULT, p->previous, 1);
    Breakable *selection = enclosing_switch(p, TK_DEFAULT, node->span);
    if (selection != NULL && selection->default_label != NULL)
        c_note_earlier(p, c_error(p, node->span, _("the `switch` already has this case")),
                       selection->default_label->span);
    if (selection != NULL)
        selection->default_label = node;
    return labeled(p, node);
}

static Symbol *label_named(Parser *p, const Token *name) {
    Binding *binding = c_binding(&p->pp, name->name);
    if (binding->label != NULL) {
        c_add_reference(p->unit, name, &binding->label->symbol);
    } else {
        binding->label = c_indexed_entity(p, SYMBOL_LABEL, name, NULL);
        VEC_PUSH(&p->pp.scratch, p->function.labels, binding->label);
    }
    return &binding->label->symbol;
}

static Node *label_statement(Parser *p) {
    Node *node = node_new(p->arena, NODE_LABEL, p->token.span, 1);
    Symbol *label = node->symbol = label_named(p, &p->token);
    if (label->is_defined)
        c_note_earlier(p, c_error(p, node->span, _("`%s` is already defined"), label->name->text),
                       label->span);
    label->is_defined = true;
    label->span = node->span;
    c_advance(p);
    return labeled(p, node);
}

static Node *end_jump(Parser *p, Node *node) {
    c_end_statement(p);
    set_reachable(p, false);
    return node;
}

static Node *goto_statement(Parser *p) {
    Node *node = node_new(p->arena, NODE_GOTO, p->previous, 0);
    if (c_at(p, TK_NAME)) {
        node->symbol = label_named(p, &p->token);
        c_advance(p);
    } else {
        c_expected(p, _("a name"));
        c_spoil(p, node);
    }
    return end_jump(p, node);
}

static Node *break_statement(Parser *p) {
    if (p->function.breakable != NULL)
        p->function.breakable->is_broken |= p->function.is_reachable;
    else
        c_error(p, p->previous, _("`break` can only stand inside a loop or a `switch`"));
    return end_jump(p, node_new(p->arena, NODE_BREAK, p->previous, 0));
}

static Node *continue_statement(Parser *p) {
    if (p->function.breakable != NULL && p->function.breakable->loop != NULL)
        p->function.breakable->loop->is_continued |= p->function.is_reachable;
    else
        c_error(p, p->previous, _("`continue` can only stand inside a loop"));
    return end_jump(p, node_new(p->arena, NODE_CONTINUE, p->previous, 0));
}

static Node *return_statement(Parser *p) {
    const Type *result = p->function.type->target;
    const char *name = p->function.entity->symbol.name->text;
    Span start = p->previous;
    Node *value = c_at(p, TK_SEMICOLON) ? NULL : c_expression(p);
    if (value == NULL && result->kind != TYPE_VOID && !c_is_error(result))
        c_error(p, start, _("`%s` must return a value of type `%s`"), name, c_type_text(p, result));
    else if (value != NULL && result->kind == TYPE_VOID)
        c_error(p, value->span, _("`%s` is `void`, so it cannot return a value"), name);
    else if (value != NULL)
        value = c_convert_as_assigned(p, value, result);
    return end_jump(p, C_NODE(p, NODE_RETURN, start, NULL, value));
}

static Node *else_statement(Parser *p) {
    c_syntax_error(p, p->previous, _("this `else` has no `if` before it"));
    return c_spoil(p, C_NODE(p, NODE_ERROR, p->previous, NULL, statement(p)));
}

static Node *empty_statement(Parser *p) {
    p->is_recovering = false;
    return c_form(p, node_new(p->arena, NODE_FORM, p->previous, 0), N_("Empty statement"), NULL,
                  NULL);
}

static Node *assembly_statement(Parser *p) {
    c_error(p, p->previous, _("inline assembly is not supported in C"));
    Node *node = c_spoil(p, node_new(p->arena, NODE_ERROR, p->previous, 0));
    p->is_recovering = true;
    c_end_statement(p);
    return node;
}

static Node *expression_statement(Parser *p) {
    Node *node = c_value(p, c_expression(p));
    const Node *callee = node->kind == NODE_CALL ? node->children[0] : NULL;
    if (callee != NULL && callee->kind == NODE_NAME && callee->symbol->never_returns)
        set_reachable(p, false);
    c_end_statement(p);
    return node;
}

static Node *misplaced_declaration(Parser *p) {
    Span start = p->token.span;
    uint32_t mark = p->pending.count;
    Diagnostic *error = c_syntax_error(p, start, _("a declaration cannot stand here"));
    diag_hint(p->diagnostics, error, _("put it in a block, between `{` and `}`"));
    c_declaration(p, false);
    return c_spoil(p, c_collect(p, NODE_ERROR, start, mark));
}

/* Each is called after its first token, and leaves the node's span to its caller. */
static Node *(*const keyword_statements[TK_COUNT])(Parser *p) = {
    [TK_IF] = if_statement,           [TK_ELSE] = else_statement,
    [TK_WHILE] = while_statement,     [TK_DO] = do_statement,
    [TK_FOR] = for_statement,         [TK_SWITCH] = switch_statement,
    [TK_CASE] = case_statement,       [TK_DEFAULT] = default_statement,
    [TK_BREAK] = break_statement,     [TK_CONTINUE] = continue_statement,
    [TK_RETURN] = return_statement,   [TK_GOTO] = goto_statement,
    [TK_SEMICOLON] = empty_statement, [TK_ASM] = assembly_statement,
};

static Node *statement(Parser *p) {
    c_descend(p);
    Span start = p->token.span;
    TokenKind kind = p->token.kind;
    Node *node;
    if (keyword_statements[kind] != NULL) {
        bool is_scope = kind >= TK_IF && kind <= TK_SWITCH;
        c_advance(p);
        if (is_scope)
            c_open_scope(p);
        node = keyword_statements[kind](p);
        node->span = c_span_from(p, start);
        if (is_scope)
            c_close_scope(p);
    } else if (kind == TK_OPEN_BRACE) {
        node = block(p);
    } else if (kind == TK_NAME && c_peek(p)->kind == TK_COLON) {
        node = label_statement(p);
        node->span = c_span_from(p, start);
    } else {
        node = c_starts_declaration(p) ? misplaced_declaration(p) : expression_statement(p);
    }
    p->depth--;
    return node;
}

static void report_missing_label(Parser *p, const Symbol *label) {
    Diagnostic *error =
        c_error(p, label->span, _("this function has no label `%s`"), label->name->text);
    Suggestion suggestion = {.wanted = label->name->text};
    for (uint32_t i = 0; error != NULL && i < p->function.labels.count; i++) {
        const Symbol *other = &p->function.labels.items[i]->symbol;
        if (other->is_defined)
            suggestion_offer(&suggestion, other->name->text);
    }
    c_suggest(p, error, &(Token){.flags = TOKEN_FROM_MACRO}, &suggestion);
}

static void end_function(Parser *p, Span span, bool is_faulty) {
    const FunctionState *function = &p->function;
    const Type *result = function->type->target;
    const char *name = function->entity->symbol.name->text;
    VEC_EACH(i, function->labels) {
        Symbol *label = &function->labels.items[i]->symbol;
        c_binding(&p->pp, (Name *)label->name)->label = NULL;
        label->scope = span;
        if (!label->is_defined)
            report_missing_label(p, label);
    }
    if (!function->is_reachable || result->kind == TYPE_VOID || c_is_error(result) || is_faulty)
        return;
    Span end = span_is_set(p->previous) ? p->previous : span;
    if (strcmp(name, "main") == 0) {
        Node *node = C_NODE(p, NODE_RETURN, end, NULL, node_integer(p->arena, end, result, 0));
        node->flags = node->children[0]->flags = NODE_IMPLICIT;
        c_push(p, node);
    } else {
        c_warn(p, WARN_IMPLICIT_RETURN, end, _("`%s` can reach its end without returning a value"),
               name);
    }
}

Node *c_function_body(Parser *p, Entity *entity, const Type *type, Span start, TokenKind closer) {
    FunctionState outer = p->function;
    uint32_t mark = p->pending.count, errors = p->diagnostics->error_count;
    p->function = (FunctionState){entity, type, .is_reachable = true};
    c_descend(p);
    read_items(p, start, closer);
    p->depth--;
    end_function(p, c_span_from(p, start), p->diagnostics->error_count > errors);
    p->function = outer;
    return c_collect(p, NODE_BLOCK, start, mark);
}
