/* Machine instructions and symbols as text, in AT&T or Intel syntax. */
#pragma once

#include "ir/print.h"
#include "x86/module.h"

typedef struct InstPrinter {
    LineWriter *writer;
    const X86Module *x86;
    const MFunction *function;
    bool is_for_assembler; /* if not, blocks and symbols go by their names in the IR */
    IrNames names;
} InstPrinter;

void print_inst(const InstPrinter *printer, const MInst *inst);
/* `value` is the IR value that it holds, or 0. */
void print_reg(const InstPrinter *printer, Reg reg, unsigned size, uint32_t value);
void print_memory(const InstPrinter *printer, const MInst *inst);
void print_label(const InstPrinter *printer, const MBlock *block);
/* The block's name in the IR's manner. */
void print_block_name(GString *out, const MBlock *block, IrNames names);
/* As an operand refers to it. */
void print_symbol(const InstPrinter *printer, uint32_t symbol);
/* As a directive or a label names it, which AT&T syntax can do for any name. */
void print_symbol_name(const InstPrinter *printer, uint32_t number);
/* Whether operands must refer to it by an alias, since its name would be misread there. */
bool symbol_needs_alias(const X86Module *x86, const MSymbol *symbol);
/* Between quotes, with escapes for all but visible text. */
void print_string(GString *out, const char *text, size_t length);

/* Gives a line the id, origin and span of its instruction. */
void print_identify(const MFunction *function, const MInst *inst, Line *line);
