/* The `baa` command. */
#include <malloc.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "cli/build.h"
#include "cli/report.h"
#include "driver/profile_run.h"

/* Address space only: a page costs nothing until it is used. */
#define HEAP_STEP (256 << 20)
#define SMALL_HEAP (1 << 20)

/* The compiler's thread would get a heap of its own that grows a page at a time, each with a system
 * call and a fault: a third of a large compilation. One heap in huge pages avoids that. Its start
 * keeps small pages, so that a small compilation stays small. */
static void widen_heap(void) {
    char *old_end = sbrk(0);
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TOP_PAD, HEAP_STEP);
    void *volatile block = malloc(SMALL_HEAP); /* makes the heap grow now */
    size_t growth = (size_t)((char *)sbrk(0) - old_end);
    free(block);
    if (growth >= HEAP_STEP)
        madvise(old_end + SMALL_HEAP, growth - SMALL_HEAP, MADV_HUGEPAGE);
    else
        mallopt(M_TOP_PAD, SMALL_HEAP); /* address space is limited */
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
    widen_heap();
    g_auto(Options) options = {0};
    Status status = options_parse(&options, argc, argv);
    if (status != STATUS_OK)
        return (int)status;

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
