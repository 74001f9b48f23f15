/* The bar that finds and replaces text in one view. */
#pragma once

#include "code-view.h"

#define MIJHAR_TYPE_FIND_BAR (mijhar_find_bar_get_type())
G_DECLARE_FINAL_TYPE(MijharFindBar, mijhar_find_bar, MIJHAR, FIND_BAR, GtkWidget)

/* Once, when the view has its buffer. The view must outlive the bar. */
void mijhar_find_bar_set_view(MijharFindBar *self, MijharCodeView *view);
void mijhar_find_bar_open(MijharFindBar *self, gboolean replaces);
/* FALSE if it was not open. */
gboolean mijhar_find_bar_close(MijharFindBar *self);
void mijhar_find_bar_step(MijharFindBar *self, gboolean forward);
