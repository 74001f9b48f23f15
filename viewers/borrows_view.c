/* The source with a bar for each variable's scope and each loan. It shows the latest compilation,
 * since a conflict is an error. */
#include <math.h>

#include "viewers/typeset.h"
#include "viewers/view.h"

#define LANE_CELLS 4

G_DECLARE_FINAL_TYPE(MijharBorrowsView, mijhar_borrows_view, MIJHAR, BORROWS_VIEW, MijharView)

/* Rows count from 0. */
typedef struct Bar {
    const Borrow *borrow;
    guint first;
    guint last;
    guint lane;
} Bar;

struct _MijharBorrowsView {
    MijharView parent_instance;
    MijharListing *listing;
    const Unit *unit;
    GArray *bars;
    guint lane_count;
    GHashTable *conflicts; /* source line -> a Note */
    Span selected;
    double lanes_x; /* as last drawn */
    double lane_width;
};

G_DEFINE_FINAL_TYPE(MijharBorrowsView, mijhar_borrows_view, MIJHAR_TYPE_VIEW)

/* The widths tell the kinds apart without colour. */
static const struct {
    const char *label;
    Ink ink;
    double width;
} kinds[] = {
    [BORROW_SCOPE] = {N_("Scope"), INK_DIM, 2},
    [BORROW_SHARED] = {N_("Shared loan"), INK_BLUE, 5},
    [BORROW_MUTABLE] = {N_("Mutable loan"), INK_ORANGE, 8},
};

static double code_x(const MijharBorrowsView *self) {
    return self->lanes_x + self->lane_count * self->lane_width + 8;
}

/* With tabs as single spaces, so that a column is a character. */
static char *text_of_row(const MijharBorrowsView *self, guint row) {
    uint32_t length = 0;
    const char *text = source_line(self->unit->file, row + 1, &length);
    return g_strdelimit(g_strndup(text, length), "\t", ' ');
}

static void mark_span(const MijharBorrowsView *self, Pen *pen, guint row, Span span,
                      GdkRGBA colour) {
    const SourceFile *file = self->unit->file;
    uint32_t length = 0;
    const char *text = source_line(file, row + 1, &length);
    uint32_t base = file->base + (text - file->text);
    uint32_t start = MAX(span.start, base), end = MIN(span.end, base + length);
    if (start < end)
        pen_box(pen,
                GRAPHENE_RECT_INIT(code_x(self) + g_utf8_strlen(text, start - base) * pen->cell - 1,
                                   2,
                                   g_utf8_strlen(text + start - base, end - start) * pen->cell + 2,
                                   pen->height - 4),
                4, colour);
}

static void draw_row(gpointer view, Pen *pen, guint row) {
    MijharBorrowsView *self = view;
    self->lanes_x = pen_source_gutter(pen, row + 1, self->unit->file->line_count) + 2;
    self->lane_width = round(LANE_CELLS * pen->cell);
    const Note *conflict = g_hash_table_lookup(self->conflicts, GUINT_TO_POINTER(row + 1));
    mark_span(self, pen, row, self->selected, palette_selection(pen->dark));
    if (conflict != NULL) {
        pen_fill_row(pen, palette_wash(INK_RED, 0.08F, pen->dark));
        mark_span(self, pen, row, conflict->span, palette_wash(INK_RED, 0.22F, pen->dark));
    }
    g_autofree char *text = text_of_row(self, row);
    double x = pen_text(pen, code_x(self), text, (TextStyle){FACE_CODE, INK_TEXT});
    if (conflict != NULL)
        pen_text(pen, x + 2 * pen->cell, conflict->message, (TextStyle){FACE_PROSE, INK_RED});
}

static bool is_selected(const MijharBorrowsView *self, const Borrow *borrow) {
    if (!span_is_set(self->selected))
        return false;
    VEC_EACH(i, borrow->conflicts) {
        if (span_contains(borrow->conflicts.items[i].span, self->selected))
            return true;
    }
    return span_contains(borrow->span, self->selected) ||
           span_contains(self->selected, borrow->span);
}

static void draw_bar(const MijharBorrowsView *self, Pen *pen, const Bar *bar, guint first,
                     guint end) {
    const Borrow *borrow = bar->borrow;
    double width = kinds[borrow->kind].width;
    double lane = self->lanes_x + bar->lane * self->lane_width;
    double top = MAX((double)bar->first - first, -1) * pen->height + 3;
    double height = ((double)MIN(bar->last, end) + 1 - first) * pen->height - 3 - top;
    GdkRGBA colour = palette_ink(kinds[borrow->kind].ink, pen->dark);
    if (is_selected(self, borrow))
        pen_box(pen, GRAPHENE_RECT_INIT(lane, top - 2, self->lane_width, height + 4), 5,
                palette_selection(pen->dark));
    pen_box(pen, GRAPHENE_RECT_INIT(lane + 6 - width / 2, top, width, height), width / 2, colour);
    const char *sign = borrow->kind == BORROW_SCOPE ? "" : "&";
    g_autofree char *name = g_strconcat(sign, borrow->name, NULL);
    pen_tag(pen,
            GRAPHENE_RECT_INIT(lane + 11, MAX(top, 0), self->lane_width - 10, height + MIN(top, 0)),
            name, colour);

    double row_top = pen->top;
    VEC_EACH(i, borrow->conflicts) {
        guint line = locate_line(self->unit, borrow->conflicts.items[i].span);
        if (line <= first || line > end)
            continue;
        pen->top = row_top + (line - 1 - first) * pen->height;
        double middle = round(pen->height / 2);
        GdkRGBA red = palette_ink(INK_RED, pen->dark);
        pen_box(pen, GRAPHENE_RECT_INIT(lane + 6, middle, code_x(self) - lane - 8, 1), 0, red);
        pen_box(pen, GRAPHENE_RECT_INIT(lane - 1, middle - 7, 14, 14), 7, red);
        pen_text(pen, lane - 1, "×", (TextStyle){FACE_CODE, INK_BACKGROUND, 14, 0.5});
    }
    pen->top = row_top;
}

static void draw_over(gpointer view, Pen *pen, guint first, guint end) {
    MijharBorrowsView *self = view;
    for (guint i = 0; i < self->bars->len; i++) {
        const Bar *bar = &g_array_index(self->bars, Bar, i);
        if (bar->last >= first && bar->first < end)
            draw_bar(self, pen, bar, first, end);
    }
}

static void draw_heading(gpointer view, Pen *pen) {
    double x = 12;
    for (guint kind = 0; kind < G_N_ELEMENTS(kinds); kind++) {
        double width = kinds[kind].width;
        pen_box(pen, GRAPHENE_RECT_INIT(x, 4, width, pen->height - 8), width / 2,
                palette_ink(kinds[kind].ink, pen->dark));
        x = pen_text(pen, x + width + 6, _(kinds[kind].label), (TextStyle){FACE_PROSE, INK_DIM}) +
            18;
    }
    pen_text(pen, pen_text(pen, x, "×", (TextStyle){FACE_CODE, INK_RED}) + 6, _("Conflict"),
             (TextStyle){FACE_PROSE, INK_DIM});
}

/* From the keyboard, the first loan that starts in the row. */
static const Borrow *borrow_at(const MijharBorrowsView *self, const Hit *hit) {
    double lane = floor((hit->x - self->lanes_x) / self->lane_width);
    for (guint i = 0; i < self->bars->len; i++) {
        const Bar *bar = &g_array_index(self->bars, Bar, i);
        if (hit->x < 0 ? bar->first == hit->row && bar->borrow->kind != BORROW_SCOPE
                       : bar->lane == lane && bar->first <= hit->row && hit->row <= bar->last)
            return bar->borrow;
    }
    return NULL;
}

static char *explain(gpointer view, const Hit *hit) {
    MijharBorrowsView *self = view;
    const Borrow *borrow = borrow_at(self, hit);
    const Note *conflict = g_hash_table_lookup(self->conflicts, GUINT_TO_POINTER(hit->row + 1));
    if (borrow == NULL)
        return conflict != NULL ? typeset_markup(conflict->message) : NULL;
    const char *sentences[] = {
        [BORROW_SCOPE] = _("`%s` exists as long as this bar."),
        [BORROW_SHARED] = _("A shared loan of `%s`: while it lasts, the variable cannot change."),
        [BORROW_MUTABLE] = _("A mutable loan of `%s`: while it lasts, nothing else may use the "
                             "variable."),
    };
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text, sentences[borrow->kind], borrow->name);
    if (borrow->holder != NULL)
        g_string_append_printf(g_string_append_c(text, '\n'), _("`%s` holds it."), borrow->holder);
    VEC_EACH(i, borrow->conflicts)
        g_string_append_printf(text, "\n× %s", borrow->conflicts.items[i].message);
    return typeset_markup(text->str);
}

static void write_row(gpointer view, GString *out, guint row) {
    MijharBorrowsView *self = view;
    uint32_t length = 0;
    const char *text = source_line(self->unit->file, row + 1, &length);
    g_string_append_len(out, text, length);
}

static void choose(gpointer view, const Hit *hit) {
    MijharBorrowsView *self = view;
    const Borrow *borrow = borrow_at(self, hit);
    g_autofree char *text = text_of_row(self, hit->row);
    double column = (hit->x - code_x(self)) / (self->lane_width / LANE_CELLS);
    const char *clicked = g_utf8_offset_to_pointer(text, CLAMP(column, 0, g_utf8_strlen(text, -1)));
    uint32_t offset = self->unit->file->line_starts[hit->row] + (clicked - text);
    mijhar_view_select(self, borrow != NULL ? borrow->span : locate_construct(self->unit, offset),
                       0, 0);
}

static int compare_bars(gconstpointer a, gconstpointer b) {
    const Bar *first = a, *second = b;
    if (first->first != second->first)
        return first->first < second->first ? -1 : 1;
    return (int)first->borrow->kind - (int)second->borrow->kind;
}

/* Each bar takes the first lane that is free by then. */
static void assign_lanes(MijharBorrowsView *self) {
    g_autoptr(GArray) last_rows = g_array_new(FALSE, FALSE, sizeof(guint));
    g_array_sort(self->bars, compare_bars);
    for (guint i = 0; i < self->bars->len; i++) {
        Bar *bar = &g_array_index(self->bars, Bar, i);
        while (bar->lane < last_rows->len &&
               g_array_index(last_rows, guint, bar->lane) >= bar->first)
            bar->lane++;
        g_array_set_size(last_rows, MAX(last_rows->len, bar->lane + 1));
        g_array_index(last_rows, guint, bar->lane) = bar->last;
    }
    self->lane_count = last_rows->len;
}

static const char *rebuild(MijharView *view, MijharModel *model) {
    MijharBorrowsView *self = MIJHAR_BORROWS_VIEW(view);
    const Unit *unit = self->unit = &mijhar_model_get_latest(model)->unit;
    g_array_set_size(self->bars, 0);
    g_hash_table_remove_all(self->conflicts);
    VEC_EACH(i, unit->borrows) {
        const Borrow *borrow = &unit->borrows.items[i];
        guint first = locate_line(unit, borrow->extent);
        guint last = locate_line(unit, (Span){MAX(borrow->extent.end, 1) - 1, borrow->extent.end});
        if (first != 0)
            g_array_append_val(self->bars, ((Bar){borrow, first - 1, MAX(first, last) - 1}));
        VEC_EACH(c, borrow->conflicts) {
            Note *note = &borrow->conflicts.items[c];
            g_hash_table_insert(self->conflicts, GUINT_TO_POINTER(locate_line(unit, note->span)),
                                note);
        }
    }
    if (self->bars->len == 0)
        return _("Declare a variable or borrow one to see how long it lasts.");
    assign_lanes(self);
    mijhar_listing_reset(self->listing, unit->file->line_count, false);
    return NULL;
}

static void follow_selection(MijharView *view, MijharModel *model, bool reveals) {
    MijharBorrowsView *self = MIJHAR_BORROWS_VIEW(view);
    self->selected = mijhar_model_get_selection(model)->span;
    guint line = locate_line(self->unit, self->selected);
    if (reveals && line != 0)
        mijhar_listing_show_cursor(self->listing, line - 1, true);
    gtk_widget_queue_draw(GTK_WIDGET(self->listing));
}

static void mijhar_borrows_view_finalize(GObject *object) {
    MijharBorrowsView *self = MIJHAR_BORROWS_VIEW(object);
    g_array_unref(self->bars);
    g_hash_table_unref(self->conflicts);
    G_OBJECT_CLASS(mijhar_borrows_view_parent_class)->finalize(object);
}

static void mijhar_borrows_view_class_init(MijharBorrowsViewClass *klass) {
    G_OBJECT_CLASS(klass)->finalize = mijhar_borrows_view_finalize;
    MijharViewClass *view_class = MIJHAR_VIEW_CLASS(klass);
    view_class->rebuild = rebuild;
    view_class->follow_selection = follow_selection;
    view_class->shows_latest = true;
}

static void mijhar_borrows_view_init(MijharBorrowsView *self) {
    static const ListingSource source = {draw_row,
                                         write_row,
                                         choose,
                                         .explain = explain,
                                         .draw_heading = draw_heading,
                                         .draw_over = draw_over};
    self->bars = g_array_new(FALSE, FALSE, sizeof(Bar));
    self->conflicts = g_hash_table_new(NULL, NULL);
    self->listing = mijhar_listing_new(&source, self, _("Borrows"), mijhar_view_get_box(self));
}
