/* The explorer pane: the view switcher, one or two views, and the step bar. It shows one model at
 * a time.
 *
 * Properties: model (MijharModel), view (string), second-view (string, "" for none). The views are
 * "tokens", "ast", "borrows", "ir", "cfg", "dominators", "registers" and "asm".
 *
 * Its actions, for the window to insert as "explorer" and bind keys to: previous-step, next-step,
 * first-step, last-step, play, previous-change, next-change, view (s), second-view (s),
 * toggle-second-view, compare, run-step, export, export-report. */
#pragma once

#include "viewers/model.h"

#define MIJHAR_TYPE_EXPLORER (mijhar_explorer_get_type())
G_DECLARE_FINAL_TYPE(MijharExplorer, mijhar_explorer, MIJHAR, EXPLORER, GtkWidget)

void mijhar_explorer_set_model(MijharExplorer *self, MijharModel *model);
GActionGroup *mijhar_explorer_get_actions(MijharExplorer *self);
/* The models of the open documents, which a comparison may choose from. */
void mijhar_explorer_set_documents(MijharExplorer *self, GListModel *models);
