/* The entry point for --startup=custom. It enters the C library as that library's own start-up
 * code would, so the program behaves the same. */
#include "x86/module.h"

/* The kernel leaves argc and argv on the stack, and the loader's finalizer in rdx. */
static void add_linux_startup(MFunction *function, uint32_t main_symbol) {
    uint32_t start_main = module_runtime_symbol(function->x86, "__libc_start_main");
    function->x86->symbols.items[main_symbol].has_pointer = true;
    const MInst code[] = {
        inst_make(M_ZERO, 4, in_reg(RBP), NO_OPERAND),
        inst_make(M_MOV, 8, in_reg(R9), in_reg(RDX)),
        inst_make(M_POP, 8, in_reg(RSI), NO_OPERAND),
        inst_make(M_MOV, 8, in_reg(RDX), in_reg(RSP)),
        inst_make(M_AND, 8, in_reg(RSP), immediate(-16)),
        inst_make(M_PUSH, 8, NO_OPERAND, in_reg(RAX)),
        inst_make(M_PUSH, 8, NO_OPERAND, in_reg(RSP)),
        inst_make(M_ZERO, 4, in_reg(R8), NO_OPERAND),
        inst_make(M_ZERO, 4, in_reg(RCX), NO_OPERAND),
        inst_make(M_MOV, 8, in_reg(RDI), at_anchor(ANCHOR_POINTER, main_symbol, 0)),
        inst_make(M_CALL, 8, NO_OPERAND, to_symbol(start_main)),
        inst_make(M_UD2, 0, NO_OPERAND, NO_OPERAND),
    };
    for (unsigned i = 0; i < G_N_ELEMENTS(code); i++)
        *inst_buffer_add(&function->code) = code[i];
}

void machine_write_startup(MFunction *function, uint32_t main_symbol) {
    if (function->abi->is_windows) {
        uint32_t start = module_runtime_symbol(function->x86, "mainCRTStartup");
        *inst_buffer_add(&function->code) = inst_make(M_TAIL_CALL, 8, NO_OPERAND, to_symbol(start));
    } else {
        add_linux_startup(function, main_symbol);
    }
    MBlock *block = machine_new_block(function, NULL, IR_BLOCK_ENTRY);
    block->end = function->code.count;
    block->is_frameless = true;
    machine_place_block(function, block, NULL);
    function->frame.is_outermost = true;
}
