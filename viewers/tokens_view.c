/* The tokens as a table: where each is, how it is spelt, its class and its value. */
#include "viewers/view.h"

#define SHOWN_BYTES 400

G_DECLARE_FINAL_TYPE(MijharTokensView, mijhar_tokens_view, MIJHAR, TOKENS_VIEW, MijharView)

struct _MijharTokensView {
    MijharView parent_instance;
    MijharListing *listing;
    const Unit *unit;
    Span selected;
};

G_DEFINE_FINAL_TYPE(MijharTokensView, mijhar_tokens_view, MIJHAR_TYPE_VIEW)

enum {
    COLUMN_PLACE,
    COLUMN_TOKEN,
    COLUMN_CLASS,
    COLUMN_VALUE,
    COLUMN_COUNT
};

static const Ink class_inks[] = {
    [TOKEN_KEYWORD] = INK_PURPLE,  [TOKEN_TYPE] = INK_TEAL,     [TOKEN_NAME] = INK_BLUE,
    [TOKEN_INTEGER] = INK_ORANGE,  [TOKEN_REAL] = INK_ORANGE,   [TOKEN_TEXT] = INK_GREEN,
    [TOKEN_CHARACTER] = INK_GREEN, [TOKEN_OPERATOR] = INK_TEXT, [TOKEN_PUNCTUATION] = INK_DIM,
    [TOKEN_DIRECTIVE] = INK_PINK,  [TOKEN_INVALID] = INK_RED,
};

static void draw_cell(Pen *pen, guint column, const char *text, TextStyle style) {
    double start = 10 * pen->cell;
    double room = MAX(pen->width - start, 24 * pen->cell);
    double edges[] = {0, start, start + MIN(room * 0.4, 26 * pen->cell),
                      start + MIN(room * 0.75, 46 * pen->cell), start + room};
    style.width = edges[column + 1] - edges[column] - 12;
    pen_text(pen, edges[column] + 10, text, style);
}

/* Columns are counted in characters, as the editor counts them. */
static char *describe_place(const Unit *unit, Span span) {
    Location at = source_locate(&unit->sources, span.start);
    if (at.file == NULL)
        return g_strdup("");
    if (at.file != unit->file)
        return g_path_get_basename(at.file->path);
    glong column = g_utf8_strlen(at.file->text + at.offset - (at.column - 1), at.column - 1) + 1;
    return g_strdup_printf("%s:%s", NUMBER(at.line), NUMBER(column));
}

static bool is_selected(const MijharTokensView *self, const ShownToken *token) {
    return token->span.start < self->selected.end && self->selected.start < token->span.end;
}

static void draw_row(gpointer view, Pen *pen, guint row) {
    MijharTokensView *self = view;
    const ShownToken *token = &self->unit->tokens.items[row];
    guint line = locate_line(self->unit, token->span);
    if (is_selected(self, token))
        pen_select_row(pen, true);
    else if (line != 0)
        pen_fill_row(pen, palette_source_line(line, pen->dark));

    g_autofree char *place = describe_place(self->unit, token->span);
    g_autofree char *spelling = g_strndup(token->text, MIN(token->length, SHOWN_BYTES));
    g_autofree char *label = g_strdup_printf(token->is_from_macro ? _("%s, from a macro") : "%s",
                                             token_class_label(token->token_class));
    draw_cell(pen, COLUMN_PLACE, place, (TextStyle){FACE_SMALL, INK_DIM});
    draw_cell(pen, COLUMN_TOKEN, spelling,
              (TextStyle){FACE_CODE, class_inks[token->token_class],
                          .script = pen_script(self->unit->language->is_right_to_left)});
    draw_cell(pen, COLUMN_CLASS, label, (TextStyle){FACE_PROSE, INK_TEXT});
    if (token->value != NULL)
        draw_cell(pen, COLUMN_VALUE, token->value,
                  (TextStyle){FACE_CODE, INK_DIM, .script = SCRIPT_OWN});
}

static void draw_heading(gpointer view, Pen *pen) {
    const char *titles[] = {_("Place"), _("Token"), _("Class"), _("Value")};
    for (guint column = 0; column < COLUMN_COUNT; column++)
        draw_cell(pen, column, titles[column], (TextStyle){FACE_PROSE, INK_DIM});
}

static void write_row(gpointer view, GString *out, guint row) {
    MijharTokensView *self = view;
    const ShownToken *token = &self->unit->tokens.items[row];
    g_autofree char *place = describe_place(self->unit, token->span);
    g_string_append_printf(out, "%s\t%.*s\t%s", place, (int)token->length, token->text,
                           token_class_label(token->token_class));
    if (token->value != NULL)
        g_string_append_printf(out, "\t%s", token->value);
}

static void choose(gpointer view, const Hit *hit) {
    MijharTokensView *self = view;
    mijhar_view_select(self, self->unit->tokens.items[hit->row].span, 0, 0);
}

static const char *rebuild(MijharView *view, MijharModel *model) {
    MijharTokensView *self = MIJHAR_TOKENS_VIEW(view);
    self->unit = &mijhar_model_get_latest(model)->unit;
    mijhar_listing_reset(self->listing, self->unit->tokens.count, i18n_is_arabic());
    if (self->unit->tokens.count > 0)
        return NULL;
    return self->unit->tree == NULL && self->unit->module != NULL
               ? _("This file is read straight into IR, so it has no tokens or syntax tree.")
               : _("The words and signs of the program appear here as you type.");
}

static void follow_selection(MijharView *view, MijharModel *model, bool reveals) {
    MijharTokensView *self = MIJHAR_TOKENS_VIEW(view);
    self->selected = mijhar_model_get_selection(model)->span;
    gtk_widget_queue_draw(GTK_WIDGET(self->listing));
    for (guint row = 0; reveals && row < self->unit->tokens.count; row++) {
        if (is_selected(self, &self->unit->tokens.items[row])) {
            mijhar_listing_show_cursor(self->listing, row, true);
            return;
        }
    }
}

static void mijhar_tokens_view_class_init(MijharTokensViewClass *klass) {
    MijharViewClass *view_class = MIJHAR_VIEW_CLASS(klass);
    view_class->rebuild = rebuild;
    view_class->follow_selection = follow_selection;
    view_class->shows_latest = true;
}

static void mijhar_tokens_view_init(MijharTokensView *self) {
    static const ListingSource source = {draw_row, write_row, choose, .draw_heading = draw_heading};
    self->listing = mijhar_listing_new(&source, self, _("Tokens"), mijhar_view_get_box(self));
}
