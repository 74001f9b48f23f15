/* Shows which function the views watch, and offers the others.
 *
 * Signals: chosen (uint position), with where in the latest compilation that function begins */
#pragma once

#include <adwaita.h>

#include "viewers/model.h"

#define MIJHAR_TYPE_FUNCTION_CHOOSER (mijhar_function_chooser_get_type())
G_DECLARE_FINAL_TYPE(MijharFunctionChooser, mijhar_function_chooser, MIJHAR, FUNCTION_CHOOSER,
                     AdwBin)

void mijhar_function_chooser_set_model(MijharFunctionChooser *self, MijharModel *model);
void mijhar_function_chooser_pop_up(MijharFunctionChooser *self);
