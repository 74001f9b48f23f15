#include "opt/symbols.h"

#include "opt/alias.h"

typedef struct Search {
    const IrModule *module;
    Arena *arena;
    SymbolUses uses;
    VEC(const IrSymbol *) work;
    bool has_assembly;
} Search;

static void note(Search *search, const IrSymbol *symbol, unsigned use) {
    const IrValue *value = &symbol->value;
    uint8_t *uses = value->kind == IR_VALUE_GLOBAL ? search->uses.globals : search->uses.functions;
    if (uses[value->id] == 0)
        VEC_PUSH(search->arena, search->work, symbol);
    uses[value->id] |= use | SYMBOL_USED;
}

/* Inline assembly may name any of the user's symbols. */
static void note_roots(Search *search) {
    const IrModule *module = search->module;
    for (uint32_t i = 0; i < module->globals.count + module->functions.count; i++) {
        const IrSymbol *symbol = i < module->globals.count
                                     ? &module->globals.items[i]->symbol
                                     : &module->functions.items[i - module->globals.count]->symbol;
        bool is_open = symbol->linkage == IR_EXPORTED ||
                       (symbol->linkage == IR_IMPORTED && symbol->value.kind == IR_VALUE_GLOBAL);
        if (!symbol->is_removed && (is_open || (search->has_assembly && !symbol->is_library)))
            note(search, symbol, SYMBOL_ESCAPES);
    }
}

static unsigned use_of_operand(const IrInst *inst, uint32_t index) {
    if (inst->op == IR_CALL && index == 0)
        return SYMBOL_USED;
    AddressUse use = alias_address_use(&inst->operands[index]);
    return (use & ADDRESS_ESCAPES ? SYMBOL_ESCAPES : 0) |
           (use & ADDRESS_WRITTEN ? SYMBOL_WRITTEN : 0);
}

static void search_function(Search *search, const IrFunction *function) {
    IR_EACH_BLOCK(block, function) {
        IR_EACH_INST(inst, block) {
            for (uint32_t i = 0; i < inst->operand_count; i++) {
                const IrSymbol *symbol = ir_as_symbol(ir_operand(inst, i));
                if (symbol != NULL)
                    note(search, symbol, use_of_operand(inst, i));
            }
            if (inst->op == IR_ASM && !search->has_assembly) {
                search->has_assembly = true;
                note_roots(search);
            }
        }
    }
}

SymbolUses symbols_find_uses(const IrModule *module, Arena *arena) {
    Search search = {module,
                     arena,
                     {ARENA_ARRAY(arena, uint8_t, module->globals.count),
                      ARENA_ARRAY(arena, uint8_t, module->functions.count)}};
    note_roots(&search);
    while (search.work.count > 0) {
        const IrValue *value = &VEC_POP(search.work)->value;
        const IrGlobal *global = ir_as_global(value);
        if (global == NULL) {
            search_function(&search, ir_as_function(value));
            continue;
        }
        VEC_EACH(i, global->data)
            if (global->data.items[i].target != NULL)
                note(&search, global->data.items[i].target, SYMBOL_ESCAPES);
    }
    return search.uses;
}
