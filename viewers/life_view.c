/* The life of the selected value as a list of events. Choosing one goes to its step. */
#include <adwaita.h>

#include "viewers/errands.h"
#include "viewers/life.h"
#include "viewers/range_words.h"
#include "viewers/sentence.h"
#include "viewers/steps.h"
#include "viewers/typeset.h"
#include "viewers/view.h"

#define MOST_EVENTS 60
#define OPEN_HEIGHT 132 /* with nothing to tell, it is one line high */

G_DECLARE_FINAL_TYPE(MijharLifeView, mijhar_life_view, MIJHAR, LIFE_VIEW, MijharView)

/* Where a row leads. */
typedef struct Destination {
    guint step;
    uint32_t inst;
} Destination;

/* A life to trace: that of an instruction, or else of a piece of source. */
typedef struct Order {
    const History *history;
    const RegisterReport *registers;
    uint32_t inst;
    Span span;
    Life life;
} Order;

struct _MijharLifeView {
    MijharView parent_instance;
    GtkListBox *list;
    GtkWidget *scroller;
    GArray *destinations;
    Errands errands;
    guint idle;
    guint scroll_tick;
    MijharModel *held; /* while the list is behind */
};

G_DEFINE_FINAL_TYPE(MijharLifeView, mijhar_life_view, MIJHAR_TYPE_VIEW)

static const struct {
    const char *verb;
    Ink ink;
} kinds[] = {
    [LIFE_BORN] = {N_("Born"), INK_GREEN},
    [LIFE_REWRITTEN] = {N_("Rewritten"), INK_ORANGE},
    [LIFE_MOVED] = {N_("Moved"), INK_PURPLE},
    [LIFE_MISSED] = {N_("Left as it was"), INK_TEAL},
    [LIFE_REPLACED] = {N_("Replaced by"), INK_BLUE},
    [LIFE_REMOVED] = {N_("Removed"), INK_RED},
    [LIFE_EMITTED] = {N_("Ends as"), INK_BLUE},
};

static void append_heading(GString *out, const char *verb, Ink ink) {
    g_autofree char *coloured = palette_markup(ink, controls_are_dark(), verb);
    g_string_append_printf(out, "%s%s", i18n_is_arabic() ? TYPESET_RLM : TYPESET_LRM, coloured);
}

static void append_sentence(GString *out, const char *before, const char *sentence) {
    g_autofree char *markup = typeset_markup(sentence);
    g_string_append_printf(out, "%s<span alpha='70%%'>%s</span>", before, markup);
}

static char *describe_event(const History *history, const LifeEvent *event) {
    GString *out = g_string_new(NULL);
    append_heading(out, _(kinds[event->kind].verb), kinds[event->kind].ink);
    if (event->line != NULL) {
        /* A removed line belongs to the step before, which may be in the other direction. */
        guint step = event->step - (event->kind == LIFE_REMOVED);
        bool rtl = typeset_is_rtl(history->steps.items[step].snapshot);
        g_autofree char *line = typeset_line_markup(event->line, rtl, controls_are_dark());
        g_string_append_printf(out, "   " TYPESET_FSI "%s" TYPESET_PDI, line);
    }
    if (event->kind != LIFE_EMITTED) {
        g_autofree char *title = steps_title(history, event->step);
        g_autofree char *bracketed = g_strconcat("(", title, ")", NULL);
        append_sentence(out, "   ", bracketed);
    }
    if (event->reason != NULL)
        append_sentence(out, "\n", event->reason);
    return g_string_free(out, FALSE);
}

static GPtrArray *describe_life(MijharLifeView *self, const Order *order) {
    GPtrArray *rows = g_ptr_array_new_with_free_func(g_free);
    const Life *life = &order->life;
    uint32_t id = order->inst;
    g_array_set_size(self->destinations, 0);
    for (guint i = 0; i < MIN(life->events.count, MOST_EVENTS); i++) {
        const LifeEvent *event = &life->events.items[i];
        id = event->line != NULL ? event->line->id : id;
        g_array_append_val(self->destinations, ((Destination){event->step, id}));
        g_ptr_array_add(rows, describe_event(order->history, event));
    }
    if (life->range != NULL) {
        GString *out = g_string_new(NULL);
        g_autofree char *places = range_words_places(order->registers, life->range);
        append_heading(out, _("Kept in"), INK_TEAL);
        append_sentence(out, "   ", places);
        g_ptr_array_add(rows, g_string_free(out, FALSE));
    }
    return rows;
}

static void fill_list(MijharLifeView *self, GPtrArray *rows) {
    for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(self->list, rows->len)) != NULL;)
        gtk_list_box_remove(self->list, GTK_WIDGET(row));
    for (guint i = 0; i < rows->len; i++) {
        if (gtk_list_box_get_row_at_index(self->list, i) == NULL)
            gtk_list_box_append(self->list, mijhar_sentence_new("explorer-note", 0));
        GtkListBoxRow *row = gtk_list_box_get_row_at_index(self->list, i);
        if (i >= self->destinations->len)
            controls_set_class(row, "current", false);
        mijhar_sentence_set_markup(MIJHAR_SENTENCE(gtk_list_box_row_get_child(row)),
                                   rows->pdata[i]);
    }
}

/* A new row has a place only from its second frame. */
static gboolean scroll_to_current(GtkWidget *widget, GdkFrameClock *clock, gpointer unused) {
    MijharLifeView *self = MIJHAR_LIFE_VIEW(widget);
    GtkListBoxRow *row = NULL;
    for (int i = 0; (row = gtk_list_box_get_row_at_index(self->list, i)) != NULL; i++)
        if (gtk_widget_has_css_class(GTK_WIDGET(row), "current"))
            break;
    graphene_rect_t bounds;
    if (row != NULL && gtk_widget_get_width(GTK_WIDGET(row)) == 0 && gtk_widget_get_mapped(widget))
        return G_SOURCE_CONTINUE;
    if (row != NULL && gtk_widget_compute_bounds(GTK_WIDGET(row), GTK_WIDGET(self->list), &bounds))
        gtk_adjustment_clamp_page(
            gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(self->scroller)),
            bounds.origin.y, bounds.origin.y + bounds.size.height);
    self->scroll_tick = 0;
    return G_SOURCE_REMOVE;
}

static void mark_current(MijharLifeView *self, guint step) {
    for (guint i = 0; i < self->destinations->len; i++)
        controls_set_class(gtk_list_box_get_row_at_index(self->list, i), "current",
                           g_array_index(self->destinations, Destination, i).step == step);
    if (self->scroll_tick == 0)
        self->scroll_tick =
            gtk_widget_add_tick_callback(GTK_WIDGET(self), scroll_to_current, NULL, NULL);
}

static void release_model(MijharLifeView *self) {
    g_autoptr(MijharModel) held = g_steal_pointer(&self->held);
    if (held != NULL)
        mijhar_model_release(held);
}

static void trace(gpointer data) {
    Order *order = data;
    if (order->history != NULL && order->inst == 0)
        order->inst = life_instruction_at(order->history, order->span);
    if (order->history != NULL && order->inst != 0)
        life_trace(&order->life, order->history, order->registers, order->inst);
}

static void show_life(gpointer view, gpointer order) {
    MijharLifeView *self = view;
    g_autoptr(GPtrArray) rows = describe_life(self, order);
    fill_list(self, rows);
    gtk_widget_set_size_request(view, -1, rows->len > 0 ? OPEN_HEIGHT : -1);
    if (mijhar_view_get_model(self) != NULL)
        mark_current(self, mijhar_model_get_step(mijhar_view_get_model(self)));
}

static void order_free(gpointer data) {
    Order *order = data;
    life_clear(&order->life);
    g_free(order);
}

static void obtain_life(MijharLifeView *self, MijharModel *model) {
    static const ErrandKind kind = {trace, show_life, order_free};
    const History *history = mijhar_model_get_history(model);
    Order *order = g_new(Order, 1);
    *order =
        (Order){history, history != NULL ? mijhar_model_get_good(model)->watched->registers : NULL,
                mijhar_model_get_selection(model)->inst, mijhar_model_get_good_span(model)};
    if (history != NULL && history->steps.items[0].snapshot->inst_count > ERRAND_INSTRUCTIONS) {
        errands_send(&self->errands, &kind, self, model, order);
        return;
    }
    errands_cancel(&self->errands);
    trace(order);
    show_life(self, order);
    order_free(order);
}

static gboolean update(gpointer data) {
    MijharLifeView *self = data;
    MijharModel *model = mijhar_view_get_model(self);
    self->idle = 0;
    /* A row chosen here selects its own line, whose story would start later. */
    if (model != NULL && mijhar_view_is_sender(self) &&
        mijhar_model_get_selection(model)->inst != 0)
        mark_current(self, mijhar_model_get_step(model));
    else if (model != NULL)
        obtain_life(self, model);
    release_model(self);
    return G_SOURCE_REMOVE;
}

static void follow_selection(MijharView *view, MijharModel *model, bool reveals) {
    MijharLifeView *self = MIJHAR_LIFE_VIEW(view);
    if (self->idle != 0)
        return;
    /* Once for all that one key changes. With a lower priority it could miss that key's frame. */
    self->idle = g_idle_add_full(G_PRIORITY_DEFAULT, update, self, NULL);
    self->held = g_object_ref(model);
    mijhar_model_hold(model);
}

static const char *rebuild(MijharView *view, MijharModel *model) {
    return NULL;
}

static void on_row_activated(MijharLifeView *self, GtkListBoxRow *row) {
    guint index = MIN((guint)gtk_list_box_row_get_index(row), self->destinations->len - 1);
    Destination destination = g_array_index(self->destinations, Destination, index);
    MijharModel *model = mijhar_view_get_model(self);
    mijhar_model_set_step(model, destination.step);
    mijhar_view_select(self, mijhar_model_get_good_span(model), destination.inst, 0);
}

static void mijhar_life_view_dispose(GObject *object) {
    MijharLifeView *self = MIJHAR_LIFE_VIEW(object);
    g_clear_handle_id(&self->idle, g_source_remove);
    errands_cancel(&self->errands);
    release_model(self);
    g_clear_pointer(&self->destinations, g_array_unref);
    G_OBJECT_CLASS(mijhar_life_view_parent_class)->dispose(object);
}

static void mijhar_life_view_class_init(MijharLifeViewClass *klass) {
    G_OBJECT_CLASS(klass)->dispose = mijhar_life_view_dispose;
    MijharViewClass *view_class = MIJHAR_VIEW_CLASS(klass);
    view_class->rebuild = rebuild;
    view_class->follow_selection = follow_selection;
    view_class->follows_step = true;
}

static void mijhar_life_view_init(MijharLifeView *self) {
    self->destinations = g_array_new(FALSE, FALSE, sizeof(Destination));
    self->list = g_object_new(GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, NULL);
    gtk_widget_add_css_class(GTK_WIDGET(self->list), "explorer-life");
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->list), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _("Life of the Value"), -1);
    GtkWidget *hint = controls_label(_("Select an instruction to see its life."), "dim-label");
    gtk_label_set_xalign(GTK_LABEL(hint), 0.5f);
    gtk_widget_set_vexpand(hint, TRUE);
    gtk_list_box_set_placeholder(self->list, hint);
    g_signal_connect_swapped(self->list, "row-activated", G_CALLBACK(on_row_activated), self);
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
                            G_CALLBACK(mijhar_view_refresh), self, G_CONNECT_SWAPPED);
    self->scroller =
        controls_add(mijhar_view_get_box(self),
                     g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", self->list,
                                  "hscrollbar-policy", GTK_POLICY_NEVER, "vexpand", TRUE, NULL));
}
