/* Loop rotation: copies the test at the top of a loop to before it, so that the original becomes a
 * test at the bottom. Each iteration saves a jump, and the body is known to run once the loop is
 * entered, which lets LICM hoist more. A test that cannot change is made only before the loop.
 * Needs SSA form.
 *
 * Muchnick, "Advanced Compiler Design and Implementation", section 18.5, as loop inversion. */
#include "opt/clone.h"
#include "opt/loop.h"

#define MAX_HEADER_COST 16
#define MAX_ROTATIONS 4

/* Whether the block can leave the loop, and is not its bottom already. */
static bool is_early_test(const IrLoop *loop, const IrBlock *block) {
    if (block->loop != loop || block->last->op != IR_BRANCH || !loop_is_left_from(loop, block))
        return false;
    VEC_EACH(i, loop->latches)
        if (loop->latches.items[i] == block)
            return false;
    return true;
}

static bool rotate(Optimizer *optimizer, IrBlock *top, IrBlock **entry, IrBlock *bottom) {
    IrFunction *function = top->function;
    IR_BECAUSE(
        function,
        _("The test in %s is made once before the loop and then at its bottom, which saves a jump in every iteration"),
        ir_quote_block(function, top));
    if (clone_cost(top) > MAX_HEADER_COST || !clone_seal_block(top)) {
        IR_MISSED(function, top->last,
                  _("The loop at %s is not rotated, because its test is too long to copy"),
                  ir_quote_block(function, top));
        return false;
    }
    *entry = clone_place_on_edge(*entry, top);
    clone_into_predecessor(top, *entry, optimizer->scratch);
    ir_block_move(top, bottom);
    return true;
}

/* One test that varies goes to the bottom, unless there is one already. A test that cannot change
 * is not needed there, and the next one takes its place at the top. */
static void rotate_tests(Optimizer *optimizer, const IrLoop *loop) {
    IrFunction *function = loop->header->function;
    IrBlock *top = loop->header;
    IrBlock *entry = loop_preheader(loop);
    IrBlock *bottom = VEC_LAST(loop->latches);
    bool has_bottom_test = loop->latches.count == 1 && loop_is_left_from(loop, bottom);
    for (unsigned i = 0; i < MAX_ROTATIONS && is_early_test(loop, top); i++) {
        IrBlock *next = ir_successor(top, !ir_loop_contains(loop, ir_successor(top, 0)));
        bool is_invariant = loop_is_invariant(loop, ir_operand(top->last, 0));
        bool is_only_way = next->preds.count == 1;
        if ((!is_invariant && has_bottom_test) || !rotate(optimizer, top, &entry, bottom))
            return;
        has_bottom_test |= !is_invariant;
        if (is_invariant) {
            IR_BECAUSE(function,
                       _("%s does not change in the loop, so the test before the loop is enough"),
                       ir_quote(function, ir_operand(top->last, 0)));
            ir_fold_terminator(top, next);
        }
        if (!is_only_way)
            return;
        bottom = top;
        top = next;
    }
}

static void run(Optimizer *optimizer, IrFunction *function) {
    if (!loops_prepare(function))
        return;
    VEC_EACH(i, function->order) {
        const IrLoop *loop = function->order.items[i]->loop;
        if (loop != NULL && loop->header == function->order.items[i])
            rotate_tests(optimizer, loop);
    }
}

const Pass loop_rotation_pass = {
    {"loop-rotation", "تدوير_الحلقات",
     N_("A loop that tests at the top needs two jumps in each iteration. Testing once before the loop and then at the bottom needs only one.")},
    run,
};
