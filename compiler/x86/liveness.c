/* Live ranges and uses. Each register is followed backwards from its uses to its definitions, so
 * the work is the size of the answer. Should that grow faster than the function, long-lived
 * registers get one range that is sure to cover their life, and lose only their holes. */
#include "x86/allocate.h"

#define STEPS_PER_INSTRUCTION 24
#define FREE_STEPS 100000
#define SHORT_LIFE 48 /* blocks: followed whatever is left of the budget */

typedef struct BlockLink {
    MBlock *block;
    struct BlockLink *next;
} BlockLink;

typedef struct Mentions {
    BlockLink *definitions;
    BlockLink *exposed; /* blocks that read it before they write it */
    Range extent;
    bool is_approximate;
} Mentions;

/* The three marks hold the register being followed. */
typedef struct BlockLiveness {
    VEC(Reg) live_out;
    Reg defines;
    Reg is_live_in;
    Reg is_live_out;
    Range cycle; /* the stretch around it that no backward jump crosses out of */
} BlockLiveness;

typedef struct Liveness {
    Allocation *allocation;
    Arena *arena; /* for all that is not part of the answer */
    Mentions *mentions;
    BlockLiveness *blocks;
    VEC(MBlock *) stack;
    int64_t budget;
    RegSet tracked;
    uint32_t fixed_until[REG_COUNT]; /* 0 when it is not live */
} Liveness;

static bool is_listed(const BlockLink *list, const MBlock *block) {
    return list != NULL && list->block == block;
}

static void add_block(Arena *arena, BlockLink **list, MBlock *block) {
    if (is_listed(*list, block))
        return;
    BlockLink *link = arena_alloc_raw(arena, sizeof(BlockLink));
    *link = (BlockLink){block, *list};
    *list = link;
}

static void find_mentions(Liveness *liveness, MBlock *block) {
    const MFunction *function = liveness->allocation->function;
    for (uint32_t index = block->first; index < block->end; index++) {
        const MInst *inst = &function->code.items[index];
        liveness->allocation->block_of[index] = block;
        for (unsigned place = PLACE_COUNT; place-- > 0;) {
            if (!reg_is_virtual(inst->regs[place]))
                continue;
            Mentions *mentions = &liveness->mentions[inst->regs[place] - FIRST_VIRTUAL];
            if (mentions->extent.to == 0)
                mentions->extent.from = 2 * index + !inst_reads(inst, place);
            mentions->extent.to = 2 * index + 1 + inst_writes(inst, place);
            if (inst_reads(inst, place) && !is_listed(mentions->definitions, block))
                add_block(liveness->arena, &mentions->exposed, block);
            if (inst_writes(inst, place))
                add_block(liveness->arena, &mentions->definitions, block);
        }
    }
}

static void follow(Liveness *liveness, Reg reg, Mentions *mentions) {
    for (const BlockLink *link = mentions->definitions; link != NULL; link = link->next)
        liveness->blocks[link->block->number].defines = reg;
    liveness->stack.count = 0;
    for (const BlockLink *link = mentions->exposed; link != NULL; link = link->next) {
        liveness->blocks[link->block->number].is_live_in = reg;
        VEC_PUSH(liveness->arena, liveness->stack, link->block);
    }
    for (uint32_t steps = 0; liveness->stack.count > 0; steps++) {
        if (--liveness->budget < 0 && steps > SHORT_LIFE) {
            mentions->is_approximate = true;
            return;
        }
        const MBlock *block = VEC_POP(liveness->stack);
        VEC_EACH(i, block->predecessors) {
            MBlock *from = block->predecessors.items[i];
            BlockLiveness *state = &liveness->blocks[from->number];
            if (state->is_live_out == reg)
                continue;
            state->is_live_out = reg;
            VEC_PUSH(liveness->arena, state->live_out, reg);
            if (state->defines != reg && state->is_live_in != reg) {
                state->is_live_in = reg;
                VEC_PUSH(liveness->arena, liveness->stack, from);
            }
        }
    }
}

/* Ranges arrive from last to first. */
static void add_range(Liveness *liveness, Reg reg, uint32_t from, uint32_t to) {
    Interval *interval = interval_of(liveness->allocation, reg);
    if (interval->list != NULL && to >= interval->list->range.from) {
        interval->list->range.from = from;
        return;
    }
    RangeList *node = arena_alloc_raw(liveness->allocation->function->scratch, sizeof(RangeList));
    *node = (RangeList){{from, to}, interval->list};
    interval->list = node;
}

static void add_definition(Liveness *liveness, Reg reg, uint32_t position) {
    RangeList *list = interval_of(liveness->allocation, reg)->list;
    if (list != NULL && list->range.from <= position)
        list->range.from = position;
    else
        add_range(liveness, reg, position, position + 1);
}

static void write_fixed(Liveness *liveness, RegSet regs, uint32_t position) {
    EACH_REG(reg, regs & liveness->tracked) {
        uint32_t *until = &liveness->fixed_until[reg - RAX];
        VEC_PUSH(liveness->allocation->function->scratch, liveness->allocation->fixed[reg - RAX],
                 (Range){position, MAX(*until, position + 1)});
        *until = 0;
    }
}

static void read_fixed(Liveness *liveness, RegSet regs, uint32_t position) {
    EACH_REG(reg, regs & liveness->tracked)
    liveness->fixed_until[reg - RAX] = MAX(liveness->fixed_until[reg - RAX], position + 1);
}

static void add_inst(Liveness *liveness, const MBlock *block, uint32_t index) {
    const MFunction *function = liveness->allocation->function;
    const MInst *inst = &function->code.items[index];
    Reg to = inst_has(inst, OP_WRITES) ? inst->regs[DESTINATION] : NO_REG;
    if (reg_is_virtual(to))
        add_definition(liveness, to, 2 * index + 1);
    else if (to != NO_REG)
        write_fixed(liveness, REG_BIT(to), 2 * index + 1);
    if (inst_has(inst, OP_IMPLICIT)) {
        write_fixed(liveness, machine_implicit_writes(function, inst), 2 * index + 1);
        read_fixed(liveness, machine_implicit_reads(inst), 2 * index);
    }
    for (unsigned place = !inst_has(inst, OP_READS); place < PLACE_COUNT; place++) {
        Reg reg = inst->regs[place];
        if (reg_is_virtual(reg))
            add_range(liveness, reg, block_start(block), 2 * index + 1);
        else if (reg != NO_REG)
            read_fixed(liveness, REG_BIT(reg), 2 * index);
    }
}

static void add_block_ranges(Liveness *liveness, const MBlock *block) {
    const MFunction *function = liveness->allocation->function;
    const BlockLiveness *state = &liveness->blocks[block->number];
    VEC_EACH(i, state->live_out)
        add_range(liveness, state->live_out.items[i], block_start(block), block_end(block));
    for (uint32_t index = block->end; index-- > block->first;)
        add_inst(liveness, block, index);
    if (block->is_frameless) {
        read_fixed(liveness, ~function->abi->caller_saved, block_end(block) - 1);
        write_fixed(liveness, ~function->abi->caller_saved, block_start(block));
    }
    /* Only the parameters' registers are live where a block starts. */
    for (Reg reg = RAX; block == function->first && reg < FIRST_VIRTUAL; reg++) {
        if (liveness->fixed_until[reg - RAX] != 0)
            write_fixed(liveness, REG_BIT(reg), 0);
    }
}

static void find_cycles(Liveness *liveness) {
    const MFunction *function = liveness->allocation->function;
    for (MBlock *first = function->first, *after; first != NULL; first = after) {
        Range cycle = {block_start(first), block_end(first)};
        for (after = first; after != NULL && block_start(after) < cycle.to; after = after->next) {
            VEC_EACH(i, after->predecessors)
                cycle.to = MAX(cycle.to, block_end(after->predecessors.items[i]));
        }
        for (const MBlock *block = first; block != after; block = block->next)
            liveness->blocks[block->number].cycle = cycle;
    }
}

/* A variable may be read where it was never set, so its life may reach back to the entry. */
static void approximate(Liveness *liveness) {
    Allocation *allocation = liveness->allocation;
    find_cycles(liveness);
    VEC_EACH(i, allocation->function->regs) {
        const Mentions *mentions = &liveness->mentions[i];
        if (!mentions->is_approximate)
            continue;
        Range range = {
            liveness->blocks[block_at(allocation, mentions->extent.from)->number].cycle.from,
            liveness->blocks[block_at(allocation, mentions->extent.to - 1)->number].cycle.to};
        if (allocation->function->regs.items[i].is_variable)
            range.from = 0;
        *allocation->intervals[i].list = (RangeList){range};
    }
}

static void reverse_fixed(Allocation *allocation) {
    for (unsigned reg = 0; reg < REG_COUNT; reg++) {
        Range *ranges = allocation->fixed[reg].items;
        for (uint32_t low = 0, high = allocation->fixed[reg].count; low + 1 < high; low++) {
            Range range = ranges[low];
            ranges[low] = ranges[--high];
            ranges[high] = range;
        }
    }
}

void allocate_find_ranges(Allocation *allocation) {
    MFunction *function = allocation->function;
    Arena *arena = function->scratch;
    g_auto(Arena) passing = {0};
    Liveness liveness = {
        .allocation = allocation,
        .arena = &passing,
        .mentions = ARENA_ARRAY(&passing, Mentions, function->regs.count),
        .blocks = ARENA_ARRAY(&passing, BlockLiveness, function->blocks.count),
        .budget = (int64_t)STEPS_PER_INSTRUCTION * function->code.count + FREE_STEPS,
    };
    allocation->intervals = ARENA_ARRAY(arena, Interval, function->regs.count);
    allocation->block_of = arena_alloc_raw(arena, sizeof(MBlock *) * function->code.count);
    EACH_BLOCK(block, function)
    find_mentions(&liveness, block);
    VEC_EACH(i, function->regs) {
        Interval *interval = &allocation->intervals[i];
        interval->reg = interval->leader = FIRST_VIRTUAL + i;
        interval->is_real = function->regs.items[i].is_real;
        liveness.tracked |= function->allocatable & (interval->is_real ? SSE_REGS : GENERAL_REGS);
        if (liveness.mentions[i].exposed != NULL)
            follow(&liveness, interval->reg, &liveness.mentions[i]);
    }
    for (const MBlock *block = function->last; block != NULL; block = block->prev)
        add_block_ranges(&liveness, block);
    if (liveness.budget < 0)
        approximate(&liveness);
    reverse_fixed(allocation);
}

static void flatten_ranges(Arena *arena, Interval *interval) {
    for (const RangeList *node = interval->list; node != NULL; node = node->next)
        interval->range_count++;
    Range *range = interval->ranges = arena_alloc_raw(arena, sizeof(Range) * interval->range_count);
    for (const RangeList *node = interval->list; node != NULL; node = node->next)
        *range++ = node->range;
    interval->uses = arena_alloc_raw(arena, sizeof(Use) * interval->use_count);
    interval->use_count = 0;
    if (interval->definition_count != 1)
        interval->constant = NULL;
    else if (interval->constant != NULL)
        interval->constant = arena_copy(arena, interval->constant, sizeof(MInst));
}

static void count_uses(Allocation *allocation, const MInst *inst) {
    for (unsigned place = 0; place < PLACE_COUNT; place++) {
        if (!reg_is_virtual(inst->regs[place]))
            continue;
        Interval *interval = interval_of(allocation, inst->regs[place]);
        interval->use_count++;
        interval->width = MAX(interval->width, 4);
        if (inst_reads(inst, place))
            interval->width = MAX(interval->width, inst_size_at(inst, place));
        if (inst_writes(inst, place)) {
            interval->definition_count++;
            interval->constant = (inst->flags & INST_CONSTANT) != 0 ? inst : NULL;
        }
    }
}

/* Whether a place can be the value's home in memory, or the instruction needs no place at all. */
static bool is_optional(const Interval *interval, const MInst *inst, unsigned place) {
    const MInst *constant = interval->constant;
    if (inst_is_copy(inst) || (constant != NULL && inst_writes(inst, place)))
        return true;
    if (place >= BASE || inst_has_memory(inst) || inst->regs[DESTINATION] == inst->regs[SOURCE] ||
        !inst_has(inst, place == SOURCE ? OP_MEMORY_SOURCE : OP_MEMORY_DESTINATION))
        return false;
    if (constant != NULL)
        return (constant->op == M_MOV || constant->op == M_MOVS || constant->op == M_MOVUPS) &&
               inst_has_memory(constant);
    /* A narrow write to memory would not clear the upper half, as it does in a register. */
    return !inst_writes(inst, place) || inst->size >= interval->width;
}

void allocate_find_uses(Allocation *allocation) {
    MFunction *function = allocation->function;
    VEC_EACH(index, function->code)
        count_uses(allocation, &function->code.items[index]);
    VEC_EACH(i, function->regs) {
        if (allocation->intervals[i].list != NULL)
            flatten_ranges(function->scratch, &allocation->intervals[i]);
    }
    VEC_EACH(index, function->code) {
        const MInst *inst = &function->code.items[index];
        for (unsigned place = PLACE_COUNT; place-- > 0;) {
            if (!reg_is_virtual(inst->regs[place]))
                continue;
            Interval *interval = interval_of(allocation, inst->regs[place]);
            bool reads = inst_reads(inst, place);
            interval->uses[interval->use_count++] =
                (Use){2 * index + !reads, place, reads, inst_writes(inst, place),
                      is_optional(interval, inst, place)};
        }
    }
}

uint32_t interval_range_at(const Interval *interval, uint32_t position) {
    uint32_t low = 0;
    for (uint32_t high = interval->range_count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (interval->ranges[middle].to > position)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

uint32_t interval_use_at(const Interval *interval, uint32_t position) {
    uint32_t low = 0;
    for (uint32_t high = interval->use_count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (interval->uses[middle].position >= position)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}
