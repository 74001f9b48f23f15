/* Loop-invariant code motion: moves to the preheader what has the same value in every iteration.
 * Needs SSA form. Something that can fail, a load or a division, moves only if the first iteration
 * was certain to run it. Inner loops go first, so code can climb out of a whole nest.
 *
 * Lowry and Medlock, "Object Code Optimization", 1969. */
#include "opt/loop.h"
#include "opt/rewrite.h"

typedef struct Hoister {
    Optimizer *optimizer;
    IrFunction *function;
    Aliases aliases;
    const IrLoop *loop;
    const IrBlock *last_certain; /* with `memory`, found when first needed */
    LoopMemory memory;
    bool has_passed_call; /* or anything else that may be seen, or never end */
    bool has_passed_cycle;
} Hoister;

static void survey(Hoister *hoister) {
    if (hoister->last_certain != NULL)
        return;
    hoister->last_certain = loop_last_certain_block(hoister->loop);
    loop_collect_memory(hoister->loop, &hoister->aliases, false, hoister->optimizer->scratch,
                        &hoister->memory);
}

static bool is_certain(Hoister *hoister, const IrInst *inst) {
    IrFunction *function = hoister->function;
    survey(hoister);
    bool may_be_cut_off =
        hoister->has_passed_call || (hoister->has_passed_cycle && inst->op != IR_LOAD);
    if (!may_be_cut_off && ir_dominates(inst->block, hoister->last_certain))
        return true;
    IR_MISSED(function, inst,
              _("%s stays in the loop: it can fail, and the loop might never have run it"),
              ir_quote_inst(function, inst));
    return false;
}

static bool can_hoist_load(Hoister *hoister, const IrInst *load) {
    IrFunction *function = hoister->function;
    if (load->flags & IR_VOLATILE) {
        IR_MISSED(function, load, _("%s stays in the loop, because it is volatile"),
                  ir_quote_inst(function, load));
        return false;
    }
    survey(hoister);
    Access access =
        alias_access(&hoister->aliases, ir_operand(load, 0), ir_type_size(load->value.type));
    const IrInst *writer = loop_find_writer(&hoister->memory, &access);
    if (writer != NULL) {
        IR_MISSED(function, load, _("%s stays in the loop, because %s may change that memory"),
                  ir_quote_inst(function, load), ir_quote_inst(function, writer));
        return false;
    }
    return alias_is_always_valid(&access) || is_certain(hoister, load);
}

static bool can_hoist_call(Hoister *hoister, const IrInst *call) {
    if (effects_library_kind(hoister->optimizer->effects, call) == LIBRARY_TABLE_FINDER)
        return true;
    Footprint footprint;
    alias_footprint(&hoister->aliases, call, &footprint);
    Effects effects = footprint.other;
    if (!reach_is_empty(effects.writes) || effects.allocates)
        return false;
    survey(hoister);
    const LoopMemory *memory = &hoister->memory;
    if (!reach_is_empty(effects.reads) && (memory->is_too_large || memory->writing_call != NULL))
        return false;
    VEC_EACH(i, memory->accesses)
        if (alias_call_may_read(&hoister->aliases, call, effects.reads,
                                &memory->accesses.items[i].access))
            return false;
    return is_certain(hoister, call);
}

static bool can_hoist(Hoister *hoister, const IrInst *inst) {
    if (!ir_op_is_pure(inst->op) && inst->op != IR_LOAD && inst->op != IR_CALL)
        return false;
    for (uint32_t i = 0; i < inst->operand_count; i++)
        if (!loop_is_invariant(hoister->loop, ir_operand(inst, i)))
            return false;
    if (inst->op == IR_LOAD)
        return can_hoist_load(hoister, inst);
    if (inst->op == IR_CALL)
        return can_hoist_call(hoister, inst);
    return opt_is_speculable(inst) || is_certain(hoister, inst);
}

static bool is_jumped_back_to(const IrBlock *block) {
    VEC_EACH(i, block->preds)
        if (block->preds.items[i]->order >= block->order)
            return true;
    return false;
}

static void hoist_from(Hoister *hoister, const IrLoop *loop) {
    IrFunction *function = hoister->function;
    IrBlock *preheader = loop_preheader(loop);
    hoister->loop = loop;
    hoister->last_certain = NULL;
    hoister->has_passed_call = hoister->has_passed_cycle = false;
    VEC_EACH(i, loop->blocks) {
        IrBlock *block = loop->blocks.items[i];
        hoister->has_passed_cycle |= block != loop->header && is_jumped_back_to(block);
        IR_EACH_INST(inst, block) {
            if (block->loop != loop || !can_hoist(hoister, inst)) {
                hoister->has_passed_call |=
                    inst->op == IR_CALL || inst->op == IR_ASM || (inst->flags & IR_VOLATILE);
                continue;
            }
            IR_BECAUSE(
                function,
                ir_op_is_pure(inst->op)
                    ? _("The operands of %s do not change in the loop at %s, so it is computed once, before the loop")
                    : _("Nothing that %s depends on is written in the loop at %s, so it runs once, before the loop"),
                ir_quote_inst(function, inst), ir_quote_block(function, loop->header));
            ir_move(inst, preheader, preheader->last);
        }
    }
}

static void run(Optimizer *optimizer, IrFunction *function) {
    if (!loops_prepare(function))
        return;
    Hoister hoister = {optimizer, function, aliases_new(optimizer, function)};
    VEC_EACH(i, function->loops)
        if (loop_is_worth_reading(function->loops.items[i]))
            hoist_from(&hoister, function->loops.items[i]);
}

const Pass licm_pass = {
    {"licm", "حركة_التعليمات_غير_المتغيرة",
     N_("A computation whose operands do not change inside a loop gives the same result every time, so it is moved to before the loop. A load moves too, if nothing in the loop can write over it.")},
    run,
};
