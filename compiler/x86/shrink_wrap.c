/* Shrink-wrapping: a path that returns without a call, a stack slot or a saved register skips the
 * prologue and the epilogue. The prologue moves down to the edges that lead to the other paths. */
#include "x86/machine.h"

#define LONGEST_EARLY_EXIT 32
#define LONGEST_COPIED_EXIT 6
#define MOST_PROLOGUES 2

enum {
    UNFRAMED,
    FRAMED,
    NEEDS_FRAME
};

static bool needs_frame(const MFunction *function, const MBlock *block) {
    EACH_INST(inst, function, block) {
        if (inst->op == M_CALL || inst->op == M_ASM || inst->anchor == ANCHOR_SLOT)
            return true;
        RegSet used = x86_ops[inst->op].writes;
        for (unsigned place = 0; place < PLACE_COUNT; place++)
            used |= reg_is_physical(inst->regs[place]) ? REG_BIT(inst->regs[place]) : 0;
        if ((used & ~function->abi->caller_saved) != 0)
            return true;
    }
    return false;
}

/* Marks the blocks that need the frame, and those that can follow one that does. */
static void mark_framed(MFunction *function) {
    VEC(MBlock *) work = {0};
    EACH_BLOCK(block, function) {
        block->mark = needs_frame(function, block) ? NEEDS_FRAME : UNFRAMED;
        if (block->mark == NEEDS_FRAME)
            VEC_PUSH(function->scratch, work, block);
    }
    while (work.count > 0) {
        const MBlock *block = VEC_POP(work);
        VEC_EACH(i, block->successors) {
            MBlock *next = block->successors.items[i];
            if (next->mark == UNFRAMED) {
                next->mark = FRAMED;
                VEC_PUSH(function->scratch, work, next);
            }
        }
    }
}

static bool is_exit(const MFunction *function, const MBlock *block) {
    return inst_leaves_function(machine_last_inst(function, block));
}

/* An exit that both kinds of path share, and that is short enough for each to have its own. */
static bool is_shared_exit(const MFunction *function, const MBlock *block) {
    return block->mark == FRAMED && is_exit(function, block) &&
           machine_block_length(function, block, LONGEST_COPIED_EXIT) <= LONGEST_COPIED_EXIT;
}

static bool leads_out(const MFunction *function, const MBlock *block) {
    VEC_EACH(i, block->successors) {
        const MBlock *next = block->successors.items[i];
        if (next->is_frameless || is_shared_exit(function, next))
            return true;
    }
    return is_exit(function, block);
}

static bool can_shrink_wrap(const MFunction *function) {
    return function->optimizes && !function->frame.has_pointer && !function->abi->is_windows;
}

static void clear_frameless(MFunction *function) {
    EACH_BLOCK(block, function)
    block->is_frameless = false;
}

void machine_plan_frameless(MFunction *function) {
    if (!can_shrink_wrap(function) || !function->frame.has_calls ||
        function->options->registers != 0 || needs_frame(function, function->first))
        return;
    mark_framed(function);
    uint32_t length = 0;
    for (MBlock *block = function->last; block != NULL; block = block->prev) {
        block->is_frameless =
            block->mark == UNFRAMED && block->loop == NULL && leads_out(function, block);
        length += block->is_frameless ? block->end - block->first : 0;
    }
    if (!function->first->is_frameless || length > LONGEST_EARLY_EXIT)
        clear_frameless(function);
}

static void copy_block(MFunction *function, MBlock *copy, const MBlock *exit) {
    copy->first = function->code.count;
    for (uint32_t index = exit->first; index < exit->end; index++) {
        MInst inst = function->code.items[index];
        if (inst.op == M_NOTHING)
            continue;
        const MInst *added = machine_append(function, &function->code, inst, inst.note);
        MACHINE_BECAUSE(function, added,
                        _("This path needs no frame, so it gets an exit of its own"));
    }
    copy->end = function->code.count;
}

/* Puts a block on an edge out of the frameless part: its own exit, or a place for the prologue. */
static MBlock *split_edge(MFunction *function, MBlock *from, MBlock *to, bool is_shared) {
    MBlock *block = machine_new_edge_block(function, from, to);
    if (is_shared) {
        copy_block(function, block, to);
    } else {
        block->first = function->code.count;
        const MInst *jump =
            machine_append(function, &function->code, inst_make(M_JMP, 0, NO_OPERAND, to_block(to)),
                           machine_last_inst(function, from)->note);
        MACHINE_BECAUSE(function, jump,
                        _("The frame is built on this edge, where it is first needed"));
        block->end = function->code.count;
    }
    block->is_frameless = is_shared;
    TargetRefs refs = {0};
    machine_targets(function, &function->code, from, &refs);
    VEC_EACH(i, refs) {
        if (*refs.items[i] == to->number)
            *refs.items[i] = block->number;
    }
    return block;
}

typedef struct Crossing {
    MBlock *from;
    MBlock *to;
    bool is_shared_exit;
} Crossing;

typedef VEC(Crossing) Crossings;

/* Finds the edges out of the frameless part, and says whether there is anything to gain. */
static bool find_crossings(MFunction *function, Crossings *crossings) {
    uint32_t prologues = 0;
    bool has_exit = false;
    mark_framed(function);
    EACH_BLOCK(block, function) {
        if (block->mark != UNFRAMED)
            continue;
        has_exit |= is_exit(function, block);
        VEC_EACH(i, block->successors) {
            MBlock *next = block->successors.items[i];
            if (next->mark == UNFRAMED)
                continue;
            bool is_shared = is_shared_exit(function, next);
            VEC_PUSH(function->scratch, *crossings, (Crossing){block, next, is_shared});
            has_exit |= is_shared;
            prologues += !is_shared;
        }
    }
    return has_exit && prologues <= MOST_PROLOGUES && crossings->count <= LONGEST_EARLY_EXIT;
}

MBlockList machine_shrink_wrap(MFunction *function) {
    MBlockList starts = {ARENA_ARRAY(function->scratch, MBlock *, MOST_PROLOGUES), 0};
    Crossings crossings = {0};
    if (!can_shrink_wrap(function) || needs_frame(function, function->first) ||
        !find_crossings(function, &crossings)) {
        clear_frameless(function);
        starts.items[starts.count++] = function->first;
        return starts;
    }
    EACH_BLOCK(block, function)
    block->is_frameless = block->mark == UNFRAMED;
    VEC_EACH(i, crossings) {
        Crossing edge = crossings.items[i];
        MBlock *block = edge.to;
        if (edge.is_shared_exit || block->predecessors.count > 1)
            block = split_edge(function, edge.from, edge.to, edge.is_shared_exit);
        if (!edge.is_shared_exit)
            starts.items[starts.count++] = block;
    }
    machine_link(function);
    return starts;
}
