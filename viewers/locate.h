/* From places in the text to what stands there, and from one version of the text to the next. */
#pragma once

#include "driver/compilation.h"

/* One text became another by replacing the positions from `start` to `old_end`. All zeroes is no
 * change. */
typedef struct TextShift {
    uint32_t start;
    uint32_t old_end;
    uint32_t new_end;
} TextShift;

TextShift text_shift_between(const SourceFile *before, const SourceFile *after);
TextShift text_shift_reversed(TextShift shift);
/* Unset if either end of the span was edited away. */
Span text_shift_apply(TextShift shift, Span span);

/* The innermost construct at a byte offset into the text; in the blanks around a line's code, the
 * nearest one on that line. Unset if there is none. */
Span locate_construct(const Unit *unit, uint32_t offset);
/* The first child whose span holds `span`, or UINT32_MAX. */
uint32_t locate_child(const Node *node, Span span);
const FunctionEntry *locate_function(const Compilation *compilation, uint32_t position);
/* The line of the compiled file where a span starts, from 1; 0 if it is elsewhere. */
uint32_t locate_line(const Unit *unit, Span span);

/* Finds what a selected span became. Offer it the span of every candidate: it stands for those that
 * lie inside it or, failing any, for the smallest one around it. Start with {.selected = span}. */
typedef struct SpanMatch {
    Span selected;
    Span limit; /* if set, a candidate that holds all of it is too wide to stand for a part */
    Span around;
    bool has_inside;
} SpanMatch;

static inline void span_match_offer(SpanMatch *match, Span candidate) {
    if (!span_is_set(candidate) || !span_is_set(match->selected))
        return;
    if (span_contains(match->selected, candidate))
        match->has_inside = true;
    else if (span_contains(candidate, match->selected) &&
             !(span_is_set(match->limit) && span_contains(candidate, match->limit)) &&
             (!span_is_set(match->around) || span_contains(match->around, candidate)))
        match->around = candidate;
}

static inline bool span_match_has(const SpanMatch *match, Span candidate) {
    if (!span_is_set(candidate))
        return false;
    return match->has_inside ? span_contains(match->selected, candidate)
                             : span_equal(match->around, candidate);
}
