/* A button whose popover changes how a model compiles: level, target, registers, IR names and the
 * passes that run. It stands out while it holds anything back from the compiler. */
#pragma once

#include "viewers/model.h"

#define MIJHAR_TYPE_WHAT_IF (mijhar_what_if_get_type())
G_DECLARE_FINAL_TYPE(MijharWhatIf, mijhar_what_if, MIJHAR, WHAT_IF, GtkWidget)

/* `model` may be NULL. */
void mijhar_what_if_set_model(MijharWhatIf *self, MijharModel *model);
/* A model's settings in a few words, for g_free. */
char *what_if_summary(MijharModel *model);
