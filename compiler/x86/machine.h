/* A function in machine code, and the stages that it goes through.
 *
 * Instructions lie in one array and a block is a stretch of it. Until registers are allocated the
 * stretches are in the order of the blocks; after that a stage that lengthens a block writes it
 * anew at the end of the array. */
#pragma once

#include "base/i18n.h"
#include "x86/abi.h"
#include "x86/x86.h"

typedef struct MBlock MBlock;
typedef struct MLoop MLoop;

/* Its blocks are consecutive until registers are allocated. */
struct MLoop {
    MLoop *parent;
    MBlock *first;
    MBlock *last;
    uint32_t depth;
};

typedef struct MBlockList {
    MBlock **items;
    uint32_t count;
} MBlockList;

struct MBlock {
    uint32_t number; /* in the function's `blocks` */
    uint32_t id;     /* its IR block's, or one above those */
    uint32_t shown_number;
    uint32_t first;
    uint32_t end;
    MBlock *prev; /* in the layout */
    MBlock *next;
    MBlockList successors; /* each once; see machine_link */
    MBlockList predecessors;
    MLoop *loop;
    float weight;  /* how often it is guessed to run, for each run of the function */
    uint32_t mark; /* for whichever stage is running */
    const Name *label;
    Span span;
    IrBlockRole role;
    bool is_cold;
    bool is_frameless; /* it runs before the prologue; until the frame is built, that is a hope */
    bool opens_frame;
    uint8_t alignment;    /* at the top of a loop; else 0 */
    uint8_t most_padding; /* if more is needed to reach the alignment, there is none */
    uint32_t loop_bottom; /* at the top of a loop, the number of the last block to jump back */
    bool is_target;       /* something jumps here */
};

/* What is known of an instruction besides its effect. */
typedef struct InstNote {
    uint32_t origin;
    Span span;
    uint32_t values[PLACE_COUNT]; /* the IR value that each register holds, or 0 */
    const char *reason;           /* for its change in the present stage, when watched */
} InstNote;

typedef struct VirtualReg {
    uint32_t value;  /* the IR value that it was made for, or 0 */
    uint32_t number; /* as shown: in order of appearance */
    bool is_real;
    bool is_variable;
} VirtualReg;

typedef struct Slot {
    FrameSlotKind kind;
    uint8_t align;
    IrType element; /* of a variable */
    uint64_t size;
    int32_t offset; /* from the stack pointer as it was before the call */
    const Name *name;
    Span span;
} Slot;

#define CODE_ALIGNMENT 16 /* of functions and loops, when optimizing */
#define CACHE_LINE 64

#define INCOMING_SLOT 0 /* the arguments on the stack */

typedef struct JumpTable {
    uint32_t symbol;
    uint32_t count;
    uint32_t *targets; /* block numbers */
} JumpTable;

typedef struct Frame {
    bool has_pointer;
    bool has_calls;
    bool has_canary;
    bool is_outermost; /* the program starts here, so there is no caller to unwind to */
    RegSet saved;
    uint64_t outgoing; /* bytes for the arguments of calls */
    uint32_t size;     /* from the return address down, inclusive */
    int32_t sse_save_offset;
} Frame;

/* It grows by realloc and is reused from one function to the next. */
typedef struct InstBuffer {
    MInst *items;
    uint32_t count;
    uint32_t capacity;
} InstBuffer;

typedef struct Watcher Watcher;

typedef struct MFunction {
    X86Module *x86;
    const X86Options *options;
    const Abi *abi;
    IrFunction *ir; /* NULL for the start-up code; its body is gone once this is compiled */
    uint32_t symbol;
    Arena *scratch; /* holds all of this, until the next function */
    bool optimizes;
    bool keeps_notes;
    Watcher *watcher; /* NULL unless watched */
    RegSet allocatable;
    uint32_t first_inst_id; /* the id of the instruction with note 0 */
    uint32_t block_id_limit;
    uint32_t last_block_number; /* as shown */

    InstBuffer code;
    InstBuffer spare;
    MBlock *first;
    MBlock *last;
    VEC(MBlock *) blocks;
    VEC(InstNote) notes;
    VEC(VirtualReg) regs; /* from FIRST_VIRTUAL */
    VEC(Slot) slots;
    VEC(JumpTable) tables;
    VEC(const char *) assembly; /* the lines that M_ASM refers to */
    Frame frame;
} MFunction;

#define EACH_BLOCK(it, function) for (MBlock *it = (function)->first; it != NULL; it = it->next)
/* Nothing may be appended inside it. */
#define EACH_INST(it, function, block)                            \
    for (MInst *it = (function)->code.items + (block)->first,     \
               *it##_end = (function)->code.items + (block)->end; \
         it < it##_end; it++)

/* A compact copy of a finished function, to be printed later. */
MFunction *machine_keep(const MFunction *function, Arena *arena);
/* The code of __baa_start, which hands `main` to the C library's start-up. */
void machine_write_startup(MFunction *function, uint32_t main_symbol);

/* The stages, in order. Allocation has coalescing as its first half. */
void machine_select(MFunction *function);
void machine_allocate(MFunction *function);
void machine_build_frame(MFunction *function);
void machine_lay_out(MFunction *function);
void machine_peephole(MFunction *function);

/* Makes a block for each reachable IR block, in the order for allocation, with weights and loops.
 * Gives the IR blocks by the numbers of these. */
IrBlock **machine_order_blocks(MFunction *function);
/* Marks the blocks of an early exit, so that allocation keeps saved registers out of them. */
void machine_plan_frameless(MFunction *function);
/* Decides which blocks run without a frame, and gives the blocks that must start with a prologue.
 */
MBlockList machine_shrink_wrap(MFunction *function);

void inst_buffer_reserve(InstBuffer *buffer, uint32_t more);

static inline MInst *inst_buffer_add(InstBuffer *buffer) {
    if (G_UNLIKELY(buffer->count == buffer->capacity))
        inst_buffer_reserve(buffer, 1);
    return &buffer->items[buffer->count++];
}

/* Makes the spare buffer the code, and empties the other. */
void machine_swap_buffers(MFunction *function);

uint32_t machine_note(MFunction *function, uint32_t origin, Span span);
/* Appends an instruction with a new identity, from the same source as the one with note `like`. */
MInst *machine_append(MFunction *function, InstBuffer *buffer, MInst inst, uint32_t like);

static inline void inst_remove(MInst *inst) {
    *inst = (MInst){.op = M_NOTHING, .note = inst->note};
}

/* Says why an instruction is added, changed or removed. Unwatched, it evaluates nothing. */
#define MACHINE_BECAUSE(function, inst, ...)                        \
    do {                                                            \
        if (G_UNLIKELY((function)->watcher != NULL))                \
            machine_record_reason((function), (inst), __VA_ARGS__); \
    } while (0)

void machine_record_reason(MFunction *function, const MInst *inst, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

static inline Reg machine_new_reg(MFunction *function, bool is_real) {
    VEC_PUSH(function->scratch, function->regs, (VirtualReg){.is_real = is_real});
    return FIRST_VIRTUAL + function->regs.count - 1;
}

static inline VirtualReg *machine_reg(const MFunction *function, Reg reg) {
    return &function->regs.items[reg - FIRST_VIRTUAL];
}

static inline bool machine_reg_is_real(const MFunction *function, Reg reg) {
    return reg_is_virtual(reg) ? machine_reg(function, reg)->is_real : reg >= XMM0;
}

static inline uint32_t machine_new_slot(MFunction *function, Slot slot) {
    VEC_PUSH(function->scratch, function->slots, slot);
    return function->slots.count - 1;
}

static inline RegSet machine_implicit_reads(const MInst *inst) {
    bool is_listed = inst->op >= M_ASM && inst->op <= M_RET;
    return is_listed ? (RegSet)inst->immediate : x86_ops[inst->op].reads;
}

static inline RegSet machine_implicit_writes(const MFunction *function, const MInst *inst) {
    if (inst->op == M_CALL)
        return function->abi->caller_saved;
    /* Inline assembly declares nothing, so it is trusted with no general register. */
    if (inst->op == M_ASM)
        return function->abi->caller_saved | abi_allocatable(0, function->frame.has_pointer);
    return x86_ops[inst->op].writes;
}

/* A block that is not yet in the layout, with the weight, loop and span of `like`. */
MBlock *machine_new_block(MFunction *function, const MBlock *like, IrBlockRole role);
/* `after` is NULL for the front. */
void machine_place_block(MFunction *function, MBlock *block, MBlock *after);
void machine_unplace_block(MFunction *function, MBlock *block);
/* A block for the edge, placed where it costs least; the caller fills it and redirects to it. */
MBlock *machine_new_edge_block(MFunction *function, MBlock *from, MBlock *to);
/* Works out the successors and predecessors of the blocks in the layout, from their jumps. */
void machine_link(MFunction *function);

typedef VEC(uint32_t *) TargetRefs;
/* Collects the places where a block's jumps and jump table name their targets. */
void machine_targets(MFunction *function, InstBuffer *code, const MBlock *block, TargetRefs *refs);

static inline Operand to_block(const MBlock *block) {
    return (Operand){.kind = OPERAND_BLOCK, .ref = block->number};
}

static inline MInst *machine_last_inst(const MFunction *function, const MBlock *block) {
    return &function->code.items[block->end - 1];
}

static inline uint32_t block_loop_depth(const MBlock *block) {
    return block->loop != NULL ? block->loop->depth : 0;
}

/* How many instructions a block has, counting no further than `limit` + 1. */
uint32_t machine_block_length(const MFunction *function, const MBlock *block, uint32_t limit);
