/* What `baa` says about problems: as text on standard error, or as one JSON object. */
#pragma once

#include <json-glib/json-glib.h>

#include "cli/options.h"

/* Prints a failure that has no place in a source, and gives `status`. */
Status report_failure(Status status, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* The message with the prefix of its kind, for g_free. */
char *report_message(const Diagnostic *diagnostic);
void report_text(const Unit *unit, bool has_colour);
/* A place with its source line and a caret, under a header such as "[Error] ". */
void report_place(const SourceSet *sources, Span span, const char *header, const char *message);
/* `compilations` holds one for each source. */
void report_json(const Options *options, const GPtrArray *compilations);

/* Shared with the build manifest. */
void json_add_string(JsonBuilder *json, const char *name, const char *value);
void json_begin_report(JsonBuilder *json, const char *schema);
char *json_end_report(JsonBuilder *json);
