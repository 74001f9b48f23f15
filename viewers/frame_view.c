/* The stack frame of the watched function, from high addresses down. */
#include "viewers/typeset.h"
#include "viewers/view.h"

#define MOST_TENANTS 6

G_DECLARE_FINAL_TYPE(MijharFrameView, mijhar_frame_view, MIJHAR, FRAME_VIEW, MijharView)

struct _MijharFrameView {
    MijharView parent_instance;
    MijharListing *listing;
    const RegisterReport *report;
    Span selected;
};

G_DEFINE_FINAL_TYPE(MijharFrameView, mijhar_frame_view, MIJHAR_TYPE_VIEW)

static const struct {
    Ink ink;
    const char *explanation;
} kinds[] = {
    [SLOT_INCOMING_ARGUMENTS] = {INK_TEAL, N_("What the caller passed on the stack.")},
    [SLOT_RETURN_ADDRESS] = {INK_PURPLE,
                             N_("Pushed by the call: where to go on when the function returns.")},
    [SLOT_SAVED_REGISTER] = {INK_BROWN, N_("The caller expects this register back unchanged.")},
    [SLOT_CANARY] = {INK_RED, N_("Checked before returning, to catch an array that overflowed.")},
    [SLOT_VARIABLE] = {INK_BLUE, N_("A variable that lives in memory.")},
    [SLOT_SPILL] = {INK_ORANGE, N_("Holds a value while there is no register for it.")},
    [SLOT_PADDING] = {INK_DIM, N_("Unused: it keeps the stack aligned.")},
    [SLOT_OUTGOING_ARGUMENTS] = {INK_GREEN, N_("Room for what this function passes on the stack.")},
};

static bool is_kept_in(const LiveRange *range, guint slot) {
    for (uint32_t s = 0; s < range->segment_count; s++)
        if (range->segments[s].slot == slot)
            return true;
    return false;
}

/* The slot's kind and name; for a spill slot, the values that take turns in it. */
static char *describe(const RegisterReport *report, guint index, const char *quote) {
    const FrameSlot *slot = &report->slots[index];
    GString *out = g_string_new(frame_slot_label(slot->kind));
    if (slot->kind != SLOT_SPILL && slot->name != NULL)
        g_string_append_printf(out, " %s%s%s", quote, slot->name, quote);
    guint tenants = 0;
    for (uint32_t r = 0; slot->kind == SLOT_SPILL && r < report->range_count; r++) {
        const LiveRange *range = &report->ranges[r];
        if (!is_kept_in(range, index))
            continue;
        if (tenants++ == MOST_TENANTS)
            return g_string_free(g_string_append(out, " …"), FALSE);
        g_string_append_printf(out, " %s%s%s", quote,
                               range->variable != NULL ? range->variable : range->name, quote);
    }
    return g_string_free(out, FALSE);
}

static void draw_row(gpointer view, Pen *pen, guint row) {
    MijharFrameView *self = view;
    const FrameSlot *slot = &self->report->slots[row];
    Ink ink = kinds[slot->kind].ink;
    if (span_is_set(slot->span) && span_is_set(self->selected) &&
        (span_contains(slot->span, self->selected) || span_contains(self->selected, slot->span)))
        pen_select_row(pen, true);
    double x = 15 * pen->cell;
    double width = CLAMP(pen->width - x - 10 * pen->cell, 12 * pen->cell, 44 * pen->cell);
    pen_text(pen, 0, slot->address, (TextStyle){FACE_CODE, INK_DIM, x - 10, 1, SCRIPT_LTR});
    pen_box(pen, GRAPHENE_RECT_INIT(x, 1, width, pen->height - 2), 4,
            palette_wash(ink, 0.16F, pen->dark));
    g_autofree char *text = describe(self->report, row, "`");
    pen_text(pen, x + 8, text, (TextStyle){FACE_PROSE, ink, width - 16});
    pen_text(pen, x + width + 10, NUMBER(slot->size), (TextStyle){FACE_CODE, INK_DIM});
}

static void draw_heading(gpointer view, Pen *pen) {
    double x = 15 * pen->cell;
    double width = CLAMP(pen->width - x - 10 * pen->cell, 12 * pen->cell, 44 * pen->cell);
    pen_text(pen, 0, _("Address"), (TextStyle){FACE_PROSE, INK_DIM, x - 10, 1});
    pen_text(pen, x + 8, _("The stack grows downwards"),
             (TextStyle){FACE_PROSE, INK_DIM, width - 16});
    pen_text(pen, x + width + 10, _("Bytes"), (TextStyle){FACE_PROSE, INK_DIM});
}

static void write_row(gpointer view, GString *out, guint row) {
    MijharFrameView *self = view;
    const FrameSlot *slot = &self->report->slots[row];
    g_autofree char *text = describe(self->report, row, "");
    g_string_append_printf(out, "%s\t%s\t%s", slot->address, text, NUMBER(slot->size));
}

static char *explain(gpointer view, const Hit *hit) {
    MijharFrameView *self = view;
    return typeset_markup(_(kinds[self->report->slots[hit->row].kind].explanation));
}

static void choose(gpointer view, const Hit *hit) {
    MijharFrameView *self = view;
    mijhar_view_select(self, self->report->slots[hit->row].span, 0, 0);
}

static const char *rebuild(MijharView *view, MijharModel *model) {
    MijharFrameView *self = MIJHAR_FRAME_VIEW(view);
    const FunctionEntry *watched = mijhar_model_get_good(model)->watched;
    self->report = watched != NULL ? watched->registers : NULL;
    if (self->report == NULL)
        return mijhar_view_no_function();
    mijhar_listing_reset(self->listing, self->report->slot_count, i18n_is_arabic());
    return NULL;
}

static void follow_selection(MijharView *view, MijharModel *model, bool reveals) {
    MijharFrameView *self = MIJHAR_FRAME_VIEW(view);
    self->selected = mijhar_model_get_good_span(model);
    gtk_widget_queue_draw(GTK_WIDGET(self->listing));
}

static void mijhar_frame_view_class_init(MijharFrameViewClass *klass) {
    MIJHAR_VIEW_CLASS(klass)->rebuild = rebuild;
    MIJHAR_VIEW_CLASS(klass)->follow_selection = follow_selection;
}

static void mijhar_frame_view_init(MijharFrameView *self) {
    static const ListingSource source = {draw_row, write_row, choose, .explain = explain,
                                         .draw_heading = draw_heading};
    self->listing = mijhar_listing_new(&source, self, _("Stack Frame"), mijhar_view_get_box(self));
}
