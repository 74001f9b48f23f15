/* Ties the text to the views: the one selection in both directions, the colour that a line shares
 * with what it became, and how often each line ran. Only visible lines are painted. */
#include "editor-private.h"
#include "viewers/palette.h"

#define COUNT_MARGIN 18

static gboolean is_right_to_left(MijharEditor *self) {
    return gtk_widget_get_direction(GTK_WIDGET(self->view)) == GTK_TEXT_DIR_RTL;
}

static void paint_count(MijharEditor *self, GtkSnapshot *snapshot, const graphene_rect_t *area,
                        guint64 count) {
    g_autofree char *text = g_strconcat("×", NUMBER(count), NULL);
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(GTK_WIDGET(self), text);
    GdkRGBA ink = palette_wash(INK_TEXT, 0.7F, editor_is_dark());
    int width, height;
    pango_layout_get_pixel_size(layout, &width, &height);
    float x = is_right_to_left(self) ? COUNT_MARGIN : area->size.width - width - COUNT_MARGIN;
    gtk_snapshot_save(snapshot);
    gtk_snapshot_translate(snapshot,
                           &GRAPHENE_POINT_INIT(area->origin.x + x,
                                                area->origin.y + (area->size.height - height) / 2));
    gtk_snapshot_append_layout(snapshot, layout, &ink);
    gtk_snapshot_restore(snapshot);
}

/* A count is left out where the code would run into it. */
static gboolean has_room_for_count(MijharEditor *self, int line, const graphene_rect_t *area) {
    GtkTextIter end;
    GdkRectangle edge;
    gtk_text_buffer_get_iter_at_line(self->buffer, &end, line);
    end = iter_line_end(&end);
    gtk_text_view_get_cursor_locations(GTK_TEXT_VIEW(self->view), &end, &edge, NULL);
    float x = edge.x - area->origin.x;
    return area->size.height < 2 * edge.height &&
           (is_right_to_left(self) ? x : area->size.width - x) > 6 * COUNT_MARGIN;
}

/* The stages of the back end run as the last step of the IR does. */
static const Profile *current_profile(MijharEditor *self) {
    if (!self->analysis.is_fresh)
        return NULL;
    guint last = mijhar_model_get_latest(self->model)->ir_step_count;
    return mijhar_model_get_profile(self->model, MIN(mijhar_model_get_step(self->model), last));
}

static void paint_line(GtkSnapshot *snapshot, int line, const graphene_rect_t *area,
                       gpointer data) {
    MijharEditor *self = data;
    const Profile *profile = current_profile(self);
    if (profile != NULL) {
        guint64 count = profile_line_count(profile, line + 1);
        GdkRGBA heat = palette_heat(count, profile_busiest_line_count(profile), editor_is_dark());
        heat.alpha /= 2; /* the code over it must stay readable */
        gtk_snapshot_append_color(snapshot, &heat, area);
        if (count > 0 && has_room_for_count(self, line, area))
            paint_count(self, snapshot, area, count);
    } else if (self->shows_line_colours && gtk_bitset_contains(self->link.coded_lines, line + 1)) {
        GdkRGBA colour = palette_source_line(line + 1, editor_is_dark());
        gtk_snapshot_append_color(snapshot, &colour, area);
    }
}

void link_init(MijharEditor *self) {
    self->link.selected = gtk_text_buffer_create_tag(self->buffer, NULL, NULL);
    self->link.at_caret = gtk_text_buffer_create_tag(self->buffer, NULL, NULL);
    self->link.coded_lines = gtk_bitset_new_empty();
    mijhar_code_view_set_painter(self->view, paint_line, self);
}

void link_clear(MijharEditor *self) {
    mijhar_code_view_set_painter(self->view, NULL, NULL);
    g_clear_handle_id(&self->link.caret_source, g_source_remove);
    g_clear_pointer(&self->link.coded_lines, gtk_bitset_unref);
}

/* Only when the theme changes: GTK shapes every line again when a tag does. */
void link_set_colours(MijharEditor *self) {
    GdkRGBA colour = palette_selection(editor_is_dark());
    g_object_set(self->link.selected, "background-rgba", &colour, NULL);
    colour.alpha /= 2;
    g_object_set(self->link.at_caret, "background-rgba", &colour, NULL);
}

static void clear_highlight(MijharEditor *self) {
    buffer_clear_tag(self->buffer, self->link.selected);
    buffer_clear_tag(self->buffer, self->link.at_caret);
}

static void find_coded_lines(MijharEditor *self) {
    const HistoryIndex *index = mijhar_model_get_history_index(self->model);
    gtk_bitset_remove_all(self->link.coded_lines);
    self->link.line_count = gtk_text_buffer_get_line_count(self->buffer);
    if (index != NULL)
        gtk_bitset_union(self->link.coded_lines, index->coded_lines);
}

static gboolean tell_caret(gpointer data) {
    MijharEditor *self = data;
    const Unit *unit = analysis_unit(&self->analysis);
    self->link.caret_source = 0;
    if (unit != NULL) {
        GtkTextIter start, end;
        gtk_text_buffer_get_selection_bounds(self->buffer, &start, &end);
        self->link.owes_caret = FALSE;
        mijhar_model_select_source(
            self->model, analysis_position(&self->analysis, &start) - unit->file->base,
            analysis_position(&self->analysis, &end) - unit->file->base, self);
    }
    return G_SOURCE_REMOVE;
}

static int caret_offset(MijharEditor *self) {
    GtkTextIter caret = buffer_caret(self->buffer);
    return gtk_text_iter_get_offset(&caret);
}

static void release_model(gpointer self) {
    mijhar_model_release(MIJHAR_EDITOR(self)->model);
}

void link_caret_moved(MijharEditor *self) {
    /* Loading a file moves the caret too, and must not choose the watched function. */
    if (mijhar_model_get_latest(self->model) == NULL &&
        !gtk_widget_has_focus(GTK_WIDGET(self->view)))
        return;
    g_clear_handle_id(&self->link.caret_source, g_source_remove);
    self->link.owes_caret = TRUE;
    mijhar_model_hold(self->model);
    /* Once the key is done with. With a lower priority it could miss the frame that draws the
     * caret. */
    self->link.caret_source = g_idle_add_full(G_PRIORITY_DEFAULT, tell_caret, self, release_model);
}

void link_text_changed(MijharEditor *self) {
    self->link.typed_to = caret_offset(self);
    clear_highlight(self);
    if (gtk_text_buffer_get_line_count(self->buffer) != self->link.line_count)
        gtk_bitset_remove_all(self->link.coded_lines);
}

/* Gives FALSE if the selection stands for nothing in this text. */
static gboolean highlight_selection(MijharEditor *self, GtkTextIter *start) {
    const MijharSelection *selection = mijhar_model_get_selection(self->model);
    GtkTextIter end;
    clear_highlight(self);
    if (!self->analysis.is_fresh || !analysis_range(&self->analysis, selection->span, start, &end))
        return FALSE;

    /* The caret is always inside something. Lighting up a whole block, or what is being typed,
     * would distract. */
    gboolean is_ours = selection->sender == self;
    if (is_ours && (gtk_text_iter_get_line(start) != gtk_text_iter_get_line(&end) ||
                    gtk_text_buffer_get_has_selection(self->buffer) ||
                    caret_offset(self) == self->link.typed_to))
        return FALSE;
    gtk_text_buffer_apply_tag(self->buffer, is_ours ? self->link.at_caret : self->link.selected,
                              start, &end);
    return TRUE;
}

void link_selection_changed(MijharEditor *self) {
    GtkTextIter start;
    gboolean is_ours = mijhar_model_get_selection(self->model)->sender == self;
    if (highlight_selection(self, &start) && !is_ours && !self->link.owes_caret)
        mijhar_code_view_reveal(self->view, &start);
}

void link_update(MijharEditor *self) {
    if (!self->analysis.is_fresh)
        return;
    if (mijhar_model_get_good(self->model) == mijhar_model_get_latest(self->model))
        find_coded_lines(self);
    GtkTextIter start;
    if (self->link.owes_caret)
        link_caret_moved(self);
    else
        highlight_selection(self, &start);
    gtk_widget_queue_draw(GTK_WIDGET(self->view));
}
