/* The texts that Mijhar brings with it: the gallery's examples, and what a new document holds. */
#pragma once

#include <gio/gio.h>

#include "ir/history.h"
#include "tree/unit.h"

/* A short program, and the place in the explorer that shows its point. */
typedef struct Example {
    const char *file;  /* under resources/examples */
    const char *title; /* untranslated, like the summary */
    const char *summary;
    const char *function;
    guint level;
    const char *pass; /* whose step is shown; NULL for the lowered IR */
    const char *view;
    const char *second_view; /* or NULL */
    guint registers;
    guint runtime_checks;
    gboolean unrolls_loops;
} Example;

/* NULL past the last. The first is shown at the first start. */
const Example *example_at(guint index);
const Example *example_by_file(const char *file);
/* The bytes are followed by a NUL. */
GBytes *example_load(const Example *example);
/* The smallest program of a language, or nothing if it has none. Free it with g_free. */
char *example_template(const Language *language);

/* The first step of a pass that changes something, or else its first; 0 for no such pass. */
guint history_step_of_pass(const History *history, const char *pass);
