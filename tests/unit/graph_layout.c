/* Graphs of random control flow, irreducible cycles included, by both layout methods. */
#include "driver/languages.h"
#include "viewers/graph/picture.h"
#include "viewers/graph/walk.h"

static void write_statements(GString *out, GRand *random, int *budget, int depth) {
    for (int left = depth == 0 ? G_MAXINT : 2; left > 0 && *budget > 0; left--) {
        int number = --*budget, choice = g_rand_int_range(random, 0, depth < 4 ? 8 : 4);
        g_string_append_printf(out, "l%d: ", number);
        if (choice == 0)
            g_string_append_printf(
                out, "if (g(1)) goto l%d;\n",
                g_rand_int_range(random, MAX(0, number - 5), MAX(number + 1, 3)));
        else if (choice == 1)
            g_string_append(out, "if (g(2)) return n;\n");
        else if (choice <= 3)
            g_string_append_printf(out, "n += g(%d);\n", number);
        if (choice <= 3)
            continue;
        static const char *const parts[][3] = {
            {"while (g(n)) {", "if (g(3)) continue; if (g(4)) break;", "}"},
            {"do {", "", "} while (g(n));"},
            {"if (g(n) && n) {", "} else {", ";}"},
            {"switch (g(n)) { case 1: case 2:", "break; case 7: n++; default:", ";}"},
        };
        for (int i = 0; i < 3; i++) {
            g_string_append(out, parts[choice - 4][i]);
            if (i < 2)
                write_statements(out, random, budget, depth + 1);
        }
    }
}

static Compilation *compile_random(guint32 seed, int statements, int level) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GString) text = g_string_new("int g(int);\nint f(int n) {\n");
    write_statements(text, random, &statements, 0);
    CompileOptions options = compile_options_default();
    options.path = "random.c";
    options.text = g_string_append(text, "return n; }")->str;
    options.opt.level = level;
    options.goal = level == 1 ? STAGE_GENERATED : STAGE_OPTIMIZED;
    options.watch = WATCH_ONE;
    options.watched_name = "f";
    Compilation *compilation = compile(&options);
    if (compilation_has_errors(compilation))
        g_error("%s in\n%s", compilation->unit.diagnostics.list.items[0]->message, text->str);
    return compilation;
}

static bool touches(LayoutBox box, LayoutPoint point) {
    return layout_boxes_meet(layout_box_grown(box, 3), (LayoutBox){point.x, point.y});
}

static void check_node(const Graph *graph, const Layout *layout, uint32_t index) {
    LayoutBox box = layout->nodes[index];
    g_assert_true(box.x >= 0 && box.x + box.width <= layout->width);
    g_assert_true(box.y >= 0 && box.y + box.height <= layout->height);
    for (uint32_t other = 0; other < index; other++)
        g_assert_false(layout_boxes_meet(box, layout->nodes[other]));
    LayoutPoint heading = {box.x + box.width / 2, box.y + 1};
    g_assert_cmpuint(walk_to_point(graph, layout, heading).node, ==, index);

    uint32_t shade = 0;
    VEC_EACH(i, layout->shades) {
        if (layout_boxes_meet(layout->shades.items[i].box, (LayoutBox){heading.x, heading.y}))
            shade = MAX(shade, layout->shades.items[i].depth);
    }
    const SnapshotBlock *block = graph->nodes[index].block;
    g_assert_cmpuint(shade, ==, graph->kind == GRAPH_CONTROL_FLOW ? block->loop_depth : 0);

    uint32_t dominators = 0, ancestors = 0;
    for (uint32_t other = 0; other < graph->node_count; other++)
        dominators += graph_dominates(graph, other, index);
    for (uint32_t at = index; at != GRAPH_NONE; at = graph->nodes[at].block->idom, ancestors++)
        g_assert_true(graph_dominates(graph, at, index));
    g_assert_cmpuint(dominators, ==, ancestors);
}

/* Says whether Graphviz made the layout. */
static bool check_graph(const History *history, guint step, GraphKind kind) {
    g_autoptr(Graph) graph = graph_new(&(GraphRequest){history, step, kind}, NULL);
    g_autoptr(Layout) layout = layout_new(graph);
    g_assert_true(layout->is_curved == layout_suits_graphviz(graph));
    for (uint32_t i = 0; i < graph->node_count; i++)
        check_node(graph, layout, i);
    VEC_EACH(i, graph->edges) {
        const GraphEdge *edge = &graph->edges.items[i];
        g_assert_true(touches(layout->nodes[edge->from], layout->routes[i].points[0]));
        g_assert_true(touches(layout->nodes[edge->to], layout->routes[i].tip));
        if (edge->is_back)
            g_assert_cmpfloat(layout->nodes[edge->to].y, <=, layout->nodes[edge->from].y);
    }
    return layout->is_curved;
}

static void test_small_graphs(void) {
    for (guint32 seed = 0; seed < (g_test_thorough() ? 500 : 12); seed++) {
        g_autoptr(Compilation) compilation = compile_random(seed, 3 + (int)seed % 60, 2);
        const History *history = compilation->watched->history;
        g_assert_true(check_graph(history, 0, GRAPH_CONTROL_FLOW) || seed >= 12);
        check_graph(history, G_MAXUINT, GRAPH_CONTROL_FLOW);
        check_graph(history, 0, GRAPH_DOMINATORS);
    }
}

static void test_large_graph_degrades(void) {
    g_autoptr(Compilation) compilation = compile_random(1, 300, 0);
    const History *history = compilation->watched->history;
    g_assert_false(check_graph(history, 0, GRAPH_CONTROL_FLOW));
    g_assert_false(check_graph(history, 0, GRAPH_DOMINATORS));
    g_autoptr(Graph) graph = graph_new(&(GraphRequest){history}, NULL);
    g_assert_true(graph->is_abridged && graph->nodes[0].line_count == 0);
}

static void test_marks_follow_changes(void) {
    g_autoptr(Compilation) compilation = compile_random(5, 8, 1);
    const History *history = compilation->watched->history;
    uint32_t all_added = 0;
    VEC_EACH(i, history->steps) {
        const Step *step = &history->steps.items[i];
        g_autoptr(Graph) graph = graph_new(&(GraphRequest){history, i}, NULL);
        uint32_t added = 0;
        for (uint32_t node = 0; node < graph->node_count; node++) {
            for (uint32_t line = 0; line < graph->nodes[node].line_count; line++)
                added += graph_line_mark(graph, graph->nodes[node].lines[line]) == MARK_ADDED;
        }
        g_assert_cmpuint(graph->step, ==, MIN(i, compilation->ir_step_count));
        g_assert_cmpuint(added, ==, i > 0 && i == graph->step ? step->counts.added : 0);
        all_added += added;
    }
    g_assert_cmpuint(all_added, >, 0);
}

static void test_arabic_is_mirrored(void) {
    g_autoptr(Compilation) compilation = compile_random(3, 8, 0);
    GraphRequest request = {compilation->watched->history};
    g_autoptr(Graph) english = graph_new(&request, NULL);
    i18n_init("ar");
    g_autoptr(Graph) arabic = graph_new(&request, NULL);
    i18n_init("en");
    g_autoptr(Layout) plain = layout_new(english);
    g_autoptr(Layout) mirrored = layout_new(arabic);
    for (uint32_t i = 0; i < english->node_count; i++)
        g_assert_cmpfloat_with_epsilon(plain->nodes[i].x + plain->nodes[i].width,
                                       plain->width - mirrored->nodes[i].x, 0.01);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    i18n_init("en");
    g_test_add_func("/graph/small", test_small_graphs);
    g_test_add_func("/graph/large", test_large_graph_degrades);
    g_test_add_func("/graph/marks", test_marks_follow_changes);
    g_test_add_func("/graph/mirrored", test_arabic_is_mirrored);
    return g_test_run();
}
