/* What the back end shows of its work, as plain data. */
#pragma once

#include "ir/line.h"

#define REPORT_NONE UINT32_MAX

typedef enum AsmLineKind {
    ASM_INSTRUCTION,
    ASM_LABEL,
    ASM_DATA,
    ASM_DIRECTIVE,
    ASM_COMMENT,
} AsmLineKind;

typedef struct AsmLine {
    const Line *line; /* an instruction has the id that it has in the function's history */
    AsmLineKind kind;
    bool is_library;
    const char *function;    /* the IR name of the function it belongs to, or NULL */
    uint32_t block;          /* the id of its block, or 0 */
    uint32_t target;         /* the index of the line that a jump or call goes to, or REPORT_NONE */
    const char *explanation; /* of the mnemonic, in one line, untranslated; or NULL */
    uint32_t address;
    uint32_t size; /* 0 when it is not encoded */
    const uint8_t *bytes;
} AsmLine;

/* The assembly file, line for line. */
typedef struct AsmListing {
    const AsmLine *lines;
    uint32_t count;
} AsmListing;

/* A machine instruction as the allocator saw it, with virtual registers. */
typedef struct ReportRow {
    const Line *line;
    const char *label; /* of the block that starts here, or NULL */
    uint32_t loop_depth;
    uint32_t clobbers; /* a bit for each register that it destroys, as a call does */
    bool is_call;
    uint16_t pressure[2]; /* how many general and SSE values are live */
} ReportRow;

/* Part of a live range that stays in one place, over rows `first` to `last`. A gap between two is
 * a lifetime hole; a change of place is a split. */
typedef struct RangeSegment {
    uint32_t first;
    uint32_t last;
    uint32_t reg;       /* an index into `register_names`, or REPORT_NONE when spilled */
    uint32_t slot;      /* an index into `slots`, or REPORT_NONE; neither if it is recomputed */
    const char *reason; /* why it was spilled or moved, translated; or NULL */
} RangeSegment;

typedef struct RangeUse {
    uint32_t row;
    bool is_definition;
} RangeUse;

typedef struct LiveRange {
    const char *name;       /* the virtual register, as the rows show it */
    const char *variable;   /* the source variable, or NULL */
    const uint32_t *values; /* the ids of the IR values coalesced into it */
    uint32_t value_count;
    Span span;
    bool is_real;
    const RangeSegment *segments;
    uint32_t segment_count;
    const RangeUse *uses;
    uint32_t use_count;
} LiveRange;

typedef enum FrameSlotKind {
    SLOT_INCOMING_ARGUMENTS,
    SLOT_RETURN_ADDRESS,
    SLOT_SAVED_REGISTER,
    SLOT_CANARY,
    SLOT_VARIABLE,
    SLOT_SPILL,
    SLOT_PADDING,
    SLOT_OUTGOING_ARGUMENTS,
} FrameSlotKind;

/* Translated. */
const char *frame_slot_label(FrameSlotKind kind);

typedef struct FrameSlot {
    FrameSlotKind kind;
    const char *name;    /* the variable or register, or NULL */
    const char *address; /* as the assembly writes it */
    uint32_t size;
    Span span;
} FrameSlot;

typedef struct RegisterReport {
    const char *const *register_names; /* 16 general, then 16 SSE */
    uint32_t available[2];             /* how many general and SSE registers could be used */
    const ReportRow *rows;
    uint32_t row_count;
    const LiveRange *ranges;
    uint32_t range_count;
    const FrameSlot *slots; /* from high addresses to low */
    uint32_t slot_count;
    uint32_t frame_size;
} RegisterReport;
