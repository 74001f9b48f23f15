/* The System V and Microsoft calling conventions: which registers survive a call, and where
 * arguments and results travel. */
#pragma once

#include "ir/ir.h"
#include "x86/instruction.h"

typedef struct Abi {
    bool is_windows;
    RegSet caller_saved;
    Reg general_arguments[6];
    uint8_t general_count;
    uint8_t sse_count;
    uint8_t shadow_space;
} Abi;

/* Where one argument or result travels. */
typedef struct Passing {
    Reg regs[2];      /* for each eightbyte; none when it is on the stack */
    uint64_t offset;  /* among the stack arguments */
    uint64_t content; /* the size of an aggregate that travels itself, not as a pointer; else 0 */
} Passing;

/* How much of the registers and the stack the arguments so far have taken. */
typedef struct ArgumentCursor {
    uint32_t general;
    uint32_t sse;
    uint64_t stack;
} ArgumentCursor;

const Abi *abi_of(Target target);

static inline ArgumentCursor abi_first_argument(const Abi *abi) {
    return (ArgumentCursor){.stack = abi->shadow_space};
}

/* For an aggregate result that is returned in registers, it gives those and takes nothing. */
Passing abi_next_argument(const Abi *abi, ArgumentCursor *cursor, const IrParamType *param);

/* The registers that may be allocated under a limit for each class; 0 is no limit. */
RegSet abi_allocatable(unsigned limit, bool has_frame_pointer);
