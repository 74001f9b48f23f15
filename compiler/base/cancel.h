/* A flag that another thread raises to make a compilation stop early. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct Cancel {
    atomic_bool raised;
} Cancel;

static inline void cancel_raise(Cancel *cancel) {
    atomic_store(&cancel->raised, true);
}

/* NULL is never raised. */
static inline bool cancel_is_raised(const Cancel *cancel) {
    return cancel != NULL && atomic_load_explicit(&cancel->raised, memory_order_relaxed);
}
