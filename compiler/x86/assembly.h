/* The assembly file, written line by line either as text or as a listing. */
#pragma once

#include "x86/print.h"

/* Marks the `target` of a listed call, until the lines of all symbols are known. */
#define ASM_TARGET_IS_SYMBOL (1u << 31)

typedef struct AsmWriter {
    X86Module *x86;
    LineWriter line;
    InstPrinter printer;
    GString *out; /* NULL when a listing is made */
    VEC(AsmLine) lines;
    AsmLine model; /* what the next lines belong to */
    Span span;
    const char *section;
    Arena scratch;
    uint32_t *symbol_lines; /* where each symbol is defined in the listing */
    Map files;              /* the number that `.file` gave to each source file */
    uint32_t file_count;
} AsmWriter;

/* Ends the line that has been written. In a listing it gives the entry, else NULL. */
AsmLine *asm_end_line(AsmWriter *writer, AsmLineKind kind);
/* Starts a line with a directive's name, and a space if `has_operands`. */
void asm_start(AsmWriter *writer, const char *name, bool has_operands);
/* A whole directive; the first word is its name. */
void asm_directive(AsmWriter *writer, const char *format, ...) G_GNUC_PRINTF(2, 3);
void asm_comment(AsmWriter *writer, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* A directive whose operands are a symbol's own name between two texts. */
void asm_symbol_directive(AsmWriter *writer, const char *name, uint32_t symbol, const char *rest);
void asm_section(AsmWriter *writer, SectionKind section);
/* Declares a symbol and puts its label here. */
void asm_define(AsmWriter *writer, uint32_t number);
void asm_end_definition(AsmWriter *writer, uint32_t symbol);
/* Switches to AT&T syntax and back, if the file is in Intel's. */
void asm_use_att(AsmWriter *writer, bool uses_att);

void asm_write_function(AsmWriter *writer, const Compiled *compiled);
void asm_write_data(AsmWriter *writer);
/* As directives of `unit` bytes each; `size` is a multiple of that. */
void asm_write_bytes(AsmWriter *writer, const uint8_t *bytes, uint64_t size, unsigned unit);

/* The number of a source file, which is declared at its first use. */
uint32_t asm_file_number(AsmWriter *writer, const SourceFile *file);
void asm_write_debug_info(AsmWriter *writer);
