/* Functions in the assembly file, with their unwind data, source lines and comments. */
#include "x86/assembly.h"
#include "x86/frame.h"

typedef struct CodeWriter {
    AsmWriter *writer;
    const Compiled *compiled;
    const MFunction *function;
    bool is_windows;
    bool is_in_prologue; /* for Windows, whose unwind data describes nothing else */
    Unwinding unwinding;
    Location location;
    const MInst *previous;
    uint32_t *label_lines; /* by block number */
} CodeWriter;

static const char *reg_prefix(const AsmWriter *writer) {
    return writer->x86->options.syntax == ASM_SYNTAX_ATT ? "%" : "";
}

static void write_rules(AsmWriter *writer, const UnwindRules *rules) {
    VEC_EACH(i, *rules) {
        const UnwindRule *rule = &rules->items[i];
        const char *name = reg_name(rule->reg, 8);
        if (rule->kind == UNWIND_BASE)
            asm_directive(writer, ".cfi_def_cfa %s%s, %d", reg_prefix(writer), name, rule->offset);
        else if (rule->kind == UNWIND_OFFSET)
            asm_directive(writer, ".cfi_def_cfa_offset %d", rule->offset);
        else if (rule->kind == UNWIND_SAVED)
            asm_directive(writer, ".cfi_offset %s%s, %d", reg_prefix(writer), name, rule->offset);
        else
            asm_directive(writer, ".cfi_restore %s%s", reg_prefix(writer), name);
    }
}

static void write_seh(AsmWriter *writer, const MInst *inst) {
    if (inst->op == M_PUSH)
        asm_directive(writer, ".seh_pushreg %s%s", reg_prefix(writer),
                      reg_name(inst->regs[SOURCE], 8));
    else if (inst->op == M_SUB)
        asm_directive(writer, ".seh_stackalloc %d", inst->immediate);
    else if (inst->op == M_MOVAPS)
        asm_directive(writer, ".seh_savexmm %s%s, %d", reg_prefix(writer),
                      reg_name(inst->regs[SOURCE], 16), inst->offset);
}

static bool is_in_prologue(const MInst *inst) {
    bool restores = inst->op == M_ADD || inst->op == M_POP || inst->op == M_LEAVE ||
                    inst->kinds[SOURCE] == OPERAND_MEMORY;
    return (inst->flags & INST_FRAME) != 0 && !restores;
}

static void write_location(CodeWriter *code, Span span) {
    AsmWriter *writer = code->writer;
    const X86Options *options = &writer->x86->options;
    if ((!options->has_debug_info && !options->has_comments) || writer->model.is_library)
        return;
    Location location = source_locate(writer->x86->sources, span.start);
    if (location.file == NULL || location.file->is_library ||
        (location.file == code->location.file && location.line == code->location.line))
        return;
    code->location = location;
    if (options->has_comments) {
        uint32_t length;
        const char *text = source_line(location.file, location.line, &length);
        g_autofree char *line = g_utf8_make_valid(text, MIN(length, 400));
        asm_comment(writer, "[%u] %s", location.line, g_strstrip(line));
    }
    if (options->has_debug_info)
        asm_directive(writer, ".loc %u %u", asm_file_number(writer, location.file), location.line);
}

static void comment_on_frame(const CodeWriter *code, const MInst *inst) {
    const MInst *previous = code->previous;
    bool continues = previous != NULL && (previous->flags & INST_FRAME) != 0 &&
                     is_in_prologue(previous) == is_in_prologue(inst);
    if ((inst->flags & INST_FRAME) != 0 && !continues)
        asm_comment(code->writer, "%s",
                    is_in_prologue(inst) ? _("prologue: build the frame")
                                         : _("epilogue: release the frame"));
}

static void describe(const CodeWriter *code, AsmLine *entry, const MInst *inst) {
    const MFunction *function = code->function;
    if (entry == NULL)
        return;
    print_identify(function, inst, (Line *)entry->line);
    entry->explanation = inst_explanation(inst);
    if (inst->kinds[SOURCE] == OPERAND_BLOCK)
        entry->target = inst->ref;
    else if (inst->kinds[SOURCE] == OPERAND_SYMBOL)
        entry->target = inst->ref | ASM_TARGET_IS_SYMBOL;
    if (code->compiled->placements != NULL) {
        Placement placement = code->compiled->placements[inst - function->code.items];
        entry->address = placement.address;
        entry->size = placement.size;
        entry->bytes = function->x86->sections[SECTION_TEXT].bytes + placement.address;
    }
}

static void write_inline_assembly(const CodeWriter *code, const MInst *inst) {
    AsmWriter *writer = code->writer;
    g_auto(GStrv) lines = g_strsplit(code->function->assembly.items[inst->ref], "\n", -1);
    asm_use_att(writer, true);
    for (char **line = lines; *line != NULL; line++) {
        line_put_piece(&writer->line, PIECE_TEXT, 0, *line);
        describe(code, asm_end_line(writer, ASM_INSTRUCTION), inst);
    }
    asm_use_att(writer, false);
}

static void write_inst(CodeWriter *code, const MInst *inst) {
    AsmWriter *writer = code->writer;
    const MFunction *function = code->function;
    if (code->is_in_prologue && !is_in_prologue(inst)) {
        asm_directive(writer, ".seh_endprologue");
        code->is_in_prologue = false;
    }
    if (function->keeps_notes) {
        writer->span = function->notes.items[inst->note].span;
        write_location(code, writer->span);
    }
    if (function->options->has_comments)
        comment_on_frame(code, inst);
    code->previous = inst;
    if (inst->op == M_ASM) {
        write_inline_assembly(code, inst);
    } else {
        print_inst(&writer->printer, inst);
        describe(code, asm_end_line(writer, ASM_INSTRUCTION), inst);
    }
    if (code->is_in_prologue) {
        write_seh(writer, inst);
    } else if ((inst->flags & INST_FRAME) != 0 && !code->is_windows) {
        UnwindRules rules;
        unwind_pass_inst(&function->frame, inst, &code->unwinding, &rules);
        write_rules(writer, &rules);
    }
}

static void write_block(CodeWriter *code, const MBlock *block) {
    AsmWriter *writer = code->writer;
    writer->model.block = block->id;
    writer->span = block->span;
    if (block->alignment != 0)
        asm_directive(writer, ".p2align %d,,%d", __builtin_ctz(block->alignment),
                      block->most_padding);
    code->label_lines[block->number] = writer->lines.count;
    if (block->is_target) {
        print_label(&writer->printer, block);
        line_put(&writer->line, ":");
        asm_end_line(writer, ASM_LABEL);
    }
    if (code->function->options->has_comments && block->prev != NULL) {
        g_autoptr(GString) name = g_string_new(NULL);
        print_block_name(name, block, i18n_is_arabic() ? IR_NAMES_ARABIC : IR_NAMES_ENGLISH);
        asm_comment(writer, _("block %s"), name->str);
    }
    if (!code->is_windows) {
        UnwindRules rules;
        unwind_enter_block(&code->function->frame, block, &code->unwinding, &rules);
        write_rules(writer, &rules);
    }
    EACH_INST(inst, code->function, block)
    write_inst(code, inst);
}

static void start_table(AsmWriter *writer, uint32_t symbol) {
    asm_section(writer, SECTION_RODATA);
    asm_directive(writer, ".p2align 2");
    asm_define(writer, symbol);
}

static void write_table(const CodeWriter *code, const JumpTable *table) {
    AsmWriter *writer = code->writer;
    start_table(writer, table->symbol);
    for (uint32_t i = 0; i < table->count; i++) {
        asm_start(writer, ".long", true);
        print_label(&writer->printer, code->function->blocks.items[table->targets[i]]);
        line_put(&writer->line, "-");
        print_symbol(&writer->printer, table->symbol);
        AsmLine *entry = asm_end_line(writer, ASM_DATA);
        if (entry != NULL)
            entry->target = table->targets[i];
    }
}

static void end_function(AsmWriter *writer, uint32_t symbol) {
    writer->model.block = 0;
    if (writer->x86->options.has_debug_info)
        asm_directive(writer, ".set .Lend%u, .", symbol);
    asm_directive(writer, writer->x86->abi->is_windows ? ".seh_endproc" : ".cfi_endproc");
    asm_end_definition(writer, symbol);
}

static void write_instructions(AsmWriter *writer, const Compiled *compiled) {
    const MFunction *function = writer->printer.function = compiled->machine;
    bool is_windows = writer->x86->abi->is_windows;
    CodeWriter code = {writer,
                       compiled,
                       function,
                       is_windows,
                       is_windows,
                       UNWINDING_AT_ENTRY,
                       .label_lines =
                           ARENA_ARRAY(&writer->scratch, uint32_t, function->blocks.count)};
    uint32_t first_line = writer->lines.count;
    Span span = writer->span;
    if (function->frame.is_outermost && !is_windows)
        asm_directive(writer, ".cfi_undefined %srip", reg_prefix(writer));
    write_location(&code, span);
    EACH_BLOCK(block, function)
    write_block(&code, block);
    writer->span = span;
    end_function(writer, compiled->symbol);
    VEC_EACH(i, function->tables)
        write_table(&code, &function->tables.items[i]);
    for (uint32_t i = first_line; i < writer->lines.count; i++) {
        uint32_t *target = &writer->lines.items[i].target;
        if ((*target & ASM_TARGET_IS_SYMBOL) == 0)
            *target = code.label_lines[*target];
    }
}

static void write_section_bytes(AsmWriter *writer, const MSymbol *symbol) {
    static const char *const relocations[] = {"PC32", "PLT32", "GOTPCREL", "32S"};
    const Section *section = &writer->x86->sections[symbol->section];
    uint64_t done = symbol->offset;
    uint64_t end = done + symbol->size;
    for (uint32_t i = section_fixup_at(section, done);
         i < section->fixups.count && section->fixups.items[i].offset < end; i++) {
        const Fixup *fixup = &section->fixups.items[i];
        asm_write_bytes(writer, section->bytes + done, fixup->offset - done, 1);
        done = fixup->offset;
        asm_start(writer, ".reloc", true);
        g_string_append_printf(writer->line.text, "., R_X86_64_%s, ", relocations[fixup->kind]);
        print_symbol(&writer->printer, fixup->symbol);
        g_string_append_printf(writer->line.text, "%+" G_GINT64_FORMAT, fixup->addend);
        asm_end_line(writer, ASM_DIRECTIVE);
    }
    asm_write_bytes(writer, section->bytes + done, end - done, 1);
}

/* A function that was encoded and dropped before inline assembly turned up further on. */
static void write_encoded(AsmWriter *writer, const Compiled *compiled) {
    const X86Module *x86 = writer->x86;
    for (uint32_t i = compiled->unwind_start; i < compiled->unwind_end; i++)
        asm_directive(writer, ".cfi_escape %u", x86->sections[SECTION_UNWIND].bytes[i]);
    write_section_bytes(writer, &x86->symbols.items[compiled->symbol]);
    end_function(writer, compiled->symbol);
    for (uint32_t i = compiled->first_symbol; i < compiled->end_symbol; i++) {
        if (x86->symbols.items[i].kind == SYMBOL_TABLE) {
            start_table(writer, i);
            write_section_bytes(writer, &x86->symbols.items[i]);
        }
    }
}

void asm_write_function(AsmWriter *writer, const Compiled *compiled) {
    const X86Module *x86 = writer->x86;
    const MSymbol *symbol = &x86->symbols.items[compiled->symbol];
    bool is_own = symbol->kind == SYMBOL_IR;
    writer->model = (AsmLine){.function = is_own ? symbol->ir->name->text : symbol->name,
                              .is_library = !is_own || symbol->ir->is_library};
    writer->span = is_own ? symbol->ir->span : (Span){0};
    asm_section(writer, SECTION_TEXT);
    if (x86->options.level > 0)
        asm_directive(writer, ".p2align %d", __builtin_ctz(CODE_ALIGNMENT));
    asm_define(writer, compiled->symbol);
    if (!x86->abi->is_windows)
        asm_directive(writer, ".cfi_startproc");
    (compiled->machine != NULL ? write_instructions : write_encoded)(writer, compiled);
}
