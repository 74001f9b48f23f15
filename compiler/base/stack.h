/* Runs work that recurses deeply, whatever thread asks for it. */
#pragma once

#include <stddef.h>

/* Enough for TREE_MAX_DEPTH in a sanitized build. Only the pages that are touched cost memory. */
#define LARGE_STACK_BYTES ((size_t)256 << 20)

/* Calls `work` on a new thread with a large stack and waits for it. */
void stack_run_large(void *(*work)(void *), void *data);
