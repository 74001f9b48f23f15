/* Addressing modes: folds pointer arithmetic into base + index * scale + offset. */
#include "x86/select.h"

/* Far enough inside 32 bits that a slot's or a symbol's place may still be added. */
#define LARGEST_OFFSET (1 << 24)
#define DEEPEST_FOLD 8

typedef struct Match {
    const IrValue *base;
    const IrValue *index;
    int64_t scale;
    int64_t offset;
} Match;

static bool is_scale(int64_t scale) {
    return scale == 1 || scale == 2 || scale == 4 || scale == 8;
}

static bool is_small(int64_t value) {
    return value > -LARGEST_OFFSET && value < LARGEST_OFFSET;
}

static bool add_offset(Match *match, const IrValue *count, int64_t scale) {
    if (!isel_is_immediate(count) || !is_small(scale))
        return false;
    int64_t offset = match->offset + ir_as_constant(count)->bits * scale;
    if (!is_small(offset))
        return false;
    match->offset = offset;
    return true;
}

static bool is_anchored(const Selector *selector, const IrValue *pointer) {
    return pointer->kind > IR_VALUE_CONSTANT ||
           (pointer->kind < IR_VALUE_CONSTANT && selector->values[pointer->id].slot != 0);
}

static bool is_in_this_loop(const Selector *selector, const IrInst *inst) {
    return selector->blocks[inst->block->id]->loop == selector->block->loop;
}

/* Folding what has a register anyway would only keep its operands alive for longer. */
static const IrInst *unclaimed(const Selector *selector, const IrValue *value) {
    const IrInst *inst = ir_as_inst(value);
    if (inst == NULL || isel_result(selector, inst) != NO_REG || !is_in_this_loop(selector, inst))
        return NULL;
    return isel_foldable(selector, value, inst->op);
}

/* The factor by which an instruction multiplies its first operand, or 0. */
static int64_t factor_of(const IrInst *inst) {
    if ((inst->op != IR_SHL && inst->op != IR_MUL) || !isel_is_immediate(ir_operand(inst, 1)))
        return 0;
    int64_t bits = ir_as_constant(ir_operand(inst, 1))->bits;
    return inst->op == IR_MUL ? bits : bits >= 0 && bits <= 3 ? 1 << bits : 0;
}

/* Takes constant terms and factors out of the index. */
static void peel_index(const Selector *selector, Match *match) {
    for (unsigned depth = 0; depth < DEEPEST_FOLD; depth++) {
        const IrInst *inst = unclaimed(selector, match->index);
        if (inst == NULL)
            return;
        if (inst->op == IR_ADD || inst->op == IR_SUB) {
            int64_t scale = inst->op == IR_ADD ? match->scale : -match->scale;
            if (!add_offset(match, ir_operand(inst, 1), scale))
                return;
        } else if (is_small(match->scale) && is_scale(match->scale * factor_of(inst))) {
            match->scale *= factor_of(inst);
        } else {
            return;
        }
        match->index = ir_operand(inst, 0);
    }
}

static bool fold_offset(const Selector *selector, Match *match, const IrInst *inst) {
    if (!add_offset(match, ir_operand(inst, 1), inst->scale)) {
        if (match->index != NULL)
            return false;
        match->index = ir_operand(inst, 1);
        match->scale = inst->scale;
        if (is_small(inst->scale))
            peel_index(selector, match);
    }
    match->base = ir_operand(inst, 0);
    return true;
}

static bool is_worth_folding(const Selector *selector, const IrInst *inst) {
    bool is_fixed = isel_is_immediate(ir_operand(inst, 1));
    bool has_anchor = is_anchored(selector, ir_operand(inst, 0));
    if (is_fixed && has_anchor)
        return true;
    if (isel_result(selector, inst) != NO_REG)
        return false;
    if (is_fixed)
        return true;
    if (!is_scale(inst->scale))
        return isel_sole(selector, &inst->value, IR_OFFSET) != NULL;
    return has_anchor || is_in_this_loop(selector, inst);
}

static void match_pointer(const Selector *selector, Match *match) {
    for (unsigned depth = 0; depth < DEEPEST_FOLD; depth++) {
        const IrInst *inst = isel_foldable(selector, match->base, IR_OFFSET);
        if (inst == NULL || !is_worth_folding(selector, inst) ||
            !fold_offset(selector, match, inst))
            return;
    }
}

static Operand operand_of(Selector *selector, const Match *match) {
    Operand memory;
    if (!is_anchored(selector, match->base)) {
        memory = at_reg(isel_reg(selector, match->base), 0);
    } else if (match->base->kind < IR_VALUE_CONSTANT) {
        memory = at_anchor(ANCHOR_SLOT, selector->values[match->base->id].slot - 1, 0);
    } else {
        uint32_t symbol = module_symbol(selector->x86, ir_as_symbol(match->base));
        memory = isel_symbol_memory(selector, symbol, match->index != NULL);
    }
    memory.value = (int32_t)match->offset;
    if (match->index == NULL)
        return memory;
    memory.scale = 1 << __builtin_ctzll(match->scale | 8);
    if (memory.scale == match->scale) {
        memory.index = isel_reg(selector, match->index);
    } else {
        memory.index = isel_temporary(selector, false);
        isel_multiply_by(selector, memory.index, match->index, match->scale / memory.scale, 8);
    }
    return memory;
}

Operand isel_address(Selector *selector, const IrValue *pointer) {
    if (pointer->kind < IR_VALUE_CONSTANT && selector->values[pointer->id].slot != 0)
        return at_anchor(ANCHOR_SLOT, selector->values[pointer->id].slot - 1, 0);
    Match match = {.base = pointer};
    match_pointer(selector, &match);
    return operand_of(selector, &match);
}

void isel_offset(Selector *selector, const IrInst *inst) {
    Match match = {0};
    fold_offset(selector, &match, inst);
    match_pointer(selector, &match);
    Operand memory = operand_of(selector, &match);
    MInst *lea = isel_emit(selector, M_LEA, 8, in_reg(isel_result(selector, inst)), memory);
    if (memory.reg == NO_REG && memory.index == NO_REG)
        lea->flags |= INST_CONSTANT;
}

static bool match_scaled(const Selector *selector, Match *match, const IrValue *base,
                         const IrValue *index) {
    const IrInst *inst = unclaimed(selector, index);
    if (inst == NULL || !ir_has_one_use(index) || factor_of(inst) == 1 ||
        !is_scale(factor_of(inst)) || base->kind == IR_VALUE_CONSTANT)
        return false;
    *match = (Match){base, ir_operand(inst, 0), factor_of(inst), match->offset};
    return true;
}

static bool match_sum(const Selector *selector, Match *match, const IrInst *add) {
    const IrValue *a = ir_operand(add, 0);
    const IrValue *b = ir_operand(add, 1);
    return match_scaled(selector, match, a, b) || match_scaled(selector, match, b, a);
}

/* x * 2, x * 3, x * 5 or x * 9, as x + x * scale. */
static bool match_multiple(const Selector *selector, Match *match, const IrValue *value) {
    const IrInst *inst = unclaimed(selector, value);
    if (inst == NULL || !ir_has_one_use(value) || !is_scale(factor_of(inst) - 1))
        return false;
    *match = (Match){ir_operand(inst, 0), ir_operand(inst, 0), factor_of(inst) - 1, match->offset};
    return true;
}

bool isel_add_as_lea(Selector *selector, const IrInst *inst) {
    Match match = {0};
    bool is_matched;
    if (add_offset(&match, ir_operand(inst, 1), 1)) {
        const IrInst *inner = isel_sole(selector, ir_operand(inst, 0), IR_ADD);
        is_matched = inner != NULL ? match_sum(selector, &match, inner)
                                   : match_multiple(selector, &match, ir_operand(inst, 0));
    } else {
        is_matched = match_sum(selector, &match, inst);
    }
    if (!is_matched)
        return false;
    Reg base = isel_reg(selector, match.base);
    Operand sum = at_indexed(base, isel_reg(selector, match.index), match.scale);
    isel_emit(selector, M_LEA, isel_size(inst->value.type), in_reg(isel_result(selector, inst)),
              displaced(sum, (int32_t)match.offset));
    ISEL_BECAUSE(selector, _("One `lea` does both the multiplication and the addition"));
    return true;
}
