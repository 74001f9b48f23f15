/* The command line of `mijhar`. */
#pragma once

#include <glib.h>

#define LAUNCH_USAGE_STATUS 2

/* What was not given is NULL, or -1. */
typedef struct Launch {
    GStrv files;
    char *example;
    char *view;
    char *second_view;
    char *function;
    char *pass; /* --step, when it is not a number */
    int step;
    int level;
    char *language;
    char *screenshot;
    int width;
    int height;
    char *export;
    char *output;
    gboolean wants_version;
} Launch;

/* The value of --language, which must be known before anything is printed; or NULL. */
const char *launch_peek_language(char **arguments);
/* For --help it prints the help and exits. */
gboolean launch_parse(Launch *launch, char **arguments, GError **error);
void launch_clear(Launch *launch);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Launch, launch_clear)
