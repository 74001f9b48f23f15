/* The final order of blocks. Jumps skip blocks that allocation left empty, cold blocks sink, a jump
 * to a short block becomes a copy of it, and a jump to the next block becomes nothing. After this
 * a block may fall off its end. */
#include "x86/machine.h"

#define LONGEST_COPY 4
#define LONGEST_LOOP_COPY 8
#define LONGEST_CHAIN 16

static MBlock *target_of(const MFunction *function, const MInst *jump) {
    return function->blocks.items[jump->ref];
}

/* The conditional jump before a block's last jump, or NULL. */
static MInst *branch_of(const MFunction *function, const MBlock *block) {
    MInst *last = machine_last_inst(function, block);
    return last->op == M_JMP && block->end - block->first > 1 && last[-1].op == M_JCC ? last - 1
                                                                                      : NULL;
}

static bool is_only_jump(const MFunction *function, const MBlock *block) {
    return machine_last_inst(function, block)->op == M_JMP && block != function->first &&
           machine_block_length(function, block, 1) == 1;
}

static void skip_empty_blocks(MFunction *function) {
    TargetRefs refs = {0};
    EACH_BLOCK(block, function)
    block->mark = is_only_jump(function, block);
    EACH_BLOCK(block, function) {
        machine_targets(function, &function->code, block, &refs);
        VEC_EACH(i, refs) {
            const MBlock *target = function->blocks.items[*refs.items[i]];
            for (unsigned steps = 0; target->mark && steps < LONGEST_CHAIN; steps++)
                target = target_of(function, machine_last_inst(function, target));
            *refs.items[i] = target->number;
        }
    }
}

static void remove_unreached(MFunction *function) {
    TargetRefs refs = {0};
    VEC(MBlock *) work = {0};
    EACH_BLOCK(block, function)
    block->mark = block == function->first;
    VEC_PUSH(function->scratch, work, function->first);
    while (work.count > 0) {
        machine_targets(function, &function->code, VEC_POP(work), &refs);
        VEC_EACH(i, refs) {
            MBlock *target = function->blocks.items[*refs.items[i]];
            if (!target->mark)
                VEC_PUSH(function->scratch, work, target);
            target->mark = true;
        }
    }
    EACH_BLOCK(block, function) {
        if (block->mark)
            continue;
        machine_unplace_block(function, block);
        EACH_INST(inst, function, block)
        MACHINE_BECAUSE(function, inst, _("Nothing jumps to this block any more"));
    }
}

static void move_block(MFunction *function, MBlock *block, MBlock *after) {
    machine_unplace_block(function, block);
    machine_place_block(function, block, after);
}

static bool jumps_to(const MFunction *function, const MBlock *block, const MBlock *target) {
    const MInst *last = machine_last_inst(function, block);
    return last->op == M_JMP && last->ref == target->number;
}

/* A short and unlikely block that the block before it has to jump over. */
static bool is_in_the_way(const MFunction *function, const MBlock *block) {
    return block->weight < 0.3f * block->next->weight && block->loop == block->next->loop &&
           jumps_to(function, block->prev, block->next) &&
           (branch_of(function, block->prev) == NULL ||
            branch_of(function, block->prev)->ref != block->number) &&
           machine_block_length(function, block, LONGEST_LOOP_COPY) <= LONGEST_LOOP_COPY;
}

/* Copies on a loop's back edge go before its header and fall into it, which saves a jump on every
 * round for one on the way in. */
static void lift_back_edge(MFunction *function, MBlock *block) {
    if (block->role != IR_BLOCK_EDGE || block->loop == NULL || block->is_cold)
        return;
    MBlock *header = block->loop->first;
    if (header != block && header->prev->loop != block->loop && jumps_to(function, block, header) &&
        branch_of(function, block->prev) != NULL && block->prev->loop == block->loop &&
        (block->next == NULL || block->next->loop != block->loop))
        move_block(function, block, header->prev);
}

static void move_blocks(MFunction *function) {
    const MBlock *last = function->last;
    for (MBlock *block = function->first->next, *next; block != NULL; block = next) {
        next = block != last ? block->next : NULL;
        if (next != NULL && (block->is_cold || is_in_the_way(function, block))) {
            block->is_cold = true;
            move_block(function, block, function->last);
        } else {
            lift_back_edge(function, block);
        }
    }
}

/* Whether the copy would fall through, or would be the jump that goes round the loop. */
static bool saves_a_jump(const MFunction *function, const MBlock *block, const MBlock *target) {
    const MInst *branch = branch_of(function, target);
    if (block->loop == NULL || target->loop != block->loop)
        return false;
    if (branch == NULL)
        return true;
    const MBlock *taken = target_of(function, branch);
    const MBlock *other = target_of(function, branch + 1);
    return taken == block->next || other == block->next ||
           (target != block->loop->first &&
            (taken->loop != block->loop || other->loop != block->loop));
}

static bool is_worth_copying(const MFunction *function, const MBlock *block, const MBlock *target) {
    const MInst *last = machine_last_inst(function, target);
    if (target == block->next || target == block || target->opens_frame || block->is_cold ||
        last->op == M_JMP_TABLE)
        return false;
    uint32_t limit = block->loop != NULL || last->op == M_RET ? LONGEST_LOOP_COPY : LONGEST_COPY;
    if (target->end - target->first > 4 * limit ||
        machine_block_length(function, target, limit) > limit)
        return false;
    EACH_INST(inst, function, target) {
        if (inst->op == M_ASM || inst->op == M_CALL)
            return false;
    }
    return inst_leaves_function(last) || saves_a_jump(function, block, target);
}

static void copy_target(MFunction *function, MBlock *block, const MBlock *target) {
    InstBuffer *code = &function->code;
    uint32_t first = code->count;
    for (uint32_t index = block->first; index + 1 < block->end; index++) {
        MInst inst = code->items[index];
        *inst_buffer_add(code) = inst;
    }
    const char *reason = N_("The target is short, so a copy of it replaces the jump");
    MACHINE_BECAUSE(function, machine_last_inst(function, block), "%s", _(reason));
    for (uint32_t index = target->first; index < target->end; index++) {
        MInst inst = code->items[index];
        if (inst.op == M_NOTHING)
            continue;
        const MInst *copy = machine_append(function, code, inst, inst.note);
        MACHINE_BECAUSE(function, copy, "%s", _(reason));
    }
    block->first = first;
    block->end = code->count;
}

static void copy_short_targets(MFunction *function) {
    EACH_BLOCK(block, function) {
        const MInst *last = machine_last_inst(function, block);
        if (last->op == M_JMP && branch_of(function, block) == NULL &&
            is_worth_copying(function, block, target_of(function, last)))
            copy_target(function, block, target_of(function, last));
    }
}

/* The marks are the blocks' ranks in the layout. */
static bool is_back_jump(const MBlock *block, const MBlock *target) {
    return target->loop != NULL && target->mark <= block->mark;
}

static void fall_through(MFunction *function, MBlock *block) {
    MInst *jump = machine_last_inst(function, block);
    MInst *branch = branch_of(function, block);
    if (jump->op != M_JMP)
        return;
    MBlock *other = target_of(function, jump);
    if (branch != NULL && other != block->next) {
        const MBlock *taken = target_of(function, branch);
        bool loops_by_jump = is_back_jump(block, other) && !is_back_jump(block, taken);
        if (taken == block->next || loops_by_jump) {
            jump->ref = taken->number;
            branch->ref = other->number;
            branch->condition = condition_negated(branch->condition);
            MACHINE_BECAUSE(
                function, branch,
                _("The test is turned round, so that the likelier way needs no second jump"));
        }
    }
    if (target_of(function, jump) == block->next) {
        MACHINE_BECAUSE(function, jump,
                        _("The target is the next block, so control just falls into it"));
        inst_remove(jump);
    }
}

static void mark_targets(MFunction *function, const MBlock *block, TargetRefs *refs) {
    machine_targets(function, &function->code, block, refs);
    VEC_EACH(i, *refs) {
        MBlock *target = function->blocks.items[*refs->items[i]];
        target->is_target = true;
        if (is_back_jump(block, target) && !block->is_cold && target->loop == block->loop &&
            target == target->loop->first) {
            target->alignment = CODE_ALIGNMENT;
            target->most_padding = CODE_ALIGNMENT - 1;
            target->loop_bottom = block->number;
        }
    }
}

/* The top of each loop is now the first of its blocks that is jumped back to. */
static void find_loop_tops(MFunction *function) {
    TargetRefs refs = {0};
    EACH_BLOCK(block, function) {
        if (block->loop != NULL)
            block->loop->first = NULL;
    }
    EACH_BLOCK(block, function) {
        if (block->loop == NULL || block->is_cold)
            continue;
        machine_targets(function, &function->code, block, &refs);
        VEC_EACH(i, refs) {
            MBlock *target = function->blocks.items[*refs.items[i]];
            MBlock **top = &block->loop->first;
            if (target->loop == block->loop && is_back_jump(block, target) &&
                (*top == NULL || target->mark < (*top)->mark))
                *top = target;
        }
    }
}

void machine_lay_out(MFunction *function) {
    if (function->optimizes) {
        skip_empty_blocks(function);
        remove_unreached(function);
        move_blocks(function);
        copy_short_targets(function);
        remove_unreached(function);
    }
    uint32_t rank = 0;
    EACH_BLOCK(block, function)
    block->mark = rank++;
    if (function->optimizes)
        find_loop_tops(function);
    TargetRefs refs = {0};
    EACH_BLOCK(block, function) {
        fall_through(function, block);
        mark_targets(function, block, &refs);
    }
}
