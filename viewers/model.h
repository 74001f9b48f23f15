/* What the editor and all the views of one document share: its settings, its latest compilation,
 * the watched function, the current step and the one selection. The model compiles on a worker
 * thread; everything here is called, and every signal emitted, on the main thread.
 *
 * Properties, which recompile when set:
 *   level (uint), target (uint), registers (uint, 0 for all), runtime-checks (uint),
 *   unroll-loops (bool), disabled-passes (strv), ir-names (uint), asm-syntax (uint),
 *   warnings (uint)
 * Other properties:
 *   function (string), pinned (bool), step (uint), busy (bool, read-only)
 *
 * Signals:
 *   compiled ()            a new compilation was swapped in
 *   step-changed ()
 *   selection-changed ()
 *   profile-changed ()
 *   open-text (name, text) a view asks for a new document, such as a step's IR */
#pragma once

#include <gtk/gtk.h>

#include "driver/compilation.h"
#include "interp/profile.h"
#include "viewers/asm_index.h"
#include "viewers/history_index.h"
#include "viewers/recipe.h"
#include "viewers/register_chart.h"

#define MIJHAR_TYPE_MODEL (mijhar_model_get_type())
G_DECLARE_FINAL_TYPE(MijharModel, mijhar_model, MIJHAR, MODEL, GObject)

/* Spans are positions in the latest compilation's sources: see source_locate. */
typedef struct MijharSelection {
    Span span;       /* the source it stands for; unset when nothing is selected */
    uint32_t inst;   /* the id of an IR or machine instruction of the watched function, or 0 */
    uint32_t block;  /* the id of one of its blocks, or 0 */
    gpointer sender; /* the widget that selected, which need not reveal it */
} MijharSelection;

MijharModel *mijhar_model_new(void);
/* A model with a copy of `settings`' settings that follows the text of `leader`. If the two are the
 * same, it also shares the watched function and the selected source. */
MijharModel *mijhar_model_new_follower(MijharModel *leader, MijharModel *settings);

/* Compiles this text, cancelling a compilation in progress. `path` need not exist. `overlays` maps
 * canonical paths to unsaved text, may be NULL, and must not change afterwards. */
void mijhar_model_set_source(MijharModel *self, const char *path, const char *text,
                             GHashTable *overlays);
/* The model's settings and source as options, valid until either changes. */
CompileOptions mijhar_model_get_options(MijharModel *self);
/* For a thread: how to compile the good text up to a step of the optimizer. NULL if there is none.
 */
Recipe *mijhar_model_new_recipe(MijharModel *self, guint step);
/* Whether the latest compilation is of the text last set. */
gboolean mijhar_model_is_current(MijharModel *self);

/* Both are NULL at first and valid until the next "compiled", unless a reference is taken. They
 * are the same one while the source has no errors. */
Compilation *mijhar_model_get_latest(MijharModel *self);
Compilation *mijhar_model_get_good(MijharModel *self);
/* Of the watched function in the good compilation, or NULL. */
const History *mijhar_model_get_history(MijharModel *self);
/* Of the good compilation's listing, history and register report; NULL if it has none. */
const AsmIndex *mijhar_model_get_asm_index(MijharModel *self);
const HistoryIndex *mijhar_model_get_history_index(MijharModel *self);
const RegisterChart *mijhar_model_get_register_chart(MijharModel *self);

/* Steps that can be set whatever their numbers: the optimizer's last, and the very last. */
#define MIJHAR_STEP_OPTIMIZED G_MAXUINT
#define MIJHAR_STEP_LAST (G_MAXUINT - 1)

guint mijhar_model_get_step(MijharModel *self);
/* The step is kept across compilations, and clamped to those there are. */
void mijhar_model_set_step(MijharModel *self, guint step);

const MijharSelection *mijhar_model_get_selection(MijharModel *self);
/* The selected span as the good compilation knows it; unset if that text has since been edited. */
Span mijhar_model_get_good_span(MijharModel *self);
/* With an instruction or a block, the span is taken to be the good compilation's. With neither, the
 * function there is watched unless one is pinned. */
void mijhar_model_select(MijharModel *self, MijharSelection selection);
/* The same for a span that is the good compilation's in any case. */
void mijhar_model_select_good(MijharModel *self, MijharSelection selection);
/* Selects the innermost construct at the caret, or the range between two byte offsets into the
 * text, and watches the function there unless one is pinned. */
void mijhar_model_select_source(MijharModel *self, guint start, guint end, gpointer sender);

/* Changes whenever the source or the settings do. */
guint mijhar_model_get_version(MijharModel *self);
/* The counts from running the IR of a step, or NULL if it has not been run. */
const Profile *mijhar_model_get_profile(MijharModel *self, guint step);
/* Takes the profile. All are dropped when the source or the settings change. */
void mijhar_model_set_profile(MijharModel *self, guint step, Profile *profile);

/* Work that the views still have in hand, such as a graph layout, keeps the model busy. */
void mijhar_model_hold(MijharModel *self);
void mijhar_model_release(MijharModel *self);
