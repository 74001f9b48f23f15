#include "opt/clone.h"

#include "opt/rewrite.h"

#define MAX_DOMINATED 16

IrValue *clone_value(const Cloner *cloner, IrValue *value) {
    IrValue *copy = value->kind <= IR_VALUE_VARIABLE ? map_get(&cloner->values, value->id) : NULL;
    return copy != NULL ? copy : value;
}

IrBlock *clone_block(const Cloner *cloner, IrBlock *block) {
    IrBlock *copy = map_get(&cloner->blocks, block->id);
    return copy != NULL ? copy : block;
}

void clone_bind(Cloner *cloner, const IrValue *value, IrValue *copy) {
    *map_slot(cloner->arena, &cloner->values, value->id) = copy;
}

static void map_operands(const Cloner *cloner, IrInst *copy, const IrInst *inst) {
    for (uint32_t i = 0; i < inst->operand_count; i++)
        if (ir_operand(inst, i)->kind <= IR_VALUE_VARIABLE)
            ir_set_operand(copy, i, clone_value(cloner, ir_operand(inst, i)));
}

void clone_inst(Cloner *cloner, const IrInst *inst, IrBlock *block, IrInst *before) {
    IrInst *copy = ir_inst_clone(cloner->function, inst);
    copy->flags &= ~IR_TAIL_CALL;
    if (copy->origin == 0)
        copy->origin = cloner->call->value.id;
    if (cloner->takes_call_span)
        copy->span = cloner->call->span;
    if (inst->op != IR_PHI)
        map_operands(cloner, copy, inst);
    if (inst->op == IR_PHI || ir_op_is_terminator(inst->op))
        for (uint32_t i = 0; i < ir_block_count(inst); i++)
            ir_set_block(copy, i, clone_block(cloner, ir_block_at(inst, i)));
    ir_insert(copy, block, before);
    if (inst->value.type != IR_VOID)
        clone_bind(cloner, &inst->value, &copy->value);
}

IrBlock *clone_blocks(Cloner *cloner, IrBlock *const *blocks, uint32_t count, IrBlock *after) {
    for (uint32_t i = 0; i < count; i++) {
        const IrBlock *block = blocks[i];
        IrBlockRole role = block->role == IR_BLOCK_ENTRY ? IR_BLOCK_PLAIN : block->role;
        after = ir_block_new(cloner->function, role, after,
                             cloner->takes_call_span ? cloner->call->span : block->span);
        after->origin = block->function == cloner->function ? block->id : 0;
        *map_slot(cloner->arena, &cloner->blocks, block->id) = after;
    }
    IrInstVec phis = {0};
    for (uint32_t i = 0; i < count; i++) {
        IrBlock *copy = clone_block(cloner, blocks[i]);
        IR_EACH_INST(inst, blocks[i]) {
            if (inst->op == IR_PHI && map_get(&cloner->values, inst->value.id) != NULL)
                continue;
            clone_inst(cloner, inst, copy, NULL);
            if (inst->op == IR_PHI)
                VEC_PUSH(cloner->arena, phis, inst);
        }
    }
    VEC_EACH(i, phis)
        map_operands(cloner, ir_as_inst(clone_value(cloner, &phis.items[i]->value)), phis.items[i]);
    return after;
}

uint32_t clone_cost(const IrBlock *block) {
    uint32_t cost = 0;
    for (const IrInst *inst = block->first; inst != NULL; inst = ir_walk_on(inst)) {
        /* Inline assembly may define labels. */
        if (inst->op == IR_ASM)
            return UINT32_MAX;
        if (inst->op == IR_CALL)
            cost += 1 + inst->operand_count / 2;
        else if (inst->op == IR_SWITCH)
            cost += ir_block_count(inst);
        else
            cost += inst->op != IR_PHI && inst->op != IR_JUMP && inst->op != IR_ALLOCA &&
                    opt_as_op_with_constant(&inst->value, IR_OFFSET) == NULL;
    }
    return cost;
}

/* A use beyond a block lies under exactly one of its children in the dominator tree, and only at
 * those children can the paths from the block and from its copies meet. */
typedef struct Seal {
    IrInst *inst;
    IrBlock *children[MAX_DOMINATED];
    IrInst *phis[MAX_DOMINATED];
    uint32_t count;
} Seal;

static IrValue *value_in(Seal *seal, const IrBlock *block) {
    IrInst *inst = seal->inst;
    uint32_t index = 0;
    while (index < seal->count && !ir_dominates(seal->children[index], block))
        index++;
    if (index == seal->count)
        return &inst->value;
    if (seal->phis[index] == NULL) {
        IrBlock *child = seal->children[index];
        IrBuilder builder = ir_builder_before(inst);
        builder.block = child;
        IrInst *phi = seal->phis[index] = ir_build_phi(&builder, inst->value.type);
        phi->name = ir_value_name(&inst->value);
        VEC_EACH(i, child->preds)
            ir_phi_add(phi, value_in(seal, child->preds.items[i]), child->preds.items[i]);
    }
    return &seal->phis[index]->value;
}

bool clone_seal_block(IrBlock *block) {
    Seal seal = {0};
    for (IrBlock *child = block->dom_child; child != NULL; child = child->dom_sibling) {
        if (seal.count == MAX_DOMINATED)
            return false;
        seal.children[seal.count++] = child;
    }
    IR_EACH_INST(inst, block) {
        seal.inst = inst;
        memset(seal.phis, 0, sizeof seal.phis);
        /* The uses that new phis add come first in the list, so this loop does not meet them. */
        IR_EACH_USE(use, &inst->value)
            if (opt_use_block(use) != block)
                ir_set_operand(use->user, use - use->user->operands,
                               value_in(&seal, opt_use_block(use)));
    }
    return true;
}

/* A copy stands where its original did in the order and the dominator tree. */
IrBlock *clone_place_on_edge(IrBlock *pred, IrBlock *block) {
    if (pred->last->op == IR_JUMP)
        return pred;
    IrBlock *edge = ir_split_edge(pred, block, block->role);
    edge->origin = block->id;
    edge->order = pred->order;
    edge->dom_enter = pred->dom_enter;
    edge->dom_leave = pred->dom_leave;
    return edge;
}

void clone_into_predecessor(IrBlock *block, IrBlock *pred, Arena *arena) {
    Cloner cloner = {block->function, arena};
    IR_EACH_PHI(phi, block)
        clone_bind(&cloner, &phi->value, ir_phi_value(phi, pred));
    ir_phis_drop(block, pred);
    ir_remove(pred->last);
    for (const IrInst *inst = ir_first_non_phi(block); inst != NULL; inst = inst->next)
        clone_inst(&cloner, inst, pred, NULL);
    for (uint32_t i = 0; i < ir_successor_count(block); i++)
        IR_EACH_PHI(phi, ir_successor(block, i))
            if (phi->operand_count < phi->block->preds.count)
                ir_phi_add(phi, clone_value(&cloner, ir_phi_value(phi, block)), pred);
}
