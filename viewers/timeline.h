/* Every step of the pipeline as a chart: a bar for how much it changed, and a line for the number
 * of instructions. Clicking, dragging, scrolling and the arrow keys choose a step. */
#pragma once

#include "viewers/model.h"

#define MIJHAR_TYPE_TIMELINE (mijhar_timeline_get_type())
G_DECLARE_FINAL_TYPE(MijharTimeline, mijhar_timeline, MIJHAR, TIMELINE, GtkWidget)

/* Redraws from the model, which must have a history and outlive its showing. */
void mijhar_timeline_show(MijharTimeline *self, MijharModel *model);
