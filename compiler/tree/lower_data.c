/* Texts and the first values of static variables. */
#include "tree/constant.h"
#include "tree/lowerer.h"

void lower_storage(const Type *type, IrType *element, uint64_t *count) {
    const Type *inner = type;
    while (inner->kind == TYPE_ARRAY)
        inner = inner->target;
    *element = type_is_scalar(inner) ? type_to_ir(inner)
                                     : (IrType)(IR_I8 + __builtin_ctz(type_align(inner)));
    *count = MAX(type_size(type) / ir_type_size(*element), 1);
}

IrGlobal *lower_text(Lowerer *l, const Node *text) {
    if (l->texts == NULL)
        l->texts =
            g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    const Bytes *bytes = text->bytes;
    IrType element = IR_I8;
    uint64_t count;
    if (type_size(text->type->target) > 0)
        lower_storage(text->type->target, &element, &count);

    GBytes *key = g_bytes_new_static(bytes->data, bytes->size);
    IrGlobal *global = g_hash_table_lookup(l->texts, key);
    if (global != NULL && ir_type_size(global->element) >= ir_type_size(element)) {
        g_bytes_unref(key);
        return global;
    }
    bool is_arabic = l->unit->language->is_right_to_left;
    g_autofree char *name =
        g_strdup_printf("%s.%s", is_arabic ? "نص" : "text",
                        digits_unsigned(l->module->globals.count, is_arabic).text);
    global = ir_add_global(l->module, ir_unique_name(l->module, name_of(l->module->names, name)),
                           IR_INTERNAL, element, bytes->size / ir_type_size(element));
    global->is_constant = global->is_literal = true;
    global->symbol.span = text->span;
    const SourceFile *file = source_file_at(&l->unit->sources, text->span.start);
    global->symbol.is_library = file != NULL && file->is_library;
    VEC_PUSH(&l->module->arena, global->data, (IrDatum){0, bytes->size, bytes->data});
    g_hash_table_insert(l->texts, key, global);
    return global;
}

static IrDatum part_of(IrDatum datum, uint64_t start, uint64_t end) {
    return (IrDatum){start, end - start, datum.bytes + (start - datum.offset)};
}

static void insert_datum(Lowerer *l, IrGlobal *global, uint32_t index, IrDatum datum) {
    VEC_PUSH(&l->module->arena, global->data, datum);
    IrDatum *place = &global->data.items[index];
    memmove(place + 1, place, (global->data.count - 1 - index) * sizeof datum);
    *place = datum;
}

/* Takes out whatever was given for these bytes before, and says where their new value goes. */
static uint32_t clear_range(Lowerer *l, IrGlobal *global, uint64_t start, uint64_t end) {
    uint32_t last = global->data.count;
    while (last > 0 && global->data.items[last - 1].offset >= end)
        last--;
    uint32_t first = last;
    while (first > 0 &&
           global->data.items[first - 1].offset + global->data.items[first - 1].size > start)
        first--;
    if (first == last)
        return first;

    IrDatum head = global->data.items[first], tail = global->data.items[last - 1];
    memmove(&global->data.items[first], &global->data.items[last],
            (global->data.count - last) * sizeof head);
    global->data.count -= last - first;
    if (tail.bytes != NULL && tail.offset + tail.size > end)
        insert_datum(l, global, first, part_of(tail, end, tail.offset + tail.size));
    if (head.bytes != NULL && head.offset < start)
        insert_datum(l, global, first++, part_of(head, head.offset, start));
    return first;
}

static IrDatum scalar_datum(Lowerer *l, const Node *node, uint64_t offset) {
    IrDatum datum = {.offset = offset, .size = ir_type_size(type_to_ir(node->type))};
    Constant constant = {0};
    if (!constant_evaluate(node, &constant))
        diag_report(&l->unit->diagnostics, DIAG_SEMANTIC, node->span,
                    _("the value of a static variable must be a constant"));
    if (constant.symbol != NULL || constant.text != NULL) {
        datum.target = constant.text != NULL
                           ? &lower_text(l, constant.text)->symbol
                           : ir_as_symbol(lower_symbol_address(l, constant.symbol));
        datum.addend = constant.scalar.bits;
    } else {
        uint8_t *bytes = arena_alloc(&l->module->arena, datum.size);
        ir_scalar_write(type_to_ir(node->type), constant.scalar, bytes);
        datum.bytes = bytes;
    }
    return datum;
}

static void add_value(Lowerer *l, IrGlobal *global, const Node *value, uint64_t offset,
                      uint64_t size) {
    const Node *node = node_meaning(value);
    uint32_t index = clear_range(l, global, offset, offset + size);
    if (node->kind == NODE_LIST) {
        for (uint32_t i = 0; i < node->count; i++) {
            const Node *element = node->children[i], *inner = element->children[0];
            add_value(l, global, inner, offset + element->offset,
                      type_size(element->type != NULL ? element->type : inner->type));
        }
    } else if (node->kind == NODE_TEXT && node->type->kind == TYPE_ARRAY) {
        insert_datum(l, global, index,
                     (IrDatum){offset, MIN(size, node->bytes->size), node->bytes->data});
    } else {
        insert_datum(l, global, index, scalar_datum(l, node, offset));
    }
}

static bool is_zero(const IrDatum *datum) {
    for (uint64_t i = 0; datum->bytes != NULL && i < datum->size; i++) {
        if (datum->bytes[i] != 0)
            return false;
    }
    return datum->bytes != NULL;
}

void lower_static_value(Lowerer *l, IrGlobal *global, const Symbol *variable) {
    if (variable->initializer == NULL)
        return;
    add_value(l, global, variable->initializer, 0, type_size(variable->type));
    while (global->data.count > 0 && is_zero(&VEC_LAST(global->data)))
        global->data.count--;
}
