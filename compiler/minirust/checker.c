/* Checks functions, blocks and control flow. Functions are declared first, so that they may stand
 * in any order. */
#include "minirust/checker.h"

static Node *implicit(Node *node) {
    node->flags |= NODE_IMPLICIT;
    return node;
}

static Span last_character(Span span) {
    return (Span){MAX(span.start, span.end - 1), span.end};
}

Node *sq_pad(Sq *sq, Node *node, const Type *type) {
    if (node->type != &type_void || !sq_diverges(node) || type == &type_void)
        return node;
    Node *zero = implicit(node_integer(sq->arena, node->span, type, 0));
    Node *padded = node_with(sq->arena, NODE_BLOCK, node->span, type, 2, (Node *[]){node, zero});
    padded->flags |= SQ_NODE_DIVERGES;
    return implicit(padded);
}

static Diagnostic *report_mismatch(Sq *sq, Span span, const Type *wanted, const Type *found) {
    Diagnostic *error = SQ_ERROR(sq, span, _("expected `%s`, found `%s`"), sq_type_text(sq, wanted),
                                 sq_type_text(sq, found));
    if (wanted == &type_void)
        diag_hint(sq->diagnostics, error, _("a `;` after it would drop its value"));
    else if (sq_is_reference(wanted) && wanted->target == found)
        diag_hint(sq->diagnostics, error, _("borrow it with `%s`"),
                  sq_is_mutable_reference(wanted) ? "&mut" : "&");
    else if (sq_is_reference(found) && found->target == wanted)
        diag_hint(sq->diagnostics, error, _("put `*` before it to read what it refers to"));
    else if (sq_is_mutable_reference(found) && found->target == wanted->target)
        diag_hint(sq->diagnostics, error, _("`&*` makes a shared reference of a mutable one"));
    else if (wanted == &type_bool && found == &type_i32)
        diag_hint(sq->diagnostics, error, _("compare the number, as in `x != 0`"));
    return error;
}

static void declare_variable(SqChecker *checker, Symbol *symbol, Span scope) {
    Name *name = (Name *)symbol->name;
    symbol->scope = scope;
    symbol->front_end = name->binding;
    name->binding = symbol;
    VEC_PUSH(checker->sq->arena, checker->variables, symbol);
    unit_add_symbol(checker->sq->unit, symbol);
}

static void leave_scope(SqChecker *checker, uint32_t outer_count) {
    while (checker->variables.count > outer_count) {
        Symbol *symbol = VEC_POP(checker->variables);
        ((Name *)symbol->name)->binding = symbol->front_end;
        symbol->front_end = NULL;
        if (symbol->type != NULL)
            continue;
        symbol->type = &type_error;
        const char *name = symbol->name->text;
        diag_hint(checker->sq->diagnostics,
                  SQ_ERROR(checker->sq, symbol->span, _("the type of `%s` is not known"), name),
                  _("give it a value or a type, as in `let %s: i32;`"), name);
    }
}

static void check_let(SqChecker *checker, Node *node) {
    Symbol *symbol = node->symbol;
    if (node->children[0] != NULL) {
        node->children[0] = sq_check_value(checker, node->children[0], symbol->type);
        node->flags |= node->children[0]->flags & SQ_NODE_DIVERGES;
        if (symbol->type == NULL)
            symbol->type = node->children[0]->type;
    } else {
        symbol->flags |= SQ_SYMBOL_DEFERRED;
    }
    declare_variable(checker, symbol, (Span){node->span.end, checker->block.end});
}

static void check_statement(SqChecker *checker, Node *node) {
    Sq *sq = checker->sq;
    if (node->kind == NODE_VARIABLE) {
        check_let(checker, node);
        return;
    }
    sq_infer(checker, node, NULL);
    if ((node->flags & SQ_NODE_TERMINATED) || node->type == &type_void || node->type == &type_error)
        return;
    Span end = {node->span.end, node->span.end};
    Diagnostic *error =
        diag_report(sq->diagnostics, DIAG_SYNTAX, end, _("expected `%s` here"), ";");
    diag_hint(sq->diagnostics, error, _("only the last expression of a block gives it a value"));
}

static void report_missing_value(Sq *sq, const Node *block, const Type *wanted) {
    const Node *last = block->count > 0 ? block->children[block->count - 1] : NULL;
    Diagnostic *error =
        SQ_ERROR(sq, last_character(block->span), _("this block must end in a value of type `%s`"),
                 sq_type_text(sq, wanted));
    if (last != NULL && last->type == wanted)
        diag_note(sq->diagnostics, error, last->span,
                  _("this would be its value without the `;` after it"));
}

static void check_block(SqChecker *checker, Node *block, const Type *wanted) {
    uint32_t outer_count = checker->variables.count;
    Span outer_block = checker->block;
    checker->block = block->span;
    bool is_faulty = block->flags & SQ_NODE_FAULTY;
    /* A loop has no value, but one that never ends may end a block of any type. */
    const Node *last = block->count > 0 ? block->children[block->count - 1] : NULL;
    bool has_tail = last != NULL && !(last->flags & SQ_NODE_TERMINATED) && last->kind != NODE_WHILE;
    block->type = &type_void;
    for (uint32_t i = 0; i < block->count; i++) {
        Node *statement = block->children[i];
        if (has_tail && i + 1 == block->count) {
            block->type = sq_infer(checker, statement, is_faulty ? NULL : wanted)->type;
        } else {
            check_statement(checker, statement);
        }
        block->flags |= statement->flags & SQ_NODE_DIVERGES;
    }
    bool needs_value = wanted != NULL && wanted != &type_void && wanted != &type_error;
    if (is_faulty) {
        block->type = &type_error;
    } else if (needs_value && !has_tail && !sq_diverges(block)) {
        report_missing_value(checker->sq, block, wanted);
        block->type = &type_error;
    }
    leave_scope(checker, outer_count);
    checker->block = outer_block;
}

static void check_if(SqChecker *checker, Node *node, const Type *wanted) {
    Sq *sq = checker->sq;
    Node **parts = node->children;
    parts[0] = sq_check_value(checker, parts[0], &type_bool);
    if (parts[2] == NULL) {
        bool needs_value = wanted != NULL && wanted != &type_void;
        sq_infer(checker, parts[1], needs_value ? NULL : &type_void);
        node->type = needs_value ? &type_error : &type_void;
        if (needs_value && wanted != &type_error && parts[1]->type != &type_error)
            diag_hint(sq->diagnostics,
                      SQ_ERROR(sq, node->span, _("expected `%s`, but this `if` has no `else`"),
                               sq_type_text(sq, wanted)),
                      _("without one it has no value when its condition is false"));
        return;
    }
    sq_infer(checker, parts[1], wanted);
    bool first_decides = !sq_diverges(parts[1]) || parts[1]->type != &type_void;
    sq_infer(checker, parts[2], wanted == NULL && first_decides ? parts[1]->type : wanted);
    node->type = first_decides && parts[2]->type != &type_error ? parts[1]->type : parts[2]->type;
    node->flags |= parts[1]->flags & parts[2]->flags & SQ_NODE_DIVERGES;
    parts[1] = sq_pad(sq, parts[1], node->type);
    parts[2] = sq_pad(sq, parts[2], node->type);
}

static void check_while(SqChecker *checker, Node *node) {
    bool was_in_loop = checker->is_in_loop, had_break = checker->has_break;
    checker->is_in_loop = false;
    node->children[0] = sq_check_value(checker, node->children[0], &type_bool);
    checker->is_in_loop = true;
    checker->has_break = false;
    sq_infer(checker, node->children[1], &type_void);
    const Node *condition = node->children[0];
    if (condition->kind == NODE_INTEGER && condition->integer != 0 && !checker->has_break)
        node->flags |= SQ_NODE_DIVERGES;
    checker->is_in_loop = was_in_loop;
    checker->has_break = had_break;
}

static Node *zero_status(Sq *sq, Span span) {
    return implicit(node_integer(sq->arena, span, &type_i32, 0));
}

static void check_return(SqChecker *checker, Node *node) {
    Sq *sq = checker->sq;
    const Symbol *function = checker->function;
    const Type *result = sq_result_of(function);
    Node *value = node->children[0];
    bool is_snippet = function->definition->flags & NODE_IMPLICIT;
    if (value != NULL && result != &type_void) {
        node->children[0] = sq_check_value(checker, value, result);
        return;
    }
    if (value == NULL && result != &type_void && result != &type_error && !is_snippet)
        report_mismatch(sq, node->span, result, &type_void);
    node->children[0] = function->type->target == &type_i32 ? zero_status(sq, node->span) : NULL;
    if (value == NULL)
        return;

    const Type *found = sq_infer(checker, value, NULL)->type;
    if (found != &type_void && found != &type_error)
        diag_hint(sq->diagnostics, report_mismatch(sq, value->span, result, found),
                  _("to return a value, declare the function with `-> %s`"),
                  sq_type_text(sq, found));
    /* `return f();` where neither has a result: the call, and then the return. */
    Node *leave = node_with(sq->arena, NODE_RETURN, node->span, &type_void, 1, node->children);
    Node *both = node_with(sq->arena, NODE_BLOCK, node->span, NULL, 2, (Node *[]){value, leave});
    both->flags = node->flags;
    *node = *both;
}

static void check_jump(SqChecker *checker, Node *node) {
    if (node->kind == NODE_RETURN)
        check_return(checker, node);
    else if (!checker->is_in_loop)
        diag_hint(checker->sq->diagnostics,
                  SQ_ERROR(checker->sq, node->span, _("cannot `%s` outside a loop"),
                           node->kind == NODE_BREAK ? "break" : "continue"),
                  _("remove it, or move it into the body of a `while`"));
    checker->has_break |= node->kind == NODE_BREAK;
    node->flags |= SQ_NODE_DIVERGES;
}

Node *sq_infer(SqChecker *checker, Node *node, const Type *wanted) {
    switch (node->kind) {
    case NODE_BLOCK:
        check_block(checker, node, wanted);
        return node;
    case NODE_IF:
        check_if(checker, node, wanted);
        return node;
    case NODE_RETURN:
    case NODE_BREAK:
    case NODE_CONTINUE:
        check_jump(checker, node);
        node->type = &type_void;
        return node;
    case NODE_WHILE:
        check_while(checker, node);
        node->type = &type_void;
        break;
    default:
        sq_type_operation(checker, node);
    }
    if (wanted != NULL && wanted != &type_error && node->type != wanted &&
        node->type != &type_error) {
        report_mismatch(checker->sq, node->span, wanted, node->type);
        node->type = &type_error;
    }
    return node;
}

Node *sq_check_value(SqChecker *checker, Node *node, const Type *wanted) {
    node =
        sq_pad(checker->sq, sq_infer(checker, node, wanted), wanted != NULL ? wanted : &type_i32);
    if (node->type == &type_void) {
        if (wanted != &type_error)
            SQ_ERROR(checker->sq, node->span, _("this has no value: its type is `()`"));
        node->type = &type_error;
    }
    return node;
}

/* Spells out the return of the body's value, or of a status of 0. */
static void end_body(Sq *sq, const Symbol *function, Node *body) {
    bool has_value = body->type != &type_void && body->type != &type_error;
    body->type = &type_void;
    if (!has_value && (function->type->target != &type_i32 || sq_diverges(body)))
        return;
    Node *value =
        has_value ? body->children[--body->count] : zero_status(sq, last_character(body->span));
    Node **statements = ARENA_ARRAY(sq->arena, Node *, body->count + 1);
    for (uint32_t i = 0; i < body->count; i++)
        statements[i] = body->children[i];
    statements[body->count++] =
        implicit(node_with(sq->arena, NODE_RETURN, value->span, NULL, 1, &value));
    body->children = statements;
}

/* The tree evaluates a target before its value, and Rust the other way round. */
static void evaluate_value_first(Sq *sq, Node *assignment) {
    Node *held = sq_temporary(sq, assignment->children[1]);
    Node *value = node_name(sq->arena, held->span, held->symbol);
    Node *store = node_with(sq->arena, NODE_ASSIGN, assignment->span, value->type, 2,
                            (Node *[]){assignment->children[0], value});
    node_make_form(
        sq->arena, assignment, N_("Assignment"),
        node_with(sq->arena, NODE_BLOCK, assignment->span, &type_void, 2, (Node *[]){held, store}));
}

static void check_function(SqChecker *checker, Node *function) {
    Sq *sq = checker->sq;
    Node *body = function->children[function->count - 1];
    checker->function = function->symbol;
    for (uint32_t i = 0; i + 1 < function->count; i++) {
        Symbol *parameter = function->children[i]->symbol;
        const Symbol *earlier = parameter->name->binding;
        if (earlier != NULL)
            diag_note(sq->diagnostics,
                      SQ_ERROR(sq, parameter->span, _("there is already a parameter `%s`"),
                               parameter->name->text),
                      earlier->span, _("the first is here"));
        declare_variable(checker, parameter, body != NULL ? body->span : function->span);
    }
    if (body != NULL) {
        bool is_snippet = function->flags & NODE_IMPLICIT;
        check_block(checker, body, is_snippet ? NULL : sq_result_of(function->symbol));
        if (is_snippet && (body->type == &type_bool || sq_is_reference(body->type)))
            report_mismatch(sq, body->children[body->count - 1]->span, &type_i32, body->type);
    }
    leave_scope(checker, 0);
    if (body == NULL)
        return;
    end_body(sq, function->symbol, body);
    sq_check_initialization(sq, body);
    sq_check_borrows(sq, function);
    while (checker->late_targets.count > 0)
        evaluate_value_first(sq, VEC_POP(checker->late_targets));
    VEC_PUSH(sq->arena, sq->unit->definitions, function->symbol);
}

static void check_main(Sq *sq, Symbol *symbol) {
    const Type *result = symbol->type->target;
    if (symbol->type->param_count > 0 ||
        (result != &type_void && result != &type_i32 && result != &type_error))
        SQ_ERROR(sq, symbol->span, _("`main` takes no parameters, and gives `i32` or nothing"));
    if (result == &type_void) {
        symbol->flags |= SQ_SYMBOL_EXITS_WITH_0;
        symbol->type =
            type_function(sq->arena, &type_i32, symbol->type->params, symbol->type->param_count);
    }
}

static void declare_function(SqChecker *checker, Symbol *symbol) {
    Sq *sq = checker->sq;
    void **slot = map_slot(sq->arena, &sq->functions, map_key(symbol->name));
    const Symbol *earlier = *slot;
    unit_add_symbol(sq->unit, symbol);
    if (earlier != NULL && !earlier->is_library) {
        diag_note(
            sq->diagnostics,
            SQ_ERROR(sq, symbol->span, _("there is already a function `%s`"), symbol->name->text),
            earlier->span, _("the first is here"));
        return;
    }
    /* A program may declare the built-in functions, and replaces them only by defining its own. */
    if (earlier == NULL || symbol->is_defined)
        *slot = symbol;
    VEC_PUSH(sq->arena, checker->functions, symbol);
    if (!symbol->is_defined)
        return;
    if (g_str_equal(symbol->name->text, "main"))
        check_main(sq, symbol);
    else /* so that a function called `write` or `exit` does not displace the C library's */
        symbol->link_name =
            name_of(&sq->unit->names, arena_printf(sq->arena, "sq_%s", symbol->name->text));
}

void sq_check(Sq *sq, Node *program) {
    SqChecker checker = {sq};
    sq_declare_library(sq);
    for (uint32_t i = 0; i < program->count; i++)
        declare_function(&checker, program->children[i]->symbol);
    for (uint32_t i = 0; i < program->count; i++)
        check_function(&checker, program->children[i]);
}
