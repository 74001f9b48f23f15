/* Writes the allocation into the code: physical registers, memory operands for what stayed in
 * memory, and the spills, reloads and moves. */
#include "x86/allocate.h"
#include "x86/watch.h"

typedef struct Rewriter {
    Allocation *allocation;
    MFunction *function;
    const Interval **early_stores; /* by instruction */
    uint32_t like;                 /* the note that new instructions take their source from */
    uint32_t exchange_slot;
} Rewriter;

static Operand home_of(const Interval *interval) {
    return interval->constant != NULL ? inst_memory(interval->constant)
                                      : at_anchor(ANCHOR_SLOT, interval->slot, 0);
}

static void use_memory(MFunction *function, const Interval *interval, MInst *inst, const Use *use) {
    const char *name = function->watcher != NULL ? watch_quote_reg(function, interval->reg) : NULL;
    if (interval->constant != NULL && use->writes) {
        MACHINE_BECAUSE(function, inst,
                        _("%s is a constant, so it is made where it is used instead"), name);
        inst_remove(inst);
        return;
    }
    if (interval->constant != NULL && inst_is_copy(inst)) {
        MInst copy = *inst;
        *inst = *interval->constant;
        inst->regs[DESTINATION] = copy.regs[DESTINATION];
        inst->note = copy.note;
        MACHINE_BECAUSE(function, inst, _("%s is a constant, so it is made again rather than kept"),
                        name);
        return;
    }
    if (inst_is_copy(inst)) {
        inst->size = use->writes ? interval->width : MIN(inst->size, interval->width);
        inst->op = transfer_op(interval->is_real, inst->size);
    }
    inst_set(inst, use->place, home_of(interval));
    MACHINE_BECAUSE(function, inst,
                    _("%s has no register here, so the instruction uses its place in memory"),
                    name);
}

/* Registers go in first, since leaving a value in memory may rebuild the instruction. */
static void place_uses(Rewriter *rewriter, bool in_memory) {
    const Allocation *allocation = rewriter->allocation;
    VEC_EACH(i, rewriter->function->regs) {
        const Interval *interval = &allocation->intervals[i];
        for (const Part *part = interval->first_part; part != NULL; part = part->next) {
            if ((part->reg == NO_REG) != in_memory)
                continue;
            for (uint32_t index = part->first_use; part_has_use(part, index); index++) {
                const Use *use = &interval->uses[index];
                MInst *inst = inst_at(allocation, use->position);
                if (in_memory) {
                    use_memory(rewriter->function, interval, inst, use);
                    continue;
                }
                inst->regs[use->place] = part->reg;
                if (interval->is_stored_early && allocate_stores_after(allocation, part, index))
                    rewriter->early_stores[use->position / 2] = interval;
            }
        }
    }
}

static MInst *add(Rewriter *rewriter, MInst inst, const Interval *interval) {
    MFunction *function = rewriter->function;
    MInst *added = machine_append(function, &function->spare, inst, rewriter->like);
    if (function->keeps_notes && interval != NULL) {
        uint32_t *values = function->notes.items[added->note].values;
        values[DESTINATION] = values[SOURCE] = machine_reg(function, interval->reg)->value;
    }
    return added;
}

static MInst transfer(const Interval *interval, Operand to, Operand from) {
    return inst_make(transfer_op(interval->is_real, interval->width), interval->width, to, from);
}

static void explain_move(MFunction *function, const MInst *inst, const char *what,
                         const Move *move) {
    if (function->watcher == NULL)
        return;
    const char *why = move->to->reason != NULL ? move->to->reason : move->from->reason;
    const char *name = watch_quote_reg(function, move->to->interval->reg);
    const char *sentence = arena_printf(function->scratch, _(what), name);
    if (move->when % MOVE_GROUPS == MOVES_ON_ENTRY || move->when % MOVE_GROUPS == MOVES_ON_EXIT ||
        move->edge_from != NULL || why == NULL)
        why = _("The code that follows expects it there");
    machine_record_reason(function, inst, "%s. %s", sentence, why);
}

static void add_load(Rewriter *rewriter, const Move *move) {
    const Interval *interval = move->to->interval;
    MInst load = interval->constant != NULL ? *interval->constant
                                            : transfer(interval, NO_OPERAND, home_of(interval));
    inst_set(&load, DESTINATION, in_reg(move->to->reg));
    const char *what =
        interval->constant != NULL ? N_("The constant %s is made again") : N_("%s is reloaded");
    explain_move(rewriter->function, add(rewriter, load, interval), what, move);
}

static Operand exchange_slot(Rewriter *rewriter) {
    if (rewriter->exchange_slot == 0)
        rewriter->exchange_slot =
            machine_new_slot(rewriter->function, (Slot){SLOT_SPILL, 16, .size = 16});
    return at_anchor(ANCHOR_SLOT, rewriter->exchange_slot, 0);
}

/* The moves from register to register of one parallel group, by destination. */
typedef struct Shuffle {
    const Move *moves[REG_COUNT];
    Operand sources[REG_COUNT];
    RegSet pending;
} Shuffle;

static RegSet still_read(const Shuffle *shuffle) {
    RegSet read = 0;
    EACH_REG(reg, shuffle->pending) {
        const Operand *source = &shuffle->sources[reg - RAX];
        read |= source->kind == OPERAND_REG ? REG_BIT(source->reg) : 0;
    }
    return read;
}

/* General registers are exchanged; an SSE register goes through memory. */
static void break_cycle(Rewriter *rewriter, Shuffle *shuffle) {
    Reg reg = reg_first(shuffle->pending);
    Operand other = shuffle->sources[reg - RAX];
    MInst inst = inst_make(M_XCHG, 8, in_reg(reg), other);
    if (reg >= XMM0) {
        other = exchange_slot(rewriter);
        inst = inst_make(M_MOVUPS, 16, other, in_reg(reg));
    } else {
        shuffle->pending &= ~REG_BIT(reg);
    }
    const MInst *added = add(rewriter, inst, NULL);
    MACHINE_BECAUSE(rewriter->function, added,
                    _("Values change places in a circle, which plain copies cannot do"));
    EACH_REG(reader, shuffle->pending) {
        Operand *source = &shuffle->sources[reader - RAX];
        if (source->kind == OPERAND_REG && source->reg == reg)
            *source = other;
        if (source->kind == OPERAND_REG && source->reg == reader)
            shuffle->pending &= ~REG_BIT(reader);
    }
}

static void add_shuffle(Rewriter *rewriter, Shuffle *shuffle) {
    while (shuffle->pending != 0) {
        RegSet ready = shuffle->pending & ~still_read(shuffle);
        if (ready == 0)
            break_cycle(rewriter, shuffle);
        EACH_REG(reg, ready) {
            const Move *move = shuffle->moves[reg - RAX];
            const Interval *interval = move->to->interval;
            MInst inst = transfer(interval, in_reg(reg), shuffle->sources[reg - RAX]);
            if (interval->is_real && !inst_has_memory(&inst))
                inst.op = M_MOVAPS;
            explain_move(rewriter->function, add(rewriter, inst, interval),
                         N_("%s moves to another register"), move);
        }
        shuffle->pending &= ~ready;
    }
}

/* Gives the first move that is not in the group. */
static const Move *add_group(Rewriter *rewriter, const Move *first, const Move *end) {
    Shuffle shuffle;
    shuffle.pending = 0;
    const Move *move = first;
    for (; move < end && move->when == first->when; move++) {
        const Interval *interval = move->to->interval;
        Reg to = move->to->reg;
        if (to == NO_REG) {
            MInst store = transfer(interval, home_of(interval), in_reg(move->from->reg));
            explain_move(rewriter->function, add(rewriter, store, interval), N_("%s is spilled"),
                         move);
        } else if (move->from->reg != NO_REG) {
            shuffle.moves[to - RAX] = move;
            shuffle.sources[to - RAX] = in_reg(move->from->reg);
            shuffle.pending |= REG_BIT(to);
        }
    }
    add_shuffle(rewriter, &shuffle);
    for (; first < move; first++) {
        if (first->from->reg == NO_REG)
            add_load(rewriter, first);
    }
    return move;
}

static const Move *copy_block(Rewriter *rewriter, MBlock *block, const Move *move,
                              const Move *end) {
    MFunction *function = rewriter->function;
    uint32_t first = function->spare.count;
    for (uint32_t index = block->first; index < block->end; index++) {
        const MInst *inst = &function->code.items[index];
        rewriter->like = inst->note;
        while (move < end && move->when / MOVE_GROUPS == index)
            move = add_group(rewriter, move, end);
        /* The checker needs to see where removed instructions stood. */
        if (inst->op != M_NOTHING || function->options->verifies)
            *inst_buffer_add(&function->spare) = *inst;
        const Interval *stored = rewriter->early_stores[index];
        if (stored == NULL)
            continue;
        const MInst *store = add(
            rewriter, transfer(stored, home_of(stored), in_reg(inst->regs[DESTINATION])), stored);
        MACHINE_BECAUSE(function, store,
                        _("%s is spilled later; storing it as soon as it is computed costs least"),
                        watch_quote_reg(function, stored->reg));
    }
    block->first = first;
    block->end = function->spare.count;
    return move;
}

/* Gives blocks to the edges out of one block, and redirects its jumps to them. */
static const Move *split_edges(Rewriter *rewriter, const Move *move, const Move *end) {
    MFunction *function = rewriter->function;
    MBlock *source = move->edge_from;
    VEC_EACH(i, source->successors)
        source->successors.items[i]->mark = source->successors.items[i]->number;
    rewriter->like = function->spare.items[source->end - 1].note;
    while (move < end && move->edge_from == source) {
        MBlock *target = move->edge_to;
        MBlock *block = machine_new_edge_block(function, source, target);
        target->mark = block->number;
        block->first = function->spare.count;
        move = add_group(rewriter, move, end);
        const MInst *jump = add(rewriter, inst_make(M_JMP, 0, NO_OPERAND, to_block(target)), NULL);
        MACHINE_BECAUSE(function, jump,
                        _("Moves that belong to one edge alone get a block of their own"));
        block->end = function->spare.count;
    }
    TargetRefs refs = {0};
    machine_targets(function, &function->spare, source, &refs);
    VEC_EACH(i, refs)
        *refs.items[i] = function->blocks.items[*refs.items[i]]->mark;
    return move;
}

void allocate_rewrite(Allocation *allocation) {
    MFunction *function = allocation->function;
    MoveVec moves = allocate_resolve(allocation);
    Rewriter rewriter = {allocation, function,
                         ARENA_ARRAY(function->scratch, const Interval *, function->code.count)};
    place_uses(&rewriter, false);
    place_uses(&rewriter, true);
    const Move *move = moves.items;
    const Move *end = moves.count > 0 ? move + moves.count : move;
    EACH_BLOCK(block, function)
    move = copy_block(&rewriter, block, move, end);
    bool has_critical_edges = move < end;
    while (move < end)
        move = split_edges(&rewriter, move, end);
    machine_swap_buffers(function);
    if (has_critical_edges)
        machine_link(function);
}
