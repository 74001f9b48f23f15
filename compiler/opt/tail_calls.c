/* Marks the calls after which a function only returns, so that the back end can jump to the callee
 * and let it reuse the frame. Needs SSA form.
 *
 * Steele, "Debunking the 'Expensive Procedure Call' Myth", 1977. */
#include "opt/tail.h"

static IrInst *call_before_return(const IrBlock *block) {
    IrInst *call = block->last->prev;
    if (call == NULL || call->op != IR_CALL || (call->flags & IR_TAIL_CALL) ||
        tail_has_aggregates(call->signature))
        return NULL;
    IrType result = block->function->signature->result;
    if (result != IR_VOID && result != call->signature->result)
        return NULL;
    return tail_only_returns(block, &call->value) ? call : NULL;
}

static void mark(IrFunction *function, IrInst *call) {
    IrBlock *block = call->block;
    IR_BECAUSE(
        function,
        _("Nothing is left to do after calling %s, so it can return straight to this function's caller"),
        ir_quote(function, ir_operand(call, 0)));
    ir_touch(call);
    call->flags |= IR_TAIL_CALL;
    if (block->last->op == IR_RETURN)
        return;
    IrBuilder builder = ir_builder_at_end(block, call->span);
    builder.origin = block->last->value.id;
    ir_phis_drop(ir_successor(block, 0), block);
    ir_remove(block->last);
    ir_build_return(&builder, function->signature->result != IR_VOID ? &call->value : NULL);
}

static void run(Optimizer *optimizer, IrFunction *function) {
    IrInstVec calls = {0};
    if (tail_has_aggregates(function->signature))
        return;
    IR_EACH_BLOCK(block, function) {
        IrInst *call = call_before_return(block);
        if (call != NULL)
            VEC_PUSH(optimizer->scratch, calls, call);
    }
    const IrInst *holder = calls.count > 0 ? tail_frame_holder(function) : NULL;
    VEC_EACH(i, calls) {
        if (holder == NULL)
            mark(function, calls.items[i]);
        else
            IR_MISSED(function, calls.items[i],
                      _("This is not a tail call, because %s needs the frame to stay"),
                      ir_quote_inst(function, holder));
    }
    ir_remove_unreachable_blocks(function);
}

const Pass tail_calls_pass = {
    {"tail-calls", "النداءات_الذيلية",
     N_("When a call is the last thing that a function does, the callee can reuse its stack frame and return straight to its caller. The call becomes a jump.")},
    run,
    .accepts_vectors = true,
};
