/* Calls (C17 6.5.2.2), and the built-in functions behind <stdarg.h>. */
#include "c/parser.h"

static void report_argument_count(Parser *p, const Node *call, const Type *function) {
    const Node *callee = call->children[0];
    const Symbol *symbol = callee->kind == NODE_NAME ? callee->symbol : NULL;
    bool has_too_few = call->count - 1 < function->param_count;
    Diagnostic *error =
        c_error(p, has_too_few ? call->span : call->children[function->param_count + 1]->span,
                has_too_few ? _("too few arguments for `%s`") : _("too many arguments for `%s`"),
                symbol != NULL ? symbol->name->text : c_type_text(p, callee->type));
    if (symbol == NULL)
        return;
    g_autoptr(GString) declaration = g_string_new(NULL);
    c_write_declaration(declaration, symbol);
    diag_hint(p->diagnostics, error, _("it is declared as `%s`"), declaration->str);
}

/* An argument that no parameter describes gets the default promotions. */
static Node *promote(Parser *p, Node *argument) {
    argument = c_value(p, argument);
    const Type *type = argument->type;
    if (!c_is_error(type))
        c_require_complete(p, type, argument->span);
    return c_convert(p, argument,
                     type->kind == TYPE_REAL ? c_basic(p, C_DOUBLE) : c_promoted(&p->types, type));
}

static bool calls_library_root(const Node *call) {
    const Node *callee = call->children[0];
    return callee->kind == NODE_NAME && callee->symbol->is_library && call->count == 2 &&
           (strcmp(callee->symbol->name->text, "sqrt") == 0 ||
            strcmp(callee->symbol->name->text, "sqrtf") == 0);
}

Node *c_check_call(Parser *p, Node *call) {
    Node **callee = call->children;
    if ((*callee)->type->kind != TYPE_FUNCTION)
        *callee = c_value(p, *callee);
    const Type *type = (*callee)->type,
               *function = type->kind == TYPE_POINTER ? type->target : type;
    if (function->kind != TYPE_FUNCTION) {
        if (!c_is_error(type))
            c_error(p, (*callee)->span, _("`%s` is not a function, so it cannot be called"),
                    c_type_text(p, type));
        return c_spoil(p, call);
    }
    uint32_t count = call->count - 1;
    bool takes_more = function->is_variadic || function->flavor == C_NO_PROTOTYPE;
    if (count < function->param_count || (count > function->param_count && !takes_more)) {
        report_argument_count(p, call, function);
        return c_spoil(p, call);
    }
    Node **arguments = call->children + 1;
    for (uint32_t i = 0; i < count; i++)
        arguments[i] = i < function->param_count
                           ? c_convert_as_assigned(p, arguments[i], function->params[i])
                           : promote(p, arguments[i]);
    call->type = function->target;
    if (call->type->kind != TYPE_VOID && !c_require_complete(p, call->type, call->span))
        return c_spoil(p, call);
    if (calls_library_root(call)) {
        Node *root = C_NODE(p, NODE_INTRINSIC, call->span, call->type, arguments[0]);
        root->intrinsic = INTRINSIC_SQRT;
        c_form(p, call, N_("Call"), NULL, root);
    }
    return call;
}

/* The address of a va_list, which is an array of one struct on Linux and a pointer on Windows. */
static Node *list_address(Parser *p, Node *list) {
    bool is_windows = p->unit->options.target == TARGET_WINDOWS;
    Node *address = is_windows ? c_address(p, list, list->span) : c_value(p, list);
    const Type *target = address->type->target;
    bool is_list = target != NULL &&
                   (is_windows ? target->kind == TYPE_POINTER && target->target->flavor == C_CHAR
                               : target->kind == TYPE_STRUCT && target->record->tag != NULL &&
                                     strcmp(target->record->tag->text, "__va_list_tag") == 0);
    if (!is_list && !c_is_error(address->type))
        c_error(p, list->span, _("`%s` is needed here, not `%s`"), "va_list",
                c_type_text(p, list->type));
    return address;
}

/* A type that the default promotions change was passed as the promoted one. */
static Node *next_argument(Parser *p, Node *node, const Type *type) {
    if (c_is_error(type) || !c_require_complete(p, type, node->span))
        return c_spoil(p, node);
    if (type->kind == TYPE_ARRAY) {
        c_error(p, node->span, _("an array is passed as a pointer, so `va_arg` cannot give one"));
        return c_spoil(p, node);
    }
    node->intrinsic = INTRINSIC_VA_ARG;
    node->type = type->kind == TYPE_REAL ? c_basic(p, C_DOUBLE) : c_promoted(&p->types, type);
    return c_convert(p, node, type);
}

Node *c_variadic_built_in(Parser *p) {
    Span start = p->token.span;
    bool starts = c_at(p, TK_VA_START);
    c_advance(p);
    c_expect(p, TK_OPEN_PAREN);
    Node *address = list_address(p, c_assignment_expression(p));
    c_expect(p, TK_COMMA);
    const Type *type = starts ? c_assignment_expression(p)->type : c_type_name(p);
    c_close(p, TK_CLOSE_PAREN);
    p->effects++;
    Node *node = C_NODE(p, NODE_INTRINSIC, c_span_from(p, start), c_basic(p, C_VOID), address);
    if (!starts)
        return next_argument(p, node, type);
    if (p->function.entity == NULL || !p->function.type->is_variadic)
        c_error(p, node->span, _("`va_start` needs a function whose parameters end in `...`"));
    node->intrinsic = INTRINSIC_VA_START;
    return node;
}
