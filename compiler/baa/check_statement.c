/* Statements and function bodies. On the way, `is_reachable` follows whether control can get to the
 * point being checked, which shows a missing `إرجع`. */
#include "baa/checker.h"

static void check_child(Checker *c, Node *node, uint32_t index) {
    if (node->children[index] != NULL)
        node->children[index] = baa_check_statement(c, node->children[index]);
}

/* A declaration that is the whole body of a compound statement must not outlive it. */
static void check_branch(Checker *c, Node *node, uint32_t index) {
    Node *branch = node->children[index];
    if (branch == NULL)
        return;
    Scope scope = baa_open_scope(c, branch->span);
    check_child(c, node, index);
    baa_close_scope(c, scope);
}

static bool is_jump(const Node *node) {
    return node->kind == NODE_RETURN || node->kind == NODE_BREAK || node->kind == NODE_CONTINUE;
}

static void check_list(Checker *c, Node *node, uint32_t first) {
    Scope scope = baa_open_scope(c, node->span);
    bool warns = baa_wants_warning(c, WARN_DEAD_CODE) && !c->function->has_faulty_body;
    for (uint32_t i = first; i < node->count; i++) {
        check_child(c, node, i);
        if (warns && i + 1 < node->count && is_jump(node->children[i]) &&
            !(node->children[i + 1]->flags & NODE_IMPLICIT)) {
            Diagnostic *warning = baa_warn(c, WARN_DEAD_CODE, node->children[i]->span,
                                           _("The statements after this one never run"));
            diag_note(&c->unit->diagnostics, warning, node->children[i + 1]->span,
                      _("This is never reached"));
            warns = false;
        }
    }
    baa_close_scope(c, scope);
}

static void check_if(Checker *c, Node *node) {
    node->children[0] = baa_check_condition(c, node->children[0]);
    bool is_entered = c->is_reachable;
    check_branch(c, node, 1);
    bool leaves_then = c->is_reachable;
    c->is_reachable = is_entered;
    check_branch(c, node, 2);
    c->is_reachable |= leaves_then;
}

static bool is_always_true(const Node *condition) {
    int64_t value;
    return condition == NULL || baa_is_error(condition->type) ||
           (constant_integer(condition, &value) && value != 0);
}

static void check_loop(Checker *c, Node *node) {
    bool is_for = node->kind == NODE_FOR;
    Scope scope = baa_open_scope(c, node->span);
    if (is_for)
        check_child(c, node, 0);
    Node **condition = &node->children[is_for];
    if (*condition != NULL)
        *condition = baa_check_condition(c, *condition);
    bool is_entered = c->is_reachable;
    if (is_for)
        check_child(c, node, 2);

    Breakable *outer = c->breakable;
    Breakable loop = {.in_loop = true};
    c->breakable = &loop;
    c->is_reachable = is_entered;
    check_branch(c, node, node->count - 1);
    c->breakable = outer;
    c->is_reachable = loop.is_left || (is_entered && !is_always_true(*condition));
    baa_close_scope(c, scope);
}

/* False if the label cannot be held in the promoted type of the value. */
static bool check_label(Checker *c, Node *arm, const Type *switched) {
    int64_t value;
    if (!baa_check_constant(c, &arm->children[0], _("A `حالة` label"), &value))
        return true;
    Node *label = arm->children[0];
    if (baa_is_enum(switched) && baa_is_enum(label->type) && label->type != switched)
        baa_refuse(c, label, NULL, _("`%s` and `%s` are different enumerations"),
                   baa_type_text_of(c, switched), baa_type_text_of(c, label->type));
    const Type *type = baa_promote(switched);
    if (type == &type_u32 && baa_promote(label->type) == &type_i32)
        value = (uint32_t)value;
    arm->integer = value;
    return type->width == 8 ||
           value == (type->is_signed ? (int32_t)value : (int64_t)(uint32_t)value);
}

static void check_switch(Checker *c, Node *node) {
    Node *value = baa_check_condition(c, node->children[0]);
    Node *body = node->children[1];
    bool is_entered = c->is_reachable, has_default = false, labels_fit = true;
    bool is_ascii = value->type == &baa_type_char;
    Breakable *outer = c->breakable;
    Breakable self = {.in_loop = outer != NULL && outer->in_loop};
    c->breakable = &self;
    Scope scope = baa_open_scope(c, body->span);
    for (uint32_t i = 0; i < body->count; i++) {
        Node *arm = body->children[i];
        if (arm->kind != NODE_CASE && arm->kind != NODE_DEFAULT) {
            check_child(c, body, i);
            continue;
        }
        bool is_case = arm->kind == NODE_CASE;
        if (is_case)
            labels_fit &= check_label(c, arm, value->type);
        else if (has_default)
            arm->kind = NODE_BLOCK; /* of equal labels the first wins */
        has_default |= !is_case;
        is_ascii &= !is_case || (uint64_t)arm->integer < 0x80;
        c->is_reachable |= is_entered;
        check_list(c, arm, is_case);
    }
    baa_close_scope(c, scope);
    c->breakable = outer;
    c->is_reachable |= self.is_left || (is_entered && !has_default);
    /* Only a character of ASCII has a low half below 128, and that is its code point. */
    node->children[0] =
        is_ascii ? node_convert(c->arena, value, &type_u32)
                 : baa_coerce(c, value, labels_fit ? baa_promote(value->type) : &type_i64);
}

static void check_jump(Checker *c, Node *node) {
    if (node->kind == NODE_BREAK && c->breakable == NULL) {
        baa_error(c, node->span, _("`توقف` belongs inside a loop or `اختر`"));
    } else if (node->kind == NODE_CONTINUE && (c->breakable == NULL || !c->breakable->in_loop)) {
        baa_error(c, node->span, _("`استمر` belongs inside a loop"));
    } else {
        c->breakable->is_left |= node->kind == NODE_BREAK && c->is_reachable;
        c->is_reachable = false;
    }
}

static void check_return(Checker *c, Node *node) {
    const Symbol *function = c->function->symbol;
    const Type *result = function->type->target;
    Node **value = &node->children[0];
    if (*value == NULL) {
        if (result->kind != TYPE_VOID && !baa_is_error(result))
            baa_error(c, node->span, _("`%s` must return a value of type `%s`"),
                      function->name->text, baa_type_text_of(c, result));
    } else if (result->kind == TYPE_VOID) {
        *value = baa_refuse(c, baa_check_expression(c, *value),
                            _("Write `إرجع.` alone, or give the function a result type."),
                            _("`%s` returns no value"), function->name->text);
    } else {
        *value = baa_convert(c, baa_check_value(c, *value), result, USE_STORE);
    }
    c->is_reachable = false;
}

static const char *printer_for(const Type *type) {
    if (type == &baa_type_text)
        return "اطبع_نص";
    if (type == &baa_type_char)
        return "اطبع_حرف";
    if (type->kind == TYPE_REAL)
        return "اطبع_عشري";
    return type == &type_u64 ? "اطبع_طبيعي" : "اطبع_صحيح";
}

static void check_print(Checker *c, Node *node) {
    Node *value = node->children[0] = baa_check_value(c, node->children[0]);
    Node *call = NULL;
    if (type_is_record(value->type))
        baa_refuse(c, value, _("Print its fields one by one."), _("A whole `%s` cannot be printed"),
                   baa_type_text_of(c, value->type));
    else if (value->kind == NODE_TEXT)
        call = baa_call_library(c, "اطبع_سطر", node->span,
                                NODES(baa_c_string(c, value->span, baa_literal_utf8(c, value))));
    else if (!baa_is_error(value->type))
        call = baa_call_library(c, printer_for(value->type), node->span, NODES(value));
    node_make_form(c->arena, node, N_("Print"), call);
}

static void check_read(Checker *c, Node *node) {
    Node *target = node->children[0] = baa_check_target(c, node->children[0]);
    Node *assignment = NULL;
    if (baa_is_integer(target->type)) {
        Node *fallback =
            target->type->width == 8 ? target : node_integer(c->arena, node->span, &type_i64, 0);
        Node *number = baa_call_library(c, "اقرأ_صحيح", node->span, NODES(fallback));
        assignment = baa_implicit(c, NODE_ASSIGN, node->span, target->type,
                                  NODES(target, baa_coerce(c, number, target->type)));
    } else if (!baa_is_error(target->type)) {
        baa_refuse(c, target, _("Other types are read with `اقرأ_منسق` or `اقرأ_سطر`."),
                   _("`اقرأ` reads an integer, not `%s`"), baa_type_text_of(c, target->type));
    }
    node_make_form(c->arena, node, N_("Read"), assignment);
}

static void check_assembly(Checker *c, Node *node) {
    size_t outputs = strlen(node->assembly->outputs);
    for (uint32_t i = 0; i < node->count; i++) {
        Node *operand = i < outputs ? baa_check_target(c, node->children[i])
                                    : baa_check_value(c, node->children[i]);
        const Type *type = operand->type;
        if (!baa_is_integer(type) && !baa_is_object_pointer(type) && !baa_is_error(type))
            baa_refuse(c, operand, NULL,
                       _("An operand of `مجمع` is an integer or a pointer, not `%s`"),
                       baa_type_text_of(c, type));
        node->children[i] =
            i >= outputs && baa_is_integer(type) ? baa_coerce(c, operand, &type_i64) : operand;
    }
}

static Node *check_expression_statement(Checker *c, Node *node) {
    node = baa_check_expression(c, node);
    const Node *call = node_meaning(node);
    if (call != NULL && call->kind == NODE_CALL && call->children[0]->kind == NODE_NAME &&
        call->children[0]->symbol->never_returns)
        c->is_reachable = false;
    return node;
}

static Node *dispatch(Checker *c, Node *node) {
    switch ((int)node->kind) {
    case NODE_BLOCK:
        check_list(c, node, 0);
        break;
    case SYNTAX_VARIABLE:
        baa_check_local(c, node);
        break;
    case NODE_IF:
        check_if(c, node);
        break;
    case NODE_WHILE:
    case NODE_FOR:
        check_loop(c, node);
        break;
    case NODE_SWITCH:
        check_switch(c, node);
        break;
    case NODE_BREAK:
    case NODE_CONTINUE:
        check_jump(c, node);
        break;
    case NODE_RETURN:
        check_return(c, node);
        break;
    case SYNTAX_PRINT:
        check_print(c, node);
        break;
    case SYNTAX_READ:
        check_read(c, node);
        break;
    case NODE_ASM:
        check_assembly(c, node);
        break;
    default:
        return check_expression_statement(c, node);
    }
    return node;
}

Node *baa_check_statement(Checker *c, Node *node) {
    bool is_faulty = node->flags & NODE_FAULTY;
    c->context.muted += is_faulty;
    node = dispatch(c, node);
    c->context.muted -= is_faulty;
    return node;
}

void baa_check_body(Checker *c, Declaration *function) {
    Node *node = function->node;
    const Symbol *symbol = function->symbol;
    c->context = (Context){.order = function->order, .in_library = symbol->is_library};
    c->function = function;
    c->extra_arguments = function->is_variadic ? node->children[node->count - 2]->symbol : NULL;
    c->is_reachable = true;
    Scope scope = baa_open_scope(c, node->span);
    for (uint32_t i = 0; i < baa_named_parameters(symbol->type); i++)
        baa_declare_local(c, node->children[i]->symbol->front_end);
    check_child(c, node, node->count - 1);
    baa_close_scope(c, scope);
    const Type *result = symbol->type->target;
    if (c->is_reachable && result->kind != TYPE_VOID && !baa_is_error(result) &&
        !function->has_faulty_body) {
        Diagnostic *error =
            baa_error(c, function->mention.span,
                      _("`%s` can reach its end without returning a value"), symbol->name->text);
        baa_hint(c, error, _("End every path through it with `إرجع` and a value."));
    }
    c->function = NULL;
    c->context.in_library = false;
}
