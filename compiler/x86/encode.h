/* One instruction as bytes. Where there is a choice, it is the one that GNU as makes. */
#pragma once

#include "x86/module.h"

#define LONGEST_INSTRUCTION 16

typedef struct Encoder {
    uint8_t *at;
    uint8_t *fixup; /* the four bytes that await the instruction's symbol, or NULL */
} Encoder;

/* Anything but a jump to a block, and inline assembly. */
void encode_inst(Encoder *encoder, const MInst *inst);
/* `size` is 2 for the short form. The distance counts from the end of the jump. */
void encode_jump(uint8_t *at, const MInst *inst, unsigned size, int32_t distance);
void encode_padding(uint8_t *at, unsigned size);

static inline unsigned long_jump_size(const MInst *inst) {
    return inst->op == M_JCC ? 6 : 5;
}
