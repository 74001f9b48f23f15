#include "tree/tree.h"

#include "base/i18n.h"

Node *node_new(Arena *arena, NodeKind kind, Span span, uint32_t count) {
    Node *node = arena_alloc_raw(arena, sizeof(Node) + count * sizeof(Node *));
    *node = (Node){.kind = kind, .count = count, .span = span, .children = (Node **)(node + 1)};
    if (count > 0)
        memset(node->children, 0, count * sizeof(Node *));
    return node;
}

Node *node_with(Arena *arena, NodeKind kind, Span span, const Type *type, uint32_t count,
                Node *const *children) {
    Node *node = arena_alloc_raw(arena, sizeof(Node) + count * sizeof(Node *));
    *node =
        (Node){kind, .count = count, .span = span, .type = type, .children = (Node **)(node + 1)};
    for (uint32_t i = 0; i < count; i++)
        node->children[i] = children[i];
    return node;
}

Node *node_integer(Arena *arena, Span span, const Type *type, int64_t value) {
    Node *node = node_with(arena, NODE_INTEGER, span, type, 0, NULL);
    node->integer = value;
    return node;
}

Node *node_name(Arena *arena, Span span, Symbol *symbol) {
    Node *node = node_with(arena, NODE_NAME, span, symbol->type, 0, NULL);
    node->symbol = symbol;
    return node;
}

Node *node_convert(Arena *arena, Node *operand, const Type *type) {
    Node *node = node_with(arena, NODE_CONVERT, operand->span, type, 1, &operand);
    node->flags = NODE_IMPLICIT;
    return node;
}

void node_make_form(Arena *arena, Node *node, const char *label, Node *meaning) {
    node->kind = NODE_FORM;
    node->form = ARENA_NEW(arena, Form);
    *node->form = (Form){.label = label, .meaning = meaning};
}

Symbol *symbol_new(Arena *arena, SymbolKind kind, const Name *name, const Type *type, Span span) {
    Symbol *symbol = arena_alloc_raw(arena, sizeof(Symbol));
    *symbol = (Symbol){.kind = kind, .name = name, .type = type, .span = span};
    return symbol;
}

const char *node_label(const Node *node) {
    static const char *const labels[NODE_KIND_COUNT] = {
        [NODE_ERROR] = N_("Error"),
        [NODE_FORM] = N_("Error"),
        [NODE_PROGRAM] = N_("Program"),
        [NODE_FUNCTION] = N_("Function"),
        [NODE_VARIABLE] = N_("Variable"),
        [NODE_BLOCK] = N_("Block"),
        [NODE_IF] = N_("If"),
        [NODE_WHILE] = N_("While loop"),
        [NODE_DO] = N_("Do loop"),
        [NODE_FOR] = N_("For loop"),
        [NODE_SWITCH] = N_("Switch statement"),
        [NODE_CASE] = N_("Case"),
        [NODE_DEFAULT] = N_("Default case"),
        [NODE_BREAK] = N_("Break"),
        [NODE_CONTINUE] = N_("Continue statement"),
        [NODE_RETURN] = N_("Return"),
        [NODE_GOTO] = N_("Goto"),
        [NODE_LABEL] = N_("Label"),
        [NODE_ASM] = N_("Inline assembly"),
        [NODE_INTEGER] = N_("Literal"),
        [NODE_REAL] = N_("Literal"),
        [NODE_TEXT] = N_("Text"),
        [NODE_NAME] = N_("Name"),
        [NODE_UNARY] = N_("Unary operation"),
        [NODE_BINARY] = N_("Binary operation"),
        [NODE_CONVERT] = N_("Conversion"),
        [NODE_ADDRESS] = N_("Address of"),
        [NODE_DEREF] = N_("Dereference"),
        [NODE_INDEX] = N_("Index"),
        [NODE_MEMBER] = N_("Field"),
        [NODE_ASSIGN] = N_("Assignment"),
        [NODE_UPDATE] = N_("Update"),
        [NODE_OLD_VALUE] = N_("Old value"),
        [NODE_CALL] = N_("Call"),
        [NODE_LIST] = N_("Initializer list"),
        [NODE_ELEMENT] = N_("Element"),
        [NODE_INTRINSIC] = N_("Intrinsic"),
    };
    if (node->kind == NODE_FORM && node->form != NULL)
        return _(node->form->label);
    if (node->kind == NODE_VARIABLE && node->symbol != NULL &&
        node->symbol->kind == SYMBOL_PARAMETER)
        return _("Parameter");
    if (node->kind == NODE_CONVERT && (node->flags & NODE_IMPLICIT))
        return _("Implicit conversion");
    return _(labels[node->kind]);
}

const char *operator_text(Operator op) {
    static const char *const texts[OP_COUNT] = {
        "",  "+",  "-", "*",  "/",  "%",  "&", "|", "^", "<<", ">>", "==", "!=",
        "<", "<=", ">", ">=", "&&", "||", ",", "+", "-", "!",  "~",  "++", "--",
    };
    return texts[op];
}

/* The literal as it was written, on one line and cut short. */
static void write_literal(GString *out, const Node *node, const SourceSet *sources) {
    const int longest = 40;
    uint32_t length;
    const char *text = source_span_text(sources, node->span, &length);
    const char *end = text;
    for (int i = 0; i < longest && end < text + length && *end != '\n'; i++)
        end = g_utf8_next_char(end);
    g_string_append_len(out, text, end - text);
    if (end < text + length)
        g_string_append(out, "…");
}

void node_write_detail(GString *out, const Node *node, const SourceSet *sources) {
    const Name *name = NULL;
    switch (node->kind) {
    case NODE_FORM:
        if (node->form != NULL && node->form->detail != NULL)
            g_string_append(out, node->form->detail);
        break;
    case NODE_FUNCTION:
    case NODE_VARIABLE:
    case NODE_GOTO:
    case NODE_LABEL:
    case NODE_NAME:
        name = node->symbol != NULL ? node->symbol->name : NULL;
        break;
    case NODE_MEMBER:
        name = node->field != NULL ? node->field->name : NULL;
        break;
    case NODE_INTEGER:
    case NODE_REAL:
    case NODE_TEXT:
        if (node->kind == NODE_INTEGER && (node->flags & NODE_IMPLICIT))
            g_string_append(out, NUMBER(node->integer));
        else
            write_literal(out, node, sources);
        break;
    case NODE_UNARY:
    case NODE_BINARY:
    case NODE_UPDATE:
        g_string_append(out, operator_text(node->op));
        if (node->kind == NODE_UPDATE && node->op < OP_INCREMENT)
            g_string_append_c(out, '=');
        break;
    default:
        break;
    }
    if (name != NULL)
        g_string_append(out, name->text);
}
