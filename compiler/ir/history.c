#include "ir/history_step.h"

Places history_places(Arena *arena, const Snapshot *snapshot, uint32_t id_limit,
                      uint32_t block_id_limit) {
    Places places = {ARENA_ARRAY(arena, Place, id_limit),
                     ARENA_ARRAY(arena, Place, block_id_limit)};
    for (uint32_t i = 0; i < snapshot->block_count; i++) {
        const SnapshotBlock *block = &snapshot->blocks[i];
        places.blocks[block->id] = (Place){true, block->id, i, NULL};
        for (uint32_t j = 0; j < block->line_count; j++)
            places.insts[block->lines[j]->id] = (Place){true, block->id, j, block->lines[j]};
    }
    return places;
}

Change history_change(ChangeKind kind, uint32_t id, const Place *before, const Place *after) {
    const Place *place = after->exists ? after : before;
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
        ++*(kind < CHANGE_BLOCK_ADDED ? counts[kind] : &step.counts.blocks);
    }
    VEC_PUSH(&history->arena, history->steps, step);
    return &VEC_LAST(history->steps);
}

typedef struct Comparison {
    Arena scratch;
    Places before;
    Places after;
    ChangeVec changes;
} Comparison;

static void raise_limits(const Snapshot *snapshot, uint32_t *id_limit, uint32_t *block_id_limit) {
    for (uint32_t i = 0; i < snapshot->block_count; i++) {
        const SnapshotBlock *block = &snapshot->blocks[i];
        *block_id_limit = MAX(*block_id_limit, block->id + 1);
        for (uint32_t j = 0; j < block->line_count; j++)
            *id_limit = MAX(*id_limit, block->lines[j]->id + 1);
    }
}

static void add_change(Comparison *c, ChangeKind kind, uint32_t id) {
    bool is_block = kind >= CHANGE_BLOCK_ADDED;
    const Place *before = is_block ? c->before.blocks : c->before.insts;
    const Place *after = is_block ? c->after.blocks : c->after.insts;
    VEC_PUSH(&c->scratch, c->changes, history_change(kind, id, &before[id], &after[id]));
}

/* Of items with these earlier positions (SNAPSHOT_NONE for a newcomer), marks a longest run that
 * kept its order. The others are the ones that moved. */
static bool *find_unmoved(Arena *arena, const uint32_t *positions, uint32_t count) {
    uint32_t *tails = ARENA_ARRAY(arena, uint32_t, count);
    uint32_t *previous = ARENA_ARRAY(arena, uint32_t, count);
    uint32_t length = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (positions[i] == SNAPSHOT_NONE)
            continue;
        uint32_t low = 0, high = length;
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
        positions[i] = before->exists && before->block == block->id ? before->index : SNAPSHOT_NONE;
    }
    bool *unmoved = find_unmoved(&c->scratch, positions, block->line_count);
    for (uint32_t i = 0; i < block->line_count; i++) {
        uint32_t id = block->lines[i]->id;
        const Line *before = c->before.insts[id].line;
        if (before == NULL) {
            add_change(c, CHANGE_ADDED, id);
            continue;
        }
        if (before == block->lines[i] || strcmp(before->text, block->lines[i]->text) == 0)
            block->lines[i] = c->after.insts[id].line = before;
        else
            add_change(c, CHANGE_REWRITTEN, id);
        if (!unmoved[i])
            add_change(c, CHANGE_MOVED, id);
    }
}

static void compare(Comparison *c, const Snapshot *before, const Snapshot *after) {
    uint32_t *positions = ARENA_ARRAY(&c->scratch, uint32_t, after->block_count);
    for (uint32_t i = 0; i < after->block_count; i++) {
        const Place *place = &c->before.blocks[after->blocks[i].id];
        positions[i] = place->exists ? place->index : SNAPSHOT_NONE;
    }
    bool *unmoved = find_unmoved(&c->scratch, positions, after->block_count);
    for (uint32_t i = 0; i < after->block_count; i++) {
        if (!unmoved[i])
            add_change(c, positions[i] == SNAPSHOT_NONE ? CHANGE_BLOCK_ADDED : CHANGE_BLOCK_MOVED,
                       after->blocks[i].id);
        compare_lines(c, &after->blocks[i]);
    }
    for (uint32_t i = 0; i < before->block_count; i++) {
        const SnapshotBlock *block = &before->blocks[i];
        if (!c->after.blocks[block->id].exists)
            add_change(c, CHANGE_BLOCK_REMOVED, block->id);
        for (uint32_t j = 0; j < block->line_count; j++) {
            if (!c->after.insts[block->lines[j]->id].exists)
                add_change(c, CHANGE_REMOVED, block->lines[j]->id);
        }
    }
}

void history_add_snapshot(History *history, const StepInfo *info, Snapshot *snapshot,
                          ExplainChange *explain, void *context) {
    const Snapshot *previous = VEC_LAST(history->steps).snapshot;
    uint32_t id_limit = 0, block_id_limit = 0;
    raise_limits(previous, &id_limit, &block_id_limit);
    raise_limits(snapshot, &id_limit, &block_id_limit);

    Comparison c = {0};
    c.before = history_places(&c.scratch, previous, id_limit, block_id_limit);
    c.after = history_places(&c.scratch, snapshot, id_limit, block_id_limit);
    compare(&c, previous, snapshot);
    VEC_EACH(i, c.changes)
        c.changes.items[i].reason = explain(&c.changes.items[i], context);
    history_add_step(history, info, c.changes.count > 0 ? snapshot : previous, &c.changes);
    arena_free(&c.scratch);
}

void history_free(History *history) {
    if (history == NULL)
        return;
    arena_free(&history->arena);
    g_free(history);
}
