/* The canvas is a window onto the layout: an origin and a zoom. The origin may lie outside the
 * layout, so that a block can hold its place when the graph around it shrinks; the scroll bars
 * cover the layout and the window together. */
#include "viewers/graph/canvas.h"

#include <adwaita.h>
#include <math.h>

#include "viewers/graph/walk.h"

#define MIN_ZOOM 0.04
#define MAX_ZOOM 4.0
#define MIN_FIRST_ZOOM 0.75 /* a graph opens large enough to read */
#define WHEEL_ZOOM 1.15
#define DRAG_THRESHOLD 4
#define KEPT_IN_SIGHT 60

struct _MijharGraphCanvas {
    GtkWidget parent_instance;
    Graph *graph;
    Layout *layout;
    const Focus *focus;
    Painter *painter;

    LayoutPoint origin; /* the point of the layout at the top left corner */
    double zoom;
    int width; /* as last allocated */
    bool is_placed;
    bool is_untouched; /* since it was placed, so it is placed again when the size changes */

    GtkAdjustment *adjustments[2]; /* by orientation */
    GtkScrollablePolicy policies[2];
    bool is_configuring;

    LayoutPoint pointer;
    LayoutPoint drag_origin;
    bool is_dragging;
    double pinch_zoom;
};

G_DEFINE_FINAL_TYPE_WITH_CODE(MijharGraphCanvas, mijhar_graph_canvas, GTK_TYPE_WIDGET,
                              G_IMPLEMENT_INTERFACE(GTK_TYPE_SCROLLABLE, NULL))

enum {
    PROP_HADJUSTMENT = 1,
    PROP_VADJUSTMENT,
    PROP_HSCROLL_POLICY,
    PROP_VSCROLL_POLICY,
};

static guint picked_signal;

static LayoutBox visible_part(MijharGraphCanvas *self) {
    GtkWidget *widget = GTK_WIDGET(self);
    return (LayoutBox){self->origin.x, self->origin.y, gtk_widget_get_width(widget) / self->zoom,
                       gtk_widget_get_height(widget) / self->zoom};
}

static LayoutPoint to_layout(MijharGraphCanvas *self, double x, double y) {
    return (LayoutPoint){self->origin.x + x / self->zoom, self->origin.y + y / self->zoom};
}

static void configure(MijharGraphCanvas *self, GtkOrientation orientation, double start,
                      double page, double length) {
    if (self->adjustments[orientation] == NULL)
        return;
    double zoom = self->zoom;
    gtk_adjustment_configure(self->adjustments[orientation], start * zoom, MIN(start, 0) * zoom,
                             MAX(start + page, length) * zoom, 40, page * zoom * 0.9, page * zoom);
}

static void move_to(MijharGraphCanvas *self, LayoutPoint origin) {
    LayoutBox visible = visible_part(self);
    double width = self->layout != NULL ? self->layout->width : 0;
    double height = self->layout != NULL ? self->layout->height : 0;
    self->origin = origin;
    self->is_configuring = true;
    configure(self, GTK_ORIENTATION_HORIZONTAL, origin.x, visible.width, width);
    configure(self, GTK_ORIENTATION_VERTICAL, origin.y, visible.height, height);
    self->is_configuring = false;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

/* Moves at the user's wish, but never quite off the graph. */
static void pan_to(MijharGraphCanvas *self, LayoutPoint origin) {
    if (self->layout == NULL)
        return;
    LayoutBox visible = visible_part(self);
    double kept = KEPT_IN_SIGHT;
    origin.x = MAX(MIN(origin.x, self->layout->width - kept), kept - visible.width);
    origin.y = MAX(MIN(origin.y, self->layout->height - kept), kept - visible.height);
    self->is_untouched = false;
    move_to(self, origin);
}

static void zoom_about(MijharGraphCanvas *self, double zoom, LayoutPoint pivot) {
    LayoutPoint held = to_layout(self, pivot.x, pivot.y);
    self->zoom = CLAMP(zoom, MIN_ZOOM, MAX_ZOOM);
    pan_to(self, (LayoutPoint){held.x - pivot.x / self->zoom, held.y - pivot.y / self->zoom});
}

static double zoom_that_fits(MijharGraphCanvas *self, bool in_height_too) {
    GtkWidget *widget = GTK_WIDGET(self);
    double zoom = MIN(1, gtk_widget_get_width(widget) / self->layout->width);
    return in_height_too ? MIN(zoom, gtk_widget_get_height(widget) / self->layout->height) : zoom;
}

/* Where the blocks in the top part of a layout have their weight. */
static double centre_of_top(const Graph *graph, const Layout *layout, double height) {
    double moment = 0, weight = 0;
    for (uint32_t i = 0; i < graph->node_count; i++) {
        LayoutBox box = layout->nodes[i];
        double area = i == 0 || box.y < height ? box.width * box.height : 0;
        moment += area * (box.x + box.width / 2);
        weight += area;
    }
    return moment / weight;
}

/* Shows the top: centred if it fits, and else as much as it can with the entry block in sight. */
static void place(MijharGraphCanvas *self, double zoom) {
    const Layout *layout = self->layout;
    self->zoom = CLAMP(zoom, MIN_ZOOM, MAX_ZOOM);
    LayoutBox visible = visible_part(self), entry = layout->nodes[0];
    double spare = layout->width - visible.width, x = spare / 2;
    if (spare > 0) {
        x = centre_of_top(self->graph, layout, visible.height) - visible.width / 2;
        x = MAX(x, entry.x + entry.width + LAYOUT_MARGIN - visible.width);
        x = CLAMP(MIN(x, entry.x - LAYOUT_MARGIN), 0, spare);
    }
    move_to(self, (LayoutPoint){x, 0});
    self->is_placed = true;
}

static void place_afresh(MijharGraphCanvas *self) {
    if (self->layout == NULL || gtk_widget_get_width(GTK_WIDGET(self)) == 0)
        return;
    place(self, MAX(zoom_that_fits(self, false), MIN_FIRST_ZOOM));
    if (self->focus->node != GRAPH_NONE)
        mijhar_graph_canvas_reveal(self, self->focus->node, self->focus->line);
    self->is_untouched = true;
}

static void take(MijharGraphCanvas *self, Graph *graph, Layout *layout) {
    g_clear_pointer(&self->graph, graph_unref);
    g_clear_pointer(&self->layout, layout_unref);
    self->graph = graph != NULL ? graph_ref(graph) : NULL;
    self->layout = layout != NULL ? layout_ref(layout) : NULL;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

void mijhar_graph_canvas_show(MijharGraphCanvas *self, Graph *graph, Layout *layout) {
    take(self, graph, layout);
    self->is_placed = false;
    place_afresh(self);
}

/* Of the blocks that the next graph has too, the one with this id or else the most central. */
static uint32_t choose_anchor(MijharGraphCanvas *self, const Graph *next, uint32_t block) {
    if (graph_find_block(self->graph, block) != GRAPH_NONE &&
        graph_find_block(next, block) != GRAPH_NONE)
        return graph_find_block(self->graph, block);
    LayoutBox visible = visible_part(self);
    /* While the top is in sight, it is the top that should stay. */
    double wanted_y = visible.y <= LAYOUT_MARGIN ? 0 : visible.y + visible.height / 2;
    uint32_t best = GRAPH_NONE;
    double nearest = G_MAXDOUBLE;
    for (uint32_t i = 0; i < self->graph->node_count; i++) {
        LayoutBox box = self->layout->nodes[i];
        double distance = fabs(box.x + box.width / 2 - visible.x - visible.width / 2) / 4 +
                          fabs(box.y - wanted_y);
        if (distance < nearest &&
            graph_find_block(next, self->graph->nodes[i].block->id) != GRAPH_NONE) {
            nearest = distance;
            best = i;
        }
    }
    return best;
}

void mijhar_graph_canvas_replace(MijharGraphCanvas *self, Graph *graph, Layout *layout,
                                 uint32_t block) {
    if (layout == self->layout &&
        (block == 0 || graph_find_block(graph, block) == graph_find_block(self->graph, block))) {
        take(self, graph, layout);
        return;
    }
    bool is_free = !self->is_placed || (self->is_untouched && block == 0);
    uint32_t anchor = is_free ? GRAPH_NONE : choose_anchor(self, graph, block);
    if (anchor == GRAPH_NONE) {
        mijhar_graph_canvas_show(self, graph, layout);
        return;
    }
    LayoutBox was = self->layout->nodes[anchor];
    LayoutBox is = layout->nodes[graph_find_block(graph, self->graph->nodes[anchor].block->id)];
    take(self, graph, layout);
    move_to(self, (LayoutPoint){self->origin.x + is.x + is.width / 2 - was.x - was.width / 2,
                                self->origin.y + is.y - was.y});
}

/* Where a window must start to show a stretch: centred on it if it is far away. */
static double start_to_show(double start, double page, double from, double length) {
    if (length >= page)
        return CLAMP(start, from, from + length - page);
    if (from + length < start || from > start + page)
        return from + (length - page) / 2;
    return CLAMP(start, from + length - page, from);
}

void mijhar_graph_canvas_reveal(MijharGraphCanvas *self, uint32_t node, uint32_t line) {
    if (!self->is_placed)
        return;
    LayoutBox box = self->layout->nodes[node], visible = visible_part(self);
    if (box.height + 2 * LAYOUT_MARGIN > visible.height) {
        box.y += line < self->graph->nodes[node].line_count ? graph_line_offset(line) : 0;
        box.height = GRAPH_HEADER_HEIGHT;
    }
    box = layout_box_grown(box, LAYOUT_MARGIN / 2.0);
    LayoutPoint origin = {start_to_show(visible.x, visible.width, box.x, box.width),
                          start_to_show(visible.y, visible.height, box.y, box.height)};
    move_to(self, origin);
}

void mijhar_graph_canvas_fit(MijharGraphCanvas *self) {
    if (!self->is_placed)
        return;
    place(self, zoom_that_fits(self, true));
    self->is_untouched = false;
}

double mijhar_graph_canvas_get_zoom(MijharGraphCanvas *self) {
    return self->zoom;
}

void mijhar_graph_canvas_set_zoom(MijharGraphCanvas *self, double zoom) {
    if (!self->is_placed)
        return;
    /* About the selected block if it is in sight, and else about the middle of what is. */
    LayoutBox visible = visible_part(self),
              held = {0, 0, self->layout->width, self->layout->height};
    uint32_t node = self->focus->node;
    if (node != GRAPH_NONE && layout_boxes_meet(self->layout->nodes[node], visible))
        held = self->layout->nodes[node];
    double x = (MAX(held.x, visible.x) + MIN(held.x + held.width, visible.x + visible.width)) / 2;
    double y = (MAX(held.y, visible.y) + MIN(held.y + held.height, visible.y + visible.height)) / 2;
    zoom_about(self, zoom,
               (LayoutPoint){(x - visible.x) * self->zoom, (y - visible.y) * self->zoom});
}

LayoutBox mijhar_graph_canvas_locate(MijharGraphCanvas *self, uint32_t node) {
    LayoutBox box = self->layout->nodes[node];
    return (LayoutBox){(box.x - self->origin.x) * self->zoom, (box.y - self->origin.y) * self->zoom,
                       box.width * self->zoom, box.height * self->zoom};
}

static void on_scrolled(MijharGraphCanvas *self, GtkAdjustment *adjustment) {
    if (self->is_configuring)
        return;
    bool is_horizontal = adjustment == self->adjustments[GTK_ORIENTATION_HORIZONTAL];
    *(is_horizontal ? &self->origin.x : &self->origin.y) =
        gtk_adjustment_get_value(adjustment) / self->zoom;
    self->is_untouched = false;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static Place place_at(MijharGraphCanvas *self, double x, double y) {
    if (self->layout == NULL)
        return (Place){GRAPH_NONE, GRAPH_NONE};
    return walk_to_point(self->graph, self->layout, to_layout(self, x, y));
}

static void on_drag_begin(MijharGraphCanvas *self) {
    gtk_widget_grab_focus(GTK_WIDGET(self));
    self->drag_origin = self->origin;
    self->is_dragging = false;
}

static void on_drag_update(MijharGraphCanvas *self, double dx, double dy) {
    if (!self->is_dragging && hypot(dx, dy) < DRAG_THRESHOLD)
        return;
    self->is_dragging = true;
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self), "grabbing");
    pan_to(self, (LayoutPoint){self->drag_origin.x - dx / self->zoom,
                               self->drag_origin.y - dy / self->zoom});
}

static void on_drag_end(MijharGraphCanvas *self, double dx, double dy, GtkGestureDrag *drag) {
    gtk_widget_set_cursor(GTK_WIDGET(self), NULL);
    double x = 0, y = 0;
    if (self->is_dragging || !gtk_gesture_drag_get_start_point(drag, &x, &y) ||
        gtk_gesture_single_get_current_button(GTK_GESTURE_SINGLE(drag)) > GDK_BUTTON_PRIMARY)
        return;
    Place picked = place_at(self, x, y);
    g_signal_emit(self, picked_signal, 0, picked.node, picked.line);
}

static void on_motion(MijharGraphCanvas *self, double x, double y) {
    self->pointer = (LayoutPoint){x, y};
}

static gboolean on_wheel(MijharGraphCanvas *self, double dx, double dy,
                         GtkEventControllerScroll *wheel) {
    if (!(gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(wheel)) &
          GDK_CONTROL_MASK))
        return GDK_EVENT_PROPAGATE;
    bool is_in_pixels = gtk_event_controller_scroll_get_unit(wheel) == GDK_SCROLL_UNIT_SURFACE;
    zoom_about(self, self->zoom * pow(WHEEL_ZOOM, is_in_pixels ? -dy / 20 : -dy), self->pointer);
    return GDK_EVENT_STOP;
}

static void on_pinch_begin(MijharGraphCanvas *self) {
    self->pinch_zoom = self->zoom;
}

static void on_pinch(MijharGraphCanvas *self, double scale, GtkGesture *pinch) {
    LayoutPoint centre = self->pointer;
    gtk_gesture_get_bounding_box_center(pinch, &centre.x, &centre.y);
    zoom_about(self, self->pinch_zoom * scale, centre);
}

static gboolean on_key(MijharGraphCanvas *self, guint key, guint code, GdkModifierType state) {
    if (self->layout == NULL || (state & (GDK_CONTROL_MASK | GDK_ALT_MASK)))
        return GDK_EVENT_PROPAGATE;
    Place at = {self->focus->node, self->focus->line};
    if (!walk_by_key(self->graph, self->layout, key, &at))
        return GDK_EVENT_PROPAGATE;
    g_signal_emit(self, picked_signal, 0, at.node, at.line);
    if (at.node != GRAPH_NONE)
        mijhar_graph_canvas_reveal(self, at.node, at.line);
    return GDK_EVENT_STOP;
}

static gboolean query_tooltip(GtkWidget *widget, int x, int y, gboolean by_keyboard,
                              GtkTooltip *tooltip) {
    MijharGraphCanvas *self = MIJHAR_GRAPH_CANVAS(widget);
    Place at = by_keyboard ? (Place){self->focus->node, self->focus->line} : place_at(self, x, y);
    g_autofree char *markup = at.node != GRAPH_NONE ? walk_describe(self->graph, at) : NULL;
    gtk_tooltip_set_markup(tooltip, markup);
    return markup != NULL;
}

static void snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
    MijharGraphCanvas *self = MIJHAR_GRAPH_CANVAS(widget);
    bool dark = adw_style_manager_get_dark(adw_style_manager_get_default());
    graphene_rect_t bounds =
        GRAPHENE_RECT_INIT(0, 0, gtk_widget_get_width(widget), gtk_widget_get_height(widget));
    GdkRGBA paper = palette_ink(INK_BACKGROUND, dark);
    gtk_snapshot_append_color(snapshot, &paper, &bounds);
    if (self->layout == NULL)
        return;
    cairo_t *cr = gtk_snapshot_append_cairo(snapshot, &bounds);
    cairo_translate(cr, -round(self->origin.x * self->zoom), -round(self->origin.y * self->zoom));
    cairo_scale(cr, self->zoom, self->zoom);
    Scene scene = {self->graph, self->layout,       self->focus, dark,
                   true,        visible_part(self), self->zoom};
    painter_draw(self->painter, cr, &scene);
    cairo_destroy(cr);
}

static void size_allocate(GtkWidget *widget, int width, int height, int baseline) {
    MijharGraphCanvas *self = MIJHAR_GRAPH_CANVAS(widget);
    double growth = (width - self->width) / self->zoom;
    self->width = width;
    if (!self->is_placed || (self->is_untouched && growth != 0))
        place_afresh(self);
    else
        move_to(self, (LayoutPoint){self->origin.x - growth / 2, self->origin.y});
}

static void set_adjustment(MijharGraphCanvas *self, GtkOrientation orientation,
                           GtkAdjustment *adjustment) {
    if (self->adjustments[orientation] != NULL)
        g_signal_handlers_disconnect_by_data(self->adjustments[orientation], self);
    g_set_object(&self->adjustments[orientation], adjustment);
    if (adjustment != NULL)
        g_signal_connect_swapped(adjustment, "value-changed", G_CALLBACK(on_scrolled), self);
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
    MijharGraphCanvas *self = MIJHAR_GRAPH_CANVAS(object);
    if (id <= PROP_VADJUSTMENT)
        set_adjustment(self, id - PROP_HADJUSTMENT, g_value_get_object(value));
    else
        self->policies[id - PROP_HSCROLL_POLICY] = g_value_get_enum(value);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
    MijharGraphCanvas *self = MIJHAR_GRAPH_CANVAS(object);
    if (id <= PROP_VADJUSTMENT)
        g_value_set_object(value, self->adjustments[id - PROP_HADJUSTMENT]);
    else
        g_value_set_enum(value, self->policies[id - PROP_HSCROLL_POLICY]);
}

static void dispose(GObject *object) {
    MijharGraphCanvas *self = MIJHAR_GRAPH_CANVAS(object);
    set_adjustment(self, GTK_ORIENTATION_HORIZONTAL, NULL);
    set_adjustment(self, GTK_ORIENTATION_VERTICAL, NULL);
    g_clear_pointer(&self->graph, graph_unref);
    g_clear_pointer(&self->layout, layout_unref);
    g_clear_pointer(&self->painter, painter_free);
    G_OBJECT_CLASS(mijhar_graph_canvas_parent_class)->dispose(object);
}

static void mijhar_graph_canvas_class_init(MijharGraphCanvasClass *class) {
    GObjectClass *object_class = G_OBJECT_CLASS(class);
    object_class->set_property = set_property;
    object_class->get_property = get_property;
    object_class->dispose = dispose;
    g_object_class_override_property(object_class, PROP_HADJUSTMENT, "hadjustment");
    g_object_class_override_property(object_class, PROP_VADJUSTMENT, "vadjustment");
    g_object_class_override_property(object_class, PROP_HSCROLL_POLICY, "hscroll-policy");
    g_object_class_override_property(object_class, PROP_VSCROLL_POLICY, "vscroll-policy");

    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    widget_class->snapshot = snapshot;
    widget_class->size_allocate = size_allocate;
    widget_class->query_tooltip = query_tooltip;
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);

    GType type = G_TYPE_FROM_CLASS(class);
    picked_signal = g_signal_new("picked", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 2, G_TYPE_UINT, G_TYPE_UINT);
}

static gpointer add_controller(MijharGraphCanvas *self, gpointer controller, const char *signal,
                               GCallback handler) {
    gtk_widget_add_controller(GTK_WIDGET(self), controller);
    g_signal_connect_swapped(controller, signal, handler, self);
    return controller;
}

static void mijhar_graph_canvas_init(MijharGraphCanvas *self) {
    self->zoom = 1;
    self->painter = painter_new();
    gtk_widget_set_focusable(GTK_WIDGET(self), TRUE);
    gtk_widget_set_has_tooltip(GTK_WIDGET(self), TRUE);
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
                            G_CALLBACK(gtk_widget_queue_draw), self, G_CONNECT_SWAPPED);

    GtkGestureSingle *drag =
        add_controller(self, gtk_gesture_drag_new(), "drag-begin", G_CALLBACK(on_drag_begin));
    gtk_gesture_single_set_button(drag, 0);
    g_signal_connect_swapped(drag, "drag-update", G_CALLBACK(on_drag_update), self);
    g_signal_connect_swapped(drag, "drag-end", G_CALLBACK(on_drag_end), self);
    GtkGesture *pinch =
        add_controller(self, gtk_gesture_zoom_new(), "begin", G_CALLBACK(on_pinch_begin));
    g_signal_connect_swapped(pinch, "scale-changed", G_CALLBACK(on_pinch), self);
    add_controller(self, gtk_event_controller_motion_new(), "motion", G_CALLBACK(on_motion));
    add_controller(self, gtk_event_controller_key_new(), "key-pressed", G_CALLBACK(on_key));
    add_controller(self, gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL),
                   "scroll", G_CALLBACK(on_wheel));
}

GtkWidget *mijhar_graph_canvas_new(const Focus *focus) {
    MijharGraphCanvas *self = g_object_new(MIJHAR_TYPE_GRAPH_CANVAS, NULL);
    self->focus = focus;
    return GTK_WIDGET(self);
}
