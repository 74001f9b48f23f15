/* Dominators, frontiers, loops and liveness against their definitions, on random graphs. */
#include "ir/analysis.h"
#include "ir/builder.h"
#include "ir/verify.h"

#define MAX_BLOCKS 12

typedef struct Graph {
    NameTable names;
    IrModule *module;
    IrFunction *function;
    IrBlock *blocks[MAX_BLOCKS];
    int count;
    int user; /* the one block that uses the first parameter */
} Graph;

static void graph_init(Graph *g, GRand *random) {
    *g = (Graph){.count = g_rand_int_range(random, 2, MAX_BLOCKS + 1)};
    g->module = ir_module_new(&g->names, TARGET_LINUX);
    IrSignature *signature = ir_signature_new(&g->module->arena, IR_VOID, 2);
    signature->params[0].type = signature->params[1].type = IR_I64;
    g->function = ir_add_function(g->module, name_of(&g->names, "f"), IR_EXPORTED, signature);
    g->user = g_rand_int_range(random, 0, g->count);
    for (int i = 0; i < g->count; i++)
        g->blocks[i] = ir_block_new(g->function, IR_BLOCK_PLAIN, NULL, (Span){0});
    for (int i = 0; i < g->count; i++) {
        IrBuilder builder = ir_builder_at_end(g->blocks[i], (Span){0});
        if (i == g->user)
            ir_build_unary(&builder, IR_NEG, IR_I64, &g->function->params[0]->value);
        IrBlock *targets[3];
        for (int j = 0; j < 3; j++)
            targets[j] = g->blocks[g_rand_int_range(random, 1, g->count)];
        int edges = g_rand_int_range(random, i == 0, 4);
        if (edges == 0)
            ir_build_return(&builder, NULL);
        else
            ir_build_switch(&builder, IR_I64, &g->function->params[1]->value, targets[2],
                            (uint32_t)edges - 1, (int64_t[]){1, 2}, targets);
    }
}

/* The ids, as bits, of the blocks reached from one without entering `barrier`. */
static uint32_t reached(const IrBlock *from, const IrBlock *barrier, uint32_t seen) {
    if (from == barrier || (seen & 1u << from->id))
        return seen;
    seen |= 1u << from->id;
    for (uint32_t i = 0; i < ir_successor_count(from); i++)
        seen = reached(ir_successor(from, i), barrier, seen);
    return seen;
}

static bool reaches(const IrBlock *from, const IrBlock *to, const IrBlock *barrier) {
    return (reached(from, barrier, 0) & 1u << to->id) != 0;
}

static bool dominates(const IrBlock *a, const IrBlock *b) {
    const IrBlock *entry = a->function->first;
    return reaches(entry, b, NULL) && !reaches(entry, b, a);
}

static void check_pair(const IrBlock *a, const IrBlock *b, const IrBlockVec *frontier) {
    g_assert_cmpint(ir_dominates(a, b), ==, dominates(a, b));
    bool dominates_pred = false, is_listed = false, is_in_loop = false;
    VEC_EACH(i, b->preds)
        dominates_pred |= dominates(a, b->preds.items[i]);
    VEC_EACH(i, *frontier)
        is_listed |= frontier->items[i] == b;
    g_assert_cmpint(is_listed, ==, dominates_pred && (a == b || !dominates(a, b)));

    VEC_EACH(i, a->preds)
        is_in_loop |=
            dominates(a, a->preds.items[i]) && (a == b || reaches(b, a->preds.items[i], a));
    bool is_header = a->loop != NULL && a->loop->header == a;
    g_assert_cmpint(is_header && ir_loop_contains(a->loop, b), ==, is_in_loop);
}

static void test_random_graphs(void) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int round = 0; round < 2000; round++) {
        g_auto(Arena) arena = {0};
        Graph g;
        graph_init(&g, random);
        g_assert_null(ir_verify(g.function, &arena).message);
        ir_need_loops(g.function);
        const IrBlockVec *frontiers = ir_frontiers(g.function, &arena);
        const IrValueVec *live = ir_live_in(g.function, &arena);
        VEC_EACH(i, g.function->order) {
            const IrBlock *block = g.function->order.items[i];
            VEC_EACH(j, g.function->order)
                check_pair(block, g.function->order.items[j], &frontiers[block->id]);
            bool is_live = live[block->id].count > 0 &&
                           live[block->id].items[0] == &g.function->params[0]->value;
            g_assert_cmpint(is_live, ==, reaches(block, g.blocks[g.user], NULL));
        }
        ir_module_free(g.module);
        name_table_free(&g.names);
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/analysis/random-graphs", test_random_graphs);
    return g_test_run();
}
