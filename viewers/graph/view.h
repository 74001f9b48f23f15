/* The control-flow graph or the dominator tree of the watched function at the current step, with
 * its own tool bar: zoom, fit, search, labels only, copy and export. It follows its model by
 * itself, and does no work while it is not mapped. */
#pragma once

#include "viewers/graph/export.h"
#include "viewers/model.h"

#define MIJHAR_TYPE_GRAPH_VIEW (mijhar_graph_view_get_type())
G_DECLARE_FINAL_TYPE(MijharGraphView, mijhar_graph_view, MIJHAR, GRAPH_VIEW, GtkWidget)

/* `model` may be NULL. */
GtkWidget *mijhar_graph_view_new(MijharModel *model, GraphKind kind);
void mijhar_graph_view_set_model(MijharGraphView *self, MijharModel *model);

/* Asks for a file name, and writes the graph there in the format of its extension. */
void mijhar_graph_view_export(MijharGraphView *self);
/* Writes it without asking. The model is busy until the file is there. */
void mijhar_graph_view_export_to(MijharGraphView *self, const char *path);

/* Asks for a file name, and writes the HTML report of the model's watched function there. */
void mijhar_graph_export_report(GtkWidget *parent, MijharModel *model);
