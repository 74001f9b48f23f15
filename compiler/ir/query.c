#include "ir/query.h"

bool ir_op_is_commutative(IrOp op) {
    return op == IR_ADD || op == IR_MUL || op == IR_MUL_HIGH || op == IR_AND || op == IR_OR ||
           op == IR_XOR;
}

bool ir_may_trap(const IrInst *inst) {
    if ((inst->op != IR_DIV && inst->op != IR_REM) || !ir_type_is_integer(inst->value.type))
        return false;
    const IrConstant *divisor = ir_as_constant(ir_operand(inst, 1));
    return divisor == NULL || divisor->bits == 0;
}

bool ir_has_effect(const IrInst *inst) {
    if (inst->op == IR_LOAD)
        return (inst->flags & IR_VOLATILE) != 0;
    return inst->op > IR_LOAD || ir_may_trap(inst);
}

IrPredicate ir_predicate_swapped(IrPredicate predicate) {
    static const IrPredicate swapped[] = {IR_EQ, IR_NE,  IR_GT,  IR_GE,  IR_LT,
                                          IR_LE, IR_UGT, IR_UGE, IR_ULT, IR_ULE};
    return swapped[predicate];
}

IrPredicate ir_predicate_negated(IrPredicate predicate) {
    static const IrPredicate negated[] = {IR_NE, IR_EQ,  IR_GE,  IR_GT,  IR_LE,
                                          IR_LT, IR_UGE, IR_UGT, IR_ULE, IR_ULT};
    return negated[predicate];
}

int ir_phi_index(const IrInst *phi, const IrBlock *pred) {
    for (uint32_t i = 0; i < phi->operand_count; i++) {
        if (ir_block_at(phi, i) == pred)
            return (int)i;
    }
    return -1;
}

IrValue *ir_phi_value(const IrInst *phi, const IrBlock *pred) {
    int index = ir_phi_index(phi, pred);
    return index < 0 ? NULL : ir_operand(phi, (uint32_t)index);
}

IrInst *ir_first_non_phi(const IrBlock *block) {
    IrInst *inst = block->first;
    while (inst != NULL && inst->op == IR_PHI)
        inst = inst->next;
    return inst;
}

const Name *ir_value_name(const IrValue *value) {
    const IrInst *inst = ir_as_inst(value);
    if (inst != NULL)
        return ir_op_has_name(inst->op) ? inst->name : NULL;
    const IrLocal *local = ir_as_local(value);
    return local != NULL ? local->name : NULL;
}
