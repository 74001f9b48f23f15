/* Unicode's rules allow a break after a hyphen or a slash and between two plus signs, and Pango
 * draws a hyphen where it has to break a word. In code, each of those reads as another operator. */
#include "wrapping.h"

#include <string.h>

#define HANGING_COLUMNS 4
#define OPERATOR_SIGNS "+-*/%=<>!&|^~?:."
#define MOST_SIGNS 8 /* more are a ruled line, which must be able to wrap */
#define MOST_ITEM_BYTES 24
/* Pango's work on each attribute grows with the line. */
#define MOST_LINE_BYTES 4096

static void add_attribute(PangoAttrList *attributes, PangoAttribute *attribute, const char *text,
                          const char *start, const char *end) {
    attribute->start_index = start - text;
    attribute->end_index = end - text;
    pango_attr_list_insert(attributes, attribute);
}

/* A sign in front of an operand, as in `-x`, also stays with it. */
static void keep_operators_whole(PangoAttrList *attributes, const char *text) {
    for (const char *at = text; (at = strpbrk(at, OPERATOR_SIGNS)) != NULL;) {
        const char *start = at;
        size_t signs = strspn(at, OPERATOR_SIGNS);
        at += signs;
        gboolean binds_next = *at != '\0' && *at != ' ' && strchr("-!", at[-1]) != NULL;
        if (signs <= MOST_SIGNS && (signs > 1 || binds_next))
            add_attribute(attributes, pango_attr_allow_breaks_new(FALSE), text, start,
                          binds_next ? g_utf8_next_char(at) : at);
    }
}

/* With no spaces, `1,2,3` is one word to Unicode, and would be split inside a number. */
static void part_list_items(PangoAttrList *attributes, const char *text) {
    const char *item = NULL;
    for (const char *at = text; *at != '\0'; at = g_utf8_next_char(at)) {
        if (*at == ' ')
            item = NULL;
        if (*at != ',' && g_utf8_get_char(at) != U'،')
            continue;
        const char *end = g_utf8_next_char(at);
        if (item != NULL && end - item <= MOST_ITEM_BYTES)
            add_attribute(attributes, pango_attr_word_new(), text, item, end);
        item = end;
    }
}

/* The later rows of a wrapped line start further in than its code, so as not to pass for lines. */
static int hanging_indent(PangoLayout *layout, const char *text) {
    PangoFontMetrics *metrics =
        pango_context_get_metrics(pango_layout_get_context(layout), NULL, NULL);
    gint64 columns = strspn(text, " ") + strspn(text, "\t") * HANGING_COLUMNS + HANGING_COLUMNS;
    gint64 indent = columns * pango_font_metrics_get_approximate_digit_width(metrics);
    pango_font_metrics_unref(metrics);
    return -MIN(indent, pango_layout_get_width(layout) / 2);
}

void wrapping_prepare(PangoLayout *layout) {
    if (pango_layout_get_width(layout) <= 0 || pango_layout_get_indent(layout) < 0)
        return;
    const char *text = pango_layout_get_text(layout);
    PangoAttrList *attributes = pango_layout_get_attributes(layout);
    if (attributes != NULL && strlen(text) <= MOST_LINE_BYTES) {
        pango_attr_list_insert(attributes, pango_attr_insert_hyphens_new(FALSE));
        keep_operators_whole(attributes, text);
        part_list_items(attributes, text);
    }
    /* A new indent also has the layout read its attributes again. */
    pango_layout_set_indent(layout, hanging_indent(layout, text));
}
