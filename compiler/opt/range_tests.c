/* Merges two branches that bound one integer, as in `a <= x && x <= b`, into one unsigned
 * comparison of `x - a`. Needs SSA form.
 *
 * Warren, "Hacker's Delight", section 4-1. */
#include "opt/range_tests.h"

#include "opt/interval.h"

/* Narrows an interval by a comparison with a constant, if what it leaves is one interval. */
static IrValue *apply(const IrValue *condition, bool holds, Interval *interval) {
    const IrInst *cmp = opt_as_op_with_constant(condition, IR_CMP);
    if (cmp == NULL || !ir_type_is_integer(cmp->operand_type) || cmp->operand_type == IR_I1)
        return NULL;
    IrPredicate predicate = holds ? cmp->predicate : ir_predicate_negated(cmp->predicate);
    int64_t bound = opt_signed(ir_operand(cmp, 1));
    if (predicate <= IR_NE)
        return NULL;
    /* With the top bit flipped, the unsigned order is the signed one. */
    if (predicate >= IR_ULT) {
        bound ^= interval_full(cmp->operand_type).low;
        predicate -= IR_ULT - IR_LT;
    }
    *interval =
        interval_narrow(interval_full(cmp->operand_type), predicate, (Interval){bound, bound});
    return interval_equal(*interval, interval_full(cmp->operand_type)) ? NULL : ir_operand(cmp, 0);
}

bool range_test_join(const IrValue *a, bool a_holds, const IrValue *b, bool b_holds,
                     RangeTest *test) {
    Interval first;
    Interval second;
    IrValue *value = apply(a, a_holds, &first);
    if (value == NULL || apply(b, b_holds, &second) != value)
        return false;
    bool is_unsigned = ir_as_inst(a)->predicate >= IR_ULT;
    int64_t low = MAX(first.low, second.low);
    int64_t high = MIN(first.high, second.high);
    if (is_unsigned != (ir_as_inst(b)->predicate >= IR_ULT) || low > high)
        return false;
    *test = (RangeTest){value, (uint64_t)(is_unsigned ? low ^ interval_full(value->type).low : low),
                        (uint64_t)high - (uint64_t)low};
    return true;
}

IrValue *range_test_build(IrBuilder *builder, const RangeTest *test, bool is_inside) {
    IrType type = test->value->type;
    IrValue *distance = test->value;
    if (ir_wrap(type, (int64_t)test->first) != 0)
        distance = ir_build_binary(builder, IR_ADD, type, distance,
                                   ir_const_int(builder->function, type, (int64_t)-test->first));
    return ir_build_cmp(builder, is_inside ? IR_ULE : IR_UGT, type, distance,
                        ir_const_int(builder->function, type, (int64_t)test->span));
}

static bool phis_agree(const IrBlock *block, const IrBlock *a, const IrBlock *b) {
    IR_EACH_PHI(phi, block)
        if (ir_phi_value(phi, a) != ir_phi_value(phi, b))
            return false;
    return true;
}

/* `side` says which target of the head holds the second test. */
static bool merge(IrFunction *function, IrBlock *head, uint32_t side) {
    IrBlock *second = ir_successor(head, side);
    IrBlock *outside = ir_successor(head, !side);
    IrInst *cmp = second->first;
    if (cmp->op != IR_CMP || cmp->next->op != IR_BRANCH || second->preds.count != 1 ||
        ir_operand(cmp->next, 0) != &cmp->value)
        return false;
    bool leaves_if_true = ir_successor(second, 0) == outside;
    IrValue *condition = ir_operand(head->last, 0);
    RangeTest test;
    if (leaves_if_true == (ir_successor(second, 1) == outside) ||
        !range_test_join(condition, side == 0, &cmp->value, !leaves_if_true, &test) ||
        !phis_agree(outside, head, second))
        return false;
    IR_BECAUSE(function,
               _("%s and %s bound %s from both sides, which one unsigned comparison can test"),
               ir_quote(function, condition), ir_quote(function, &cmp->value),
               ir_quote(function, test.value));
    IrBuilder builder = ir_builder_before(head->last);
    ir_set_operand(head->last, 0, range_test_build(&builder, &test, side == 0));
    ir_fold_terminator(second, ir_successor(second, leaves_if_true));
    opt_remove_if_unused(&cmp->value);
    opt_remove_if_unused(condition);
    return true;
}

static void run(Optimizer *optimizer, IrFunction *function) {
    IR_EACH_BLOCK(block, function)
        if (block->last->op == IR_BRANCH && !merge(function, block, 0))
            merge(function, block, 1);
}

const Pass range_tests_pass = {
    {"range-tests", "دمج_اختبارات_المجال",
     N_("`a <= x && x <= b` needs two branches. But `x - a`, read as unsigned, is at most `b - a` for exactly those values, so one comparison is enough.")},
    run,
};
