/* What the selection needs to know of a row of code. A view keeps these side by side, so that
 * searching a million rows takes milliseconds, where visiting their lines would take a hundred. */
#pragma once

#include "ir/line.h"

typedef enum RowKeyKind {
    ROW_KEY_NONE,
    ROW_KEY_LINE,
    ROW_KEY_ECHO,  /* a line that is never the selection itself, such as a former version */
    ROW_KEY_LABEL, /* of `block` */
} RowKeyKind;

typedef struct RowKey {
    Span span;
    uint32_t id;
    uint32_t origin;
    uint32_t block : 30;
    RowKeyKind kind : 2;
} RowKey;

static inline RowKey row_key_of(const Line *line, uint32_t block, RowKeyKind kind) {
    return (RowKey){line->span, line->id, line->origin, block, kind};
}
