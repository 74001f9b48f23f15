/* The two graph views side by side in a real window, on one model. It needs a display. */
#include <adwaita.h>

#include "viewers/graph/canvas.h"
#include "viewers/graph/view.h"
#include "viewers/sentence.h"

static const char program[] = "fn main() -> i32 {\n"
                              "    let mut sum = 2 * 3;\n"
                              "    let mut i = 0;\n"
                              "    while i < 1000 {\n"
                              "        if i % 3 == 0 { print_int(i); } else { sum = sum + 77; }\n"
                              "        i = i + 1;\n"
                              "    }\n"
                              "    sum\n"
                              "}\n";

typedef struct Fixture {
    GtkWindow *window;
    MijharModel *model;
    GtkWidget *views[2]; /* by kind */
    MijharGraphCanvas *canvas;
} Fixture;

/* The last descendant of a type. */
static gpointer find(GtkWidget *widget, GType type) {
    for (GtkWidget *child = gtk_widget_get_last_child(widget); child != NULL;
         child = gtk_widget_get_prev_sibling(child)) {
        gpointer found = g_type_is_a(G_OBJECT_TYPE(child), type) ? child : find(child, type);
        if (found != NULL)
            return found;
    }
    return NULL;
}

static bool is_busy(Fixture *f) {
    gboolean busy = FALSE;
    g_object_get(f->model, "busy", &busy, NULL);
    return busy;
}

static void settle(Fixture *f) {
    while (is_busy(f) || gtk_widget_get_width(GTK_WIDGET(f->canvas)) == 0)
        g_main_context_iteration(NULL, TRUE);
    while (g_main_context_iteration(NULL, FALSE))
        continue;
}

static void load(Fixture *f, const char *text) {
    mijhar_model_set_source(f->model, "graph.sq", text, NULL);
    settle(f);
}

static void set_up(Fixture *f, gconstpointer unused) {
    f->model = mijhar_model_new();
    g_object_set(f->model, "level", 1, "ir-names", IR_NAMES_ENGLISH, NULL);
    mijhar_model_set_step(f->model, 0);
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
    for (GraphKind kind = 0; kind < G_N_ELEMENTS(f->views); kind++)
        gtk_box_append(GTK_BOX(box), f->views[kind] = mijhar_graph_view_new(f->model, kind));
    f->canvas = find(f->views[GRAPH_CONTROL_FLOW], MIJHAR_TYPE_GRAPH_CANVAS);
    f->window = GTK_WINDOW(gtk_window_new());
    gtk_window_set_default_size(f->window, 900, 400);
    gtk_window_set_child(f->window, box);
    gtk_window_present(f->window);
    load(f, program);
}

static void tear_down(Fixture *f, gconstpointer unused) {
    settle(f);
    gtk_window_destroy(f->window);
    g_object_unref(f->model);
}

static void assert_status(Fixture *f, GraphKind kind, const char *part) {
    const char *status = mijhar_sentence_get_text(find(f->views[kind], MIJHAR_TYPE_SENTENCE));
    if (strstr(status, part) == NULL)
        g_error("no \"%s\" in \"%s\"", part, status);
}

static void press(Fixture *f, guint key) {
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(GTK_WIDGET(f->canvas));
    gboolean was_used = FALSE;
    for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
        if (GTK_IS_EVENT_CONTROLLER_KEY(controller))
            g_signal_emit_by_name(controller, "key-pressed", key, 0, 0, &was_used);
    }
    g_assert_true(was_used);
}

/* A block's node at the current step, or GRAPH_NONE. */
static uint32_t node_of(Fixture *f, uint32_t block) {
    GraphRequest request = {mijhar_model_get_history(f->model), mijhar_model_get_step(f->model)};
    g_autoptr(Graph) graph = graph_new(&request, NULL);
    return graph_find_block(graph, block);
}

static bool is_in_sight(Fixture *f, uint32_t node) {
    GtkWidget *canvas = GTK_WIDGET(f->canvas);
    return layout_boxes_meet(
        mijhar_graph_canvas_locate(f->canvas, node),
        (LayoutBox){0, 0, gtk_widget_get_width(canvas), gtk_widget_get_height(canvas)});
}

static void test_selection_goes_both_ways(Fixture *f, gconstpointer unused) {
    assert_status(f, GRAPH_CONTROL_FLOW, "7 blocks, 1 loop");
    guint offset = strstr(program, "sum + 77") - program;
    mijhar_model_select_source(f->model, offset, offset + strlen("sum + 77"), NULL);
    for (GraphKind kind = 0; kind < G_N_ELEMENTS(f->views); kind++) {
        assert_status(f, kind, "else_6");
        assert_status(f, kind, "dominates only itself");
        assert_status(f, kind, "join_7");
    }
    g_assert_true(is_in_sight(f, node_of(f, 6)));

    press(f, GDK_KEY_Down);
    Span span = mijhar_model_get_selection(f->model)->span;
    uint32_t length = 0;
    const char *text =
        source_span_text(&mijhar_model_get_good(f->model)->unit.sources, span, &length);
    g_assert_cmpmem(text, length, "sum + 77", strlen("sum + 77"));
    press(f, GDK_KEY_Home);
    assert_status(f, GRAPH_DOMINATORS, "dominates 6 other blocks");
    press(f, GDK_KEY_Escape);
    g_assert_false(span_is_set(mijhar_model_get_selection(f->model)->span));
}

static void test_selected_block_holds_its_place(Fixture *f, gconstpointer unused) {
    const uint32_t then_block = 5;
    mijhar_model_select(f->model, (MijharSelection){.block = then_block});
    LayoutBox first = mijhar_graph_canvas_locate(f->canvas, node_of(f, then_block));
    guint steps = mijhar_model_get_history(f->model)->steps.count;
    for (guint step = 1; step < steps; step++) {
        mijhar_model_set_step(f->model, step);
        settle(f);
        LayoutBox box = mijhar_graph_canvas_locate(f->canvas, node_of(f, then_block));
        g_assert_cmpfloat_with_epsilon(box.y, first.y, 1);
        g_assert_cmpfloat_with_epsilon(box.x + box.width / 2, first.x + first.width / 2, 1);
    }
    assert_status(f, GRAPH_CONTROL_FLOW, "after the last IR step");
}

static void test_layouts_are_reused(Fixture *f, gconstpointer unused) {
    mijhar_model_set_step(f->model, 1);
    g_assert_true(is_busy(f));
    settle(f);
    mijhar_model_set_step(f->model, 0);
    g_assert_false(is_busy(f));

    g_autoptr(GString) edited = g_string_new(program);
    g_string_replace(edited, "77", "78", 1);
    const Compilation *old = mijhar_model_get_good(f->model);
    g_autoptr(Compilation) kept = compilation_ref((Compilation *)old);
    mijhar_model_set_source(f->model, "graph.sq", edited->str, NULL);
    while (mijhar_model_get_good(f->model) == kept)
        g_main_context_iteration(NULL, TRUE);
    g_assert_false(is_busy(f));
}

static void test_search_and_fit(Fixture *f, gconstpointer unused) {
    GtkWidget *view = f->views[GRAPH_CONTROL_FLOW];
    GtkEditable *search = find(view, GTK_TYPE_SEARCH_ENTRY);
    gtk_editable_set_text(search, "I32 ١٠٠٠");
    g_signal_emit_by_name(search, "search-changed");
    assert_status(f, GRAPH_CONTROL_FLOW, "0 blocks match");
    gtk_editable_set_text(search, ", ١٠٠٠");
    g_signal_emit_by_name(search, "search-changed");
    assert_status(f, GRAPH_CONTROL_FLOW, "1 block matches");
    g_signal_emit_by_name(search, "activate");
    assert_status(f, GRAPH_DOMINATORS, "test_2");

    g_assert_false(is_in_sight(f, node_of(f, 4)));
    g_assert_true(gtk_widget_activate_action(view, "graph.fit", NULL));
    g_assert_true(is_in_sight(f, 0) && is_in_sight(f, node_of(f, 4)));
    g_assert_true(gtk_widget_activate_action(view, "graph.labels-only", NULL));
    settle(f);
    g_assert_cmpfloat_with_epsilon(mijhar_graph_canvas_locate(f->canvas, 0).height,
                                   GRAPH_HEADER_HEIGHT * mijhar_graph_canvas_get_zoom(f->canvas),
                                   0.01);
}

static void test_large_function_needs_no_wait(Fixture *f, gconstpointer unused) {
    g_autoptr(GString) text = g_string_new("fn main() { let mut n = 0;\n");
    for (int i = 0; i < 1500; i++)
        g_string_append_printf(text, "if n == %d { print_int(n); }\n", i);
    g_object_set(f->model, "level", 0, NULL);
    load(f, g_string_append(text, "}")->str);
    assert_status(f, GRAPH_CONTROL_FLOW, "labels only, in a simple layout");
    assert_status(f, GRAPH_CONTROL_FLOW, "3001 blocks");
    press(f, GDK_KEY_End);
    g_assert_true(is_in_sight(f, 3000));
    mijhar_model_set_step(f->model, 1);
    g_assert_false(is_busy(f));
}

static void test_export_and_copy(Fixture *f, gconstpointer unused) {
    GtkWidget *view = f->views[GRAPH_CONTROL_FLOW];
    mijhar_graph_view_export_to(MIJHAR_GRAPH_VIEW(view), "flow.png");
    g_assert_true(gtk_widget_activate_action(view, "graph.copy", NULL));
    settle(f);
    g_autoptr(GdkTexture) saved = gdk_texture_new_from_filename("flow.png", NULL);
    g_auto(GValue) copied = G_VALUE_INIT;
    g_value_init(&copied, GDK_TYPE_TEXTURE);
    g_assert_true(gdk_content_provider_get_value(
        gdk_clipboard_get_content(gtk_widget_get_clipboard(view)), &copied, NULL));
    g_assert_cmpint(gdk_texture_get_height(saved), >, 500);
    g_assert_cmpint(gdk_texture_get_height(g_value_get_object(&copied)), ==,
                    gdk_texture_get_height(saved));
}

int main(int argc, char **argv) {
    static const struct {
        const char *path;
        void (*run)(Fixture *f, gconstpointer unused);
    } tests[] = {
        {"/selection", test_selection_goes_both_ways},
        {"/place", test_selected_block_holds_its_place},
        {"/reuse", test_layouts_are_reused},
        {"/search", test_search_and_fit},
        {"/large", test_large_function_needs_no_wait},
        {"/export", test_export_and_copy},
    };
    g_test_init(&argc, &argv, NULL);
    i18n_init("en");
    gtk_disable_setlocale();
    adw_init();
    for (size_t i = 0; i < G_N_ELEMENTS(tests); i++)
        g_test_add(tests[i].path, Fixture, NULL, set_up, tests[i].run, tear_down);
    return g_test_run();
}
