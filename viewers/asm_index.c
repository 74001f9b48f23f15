/* The digest of an assembly listing. */
#include "viewers/asm_index.h"

/* Identities belong to a function, so outside the watched one only the span counts. */
static RowKey key_of(const AsmLine *line, bool is_watched) {
    if (!is_watched)
        return (RowKey){.span = line->line->span, .kind = ROW_KEY_ECHO};
    bool is_block = line->kind == ASM_LABEL && line->block != 0;
    return row_key_of(line->line, line->block, is_block ? ROW_KEY_LABEL : ROW_KEY_LINE);
}

AsmIndex *asm_index_new(const AsmListing *listing, const char *watched) {
    static const uint8_t by_kind[] = {
        [ASM_DATA] = ASM_TRAIT_DATA,
        [ASM_DIRECTIVE] = ASM_TRAIT_DIRECTIVE,
        [ASM_COMMENT] = ASM_TRAIT_COMMENT,
    };
    AsmIndex *index = g_new0(AsmIndex, 1);
    index->count = listing->count;
    index->traits = g_new(uint8_t, listing->count);
    index->keys = g_new(RowKey, listing->count);
    for (uint32_t i = 0; i < listing->count; i++) {
        const AsmLine *line = &listing->lines[i];
        bool is_watched = watched != NULL && g_strcmp0(line->function, watched) == 0;
        index->traits[i] = by_kind[line->kind] | (line->is_library ? ASM_TRAIT_LIBRARY : 0) |
                           (is_watched ? 0 : ASM_TRAIT_OTHER_FUNCTION);
        if (line->kind == ASM_LABEL && line->function == NULL)
            index->traits[i] |= ASM_TRAIT_DATA;
        index->keys[i] = key_of(line, is_watched);
        index->last_address = MAX(index->last_address, line->address);
        if (is_watched && index->watched_end == 0)
            index->watched_first = i;
        if (is_watched)
            index->watched_end = i + 1;
    }
    return index;
}

void asm_index_free(AsmIndex *index) {
    if (index == NULL)
        return;
    g_free(index->traits);
    g_free(index->keys);
    g_free(index);
}

void asm_index_filter(const AsmIndex *index, unsigned hidden, GArray *lines) {
    g_array_set_size(lines, index->count);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < index->count; i++)
        if ((index->traits[i] & hidden) == 0)
            g_array_index(lines, uint32_t, kept++) = i;
    g_array_set_size(lines, kept);
}
