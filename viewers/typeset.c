/* Each line starts with a direction mark, and each piece that could disturb its neighbours is
 * wrapped in a Unicode isolate. The marks exist only in the layout, never in what is copied. */
#include "viewers/typeset.h"

#include "base/i18n.h"
#include "viewers/palette.h"

#define MARK_BYTES 3

static bool is_ascii(const char *text, uint32_t length) {
    for (uint32_t i = 0; i < length; i++)
        if ((unsigned char)text[i] >= 0x80)
            return false;
    return true;
}

bool typeset_is_rtl(const Snapshot *snapshot) {
    const Line *line = snapshot->signature;
    if (snapshot->is_machine_code || line == NULL)
        return false;
    for (uint32_t i = 0; i < line->piece_count; i++)
        if (line->pieces[i].role == PIECE_KEYWORD)
            return !is_ascii(line->text + line->pieces[i].start, line->pieces[i].length);
    return false;
}

/* The mark that opens the piece's isolate, or NULL if it needs none. */
static const char *isolate_for(const Line *line, const Piece *piece, bool rtl) {
    bool is_latin = is_ascii(line->text + piece->start, piece->length);
    if (!rtl && is_latin)
        return NULL;
    switch (piece->role) {
    case PIECE_TEXT:
    case PIECE_COMMENT:
        return TYPESET_FSI;
    case PIECE_KEYWORD:
    case PIECE_TYPE:
        return rtl && !is_latin ? NULL : TYPESET_FSI;
    case PIECE_NUMBER:
        return is_latin ? TYPESET_LRI : TYPESET_RLI;
    default:
        if (rtl)
            return TYPESET_RLI;
        /* A sigil stays on the left of an Arabic name. */
        return strchr("@%$", line->text[piece->start]) != NULL ? TYPESET_LRI : TYPESET_FSI;
    }
}

typedef void PutText(GString *out, const char *text, uint32_t length, const Piece *piece,
                     void *context);

/* Hands over the punctuation and the pieces in turn, and writes the marks between them. */
static void walk_line(GString *out, const Line *line, bool rtl, PutText *put, void *context) {
    g_string_append(out, rtl ? TYPESET_RLM : TYPESET_LRM);
    uint32_t done = 0;
    for (uint32_t i = 0; i < line->piece_count; i++) {
        const Piece *piece = &line->pieces[i];
        const char *isolate = isolate_for(line, piece, rtl);
        put(out, line->text + done, piece->start - done, NULL, context);
        if (isolate != NULL)
            g_string_append(out, isolate);
        put(out, line->text + piece->start, piece->length, piece, context);
        if (isolate != NULL)
            g_string_append(out, TYPESET_PDI);
        done = piece->start + piece->length;
    }
    put(out, line->text + done, strlen(line->text + done), NULL, context);
}

static void put_plain(GString *out, const char *text, uint32_t length, const Piece *piece,
                      void *context) {
    size_t start = out->len;
    g_string_append_len(out, text, length);
    /* A tab would be measured from the wrong edge in a right-to-left line. */
    g_strdelimit(out->str + start, "\t\n", ' ');
}

typedef struct Colouring {
    PangoAttrList *attributes;
    bool dark;
} Colouring;

static void put_coloured(GString *out, const char *text, uint32_t length, const Piece *piece,
                         void *context) {
    const Colouring *colouring = context;
    if (piece != NULL) {
        GdkRGBA colour = palette_piece(piece->role, colouring->dark);
        PangoAttribute *attribute = pango_attr_foreground_new(
            colour.red * G_MAXUINT16, colour.green * G_MAXUINT16, colour.blue * G_MAXUINT16);
        attribute->start_index = out->len;
        attribute->end_index = out->len + length;
        pango_attr_list_insert(colouring->attributes, attribute);
    }
    put_plain(out, text, length, piece, NULL);
}

static void put_markup(GString *out, const char *text, uint32_t length, const Piece *piece,
                       void *context) {
    g_autofree char *escaped = g_markup_escape_text(text, length);
    if (piece == NULL) {
        put_plain(out, escaped, strlen(escaped), NULL, NULL);
        return;
    }
    GdkRGBA colour = palette_piece(piece->role, *(const bool *)context);
    g_string_append_printf(out, "<span color='#%02x%02x%02x'>%s</span>", (int)(colour.red * 255),
                           (int)(colour.green * 255), (int)(colour.blue * 255), escaped);
}

void typeset_append_isolated(GString *out, const Line *line, bool rtl) {
    walk_line(out, line, rtl, put_plain, NULL);
}

char *typeset_line_markup(const Line *line, bool rtl, bool dark) {
    GString *out = g_string_new("<span face='" TYPESET_CODE_FAMILY "'>");
    walk_line(out, line, rtl, put_markup, &dark);
    g_string_append(out, "</span>");
    return g_string_free(out, FALSE);
}

void typeset_line(PangoLayout *layout, const Line *line, bool rtl, bool dark) {
    g_autoptr(GString) text = g_string_sized_new(128);
    Colouring colouring = {pango_attr_list_new(), dark};
    walk_line(text, line, rtl, put_coloured, &colouring);
    pango_layout_set_text(layout, text->str, text->len);
    pango_layout_set_attributes(layout, colouring.attributes);
    pango_attr_list_unref(colouring.attributes);
}

void typeset_text(PangoLayout *layout, const char *text, bool rtl) {
    g_autofree char *marked = g_strconcat(rtl ? TYPESET_RLM : TYPESET_LRM, text, NULL);
    pango_layout_set_text(layout, marked, -1);
    pango_layout_set_attributes(layout, NULL);
}

/* Where a piece starts in the text with its marks. */
static int marked_start(const Line *line, const Piece *wanted, bool rtl) {
    uint32_t marks = 1 + (isolate_for(line, wanted, rtl) != NULL);
    for (const Piece *piece = line->pieces; piece < wanted; piece++)
        marks += isolate_for(line, piece, rtl) != NULL ? 2 : 0;
    return wanted->start + marks * MARK_BYTES;
}

void typeset_piece_extent(PangoLayout *layout, const Line *line, bool rtl, const Piece *piece,
                          double *x, double *width) {
    int start = marked_start(line, piece, rtl);
    g_autofree int *ranges = NULL;
    int count = 0;
    pango_layout_line_get_x_ranges(pango_layout_get_line_readonly(layout, 0), start,
                                   start + piece->length, &ranges, &count);
    *x = count > 0 ? pango_units_to_double(ranges[0]) : 0;
    *width = count > 0 ? pango_units_to_double(ranges[2 * count - 1] - ranges[0]) : 0;
}

const Piece *typeset_piece_at(PangoLayout *layout, const Line *line, bool rtl, double x) {
    int index = 0;
    if (!pango_layout_line_x_to_index(pango_layout_get_line_readonly(layout, 0),
                                      pango_units_from_double(x), &index, NULL))
        return NULL;
    for (uint32_t i = 0; i < line->piece_count; i++) {
        const Piece *piece = &line->pieces[i];
        int start = marked_start(line, piece, rtl);
        if (index < start + (int)piece->length)
            return index >= start ? piece : NULL;
    }
    return NULL;
}

char *typeset_markup(const char *sentence) {
    GString *out = g_string_new(i18n_is_arabic() ? TYPESET_RLM : TYPESET_LRM);
    g_autofree char *valid = g_utf8_make_valid(sentence, -1);
    g_auto(GStrv) parts = g_strsplit(valid, "`", -1);
    for (guint i = 0; parts[i] != NULL; i++) {
        g_autofree char *escaped = g_markup_escape_text(parts[i], -1);
        if (i % 2 == 0)
            g_string_append(out, escaped);
        else if (parts[i + 1] == NULL)
            g_string_append_printf(out, "`%s", escaped);
        else
            g_string_append_printf(out,
                                   TYPESET_FSI "<span face='" TYPESET_CODE_FAMILY
                                               "' size='92%%'>%s</span>" TYPESET_PDI,
                                   escaped);
    }
    return g_string_free(out, FALSE);
}
