#include "x86/print.h"

static bool is_intel(const InstPrinter *printer) {
    return printer->x86->options.syntax == ASM_SYNTAX_INTEL;
}

static inline void put(const InstPrinter *printer, const char *text) {
    line_put(printer->writer, text);
}

static void put_char(const InstPrinter *printer, char character) {
    g_string_append_c(printer->writer->text, character);
}

static size_t here(const InstPrinter *printer) {
    return printer->writer->text->len;
}

static void put_digits(const InstPrinter *printer, int64_t value) {
    append_signed(printer->writer->text, value, false);
}

static void put_number(const InstPrinter *printer, int64_t value) {
    size_t start = here(printer);
    put_digits(printer, value);
    line_mark(printer->writer, start, PIECE_NUMBER, 0);
}

void print_string(GString *out, const char *text, size_t length) {
    g_string_append_c(out, '"');
    for (const char *end = text + length; text < end;) {
        gunichar character = *text != '\0' ? g_utf8_get_char_validated(text, end - text) : 0;
        if (character == '"' || character == '\\' || character == '\n') {
            g_string_append_c(out, '\\');
            g_string_append_c(out, character == '\n' ? 'n' : *text);
            text++;
        } else if (g_unichar_validate(character) && g_unichar_isprint(character)) {
            g_string_append_unichar(out, character);
            text = g_utf8_next_char(text);
        } else {
            g_string_append_printf(out, "\\%03o", (uint8_t)*text++);
        }
    }
    g_string_append_c(out, '"');
}

static bool is_plain_name(const char *name) {
    for (const char *at = name; *at != '\0'; at++) {
        bool may_start = g_ascii_isalpha(*at) || *at == '_' || (uint8_t)*at >= 0x80;
        if (!may_start && (at == name || (!g_ascii_isdigit(*at) && *at != '.')))
            return false;
    }
    return true;
}

static bool is_in_list(const char *list, const char *word, size_t length) {
    for (const char *at = list; *at != '\0'; at += strcspn(at, " ") + 1) {
        if (g_ascii_strncasecmp(at, word, length) == 0 && at[length] == ' ')
            return true;
    }
    return false;
}

/* In Intel syntax GNU as reads these as registers and operators, even between quotes. */
static bool is_intel_word(const char *name) {
    static const char words[] =
        "al cl dl bl ah ch dh bh axl cxl dxl bxl spl bpl sil dil ax cx dx bx sp bp si di eax ecx "
        "edx ebx esp ebp esi edi rax rcx rdx rbx rsp rbp rsi rdi rip eip riz eiz cs ds es fs gs ss "
        "st flat and eq ge gt le lt mod ne not offset or shl shr xor byte word dword fword qword "
        "mmword tbyte oword xmmword ymmword zmmword near far short ptr bcst ";
    static const char numbered[] = "r mm xmm ymm zmm tmm cr dr db tr k bnd ";
    size_t letters = strcspn(name, "0123456789");
    if (name[letters] == '\0')
        return is_in_list(words, name, letters);
    const char *rest = name + letters + strspn(name + letters, "0123456789");
    return strlen(rest) <= 1 && is_in_list(numbered, name, letters);
}

bool symbol_needs_alias(const X86Module *x86, const MSymbol *symbol) {
    const char *name = symbol_link_name(symbol);
    return name != NULL && (!is_plain_name(name) ||
                            (x86->options.syntax == ASM_SYNTAX_INTEL && is_intel_word(name)));
}

static void put_private_name(const InstPrinter *printer, const char *prefix, uint32_t symbol) {
    size_t start = here(printer);
    put(printer, prefix);
    put_digits(printer, symbol);
    line_mark(printer->writer, start, PIECE_SYMBOL, 0);
}

void print_symbol_name(const InstPrinter *printer, uint32_t number) {
    static const char *const prefixes[] = {
        [SYMBOL_IR] = ".Ltext", [SYMBOL_CONSTANT] = ".Lconstant", [SYMBOL_TABLE] = ".Ltable"};
    const MSymbol *symbol = &printer->x86->symbols.items[number];
    const char *name = symbol_link_name(symbol);
    if (name == NULL) {
        put_private_name(printer, prefixes[symbol->kind], number);
        return;
    }
    size_t start = here(printer);
    bool is_quoted = !is_plain_name(name);
    put(printer, is_quoted ? "\"" : "");
    for (const char *at = name; *at != '\0'; at++) {
        if (*at == '"' || *at == '\\')
            put_char(printer, '\\');
        put_char(printer, g_ascii_iscntrl(*at) ? '?' : *at);
    }
    put(printer, is_quoted ? "\"" : "");
    line_mark(printer->writer, start, PIECE_SYMBOL, 0);
}

void print_symbol(const InstPrinter *printer, uint32_t symbol) {
    if (printer->is_for_assembler &&
        symbol_needs_alias(printer->x86, &printer->x86->symbols.items[symbol]))
        put_private_name(printer, ".Lalias", symbol);
    else
        print_symbol_name(printer, symbol);
}

void print_block_name(GString *out, const MBlock *block, IrNames names) {
    ir_write_label(
        out, &(IrBlock){.number = block->shown_number, .role = block->role, .label = block->label},
        names);
}

void print_label(const InstPrinter *printer, const MBlock *block) {
    size_t start = here(printer);
    if (printer->is_for_assembler) {
        put(printer, ".L");
        put_digits(printer, printer->function->symbol);
        put_char(printer, '_');
        put_digits(printer, block->id);
    } else {
        print_block_name(printer->writer->text, block, printer->names);
    }
    line_mark(printer->writer, start, PIECE_BLOCK, block->id);
}

void print_reg(const InstPrinter *printer, Reg reg, unsigned size, uint32_t value) {
    size_t start = here(printer);
    if (!is_intel(printer))
        put_char(printer, '%');
    if (reg_is_virtual(reg)) {
        put_char(printer, 'v');
        put_digits(printer, machine_reg(printer->function, reg)->number);
    } else {
        put(printer, reg_name(reg, size));
    }
    line_mark(printer->writer, start, PIECE_REGISTER, value);
}

static void put_place(const InstPrinter *printer, const MInst *inst, unsigned place,
                      unsigned size) {
    const MFunction *function = printer->function;
    uint32_t value = function->keeps_notes ? function->notes.items[inst->note].values[place] : 0;
    print_reg(printer, inst->regs[place], size, value);
}

/* Says whether it wrote anything. */
static bool put_anchor(const InstPrinter *printer, const MInst *inst) {
    if (inst->anchor == ANCHOR_NONE || inst->anchor == ANCHOR_THREAD)
        return false;
    if (inst->anchor == ANCHOR_SLOT) {
        put_private_name(printer, "slot", inst->ref);
    } else if (inst->anchor == ANCHOR_POINTER && printer->x86->abi->is_windows) {
        put_private_name(printer, ".Lpointer", inst->ref);
    } else {
        print_symbol(printer, inst->ref);
        put(printer, inst->anchor == ANCHOR_POINTER ? "@GOTPCREL" : "");
    }
    return true;
}

static void put_offset(const InstPrinter *printer, const MInst *inst, bool follows,
                       bool is_needed) {
    if (inst->offset == 0 && !is_needed)
        return;
    if (follows && inst->offset >= 0)
        put_char(printer, '+');
    put_number(printer, inst->offset);
}

static bool is_rip_relative(const MInst *inst) {
    return inst->anchor == ANCHOR_SYMBOL || inst->anchor == ANCHOR_POINTER;
}

static void put_att_memory(const InstPrinter *printer, const MInst *inst) {
    put(printer, inst->anchor == ANCHOR_THREAD ? "%fs:" : "");
    bool has_anchor = put_anchor(printer, inst);
    put_offset(printer, inst, has_anchor, !has_anchor && inst->regs[BASE] == NO_REG);
    put(printer, is_rip_relative(inst) ? "(%rip)" : "");
    if (inst->regs[BASE] == NO_REG && inst->regs[INDEX] == NO_REG)
        return;
    put_char(printer, '(');
    if (inst->regs[BASE] != NO_REG)
        put_place(printer, inst, BASE, 8);
    if (inst->regs[INDEX] != NO_REG) {
        put_char(printer, ',');
        put_place(printer, inst, INDEX, 8);
        if (inst->scale > 1) {
            put_char(printer, ',');
            put_number(printer, inst->scale);
        }
    }
    put_char(printer, ')');
}

static void put_intel_memory(const InstPrinter *printer, const MInst *inst) {
    put(printer, inst->anchor == ANCHOR_THREAD ? "fs:[" : is_rip_relative(inst) ? "[rip+" : "[");
    bool follows = put_anchor(printer, inst);
    for (unsigned place = BASE; place <= INDEX; place++) {
        if (inst->regs[place] == NO_REG)
            continue;
        put(printer, follows ? "+" : "");
        put_place(printer, inst, place, 8);
        if (place == INDEX && (inst->scale > 1 || inst->regs[BASE] == NO_REG)) {
            put_char(printer, '*');
            put_number(printer, inst->scale);
        }
        follows = true;
    }
    put_offset(printer, inst, follows, !follows);
    put_char(printer, ']');
}

void print_memory(const InstPrinter *printer, const MInst *inst) {
    (is_intel(printer) ? put_intel_memory : put_att_memory)(printer, inst);
}

static void put_immediate(const InstPrinter *printer, const MInst *inst) {
    size_t start = here(printer);
    put(printer, is_intel(printer) ? "" : "$");
    put_digits(printer, inst->op == M_MOVABS ? inst_wide_immediate(inst) : inst->immediate);
    line_mark(printer->writer, start, PIECE_NUMBER, 0);
}

static void put_callee(const InstPrinter *printer, uint32_t symbol) {
    const X86Module *x86 = printer->x86;
    print_symbol(printer, symbol);
    if (printer->is_for_assembler && !x86->abi->is_windows &&
        module_is_preemptible(x86, symbol_linkage(&x86->symbols.items[symbol])))
        put(printer, "@PLT");
}

static void put_operand(const InstPrinter *printer, const MInst *inst, unsigned place) {
    static const char *const widths[] = {"BYTE PTR ", "WORD PTR ", "DWORD PTR ", "QWORD PTR ",
                                         "XMMWORD PTR "};
    OperandKind kind = inst->kinds[place];
    unsigned size = inst->op == M_XORPS ? 16 : inst_size_at(inst, place);
    if (inst->op >= M_CALL && kind <= OPERAND_MEMORY && !is_intel(printer))
        put_char(printer, '*');
    if (kind == OPERAND_REG) {
        put_place(printer, inst, place, size);
    } else if (kind == OPERAND_MEMORY) {
        if (is_intel(printer) && inst->op != M_LEA)
            line_put_piece(printer->writer, PIECE_TYPE, 0, widths[__builtin_ctz(size)]);
        print_memory(printer, inst);
    } else if (kind == OPERAND_IMMEDIATE) {
        put_immediate(printer, inst);
    } else if (kind == OPERAND_BLOCK) {
        print_label(printer, printer->function->blocks.items[inst->ref]);
    } else {
        put_callee(printer, inst->ref);
    }
}

static const char *size_suffix(unsigned size) {
    return size == 1 ? "b" : size == 2 ? "w" : size == 4 ? "l" : "q";
}

static const char *scalar_suffix(unsigned size) {
    return size == 4 ? "ss" : "sd";
}

static void put_extension(const InstPrinter *printer, const MInst *inst) {
    if (inst->op == M_MOVZX && inst->source_size == 4) {
        put(printer, is_intel(printer) ? "mov" : "movl");
        return;
    }
    put(printer, x86_ops[inst->op].name);
    put(printer, !is_intel(printer) ? size_suffix(inst->source_size) : "x");
    put(printer, !is_intel(printer) ? size_suffix(inst->size) : inst->source_size == 4 ? "d" : "");
}

static void put_mnemonic(const InstPrinter *printer, const MInst *inst) {
    static const char *const sign_fills[2][2] = {{"cltd", "cqto"}, {"cdq", "cqo"}};
    MOp op = inst->op;
    if (op == M_MOVZX || op == M_MOVSX) {
        put_extension(printer, inst);
        return;
    }
    put(printer,
        op == M_SIGN_FILL ? sign_fills[is_intel(printer)][inst->size == 8] : x86_ops[op].name);
    if (op == M_REAL_TO_INT || op == M_REAL_TO_REAL) {
        put(printer, scalar_suffix(inst->source_size));
        put(printer, op == M_REAL_TO_INT ? "2si" : inst->size == 4 ? "2ss" : "2sd");
    }
    if (op == M_TO_SSE || op == M_FROM_SSE)
        put(printer, inst->size == 8 ? "q" : "d");
    if (inst_has(inst, OP_CONDITIONAL))
        put(printer, condition_name(inst->condition));
    if (inst_has(inst, OP_SCALAR))
        put(printer, scalar_suffix(inst->size));
    if (!is_intel(printer) && (inst_has(inst, OP_SUFFIXED) || op == M_INT_TO_REAL))
        put(printer, size_suffix(op == M_INT_TO_REAL ? inst->source_size : inst->size));
}

static void put_assembly(const InstPrinter *printer, const MInst *inst) {
    g_autofree char *text = g_strdup(printer->function->assembly.items[inst->ref]);
    line_put_piece(printer->writer, PIECE_TEXT, 0, g_strdelimit(text, "\n", ';'));
}

void print_inst(const InstPrinter *printer, const MInst *inst) {
    enum {
        FACTOR = PLACE_COUNT
    };
    if (inst->op == M_ASM) {
        put_assembly(printer, inst);
        return;
    }
    size_t start = here(printer);
    put_mnemonic(printer, inst);
    line_mark(printer->writer, start, PIECE_KEYWORD, 0);

    unsigned places[3];
    unsigned count = 0;
    for (unsigned place = DESTINATION; place <= SOURCE; place++) {
        if (inst->kinds[place] != OPERAND_NONE)
            places[count++] = place;
    }
    if (inst->op == M_ZERO || inst->op == M_ZERO_SSE)
        places[count++] = DESTINATION;
    else if (inst->op == M_IMUL_BY || inst_has(inst, OP_CHOOSES))
        places[count++] = FACTOR;
    for (unsigned i = 0; i < count; i++) {
        unsigned place = places[is_intel(printer) ? i : count - 1 - i];
        put(printer, i == 0 ? " " : ", ");
        if (place == FACTOR)
            put_immediate(printer, inst);
        else
            put_operand(printer, inst, place);
    }
}

void print_identify(const MFunction *function, const MInst *inst, Line *line) {
    if (!function->keeps_notes)
        return;
    line->id = function->first_inst_id + inst->note;
    line->origin = function->notes.items[inst->note].origin;
    line->span = function->notes.items[inst->note].span;
}
