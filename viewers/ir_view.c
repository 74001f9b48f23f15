/* The IR view: its controls, and its place in the diff from one step to the next. */
#include "viewers/ir_view.h"

#include "viewers/errands.h"
#include "viewers/ir_rows.h"
#include "viewers/step_text.h"
#include "viewers/steps.h"
#include "viewers/typeset.h"

#define PREVIOUS_STEP G_MAXUINT
#define NO_STEP (G_MAXUINT - 1)
#define LESSON_LINES 2
#define ROOM_FOR_LIFE 680 /* the height of a window in which it starts open */

/* A diff for a worker to make. */
typedef struct Order {
    const History *history;
    DiffOptions options;
    Diff diff;
} Order;

struct _MijharIrView {
    MijharView parent_instance;

    GSimpleActionGroup *actions;
    MijharListing *listing;
    GtkLabel *base_label;
    GtkLabel *position;
    GtkLabel *lesson;
    GtkWidget *life;

    IrRows rows;
    Errands errands;
    Order *delivered; /* only while the view is rebuilt for it */
    Piece clicked;
    guint selected_row;
    /* What the rows were last built for. */
    char *function;
    guint step;
    DiffOptions options;
    bool has_stepped;
};

G_DEFINE_FINAL_TYPE(MijharIrView, mijhar_ir_view, MIJHAR_TYPE_VIEW)

static const DiffRow *row_at(const MijharIrView *self, guint row) {
    return &self->rows.diff.rows.items[row];
}

static void draw_row(gpointer view, Pen *pen, guint row) {
    MijharIrView *self = view;
    ir_rows_draw(&self->rows, pen, row_at(self, row));
}

static double measure_row(gpointer view, Pen *pen, guint row) {
    MijharIrView *self = view;
    return ir_rows_measure(&self->rows, pen, row_at(self, row));
}

static void write_row(gpointer view, GString *out, guint row) {
    MijharIrView *self = view;
    ir_rows_write(&self->rows, out, row_at(self, row));
}

static char *explain(gpointer view, const Hit *hit) {
    MijharIrView *self = view;
    return ir_rows_explain(&self->rows, row_at(self, hit->row));
}

static void choose(gpointer view, const Hit *hit) {
    MijharIrView *self = view;
    const DiffRow *row = row_at(self, hit->row);
    const Line *line = diff_row_line(row);
    self->clicked = hit->piece != NULL ? *hit->piece : (Piece){0};
    if (row->block == NULL)
        mijhar_view_select(self, line != NULL ? line->span : (Span){0}, 0, 0);
    else if (line == NULL)
        mijhar_view_select(self, row->block->span, 0, row->block->id);
    else
        mijhar_view_select(self, line->span, line->id, row->block->id);
}

static bool defines(const DiffRow *row, const Piece *use) {
    if (use->role == PIECE_BLOCK)
        return row->kind == DIFF_LABEL && row->block->id == use->id;
    if (row->kind > DIFF_LINE || row->kind == DIFF_LABEL || row->state == DIFF_FORMER ||
        row->state == DIFF_MOVED_AWAY)
        return false;
    const Line *line = diff_row_line(row);
    for (uint32_t i = 0; i < line->piece_count; i++)
        if (line->pieces[i].role == PIECE_DEFINITION && line->pieces[i].id == use->id)
            return true;
    return false;
}

/* Goes to where the piece is defined; from the keyboard, the line's first operand. */
static void activate(gpointer view, const Hit *hit) {
    MijharIrView *self = view;
    const Line *line = diff_row_line(row_at(self, hit->row));
    const Piece *use = hit->piece;
    for (uint32_t i = 0; hit->x < 0 && line != NULL && use == NULL && i < line->piece_count; i++)
        if (line->pieces[i].role == PIECE_VALUE || line->pieces[i].role == PIECE_BLOCK)
            use = &line->pieces[i];
    for (guint row = 0; use != NULL && use->id != 0 && row < self->rows.diff.rows.count; row++) {
        if (defines(row_at(self, row), use)) {
            mijhar_listing_choose(self->listing, row);
            return;
        }
    }
}

/* How many stops come before the row. */
static guint stops_before(const MijharIrView *self, guint row) {
    guint low = 0, high = self->rows.diff.stops.count;
    while (low < high) {
        guint middle = low + (high - low) / 2;
        if (self->rows.diff.stops.items[middle] < row)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void show_position(MijharIrView *self) {
    guint cursor = mijhar_listing_get_cursor(self->listing);
    guint index = stops_before(self, cursor);
    guint count = self->rows.diff.stops.count;
    g_autofree char *text = index < count && self->rows.diff.stops.items[index] == cursor
                                ? g_strdup_printf(_("%s of %s"), NUMBER(index + 1), NUMBER(count))
                                : g_strdup(count > 0 ? NUMBER(count) : "");
    gtk_label_set_label(self->position, text);
}

void mijhar_ir_view_walk(MijharIrView *self, int direction) {
    MijharModel *model = mijhar_view_get_model(self);
    if (model == NULL || mijhar_model_get_history(model) == NULL ||
        !gtk_widget_get_mapped(GTK_WIDGET(self)))
        return;
    const Diff *diff = &self->rows.diff;
    guint cursor = mijhar_listing_get_cursor(self->listing);
    guint index = direction > 0 ? stops_before(self, cursor + 1) : stops_before(self, cursor) - 1;
    while (index >= diff->stops.count) {
        guint next = steps_neighbour(self->rows.history, self->step, direction, true);
        if (next == self->step || self->errands.running != NULL)
            return;
        mijhar_model_set_step(model, next);
        index = direction > 0 ? 0 : diff->stops.count - 1;
    }
    guint row = diff->stops.items[index];
    mijhar_listing_choose(self->listing, row);
    mijhar_listing_reveal(self->listing, MIN(row + 1, diff->rows.count - 1)); /* its reason */
}

static void fill_base_menu(GtkMenuButton *button, gpointer view) {
    MijharIrView *self = view;
    const History *history = self->rows.history;
    g_autoptr(GMenu) menu = g_menu_new();
    controls_menu_append(menu, _("The code alone"), "ir.base", g_variant_new_uint32(NO_STEP));
    controls_menu_append(menu, _("The previous step"), "ir.base",
                         g_variant_new_uint32(PREVIOUS_STEP));
    VEC_EACH(i, history->steps) {
        g_autofree char *title = steps_title(history, i);
        if (i == 0 || history->steps.items[i].change_count > 0)
            controls_menu_append(menu, title, "ir.base", g_variant_new_uint32(i));
    }
    gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

static DiffOptions read_options(MijharIrView *self, const History *history, guint step) {
    guint base = controls_get_state(self->actions, "base");
    if (base < history->steps.count) {
        g_autofree char *title = steps_title(history, base);
        g_autofree char *text = g_strdup_printf(_("Since %s"), title);
        gtk_label_set_label(self->base_label, text);
    } else {
        gtk_label_set_label(self->base_label,
                            base == NO_STEP ? _("The code alone") : _("Since the previous step"));
        base = base == NO_STEP || step == 0 ? step : step - 1;
    }
    return (DiffOptions){MIN(base, step), MAX(base, step),
                         controls_get_state(self->actions, "split"),
                         controls_get_state(self->actions, "reasons")};
}

static void read_profile(IrRows *rows, MijharModel *model) {
    rows->profile = mijhar_model_get_profile(model, rows->options.to);
    rows->busiest = 0;
    for (uint32_t b = 0; rows->profile != NULL && b < rows->diff.after->block_count; b++) {
        guint64 count = profile_block_count(rows->profile, rows->history->function_name,
                                            rows->diff.after->blocks[b].id);
        rows->busiest = MAX(rows->busiest, count);
    }
}

/* The row that best stands for the selection. */
static guint find_selection(MijharIrView *self) {
    IrRows *rows = &self->rows;
    rows->highlight = highlight_start(self, &self->clicked);
    guint best =
        highlight_search(&rows->highlight, rows->diff.keys, NULL, 0, rows->diff.rows.count);
    if (best != LISTING_NO_ROW && row_at(self, best)->kind == DIFF_LINE)
        highlight_settle(&rows->highlight, diff_row_line(row_at(self, best)));
    return best;
}

static void make_diff(gpointer data) {
    Order *order = data;
    diff_build(&order->diff, order->history, order->options);
}

static void on_diff_made(gpointer view, gpointer order) {
    MijharIrView *self = view;
    self->delivered = order;
    mijhar_view_refresh(self);
    self->delivered = NULL;
}

static void order_free(gpointer data) {
    Order *order = data;
    diff_clear(&order->diff);
    g_free(order);
}

static bool are_alike(DiffOptions a, DiffOptions b) {
    return a.from == b.from && a.to == b.to && a.is_split == b.is_split &&
           a.shows_reasons == b.shows_reasons;
}

static bool is_order_for(const Order *order, const IrRows *rows) {
    return order->history == rows->history && are_alike(order->options, rows->options);
}

/* False while a worker is making it; the view is then rebuilt once more. */
static bool obtain_diff(MijharIrView *self, MijharModel *model) {
    static const ErrandKind kind = {make_diff, on_diff_made, order_free};
    IrRows *rows = &self->rows;
    const Step *steps = rows->history->steps.items;
    if (steps[rows->options.from].snapshot->inst_count +
            steps[rows->options.to].snapshot->inst_count <=
        2 * ERRAND_INSTRUCTIONS) {
        errands_cancel(&self->errands);
        diff_build(&rows->diff, rows->history, rows->options);
        return true;
    }
    Diff former = rows->diff;
    rows->diff = (Diff){0};
    if (self->delivered != NULL && is_order_for(self->delivered, rows)) {
        rows->diff = self->delivered->diff;
        self->delivered->diff = former;
        return true;
    }
    Order order = {rows->history, rows->options, former}; /* whose memory it reuses */
    errands_send(&self->errands, &kind, self, model, g_memdup2(&order, sizeof order));
    return false;
}

static const char *rebuild(MijharView *view, MijharModel *model) {
    MijharIrView *self = MIJHAR_IR_VIEW(view);
    IrRows *rows = &self->rows;
    rows->history = mijhar_model_get_history(model);
    mijhar_view_set_model(MIJHAR_VIEW(self->life), model);
    if (rows->history == NULL)
        return mijhar_view_no_function();
    guint step = mijhar_model_get_step(model);
    rows->unit = &mijhar_model_get_good(model)->unit;
    rows->options = read_options(self, rows->history, step);
    if (!obtain_diff(self, model))
        return _("Comparing the steps of a very large function…");
    rows->is_before_rtl = typeset_is_rtl(rows->diff.before);
    rows->is_after_rtl = typeset_is_rtl(rows->diff.after);
    read_profile(rows, model);
    controls_set_sentence(self->lesson, _(rows->history->steps.items[step].info->explanation));

    bool is_other_function = g_strcmp0(self->function, rows->history->function_name) != 0;
    guint former_row = self->selected_row;
    bool is_other_diff = step != self->step || !are_alike(rows->options, self->options);
    if (is_other_diff || is_other_function)
        self->selected_row = find_selection(self);
    if (is_other_diff && mijhar_listing_shows(self->listing, former_row) &&
        self->selected_row != LISTING_NO_ROW)
        mijhar_listing_hold_place(self->listing, former_row, self->selected_row);
    mijhar_listing_reset(self->listing, rows->diff.rows.count, rows->is_after_rtl);
    self->has_stepped = step != self->step;
    if (is_other_function) {
        mijhar_listing_scroll_to(self->listing, 0);
        mijhar_listing_reveal(self->listing, self->selected_row);
        g_free(self->function);
        self->function = g_strdup(rows->history->function_name);
    }
    if (self->has_stepped || is_other_function)
        mijhar_listing_show_cursor(self->listing, LISTING_NO_ROW, false);
    else if (is_other_diff)
        mijhar_listing_show_cursor(self->listing, self->selected_row, false);
    self->step = step;
    self->options = rows->options;
    return rows->diff.before->block_count == 0
               ? _("This function is gone: an earlier step removed it, as nothing calls it any "
                   "more.")
               : NULL;
}

/* After a step, the user wants to see a change, unless they are following an instruction. */
static void reveal_a_change(MijharIrView *self) {
    const Diff *diff = &self->rows.diff;
    if (self->rows.highlight.inst != 0 && self->selected_row != LISTING_NO_ROW) {
        mijhar_listing_reveal(self->listing, self->selected_row);
        return;
    }
    VEC_EACH(i, diff->stops) {
        if (mijhar_listing_shows(self->listing, diff->stops.items[i]))
            return;
    }
    if (diff->stops.count > 0)
        mijhar_listing_reveal(self->listing, diff->stops.items[0]);
}

static void follow_selection(MijharView *view, MijharModel *model, bool reveals) {
    MijharIrView *self = MIJHAR_IR_VIEW(view);
    self->selected_row = find_selection(self);
    if (reveals)
        mijhar_listing_show_cursor(self->listing, self->selected_row, true);
    if (self->has_stepped && (!reveals || self->selected_row == LISTING_NO_ROW))
        reveal_a_change(self);
    self->has_stepped = false;
    show_position(self);
    gtk_widget_queue_draw(GTK_WIDGET(self->listing));
}

static void on_walk(GtkWidget *widget, const char *action, GVariant *parameter) {
    mijhar_ir_view_walk(MIJHAR_IR_VIEW(widget), g_str_has_suffix(action, "next") ? 1 : -1);
}

static void on_open(GtkWidget *widget, const char *action, GVariant *parameter) {
    step_text_open(mijhar_view_get_model(widget));
}

static void on_lesson_clicked(MijharIrView *self) {
    bool is_whole = gtk_label_get_ellipsize(self->lesson) == PANGO_ELLIPSIZE_NONE;
    gtk_label_set_ellipsize(self->lesson, is_whole ? PANGO_ELLIPSIZE_END : PANGO_ELLIPSIZE_NONE);
    gtk_label_set_lines(self->lesson, is_whole ? LESSON_LINES : -1);
}

static void show_parts(MijharIrView *self) {
    gtk_widget_set_visible(self->life, controls_get_state(self->actions, "life"));
    gtk_widget_set_visible(gtk_widget_get_parent(GTK_WIDGET(self->lesson)),
                           controls_get_state(self->actions, "lesson"));
}

static void mijhar_ir_view_root(GtkWidget *widget) {
    MijharIrView *self = MIJHAR_IR_VIEW(widget);
    GTK_WIDGET_CLASS(mijhar_ir_view_parent_class)->root(widget);
    int width = 0, height = 0;
    if (GTK_IS_WINDOW(gtk_widget_get_root(widget)))
        gtk_window_get_default_size(GTK_WINDOW(gtk_widget_get_root(widget)), &width, &height);
    if (height > 0 && height < ROOM_FOR_LIFE)
        g_action_group_change_action_state(G_ACTION_GROUP(self->actions), "life",
                                           g_variant_new_boolean(FALSE));
}

static void mijhar_ir_view_finalize(GObject *object) {
    MijharIrView *self = MIJHAR_IR_VIEW(object);
    diff_clear(&self->rows.diff);
    g_object_unref(self->actions);
    g_free(self->function);
    G_OBJECT_CLASS(mijhar_ir_view_parent_class)->finalize(object);
}

static void mijhar_ir_view_class_init(MijharIrViewClass *klass) {
    G_OBJECT_CLASS(klass)->finalize = mijhar_ir_view_finalize;
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    widget_class->root = mijhar_ir_view_root;
    gtk_widget_class_install_action(widget_class, "change.previous", NULL, on_walk);
    gtk_widget_class_install_action(widget_class, "change.next", NULL, on_walk);
    gtk_widget_class_install_action(widget_class, "step.open", NULL, on_open);
    MijharViewClass *view_class = MIJHAR_VIEW_CLASS(klass);
    view_class->rebuild = rebuild;
    view_class->follow_selection = follow_selection;
    view_class->follows_step = true;
}

static void build_bar(MijharIrView *self) {
    GtkWidget *bar = mijhar_view_add_bar(self);
    GtkWidget *base =
        controls_add(bar, controls_menu_button(_("Compare With Step"), &self->base_label));
    gtk_menu_button_set_create_popup_func(GTK_MENU_BUTTON(base), fill_base_menu, self, NULL);
    self->position = controls_add(bar, controls_label("", "explorer-note"));
    g_object_set(self->position, "hexpand", TRUE, "xalign", 1.0, NULL);
    controls_add(bar, controls_icon_button(GTK_TYPE_BUTTON, "go-up-symbolic", _("Previous Change"),
                                           "change.previous"));
    controls_add(bar, controls_icon_button(GTK_TYPE_BUTTON, "go-down-symbolic", _("Next Change"),
                                           "change.next"));

    g_autoptr(GMenu) menu = g_menu_new();
    g_autoptr(GMenu) section = g_menu_new();
    g_menu_append(menu, _("Side by Side"), "ir.split");
    g_menu_append(menu, _("Reasons"), "ir.reasons");
    g_menu_append(menu, _("What the Pass Does"), "ir.lesson");
    g_menu_append(menu, _("Life of the Value"), "ir.life");
    g_menu_append(section, _("Open This Step as a Document"), "step.open");
    g_menu_append_section(menu, NULL, G_MENU_MODEL(section));
    gtk_menu_button_set_menu_model(
        controls_add(bar, controls_icon_button(GTK_TYPE_MENU_BUTTON, "view-more-symbolic",
                                               _("View Options"), NULL)),
        G_MENU_MODEL(menu));
}

static void build_lesson(MijharIrView *self) {
    self->lesson = GTK_LABEL(controls_wrapped_label("explorer-note"));
    g_object_set(self->lesson, "ellipsize", PANGO_ELLIPSIZE_END, "lines", LESSON_LINES, NULL);
    GtkWidget *button =
        controls_add(mijhar_view_get_box(self),
                     g_object_new(GTK_TYPE_BUTTON, "child", self->lesson, "focus-on-click", FALSE,
                                  "tooltip-text", _("What the Pass Does"), NULL));
    gtk_widget_add_css_class(button, "explorer-lesson");
    g_signal_connect_swapped(button, "clicked", G_CALLBACK(on_lesson_clicked), self);
}

static void mijhar_ir_view_init(MijharIrView *self) {
    static const ListingSource source = {draw_row, write_row,          choose,
                                         activate, .explain = explain, .measure_row = measure_row};
    self->selected_row = LISTING_NO_ROW;
    self->actions = g_simple_action_group_new();
    controls_add_number(self->actions, "base", PREVIOUS_STEP, G_CALLBACK(mijhar_view_refresh),
                        self);
    controls_add_flag(self->actions, "split", FALSE, G_CALLBACK(mijhar_view_refresh), self);
    controls_add_flag(self->actions, "reasons", TRUE, G_CALLBACK(mijhar_view_refresh), self);
    controls_add_flag(self->actions, "lesson", TRUE, G_CALLBACK(show_parts), self);
    controls_add_flag(self->actions, "life", TRUE, G_CALLBACK(show_parts), self);
    gtk_widget_insert_action_group(GTK_WIDGET(self), "ir", G_ACTION_GROUP(self->actions));

    build_bar(self);
    build_lesson(self);
    GtkWidget *upper = g_object_new(GTK_TYPE_BOX, "height-request", 60, NULL);
    self->listing = mijhar_listing_new(&source, self, _("IR"), upper);
    self->life = g_object_new(mijhar_life_view_get_type(), NULL);
    controls_add(mijhar_view_get_box(self),
                 g_object_new(GTK_TYPE_PANED, "orientation", GTK_ORIENTATION_VERTICAL,
                              "start-child", upper, "end-child", self->life, "resize-end-child",
                              FALSE, "shrink-start-child", FALSE, NULL));
}
