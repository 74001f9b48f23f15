/* The assembly file, filtered, with its jumps drawn as arcs that can be followed. */
#include <math.h>

#include "viewers/highlight.h"
#include "viewers/sentence.h"
#include "viewers/typeset.h"

#define ARC_LEVELS 5
#define ARC_SPACING 5
#define ARC_WINDOW 200 /* rows around the visible ones whose jumps are drawn */
#define SHOWN_BYTES 7
#define WIDTH_FOR_BYTES 560

G_DECLARE_FINAL_TYPE(MijharAsmView, mijhar_asm_view, MIJHAR, ASM_VIEW, MijharView)

struct _MijharAsmView {
    MijharView parent_instance;

    GSimpleActionGroup *actions;
    MijharListing *listing;
    MijharSentence *explanation;

    const Compilation *compilation;
    const AsmIndex *index;
    GArray *lines; /* the index of each row's line in the listing */
    GArray *trail; /* the lines from which jumps were followed */
    bool shows_bytes;
    bool has_chosen_bytes; /* until then they show when there is room */
    const Profile *profile;
    guint64 busiest;
    char *function;

    Highlight highlight;
    Piece clicked;
    double code_x; /* as last drawn */
};

G_DEFINE_FINAL_TYPE(MijharAsmView, mijhar_asm_view, MIJHAR_TYPE_VIEW)

static const struct {
    const char *action;
    const char *label;
    AsmTrait trait;
    bool is_shown;
} filters[] = {
    {"others", N_("Other Functions"), ASM_TRAIT_OTHER_FUNCTION, true},
    {"data", N_("Data"), ASM_TRAIT_DATA, true},
    {"library", N_("Library Code"), ASM_TRAIT_LIBRARY, false},
    {"directives", N_("Directives"), ASM_TRAIT_DIRECTIVE, false},
    {"comments", N_("Comments"), ASM_TRAIT_COMMENT, false},
};

static guint line_index(const MijharAsmView *self, guint row) {
    return g_array_index(self->lines, uint32_t, row);
}

static const AsmLine *line_at(const MijharAsmView *self, guint row) {
    return &self->compilation->listing->lines[line_index(self, row)];
}

/* The row of a line, or of the first shown after it. */
static guint row_from(const MijharAsmView *self, guint line) {
    guint low = 0, high = self->lines->len;
    while (low < high) {
        guint middle = low + (high - low) / 2;
        if (line_index(self, middle) < line)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool is_watched(const MijharAsmView *self, guint row) {
    return (self->index->traits[line_index(self, row)] & ASM_TRAIT_OTHER_FUNCTION) == 0;
}

static void write_bytes(GString *out, const AsmLine *line, guint most) {
    for (guint i = 0; line->bytes != NULL && i < MIN(line->size, most); i++)
        g_string_append_printf(out, i + 1 == most && line->size > most ? "…" : "%02x ",
                               line->bytes[i]);
}

static double draw_encoding(const MijharAsmView *self, Pen *pen, double x, const AsmLine *line) {
    int digits = MAX(4, (g_bit_storage(self->index->last_address) + 3) / 4);
    if (line->size > 0) {
        g_autoptr(GString) text = g_string_new(NULL);
        g_string_printf(text, "%0*x  ", digits, line->address);
        write_bytes(text, line, SHOWN_BYTES);
        pen_text(pen, x + 6, text->str, (TextStyle){FACE_SMALL, INK_DIM});
    }
    return x + (digits + 2 + 3 * SHOWN_BYTES) * pen->cell * 0.85 + 6;
}

static guint64 count_of(const MijharAsmView *self, const AsmLine *line) {
    return line->function != NULL && line->block != 0
               ? profile_block_count(self->profile, line->function, line->block)
               : 0;
}

static void draw_row(gpointer view, Pen *pen, guint row) {
    MijharAsmView *self = view;
    const AsmLine *line = line_at(self, row);
    const Unit *unit = &self->compilation->unit;
    guint source_line = line->kind == ASM_INSTRUCTION ? locate_line(unit, line->line->span) : 0;
    Emphasis emphasis = highlight_row(&self->highlight, &self->index->keys[line_index(self, row)]);
    if (source_line != 0 && emphasis == EMPHASIS_NONE)
        pen_fill_row(pen, palette_source_line(source_line, pen->dark));
    if (row > 0 && g_strcmp0(line->function, line_at(self, row - 1)->function) != 0)
        pen_box(pen, GRAPHENE_RECT_INIT(pen->scroll, 0, pen->width, 1), 0,
                palette_wash(INK_DIM, 0.35F, pen->dark));
    double x = pen_source_gutter(pen, source_line, unit->file->line_count);
    highlight_draw(pen, emphasis);
    if (self->profile != NULL) {
        guint64 count = count_of(self, line);
        bool starts_block = row == 0 || line_at(self, row - 1)->block != line->block;
        x = pen_heat(pen, x, count, self->busiest, starts_block && count > 0);
    }
    if (self->shows_bytes)
        x = draw_encoding(self, pen, x, line);
    self->code_x = x + ARC_LEVELS * ARC_SPACING + 10;
    LineStyle style = {.marker = is_watched(self, row) ? highlight_mark : NULL,
                       .context = &self->highlight,
                       .is_faded = line->kind == ASM_DIRECTIVE};
    pen_line(pen, self->code_x + (line->kind == ASM_LABEL ? 0 : 3 * pen->cell), line->line, style);
}

typedef struct Arc {
    guint from;
    guint to;
    guint level;
} Arc;

static int compare_lengths(gconstpointer a, gconstpointer b) {
    const Arc *first = a, *second = b;
    return abs((int)first->to - (int)first->from) - abs((int)second->to - (int)second->from);
}

/* The jumps near the visible rows, each outside the shorter ones that it overlaps. The window moves
 * in strides, so that arcs keep their levels while scrolling. */
static GArray *find_arcs(const MijharAsmView *self, guint first, guint end) {
    GArray *arcs = g_array_new(FALSE, FALSE, sizeof(Arc));
    guint stop = MIN((end / ARC_WINDOW + 2) * ARC_WINDOW, self->lines->len);
    for (guint row = (MAX(first / ARC_WINDOW, 1) - 1) * ARC_WINDOW; row < stop; row++) {
        const AsmLine *line = line_at(self, row);
        if (line->target != REPORT_NONE &&
            self->compilation->listing->lines[line->target].block != 0 &&
            g_strcmp0(self->compilation->listing->lines[line->target].function, line->function) ==
                0)
            g_array_append_val(arcs, ((Arc){row, row_from(self, line->target)}));
    }
    g_array_sort(arcs, compare_lengths);
    Arc *all = (Arc *)arcs->data;
    for (guint i = 0; i < arcs->len; i++)
        for (guint j = 0; j < i; j++)
            if (MIN(all[j].from, all[j].to) <= MAX(all[i].from, all[i].to) &&
                MIN(all[i].from, all[i].to) <= MAX(all[j].from, all[j].to))
                all[i].level = MAX(all[i].level, all[j].level + (all[j].to != all[i].to));
    return arcs;
}

static void draw_over(gpointer view, Pen *pen, guint first, guint end) {
    MijharAsmView *self = view;
    g_autoptr(GArray) arcs = find_arcs(self, first, end);
    guint cursor = mijhar_listing_get_cursor(self->listing);
    cairo_t *cr = pen_cairo(pen, self->code_x + 3 * pen->cell, (end - first) * pen->height);
    for (guint i = 0; i < arcs->len; i++) {
        Arc arc = g_array_index(arcs, Arc, i);
        if (MAX(arc.from, arc.to) < first || MIN(arc.from, arc.to) >= end)
            continue;
        double from = floor((CLAMP((double)arc.from - first, -1, end - first) + 0.5) * pen->height);
        double to = floor((CLAMP((double)arc.to - first, -1, end - first) + 0.5) * pen->height);
        double tip = floor(self->code_x) - 3;
        double x = tip - 7.5 - MIN(arc.level, ARC_LEVELS - 1) * ARC_SPACING;
        bool is_current = cursor == arc.from || cursor == arc.to;
        GdkRGBA colour = palette_wash(arc.to <= arc.from ? INK_PURPLE : INK_DIM, 0.6F, pen->dark);
        if (is_current)
            colour = palette_ink(INK_BLUE, pen->dark);
        gdk_cairo_set_source_rgba(cr, &colour);
        cairo_set_line_width(cr, is_current ? 2 : 1);
        cairo_move_to(cr, tip + 2.5 * pen->cell, from + 0.5);
        cairo_line_to(cr, x, from + 0.5);
        cairo_line_to(cr, x, to + 0.5);
        cairo_line_to(cr, tip, to + 0.5);
        cairo_rel_move_to(cr, -3, -3);
        cairo_rel_line_to(cr, 3, 3);
        cairo_rel_line_to(cr, -3, 3);
        cairo_stroke(cr);
    }
    cairo_destroy(cr);
}

static void write_row(gpointer view, GString *out, guint row) {
    const AsmLine *line = line_at(view, row);
    g_string_append_printf(out, "%s%s", line->kind == ASM_LABEL ? "" : "\t", line->line->text);
}

static bool is_link(gpointer view, const Hit *hit) {
    return line_at(view, hit->row)->target != REPORT_NONE && hit->piece != NULL &&
           (hit->piece->role == PIECE_BLOCK || hit->piece->role == PIECE_SYMBOL);
}

static char *explain(gpointer view, const Hit *hit) {
    MijharAsmView *self = view;
    const AsmLine *line = line_at(self, hit->row);
    if (is_link(self, hit))
        return typeset_markup(_("Click to go there"));
    if (hit->x >= 0 && hit->x < self->code_x && self->shows_bytes && line->size > SHOWN_BYTES) {
        GString *bytes = g_string_new(NULL);
        write_bytes(bytes, line, 64);
        return g_string_free(bytes, FALSE);
    }
    bool is_on_mnemonic = hit->x < 0 || (hit->piece != NULL && hit->piece->role == PIECE_KEYWORD);
    return is_on_mnemonic && line->explanation != NULL ? typeset_markup(_(line->explanation))
                                                       : NULL;
}

static void go_to_line(MijharAsmView *self, guint line) {
    if (line >= self->index->count)
        return;
    for (guint i = 0; i < G_N_ELEMENTS(filters); i++)
        if ((self->index->traits[line] & filters[i].trait) != 0)
            g_action_group_change_action_state(G_ACTION_GROUP(self->actions), filters[i].action,
                                               g_variant_new_boolean(TRUE));
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "jump.back", self->trail->len > 0);
    mijhar_listing_choose(self->listing, row_from(self, line));
}

static void activate(gpointer view, const Hit *hit) {
    MijharAsmView *self = view;
    guint from = line_index(self, hit->row);
    guint target = line_at(self, hit->row)->target;
    if (target == REPORT_NONE)
        return;
    g_array_append_val(self->trail, from);
    go_to_line(self, target);
}

static void go_back(GtkWidget *widget, const char *action, GVariant *parameter) {
    MijharAsmView *self = MIJHAR_ASM_VIEW(widget);
    guint line = g_array_index(self->trail, guint, self->trail->len - 1);
    g_array_set_size(self->trail, self->trail->len - 1);
    gtk_widget_action_set_enabled(widget, "jump.back", self->trail->len > 0);
    go_to_line(self, line);
}

static void choose(gpointer view, const Hit *hit) {
    MijharAsmView *self = view;
    const AsmLine *line = line_at(self, hit->row);
    if (is_link(self, hit)) {
        activate(self, hit);
        return;
    }
    self->clicked = hit->piece != NULL ? *hit->piece : (Piece){0};
    if (is_watched(self, hit->row)) {
        mijhar_view_select(self, line->line->span, line->line->id, line->block);
        return;
    }
    MijharModel *model = mijhar_view_get_model(self);
    gboolean is_pinned = FALSE;
    g_object_get(model, "pinned", &is_pinned, NULL);
    bool moves_watch = !is_pinned && !line->is_library && line->function != NULL;
    if (moves_watch)
        g_object_set(model, "function", line->function, NULL);
    mijhar_view_select(self, line->line->span, moves_watch ? line->line->id : 0, 0);
}

static void read_profile(MijharAsmView *self, MijharModel *model) {
    self->profile = mijhar_model_get_profile(model, self->compilation->ir_step_count);
    self->busiest = self->profile != NULL ? profile_busiest_line_count(self->profile) : 0;
}

static const char *rebuild(MijharView *view, MijharModel *model) {
    MijharAsmView *self = MIJHAR_ASM_VIEW(view);
    self->compilation = mijhar_model_get_good(model);
    self->index = mijhar_model_get_asm_index(model);
    if (self->index == NULL || self->index->count == 0)
        return mijhar_view_no_function();
    unsigned hidden = 0;
    for (guint i = 0; i < G_N_ELEMENTS(filters); i++)
        hidden |= controls_get_state(self->actions, filters[i].action) ? 0 : filters[i].trait;
    asm_index_filter(self->index, hidden, self->lines);
    read_profile(self, model);
    mijhar_listing_reset(self->listing, self->lines->len, false);
    return NULL;
}

/* A change of filter keeps the cursor's line in its place. */
static void on_filter_changed(MijharAsmView *self) {
    guint row = mijhar_listing_get_cursor(self->listing);
    guint line = row != LISTING_NO_ROW ? line_index(self, row) : 0;
    mijhar_view_refresh(self);
    if (row != LISTING_NO_ROW)
        mijhar_listing_show_cursor(self->listing, row_from(self, line), true);
}

static void on_bytes_changed(MijharAsmView *self) {
    bool is_on = controls_get_state(self->actions, "bytes");
    self->has_chosen_bytes |= is_on != self->shows_bytes;
    self->shows_bytes = is_on;
    gtk_widget_queue_draw(GTK_WIDGET(self->listing));
}

static void on_width_changed(MijharAsmView *self) {
    if (self->has_chosen_bytes)
        return;
    self->shows_bytes = gtk_widget_get_width(GTK_WIDGET(self->listing)) >= WIDTH_FOR_BYTES;
    g_action_group_change_action_state(G_ACTION_GROUP(self->actions), "bytes",
                                       g_variant_new_boolean(self->shows_bytes));
}

static guint find_selection(MijharAsmView *self, guint first, guint end) {
    return highlight_search(&self->highlight, self->index->keys,
                            (const uint32_t *)self->lines->data, first, end);
}

static void show_explanation(MijharAsmView *self) {
    guint row = mijhar_listing_get_cursor(self->listing);
    const char *text = row != LISTING_NO_ROW ? line_at(self, row)->explanation : NULL;
    g_autofree char *markup =
        typeset_markup(text != NULL ? _(text) : _("Select an instruction to see what it does."));
    mijhar_sentence_set_markup(self->explanation, markup);
    controls_set_class(self->explanation, "dim-label", text == NULL);
}

static void follow_selection(MijharView *view, MijharModel *model, bool reveals) {
    MijharAsmView *self = MIJHAR_ASM_VIEW(view);
    guint first = row_from(self, self->index->watched_first);
    self->highlight = highlight_start(self, &self->clicked);
    guint best = find_selection(self, first, row_from(self, self->index->watched_end));
    /* What was inlined, and data, lie outside the watched function. */
    if (best == LISTING_NO_ROW && span_is_set(self->highlight.match.selected))
        best = find_selection(self, 0, self->lines->len);
    if (best != LISTING_NO_ROW && is_watched(self, best))
        highlight_settle(&self->highlight, line_at(self, best)->line);

    const FunctionEntry *watched = self->compilation->watched;
    if (watched != NULL && g_strcmp0(watched->name, self->function) != 0) {
        g_free(self->function);
        self->function = g_strdup(watched->name);
        if (best == LISTING_NO_ROW && self->index->watched_end > 0 &&
            !mijhar_listing_shows(self->listing, first))
            mijhar_listing_scroll_to(self->listing, first);
        reveals = !mijhar_view_is_sender(self);
    }
    if (reveals)
        mijhar_listing_show_cursor(self->listing, best, true);
    show_explanation(self);
    gtk_widget_queue_draw(GTK_WIDGET(self->listing));
}

static void mijhar_asm_view_finalize(GObject *object) {
    MijharAsmView *self = MIJHAR_ASM_VIEW(object);
    g_array_unref(self->lines);
    g_array_unref(self->trail);
    g_object_unref(self->actions);
    g_free(self->function);
    G_OBJECT_CLASS(mijhar_asm_view_parent_class)->finalize(object);
}

static void mijhar_asm_view_class_init(MijharAsmViewClass *klass) {
    G_OBJECT_CLASS(klass)->finalize = mijhar_asm_view_finalize;
    gtk_widget_class_install_action(GTK_WIDGET_CLASS(klass), "jump.back", NULL, go_back);
    gtk_widget_class_add_binding_action(GTK_WIDGET_CLASS(klass), GDK_KEY_BackSpace, 0, "jump.back",
                                        NULL);
    MIJHAR_VIEW_CLASS(klass)->rebuild = rebuild;
    MIJHAR_VIEW_CLASS(klass)->follow_selection = follow_selection;
}

static void build_bar(MijharAsmView *self) {
    g_autoptr(GMenu) menu = g_menu_new();
    controls_add_flag(self->actions, "bytes", FALSE, G_CALLBACK(on_bytes_changed), self);
    g_menu_append(menu, _("Addresses and Bytes"), "asm.bytes");
    for (guint i = 0; i < G_N_ELEMENTS(filters); i++) {
        controls_add_flag(self->actions, filters[i].action, filters[i].is_shown,
                          G_CALLBACK(on_filter_changed), self);
        g_autofree char *action = g_strconcat("asm.", filters[i].action, NULL);
        g_menu_append(menu, _(filters[i].label), action);
    }
    GtkWidget *bar = mijhar_view_add_bar(self);
    controls_add(bar, controls_choice("model.asm-syntax", (const char *[]){"AT&T", "Intel", NULL}));
    GtkWidget *back = controls_add(bar, controls_icon_button(GTK_TYPE_BUTTON, "edit-undo-symbolic",
                                                             _("Back From the Jump"), "jump.back"));
    g_object_set(back, "hexpand", TRUE, "halign", GTK_ALIGN_END, NULL);
    gtk_menu_button_set_menu_model(
        controls_add(bar, controls_icon_button(GTK_TYPE_MENU_BUTTON, "view-more-symbolic",
                                               _("View Options"), NULL)),
        G_MENU_MODEL(menu));
}

static void mijhar_asm_view_init(MijharAsmView *self) {
    static const ListingSource source = {draw_row,
                                         write_row,
                                         choose,
                                         activate,
                                         .explain = explain,
                                         .is_link = is_link,
                                         .draw_over = draw_over};
    self->lines = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    self->trail = g_array_new(FALSE, FALSE, sizeof(guint));
    self->actions = g_simple_action_group_new();
    build_bar(self);
    gtk_widget_insert_action_group(GTK_WIDGET(self), "asm", G_ACTION_GROUP(self->actions));
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "jump.back", FALSE);

    GtkWidget *box = mijhar_view_get_box(self);
    self->listing = mijhar_listing_new(&source, self, _("Assembly"), box);
    g_signal_connect_object(gtk_scrollable_get_hadjustment(GTK_SCROLLABLE(self->listing)),
                            "notify::page-size", G_CALLBACK(on_width_changed), self,
                            G_CONNECT_SWAPPED);
    self->explanation = controls_add(box, mijhar_sentence_new("explorer-note", 0));
    gtk_widget_add_css_class(GTK_WIDGET(self->explanation), "explorer-lesson");
}
