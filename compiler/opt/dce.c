/* Dead code elimination: keeps what has an effect and whatever that needs, and removes the rest,
 * cycles of phis included. Needs SSA form. A division that may trap has an effect. What a function
 * passes to itself is needed only if that parameter is.
 *
 * Kennedy, "A Survey of Data Flow Analysis Techniques", 1981. */
#include "opt/rewrite.h"
#include "opt/tail.h"

#define MAX_PARAMETERS 16

typedef struct Marker {
    Arena *arena;
    bool *is_live; /* by id */
    IrInstVec passed;
    IrInstVec self_calls;
} Marker;

static bool is_self_call(const IrInst *inst) {
    return inst->op == IR_CALL && ir_callee(inst) == inst->block->function &&
           inst->operand_count <= MAX_PARAMETERS && !inst->signature->is_variadic &&
           !tail_has_aggregates(inst->signature) &&
           ir_signatures_agree(inst->signature, inst->block->function->signature);
}

static void mark(Marker *marker, const IrValue *value, bool may_be_passed) {
    IrInst *inst = ir_as_inst(value);
    if (inst == NULL || marker->is_live[value->id])
        return;
    marker->is_live[value->id] = true;
    if (may_be_passed)
        VEC_PUSH(marker->arena, marker->passed, inst);
}

/* The sweep runs backwards, so only a phi can need something that it has passed. */
static void mark_operands(Marker *marker, const IrInst *inst, bool may_be_passed) {
    if (is_self_call(inst))
        return;
    for (uint32_t i = 0; i < inst->operand_count; i++)
        mark(marker, ir_operand(inst, i), may_be_passed);
}

/* The sweep has yet to come to the blocks before `order`. */
static void catch_up(Marker *marker, uint32_t order) {
    while (marker->passed.count > 0) {
        const IrInst *inst = VEC_POP(marker->passed);
        if (inst->block->order >= order)
            mark_operands(marker, inst, true);
    }
}

static bool is_needed(const Marker *marker, const IrFunction *function, const IrLocal *param) {
    for (const IrUse *use = param->value.uses; use != NULL; use = use->next) {
        const IrInst *user = use->user;
        const IrValue *target =
            is_self_call(user) ? &function->params[use - user->operands - 1]->value : &user->value;
        if (marker->is_live[target->id])
            return true;
    }
    return false;
}

static void mark_arguments(Marker *marker, const IrFunction *function) {
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (uint32_t i = 0; i < function->signature->count; i++) {
            const IrLocal *param = function->params[i];
            if (marker->is_live[param->value.id] || !is_needed(marker, function, param))
                continue;
            has_grown = marker->is_live[param->value.id] = true;
            VEC_EACH(k, marker->self_calls)
                mark(marker, ir_operand(marker->self_calls.items[k], i + 1), true);
            catch_up(marker, 0);
        }
    }
}

static void drop_arguments(const Marker *marker, IrFunction *function, IrInst *call) {
    for (uint32_t i = 0; i < function->signature->count; i++) {
        const IrValue *param = &function->params[i]->value;
        if (marker->is_live[param->id] || opt_is_constant(ir_operand(call, i + 1)))
            continue;
        IR_BECAUSE(function, _("The function only hands %s on to itself, so any value will do"),
                   ir_quote(function, param));
        ir_set_operand(call, i + 1, ir_const_zero(function, param->type));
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
            catch_up(&marker, i);
            if (is_self_call(inst))
                VEC_PUSH(arena, marker.self_calls, inst);
        }
    }
    if (marker.self_calls.count > 0)
        mark_arguments(&marker, function);
    VEC_EACH(i, marker.self_calls)
        drop_arguments(&marker, function, marker.self_calls.items[i]);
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
