/* The inside of an X86Module: its symbols, its sections and the functions kept for printing. */
#pragma once

#include "x86/machine.h"

typedef enum __attribute__((packed)) SectionKind {
    SECTION_NONE,
    SECTION_TEXT,
    SECTION_DATA,
    SECTION_RODATA,
    SECTION_RELRO, /* constants that hold addresses */
    SECTION_BSS,
    SECTION_UNWIND,
    SECTION_COUNT,
} SectionKind;

typedef enum __attribute__((packed)) MSymbolKind {
    SYMBOL_IR,
    SYMBOL_RUNTIME, /* a function of the C library that only the back end calls */
    SYMBOL_START,
    SYMBOL_CONSTANT,
    SYMBOL_TABLE,
} MSymbolKind;

typedef struct MSymbol {
    MSymbolKind kind;
    SectionKind section; /* none while it is not defined */
    bool is_used;
    bool has_pointer; /* it is reached through ANCHOR_POINTER */
    union {
        const IrSymbol *ir;
        const char *name;
        const uint64_t *bits; /* of a constant, in two halves */
    };
    uint64_t offset;
    uint64_t size;
} MSymbol;

typedef enum __attribute__((packed)) FixupKind {
    FIXUP_RELATIVE,
    FIXUP_CALL,
    FIXUP_POINTER,     /* relative, to the linker's pointer to the symbol */
    FIXUP_ABSOLUTE_32, /* sign-extended */
    FIXUP_ABSOLUTE_64,
} FixupKind;

/* A place in a section that awaits a symbol's address. */
typedef struct Fixup {
    uint64_t offset;
    int64_t addend;
    uint32_t symbol;
    FixupKind kind;
} Fixup;

typedef struct Section {
    uint8_t *bytes; /* none for SECTION_BSS */
    uint64_t size;
    uint64_t capacity;
    VEC(Fixup) fixups; /* in order */
} Section;

/* Where an instruction's bytes lie in the text section. */
typedef struct Placement {
    uint32_t address;
    uint32_t size;
} Placement;

typedef struct Compiled {
    uint32_t symbol;
    const MFunction *machine;    /* NULL if only its bytes were kept */
    const Placement *placements; /* by index in its code, if it is both kept and encoded */
    uint32_t unwind_start;       /* its call-frame instructions in SECTION_UNWIND */
    uint32_t unwind_end;
    uint32_t first_symbol; /* of those made while it was compiled, its jump tables among them */
    uint32_t end_symbol;
} Compiled;

typedef VEC(uint32_t) SymbolIndex;

struct X86Module {
    Arena arena;
    Arena scratch;
    InstBuffer buffers[2];
    IrModule *ir;
    const SourceSet *sources;
    X86Options options;
    const Abi *abi;
    const char *fault;
    const IrFunction *first_with_assembly;

    VEC(MSymbol) symbols;
    SymbolIndex global_symbols; /* by IR id: a symbol's number plus one, or 0 */
    SymbolIndex function_symbols;
    Map constants[3]; /* of 4, 8 and 16 bytes */
    Map runtime;
    Section sections[SECTION_COUNT];
    VEC(Compiled) functions;
    Map reports;
    AsmListing *listing;
};

uint32_t module_symbol(X86Module *x86, const IrSymbol *ir);
uint32_t module_new_symbol(X86Module *x86, MSymbol symbol);
/* `name` must be static. */
uint32_t module_runtime_symbol(X86Module *x86, const char *name);
uint32_t module_constant(X86Module *x86, uint64_t bits, unsigned size);
uint32_t module_wide_constant(X86Module *x86, uint64_t low, uint64_t high);

/* The linker's name for it, or NULL for one that the linker never sees. */
const char *symbol_link_name(const MSymbol *symbol);
IrLinkage symbol_linkage(const MSymbol *symbol);
bool symbol_is_function(const MSymbol *symbol);
/* Whether its definition may lie in another executable or shared library. */
bool module_is_preemptible(const X86Module *x86, IrLinkage linkage);

SectionKind module_section_of(const X86Module *x86, const IrGlobal *global);
unsigned global_alignment(const IrGlobal *global);
/* Gives every global its place, and its bytes if an object may be written. */
void module_lay_out_data(X86Module *x86);

/* Makes room for more bytes, zeroed, and gives them. */
uint8_t *section_extend(Section *section, uint64_t size);
void section_align(Section *section, unsigned alignment);

/* The index of the first fixup at or after an offset. */
uint32_t section_fixup_at(const Section *section, uint64_t offset);
/* Whether a fixup in the text is already filled in, since it refers to the module's own code. */
bool module_is_resolved(const X86Module *x86, const Fixup *fixup);

/* Adds a function to the text section, and its jump tables and unwind data to theirs. It settles
 * the alignment of its loops. */
void module_encode(X86Module *x86, const MFunction *function, Compiled *compiled);

/* Keeps the first. */
void module_fail(X86Module *x86, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* By a fault or by being cancelled. */
static inline bool module_has_stopped(const X86Module *x86) {
    return x86->fault != NULL || cancel_is_raised(x86->options.cancel);
}

static inline uint64_t align_up(uint64_t value, uint64_t alignment) {
    return (value + alignment - 1) & ~(alignment - 1);
}
