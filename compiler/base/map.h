/* An arena-backed hash map from 64-bit keys (or pointers) to pointers. It cannot be iterated, so
 * no result can come to depend on addresses. All zeroes is an empty map. */
#pragma once

#include "base/arena.h"

typedef struct MapEntry MapEntry;

typedef struct Map {
    MapEntry *entries;
    uint32_t capacity;
    uint32_t count;
} Map;

/* NULL for a key that was never set. */
void *map_get(const Map *map, uint64_t key);
/* Where the key's value is kept, NULL at first. Valid until the next call for a new key. */
void **map_slot(Arena *arena, Map *map, uint64_t key);

static inline uint64_t map_key(const void *pointer) {
    return (uintptr_t)pointer;
}
