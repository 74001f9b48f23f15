/* The instruction set that we use: for each op its name, operands, encoding and meaning. */
#include "x86/instruction.h"

#include "base/i18n.h"

#define UPDATES (OP_READS | OP_WRITES)
#define EITHER_MEMORY (OP_MEMORY_DESTINATION | OP_MEMORY_SOURCE)
#define LOADS (OP_WRITES | OP_MEMORY_SOURCE)
#define BINARY (UPDATES | EITHER_MEMORY | OP_SETS_FLAGS | OP_SUFFIXED)
#define UNARY (UPDATES | OP_MEMORY_DESTINATION | OP_SETS_FLAGS | OP_SUFFIXED)
#define WIDE (OP_MEMORY_SOURCE | OP_SETS_FLAGS | OP_SUFFIXED | OP_IMPLICIT)
#define SCALAR (UPDATES | OP_MEMORY_SOURCE | OP_SCALAR)
/* Its memory must be aligned to 16 bytes, as spill slots and constants are. */
#define PACKED (UPDATES | OP_MEMORY_SOURCE)
#define RAX_RDX (REG_BIT(RAX) | REG_BIT(RDX))
#define RDI_RCX (REG_BIT(RDI) | REG_BIT(RCX))

#define ADDS_LANES N_("Adds two vectors, lane by lane")
#define SUBTRACTS_LANES N_("Subtracts one vector from another, lane by lane")
#define MULTIPLIES_LANES N_("Multiplies two vectors, lane by lane")
#define KEEPS_UPPER_HALVES N_("Multiplies 16-bit lanes, and keeps the upper half of each product")
#define DIVIDES_LANES N_("Divides one vector by another, lane by lane")
#define TAKES_ROOTS N_("Takes the square root of each lane")
#define KEEPS_SMALLER N_("Keeps the smaller value in each lane")
#define KEEPS_LARGER N_("Keeps the larger value in each lane")
#define AVERAGES_LANES N_("Averages two vectors lane by lane, rounding up")
#define SHIFTS_LEFT N_("Shifts each lane to the left")
#define SHIFTS_RIGHT N_("Shifts each lane to the right, bringing in zeros")
#define SHIFTS_WITH_SIGN N_("Shifts each lane to the right, keeping its sign")
#define MASKS_EQUAL \
    N_("Fills a lane with ones where the operands are equal, and with zeros elsewhere")
#define MASKS_GREATER \
    N_("Fills a lane with ones where the destination is greater, and with zeros elsewhere")
#define MASKS_REALS N_("Compares reals as the constant says, filling each lane with ones or zeros")
#define INTERLEAVES_LOW N_("Interleaves the lanes of the lower halves of two vectors")
#define INTERLEAVES_HIGH N_("Interleaves the lanes of the upper halves of two vectors")
#define PACKS_LANES N_("Packs two vectors into lanes half as wide, clamping what does not fit")
#define SHUFFLES_LANES N_("Copies lanes in the order that the constant gives")
#define LANES_TO_REALS N_("Converts lanes of integers to reals")
#define LANES_TO_INTEGERS N_("Converts lanes of reals to integers, dropping the fractions")
#define LANES_TO_PRECISION N_("Converts lanes of reals to the other precision")

const OpInfo x86_ops[M_OP_COUNT] = {
    [M_MOV] = {"mov", OP_WRITES | EITHER_MEMORY | OP_SUFFIXED, ENCODE_SPECIAL, 0,
               N_("Copies the source to the destination")},
    [M_MOVABS] = {"movabs", OP_WRITES | OP_SUFFIXED, ENCODE_SPECIAL, 0,
                  N_("Puts a full 64-bit constant in a register")},
    [M_MOVZX] = {"movz", LOADS | OP_CONVERTS, ENCODE_SPECIAL, 0x0fb6,
                 N_("Copies a narrow value and fills the upper bits with zeros")},
    [M_MOVSX] = {"movs", LOADS | OP_CONVERTS, ENCODE_SPECIAL, 0x0fbe,
                 N_("Copies a narrow value and fills the upper bits with its sign")},
    [M_LEA] = {"lea", OP_WRITES | OP_SUFFIXED, ENCODE_GENERAL, 0x8d,
               N_("Computes an address, or a sum of the same form, without reading memory")},
    [M_XCHG] = {"xchg", UPDATES | OP_SUFFIXED, ENCODE_SPECIAL, 0x87, N_("Exchanges two registers")},
    [M_ZERO] = {"xor", OP_WRITES | OP_SETS_FLAGS | OP_SUFFIXED, ENCODE_SPECIAL, 0x31,
                N_("Clears a register: any value exclusive-or itself is zero")},
    [M_ADD] = {"add", BINARY, ENCODE_ARITHMETIC, 0, N_("Adds the source to the destination")},
    [M_OR] = {"or", BINARY, ENCODE_ARITHMETIC, 1,
              N_("Sets the bits that are set in either operand")},
    [M_AND] = {"and", BINARY, ENCODE_ARITHMETIC, 4,
               N_("Keeps the bits that are set in both operands")},
    [M_SUB] = {"sub", BINARY, ENCODE_ARITHMETIC, 5,
               N_("Subtracts the source from the destination")},
    [M_XOR] = {"xor", BINARY, ENCODE_ARITHMETIC, 6,
               N_("Flips the bits of the destination that are set in the source")},
    [M_CMP] = {"cmp", BINARY & ~OP_WRITES, ENCODE_ARITHMETIC, 7,
               N_("Compares two integers, setting the flags as a subtraction would")},
    [M_TEST] = {"test", (BINARY & ~OP_WRITES) & ~OP_MEMORY_SOURCE, ENCODE_SPECIAL, 0,
                N_("Sets the flags from the bits that both operands have")},
    [M_BT] =
        {"bt", OP_READS | OP_SETS_FLAGS | OP_SUFFIXED, ENCODE_SPECIAL, 0x0fa3,
         N_("Copies one bit of the destination, whose number is the source, to the carry flag")},
    [M_IMUL] = {"imul", BINARY & ~OP_MEMORY_DESTINATION, ENCODE_GENERAL, 0x0faf,
                N_("Multiplies the destination by the source")},
    [M_IMUL_BY] = {"imul", LOADS | OP_SETS_FLAGS | OP_SUFFIXED, ENCODE_SPECIAL, 0,
                   N_("Multiplies the source by a constant, into the destination")},
    [M_NOT] = {"not", UNARY & ~OP_SETS_FLAGS, ENCODE_UNARY, 2, N_("Flips every bit")},
    [M_NEG] = {"neg", UNARY, ENCODE_UNARY, 3, N_("Changes the sign of an integer")},
    [M_MUL_WIDE] = {"mul", WIDE, ENCODE_UNARY, 4,
                    N_("Multiplies `rax` without sign; the upper half goes to `rdx`"), REG_BIT(RAX),
                    RAX_RDX},
    [M_IMUL_WIDE] = {"imul", WIDE, ENCODE_UNARY, 5,
                     N_("Multiplies `rax` with sign; the upper half goes to `rdx`"), REG_BIT(RAX),
                     RAX_RDX},
    [M_DIV] = {"div", WIDE, ENCODE_UNARY, 6,
               N_("Divides `rdx:rax` without sign: quotient in `rax`, remainder in `rdx`"), RAX_RDX,
               RAX_RDX},
    [M_IDIV] = {"idiv", WIDE, ENCODE_UNARY, 7,
                N_("Divides `rdx:rax` with sign: quotient in `rax`, remainder in `rdx`"), RAX_RDX,
                RAX_RDX},
    [M_SIGN_FILL] = {"cqo", OP_IMPLICIT, ENCODE_SPECIAL, 0x99,
                     N_("Fills `rdx` with the sign of `rax`, ready for a division"), REG_BIT(RAX),
                     REG_BIT(RDX)},
    [M_ROL] = {"rol", UNARY | OP_CONVERTS, ENCODE_SHIFT, 0, N_("Rotates the bits to the left")},
    [M_SHL] = {"shl", UNARY | OP_CONVERTS, ENCODE_SHIFT, 4,
               N_("Shifts to the left, which multiplies by a power of two")},
    [M_SHR] = {"shr", UNARY | OP_CONVERTS, ENCODE_SHIFT, 5,
               N_("Shifts to the right, bringing in zeros")},
    [M_SAR] = {"sar", UNARY | OP_CONVERTS, ENCODE_SHIFT, 7,
               N_("Shifts to the right, keeping the sign")},
    [M_SET] = {"set", OP_WRITES | OP_CONDITIONAL, ENCODE_SPECIAL, 0x0f90,
               N_("Writes 1 if the flags meet the condition, and 0 if not")},
    [M_CMOV] = {"cmov", UPDATES | OP_MEMORY_SOURCE | OP_CONDITIONAL, ENCODE_GENERAL, 0x0f40,
                N_("Copies the source only if the flags meet the condition, with no jump")},
    [M_PUSH] = {"push", OP_SUFFIXED, ENCODE_SPECIAL, 0x50, N_("Saves a register on the stack")},
    [M_POP] = {"pop", OP_WRITES | OP_SUFFIXED, ENCODE_SPECIAL, 0x58,
               N_("Takes a register back from the stack")},
    [M_LEAVE] = {"leave", 0, ENCODE_BARE, 0xc9,
                 N_("Releases the frame and restores the caller's `rbp`")},
    [M_NOP] = {"nop", 0, ENCODE_BARE, 0x90, N_("Does nothing")},
    [M_RDTSC] = {"rdtsc", OP_IMPLICIT, ENCODE_BARE, 0x0f31,
                 N_("Reads the processor's time-stamp counter into `edx:eax`"), 0, RAX_RDX},
    [M_REP_MOVS] = {"rep movsb", OP_IMPLICIT, ENCODE_BARE, 0xf3a4,
                    N_("Copies `rcx` bytes from the address in `rsi` to that in `rdi`"),
                    RDI_RCX | REG_BIT(RSI), RDI_RCX | REG_BIT(RSI)},
    [M_REP_STOS] = {"rep stosb", OP_IMPLICIT, ENCODE_BARE, 0xf3aa,
                    N_("Fills `rcx` bytes at the address in `rdi` with `al`"),
                    RDI_RCX | REG_BIT(RAX), RDI_RCX},

    [M_MOVAPS] = {"movaps", OP_WRITES | EITHER_MEMORY, ENCODE_SSE, 0x0f28,
                  N_("Copies a whole SSE register")},
    [M_MOVUPS] = {"movups", OP_WRITES, ENCODE_SSE, 0x0f10, N_("Moves 16 bytes at once")},
    [M_MOVS] = {"mov", OP_WRITES | OP_SCALAR, ENCODE_SSE, 0x0f10,
                N_("Moves a real between an SSE register and memory")},
    [M_TO_SSE] = {"mov", OP_WRITES, ENCODE_SPECIAL, 0x0f6e,
                  N_("Copies the bits of a general register to an SSE register")},
    [M_FROM_SSE] = {"mov", OP_WRITES, ENCODE_SPECIAL, 0x0f7e,
                    N_("Copies the bits of an SSE register to a general register")},
    [M_ZERO_SSE] = {"xorps", OP_WRITES, ENCODE_SPECIAL, 0x0f57, N_("Clears an SSE register")},
    [M_ADDS] = {"add", SCALAR, ENCODE_SSE, 0x0f58, N_("Adds two reals")},
    [M_SUBS] = {"sub", SCALAR, ENCODE_SSE, 0x0f5c, N_("Subtracts one real from another")},
    [M_MULS] = {"mul", SCALAR, ENCODE_SSE, 0x0f59, N_("Multiplies two reals")},
    [M_DIVS] = {"div", SCALAR, ENCODE_SSE, 0x0f5e, N_("Divides one real by another")},
    [M_MINS] = {"min", SCALAR, ENCODE_SSE, 0x0f5d, N_("Keeps the smaller of two reals")},
    [M_MAXS] = {"max", SCALAR, ENCODE_SSE, 0x0f5f, N_("Keeps the larger of two reals")},
    [M_SQRTS] = {"sqrt", SCALAR, ENCODE_SSE, 0x0f51, N_("Takes the square root of a real")},
    [M_UCOMIS] = {"ucomi", (SCALAR & ~OP_WRITES) | OP_SETS_FLAGS, ENCODE_SPECIAL, 0x0f2e,
                  N_("Compares two reals; a NaN sets the parity flag")},
    [M_XORPS] = {"xorps", UPDATES, ENCODE_SSE, 0x0f57,
                 N_("Flips chosen bits of an SSE register, such as the sign")},
    [M_INT_TO_REAL] = {"cvtsi2", SCALAR | OP_CONVERTS, ENCODE_SPECIAL, 0x0f2a,
                       N_("Converts an integer to a real")},
    [M_REAL_TO_INT] = {"cvtt", LOADS | OP_CONVERTS, ENCODE_SPECIAL, 0x0f2c,
                       N_("Converts a real to an integer, dropping the fraction")},
    [M_REAL_TO_REAL] = {"cvt", UPDATES | OP_MEMORY_SOURCE | OP_CONVERTS, ENCODE_SPECIAL, 0x0f5a,
                        N_("Converts a real to the other precision")},

    [M_PADDB] = {"paddb", PACKED, ENCODE_66, 0x0ffc, ADDS_LANES},
    [M_PADDW] = {"paddw", PACKED, ENCODE_66, 0x0ffd, ADDS_LANES},
    [M_PADDD] = {"paddd", PACKED, ENCODE_66, 0x0ffe, ADDS_LANES},
    [M_PADDQ] = {"paddq", PACKED, ENCODE_66, 0x0fd4, ADDS_LANES},
    [M_ADDPS] = {"addps", PACKED, ENCODE_SSE, 0x0f58, ADDS_LANES},
    [M_ADDPD] = {"addpd", PACKED, ENCODE_66, 0x0f58, ADDS_LANES},
    [M_PSUBB] = {"psubb", PACKED, ENCODE_66, 0x0ff8, SUBTRACTS_LANES},
    [M_PSUBW] = {"psubw", PACKED, ENCODE_66, 0x0ff9, SUBTRACTS_LANES},
    [M_PSUBD] = {"psubd", PACKED, ENCODE_66, 0x0ffa, SUBTRACTS_LANES},
    [M_PSUBQ] = {"psubq", PACKED, ENCODE_66, 0x0ffb, SUBTRACTS_LANES},
    [M_SUBPS] = {"subps", PACKED, ENCODE_SSE, 0x0f5c, SUBTRACTS_LANES},
    [M_SUBPD] = {"subpd", PACKED, ENCODE_66, 0x0f5c, SUBTRACTS_LANES},
    [M_PMULLW] = {"pmullw", PACKED, ENCODE_66, 0x0fd5, MULTIPLIES_LANES},
    [M_MULPS] = {"mulps", PACKED, ENCODE_SSE, 0x0f59, MULTIPLIES_LANES},
    [M_MULPD] = {"mulpd", PACKED, ENCODE_66, 0x0f59, MULTIPLIES_LANES},
    [M_PMULHW] = {"pmulhw", PACKED, ENCODE_66, 0x0fe5, KEEPS_UPPER_HALVES},
    [M_PMULHUW] = {"pmulhuw", PACKED, ENCODE_66, 0x0fe4, KEEPS_UPPER_HALVES},
    [M_PMULUDQ] = {"pmuludq", PACKED, ENCODE_66, 0x0ff4,
                   N_("Multiplies the first and third 32-bit lanes, giving two 64-bit products")},
    [M_PMADDWD] = {"pmaddwd", PACKED, ENCODE_66, 0x0ff5,
                   N_("Multiplies 16-bit lanes, and adds the products two by two")},
    [M_PSADBW] = {"psadbw", PACKED, ENCODE_66, 0x0ff6,
                  N_("Adds up the distances between bytes, eight by eight")},
    [M_DIVPS] = {"divps", PACKED, ENCODE_SSE, 0x0f5e, DIVIDES_LANES},
    [M_DIVPD] = {"divpd", PACKED, ENCODE_66, 0x0f5e, DIVIDES_LANES},
    [M_SQRTPS] = {"sqrtps", LOADS, ENCODE_SSE, 0x0f51, TAKES_ROOTS},
    [M_SQRTPD] = {"sqrtpd", LOADS, ENCODE_66, 0x0f51, TAKES_ROOTS},
    [M_PMINUB] = {"pminub", PACKED, ENCODE_66, 0x0fda, KEEPS_SMALLER},
    [M_PMINSW] = {"pminsw", PACKED, ENCODE_66, 0x0fea, KEEPS_SMALLER},
    [M_MINPS] = {"minps", PACKED, ENCODE_SSE, 0x0f5d, KEEPS_SMALLER},
    [M_MINPD] = {"minpd", PACKED, ENCODE_66, 0x0f5d, KEEPS_SMALLER},
    [M_PMAXUB] = {"pmaxub", PACKED, ENCODE_66, 0x0fde, KEEPS_LARGER},
    [M_PMAXSW] = {"pmaxsw", PACKED, ENCODE_66, 0x0fee, KEEPS_LARGER},
    [M_MAXPS] = {"maxps", PACKED, ENCODE_SSE, 0x0f5f, KEEPS_LARGER},
    [M_MAXPD] = {"maxpd", PACKED, ENCODE_66, 0x0f5f, KEEPS_LARGER},
    [M_PAVGB] = {"pavgb", PACKED, ENCODE_66, 0x0fe0, AVERAGES_LANES},
    [M_PAVGW] = {"pavgw", PACKED, ENCODE_66, 0x0fe3, AVERAGES_LANES},
    [M_PAND] = {"pand", PACKED, ENCODE_66, 0x0fdb,
                N_("Keeps the bits that are set in both operands")},
    [M_PANDN] = {"pandn", PACKED, ENCODE_66, 0x0fdf,
                 N_("Keeps the bits of the source that are clear in the destination")},
    [M_POR] = {"por", PACKED, ENCODE_66, 0x0feb,
               N_("Sets the bits that are set in either operand")},
    [M_PXOR] = {"pxor", PACKED, ENCODE_66, 0x0fef,
                N_("Flips the bits of the destination that are set in the source")},
    [M_PSLLW] = {"psllw", UPDATES, ENCODE_PACKED_SHIFT, 0x0ff1, SHIFTS_LEFT},
    [M_PSLLD] = {"pslld", UPDATES, ENCODE_PACKED_SHIFT, 0x0ff2, SHIFTS_LEFT},
    [M_PSLLQ] = {"psllq", UPDATES, ENCODE_PACKED_SHIFT, 0x0ff3, SHIFTS_LEFT},
    [M_PSRLW] = {"psrlw", UPDATES, ENCODE_PACKED_SHIFT, 0x0fd1, SHIFTS_RIGHT},
    [M_PSRLD] = {"psrld", UPDATES, ENCODE_PACKED_SHIFT, 0x0fd2, SHIFTS_RIGHT},
    [M_PSRLQ] = {"psrlq", UPDATES, ENCODE_PACKED_SHIFT, 0x0fd3, SHIFTS_RIGHT},
    [M_PSRAW] = {"psraw", UPDATES, ENCODE_PACKED_SHIFT, 0x0fe1, SHIFTS_WITH_SIGN},
    [M_PSRAD] = {"psrad", UPDATES, ENCODE_PACKED_SHIFT, 0x0fe2, SHIFTS_WITH_SIGN},
    [M_PSRLDQ] = {"psrldq", UPDATES, ENCODE_PACKED_SHIFT, 0x0fd3,
                  N_("Moves the whole vector down by a number of bytes")},
    [M_PCMPEQB] = {"pcmpeqb", PACKED, ENCODE_66, 0x0f74, MASKS_EQUAL},
    [M_PCMPEQW] = {"pcmpeqw", PACKED, ENCODE_66, 0x0f75, MASKS_EQUAL},
    [M_PCMPEQD] = {"pcmpeqd", PACKED, ENCODE_66, 0x0f76, MASKS_EQUAL},
    [M_PCMPGTB] = {"pcmpgtb", PACKED, ENCODE_66, 0x0f64, MASKS_GREATER},
    [M_PCMPGTW] = {"pcmpgtw", PACKED, ENCODE_66, 0x0f65, MASKS_GREATER},
    [M_PCMPGTD] = {"pcmpgtd", PACKED, ENCODE_66, 0x0f66, MASKS_GREATER},
    [M_CMPPS] = {"cmpps", PACKED | OP_CHOOSES, ENCODE_SSE, 0x0fc2, MASKS_REALS},
    [M_CMPPD] = {"cmppd", PACKED | OP_CHOOSES, ENCODE_66, 0x0fc2, MASKS_REALS},
    [M_PMOVMSKB] = {"pmovmskb", OP_WRITES | OP_CONVERTS, ENCODE_66, 0x0fd7,
                    N_("Gathers the top bit of each byte into a general register")},
    [M_PUNPCKLBW] = {"punpcklbw", PACKED, ENCODE_66, 0x0f60, INTERLEAVES_LOW},
    [M_PUNPCKLWD] = {"punpcklwd", PACKED, ENCODE_66, 0x0f61, INTERLEAVES_LOW},
    [M_PUNPCKLDQ] = {"punpckldq", PACKED, ENCODE_66, 0x0f62, INTERLEAVES_LOW},
    [M_PUNPCKLQDQ] = {"punpcklqdq", PACKED, ENCODE_66, 0x0f6c, INTERLEAVES_LOW},
    [M_PUNPCKHBW] = {"punpckhbw", PACKED, ENCODE_66, 0x0f68, INTERLEAVES_HIGH},
    [M_PUNPCKHWD] = {"punpckhwd", PACKED, ENCODE_66, 0x0f69, INTERLEAVES_HIGH},
    [M_PUNPCKHDQ] = {"punpckhdq", PACKED, ENCODE_66, 0x0f6a, INTERLEAVES_HIGH},
    [M_PACKSSWB] = {"packsswb", PACKED, ENCODE_66, 0x0f63, PACKS_LANES},
    [M_PACKUSWB] = {"packuswb", PACKED, ENCODE_66, 0x0f67, PACKS_LANES},
    [M_PACKSSDW] = {"packssdw", PACKED, ENCODE_66, 0x0f6b, PACKS_LANES},
    [M_PSHUFD] = {"pshufd", OP_WRITES | OP_CONVERTS | OP_CHOOSES, ENCODE_66, 0x0f70,
                  SHUFFLES_LANES},
    [M_PSHUFLW] = {"pshuflw", LOADS | OP_CHOOSES, ENCODE_F2, 0x0f70, SHUFFLES_LANES},
    [M_PSHUFHW] = {"pshufhw", LOADS | OP_CHOOSES, ENCODE_F3, 0x0f70, SHUFFLES_LANES},
    [M_SHUFPS] = {"shufps", PACKED | OP_CHOOSES, ENCODE_SSE, 0x0fc6,
                  N_("Takes two lanes of each operand, as the constant says")},
    [M_CVTDQ2PS] = {"cvtdq2ps", LOADS, ENCODE_SSE, 0x0f5b, LANES_TO_REALS},
    [M_CVTDQ2PD] = {"cvtdq2pd", OP_WRITES, ENCODE_F3, 0x0fe6, LANES_TO_REALS},
    [M_CVTTPS2DQ] = {"cvttps2dq", LOADS, ENCODE_F3, 0x0f5b, LANES_TO_INTEGERS},
    [M_CVTTPD2DQ] = {"cvttpd2dq", LOADS, ENCODE_66, 0x0fe6, LANES_TO_INTEGERS},
    [M_CVTPS2PD] = {"cvtps2pd", OP_WRITES, ENCODE_SSE, 0x0f5a, LANES_TO_PRECISION},
    [M_CVTPD2PS] = {"cvtpd2ps", LOADS, ENCODE_66, 0x0f5a, LANES_TO_PRECISION},

    [M_ASM] = {"", OP_SETS_FLAGS | OP_IMPLICIT, ENCODE_SPECIAL, 0,
               N_("Inline assembly, copied from the source")},
    [M_CALL] = {"call", OP_MEMORY_SOURCE | OP_SETS_FLAGS | OP_IMPLICIT, ENCODE_SPECIAL, 0xe8,
                N_("Pushes the return address and jumps to a function")},
    [M_TAIL_CALL] = {"jmp", OP_IMPLICIT, ENCODE_SPECIAL, 0xe9,
                     N_("Jumps to a function, which will return straight to our caller")},
    [M_RET] = {"ret", OP_IMPLICIT, ENCODE_BARE, 0xc3, N_("Returns to the caller")},
    [M_JCC] = {"j", OP_CONDITIONAL},
    [M_JMP] = {"jmp", 0, ENCODE_SPECIAL, 0, N_("Always jumps")},
    [M_JMP_TABLE] = {"jmp", 0, ENCODE_SPECIAL, 0, N_("Jumps to an address taken from a table")},
    [M_UD2] = {"ud2", 0, ENCODE_BARE, 0x0f0b, N_("Stops the program; it should never be reached")},
};

static const struct {
    const char *name;
    const char *jump;
} conditions[CC_COUNT] = {
    [CC_B] = {"b", N_("Jumps if below, comparing without sign")},
    [CC_AE] = {"ae", N_("Jumps if above or equal, comparing without sign")},
    [CC_E] = {"e", N_("Jumps if equal, or zero")},
    [CC_NE] = {"ne", N_("Jumps if not equal, or not zero")},
    [CC_BE] = {"be", N_("Jumps if below or equal, comparing without sign")},
    [CC_A] = {"a", N_("Jumps if above, comparing without sign")},
    [CC_S] = {"s", N_("Jumps if negative")},
    [CC_NS] = {"ns", N_("Jumps if not negative")},
    [CC_P] = {"p", N_("Jumps if one of the compared reals was a NaN")},
    [CC_NP] = {"np", N_("Jumps if neither of the compared reals was a NaN")},
    [CC_L] = {"l", N_("Jumps if less")},
    [CC_GE] = {"ge", N_("Jumps if greater or equal")},
    [CC_LE] = {"le", N_("Jumps if less or equal")},
    [CC_G] = {"g", N_("Jumps if greater")},
};

/* By the logarithm of the size. */
static const char *const names[4][REG_COUNT] = {
    {"al", "cl", "dl", "bl", "spl", "bpl", "sil", "dil", "r8b", "r9b", "r10b", "r11b", "r12b",
     "r13b", "r14b", "r15b"},
    {"ax", "cx", "dx", "bx", "sp", "bp", "si", "di", "r8w", "r9w", "r10w", "r11w", "r12w", "r13w",
     "r14w", "r15w"},
    {"eax", "ecx", "edx", "ebx", "esp", "ebp", "esi", "edi", "r8d", "r9d", "r10d", "r11d", "r12d",
     "r13d", "r14d", "r15d"},
    {"rax",  "rcx",  "rdx",  "rbx",  "rsp",   "rbp",   "rsi",   "rdi",   "r8",    "r9",   "r10",
     "r11",  "r12",  "r13",  "r14",  "r15",   "xmm0",  "xmm1",  "xmm2",  "xmm3",  "xmm4", "xmm5",
     "xmm6", "xmm7", "xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15"},
};

const char *condition_name(Condition condition) {
    return conditions[condition].name;
}

const char *inst_explanation(const MInst *inst) {
    if (inst->op == M_JCC)
        return conditions[inst->condition].jump;
    return x86_ops[inst->op].explanation;
}

const char *reg_name(Reg reg, unsigned size) {
    return names[reg >= XMM0 ? 3 : __builtin_ctz(size)][reg - RAX];
}

const char *const *reg_names(void) {
    return names[3];
}
