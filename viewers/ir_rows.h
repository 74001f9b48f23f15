/* How the rows of a diff look, in one column or in two. */
#pragma once

#include "viewers/diff.h"
#include "viewers/highlight.h"

typedef struct IrRows {
    Diff diff;
    DiffOptions options;
    Highlight highlight;
    const Unit *unit;
    const History *history;
    const Profile *profile; /* of the later step, or NULL */
    guint64 busiest;        /* the greatest count of a block */
    bool is_before_rtl;
    bool is_after_rtl;
} IrRows;

void ir_rows_draw(const IrRows *rows, Pen *pen, const DiffRow *row);
/* The row's height: a reason wraps. */
double ir_rows_measure(const IrRows *rows, Pen *pen, const DiffRow *row);
void ir_rows_write(const IrRows *rows, GString *out, const DiffRow *row);
/* Markup for a tooltip, or NULL. */
char *ir_rows_explain(const IrRows *rows, const DiffRow *row);
