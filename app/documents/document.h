/* One open text: its buffer, the model that compiles it, and the file behind it, if any. It has no
 * widgets, so it outlives the window when the language is switched.
 *
 * Signals:
 *   changed ()   its name, format, notice or being modified changed
 *   edited ()    its text changed
 *   reloaded ()  it had no unsaved text, and followed a change on disk */
#pragma once

#include <gtksourceview/gtksource.h>

#include "app/documents/examples.h"
#include "app/documents/program.h"
#include "viewers/model.h"

#define MIJHAR_TYPE_DOCUMENT (mijhar_document_get_type())
G_DECLARE_FINAL_TYPE(MijharDocument, mijhar_document, MIJHAR, DOCUMENT, GObject)

/* Something that the user has yet to answer. */
typedef enum Notice {
    NOTICE_NONE,
    NOTICE_EXAMPLE,
    NOTICE_RECOVERED,
    NOTICE_CHANGED_ON_DISK,
    NOTICE_GONE_FROM_DISK,
} Notice;

/* With no file yet. The name's extension gives the language. */
MijharDocument *mijhar_document_new(const char *name, const char *text);
MijharDocument *mijhar_document_new_for_example(const Example *example);
MijharDocument *mijhar_document_open(const char *path, GError **error);
/* From what mijhar_document_store_draft wrote; NULL if that holds no text. */
MijharDocument *mijhar_document_recover(const char *id, GVariant *draft);
void mijhar_document_store_draft(MijharDocument *self, GVariantDict *draft);

const char *mijhar_document_get_id(MijharDocument *self);
const char *mijhar_document_get_name(MijharDocument *self);
/* NULL until it is saved. */
const char *mijhar_document_get_path(MijharDocument *self);
/* The path that the compiler knows it by, which need not exist. */
const char *mijhar_document_get_source_path(MijharDocument *self);
/* Each of these two may be NULL. */
const Language *mijhar_document_get_language(MijharDocument *self);
const Example *mijhar_document_get_example(MijharDocument *self);
GtkSourceBuffer *mijhar_document_get_buffer(MijharDocument *self);
MijharModel *mijhar_document_get_model(MijharDocument *self);
MijharProgram *mijhar_document_get_program(MijharDocument *self);
char *mijhar_document_dup_text(MijharDocument *self);
gboolean mijhar_document_is_modified(MijharDocument *self);

TextFormat mijhar_document_get_format(MijharDocument *self);
/* For the next save. */
void mijhar_document_set_format(MijharDocument *self, TextFormat format);
Notice mijhar_document_get_notice(MijharDocument *self);
void mijhar_document_dismiss_notice(MijharDocument *self);

/* Compiles it afresh, now and from now on with these unsaved texts of other files. */
void mijhar_document_compile(MijharDocument *self, GHashTable *overlays);
/* Once it is compiled, goes to the first step of this pass that changes the watched function. */
void mijhar_document_seek_pass(MijharDocument *self, const char *name);

/* Whether saving would replace bytes that were neither read nor written by us. */
gboolean mijhar_document_would_overwrite(MijharDocument *self);
/* Follows a change on disk, or raises a notice if that would lose text. */
void mijhar_document_check_disk(MijharDocument *self);
/* The path and the format become the document's only if it succeeds. */
gboolean mijhar_document_save(MijharDocument *self, const char *path, TextFormat format,
                              GError **error);
/* Takes the file's text, as a step that can be undone. */
gboolean mijhar_document_reload(MijharDocument *self, GError **error);
