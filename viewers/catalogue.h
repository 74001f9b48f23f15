/* The views that the explorer offers, in the order of the pipeline. */
#pragma once

#include "viewers/model.h"

typedef enum ViewId {
    VIEW_TOKENS,
    VIEW_AST,
    VIEW_BORROWS,
    VIEW_IR,
    VIEW_CFG,
    VIEW_DOMINATORS,
    VIEW_REGISTERS,
    VIEW_ASM,
    VIEW_COUNT, /* also "none" */
} ViewId;

typedef struct ViewInfo {
    const char *name;
    const char *title; /* both untranslated */
    const char *short_title;
    GType (*get_type)(void); /* NULL for a graph */
    bool follows_step;
    bool shows_latest;
} ViewInfo;

const ViewInfo *catalogue_at(ViewId id);
/* VIEW_COUNT for an unknown name. */
ViewId catalogue_find(const char *name);
/* Whether the view applies to the model's language. `model` may be NULL. */
bool catalogue_offers(ViewId id, MijharModel *model);
GtkWidget *catalogue_new_view(ViewId id);
void catalogue_set_model(GtkWidget *view, MijharModel *model);
