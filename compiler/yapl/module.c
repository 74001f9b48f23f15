/* Makes the module: the data space, the functions, the little that they need from the C library,
 * and a `main` that calls the entry point. */
#include "yapl/module.h"

#define STANDARD_ERROR 2
#define STOP_STATUS 1

static const Name *fresh_name(YaplModule *module, const char *text) {
    return ir_unique_name(module->ir, name_of(module->ir->names, text));
}

static IrFunction *add_function(YaplModule *module, const char *name, const char *link_name,
                                IrLinkage linkage, IrType result, uint32_t count,
                                const IrType *params) {
    IrSignature *signature = ir_signature_new(&module->ir->arena, result, count);
    for (uint32_t i = 0; i < count; i++)
        signature->params[i].type = params != NULL ? params[i] : IR_I16;
    IrFunction *function =
        ir_add_function(module->ir, fresh_name(module, name), linkage, signature);
    function->symbol.link_name = name_of(module->ir->names, link_name);
    function->symbol.is_library = true;
    return function;
}

static IrValue *call(IrBuilder *builder, IrFunction *callee, IrValue *const *arguments) {
    return &ir_build_call(builder, callee->signature, &callee->symbol.value, arguments)->value;
}

static IrValue *call_c(YaplModule *module, IrBuilder *builder, const char *name, IrType result,
                       uint32_t count, IrValue *const *arguments) {
    void **slot = map_slot(module->program->arena, &module->imports,
                           map_key(name_of(module->ir->names, name)));
    if (*slot == NULL) {
        IrType params[3];
        for (uint32_t i = 0; i < count; i++)
            params[i] = arguments[i]->type;
        *slot = add_function(module, name, name, IR_IMPORTED, result, count, params);
    }
    return call(builder, *slot, arguments);
}

static IrBuilder begin_body(IrFunction *function) {
    return ir_builder_at_end(ir_block_new(function, IR_BLOCK_ENTRY, NULL, (Span){0}), (Span){0});
}

/* Words are little-endian, and one value given to an array fills it. */
static IrDatum initial_value(YaplModule *module, const YaplData *data) {
    const YaplOperand *values = data->values.items;
    uint8_t *bytes = arena_alloc(&module->ir->arena, data->size);
    if (values->text.data != NULL) {
        memcpy(bytes, values->text.data, values->text.size);
        return (IrDatum){data->entity->value, data->size, bytes};
    }
    bool fills = data->is_array && data->values.count == 1;
    for (uint32_t i = 0; i < data->size && (fills || i / data->element < data->values.count); i++) {
        const YaplOperand *value = &values[fills ? 0 : i / data->element];
        uint32_t word = value->entity != NULL ? value->entity->value : (uint32_t)value->number;
        bytes[i] = (uint8_t)(word >> 8 * (i % data->element));
    }
    return (IrDatum){data->entity->value, data->size, bytes};
}

static bool is_all_zero(IrDatum datum) {
    for (uint64_t i = 0; i < datum.size; i++) {
        if (datum.bytes[i] != 0)
            return false;
    }
    return true;
}

IrValue *yapl_memory(YaplModule *module) {
    if (module->memory != NULL)
        return &module->memory->symbol.value;
    /* A spare byte keeps a word at the last address inside it. */
    module->memory =
        ir_add_global(module->ir, fresh_name(module, "memory"), IR_INTERNAL, IR_U8, YAPL_SPACE + 1);
    VEC_EACH(i, module->program->data) {
        const YaplData *data = &module->program->data.items[i];
        IrDatum datum = data->values.count > 0 ? initial_value(module, data) : (IrDatum){0};
        if (!is_all_zero(datum))
            VEC_PUSH(&module->ir->arena, module->memory->data, datum);
    }
    return &module->memory->symbol.value;
}

IrValue *yapl_stack_pointer(YaplModule *module) {
    if (module->stack_pointer == NULL)
        module->stack_pointer =
            ir_add_global(module->ir, fresh_name(module, "stack_pointer"), IR_INTERNAL, IR_U16, 1);
    return &module->stack_pointer->symbol.value;
}

IrValue *yapl_build_console_call(YaplModule *module, IrBuilder *builder, IrValue *byte) {
    IrValue *widened = byte != NULL ? ir_build_cast(builder, IR_U16, byte, IR_I32) : NULL;
    return call_c(module, builder, byte != NULL ? "putchar" : "getchar", IR_I32, byte != NULL,
                  &widened);
}

static IrFunction *define_stop(YaplModule *module) {
    IrFunction *stop =
        add_function(module, "stop", "yapl.stop", IR_INTERNAL, IR_VOID, 1, (IrType[]){IR_PTR});
    IrBuilder builder = begin_body(stop);
    IrValue *message = &stop->params[0]->value;
    call_c(module, &builder, "fflush", IR_I32, 1, (IrValue *[]){ir_const_zero(stop, IR_PTR)});
    IrValue *length = call_c(module, &builder, "strlen", IR_I64, 1, &message);
    call_c(module, &builder, "write", IR_I32, 3,
           (IrValue *[]){ir_const_int(stop, IR_I32, STANDARD_ERROR), message, length});
    call_c(module, &builder, "exit", IR_VOID, 1,
           (IrValue *[]){ir_const_int(stop, IR_I32, STOP_STATUS)});
    ir_build_return(&builder, NULL);
    return stop;
}

void yapl_build_stop(YaplModule *module, IrBuilder *builder, const char *message) {
    if (module->stop == NULL)
        module->stop = define_stop(module);
    Location at = source_locate(&module->program->unit->sources, builder->span.start);
    const char *text = arena_printf(&module->ir->arena, "%s:%u:%u: %s\n", at.file->path, at.line,
                                    at.column, message);
    g_autofree char *name = g_strdup_printf("message.%u", at.line);
    IrGlobal *global =
        ir_add_global(module->ir, fresh_name(module, name), IR_INTERNAL, IR_U8, strlen(text) + 1);
    global->is_constant = global->is_literal = true;
    VEC_PUSH(&module->ir->arena, global->data, (IrDatum){0, global->count, (const uint8_t *)text});
    call(builder, module->stop, (IrValue *[]){&global->symbol.value});
}

static void define_main(YaplModule *module, const YaplFunction *entry) {
    IrFunction *start = add_function(module, "start", "main", IR_EXPORTED, IR_I32, 0, NULL);
    IrBuilder builder = begin_body(start);
    IrValue *zeroes[YAPL_MAX_PARAMETERS];
    for (uint32_t i = 0; i < entry->parameter_count; i++)
        zeroes[i] = ir_const_zero(start, IR_I16);
    IrValue *result = call(&builder, entry->lowered, zeroes);
    ir_build_return(&builder, entry->has_result ? ir_build_cast(&builder, IR_I16, result, IR_I32)
                                                : ir_const_zero(start, IR_I32));
}

void yapl_lower(YaplProgram *program) {
    Unit *unit = program->unit;
    YaplModule module = {program, unit->module = ir_module_new(&unit->names, unit->options.target)};
    VEC_EACH(i, program->functions) {
        YaplFunction *function = program->functions.items[i];
        const char *name = function->symbol->name->text;
        g_autofree char *link_name = g_strconcat("yapl_", name, NULL);
        function->lowered =
            add_function(&module, name, link_name, IR_EXPORTED,
                         function->has_result ? IR_I16 : IR_VOID, function->parameter_count, NULL);
        function->lowered->symbol.is_library = false;
        function->lowered->symbol.span = function->span;
    }
    VEC_EACH(i, program->functions) {
        yapl_plan_frame(program, program->functions.items[i]);
        yapl_lower_function(&module, program->functions.items[i]);
    }
    const YaplFunction *entry = yapl_find_entry(program);
    if (entry != NULL)
        define_main(&module, entry);
}
