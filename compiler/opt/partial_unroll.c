/* Makes a short loop of one block do two or four iterations between tests, when their number is a
 * known multiple of that, so that no remainder loop is needed. Needs SSA form and rotated loops.
 *
 * Dongarra and Hinds, "Unrolling Loops in FORTRAN", 1979. */
#include "opt/clone.h"
#include "opt/loop.h"
#include "opt/rewrite.h"

#define MIN_TRIPS 16
#define MAX_FACTOR 4
#define MAX_SIZE 40 /* of all the copies together */

typedef struct Carried {
    IrInst *phi;
    IrValue *value; /* in the copy being made */
} Carried;

/* 0 if the number is not known. Small values cannot overflow. */
static int64_t count_trips(const LoopTest *test) {
    const Induction *counter = &test->induction;
    const IrValue *parts[] = {counter->start, counter->step, test->bound};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        if (!opt_is_constant(parts[i]) || opt_unsigned(parts[i]) > INT32_MAX / 2)
            return 0;
    int64_t step = opt_signed(counter->step);
    int64_t distance = opt_signed(test->bound) - opt_signed(counter->start);
    if (test->tested != &counter->next->value || ir_type_bits(test->bound->type) < 32 ||
        step == 0 || (test->predicate != IR_LT && test->predicate != IR_ULT))
        return 0;
    return (distance + step - 1) / step;
}

static bool has_only_plain_instructions(const IrBlock *block) {
    for (const IrInst *inst = block->first; inst != block->last; inst = inst->next)
        if (inst->op > IR_STORE)
            return false;
    return true;
}

/* The copies go first, so that the original instructions still do the last iteration. */
static void repeat(IrBlock *block, unsigned factor, Arena *arena) {
    IrInst *start = ir_first_non_phi(block);
    VEC(Carried) carried = {0};
    VEC(IrUse *) uses = {0};
    Cloner cloner = {block->function, arena};
    IR_EACH_PHI(phi, block) {
        VEC_PUSH(arena, carried, (Carried){phi});
        IR_EACH_USE(use, &phi->value)
            VEC_PUSH(arena, uses, use);
    }
    for (unsigned copy = 1; copy < factor; copy++) {
        for (const IrInst *inst = start; inst != block->last; inst = inst->next)
            if (&inst->value != ir_operand(block->last, 0))
                clone_inst(&cloner, inst, block, start);
        VEC_EACH(i, carried)
            carried.items[i].value =
                clone_value(&cloner, ir_phi_value(carried.items[i].phi, block));
        VEC_EACH(i, carried)
            clone_bind(&cloner, &carried.items[i].phi->value, carried.items[i].value);
    }
    VEC_EACH(i, uses) {
        IrUse *use = uses.items[i];
        ir_set_operand(use->user, use - use->user->operands, clone_value(&cloner, use->value));
    }
}

static void run(Optimizer *optimizer, IrFunction *function) {
    ir_need_loops(function);
    VEC_EACH(i, function->loops) {
        const IrLoop *loop = function->loops.items[i];
        LoopTest test;
        int64_t trips =
            loop->blocks.count == 1 && loop_find_test(loop, &test) ? count_trips(&test) : 0;
        if (trips < MIN_TRIPS || !has_only_plain_instructions(loop->header) ||
            !ir_has_one_use(ir_operand(loop->header->last, 0)))
            continue;
        unsigned factor = MAX_FACTOR;
        while (factor > 1 && (trips % factor != 0 || factor * clone_cost(loop->header) > MAX_SIZE))
            factor /= 2;
        if (factor == 1)
            continue;
        IR_BECAUSE(
            function,
            _("The number of iterations of the loop at %s is always %s, so it is enough to test once in every %s"),
            ir_quote_block(function, loop->header), NUMBER(trips), NUMBER(factor));
        repeat(loop->header, factor, optimizer->scratch);
    }
}

const Pass partial_unroll_pass = {
    {"partial-unroll", "الفك_الجزئي_للحلقات",
     N_("In a very short loop, counting and testing cost as much as the work. If the number of iterations is a known multiple of two or four, the body is repeated that many times between tests.")},
    run,
    .accepts_vectors = true,
};
