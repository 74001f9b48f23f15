/* Loop versioning: where only the chance of an overlap keeps loads in an innermost loop, as it does
 * the row pointers in c[i][j] += a[i][k] * b[k][j], they are made before the loop and their
 * addresses are tested against all that the loop will store. If a test fails, an untouched copy of
 * the loop runs instead. Needs SSA form, and rotation and LICM before it.
 *
 * Nicolau, "Run-Time Disambiguation: Coping with Statically Unpredictable Dependencies", 1989. */
#include "opt/clone.h"
#include "opt/expressions.h"
#include "opt/rewrite.h"
#include "opt/steady.h"

#define MAX_LOOP_SIZE 120
#define MAX_PAIRS 32
#define MAX_GAP 64 /* between loads that share a test, in bytes */
/* A shorter loop would not repay the tests, and the extent of a longer one might overflow. */
#define MIN_TRIPS 6
#define MAX_TRIPS (1 << 30)

typedef struct Bytes {
    IrValue *base;
    int64_t offset;
    uint64_t size;
} Bytes;

typedef struct Versioner {
    Optimizer *optimizer;
    IrFunction *function;
    Aliases aliases;
    Steady steady;

    IrBuilder builder;   /* before the jump into the loop */
    IrBlock *fallback;   /* the preheader of the copy */
    Cloner early;        /* each value of the loop as it is in the first iteration */
    Expressions emitted; /* so that an address has one name */
    IrValue *repeats;    /* the iterations after the first; made when first needed */
} Versioner;

static bool has_blocked_load(const IrLoop *loop) {
    if (loop->has_children || loop->latches.count != 1)
        return false;
    bool has_load = false;
    bool has_store = false;
    uint32_t size = 0;
    VEC_EACH(i, loop->blocks) {
        const IrBlock *block = loop->blocks.items[i];
        for (const IrInst *inst = block->first; inst != block->last; inst = inst->next) {
            if (++size > MAX_LOOP_SIZE || inst->op > IR_MEM_ZERO || (inst->flags & IR_VOLATILE))
                return false;
            has_load |= inst->op == IR_LOAD && loop_is_invariant(loop, ir_operand(inst, 0));
            has_store |= inst->op >= IR_STORE;
        }
    }
    const IrBlock *latch = loop->latches.items[0];
    return has_load && has_store && latch->last->op == IR_BRANCH &&
           loop_only_exiting_block(loop) == latch;
}

static bool needs_test(const Versioner *v, const LoopAccess *write, const LoopAccess *load) {
    return write->is_write && steady_holds(&v->steady, load->inst) &&
           alias_may_overlap(&write->access, &load->access);
}

static bool is_known_short(const IrLoop *loop) {
    LoopTest test;
    if (!loop_find_test(loop, &test) || !opt_is_constant(test.induction.start) ||
        !opt_is_constant(test.bound))
        return false;
    uint64_t distance =
        (uint64_t)opt_signed(test.bound) - (uint64_t)opt_signed(test.induction.start);
    return distance < MIN_TRIPS || -distance < MIN_TRIPS;
}

static bool is_worthwhile(const Versioner *v) {
    const LoopMemory *memory = &v->steady.memory;
    uint32_t pairs = 0;
    VEC_EACH(i, memory->accesses)
        VEC_EACH(k, memory->accesses)
            pairs += needs_test(v, &memory->accesses.items[i], &memory->accesses.items[k]);
    return pairs > 0 && pairs <= MAX_PAIRS && !is_known_short(v->steady.loop);
}

/* What is used after the loop comes through phis in a new exit block, from either version. */
static void join_results(const IrLoop *loop, const Cloner *cloner, IrBlock *exit) {
    IrBlock *latch = loop->latches.items[0];
    VEC_EACH(i, loop->blocks) {
        IR_EACH_INST(inst, loop->blocks.items[i]) {
            IrInst *phi = NULL;
            IR_EACH_USE(use, &inst->value) {
                if (ir_loop_contains(loop, use->user->block))
                    continue;
                if (phi == NULL) {
                    IrBuilder builder = ir_builder_before(inst);
                    builder.block = exit;
                    phi = ir_build_phi(&builder, inst->value.type);
                    phi->name = ir_value_name(&inst->value);
                }
                ir_set_operand(use->user, use - use->user->operands, &phi->value);
            }
            if (phi != NULL) {
                ir_phi_add(phi, &inst->value, latch);
                ir_phi_add(phi, clone_value(cloner, &inst->value), clone_block(cloner, latch));
            }
        }
    }
}

/* Gives the preheader of the copy, to which nothing leads yet. */
static IrBlock *copy_loop(const IrLoop *loop, Arena *arena) {
    IrBlock *header = loop->header;
    IrBlock *latch = loop->latches.items[0];
    IrBlock *exit =
        ir_split_edge(latch, ir_successor(latch, ir_successor(latch, 0) == header), IR_BLOCK_EXIT);
    IrBlock *entry = ir_block_new(header->function, IR_BLOCK_PREHEADER, latch, header->span);
    entry->origin = header->id;
    Cloner cloner = {header->function, arena};
    clone_blocks(&cloner, loop->blocks.items, loop->blocks.count, entry);
    ir_phis_rename(clone_block(&cloner, header), loop_preheader(loop), entry);
    IrBuilder builder = ir_builder_at_end(entry, latch->last->span);
    builder.origin = latch->last->value.id;
    ir_build_jump(&builder, clone_block(&cloner, header));
    join_results(loop, &cloner, exit);
    return entry;
}

/* Computes a value of the first iteration before the loop. No store of that iteration is made. */
static IrValue *early_value(Versioner *v, IrValue *value) {
    if (loop_is_invariant(v->steady.loop, value) || clone_value(&v->early, value) != value)
        return clone_value(&v->early, value);
    const IrInst *inst = ir_as_inst(value);
    for (uint32_t i = 0; i < inst->operand_count; i++)
        early_value(v, ir_operand(inst, i));
    clone_inst(&v->early, inst, v->builder.block, v->builder.before);
    IrInst *copy = v->builder.before->prev;
    IrInst **same = expressions_slot(&v->emitted, copy);
    if (*same == NULL) {
        *same = copy;
    } else {
        ir_remove(copy);
        clone_bind(&v->early, value, &(*same)->value);
    }
    return &(*same)->value;
}

/* Leaves for the copy unless `a predicate b`. */
static void require(Versioner *v, IrPredicate predicate, IrValue *a, IrValue *b) {
    IrValue *holds = ir_build_cmp(&v->builder, predicate, a->type, a, b);
    IrBuilder head = v->builder;
    v->builder.block = ir_split_block(v->builder.before, IR_BLOCK_TEST);
    ir_remove(head.block->last);
    head.before = NULL;
    ir_build_branch(&head, holds, v->builder.block, v->fallback);
}

static IrValue *with_constant(Versioner *v, IrOp op, IrValue *value, int64_t constant) {
    return ir_build_binary(&v->builder, op, value->type, value,
                           ir_const_int(v->function, value->type, constant));
}

/* The loop has ended by the time that the tested value reaches the first one that fails the test.
 */
static IrValue *count_repeats(Versioner *v) {
    const SteadyTest *test = &v->steady.test;
    IrType type = test->bound->type;
    IrValue *first = early_value(v, test->tested);
    IrValue *stop = early_value(v, test->bound);
    bool is_at_most = test->predicate == IR_LE || test->predicate == IR_ULE;
    if (is_at_most || test->predicate == IR_GE || test->predicate == IR_UGE) {
        IrValue *bound = stop;
        stop = with_constant(v, IR_ADD, bound, is_at_most ? 1 : -1);
        require(v, ir_predicate_negated(test->predicate), stop, bound);
    }
    IrValue *repeats = test->step > 0 ? ir_build_binary(&v->builder, IR_SUB, type, stop, first)
                                      : ir_build_binary(&v->builder, IR_SUB, type, first, stop);
    require(v, IR_ULT, with_constant(v, IR_ADD, repeats, 1 - MIN_TRIPS),
            ir_const_int(v->function, type, MAX_TRIPS));
    return ir_build_cast(&v->builder, ir_type_unsigned(type), repeats, IR_I64);
}

/* Requires that `read` miss the `size` bytes at `written`, and `reach` more after them. */
static void require_apart(Versioner *v, Bytes read, IrValue *written, uint64_t size,
                          IrValue *reach) {
    IrBuilder *builder = &v->builder;
    IrValue *base = ir_build_cast(builder, IR_PTR, read.base, IR_I64);
    IrValue *last = with_constant(v, IR_ADD, base, (int64_t)(read.offset + read.size - 1));
    IrValue *distance = ir_build_binary(builder, IR_SUB, IR_I64, last, written);
    require(v, IR_UGE, distance, with_constant(v, IR_ADD, reach, (int64_t)(read.size + size - 1)));
}

/* Adds what a load reads to `bytes`, if it is near enough to share a test. */
static bool take_in(Bytes *bytes, const Access *read) {
    uint64_t distance = (uint64_t)read->offset - (uint64_t)bytes->offset;
    if (read->base != bytes->base)
        return false;
    if (distance <= bytes->size + MAX_GAP)
        bytes->size = MAX(bytes->size, distance + read->size);
    else if (-distance <= MAX_GAP)
        *bytes = (Bytes){read->base, read->offset, MAX(bytes->size - distance, read->size)};
    else
        return false;
    return true;
}

/* Tests a write against the steady loads from `first` up to `end`: all that it ever writes, or only
 * what it does in the first iteration. */
static void test_write(Versioner *v, const LoopAccess *write, uint32_t first, uint32_t end,
                       bool is_whole) {
    VEC(Bytes) reads = {0};
    for (uint32_t i = first; i < end; i++) {
        const LoopAccess *load = &v->steady.memory.accesses.items[i];
        if (!needs_test(v, write, load))
            continue;
        Access read =
            alias_access(&v->aliases, early_value(v, ir_operand(load->inst, 0)), load->access.size);
        uint32_t k = 0;
        while (k < reads.count && !take_in(&reads.items[k], &read))
            k++;
        if (k == reads.count)
            VEC_PUSH(v->optimizer->scratch, reads, (Bytes){read.base, read.offset, read.size});
    }
    if (reads.count == 0)
        return;
    int64_t stride = 0;
    if (is_whole)
        steady_find_stride(&v->steady, write, &stride);
    if (stride != 0 && v->repeats == NULL)
        v->repeats = count_repeats(v);
    IrValue *reach = stride != 0 ? with_constant(v, IR_MUL, v->repeats, ABS(stride))
                                 : ir_const_zero(v->function, IR_I64);
    IrValue *lowest = early_value(v, steady_written_address(write));
    lowest = ir_build_cast(&v->builder, IR_PTR, lowest, IR_I64);
    if (stride < 0)
        lowest = ir_build_binary(&v->builder, IR_SUB, IR_I64, lowest, reach);
    VEC_EACH(i, reads)
        require_apart(v, reads.items[i], lowest, write->access.size, reach);
}

/* An address that was itself loaded may be stale, and following it could fault. So before such a
 * load, those before it are tested against the stores that come earlier still. */
static void load_early(Versioner *v) {
    const LoopMemory *memory = &v->steady.memory;
    uint32_t tested = 0;
    VEC_EACH(i, memory->accesses) {
        IrInst *load = memory->accesses.items[i].inst;
        if (!steady_holds(&v->steady, load))
            continue;
        if (!loop_is_invariant(v->steady.loop, ir_operand(load, 0))) {
            for (uint32_t k = 0; k < i; k++)
                test_write(v, &memory->accesses.items[k], MAX(tested, k + 1), i, false);
            tested = i;
        }
        early_value(v, &load->value);
    }
}

static void version(Versioner *v, const IrLoop *loop) {
    IrFunction *function = v->function;
    Arena *arena = v->optimizer->scratch;
    const LoopMemory *memory = &v->steady.memory;
    IR_BECAUSE(
        function,
        _("The stores in the loop at %s might change what it loads at fixed addresses. That is tested before the loop, and a copy of it runs if they do"),
        ir_quote_block(function, loop->header));
    v->builder = loop_builder_before(loop, loop->latches.items[0]->last);
    v->fallback = copy_loop(loop, arena);
    v->early = (Cloner){function, arena};
    v->emitted = expressions_new(arena, MAX_LOOP_SIZE);
    v->repeats = NULL;
    IR_EACH_PHI(phi, loop->header)
        clone_bind(&v->early, &phi->value, ir_phi_value(phi, v->builder.block));
    load_early(v);
    IR_EACH_PHI(phi, loop->header)
        if (steady_holds(&v->steady, phi))
            require(v, IR_EQ, early_value(v, &phi->value),
                    early_value(v, ir_phi_value(phi, loop->latches.items[0])));
    VEC_EACH(i, memory->accesses)
        test_write(v, &memory->accesses.items[i], 0, memory->accesses.count, true);
    VEC_EACH(i, loop->blocks) {
        IR_EACH_INST(inst, loop->blocks.items[i]) {
            if (!steady_holds(&v->steady, inst))
                continue;
            IR_BECAUSE(
                function,
                _("Once the tests before the loop at %s have passed, %s cannot change in it"),
                ir_quote_block(function, loop->header), ir_quote_inst(function, inst));
            ir_replace(inst, early_value(v, &inst->value));
        }
    }
}

static void run(Optimizer *optimizer, IrFunction *function) {
    if (!loops_prepare(function))
        return;
    Versioner v = {optimizer, function};
    VEC_EACH(i, function->loops) {
        const IrLoop *loop = v.steady.loop = function->loops.items[i];
        if (!has_blocked_load(loop))
            continue;
        if (v.steady.marks == NULL) {
            v.steady.marks = ARENA_ARRAY(optimizer->scratch, uint8_t, function->id_limit);
            v.aliases = aliases_new(optimizer, function);
        }
        loop_collect_memory(loop, &v.aliases, true, optimizer->scratch, &v.steady.memory);
        if (!v.steady.memory.is_too_large && steady_find(&v.steady) && is_worthwhile(&v))
            version(&v, loop);
    }
}

const Pass loop_versioning_pass = {
    {"loop-versioning", "تعديد_نسخ_الحلقات",
     N_("A store through a pointer might change anything, so a loop must keep loading row pointers, fields and bounds. This pass tests once, before the loop, that the stores miss them. If so, a faster version of the loop runs; if not, the original does.")},
    run,
};
