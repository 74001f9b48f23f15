#include "x86/abi.h"

#define VOLATILE_EVERYWHERE                                                                  \
    (REG_BIT(RAX) | REG_BIT(RCX) | REG_BIT(RDX) | REG_BIT(R8) | REG_BIT(R9) | REG_BIT(R10) | \
     REG_BIT(R11))
#define XMM0_TO_XMM5 0x003f0000u

static const Abi abis[] = {
    [TARGET_LINUX] = {.caller_saved = VOLATILE_EVERYWHERE | REG_BIT(RSI) | REG_BIT(RDI) | SSE_REGS,
                      .general_arguments = {RDI, RSI, RDX, RCX, R8, R9},
                      .general_count = 6,
                      .sse_count = 8},
    [TARGET_WINDOWS] = {.is_windows = true,
                        .caller_saved = VOLATILE_EVERYWHERE | XMM0_TO_XMM5,
                        .general_arguments = {RCX, RDX, R8, R9},
                        .general_count = 4,
                        .sse_count = 4,
                        .shadow_space = 32},
};

const Abi *abi_of(Target target) {
    return &abis[target];
}

static Passing on_stack(ArgumentCursor *cursor, uint64_t content, unsigned align) {
    if (align > 8)
        cursor->stack = (cursor->stack + 15) & ~(uint64_t)15;
    Passing passing = {.offset = cursor->stack, .content = content};
    cursor->stack += MAX((content + 7) & ~(uint64_t)7, 8);
    return passing;
}

/* Each argument has one position, which is a register of either class or a stack slot. */
static Passing next_microsoft(const Abi *abi, ArgumentCursor *cursor, const IrParamType *param) {
    uint64_t size = param->aggregate.size;
    uint64_t content = size == 1 || size == 2 || size == 4 || size == 8 ? size : 0;
    if (param->is_result && content != 0)
        return (Passing){.regs = {RAX}, .content = content};
    if (cursor->general == abi->general_count)
        return on_stack(cursor, content, 8);
    uint32_t position = cursor->general++;
    Reg reg = ir_type_is_real(param->type) ? XMM0 + position : abi->general_arguments[position];
    return (Passing){.regs = {reg}, .offset = 8 * position, .content = content};
}

static Passing next_system_v(const Abi *abi, ArgumentCursor *cursor, const IrParamType *param) {
    static const Reg results[] = {RAX, RDX};
    const IrAggregate *aggregate = &param->aggregate;
    uint64_t content = param->is_result && aggregate->size > 16 ? 0 : aggregate->size;
    if (content > 16)
        return on_stack(cursor, content, aggregate->align);

    bool is_returned = param->is_result && content != 0;
    ArgumentCursor after = is_returned ? (ArgumentCursor){0} : *cursor;
    Passing passing = {.content = content};
    for (unsigned part = 0; part < (content > 8 ? 2 : 1); part++) {
        bool is_real = content != 0 ? aggregate->is_real[part] : ir_type_is_real(param->type);
        if (is_real ? after.sse == abi->sse_count : after.general == abi->general_count)
            return on_stack(cursor, content, aggregate->align);
        const Reg *general = is_returned ? results : abi->general_arguments;
        passing.regs[part] = is_real ? XMM0 + after.sse++ : general[after.general++];
    }
    if (!is_returned)
        *cursor = after;
    return passing;
}

Passing abi_next_argument(const Abi *abi, ArgumentCursor *cursor, const IrParamType *param) {
    return (abi->is_windows ? next_microsoft : next_system_v)(abi, cursor, param);
}

RegSet abi_allocatable(unsigned limit, bool has_frame_pointer) {
    /* No instruction claims rbx, so even the first three leave room for every operand. */
    static const Reg order[] = {RAX, RCX, RBX, RDX, RSI, R12, RDI, R8,
                                R13, R9,  R10, R14, R11, R15, RBP};
    RegSet set = limit == 0 ? SSE_REGS : 0;
    for (unsigned i = 0; i < G_N_ELEMENTS(order) && (limit == 0 || i < limit); i++)
        set |= REG_BIT(order[i]) | REG_BIT(XMM0 + i);
    return has_frame_pointer ? set & ~REG_BIT(RBP) : set;
}
