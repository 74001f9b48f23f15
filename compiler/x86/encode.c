#include "x86/encode.h"

enum {
    REX = 0x40,
    REX_W = 0x48,
    OPERAND_16 = 0x66,
    SCALAR_32 = 0xf3,
    SCALAR_64 = 0xf2
};

/* What precedes the operands. */
typedef struct Opcode {
    uint8_t prefix;
    uint8_t rex;
    uint16_t code;
} Opcode;

static inline void put(Encoder *encoder, unsigned byte) {
    *encoder->at++ = (uint8_t)byte;
}

static inline void put_integer(Encoder *encoder, int64_t value, unsigned size) {
    memcpy(encoder->at, &value, sizeof(value));
    encoder->at += size;
}

static inline void put_opcode(Encoder *encoder, Opcode opcode) {
    if (opcode.prefix != 0)
        put(encoder, opcode.prefix);
    if (opcode.rex != 0)
        put(encoder, opcode.rex | REX);
    if (opcode.code > 0xff)
        put(encoder, opcode.code >> 8);
    put(encoder, opcode.code);
}

/* Without a REX prefix these numbers would mean ah to bh. */
static inline uint8_t byte_rex(Reg reg, unsigned size) {
    return size == 1 && reg >= RSP ? REX : 0;
}

static inline Opcode sized(const MInst *inst, unsigned code) {
    return (Opcode){inst->size == 2 ? OPERAND_16 : 0, inst->size == 8 ? REX_W : 0, (uint16_t)code};
}

/* For ops whose byte form is `code` and whose other forms are the next number. */
static inline Opcode any_size(const MInst *inst, unsigned code) {
    Opcode opcode = sized(inst, code + (inst->size != 1));
    opcode.rex |= byte_rex(MAX(inst->regs[DESTINATION], inst->regs[SOURCE]), inst->size);
    return opcode;
}

static inline void put_address(Encoder *encoder, const MInst *inst, unsigned field) {
    Reg base = inst->regs[BASE];
    Reg index = inst->regs[INDEX];
    unsigned scaled =
        index != NO_REG ? (unsigned)__builtin_ctz(inst->scale) << 6 | (index & 7) << 3 : 4 << 3;
    if (G_UNLIKELY(base == NO_REG)) {
        bool is_relative = inst->anchor == ANCHOR_SYMBOL || inst->anchor == ANCHOR_POINTER;
        bool has_symbol = is_relative || inst->anchor == ANCHOR_ABSOLUTE;
        put(encoder, field | (is_relative ? 5 : 4));
        if (!is_relative)
            put(encoder, scaled | 5);
        encoder->fixup = has_symbol ? encoder->at : NULL;
        put_integer(encoder, has_symbol ? 0 : inst->offset, 4);
        return;
    }
    unsigned mode = inst->offset == 0 && (base & 7) != 5 ? 0 : fits_int8(inst->offset) ? 1 : 2;
    if (index != NO_REG || (base & 7) == 4) {
        put(encoder, mode << 6 | field | 4);
        put(encoder, scaled | (base & 7));
    } else {
        put(encoder, mode << 6 | field | (base & 7));
    }
    put_integer(encoder, inst->offset, mode * mode);
}

/* `field` is a register or an opcode extension, and `place` is the operand that may be memory. */
static void put_modrm(Encoder *encoder, Opcode opcode, unsigned field, const MInst *inst,
                      unsigned place) {
    Reg reg = inst->regs[place];
    if (G_UNLIKELY(inst->anchor == ANCHOR_THREAD))
        put(encoder, 0x64);
    opcode.rex |=
        (field & 8) >> 1 | (inst->regs[INDEX] & 8) >> 2 | ((reg | inst->regs[BASE]) & 8) >> 3;
    put_opcode(encoder, opcode);
    if (reg != NO_REG)
        put(encoder, 0xc0 | (field & 7) << 3 | (reg & 7));
    else
        put_address(encoder, inst, (field & 7) << 3);
}

static inline void put_load_form(Encoder *encoder, Opcode opcode, const MInst *inst) {
    put_modrm(encoder, opcode, inst->regs[DESTINATION], inst, SOURCE);
}

static inline void put_store_form(Encoder *encoder, Opcode opcode, const MInst *inst) {
    put_modrm(encoder, opcode, inst->regs[SOURCE], inst, DESTINATION);
}

static inline void put_either_form(Encoder *encoder, const MInst *inst, unsigned code) {
    if (inst->kinds[SOURCE] == OPERAND_MEMORY)
        put_load_form(encoder, any_size(inst, code + 2), inst);
    else
        put_store_form(encoder, any_size(inst, code), inst);
}

static inline void put_with_reg(Encoder *encoder, Opcode opcode, Reg reg) {
    opcode.rex |= (reg & 8) >> 3;
    opcode.code += reg & 7;
    put_opcode(encoder, opcode);
}

static inline void put_immediate(Encoder *encoder, const MInst *inst) {
    put_integer(encoder, inst->immediate, MIN(inst->size, 4));
}

static void put_move(Encoder *encoder, const MInst *inst) {
    if (inst->kinds[SOURCE] != OPERAND_IMMEDIATE) {
        put_either_form(encoder, inst, 0x88);
        return;
    }
    if (inst->kinds[DESTINATION] == OPERAND_REG && inst->size == 4)
        put_with_reg(encoder, sized(inst, 0xb8), inst->regs[DESTINATION]);
    else
        put_modrm(encoder, any_size(inst, 0xc6), 0, inst, DESTINATION);
    put_immediate(encoder, inst);
}

static void put_with_immediate(Encoder *encoder, const MInst *inst, unsigned for_rax, unsigned code,
                               unsigned extension) {
    if (inst->regs[DESTINATION] == RAX)
        put_opcode(encoder, any_size(inst, for_rax));
    else
        put_modrm(encoder, any_size(inst, code), extension, inst, DESTINATION);
    put_immediate(encoder, inst);
}

static void put_arithmetic(Encoder *encoder, const MInst *inst, unsigned extension) {
    if (inst->kinds[SOURCE] != OPERAND_IMMEDIATE) {
        put_either_form(encoder, inst, 8 * extension);
    } else if (inst->size > 1 && fits_int8(inst->immediate)) {
        put_modrm(encoder, sized(inst, 0x83), extension, inst, DESTINATION);
        put(encoder, inst->immediate);
    } else {
        put_with_immediate(encoder, inst, 8 * extension + 4, 0x80, extension);
    }
}

static void put_shift(Encoder *encoder, const MInst *inst, unsigned extension) {
    unsigned code = inst->kinds[SOURCE] == OPERAND_REG ? 0xd2 : inst->immediate == 1 ? 0xd0 : 0xc0;
    put_modrm(encoder, any_size(inst, code), extension, inst, DESTINATION);
    if (code == 0xc0)
        put(encoder, inst->immediate);
}

static void put_extension(Encoder *encoder, const MInst *inst, unsigned code) {
    if (inst->source_size == 4 && inst->op == M_MOVZX) {
        put_either_form(encoder, inst, 0x88);
        return;
    }
    Opcode opcode = sized(inst, inst->source_size == 4 ? 0x63 : code + (inst->source_size == 2));
    opcode.rex |= byte_rex(inst->regs[SOURCE], inst->source_size);
    put_load_form(encoder, opcode, inst);
}

static uint8_t scalar_prefix(unsigned size) {
    return size == 4 ? SCALAR_32 : SCALAR_64;
}

static void put_sse(Encoder *encoder, const MInst *inst, uint8_t prefix, unsigned code) {
    Opcode opcode = {prefix, 0, (uint16_t)code};
    if (inst->kinds[DESTINATION] == OPERAND_MEMORY) {
        opcode.code++;
        put_store_form(encoder, opcode, inst);
    } else {
        put_load_form(encoder, opcode, inst);
    }
    if (inst_has(inst, OP_CHOOSES))
        put(encoder, inst->immediate);
}

/* By a constant, the width picks one of the groups 0x71 to 0x73, and the kind is an extension. */
static void put_packed_shift(Encoder *encoder, const MInst *inst, unsigned code) {
    if (inst->kinds[SOURCE] != OPERAND_IMMEDIATE) {
        put_sse(encoder, inst, OPERAND_16, code);
        return;
    }
    unsigned extension = 2 * (code >> 4 & 3) + (inst->op == M_PSRLDQ);
    put_modrm(encoder, (Opcode){OPERAND_16, 0, 0x0f70 | (code & 3)}, extension, inst, DESTINATION);
    put(encoder, inst->immediate);
}

static void put_transfer(Encoder *encoder, const MInst *inst, unsigned code) {
    if (inst->kinds[SOURCE] != OPERAND_SYMBOL) {
        put_modrm(encoder, (Opcode){.code = 0xff}, inst->op == M_CALL ? 2 : 4, inst, SOURCE);
        return;
    }
    put(encoder, code);
    encoder->fixup = encoder->at;
    put_integer(encoder, 0, 4);
}

static void put_exchange(Encoder *encoder, const MInst *inst, unsigned code) {
    Reg to = inst->regs[DESTINATION];
    Reg from = inst->regs[SOURCE];
    if (to == RAX || from == RAX)
        put_with_reg(encoder, sized(inst, 0x90), MAX(to, from));
    else
        put_store_form(encoder, sized(inst, code), inst);
}

static void put_special_sse(Encoder *encoder, const MInst *inst, uint16_t code) {
    uint8_t wide = inst->size == 8 ? REX_W : 0;
    switch (inst->op) {
    case M_TO_SSE:
        put_load_form(encoder, (Opcode){OPERAND_16, wide, code}, inst);
        break;
    case M_FROM_SSE:
        put_store_form(encoder, (Opcode){OPERAND_16, wide, code}, inst);
        break;
    case M_ZERO_SSE:
        put_modrm(encoder, (Opcode){.code = code}, inst->regs[DESTINATION], inst, DESTINATION);
        break;
    case M_UCOMIS:
        put_load_form(encoder, (Opcode){inst->size == 8 ? OPERAND_16 : 0, 0, code}, inst);
        break;
    case M_INT_TO_REAL:
        wide = inst->source_size == 8 ? REX_W : 0;
        put_load_form(encoder, (Opcode){scalar_prefix(inst->size), wide, code}, inst);
        break;
    default:
        wide = inst->op == M_REAL_TO_INT ? wide : 0;
        put_load_form(encoder, (Opcode){scalar_prefix(inst->source_size), wide, code}, inst);
    }
}

static void put_special(Encoder *encoder, const MInst *inst, uint16_t code) {
    Reg to = inst->regs[DESTINATION];
    switch (inst->op) {
    case M_MOVABS:
        put_with_reg(encoder, sized(inst, 0xb8), to);
        put_integer(encoder, inst_wide_immediate(inst), 8);
        break;
    case M_MOVZX:
    case M_MOVSX:
        put_extension(encoder, inst, code);
        break;
    case M_XCHG:
        put_exchange(encoder, inst, code);
        break;
    case M_ZERO:
        put_modrm(encoder, sized(inst, code), to, inst, DESTINATION);
        break;
    case M_TEST:
        if (inst->kinds[SOURCE] == OPERAND_IMMEDIATE)
            put_with_immediate(encoder, inst, 0xa8, 0xf6, 0);
        else
            put_store_form(encoder, any_size(inst, 0x84), inst);
        break;
    case M_BT:
        put_store_form(encoder, sized(inst, code), inst);
        break;
    case M_IMUL_BY:
        put_load_form(encoder, sized(inst, fits_int8(inst->immediate) ? 0x6b : 0x69), inst);
        put_integer(encoder, inst->immediate, fits_int8(inst->immediate) ? 1 : 4);
        break;
    case M_SIGN_FILL:
        put_opcode(encoder, sized(inst, code));
        break;
    case M_SET:
        put_modrm(encoder, (Opcode){0, byte_rex(to, 1), code + inst->condition}, 0, inst,
                  DESTINATION);
        break;
    case M_PUSH:
    case M_POP:
        put_with_reg(encoder, (Opcode){.code = code}, MAX(to, inst->regs[SOURCE]));
        break;
    case M_CALL:
    case M_TAIL_CALL:
    case M_JMP_TABLE:
        put_transfer(encoder, inst, code);
        break;
    default:
        put_special_sse(encoder, inst, code);
    }
}

void encode_inst(Encoder *encoder, const MInst *inst) {
    if (inst->op == M_MOV) {
        put_move(encoder, inst);
        return;
    }
    const OpInfo *info = &x86_ops[inst->op];
    switch (info->encoding) {
    case ENCODE_BARE:
        put_opcode(encoder, (Opcode){.code = info->opcode});
        break;
    case ENCODE_ARITHMETIC:
        put_arithmetic(encoder, inst, info->opcode);
        break;
    case ENCODE_UNARY:
        put_modrm(encoder, any_size(inst, 0xf6), info->opcode, inst,
                  inst->kinds[DESTINATION] != OPERAND_NONE ? DESTINATION : SOURCE);
        break;
    case ENCODE_SHIFT:
        put_shift(encoder, inst, info->opcode);
        break;
    case ENCODE_GENERAL:
        put_load_form(encoder, sized(inst, info->opcode + inst->condition), inst);
        break;
    case ENCODE_SSE:
        put_sse(encoder, inst, inst_has(inst, OP_SCALAR) ? scalar_prefix(inst->size) : 0,
                info->opcode);
        break;
    case ENCODE_66:
        put_sse(encoder, inst, OPERAND_16, info->opcode);
        break;
    case ENCODE_F2:
    case ENCODE_F3:
        put_sse(encoder, inst, info->encoding == ENCODE_F2 ? SCALAR_64 : SCALAR_32, info->opcode);
        break;
    case ENCODE_PACKED_SHIFT:
        put_packed_shift(encoder, inst, info->opcode);
        break;
    case ENCODE_SPECIAL:
        put_special(encoder, inst, info->opcode);
    }
}

void encode_jump(uint8_t *at, const MInst *inst, unsigned size, int32_t distance) {
    bool is_conditional = inst->op == M_JCC;
    if (size == 2) {
        at[0] = is_conditional ? 0x70 + inst->condition : 0xeb;
        at[1] = (uint8_t)distance;
        return;
    }
    if (is_conditional)
        *at++ = 0x0f;
    *at++ = is_conditional ? 0x80 + inst->condition : 0xe9;
    memcpy(at, &distance, sizeof(distance));
}

void encode_padding(uint8_t *at, unsigned size) {
    static const char *const nops[] = {
        "",
        "\x90",
        "\x66\x90",
        "\x0f\x1f\x00",
        "\x0f\x1f\x40\x00",
        "\x0f\x1f\x44\x00\x00",
        "\x66\x0f\x1f\x44\x00\x00",
        "\x0f\x1f\x80\x00\x00\x00\x00",
        "\x0f\x1f\x84\x00\x00\x00\x00\x00",
        "\x66\x0f\x1f\x84\x00\x00\x00\x00\x00",
        "\x66\x2e\x0f\x1f\x84\x00\x00\x00\x00\x00",
        "\x66\x66\x2e\x0f\x1f\x84\x00\x00\x00\x00\x00",
    };
    for (unsigned step; size > 0; size -= step, at += step) {
        step = MIN(size, G_N_ELEMENTS(nops) - 1);
        memcpy(at, nops[step], step);
    }
}
