/* Machine instructions: two-address x86-64, in one fixed-size record from selection to encoding.
 * Only the registers change on the way, from virtual to physical. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* The low four bits of a physical register are its number in the encoding. */
typedef uint32_t Reg;
/* clang-format off */
enum {
    NO_REG,
    RAX = 32, RCX, RDX, RBX, RSP, RBP, RSI, RDI, R8, R9, R10, R11, R12, R13, R14, R15,
    XMM0, XMM1,
    FIRST_VIRTUAL = 64,
};
/* clang-format on */

#define REG_COUNT 32

typedef uint32_t RegSet;
#define REG_BIT(reg) (1u << ((reg)&31))
#define GENERAL_REGS 0x0000ffffu
#define SSE_REGS 0xffff0000u

static inline bool reg_is_virtual(Reg reg) {
    return reg >= FIRST_VIRTUAL;
}

static inline bool reg_is_physical(Reg reg) {
    return reg >= RAX && reg < FIRST_VIRTUAL;
}

static inline Reg reg_first(RegSet set) {
    return RAX + __builtin_ctz(set);
}

#define EACH_REG(it, set)                                                                \
    for (Reg it, it##_rest = (set); it##_rest != 0 && (it = reg_first(it##_rest), true); \
         it##_rest &= it##_rest - 1)

typedef enum __attribute__((packed)) MOp {
    M_NOTHING, /* what is left of a removed instruction */
    M_LABEL,   /* starts a block, during selection only */
    M_MOV,
    M_MOVABS,
    M_MOVZX,
    M_MOVSX,
    M_LEA,
    M_XCHG,
    M_ZERO,
    M_ADD,
    M_OR,
    M_AND,
    M_SUB,
    M_XOR,
    M_CMP,
    M_TEST,
    M_BT, /* the carry flag takes the bit of the destination that the source numbers */
    M_IMUL,
    M_IMUL_BY, /* destination = source * immediate */
    M_NOT,
    M_NEG,
    M_MUL_WIDE,
    M_IMUL_WIDE,
    M_DIV,
    M_IDIV,
    M_SIGN_FILL,
    M_ROL,
    M_SHL,
    M_SHR,
    M_SAR,
    M_SET,
    M_CMOV,
    M_PUSH,
    M_POP,
    M_LEAVE,
    M_NOP,
    M_RDTSC,
    M_REP_MOVS,
    M_REP_STOS,

    M_MOVAPS,
    M_MOVUPS,
    M_MOVS,
    M_TO_SSE,
    M_FROM_SSE,
    M_ZERO_SSE,
    M_ADDS,
    M_SUBS,
    M_MULS,
    M_DIVS,
    M_MINS,
    M_MAXS,
    M_SQRTS,
    M_UCOMIS,
    M_XORPS,
    M_INT_TO_REAL,
    M_REAL_TO_INT,
    M_REAL_TO_REAL,

    /* On vectors. Those that differ only in the width of their lanes follow one another. */
    M_PADDB,
    M_PADDW,
    M_PADDD,
    M_PADDQ,
    M_ADDPS,
    M_ADDPD,
    M_PSUBB,
    M_PSUBW,
    M_PSUBD,
    M_PSUBQ,
    M_SUBPS,
    M_SUBPD,
    M_PMULLW,
    M_MULPS,
    M_MULPD,
    M_PMULHW,
    M_PMULHUW,
    M_PMULUDQ,
    M_PMADDWD,
    M_PSADBW,
    M_DIVPS,
    M_DIVPD,
    M_SQRTPS,
    M_SQRTPD,
    M_PMINUB,
    M_PMINSW,
    M_MINPS,
    M_MINPD,
    M_PMAXUB,
    M_PMAXSW,
    M_MAXPS,
    M_MAXPD,
    M_PAVGB,
    M_PAVGW,
    M_PAND,
    M_PANDN,
    M_POR,
    M_PXOR,
    M_PSLLW,
    M_PSLLD,
    M_PSLLQ,
    M_PSRLW,
    M_PSRLD,
    M_PSRLQ,
    M_PSRAW,
    M_PSRAD,
    M_PSRLDQ,
    M_PCMPEQB,
    M_PCMPEQW,
    M_PCMPEQD,
    M_PCMPGTB,
    M_PCMPGTW,
    M_PCMPGTD,
    M_CMPPS,
    M_CMPPD,
    M_PMOVMSKB,
    M_PUNPCKLBW,
    M_PUNPCKLWD,
    M_PUNPCKLDQ,
    M_PUNPCKLQDQ,
    M_PUNPCKHBW,
    M_PUNPCKHWD,
    M_PUNPCKHDQ,
    M_PACKSSWB,
    M_PACKUSWB,
    M_PACKSSDW,
    M_PSHUFD,
    M_PSHUFLW,
    M_PSHUFHW,
    M_SHUFPS,
    M_CVTDQ2PS,
    M_CVTDQ2PD,
    M_CVTTPS2DQ,
    M_CVTTPD2DQ,
    M_CVTPS2PD,
    M_CVTPD2PS,

    /* These four read the registers in `immediate`. */
    M_ASM,
    M_CALL,
    M_TAIL_CALL, /* from here on they end a block, in any number of M_JCC and then one other */
    M_RET,
    M_JCC,
    M_JMP,
    M_JMP_TABLE, /* to a block of the table that `immediate` numbers */
    M_UD2,
    M_OP_COUNT,
} MOp;

/* As the processor numbers them: flipping the low bit gives the opposite. */
typedef enum __attribute__((packed)) Condition {
    CC_B = 2,
    CC_AE,
    CC_E,
    CC_NE,
    CC_BE,
    CC_A,
    CC_S,
    CC_NS,
    CC_P,
    CC_NP,
    CC_L,
    CC_GE,
    CC_LE,
    CC_G,
    CC_COUNT,
} Condition;

static inline Condition condition_negated(Condition condition) {
    return (Condition)(condition ^ 1);
}

typedef enum __attribute__((packed)) OperandKind {
    OPERAND_NONE,
    OPERAND_REG,
    OPERAND_MEMORY,
    OPERAND_IMMEDIATE,
    OPERAND_BLOCK,  /* `ref` is its number */
    OPERAND_SYMBOL, /* `ref` is its number */
} OperandKind;

/* What a memory operand adds to its base, scaled index and offset. */
typedef enum __attribute__((packed)) Anchor {
    ANCHOR_NONE,
    ANCHOR_SLOT,     /* frame slot `ref`; it has no base until the frame is laid out */
    ANCHOR_SYMBOL,   /* symbol `ref`, relative to rip */
    ANCHOR_ABSOLUTE, /* symbol `ref`, as a 32-bit address */
    ANCHOR_POINTER,  /* the linker's pointer to symbol `ref`, relative to rip */
    ANCHOR_THREAD,   /* the fs segment */
} Anchor;

typedef struct Operand {
    OperandKind kind;
    Anchor anchor;
    uint8_t scale;
    Reg reg; /* or the base */
    Reg index;
    int32_t value; /* the immediate or the offset */
    uint32_t ref;
} Operand;

/* The places of an instruction that can name a register. */
enum {
    DESTINATION,
    SOURCE,
    BASE,
    INDEX,
    PLACE_COUNT
};

typedef enum MInstFlag {
    INST_FRAME = 1 << 0,    /* part of a prologue or an epilogue */
    INST_ASSIGNS = 1 << 1,  /* a copy into an IR variable */
    INST_CONSTANT = 1 << 2, /* it gives the same value wherever it stands */
    INST_VOLATILE = 1 << 3,
} MInstFlag;

typedef struct MInst {
    MOp op;
    uint8_t size; /* of the destination, in bytes */
    union {
        Condition condition;
        uint8_t source_size; /* for an op that has OP_CONVERTS */
    };
    uint8_t flags;
    OperandKind kinds[2]; /* at most one is memory */
    Anchor anchor;
    uint8_t scale;
    Reg regs[PLACE_COUNT];
    int32_t offset; /* also the upper half of M_MOVABS's immediate */
    uint32_t ref;
    int32_t immediate;
    uint32_t note; /* its identity: an index into the function's notes, if those are kept */
} MInst;

typedef enum OpTrait {
    OP_READS = 1 << 0, /* the destination; a source is always read */
    OP_WRITES = 1 << 1,
    OP_MEMORY_DESTINATION = 1 << 2, /* the operand may be in memory */
    OP_MEMORY_SOURCE = 1 << 3,
    OP_SETS_FLAGS = 1 << 4,
    OP_CONDITIONAL = 1 << 5, /* it reads the flags, and its name ends in the condition */
    OP_CONVERTS = 1 << 6,
    OP_SUFFIXED = 1 << 7, /* its AT&T name ends in the size */
    OP_SCALAR = 1 << 8,   /* its name ends in `ss` or `sd` */
    OP_IMPLICIT = 1 << 9, /* it uses registers that it does not name */
    OP_CHOOSES = 1 << 10, /* `immediate` is a third operand, of one byte */
} OpTrait;

typedef enum __attribute__((packed)) OpForm {
    ENCODE_SPECIAL,
    ENCODE_BARE,       /* the opcode alone */
    ENCODE_ARITHMETIC, /* `opcode` is the extension in the 0x80 group */
    ENCODE_UNARY,      /* in the 0xf6 group */
    ENCODE_SHIFT,      /* in the 0xd0 group */
    ENCODE_GENERAL,    /* register, register or memory */
    ENCODE_SSE,        /* likewise, with the prefix of a scalar */
    ENCODE_66,         /* likewise, after this prefix */
    ENCODE_F2,
    ENCODE_F3,
    ENCODE_PACKED_SHIFT, /* `opcode` is that of the shift by a register */
} OpForm;

typedef struct OpInfo {
    const char *name;
    uint16_t traits;
    OpForm encoding;
    uint16_t opcode;
    const char *explanation;
    RegSet reads;
    RegSet writes;
} OpInfo;

extern const OpInfo x86_ops[M_OP_COUNT];

const char *condition_name(Condition condition);
/* Untranslated. */
const char *inst_explanation(const MInst *inst);
const char *reg_name(Reg reg, unsigned size);
/* The full names, general registers first. */
const char *const *reg_names(void);

static inline bool inst_has(const MInst *inst, unsigned traits) {
    return (x86_ops[inst->op].traits & traits) != 0;
}

static inline bool inst_reads(const MInst *inst, unsigned place) {
    return place != DESTINATION || inst_has(inst, OP_READS);
}

static inline bool inst_writes(const MInst *inst, unsigned place) {
    return place == DESTINATION && inst_has(inst, OP_WRITES);
}

/* How many bytes of the register in a place take part. */
static inline unsigned inst_size_at(const MInst *inst, unsigned place) {
    if (place >= BASE)
        return inst->op == M_LEA ? inst->size : 8;
    return place == SOURCE && inst_has(inst, OP_CONVERTS) ? inst->source_size : inst->size;
}

static inline bool inst_has_memory(const MInst *inst) {
    return inst->kinds[DESTINATION] == OPERAND_MEMORY || inst->kinds[SOURCE] == OPERAND_MEMORY;
}

/* From register to register. The bytes above its size are left unspecified. */
static inline bool inst_is_copy(const MInst *inst) {
    return (inst->op == M_MOV || inst->op == M_MOVAPS) && inst->kinds[DESTINATION] == OPERAND_REG &&
           inst->kinds[SOURCE] == OPERAND_REG;
}

static inline bool inst_ends_block(const MInst *inst) {
    return inst->op >= M_TAIL_CALL;
}

static inline bool inst_leaves_function(const MInst *inst) {
    return inst->op == M_RET || inst->op == M_TAIL_CALL;
}

static inline int64_t inst_wide_immediate(const MInst *inst) {
    return (int64_t)((uint64_t)(uint32_t)inst->offset << 32 | (uint32_t)inst->immediate);
}

/* Whether two instructions do the same, their destination registers aside. */
static inline bool inst_same_source(const MInst *a, const MInst *b) {
    return a->op == b->op && a->size == b->size && a->source_size == b->source_size &&
           a->kinds[SOURCE] == b->kinds[SOURCE] && a->regs[SOURCE] == b->regs[SOURCE] &&
           a->anchor == b->anchor && a->ref == b->ref && a->regs[BASE] == b->regs[BASE] &&
           a->regs[INDEX] == b->regs[INDEX] && a->scale == b->scale && a->offset == b->offset &&
           a->immediate == b->immediate;
}

static inline bool fits_int8(int64_t value) {
    return value == (int8_t)value;
}

static inline bool fits_int32(int64_t value) {
    return value == (int32_t)value;
}

#define NO_OPERAND ((Operand){0})

static inline Operand in_reg(Reg reg) {
    return (Operand){.kind = OPERAND_REG, .reg = reg};
}

static inline Operand immediate(int32_t value) {
    return (Operand){.kind = OPERAND_IMMEDIATE, .value = value};
}

static inline Operand at_reg(Reg base, int32_t offset) {
    return (Operand){.kind = OPERAND_MEMORY, .reg = base, .value = offset};
}

static inline Operand at_indexed(Reg base, Reg index, unsigned scale) {
    return (Operand){.kind = OPERAND_MEMORY, .reg = base, .index = index, .scale = scale};
}

static inline Operand at_anchor(Anchor anchor, uint32_t ref, int32_t offset) {
    return (Operand){.kind = OPERAND_MEMORY, .anchor = anchor, .ref = ref, .value = offset};
}

static inline Operand displaced(Operand memory, int32_t offset) {
    memory.value += offset;
    return memory;
}

static inline Operand to_symbol(uint32_t symbol) {
    return (Operand){.kind = OPERAND_SYMBOL, .ref = symbol};
}

static inline void inst_set(MInst *inst, unsigned place, Operand operand) {
    inst->kinds[place] = operand.kind;
    inst->regs[place] = operand.kind == OPERAND_REG ? operand.reg : NO_REG;
    if (operand.kind == OPERAND_IMMEDIATE) {
        inst->immediate = operand.value;
    } else if (operand.kind == OPERAND_MEMORY) {
        inst->anchor = operand.anchor;
        inst->scale = operand.scale;
        inst->regs[BASE] = operand.reg;
        inst->regs[INDEX] = operand.index;
        inst->offset = operand.value;
        inst->ref = operand.ref;
    } else if (operand.kind >= OPERAND_BLOCK) {
        inst->ref = operand.ref;
    }
}

static inline Operand inst_memory(const MInst *inst) {
    return (Operand){OPERAND_MEMORY,    inst->anchor, inst->scale, inst->regs[BASE],
                     inst->regs[INDEX], inst->offset, inst->ref};
}

static inline MInst inst_make(MOp op, unsigned size, Operand destination, Operand source) {
    MInst inst = {.op = op, .size = size};
    inst_set(&inst, DESTINATION, destination);
    inst_set(&inst, SOURCE, source);
    return inst;
}

/* The op that moves `size` bytes of a class between a register and memory. */
static inline MOp transfer_op(bool is_real, unsigned size) {
    return !is_real ? M_MOV : size == 16 ? M_MOVUPS : M_MOVS;
}
