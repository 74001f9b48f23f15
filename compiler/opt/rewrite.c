#include "opt/rewrite.h"

#include "ir/evaluate.h"

#define MAX_BITS_DEPTH 4
#define MAX_REMOVAL_DEPTH 16

IrValue *opt_fold_with(IrFunction *function, const IrInst *inst, IrValue *const *operands) {
    IrScalar scalars[3];
    IrScalar result;
    for (uint32_t i = 0; i < inst->operand_count; i++) {
        if (!opt_is_constant(operands[i]))
            return NULL;
        scalars[i] = ir_scalar_of(operands[i]);
    }
    if (!ir_evaluate(inst, scalars, &result))
        return NULL;
    return ir_const_scalar(function, inst->value.type, result);
}

/* The first piece of data that ends after `offset`, or NULL. */
static const IrDatum *datum_from(const IrGlobal *global, uint64_t offset) {
    uint32_t low = 0;
    uint32_t high = global->data.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        const IrDatum *datum = &global->data.items[middle];
        if (datum->offset + datum->size <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low < global->data.count ? &global->data.items[low] : NULL;
}

static IrValue *fold_load(IrFunction *function, const IrInst *load) {
    const IrValue *address = ir_operand(load, 0);
    const IrInst *step = opt_as_op_with_constant(address, IR_OFFSET);
    const IrGlobal *global = ir_as_global(step != NULL ? ir_operand(step, 0) : address);
    if (global == NULL || !global->is_constant || global->symbol.linkage == IR_IMPORTED ||
        (load->flags & IR_VOLATILE))
        return NULL;
    IrType type = load->value.type;
    uint64_t size = ir_type_size(type);
    uint64_t offset = step != NULL ? opt_unsigned(ir_operand(step, 1)) * (uint64_t)step->scale : 0;
    if (offset >= ir_global_size(global) || size > ir_global_size(global) - offset)
        return NULL;
    const IrDatum *datum = datum_from(global, offset);
    if (datum == NULL || datum->offset >= offset + size)
        return ir_const_zero(function, type);
    if (datum->offset > offset || datum->offset + datum->size < offset + size)
        return NULL;
    if (datum->bytes == NULL)
        return type == IR_PTR && datum->addend == 0 ? &datum->target->value : NULL;
    return ir_const_scalar(function, type,
                           ir_scalar_read(type, datum->bytes + (offset - datum->offset)));
}

IrValue *opt_fold(IrFunction *function, const IrInst *inst) {
    if (inst->op == IR_LOAD)
        return fold_load(function, inst);
    if (!ir_op_is_pure(inst->op) || !opt_is_constant(ir_operand(inst, 0)))
        return NULL;
    IrValue *operands[3];
    for (uint32_t i = 0; i < inst->operand_count; i++)
        operands[i] = ir_operand(inst, i);
    return opt_fold_with(function, inst, operands);
}

IrBlock *opt_target_for(const IrInst *terminator, const IrValue *constant) {
    if (terminator->op == IR_BRANCH)
        return ir_block_at(terminator, opt_signed(constant) == 0);
    for (uint32_t i = 1; i < ir_block_count(terminator); i++)
        if (terminator->cases[i - 1] == opt_signed(constant))
            return ir_block_at(terminator, i);
    return ir_block_at(terminator, 0);
}

static uint64_t possible_bits(const IrValue *value, unsigned depth);

static uint64_t possible_after_shift(const IrInst *shift, unsigned depth) {
    IrType type = shift->value.type;
    if (!opt_is_constant(ir_operand(shift, 1)))
        return UINT64_MAX;
    unsigned count = opt_unsigned(ir_operand(shift, 1)) % ir_type_bits(type);
    uint64_t bits = possible_bits(ir_operand(shift, 0), depth);
    if (shift->op == IR_SHL)
        return bits << count;
    return ir_type_is_signed(type) ? (uint64_t)(ir_wrap(type, (int64_t)bits) >> count)
                                   : bits >> count;
}

static uint64_t possible_result(const IrInst *inst, unsigned depth) {
    switch (inst->op) {
    case IR_AND:
        return possible_bits(ir_operand(inst, 0), depth) &
               possible_bits(ir_operand(inst, 1), depth);
    case IR_OR:
    case IR_XOR:
        return possible_bits(ir_operand(inst, 0), depth) |
               possible_bits(ir_operand(inst, 1), depth);
    case IR_SELECT:
        return possible_bits(ir_operand(inst, 1), depth) |
               possible_bits(ir_operand(inst, 2), depth);
    case IR_SHL:
    case IR_SHR:
        return possible_after_shift(inst, depth);
    case IR_CAST:
        if (!ir_type_is_integer(inst->operand_type))
            return UINT64_MAX;
        return ir_wrap(inst->operand_type, (int64_t)possible_bits(ir_operand(inst, 0), depth));
    default:
        return UINT64_MAX;
    }
}

static uint64_t possible_bits(const IrValue *value, unsigned depth) {
    if (opt_is_constant(value))
        return opt_unsigned(value);
    const IrInst *inst = ir_as_inst(value);
    uint64_t bits = inst != NULL && depth > 0 ? possible_result(inst, depth - 1) : UINT64_MAX;
    return bits & opt_type_mask(value->type);
}

uint64_t opt_possible_bits(const IrValue *value) {
    return possible_bits(value, MAX_BITS_DEPTH);
}

bool opt_is_real_magnitude(const IrInst *cmp, const IrValue *if_true, const IrValue *if_false) {
    const IrValue *x = ir_operand(cmp, 0);
    const IrConstant *bound = ir_as_constant(ir_operand(cmp, 1));
    bool is_less = cmp->predicate == IR_LT;
    const IrInst *negation = ir_as_op(is_less ? if_true : if_false, IR_NEG);
    return ir_type_is_real(x->type) && (is_less || cmp->predicate == IR_GT) && bound != NULL &&
           bound->real == 0 && negation != NULL && ir_operand(negation, 0) == x &&
           (is_less ? if_false : if_true) == x;
}

static void remove_if_unused(IrValue *value, unsigned depth) {
    IrInst *inst = ir_as_inst(value);
    if (inst == NULL || value->uses != NULL || inst->block == NULL || !opt_is_speculable(inst))
        return;
    IrValue *operands[3];
    uint32_t count = inst->operand_count;
    for (uint32_t i = 0; i < count; i++)
        operands[i] = ir_operand(inst, i);
    ir_remove(inst);
    for (uint32_t i = 0; i < count && depth > 0; i++)
        remove_if_unused(operands[i], depth - 1);
}

void opt_remove_if_unused(IrValue *value) {
    remove_if_unused(value, MAX_REMOVAL_DEPTH);
}

void opt_redirect(IrBlock *block, IrBlock *target) {
    IrInst *old = block->last;
    IrBuilder builder = ir_builder_before(old);
    builder.before = NULL;
    for (uint32_t i = 0; i < ir_block_count(old); i++)
        ir_phis_drop(ir_block_at(old, i), block);
    ir_remove(old);
    ir_build_jump(&builder, target);
}

IrFunction *opt_import(IrModule *module, const char *text, IrType result, const IrType *params,
                       uint32_t count) {
    const Name *name = name_of(module->names, text);
    IrSignature *signature = ir_signature_new(&module->arena, result, count);
    for (uint32_t i = 0; i < count; i++)
        signature->params[i].type = params[i];
    IrSymbol *symbol = ir_find_symbol(module, name);
    if (symbol == NULL)
        return ir_add_function(module, name, IR_IMPORTED, signature);
    IrFunction *function = ir_as_function(&symbol->value);
    if (function == NULL || symbol->linkage != IR_IMPORTED || symbol->link_name != name ||
        !ir_signatures_agree(function->signature, signature))
        return NULL;
    symbol->is_removed = false;
    return function;
}
