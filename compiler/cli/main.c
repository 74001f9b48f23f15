/* The `baa` command. */
#include <stdio.h>

#include "cli/build.h"
#include "cli/report.h"
#include "driver/profile_run.h"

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
