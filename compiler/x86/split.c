#include "x86/split.h"

#define NEAR 8.0f /* positions: so that the very next use does not outweigh a whole loop level */

static uint32_t loop_start(const MLoop *loop) {
    return block_start(loop->first);
}

static uint32_t loop_end(const MLoop *loop) {
    return block_end(loop->last);
}

/* The reload would stand in the innermost loop around the position that uses the value at all. */
Worth split_worth(const Allocation *allocation, const Interval *interval, uint32_t position) {
    uint32_t index = interval_use_at(interval, position);
    uint32_t next = index < interval->use_count ? interval->uses[index].position : NO_POSITION;
    int64_t previous = index > 0 ? (int64_t)interval->uses[index - 1].position : -1;
    const MLoop *loop = block_at(allocation, position)->loop;
    for (; loop != NULL && previous < loop_start(loop) && next >= loop_end(loop);
         loop = loop->parent)
        position = loop_start(loop);

    float frequency = 0;
    uint32_t distance = 0;
    if (next < (loop != NULL ? loop_end(loop) : NO_POSITION)) {
        frequency = block_at(allocation, next)->weight;
        distance = next - position;
    } else if (loop != NULL) {
        distance = loop_end(loop) - position + (uint32_t)previous - loop_start(loop);
    }
    if (loop != NULL && previous >= loop_start(loop))
        frequency = MAX(frequency, block_at(allocation, (uint32_t)previous)->weight);
    frequency = MIN(frequency, loop != NULL ? loop->first->weight : 1);
    /* A constant needs no store; a value that keeps changing needs one each time. */
    float upkeep = interval->constant != NULL ? 0.5f : interval->definition_count > 2 ? 2 : 1;
    return (Worth){frequency, frequency * upkeep / ((float)distance + NEAR)};
}

Part *split_part(Allocation *allocation, Part *part, uint32_t position) {
    const Interval *interval = part->interval;
    uint32_t range = interval_range_at(interval, position);
    Part *rest = arena_alloc_raw(allocation->function->scratch, sizeof(Part));
    *rest = (Part){
        .interval = part->interval,
        .start = MAX(position, interval->ranges[range].from),
        .end = part->end,
        .range = range,
        .first_use = interval_use_at(interval, position),
        .prev = part,
        .next = part->next,
    };
    part->end = interval->ranges[range].from < position ? position : interval->ranges[range - 1].to;
    if (part->next != NULL)
        part->next->prev = rest;
    part->next = rest;
    return rest;
}

uint32_t split_loop_start(const Allocation *allocation, uint32_t after, uint32_t position) {
    uint32_t start = NO_POSITION;
    const MLoop *loop = block_at(allocation, position)->loop;
    for (; loop != NULL && loop_start(loop) > after; loop = loop->parent)
        start = loop_start(loop);
    return start;
}

uint32_t split_spill_position(const Allocation *allocation, const Part *part, uint32_t position) {
    uint32_t index = interval_use_at(part->interval, position);
    bool is_used = index > part->first_use;
    if (!is_used && (part->prev == NULL || part->prev->reg == NO_REG))
        return part->start;
    uint32_t last = is_used ? part->interval->uses[index - 1].position : part->start;
    if (last + 1 == position && is_used)
        return position;
    uint32_t late = MIN(split_loop_start(allocation, is_used ? last : part->start - 1, position),
                        position & ~1u);
    /* Leaving early spares the edges in between from keeping it in the register. */
    uint32_t early = is_used ? (last | 1) + 1 : part->start;
    const MLoop *loop = block_at(allocation, last)->loop;
    for (; loop != NULL && loop_end(loop) <= position; loop = loop->parent)
        early = loop_end(loop);
    bool is_rare = 2 * block_at(allocation, position)->weight < block_at(allocation, early)->weight;
    return is_rare ? late : MIN(early, late);
}

/* The jump that ends a block, if the block is a detour from where the value is wanted. Taking the
 * register back there keeps the usual path free of spill code. */
static uint32_t end_of_detour(const Allocation *allocation, const Part *part, uint32_t position) {
    const MBlock *block = block_at(allocation, position);
    uint32_t jump = block_end(block) - 2;
    if (jump <= position || jump >= part->end || block->successors.count != 1 ||
        inst_at(allocation, jump)->op != M_JMP || inst_at(allocation, jump - 2)->op == M_JCC)
        return NO_POSITION;
    const Part *before = part->prev;
    if (before == NULL || before->reg == NO_REG || before->end <= block_start(block) - 1)
        return NO_POSITION;
    const Interval *interval = part->interval;
    if (interval->ranges[interval_range_at(interval, jump)].from > jump)
        return NO_POSITION;
    float frequency = split_worth(allocation, interval, jump).frequency;
    if (block->loop != NULL)
        frequency = MAX(frequency, split_worth(allocation, interval, block_start(block)).frequency);
    return block->weight < frequency ? jump : NO_POSITION;
}

Part *split_for_reload(Allocation *allocation, Part *part, uint32_t position) {
    part->reg = NO_REG;
    uint32_t index = interval_use_at(part->interval, position + 1);
    uint32_t reload = NO_POSITION;
    if (part_has_use(part, index)) {
        const Use *use = &part->interval->uses[index];
        reload = use->position;
        if (use->reads)
            reload = MIN(reload, split_loop_start(allocation, position, reload));
    }
    uint32_t detour = end_of_detour(allocation, part, position);
    if (MIN(reload, detour) == NO_POSITION)
        return NULL;
    Part *rest = split_part(allocation, part, MIN(reload, detour));
    rest->is_restored = detour < reload;
    return rest;
}
