/* The syntax tree: each node with what tells it apart and its type. What the checker added, such as
 * a conversion, is dimmed. */
#include "viewers/tree_rows.h"
#include "viewers/typeset.h"
#include "viewers/view.h"

#define INDENT 2 /* characters a level */

G_DECLARE_FINAL_TYPE(MijharTreeView, mijhar_tree_view, MIJHAR, TREE_VIEW, MijharView)

struct _MijharTreeView {
    MijharView parent_instance;
    MijharListing *listing;
    const Unit *unit;
    TreeRows tree;
    guint selected_row;
    Span selected;
    double gutter; /* as last drawn */
    double indent;
};

G_DEFINE_FINAL_TYPE(MijharTreeView, mijhar_tree_view, MIJHAR_TYPE_VIEW)

static Ink detail_ink(const Node *node) {
    switch (node->kind) {
    case NODE_INTEGER:
    case NODE_REAL:
        return INK_ORANGE;
    case NODE_TEXT:
        return INK_GREEN;
    case NODE_FUNCTION:
        return INK_PINK;
    case NODE_UNARY:
    case NODE_BINARY:
    case NODE_UPDATE:
        return INK_TEXT;
    default:
        return INK_BLUE;
    }
}

static Ink label_ink(const Node *node) {
    if (node->kind == NODE_ERROR)
        return INK_RED;
    if ((node->flags & NODE_IMPLICIT) != 0)
        return INK_DIM;
    return node->kind < NODE_INTEGER ? INK_PURPLE : INK_TEXT;
}

static void write_type(const MijharTreeView *self, GString *out, const Node *node) {
    const Type *type = node->type;
    if ((node->kind == NODE_VARIABLE || node->kind == NODE_FUNCTION) && node->symbol != NULL)
        type = node->symbol->type;
    if (type != NULL && self->unit->language->write_type != NULL)
        self->unit->language->write_type(out, type);
}

static void draw_guides(const MijharTreeView *self, Pen *pen, guint depth) {
    guint first = MAX(pen->scroll - self->gutter, 0) / self->indent;
    guint end = MIN(depth, first + pen->width / self->indent + 1);
    for (guint level = first; level < end; level++)
        pen_fill(pen, self->gutter + level * self->indent + pen->cell / 2, 1,
                 palette_wash(INK_DIM, 0.22F, pen->dark));
}

static void draw_row(gpointer view, Pen *pen, guint index) {
    MijharTreeView *self = view;
    const TreeRow *row = &self->tree.rows.items[index];
    const Node *node = row->node;
    self->gutter =
        pen_source_gutter(pen, locate_line(self->unit, node->span), self->unit->file->line_count) +
        6;
    self->indent = INDENT * pen->cell;
    if (index == self->selected_row ||
        (span_is_set(node->span) && span_contains(self->selected, node->span)))
        pen_select_row(pen, index == self->selected_row);
    draw_guides(self, pen, row->depth);

    double x = self->gutter + row->depth * self->indent;
    if (row->has_children)
        pen_expander(pen, x, row->is_open);
    x = pen_text(pen, x + self->indent, node_label(node), (TextStyle){FACE_PROSE, label_ink(node)});
    Script script = pen_script(self->unit->language->is_right_to_left);
    g_autoptr(GString) text = g_string_new(NULL);
    node_write_detail(text, node, &self->unit->sources);
    if (text->len > 0)
        x = pen_text(pen, x + pen->cell, text->str,
                     (TextStyle){FACE_CODE, detail_ink(node), .script = script});
    write_type(self, g_string_truncate(text, 0), node);
    if (text->len == 0)
        return;
    x += 2 * pen->cell;
    double end = pen_text(pen, x, text->str, (TextStyle){FACE_SMALL, INK_TEAL, .script = script});
    pen_box(pen, GRAPHENE_RECT_INIT(x - 5, 3, end - x + 10, pen->height - 5), 5,
            palette_wash(INK_TEAL, 0.1F, pen->dark));
}

static void write_row(gpointer view, GString *out, guint index) {
    MijharTreeView *self = view;
    const TreeRow *row = &self->tree.rows.items[index];
    g_autoptr(GString) detail = g_string_new(NULL);
    g_autoptr(GString) type = g_string_new(NULL);
    node_write_detail(detail, row->node, &self->unit->sources);
    write_type(self, type, row->node);
    g_string_append_printf(out, "%*s%s%s%s%s%s", (int)row->depth * INDENT, "",
                           node_label(row->node), detail->len > 0 ? " " : "", detail->str,
                           type->len > 0 ? " : " : "", type->str);
}

static char *explain(gpointer view, const Hit *hit) {
    MijharTreeView *self = view;
    if ((self->tree.rows.items[hit->row].node->flags & NODE_IMPLICIT) == 0)
        return NULL;
    return typeset_markup(_("Not written in the source: the checker added it."));
}

static void set_open(MijharTreeView *self, guint index, bool opens) {
    tree_rows_set_open(&self->tree, self->tree.rows.items[index].key, opens);
    mijhar_view_refresh(self);
}

static bool is_on_expander(const MijharTreeView *self, const Hit *hit) {
    const TreeRow *row = &self->tree.rows.items[hit->row];
    double x = hit->x - self->gutter - row->depth * self->indent;
    return row->has_children && x >= -self->indent / 2 && x < self->indent;
}

static void activate(gpointer view, const Hit *hit) {
    MijharTreeView *self = view;
    set_open(self, hit->row, !self->tree.rows.items[hit->row].is_open);
}

static void choose(gpointer view, const Hit *hit) {
    MijharTreeView *self = view;
    if (is_on_expander(self, hit))
        activate(self, hit);
    else
        mijhar_view_select(self, self->tree.rows.items[hit->row].node->span, 0, 0);
}

/* An open node steps in to its first child, and a closed one out to its parent. */
static bool expand(gpointer view, guint index, bool opens) {
    MijharTreeView *self = view;
    const TreeRow *rows = self->tree.rows.items;
    if (rows[index].has_children && rows[index].is_open != opens) {
        set_open(self, index, opens);
        return true;
    }
    if (opens ? !rows[index].has_children : rows[index].depth == 0)
        return false;
    guint next = opens ? index + 1 : index;
    while (!opens && rows[next].depth >= rows[index].depth)
        next--;
    mijhar_listing_choose(self->listing, next);
    return true;
}

static void list_rows(MijharTreeView *self) {
    tree_rows_build(&self->tree, self->unit->tree);
    mijhar_listing_reset(self->listing, self->tree.rows.count, i18n_is_arabic());
}

static void on_collapse(MijharTreeView *self) {
    VEC_EACH(i, self->tree.rows) {
        if (self->tree.rows.items[i].depth == 0)
            tree_rows_set_open(&self->tree, self->tree.rows.items[i].key, false);
    }
    mijhar_view_refresh(self);
}

static void on_expand(MijharTreeView *self) {
    tree_rows_forget_choices(&self->tree);
    mijhar_view_refresh(self);
}

static const char *rebuild(MijharView *view, MijharModel *model) {
    MijharTreeView *self = MIJHAR_TREE_VIEW(view);
    self->unit = &mijhar_model_get_latest(model)->unit;
    list_rows(self);
    if (self->tree.rows.count > 0)
        return NULL;
    return self->unit->tree == NULL && self->unit->module != NULL
               ? _("This file is read straight into IR, so it has no tokens or syntax tree.")
               : _("The structure of the program appears here as you type.");
}

static void follow_selection(MijharView *view, MijharModel *model, bool reveals) {
    MijharTreeView *self = MIJHAR_TREE_VIEW(view);
    self->selected = mijhar_model_get_selection(model)->span;
    if (reveals && span_is_set(self->selected) &&
        tree_rows_open_down_to(&self->tree, self->unit->tree, self->selected))
        list_rows(self);
    /* A conversion has the span of its operand, so only the cursor can tell which was chosen. */
    guint row = mijhar_listing_get_cursor(self->listing);
    if (!mijhar_view_is_sender(self) || row == LISTING_NO_ROW ||
        !span_equal(self->tree.rows.items[row].node->span, self->selected))
        row = tree_rows_find(&self->tree, self->selected);
    self->selected_row = row;
    if (reveals && row != LISTING_NO_ROW) {
        mijhar_listing_show_cursor(self->listing, row, true);
        mijhar_listing_reveal_column(self->listing, self->tree.rows.items[row].depth * INDENT);
    }
    gtk_widget_queue_draw(GTK_WIDGET(self->listing));
}

static void mijhar_tree_view_finalize(GObject *object) {
    tree_rows_clear(&MIJHAR_TREE_VIEW(object)->tree);
    G_OBJECT_CLASS(mijhar_tree_view_parent_class)->finalize(object);
}

static void mijhar_tree_view_class_init(MijharTreeViewClass *klass) {
    G_OBJECT_CLASS(klass)->finalize = mijhar_tree_view_finalize;
    MijharViewClass *view_class = MIJHAR_VIEW_CLASS(klass);
    view_class->rebuild = rebuild;
    view_class->follow_selection = follow_selection;
    view_class->shows_latest = true;
}

static void mijhar_tree_view_init(MijharTreeView *self) {
    static const ListingSource source = {draw_row, write_row, choose, activate, expand, explain};
    GtkWidget *bar = mijhar_view_add_bar(self);
    g_signal_connect_swapped(
        controls_add(
            bar, controls_icon_button(GTK_TYPE_BUTTON, "list-add-symbolic", _("Expand All"), NULL)),
        "clicked", G_CALLBACK(on_expand), self);
    g_signal_connect_swapped(
        controls_add(bar, controls_icon_button(GTK_TYPE_BUTTON, "list-remove-symbolic",
                                               _("Collapse All"), NULL)),
        "clicked", G_CALLBACK(on_collapse), self);
    self->listing = mijhar_listing_new(&source, self, _("Syntax tree"), mijhar_view_get_box(self));
}
