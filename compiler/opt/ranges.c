/* Value range propagation: finds an interval for each integer, narrowed by the tests on the way to
 * each use. It settles comparisons, and drops the care for negative values where there are none.
 * Needs SSA form. One walk of the dominator tree is enough, since a loop's counter is recognized
 * rather than iterated.
 *
 * Patterson, "Accurate Static Branch Prediction by Value Range Propagation", 1995. */
#include "opt/division.h"
#include "opt/interval.h"
#include "opt/loop.h"
#include "opt/rewrite.h"

#define MAX_FACTS_SEARCHED 4

typedef struct Fact Fact;

/* What a test on the way to a block says of a value: `value predicate other`. */
struct Fact {
    const IrBlock *block;
    Interval interval;
    IrPredicate predicate;
    const IrValue *other; /* NULL for the value's own definition */
    Fact *earlier;
};

typedef struct Ranges {
    IrFunction *function;
    Arena *arena;
    Fact **facts; /* by id */
    uint32_t id_limit;
    const IrBlock *block;
} Ranges;

static bool is_tracked(const Ranges *ranges, const IrValue *value) {
    return value->kind <= IR_VALUE_PARAM && value->id < ranges->id_limit;
}

/* In a preorder walk, a fact that does not dominate this block will dominate no later one. */
static Fact *latest_fact(const Ranges *ranges, const IrValue *value) {
    if (!is_tracked(ranges, value))
        return NULL;
    Fact **fact = &ranges->facts[value->id];
    while (*fact != NULL && (*fact)->other != NULL && !ir_dominates((*fact)->block, ranges->block))
        *fact = (*fact)->earlier;
    return *fact;
}

static Interval interval_of(const Ranges *ranges, const IrValue *value) {
    if (opt_is_constant(value))
        return (Interval){opt_signed(value), opt_signed(value)};
    const Fact *fact = latest_fact(ranges, value);
    return fact != NULL ? fact->interval : interval_full(value->type);
}

static void add_fact(Ranges *ranges, const IrValue *value, Fact fact) {
    if (!is_tracked(ranges, value))
        return;
    fact.block = ranges->block;
    fact.earlier = latest_fact(ranges, value);
    ranges->facts[value->id] = arena_alloc_raw(ranges->arena, sizeof fact);
    *ranges->facts[value->id] = fact;
}

static void assume(Ranges *ranges, const IrValue *value, IrPredicate predicate,
                   const IrValue *other) {
    /* A value that is only tested has no later use to tell. */
    if (value->uses == NULL || ir_has_one_use(value))
        return;
    Interval interval =
        interval_narrow(interval_of(ranges, value), predicate, interval_of(ranges, other));
    add_fact(ranges, value, (Fact){.interval = interval, predicate, other});
}

/* The condition that alone leads to a block, and which way; or NULL. */
static const IrValue *condition_before(const IrBlock *block, bool *holds) {
    const IrInst *branch = block->preds.count == 1 ? block->preds.items[0]->last : NULL;
    if (branch == NULL || branch->op != IR_BRANCH ||
        ir_block_at(branch, 0) == ir_block_at(branch, 1))
        return NULL;
    *holds = ir_block_at(branch, 0) == block;
    return ir_operand(branch, 0);
}

static void assume_edge(Ranges *ranges, const IrBlock *block) {
    bool holds = false;
    const IrValue *condition = condition_before(block, &holds);
    if (condition == NULL)
        return;
    assume(ranges, condition, IR_EQ, ir_const_int(ranges->function, IR_I1, holds));
    const IrInst *cmp = ir_as_op(condition, IR_CMP);
    if (cmp == NULL || !ir_type_is_integer(cmp->operand_type))
        return;
    IrPredicate predicate = holds ? cmp->predicate : ir_predicate_negated(cmp->predicate);
    assume(ranges, ir_operand(cmp, 0), predicate, ir_operand(cmp, 1));
    assume(ranges, ir_operand(cmp, 1), ir_predicate_swapped(predicate), ir_operand(cmp, 0));
}

static Interval evaluate(const Ranges *ranges, const IrInst *inst) {
    Interval operands[3];
    for (uint32_t i = 0; i < inst->operand_count; i++)
        operands[i] = interval_of(ranges, ir_operand(inst, i));
    return interval_evaluate(inst, operands);
}

static Interval evaluate_phi(const Ranges *ranges, IrInst *phi) {
    const IrLoop *loop = phi->block->loop;
    Interval full = interval_full(phi->value.type);
    Induction induction;
    if (loop != NULL && loop_find_induction(loop, &phi->value, &induction)) {
        if (!loop_induction_never_wraps(loop, &induction, true))
            return full;
        Interval start = interval_of(ranges, induction.start);
        return opt_signed(induction.step) > 0 ? (Interval){start.low, full.high}
                                              : (Interval){full.low, start.high};
    }
    Interval joined = {INT64_MAX, INT64_MIN};
    for (uint32_t i = 0; i < phi->operand_count; i++) {
        const IrValue *value = ir_operand(phi, i);
        Interval interval = interval_of(ranges, value);
        /* Around a loop, only what holds whatever the operands are can be relied on. */
        if (ir_block_at(phi, i)->order >= phi->block->order && ir_as_op(value, IR_AND) != NULL &&
            opt_possible_bits(value) <= (uint64_t)full.high)
            interval = (Interval){0, (int64_t)opt_possible_bits(value)};
        joined = interval_join(joined, interval);
        if (interval_equal(joined, full))
            break;
    }
    return joined;
}

static bool settle(IrFunction *function, IrInst *inst, bool holds) {
    ir_replace(inst, ir_const_int(function, IR_I1, holds));
    return true;
}

static bool settle_comparison(Ranges *ranges, IrInst *cmp) {
    IrFunction *function = ranges->function;
    const IrValue *left = ir_operand(cmp, 0);
    const IrValue *right = ir_operand(cmp, 1);
    if (!ir_type_is_integer(cmp->operand_type))
        return false;
    for (int holds = 0; holds < 2; holds++) {
        IrPredicate predicate = holds ? cmp->predicate : ir_predicate_negated(cmp->predicate);
        Interval interval = interval_of(ranges, left);
        if (interval_always(interval, predicate, interval_of(ranges, right))) {
            IR_BECAUSE(function, _("%s lies between %s and %s here, which settles %s"),
                       ir_quote(function, left), NUMBER(interval.low), NUMBER(interval.high),
                       ir_quote_inst(function, cmp));
            return settle(function, cmp, holds);
        }
        const Fact *fact = latest_fact(ranges, left);
        for (unsigned i = 0; i < MAX_FACTS_SEARCHED && fact != NULL; i++, fact = fact->earlier) {
            if (fact->other == right && interval_predicate_implies(fact->predicate, predicate)) {
                IR_BECAUSE(function, _("The test that leads to %s has already settled %s"),
                           ir_quote_block(function, fact->block), ir_quote_inst(function, cmp));
                return settle(function, cmp, holds);
            }
        }
    }
    return false;
}

static void settle_branch(Ranges *ranges, IrInst *branch) {
    IrFunction *function = ranges->function;
    const IrValue *condition = ir_operand(branch, 0);
    const Fact *fact = latest_fact(ranges, condition);
    if (fact == NULL || fact->interval.low != fact->interval.high)
        return;
    IR_BECAUSE(function, _("The test that leads to %s has already settled %s"),
               ir_quote_block(function, fact->block), ir_quote(function, condition));
    ir_set_operand(branch, 0, ir_const_int(function, IR_I1, fact->interval.low));
}

static void explain_sign(IrFunction *function, const IrInst *inst) {
    IR_BECAUSE(function, _("%s is never negative here, so %s can use the cheaper unsigned form"),
               ir_quote(function, ir_operand(inst, 0)), ir_quote(function, &inst->value));
}

/* Whether the test just before the block found these bits of the value clear. */
static bool were_found_clear(const IrBlock *block, const IrValue *value, uint64_t bits) {
    bool holds = false;
    const IrValue *condition = condition_before(block, &holds);
    const IrInst *cmp = condition != NULL ? ir_as_op(condition, IR_CMP) : NULL;
    const IrInst *mask = cmp != NULL ? opt_as_op_with_constant(ir_operand(cmp, 0), IR_AND) : NULL;
    return mask != NULL && cmp->predicate == (holds ? IR_EQ : IR_NE) &&
           ir_is_int(ir_operand(cmp, 1), 0) && ir_operand(mask, 0) == value &&
           (bits & ~opt_unsigned(ir_operand(mask, 1))) == 0;
}

static bool shift_exactly(IrFunction *function, IrInst *division, int64_t divisor) {
    if (division->op != IR_DIV || !opt_is_power_of_two(divisor) ||
        !were_found_clear(division->block, ir_operand(division, 0), divisor - 1))
        return false;
    IR_BECAUSE(function,
               _("%s is a multiple of %s here, so a shift divides it with nothing to round"),
               ir_quote(function, ir_operand(division, 0)), NUMBER(divisor));
    ir_touch(division);
    division->op = IR_SHR;
    ir_set_operand(division, 1,
                   ir_const_int(function, division->value.type, __builtin_ctzll(divisor)));
    return true;
}

static bool simplify_division(Ranges *ranges, IrInst *inst) {
    IrFunction *function = ranges->function;
    IrType type = inst->value.type;
    Interval dividend = interval_of(ranges, ir_operand(inst, 0));
    Interval divisor = interval_of(ranges, ir_operand(inst, 1));
    if (divisor.low <= 0 ||
        (divisor.low == divisor.high && shift_exactly(function, inst, divisor.low)) ||
        dividend.low < 0)
        return false;
    if (inst->op == IR_REM && dividend.high < divisor.low) {
        IR_BECAUSE(function, _("%s is always below %s, so it is its own remainder"),
                   ir_quote(function, ir_operand(inst, 0)),
                   ir_quote(function, ir_operand(inst, 1)));
        ir_replace(inst, ir_operand(inst, 0));
        return true;
    }
    if (ir_type_is_signed(type) && ir_type_bits(type) >= 32 &&
        opt_is_constant(ir_operand(inst, 1)) &&
        division_is_cheaper_unsigned((uint64_t)divisor.low, ir_type_bits(type))) {
        explain_sign(function, inst);
        ir_touch(inst);
        inst->value.type = ir_type_unsigned(type);
    }
    return false;
}

/* The sum that a cast extends, if it adds a constant to a loop's counter and cannot overflow. */
static IrInst *exact_counter_sum(const Ranges *ranges, const IrInst *cast) {
    IrInst *sum = opt_as_op_with_constant(ir_operand(cast, 0), IR_ADD);
    if (sum == NULL || ir_as_op(ir_operand(sum, 0), IR_PHI) == NULL)
        return NULL;
    Interval counter = interval_of(ranges, ir_operand(sum, 0));
    Interval full = interval_full(sum->value.type);
    int64_t addend = opt_signed(ir_operand(sum, 1));
    return counter.low + addend >= full.low && counter.high + addend <= full.high ? sum : NULL;
}

static bool simplify_extension(Ranges *ranges, IrInst *cast) {
    IrFunction *function = ranges->function;
    IrType type = cast->value.type;
    if (cast->operand_type != IR_I32 || opt_as_extension(&cast->value) == NULL)
        return false;
    const IrInst *sum = exact_counter_sum(ranges, cast);
    if (sum != NULL) {
        IR_BECAUSE(function, _("%s cannot overflow, so the addition can follow the extension"),
                   ir_quote(function, &sum->value));
        IrBuilder builder = ir_builder_before(cast);
        IrValue *wide = ir_build_cast(&builder, IR_I32, ir_operand(sum, 0), type);
        ir_replace(cast,
                   ir_build_binary(&builder, IR_ADD, type, wide,
                                   ir_const_int(function, type, opt_signed(ir_operand(sum, 1)))));
        return true;
    }
    const IrInst *source = ir_as_inst(ir_operand(cast, 0));
    if (source != NULL && source->op != IR_PHI && interval_of(ranges, &source->value).low >= 0) {
        explain_sign(function, cast);
        ir_touch(cast);
        cast->operand_type = IR_U32;
    }
    return false;
}

/* Says whether the instruction is gone. */
static bool simplify(Ranges *ranges, IrInst *inst) {
    switch (inst->op) {
    case IR_CMP:
        return settle_comparison(ranges, inst);
    case IR_DIV:
    case IR_REM:
        return simplify_division(ranges, inst);
    case IR_CAST:
        return simplify_extension(ranges, inst);
    default:
        return false;
    }
}

static void run(Optimizer *optimizer, IrFunction *function) {
    Ranges ranges = {function, optimizer->scratch,
                     ARENA_ARRAY(optimizer->scratch, Fact *, function->id_limit),
                     function->id_limit};
    ir_need_loops(function);
    for (IrBlock *block = function->first; block != NULL; block = opt_next_dominated(block)) {
        ranges.block = block;
        assume_edge(&ranges, block);
        IR_EACH_INST(inst, block) {
            if (inst->op > IR_PHI || !ir_type_is_integer(inst->value.type) ||
                simplify(&ranges, inst) || inst->op == IR_CMP)
                continue;
            Interval interval =
                inst->op == IR_PHI ? evaluate_phi(&ranges, inst) : evaluate(&ranges, inst);
            if (!interval_equal(interval, interval_full(inst->value.type)))
                add_fact(&ranges, &inst->value, (Fact){.interval = interval});
        }
        if (block->last->op == IR_BRANCH)
            settle_branch(&ranges, block->last);
    }
}

const Pass ranges_pass = {
    {"ranges", "نشر_المجالات",
     N_("Works out the smallest and largest value that each integer can have, using the tests on the way to it. That settles some comparisons, and allows cheaper instructions for values that are never negative.")},
    run,
};
