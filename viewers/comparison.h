/* The heading of the second pane. It chooses what that pane shows: the first pane's compilation,
 * the same text under other settings, or a function of another document.
 *
 * Signal: changed (), when its model is another. */
#pragma once

#include "viewers/model.h"

#define MIJHAR_TYPE_COMPARISON (mijhar_comparison_get_type())
G_DECLARE_FINAL_TYPE(MijharComparison, mijhar_comparison, MIJHAR, COMPARISON, GtkWidget)

/* The first pane's model, which may be NULL. Setting it ends a comparison. */
void mijhar_comparison_set_primary(MijharComparison *self, MijharModel *model);
void mijhar_comparison_set_documents(MijharComparison *self, GListModel *models);
/* Compares with a document: the primary one at another level, or another one at the same. NULL
 * ends the comparison. */
void mijhar_comparison_start(MijharComparison *self, MijharModel *document);
/* The model for the second pane: the primary one unless there is a comparison. */
MijharModel *mijhar_comparison_get_model(MijharComparison *self);
