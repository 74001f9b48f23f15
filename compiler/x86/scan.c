/* Linear scan over intervals with holes, which are split where registers run out.
 *
 * Wimmer and Mössenböck, "Optimized Interval Splitting in a Linear Scan Register Allocator", 2005.
 * Two things differ. The value to evict is chosen by how often its reload would run as well as by
 * how far off it is. And each register keeps its own short list of the parts that hold it, in
 * place of one list of all inactive intervals, so the work for a part is bounded. */
#include "x86/split.h"
#include "x86/watch.h"

#define MOST_HOLDERS 6
#define LONGEST_WALK 96
#define MARGIN 1.9f /* an eviction that is not forced must gain about this much */

typedef struct Holders {
    Part *parts[MOST_HOLDERS];
    uint32_t count;
    uint32_t fixed; /* the first fixed range that the scan has not passed */
} Holders;

typedef struct Scan {
    Allocation *allocation;
    MFunction *function;
    Part **waiting;   /* by the position at which they start */
    bool *has_memory; /* by instruction: one of its registers was left in memory */
    Holders holders[REG_COUNT];
} Scan;

/* What each register has to offer the part at hand. */
typedef struct Offers {
    RegSet regs;
    RegSet known;
    Part *occupant[REG_COUNT];
    uint32_t until[REG_COUNT]; /* where something other than the occupant wants it */
    Reg hints[3];
} Offers;

#define PART_BECAUSE(scan, part, ...)                                              \
    do {                                                                           \
        if (G_UNLIKELY((scan)->function->watcher != NULL))                         \
            (part)->reason = arena_printf((scan)->function->scratch, __VA_ARGS__); \
    } while (0)

static void enqueue(Scan *scan, Part *part) {
    if (part == NULL)
        return;
    part->next_waiting = scan->waiting[part->start];
    scan->waiting[part->start] = part;
}

/* The first position at which a part meets any of the ranges, or some earlier one if that is far
 * away; or NO_POSITION. */
static uint32_t first_meeting(const Part *part, const Range *other, const Range *other_end,
                              uint32_t limit) {
    const Range *own = &part->interval->ranges[part->range];
    const Range *own_end = &part->interval->ranges[part->interval->range_count];
    for (unsigned steps = 0; own < own_end && other < other_end; steps++) {
        uint32_t position = MAX(MAX(own->from, other->from), part->start);
        if (position >= limit)
            break;
        if (position < MIN(own->to, other->to) || steps == LONGEST_WALK)
            return position;
        if (own->to <= other->to)
            own++;
        else
            other++;
    }
    return NO_POSITION;
}

static void ask(Scan *scan, Offers *offers, const Part *part, Reg reg) {
    if ((offers->known & REG_BIT(reg)) != 0)
        return;
    offers->known |= REG_BIT(reg);
    Holders *holders = &scan->holders[reg - RAX];
    const Range *fixed = scan->allocation->fixed[reg - RAX].items;
    uint32_t fixed_count = scan->allocation->fixed[reg - RAX].count;
    while (holders->fixed < fixed_count && fixed[holders->fixed].to <= part->start)
        holders->fixed++;
    uint32_t until = NO_POSITION;
    if (holders->fixed < fixed_count)
        until = first_meeting(part, fixed + holders->fixed, fixed + fixed_count, part->end);

    offers->occupant[reg - RAX] = NULL;
    for (uint32_t i = holders->count; i-- > 0;) {
        Part *holder = holders->parts[i];
        if (holder->end <= part->start || holder->reg != reg) {
            holders->parts[i] = holders->parts[--holders->count];
            continue;
        }
        const Range *ranges = holder->interval->ranges;
        while (ranges[holder->range].to <= part->start)
            holder->range++;
        uint32_t limit = MIN(until, MIN(part->end, holder->end));
        if (ranges[holder->range].from <= part->start)
            offers->occupant[reg - RAX] = holder;
        else
            until = MIN(until, first_meeting(part, ranges + holder->range,
                                             ranges + holder->interval->range_count, limit));
    }
    offers->until[reg - RAX] = until;
}

static uint32_t free_until(Scan *scan, Offers *offers, const Part *part, Reg reg) {
    if (reg == NO_REG || (offers->regs & REG_BIT(reg)) == 0)
        return 0;
    ask(scan, offers, part, reg);
    return offers->occupant[reg - RAX] != NULL ? 0 : offers->until[reg - RAX];
}

/* The register on the other side of a copy. */
static Reg partner(const Scan *scan, const Use *use) {
    const MInst *inst = inst_at(scan->allocation, use->position);
    if (!inst_is_copy(inst))
        return NO_REG;
    Reg reg = inst->regs[use->place == SOURCE ? DESTINATION : SOURCE];
    return reg_is_virtual(reg) ? interval_of(scan->allocation, reg)->last_reg : reg;
}

static void find_hints(const Scan *scan, Offers *offers, const Part *part) {
    const Interval *interval = part->interval;
    offers->hints[0] = offers->hints[2] = NO_REG;
    offers->hints[1] = interval->last_reg;
    if (!part_has_use(part, part->first_use))
        return;
    uint32_t after =
        part->next == NULL ? interval->use_count : interval_use_at(interval, part->end);
    if (interval->uses[part->first_use].position == part->start && part->start % 2 == 1)
        offers->hints[0] = partner(scan, &interval->uses[part->first_use]);
    offers->hints[2] = partner(scan, &interval->uses[after - 1]);
}

/* A register that is free up to `until`: a hinted one, or else one that needs no saving. */
static Reg find_free(Scan *scan, Offers *offers, const Part *part, uint32_t until) {
    for (unsigned i = 0; i < G_N_ELEMENTS(offers->hints); i++) {
        if (free_until(scan, offers, part, offers->hints[i]) >= until)
            return offers->hints[i];
    }
    RegSet cheap = scan->function->abi->caller_saved;
    for (unsigned round = 0; round < 2; round++) {
        EACH_REG(reg, offers->regs & (round == 0 ? cheap : ~cheap)) {
            if (free_until(scan, offers, part, reg) >= until)
                return reg;
        }
    }
    return NO_REG;
}

static uint32_t end_of_use(const Use *use) {
    return use->position + 1 + (use->reads && use->writes);
}

/* The use by the instruction at which a part starts, or NULL. */
static const Use *opening_use(const Part *part) {
    const Use *use = &part->interval->uses[part->first_use];
    return part_has_use(part, part->first_use) && use->position == part->start ? use : NULL;
}

static bool can_start_in_memory(const Scan *scan, const Part *part) {
    const Use *use = opening_use(part);
    return use == NULL || (use->is_optional && !scan->has_memory[part->start / 2]);
}

static void leave_in_memory(Scan *scan, Part *part) {
    if (opening_use(part) != NULL)
        scan->has_memory[part->start / 2] = true;
    enqueue(scan, split_for_reload(scan->allocation, part, part->start));
}

/* Whether a register up to `until` would save anything over memory operands. */
static bool is_worth_a_register(const Scan *scan, const Part *part, uint32_t until) {
    const Use *uses = part->interval->uses;
    bool is_whole = until >= part->end;
    bool was_in_memory = part->prev != NULL && part->prev->reg == NO_REG;
    uint32_t index = part->first_use;
    if (!part_has_use(part, index) || uses[index].position >= until)
        return is_whole && (part->is_restored || (part->prev != NULL && !was_in_memory));
    if (opening_use(part) == NULL || !can_start_in_memory(scan, part) ||
        (part_has_use(part, index + 1) && uses[index + 1].position < until))
        return true;
    return uses[index].reads ? !was_in_memory : is_whole;
}

/* Why a register is not free at a position. */
static const char *describe_conflict(const Scan *scan, Reg reg, uint32_t position) {
    Arena *arena = scan->function->scratch;
    const MBlock *block = block_at(scan->allocation, position);
    if (block->is_frameless && position == block_start(block))
        return _("This path runs without a frame, so it cannot use a saved register");
    for (uint32_t index = position / 2; index < block->end; index++) {
        const MInst *inst = &scan->function->code.items[index];
        if (inst->op == M_CALL || inst->op == M_ASM)
            return arena_printf(arena, _("It is live across a call, which destroys `%s`"),
                                reg_name(reg, 8));
        if (inst->op != M_NOTHING && !reg_is_physical(inst->regs[DESTINATION]))
            break;
    }
    return arena_printf(arena, _("`%s` is needed for something else here"), reg_name(reg, 8));
}

static void assign(Scan *scan, Part *part, Reg reg, uint32_t until) {
    Holders *holders = &scan->holders[reg - RAX];
    if (holders->count == MOST_HOLDERS) {
        Part *resting = holders->parts[0];
        holders->parts[0] = holders->parts[--holders->count];
        if (resting->end > part->start && resting->reg == reg)
            enqueue(scan, split_part(scan->allocation, resting, part->start));
    }
    holders->parts[holders->count++] = part;
    part->reg = part->interval->last_reg = reg;
    if (until >= part->end)
        return;
    Part *rest =
        split_part(scan->allocation, part, (until & ~1u) > part->start ? until & ~1u : until);
    PART_BECAUSE(scan, rest, "%s", describe_conflict(scan, reg, until));
    enqueue(scan, rest);
}

static void evict(Scan *scan, Part *victim, const Part *winner) {
    Allocation *allocation = scan->allocation;
    Reg reg = victim->reg;
    uint32_t position = split_spill_position(allocation, victim, winner->start);
    if (position > victim->start)
        victim = split_part(allocation, victim, position);
    bool is_hoisted = block_loop_depth(block_at(allocation, position)) <
                      block_loop_depth(block_at(allocation, winner->start));
    PART_BECAUSE(
        scan, victim,
        is_hoisted
            ? _("It leaves `%1$s` before the loop, which needs the register for %2$s")
            : _("Registers ran out, and `%1$s` went to %2$s, which is needed sooner or more often"),
        reg_name(reg, 8), watch_quote_reg(scan->function, winner->interval->reg));
    enqueue(scan, split_for_reload(allocation, victim, winner->start));
}

static bool is_used_here(const Part *part, uint32_t position) {
    uint32_t index = interval_use_at(part->interval, position);
    return part_has_use(part, index) && part->interval->uses[index].position <= (position | 1);
}

/* The occupant that is cheapest to evict, of a register that would then be free up to `until`. */
static Part *find_victim(const Scan *scan, const Offers *offers, const Part *part, uint32_t until,
                         Worth *cost) {
    Part *victim = NULL;
    EACH_REG(reg, offers->regs) {
        Part *occupant = offers->occupant[reg - RAX];
        if (occupant == NULL || offers->until[reg - RAX] < until ||
            is_used_here(occupant, part->start))
            continue;
        Worth worth = split_worth(scan->allocation, occupant->interval, part->start);
        if (victim == NULL || worth.urgency < cost->urgency) {
            victim = occupant;
            *cost = worth;
        }
    }
    return victim;
}

static void take_from(Scan *scan, const Offers *offers, Part *part, Part *victim) {
    Reg reg = victim->reg;
    evict(scan, victim, part);
    assign(scan, part, reg, offers->until[reg - RAX]);
}

/* A register is free for the first uses, up to `until`, but not for all. */
static void allocate_partly(Scan *scan, Offers *offers, Part *part, uint32_t until) {
    const Interval *interval = part->interval;
    Worth cost = {0};
    Part *victim = find_victim(scan, offers, part, until + 1, &cost);
    float gain = MIN(split_worth(scan->allocation, interval, until).frequency,
                     block_at(scan->allocation, until)->weight);
    if (victim != NULL && cost.frequency * MARGIN < gain) {
        take_from(scan, offers, part, victim);
        return;
    }
    const Use *last = &interval->uses[interval_use_at(interval, until) - 1];
    /* If it goes to memory straight after that use, a hinted register serves as well. */
    bool ends_here =
        block_at(scan->allocation, last->position) == block_at(scan->allocation, until);
    Reg reg = find_free(scan, offers, part, ends_here ? end_of_use(last) : until);
    if (is_worth_a_register(scan, part, until)) {
        assign(scan, part, reg, offers->until[reg - RAX]);
        return;
    }
    PART_BECAUSE(scan, part, "%s", describe_conflict(scan, reg, offers->until[reg - RAX]));
    leave_in_memory(scan, part);
}

/* No register is free as far as `needed`, the end of the first use. */
static void allocate_blocked(Scan *scan, const Offers *offers, Part *part, uint32_t needed) {
    Worth cost = {0};
    Part *victim = find_victim(scan, offers, part, needed, &cost);
    if (!can_start_in_memory(scan, part)) {
        if (victim != NULL)
            take_from(scan, offers, part, victim);
        else
            module_fail(scan->function->x86, _("There are too few registers for one instruction"));
        return;
    }
    uint32_t from = part->start + (opening_use(part) != NULL);
    if (victim != NULL && from < part->end &&
        is_worth_a_register(scan, part, offers->until[victim->reg - RAX]) &&
        cost.urgency * MARGIN < split_worth(scan->allocation, part->interval, from).urgency) {
        take_from(scan, offers, part, victim);
        return;
    }
    if (part->reason == NULL)
        PART_BECAUSE(scan, part,
                     _("Every register holds a value that is needed sooner or more often"));
    leave_in_memory(scan, part);
}

/* A better place to change registers than at a conflict: before its loop, or at the prologue. */
static uint32_t boundary_before(const Scan *scan, const Part *part, uint32_t conflict) {
    const MBlock *block = block_at(scan->allocation, part->start);
    if (block->is_frameless) {
        while (block != NULL && block->is_frameless)
            block = block->next;
        if (block != NULL && block_start(block) <= conflict)
            return block_start(block);
    }
    return split_loop_start(scan->allocation, part->start, conflict);
}

/* A register that an unused part held from the top of a loop, and lost further in, would have to be
 * filled again for every iteration. */
static bool only_waits_in_loop(const Scan *scan, const Part *part, uint32_t conflict) {
    const MLoop *loop = block_at(scan->allocation, part->start)->loop;
    return !part_has_use(part, part->first_use) && loop != NULL &&
           part->start == block_start(loop->first) && conflict < block_end(loop->last);
}

static void allocate_part(Scan *scan, Part *part) {
    const Interval *interval = part->interval;
    bool is_mid_instruction = part->start % 2 == 1 && opening_use(part) == NULL;
    if (is_mid_instruction || !is_worth_a_register(scan, part, NO_POSITION)) {
        leave_in_memory(scan, part);
        return;
    }
    Offers offers;
    offers.regs = scan->function->allocatable & (interval->is_real ? SSE_REGS : GENERAL_REGS);
    offers.known = 0;
    find_hints(scan, &offers, part);
    Reg reg = find_free(scan, &offers, part, part->end);
    if (reg != NO_REG) {
        assign(scan, part, reg, NO_POSITION);
        return;
    }
    uint32_t until = 0;
    EACH_REG(each, offers.regs)
    until = MAX(until, free_until(scan, &offers, part, each));
    uint32_t boundary = until > part->start ? boundary_before(scan, part, until) : NO_POSITION;
    if (boundary != NO_POSITION) {
        Part *rest = split_part(scan->allocation, part, boundary);
        PART_BECAUSE(scan, rest,
                     _("No register is free for all of its life, and a change here "
                       "runs less often than one further on"));
        enqueue(scan, rest);
        if (only_waits_in_loop(scan, part, until))
            leave_in_memory(scan, part);
        else
            allocate_part(scan, part);
        return;
    }
    uint32_t needed = part_has_use(part, part->first_use)
                          ? end_of_use(&interval->uses[part->first_use])
                          : part->end;
    if (until >= needed)
        allocate_partly(scan, &offers, part, until);
    else
        allocate_blocked(scan, &offers, part, needed);
}

Part *allocate_whole_part(Allocation *allocation, Interval *interval) {
    Part *part = interval->first_part = ARENA_NEW(allocation->function->scratch, Part);
    part->interval = interval;
    part->start = interval->ranges[0].from;
    part->end = interval->ranges[interval->range_count - 1].to;
    return part;
}

void allocate_scan(Allocation *allocation) {
    MFunction *function = allocation->function;
    uint32_t end = 2 * function->code.count;
    g_auto(Arena) tables = {0};
    Scan scan = {allocation, function, ARENA_ARRAY(&tables, Part *, end),
                 ARENA_ARRAY(&tables, bool, function->code.count)};
    VEC_EACH(i, function->regs) {
        if (allocation->intervals[i].range_count > 0)
            enqueue(&scan, allocate_whole_part(allocation, &allocation->intervals[i]));
    }
    for (uint32_t position = 0; position < end; position++) {
        while (scan.waiting[position] != NULL) {
            Part *part = scan.waiting[position];
            scan.waiting[position] = part->next_waiting;
            allocate_part(&scan, part);
        }
    }
}
