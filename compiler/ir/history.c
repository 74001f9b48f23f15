#include "ir/history_step.h"

Change history_change(ChangeKind kind, uint32_t id, const Place *before, const Place *after) {
    const Place *place = after->block != 0 ? after : before;
    return (Change){kind, id, place->block, place->index, before->line, after->line};
}

Step *history_add_step(History *history, const StepInfo *info, const Snapshot *snapshot,
                       const ChangeVec *changes) {
    Step step = {.info = info, .snapshot = snapshot, .change_count = changes->count};
    step.changes = arena_copy(&history->arena, changes->items, changes->count * sizeof(Change));
    uint32_t *counts[] = {&step.counts.added, &step.counts.removed, &step.counts.moved,
                          &step.counts.rewritten};
    VEC_EACH(i, *changes) {
        ChangeKind kind = changes->items[i].kind;
        ++*(change_is_of_block(kind) ? &step.counts.blocks : counts[kind]);
    }
    VEC_PUSH(&history->arena, history->steps, step);
    return &VEC_LAST(history->steps);
}

/* Blocks with the same lines on both sides take no part, and their instructions have no places. */
typedef struct Side {
    const Snapshot *snapshot;
    Place *insts; /* both by id */
    Place *blocks;
} Side;

typedef struct Comparison {
    Arena scratch;
    Side before;
    Side after;
    bool *is_unchanged; /* by block id */
    ChangeVec changes;
} Comparison;

static Side place_blocks(Arena *arena, const Snapshot *snapshot, const StageEnd *end) {
    Side side = {snapshot, ARENA_ARRAY(arena, Place, end->id_limit),
                 ARENA_ARRAY(arena, Place, end->block_id_limit)};
    for (uint32_t i = 0; i < snapshot->block_count; i++)
        side.blocks[snapshot->blocks[i].id] = (Place){NULL, snapshot->blocks[i].id, i};
    return side;
}

static void find_unchanged_blocks(const Comparison *c) {
    for (uint32_t i = 0; i < c->after.snapshot->block_count; i++) {
        const SnapshotBlock *block = &c->after.snapshot->blocks[i];
        const Place *place = &c->before.blocks[block->id];
        const SnapshotBlock *earlier = &c->before.snapshot->blocks[place->index];
        c->is_unchanged[block->id] =
            place->block != 0 && earlier->line_count == block->line_count &&
            memcmp(earlier->lines, block->lines, block->line_count * sizeof(Line *)) == 0;
    }
}

static void place_insts(const Comparison *c, const Side *side) {
    for (uint32_t i = 0; i < side->snapshot->block_count; i++) {
        const SnapshotBlock *block = &side->snapshot->blocks[i];
        for (uint32_t j = 0; j < block->line_count && !c->is_unchanged[block->id]; j++)
            side->insts[block->lines[j]->id] = (Place){block->lines[j], block->id, j};
    }
}

static void add_change(Comparison *c, ChangeKind kind, uint32_t id) {
    const Place *before = change_is_of_block(kind) ? c->before.blocks : c->before.insts;
    const Place *after = change_is_of_block(kind) ? c->after.blocks : c->after.insts;
    VEC_PUSH(&c->scratch, c->changes, history_change(kind, id, &before[id], &after[id]));
}

/* Of items with these earlier positions (SNAPSHOT_NONE for a newcomer), marks a longest run that
 * kept its order. The others are the ones that moved. */
static bool *find_unmoved(Arena *arena, const uint32_t *positions, uint32_t count) {
    uint32_t *tails = arena_alloc_raw(arena, count * sizeof(uint32_t));
    uint32_t *previous = arena_alloc_raw(arena, count * sizeof(uint32_t));
    uint32_t length = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (positions[i] == SNAPSHOT_NONE)
            continue;
        bool is_in_order = length > 0 && positions[tails[length - 1]] < positions[i];
        uint32_t low = is_in_order ? length : 0, high = length;
        while (low < high) {
            uint32_t middle = low + (high - low) / 2;
            if (positions[tails[middle]] < positions[i])
                low = middle + 1;
            else
                high = middle;
        }
        previous[i] = low > 0 ? tails[low - 1] : SNAPSHOT_NONE;
        tails[low] = i;
        length = MAX(length, low + 1);
    }
    bool *unmoved = ARENA_ARRAY(arena, bool, count);
    for (uint32_t i = length > 0 ? tails[length - 1] : SNAPSHOT_NONE; i != SNAPSHOT_NONE;
         i = previous[i])
        unmoved[i] = true;
    return unmoved;
}

static void compare_lines(Comparison *c, const SnapshotBlock *block) {
    uint32_t *positions = ARENA_ARRAY(&c->scratch, uint32_t, block->line_count);
    for (uint32_t i = 0; i < block->line_count; i++) {
        const Place *before = &c->before.insts[block->lines[i]->id];
        positions[i] = before->block == block->id ? before->index : SNAPSHOT_NONE;
    }
    bool *unmoved = find_unmoved(&c->scratch, positions, block->line_count);
    for (uint32_t i = 0; i < block->line_count; i++) {
        uint32_t id = block->lines[i]->id;
        const Line *before = c->before.insts[id].line;
        if (before == NULL) {
            add_change(c, CHANGE_ADDED, id);
            continue;
        }
        if (before != block->lines[i])
            add_change(c, CHANGE_REWRITTEN, id);
        if (!unmoved[i])
            add_change(c, CHANGE_MOVED, id);
    }
}

static void compare(Comparison *c) {
    const Snapshot *before = c->before.snapshot, *after = c->after.snapshot;
    uint32_t *positions = ARENA_ARRAY(&c->scratch, uint32_t, after->block_count);
    for (uint32_t i = 0; i < after->block_count; i++) {
        const Place *place = &c->before.blocks[after->blocks[i].id];
        positions[i] = place->block != 0 ? place->index : SNAPSHOT_NONE;
    }
    bool *unmoved = find_unmoved(&c->scratch, positions, after->block_count);
    for (uint32_t i = 0; i < after->block_count; i++) {
        if (!unmoved[i])
            add_change(c, positions[i] == SNAPSHOT_NONE ? CHANGE_BLOCK_ADDED : CHANGE_BLOCK_MOVED,
                       after->blocks[i].id);
        if (!c->is_unchanged[after->blocks[i].id])
            compare_lines(c, &after->blocks[i]);
    }
    for (uint32_t i = 0; i < before->block_count; i++) {
        const SnapshotBlock *block = &before->blocks[i];
        if (c->after.blocks[block->id].block == 0)
            add_change(c, CHANGE_BLOCK_REMOVED, block->id);
        for (uint32_t j = 0; j < block->line_count && !c->is_unchanged[block->id]; j++) {
            if (c->after.insts[block->lines[j]->id].block == 0)
                add_change(c, CHANGE_REMOVED, block->lines[j]->id);
        }
    }
}

void history_add_stage(History *history, const StageEnd *end) {
    const Snapshot *previous = VEC_LAST(history->steps).snapshot;
    Comparison c = {0};
    c.before = place_blocks(&c.scratch, previous, end);
    c.after = place_blocks(&c.scratch, end->snapshot, end);
    c.is_unchanged = ARENA_ARRAY(&c.scratch, bool, end->block_id_limit);
    find_unchanged_blocks(&c);
    place_insts(&c, &c.before);
    place_insts(&c, &c.after);
    VEC_RESERVE(&c.scratch, c.changes, previous->inst_count + end->snapshot->inst_count);
    compare(&c);
    VEC_EACH(i, c.changes)
        c.changes.items[i].reason = end->explain(&c.changes.items[i], end->context);
    history_add_step(history, end->info, c.changes.count > 0 ? end->snapshot : previous,
                     &c.changes);
    arena_free(&c.scratch);
}

void history_free(History *history) {
    if (history == NULL)
        return;
    arena_free(&history->arena);
    g_free(history);
}
