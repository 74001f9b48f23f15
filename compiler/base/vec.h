/* Growable arrays that live in an arena. All zeroes is an empty one. */
#pragma once

#include "base/arena.h"

#define VEC(Type)          \
    struct {               \
        Type *items;       \
        uint32_t count;    \
        uint32_t capacity; \
    }

void *vec_grow(Arena *arena, void *items, uint32_t *capacity, size_t item_size);

/* Appends an item, which may be a compound literal and must not itself push to the vector. */
#define VEC_PUSH(arena, vec, ...)                                                                \
    do {                                                                                         \
        if (G_UNLIKELY((vec).count == (vec).capacity))                                           \
            (vec).items = vec_grow((arena), (vec).items, &(vec).capacity, sizeof(*(vec).items)); \
        (vec).items[(vec).count] = (__VA_ARGS__);                                                \
        (vec).count++;                                                                           \
    } while (0)

void *vec_reserve(Arena *arena, void *items, uint32_t count, uint32_t *capacity, size_t item_size,
                  uint32_t wanted);

/* Makes room for so many items in all, which spares a long vector its copies on the way up. */
#define VEC_RESERVE(arena, vec, wanted)                                            \
    ((vec).items = vec_reserve((arena), (vec).items, (vec).count, &(vec).capacity, \
                               sizeof(*(vec).items), (wanted)))

/* Appends zeroed items until there are so many, which is no fewer than now. */
#define VEC_GROW_TO(arena, vec, wanted)                                                        \
    do {                                                                                       \
        VEC_RESERVE(arena, vec, wanted);                                                       \
        memset((vec).items + (vec).count, 0, ((wanted) - (vec).count) * sizeof(*(vec).items)); \
        (vec).count = (wanted);                                                                \
    } while (0)

#define VEC_POP(vec) ((vec).items[--(vec).count])
#define VEC_LAST(vec) ((vec).items[(vec).count - 1])

/* Loops over the indices, those of items pushed on the way included. */
#define VEC_EACH(index, vec) for (uint32_t index = 0; index < (vec).count; index++)
