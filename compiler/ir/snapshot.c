#include "ir/snapshot.h"

#include "ir/analysis.h"

typedef struct Taker {
    Arena *arena;
    Arena scratch;
    uint32_t *indices;             /* by block id */
    const SnapshotBlock **earlier; /* by block id: the block in the previous snapshot */
    IrBlockVec *frontiers;
    VEC(const Line *) lines;
    VEC(SnapshotEdge) edges;
    VEC(uint32_t) frontier;
} Taker;

/* The earlier array if it has the same contents, else a copy. */
static void *share(Arena *arena, const void *items, size_t size, const void *earlier,
                   size_t earlier_size) {
    if (size == 0)
        return NULL;
    if (size == earlier_size && memcmp(items, earlier, size) == 0)
        return (void *)earlier;
    return arena_copy(arena, items, size);
}

#define SHARE(taker, vec, earlier, earlier_count)                                   \
    share((taker)->arena, (vec).items, (vec).count * sizeof(*(vec).items), earlier, \
          (earlier_count) * sizeof(*(vec).items))

static void collect_edges(Taker *taker, const IrBlock *block) {
    taker->edges.count = 0;
    for (uint32_t i = 0; i < ir_successor_count(block); i++) {
        const IrInst *jump = block->last;
        const IrBlock *target = ir_successor(block, i);
        if (target == NULL || target->function != block->function)
            continue;
        VEC_PUSH(&taker->scratch, taker->edges, (SnapshotEdge){0});
        SnapshotEdge *edge = memset(&VEC_LAST(taker->edges), 0, sizeof *edge); /* and padding */
        edge->target = taker->indices[target->id];
        edge->is_back = block->order != IR_UNREACHED && target->order <= block->order;
        if (jump->op == IR_BRANCH)
            edge->kind = i == 0 ? EDGE_TRUE : EDGE_FALSE;
        if (jump->op == IR_SWITCH)
            edge->kind = i == 0 ? EDGE_DEFAULT : EDGE_CASE;
        if (edge->kind == EDGE_CASE)
            edge->case_value = ir_wrap(jump->operand_type, jump->cases[i - 1]);
    }
}

static uint32_t header_index(const Taker *taker, const IrLoop *loop) {
    return loop != NULL ? taker->indices[loop->header->id] : SNAPSHOT_NONE;
}

static void take_block(Taker *taker, SnapshotBlock *out, const IrBlock *block, IrNames names,
                       const Line *const *lines) {
    static const SnapshotBlock nothing;
    const SnapshotBlock *earlier = taker->earlier[block->id] ? taker->earlier[block->id] : &nothing;
    out->id = block->id;
    out->span = block->span;
    out->label = earlier->label;
    if (out->label == NULL) {
        g_autoptr(GString) label = g_string_new(NULL);
        ir_write_label(label, block, names);
        out->label = arena_strdup(taker->arena, label->str);
    }

    taker->lines.count = 0;
    IR_EACH_INST(inst, block)
        VEC_PUSH(&taker->scratch, taker->lines, lines[inst->value.id]);
    out->lines = SHARE(taker, taker->lines, earlier->lines, earlier->line_count);
    out->line_count = taker->lines.count;

    collect_edges(taker, block);
    out->edges = SHARE(taker, taker->edges, earlier->edges, earlier->edge_count);
    out->edge_count = taker->edges.count;

    taker->frontier.count = 0;
    const IrBlockVec *frontier = &taker->frontiers[block->id];
    VEC_EACH(i, *frontier)
        VEC_PUSH(&taker->scratch, taker->frontier, taker->indices[frontier->items[i]->id]);
    out->frontier = SHARE(taker, taker->frontier, earlier->frontier, earlier->frontier_count);
    out->frontier_count = frontier->count;

    out->is_reachable = block->order != IR_UNREACHED;
    out->idom = block->idom != NULL ? taker->indices[block->idom->id] : SNAPSHOT_NONE;
    out->loop = header_index(taker, block->loop);
    bool is_header = block->loop != NULL && block->loop->header == block;
    out->parent_loop = header_index(taker, is_header ? block->loop->parent : NULL);
    out->loop_depth = ir_loop_depth(block);
}

static const Line *signature_line(Arena *arena, const IrFunction *function, IrNames names) {
    g_auto(LineWriter) writer = {0};
    line_writer_init(&writer, true);
    ir_write_signature(&writer, function, names);
    Line *line = line_finish(&writer, arena);
    line->span = function->symbol.span;
    return line;
}

Snapshot *snapshot_take(Arena *arena, IrFunction *function, IrNames names, const Line *const *lines,
                        const Snapshot *previous) {
    Snapshot *snapshot = ARENA_NEW(arena, Snapshot);
    snapshot->signature = previous ? previous->signature : signature_line(arena, function, names);
    if (!ir_has_body(function))
        return snapshot;

    Taker taker = {.arena = arena};
    ir_need_loops(function);
    taker.frontiers = ir_frontiers(function, &taker.scratch);
    taker.indices = ARENA_ARRAY(&taker.scratch, uint32_t, function->block_id_limit);
    taker.earlier = ARENA_ARRAY(&taker.scratch, const SnapshotBlock *, function->block_id_limit);
    for (uint32_t i = 0; previous != NULL && i < previous->block_count; i++)
        taker.earlier[previous->blocks[i].id] = &previous->blocks[i];
    IR_EACH_BLOCK(block, function)
        taker.indices[block->id] = snapshot->block_count++;

    SnapshotBlock *blocks = ARENA_ARRAY(arena, SnapshotBlock, snapshot->block_count);
    IR_EACH_BLOCK(block, function)
        take_block(&taker, &blocks[taker.indices[block->id]], block, names, lines);
    snapshot->blocks = blocks;
    snapshot->inst_count = function->inst_count;
    arena_free(&taker.scratch);
    return snapshot;
}
