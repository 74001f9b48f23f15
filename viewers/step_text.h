/* Opens the IR of a step as a document of its own. */
#pragma once

#include "viewers/model.h"

/* Compiles again on a worker, stopping at the model's step, and then emits "open-text". A
 * machine-level step stands for the last step of the optimizer. */
void step_text_open(MijharModel *model);
