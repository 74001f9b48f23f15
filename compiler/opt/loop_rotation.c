/* Loop rotation: copies the test at the top of a loop to before it, so that the original becomes a
 * test at the bottom. Each iteration saves a jump, and the body is known to run once the loop is
 * entered, which lets LICM hoist more. Needs SSA form.
 *
 * Muchnick, "Advanced Compiler Design and Implementation", section 18.5, as loop inversion. */
#include "opt/clone.h"
#include "opt/loop.h"

#define MAX_HEADER_COST 16

static bool tests_at_top(const IrLoop *loop) {
    const IrBlock *header = loop->header;
    if (header->last->op != IR_BRANCH || !loop_is_left_from(loop, header))
        return false;
    VEC_EACH(i, loop->latches)
        if (loop->latches.items[i] == header)
            return false;
    return loop->latches.count > 1 || !loop_is_left_from(loop, loop->latches.items[0]);
}

static void rotate(Optimizer *optimizer, const IrLoop *loop, IrBlock *preheader) {
    IrBlock *header = loop->header;
    IrFunction *function = header->function;
    IR_BECAUSE(
        function,
        _("The test in %s is made once before the loop and then at its bottom, which saves a jump in every iteration"),
        ir_quote_block(function, header));
    if (clone_cost(header) > MAX_HEADER_COST || !clone_seal_block(header)) {
        IR_MISSED(function, header->last,
                  _("The loop at %s is not rotated, because its test is too long to copy"),
                  ir_quote_block(function, header));
        return;
    }
    clone_into_predecessor(header, preheader, optimizer->scratch);
    ir_block_move(header, VEC_LAST(loop->latches));
}

static void run(Optimizer *optimizer, IrFunction *function) {
    if (!loops_prepare(function))
        return;
    VEC_EACH(i, function->order) {
        const IrLoop *loop = function->order.items[i]->loop;
        if (loop != NULL && loop->header == function->order.items[i] && tests_at_top(loop))
            rotate(optimizer, loop, loop_preheader(loop));
    }
}

const Pass loop_rotation_pass = {
    {"loop-rotation", "تدوير_الحلقات",
     N_("A loop that tests at the top needs two jumps in each iteration. Testing once before the loop and then at the bottom needs only one.")},
    run,
};
