/* Types names, operators, calls and assignments. Nothing converts: types must be equal. */
#include "base/spelling.h"
#include "minirust/checker.h"

/* So many candidates are enough for a suggestion, and keep a file full of errors quick. */
#define MAX_CANDIDATES 2000

static void report_unknown(SqChecker *checker, Node *node, bool is_called) {
    Sq *sq = checker->sq;
    const Name *name = node->syntax;
    node->kind = NODE_ERROR;
    node->syntax = NULL;
    node->type = &type_error;
    Diagnostic *error =
        is_called ? SQ_ERROR(sq, node->span, _("cannot find function `%s`"), name->text)
                  : SQ_ERROR(sq, node->span, _("cannot find value `%s` in this scope"), name->text);
    if (error == NULL)
        return;
    if (!is_called && map_get(&sq->functions, map_key(name)) != NULL) {
        diag_hint(sq->diagnostics, error, _("it is a function: call it, as in `%s()`"), name->text);
        return;
    }
    Suggestion suggestion = {name->text};
    Symbol **known = is_called ? checker->functions.items : checker->variables.items;
    uint32_t count = is_called ? checker->functions.count : checker->variables.count;
    for (uint32_t i = count - MIN(count, MAX_CANDIDATES); i < count; i++)
        suggestion_offer(&suggestion, known[i]->name->text);
    for (const BuiltIn *built_in = sq_built_ins; is_called && built_in->name != NULL; built_in++)
        suggestion_offer(&suggestion, built_in->name);
    if (suggestion.best == NULL)
        return;
    diag_hint(sq->diagnostics, error, _("did you mean `%s`?"), suggestion.best);
    diag_guess(sq->diagnostics, error, node->span, suggestion.best);
}

static Symbol *resolve(SqChecker *checker, Node *node, bool is_called) {
    const Name *name = node->syntax;
    Symbol *symbol = is_called ? map_get(&checker->sq->functions, map_key(name)) : name->binding;
    if (symbol == NULL) {
        report_unknown(checker, node, is_called);
        return NULL;
    }
    node->symbol = symbol;
    /* A variable with no type yet has no value either, which the next stage reports. */
    node->type = symbol->type != NULL ? symbol->type : &type_error;
    unit_add_reference(checker->sq->unit, node->span, symbol);
    return symbol;
}

static const Type *type_operand(SqChecker *checker, Node *node, uint32_t index) {
    node->children[index] = sq_check_value(checker, node->children[index], NULL);
    return node->children[index]->type;
}

static const Type *type_unary(SqChecker *checker, Node *node) {
    Sq *sq = checker->sq;
    const Type *operand = type_operand(checker, node, 0);
    bool is_deref = node->kind == NODE_DEREF;
    if (is_deref && sq_is_reference(operand))
        return operand->target;
    if (!is_deref && operand == (node->op == OP_NOT ? &type_bool : &type_i32))
        return operand;
    if (operand != &type_error)
        SQ_ERROR(sq, node->span, _("`%s` cannot be applied to `%s`"),
                 is_deref ? "*" : operator_text(node->op), sq_type_text(sq, operand));
    return &type_error;
}

/* The innermost shared reference that a place is reached through, or NULL. */
static const Node *find_shared_step(const Node *place) {
    for (; place->kind == NODE_DEREF; place = place->children[0]) {
        const Type *type = place->children[0]->type;
        if (sq_is_reference(type) && !sq_is_mutable_reference(type))
            return place->children[0];
    }
    return NULL;
}

static void explain_shared(Sq *sq, Diagnostic *error, const Node *shared) {
    diag_hint(sq->diagnostics, error, _("only a `&mut` reference lets its target change"));
    if (shared->kind == NODE_NAME)
        diag_note(sq->diagnostics, error, shared->symbol->span, _("`%s` has the type `%s`"),
                  shared->symbol->name->text, sq_type_text(sq, shared->type));
}

static const Type *type_borrow(SqChecker *checker, Node *node) {
    Sq *sq = checker->sq;
    const Type *target = type_operand(checker, node, 0);
    bool is_mutable = node->flags & SQ_NODE_MUTABLE;
    const Node *shared = is_mutable ? find_shared_step(node->children[0]) : NULL;
    if (shared != NULL)
        explain_shared(
            sq, SQ_ERROR(sq, node->span, _("cannot borrow as mutable through a `&` reference")),
            shared);
    return sq_reference(sq, target, is_mutable, node->span);
}

/* As in Rust, references are equal when what they refer to is. */
static Node *read_through(Sq *sq, Node *node) {
    while (sq_is_reference(node->type)) {
        node = node_with(sq->arena, NODE_DEREF, node->span, node->type->target, 1, &node);
        node->flags |= NODE_IMPLICIT;
    }
    return node;
}

static const Type *type_binary(SqChecker *checker, Node *node) {
    Sq *sq = checker->sq;
    Node **operands = node->children;
    bool is_logical = node->op == OP_AND || node->op == OP_OR;
    bool is_equality = node->op == OP_EQ || node->op == OP_NE;
    const Type *wanted = is_logical ? &type_bool : &type_i32;
    for (uint32_t i = 0; i < 2; i++) {
        operands[i] = sq_pad(sq, sq_infer(checker, operands[i], NULL), wanted);
        if (is_equality && operands[i]->type != &type_void && i == 0)
            wanted = operands[0]->type;
    }
    const Type *left = operands[0]->type, *right = operands[1]->type;
    if (left == &type_error || right == &type_error)
        return &type_error;
    if (left != wanted || right != wanted) {
        Diagnostic *error =
            SQ_ERROR(sq, node->span, _("`%s` cannot be applied to `%s` and `%s`"),
                     operator_text(node->op), sq_type_text(sq, left), sq_type_text(sq, right));
        if (sq_is_reference(left) != sq_is_reference(right))
            diag_hint(sq->diagnostics, error, _("put `*` before it to read what it refers to"));
        return &type_error;
    }
    operands[0] = read_through(sq, operands[0]);
    operands[1] = read_through(sq, operands[1]);
    if (node->op == OP_DIV || node->op == OP_REM)
        operands[1] = sq_guard_divisor(sq, operands[1], node->span);
    return node->op >= OP_EQ ? &type_bool : &type_i32;
}

static void append_place(Sq *sq, Node *call) {
    Node **children = ARENA_ARRAY(sq->arena, Node *, call->count + 1);
    memcpy(children, call->children, call->count * sizeof *children);
    children[call->count++] = sq_place_text(sq, call->span, _("assertion failed"));
    call->children = children;
}

static const Type *type_call(SqChecker *checker, Node *call) {
    Sq *sq = checker->sq;
    Symbol *callee = resolve(checker, call->children[0], true);
    bool is_known =
        callee != NULL && !(callee->flags & SQ_SYMBOL_FAULTY) && !(call->flags & SQ_NODE_FAULTY);
    uint32_t given = call->count - 1, taken = is_known ? sq_parameter_count(callee) : given;
    if (given != taken) {
        g_autoptr(GString) declaration = g_string_new(NULL);
        sq_write_declaration(declaration, callee);
        diag_hint(sq->diagnostics,
                  SQ_ERROR(sq, call->span,
                           PLURAL("`%s` takes %s argument, not %s",
                                  "`%s` takes %s arguments, not %s", taken),
                           callee->name->text, NUMBER(taken), NUMBER(given)),
                  _("it is declared as `%s`"), declaration->str);
    }
    for (uint32_t i = 0; i < given; i++) {
        const Type *wanted = is_known && given == taken ? callee->type->params[i] : &type_error;
        call->children[i + 1] = sq_check_value(checker, call->children[i + 1], wanted);
        checker->rebindings += sq_is_reference(wanted) && sq_is_reference(wanted->target);
    }
    if (!is_known)
        return &type_error;
    if (callee->flags & SQ_SYMBOL_TAKES_PLACE)
        append_place(sq, call);
    if (callee->flags & SQ_SYMBOL_EXITS_WITH_0) {
        Node *inner = arena_copy(sq->arena, call, sizeof *call);
        inner->type = &type_i32;
        *call = *node_convert(sq->arena, inner, &type_void);
        call->flags |= inner->flags & SQ_NODE_TERMINATED;
    }
    return sq_result_of(callee);
}

static void check_target(Sq *sq, const Node *assignment) {
    const Node *target = assignment->children[0], *root = target;
    while (root->kind == NODE_DEREF)
        root = root->children[0];
    const Node *shared = find_shared_step(target);
    if (root->kind != NODE_NAME) {
        if (target->type != &type_error)
            diag_hint(sq->diagnostics, SQ_ERROR(sq, target->span, _("cannot assign to this")),
                      _("the left side must be a variable, or `*` before one"));
    } else if (shared != NULL) {
        explain_shared(
            sq, SQ_ERROR(sq, assignment->span, _("cannot assign through a `&` reference")), shared);
    } else if (root == target &&
               !(root->symbol->flags & (SQ_SYMBOL_MUTABLE | SQ_SYMBOL_DEFERRED))) {
        sq_report_reassignment(sq, assignment);
    }
}

static const Type *type_assignment(SqChecker *checker, Node *node) {
    Node *target = node->children[0];
    const Type *type = type_operand(checker, node, 0);
    check_target(checker->sq, node);
    Symbol *untyped =
        target->kind == NODE_NAME && target->symbol->type == NULL ? target->symbol : NULL;
    uint32_t rebindings = checker->rebindings;
    node->children[1] = sq_check_value(checker, node->children[1], untyped != NULL ? NULL : type);
    if (untyped != NULL) {
        if (untyped->type != NULL && untyped->type != node->children[1]->type)
            SQ_ERROR(checker->sq, node->children[1]->span, _("expected `%s`, found `%s`"),
                     sq_type_text(checker->sq, untyped->type),
                     sq_type_text(checker->sq, node->children[1]->type));
        target->type = untyped->type = node->children[1]->type;
    }
    if (target->kind == NODE_DEREF && checker->rebindings != rebindings)
        VEC_PUSH(checker->sq->arena, checker->late_targets, node);
    checker->rebindings += sq_is_reference(target->type);
    return &type_void;
}

void sq_type_operation(SqChecker *checker, Node *node) {
    const Type *type = node->type;
    switch (node->kind) {
    case NODE_INTEGER:
        return;
    case NODE_NAME:
        resolve(checker, node, false);
        return;
    case NODE_UNARY:
    case NODE_DEREF:
        type = type_unary(checker, node);
        break;
    case NODE_ADDRESS:
        type = type_borrow(checker, node);
        break;
    case NODE_BINARY:
        type = type_binary(checker, node);
        break;
    case NODE_CALL:
        type = type_call(checker, node);
        break;
    case NODE_ASSIGN:
        type = type_assignment(checker, node);
        break;
    default:
        type = &type_error;
    }
    node->type = type;
}
