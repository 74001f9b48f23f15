/* Removes the internal functions and globals that nothing exported can reach, and makes constant
 * the internal globals that are never written. Takes any well-formed module.
 *
 * Srivastava, "Unreachable Procedures in Object-Oriented Programming", 1992. */
#include "opt/symbols.h"

/* A larger table would move from zeroed memory into the file. */
#define MAX_ZERO_CONSTANT_BYTES 64

static void run(Optimizer *optimizer) {
    const IrModule *module = optimizer->module;
    SymbolUses uses = symbols_find_uses(module, optimizer->scratch);
    VEC_EACH(i, module->functions) {
        IrSymbol *symbol = &module->functions.items[i]->symbol;
        symbol->is_removed |= uses.functions[i] == 0 && symbol->linkage != IR_EXPORTED;
    }
    VEC_EACH(i, module->globals) {
        IrGlobal *global = module->globals.items[i];
        global->symbol.is_removed |= uses.globals[i] == 0;
        if (uses.globals[i] == SYMBOL_USED &&
            (global->data.count > 0 || ir_global_size(global) <= MAX_ZERO_CONSTANT_BYTES))
            global->is_constant = true;
    }
}

const Pass dead_symbols_pass = {
    {"dead-symbols", "حذف_الدوال_الميتة",
     N_("Removes the private functions and globals that nothing uses any more, and notes which private globals never change. Exported ones stay, because another file may use them.")},
    .run_on_module = run,
};
