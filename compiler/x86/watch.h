/* What the back end records of a watched function: a step of history for each stage, and the
 * register report. */
#pragma once

#include "x86/allocate.h"
#include "x86/print.h"

typedef enum MachineStage {
    MACHINE_SELECTION,
    MACHINE_COALESCING,
    MACHINE_ALLOCATION,
    MACHINE_FRAME,
    MACHINE_LAYOUT,
    MACHINE_PEEPHOLE,
    MACHINE_STAGE_COUNT,
} MachineStage;

/* What an IR value is, and what became of it. */
typedef struct WatchedValue {
    const IrValue *value;
    Reg reg;
    const Line *first_line; /* of the machine code that was selected for it */
    uint32_t line_count;
    const char *purpose; /* the reason that those lines share */
} WatchedValue;

/* An instruction as it was last printed. Most stages leave most instructions alone. */
typedef struct ShownInst {
    MInst inst;
    const Line *line;
} ShownInst;

struct Watcher {
    MFunction *function;
    History *history;
    IrNames names;
    MachineStage stage;
    LineWriter writer;
    WatchedValue *values;     /* by id */
    const MInst *unallocated; /* by note */
    VEC(ShownInst) shown;     /* likewise */
    VEC(const char *) labels; /* by block number */
    const char **quotes;      /* by virtual register, as they are asked for */
    RegisterReport *report;
    VEC(RangeSegment *) spilled; /* their `slot` is the function's until the frame is reported */
};

void watch_start(MFunction *function);
void watch_stop(MFunction *function);
void watch_record(MFunction *function, MachineStage stage);

static inline void watch_stage(MFunction *function, MachineStage stage) {
    if (G_UNLIKELY(function->watcher != NULL))
        watch_record(function, stage);
}

/* The rows and live ranges of the report, before the code is rewritten; and then its frame. */
void watch_allocation(const Allocation *allocation);
void watch_frame(MFunction *function);

/* A printer for what people read. Its writer is the caller's. */
InstPrinter watch_printer(const MFunction *function, LineWriter *writer);
/* The source variable that a virtual register was made for, or NULL. */
const char *watch_variable(const MFunction *function, Reg reg);
const char *watch_reg_name(const MFunction *function, Reg reg, Arena *arena);
/* For reasons, between backticks. The register is a virtual one. */
const char *watch_quote_reg(const MFunction *function, Reg reg);
const char *watch_quote_inst(const MFunction *function, const MInst *inst);

/* The function's instructions, indexed by their notes. */
const MInst *watch_by_note(const MFunction *function);
