/* How a program is built and run. Each document has one of its own, and an open folder has one for
 * the sources chosen in it.
 *
 * Properties: level, target, runtime-checks (uint, as a model's), arguments (string, quoted as in a
 * shell), working-folder and output (string, a path or NULL)
 * Signals: sources-changed () */
#pragma once

#include <gio/gio.h>

#define MIJHAR_TYPE_PROGRAM (mijhar_program_get_type())
G_DECLARE_FINAL_TYPE(MijharProgram, mijhar_program, MIJHAR, PROGRAM, GObject)

/* `folder` is NULL for a single document's. */
MijharProgram *mijhar_program_new(const char *folder);
const char *mijhar_program_get_folder(MijharProgram *self);

/* Absolute paths, in the order they were chosen. */
const GPtrArray *mijhar_program_get_sources(MijharProgram *self);
gboolean mijhar_program_has_source(MijharProgram *self, const char *path);
void mijhar_program_set_source(MijharProgram *self, const char *path, gboolean is_chosen);
/* Whether Run on this file means this program: it is a chosen source, or a file of the folder that
 * cannot be built alone. */
gboolean mijhar_program_covers(MijharProgram *self, const char *path);
/* The words of "arguments"; NULL, with the error set, if a quote is left open. */
GStrv mijhar_program_split_arguments(MijharProgram *self, GError **error);

void mijhar_program_store(MijharProgram *self, GVariantDict *record);
void mijhar_program_restore(MijharProgram *self, GVariant *record);

/* Whether a file is compiled by itself, as a header is not. */
gboolean path_is_source(const char *path);
