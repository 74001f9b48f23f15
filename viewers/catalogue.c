/* The table of views. */
#include "viewers/catalogue.h"

#include "viewers/graph/view.h"
#include "viewers/ir_view.h"

/* Translators: the second title of each view is for a narrow window: one short word. */
static const ViewInfo views[] = {
    [VIEW_TOKENS] = {"tokens", N_("Tokens"), N_("Lex"), mijhar_tokens_view_get_type, false, true},
    [VIEW_AST] = {"ast", N_("Syntax tree"), N_("Tree"), mijhar_tree_view_get_type, false, true},
    [VIEW_BORROWS] = {"borrows", N_("Borrows"), N_("Loans"), mijhar_borrows_view_get_type, false,
                      true},
    [VIEW_IR] = {"ir", N_("IR"), N_("SSA"), mijhar_ir_view_get_type, true},
    [VIEW_CFG] = {"cfg", N_("Control flow"), N_("Flow"), NULL, true},
    [VIEW_DOMINATORS] = {"dominators", N_("Dominators"), N_("Dom"), NULL, true},
    [VIEW_REGISTERS] = {"registers", N_("Registers"), N_("Regs"), mijhar_registers_view_get_type},
    [VIEW_ASM] = {"asm", N_("Assembly"), N_("Asm"), mijhar_asm_view_get_type},
};

const ViewInfo *catalogue_at(ViewId id) {
    return &views[id];
}

ViewId catalogue_find(const char *name) {
    ViewId id = 0;
    while (id < VIEW_COUNT && g_strcmp0(views[id].name, name) != 0)
        id++;
    return id;
}

bool catalogue_offers(ViewId id, MijharModel *model) {
    const Compilation *latest = model != NULL ? mijhar_model_get_latest(model) : NULL;
    return id != VIEW_BORROWS ||
           (latest != NULL && latest->unit.language != NULL && latest->unit.language->has_borrows);
}

GtkWidget *catalogue_new_view(ViewId id) {
    if (views[id].get_type != NULL)
        return g_object_new(views[id].get_type(), NULL);
    return mijhar_graph_view_new(NULL, id == VIEW_CFG ? GRAPH_CONTROL_FLOW : GRAPH_DOMINATORS);
}

void catalogue_set_model(GtkWidget *view, MijharModel *model) {
    if (MIJHAR_IS_GRAPH_VIEW(view))
        mijhar_graph_view_set_model(MIJHAR_GRAPH_VIEW(view), model);
    else
        mijhar_view_set_model(MIJHAR_VIEW(view), model);
}
