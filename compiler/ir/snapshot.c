#include "ir/snapshot.h"

#include "ir/analysis.h"

typedef struct Taker {
    Arena *arena;
    Arena scratch;
    SnapshotNews news;
    LineWriter writer;
    IrNames names;
    uint32_t *indices; /* by block id */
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

static void take_lines(const Taker *taker, SnapshotBlock *out, const IrBlock *block) {
    uint32_t count = 0;
    IR_EACH_INST(inst, block)
        count++;
    out->lines = arena_alloc_raw(taker->arena, count * sizeof(Line *));
    out->line_count = 0;
    IR_EACH_INST(inst, block)
        out->lines[out->line_count++] = taker->news.lines[inst->value.id];
}

/* `out` holds what the block was before, if anything. */
static void take_place_in_graph(Taker *taker, SnapshotBlock *out, const IrBlock *block,
                                const IrBlockVec *frontier) {
    collect_edges(taker, block);
    out->edges = SHARE(taker, taker->edges, out->edges, out->edge_count);
    out->edge_count = taker->edges.count;

    taker->frontier.count = 0;
    VEC_EACH(i, *frontier)
        VEC_PUSH(&taker->scratch, taker->frontier, taker->indices[frontier->items[i]->id]);
    out->frontier = SHARE(taker, taker->frontier, out->frontier, out->frontier_count);
    out->frontier_count = frontier->count;

    out->is_reachable = block->order != IR_UNREACHED;
    out->idom = block->idom != NULL ? taker->indices[block->idom->id] : SNAPSHOT_NONE;
    out->loop = header_index(taker, block->loop);
    bool is_header = block->loop != NULL && block->loop->header == block;
    out->parent_loop = header_index(taker, is_header ? block->loop->parent : NULL);
    out->loop_depth = ir_loop_depth(block);
}

static void take_graph(Taker *taker, IrFunction *function, SnapshotBlock *blocks) {
    const Snapshot *previous = taker->news.previous;
    ir_need_loops(function);
    const IrBlockVec *frontiers = ir_frontiers(function, &taker->scratch);
    const SnapshotBlock **earlier =
        ARENA_ARRAY(&taker->scratch, const SnapshotBlock *, function->block_id_limit);
    for (uint32_t i = 0; previous != NULL && i < previous->block_count; i++)
        earlier[previous->blocks[i].id] = &previous->blocks[i];
    taker->indices = ARENA_ARRAY(&taker->scratch, uint32_t, function->block_id_limit);
    uint32_t count = 0;
    IR_EACH_BLOCK(block, function)
        taker->indices[block->id] = count++;

    IR_EACH_BLOCK(block, function) {
        SnapshotBlock *out = blocks++;
        if (earlier[block->id] != NULL) {
            *out = *earlier[block->id];
        } else {
            ir_write_label(taker->writer.text, block, taker->names);
            *out = (SnapshotBlock){block->id, line_finish_text(&taker->writer, taker->arena),
                                   block->span};
        }
        take_place_in_graph(taker, out, block, &frontiers[block->id]);
    }
    function->valid_analyses |= IR_ANALYSIS_SNAPSHOT;
}

static void take_blocks(Taker *taker, IrFunction *function, Snapshot *snapshot) {
    const Snapshot *previous = taker->news.previous;
    size_t size = function->block_count * sizeof(SnapshotBlock);
    SnapshotBlock *out = arena_alloc_raw(taker->arena, size);
    snapshot->blocks = out;
    snapshot->block_count = function->block_count;
    snapshot->inst_count = function->inst_count;
    if (previous != NULL && (function->valid_analyses & IR_ANALYSIS_SNAPSHOT))
        memcpy(out, previous->blocks, size);
    else
        take_graph(taker, function, out);
    IR_EACH_BLOCK(block, function) {
        if (previous == NULL || taker->news.is_touched[block->id])
            take_lines(taker, out, block);
        out++;
    }
}

static const Line *signature_line(Taker *taker, const IrFunction *function) {
    ir_write_signature(&taker->writer, function, taker->names);
    Line *line = line_finish(&taker->writer, taker->arena);
    line->span = function->symbol.span;
    return line;
}

Snapshot *snapshot_take(Arena *arena, IrFunction *function, IrNames names, SnapshotNews news) {
    Taker taker = {.arena = arena, .news = news, .names = names};
    line_writer_init(&taker.writer, true);
    Snapshot *snapshot = ARENA_NEW(arena, Snapshot);
    snapshot->signature =
        news.previous != NULL ? news.previous->signature : signature_line(&taker, function);
    if (ir_has_body(function))
        take_blocks(&taker, function, snapshot);
    line_writer_clear(&taker.writer);
    arena_free(&taker.scratch);
    return snapshot;
}
