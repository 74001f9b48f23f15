/* Positions are turned into places through lines, which both sides index, so that the cost does not
 * grow with the file. */
#include "analysis.h"

#include "buffer.h"
#include "viewers/typeset.h"

static const struct {
    const char *letter;
    const char *style;
} KINDS[] = {
    [SYMBOL_VARIABLE] = {"x", "variable"}, [SYMBOL_PARAMETER] = {"x", "variable"},
    [SYMBOL_FUNCTION] = {"ƒ", "function"}, [SYMBOL_TYPE] = {"T", "type"},
    [SYMBOL_FIELD] = {"•", "variable"},    [SYMBOL_ENUMERATOR] = {"=", "constant"},
    [SYMBOL_MACRO] = {"#", "constant"},    [SYMBOL_LABEL] = {":", "constant"},
};

const char *symbol_kind_letter(SymbolKind kind) {
    return KINDS[kind].letter;
}

const char *symbol_kind_class(SymbolKind kind) {
    return KINDS[kind].style;
}

void analysis_check(Analysis *analysis) {
    const Compilation *latest = mijhar_model_get_latest(analysis->model);
    if (latest == NULL || latest->unit.file == NULL || !mijhar_model_is_current(analysis->model)) {
        analysis->is_fresh = FALSE;
    } else if (!analysis->is_fresh) {
        mijhar_buffer_finish_loading(MIJHAR_BUFFER(analysis->buffer));
        const char *text = mijhar_buffer_peek(MIJHAR_BUFFER(analysis->buffer));
        analysis->is_fresh = strcmp(text, latest->unit.file->text) == 0;
        analysis->has_odd_breaks = strchr(text, '\r') != NULL || strstr(text, "\u2029") != NULL;
    }
}

const Unit *analysis_unit(const Analysis *analysis) {
    return analysis->is_fresh ? &mijhar_model_get_latest(analysis->model)->unit : NULL;
}

uint32_t analysis_position(const Analysis *analysis, const GtkTextIter *place) {
    const SourceFile *file = analysis_unit(analysis)->file;
    guint line = gtk_text_iter_get_line(place);
    if (analysis->has_odd_breaks || line >= file->line_count)
        return file->base +
               (g_utf8_offset_to_pointer(file->text, gtk_text_iter_get_offset(place)) - file->text);
    return file->base + file->line_starts[line] + gtk_text_iter_get_line_index(place);
}

static void find_place(const Analysis *analysis, uint32_t position, GtkTextIter *place) {
    const Unit *unit = analysis_unit(analysis);
    const SourceFile *file = unit->file;
    Location at = source_locate(&unit->sources, MIN(position, file->base + file->length));
    const char *end = file->text + at.offset;
    if (analysis->has_odd_breaks)
        gtk_text_buffer_get_iter_at_offset(analysis->buffer, place,
                                           g_utf8_pointer_to_offset(file->text, end));
    else
        gtk_text_buffer_get_iter_at_line_offset(
            analysis->buffer, place, at.line - 1,
            g_utf8_strlen(end - (at.column - 1), at.column - 1));
}

gboolean analysis_range(const Analysis *analysis, Span span, GtkTextIter *start, GtkTextIter *end) {
    const Unit *unit = analysis_unit(analysis);
    if (!span_is_set(span) || source_file_at(&unit->sources, span.start) != unit->file)
        return FALSE;
    find_place(analysis, span.start, start);
    find_place(analysis, MAX(span.start, span.end), end);
    return TRUE;
}

const Reference *unit_reference_at(const Unit *unit, uint32_t position) {
    const Reference *found = NULL;
    VEC_EACH(i, unit->references) {
        const Reference *reference = &unit->references.items[i];
        /* What a macro expands to shares the span of its use, where the macro is what is meant. */
        if (span_contains(reference->span, (Span){position, position}) &&
            (found == NULL || reference->symbol->kind == SYMBOL_MACRO))
            found = reference;
    }
    return found;
}

static const Node *child_at(const Node *node, uint32_t position) {
    for (uint32_t i = 0; i < node->count; i++) {
        const Node *child = node->children[i];
        if (child != NULL && span_contains(child->span, (Span){position, position + 1}))
            return child;
    }
    return NULL;
}

const Node *unit_expression_at(const Unit *unit, uint32_t position) {
    const Node *node = unit->tree;
    for (const Node *child; node != NULL && (child = child_at(node, position)) != NULL;)
        node = child;
    gboolean has_value = node != NULL && node->type != NULL && node->type->kind > TYPE_VOID &&
                         (node->kind >= NODE_INTEGER || node->kind == NODE_FORM);
    return has_value ? node : NULL;
}

char *unit_declaration_text(const Unit *unit, const Symbol *symbol) {
    if (unit->language->write_declaration == NULL)
        return NULL;
    GString *text = g_string_new(NULL);
    unit->language->write_declaration(text, symbol);
    return g_string_free(text, FALSE);
}

char *unit_type_text(const Unit *unit, const Type *type) {
    if (unit->language->write_type == NULL)
        return NULL;
    GString *text = g_string_new(NULL);
    unit->language->write_type(text, type);
    return g_string_free(text, FALSE);
}

const BuiltIn *language_built_in(const Language *language, const char *name) {
    for (const BuiltIn *each = language->built_ins; each != NULL && each->name != NULL; each++)
        if (strcmp(each->name, name) == 0)
            return each;
    return NULL;
}

char *language_code_markup(const Language *language, const char *code) {
    const char *mark = language->is_right_to_left ? TYPESET_RLM : TYPESET_LRM;
    g_autoptr(GString) marked = g_string_new(mark);
    for (const char *at = code; *at != '\0'; at++) {
        if (strchr(" (),", *at) != NULL)
            g_string_append(marked, mark);
        g_string_append_c(marked, *at);
    }
    return g_markup_printf_escaped("<span font_family='" TYPESET_CODE_FAMILY "'>%s%s</span>",
                                   marked->str, mark);
}
