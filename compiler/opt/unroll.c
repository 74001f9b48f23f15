/* Unrolls completely the innermost loops whose few iterations can be counted. Needs SSA form. Every
 * iteration but the last test is peeled off in front, so the original loop, run once, still defines
 * all that is used after it.
 *
 * Dongarra and Hinds, "Unrolling Loops in FORTRAN", 1979. */
#include "ir/evaluate.h"
#include "opt/clone.h"
#include "opt/loop.h"
#include "opt/rewrite.h"

/* Sizes are of all the copies together. */
enum {
    MAX_TRIPS = 32,
    ASKED_SIZE = 1024, /* with -funroll-loops */
    SMALL_SIZE = 24,
    FEW_TRIPS = 4,
    NESTED_SIZE =
        120,          /* of so few iterations inside two more loops, as over a point's neighbours */
    TABLE_SIZE = 200, /* when the indices of a small table become constants */
    MAX_TABLE_BYTES = 256,
    MAX_NESTING = 3,
    GROWTH = 2048, /* plus the function's size */
};

/* How many times the test lets the loop go on; more than MAX_TRIPS if that is not known. */
static uint32_t count_trips(const LoopTest *test) {
    const Induction *induction = &test->induction;
    if (!opt_is_constant(induction->start) || !opt_is_constant(induction->step) ||
        !opt_is_constant(test->bound))
        return MAX_TRIPS + 1;
    IrType type = ir_type_signed(test->bound->type);
    uint64_t step = opt_unsigned(induction->step);
    uint64_t value =
        opt_unsigned(induction->start) + (test->tested == &induction->phi->value ? 0 : step);
    uint32_t trips = 0;
    while (trips <= MAX_TRIPS &&
           ir_evaluate_cmp(test->predicate, type, (IrScalar){.bits = ir_wrap(type, (int64_t)value)},
                           ir_scalar_of(test->bound))) {
        value += step;
        trips++;
    }
    return trips;
}

static bool indexes_table(const IrValue *index) {
    for (const IrUse *use = index->uses; use != NULL; use = use->next) {
        IrInst *user = use->user;
        if (opt_as_extension(&user->value) != NULL && indexes_table(&user->value))
            return true;
        if (user->op != IR_OFFSET)
            continue;
        const IrValue *root = alias_root(&user->value);
        const IrInst *slot = ir_as_op(root, IR_ALLOCA);
        if (slot != NULL ? slot->count <= MAX_TABLE_BYTES / ir_type_size(slot->operand_type)
                         : root->kind == IR_VALUE_GLOBAL && ir_as_global(root)->is_constant)
            return true;
    }
    return false;
}

static void peel(const IrLoop *loop, const LoopTest *test, IrBlock **entry, Arena *arena) {
    IrBlock *header = loop->header;
    IrBlock *latch = loop->latches.items[0];
    Cloner cloner = {header->function, arena};
    IR_EACH_PHI(phi, header)
        clone_bind(&cloner, &phi->value, ir_phi_value(phi, *entry));
    clone_blocks(&cloner, loop->blocks.items, loop->blocks.count, header->prev);
    IrBlock *first = clone_block(&cloner, header);
    IrBlock *last = clone_block(&cloner, latch);
    IrBlock *testing = clone_block(&cloner, test->block);
    ir_fold_terminator(testing, clone_block(&cloner, test->stay));
    ir_retarget(last, first, header);
    ir_retarget(*entry, header, first);
    IR_EACH_PHI(phi, header) {
        uint32_t index = ir_phi_index(phi, *entry);
        ir_set_operand(phi, index, clone_value(&cloner, ir_phi_value(phi, latch)));
        ir_set_block(phi, index, last);
    }
    *entry = last;
}

static bool unroll(Optimizer *optimizer, const IrLoop *loop, uint64_t *room) {
    IrBlock *header = loop->header;
    IrFunction *function = header->function;
    LoopTest test;
    uint32_t trips = loop_find_test(loop, &test) ? count_trips(&test) : MAX_TRIPS + 1;
    if (trips > MAX_TRIPS) {
        IR_MISSED(
            function, header->last,
            _("The loop at %s is not unrolled, because it is not known to end within %s iterations"),
            ir_quote_block(function, header), NUMBER(MAX_TRIPS));
        return false;
    }
    uint64_t size = 0;
    VEC_EACH(i, loop->blocks)
        size += clone_cost(loop->blocks.items[i]);
    size = (MAX(size, 3) - 2) * MAX(trips, 1); /* the test and its branch go */
    uint64_t limit = optimizer->options->unrolls_loops           ? ASKED_SIZE
                     : indexes_table(&test.induction.phi->value) ? TABLE_SIZE
                     : trips <= FEW_TRIPS && loop->depth > 2     ? NESTED_SIZE
                                                                 : SMALL_SIZE;
    if (size > MIN(limit, *room)) {
        IR_MISSED(function, header->last,
                  _("The loop at %s is not unrolled, because its copies would be too large"),
                  ir_quote_block(function, header));
        return false;
    }
    *room -= size;
    IR_BECAUSE(
        function,
        _("The number of iterations of the loop at %s is always %s, so each gets its own copy and nothing is tested"),
        ir_quote_block(function, header), NUMBER(trips + (test.block == loop->latches.items[0])));
    IrBlock *entry = header->preds.items[header->preds.items[0] == loop->latches.items[0]];
    for (uint32_t i = 0; i < trips; i++)
        peel(loop, &test, &entry, optimizer->scratch);
    ir_fold_terminator(test.block, test.exit);
    return true;
}

static void run(Optimizer *optimizer, IrFunction *function) {
    uint64_t room = GROWTH + function->inst_count;
    /* A loop is tried in the round after its inner loops have gone, and only then. */
    uint32_t id_limit = function->block_id_limit;
    bool *is_tried = ARENA_ARRAY(optimizer->scratch, bool, id_limit);
    bool frees_outer_loop = true;
    for (unsigned round = 0; round < MAX_NESTING && frees_outer_loop; round++) {
        frees_outer_loop = false;
        ir_need_loops(function);
        VEC_EACH(i, function->loops) {
            const IrLoop *loop = function->loops.items[i];
            if (loop->has_children || loop->header->id >= id_limit || is_tried[loop->header->id])
                continue;
            is_tried[loop->header->id] = true;
            frees_outer_loop |= unroll(optimizer, loop, &room) && loop->parent != NULL;
        }
        ir_remove_unreachable_blocks(function);
    }
}

const Pass unroll_pass = {
    {"unroll", "فك_الحلقات",
     N_("A loop that always runs a few times is replaced by that many copies of its body. The tests disappear, and the counter is a constant in each copy.")},
    run,
};
