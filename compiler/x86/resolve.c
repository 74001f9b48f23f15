/* After the scan: stack slots for what was spilled, and the moves between the parts of each
 * interval, inside blocks and on edges.
 *
 * A move's `when` is its instruction's index times MOVE_GROUPS plus its group. Moves on a critical
 * edge come after all those, by the numbers of its two blocks. */
#include "x86/allocate.h"

#include <stdlib.h>

typedef struct SlotEvent {
    uint32_t position;
    bool is_start;
    Interval *interval;
} SlotEvent;

static int compare_events(const void *a, const void *b) {
    const SlotEvent *first = a;
    const SlotEvent *second = b;
    if (first->position != second->position)
        return first->position < second->position ? -1 : 1;
    if (first->is_start != second->is_start)
        return first->is_start - second->is_start;
    return first->interval < second->interval ? -1 : 1;
}

static bool is_spilled(const Interval *interval) {
    for (const Part *part = interval->first_part; part != NULL; part = part->next) {
        if (part->reg == NO_REG)
            return true;
    }
    return false;
}

/* Values whose lives do not overlap share a slot. */
void allocate_assign_slots(Allocation *allocation) {
    MFunction *function = allocation->function;
    Arena *arena = function->scratch;
    VEC(SlotEvent) events = {0};
    VEC_EACH(i, function->regs) {
        Interval *interval = &allocation->intervals[i];
        if (interval->constant != NULL || !is_spilled(interval))
            continue;
        VEC_PUSH(arena, events, (SlotEvent){interval->ranges[0].from, true, interval});
        uint32_t end = interval->ranges[interval->range_count - 1].to;
        VEC_PUSH(arena, events, (SlotEvent){end, false, interval});
    }
    if (events.count > 0)
        qsort(events.items, events.count, sizeof(SlotEvent), compare_events);
    VEC(uint32_t) free_slots[2] = {0};
    VEC_EACH(i, events) {
        Interval *interval = events.items[i].interval;
        bool is_wide = interval->width > 8;
        uint8_t size = is_wide ? 16 : 8;
        if (!events.items[i].is_start)
            VEC_PUSH(arena, free_slots[is_wide], interval->slot);
        else if (free_slots[is_wide].count > 0)
            interval->slot = VEC_POP(free_slots[is_wide]);
        else
            interval->slot = machine_new_slot(function, (Slot){SLOT_SPILL, size, .size = size});
    }
}

typedef struct Resolver {
    Allocation *allocation;
    MoveVec moves;
} Resolver;

/* The last part that starts at or before a position, or NULL. */
static const Part *part_at(const Interval *interval, uint32_t position) {
    uint32_t low = 0;
    for (uint32_t high = interval->part_count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (interval->parts[middle]->start > position)
            high = middle;
        else
            low = middle + 1;
    }
    return low > 0 ? interval->parts[low - 1] : NULL;
}

static bool is_live_at(const Interval *interval, uint32_t position) {
    uint32_t range = interval_range_at(interval, position);
    return range < interval->range_count && interval->ranges[range].from <= position;
}

static void add_move(Resolver *resolver, Move move) {
    bool is_store = move.to->reg == NO_REG;
    if (move.from->reg != move.to->reg && !(is_store && move.to->interval->constant != NULL))
        VEC_PUSH(resolver->allocation->function->scratch, resolver->moves, move);
}

static void add_edge_move(Resolver *resolver, MBlock *source, MBlock *target, const Part *from,
                          const Part *to) {
    const MFunction *function = resolver->allocation->function;
    Move move = {.from = from, .to = to, .weight = MIN(source->weight, target->weight)};
    const MInst *last = machine_last_inst(function, source);
    if (last->op == M_JMP && (source->end - source->first == 1 || last[-1].op != M_JCC)) {
        move.when = (uint64_t)(source->end - 1) * MOVE_GROUPS + MOVES_ON_EXIT;
    } else if (target->predecessors.count == 1) {
        move.when = (uint64_t)target->first * MOVE_GROUPS + MOVES_ON_ENTRY;
    } else {
        move.when = (uint64_t)1 << 63 | (uint64_t)source->number << 32 | target->number;
        move.edge_from = source;
        move.edge_to = target;
    }
    add_move(resolver, move);
}

static bool is_inside(const Part *part, uint32_t position) {
    return position >= part->start && position < part->end;
}

static void resolve_entry(Resolver *resolver, const Part *part, MBlock *block) {
    VEC_EACH(i, block->predecessors) {
        MBlock *source = block->predecessors.items[i];
        if (is_inside(part, block_end(source) - 1))
            continue;
        const Part *from = part_at(part->interval, block_end(source) - 1);
        if (from != NULL)
            add_edge_move(resolver, source, block, from, part);
    }
}

static void resolve_exit(Resolver *resolver, const Part *part, MBlock *block) {
    VEC_EACH(i, block->successors) {
        MBlock *target = block->successors.items[i];
        if (is_inside(part, block_start(target)))
            continue;
        const Part *to = part_at(part->interval, block_start(target));
        if (to != NULL && to->reg == NO_REG && is_live_at(part->interval, block_start(target)))
            add_edge_move(resolver, block, target, part, to);
    }
}

/* Only parts in registers are walked, and at any block there are few of those. */
static void resolve_edges(Resolver *resolver, const Part *part) {
    const Interval *interval = part->interval;
    uint32_t range = interval_range_at(interval, part->start);
    for (; range < interval->range_count && interval->ranges[range].from < part->end; range++) {
        uint32_t from = MAX(interval->ranges[range].from, part->start);
        uint32_t to = MIN(interval->ranges[range].to, part->end);
        MBlock *block = block_at(resolver->allocation, from);
        for (; block != NULL && block_start(block) < to; block = block->next) {
            if (block_start(block) >= from)
                resolve_entry(resolver, part, block);
            if (block_end(block) <= to)
                resolve_exit(resolver, part, block);
        }
    }
}

/* It was loaded in this block and not written since, so its slot is up to date. */
static bool is_clean(const Part *part, const MBlock *block) {
    if (part->start <= block_start(block) || part->prev == NULL || part->prev->reg != NO_REG)
        return false;
    for (uint32_t use = part->first_use; part_has_use(part, use); use++) {
        if (part->interval->uses[use].writes)
            return false;
    }
    return true;
}

static void resolve_split(Resolver *resolver, const Part *part) {
    const MBlock *block = block_at(resolver->allocation, part->start);
    bool is_odd = part->start % 2 == 1;
    if (part->prev->end != part->start || part->start == block_start(block))
        return;
    /* A part that takes a register in mid-instruction starts with its own definition. */
    if (part->reg == NO_REG ? is_clean(part->prev, block) : is_odd)
        return;
    uint64_t when = (uint64_t)(part->start / 2) * MOVE_GROUPS + MOVES_AT_SPLIT + is_odd;
    add_move(resolver, (Move){when, part->prev, part, .weight = block->weight});
}

bool allocate_stores_after(const Allocation *allocation, const Part *part, uint32_t use) {
    const Use *uses = part->interval->uses;
    if (!uses[use].writes || part->reg == NO_REG)
        return false;
    return !part_has_use(part, use + 1) || !uses[use + 1].writes ||
           block_at(allocation, uses[use + 1].position) != block_at(allocation, uses[use].position);
}

static float cost_of_early_stores(const Allocation *allocation, const Interval *interval) {
    float cost = 0;
    for (const Part *part = interval->first_part; part != NULL; part = part->next) {
        for (uint32_t use = part->first_use; part_has_use(part, use); use++) {
            const MBlock *block = block_at(allocation, interval->uses[use].position);
            if (allocate_stores_after(allocation, part, use))
                cost += block->is_frameless ? 2 * block->weight : block->weight;
        }
    }
    return cost;
}

/* A slot is written either after every definition or wherever the value leaves a register. */
static void choose_stores(Resolver *resolver, Interval *interval, uint32_t first_move) {
    MoveVec *moves = &resolver->moves;
    float late = 0;
    for (uint32_t i = first_move; i < moves->count; i++)
        late += moves->items[i].to->reg == NO_REG ? moves->items[i].weight : 0;
    if (late == 0 || cost_of_early_stores(resolver->allocation, interval) > late)
        return;
    interval->is_stored_early = true;
    uint32_t kept = first_move;
    for (uint32_t i = first_move; i < moves->count; i++) {
        if (moves->items[i].to->reg != NO_REG)
            moves->items[kept++] = moves->items[i];
    }
    moves->count = kept;
}

static void resolve_interval(Resolver *resolver, Interval *interval) {
    for (const Part *part = interval->first_part; part != NULL; part = part->next)
        interval->part_count++;
    Part **parts = interval->parts = arena_alloc_raw(resolver->allocation->function->scratch,
                                                     sizeof(Part *) * interval->part_count);
    for (Part *part = interval->first_part; part != NULL; part = part->next)
        *parts++ = part;
    uint32_t first_move = resolver->moves.count;
    for (const Part *part = interval->first_part; part != NULL; part = part->next) {
        if (part->prev != NULL)
            resolve_split(resolver, part);
        if (part->reg != NO_REG)
            resolve_edges(resolver, part);
    }
    choose_stores(resolver, interval, first_move);
}

static int compare_moves(const void *a, const void *b) {
    const Move *first = a;
    const Move *second = b;
    if (first->when != second->when)
        return first->when < second->when ? -1 : 1;
    return first->to->interval < second->to->interval ? -1 : 1;
}

MoveVec allocate_resolve(Allocation *allocation) {
    Resolver resolver = {allocation};
    VEC_EACH(i, allocation->function->regs) {
        Interval *interval = &allocation->intervals[i];
        if (interval->first_part != NULL && interval->first_part->next != NULL)
            resolve_interval(&resolver, interval);
    }
    if (resolver.moves.count > 0)
        qsort(resolver.moves.items, resolver.moves.count, sizeof(Move), compare_moves);
    return resolver.moves;
}
