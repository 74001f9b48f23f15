/* Simplifies the control-flow graph: folds tests that decide nothing, passes by empty blocks, and
 * joins a block to its only predecessor. Needs SSA form.
 *
 * Cooper and Torczon, "Engineering a Compiler", the algorithm Clean. */
#include "opt/rewrite.h"

/* Retargeting searches a switch, so a wide one is left to the back end. */
#define MAX_RETARGETED_EDGES 64

static void fold(IrFunction *function, IrBlock *block, IrBlock *target) {
    IrValue *test = ir_operand(block->last, 0);
    IR_BECAUSE(function, _("The test at the end of %s always leads to %s"),
               ir_quote_block(function, block), ir_quote_block(function, target));
    ir_fold_terminator(block, target);
    opt_remove_if_unused(test);
}

static bool ends_in_test(const IrBlock *block) {
    return block->last->op == IR_BRANCH || block->last->op == IR_SWITCH;
}

/* No block loses a predecessor by this. */
static void fold_idle_test(IrFunction *function, IrBlock *block) {
    if (!ends_in_test(block))
        return;
    for (uint32_t i = 1; i < ir_successor_count(block); i++)
        if (ir_successor(block, i) != ir_successor(block, 0))
            return;
    fold(function, block, ir_successor(block, 0));
}

/* This can leave blocks unreachable, which the other edits must not meet. */
static void fold_test(IrFunction *function, IrBlock *block) {
    if (ends_in_test(block) && opt_is_constant(ir_operand(block->last, 0)))
        fold(function, block, opt_target_for(block->last, ir_operand(block->last, 0)));
    else
        fold_idle_test(function, block);
}

static void remove_lone_phis(IrFunction *function, IrBlock *block) {
    IR_EACH_PHI(phi, block) {
        IR_BECAUSE(function, _("%s has one predecessor, so the phi %s is just %s"),
                   ir_quote_block(function, block), ir_quote(function, &phi->value),
                   ir_quote(function, ir_operand(phi, 0)));
        ir_replace(phi, ir_operand(phi, 0));
    }
}

static void absorb_successors(IrFunction *function, IrBlock *block) {
    while (block->last->op == IR_JUMP) {
        IrBlock *next = ir_block_at(block->last, 0);
        if (next->preds.count > 1)
            return;
        remove_lone_phis(function, next);
        IR_BECAUSE(function, _("%s always follows %s and nothing else, so the two are one block"),
                   ir_quote_block(function, next), ir_quote_block(function, block));
        ir_remove(block->last);
        IR_EACH_INST(inst, next)
            ir_move(inst, block, NULL);
        for (uint32_t i = 0; i < ir_successor_count(block); i++)
            ir_phis_rename(ir_successor(block, i), next, block);
        ir_block_remove(next);
    }
}

/* Where phis follow, a block after a branch stays: it is where their copies will go. */
static void bypass(IrFunction *function, IrBlock *empty) {
    IrBlock *target = ir_block_at(empty->last, 0);
    bool has_phis = target->first->op == IR_PHI;
    if (target == empty || target->preds.count == 1 ||
        (has_phis && empty->preds.count > 1 && target->order <= empty->order))
        return;
    for (uint32_t i = empty->preds.count; i-- > 0;) {
        IrBlock *pred = empty->preds.items[i];
        if (ir_successor_count(pred) > (has_phis ? 1 : MAX_RETARGETED_EDGES))
            continue;
        IR_BECAUSE(function, _("%s does nothing but jump to %s, so control can go there directly"),
                   ir_quote_block(function, empty), ir_quote_block(function, target));
        IR_EACH_PHI(phi, target)
            ir_phi_add(phi, ir_phi_value(phi, empty), pred);
        ir_retarget(pred, empty, target);
        if (empty->preds.count == 0)
            ir_block_remove(empty);
        fold_idle_test(function, pred);
    }
}

static void run(Optimizer *optimizer, IrFunction *function) {
    IR_EACH_BLOCK(block, function)
        fold_test(function, block);
    ir_remove_unreachable_blocks(function);
    /* From the last block up, so that a chain of empty blocks is crossed once. */
    for (uint32_t i = function->order.count; i-- > 1;) {
        IrBlock *block = function->order.items[i];
        if (block->function == NULL)
            continue;
        if (block->preds.count == 1)
            remove_lone_phis(function, block);
        if (block->first->op == IR_JUMP)
            bypass(function, block);
    }
    VEC_EACH(i, function->order) {
        IrBlock *block = function->order.items[i];
        if (block->function != NULL)
            absorb_successors(function, block);
    }
    ir_remove_unreachable_blocks(function);
}

const Pass simplify_cfg_pass = {
    {"simplify-cfg", "تبسيط_CFG",
     N_("Tidies the control-flow graph. A test with one possible outcome becomes a jump, an empty block is passed by, and two blocks that always run one after the other become one.")},
    run,
    .accepts_vectors = true,
};
