/* The selection among lines of code. */
#include "viewers/highlight.h"

static bool names_value(const Piece *piece) {
    return piece->id != 0 && (piece->role == PIECE_DEFINITION || piece->role == PIECE_VALUE ||
                              piece->role == PIECE_REGISTER);
}

Highlight highlight_start(gpointer view, const Piece *clicked) {
    MijharModel *model = mijhar_view_get_model(view);
    const MijharSelection *selection = mijhar_model_get_selection(model);
    const History *history = mijhar_model_get_history(model);
    Highlight highlight = {.inst = selection->inst};
    if (selection->inst == 0 && selection->block != 0)
        highlight.block = highlight.label = selection->block;
    else
        highlight.match.selected = mijhar_model_get_good_span(model);
    if (history != NULL)
        highlight.match.limit = history->span;
    if (mijhar_view_is_sender(view) && names_value(clicked))
        highlight.value = clicked->id;
    if (mijhar_view_is_sender(view) && clicked->role == PIECE_BLOCK)
        highlight.label = clicked->id;
    return highlight;
}

static inline Emphasis emphasis_of_line(const Highlight *highlight, const RowKey *line) {
    if (highlight->inst != 0 && line->id == highlight->inst)
        return EMPHASIS_PRIMARY;
    if (span_is_set(line->span) && span_equal(line->span, highlight->match.selected))
        return EMPHASIS_EXACT;
    if ((highlight->inst != 0 && line->origin == highlight->inst) ||
        (highlight->block != 0 && line->block == highlight->block) ||
        span_match_has(&highlight->match, line->span))
        return EMPHASIS_RELATED;
    return EMPHASIS_NONE;
}

Emphasis highlight_row(const Highlight *highlight, const RowKey *key) {
    if (key->kind == ROW_KEY_LABEL)
        return key->block == highlight->block ? EMPHASIS_PRIMARY : EMPHASIS_NONE;
    Emphasis emphasis =
        key->kind != ROW_KEY_NONE ? emphasis_of_line(highlight, key) : EMPHASIS_NONE;
    return key->kind == ROW_KEY_ECHO ? MIN(emphasis, EMPHASIS_RELATED) : emphasis;
}

/* The first row of the strongest emphasis; but the last of a run of exact ones, which is the one
 * that gives the result. */
guint highlight_search(Highlight *highlight, const RowKey *keys, const uint32_t *order, guint first,
                       guint end) {
    Highlight sought = *highlight;
    guint best = LISTING_NO_ROW;
    if (sought.inst == 0 && sought.block == 0 && !span_is_set(sought.match.selected))
        return best;
    for (guint row = first; row < end && !sought.match.has_inside; row++)
        span_match_offer(&sought.match, keys[order != NULL ? order[row] : row].span);
    Emphasis strongest = EMPHASIS_NONE;
    for (guint row = first; row < end && strongest != EMPHASIS_PRIMARY; row++) {
        Emphasis emphasis = highlight_row(&sought, &keys[order != NULL ? order[row] : row]);
        if (emphasis > strongest ||
            (emphasis == EMPHASIS_EXACT && strongest == emphasis && row == best + 1)) {
            best = row;
            strongest = emphasis;
        }
    }
    *highlight = sought;
    return best;
}

void highlight_settle(Highlight *highlight, const Line *line) {
    for (uint32_t i = 0; highlight->value == 0 && i < line->piece_count; i++) {
        const Piece *piece = &line->pieces[i];
        if (names_value(piece) && (piece->role == PIECE_DEFINITION || piece->id == line->origin))
            highlight->value = piece->id;
    }
}

void highlight_draw(Pen *pen, Emphasis emphasis) {
    if (emphasis != EMPHASIS_NONE)
        pen_select_row(pen, emphasis >= EMPHASIS_EXACT);
}

GdkRGBA highlight_mark(const Line *line, const Piece *piece, gconstpointer context) {
    const Highlight *highlight = context;
    bool is_lit = names_value(piece) ? piece->id == highlight->value
                                     : piece->role == PIECE_BLOCK && highlight->label != 0 &&
                                           piece->id == highlight->label;
    if (!is_lit)
        return (GdkRGBA){0};
    return palette_wash(INK_BLUE, piece->role == PIECE_DEFINITION ? 0.3F : 0.2F,
                        controls_are_dark());
}
