/* Merges two branches that bound one integer, as in `a <= x && x <= b`, into one unsigned
 * comparison of `x - a`, and a chain such as `x == a || x == b || ...` into a test of one bit of a
 * mask. Needs SSA form.
 *
 * Warren, "Hacker's Delight", section 4-1. */
#include "opt/range_tests.h"

#include "opt/interval.h"

/* A shorter chain of comparisons is as fast as the test of a bit. */
#define MIN_MEMBERS 4
#define MASK_BITS 64

/* Blocks that each go to `found` if one value equals their constant, or else on to the next. */
typedef struct Chain {
    IrValue *value;
    IrBlock *found;
    IrBlock *blocks[MASK_BITS];
    uint32_t count;
    Interval members;
} Chain;

static bool compares_numbers(const IrInst *cmp) {
    return ir_type_is_integer(cmp->operand_type) && cmp->operand_type != IR_I1;
}

/* Narrows an interval by a comparison with a constant, if what it leaves is one interval. */
static IrValue *apply(const IrValue *condition, bool holds, Interval *interval) {
    const IrInst *cmp = opt_as_op_with_constant(condition, IR_CMP);
    if (cmp == NULL || !compares_numbers(cmp))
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

IrInst *equality_test_of(const IrBlock *block) {
    IrInst *cmp = block->last->op == IR_BRANCH
                      ? opt_as_op_with_constant(ir_operand(block->last, 0), IR_CMP)
                      : NULL;
    return cmp != NULL && cmp->predicate <= IR_NE && compares_numbers(cmp) ? cmp : NULL;
}

IrBlock *equality_target(const IrBlock *block, bool is_equal) {
    return ir_successor(block, (equality_test_of(block)->predicate == IR_EQ) != is_equal);
}

IrBlock *equality_next_link(const IrBlock *block) {
    IrBlock *next = equality_target(block, false);
    const IrInst *cmp = next->first->op == IR_CMP ? equality_test_of(next) : NULL;
    bool is_link = cmp == next->first && cmp->next == next->last && ir_has_one_use(&cmp->value) &&
                   next->preds.count == 1 &&
                   ir_operand(cmp, 0) == ir_operand(equality_test_of(block), 0);
    return is_link ? next : NULL;
}

/* Adds the block after the last one, if it belongs. */
static bool extend_chain(Chain *chain) {
    IrBlock *block = equality_next_link(chain->blocks[chain->count - 1]);
    if (block == NULL || equality_target(block, true) != chain->found ||
        equality_target(block, false) == chain->found || chain->count == MASK_BITS ||
        !phis_agree(chain->found, chain->blocks[0], block))
        return false;
    int64_t member = opt_signed(ir_operand(equality_test_of(block), 1));
    Interval members = {MIN(chain->members.low, member), MAX(chain->members.high, member)};
    if ((uint64_t)members.high - (uint64_t)members.low >= MASK_BITS)
        return false;
    chain->members = members;
    chain->blocks[chain->count++] = block;
    return true;
}

static IrValue *test_bit(IrBuilder *builder, const Chain *chain) {
    IrFunction *function = builder->function;
    IrType type = chain->value->type;
    bool fits = chain->members.low >= 0 && chain->members.high < MASK_BITS;
    int64_t first = fits ? 0 : chain->members.low;
    uint64_t mask = 0;
    for (uint32_t i = 0; i < chain->count; i++)
        mask |=
            (uint64_t)1 << (opt_signed(ir_operand(equality_test_of(chain->blocks[i]), 1)) - first);
    IrValue *place =
        ir_build_binary(builder, IR_SUB, type, chain->value, ir_const_int(function, type, first));
    IrValue *is_near =
        ir_build_cmp(builder, IR_ULT, type, place, ir_const_int(function, type, MASK_BITS));
    IrValue *bits =
        ir_build_binary(builder, IR_SHR, IR_U64, ir_const_int(function, IR_U64, (int64_t)mask),
                        ir_build_cast(builder, ir_type_unsigned(type), place, IR_U64));
    bits = ir_build_binary(builder, IR_AND, IR_U64, bits,
                           ir_build_cast(builder, IR_I1, is_near, IR_U64));
    return ir_build_cmp(builder,
                        equality_test_of(chain->blocks[0])->predicate == IR_EQ ? IR_NE : IR_EQ,
                        IR_U64, bits, ir_const_zero(function, IR_U64));
}

static bool merge_chain(IrFunction *function, IrBlock *head) {
    IrInst *cmp = equality_test_of(head);
    if (cmp == NULL)
        return false;
    Chain chain;
    chain.value = ir_operand(cmp, 0);
    chain.found = equality_target(head, true);
    chain.blocks[0] = head;
    chain.count = 1;
    chain.members.low = chain.members.high = opt_signed(ir_operand(cmp, 1));
    while (extend_chain(&chain))
        continue;
    if (chain.count < MIN_MEMBERS)
        return false;
    IR_BECAUSE(function,
               _("%s is compared with %s constants in turn, which one bit of a mask can replace"),
               ir_quote(function, chain.value), NUMBER(chain.count));
    IrBuilder builder = ir_builder_before(head->last);
    ir_set_operand(head->last, 0, test_bit(&builder, &chain));
    opt_remove_if_unused(&cmp->value);
    for (uint32_t i = 1; i < chain.count; i++) {
        cmp = equality_test_of(chain.blocks[i]);
        ir_fold_terminator(chain.blocks[i], equality_target(chain.blocks[i], false));
        opt_remove_if_unused(&cmp->value);
    }
    return true;
}

static void run(Optimizer *optimizer, IrFunction *function) {
    IR_EACH_BLOCK(block, function)
        if (block->last->op == IR_BRANCH && !merge_chain(function, block) &&
            !merge(function, block, 0))
            merge(function, block, 1);
}

const Pass range_tests_pass = {
    {"range-tests", "دمج_اختبارات_المجال",
     N_("`a <= x && x <= b` needs two branches. But `x - a`, read as unsigned, is at most `b - a` for exactly those values, so one comparison is enough. Likewise, comparing `x` with several constants becomes testing one bit of a mask.")},
    run,
};
