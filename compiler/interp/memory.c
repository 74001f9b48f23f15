/* The objects that the program owns: locals, globals and heap blocks. An address in none of their
 * regions is taken to be the C library's, and a signal catches it if it is not. */
#include <stdlib.h>
#include <sys/mman.h>

#include "interp/machine.h"

#define NULL_PAGES (64u << 10)
/* Freed blocks are held back up to this much, so that a later use finds them freed. */
#define QUARANTINE_BYTES (64u << 20)
#define BLOCK_OVERHEAD (RED_ZONE + 128)

void *memory_reserve(Machine *m, size_t size) {
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED)
        machine_refuse(m, INTERP_REFUSED, 0, (Span){0},
                       N_("there is not enough memory to interpret the program"), NULL);
    return memory;
}

/* The last of some objects in order that starts at or before the address, or else the first. */
static const MemoryObject *nearest(const MemoryObject *objects, uint32_t count, uintptr_t address) {
    while (count > 1) {
        uint32_t half = count / 2;
        bool is_upper = objects[half].start <= address;
        objects += is_upper ? half : 0;
        count = is_upper ? count - half : half;
    }
    return objects;
}

static void find_local(const Machine *m, uintptr_t address, MemoryObject *object) {
    const Frame *frame = m->frame;
    for (const Frame *low = m->frames; (uintptr_t)frame->memory > address;) {
        const Frame *middle = low + (frame - low) / 2;
        if ((uintptr_t)middle->memory_end > address)
            frame = middle;
        else
            low = middle + 1;
    }
    const Routine *routine = frame->routine;
    uintptr_t base = (uintptr_t)frame->memory, extras = base + routine->memory_size;
    *object = (MemoryObject){extras, (uintptr_t)frame->memory_end - extras};
    if (address < extras && routine->locals.count > 0) {
        *object = *nearest(routine->locals.items, routine->locals.count, address - base);
        object->start += base;
    }
}

static int compare_addresses(gconstpointer a, gconstpointer b) {
    return (a > b) - (a < b);
}

static bool is_near(const MemoryObject *object, uintptr_t address) {
    return address - object->start < object->size + RED_ZONE;
}

static MemoryObject *find_block(Machine *m, uintptr_t address) {
    if (m->recent != NULL && is_near(m->recent, address))
        return m->recent;
    if (m->heap == NULL)
        return NULL;
    GTreeNode *after = g_tree_upper_bound(m->heap, (void *)address);
    GTreeNode *node = after != NULL ? g_tree_node_previous(after) : g_tree_node_last(m->heap);
    if (node == NULL || !is_near(g_tree_node_value(node), address))
        return NULL;
    return m->recent = g_tree_node_value(node);
}

/* The object that the address is in or beside. False for memory that is not the program's. */
static bool find_object(Machine *m, uintptr_t address, MemoryObject *object) {
    if (address - (uintptr_t)m->stack < STACK_BYTES) {
        if (address < (uintptr_t)m->frame->memory_end)
            find_local(m, address, object);
        else
            *object = (MemoryObject){.kind = OBJECT_FREED};
        return true;
    }
    const MemoryObject *found = NULL;
    if (m->globals.count > 0 && address >= m->globals.items[0].start - RED_ZONE &&
        address < VEC_LAST(m->globals).start + VEC_LAST(m->globals).size + RED_ZONE)
        found = nearest(m->globals.items, m->globals.count, address);
    else
        found = find_block(m, address);
    if (found != NULL)
        *object = *found;
    return found != NULL;
}

G_NORETURN static void fault(Machine *m, const char *message) {
    machine_end(m, INTERP_FAULTED, SIGSEGV, message, NULL, NULL, NULL);
}

G_NORETURN static void report_bad_access(Machine *m, const MemoryObject *object, uintptr_t address,
                                         bool is_write) {
    if (object->kind == OBJECT_FREED)
        fault(m, object->start != 0
                     ? N_("use after free: this memory has already been released")
                     : N_("this pointer is to a local variable of a call that has returned"));
    const char *named = is_write ? N_("out-of-bounds write at byte %s of `%s`, whose size is %s")
                                 : N_("out-of-bounds read at byte %s of `%s`, whose size is %s");
    const char *unnamed = is_write
                              ? N_("out-of-bounds write at byte %s of a block whose size is %s")
                              : N_("out-of-bounds read at byte %s of a block whose size is %s");
    Digits offset = digits_signed((int64_t)(address - object->start), i18n_is_arabic());
    Digits size = digits_unsigned(object->size, i18n_is_arabic());
    if (object->name != NULL)
        machine_end(m, INTERP_FAULTED, SIGSEGV, named, offset.text, object->name->text, size.text);
    machine_end(m, INTERP_FAULTED, SIGSEGV, unnamed, offset.text, size.text, NULL);
}

void memory_check(Machine *m, uintptr_t root, uintptr_t address, uint64_t size, bool is_write) {
    if (size == 0)
        return;
    if (address < NULL_PAGES || root == 0)
        fault(m, is_write ? N_("write through a null pointer") : N_("read through a null pointer"));
    MemoryObject object;
    bool is_known = find_object(m, root, &object);
    if (root != address && (!is_known || root - object.start > object.size))
        is_known = find_object(m, address, &object);
    if (!is_known)
        return;
    if (object.kind == OBJECT_FREED || size > object.size ||
        address - object.start > object.size - size)
        report_bad_access(m, &object, address, is_write);
    if (is_write && object.kind == OBJECT_CONSTANT)
        fault(m, N_("write to a constant"));
}

void memory_check_not_freed(Machine *m, uintptr_t address) {
    const MemoryObject *block = find_block(m, address);
    if (block != NULL && block->kind == OBJECT_FREED)
        report_bad_access(m, block, address, false);
}

void *memory_allocate(Machine *m, size_t size, bool is_zeroed) {
    size_t padded = size + RED_ZONE < size ? size : size + RED_ZONE;
    void *block = is_zeroed ? calloc(1, padded) : malloc(padded);
    if (block == NULL)
        return NULL;
    if (m->heap == NULL)
        m->heap = g_tree_new(compare_addresses);
    MemoryObject *object = g_new(MemoryObject, 1);
    *object = (MemoryObject){(uintptr_t)block, size, OBJECT_HEAP};
    g_tree_insert(m->heap, block, object);
    return block;
}

/* NULL for a block that the C library allocated. */
static MemoryObject *block_to_free(Machine *m, const void *block) {
    MemoryObject object;
    if (!find_object(m, (uintptr_t)block, &object))
        return NULL;
    if (object.kind == OBJECT_FREED && object.start != 0)
        machine_end(m, INTERP_FAULTED, SIGABRT,
                    N_("double free: this memory has already been released"), NULL, NULL, NULL);
    if (object.kind != OBJECT_HEAP || object.start != (uintptr_t)block)
        machine_end(m, INTERP_FAULTED, SIGABRT,
                    N_("this pointer is released, but is not one that was allocated"), NULL, NULL,
                    NULL);
    return find_block(m, (uintptr_t)block);
}

void memory_free(Machine *m, void *block) {
    MemoryObject *object = block_to_free(m, block);
    if (object == NULL) {
        free(block);
        return;
    }
    object->kind = OBJECT_FREED;
    g_queue_push_tail(&m->quarantine, object);
    m->quarantined_bytes += object->size + BLOCK_OVERHEAD;
    while (m->quarantined_bytes > QUARANTINE_BYTES && m->quarantine.length > 1) {
        MemoryObject *oldest = g_queue_pop_head(&m->quarantine);
        m->quarantined_bytes -= oldest->size + BLOCK_OVERHEAD;
        m->recent = NULL;
        g_tree_remove(m->heap, (void *)oldest->start);
        free((void *)oldest->start);
        g_free(oldest);
    }
}

/* The block always moves, so that a pointer kept to the old one is caught. */
void *memory_reallocate(Machine *m, void *block, size_t size) {
    if (block == NULL)
        return memory_allocate(m, size, false);
    const MemoryObject *old = block_to_free(m, block);
    if (old == NULL)
        return realloc(block, size);
    void *moved = size > 0 ? memory_allocate(m, size, false) : NULL;
    if (moved != NULL)
        memcpy(moved, block, MIN(size, old->size));
    if (moved != NULL || size == 0)
        memory_free(m, block);
    return moved;
}
