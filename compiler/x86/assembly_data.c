/* Globals and constants in the assembly file. */
#include "x86/assembly.h"

#define BYTES_IN_ROW 32
#define LONGEST_TEXT_ROW 200

void asm_write_bytes(AsmWriter *writer, const uint8_t *bytes, uint64_t size, unsigned unit) {
    static const char *const names[] = {".byte", ".value", ".long", ".quad"};
    for (uint64_t done = 0; done < size;) {
        asm_start(writer, names[__builtin_ctz(unit)], true);
        for (uint64_t end = MIN(done + MIN(BYTES_IN_ROW, 16 * unit), size); done < end;
             done += unit) {
            uint64_t bits = 0;
            memcpy(&bits, bytes + done, unit);
            int64_t value = unit > 1 ? ir_wrap((IrType)(IR_I8 + __builtin_ctz(unit)), (int64_t)bits)
                                     : (int64_t)bits;
            line_put_piece(&writer->line, PIECE_NUMBER, 0, digits_signed(value, false).text);
            line_put(&writer->line, done + unit < end ? ", " : "");
        }
        asm_end_line(writer, ASM_DATA);
    }
}

static void write_zeros(AsmWriter *writer, uint64_t size) {
    if (size == 0)
        return;
    asm_start(writer, ".zero", true);
    line_put_piece(&writer->line, PIECE_NUMBER, 0, digits_unsigned(size, false).text);
    asm_end_line(writer, ASM_DATA);
}

static void write_text(AsmWriter *writer, const char *text, uint64_t size) {
    while (size > 0) {
        uint64_t length = MIN(size, LONGEST_TEXT_ROW);
        while (length < size && ((uint8_t)text[length] & 0xc0) == 0x80)
            length++;
        bool is_terminated = text[length - 1] == '\0';
        asm_start(writer, is_terminated ? ".string" : ".ascii", true);
        size_t start = writer->line.text->len;
        print_string(writer->line.text, text, length - is_terminated);
        line_mark(&writer->line, start, PIECE_TEXT, 0);
        asm_end_line(writer, ASM_DATA);
        text += length;
        size -= length;
    }
}

static void write_address(AsmWriter *writer, uint32_t symbol, int64_t addend) {
    asm_start(writer, ".quad", true);
    print_symbol(&writer->printer, symbol);
    if (addend != 0)
        g_string_append_printf(writer->line.text, "%+" G_GINT64_FORMAT, addend);
    asm_end_line(writer, ASM_DATA);
}

/* Whole elements of a stretch that holds no address. */
static void write_stretch(AsmWriter *writer, const IrGlobal *global, const uint8_t *bytes,
                          uint64_t size) {
    unsigned unit = MAX(ir_type_size(global->element), 1);
    while (size % unit != 0)
        unit /= 2;
    uint64_t used = size;
    while (used > 0 && bytes[used - 1] == 0)
        used--;
    if (unit == 1 &&
        (global->is_literal || (used > 1 && g_ascii_isprint(bytes[0]) &&
                                g_utf8_validate_len((const char *)bytes, used, NULL)))) {
        used = MIN(used + 1, size);
        write_text(writer, (const char *)bytes, used);
    } else {
        used = align_up(used, unit);
        asm_write_bytes(writer, bytes, used, unit);
    }
    write_zeros(writer, size - used);
}

static void write_content(AsmWriter *writer, const IrGlobal *global, const MSymbol *symbol) {
    const Section *section = &writer->x86->sections[symbol->section];
    uint64_t done = symbol->offset;
    uint64_t end = done + symbol->size;
    for (uint32_t i = section_fixup_at(section, done);
         i < section->fixups.count && section->fixups.items[i].offset < end; i++) {
        const Fixup *fixup = &section->fixups.items[i];
        write_stretch(writer, global, section->bytes + done, fixup->offset - done);
        write_address(writer, fixup->symbol, fixup->addend);
        done = fixup->offset + 8;
    }
    write_stretch(writer, global, section->bytes + done, end - done);
}

static void start_object(AsmWriter *writer, uint32_t symbol, unsigned alignment) {
    asm_section(writer, writer->x86->symbols.items[symbol].section);
    if (alignment > 1)
        asm_directive(writer, ".p2align %d", __builtin_ctz(alignment));
    asm_define(writer, symbol);
}

static void write_global(AsmWriter *writer, const IrGlobal *global) {
    uint32_t number = module_symbol(writer->x86, &global->symbol);
    const MSymbol *symbol = &writer->x86->symbols.items[number];
    writer->model = (AsmLine){.is_library = global->symbol.is_library};
    writer->span = global->symbol.span;
    start_object(writer, number, global_alignment(global));
    if (symbol->section == SECTION_BSS)
        write_zeros(writer, symbol->size);
    else
        write_content(writer, global, symbol);
    asm_end_definition(writer, number);
}

void asm_write_data(AsmWriter *writer) {
    const X86Module *x86 = writer->x86;
    VEC_EACH(i, x86->ir->globals) {
        const IrGlobal *global = x86->ir->globals.items[i];
        if (global->symbol.linkage != IR_IMPORTED && !global->symbol.is_removed)
            write_global(writer, global);
    }
    writer->model = (AsmLine){0};
    writer->span = (Span){0};
    VEC_EACH(i, x86->symbols) {
        const MSymbol *symbol = &x86->symbols.items[i];
        if (symbol->kind == SYMBOL_CONSTANT) {
            start_object(writer, i, symbol->size);
            asm_write_bytes(writer, x86->sections[SECTION_RODATA].bytes + symbol->offset,
                            symbol->size, MIN(symbol->size, 8));
        } else if (symbol->has_pointer && x86->abi->is_windows) {
            /* MinGW's start-up code patches it if the symbol turns out to be in a DLL. */
            asm_section(writer, SECTION_DATA);
            asm_directive(writer, ".p2align 3");
            asm_directive(writer, ".set .Lpointer%u, .", i);
            write_address(writer, i, 0);
        }
    }
}
