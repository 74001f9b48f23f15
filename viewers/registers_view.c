/* Register allocation as a chart. Rows are the machine instructions, and there is a lane for each
 * register and spill slot in use, so a value that is split is seen to change lanes. Beside them
 * runs the pressure: how many values are live, against how many registers there are. */
#include <math.h>

#include "viewers/highlight.h"
#include "viewers/range_words.h"
#include "viewers/typeset.h"

#define CODE_CELLS 29
#define WIDEST_CODE_CELLS 40
#define PRESSURE_CELLS 6
#define LANE_CELLS 3.6
#define WIDEST_LANE_CELLS 9
#define BAR_WIDTH 5

G_DECLARE_FINAL_TYPE(MijharRegistersView, mijhar_registers_view, MIJHAR, REGISTERS_VIEW, MijharView)

struct _MijharRegistersView {
    MijharView parent_instance;

    GSimpleActionGroup *actions;
    MijharListing *listing;
    GtkWidget *chart_page;
    GtkWidget *frame;
    GtkLabel *summary;

    const Unit *unit;
    const RegisterReport *report;
    const RegisterChart *chart;
    Highlight highlight;
    Piece clicked;
    const LiveRange *selected_range;
    guint clicked_range;

    double pressure_x; /* as last drawn */
    double lanes_x;
    double lane_width;
};

G_DEFINE_FINAL_TYPE(MijharRegistersView, mijhar_registers_view, MIJHAR_TYPE_VIEW)

static bool is_label(const MijharRegistersView *self, guint row) {
    return self->chart->listing_rows[self->chart->report_rows.items[row]] != row;
}

static const ReportRow *report_row(const MijharRegistersView *self, guint row) {
    return &self->report->rows[self->chart->report_rows.items[row]];
}

static double lane_x(const MijharRegistersView *self, guint lane) {
    return self->lanes_x + lane * self->lane_width;
}

static double bar_x(const MijharRegistersView *self, const LiveRange *range,
                    const RangeSegment *segment) {
    return round(
               lane_x(
                   self,
                   self->chart->lane_of_place[register_chart_place(self->chart, range, segment)]) +
               9) +
           0.5;
}

/* The lanes from `*first` up to the result are in sight. */
static guint visible_lanes(const MijharRegistersView *self, const Pen *pen, guint *first) {
    *first = MAX(pen->scroll - self->lanes_x, 0) / self->lane_width;
    return MIN(self->chart->place_of_lane.count, *first + pen->width / self->lane_width + 2);
}

static void draw_lanes(const MijharRegistersView *self, Pen *pen, uint32_t clobbers) {
    guint first = 0;
    guint end = visible_lanes(self, pen, &first);
    for (guint lane = first; lane < end; lane++) {
        guint place = self->chart->place_of_lane.items[lane];
        if (place >= CHART_REGISTER_COUNT || lane % 2 == 0)
            pen_fill(pen, lane_x(self, lane), ceil(self->lane_width),
                     palette_wash(place >= CHART_REGISTER_COUNT ? INK_ORANGE : INK_DIM,
                                  lane % 2 == 0 ? 0.06F : 0.03F, pen->dark));
        if (place < CHART_REGISTER_COUNT && (clobbers >> place & 1) != 0)
            pen_text(pen, lane_x(self, lane) + 14, "×", (TextStyle){FACE_CODE, INK_RED});
    }
    pen->extent = lane_x(self, self->chart->place_of_lane.count);
}

static void draw_row(gpointer view, Pen *pen, guint index) {
    MijharRegistersView *self = view;
    const ReportRow *row = report_row(self, index);
    bool is_code = !is_label(self, index);
    guint line = is_code ? locate_line(self->unit, row->line->span) : 0;
    double x = pen_source_gutter(pen, line, self->unit->file->line_count);
    double spare = (pen->width - x) / pen->cell - PRESSURE_CELLS -
                   self->chart->place_of_lane.count * 1.5 * LANE_CELLS;
    self->pressure_x = x + round(CLAMP(spare, CODE_CELLS, WIDEST_CODE_CELLS)) * pen->cell;
    self->lanes_x = self->pressure_x + PRESSURE_CELLS * pen->cell;
    double share = (pen->width - self->lanes_x - 12) / MAX(self->chart->place_of_lane.count, 1);
    self->lane_width = floor(CLAMP(share, LANE_CELLS * pen->cell, WIDEST_LANE_CELLS * pen->cell));
    const RowKey *key = &self->chart->keys[row - self->report->rows];
    Emphasis emphasis = is_code ? highlight_row(&self->highlight, key) : EMPHASIS_NONE;
    if (line != 0 && emphasis == EMPHASIS_NONE)
        pen_fill(pen, x, self->pressure_x - x, palette_source_line(line, pen->dark));
    highlight_draw(pen, emphasis);
    if (is_code && row->is_call)
        pen_fill(pen, self->lanes_x, self->chart->place_of_lane.count * self->lane_width,
                 palette_wash(INK_RED, 0.08F, pen->dark));

    pen_push_clip(pen, x, self->pressure_x - x - 4);
    if (is_code) {
        pen_line(pen, x + 2 * pen->cell, row->line,
                 (LineStyle){.marker = highlight_mark, .context = &self->highlight});
    } else {
        g_autofree char *label = g_strconcat(TYPESET_FSI, row->label, TYPESET_PDI ":", NULL);
        pen_text(pen, x + 5, label, (TextStyle){FACE_CODE, INK_BROWN});
    }
    pen_pop_clip(pen, 0);
    draw_lanes(self, pen, is_code ? row->clobbers : 0);
}

static void draw_heading(gpointer view, Pen *pen) {
    MijharRegistersView *self = view;
    pen_text(pen, self->pressure_x, _("Live"),
             (TextStyle){FACE_PROSE, INK_DIM, PRESSURE_CELLS * pen->cell});
    guint first = 0;
    guint end = visible_lanes(self, pen, &first);
    for (guint lane = first; lane < end; lane++) {
        guint place = self->chart->place_of_lane.items[lane];
        bool is_register = place < CHART_REGISTER_COUNT;
        const char *name = is_register ? self->report->register_names[place] : "▤";
        if (place >= CHART_REGISTER_COUNT + self->report->slot_count)
            name = "↻";
        /* A lane is too narrow for the sigil, and may be for all of "xmm10". */
        name += *name == '%';
        g_autofree char *shortened =
            g_str_has_prefix(name, "xmm") && self->lane_width < 5 * pen->cell
                ? g_strconcat("x", name + 3, NULL)
                : g_strdup(name);
        pen_text(pen, lane_x(self, lane) + 2, shortened,
                 (TextStyle){FACE_SMALL, is_register ? INK_TEAL : INK_ORANGE});
    }
}

static void set_ink(cairo_t *cr, Ink ink, float alpha, bool dark) {
    GdkRGBA colour = palette_wash(ink, alpha, dark);
    gdk_cairo_set_source_rgba(cr, &colour);
}

static void draw_pressure(const MijharRegistersView *self, cairo_t *cr, const Pen *pen, guint first,
                          guint end) {
    double unit = (PRESSURE_CELLS * pen->cell - 8) / self->chart->most_pressure;
    for (guint kind = 0; kind < 2; kind++) {
        Ink ink = kind == 0 ? INK_BLUE : INK_PINK;
        guint available = self->report->available[kind];
        for (guint row = first; row < end; row++) {
            guint live = report_row(self, row)->pressure[kind];
            set_ink(cr, live > available ? INK_RED : ink, live > available ? 0.45F : 0.25F,
                    pen->dark);
            cairo_rectangle(cr, self->pressure_x, (row - first) * pen->height, round(live * unit),
                            pen->height);
            cairo_fill(cr);
        }
    }
    if (self->report->available[0] > self->chart->most_pressure)
        return;
    cairo_save(cr);
    set_ink(cr, INK_RED, 0.7F, pen->dark);
    cairo_set_dash(cr, (double[]){2, 4}, 2, 0);
    cairo_set_line_width(cr, 1);
    cairo_move_to(cr, round(self->pressure_x + self->report->available[0] * unit) + 0.5, 0);
    cairo_rel_line_to(cr, 0, (end - first) * pen->height);
    cairo_stroke(cr);
    cairo_restore(cr);
}

/* The part of the chart in sight, in listing rows. */
typedef struct Sight {
    const MijharRegistersView *self;
    Pen *pen;
    cairo_t *cr;
    guint first;
    guint end;
} Sight;

/* The middle of a report row, kept near the sight so that coordinates stay small. */
static double middle_of(const Sight *sight, uint32_t row) {
    double offset = (double)sight->self->chart->listing_rows[row] - sight->first;
    return (CLAMP(offset, -2, sight->end - sight->first + 2) + 0.5) * sight->pen->height;
}

static bool is_in_sight(const Sight *sight, uint32_t first, uint32_t last) {
    return sight->self->chart->listing_rows[last] + 2 >= sight->first &&
           sight->self->chart->listing_rows[first] <= sight->end + 1;
}

static void draw_segment(const Sight *sight, const LiveRange *range, uint32_t index, uint32_t *use,
                         GdkRGBA colour) {
    const RangeSegment *segment = &range->segments[index];
    cairo_t *cr = sight->cr;
    double x = bar_x(sight->self, range, segment);
    double half = sight->pen->height / 2;
    double top = middle_of(sight, segment->first) - half + 3;
    double bottom = middle_of(sight, segment->last) + half - 3;
    while (*use < range->use_count && range->uses[*use].row < segment->first)
        ++*use;
    /* A read is drawn above the middle of its row and a write below, so that one value can end
     * where the next begins. */
    for (; *use < range->use_count && range->uses[*use].row <= segment->last; ++*use) {
        const RangeUse *here = &range->uses[*use];
        double y = middle_of(sight, here->row) + (here->is_definition ? 5 : -5);
        if (here->row == segment->first && here->is_definition &&
            (*use == 0 || here[-1].row != here->row))
            top = y;
        if (here->row == segment->last && *use + 1 == range->use_count)
            bottom = y;
        if (!is_in_sight(sight, here->row, here->row))
            continue;
        cairo_new_path(cr);
        cairo_arc(cr, x, y, here->is_definition ? 4.5 : 3.6, 0, 2 * G_PI);
        gdk_cairo_set_source_rgba(cr, &colour);
        cairo_set_line_width(cr, 1.6);
        (here->is_definition ? cairo_fill : cairo_stroke)(cr);
    }
    cairo_set_source_rgba(cr, colour.red, colour.green, colour.blue, colour.alpha * 0.5);
    cairo_set_line_width(cr, segment->reg != REPORT_NONE ? BAR_WIDTH : BAR_WIDTH - 2);
    cairo_move_to(cr, x, top);
    cairo_line_to(cr, x, MAX(top, bottom));
    cairo_stroke(cr);
    if (index > 0 && segment[-1].last + 1 >= segment->first &&
        bar_x(sight->self, range, segment - 1) != x) {
        cairo_set_line_width(cr, 1.5);
        cairo_move_to(cr, bar_x(sight->self, range, segment - 1),
                      middle_of(sight, segment[-1].last) + half - 3);
        cairo_line_to(cr, x, top);
        cairo_stroke(cr);
    }
    top = MAX(top, 0) + 2;
    pen_tag(sight->pen,
            GRAPHENE_RECT_INIT(x + 6, top, sight->self->lane_width - 12, bottom - top + 6),
            range->variable != NULL ? range->variable : range->name, colour);
}

static void draw_over(gpointer view, Pen *pen, guint first, guint end) {
    static const Ink inks[] = {INK_BLUE, INK_GREEN, INK_PURPLE, INK_ORANGE,
                               INK_TEAL, INK_PINK,  INK_BROWN};
    MijharRegistersView *self = view;
    Sight sight = {self, pen, pen_cairo(pen, pen->extent, (end - first) * pen->height), first, end};
    draw_pressure(self, sight.cr, pen, first, end);
    for (uint32_t r = 0; r < self->report->range_count; r++) {
        if (!is_in_sight(&sight, self->chart->extents[r].first, self->chart->extents[r].last))
            continue;
        const LiveRange *range = &self->report->ranges[r];
        bool is_faded = self->selected_range != NULL && range != self->selected_range;
        GdkRGBA colour = palette_wash(inks[r % G_N_ELEMENTS(inks)], is_faded ? 0.7F : 1, pen->dark);
        uint32_t use = 0;
        for (uint32_t s = 0; s < range->segment_count; s++) {
            const RangeSegment *segment = &range->segments[s];
            if (is_in_sight(&sight, segment->first, segment->last) &&
                bar_x(self, range, segment) < pen->scroll + 2 * pen->width)
                draw_segment(&sight, range, s, &use, colour);
        }
    }
    cairo_destroy(sight.cr);
}

/* Where two meet in a row, the one that begins there. */
static const RangeSegment *segment_at(const MijharRegistersView *self, const Hit *hit,
                                      const LiveRange **owner) {
    double lane = floor((hit->x - self->lanes_x) / self->lane_width);
    if (hit->x < 0 || lane < 0 || lane >= self->chart->place_of_lane.count)
        return NULL;
    guint row = self->chart->report_rows.items[hit->row];
    guint place = self->chart->place_of_lane.items[(guint)lane];
    const RangeSegment *found = NULL;
    for (uint32_t r = 0; r < self->report->range_count; r++) {
        if (row < self->chart->extents[r].first || row > self->chart->extents[r].last)
            continue;
        const LiveRange *range = &self->report->ranges[r];
        for (uint32_t s = 0; s < range->segment_count; s++) {
            const RangeSegment *segment = &range->segments[s];
            if (segment->first <= row && row <= segment->last &&
                register_chart_place(self->chart, range, segment) == place &&
                (found == NULL || segment->first > found->first)) {
                found = segment;
                *owner = range;
            }
        }
    }
    return found;
}

static void write_pressure(const MijharRegistersView *self, GString *out, const ReportRow *row) {
    g_string_append_printf(out,
                           _("Live values: %s for %s general registers, %s for %s SSE registers"),
                           NUMBER(row->pressure[0]), NUMBER(self->report->available[0]),
                           NUMBER(row->pressure[1]), NUMBER(self->report->available[1]));
}

static char *explain(gpointer view, const Hit *hit) {
    MijharRegistersView *self = view;
    const ReportRow *row = report_row(self, hit->row);
    if (hit->x >= 0 && hit->x < self->pressure_x)
        return NULL;
    const LiveRange *range = NULL;
    const RangeSegment *segment = segment_at(self, hit, &range);
    g_autoptr(GString) text = g_string_new(NULL);
    if (segment != NULL) {
        g_autofree char *words = range_words_segment(self->report, range, segment);
        g_string_append(text, words);
    } else if (hit->x < self->lanes_x) {
        write_pressure(self, text, row);
    } else if (row->clobbers != 0 && !is_label(self, hit->row)) {
        g_string_append(text, _("This instruction destroys the registers marked ×, so no value can "
                                "stay in them across it."));
    }
    return text->len > 0 ? typeset_markup(text->str) : NULL;
}

static void write_row(gpointer view, GString *out, guint index) {
    MijharRegistersView *self = view;
    const ReportRow *row = report_row(self, index);
    if (is_label(self, index))
        g_string_append_printf(out, "%s:", row->label);
    else
        g_string_append_printf(out, "    %s", row->line->text);
}

static void choose(gpointer view, const Hit *hit) {
    MijharRegistersView *self = view;
    const LiveRange *range = NULL;
    const Line *line = report_row(self, hit->row)->line;
    self->clicked = hit->piece != NULL && hit->x < self->pressure_x ? *hit->piece : (Piece){0};
    self->clicked_range = G_MAXUINT;
    if (segment_at(self, hit, &range) == NULL) {
        mijhar_view_select(self, line->span, line->id, 0);
        return;
    }
    self->clicked_range = range - self->report->ranges;
    self->clicked =
        (Piece){.role = PIECE_VALUE, .id = range->value_count > 0 ? range->values[0] : 0};
    mijhar_view_select(self, range->span, self->clicked.id, 0);
}

static const char *rebuild(MijharView *view, MijharModel *model) {
    MijharRegistersView *self = MIJHAR_REGISTERS_VIEW(view);
    const Compilation *compilation = mijhar_model_get_good(model);
    mijhar_view_set_model(MIJHAR_VIEW(self->frame), model);
    if (compilation->watched == NULL)
        return mijhar_view_no_function();
    self->unit = &compilation->unit;
    self->report = compilation->watched->registers;
    self->chart = mijhar_model_get_register_chart(model);
    if (self->report == NULL)
        return _(
            "This function has no machine code of its own: it was inlined into its callers, or "
            "nothing calls it.");
    g_autofree char *summary = g_strdup_printf(
        _("Values: %s · spilled: %s · frame bytes: %s"), NUMBER(self->report->range_count),
        NUMBER(self->chart->spilled_count), NUMBER(self->report->frame_size));
    gtk_label_set_label(self->summary, summary);
    mijhar_listing_reset(self->listing, self->chart->report_rows.count, false);
    return NULL;
}

static const LiveRange *find_range(const MijharRegistersView *self) {
    const RegisterReport *report = self->report;
    if (mijhar_view_is_sender((gpointer)self) && self->clicked_range < report->range_count)
        return &report->ranges[self->clicked_range];
    const Highlight *lit = &self->highlight;
    return register_chart_find(self->chart, lit->value != 0 ? lit->value : lit->inst);
}

static void follow_selection(MijharView *view, MijharModel *model, bool reveals) {
    MijharRegistersView *self = MIJHAR_REGISTERS_VIEW(view);
    const RegisterReport *report = self->report;
    self->highlight = highlight_start(self, &self->clicked);
    guint best = highlight_search(&self->highlight, self->chart->keys, NULL, 0, report->row_count);
    if (best != LISTING_NO_ROW) {
        highlight_settle(&self->highlight, report->rows[best].line);
        if (reveals)
            mijhar_listing_show_cursor(self->listing, self->chart->listing_rows[best], true);
    }
    self->selected_range = find_range(self);
    gtk_widget_queue_draw(GTK_WIDGET(self->listing));
}

static void show_page(MijharRegistersView *self) {
    bool shows_frame = controls_get_state(self->actions, "page") == 1;
    gtk_widget_set_visible(self->chart_page, !shows_frame);
    gtk_widget_set_visible(self->frame, shows_frame);
}

static void mijhar_registers_view_finalize(GObject *object) {
    MijharRegistersView *self = MIJHAR_REGISTERS_VIEW(object);
    g_object_unref(self->actions);
    G_OBJECT_CLASS(mijhar_registers_view_parent_class)->finalize(object);
}

static void mijhar_registers_view_class_init(MijharRegistersViewClass *klass) {
    G_OBJECT_CLASS(klass)->finalize = mijhar_registers_view_finalize;
    MIJHAR_VIEW_CLASS(klass)->rebuild = rebuild;
    MIJHAR_VIEW_CLASS(klass)->follow_selection = follow_selection;
}

static void mijhar_registers_view_init(MijharRegistersView *self) {
    static const ListingSource source = {draw_row,
                                         write_row,
                                         choose,
                                         .explain = explain,
                                         .draw_heading = draw_heading,
                                         .draw_over = draw_over};
    self->actions = g_simple_action_group_new();
    controls_add_number(self->actions, "page", 0, G_CALLBACK(show_page), self);
    gtk_widget_insert_action_group(GTK_WIDGET(self), "registers", G_ACTION_GROUP(self->actions));

    GtkWidget *bar = mijhar_view_add_bar(self);
    controls_add(bar, controls_choice("registers.page",
                                      (const char *[]){_("Live Ranges"), _("Stack Frame"), NULL}));
    self->summary = controls_add(bar, controls_label("", "explorer-note"));
    g_object_set(self->summary, "hexpand", TRUE, "xalign", 1.0, "margin-end", 6, NULL);
    GtkWidget *box = mijhar_view_get_box(self);
    self->chart_page = controls_add(box, gtk_box_new(GTK_ORIENTATION_VERTICAL, 0));
    self->listing = mijhar_listing_new(&source, self, _("Registers"), self->chart_page);
    self->frame =
        controls_add(box, g_object_new(mijhar_frame_view_get_type(), "vexpand", TRUE, NULL));
    show_page(self);
}
