/* Strength reduction: a product of a loop's counter, or an address that needs one, becomes an
 * induction variable of its own, which an addition keeps up to date. Needs SSA form. The new
 * pointers hide what they point into from alias analysis, so this comes after its users.
 *
 * Allen, Cocke and Kennedy, "Reduction of Operator Strength", 1981. */
#include "opt/loop.h"
#include "opt/rewrite.h"

/* Each new variable takes a register throughout the loop. */
#define MAX_NEW_VARIABLES 4

static bool is_reducible(const IrLoop *loop, const IrInst *user, const IrValue *counter) {
    if (user->block->loop != loop || !ir_dominates(user->block, loop->latches.items[0]))
        return false;
    if (user->op == IR_OFFSET)
        return !opt_is_free_scale(user->scale) && loop_is_invariant(loop, ir_operand(user, 0));
    if (user->op != IR_MUL)
        return false;
    const IrValue *factor = ir_operand(user, ir_operand(user, 0) == counter);
    return loop_is_invariant(loop, factor) &&
           !(opt_is_constant(factor) && opt_is_free_scale((int64_t)(opt_unsigned(factor) - 1)));
}

static IrValue *multiply(IrBuilder *builder, IrValue *a, IrValue *b) {
    if (opt_is_constant(a) && opt_is_constant(b))
        return ir_const_int(builder->function, a->type,
                            (int64_t)(opt_unsigned(a) * opt_unsigned(b)));
    if (ir_is_int(a, 0) || ir_is_int(a, 1))
        return ir_is_int(a, 0) ? a : b;
    return ir_build_binary(builder, IR_MUL, b->type, a, b);
}

static void reduce(const IrLoop *loop, const Induction *counter, IrInst *user) {
    IrFunction *function = user->block->function;
    IrBlock *preheader = loop_preheader(loop);
    IrBlock *latch = loop->latches.items[0];
    IR_BECAUSE(
        function,
        _("%s changes by a fixed amount whenever %s does, so an addition replaces the multiplication"),
        ir_quote(function, &user->value), ir_quote_variable(function, &counter->phi->value));
    IrBuilder before = loop_builder_before(loop, user);
    IrBuilder inside = before;
    inside.block = loop->header;
    IrInst *phi = ir_build_phi(&inside, user->value.type);
    inside.block = latch;
    inside.before =
        counter->next->block == latch && user->block != latch ? counter->next : latch->last;
    if (inside.before->prev != NULL && inside.before->prev->op == IR_CMP)
        inside.before = inside.before->prev;
    if (user->op == IR_OFFSET) {
        IrValue *step =
            multiply(&before, counter->step, ir_const_int(function, IR_I64, user->scale));
        ir_phi_add(phi, ir_build_offset(&before, ir_operand(user, 0), counter->start, user->scale),
                   preheader);
        ir_phi_add(phi, ir_build_offset(&inside, &phi->value, step, 1), latch);
    } else {
        IrValue *factor = ir_operand(user, ir_operand(user, 0) == &counter->phi->value);
        IrValue *step = multiply(&before, counter->step, factor);
        ir_phi_add(phi, multiply(&before, counter->start, factor), preheader);
        ir_phi_add(phi, ir_build_binary(&inside, IR_ADD, user->value.type, &phi->value, step),
                   latch);
    }
    ir_replace(user, &phi->value);
}

static void reduce_loop(const IrLoop *loop) {
    unsigned room = MAX_NEW_VARIABLES;
    IR_EACH_PHI(phi, loop->header) {
        Induction counter;
        if (!loop_find_induction(loop, &phi->value, &counter))
            continue;
        IR_EACH_USE(use, &phi->value) {
            if (room > 0 && is_reducible(loop, use->user, &phi->value)) {
                reduce(loop, &counter, use->user);
                room--;
            }
        }
    }
}

static void run(Optimizer *optimizer, IrFunction *function) {
    if (!loops_prepare(function))
        return;
    VEC_EACH(i, function->loops)
        if (!function->loops.items[i]->has_children)
            reduce_loop(function->loops.items[i]);
}

const Pass strength_reduction_pass = {
    {"strength-reduction", "تخفيف_العمليات",
     N_("If `i` grows by one in each iteration, `i * n` grows by `n`. The loop can keep that product, or an address built from it, in a variable and add to it instead of multiplying.")},
    run,
    .accepts_vectors = true,
};
