/* Each key allocates and frees a compilation and a few frames. Were their pages handed back,
 * faulting them in again would cost more than the work itself. These tune glibc's allocator against
 * that. */
#pragma once

#include <stddef.h>

/* Once, at the start. Only `malloc_trim` then gives much memory back. */
void heap_keep_freed_memory(void);
/* So much of the calling thread's heap will grow by huge pages. Unused ones cost nothing. */
void heap_prefer_huge_pages(size_t megabytes);
