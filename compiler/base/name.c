#include "base/name.h"

static uint32_t hash_text(const char *text, size_t length) {
    const uint64_t multiplier = 0x9E3779B97F4A7C15u;
    uint64_t hash = length;
    uint64_t word = 0;
    if (length < sizeof word) {
        for (size_t i = 0; i < length; i++)
            word = word << 8 | (uint8_t)text[i];
    } else {
        for (size_t i = 0; i + sizeof word < length; i += sizeof word) {
            memcpy(&word, text + i, sizeof word);
            hash = (hash ^ word) * multiplier;
            hash ^= hash >> 32;
        }
        memcpy(&word, text + length - sizeof word, sizeof word);
    }
    hash = (hash ^ word) * multiplier;
    return (uint32_t)(((hash ^ hash >> 32) * multiplier) >> 32);
}

static Name **find_slot(const NameTable *table, const char *text, size_t length, uint32_t hash) {
    uint32_t mask = table->capacity - 1;
    for (uint32_t i = hash & mask;; i = (i + 1) & mask) {
        const Name *name = table->slots[i];
        if (name == NULL ||
            (name->hash == hash && name->length == length && memcmp(name->text, text, length) == 0))
            return &table->slots[i];
    }
}

static void grow(NameTable *table) {
    Name **old = table->slots;
    uint32_t old_capacity = table->capacity;
    table->capacity = old_capacity == 0 ? 1024 : old_capacity * 2;
    table->slots = g_new0(Name *, table->capacity);
    for (uint32_t i = 0; i < old_capacity; i++) {
        if (old[i] != NULL)
            *find_slot(table, old[i]->text, old[i]->length, old[i]->hash) = old[i];
    }
    g_free(old);
}

Name *name_intern(NameTable *table, const char *text, size_t length) {
    if (G_UNLIKELY(table->count * 2 >= table->capacity))
        grow(table);
    uint32_t hash = hash_text(text, length);
    Name **slot = find_slot(table, text, length, hash);
    if (*slot == NULL) {
        Name *name = arena_alloc(&table->arena, sizeof(Name) + length + 1);
        name->hash = hash;
        name->length = (uint32_t)length;
        name->index = table->count++;
        memcpy(name->text, text, length);
        *slot = name;
    }
    return *slot;
}

Name *name_of(NameTable *table, const char *text) {
    return name_intern(table, text, strlen(text));
}

void name_table_free(NameTable *table) {
    arena_free(&table->arena);
    g_free(table->slots);
    *table = (NameTable){0};
}
