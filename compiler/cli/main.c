/* The `baa` command. */
#include <limits.h>
#include <malloc.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "cli/build.h"
#include "cli/report.h"
#include "driver/profile_run.h"

/* Address space only: a page costs nothing until it is used. */
#define FIRST_HEAP (768 << 20)
#define HEAP_STEP (16 << 20)
#define SMALL_HEAP (1 << 20)

/* The compiler's thread would get a heap of its own that grows a page at a time, each with a system
 * call and a fault: a third of a large compilation. One heap in huge pages avoids that, and what
 * one phase frees serves the next. Its start keeps small pages, so that a small compilation stays
 * small. A program that runs in this process still gets its large blocks from the system. */
static void widen_heap(bool runs_program) {
    char *old_end = sbrk(0);
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_TRIM_THRESHOLD, INT_MAX);
    if (runs_program)
        mallopt(M_MMAP_THRESHOLD, 2 * SMALL_HEAP);
    else
        mallopt(M_MMAP_MAX, 0);
    struct rlimit space;
    bool is_limited = getrlimit(RLIMIT_AS, &space) != 0 || space.rlim_cur != RLIM_INFINITY;
    mallopt(M_TOP_PAD, is_limited ? HEAP_STEP : FIRST_HEAP);
    void *volatile block = malloc(SMALL_HEAP); /* makes the heap grow now, if it may */
    size_t growth = (size_t)((char *)sbrk(0) - old_end);
    mallopt(M_TOP_PAD, HEAP_STEP);
    free(block);
    if (growth >= FIRST_HEAP)
        madvise(old_end + SMALL_HEAP, growth - SMALL_HEAP, MADV_HUGEPAGE);
}

static Status explain(const char *code) {
    for (DiagnosticKind kind = 0; kind < DIAG_KIND_COUNT; kind++) {
        const DiagnosticInfo *info = diag_info(kind);
        if (g_ascii_strcasecmp(info->code, code) != 0)
            continue;
        printf("%s [%s%s]\n%s\n", info->code, info->flag != NULL ? "-W" : "",
               info->flag != NULL ? info->flag : info->category, _(info->explanation));
        return STATUS_OK;
    }
    return report_failure(STATUS_USAGE, _("there is no diagnostic `%s`"), code);
}

int main(int argc, char **argv) {
    g_auto(Options) options = {0};
    Status status = options_parse(&options, argc, argv);
    if (status != STATUS_OK)
        return (int)status;
    widen_heap(options.mode == MODE_JIT || options.mode == MODE_INTERPRET ||
               options.mode == MODE_PROFILE_JOB);

    switch (options.mode) {
    case MODE_HELP:
        options_print_help();
        return STATUS_OK;
    case MODE_VERSION:
        printf("baa (Mijhar) %s\n%s\n", MIJHAR_VERSION,
               _("Compiles programs written for Baa 0.5.2 and 0.6.0."));
        return STATUS_OK;
    case MODE_EXPLAIN:
        return (int)explain(options.subject);
    case MODE_UPDATE:
        puts(_("`baa` comes with Mijhar and downloads nothing by itself. To update it, install a "
               "newer package:"));
        puts("    sudo apt install ./mijhar_*.deb");
        return STATUS_OK;
    case MODE_PROFILE_JOB:
        return profile_serve(options.subject);
    default:
        return build_all(&options);
    }
}
