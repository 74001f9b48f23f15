#include "base/arena.h"

#include <stdio.h>
#include <sys/mman.h>

#include "base/vec.h"

/* Most arenas hold one small function, so chunks start small and double. */
#define FIRST_CHUNK ((size_t)4 << 10)
#define PAGE ((size_t)4 << 10)
#define HUGE_PAGE ((size_t)2 << 20)
#define LARGEST_CHUNK (4 * HUGE_PAGE)

struct ArenaChunk {
    ArenaChunk *next;
    size_t size; /* with this header */
    char data[];
};

/* Page faults would otherwise cost a large compilation a third of its time. */
void arena_advise(void *memory, size_t size) {
    size_t lead = (uintptr_t)memory % PAGE;
    if (size >= HUGE_PAGE)
        madvise((char *)memory - lead, lead + size, MADV_HUGEPAGE);
}

static ArenaChunk *chunk_new(size_t size) {
    ArenaChunk *chunk = g_malloc(size);
    arena_advise(chunk, size);
    chunk->size = size;
    return chunk;
}

void *arena_alloc_slow(Arena *arena, size_t size) {
    size_t usual = CLAMP(arena->reserved, FIRST_CHUNK, LARGEST_CHUNK);
    ArenaChunk *chunk = chunk_new(MAX(usual, size + sizeof(ArenaChunk)));
    chunk->next = arena->chunks;
    arena->chunks = chunk;
    arena->reserved += chunk->size;

    /* Go on in whichever chunk has more room. */
    char *end = (char *)chunk + chunk->size;
    if (end - (chunk->data + size) >= arena->end - arena->next) {
        arena->next = chunk->data + size;
        arena->end = end;
    }
    return chunk->data;
}

void *arena_copy(Arena *arena, const void *data, size_t size) {
    void *copy = arena_alloc_raw(arena, size);
    return size == 0 ? copy : memcpy(copy, data, size);
}

char *arena_strdup(Arena *arena, const char *text) {
    return arena_copy(arena, text, strlen(text) + 1);
}

char *arena_strndup(Arena *arena, const char *text, size_t length) {
    char *copy = arena_alloc_raw(arena, length + 1);
    if (length > 0)
        memcpy(copy, text, length);
    copy[length] = '\0';
    return copy;
}

char *arena_printf(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_vprintf(arena, format, arguments);
    va_end(arguments);
    return text;
}

/* Nearly every message only joins texts, which takes a fraction of vsnprintf's time. Gives NULL for
 * a format with anything but a few `%s` or `%1$s`. */
static char *join_texts(Arena *arena, const char *format, va_list arguments) {
    enum {
        MOST_TEXTS = 4
    };
    struct {
        const char *mark;
        const char *after;
        int argument;
    } holes[MOST_TEXTS];
    int count = 0, needed = 0;
    for (const char *at = format; (at = strchr(at, '%')) != NULL; at = holes[count++].after) {
        bool is_numbered = at[1] >= '1' && at[1] < '1' + MOST_TEXTS && at[2] == '$';
        if (count == MOST_TEXTS || at[is_numbered ? 3 : 1] != 's')
            return NULL;
        holes[count].mark = at;
        holes[count].after = at + (is_numbered ? 4 : 2);
        holes[count].argument = is_numbered ? at[1] - '1' : count;
        needed = MAX(needed, holes[count].argument + 1);
    }

    const char *texts[MOST_TEXTS] = {0};
    for (int i = 0; i < needed; i++) {
        const char *text = va_arg(arguments, const char *);
        texts[i] = text != NULL ? text : "(null)";
    }
    size_t size = strlen(format) + 1;
    for (int i = 0; i < count; i++)
        size += strlen(texts[holes[i].argument]);
    char *joined = arena_alloc_raw(arena, size), *out = joined;
    for (int i = 0; i < count; format = holes[i++].after) {
        size_t length = (size_t)(holes[i].mark - format);
        out = stpcpy((char *)memcpy(out, format, length) + length, texts[holes[i].argument]);
    }
    stpcpy(out, format);
    return joined;
}

char *arena_vprintf(Arena *arena, const char *format, va_list arguments) {
    char *text = join_texts(arena, format, arguments);
    if (text != NULL)
        return text;
    char small[512];
    va_list again;
    va_copy(again, arguments);
    int needed = vsnprintf(small, sizeof small, format, arguments);
    size_t length = needed < 0 ? 0 : (size_t)needed;
    if (length < sizeof small) {
        text = arena_strndup(arena, small, length);
    } else {
        text = arena_alloc_raw(arena, length + 1);
        vsnprintf(text, length + 1, format, again);
    }
    va_end(again);
    return text;
}

static void free_chunks(Arena *arena, const ArenaChunk *kept) {
    for (ArenaChunk *chunk = arena->chunks, *next; chunk != NULL; chunk = next) {
        next = chunk->next;
        if (chunk != kept)
            g_free(chunk);
    }
    *arena = (Arena){0};
}

void arena_reset(Arena *arena) {
    ArenaChunk *largest = arena->chunks;
    if (largest == NULL)
        return;
    for (ArenaChunk *chunk = largest; chunk != NULL; chunk = chunk->next) {
        if (chunk->size > largest->size)
            largest = chunk;
    }
    free_chunks(arena, largest);
    largest->next = NULL;
    *arena = (Arena){largest->data, (char *)largest + largest->size, largest, largest->size};
}

void arena_free(Arena *arena) {
    free_chunks(arena, NULL);
}

void *vec_grow(Arena *arena, void *items, uint32_t *capacity, size_t item_size) {
    size_t used = *capacity * item_size;
    *capacity = *capacity == 0 ? 2 : *capacity * 2;
    void *grown = arena_alloc_raw(arena, *capacity * item_size);
    return used == 0 ? grown : memcpy(grown, items, used);
}

void *vec_reserve(Arena *arena, void *items, uint32_t count, uint32_t *capacity, size_t item_size,
                  uint32_t wanted) {
    if (items != NULL && wanted <= *capacity)
        return items;
    *capacity = MAX(wanted + wanted / 4, 2);
    void *grown = arena_alloc_raw(arena, *capacity * item_size);
    return count == 0 ? grown : memcpy(grown, items, count * item_size);
}
