/* Saving and copying from the window. The work is done on a thread while the model is held, and
 * `parent` tells the user how it went. */
#pragma once

#include "viewers/graph/graph.h"
#include "viewers/model.h"

void saving_export_graph(GtkWidget *parent, MijharModel *model, Graph *graph, const char *path);
/* The extension, with its dot, is only proposed. */
void saving_ask_to_export_graph(GtkWidget *parent, MijharModel *model, Graph *graph,
                                const char *extension);
void saving_copy_image(GtkWidget *parent, MijharModel *model, Graph *graph);
void saving_copy_dot(GtkWidget *parent, const Graph *graph);
