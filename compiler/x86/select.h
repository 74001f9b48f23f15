/* Instruction selection, shared between its files.
 *
 * It walks the function backwards. A user takes an operand either by folding the instruction that
 * computes it (into an address, a memory operand, the flags) or by asking for its register, and
 * an instruction whose register nobody asked for is never emitted. */
#pragma once

#include "x86/module.h"

typedef struct ValueState {
    Reg reg;       /* none until it is asked for */
    uint32_t slot; /* plus one, when the value is the address of a frame slot */
    union {
        uint32_t epoch;      /* of an instruction: equal epochs have no write between them */
        const IrBlock *home; /* of a variable that is assigned only on the edges into one block */
    };
} ValueState;

/* No load may be folded, as when the root itself has written to memory. */
#define NO_EPOCH UINT32_MAX

typedef struct Hoisted Hoisted;

typedef struct Selector {
    MFunction *function;
    X86Module *x86;
    ValueState *values; /* by id */
    MBlock **blocks;    /* by IR id */
    Hoisted **hoisted;  /* by block number: constants to load there, for the loop that follows */
    Map hoisted_regs;
    VEC(uint32_t) chunks; /* where the code of each IR instruction starts */

    const IrInst *root; /* the instruction being selected; NULL for the parameters */
    MBlock *block;      /* the first machine block of its IR block */
    uint32_t epoch;
    uint32_t origin;
    Span span;

    Passing result; /* of an aggregate, or of the pointer to its place */
    ArgumentCursor named;
    uint32_t register_save_slot;
    uint32_t canary_slot;
    MBlock *canary_failure;
} Selector;

/* What the flags say after a comparison. */
typedef struct Test {
    Condition condition;
    bool needs_parity; /* CC_E or CC_NE of reals, which a NaN would fool */
} Test;

/* select.c */

void isel_note(Selector *selector, MInst *inst);

/* Valid until the next one is emitted. */
static inline MInst *isel_emit(Selector *selector, MOp op, unsigned size, Operand destination,
                               Operand source) {
    MInst *inst = inst_buffer_add(&selector->function->spare);
    *inst = (MInst){.op = op, .size = size};
    inst_set(inst, DESTINATION, destination);
    inst_set(inst, SOURCE, source);
    if (selector->function->keeps_notes)
        isel_note(selector, inst);
    return inst;
}

/* Gives a reason for the instruction just emitted. */
#define ISEL_BECAUSE(selector, ...) \
    MACHINE_BECAUSE((selector)->function, &VEC_LAST((selector)->function->spare), __VA_ARGS__)

static inline Reg isel_temporary(Selector *selector, bool is_real) {
    return machine_new_reg(selector->function, is_real);
}

/* Whether a value of the type lives in an SSE register. */
static inline bool isel_is_sse(IrType type) {
    return ir_type_is_real(type) || ir_type_is_vector(type);
}

/* Integers narrower than 32 bits are computed in 32, and the bits above theirs are unspecified. */
static inline unsigned isel_size(IrType type) {
    return MAX(ir_type_size(type), 4);
}

static inline Reg isel_result(const Selector *selector, const IrInst *inst) {
    return selector->values[inst->value.id].reg;
}

MBlock *isel_new_block(Selector *selector, IrBlockRole role);
void isel_start_block(Selector *selector, MBlock *block);
void isel_jump(Selector *selector, const MBlock *target);
void isel_jump_if(Selector *selector, Condition condition, const MBlock *target);

/* select_operand.c: none of these touches the flags, but for those that may fold a load. */

/* The instruction behind a value, if it has this op and may be computed anew at the root. */
const IrInst *isel_foldable(const Selector *selector, const IrValue *value, IrOp op);
/* Likewise, if this is its only use. */
const IrInst *isel_sole(const Selector *selector, const IrValue *value, IrOp op);
/* A load of `size` bytes that may become a memory operand of the root. */
const IrInst *isel_foldable_load(const Selector *selector, const IrValue *value, unsigned size);
bool isel_is_immediate(const IrValue *value);
/* The register of an instruction or a local. */
Reg isel_own_reg(Selector *selector, const IrValue *value);
Reg isel_reg(Selector *selector, const IrValue *value);
Operand isel_reg_or_immediate(Selector *selector, const IrValue *value);
Operand isel_reg_or_memory(Selector *selector, const IrValue *value, unsigned size);
Operand isel_any(Selector *selector, const IrValue *value, unsigned size);
Operand isel_real_constant(Selector *selector, IrType type, double real);
void isel_copy(Selector *selector, Reg to, Reg from, unsigned size);
void isel_load(Selector *selector, Reg to, Operand memory, IrType type);
void isel_move_integer(Selector *selector, Reg to, int64_t bits, unsigned size);
void isel_move(Selector *selector, Reg to, const IrValue *value);
/* Starts a two-address operation: puts a value in `to`, which is a fresh virtual register. */
void isel_seed(Selector *selector, Reg to, const IrValue *value);
/* Extends a value, read as `type`, to `size` bytes. */
void isel_extend(Selector *selector, Reg to, const IrValue *value, IrType type, unsigned size);
/* A register with the value extended to at least 32 bits. */
Reg isel_widened(Selector *selector, const IrValue *value, IrType type);
Reg isel_symbol_reg(Selector *selector, uint32_t symbol);
/* The memory at a symbol, in a form that takes an index if `is_indexed`. */
Operand isel_symbol_memory(Selector *selector, uint32_t symbol, bool is_indexed);
/* Emits the constants that were hoisted to the present block. */
void isel_emit_hoisted(Selector *selector);

/* select_address.c */

/* The memory that a pointer points at. It may change the flags. */
Operand isel_address(Selector *selector, const IrValue *pointer);
void isel_offset(Selector *selector, const IrInst *inst);
/* Selects an addition as one `lea` if that saves an instruction. */
bool isel_add_as_lea(Selector *selector, const IrInst *inst);

/* select_arithmetic.c */

void isel_binary(Selector *selector, const IrInst *inst);
void isel_unary(Selector *selector, const IrInst *inst);
void isel_multiply_by(Selector *selector, Reg to, const IrValue *value, int64_t factor,
                      unsigned size);
/* Selects a store of an operation on the value at its own address as one instruction. */
bool isel_update_in_place(Selector *selector, const IrInst *store);

/* select_convert.c */

void isel_cast(Selector *selector, const IrInst *inst);
void isel_bitcast(Selector *selector, const IrInst *inst);

/* select_vector.c */

/* The constant of a shuffle: which lane of the source goes to each of the four. */
#define LANES(a, b, c, d) ((int)((a) | (b) << 2 | (c) << 4 | (d) << 6))

/* Any pure instruction on vectors. */
void isel_vector(Selector *selector, const IrInst *inst);
/* M_NOTHING if no one instruction does it. */
MOp isel_packed_op(IrOp op, IrType type);
MInst *isel_packed(Selector *selector, MOp op, Reg to, Operand source);
/* to = a op b */
void isel_two_vectors(Selector *selector, MOp op, Reg to, const IrValue *a, const IrValue *b);
/* These two give a new register. */
Reg isel_packed_copy(Selector *selector, Reg from);
Reg isel_shuffled(Selector *selector, Reg from, int order);
/* In memory: lanes of `size` bytes, each `step` above the one before. */
Operand isel_lanes_constant(Selector *selector, unsigned size, uint64_t first, uint64_t step);

/* select_lanes.c */

void isel_lanes(Selector *selector, const IrInst *inst, Reg to);

/* select_memory.c */

void isel_store(Selector *selector, const IrInst *inst);
void isel_store_value(Selector *selector, Operand memory, const IrValue *value, unsigned size);
void isel_copy_memory(Selector *selector, Operand to, Operand from, uint64_t size);
void isel_zero_memory(Selector *selector, Operand to, uint64_t size);
/* These two touch exactly `size` bytes, from 1 to 8. */
Reg isel_load_bytes(Selector *selector, Operand memory, unsigned size, bool is_real);
void isel_store_bytes(Selector *selector, Operand memory, Reg from, unsigned size);

/* select_control.c */

void isel_compare(Selector *selector, const IrInst *inst);
void isel_select(Selector *selector, const IrInst *inst);
void isel_branch(Selector *selector, const IrInst *inst);

/* select_switch.c */

void isel_switch(Selector *selector, const IrInst *inst);

/* select_call.c */

/* Before anything is selected: gives aggregate parameters and the canary their slots. */
void isel_plan_entry(Selector *selector);
void isel_entry(Selector *selector);
void isel_call(Selector *selector, const IrInst *inst);
bool isel_is_tail_call(const Selector *selector, const IrInst *inst);
void isel_return(Selector *selector, const IrInst *inst);
void isel_canary_failure(Selector *selector);
void isel_assembly(Selector *selector, const IrInst *inst);
void isel_timestamp(Selector *selector, const IrInst *inst);

/* select_variadic.c */

#define REGISTER_SAVE_SIZE 176

void isel_save_variadic_registers(Selector *selector);
void isel_va_start(Selector *selector, const IrInst *inst);
void isel_va_arg(Selector *selector, const IrInst *inst);
