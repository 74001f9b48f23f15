#include "opt/loop.h"

#include "opt/rewrite.h"

#define MAX_GUARD_DISTANCE 16
#define MAX_INDEX_USES 8
#define MAX_INDEX_DEPTH 4
#define MAX_INDEX_STEP 65536
#define MAX_ACCESSES 128

IrBlock *loop_preheader(const IrLoop *loop) {
    const IrBlock *header = loop->header;
    if (header->preds.count != loop->latches.count + 1)
        return NULL;
    VEC_EACH(i, header->preds) {
        IrBlock *pred = header->preds.items[i];
        if (!ir_loop_contains(loop, pred))
            return pred->last->op == IR_JUMP ? pred : NULL;
    }
    return NULL;
}

IrBuilder loop_builder_before(const IrLoop *loop, IrInst *origin) {
    IrBuilder builder = ir_builder_before(origin);
    builder.block = loop_preheader(loop);
    builder.before = builder.block->last;
    return builder;
}

static void move_entries(const IrLoop *loop, IrInst *phi, IrBlock *preheader, bool has_many) {
    IrInst *merged = NULL;
    IrValue *value = NULL;
    if (has_many) {
        IrBuilder builder = ir_builder_before(phi);
        builder.block = preheader;
        merged = ir_build_phi(&builder, phi->value.type);
        merged->name = phi->name;
    }
    for (uint32_t i = phi->operand_count; i-- > 0;) {
        if (ir_loop_contains(loop, ir_block_at(phi, i)))
            continue;
        value = ir_operand(phi, i);
        if (has_many)
            ir_phi_add(merged, value, ir_block_at(phi, i));
        ir_phi_remove(phi, i);
    }
    ir_phi_add(phi, has_many ? &merged->value : value, preheader);
}

static void add_preheader(IrFunction *function, const IrLoop *loop) {
    IrBlock *header = loop->header;
    IR_BECAUSE(function,
               _("The loop at %s gets a preheader, a block that runs once just before it"),
               ir_quote_block(function, header));
    bool has_many = header->preds.count > loop->latches.count + 1;
    IrBlock *preheader = ir_block_new(function, IR_BLOCK_PREHEADER, header->prev, header->span);
    preheader->origin = header->id;
    IR_EACH_PHI(phi, header)
        move_entries(loop, phi, preheader, has_many);
    for (uint32_t i = header->preds.count; i-- > 0;)
        if (!ir_loop_contains(loop, header->preds.items[i]))
            ir_retarget(header->preds.items[i], header, preheader);
    IrBuilder builder = ir_builder_at_end(preheader, header->last->span);
    builder.origin = header->last->value.id;
    ir_build_jump(&builder, header);
}

bool loops_prepare(IrFunction *function) {
    ir_need_loops(function);
    VEC_EACH(i, function->loops)
        if (loop_preheader(function->loops.items[i]) == NULL)
            add_preheader(function, function->loops.items[i]);
    ir_need_loops(function);
    return function->loops.count > 0;
}

bool loop_is_left_from(const IrLoop *loop, const IrBlock *block) {
    for (uint32_t i = 0, count = ir_successor_count(block); i < count; i++)
        if (!ir_loop_contains(loop, ir_successor(block, i)))
            return true;
    return false;
}

static IrBlock *common_dominator(IrBlock *a, const IrBlock *b) {
    while (!ir_dominates(a, b))
        a = a->idom;
    return a;
}

IrBlock *loop_last_certain_block(const IrLoop *loop) {
    IrBlock *last = loop->latches.items[0];
    VEC_EACH(i, loop->latches)
        last = common_dominator(last, loop->latches.items[i]);
    VEC_EACH(i, loop->blocks)
        if (loop_is_left_from(loop, loop->blocks.items[i]))
            last = common_dominator(last, loop->blocks.items[i]);
    return last;
}

IrBlock *loop_only_exiting_block(const IrLoop *loop) {
    IrBlock *only = NULL;
    VEC_EACH(i, loop->blocks) {
        if (!loop_is_left_from(loop, loop->blocks.items[i]))
            continue;
        if (only != NULL)
            return NULL;
        only = loop->blocks.items[i];
    }
    return only;
}

bool loop_find_induction(const IrLoop *loop, IrValue *value, Induction *induction) {
    IrInst *phi = ir_as_op(value, IR_PHI);
    if (phi == NULL || phi->block != loop->header || phi->operand_count != 2 ||
        !ir_type_is_integer(value->type) || value->type == IR_I1)
        return false;
    bool is_first_inside = ir_loop_contains(loop, ir_block_at(phi, 0));
    IrInst *next = ir_as_op(ir_operand(phi, !is_first_inside), IR_ADD);
    if (next == NULL || (ir_operand(next, 0) != value && ir_operand(next, 1) != value))
        return false;
    IrValue *step = ir_operand(next, ir_operand(next, 0) == value);
    *induction = (Induction){phi, next, ir_operand(phi, is_first_inside), step};
    return loop_is_invariant(loop, step);
}

/* Whether `variable predicate bound` stops the variable in the direction in which it moves. */
static bool limits(IrPredicate predicate, int64_t step, bool is_signed) {
    if (predicate <= IR_NE || (predicate < IR_ULT) != is_signed)
        return false;
    return (predicate == IR_LT || predicate == IR_LE || predicate == IR_ULT ||
            predicate == IR_ULE) == (step > 0);
}

/* Whether such a limit leaves room for one more step. */
static bool leaves_room(IrPredicate predicate, const IrValue *bound, int64_t step, bool is_signed) {
    predicate -= is_signed ? 0 : IR_ULT - IR_LT;
    bool is_strict = predicate == IR_LT || predicate == IR_GT;

    uint64_t stride = (step > 0 ? (uint64_t)step : -(uint64_t)step) - is_strict;
    if (!opt_is_constant(bound))
        return stride == 0;
    uint64_t mask = opt_type_mask(bound->type);
    uint64_t above_least = (opt_unsigned(bound) + (is_signed ? mask / 2 + 1 : 0)) & mask;
    return stride <= (step > 0 ? mask - above_least : above_least);
}

/* Whether the loop, once it has come to `stay`, always accesses an element by this index. */
static bool always_indexes(const IrLoop *loop, const IrValue *index, const IrBlock *stay,
                           unsigned depth) {
    unsigned budget = MAX_INDEX_USES;
    for (const IrUse *use = index->uses; use != NULL && budget-- > 0; use = use->next) {
        const IrInst *user = use->user;
        bool is_address = index->type == IR_PTR;
        if (is_address &&
            (user->op == IR_LOAD || (user->op == IR_STORE && use != user->operands)) &&
            ir_loop_contains(loop, user->block) &&
            (user->block == stay || (ir_dominates(user->block, loop->latches.items[0]) &&
                                     loop_only_exiting_block(loop) == stay->idom)))
            return true;
        bool passes_on =
            user->op == IR_OFFSET
                ? user->scale != 0 && loop_is_invariant(loop, ir_operand(user, is_address))
                : user->op == IR_CAST && user->operand_type == IR_I32 &&
                      opt_as_extension(&user->value) != NULL;
        if (passes_on && depth > 0 && always_indexes(loop, &user->value, stay, depth - 1))
            return true;
    }
    return false;
}

/* Whether the loop cannot end between the step and the next iteration's test in `test`. */
static bool always_comes_back(const IrLoop *loop, const Induction *induction, const IrBlock *test) {
    const IrBlock *latch = loop->latches.items[0];
    if (induction->next->block == latch && latch->last->op == IR_JUMP)
        return ir_dominates(test, loop_last_certain_block(loop));
    return loop_only_exiting_block(loop) == test;
}

bool loop_induction_never_wraps(const IrLoop *loop, const Induction *induction, bool is_signed) {
    if (!opt_is_constant(induction->step) || opt_signed(induction->step) == 0)
        return false;
    const IrValue *variable = &induction->phi->value;
    const IrBlock *block = induction->next->block;
    int64_t step = opt_signed(induction->step);
    /* If the loop would go on after an overflow, the next element would be gigabytes away from the
     * one before it: a bad access, which a program must not make. */
    bool is_index = is_signed && loop_is_worth_reading(loop) &&
                    ir_type_bits(variable->type) == 32 && ABS(step) <= MAX_INDEX_STEP;
    if (is_index && block == loop->latches.items[0] && block->last->op == IR_JUMP &&
        always_indexes(loop, variable, loop->header, MAX_INDEX_DEPTH))
        return true;
    for (unsigned i = 0; i < MAX_GUARD_DISTANCE && block != loop->header;
         i++, block = block->idom) {
        const IrInst *branch = block->idom->last;
        if (block->preds.count != 1 || branch->op != IR_BRANCH ||
            ir_block_at(branch, 0) == ir_block_at(branch, 1))
            continue;
        const IrInst *cmp = ir_as_op(ir_operand(branch, 0), IR_CMP);
        if (cmp == NULL || (ir_operand(cmp, 0) != variable && ir_operand(cmp, 1) != variable))
            continue;
        bool is_left = ir_operand(cmp, 0) == variable;
        IrPredicate predicate = is_left ? cmp->predicate : ir_predicate_swapped(cmp->predicate);
        if (ir_block_at(branch, 1) == block)
            predicate = ir_predicate_negated(predicate);
        if (!limits(predicate, step, is_signed))
            continue;
        const IrValue *bound = ir_operand(cmp, is_left);
        if (leaves_room(predicate, bound, step, is_signed))
            return true;
        /* A wrapped counter passes the test, unless the bound has moved to the same end. */
        if (is_index && (ABS(step) == 1 || loop_is_invariant(loop, bound)) &&
            always_indexes(loop, variable, block, MAX_INDEX_DEPTH) &&
            always_comes_back(loop, induction, block->idom))
            return true;
    }
    return false;
}

static bool find_tested_induction(const IrLoop *loop, IrValue *tested, Induction *induction) {
    const IrInst *add = ir_as_op(tested, IR_ADD);
    if (add == NULL)
        return loop_find_induction(loop, tested, induction);
    return loop_find_induction(loop, ir_operand(add, 0), induction) && induction->next == add;
}

bool loop_find_test(const IrLoop *loop, LoopTest *test) {
    IrBlock *block = loop->latches.count == 1 ? loop_only_exiting_block(loop) : NULL;
    if (block == NULL || block->loop != loop || block->last->op != IR_BRANCH ||
        !ir_dominates(block, loop->latches.items[0]))
        return false;
    const IrInst *cmp = ir_as_op(ir_operand(block->last, 0), IR_CMP);
    if (cmp == NULL)
        return false;
    bool is_left = !loop_is_invariant(loop, ir_operand(cmp, 0));
    bool stays_if_true = ir_loop_contains(loop, ir_successor(block, 0));
    test->tested = ir_operand(cmp, !is_left);
    test->bound = ir_operand(cmp, is_left);
    test->predicate = is_left ? cmp->predicate : ir_predicate_swapped(cmp->predicate);
    if (!stays_if_true)
        test->predicate = ir_predicate_negated(test->predicate);
    test->block = block;
    test->stay = ir_successor(block, !stays_if_true);
    test->exit = ir_successor(block, stays_if_true);
    return loop_is_invariant(loop, test->bound) &&
           find_tested_induction(loop, test->tested, &test->induction);
}

static void list_access(LoopMemory *memory, LoopAccess access, Arena *arena) {
    memory->is_too_large |= memory->accesses.count == MAX_ACCESSES;
    if (!memory->is_too_large)
        VEC_PUSH(arena, memory->accesses, access);
}

void loop_collect_memory(const IrLoop *loop, Aliases *aliases, bool with_reads, Arena *arena,
                         LoopMemory *memory) {
    *memory = (LoopMemory){.accesses = {memory->accesses.items, 0, memory->accesses.capacity}};
    for (uint32_t i = 0; i < loop->blocks.count && !memory->is_too_large; i++) {
        IR_EACH_INST(inst, loop->blocks.items[i]) {
            Footprint footprint;
            if (!alias_touches_memory(inst) || (inst->op == IR_LOAD && !with_reads && !inst->flags))
                continue;
            alias_footprint(aliases, inst, &footprint);
            if (footprint.written.size > 0)
                list_access(memory, (LoopAccess){inst, footprint.written, true}, arena);
            if (footprint.read.size > 0 && with_reads)
                list_access(memory, (LoopAccess){inst, footprint.read, false}, arena);
            if (!reach_is_empty(footprint.other.writes))
                memory->writing_call = inst;
            memory->has_calls |= inst->op > IR_MEM_ZERO || (inst->flags & IR_VOLATILE);
            effects_add(&memory->other, footprint.other);
        }
    }
}

IrInst *loop_find_writer(const LoopMemory *memory, const Access *access) {
    if (alias_may_reach(memory->other.writes, access))
        return memory->writing_call;
    VEC_EACH(i, memory->accesses) {
        const LoopAccess *other = &memory->accesses.items[i];
        if (other->is_write && (memory->is_too_large || alias_may_overlap(&other->access, access)))
            return other->inst;
    }
    return NULL;
}
