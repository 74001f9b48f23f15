/* Liveness of SSA values by walking back from each use to the definition, after Brandner and
 * others, "Computing Liveness Sets for SSA-Form Programs". */
#include "ir/analysis.h"

static void mark_live(Arena *arena, IrValueVec *live_in, IrValue *value, const IrBlock *home,
                      IrBlockVec *work) {
    IR_EACH_USE(use, value) {
        IrInst *user = use->user;
        uint32_t index = (uint32_t)(use - user->operands);
        VEC_PUSH(arena, *work, user->op == IR_PHI ? ir_block_at(user, index) : user->block);
    }
    while (work->count > 0) {
        IrBlock *block = VEC_POP(*work);
        IrValueVec *live = &live_in[block->id];
        if (block == home || (live->count > 0 && VEC_LAST(*live) == value))
            continue;
        VEC_PUSH(arena, *live, value);
        VEC_EACH(i, block->preds)
            VEC_PUSH(arena, *work, block->preds.items[i]);
    }
}

IrValueVec *ir_live_in(IrFunction *function, Arena *arena) {
    IrValueVec *live_in = ARENA_ARRAY(arena, IrValueVec, function->block_id_limit);
    IrBlockVec work = {0};
    for (uint32_t i = 0; i < function->signature->count; i++)
        mark_live(arena, live_in, &function->params[i]->value, NULL, &work);
    IR_EACH_BLOCK(block, function) {
        IR_EACH_INST(inst, block)
            mark_live(arena, live_in, &inst->value, block, &work);
    }
    return live_in;
}
