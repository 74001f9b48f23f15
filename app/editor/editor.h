/* The editor of one document: a source view over a buffer, with its find bar, its symbol bar and
 * the help that the model's compilations give. Whoever owns the buffer feeds its text to the model.
 * The editor sets the buffer's highlighting and style scheme, and takes the focus when asked to.
 *
 * Properties:
 *   language (pointer to a Language; NULL for plain text)
 *   font (string, a Pango description; "" for the default), zoom (int, percent), tab-width (uint),
 *   wrap, show-invisibles, line-colours, show-symbols, auto-pair, auto-complete (all bool)
 *   line, column (uint, read-only: the caret's, from 1, in characters)
 *
 * Signals:
 *   open-location (path, uint line, uint column)  in another file; as mijhar_editor_reveal takes it
 *   edit-file (path, before, after)  another file is to change: see mijhar_editor_replace_text
 *   list-program (GPtrArray sources, GHashTable texts)  asks for the paths of the program's sources
 *                                    and the unsaved text of each path; both take what is put in
 *   message (text)                   plain text for a toast
 *
 * Its actions, for the window to insert as "editor" and bind keys to: find, replace, find-next,
 * find-previous, go-to-line, toggle-comment, complete, show-hover, go-to-definition, rename,
 * quick-fix, next-problem, previous-problem, format, zoom-in, zoom-out, zoom-reset, insert (s). */
#pragma once

#include <gtksourceview/gtksource.h>

#include "viewers/model.h"

#define MIJHAR_TYPE_EDITOR (mijhar_editor_get_type())
G_DECLARE_FINAL_TYPE(MijharEditor, mijhar_editor, MIJHAR, EDITOR, GtkWidget)

/* The buffer is a MijharBuffer. */
GtkWidget *mijhar_editor_new(GtkSourceBuffer *buffer, MijharModel *model);
void mijhar_editor_set_language(MijharEditor *self, const Language *language);
GActionGroup *mijhar_editor_get_actions(MijharEditor *self);
GtkSourceView *mijhar_editor_get_view(MijharEditor *self);

/* Moves the caret, scrolls to it and takes the focus. Both count from 1, the column in bytes as in
 * a Location, and are clamped. It may be called before the editor is shown. */
void mijhar_editor_reveal(MijharEditor *self, guint line, guint column);
/* Likewise for a span of the latest compilation; one in another file emits "open-location". */
void mijhar_editor_reveal_span(MijharEditor *self, Span span);

/* Applies a fix of the latest compilation as one undo step; one in another file emits "edit-file".
 * If the text has changed since, it emits "message" instead and gives FALSE. */
gboolean mijhar_editor_apply_fix(MijharEditor *self, const Fix *fix);
/* Turns the text into `after` as one undo step that keeps the caret. If the text is not `before`,
 * it emits "message" instead and gives FALSE. */
gboolean mijhar_editor_replace_text(MijharEditor *self, const char *before, const char *after);

/* A list of what an editor's text declares, for a sidebar. */
#define MIJHAR_TYPE_OUTLINE (mijhar_outline_get_type())
G_DECLARE_FINAL_TYPE(MijharOutline, mijhar_outline, MIJHAR, OUTLINE, GtkWidget)

GtkWidget *mijhar_outline_new(void);
/* `editor` may be NULL. */
void mijhar_outline_set_editor(MijharOutline *self, MijharEditor *editor);
