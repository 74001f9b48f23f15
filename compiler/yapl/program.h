/* A YAPL file as data, and the stages that make and use it: reading, resolving names, planning each
 * frame, and lowering. */
#pragma once

#include "tree/unit.h"

#define YAPL_MAX_PARAMETERS 16
#define YAPL_MAX_LOCALS 32
#define YAPL_MAX_FRAME 256
#define YAPL_MAX_NAME 15
#define YAPL_MAX_FIELDS 32
#define YAPL_SPACE 65536
#define YAPL_REGISTER_PARAMETERS 3

typedef enum YaplAction {
    YAPL_COPY, /* constants and addresses too */
    YAPL_LOAD,
    YAPL_STORE,
    YAPL_PARAM,
    YAPL_SET_PARAM,
    YAPL_PUSH,
    YAPL_POP,
    YAPL_UNARY,
    YAPL_BINARY,
    YAPL_DIVIDE,
    YAPL_SHIFT,
    YAPL_COMPARE,
    YAPL_ARG,
    YAPL_CALL,
    YAPL_ASM,
    YAPL_LABEL,
    YAPL_JUMP, /* this and those after it end a block */
    YAPL_BRANCH,
    YAPL_RETURN,
} YaplAction;

typedef struct YaplOpcode {
    const char *name;
    /* `=` first if it gives a result, then a letter for each operand: Value, Constant, Address,
     * Data (a name or an address), Number, Label, Function, Text. A result or a value that may be
     * left out is `?`. */
    const char *form;
    YaplAction action;
    IrType type;
    uint8_t operation; /* an IrOp or an IrPredicate */
} YaplOpcode;

typedef enum YaplKind {
    YAPL_TEMPORARY,
    YAPL_PLACE, /* a label in code */
    YAPL_CONSTANT,
    YAPL_DATA,
    YAPL_FUNCTION,
} YaplKind;

/* What a name stands for. */
typedef struct YaplEntity {
    YaplKind kind;
    Symbol *symbol;
    uint32_t value; /* a constant's, data's address, or the index of a label's instruction */
    struct YaplFunction *function;
    uint32_t assigned_in; /* for a temporary, the last block that did, counted from 1 */
    bool crosses_blocks;
    void *lowered;
} YaplEntity;

/* The sum of a number and at most one of a name and the stack pointer; or a text. */
typedef struct YaplOperand {
    Span span; /* unset if it is left out */
    const Name *name;
    Span name_span;
    YaplEntity *entity; /* NULL until resolved, and for a function that the file lacks */
    bool is_on_stack;
    int32_t number;
    Bytes text;
} YaplOperand;

typedef struct YaplInst {
    const YaplOpcode *opcode;
    Span span;
    YaplOperand result;
    YaplOperand operands[2];
    int32_t pushed; /* bytes, on reaching it; set by yapl_plan_frame */
} YaplInst;

/* A parameter by its index, or a local by its offset. */
typedef struct YaplVariable {
    const Name *name;
    Span span;
    int32_t position;
} YaplVariable;

/* Bytes of a frame that are accessed together. Offsets are from the stack pointer at entry. */
typedef struct YaplCell {
    int32_t offset;
    int32_t size;
    bool is_whole; /* every access takes all of it */
    IrValue *slot;
} YaplCell;

typedef struct YaplFunction {
    Symbol *symbol;
    Span span;
    bool has_result;
    bool is_faulty; /* a line of it could not be read */
    uint32_t parameter_count;
    int32_t frame_size;
    VEC(YaplVariable) parameters;
    VEC(YaplVariable) locals;
    VEC(YaplInst) code;

    bool is_frame_in_memory;
    int32_t reserved;    /* for such a frame: its size with the return address and arguments */
    VEC(YaplCell) cells; /* for any other, in order */
    IrFunction *lowered;
} YaplFunction;

typedef struct YaplData {
    YaplEntity *entity;
    uint32_t size;
    uint32_t element; /* the size of each initial value */
    bool is_array;
    VEC(YaplOperand) values; /* or one text */
} YaplData;

typedef struct YaplProgram {
    Unit *unit;
    Arena *arena;
    Diagnostics *diagnostics;
    Map entities; /* by name */
    VEC(YaplData) data;
    VEC(YaplFunction *) functions;
    bool has_assembly;
    bool is_faulty; /* a declaration could not be read */
} YaplProgram;

#define YAPL_ERROR(program, span, ...) \
    diag_report((program)->diagnostics, DIAG_SEMANTIC, span, __VA_ARGS__)

/* Leaves `unit->tree` too. */
void yapl_read(YaplProgram *program);
/* NULL, after an error, if the name is taken. */
YaplEntity *yapl_declare(YaplProgram *program, Map *scope, YaplKind kind, const Name *name,
                         Span span);
/* Binds every operand, and gives the data its addresses. */
void yapl_resolve(YaplProgram *program);
/* `Main`, else `main`, else NULL. */
YaplFunction *yapl_find_entry(const YaplProgram *program);
/* Reports all that the entry could reach and that cannot run here. */
void yapl_check_runnable(YaplProgram *program);
/* Why an instruction cannot run here; NULL if it can. */
const char *yapl_obstacle(const YaplProgram *program, const YaplFunction *function,
                          const YaplInst *inst);
void yapl_plan_frame(YaplProgram *program, YaplFunction *function);
/* For each instruction, how many `ARG`s of this index wait for their calls on reaching it; all zero
 * if that depends on the path. */
const int32_t *yapl_count_arguments(YaplProgram *program, const YaplFunction *function,
                                    int32_t index);
void yapl_lower(YaplProgram *program);

static inline bool yapl_is_named(const YaplOperand *operand, const char *name) {
    return operand->name != NULL && g_str_equal(operand->name->text, name);
}

/* Where a parameter past the first three lies: above the frame and the return address. */
static inline int32_t yapl_parameter_offset(const YaplFunction *function, uint32_t index) {
    return function->frame_size + 2 + 2 * ((int32_t)index - YAPL_REGISTER_PARAMETERS);
}
