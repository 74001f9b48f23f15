#include "ir/ir.h"

#include <math.h>

IrModule *ir_module_new(NameTable *names, Target target) {
    IrModule *module = g_new0(IrModule, 1);
    module->names = names;
    module->target = target;
    return module;
}

void ir_module_free(IrModule *module) {
    if (module == NULL)
        return;
    VEC_EACH(i, module->functions) {
        arena_free(&module->functions.items[i]->arena);
        arena_free(&module->functions.items[i]->loop_arena);
        arena_free(&module->functions.items[i]->graph_arena);
        arena_free(&module->functions.items[i]->code_arena);
    }
    arena_free(&module->spare);
    arena_free(&module->arena);
    g_free(module);
}

IrSymbol *ir_find_symbol(const IrModule *module, const Name *name) {
    return map_get(&module->symbols, map_key(name));
}

const Name *ir_unique_name(IrModule *module, const Name *name) {
    if (ir_find_symbol(module, name) == NULL)
        return name;
    void **last = map_slot(&module->arena, &module->suffixes, map_key(name));
    for (unsigned suffix = GPOINTER_TO_UINT(*last) + 1;; suffix++) {
        g_autofree char *text = g_strdup_printf("%s.%u", name->text, suffix);
        const Name *variation = name_of(module->names, text);
        if (ir_find_symbol(module, variation) == NULL) {
            *last = GUINT_TO_POINTER(suffix);
            return variation;
        }
    }
}

static void add_symbol(IrModule *module, IrSymbol *symbol, IrValueKind kind, uint32_t index,
                       const Name *name, IrLinkage linkage) {
    symbol->value = (IrValue){.kind = kind, .type = IR_PTR, .id = index};
    symbol->name = symbol->link_name = name;
    symbol->linkage = linkage;
    *map_slot(&module->arena, &module->symbols, map_key(name)) = symbol;
}

IrGlobal *ir_add_global(IrModule *module, const Name *name, IrLinkage linkage, IrType element,
                        uint64_t count) {
    IrGlobal *global = ARENA_NEW(&module->arena, IrGlobal);
    add_symbol(module, &global->symbol, IR_VALUE_GLOBAL, module->globals.count, name, linkage);
    global->element = element;
    global->count = count;
    VEC_PUSH(&module->arena, module->globals, global);
    return global;
}

IrFunction *ir_add_function(IrModule *module, const Name *name, IrLinkage linkage,
                            const IrSignature *signature) {
    IrFunction *function = ARENA_NEW(&module->arena, IrFunction);
    add_symbol(module, &function->symbol, IR_VALUE_FUNCTION, module->functions.count, name,
               linkage);
    function->module = module;
    function->signature = signature;
    function->id_limit = function->block_id_limit = 1;
    VEC_PUSH(&module->arena, module->functions, function);
    if (linkage == IR_IMPORTED)
        return function;

    function->params = ARENA_ARRAY(&module->arena, IrLocal *, signature->count);
    for (uint32_t i = 0; i < signature->count; i++) {
        IrLocal *param = function->params[i] = ARENA_NEW(&module->arena, IrLocal);
        param->value = (IrValue){IR_VALUE_PARAM, signature->params[i].type, function->id_limit++};
        param->number = i;
    }
    return function;
}

IrSignature *ir_signature_new(Arena *arena, IrType result, uint32_t count) {
    IrSignature *signature = arena_alloc(arena, sizeof(IrSignature) + count * sizeof(IrParamType));
    signature->result = result;
    signature->count = signature->fixed_count = count;
    return signature;
}

bool ir_signatures_agree(const IrSignature *a, const IrSignature *b) {
    if (!ir_types_agree(a->result, b->result) || a->is_variadic != b->is_variadic ||
        a->fixed_count != b->fixed_count)
        return false;
    for (uint32_t i = 0; i < a->fixed_count; i++) {
        const IrParamType *x = &a->params[i], *y = &b->params[i];
        if (!ir_types_agree(x->type, y->type) || x->is_result != y->is_result ||
            x->aggregate.size != y->aggregate.size)
            return false;
    }
    return true;
}

void ir_function_drop_body(IrFunction *function) {
    IrModule *module = function->module;
    arena_free(&module->spare);
    arena_free(&function->loop_arena);
    arena_free(&function->graph_arena);
    arena_free(&function->code_arena);
    arena_reset(&function->arena);
    module->spare = function->arena;
    for (uint32_t i = 0; i < function->signature->count; i++)
        function->params[i]->value.uses = NULL;
    *function = (IrFunction){
        .symbol = function->symbol,
        .module = module,
        .signature = function->signature,
        .never_returns = function->never_returns,
        .params = function->params,
    };
}

static IrValue *intern_constant(IrFunction *function, IrType type, int64_t bits) {
    void **slot = map_slot(&function->arena, &function->constants[type], (uint64_t)bits);
    if (*slot == NULL) {
        IrConstant *constant = arena_alloc_raw(&function->arena, sizeof(IrConstant));
        *constant = (IrConstant){.value = {IR_VALUE_CONSTANT, type}, .bits = bits};
        *slot = constant;
    }
    return *slot;
}

IrValue *ir_const_int(IrFunction *function, IrType type, int64_t bits) {
    type = ir_type_signed(type);
    return intern_constant(function, type, ir_wrap(type, bits));
}

IrValue *ir_const_real(IrFunction *function, IrType type, double real) {
    IrConstant constant = {.real = type == IR_F32 && !isnan(real) ? (float)real : real};
    return intern_constant(function, type, constant.bits);
}

IrValue *ir_const_zero(IrFunction *function, IrType type) {
    return intern_constant(function, ir_type_signed(type), 0);
}

IrValue *ir_const_splat(IrFunction *function, IrType type, const IrValue *lane) {
    return intern_constant(function, ir_type_signed(type), ir_as_constant(lane)->bits);
}
