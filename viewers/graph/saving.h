/* Saving and copying from the window. The work is done on a thread while the model is held, and
 * `parent` tells the user how it went. */
#pragma once

#include "viewers/graph/graph.h"
#include "viewers/model.h"

/* A NULL path is asked for. */
void saving_export_graph(GtkWidget *parent, MijharModel *model, Graph *graph, const char *path);
void saving_copy_image(GtkWidget *parent, MijharModel *model, Graph *graph);
void saving_copy_dot(GtkWidget *parent, const Graph *graph);
