/* DWARF 4 for the functions, and for the variables that have a place in memory. The assembler makes
 * the line table from `.loc` and the unwind table from `.cfi`. The IR knows only the size and class
 * of a variable's elements, so a struct is shown as an array. */
#include "ir/words.h"
#include "x86/assembly.h"

enum {
    UNIT = 1,
    FUNCTION,
    VARIABLE,
    BASE_TYPE,
    ARRAY_TYPE,
    SUBRANGE
};

/* For each: its code, its tag, whether it has children, and pairs of attribute and form. */
static const char *const abbreviations[] = {
    "1, 0x11, 1, 0x25, 0x08, 0x13, 0x0b, 0x03, 0x08, 0x1b, 0x08, 0x11, 0x01, 0x12, 0x01, 0x10, 0x17",
    "2, 0x2e, 1, 0x03, 0x08, 0x3f, 0x0c, 0x11, 0x01, 0x12, 0x01, 0x40, 0x18",
    "3, 0x34, 0, 0x03, 0x08, 0x49, 0x13, 0x02, 0x18",
    "4, 0x24, 0, 0x03, 0x08, 0x3e, 0x0b, 0x0b, 0x0b",
    "5, 0x01, 1, 0x49, 0x13",
    "6, 0x21, 0, 0x37, 0x0f",
};

enum {
    LANGUAGE_C99 = 0x0c,
    OP_ADDR = 0x03,
    OP_FBREG = 0x91,
    OP_CALL_FRAME_CFA = 0x9c
};
enum {
    ATE_ADDRESS = 1,
    ATE_BOOLEAN,
    ATE_FLOAT = 4,
    ATE_SIGNED,
    ATE_UNSIGNED = 7
};

typedef struct DebugWriter {
    AsmWriter *writer;
    uint32_t label_count;
} DebugWriter;

static void write_string(AsmWriter *writer, const char *directive, const char *text) {
    asm_start(writer, directive, true);
    size_t start = writer->line.text->len;
    print_string(writer->line.text, text, strlen(text));
    line_mark(&writer->line, start, PIECE_TEXT, 0);
    asm_end_line(writer, ASM_DIRECTIVE);
}

uint32_t asm_file_number(AsmWriter *writer, const SourceFile *file) {
    void **entry = map_slot(&writer->scratch, &writer->files, map_key(file));
    if (*entry == NULL) {
        *entry = GUINT_TO_POINTER(++writer->file_count);
        g_autofree char *directive = g_strdup_printf(".file %u", writer->file_count);
        write_string(writer, directive, file->path);
    }
    return GPOINTER_TO_UINT(*entry);
}

static void write_address(AsmWriter *writer, uint32_t symbol) {
    asm_start(writer, ".quad", true);
    print_symbol(&writer->printer, symbol);
    asm_end_line(writer, ASM_DIRECTIVE);
}

static void write_base_types(AsmWriter *writer) {
    for (unsigned type = IR_I1; type <= IR_PTR; type++) {
        unsigned encoding = type == IR_I1             ? ATE_BOOLEAN
                            : type == IR_PTR          ? ATE_ADDRESS
                            : ir_type_is_real(type)   ? ATE_FLOAT
                            : ir_type_is_signed(type) ? ATE_SIGNED
                                                      : ATE_UNSIGNED;
        asm_directive(writer, ".set .Ltype%u, .; .byte %d", type, BASE_TYPE);
        write_string(writer, ".string", ir_type_words[type][IR_NAMES_ENGLISH]);
        asm_directive(writer, ".byte %u, %u", encoding, ir_type_size(type));
    }
}

/* All of a variable but its location. */
static void start_variable(DebugWriter *debug, const char *name, IrType element, uint64_t size) {
    AsmWriter *writer = debug->writer;
    uint32_t type = element;
    if (size != ir_type_size(element)) {
        type = debug->label_count++;
        asm_directive(writer, ".set .Ltype%u, .", type);
        asm_directive(writer, ".byte %d; .long .Ltype%u-.Linfo", ARRAY_TYPE, element);
        asm_directive(writer, ".uleb128 %d, %" G_GUINT64_FORMAT ", 0", SUBRANGE,
                      size / ir_type_size(element));
    }
    asm_directive(writer, ".byte %d", VARIABLE);
    write_string(writer, ".string", name);
    asm_directive(writer, ".long .Ltype%u-.Linfo", type);
}

static unsigned sleb128_size(int32_t value) {
    unsigned size = 1;
    for (; value < -64 || value > 63; value >>= 7)
        size++;
    return size;
}

static void write_function(DebugWriter *debug, const MFunction *function) {
    AsmWriter *writer = debug->writer;
    asm_directive(writer, ".byte %d", FUNCTION);
    write_string(writer, ".string", function->ir->symbol.name->text);
    asm_directive(writer, ".byte %d", function->ir->symbol.linkage == IR_EXPORTED);
    write_address(writer, function->symbol);
    asm_directive(writer, ".quad .Lend%u; .byte 1, %d", function->symbol, OP_CALL_FRAME_CFA);
    VEC_EACH(i, function->slots) {
        const Slot *slot = &function->slots.items[i];
        if (slot->name == NULL || slot->element == IR_VOID)
            continue;
        start_variable(debug, slot->name->text, slot->element, slot->size);
        asm_directive(writer, ".byte %u, %d; .sleb128 %d", 1 + sleb128_size(slot->offset), OP_FBREG,
                      slot->offset);
    }
    asm_directive(writer, ".byte 0");
}

static void write_symbols(AsmWriter *writer) {
    const X86Module *x86 = writer->x86;
    DebugWriter debug = {writer, IR_TYPE_COUNT};
    write_base_types(writer);
    VEC_EACH(i, x86->functions) {
        const MFunction *function = x86->functions.items[i].machine;
        if (function->ir != NULL && !function->ir->symbol.is_library)
            write_function(&debug, function);
    }
    VEC_EACH(i, x86->symbols) {
        const MSymbol *symbol = &x86->symbols.items[i];
        const IrGlobal *global =
            symbol->kind == SYMBOL_IR ? ir_as_global(&symbol->ir->value) : NULL;
        if (global == NULL || symbol->section == SECTION_NONE || global->is_literal ||
            global->symbol.is_library || global->element == IR_VOID)
            continue;
        start_variable(&debug, global->symbol.name->text, global->element, symbol->size);
        asm_directive(writer, ".byte 9, %d", OP_ADDR);
        write_address(writer, i);
    }
}

static void start_section(AsmWriter *writer, const char *name) {
    asm_directive(writer, ".section .debug_%s,%s", name,
                  writer->x86->abi->is_windows ? "\"dr\"" : "\"\",@progbits");
    asm_directive(writer, ".set .L%s, .", name);
}

void asm_write_debug_info(AsmWriter *writer) {
    const X86Module *x86 = writer->x86;
    const char *reference = x86->abi->is_windows ? ".secrel32" : ".long";
    asm_section(writer, SECTION_TEXT);
    asm_directive(writer, ".set .Ltext_end, .");
    start_section(writer, "line");
    start_section(writer, "abbrev");
    for (unsigned i = 0; i < G_N_ELEMENTS(abbreviations); i++)
        asm_directive(writer, ".byte %s, 0, 0", abbreviations[i]);
    asm_directive(writer, ".byte 0");

    g_autofree char *folder = g_get_current_dir();
    start_section(writer, "info");
    asm_directive(writer, ".long .Linfo_end-.Linfo-4; .value 4; %s .Labbrev; .byte 8, %d",
                  reference, UNIT);
    write_string(writer, ".string", "Mijhar " MIJHAR_VERSION);
    asm_directive(writer, ".byte %d", LANGUAGE_C99);
    write_string(writer, ".string",
                 x86->sources->files.count > 0 ? x86->sources->files.items[0]->path : "");
    write_string(writer, ".string", folder);
    asm_directive(writer, ".quad .Ltext_start, .Ltext_end; %s .Lline", reference);
    write_symbols(writer);
    asm_directive(writer, ".byte 0");
    asm_directive(writer, ".set .Linfo_end, .");
}
