/* The format is described in docs/ir.md. */
#include "ir/print.h"

#include <math.h>

#include "base/i18n.h"
#include "ir/evaluate.h"
#include "ir/words.h"

typedef struct Printer {
    LineWriter *writer;
    GString *text;
    IrNames names;
} Printer;

static Printer printer_for(LineWriter *writer, IrNames names) {
    return (Printer){writer, writer->text, names};
}

static inline void put(Printer *p, const char *punctuation) {
    append_text(p->text, punctuation);
}

static void put_comma(Printer *p) {
    put(p, ir_keywords[IR_WORD_COMMA][p->names]);
}

static void put_word(Printer *p, IrWord word) {
    line_put_piece(p->writer, PIECE_KEYWORD, 0, word[p->names]);
}

/* With the space that follows it. */
static void put_keyword(Printer *p, IrKeyword keyword) {
    put_word(p, ir_keywords[keyword]);
    put(p, " ");
}

static void put_type(Printer *p, IrType type) {
    line_put_piece(p->writer, PIECE_TYPE, 0, ir_type_words[type][p->names]);
}

static void put_number(Printer *p, int64_t number) {
    size_t start = p->text->len;
    append_signed(p->text, number, p->names == IR_NAMES_ARABIC);
    line_mark(p->writer, start, PIECE_NUMBER, 0);
}

/* Whatever is not a plain visible character is escaped, so the text stays on its line. */
static void append_quoted(GString *out, const char *bytes, size_t size) {
    g_string_append_c(out, '"');
    for (size_t i = 0; i < size;) {
        gunichar c = g_utf8_get_char_validated(bytes + i, (gssize)(size - i));
        if (c <= 0x10FFFF && g_unichar_isprint(c) && (c == ' ' || !g_unichar_isspace(c))) {
            if (c == '"' || c == '\\')
                g_string_append_c(out, '\\');
            g_string_append_unichar(out, c);
            i += (size_t)g_unichar_to_utf8(c, NULL);
        } else {
            g_string_append_printf(out, c == '\n' ? "\\n" : "\\x%02X", (guchar)bytes[i++]);
        }
    }
    g_string_append_c(out, '"');
}

static void put_quoted(Printer *p, const char *bytes, size_t size) {
    size_t start = p->text->len;
    append_quoted(p->text, bytes, size);
    line_mark(p->writer, start, PIECE_TEXT, 0);
}

static void append_name(GString *out, const Name *name) {
    bool is_plain = name->length > 0 && g_utf8_validate(name->text, name->length, NULL);
    for (const char *c = name->text; is_plain && *c != '\0'; c = g_utf8_next_char(c))
        is_plain = ir_is_name_character(g_utf8_get_char(c));
    if (is_plain)
        g_string_append_len(out, name->text, name->length);
    else
        append_quoted(out, name->text, name->length);
}

/* The shortest digits that read back as the same number; by its bits if it has none. */
static void put_real(Printer *p, IrScalar scalar) {
    char digits[G_ASCII_DTOSTR_BUF_SIZE + 2];
    if (!isfinite(scalar.real)) {
        g_snprintf(digits, sizeof digits, "0x%016" G_GINT64_MODIFIER "X", scalar.bits);
        line_put_piece(p->writer, PIECE_NUMBER, 0, digits);
        return;
    }
    static const char *const formats[] = {"%.15g", "%.16g", "%.17g"};
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        g_ascii_formatd(digits, G_ASCII_DTOSTR_BUF_SIZE, formats[i], scalar.real);
        if (g_ascii_strtod(digits, NULL) == scalar.real)
            break;
    }
    if (strpbrk(digits, ".e") == NULL)
        g_strlcat(digits, ".0", sizeof digits);
    size_t start = p->text->len;
    for (const char *c = digits; *c != '\0'; c++) {
        bool is_arabic = p->names == IR_NAMES_ARABIC && g_ascii_isdigit(*c);
        g_string_append_unichar(p->text, is_arabic ? U'٠' + (gunichar)(*c - '0') : (gunichar)*c);
    }
    line_mark(p->writer, start, PIECE_NUMBER, 0);
}

static void put_scalar(Printer *p, IrType type, IrScalar scalar) {
    if (ir_type_is_real(type))
        put_real(p, scalar);
    else if (type == IR_U64 && scalar.bits < 0)
        line_put_piece(p->writer, PIECE_NUMBER, 0,
                       digits_unsigned((uint64_t)scalar.bits, p->names == IR_NAMES_ARABIC).text);
    else
        put_number(p, ir_wrap(type, scalar.bits));
}

static void put_register(Printer *p, const IrValue *value, PieceRole role) {
    const IrInst *inst = ir_as_inst(value);
    size_t start = p->text->len;
    put(p, "%");
    put(p, ir_keywords[value->kind == IR_VALUE_PARAM ? IR_WORD_PARAMETER : IR_WORD_TEMPORARY]
                      [p->names]);
    uint32_t number = inst != NULL ? inst->number : ir_as_local(value)->number;
    append_unsigned(p->text, number, p->names == IR_NAMES_ARABIC);
    line_mark(p->writer, start, role, value->id);
}

static void put_symbol(Printer *p, const Name *name) {
    size_t start = p->text->len;
    put(p, "@");
    append_name(p->text, name);
    line_mark(p->writer, start, PIECE_SYMBOL, 0);
}

static void put_value(Printer *p, const IrValue *value, IrType type) {
    if (value == NULL)
        put(p, "?");
    else if (value->kind == IR_VALUE_CONSTANT)
        put_scalar(p, ir_lane_type(ir_types_agree(type, value->type) ? type : value->type),
                   ir_scalar_of(value));
    else if (ir_as_symbol(value) != NULL)
        put_symbol(p, ir_as_symbol(value)->name);
    else
        put_register(p, value, PIECE_VALUE);
}

static void put_typed(Printer *p, IrType type, const IrValue *value) {
    put_type(p, type);
    put(p, " ");
    put_value(p, value, type);
}

void ir_write_value(LineWriter *writer, const IrValue *value, IrType type, IrNames names) {
    Printer p = printer_for(writer, names);
    put_value(&p, value, type);
}

void ir_write_label(GString *out, const IrBlock *block, IrNames names) {
    if (block->label != NULL) {
        append_name(out, block->label);
        return;
    }
    append_text(out, ir_role_words[block->role][names]);
    if (block->role != IR_BLOCK_ENTRY || block->number != 1) {
        append_text(out, "_");
        append_unsigned(out, block->number, names == IR_NAMES_ARABIC);
    }
}

static void put_block(Printer *p, const IrBlock *block) {
    size_t start = p->text->len;
    put(p, block != NULL ? "%" : "?");
    if (block == NULL)
        return;
    ir_write_label(p->text, block, p->names);
    line_mark(p->writer, start, PIECE_BLOCK, block->id);
}

static void put_storage(Printer *p, IrType element, uint64_t count) {
    if (count == 1) {
        put_type(p, element);
        return;
    }
    line_put_piece(p->writer, PIECE_TYPE, 0, ir_keywords[IR_WORD_ARRAY][p->names]);
    put(p, "[");
    put_type(p, element);
    put_comma(p);
    put_number(p, (int64_t)count);
    put(p, "]");
}

static void put_aggregate(Printer *p, IrKeyword keyword, const IrAggregate *aggregate) {
    line_put_piece(p->writer, PIECE_TYPE, 0, ir_keywords[keyword][p->names]);
    put(p, "[");
    put_number(p, (int64_t)aggregate->size);
    put_comma(p);
    put_number(p, aggregate->align);
    for (size_t i = 0; i < 2 && (aggregate->is_real[0] || aggregate->is_real[1]); i++) {
        put_comma(p);
        put_type(p, aggregate->is_real[i] ? IR_F64 : IR_I64);
    }
    put(p, "]");
}

/* The parameters of a function, or with `call` the arguments of one. */
static void put_parameters(Printer *p, const IrSignature *signature, IrLocal *const *params,
                           const IrInst *call) {
    put(p, "(");
    for (uint32_t i = 0; i <= signature->count; i++) {
        bool has_dots = signature->is_variadic && i == signature->fixed_count;
        if (i > 0 && (has_dots || i < signature->count))
            put_comma(p);
        if (has_dots)
            put(p, "...");
        if (i == signature->count)
            break;
        if (has_dots)
            put_comma(p);
        const IrParamType *param = &signature->params[i];
        if (param->aggregate.size > 0)
            put_aggregate(p, param->is_result ? IR_WORD_RESULT : IR_WORD_AGGREGATE,
                          &param->aggregate);
        else
            put_type(p, param->type);
        if (call != NULL || params != NULL)
            put(p, " ");
        if (call != NULL)
            put_value(p, ir_operand(call, i + 1), param->type);
        else if (params != NULL)
            put_register(p, &params[i]->value, PIECE_DEFINITION);
    }
    put(p, ")");
}

static void put_operands(Printer *p, const IrInst *inst, uint32_t first, IrType type) {
    for (uint32_t i = first; i < inst->operand_count; i++) {
        if (i > 0)
            put_comma(p);
        put_value(p, ir_operand(inst, i), type);
    }
}

static void put_phi(Printer *p, const IrInst *phi) {
    put_type(p, phi->value.type);
    for (uint32_t i = 0; i < phi->operand_count; i++) {
        if (i > 0)
            put_comma(p);
        put(p, i > 0 ? "[" : " [");
        put_value(p, ir_operand(phi, i), phi->value.type);
        put_comma(p);
        put_block(p, ir_block_at(phi, i));
        put(p, "]");
    }
}

static void put_switch(Printer *p, const IrInst *inst) {
    put_typed(p, inst->operand_type, ir_operand(inst, 0));
    put_comma(p);
    put_block(p, ir_block_at(inst, 0));
    for (uint32_t i = 1; i < ir_block_count(inst); i++) {
        put_comma(p);
        put(p, "[");
        put_scalar(p, inst->operand_type, (IrScalar){.bits = inst->cases[i - 1]});
        put_comma(p);
        put_block(p, ir_block_at(inst, i));
        put(p, "]");
    }
}

static void put_assembly(Printer *p, const IrInst *inst) {
    const char *texts[] = {inst->assembly->text, inst->assembly->inputs, inst->assembly->outputs};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        if (i > 0)
            put_comma(p);
        put_quoted(p, texts[i], strlen(texts[i]));
    }
    put(p, " (");
    put_operands(p, inst, 0, IR_I64);
    put(p, ")");
}

static void put_control(Printer *p, const IrInst *inst) {
    if (inst->op == IR_SWITCH) {
        put_switch(p, inst);
    } else if (inst->op == IR_RETURN && inst->operand_count == 0) {
        put_type(p, IR_VOID);
    } else if (inst->op == IR_RETURN) {
        const IrValue *value = ir_operand(inst, 0);
        put_typed(p, inst->block != NULL ? inst->block->function->signature->result : IR_I64,
                  value);
    } else {
        put_operands(p, inst, 0, IR_I1);
        for (uint32_t i = 0; i < ir_block_count(inst); i++) {
            if (i > 0 || inst->operand_count > 0)
                put_comma(p);
            put_block(p, ir_block_at(inst, i));
        }
    }
}

static void put_memory(Printer *p, const IrInst *inst) {
    switch (inst->op) {
    case IR_ALLOCA:
        put_storage(p, inst->operand_type, inst->count);
        break;
    case IR_STORE:
        put_typed(p, inst->operand_type, ir_operand(inst, 0));
        put_operands(p, inst, 1, IR_PTR);
        break;
    case IR_LOAD:
    case IR_VA_ARG:
        if (inst->operand_count > 1)
            put_aggregate(p, IR_WORD_AGGREGATE, inst->aggregate);
        else
            put_type(p, inst->value.type);
        put_comma(p);
        put_operands(p, inst, 0, IR_PTR);
        break;
    default:
        put_operands(p, inst, 0, IR_PTR);
        if (inst->op != IR_VA_START) {
            put_comma(p);
            put_number(p, inst->op == IR_OFFSET ? inst->scale : (int64_t)inst->count);
        }
    }
}

static void put_arguments(Printer *p, const IrInst *inst) {
    IrType type = inst->value.type;
    switch (inst->op) {
    case IR_CAST:
    case IR_BITCAST:
    case IR_FIRST_LANE ... IR_SUM_DISTANCES:
        put_typed(p, inst->operand_type, ir_operand(inst, 0));
        put_operands(p, inst, 1, inst->operand_type);
        put(p, " ");
        put_keyword(p, IR_WORD_TO);
        put_type(p, type);
        break;
    case IR_CMP:
        put_word(p, ir_predicate_words[inst->predicate]);
        put(p, " ");
        put_typed(p, inst->operand_type, ir_operand(inst, 0));
        put_operands(p, inst, 1, inst->operand_type);
        break;
    case IR_PHI:
        put_phi(p, inst);
        break;
    case IR_ASSIGN:
        put_typed(p, inst->variable->value.type, ir_operand(inst, 0));
        break;
    case IR_CALL:
        if (type != IR_VOID) {
            put_type(p, type);
            put(p, " ");
        }
        put_value(p, ir_operand(inst, 0), IR_PTR);
        put_parameters(p, inst->signature, NULL, inst);
        break;
    case IR_ASM:
        put_assembly(p, inst);
        break;
    default:
        if (ir_op_is_terminator(inst->op)) {
            put_control(p, inst);
        } else if (inst->op >= IR_OFFSET) {
            put_memory(p, inst);
        } else {
            put_typed(p, type, ir_operand(inst, 0));
            put_operands(p, inst, 1, type);
        }
    }
}

void ir_write_inst(LineWriter *writer, const IrInst *inst, IrNames names) {
    Printer p = printer_for(writer, names);
    const IrValue *result = inst->op == IR_ASSIGN ? &inst->variable->value : &inst->value;
    if (result->type != IR_VOID) {
        put_register(&p, result, PIECE_DEFINITION);
        put(&p, " = ");
    }
    put_word(&p, ir_op_words[inst->op]);
    if (inst->op == IR_NOP || inst->op == IR_TIMESTAMP || inst->op == IR_UNREACHABLE)
        return;
    put(&p, " ");
    if (inst->flags & IR_VOLATILE)
        put_keyword(&p, IR_WORD_VOLATILE);
    if (inst->flags & IR_TAIL_CALL)
        put_keyword(&p, IR_WORD_TAIL);
    put_arguments(&p, inst);
}

static void put_symbol_head(Printer *p, const IrSymbol *symbol, IrKeyword keyword) {
    if (symbol->linkage != IR_EXPORTED)
        put_keyword(p, symbol->linkage == IR_IMPORTED ? IR_WORD_EXTERNAL : IR_WORD_INTERNAL);
    if (symbol->is_library && symbol->linkage != IR_IMPORTED)
        put_keyword(p, IR_WORD_LIBRARY);
    put_keyword(p, keyword);
    put_symbol(p, symbol->name);
}

static void put_link_name(Printer *p, const IrSymbol *symbol) {
    if (strcmp(symbol->link_name->text, ir_usual_link_name(symbol->name->text)) == 0)
        return;
    put(p, " ");
    put_keyword(p, IR_WORD_LINK_NAME);
    put_symbol(p, symbol->link_name);
}

void ir_write_signature(LineWriter *writer, const IrFunction *function, IrNames names) {
    Printer p = printer_for(writer, names);
    put_symbol_head(&p, &function->symbol, IR_WORD_FUNCTION);
    put_parameters(&p, function->signature, function->params, NULL);
    put(&p, " -> ");
    put_type(&p, function->signature->result);
    if (function->never_returns) {
        put(&p, " ");
        put_word(&p, ir_keywords[IR_WORD_NO_RETURN]);
    }
    put_link_name(&p, &function->symbol);
}

static void print_function(Printer *p, const IrFunction *function) {
    ir_write_signature(p->writer, function, p->names);
    if (function->symbol.linkage == IR_IMPORTED) {
        put(p, "\n");
        return;
    }
    put(p, " {\n");
    VEC_EACH(i, function->variables) {
        const IrLocal *variable = function->variables.items[i];
        put(p, "    ");
        put_keyword(p, IR_WORD_VARIABLE);
        put_typed(p, variable->value.type, &variable->value);
        put(p, "\n");
    }
    IR_EACH_BLOCK(block, function) {
        ir_write_label(p->text, block, p->names);
        put(p, ":\n");
        IR_EACH_INST(inst, block) {
            put(p, "    ");
            ir_write_inst(p->writer, inst, p->names);
            put(p, "\n");
        }
    }
    put(p, "}\n");
}

/* Baa's texts hold each character in eight bytes: its UTF-8, then how long that is. */
static bool unpack_text(const IrDatum *datum, GString *text) {
    if (datum->size < 16 || datum->size % 8 != 0)
        return false;
    for (uint64_t at = 0; at < datum->size; at += 8) {
        uint64_t packed = (uint64_t)ir_scalar_read(IR_U64, datum->bytes + at).bits;
        if (at + 8 == datum->size)
            return packed == 0;
        const char *bytes = (const char *)datum->bytes + at;
        gunichar character = g_utf8_get_char_validated(bytes, 4);
        if (character == 0 || character > 0x10FFFF || packed != ir_pack_character(character))
            return false;
        g_string_append_unichar(text, character);
    }
    return false;
}

static void put_datum(Printer *p, const IrGlobal *global, const IrDatum *datum) {
    g_autoptr(GString) text = g_string_new(NULL);
    unsigned size = ir_type_size(global->element);
    if (datum->bytes == NULL) {
        put_symbol(p, datum->target->name);
        if (datum->addend != 0) {
            put(p, " + ");
            put_number(p, datum->addend);
        }
    } else if (global->is_literal && unpack_text(datum, text)) {
        put_keyword(p, IR_WORD_TEXT);
        put_quoted(p, text->str, text->len);
    } else if (datum->size == size) {
        put_scalar(p, global->element, ir_scalar_read(global->element, datum->bytes));
    } else {
        put_keyword(p, IR_WORD_BYTES);
        put_quoted(p, (const char *)datum->bytes, datum->size);
    }
}

static void print_global(Printer *p, const IrGlobal *global) {
    if (global->is_constant)
        put_keyword(p, global->is_literal ? IR_WORD_LITERAL : IR_WORD_CONSTANT);
    put_symbol_head(p, &global->symbol, IR_WORD_GLOBAL);
    put_link_name(p, &global->symbol);
    put(p, " = ");
    put_storage(p, global->element, global->count);
    uint64_t next_offset = 0;
    VEC_EACH(i, global->data) {
        const IrDatum *datum = &global->data.items[i];
        put(p, i == 0 ? " " : ir_keywords[IR_WORD_COMMA][p->names]);
        if (datum->offset != next_offset) {
            put(p, "[");
            put_number(p, (int64_t)datum->offset);
            put(p, "] ");
        }
        put_datum(p, global, datum);
        next_offset = datum->offset + datum->size;
    }
    put(p, "\n");
}

static void start_paragraph(Printer *p, size_t start) {
    if (p->text->len > start)
        put(p, "\n");
}

/* The user's functions come first, then the library's, then those that are only declared. */
static int print_rank(const IrSymbol *symbol) {
    return symbol->is_removed ? -1 : symbol->linkage == IR_IMPORTED ? 2 : symbol->is_library;
}

void ir_print_module(GString *out, const IrModule *module, IrNames names) {
    LineWriter writer = {.text = out};
    Printer p = printer_for(&writer, names);
    size_t start = out->len;
    if (module->target != TARGET_LINUX) {
        put_keyword(&p, IR_WORD_TARGET);
        put_quoted(&p, target_name(module->target), strlen(target_name(module->target)));
        put(&p, "\n");
    }
    VEC_EACH(i, module->globals) {
        if (!module->globals.items[i]->symbol.is_removed)
            print_global(&p, module->globals.items[i]);
    }
    for (int rank = 0; rank <= 2; rank++) {
        VEC_EACH(i, module->functions) {
            if (print_rank(&module->functions.items[i]->symbol) != rank)
                continue;
            start_paragraph(&p, start);
            print_function(&p, module->functions.items[i]);
        }
    }
}
