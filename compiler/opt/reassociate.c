/* Reassociation: regroups integer sums, products and addresses in loops, so that the invariant part
 * is computed before the loop, and a value carried between iterations waits for one operation
 * rather than two. Needs SSA form, and LICM before it. Reals are never regrouped.
 *
 * Briggs and Cooper, "Effective Partial Redundancy Elimination", 1994. */
#include "opt/loop.h"
#include "opt/rewrite.h"

/* An instruction with one invariant operand and one that varies. */
typedef struct Mixed {
    IrInst *inst;
    IrValue *fixed;
    IrValue *varying;
} Mixed;

static bool as_mixed(const IrLoop *loop, const IrValue *value, IrOp op, Mixed *mixed) {
    IrInst *inst = ir_as_op(value, op);
    if (inst == NULL)
        return false;
    bool is_first_fixed = loop_is_invariant(loop, ir_operand(inst, 0));
    *mixed = (Mixed){inst, ir_operand(inst, !is_first_fixed), ir_operand(inst, is_first_fixed)};
    return is_first_fixed != loop_is_invariant(loop, ir_operand(inst, 1));
}

static IrBuilder before_loop(const IrLoop *loop, IrInst *inst) {
    IrFunction *function = inst->block->function;
    IR_BECAUSE(
        function,
        _("%s is regrouped, so that the part that does not change is computed before the loop at %s"),
        ir_quote(function, &inst->value), ir_quote_block(function, loop->header));
    return loop_builder_before(loop, inst);
}

/* (x + a) + b becomes x + (a + b). */
static bool group_invariants(const IrLoop *loop, IrInst *inst) {
    Mixed outer;
    Mixed inner;
    if (!as_mixed(loop, &inst->value, inst->op, &outer) || !ir_has_one_use(outer.varying) ||
        !as_mixed(loop, outer.varying, inst->op, &inner))
        return false;
    IrBuilder builder = before_loop(loop, inst);
    ir_set_operand(inst, 1,
                   ir_build_binary(&builder, inst->op, inst->value.type, inner.fixed, outer.fixed));
    ir_set_operand(inst, 0, inner.varying);
    ir_remove(inner.inst);
    return true;
}

/* (sum + x) + y becomes sum + (x + y). */
static void shorten_recurrence(const IrLoop *loop, IrInst *inst) {
    IrFunction *function = inst->block->function;
    IrInst *inner = ir_as_op(ir_operand(inst, 0), inst->op);
    if (inner == NULL || !ir_has_one_use(&inner->value) || inner->block != inst->block)
        return;
    IrInst *carried = ir_as_op(ir_operand(inner, 0), IR_PHI);
    if (carried == NULL || carried->block != loop->header || !ir_has_one_use(&carried->value))
        return;
    IR_BECAUSE(function,
               _("%s is regrouped, so that each iteration waits less for %s from the one before"),
               ir_quote(function, &inst->value), ir_quote_variable(function, &carried->value));
    IrBuilder builder = ir_builder_before(inst);
    ir_set_operand(inst, 1,
                   ir_build_binary(&builder, inst->op, inst->value.type, ir_operand(inner, 1),
                                   ir_operand(inst, 1)));
    ir_set_operand(inst, 0, &carried->value);
    ir_remove(inner);
}

/* Of a select that gives the smaller of two integers IR_LT or IR_ULT, of one that gives the larger
 * IR_GT or IR_UGT, and of anything else IR_EQ. */
static IrPredicate extremum_of(const IrValue *value) {
    const IrInst *select = ir_as_op(value, IR_SELECT);
    const IrInst *cmp = select != NULL ? ir_as_op(ir_operand(select, 0), IR_CMP) : NULL;
    if (cmp == NULL || cmp->predicate <= IR_NE || !ir_type_is_integer(cmp->operand_type) ||
        !ir_has_one_use(&cmp->value))
        return IR_EQ;
    IrPredicate strict = cmp->predicate - (cmp->predicate - IR_LT) % 2;
    for (uint32_t i = 0; i < 2; i++)
        if (ir_operand(select, 1) == ir_operand(cmp, i) &&
            ir_operand(select, 2) == ir_operand(cmp, !i))
            return i == 0 ? strict : ir_predicate_swapped(strict);
    return IR_EQ;
}

/* Whether the value is, but for a constant, what `result` was in the iteration before. */
static bool is_carried(const IrLoop *loop, const IrValue *value, const IrValue *result) {
    const IrInst *sum = opt_as_op_with_constant(value, IR_ADD);
    const IrInst *phi = ir_as_op(sum != NULL ? ir_operand(sum, 0) : value, IR_PHI);
    return phi != NULL && phi->block == loop->header &&
           ir_phi_value(phi, loop->latches.items[0]) == result;
}

static IrValue *build_extremum(IrBuilder *builder, IrPredicate predicate, IrValue *a, IrValue *b) {
    return ir_build_select(builder, a->type, ir_build_cmp(builder, predicate, a->type, a, b), a, b);
}

/* min(min(best, x), y) becomes min(best, min(x, y)). */
static void shorten_extremum(const IrLoop *loop, IrInst *outer) {
    IrFunction *function = outer->block->function;
    IrPredicate predicate = extremum_of(&outer->value);
    for (uint32_t i = 0; i < 4 && predicate != IR_EQ; i++) {
        IrInst *inner = ir_as_inst(ir_operand(outer, 1 + i / 2));
        if (inner == NULL || extremum_of(&inner->value) != predicate)
            continue;
        IrValue *carried = ir_operand(inner, 1 + i % 2);
        const IrUse *second_use = inner->value.uses->next;
        if (second_use->next != NULL || !is_carried(loop, carried, &outer->value))
            continue;
        IR_BECAUSE(
            function,
            _("%s is regrouped, so that each iteration waits less for %s from the one before"),
            ir_quote(function, &outer->value), ir_quote_variable(function, carried));
        IrBuilder builder = ir_builder_before(outer);
        IrValue *test = ir_operand(outer, 0);
        IrValue *rest = build_extremum(&builder, predicate, ir_operand(inner, 2 - i % 2),
                                       ir_operand(outer, 2 - i / 2));
        ir_replace(outer, build_extremum(&builder, predicate, carried, rest));
        opt_remove_if_unused(test);
        return;
    }
}

/* &p[x][a] becomes &(&p[0][a])[x], and &p[a + x] becomes &(&p[a])[x]. */
static void group_address(const IrLoop *loop, IrInst *address) {
    Mixed outer;
    Mixed inner;
    if (!as_mixed(loop, &address->value, IR_OFFSET, &outer) || opt_is_constant(outer.fixed))
        return;
    bool has_fixed_base = outer.fixed == ir_operand(address, 0);
    if (!as_mixed(loop, outer.varying, has_fixed_base ? IR_ADD : IR_OFFSET, &inner) ||
        opt_is_constant(inner.fixed) || (!has_fixed_base && inner.fixed->type != IR_PTR))
        return;
    if (!ir_has_one_use(outer.varying) && (loop->has_children || has_fixed_base))
        return;
    IrBuilder builder = before_loop(loop, address);
    IrValue *base = has_fixed_base ? outer.fixed : inner.fixed;
    IrValue *index = has_fixed_base ? inner.fixed : outer.fixed;
    ir_set_operand(address, 0, ir_build_offset(&builder, base, index, address->scale));
    ir_set_operand(address, 1, inner.varying);
    if (!has_fixed_base)
        address->scale = inner.inst->scale;
    opt_remove_if_unused(outer.varying);
}

static void run(Optimizer *optimizer, IrFunction *function) {
    if (!loops_prepare(function))
        return;
    VEC_EACH(i, function->order) {
        const IrLoop *loop = function->order.items[i]->loop;
        if (loop == NULL)
            continue;
        IR_EACH_INST(inst, function->order.items[i]) {
            if (inst->op == IR_OFFSET)
                group_address(loop, inst);
            else if (inst->op == IR_SELECT)
                shorten_extremum(loop, inst);
            else if (opt_is_associative(inst->op) && ir_type_is_integer(inst->value.type) &&
                     !group_invariants(loop, inst))
                shorten_recurrence(loop, inst);
        }
    }
}

const Pass reassociate_pass = {
    {"reassociate", "إعادة_التجميع",
     N_("Integers can be added or multiplied in any order. In a loop, `(i + a) + b` becomes `i + (a + b)`, and the part that never changes is computed once, before the loop.")},
    run,
};
