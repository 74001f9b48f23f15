/* Joins a canvas to the model. Each change makes a new graph; its layout comes from the few that
 * are kept, or at once from the simple method, or from the layout thread, while the last graph
 * stays on screen. A very large graph is made on a worker as well. */
#include "viewers/graph/view.h"

#include <adwaita.h>

#include "viewers/errands.h"
#include "viewers/graph/canvas.h"
#include "viewers/graph/graph-resources.h"
#include "viewers/graph/saving.h"
#include "viewers/graph/status.h"
#include "viewers/job.h"
#include "viewers/sentence.h"
#include "viewers/typeset.h"

#define ZOOM_STEP 1.25
#define STATUS_LINES 2
#define MAX_KEPT_LAYOUTS 64

struct _MijharGraphView {
    GtkWidget parent_instance;
    GtkEditable *search;
    GtkToggleButton *labels_only;
    GtkScrolledWindow *scroller;
    GtkLabel *placeholder;
    MijharSentence *status;
    MijharGraphCanvas *canvas;

    MijharModel *model;
    GraphKind kind;
    GraphDetail detail;
    bool is_stale;
    bool owes_reveal; /* the selection moved while the graph was behind */
    Graph *graph;     /* the one on screen, or NULL */
    bool is_simple;
    Focus focus;
    GHashTable *layouts; /* digest -> Layout */
    GCancellable *pending;
    Errands errands;
};

G_DEFINE_FINAL_TYPE(MijharGraphView, mijhar_graph_view, GTK_TYPE_WIDGET)

typedef struct Request {
    MijharGraphView *view;
    MijharModel *model;
    Graph *graph;
    char *digest;
} Request;

/* A very large graph for a worker to make and lay out. */
typedef struct Order {
    GraphRequest request;
    Compilation *owner;
    Graph *graph;
    Layout *layout;
} Order;

static void update_status(MijharGraphView *self) {
    g_autofree char *markup = NULL;
    if (self->graph != NULL)
        markup = status_markup(&(GraphStatus){self->graph, &self->focus,
                                              mijhar_model_get_step(self->model), self->is_simple,
                                              *gtk_editable_get_text(self->search) != '\0'});
    mijhar_sentence_set_markup(self->status, markup != NULL ? markup : "");
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->canvas),
                                   GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                   mijhar_sentence_get_text(self->status), -1);
}

/* Takes the graph that the canvas is about to get, or none and a message. */
static void set_graph(MijharGraphView *self, Graph *graph, const char *message) {
    static const char *const actions[] = {"graph.zoom-in", "graph.zoom-out", "graph.actual-size",
                                          "graph.fit",     "graph.copy",     "graph.copy-dot",
                                          "graph.export"};
    g_clear_pointer(&self->graph, graph_unref);
    focus_clear(&self->focus);
    if (graph != NULL) {
        self->graph = graph_ref(graph);
        focus_select(&self->focus, graph, self->model);
        focus_search(&self->focus, graph, gtk_editable_get_text(self->search));
        gtk_toggle_button_set_active(self->labels_only, !graph->shows_instructions);
    } else {
        mijhar_graph_canvas_show(self->canvas, NULL, NULL);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(actions); i++)
        gtk_widget_action_set_enabled(GTK_WIDGET(self), actions[i], graph != NULL);
    g_autofree char *markup = typeset_markup(message);
    gtk_label_set_markup(self->placeholder, markup);
    gtk_widget_set_visible(GTK_WIDGET(self->placeholder), graph == NULL);
    update_status(self);
}

static uint32_t selected_block(MijharGraphView *self) {
    return self->focus.node != GRAPH_NONE ? self->graph->nodes[self->focus.node].block->id : 0;
}

static void show(MijharGraphView *self, Graph *graph, Layout *layout) {
    bool is_same_function = self->graph != NULL && g_str_equal(self->graph->history->function_name,
                                                               graph->history->function_name);
    uint32_t held = selected_block(self);
    self->is_simple = !layout->is_curved;
    set_graph(self, graph, "");
    if (graph_find_block(graph, held) == GRAPH_NONE)
        held = selected_block(self);
    if (is_same_function)
        mijhar_graph_canvas_replace(self->canvas, graph, layout, held);
    else
        mijhar_graph_canvas_show(self->canvas, graph, layout);
    if (self->owes_reveal && self->focus.node != GRAPH_NONE)
        mijhar_graph_canvas_reveal(self->canvas, self->focus.node, self->focus.line);
    self->owes_reveal = false;

    g_autofree char *title = graph_title(graph);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->canvas), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   title, -1);
}

static void on_laid_out(GObject *source, GAsyncResult *result, gpointer data) {
    g_autofree Request *request = data;
    g_autoptr(MijharGraphView) self = request->view;
    g_autoptr(MijharModel) model = request->model;
    g_autoptr(Graph) graph = request->graph;
    g_autofree char *digest = request->digest;
    Layout *layout = layout_new_finish(result, NULL);
    if (layout != NULL) {
        if (g_hash_table_size(self->layouts) >= MAX_KEPT_LAYOUTS)
            g_hash_table_remove_all(self->layouts);
        g_hash_table_insert(self->layouts, g_steal_pointer(&digest), layout);
        g_clear_object(&self->pending);
        show(self, graph, layout);
    }
    mijhar_model_release(model);
}

static void lay_out(MijharGraphView *self, Graph *graph) {
    if (!layout_suits_graphviz(graph)) {
        g_autoptr(Layout) simple = layout_new(graph);
        show(self, graph, simple);
        return;
    }
    g_autofree char *digest = layout_digest(graph);
    Layout *kept = g_hash_table_lookup(self->layouts, digest);
    if (kept != NULL) {
        show(self, graph, kept);
        return;
    }
    Request *request = g_new(Request, 1);
    *request = (Request){g_object_ref(self), g_object_ref(self->model), graph_ref(graph),
                         g_steal_pointer(&digest)};
    self->pending = g_cancellable_new();
    mijhar_model_hold(self->model);
    layout_new_async(graph, self->pending, on_laid_out, request);
}

static void cancel_pending(MijharGraphView *self) {
    g_cancellable_cancel(self->pending);
    g_clear_object(&self->pending);
    errands_cancel(&self->errands);
}

/* For the model as it is now; the history is NULL if it has no function. */
static GraphRequest current_request(MijharGraphView *self) {
    const History *history = self->model != NULL ? mijhar_model_get_history(self->model) : NULL;
    if (history == NULL)
        return (GraphRequest){0};
    guint step = mijhar_model_get_step(self->model);
    guint last = mijhar_model_get_good(self->model)->ir_step_count;
    return (GraphRequest){history, step, self->kind, self->detail,
                          mijhar_model_get_profile(self->model, MIN(step, last))};
}

static Graph *make_graph(MijharGraphView *self) {
    GraphRequest request = current_request(self);
    return request.history != NULL ? graph_new(&request, mijhar_model_get_good(self->model)) : NULL;
}

static void fill_order(gpointer data) {
    Order *order = data;
    order->graph = graph_new(&order->request, order->owner);
    if (!layout_suits_graphviz(order->graph))
        order->layout = layout_new(order->graph);
}

static void on_order_filled(gpointer view, gpointer data) {
    Order *order = data;
    const Profile *profile = current_request(view).profile;
    if (profile != NULL)
        graph_add_counts(order->graph, profile);
    if (order->layout != NULL)
        show(view, order->graph, order->layout);
    else
        lay_out(view, order->graph);
}

static void order_free(gpointer data) {
    Order *order = data;
    g_clear_pointer(&order->graph, graph_unref);
    g_clear_pointer(&order->layout, layout_unref);
    g_free(order);
}

static void send_order(MijharGraphView *self, GraphRequest request) {
    static const ErrandKind kind = {fill_order, on_order_filled, order_free};
    request.profile = NULL; /* the model may drop it at any time */
    Order order = {request, mijhar_model_get_good(self->model)};
    errands_send(&self->errands, &kind, self, self->model, g_memdup2(&order, sizeof order));
}

static void refresh(MijharGraphView *self) {
    cancel_pending(self);
    self->is_stale = !gtk_widget_get_mapped(GTK_WIDGET(self));
    /* Its place on screen is not worth keeping a huge compilation alive for. */
    if (self->is_stale && self->graph != NULL && job_is_huge(self->graph->owner))
        set_graph(self, NULL, "");
    if (self->is_stale)
        return;
    GraphRequest wanted = current_request(self);
    if (wanted.history != NULL &&
        wanted.history->steps.items[wanted.step].snapshot->inst_count > ERRAND_INSTRUCTIONS) {
        send_order(self, wanted);
        return;
    }
    g_autoptr(Graph) graph = make_graph(self);
    if (graph == NULL || graph->node_count == 0) {
        set_graph(self, NULL,
                  graph == NULL ? _("A function's graph appears here once the program compiles.")
                                : _("By this step the function has been removed, because nothing "
                                    "calls it any more."));
        return;
    }
    lay_out(self, graph);
}

/* Whether the graph on screen is the model's, so that spans and ids mean the same to both. */
static bool is_current(MijharGraphView *self) {
    return self->graph != NULL && !self->is_stale &&
           self->graph->owner == mijhar_model_get_good(self->model);
}

static void on_selection_changed(MijharGraphView *self) {
    self->is_stale |= !gtk_widget_get_mapped(GTK_WIDGET(self));
    self->owes_reveal = !is_current(self);
    if (self->owes_reveal)
        return;
    const MijharSelection *selection = mijhar_model_get_selection(self->model);
    focus_select(&self->focus, self->graph, self->model);
    if (selection->sender != self && self->focus.node != GRAPH_NONE)
        mijhar_graph_canvas_reveal(self->canvas, self->focus.node, self->focus.line);
    gtk_widget_queue_draw(GTK_WIDGET(self->canvas));
    update_status(self);
}

static void on_picked(MijharGraphView *self, guint node, guint line) {
    if (!is_current(self))
        return;
    MijharSelection selection = {.sender = self};
    if (node != GRAPH_NONE) {
        const SnapshotBlock *block = self->graph->nodes[node].block;
        selection.block = block->id;
        selection.inst = line != GRAPH_NONE ? block->lines[line]->id : 0;
        selection.span = line != GRAPH_NONE ? block->lines[line]->span : block->span;
    }
    mijhar_model_select(self->model, selection);
}

/* Selects the match after the selected block, or before it, going round at the ends. */
static void show_match(MijharGraphView *self, bool forwards) {
    if (!is_current(self) || self->focus.matches->len == 0)
        return;
    const uint32_t *matches = (const uint32_t *)self->focus.matches->data;
    uint32_t count = self->focus.matches->len, node = self->focus.node, passed = 0;
    while (passed < count && node != GRAPH_NONE && matches[passed] < node + forwards)
        passed++;
    uint32_t match = matches[(forwards ? passed : passed + count - 1) % count];
    on_picked(self, match, GRAPH_NONE);
    mijhar_graph_canvas_reveal(self->canvas, match, GRAPH_NONE);
}

static void show_next_match(MijharGraphView *self) {
    show_match(self, true);
}

static void show_previous_match(MijharGraphView *self) {
    show_match(self, false);
}

static void on_search_changed(MijharGraphView *self) {
    if (self->graph == NULL)
        return;
    focus_search(&self->focus, self->graph, gtk_editable_get_text(self->search));
    if (self->focus.matches->len > 0)
        mijhar_graph_canvas_reveal(self->canvas, g_array_index(self->focus.matches, uint32_t, 0),
                                   GRAPH_NONE);
    gtk_widget_queue_draw(GTK_WIDGET(self->canvas));
    update_status(self);
}

static void stop_search(MijharGraphView *self) {
    gtk_editable_set_text(self->search, "");
    gtk_widget_grab_focus(GTK_WIDGET(self->canvas));
}

static void toggle_labels(MijharGraphView *self) {
    bool shows_instructions = self->graph == NULL || self->graph->shows_instructions;
    self->detail = shows_instructions ? GRAPH_DETAIL_LABELS : GRAPH_DETAIL_INSTRUCTIONS;
    refresh(self);
}

static void zoom_by(MijharGraphView *self, double factor) {
    mijhar_graph_canvas_set_zoom(self->canvas, mijhar_graph_canvas_get_zoom(self->canvas) * factor);
}

static void zoom_in(MijharGraphView *self) {
    zoom_by(self, ZOOM_STEP);
}

static void zoom_out(MijharGraphView *self) {
    zoom_by(self, 1 / ZOOM_STEP);
}

static void show_actual_size(MijharGraphView *self) {
    mijhar_graph_canvas_set_zoom(self->canvas, 1);
}

static void fit(MijharGraphView *self) {
    mijhar_graph_canvas_fit(self->canvas);
}

static void find(MijharGraphView *self) {
    gtk_widget_grab_focus(GTK_WIDGET(self->search));
}

static void copy_image(MijharGraphView *self) {
    saving_copy_image(GTK_WIDGET(self), self->model, self->graph);
}

static void copy_dot(MijharGraphView *self) {
    saving_copy_dot(GTK_WIDGET(self), self->graph);
}

static void export_report(MijharGraphView *self) {
    mijhar_graph_export_report(GTK_WIDGET(self), self->model);
}

void mijhar_graph_view_export_to(MijharGraphView *self, const char *path) {
    g_autoptr(Graph) graph = make_graph(self);
    if (graph != NULL)
        saving_export_graph(GTK_WIDGET(self), self->model, graph, path);
}

static void export_as(GtkWidget *widget, const char *name, GVariant *extension) {
    MijharGraphView *self = MIJHAR_GRAPH_VIEW(widget);
    g_autoptr(Graph) graph = make_graph(self);
    if (graph != NULL)
        saving_ask_to_export_graph(widget, self->model, graph,
                                   g_variant_get_string(extension, NULL));
}

void mijhar_graph_view_export(MijharGraphView *self) {
    g_autoptr(GVariant) extension = g_variant_ref_sink(g_variant_new_string(".svg"));
    export_as(GTK_WIDGET(self), NULL, extension);
}

static const struct {
    const char *name;
    void (*run)(MijharGraphView *self);
    const char *keys;
} actions[] = {
    {"graph.zoom-in", zoom_in, "plus|equal|KP_Add"},
    {"graph.zoom-out", zoom_out, "minus|KP_Subtract"},
    {"graph.actual-size", show_actual_size, "1|KP_1"},
    {"graph.fit", fit, "0|KP_0"},
    {"graph.labels-only", toggle_labels, "l"},
    {"graph.find", find, "f|slash"},
    {"graph.copy", copy_image, "<Control>c"},
    {"graph.copy-dot", copy_dot, NULL},
    {"graph.export-report", export_report, NULL},
};

static void activate(GtkWidget *widget, const char *name, GVariant *parameter) {
    for (size_t i = 0; i < G_N_ELEMENTS(actions); i++) {
        if (g_str_equal(actions[i].name, name))
            actions[i].run(MIJHAR_GRAPH_VIEW(widget));
    }
}

static void drop_model(MijharGraphView *self) {
    cancel_pending(self);
    if (self->model != NULL)
        g_signal_handlers_disconnect_by_data(self->model, self);
    g_clear_object(&self->model);
}

void mijhar_graph_view_set_model(MijharGraphView *self, MijharModel *model) {
    static const char *const changes[] = {"compiled", "step-changed", "profile-changed"};
    if (model == self->model)
        return;
    drop_model(self);
    set_graph(self, NULL, "");
    if (model != NULL) {
        self->model = g_object_ref(model);
        for (size_t i = 0; i < G_N_ELEMENTS(changes); i++)
            g_signal_connect_swapped(model, changes[i], G_CALLBACK(refresh), self);
        g_signal_connect_swapped(model, "selection-changed", G_CALLBACK(on_selection_changed),
                                 self);
    }
    refresh(self);
}

static void map(GtkWidget *widget) {
    MijharGraphView *self = MIJHAR_GRAPH_VIEW(widget);
    GTK_WIDGET_CLASS(mijhar_graph_view_parent_class)->map(widget);
    if (!self->is_stale)
        return;
    refresh(self);
    on_selection_changed(self);
}

static gboolean grab_focus(GtkWidget *widget) {
    return gtk_widget_grab_focus(GTK_WIDGET(MIJHAR_GRAPH_VIEW(widget)->canvas));
}

static void dispose(GObject *object) {
    MijharGraphView *self = MIJHAR_GRAPH_VIEW(object);
    drop_model(self);
    g_signal_handlers_disconnect_by_data(adw_style_manager_get_default(), self);
    g_clear_pointer(&self->graph, graph_unref);
    GtkWidget *child = NULL;
    while ((child = gtk_widget_get_first_child(GTK_WIDGET(self))) != NULL)
        gtk_widget_unparent(child);
    g_clear_pointer(&self->layouts, g_hash_table_unref);
    focus_clear(&self->focus);
    G_OBJECT_CLASS(mijhar_graph_view_parent_class)->dispose(object);
}

static void mijhar_graph_view_class_init(MijharGraphViewClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    widget_class->map = map;
    widget_class->grab_focus = grab_focus;

    g_autoptr(GBytes) template =
        g_resource_lookup_data(graph_get_resource(), "/graph/view.ui", 0, NULL);
    gtk_widget_class_set_template(widget_class, template);
    gtk_widget_class_bind_template_child(widget_class, MijharGraphView, search);
    gtk_widget_class_bind_template_child(widget_class, MijharGraphView, labels_only);
    gtk_widget_class_bind_template_child(widget_class, MijharGraphView, scroller);
    gtk_widget_class_bind_template_child(widget_class, MijharGraphView, placeholder);
    gtk_widget_class_bind_template_callback(widget_class, on_search_changed);
    gtk_widget_class_bind_template_callback(widget_class, show_next_match);
    gtk_widget_class_bind_template_callback(widget_class, show_previous_match);
    gtk_widget_class_bind_template_callback(widget_class, stop_search);
    gtk_widget_class_bind_template_callback(widget_class, toggle_labels);

    gtk_widget_class_install_action(widget_class, "graph.export", "s", export_as);
    for (size_t i = 0; i < G_N_ELEMENTS(actions); i++) {
        gtk_widget_class_install_action(widget_class, actions[i].name, NULL, activate);
        if (actions[i].keys == NULL)
            continue;
        g_autoptr(GtkShortcut) shortcut =
            gtk_shortcut_new(gtk_shortcut_trigger_parse_string(actions[i].keys),
                             gtk_named_action_new(actions[i].name));
        gtk_widget_class_add_shortcut(widget_class, shortcut);
    }
}

static void mijhar_graph_view_init(MijharGraphView *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    self->layouts =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)layout_unref);
    self->is_stale = true;
    self->status = MIJHAR_SENTENCE(mijhar_sentence_new("caption", STATUS_LINES));
    g_object_set(self->status, "margin-start", 9, "margin-end", 9, "margin-top", 3, "margin-bottom",
                 3, NULL);
    gtk_widget_set_parent(GTK_WIDGET(self->status), GTK_WIDGET(self));
    self->canvas = MIJHAR_GRAPH_CANVAS(mijhar_graph_canvas_new(&self->focus));
    gtk_scrolled_window_set_child(self->scroller, GTK_WIDGET(self->canvas));
    g_signal_connect_swapped(self->canvas, "picked", G_CALLBACK(on_picked), self);
    g_signal_connect_swapped(adw_style_manager_get_default(), "notify::dark",
                             G_CALLBACK(update_status), self);
    set_graph(self, NULL, "");
}

GtkWidget *mijhar_graph_view_new(MijharModel *model, GraphKind kind) {
    MijharGraphView *self = g_object_new(MIJHAR_TYPE_GRAPH_VIEW, NULL);
    self->kind = kind;
    mijhar_graph_view_set_model(self, model);
    return GTK_WIDGET(self);
}
