/* A compact digest of an assembly listing, made on the worker, so that filtering and searching a
 * very long one never has to visit its lines on the main thread. */
#pragma once

#include "viewers/row_key.h"
#include "x86/report.h"

typedef enum AsmTrait {
    ASM_TRAIT_DIRECTIVE = 1 << 0,
    ASM_TRAIT_COMMENT = 1 << 1,
    ASM_TRAIT_LIBRARY = 1 << 2,
    ASM_TRAIT_DATA = 1 << 3,
    ASM_TRAIT_OTHER_FUNCTION = 1 << 4, /* anything outside the watched function */
} AsmTrait;

typedef struct AsmIndex {
    uint32_t count;
    uint8_t *traits;
    RowKey *keys;
    uint32_t watched_first; /* the watched function's lines, up to `watched_end` */
    uint32_t watched_end;
    uint32_t last_address;
} AsmIndex;

/* `watched` may be NULL. */
AsmIndex *asm_index_new(const AsmListing *listing, const char *watched);
void asm_index_free(AsmIndex *index);

/* Fills `lines`, an array of uint32_t, with the lines that have none of the `hidden` traits. */
void asm_index_filter(const AsmIndex *index, unsigned hidden, GArray *lines);
