/* The drawing of rows. */
#include "viewers/pen.h"

#include <math.h>

#include "base/i18n.h"
#include "viewers/typeset.h"

#define CACHED_LAYOUTS 1500
#define LONGEST_TEXT 1000 /* bytes; the rest of a huge literal is not worth shaping */

static GHashTable *new_cache(void) {
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
}

void typecase_init(Typecase *typecase, PangoContext *context) {
    static const double scales[] = {[FACE_CODE] = 0.92, [FACE_SMALL] = 0.74, [FACE_PROSE] = 0.9};
    *typecase = (Typecase){.context = g_object_ref(context),
                           .recent = new_cache(),
                           .older = new_cache(),
                           .key = g_string_new(NULL)};
    for (guint face = 0; face < G_N_ELEMENTS(scales); face++) {
        PangoFontDescription *font = typecase->fonts[face] =
            pango_font_description_copy(pango_context_get_font_description(context));
        int size = pango_font_description_get_size(font) * scales[face];
        if (pango_font_description_get_size_is_absolute(font))
            pango_font_description_set_absolute_size(font, size);
        else
            pango_font_description_set_size(font, size);
        if (face != FACE_PROSE)
            pango_font_description_set_family(font, TYPESET_CODE_FAMILY);
    }
    g_autoptr(PangoLayout) layout = pango_layout_new(context);
    pango_layout_set_font_description(layout, typecase->fonts[FACE_CODE]);
    pango_layout_set_text(layout, "0", 1);
    int width = 0, height = 0;
    pango_layout_get_pixel_size(layout, &width, &height);
    typecase->cell = width;
    typecase->row_height = height + 6;
    typecase->baseline = 3 + PANGO_PIXELS(pango_layout_get_baseline(layout));
}

void typecase_clear(Typecase *typecase) {
    if (typecase->context == NULL)
        return;
    for (guint face = 0; face < G_N_ELEMENTS(typecase->fonts); face++)
        pango_font_description_free(typecase->fonts[face]);
    g_hash_table_unref(typecase->recent);
    g_hash_table_unref(typecase->older);
    g_string_free(typecase->key, TRUE);
    g_clear_object(&typecase->context);
}

/* The layout under the typecase's key. It is empty if it is new. */
static PangoLayout *find_layout(Typecase *typecase, Face face, bool *is_new) {
    PangoLayout *layout = g_hash_table_lookup(typecase->recent, typecase->key->str);
    *is_new = false;
    if (layout != NULL)
        return layout;
    layout = g_hash_table_lookup(typecase->older, typecase->key->str);
    if (layout != NULL) {
        g_object_ref(layout);
    } else {
        layout = pango_layout_new(typecase->context);
        pango_layout_set_font_description(layout, typecase->fonts[face]);
        pango_layout_set_single_paragraph_mode(layout, TRUE);
        *is_new = true;
    }
    if (g_hash_table_size(typecase->recent) >= CACHED_LAYOUTS) {
        g_hash_table_unref(typecase->older);
        typecase->older = typecase->recent;
        typecase->recent = new_cache();
    }
    g_hash_table_insert(typecase->recent, g_strdup(typecase->key->str), layout);
    return layout;
}

static PangoLayout *text_layout(Pen *pen, const char *text, TextStyle style) {
    g_string_printf(pen->typecase->key, "T%d%d%d%d %d %.*s", style.face, style.script, style.wraps,
                    pen->rtl, (int)style.width, LONGEST_TEXT, text);
    bool is_new = false;
    PangoLayout *layout = find_layout(pen->typecase, style.face, &is_new);
    if (!is_new)
        return layout;
    g_autofree char *valid = g_utf8_make_valid(text, strnlen(text, LONGEST_TEXT));
    if (style.face == FACE_PROSE) {
        g_autofree char *markup = typeset_markup(valid);
        pango_layout_set_markup(layout, markup, -1);
    } else if (style.script == SCRIPT_OWN) {
        g_autofree char *isolated = g_strconcat(TYPESET_FSI, valid, TYPESET_PDI, NULL);
        typeset_text(layout, isolated, pen->rtl);
    } else {
        typeset_text(layout, valid,
                     style.script == SCRIPT_LISTING ? pen->rtl : style.script == SCRIPT_RTL);
    }
    if (style.width > 0) {
        pango_layout_set_width(layout, pango_units_from_double(style.width));
        pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
        pango_layout_set_ellipsize(layout,
                                   style.wraps ? PANGO_ELLIPSIZE_NONE : PANGO_ELLIPSIZE_END);
    }
    /* Pango mirrors this for a text that runs against its context. */
    if (style.wraps && pango_context_get_base_dir(pen->typecase->context) == PANGO_DIRECTION_RTL)
        pango_layout_set_alignment(layout, PANGO_ALIGN_RIGHT);
    return layout;
}

/* Where the left edge of something lies in the widget. */
static double left_of(const Pen *pen, double x, double width) {
    return round(pen->rtl ? pen->width - (x - pen->scroll) - width : x - pen->scroll);
}

static void draw_layout(Pen *pen, PangoLayout *layout, double left, GdkRGBA colour) {
    double baseline = PANGO_PIXELS(pango_layout_get_baseline(layout));
    gtk_snapshot_save(pen->snapshot);
    gtk_snapshot_translate(
        pen->snapshot, &GRAPHENE_POINT_INIT(left, pen->top + pen->typecase->baseline - baseline));
    gtk_snapshot_append_layout(pen->snapshot, layout, &colour);
    gtk_snapshot_restore(pen->snapshot);
}

void pen_box(Pen *pen, graphene_rect_t box, double radius, GdkRGBA colour) {
    if (pen->snapshot == NULL || colour.alpha == 0)
        return;
    box.origin.x = left_of(pen, box.origin.x, box.size.width);
    box.origin.y += pen->top;
    if (radius > 0) {
        GskRoundedRect rounded;
        gtk_snapshot_push_rounded_clip(pen->snapshot,
                                       gsk_rounded_rect_init_from_rect(&rounded, &box, radius));
    }
    gtk_snapshot_append_color(pen->snapshot, &colour, &box);
    if (radius > 0)
        gtk_snapshot_pop(pen->snapshot);
}

void pen_fill(Pen *pen, double x, double width, GdkRGBA colour) {
    pen_box(pen, GRAPHENE_RECT_INIT(x, 0, width, pen->height), 0, colour);
}

void pen_fill_row(Pen *pen, GdkRGBA colour) {
    pen_fill(pen, pen->scroll, pen->width, colour);
}

void pen_select_row(Pen *pen, bool is_primary) {
    GdkRGBA colour = palette_selection(pen->dark);
    colour.alpha *= is_primary ? 1 : 0.7F;
    pen_fill_row(pen, colour);
    pen_fill(pen, pen->scroll, 3, palette_ink(INK_BLUE, pen->dark));
}

void pen_rule_row(Pen *pen, GdkRGBA colour) {
    pen_box(pen, GRAPHENE_RECT_INIT(pen->scroll, 0, pen->width, 1), 0, colour);
    pen_box(pen, GRAPHENE_RECT_INIT(pen->scroll, pen->height - 1, pen->width, 1), 0, colour);
}

void pen_outline_row(Pen *pen, bool is_primary) {
    pen_fill(pen, pen->scroll, 3, palette_ink(INK_BLUE, pen->dark));
    if (is_primary)
        pen_rule_row(pen, palette_ink(INK_BLUE, pen->dark));
}

void pen_expander(Pen *pen, double x, bool is_open) {
    const char *closed = pen->rtl ? "◂" : "▸";
    pen_text(pen, x, is_open ? "▾" : closed, (TextStyle){FACE_CODE, INK_DIM});
}

static bool seeks_cut_text(const Pen *pen) {
    return pen->probe != NULL && pen->probe->cut_off != NULL;
}

static bool is_in_sight(const Pen *pen, double x, double width) {
    double end = MIN(pen->scroll + pen->width, pen->clip_end > 0 ? pen->clip_end : G_MAXDOUBLE);
    return x >= MAX(pen->scroll, pen->clip_start) && x + width <= end;
}

/* A row has many small texts, so only the one under the pointer is told of. */
static void note_cut_text(Pen *pen, double x, double width, const char *text, Face face,
                          PangoLayout *layout) {
    bool is_meant = pen->probe->x < 0 ? pango_layout_is_ellipsized(layout)
                                      : pen->probe->x >= x && pen->probe->x < x + width;
    if (!is_meant || (is_in_sight(pen, x, width) && !pango_layout_is_ellipsized(layout)))
        return;
    g_autofree char *markup =
        face == FACE_PROSE
            ? typeset_markup(text)
            : g_markup_printf_escaped("<span face='" TYPESET_CODE_FAMILY "'>%s</span>",
                                      pango_layout_get_text(layout));
    g_string_append_printf(pen->probe->cut_off, "%s\n", markup);
}

double pen_text(Pen *pen, double x, const char *text, TextStyle style) {
    PangoLayout *layout = text_layout(pen, text, style);
    PangoRectangle extents;
    pango_layout_get_pixel_extents(layout, NULL, &extents);
    if (style.width > 0)
        x += (style.width - extents.width) * style.align;
    else
        pen->extent = MAX(pen->extent, x + extents.width);
    if (seeks_cut_text(pen))
        note_cut_text(pen, x, extents.width, text, style.face, layout);
    if (pen->snapshot != NULL)
        draw_layout(pen, layout, left_of(pen, x, extents.width) - extents.x,
                    palette_ink(style.ink, pen->dark));
    return x + extents.width;
}

double pen_text_height(Pen *pen, const char *text, TextStyle style) {
    PangoLayout *layout = text_layout(pen, text, style);
    PangoRectangle whole, first;
    pango_layout_get_extents(layout, NULL, &whole);
    pango_layout_line_get_extents(pango_layout_get_line_readonly(layout, 0), NULL, &first);
    return pen->typecase->row_height + PANGO_PIXELS(whole.height - first.height);
}

void pen_tag(Pen *pen, graphene_rect_t space, const char *text, GdkRGBA colour) {
    PangoLayout *layout = text_layout(pen, text, (TextStyle){FACE_SMALL, .script = SCRIPT_OWN});
    int width = 0, height = 0;
    pango_layout_get_pixel_size(layout, &width, &height);
    bool is_across = width <= space.size.width;
    if (pen->snapshot == NULL || (is_across ? height : width) > space.size.height)
        return;
    double left = is_across ? left_of(pen, space.origin.x, width)
                            : left_of(pen, space.origin.x, height) + height;
    gtk_snapshot_save(pen->snapshot);
    gtk_snapshot_translate(pen->snapshot,
                           &GRAPHENE_POINT_INIT(left, round(pen->top + space.origin.y)));
    if (!is_across)
        gtk_snapshot_rotate(pen->snapshot, 90);
    gtk_snapshot_append_layout(pen->snapshot, layout, &colour);
    gtk_snapshot_restore(pen->snapshot);
}

static void mark_pieces(Pen *pen, PangoLayout *layout, double x, double width, const Line *line,
                        const LineStyle *style) {
    for (uint32_t i = 0; i < line->piece_count; i++) {
        GdkRGBA colour = style->marker(line, &line->pieces[i], style->context);
        if (colour.alpha == 0)
            continue;
        double left = 0, length = 0;
        typeset_piece_extent(layout, line, style->rtl, &line->pieces[i], &left, &length);
        double start = x + (pen->rtl ? width - left - length : left);
        pen_box(pen, GRAPHENE_RECT_INIT(start - 2, 2, length + 4, pen->height - 4), 4, colour);
    }
}

double pen_line(Pen *pen, double x, const Line *line, LineStyle style) {
    if (strnlen(line->text, LONGEST_TEXT) == LONGEST_TEXT)
        return pen_text(pen, x, line->text, (TextStyle){FACE_CODE, INK_TEXT, 120 * pen->cell});
    g_string_printf(pen->typecase->key, "L%d%d%d %u %s", style.rtl, pen->dark, style.is_faded,
                    line->piece_count, line->text);
    bool is_new = false;
    PangoLayout *layout = find_layout(pen->typecase, FACE_CODE, &is_new);
    if (is_new)
        typeset_line(layout, line, style.rtl, pen->dark);
    if (is_new && style.is_faded)
        pango_layout_set_attributes(layout, NULL);
    int width = 0;
    pango_layout_get_pixel_size(layout, &width, NULL);
    pen->extent = MAX(pen->extent, x + width);

    if (pen->probe != NULL && pen->probe->x >= x && pen->probe->x < x + width) {
        double along = pen->probe->x - x;
        pen->probe->line = line;
        pen->probe->piece =
            typeset_piece_at(layout, line, style.rtl, pen->rtl ? width - along : along);
    }
    if (seeks_cut_text(pen) && !is_in_sight(pen, x, width)) {
        g_autofree char *markup = typeset_line_markup(line, style.rtl, true); /* as tooltips are */
        g_string_append_printf(pen->probe->cut_off, "%s\n", markup);
    }
    if (pen->snapshot == NULL)
        return x + width;
    if (style.marker != NULL)
        mark_pieces(pen, layout, x, width, line, &style);
    draw_layout(pen, layout, left_of(pen, x, width),
                palette_ink(style.is_faded ? INK_DIM : INK_TEXT, pen->dark));
    return x + width;
}

static double small_column(const Pen *pen, guint64 largest) {
    guint digits = 2;
    for (; largest >= 100; largest /= 10)
        digits++;
    return ceil(digits * pen->cell * 0.85) + 12;
}

double pen_source_gutter(Pen *pen, guint line, guint line_count) {
    double width = small_column(pen, line_count);
    if (line == 0)
        return width;
    GdkRGBA colour = palette_source_line(line, pen->dark);
    colour.alpha *= 2.4F;
    pen_fill(pen, 0, width, colour);
    pen_text(pen, 0, NUMBER(line), (TextStyle){FACE_SMALL, INK_DIM, width, 0.5});
    return width;
}

double pen_heat(Pen *pen, double x, guint64 count, guint64 most, bool shows_count) {
    double width = small_column(pen, most) + pen->cell;
    pen_fill(pen, x, width, palette_heat(count, most, pen->dark));
    if (shows_count) {
        g_autofree char *text = g_strconcat("×", NUMBER(count), NULL);
        pen_text(pen, x, text, (TextStyle){FACE_SMALL, count > 0 ? INK_TEXT : INK_DIM, width, 0.5});
    }
    return x + width;
}

void pen_push_clip(Pen *pen, double x, double width) {
    pen->clip_start = x;
    pen->clip_end = x + width;
    if (pen->snapshot != NULL)
        gtk_snapshot_push_clip(pen->snapshot, &GRAPHENE_RECT_INIT(left_of(pen, x, width), pen->top,
                                                                  width, pen->height));
}

void pen_pop_clip(Pen *pen, double extent) {
    if (pen->snapshot != NULL)
        gtk_snapshot_pop(pen->snapshot);
    pen->extent = extent;
    pen->clip_start = pen->clip_end = 0;
}

cairo_t *pen_cairo(Pen *pen, double end, double height) {
    double width = CLAMP(end - pen->scroll, 1, pen->width);
    cairo_t *cr = gtk_snapshot_append_cairo(
        pen->snapshot,
        &GRAPHENE_RECT_INIT(left_of(pen, pen->scroll, width), pen->top, width, height));
    cairo_translate(cr, left_of(pen, 0, 0), pen->top);
    cairo_scale(cr, pen->rtl ? -1 : 1, 1);
    cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
    return cr;
}
