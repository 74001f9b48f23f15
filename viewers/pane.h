/* One half of the explorer: any one view of a model, under a banner when what it shows is out of
 * date or the compiler failed. A view is made when it is first shown, and then kept. */
#pragma once

#include "viewers/catalogue.h"

#define MIJHAR_TYPE_PANE (mijhar_pane_get_type())
G_DECLARE_FINAL_TYPE(MijharPane, mijhar_pane, MIJHAR, PANE, GtkWidget)

/* `model` may be NULL. */
void mijhar_pane_show(MijharPane *self, MijharModel *model, ViewId id);
/* The widget of a view, shown or not. */
GtkWidget *mijhar_pane_get_view(MijharPane *self, ViewId id);
