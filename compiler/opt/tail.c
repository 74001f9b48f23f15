#include "opt/tail.h"

#include "opt/alias.h"

#define MAX_JUMPS 32

bool tail_only_returns(const IrBlock *block, const IrValue *value) {
    for (unsigned i = 0; i < MAX_JUMPS && block->last->op == IR_JUMP; i++) {
        const IrBlock *next = ir_successor(block, 0);
        if (ir_first_non_phi(next) != next->last)
            return false;
        const IrValue *passed = value;
        IR_EACH_PHI(phi, next)
            if (ir_phi_value(phi, block) == value)
                passed = &phi->value;
        value = passed;
        block = next;
    }
    const IrInst *last = block->last;
    return last->op == IR_RETURN && (last->operand_count == 0 || ir_operand(last, 0) == value);
}

const IrInst *tail_frame_holder(const IrFunction *function) {
    IR_EACH_BLOCK(block, function) {
        IR_EACH_INST(inst, block) {
            if (inst->op == IR_ALLOCA && (alias_address_uses(&inst->value) & ADDRESS_ESCAPES))
                return inst;
            if (inst->op == IR_VA_START)
                return inst;
        }
    }
    return NULL;
}

bool tail_has_aggregates(const IrSignature *signature) {
    for (uint32_t i = 0; i < signature->count; i++)
        if (signature->params[i].aggregate.size > 0)
            return true;
    return false;
}
