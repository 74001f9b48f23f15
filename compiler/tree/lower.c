#include "tree/lowerer.h"

/* A bit for each byte of a small type that is part of an integer or a pointer. A record remembers
 * its answer, since unions can hold one type by exponentially many paths. */
static uint32_t integer_bytes(const Type *type) {
    uint32_t bytes = 0;
    Record *record = type->record;
    if (type->kind == TYPE_ARRAY) {
        for (uint64_t i = 0; i < type->length; i++)
            bytes |= integer_bytes(type->target) << i * type_size(type->target);
        return bytes;
    }
    if (!type_is_record(type))
        return type->kind == TYPE_REAL ? 0 : (1u << type->width) - 1;
    if (!record->is_classified) {
        VEC_EACH(i, record->fields)
            bytes |= integer_bytes(record->fields.items[i].type) << record->fields.items[i].offset;
        record->integer_bytes = (uint16_t)bytes;
        record->is_classified = true;
    }
    return record->integer_bytes;
}

IrParamType lower_param_type(const Type *type) {
    IrParamType param = {.type = type_to_ir(type)};
    if (!type_is_record(type))
        return param;
    uint64_t size = type_size(type);
    param.aggregate = (IrAggregate){size, (uint8_t)type_align(type)};
    if (size <= 16) {
        uint32_t integers = integer_bytes(type);
        param.aggregate.is_real[0] = (integers & 0xFF) == 0;
        param.aggregate.is_real[1] = size > 8 && integers >> 8 == 0;
    }
    return param;
}

IrSignature *lower_signature(Lowerer *l, const Type *function, uint32_t count) {
    bool is_indirect = type_is_record(function->target);
    IrType result = is_indirect ? IR_VOID : type_to_ir(function->target);
    IrSignature *signature = ir_signature_new(&l->module->arena, result, count + is_indirect);
    if (is_indirect) {
        signature->params[0] = lower_param_type(function->target);
        signature->params[0].is_result = true;
    }
    signature->is_variadic = function->is_variadic;
    if (function->is_variadic)
        signature->fixed_count = function->param_count + is_indirect;
    return signature;
}

static IrSymbol *add_function(Lowerer *l, const Symbol *symbol, const Name *name,
                              IrLinkage linkage) {
    const Type *type = symbol->type;
    IrSignature *signature = lower_signature(l, type, type->param_count);
    uint32_t first = signature->count - type->param_count;
    for (uint32_t i = 0; i < type->param_count; i++)
        signature->params[first + i] = lower_param_type(type->params[i]);
    IrFunction *function = ir_add_function(l->module, name, linkage, signature);
    function->never_returns = symbol->never_returns;
    if (linkage != IR_IMPORTED)
        function->symbol.span = symbol->definition->span;
    return &function->symbol;
}

static IrSymbol *add_global(Lowerer *l, const Symbol *symbol, const Name *name, IrLinkage linkage) {
    IrType element;
    uint64_t count;
    lower_storage(symbol->type, &element, &count);
    IrGlobal *global = ir_add_global(l->module, name, linkage, element, count);
    const Type *inner = symbol->type;
    while (inner->kind == TYPE_ARRAY)
        inner = inner->target;
    global->is_constant = symbol->is_const && !(inner->qualifiers & TYPE_VOLATILE);
    return &global->symbol;
}

static IrSymbol **link_slot(Lowerer *l, const Name *link_name) {
    return (IrSymbol **)map_slot(&l->scratch, &l->by_link_name, map_key(link_name));
}

/* A private symbol gives way to any other that wants its name in the object file. */
static void rename_private(Lowerer *l, IrSymbol *symbol) {
    char kind = symbol->value.kind == IR_VALUE_FUNCTION ? 'f' : 'v';
    g_autofree char *text = g_strdup_printf("%s.%c%u", symbol->name->text, kind, symbol->value.id);
    symbol->link_name = name_of(l->module->names, text);
}

static IrLinkage linkage_of(const Symbol *symbol) {
    if (symbol->kind == SYMBOL_FUNCTION
            ? symbol->definition == NULL
            : symbol->storage == STORAGE_EXTERNAL && !symbol->is_defined)
        return IR_IMPORTED;
    return symbol->storage == STORAGE_INTERNAL ? IR_INTERNAL : IR_EXPORTED;
}

static IrSymbol *declare(Lowerer *l, Symbol *symbol) {
    IrLinkage linkage = linkage_of(symbol);
    bool is_function = symbol->kind == SYMBOL_FUNCTION;
    const Name *link_name = symbol->link_name != NULL ? symbol->link_name : symbol->name;
    IrSymbol *rival = *link_slot(l, link_name);
    if (linkage == IR_IMPORTED && rival != NULL && rival->linkage != IR_INTERNAL &&
        (rival->value.kind == IR_VALUE_FUNCTION) == is_function)
        return rival;

    const Name *name = ir_unique_name(l->module, symbol->name);
    IrSymbol *declared =
        is_function ? add_function(l, symbol, name, linkage) : add_global(l, symbol, name, linkage);
    declared->is_library = symbol->is_library;
    if (!span_is_set(declared->span))
        declared->span = symbol->span;
    if (linkage != IR_IMPORTED)
        VEC_PUSH(&l->scratch, l->pending, symbol);

    if (linkage == IR_INTERNAL && rival != NULL) {
        if (name == symbol->name)
            rename_private(l, declared);
        return declared;
    }
    if (rival != NULL && rival->linkage == IR_INTERNAL)
        rename_private(l, rival);
    declared->link_name = link_name;
    *link_slot(l, link_name) = declared;
    return declared;
}

IrValue *lower_symbol_address(Lowerer *l, Symbol *symbol) {
    if (symbol->lowered != NULL)
        return symbol->lowered;
    if (symbol->kind != SYMBOL_FUNCTION && symbol->storage == STORAGE_AUTOMATIC)
        return symbol->lowered = lower_temporary(l, symbol->type, symbol->name, symbol->span);
    return symbol->lowered = &declare(l, symbol)->value;
}

IrValue *lower_temporary(Lowerer *l, const Type *type, const Name *name, Span span) {
    IrBlock *entry = l->builder.function->first;
    IrBuilder builder = ir_builder_at_end(entry, span_is_set(span) ? span : l->builder.span);
    builder.before = l->last_alloca != NULL ? l->last_alloca->next : entry->first;
    IrInst *slot = l->last_alloca = ir_build(&builder, IR_ALLOCA, IR_PTR, 0, NULL);
    lower_storage(type, &slot->operand_type, &slot->count);
    slot->name = name;
    l->frame_size += type_size(type) + type_align(type);
    return &slot->value;
}

static void lower_parameters(Lowerer *l, const Symbol *symbol) {
    IrFunction *function = l->builder.function;
    uint32_t first = function->signature->count - symbol->type->param_count;
    l->result_address = first > 0 ? &function->params[0]->value : NULL;
    if (first > 0)
        function->params[0]->span = symbol->span;
    for (uint32_t i = 0; i < symbol->type->param_count; i++) {
        const Node *node = symbol->definition->children[i];
        IrLocal *param = function->params[first + i];
        param->span = span_is_set(node->span) ? node->span : symbol->span;
        Symbol *variable = node->symbol;
        if (variable == NULL)
            continue;
        param->name = variable->name;
        if (type_is_record(variable->type)) {
            variable->lowered = &param->value;
        } else {
            Object home = {lower_symbol_address(l, variable), variable->type};
            at(l, node);
            lower_store(l, home, &param->value);
        }
    }
}

static void lower_function(Lowerer *l, const Symbol *symbol, IrFunction *function) {
    const Node *body = symbol->definition->children[symbol->definition->count - 1];
    Span span = span_is_set(symbol->span) ? symbol->span : body->span;
    l->builder = ir_builder_at_end(ir_block_new(function, IR_BLOCK_ENTRY, NULL, span), span);
    l->last_alloca = NULL;
    l->frame_size = 0;
    lower_parameters(l, symbol);
    lower_statement(l, body);

    if (!lower_drop_if_dead(l)) {
        if (span_is_set(body->span) && body->span.end > body->span.start)
            l->builder.span = (Span){body->span.end - 1, body->span.end};
        IrType result = function->signature->result;
        ir_build_return(&l->builder, result == IR_VOID ? NULL : ir_const_zero(function, result));
    }
    if (l->frame_size > TYPE_MAX_SIZE / 2) {
        Diagnostics *diagnostics = &l->unit->diagnostics;
        Diagnostic *error = diag_report(
            diagnostics, DIAG_SEMANTIC, symbol->span,
            _("the local variables of `%s` are too large for the stack"), symbol->name->text);
        diag_hint(diagnostics, error,
                  _("make the large ones global, or allocate them on the heap"));
    }
}

/* Code reaches every global with a 32-bit displacement. */
static void check_static_size(Lowerer *l, const Symbol *symbol, uint64_t *total) {
    bool did_fit = *total <= TYPE_MAX_SIZE - (64u << 20);
    *total += type_size(symbol->type);
    if (did_fit && *total > TYPE_MAX_SIZE - (64u << 20)) {
        Diagnostics *diagnostics = &l->unit->diagnostics;
        Diagnostic *error = diag_report(
            diagnostics, DIAG_SEMANTIC, symbol->span,
            _("with `%s`, the static variables are too large to address"), symbol->name->text);
        diag_hint(diagnostics, error, _("allocate the large ones on the heap"));
    }
}

void lower_unit(Unit *unit, FunctionLowered *lowered, void *context) {
    unit->module = ir_module_new(&unit->names, unit->options.target);
    Lowerer l = {.unit = unit, .module = unit->module};
    VEC_EACH(i, unit->definitions)
        lower_symbol_address(&l, unit->definitions.items[i]);

    uint64_t static_size = 0;
    VEC_EACH(i, l.pending) {
        if (unit->diagnostics.error_count > 0 || cancel_is_raised(unit->cancel))
            break;
        const Symbol *symbol = l.pending.items[i];
        IrFunction *function = ir_as_function(symbol->lowered);
        if (function == NULL) {
            check_static_size(&l, symbol, &static_size);
            lower_static_value(&l, symbol->lowered, symbol);
            continue;
        }
        lower_function(&l, symbol, function);
        if (lowered != NULL && unit->diagnostics.error_count == 0)
            lowered(function, context);
    }
    g_clear_pointer(&l.texts, g_hash_table_unref);
    arena_free(&l.scratch);
}
