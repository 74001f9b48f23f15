/* Keeps a workspace across runs: its tabs, folders and recent files, and a draft of each document
 * with unsaved text. docs/app.md gives the formats. */
#pragma once

#include "app/documents/workspace.h"

typedef struct Session Session;

/* Fills an empty workspace with what was stored, and from then on stores its changes. */
Session *session_restore(MijharWorkspace *workspace);
/* The user has chosen to lose what is unsaved, so no draft is to be left. */
void session_discard_drafts(Session *session);
/* Stores what is not yet stored. */
void session_free(Session *session);
