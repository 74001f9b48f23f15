#include "x86/assembly.h"

#define LINES_PER_SYMBOL 16

AsmLine *asm_end_line(AsmWriter *writer, AsmLineKind kind) {
    GString *text = writer->line.text;
    if (writer->out != NULL) {
        if (kind != ASM_LABEL)
            g_string_append_c(writer->out, '\t');
        g_string_append_len(writer->out, text->str, (gssize)text->len);
        g_string_append_c(writer->out, '\n');
        g_string_truncate(text, 0);
        return NULL;
    }
    Line *line = line_finish(&writer->line, &writer->x86->arena);
    line->span = writer->span;
    AsmLine entry = writer->model;
    entry.line = line;
    entry.kind = kind;
    entry.target = REPORT_NONE;
    VEC_PUSH(&writer->x86->arena, writer->lines, entry);
    return &VEC_LAST(writer->lines);
}

void asm_start(AsmWriter *writer, const char *name, bool has_operands) {
    line_put_piece(&writer->line, PIECE_KEYWORD, 0, name);
    line_put(&writer->line, has_operands ? " " : "");
}

void asm_directive(AsmWriter *writer, const char *format, ...) {
    GString *text = writer->line.text;
    size_t name_length = strcspn(format, " ");
    g_string_append_len(text, format, (gssize)name_length);
    line_mark(&writer->line, 0, PIECE_KEYWORD, 0);
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(text, format + name_length, arguments);
    va_end(arguments);
    asm_end_line(writer, ASM_DIRECTIVE);
}

void asm_comment(AsmWriter *writer, const char *format, ...) {
    GString *text = g_string_append(writer->line.text, "# ");
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(text, format, arguments);
    va_end(arguments);
    for (char *at = text->str; *at != '\0'; at++)
        *at = g_ascii_iscntrl(*at) ? ' ' : *at;
    line_mark(&writer->line, 0, PIECE_COMMENT, 0);
    asm_end_line(writer, ASM_COMMENT);
}

void asm_symbol_directive(AsmWriter *writer, const char *name, uint32_t symbol, const char *rest) {
    asm_start(writer, name, true);
    print_symbol_name(&writer->printer, symbol);
    line_put(&writer->line, rest);
    asm_end_line(writer, ASM_DIRECTIVE);
}

void asm_use_att(AsmWriter *writer, bool uses_att) {
    if (writer->x86->options.syntax == ASM_SYNTAX_INTEL)
        asm_directive(writer, uses_att ? ".att_syntax" : ".intel_syntax noprefix");
}

/* With debug information, library code lies apart and has no lines, so a debugger steps over it. */
void asm_section(AsmWriter *writer, SectionKind section) {
    static const char *const names[SECTION_COUNT][2] = {
        [SECTION_NONE] = {".text.library,\"ax\",@progbits", ".text$library,\"x\""},
        [SECTION_TEXT] = {".text", ".text"},
        [SECTION_DATA] = {".data", ".data"},
        [SECTION_RODATA] = {".rodata", ".rdata,\"dr\""},
        [SECTION_RELRO] = {".data.rel.ro,\"aw\""},
        [SECTION_BSS] = {".bss", ".bss"},
    };
    if (section == SECTION_TEXT && writer->model.is_library && writer->x86->options.has_debug_info)
        section = SECTION_NONE;
    const char *name = names[section][writer->x86->abi->is_windows];
    if (name != writer->section)
        asm_directive(writer, ".section %s", name);
    writer->section = name;
}

void asm_define(AsmWriter *writer, uint32_t number) {
    const X86Module *x86 = writer->x86;
    const MSymbol *symbol = &x86->symbols.items[number];
    bool is_exported = symbol_linkage(symbol) == IR_EXPORTED;
    bool is_function = symbol_is_function(symbol);
    bool has_alias = symbol_needs_alias(x86, symbol);
    if (has_alias)
        asm_use_att(writer, true);
    if (is_exported)
        asm_symbol_directive(writer, ".globl", number, "");
    if (x86->abi->is_windows && is_function) {
        asm_symbol_directive(writer, ".def", number,
                             is_exported ? "; .scl 2; .type 32; .endef"
                                         : "; .scl 3; .type 32; .endef");
        asm_symbol_directive(writer, ".seh_proc", number, "");
    } else if (!x86->abi->is_windows && symbol_link_name(symbol) != NULL) {
        asm_symbol_directive(writer, ".type", number, is_function ? ", @function" : ", @object");
    }
    writer->symbol_lines[number] = writer->lines.count;
    print_symbol_name(&writer->printer, number);
    line_put(&writer->line, ":");
    asm_end_line(writer, ASM_LABEL);
    if (has_alias)
        asm_use_att(writer, false);
}

void asm_end_definition(AsmWriter *writer, uint32_t symbol) {
    const X86Module *x86 = writer->x86;
    if (x86->abi->is_windows || symbol_link_name(&x86->symbols.items[symbol]) == NULL)
        return;
    asm_start(writer, ".size", true);
    print_symbol_name(&writer->printer, symbol);
    line_put(&writer->line, ", .-");
    print_symbol(&writer->printer, symbol);
    asm_end_line(writer, ASM_DIRECTIVE);
}

static void write_head(AsmWriter *writer) {
    const X86Module *x86 = writer->x86;
    if (x86->sources->files.count > 0) {
        g_autofree char *name = g_path_get_basename(x86->sources->files.items[0]->path);
        asm_start(writer, ".file", true);
        size_t start = writer->line.text->len;
        print_string(writer->line.text, name, strlen(name));
        line_mark(&writer->line, start, PIECE_TEXT, 0);
        asm_end_line(writer, ASM_DIRECTIVE);
    }
    VEC_EACH(i, x86->symbols) {
        if (!symbol_needs_alias(x86, &x86->symbols.items[i]))
            continue;
        asm_start(writer, ".set", true);
        print_symbol(&writer->printer, i);
        line_put(&writer->line, ", ");
        print_symbol_name(&writer->printer, i);
        asm_end_line(writer, ASM_DIRECTIVE);
    }
    asm_use_att(writer, false);
    asm_section(writer, SECTION_TEXT);
    if (x86->options.has_debug_info)
        asm_directive(writer, ".set .Ltext_start, .");
}

static void write_file(AsmWriter *writer) {
    X86Module *x86 = writer->x86;
    line_writer_init(&writer->line, writer->out == NULL);
    writer->printer = (InstPrinter){&writer->line, x86, .is_for_assembler = true};
    writer->symbol_lines = ARENA_ARRAY(&writer->scratch, uint32_t, x86->symbols.count);
    write_head(writer);
    VEC_EACH(i, x86->functions)
        asm_write_function(writer, &x86->functions.items[i]);
    asm_write_data(writer);
    writer->model = (AsmLine){0};
    writer->span = (Span){0};
    if (x86->options.has_debug_info)
        asm_write_debug_info(writer);
    if (!x86->abi->is_windows)
        asm_directive(writer, ".section .note.GNU-stack,\"\",@progbits");
    line_writer_clear(&writer->line);
}

void x86_write_assembly(X86Module *x86, GString *out) {
    AsmWriter writer = {x86, .out = out};
    write_file(&writer);
    arena_free(&writer.scratch);
}

static uint32_t likely_line_count(const X86Module *x86) {
    uint32_t count = LINES_PER_SYMBOL * x86->symbols.count;
    VEC_EACH(i, x86->functions) {
        const MFunction *function = x86->functions.items[i].machine;
        count += function != NULL ? function->code.count + function->blocks.count : 0;
    }
    return count;
}

const AsmListing *x86_listing(X86Module *x86) {
    if (x86->listing != NULL)
        return x86->listing;
    AsmWriter writer = {x86};
    VEC_RESERVE(&x86->arena, writer.lines, likely_line_count(x86));
    write_file(&writer);
    VEC_EACH(i, writer.lines) {
        uint32_t *target = &writer.lines.items[i].target;
        if (*target != REPORT_NONE && (*target & ASM_TARGET_IS_SYMBOL) != 0) {
            uint32_t line = writer.symbol_lines[*target & ~ASM_TARGET_IS_SYMBOL];
            *target = line != 0 ? line : REPORT_NONE;
        }
    }
    x86->listing = ARENA_NEW(&x86->arena, AsmListing);
    x86->listing->count = writer.lines.count;
    x86->listing->lines = writer.lines.items;
    arena_free(&writer.scratch);
    return x86->listing;
}
