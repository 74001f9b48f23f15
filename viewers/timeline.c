/* The chart of the steps. It runs in the direction of reading. */
#include "viewers/timeline.h"

#include <math.h>

#include "viewers/controls.h"
#include "viewers/palette.h"
#include "viewers/steps.h"
#include "viewers/typeset.h"

#define HEIGHT 38
#define FLOOR (HEIGHT - 5)
#define TALLEST 26

struct _MijharTimeline {
    GtkWidget parent_instance;
    MijharModel *model;
    guint hovered;
};

G_DEFINE_FINAL_TYPE(MijharTimeline, mijhar_timeline, GTK_TYPE_WIDGET)

static bool is_rtl(MijharTimeline *self) {
    return gtk_widget_get_direction(GTK_WIDGET(self)) == GTK_TEXT_DIR_RTL;
}

static void set_ink(cairo_t *cr, Ink ink, float alpha) {
    GdkRGBA colour = palette_wash(ink, alpha, controls_are_dark());
    gdk_cairo_set_source_rgba(cr, &colour);
}

static void fill(cairo_t *cr, Ink ink, float alpha, graphene_rect_t box) {
    set_ink(cr, ink, alpha);
    cairo_rectangle(cr, round(box.origin.x), box.origin.y, MAX(round(box.size.width), 1),
                    box.size.height);
    cairo_fill(cr);
}

/* By the square root, so that a change of two instructions shows beside one of two hundred. */
static void draw_bar(cairo_t *cr, const Step *step, double x, double width, guint most) {
    const uint32_t counts[] = {step->counts.removed, step->counts.rewritten, step->counts.moved,
                               step->counts.added, step->counts.blocks};
    static const Ink inks[] = {INK_RED, INK_ORANGE, INK_PURPLE, INK_GREEN, INK_BROWN};
    double height = 3 + (TALLEST - 3) * sqrt((double)step->change_count / most);
    double y = FLOOR;
    for (guint i = 0; i < G_N_ELEMENTS(counts) && step->change_count > 0; i++) {
        double part = height * counts[i] / step->change_count;
        y -= part;
        fill(cr, inks[i], 0.8F, GRAPHENE_RECT_INIT(x, y, width, part));
    }
    if (step->change_count == 0)
        fill(cr, step->missed_count > 0 ? INK_TEAL : INK_DIM, step->missed_count > 0 ? 0.9F : 0.45F,
             GRAPHENE_RECT_INIT(x, FLOOR - 2, width, 2));
}

static void draw_cross(cairo_t *cr, Ink ink, double middle) {
    set_ink(cr, ink, 1);
    cairo_set_line_width(cr, 1.5);
    for (int side = -3; side <= 3; side += 6) {
        cairo_move_to(cr, middle + side, FLOOR - 11);
        cairo_line_to(cr, middle - side, FLOOR - 5);
    }
    cairo_stroke(cr);
}

static void draw_sizes(cairo_t *cr, const History *history, guint current, double pitch) {
    guint largest = 1;
    VEC_EACH(i, history->steps)
        largest = MAX(largest, history->steps.items[i].snapshot->inst_count);
    double current_y = 0;
    VEC_EACH(i, history->steps) {
        double y = FLOOR - (FLOOR - 5.0) * history->steps.items[i].snapshot->inst_count / largest;
        cairo_line_to(cr, (i + 0.5) * pitch, y);
        current_y = i == current ? y : current_y;
    }
    set_ink(cr, INK_BLUE, 0.75F);
    cairo_set_line_width(cr, 1.25);
    cairo_stroke(cr);
    set_ink(cr, INK_BLUE, 1);
    cairo_arc(cr, (current + 0.5) * pitch, current_y, 3, 0, 2 * G_PI);
    cairo_fill(cr);
}

static bool is_switched_off(MijharModel *model, const StepInfo *info) {
    const char *const *disabled = mijhar_model_get_options(model).opt.disabled;
    return disabled != NULL && g_strv_contains(disabled, info->name);
}

static void mijhar_timeline_snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
    MijharTimeline *self = MIJHAR_TIMELINE(widget);
    const History *history = mijhar_model_get_history(self->model);
    guint current = mijhar_model_get_step(self->model);
    double width = gtk_widget_get_width(widget);
    double pitch = width / history->steps.count;
    double bar = CLAMP(pitch - 3, 1, 14);
    cairo_t *cr = gtk_snapshot_append_cairo(snapshot, &GRAPHENE_RECT_INIT(0, 0, width, HEIGHT));
    if (is_rtl(self)) {
        cairo_translate(cr, width, 0);
        cairo_scale(cr, -1, 1);
    }
    const Compilation *compilation = mijhar_model_get_good(self->model);
    double machine_x = (compilation->ir_step_count + 1) * pitch;
    fill(cr, INK_DIM, 0.11F, GRAPHENE_RECT_INIT(machine_x, 0, width - machine_x, HEIGHT));
    if (self->hovered < history->steps.count)
        fill(cr, INK_DIM, 0.15F, GRAPHENE_RECT_INIT(self->hovered * pitch, 0, pitch, HEIGHT));
    fill(cr, INK_BLUE, 0.2F, GRAPHENE_RECT_INIT(current * pitch, 0, pitch, HEIGHT));
    fill(cr, INK_BLUE, 1, GRAPHENE_RECT_INIT(current * pitch, HEIGHT - 3, pitch, 3));

    guint most = 1;
    VEC_EACH(i, history->steps)
        most = MAX(most, history->steps.items[i].change_count);
    VEC_EACH(i, history->steps) {
        const Step *step = &history->steps.items[i];
        draw_bar(cr, step, (i + 0.5) * pitch - bar / 2, bar, most);
        if (compilation->failed_step != NULL && i + 1 == history->steps.count)
            fill(cr, INK_RED, 0.35F, GRAPHENE_RECT_INIT(i * pitch, 0, pitch, HEIGHT));
        if (is_switched_off(self->model, step->info))
            draw_cross(cr, INK_DIM, (i + 0.5) * pitch);
    }
    draw_sizes(cr, history, current, pitch);
    cairo_destroy(cr);
}

static guint step_at(MijharTimeline *self, double x) {
    guint count = mijhar_model_get_history(self->model)->steps.count;
    double along = x / MAX(gtk_widget_get_width(GTK_WIDGET(self)), 1);
    return CLAMP((is_rtl(self) ? 1 - along : along) * count, 0, count - 1);
}

static gboolean mijhar_timeline_query_tooltip(GtkWidget *widget, int x, int y, gboolean by_keyboard,
                                              GtkTooltip *tooltip) {
    MijharTimeline *self = MIJHAR_TIMELINE(widget);
    const History *history = mijhar_model_get_history(self->model);
    guint index = by_keyboard ? mijhar_model_get_step(self->model) : step_at(self, x);
    const Step *step = &history->steps.items[index];
    g_autofree char *title = steps_title(history, index);
    g_autofree char *counts = steps_counts_markup(step, true);
    g_autoptr(GString) facts = g_string_new(NULL);
    g_string_printf(facts, _("Instructions: %s"), NUMBER(step->snapshot->inst_count));
    if (step->missed_count > 0)
        g_string_append_printf(g_string_append(facts, " | "), _("Missed optimizations: %s"),
                               NUMBER(step->missed_count));
    if (is_switched_off(self->model, step->info))
        g_string_append_printf(facts, " | %s", _("Switched off"));
    g_autofree char *heading = typeset_markup(title);
    g_autofree char *explanation = typeset_markup(_(step->info->explanation));
    g_autofree char *markup = g_strdup_printf("<b>%s</b>   %s\n%s\n\n<small>%s</small>", heading,
                                              counts, facts->str, explanation);
    gtk_tooltip_set_markup(tooltip, markup);
    return TRUE;
}

static void on_dragged(MijharTimeline *self, double dx, double dy, GtkGestureDrag *gesture) {
    double x = 0;
    gtk_gesture_drag_get_start_point(gesture, &x, NULL);
    mijhar_model_set_step(self->model, step_at(self, x + dx));
}

static void on_drag_begun(MijharTimeline *self, double x, double y) {
    gtk_widget_grab_focus(GTK_WIDGET(self));
    mijhar_model_set_step(self->model, step_at(self, x));
}

static void on_left(MijharTimeline *self) {
    self->hovered = G_MAXUINT;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void on_motion(MijharTimeline *self, double x, double y) {
    self->hovered = step_at(self, x);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void move(MijharTimeline *self, int direction) {
    mijhar_model_set_step(self->model,
                          steps_neighbour(mijhar_model_get_history(self->model),
                                          mijhar_model_get_step(self->model), direction, false));
}

static gboolean on_scrolled(MijharTimeline *self, double dx, double dy) {
    if (dy != 0)
        move(self, dy > 0 ? 1 : -1);
    return TRUE;
}

static gboolean on_key_pressed(MijharTimeline *self, guint key, guint code, GdkModifierType state) {
    if ((state & (GDK_ALT_MASK | GDK_CONTROL_MASK)) != 0)
        return FALSE;
    if (key == GDK_KEY_Left || key == GDK_KEY_Right)
        move(self, (key == GDK_KEY_Left) == is_rtl(self) ? 1 : -1);
    else if (key == GDK_KEY_Home || key == GDK_KEY_End)
        mijhar_model_set_step(self->model, key == GDK_KEY_Home ? 0 : MIJHAR_STEP_LAST);
    else
        return FALSE;
    return TRUE;
}

void mijhar_timeline_show(MijharTimeline *self, MijharModel *model) {
    const History *history = mijhar_model_get_history(model);
    guint step = mijhar_model_get_step(model);
    g_autofree char *title = steps_title(history, step);
    self->model = model;
    gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_VALUE_MIN, 0.0,
                                   GTK_ACCESSIBLE_PROPERTY_VALUE_MAX, history->steps.count - 1.0,
                                   GTK_ACCESSIBLE_PROPERTY_VALUE_NOW, (double)step,
                                   GTK_ACCESSIBLE_PROPERTY_VALUE_TEXT, title,
                                   GTK_ACCESSIBLE_PROPERTY_LABEL, _("Steps"), -1);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void mijhar_timeline_class_init(MijharTimelineClass *klass) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    widget_class->snapshot = mijhar_timeline_snapshot;
    widget_class->query_tooltip = mijhar_timeline_query_tooltip;
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_SLIDER);
    gtk_widget_class_set_css_name(widget_class, "timeline");
}

static void mijhar_timeline_init(MijharTimeline *self) {
    self->hovered = G_MAXUINT;
    g_object_set(self, "height-request", HEIGHT, "focusable", TRUE, "has-tooltip", TRUE, NULL);
    GtkGesture *drag = gtk_gesture_drag_new();
    g_signal_connect_swapped(drag, "drag-begin", G_CALLBACK(on_drag_begun), self);
    controls_listen(self, drag, "drag-update", G_CALLBACK(on_dragged));
    GtkEventController *motion = gtk_event_controller_motion_new();
    g_signal_connect_swapped(motion, "leave", G_CALLBACK(on_left), self);
    controls_listen(self, motion, "motion", G_CALLBACK(on_motion));
    controls_listen(self,
                    gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL |
                                                    GTK_EVENT_CONTROLLER_SCROLL_DISCRETE),
                    "scroll", G_CALLBACK(on_scrolled));
    controls_listen(self, gtk_event_controller_key_new(), "key-pressed",
                    G_CALLBACK(on_key_pressed));
    controls_redraw_with_theme(self);
}
