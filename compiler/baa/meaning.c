/* Builds the ordinary trees that Baa's own constructs stand for, mostly calls of the library. */
#include "baa/checker.h"

static const char guard_label[] = N_("Run-time check");

Node *baa_implicit(Checker *c, NodeKind kind, Span span, const Type *type, uint32_t count,
                   Node *const *children) {
    Node *node = node_with(c->arena, kind, span, type, count, children);
    node->flags |= NODE_IMPLICIT;
    return node;
}

Node *baa_mean(Checker *c, Node *node, const char *label, Node *meaning) {
    node_make_form(c->arena, node, label, meaning);
    node->type = meaning->type;
    return node;
}

Node *baa_wrap(Checker *c, Node *written, const char *label, Node *meaning) {
    return baa_mean(c, baa_implicit(c, NODE_FORM, written->span, NULL, NODES(written)), label,
                    meaning);
}

static Node *call(Checker *c, Symbol *function, Span span, uint32_t count, Node *const *arguments) {
    Node *node = node_new(c->arena, NODE_CALL, span, count + 1);
    node->flags |= NODE_IMPLICIT;
    node->type = function->type->target;
    node->children[0] = node_name(c->arena, span, function);
    for (uint32_t i = 0; i < count; i++)
        node->children[i + 1] = baa_coerce(c, arguments[i], function->type->params[i]);
    return node;
}

Node *baa_call_library(Checker *c, const char *name, Span span, uint32_t count,
                       Node *const *arguments) {
    return call(c, baa_find_in_library(c, name_of(&c->unit->names, name)), span, count, arguments);
}

Node *baa_c_string(Checker *c, Span span, const char *text) {
    Node *node = baa_implicit(c, NODE_TEXT, span, c->bytes_pointer, 0, NULL);
    node->bytes =
        arena_copy(c->arena, &(Bytes){(const uint8_t *)text, strlen(text) + 1}, sizeof(Bytes));
    return node;
}

const char *baa_literal_utf8(Checker *c, const Node *literal) {
    const int64_t *packed = (const int64_t *)literal->bytes->data;
    char *text = arena_alloc(c->arena, literal->bytes->size / 2);
    for (char *end = text; *packed != 0; packed++)
        end += g_unichar_to_utf8(baa_unpack_character(*packed), end);
    return text;
}

Node *baa_location(Checker *c, Span span) {
    Location place = source_locate(&c->unit->sources, span.start);
    const char *function = c->function != NULL ? c->function->symbol->name->text : "";
    return baa_c_string(c, span,
                        arena_printf(c->arena, "%s:%u:%u | الدالة: %s", place.file->path,
                                     place.line, place.column, function));
}

Node *baa_guard(Checker *c, Node *operand, const char *guard, Node *limit, Span where) {
    const Type *type = operand->type;
    Node *location = baa_location(c, where);
    Node *checked = limit != NULL
                        ? baa_call_library(c, guard, operand->span, NODES(operand, limit, location))
                        : baa_call_library(c, guard, operand->span, NODES(operand, location));
    return baa_wrap(c, operand, guard_label, baa_coerce(c, checked, type));
}

Node *baa_unguarded(Node *node) {
    return node->kind == NODE_FORM && node->form->label == guard_label ? node->children[0] : node;
}

static Node *new_parameter(Checker *c, const char *name, const Type *type, Span span) {
    Node *node = baa_implicit(c, NODE_VARIABLE, span, NULL, NODES(NULL));
    node->symbol =
        symbol_new(c->arena, SYMBOL_PARAMETER, name_of(&c->unit->names, name), type, span);
    return node;
}

/* main(argc, argv) { تهيئة_البرنامج(); return الرئيسية(count, texts); } */
static Symbol *make_main(Checker *c, Symbol *entry) {
    Span span = entry->span;
    const Type *params[] = {&type_i32, baa_pointer_to(&c->types, c->bytes_pointer)};
    Node *argc = new_parameter(c, "argc", params[0], span);
    Node *argv = new_parameter(c, "argv", params[1], span);
    Node *arguments[2] = {NULL};
    if (entry->type->param_count > 0) {
        Node *count = node_name(c->arena, span, argc->symbol);
        arguments[0] = baa_call_library(c, "عدد_المعاملات", span, NODES(count));
        arguments[1] = baa_call_library(c, "نصوص_المعاملات", span,
                                        NODES(count, node_name(c->arena, span, argv->symbol)));
    }
    Node *status = call(c, entry, span, entry->type->param_count, arguments);
    Node *ending =
        baa_implicit(c, NODE_RETURN, span, NULL, NODES(baa_coerce(c, status, &type_i32)));
    Node *body = baa_implicit(c, NODE_BLOCK, span, NULL,
                              NODES(baa_call_library(c, "تهيئة_البرنامج", span, 0, NULL), ending));

    Symbol *main = symbol_new(c->arena, SYMBOL_FUNCTION, name_of(&c->unit->names, "main"),
                              type_function(c->arena, &type_i32, params, 2), span);
    main->storage = STORAGE_EXTERNAL;
    main->is_defined = main->is_library = true;
    main->definition = baa_implicit(c, NODE_FUNCTION, span, NULL, NODES(argc, argv, body));
    main->definition->symbol = main;
    return main;
}

void baa_link_entry_point(Checker *c, Symbol *entry) {
    if (entry->type->param_count == 0 && c->unit->options.target == TARGET_LINUX) {
        entry->link_name = name_of(&c->unit->names, "main");
    } else if (entry->is_defined) {
        Symbol *main = make_main(c, entry);
        VEC_PUSH(c->arena, c->unit->definitions, main);
    }
}
