/* GTK gives each line the direction of its first letter and orders it as prose, so `س = a - b`
 * shows its operands swapped, and it has no interface to change either. This file defines two
 * functions of Pango and FriBidi in the executable, where the dynamic linker finds them first. They
 * adjust the layouts whose font list carries a marker, and pass everything on to the libraries.
 *
 * The ordering follows Unicode's TR55: what separates tokens takes the direction of the line, and
 * each comment or literal is isolated. Should a later GTK stop calling these functions, lines fall
 * back to its own ordering and nothing else changes. */
#include "bidi.h"

#include <dlfcn.h>
#include <fribidi.h>

#include "wrapping.h"

#define EXPORTED __attribute__((visibility("default")))
#define MARKER "MijharCode"
#define COMMENT_FEATURE "mjhr=0" /* no font has it, so it draws nothing differently */

typedef struct CodeLine {
    const char *text;
    gboolean is_right_to_left;
    gboolean starts_in_comment;
    ProseSyntax syntax;
} CodeLine;

/* FriBidi's input, and how far along the line it has been rewritten. */
typedef struct Classes {
    FriBidiCharType *types;
    FriBidiBracketType *brackets;
    FriBidiCharType line_type;
    const char *at;
    int index;
} Classes;

/* The line that Pango is laying out further up this thread's stack. */
static _Thread_local const CodeLine *current_line;

char *bidi_marker_family(GtkTextDirection direction, ProseSyntax syntax) {
    return g_strconcat(MARKER, direction == GTK_TEXT_DIR_RTL ? "R" : "L",
                       syntax.has_block_comments ? "B" : "",
                       syntax.has_semicolon_comments ? "S" : "", NULL);
}

void bidi_mark_comment_tag(GtkTextTag *tag) {
    g_object_set(tag, "font-features", COMMENT_FEATURE, NULL);
}

static gboolean continues_comment(PangoLayout *layout) {
    PangoAttrList *attributes = pango_layout_get_attributes(layout);
    const char *text = pango_layout_get_text(layout);
    if (attributes == NULL || g_str_has_prefix(text, "/*") || g_str_has_prefix(text, "//"))
        return FALSE;
    g_autoptr(PangoAttrIterator) first = pango_attr_list_get_iterator(attributes);
    const PangoAttrFontFeatures *found =
        (PangoAttrFontFeatures *)pango_attr_iterator_get(first, PANGO_ATTR_FONT_FEATURES);
    return found != NULL && strstr(found->features, COMMENT_FEATURE) != NULL;
}

static gboolean read_marker(PangoLayout *layout, CodeLine *line) {
    const PangoFontDescription *font =
        pango_context_get_font_description(pango_layout_get_context(layout));
    const char *families = font != NULL ? pango_font_description_get_family(font) : NULL;
    const char *marker = families != NULL ? strstr(families, MARKER) : NULL;
    if (marker == NULL)
        return FALSE;
    const char *flags = marker + strlen(MARKER);
    line->text = pango_layout_get_text(layout);
    line->is_right_to_left = strchr(flags, 'R') != NULL;
    line->syntax = (ProseSyntax){strchr(flags, 'B') != NULL, strchr(flags, 'S') != NULL};
    line->starts_in_comment = line->syntax.has_block_comments && continues_comment(layout);
    return TRUE;
}

static void advance(Classes *classes) {
    classes->at = g_utf8_next_char(classes->at);
    classes->index++;
}

static void retype(Classes *classes, int index, FriBidiCharType type) {
    classes->types[index] = type;
    classes->brackets[index] = FRIBIDI_NO_BRACKET;
}

static gboolean is_decimal_point(const Classes *classes) {
    gunichar character = g_utf8_get_char(classes->at);
    return (character == '.' || character == U'٫') && classes->index > 0 &&
           g_unichar_isdigit(g_utf8_get_char(g_utf8_prev_char(classes->at))) &&
           g_unichar_isdigit(g_utf8_get_char(g_utf8_next_char(classes->at)));
}

static void classify_code(Classes *classes, const char *end) {
    for (; classes->at < end; advance(classes)) {
        gunichar character = g_utf8_get_char(classes->at);
        FriBidiCharType type = classes->types[classes->index];
        if (is_decimal_point(classes))
            retype(classes, classes->index, FRIBIDI_TYPE_NSM); /* goes with the digit before it */
        else if (character == '_' && g_ascii_isalpha(classes->at[strspn(classes->at, "_")]))
            retype(classes, classes->index, FRIBIDI_TYPE_LTR);
        else if (FRIBIDI_IS_EXPLICIT(type) || FRIBIDI_IS_ISOLATE(type))
            retype(classes, classes->index, FRIBIDI_TYPE_BN); /* no override may disguise code */
        else if (character != '\t' && !is_word_character(character))
            retype(classes, classes->index, classes->line_type);
    }
}

/* Prose reads right to left if it has any Arabic, and as its line does if it has no letters. */
static FriBidiCharType isolate_for(const Classes *classes, const char *end) {
    gboolean has_latin = FALSE;
    for (Classes ahead = *classes; ahead.at < end; advance(&ahead)) {
        FriBidiCharType type = ahead.types[ahead.index];
        if (FRIBIDI_IS_LETTER(type) && FRIBIDI_IS_RTL(type))
            return FRIBIDI_TYPE_RLI;
        has_latin |= FRIBIDI_IS_LETTER(type);
    }
    return has_latin || classes->line_type == FRIBIDI_TYPE_LTR ? FRIBIDI_TYPE_LRI
                                                               : FRIBIDI_TYPE_RLI;
}

/* The delimiters themselves act as the isolate's two ends, so no character has to be added. */
static void classify_prose(Classes *classes, const Prose *prose) {
    const char *words = prose->body;
    gboolean is_quoted = prose->start < prose->body && strchr("\"'", *prose->start) != NULL;
    if (!is_quoted)
        words = MIN(words + strspn(words, " \t*"), prose->body_end);
    classify_code(classes, words);
    if (classes->index > 0)
        retype(classes, classes->index - 1, isolate_for(classes, prose->body_end));
    for (; classes->at < prose->body_end; advance(classes)) {
        gboolean opens_escape = strchr("%\\", *classes->at) != NULL;
        if (opens_escape && g_ascii_isalnum(classes->at[1]) && is_quoted)
            retype(classes, classes->index, FRIBIDI_TYPE_LTR);
    }
    int closer = classes->index;
    classify_code(classes, prose->end);
    if (closer < classes->index)
        retype(classes,
               !is_quoted && words < prose->body_end && prose->body_end[-1] == ' ' ? closer - 1
                                                                                   : closer,
               FRIBIDI_TYPE_PDI);
}

static void classify_line(const CodeLine *line, FriBidiCharType *types,
                          FriBidiBracketType *brackets) {
    Classes classes = {types, brackets,
                       line->is_right_to_left ? FRIBIDI_TYPE_RTL : FRIBIDI_TYPE_LTR, line->text};
    gboolean in_comment = line->starts_in_comment;
    for (Prose prose; prose_find(line->syntax, classes.at, in_comment, &prose); in_comment = FALSE)
        classify_prose(&classes, &prose);
    classify_code(&classes, classes.at + strlen(classes.at));
}

static gpointer library_function(gpointer *cache, const char *name) {
    if (g_atomic_pointer_get(cache) == NULL)
        g_atomic_pointer_set(cache, dlsym(RTLD_NEXT, name));
    return g_atomic_pointer_get(cache);
}

/* GtkTextView's first question to each new layout, and so the moment when Pango orders it. */
EXPORTED void pango_layout_get_extents(PangoLayout *layout, PangoRectangle *ink_rect,
                                       PangoRectangle *logical_rect) {
    static gpointer cache;
    __typeof__(pango_layout_get_extents) *real = library_function(&cache, __func__);
    CodeLine line;
    if (read_marker(layout, &line)) {
        gboolean rtl = line.is_right_to_left;
        pango_context_set_base_dir(pango_layout_get_context(layout),
                                   rtl ? PANGO_DIRECTION_RTL : PANGO_DIRECTION_LTR);
        pango_layout_set_auto_dir(layout, FALSE);
        pango_layout_set_alignment(layout, rtl ? PANGO_ALIGN_RIGHT : PANGO_ALIGN_LEFT);
        wrapping_prepare(layout);
        current_line = &line;
    }
    real(layout, ink_rect, logical_rect);
    current_line = NULL;
}

EXPORTED FriBidiLevel fribidi_get_par_embedding_levels_ex(const FriBidiCharType *bidi_types,
                                                          const FriBidiBracketType *bracket_types,
                                                          const FriBidiStrIndex len,
                                                          FriBidiParType *pbase_dir,
                                                          FriBidiLevel *embedding_levels) {
    static gpointer cache;
    __typeof__(fribidi_get_par_embedding_levels_ex) *real = library_function(&cache, __func__);
    if (current_line == NULL || bracket_types == NULL ||
        g_utf8_strlen(current_line->text, -1) != len)
        return real(bidi_types, bracket_types, len, pbase_dir, embedding_levels);

    g_autofree FriBidiCharType *types = g_memdup2(bidi_types, len * sizeof *types);
    g_autofree FriBidiBracketType *brackets = g_memdup2(bracket_types, len * sizeof *brackets);
    classify_line(current_line, types, brackets);
    return real(types, brackets, len, pbase_dir, embedding_levels);
}
