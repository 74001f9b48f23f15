#include "base/map.h"

struct MapEntry {
    uint64_t key;
    void *value;
    bool is_used;
};

static MapEntry *find_entry(const Map *map, uint64_t key) {
    uint32_t mask = map->capacity - 1;
    uint32_t i = (uint32_t)(((key ^ key >> 32) * 0x9E3779B97F4A7C15u) >> 32) & mask;
    while (map->entries[i].is_used && map->entries[i].key != key)
        i = (i + 1) & mask;
    return &map->entries[i];
}

static void grow(Arena *arena, Map *map) {
    Map old = *map;
    map->capacity = old.capacity == 0 ? 8 : old.capacity * 4;
    map->entries = ARENA_ARRAY(arena, MapEntry, map->capacity);
    for (uint32_t i = 0; i < old.capacity; i++) {
        if (old.entries[i].is_used)
            *find_entry(map, old.entries[i].key) = old.entries[i];
    }
}

void *map_get(const Map *map, uint64_t key) {
    return map->capacity == 0 ? NULL : find_entry(map, key)->value;
}

void **map_slot(Arena *arena, Map *map, uint64_t key) {
    if (map->capacity == 0)
        grow(arena, map);
    MapEntry *entry = find_entry(map, key);
    if (!entry->is_used) {
        if (++map->count > map->capacity / 4 * 3) {
            grow(arena, map);
            entry = find_entry(map, key);
        }
        *entry = (MapEntry){.key = key, .is_used = true};
    }
    return &entry->value;
}
