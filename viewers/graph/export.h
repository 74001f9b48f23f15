/* Graphs and reports as files. Nothing here needs a display, and any thread may call it. A file
 * appears only when it is complete, and an error names it. */
#pragma once

#include "driver/compilation.h"
#include "interp/profile.h"

typedef enum GraphKind {
    GRAPH_CONTROL_FLOW,
    GRAPH_DOMINATORS,
} GraphKind;

typedef enum GraphDetail {
    GRAPH_DETAIL_AUTOMATIC, /* instructions in a control-flow graph of moderate size */
    GRAPH_DETAIL_LABELS,
    GRAPH_DETAIL_INSTRUCTIONS,
} GraphDetail;

/* Which graph, and how it is to look. */
typedef struct GraphRequest {
    const History *history;
    guint step; /* a machine-level step, or one past the end, stands for the last IR step */
    GraphKind kind;
    GraphDetail detail;
    const Profile *profile; /* of that step, for heat; or NULL */
} GraphRequest;

/* The extension chooses the format: .svg, .png, .pdf or .dot. */
gboolean graph_export(const GraphRequest *request, const char *path, GError **error);

/* One self-contained HTML file of a function's steps, with diffs, reasons and graphs. */
gboolean graph_export_report(const Compilation *compilation, const History *history,
                             const char *path, GError **error);
