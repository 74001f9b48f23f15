/* Draws one row of a listing. Its `x` runs from the edge where reading starts, so a view is
 * written once for both directions; `y` runs from the top of the row. A pen with no snapshot draws
 * nothing and finds what lies under a point, so drawing and hit testing cannot disagree. */
#pragma once

#include "viewers/palette.h"

/* The fonts of a listing, and the layouts it made lately: shaping is most of the cost of a frame,
 * and a keystroke leaves most visible lines as they were. */
typedef struct Typecase {
    PangoContext *context;
    PangoFontDescription *fonts[3]; /* by Face */
    GHashTable *recent;
    GHashTable *older;
    GString *key;
    double cell; /* the width of a character of code */
    double row_height;
    double baseline;
} Typecase;

void typecase_init(Typecase *typecase, PangoContext *context);
void typecase_clear(Typecase *typecase);

typedef enum Face {
    FACE_CODE,
    FACE_SMALL, /* code, for gutters and headings */
    FACE_PROSE, /* a sentence in the user's language, with code in `backticks` */
} Face;

/* The direction of a text. */
typedef enum Script {
    SCRIPT_LISTING,
    SCRIPT_OWN, /* that of its first letter */
    SCRIPT_LTR,
    SCRIPT_RTL,
} Script;

/* A place in a listing. From the keyboard, `x` is negative. */
typedef struct Hit {
    guint row;
    double x;
    const Line *line;
    const Piece *piece;
    GString *cut_off; /* if set, gets a line of markup for each text that is not shown in full */
} Hit;

typedef struct Pen {
    GtkSnapshot *snapshot;
    Hit *probe;
    Typecase *typecase;
    bool rtl;
    bool dark;
    double cell;
    double height; /* of a row */
    double width;  /* of what is visible, which starts at `scroll` */
    double scroll;
    double top;    /* of the row, in the widget */
    double extent; /* the farthest `x` that should be reachable by scrolling */
    double clip_start;
    double clip_end; /* 0 outside a clip */
} Pen;

typedef struct TextStyle {
    Face face;
    Ink ink;
    double width; /* if not 0, longer text is cut short */
    double align; /* within `width`, from 0 at the start to 1 at the end */
    Script script;
    bool wraps; /* at `width`, instead of being cut short */
} TextStyle;

static inline Script pen_script(bool rtl) {
    return rtl ? SCRIPT_RTL : SCRIPT_LTR;
}

/* The colour behind a piece of a line; transparent for none. */
typedef GdkRGBA PieceMarker(const Line *line, const Piece *piece, gconstpointer context);

typedef struct LineStyle {
    bool rtl;
    bool is_faded;

    PieceMarker *marker; /* may be NULL */
    gconstpointer context;
} LineStyle;

void pen_fill_row(Pen *pen, GdkRGBA colour);
/* Thin lines above and below the row. */
void pen_rule_row(Pen *pen, GdkRGBA colour);
void pen_fill(Pen *pen, double x, double width, GdkRGBA colour);
void pen_box(Pen *pen, graphene_rect_t box, double radius, GdkRGBA colour);
/* A triangle that points down, or else along the line. */
void pen_expander(Pen *pen, double x, bool is_open);
/* Both give the `x` where the text ends. */
double pen_text(Pen *pen, double x, const char *text, TextStyle style);
double pen_line(Pen *pen, double x, const Line *line, LineStyle style);
/* The height of a row that holds a text which wraps. */
double pen_text_height(Pen *pen, const char *text, TextStyle style);
/* Small text in a narrow space: across if it fits, else running down, else not at all. */
void pen_tag(Pen *pen, graphene_rect_t space, const char *text, GdkRGBA colour);
/* The gutter that ties a row to a source line, which may be 0 for none. Gives its end. */
double pen_source_gutter(Pen *pen, guint line, guint line_count);
/* How often the row ran, on its heat. Gives the end of the column. */
double pen_heat(Pen *pen, double x, guint64 count, guint64 most, bool shows_count);
/* Marks the row as standing for the selection; `is_primary` if it is the very thing selected. */
void pen_select_row(Pen *pen, bool is_primary);

/* The same without a tint, for a row whose own colour matters. */
void pen_outline_row(Pen *pen, bool is_primary);

/* What is drawn between these is cut off outside the columns, and never scrolled to. */
void pen_push_clip(Pen *pen, double x, double width);
void pen_pop_clip(Pen *pen, double extent);
/* A context in the pen's coordinates that reaches to `end` and `height` down. Destroy it. */
cairo_t *pen_cairo(Pen *pen, double end, double height);
