/* One compilation, from options to results. It is a value: it owns all it points at, shares
 * nothing, prints nothing, and does not change once it is returned, so any thread may read it. */
#pragma once

#include "ir/print.h"
#include "opt/pipeline.h"
#include "tree/unit.h"
#include "x86/x86.h"

typedef enum Stage {
    STAGE_NONE,
    STAGE_ANALYZED,
    STAGE_OPTIMIZED, /* as far as `opt.stop_after` */
    STAGE_GENERATED,
} Stage;

typedef enum Watch {
    WATCH_NOTHING,
    WATCH_ONE, /* `watched_name`, or else the function at `watched_offset`, or else the entry */
    WATCH_ALL,
} Watch;

/* Nothing in here is needed once `compile` has returned. */
typedef struct CompileOptions {
    const char *path;
    const char *text;         /* compiled in place of the file's contents; or NULL */
    const Language *language; /* NULL to go by the path */
    GHashTable *overlays;     /* canonical path -> unsaved text; or NULL */
    WarningSet warnings;
    bool warnings_are_errors;
    Stage goal;
    FrontEndOptions front_end;
    OptOptions opt;
    X86Options x86; /* its `level` follows the optimizer's */
    IrNames ir_names;
    Watch watch;
    const char *watched_name;
    uint32_t watched_offset; /* bytes into the text, or UINT32_MAX */
    bool wants_listing;
    bool has_large_stack; /* the caller runs under stack_run_large, so no thread is started */
    const Cancel *cancel;
} CompileOptions;

/* A function of the user's text, whether or not the optimizer kept it. */
typedef struct FunctionEntry {
    const char *name; /* in the IR */
    Span span;
    History *history;                /* NULL unless watched */
    const RegisterReport *registers; /* likewise */
    uint32_t index;                  /* among the functions of the module */
} FunctionEntry;

typedef struct PhaseTime {
    const char *name;
    int64_t microseconds;
} PhaseTime;

typedef struct Compilation {
    Unit unit;
    Stage reached; /* short of the goal after an error or a cancellation */
    VEC(FunctionEntry) functions;
    const FunctionEntry *watched; /* under WATCH_ONE, if there is any function */
    uint32_t ir_step_count;       /* the steps that ran; machine-level stages come after them */
    const StepInfo *failed_step;  /* the pass that failed verification, or NULL */
    X86Module *x86;
    const AsmListing *listing;
    VEC(PhaseTime) times;
} Compilation;

/* -O1, for Linux, to machine code, watching nothing. */
CompileOptions compile_options_default(void);

/* Always gives a compilation. Any thread may call it: it runs on a large stack of its own. */
Compilation *compile(const CompileOptions *options);
Compilation *compilation_ref(Compilation *compilation);
void compilation_unref(Compilation *compilation);

static inline bool compilation_has_errors(const Compilation *compilation) {
    return compilation->unit.diagnostics.error_count > 0;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Compilation, compilation_unref)
