/* How the globals and functions of a module are used, by what can be reached from outside it. */
#pragma once

#include "opt/pass.h"

typedef enum SymbolUse {
    SYMBOL_USED = 1 << 0,
    SYMBOL_WRITTEN = 1 << 1, /* a global, by name */
    SYMBOL_ESCAPES = 1 << 2, /* its address serves for more than plain accesses or calls */
} SymbolUse;

typedef struct SymbolUses {
    uint8_t *globals; /* sets of SymbolUse, by id */
    uint8_t *functions;
} SymbolUses;

SymbolUses symbols_find_uses(const IrModule *module, Arena *arena);
