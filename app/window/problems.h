/* The errors and warnings of a model's latest compilation, and of a build that failed.
 *
 * Signals:
 *   go-to (path, uint line, uint column)
 *   edit-file (path, before, after)   a fix was chosen
 *   counted (uint errors, uint warnings) */
#pragma once

#include <adwaita.h>

#include "viewers/model.h"

#define MIJHAR_TYPE_PROBLEMS (mijhar_problems_get_type())
G_DECLARE_FINAL_TYPE(MijharProblems, mijhar_problems, MIJHAR, PROBLEMS, AdwBin)

void mijhar_problems_set_model(MijharProblems *self, MijharModel *model);
/* `compilations` may be NULL. */
void mijhar_problems_set_build(MijharProblems *self, const GPtrArray *compilations);
