/* `mijhar`: reads the command line, then exports with no display or starts the application. */
#include <signal.h>
#include <stdio.h>

#include "app/application.h"
#include "app/export.h"
#include "base/i18n.h"
#include "viewers/heap.h"

/* Room for the window, and the copies of a long text. */
#define HEAP_MEGABYTES 144

/* GLib would turn Arabic into question marks in a locale that is not UTF-8. */
static void print_plainly(const char *text) {
    fputs(text, stdout);
}

static void print_error_plainly(const char *text) {
    fputs(text, stderr);
}

int main(int argc, char **argv) {
    i18n_init(launch_peek_language(argv));
    gtk_disable_setlocale();
    g_set_prgname("mijhar");
    g_set_print_handler(print_plainly);
    g_set_printerr_handler(print_error_plainly);
    /* A limit on the size of files must fail a save, not end the program. */
    signal(SIGXFSZ, SIG_IGN);

    heap_keep_freed_memory();

    g_auto(Launch) launch;
    g_autoptr(GError) error = NULL;
    if (!launch_parse(&launch, argv, &error)) {
        g_printerr("mijhar: %s\n", error->message);
        return LAUNCH_USAGE_STATUS;
    }
    if (launch.wants_version) {
        g_print("mijhar %s\n", MIJHAR_VERSION);
        return EXIT_SUCCESS;
    }
    if (launch.export != NULL)
        return export_run(&launch);
    heap_prefer_huge_pages(HEAP_MEGABYTES);
    return mijhar_application_run(&launch, argc, argv);
}
