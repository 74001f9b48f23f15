/* Questions about places in the source. Nothing here recurses: trees can be very deep. */
#include "viewers/locate.h"

TextShift text_shift_between(const SourceFile *before, const SourceFile *after) {
    if (before == NULL || after == NULL)
        return (TextShift){0};
    uint32_t shorter = MIN(before->length, after->length);
    uint32_t prefix = 0;
    while (prefix < shorter && before->text[prefix] == after->text[prefix])
        prefix++;
    if (prefix == before->length && prefix == after->length)
        return (TextShift){0};
    uint32_t suffix = 0;
    while (prefix + suffix < shorter &&
           before->text[before->length - suffix - 1] == after->text[after->length - suffix - 1])
        suffix++;
    return (TextShift){before->base + prefix, before->base + before->length - suffix,
                       before->base + after->length - suffix};
}

TextShift text_shift_reversed(TextShift shift) {
    return (TextShift){shift.start, shift.new_end, shift.old_end};
}

Span text_shift_apply(TextShift shift, Span span) {
    uint32_t growth = shift.new_end - shift.old_end;
    if (span.end <= shift.start)
        return span;
    if (span.start >= shift.old_end)
        return (Span){span.start + growth, span.end + growth};
    if (span.start <= shift.start && span.end >= shift.old_end && span.end + growth > span.start)
        return (Span){span.start, span.end + growth};
    return (Span){0};
}

uint32_t locate_child(const Node *node, Span span) {
    for (uint32_t i = 0; i < node->count; i++)
        if (node->children[i] != NULL && span_contains(node->children[i]->span, span))
            return i;
    return UINT32_MAX;
}

/* The line at an offset without the blanks around it. */
static Span code_of_line(const Unit *unit, uint32_t offset) {
    const SourceFile *file = unit->file;
    uint32_t length = 0;
    uint32_t line = source_locate(&unit->sources, file->base + offset).line;
    uint32_t start = source_line(file, MAX(line, 1), &length) - file->text;
    uint32_t end = start + length;
    while (start < end && g_ascii_isspace(file->text[start]))
        start++;
    while (start < end && g_ascii_isspace(file->text[end - 1]))
        end--;
    return start < end ? span_in(file, start, end) : (Span){0};
}

static Span token_around(const Unit *unit, Span place) {
    VEC_EACH(i, unit->tokens) {
        if (span_contains(unit->tokens.items[i].span, place))
            return unit->tokens.items[i].span;
    }
    return (Span){0};
}

Span locate_construct(const Unit *unit, uint32_t offset) {
    const SourceFile *file = unit->file;
    if (file == NULL)
        return (Span){0};
    offset = MIN(offset, file->length);
    Span code = code_of_line(unit, offset);
    if (!span_is_set(code) || unit->tree == NULL)
        return code;

    uint32_t position = CLAMP(file->base + offset, code.start, code.end - 1);
    /* A caret just after a word belongs to that word. */
    if (position > code.start && strchr(" \t,;)]", file->text[position - file->base]) != NULL)
        position--;
    Span place = {position, position + 1};
    const Node *node = unit->tree;
    for (uint32_t child; (child = locate_child(node, place)) != UINT32_MAX;)
        node = node->children[child];
    /* A brace or a comment should not select everything around it. */
    if (node->kind == NODE_PROGRAM || node->kind == NODE_FUNCTION || node->kind == NODE_BLOCK)
        return token_around(unit, place);
    return node->span;
}

const FunctionEntry *locate_function(const Compilation *compilation, uint32_t position) {
    VEC_EACH(i, compilation->functions) {
        const FunctionEntry *function = &compilation->functions.items[i];
        if (span_is_set(function->span) && function->span.start <= position &&
            position <= function->span.end)
            return function;
    }
    return NULL;
}

uint32_t locate_line(const Unit *unit, Span span) {
    if (!span_is_set(span))
        return 0;
    Location location = source_locate(&unit->sources, span.start);
    return location.file == unit->file ? location.line : 0;
}
