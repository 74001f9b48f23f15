/* With another allocator these do no harm. */
#include "viewers/heap.h"

#include <glib.h>
#include <malloc.h>
#include <sys/mman.h>

#define BLOCK_MEGABYTES 24 /* below the size that is mapped by itself */
#define HUGE_PAGE (2 << 20)

void heap_keep_freed_memory(void) {
    mallopt(M_MMAP_THRESHOLD, 32 << 20); /* the most that glibc allows */
    mallopt(M_TOP_PAD, 64 << 20);        /* a thread's whole heap */
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
}

/* The advice stays with the addresses when the blocks are freed. */
void heap_prefer_huge_pages(size_t megabytes) {
    g_autoptr(GPtrArray) blocks = g_ptr_array_new_with_free_func(free);
    for (size_t done = 0; done < megabytes; done += BLOCK_MEGABYTES) {
        void *block = aligned_alloc(HUGE_PAGE, BLOCK_MEGABYTES << 20);
        if (block == NULL)
            return;
        madvise(block, BLOCK_MEGABYTES << 20, MADV_HUGEPAGE);
        g_ptr_array_add(blocks, block);
    }
}
