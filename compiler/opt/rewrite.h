/* Small questions and edits that several passes share. */
#pragma once

#include "opt/pass.h"

/* The constant that an instruction gives with these operands, or NULL. */
IrValue *opt_fold_with(IrFunction *function, const IrInst *inst, IrValue *const *operands);
/* The same with its own operands. A load from a constant global folds too. */
IrValue *opt_fold(IrFunction *function, const IrInst *inst);
/* Where a branch or switch goes for this constant. */
IrBlock *opt_target_for(const IrInst *terminator, const IrValue *constant);
/* Puts an instruction in its standard form. Says whether that changed it. */
bool opt_canonicalize(IrFunction *function, IrInst *inst);
/* The bits of an integer that may be set. */
uint64_t opt_possible_bits(const IrValue *value);
/* Whether a select on this comparison of reals is `x < 0 ? -x : x` or `x > 0 ? x : -x`. */
bool opt_is_real_magnitude(const IrInst *cmp, const IrValue *if_true, const IrValue *if_false);
/* Removes a pure instruction that has no uses left, and then its operands likewise. */
void opt_remove_if_unused(IrValue *value);
/* Replaces a block's terminator by a jump to any block. That block's phis are the caller's. */
void opt_redirect(IrBlock *block, IrBlock *target);
/* A function of the C library; NULL if the program has its own symbol of that name. */
IrFunction *opt_import(IrModule *module, const char *text, IrType result, const IrType *params,
                       uint32_t count);

static inline uint64_t opt_type_mask(IrType type) {
    return UINT64_MAX >> (64 - ir_type_bits(type));
}

static inline bool opt_is_constant(const IrValue *value) {
    return value->kind == IR_VALUE_CONSTANT;
}

/* Sign-extended. */
static inline int64_t opt_signed(const IrValue *constant) {
    return ((const IrConstant *)constant)->bits;
}

/* Zero-extended. */
static inline uint64_t opt_unsigned(const IrValue *constant) {
    return (uint64_t)opt_signed(constant) & opt_type_mask(constant->type);
}

static inline bool opt_is_power_of_two(uint64_t number) {
    return number != 0 && (number & (number - 1)) == 0;
}

/* The instruction, if the value is `op` of something and a constant. */
static inline IrInst *opt_as_op_with_constant(const IrValue *value, IrOp op) {
    IrInst *inst = ir_as_op(value, op);
    return inst != NULL && opt_is_constant(ir_operand(inst, 1)) ? inst : NULL;
}

/* The instruction, if the value is an integer made wider. */
static inline IrInst *opt_as_extension(const IrValue *value) {
    IrInst *cast = ir_as_op(value, IR_CAST);
    if (cast == NULL || !ir_type_is_integer(cast->operand_type) || !ir_type_is_integer(value->type))
        return NULL;
    return ir_type_bits(cast->operand_type) < ir_type_bits(value->type) ? cast : NULL;
}

/* For integers, whether the operands of a chain of these may be taken in any order. */
static inline bool opt_is_associative(IrOp op) {
    return op == IR_ADD || op == IR_MUL || op == IR_AND || op == IR_OR || op == IR_XOR;
}

/* Whether running it needlessly can do no harm. */
static inline bool opt_is_speculable(const IrInst *inst) {
    return ir_op_is_pure(inst->op) &&
           ((inst->op != IR_DIV && inst->op != IR_REM) || !ir_may_trap(inst));
}

/* The block at whose end, for a phi, or within which a use reads its value. */
static inline IrBlock *opt_use_block(const IrUse *use) {
    const IrInst *user = use->user;
    return user->op == IR_PHI ? ir_block_at(user, use - user->operands) : user->block;
}

/* Whether an address can hold an index with this scale at no cost. */
static inline bool opt_is_free_scale(int64_t scale) {
    return scale == 1 || scale == 2 || scale == 4 || scale == 8;
}
