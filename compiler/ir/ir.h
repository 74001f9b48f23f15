/* The intermediate representation: functions of basic blocks of instructions, in SSA form.
 *
 * An instruction is its own result. These structures are read freely but changed only through
 * edit.h and builder.h, which keep use lists, predecessors and the history right.
 *
 * Integer types of one width are interchangeable as operands: the instruction says how it reads
 * them. Arithmetic wraps. Nothing is undefined but bad memory accesses. */
#pragma once

#include "base/map.h"
#include "base/name.h"
#include "base/source.h"
#include "base/target.h"

typedef struct IrModule IrModule;
typedef struct IrFunction IrFunction;
typedef struct IrBlock IrBlock;
typedef struct IrInst IrInst;
typedef struct IrUse IrUse;
typedef struct IrLoop IrLoop;
typedef struct Journal Journal;

typedef enum __attribute__((packed)) IrType {
    IR_VOID,
    IR_I1, /* 0 or 1; one byte in memory */
    IR_I8,
    IR_I16,
    IR_I32,
    IR_I64,
    IR_U8,
    IR_U16,
    IR_U32,
    IR_U64,
    IR_F32,
    IR_F64,
    IR_PTR,
    /* Vectors of 16 bytes, in the order of their lanes' types. Only instructions, variables and
     * constants have them; a constant has one value in all its lanes. */
    IR_I8X16,
    IR_I16X8,
    IR_I32X4,
    IR_I64X2,
    IR_U8X16,
    IR_U16X8,
    IR_U32X4,
    IR_U64X2,
    IR_F32X4,
    IR_F64X2,
    IR_TYPE_COUNT,
} IrType;

typedef enum __attribute__((packed)) IrOp {
    /* a, b. The first four also take reals. */
    IR_ADD,
    IR_SUB,
    IR_MUL,
    IR_DIV,      /* integers trap on zero; minimum / -1 is the minimum */
    IR_REM,      /* traps on zero; minimum % -1 is 0 */
    IR_MUL_HIGH, /* the upper half of the double-width product; 32 and 64 bits */
    IR_AND,
    IR_OR,
    IR_XOR,
    IR_SHL,    /* the count has the same width and is taken modulo that width */
    IR_SHR,    /* arithmetic for a signed type */
    IR_ROTATE, /* to the left */
    /* a */
    IR_NEG,
    IR_NOT,
    IR_SQRT,
    IR_COPY,
    /* Reads a as `operand_type`. Integers extend by that type's sign, or keep their low bits, also
     * for I1. A real becomes an integer through a 64-bit truncation, which gives the minimum when
     * out of range (U64 covers its whole range). Pointers convert to and from 64-bit integers. */
    IR_CAST,
    IR_BITCAST, /* a: between a real and an integer of its size */
    IR_CMP,     /* a, b as `operand_type`, by `predicate`; gives I1 */
    IR_SELECT,  /* condition, if true, if false */

    /* Many of the above also work on each lane of a vector, as vector.c lists. Then a shift's count
     * is a scalar, a comparison gives lanes of all ones or all zeros, a select goes bit by bit, and
     * a bitcast is between any two vectors. The next ones are for vectors alone. */
    IR_MIN,     /* a < b ? a : b */
    IR_MAX,     /* a > b ? a : b */
    IR_AVERAGE, /* (a + b + 1) / 2, with no overflow */
    IR_SERIES,  /* scalar a, constant b: a, a + b, a + 2b, ... */
    IR_SLIDE,   /* a, constant b: lane i is lane i + b of a, or zero */
    IR_SPLAT,   /* scalar a, in every lane */
    IR_REVERSE, /* a */
    /* These read their operands as `operand_type`. */
    IR_FIRST_LANE,    /* a */
    IR_WIDEN_LOW,     /* a: casts the first half of its lanes to twice their width */
    IR_WIDEN_HIGH,    /* a: the second half */
    IR_NARROW,        /* a, b: casts the lanes of one, then of the other, to half their width */
    IR_PACK,          /* a, b: likewise, but what does not fit becomes the nearest that does */
    IR_DOT_PAIRS,     /* a, b: the products of their lanes, added two by two */
    IR_SUM_DISTANCES, /* a, b: |a - b| for each lane, added eight by eight */

    IR_OFFSET, /* pointer, 64-bit index: pointer + index * `scale`, within one object */
    IR_PHI,    /* one operand for each predecessor, paired with `blocks` */

    IR_ALLOCA,   /* `count` elements of `operand_type`; only in the entry block */
    IR_LOAD,     /* address */
    IR_STORE,    /* value as `operand_type`, address */
    IR_MEM_COPY, /* to, from: `count` bytes that are the same bytes or do not overlap */
    IR_MEM_ZERO, /* to: `count` bytes */
    IR_ASSIGN,   /* value: copies it into `variable`; only outside SSA form */

    IR_CALL,     /* callee, arguments; `signature` describes every argument of this call */
    IR_VA_START, /* address of a C va_list */
    IR_VA_ARG,   /* address of a va_list [, where to put an `aggregate`, when there is no result] */
    IR_ASM,      /* 64-bit inputs, then addresses of 64-bit outputs; see `assembly` */
    IR_NOP,      /* one machine nop, never removed */
    IR_TIMESTAMP, /* the processor's time-stamp counter */

    IR_JUMP,   /* to blocks[0] */
    IR_BRANCH, /* I1 condition: to blocks[0] if it holds, else to blocks[1] */
    IR_SWITCH, /* value as `operand_type`: to blocks[i + 1] for the distinct cases[i], else [0] */
    IR_RETURN, /* [value] */
    IR_UNREACHABLE,
    IR_OP_COUNT,
} IrOp;

/* Reals use the first six, of which only IR_NE holds for a NaN. Pointers order as unsigned. */
typedef enum __attribute__((packed)) IrPredicate {
    IR_EQ,
    IR_NE,
    IR_LT,
    IR_LE,
    IR_GT,
    IR_GE,
    IR_ULT,
    IR_ULE,
    IR_UGT,
    IR_UGE,
    IR_PREDICATE_COUNT,
} IrPredicate;

typedef enum __attribute__((packed)) IrValueKind {
    IR_VALUE_INST,
    IR_VALUE_PARAM,    /* an IrLocal */
    IR_VALUE_VARIABLE, /* an IrLocal that IR_ASSIGN sets any number of times */
    IR_VALUE_CONSTANT,
    IR_VALUE_GLOBAL, /* its address */
    IR_VALUE_FUNCTION,
} IrValueKind;

/* What every operand points at: the first member of the structure that its kind names. */
typedef struct IrValue {
    IrValueKind kind;
    IrType type;
    /* For an instruction or a local, its identity through all passes: from 1, below the function's
     * `id_limit`, never reused. For a global or a function, its index in the module. */
    uint32_t id;
    IrUse *uses; /* kept for instructions and locals only */
} IrValue;

struct IrUse {
    IrValue *value;
    IrInst *user;
    IrUse *next;
    IrUse **link; /* what points at this use */
};

/* Interned for each function, so equal constants are one pointer. An integer's type is always the
 * signed one of its width, and `bits` is sign-extended (I1 is 0 or 1): see ir_const_as. A real of
 * either size is kept as a double. */
typedef struct IrConstant {
    IrValue value;
    union {
        int64_t bits;
        double real;
    };
} IrConstant;

typedef struct IrLocal {
    IrValue value;
    uint32_t number; /* as printed; a parameter's position */
    uint32_t origin; /* the phi that a variable replaced */
    Span span;
    const Name *name; /* of the source variable, or NULL */
} IrLocal;

/* What an ABI needs to know of a struct or union passed by value. */
typedef struct IrAggregate {
    uint64_t size; /* 0 when there is no aggregate */
    uint8_t align;
    bool is_real[2]; /* whether each of the first two eightbytes holds only reals */
} IrAggregate;

/* An aggregate travels as a pointer to a copy that the caller makes and does not read again. An
 * aggregate result is written through a first parameter, to memory that nothing else can reach,
 * and the function gives IR_VOID. Only a back end needs to tell these from other pointers. */
typedef struct IrParamType {
    IrType type;
    bool is_result;
    IrAggregate aggregate;
} IrParamType;

typedef struct IrSignature {
    IrType result;
    bool is_variadic;     /* by the C convention */
    uint32_t fixed_count; /* those before the dots */
    uint32_t count;
    IrParamType params[];
} IrSignature;

typedef struct IrAssembly {
    const char *text;    /* AT&T lines, joined by LF */
    const char *inputs;  /* a letter for each: 'a', 'c' or 'd' */
    const char *outputs; /* likewise */
} IrAssembly;

typedef enum IrInstFlag {
    IR_VOLATILE = 1 << 0,  /* a load, store or copy that must stay as it is */
    IR_TAIL_CALL = 1 << 1, /* a call followed by its return, which may reuse the frame */
} IrInstFlag;

struct IrInst {
    IrValue value;
    IrOp op;
    IrType operand_type;
    IrPredicate predicate;
    uint8_t flags;
    uint32_t operand_count;
    IrUse *operands;
    IrBlock *block; /* NULL before it is inserted and after it is removed */
    IrInst *prev;
    IrInst *next;
    Span span;
    uint32_t number; /* as printed, for an instruction with a result */
    uint32_t origin; /* the id of what it copies or replaces in this function, or 0 */
    union {
        const Name *name;             /* any op not named below: the source variable, or NULL */
        int64_t scale;                /* IR_OFFSET */
        IrLocal *variable;            /* IR_ASSIGN */
        const IrSignature *signature; /* IR_CALL */
        const IrAggregate *aggregate; /* IR_VA_ARG */
        const IrAssembly *assembly;   /* IR_ASM */
        const int64_t *cases;         /* IR_SWITCH, held like a constant's bits */
    };
    union {
        uint64_t count;           /* IR_ALLOCA, IR_MEM_COPY, IR_MEM_ZERO */
        struct IrBlockList *list; /* IR_PHI and terminators: see ir_block_at */
    };
};

typedef struct IrBlockList {
    uint32_t count;
    uint32_t capacity;
    IrBlock *blocks[];
} IrBlockList;

/* What a block is for. Its label is this word, in either language, and its number. */
typedef enum __attribute__((packed)) IrBlockRole {
    IR_BLOCK_PLAIN,
    IR_BLOCK_ENTRY,
    IR_BLOCK_THEN,
    IR_BLOCK_ELSE,
    IR_BLOCK_JOIN,
    IR_BLOCK_TEST,
    IR_BLOCK_BODY,
    IR_BLOCK_STEP,
    IR_BLOCK_EXIT,
    IR_BLOCK_CASE,
    IR_BLOCK_DEFAULT,
    IR_BLOCK_AND,
    IR_BLOCK_OR,
    IR_BLOCK_PREHEADER,
    IR_BLOCK_EDGE,
    IR_BLOCK_AFTER_CALL,
    IR_BLOCK_DEAD,
    IR_BLOCK_VECTOR,
    IR_BLOCK_REMAINDER,
    IR_BLOCK_ROLE_COUNT,
} IrBlockRole;

struct IrBlock {
    uint32_t id;     /* from 1, below the function's `block_id_limit`, never reused */
    uint32_t origin; /* the id of the block it copies or was split from, or 0 */
    uint32_t number; /* as printed */
    IrBlockRole role;
    bool is_marked;    /* scratch for edit.c; false between calls */
    const Name *label; /* a label written in the input, shown instead of the role; or NULL */
    Span span;
    IrFunction *function; /* NULL after it is removed */
    IrBlock *prev;
    IrBlock *next;
    IrInst *first;
    IrInst *last;
    VEC(IrBlock *) preds; /* each once, however many edges it has to here; none for the entry */

    /* Set by analysis.h. */
    uint32_t order; /* index in reverse postorder, or IR_UNREACHED */
    uint32_t dom_enter;
    uint32_t dom_leave;
    IrBlock *idom;
    IrBlock *dom_child; /* children come in reverse postorder */
    IrBlock *dom_sibling;
    IrLoop *loop; /* the innermost, or NULL */
};

typedef enum __attribute__((packed)) IrLinkage {
    IR_IMPORTED, /* declared here, defined elsewhere */
    IR_EXPORTED,
    IR_INTERNAL,
} IrLinkage;

/* What globals and functions share. Names are unique in a module. */
typedef struct IrSymbol {
    IrValue value;
    const Name *name;      /* as shown */
    const Name *link_name; /* as the linker knows it */
    IrLinkage linkage;
    bool is_library; /* from the embedded library, not the user's text */
    bool is_removed; /* nothing refers to it any more: skip it */
    Span span;
} IrSymbol;

/* A piece of a global's first value: bytes, or the address of a symbol plus an addend. */
typedef struct IrDatum {
    uint64_t offset;
    uint64_t size;
    const uint8_t *bytes; /* NULL for an address */
    IrSymbol *target;
    int64_t addend;
} IrDatum;

typedef struct IrGlobal {
    IrSymbol symbol;
    IrType element; /* gives the alignment */
    uint64_t count;
    bool is_constant;
    bool is_literal;   /* a text with no name in the source */
    VEC(IrDatum) data; /* in order and disjoint; the rest is zero */
} IrGlobal;

struct IrFunction {
    IrSymbol symbol;
    IrModule *module;
    Arena arena;       /* holds the body */
    Arena graph_arena; /* but for the blocks and terminators of a large one, */
    Arena code_arena;  /* and its other instructions */
    const IrSignature *signature;
    bool never_returns;
    bool has_vectors;
    IrLocal **params;         /* NULL when imported */
    VEC(IrLocal *) variables; /* empty in SSA form */
    IrBlock *first;           /* the entry; NULL when imported */
    IrBlock *last;
    uint32_t inst_count;
    uint32_t block_count;
    uint32_t id_limit;
    uint32_t block_id_limit;
    uint32_t number_limit;
    uint32_t last_block_number;
    uint32_t edit_count; /* grows with every edit */
    uint32_t churn;      /* instructions removed since it was last compacted */
    Journal *journal;    /* NULL unless someone is watching */
    Map constants[IR_TYPE_COUNT];

    /* Set by analysis.h. */
    uint8_t valid_analyses;
    Arena loop_arena;
    VEC(IrBlock *) order;
    VEC(IrLoop *) loops;
};

struct IrModule {
    Arena arena;
    NameTable *names;
    Target target;
    VEC(IrGlobal *) globals;
    VEC(IrFunction *) functions;
    Map symbols;       /* by name */
    bool checks_calls; /* direct calls must match their callees, which C does not promise */
    Map suffixes;      /* the last that ir_unique_name gave each name */
    Arena spare;       /* the memory of the last dropped body, still warm for the next */
};

IrModule *ir_module_new(NameTable *names, Target target);
void ir_module_free(IrModule *module);
IrSymbol *ir_find_symbol(const IrModule *module, const Name *name);
/* `name` if no symbol has it yet, else a variation of it that none has. */
const Name *ir_unique_name(IrModule *module, const Name *name);
IrGlobal *ir_add_global(IrModule *module, const Name *name, IrLinkage linkage, IrType element,
                        uint64_t count);
/* With parameters unless imported, and as yet no blocks. The signature must last as long as the
 * module, as must every signature, aggregate, assembly and case list of an instruction. */
IrFunction *ir_add_function(IrModule *module, const Name *name, IrLinkage linkage,
                            const IrSignature *signature);
IrSignature *ir_signature_new(Arena *arena, IrType result, uint32_t count);
/* Whether a call with the one may be treated as a call with the other. */
bool ir_signatures_agree(const IrSignature *a, const IrSignature *b);
/* Releases a body that has been compiled. */
void ir_function_drop_body(IrFunction *function);

/* An integer, I1 or pointer constant; `bits` is wrapped to the type. */
IrValue *ir_const_int(IrFunction *function, IrType type, int64_t bits);
IrValue *ir_const_real(IrFunction *function, IrType type, double real);
IrValue *ir_const_zero(IrFunction *function, IrType type);
/* The vector with a constant in every lane. */
IrValue *ir_const_splat(IrFunction *function, IrType type, const IrValue *lane);

#include "ir/query.h"
