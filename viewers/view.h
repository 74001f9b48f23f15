/* What every view of a model does alike: it follows the model's signals, does no work while it is
 * hidden, and shows a message when there is nothing to show. A hidden view may hold pointers into
 * a compilation that is gone; it is rebuilt before it is seen again. */
#pragma once

#include "viewers/controls.h"
#include "viewers/listing.h"
#include "viewers/locate.h"
#include "viewers/model.h"

#define MIJHAR_TYPE_VIEW (mijhar_view_get_type())
G_DECLARE_DERIVABLE_TYPE(MijharView, mijhar_view, MIJHAR, VIEW, GtkWidget)

struct _MijharViewClass {
    GtkWidgetClass parent_class;

    /* Reads the model afresh. Gives NULL, or a translated sentence on why the view is empty. It
     * is called only when there is a compilation: a good one, unless the view `shows_latest`. */
    const char *(*rebuild)(MijharView *self, MijharModel *model);
    /* Finds the rows of the selection, and scrolls to them if it `reveals`. May be NULL. */
    void (*follow_selection)(MijharView *self, MijharModel *model, bool reveals);
    bool follows_step;
    bool shows_latest;
    bool hides_when_empty; /* a bar, which has no room for a message */
};

void mijhar_view_set_model(MijharView *self, MijharModel *model);
MijharModel *mijhar_view_get_model(gpointer self);
/* The vertical box for a subclass to fill. */
GtkWidget *mijhar_view_get_box(gpointer self);
/* Appends a tool bar to the box, and gives it. */
GtkWidget *mijhar_view_add_bar(gpointer self);
/* Rebuilds the view, for a change in its own options. */
void mijhar_view_refresh(gpointer self);
/* Selects on the view's behalf, with a span of the compilation that it shows. */
void mijhar_view_select(gpointer self, Span span, uint32_t inst, uint32_t block);
/* Whether the last selection was made in this view. */
bool mijhar_view_is_sender(gpointer self);

/* The sentence for a view that needs a function when there is none. */
const char *mijhar_view_no_function(void);

/* The views. Each is made with g_object_new. */
GType mijhar_tokens_view_get_type(void);
GType mijhar_tree_view_get_type(void);
GType mijhar_borrows_view_get_type(void);
GType mijhar_registers_view_get_type(void);
GType mijhar_frame_view_get_type(void);
GType mijhar_asm_view_get_type(void);
GType mijhar_life_view_get_type(void);
