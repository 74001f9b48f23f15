/* A whole graph, for a file or the clipboard. It is always dark on white. */
#pragma once

#include "viewers/graph/layout.h"

/* Twice its size where that fits in memory, and else as large as fits. */
cairo_surface_t *picture_render(Graph *graph, const Layout *layout);
/* Appends the graph in Graphviz's language. */
void picture_write_dot(GString *out, const Graph *graph);
/* The extension chooses the format. */
gboolean picture_save(Graph *graph, const char *path, GError **error);
