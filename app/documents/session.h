/* Keeps a workspace across runs: its tabs, folders and recent files, and a draft of each document
 * whose text is stored nowhere else. docs/app.md gives the formats. */
#pragma once

#include "app/documents/workspace.h"

typedef struct Session Session;

/* Fills an empty workspace with what was stored, and from then on stores its changes. */
Session *session_restore(MijharWorkspace *workspace);
/* The user has chosen to lose what is unsaved, so no draft of an edited document is to be left. */
void session_discard_edits(Session *session);
/* Stores what is not yet stored. */
void session_free(Session *session);
