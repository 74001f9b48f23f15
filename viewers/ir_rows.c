/* Draws the rows of a diff. Colour is never the only sign of a change: each row has a mark too. */
#include "viewers/ir_rows.h"

#include "viewers/steps.h"
#include "viewers/typeset.h"

#define LEAST_REASON_CELLS 12

static const struct {
    const char *sign;
    const char *plain_sign;
    Ink ink;
    float wash;
} looks[] = {
    [DIFF_SAME] = {"", " ", INK_DIM, 0},
    [DIFF_ADDED] = {"+", "+", INK_GREEN, 0.14F},
    [DIFF_REMOVED] = {"−", "-", INK_RED, 0.11F},
    [DIFF_CHANGED] = {"~", "+", INK_ORANGE, 0.13F},
    [DIFF_FORMER] = {"", "-", INK_ORANGE, 0.06F},
    [DIFF_MOVED_AWAY] = {"↕", "<", INK_PURPLE, 0.05F},
    [DIFF_MOVED_HERE] = {"↕", ">", INK_PURPLE, 0.13F},
};

/* One version of a row. */
typedef struct Side {
    const IrRows *rows;
    const Line *line;
    const Line *other; /* the version to mark the differences from, or NULL */
    DiffState state;
    bool is_earlier;
} Side;

static Emphasis emphasis_of(const IrRows *rows, const DiffRow *row) {
    return highlight_row(&rows->highlight, &rows->diff.keys[row - rows->diff.rows.items]);
}

static GdkRGBA mark_piece(const Line *line, const Piece *piece, gconstpointer context) {
    const Side *side = context;
    if (side->other != NULL && diff_piece_changed(line, piece, side->other))
        return palette_wash(side->is_earlier ? INK_RED : INK_GREEN, 0.24F, controls_are_dark());
    return highlight_mark(line, piece, &side->rows->highlight);
}

static void draw_label(Pen *pen, double x, const DiffRow *row, bool rtl) {
    g_autofree char *text = g_strconcat(TYPESET_FSI, row->block->label, TYPESET_PDI ":", NULL);
    Ink ink = row->state == DIFF_REMOVED ? INK_DIM : INK_BROWN;
    x = pen_text(pen, x, text, (TextStyle){FACE_CODE, ink, .script = pen_script(rtl)});
    if (row->block->loop_depth == 0)
        return;
    g_autofree char *depth = g_strconcat("↻", NUMBER(row->block->loop_depth), NULL);
    pen_text(pen, x + pen->cell, depth, (TextStyle){FACE_SMALL, INK_DIM});
}

static void draw_side(Pen *pen, double x, const DiffRow *row, Side side) {
    bool rtl = side.is_earlier ? side.rows->is_before_rtl : side.rows->is_after_rtl;
    pen_text(pen, x + 5, looks[side.state].sign, (TextStyle){FACE_CODE, looks[side.state].ink});
    x += 2 * pen->cell + 2;
    if (row->kind == DIFF_LABEL) {
        draw_label(pen, x, row, rtl);
        return;
    }
    side.line = side.is_earlier ? row->before : row->after;
    if (row->before != NULL && row->after != NULL && row->before != row->after)
        side.other = side.is_earlier ? row->after : row->before;
    LineStyle style = {rtl, .marker = mark_piece, .context = &side};
    style.is_faded = side.is_earlier && side.state != DIFF_SAME;
    if (side.line != NULL)
        pen_line(pen, x + (row->kind == DIFF_LINE ? 2 * pen->cell : 0), side.line, style);
}

static GdkRGBA wash_of(DiffState state, bool dark) {
    return palette_wash(looks[state].ink, looks[state].wash, dark);
}

/* Each half scrolls sideways within its own bounds. */
static void draw_halves(const IrRows *rows, Pen *pen, double x, const DiffRow *row) {
    double half = (pen->width - x) / 2;
    double extent = pen->extent;
    bool is_new = row->state == DIFF_ADDED || (row->state == DIFF_MOVED_HERE && row->after != NULL);
    for (guint i = 0; i < 2; i++) {
        bool is_earlier = i == 0;
        double start = x + i * half;
        if (is_earlier ? is_new : diff_row_is_earlier(row)) {
            pen_fill(pen, pen->scroll + start, half, palette_wash(INK_DIM, 0.06F, pen->dark));
            continue;
        }
        DiffState state = is_earlier && row->state == DIFF_CHANGED ? DIFF_FORMER : row->state;
        pen_fill(pen, pen->scroll + start, half, wash_of(state, pen->dark));
        pen->extent = 0;
        pen_push_clip(pen, pen->scroll + start, half);
        draw_side(pen, start, row, (Side){rows, .state = state, .is_earlier = is_earlier});
        extent = MAX(extent, pen->extent + (is_earlier ? half : 0));
        pen_pop_clip(pen, extent);
    }
    pen_fill(pen, pen->scroll + x + half, 1, palette_wash(INK_DIM, 0.3F, pen->dark));
}

/* A diff over several steps says which of them each reason is from. */
static char *reason_of(const IrRows *rows, const DiffRow *row) {
    if (rows->options.to - rows->options.from <= 1)
        return g_strdup(row->reason);
    g_autofree char *title = steps_title(rows->history, row->step);
    return g_strconcat(title, ": ", row->reason, NULL);
}

static bool is_reason(const DiffRow *row) {
    return row->kind == DIFF_REASON || row->kind == DIFF_MISSED;
}

/* A reason stands under its instruction, and does not scroll sideways. */
static double reason_indent(const Pen *pen) {
    return 4 * pen->cell + 2;
}

static TextStyle reason_style(const Pen *pen, double x, const DiffRow *row) {
    double width = MAX(pen->width - x - reason_indent(pen) - 8, LEAST_REASON_CELLS * pen->cell);
    return (TextStyle){FACE_PROSE, row->kind == DIFF_MISSED ? INK_TEAL : INK_DIM, width,
                       .wraps = true};
}

static void draw_reason(const IrRows *rows, Pen *pen, double x, const DiffRow *row) {
    bool is_missed = row->kind == DIFF_MISSED;
    Ink ink = is_missed ? INK_TEAL : looks[row->state].ink;
    pen_fill(pen, pen->scroll + x, pen->width - x,
             palette_wash(ink, is_missed ? 0.09F : 0.045F, pen->dark));
    double start = pen->scroll + x + reason_indent(pen);
    const char *arrow = pen->rtl ? "↲" : "↳";
    pen_text(pen, start - 2 * pen->cell, is_missed ? "⊘" : arrow,
             (TextStyle){FACE_CODE, ink, 2 * pen->cell});
    g_autofree char *reason = reason_of(rows, row);
    pen_text(pen, start, reason, reason_style(pen, x, row));
}

static double draw_gutters(const IrRows *rows, Pen *pen, const DiffRow *row) {
    const Line *line = row->kind == DIFF_LINE ? diff_row_line(row) : NULL;
    guint source_line = line != NULL ? locate_line(rows->unit, line->span) : 0;
    if (source_line != 0 && rows->diff.before == rows->diff.after &&
        emphasis_of(rows, row) == EMPHASIS_NONE)
        pen_fill_row(pen, palette_source_line(source_line, pen->dark));
    double x = pen_source_gutter(pen, source_line, rows->unit->file->line_count);
    if (rows->profile == NULL)
        return x;
    guint64 count =
        row->block != NULL
            ? profile_block_count(rows->profile, rows->history->function_name, row->block->id)
            : 0;
    bool is_code = row->kind == DIFF_LABEL || row->kind == DIFF_LINE;
    return pen_heat(pen, x, count, rows->busiest, is_code && !diff_row_is_earlier(row));
}

void ir_rows_draw(const IrRows *rows, Pen *pen, const DiffRow *row) {
    double x = draw_gutters(rows, pen, row);
    Emphasis emphasis = emphasis_of(rows, row);
    if (row->state == DIFF_SAME)
        highlight_draw(pen, emphasis);
    else if (emphasis != EMPHASIS_NONE)
        pen_outline_row(pen, emphasis >= EMPHASIS_EXACT);
    if (is_reason(row)) {
        draw_reason(rows, pen, x, row);
    } else if (rows->options.is_split) {
        draw_halves(rows, pen, x, row);
    } else {
        pen_fill(pen, x, pen->scroll + pen->width, wash_of(row->state, pen->dark));
        draw_side(pen, x, row,
                  (Side){rows, .state = row->state, .is_earlier = diff_row_is_earlier(row)});
    }
}

double ir_rows_measure(const IrRows *rows, Pen *pen, const DiffRow *row) {
    if (!is_reason(row))
        return pen->height;
    g_autofree char *reason = reason_of(rows, row);
    return pen_text_height(pen, reason, reason_style(pen, draw_gutters(rows, pen, row), row));
}

void ir_rows_write(const IrRows *rows, GString *out, const DiffRow *row) {
    if (is_reason(row)) {
        g_autofree char *reason = reason_of(rows, row);
        g_string_append_printf(out, "      ; %s", reason);
        return;
    }
    if (rows->options.is_split && row->state == DIFF_CHANGED)
        g_string_append_printf(out, "-     %s\n", row->before->text);
    if (rows->diff.before != rows->diff.after)
        g_string_append_printf(out, "%s ", looks[row->state].plain_sign);
    if (row->kind == DIFF_LABEL)
        g_string_append_printf(out, "%s:", row->block->label);
    else
        g_string_append_printf(out, "%s%s", row->kind == DIFF_LINE ? "    " : "",
                               diff_row_line(row)->text);
}

char *ir_rows_explain(const IrRows *rows, const DiffRow *row) {
    g_autofree char *sentence = NULL;
    if (row->reason != NULL && !is_reason(row))
        sentence = reason_of(rows, row);
    else if (row->kind == DIFF_LABEL && row->block->loop_depth > 0)
        sentence = g_strdup_printf(_("In a loop, at depth %s"), NUMBER(row->block->loop_depth));
    return sentence != NULL ? typeset_markup(sentence) : NULL;
}
