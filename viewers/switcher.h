/* The view switcher: the pipeline as a row of buttons for the "explorer.view" action. As room runs
 * out it takes short titles, and then becomes a menu. */
#pragma once

#include "viewers/catalogue.h"

#define MIJHAR_TYPE_SWITCHER (mijhar_switcher_get_type())
G_DECLARE_FINAL_TYPE(MijharSwitcher, mijhar_switcher, MIJHAR, SWITCHER, GtkWidget)

/* `menu` is the button to show when there is no room for more. */
GtkWidget *mijhar_switcher_new(GtkWidget *menu);
/* Offers the views that apply to the model, and outlines the one in the second pane. */
void mijhar_switcher_update(MijharSwitcher *self, MijharModel *model, ViewId second);
