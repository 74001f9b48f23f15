/* A bump allocator: many small allocations, released together. */
#pragma once

#include <glib.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct ArenaChunk ArenaChunk;

/* All zeroes is an empty arena. */
typedef struct Arena {
    char *next;
    char *end;
    ArenaChunk *chunks;
    size_t reserved; /* bytes in all chunks */
} Arena;

void *arena_alloc_slow(Arena *arena, size_t size);

/* Uninitialized memory, aligned to 8 bytes. */
static inline void *arena_alloc_raw(Arena *arena, size_t size) {
    size = (size + 7) & ~(size_t)7;
    if (G_UNLIKELY(size >= (size_t)(arena->end - arena->next)))
        return arena_alloc_slow(arena, size);
    void *memory = arena->next;
    arena->next += size;
    return memory;
}

/* Zeroed memory, aligned to 8 bytes. */
static inline void *arena_alloc(Arena *arena, size_t size) {
    return memset(arena_alloc_raw(arena, size), 0, size);
}

#define ARENA_NEW(arena, Type) ((Type *)arena_alloc((arena), sizeof(Type)))
#define ARENA_ARRAY(arena, Type, count) ((Type *)arena_alloc((arena), sizeof(Type) * (count)))

void *arena_copy(Arena *arena, const void *data, size_t size);
char *arena_strdup(Arena *arena, const char *text);
char *arena_strndup(Arena *arena, const char *text, size_t length);
char *arena_printf(Arena *arena, const char *format, ...) G_GNUC_PRINTF(2, 3);
char *arena_vprintf(Arena *arena, const char *format, va_list arguments) G_GNUC_PRINTF(2, 0);

/* Asks for huge pages behind memory from the heap, if it is large. */
void arena_advise(void *memory, size_t size);

/* Forgets every allocation but keeps the largest chunk, so that scratch memory stays warm. */
void arena_reset(Arena *arena);
/* Releases everything and leaves an empty arena. */
void arena_free(Arena *arena);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Arena, arena_free)
