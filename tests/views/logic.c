/* Diffs, lives, places and typesetting, with no widgets. */
#include "support.h"
#include "viewers/diff.h"
#include "viewers/life.h"
#include "viewers/locate.h"
#include "viewers/row_heights.h"
#include "viewers/tree_rows.h"
#include "viewers/typeset.h"

static const Line *next_line(const Snapshot *snapshot, uint32_t *block, uint32_t *index) {
    for (; *block < snapshot->block_count; ++*block, *index = 0)
        if (*index < snapshot->blocks[*block].line_count)
            return snapshot->blocks[*block].lines[(*index)++];
    return NULL;
}

/* The rows hold the later snapshot in order, each earlier line once, and a reason for each change.
 */
static void check_diff(const Diff *diff) {
    g_autoptr(GHashTable) earlier = g_hash_table_new(NULL, NULL);
    uint32_t block = 0, index = 0;
    VEC_EACH(i, diff->rows) {
        const DiffRow *row = &diff->rows.items[i];
        if (row->state != DIFF_SAME)
            g_assert_nonnull(row->reason);
        if (row->kind != DIFF_LINE || row->state == DIFF_FORMER)
            continue;
        if (!diff_row_is_earlier(row))
            g_assert_true(row->after == next_line(diff->after, &block, &index));
        if (row->state == DIFF_SAME)
            g_assert_cmpstr(row->before->text, ==, row->after->text);
        if (row->state != DIFF_ADDED && row->state != DIFF_MOVED_HERE)
            g_assert_true(g_hash_table_add(earlier, (gpointer)row->before));
    }
    g_assert_null(next_line(diff->after, &block, &index));
    block = index = 0;
    for (const Line *line; (line = next_line(diff->before, &block, &index)) != NULL;)
        g_assert_true(g_hash_table_remove(earlier, line));
    g_assert_cmpuint(g_hash_table_size(earlier), ==, 0);
}

static void check_lives(const FunctionEntry *function) {
    const Snapshot *lowered = function->history->steps.items[0].snapshot;
    Life life = {0};
    uint32_t block = 0, index = 0;
    for (const Line *line; (line = next_line(lowered, &block, &index)) != NULL;) {
        life_trace(&life, function->history, function->registers, line->id);
        g_assert_true(life.events.items[0].kind == LIFE_BORN && life.events.items[0].line == line);
        g_assert_true(VEC_LAST(life.events).kind == LIFE_REMOVED ||
                      VEC_LAST(life.events).kind == LIFE_EMITTED);
        for (uint32_t i = 1; i < life.events.count; i++)
            g_assert_cmpuint(life.events.items[i - 1].step, <=, life.events.items[i].step);
    }
    life_clear(&life);
}

static void test_every_diff_and_life(void) {
    static const char *const names[] = {"app_calculator", "app_n_queens", "opt_swap_in_loop",
                                        "opt_switch_fallthrough", "opt_unrolled_loops"};
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    Diff diff = {0};
    for (guint n = 0; n < G_N_ELEMENTS(names); n++) {
        g_autofree char *path =
            g_strdup_printf("%s/conformance/run/%s.baa", g_test_get_dir(G_TEST_DIST), names[n]);
        CompileOptions options = compile_options_default();
        options.path = path;
        options.opt.level = 2;
        options.opt.unrolls_loops = true;
        options.watch = WATCH_ALL;
        g_autoptr(Compilation) compilation = compile(&options);
        g_assert_cmpuint(compilation->functions.count, >, 0);
        VEC_EACH(f, compilation->functions) {
            const History *history = compilation->functions.items[f].history;
            for (uint32_t to = 1; to < history->steps.count; to++) {
                diff_build(&diff, history, (DiffOptions){to - 1, to, false, true});
                check_diff(&diff);
                diff_build(&diff, history,
                           (DiffOptions){g_rand_int_range(random, 0, to), to, true, false});
                check_diff(&diff);
            }
            check_lives(&compilation->functions.items[f]);
        }
    }
    diff_clear(&diff);
}

static void test_the_changed_operand(void) {
    g_autoptr(MijharModel) model = model_of("a.c", sample);
    put_caret(model, "* scale");
    Diff diff = {0};
    diff_build(&diff, mijhar_model_get_history(model),
               (DiffOptions){0, step_named(model, "mem2reg"), true, false});
    g_autoptr(GString) marked = g_string_new(NULL);
    VEC_EACH(i, diff.rows) {
        const DiffRow *row = &diff.rows.items[i];
        if (row->state != DIFF_CHANGED || strstr(row->after->text, "sub") == NULL)
            continue;
        for (const Piece *p = row->after->pieces; p < row->after->pieces + row->after->piece_count;
             p++)
            if (diff_piece_changed(row->after, p, row->before))
                g_string_append_len(marked, row->after->text + p->start, p->length);
    }
    g_assert_cmpstr(marked->str, ==, "%arg0");
    diff_clear(&diff);
}

static void trace_at(Life *life, MijharModel *model, const char *needle) {
    put_caret(model, needle);
    const History *history = mijhar_model_get_history(model);
    life_trace(life, history, mijhar_model_get_good(model)->watched->registers,
               life_instruction_at(history, mijhar_model_get_good_span(model)));
    g_assert_cmpuint(life->events.count, >, 1);
}

static void test_lives(void) {
    g_autoptr(MijharModel) model = model_of("a.c", sample);
    Life life = {0};
    trace_at(&life, model, "* 6");
    g_assert_nonnull(strstr(life.events.items[0].line->text, "mul"));
    g_assert_cmpint(VEC_LAST(life.events).kind, ==, LIFE_REMOVED);
    g_assert_nonnull(strstr(VEC_LAST(life.events).reason, "30"));
    g_assert_null(life.range);

    trace_at(&life, model, "* c");
    bool was_hoisted = false;
    VEC_EACH(i, life.events)
        was_hoisted |= life.events.items[i].kind == LIFE_MOVED;
    g_assert_true(was_hoisted);
    g_assert_cmpint(VEC_LAST(life.events).kind, ==, LIFE_EMITTED);
    g_assert_nonnull(strstr(VEC_LAST(life.events).line->text, "imul"));
    g_assert_nonnull(life.range);

    /* The machine instruction leads back to the same birth. */
    const Line *birth = life.events.items[0].line;
    life_trace(&life, mijhar_model_get_history(model), NULL, VEC_LAST(life.events).line->id);
    g_assert_true(life.events.items[0].line == birth);
    life_clear(&life);
}

static void test_constructs_at_the_caret(void) {
    static const char *const cases[][2] = {
        {"side - 9", "side"},
        {" - 9", "side"},
        {"- 9", "side - 9"},
        {";\n    return side", "9"},
        {"  return side", "return side * scale;"},
        {"{\n    int scale", "{"},
    };
    g_autoptr(MijharModel) model = model_of("a.c", sample);
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        put_caret(model, cases[i][0]);
        assert_selected(model, cases[i][1]);
    }
    mijhar_model_select_source(model, G_MAXUINT, G_MAXUINT, NULL);
    assert_selected(model, "");
}

static void test_text_shifts(void) {
    static const Span cases[][2] = {
        {{2, 10}, {2, 10}}, {{14, 20}, {12, 18}}, {{5, 20}, {5, 18}}, {{11, 13}}, {{8, 12}},
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++)
        g_assert_true(
            span_equal(text_shift_apply((TextShift){10, 14, 12}, cases[i][0]), cases[i][1]));
}

static void test_a_deep_tree(void) {
    g_autoptr(GString) text = g_string_new("int f(int x) { return 7");
    for (guint i = 0; i < 5000; i++)
        g_string_append(text, "+x");
    g_autoptr(MijharModel) model = model_of("a.c", g_string_append(text, "; }")->str);
    put_caret(model, "7");
    const Node *root = mijhar_model_get_latest(model)->unit.tree;
    Span span = mijhar_model_get_selection(model)->span;
    TreeRows tree = {0};
    tree_rows_build(&tree, root);
    g_assert_cmpuint(tree.rows.items[tree_rows_find(&tree, span)].depth, >, 5000);
    tree_rows_set_open(&tree, tree.rows.items[0].key, false);
    tree_rows_build(&tree, root);
    g_assert_cmpuint(tree.rows.count, ==, 1);
    g_assert_true(tree_rows_open_down_to(&tree, root, span));
    tree_rows_build(&tree, root);
    g_assert_cmpint(tree.rows.items[tree_rows_find(&tree, span)].node->kind, ==, NODE_INTEGER);
    tree_rows_clear(&tree);
}

static void check_order(PangoLayout *layout, const Line *line, bool rtl) {
    typeset_line(layout, line, rtl, false);
    double previous = rtl ? G_MAXDOUBLE : -1;
    for (const Piece *piece = line->pieces; piece < line->pieces + line->piece_count; piece++) {
        double x = 0, width = 0;
        typeset_piece_extent(layout, line, rtl, piece, &x, &width);
        g_assert_true(rtl ? x < previous : x > previous);
        g_assert_true(typeset_piece_at(layout, line, rtl, x + width / 2) == piece);
        previous = x;
    }
}

static void test_pieces_read_in_order(void) {
    g_autoptr(MijharModel) model =
        model_of("a.c", "long جدول[4]; int mix(int, int);\n"
                        "int دالة(int س) { return س > 1 ? mix(-10, س) : جدول[1] - جدول[س]; }");
    g_object_set(model, "ir-names", IR_NAMES_ARABIC, NULL);
    settle(model);
    PangoContext *context = pango_font_map_create_context(pango_cairo_font_map_get_default());
    g_autoptr(PangoLayout) layout = pango_layout_new(context);
    g_object_unref(context);
    const History *history = mijhar_model_get_history(model);
    const Snapshot *ends[] = {history->steps.items[0].snapshot, VEC_LAST(history->steps).snapshot};
    for (guint i = 0; i < 2; i++) {
        g_assert_cmpint(typeset_is_rtl(ends[i]), ==, i == 0);
        uint32_t block = 0, index = 0;
        for (const Line *line; (line = next_line(ends[i], &block, &index)) != NULL;)
            check_order(layout, line, i == 0);
    }
}

static void test_markup_keeps_text_as_text(void) {
    g_autofree char *markup = typeset_markup("<b> & `a < \"b\"` and a lone `");
    g_autofree char *text = NULL;
    g_assert_true(pango_parse_markup(markup, -1, 0, NULL, &text, NULL, NULL));
    g_assert_cmpstr(text, ==,
                    TYPESET_LRM "<b> & " TYPESET_FSI "a < \"b\"" TYPESET_PDI " and a lone `");
}

static void test_row_heights(void) {
    double plain[40];
    RowHeights heights;
    row_heights_init(&heights);
    heights.usual = 20;
    for (guint row = 0; row < G_N_ELEMENTS(plain); row++)
        plain[row] = heights.usual;
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (guint i = 0; i < 200; i++) {
        guint changed = g_rand_int_range(random, 0, G_N_ELEMENTS(plain));
        double height = heights.usual + 17 * g_rand_int_range(random, 0, 3), top = 0;
        g_assert_cmpfloat(row_heights_set(&heights, changed, height), ==, height - plain[changed]);
        plain[changed] = height;
        for (guint row = 0; row < G_N_ELEMENTS(plain); top += plain[row++]) {
            g_assert_cmpfloat(row_heights_top(&heights, row), ==, top);
            g_assert_cmpuint(row_heights_row_at(&heights, top), ==, row);
            g_assert_cmpuint(row_heights_row_at(&heights, top + plain[row] - 0.5), ==, row);
        }
    }
    row_heights_clear(&heights);
}

void add_logic_tests(void) {
    g_test_add_func("/logic/row-heights", test_row_heights);
    g_test_add_func("/logic/corpus", test_every_diff_and_life);
    g_test_add_func("/logic/operand", test_the_changed_operand);
    g_test_add_func("/logic/lives", test_lives);
    g_test_add_func("/logic/constructs", test_constructs_at_the_caret);
    g_test_add_func("/logic/shifts", test_text_shifts);
    g_test_add_func("/logic/deep-tree", test_a_deep_tree);
    g_test_add_func("/logic/order", test_pieces_read_in_order);
    g_test_add_func("/logic/markup", test_markup_keeps_text_as_text);
}
