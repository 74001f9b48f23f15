/* The symbols of a module, and the place of its data in the sections. */
#include "x86/module.h"

uint32_t module_new_symbol(X86Module *x86, MSymbol symbol) {
    VEC_PUSH(&x86->arena, x86->symbols, symbol);
    return x86->symbols.count - 1;
}

uint32_t module_symbol(X86Module *x86, const IrSymbol *ir) {
    bool is_global = ir->value.kind == IR_VALUE_GLOBAL;
    SymbolIndex *index = is_global ? &x86->global_symbols : &x86->function_symbols;
    while (index->count <= ir->value.id)
        VEC_PUSH(&x86->arena, *index, 0);
    uint32_t *entry = &index->items[ir->value.id];
    if (*entry == 0)
        *entry = module_new_symbol(x86, (MSymbol){.kind = SYMBOL_IR, .ir = ir}) + 1;
    return *entry - 1;
}

uint32_t module_runtime_symbol(X86Module *x86, const char *name) {
    void **entry = map_slot(&x86->arena, &x86->runtime, map_key(name));
    if (*entry == NULL) {
        MSymbol symbol = {.kind = SYMBOL_RUNTIME, .name = name};
        *entry = GUINT_TO_POINTER(module_new_symbol(x86, symbol) + 1);
    }
    return GPOINTER_TO_UINT(*entry) - 1;
}

static uint32_t intern_constant(X86Module *x86, uint64_t low, uint64_t high, unsigned size) {
    const uint64_t bits[] = {low, high};
    void **entry =
        map_slot(&x86->arena, &x86->constants[size / 8], low + high * 0x9e3779b97f4a7c15u);
    if (*entry == NULL ||
        memcmp(x86->symbols.items[GPOINTER_TO_UINT(*entry) - 1].bits, bits, sizeof bits) != 0) {
        MSymbol symbol = {SYMBOL_CONSTANT, SECTION_RODATA,
                          .bits = arena_copy(&x86->arena, bits, sizeof bits), .size = size};
        *entry = GUINT_TO_POINTER(module_new_symbol(x86, symbol) + 1);
    }
    return GPOINTER_TO_UINT(*entry) - 1;
}

uint32_t module_constant(X86Module *x86, uint64_t bits, unsigned size) {
    return intern_constant(x86, bits, 0, size);
}

uint32_t module_wide_constant(X86Module *x86, uint64_t low, uint64_t high) {
    return intern_constant(x86, low, high, 16);
}

const char *symbol_link_name(const MSymbol *symbol) {
    if (symbol->kind != SYMBOL_IR)
        return symbol->kind <= SYMBOL_START ? symbol->name : NULL;
    const IrGlobal *global = ir_as_global(&symbol->ir->value);
    bool is_anonymous = global != NULL && global->is_literal && symbol->ir->linkage == IR_INTERNAL;
    return is_anonymous ? NULL : symbol->ir->link_name->text;
}

IrLinkage symbol_linkage(const MSymbol *symbol) {
    switch (symbol->kind) {
    case SYMBOL_IR:
        return symbol->ir->linkage;
    case SYMBOL_RUNTIME:
        return IR_IMPORTED;
    case SYMBOL_START:
        return IR_EXPORTED;
    default:
        return IR_INTERNAL;
    }
}

bool symbol_is_function(const MSymbol *symbol) {
    if (symbol->kind == SYMBOL_IR)
        return symbol->ir->value.kind == IR_VALUE_FUNCTION;
    return symbol->kind <= SYMBOL_START;
}

bool module_is_preemptible(const X86Module *x86, IrLinkage linkage) {
    bool is_overridable = x86->options.is_shared && !x86->abi->is_windows;
    return linkage == IR_IMPORTED || (linkage == IR_EXPORTED && is_overridable);
}

uint8_t *section_extend(Section *section, uint64_t size) {
    if (section->size + size >= section->capacity) {
        section->capacity = MAX(section->size + size + 4096, 2 * section->capacity);
        section->bytes = g_realloc(section->bytes, section->capacity);
    }
    section->size += size;
    return memset(section->bytes + section->size - size, 0, size);
}

void section_align(Section *section, unsigned alignment) {
    section_extend(section, align_up(section->size, alignment) - section->size);
}

uint32_t section_fixup_at(const Section *section, uint64_t offset) {
    uint32_t low = 0;
    for (uint32_t high = section->fixups.count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (section->fixups.items[middle].offset >= offset)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

bool module_is_resolved(const X86Module *x86, const Fixup *fixup) {
    const MSymbol *symbol = &x86->symbols.items[fixup->symbol];
    return fixup->kind <= FIXUP_CALL && symbol->section == SECTION_TEXT &&
           symbol_linkage(symbol) == IR_INTERNAL;
}

static bool is_zero(const IrDatum *datum) {
    for (uint64_t i = 0; i < datum->size; i++) {
        if (datum->bytes[i] != 0)
            return false;
    }
    return true;
}

SectionKind module_section_of(const X86Module *x86, const IrGlobal *global) {
    bool has_address = false;
    bool has_content = false;
    VEC_EACH(i, global->data) {
        const IrDatum *datum = &global->data.items[i];
        has_address |= datum->bytes == NULL;
        has_content = has_content || has_address || !is_zero(datum);
    }
    if (!global->is_constant)
        return has_content ? SECTION_DATA : SECTION_BSS;
    return has_address && !x86->abi->is_windows ? SECTION_RELRO : SECTION_RODATA;
}

/* System V promises 16 bytes for an array that large, and gcc's code relies on it. */
unsigned global_alignment(const IrGlobal *global) {
    if (ir_global_size(global) >= 16 && !global->is_literal)
        return 16;
    return MAX(ir_type_size(global->element), 1);
}

static void fill_global(X86Module *x86, const IrGlobal *global, Section *section) {
    uint64_t start = section->size;
    uint8_t *bytes = section_extend(section, ir_global_size(global));
    VEC_EACH(i, global->data) {
        const IrDatum *datum = &global->data.items[i];
        if (datum->bytes != NULL) {
            memcpy(bytes + datum->offset, datum->bytes, datum->size);
            continue;
        }
        uint32_t target = module_symbol(x86, datum->target);
        x86->symbols.items[target].is_used = true;
        VEC_PUSH(&x86->arena, section->fixups,
                 (Fixup){start + datum->offset, datum->addend, target, FIXUP_ABSOLUTE_64});
    }
}

static void lay_out_global(X86Module *x86, const IrGlobal *global) {
    uint32_t number = module_symbol(x86, &global->symbol);
    MSymbol *symbol = &x86->symbols.items[number];
    symbol->section = module_section_of(x86, global);
    symbol->size = ir_global_size(global);
    Section *section = &x86->sections[symbol->section];
    symbol->offset = align_up(section->size, global_alignment(global));
    if (symbol->section == SECTION_BSS) {
        section->size = symbol->offset + symbol->size;
    } else {
        section_align(section, global_alignment(global));
        fill_global(x86, global, section);
    }
}

void module_lay_out_data(X86Module *x86) {
    VEC_EACH(i, x86->ir->globals) {
        const IrGlobal *global = x86->ir->globals.items[i];
        if (global->symbol.linkage != IR_IMPORTED && !global->symbol.is_removed)
            lay_out_global(x86, global);
    }
    Section *rodata = &x86->sections[SECTION_RODATA];
    VEC_EACH(i, x86->symbols) {
        MSymbol *symbol = &x86->symbols.items[i];
        if (symbol->kind != SYMBOL_CONSTANT)
            continue;
        section_align(rodata, symbol->size);
        symbol->offset = rodata->size;
        memcpy(section_extend(rodata, symbol->size), symbol->bits, symbol->size);
    }
}
