/* Dead code elimination: keeps what has an effect and whatever that needs, and removes the rest,
 * cycles of phis included. Needs SSA form. A division that may trap has an effect.
 *
 * Kennedy, "A Survey of Data Flow Analysis Techniques", 1981. */
#include "opt/pass.h"

typedef struct Marker {
    Arena *arena;
    bool *is_live; /* by id */
    IrInstVec passed;
} Marker;

/* The sweep runs backwards, so only a phi can need something that it has passed. */
static void mark_operands(Marker *marker, const IrInst *inst, bool may_be_passed) {
    for (uint32_t i = 0; i < inst->operand_count; i++) {
        IrInst *operand = ir_as_inst(ir_operand(inst, i));
        if (operand == NULL || marker->is_live[operand->value.id])
            continue;
        marker->is_live[operand->value.id] = true;
        if (may_be_passed)
            VEC_PUSH(marker->arena, marker->passed, operand);
    }
}

static void run(Optimizer *optimizer, IrFunction *function) {
    Arena *arena = optimizer->scratch;
    Marker marker = {arena, ARENA_ARRAY(arena, bool, function->id_limit)};
    IrInstVec doubtful = {0};
    ir_need_order(function);
    for (uint32_t i = function->order.count; i-- > 0;) {
        const IrBlock *block = function->order.items[i];
        for (IrInst *inst = block->last; inst != NULL; inst = ir_walk_back(inst)) {
            if (!marker.is_live[inst->value.id] && !ir_has_effect(inst)) {
                VEC_PUSH(arena, doubtful, inst);
                continue;
            }
            marker.is_live[inst->value.id] = true;
            mark_operands(&marker, inst, inst->op == IR_PHI);
            while (marker.passed.count > 0) {
                const IrInst *operand = VEC_POP(marker.passed);
                if (operand->block->order >= i)
                    mark_operands(&marker, operand, true);
            }
        }
    }
    VEC_EACH(i, doubtful) {
        IrInst *inst = doubtful.items[i];
        if (marker.is_live[inst->value.id])
            continue;
        IR_BECAUSE(function,
                   inst->value.uses == NULL
                       ? _("%s is never used, and computing it has no effect")
                       : _("%s is used only by instructions that are themselves never needed"),
                   ir_quote(function, &inst->value));
        ir_remove(inst);
    }
}

const Pass dce_pass = {
    {"dce", "حذف_الميت",
     N_("Starts from what the program visibly does, such as stores, calls and returns, and keeps everything that those need. All the rest is dead and is removed.")},
    run,
    .accepts_vectors = true,
};
