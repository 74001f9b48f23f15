/* The IR or machine code of the current step, as a diff from an earlier step with the reason for
 * each change, above the life of the selected value. */
#pragma once

#include "viewers/view.h"

#define MIJHAR_TYPE_IR_VIEW (mijhar_ir_view_get_type())
G_DECLARE_FINAL_TYPE(MijharIrView, mijhar_ir_view, MIJHAR, IR_VIEW, MijharView)

/* Selects the next change, or the previous if `direction` is -1, going on into other steps. */
void mijhar_ir_view_walk(MijharIrView *self, int direction);
