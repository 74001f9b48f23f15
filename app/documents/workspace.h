/* All that is open: the documents, of which one is active once any has been added, and a folder.
 *
 * Signals:
 *   added (document), removed (document)
 *   activated ()       another document became the active one
 *   folder-changed (), recent-changed ()
 *   changed ()         anything that a session stores
 *   message (text)     a sentence for the user, with names in `backticks` */
#pragma once

#include "app/documents/document.h"

#define MIJHAR_TYPE_WORKSPACE (mijhar_workspace_get_type())
G_DECLARE_FINAL_TYPE(MijharWorkspace, mijhar_workspace, MIJHAR, WORKSPACE, GObject)

MijharWorkspace *mijhar_workspace_new(void);
void mijhar_workspace_say(MijharWorkspace *self, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* In the order of their tabs. */
const GPtrArray *mijhar_workspace_get_documents(MijharWorkspace *self);
GListModel *mijhar_workspace_get_models(MijharWorkspace *self);
MijharDocument *mijhar_workspace_get_active(MijharWorkspace *self);
void mijhar_workspace_activate(MijharWorkspace *self, MijharDocument *document);
/* The document of a file, by any of its paths, or NULL. */
MijharDocument *mijhar_workspace_find(MijharWorkspace *self, const char *path);

/* Takes the document and activates it. */
void mijhar_workspace_add(MijharWorkspace *self, MijharDocument *document);
void mijhar_workspace_add_new(MijharWorkspace *self, const Language *language);
/* Lets the next file that is opened take the active document's place, unless it has been edited. */
void mijhar_workspace_mark_placeholder(MijharWorkspace *self);
/* Activates the file's document, opening it if need be. */
MijharDocument *mijhar_workspace_open(MijharWorkspace *self, const char *path, GError **error);
/* Without asking. A new document takes the place of the last. */
void mijhar_workspace_remove(MijharWorkspace *self, MijharDocument *document);
void mijhar_workspace_move(MijharWorkspace *self, MijharDocument *document, guint position);

/* The program of the open folder, or NULL. */
MijharProgram *mijhar_workspace_get_folder(MijharWorkspace *self);
/* `path` may be NULL. A folder that was open before has the settings it had then. */
void mijhar_workspace_set_folder(MijharWorkspace *self, const char *path);
/* From the path of each folder that has been open to its program. */
GHashTable *mijhar_workspace_get_known_folders(MijharWorkspace *self);
/* What Run means now: the folder's program if it covers the active document, else that one's. */
MijharProgram *mijhar_workspace_get_program(MijharWorkspace *self);
/* From path to text, for each file with unsaved changes but that of `except`, which may be NULL. */
GHashTable *mijhar_workspace_dup_overlays(MijharWorkspace *self, MijharDocument *except);
/* For when messages are to be in another language. */
void mijhar_workspace_recompile(MijharWorkspace *self);

/* Paths, the latest first. */
const GPtrArray *mijhar_workspace_get_recent(MijharWorkspace *self);
void mijhar_workspace_add_recent(MijharWorkspace *self, const char *path);
