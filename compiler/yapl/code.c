/* Reads instructions, by the table of their forms. */
#include "base/spelling.h"
#include "yapl/scanner.h"

static const YaplOpcode opcodes[] = {
    {"CONST.W", "=C", YAPL_COPY, IR_I16},
    {"CONST.B", "=C", YAPL_COPY, IR_U8},
    {"COPY", "=V", YAPL_COPY, IR_I16},
    {"ADDR", "=D", YAPL_COPY, IR_I16},
    {"LOAD.W", "=A", YAPL_LOAD, IR_I16},
    {"LOAD.B", "=A", YAPL_LOAD, IR_I8},
    {"LOAD.BU", "=A", YAPL_LOAD, IR_U8},
    {"STORE.W", " AV", YAPL_STORE, IR_I16},
    {"STORE.B", " AV", YAPL_STORE, IR_I8},
    {"PARAM", "=N", YAPL_PARAM},
    {"SETPARAM", " NV", YAPL_SET_PARAM},
    {"PUSH", " V", YAPL_PUSH},
    {"POP", "=", YAPL_POP},
    {"ADD.W", "=VV", YAPL_BINARY, IR_I16, IR_ADD},
    {"SUB.W", "=VV", YAPL_BINARY, IR_I16, IR_SUB},
    {"MUL.W", "=VV", YAPL_BINARY, IR_I16, IR_MUL},
    {"DIV.S", "=VV", YAPL_DIVIDE, IR_I16, IR_DIV},
    {"DIV.U", "=VV", YAPL_DIVIDE, IR_U16, IR_DIV},
    {"MOD.S", "=VV", YAPL_DIVIDE, IR_I16, IR_REM},
    {"MOD.U", "=VV", YAPL_DIVIDE, IR_U16, IR_REM},
    {"NEG.W", "=V", YAPL_UNARY, IR_I16, IR_NEG},
    {"AND.W", "=VV", YAPL_BINARY, IR_I16, IR_AND},
    {"OR.W", "=VV", YAPL_BINARY, IR_I16, IR_OR},
    {"XOR.W", "=VV", YAPL_BINARY, IR_I16, IR_XOR},
    {"NOT.W", "=V", YAPL_UNARY, IR_I16, IR_NOT},
    {"SHL.W", "=VV", YAPL_SHIFT, IR_U16, IR_SHL},
    {"SHR.W", "=VV", YAPL_SHIFT, IR_U16, IR_SHR},
    {"SAR.W", "=VV", YAPL_SHIFT, IR_I16, IR_SHR},
    {"EQ.W", "=VV", YAPL_COMPARE, IR_I16, IR_EQ},
    {"NE.W", "=VV", YAPL_COMPARE, IR_I16, IR_NE},
    {"LT.S", "=VV", YAPL_COMPARE, IR_I16, IR_LT},
    {"LE.S", "=VV", YAPL_COMPARE, IR_I16, IR_LE},
    {"GT.S", "=VV", YAPL_COMPARE, IR_I16, IR_GT},
    {"GE.S", "=VV", YAPL_COMPARE, IR_I16, IR_GE},
    {"LT.U", "=VV", YAPL_COMPARE, IR_U16, IR_ULT},
    {"LE.U", "=VV", YAPL_COMPARE, IR_U16, IR_ULE},
    {"GT.U", "=VV", YAPL_COMPARE, IR_U16, IR_UGT},
    {"GE.U", "=VV", YAPL_COMPARE, IR_U16, IR_UGE},
    {"JUMP", " L", YAPL_JUMP},
    {"JUMPZ", " VL", YAPL_BRANCH, IR_I16, IR_EQ},
    {"JUMPNZ", " VL", YAPL_BRANCH, IR_I16, IR_NE},
    {"ARG", " NV", YAPL_ARG},
    {"CALL", "?FN", YAPL_CALL},
    {"RETURN", " ?", YAPL_RETURN},
    {"ASM", " T", YAPL_ASM},
    {"LABEL", " L", YAPL_LABEL}, /* the last: see label_opcode */
    {NULL},
};

static const YaplOpcode *const label_opcode = &opcodes[G_N_ELEMENTS(opcodes) - 2];

static YaplOperand read_value(YaplScanner *scanner) {
    Span span = scanner->token.span;
    if (yapl_accept(scanner, "SP"))
        return (YaplOperand){span, .is_on_stack = true};
    if (scanner->token.kind == YAPL_WORD)
        return yapl_read_name(scanner);
    if (scanner->token.kind != YAPL_NUMBER && !yapl_at(scanner, "-"))
        yapl_expected(scanner, _("a temporary or a number"));
    int32_t number = yapl_read_number(scanner, INT16_MIN, UINT16_MAX);
    return (YaplOperand){{span.start, scanner->line.end}, .number = number};
}

static YaplOperand read_address(YaplScanner *scanner, bool needs_brackets) {
    uint32_t start = scanner->token.span.start;
    bool has_brackets = yapl_accept(scanner, "[");
    if (needs_brackets && !has_brackets)
        diag_hint(scanner->program->diagnostics, yapl_expected(scanner, _("an address")),
                  _("an address is `[SP+n]`, `[name]`, `[t]` or `[t+n]`"));
    YaplOperand address = read_value(scanner);
    if (yapl_accept(scanner, "+") || yapl_at(scanner, "-"))
        address.number += yapl_read_number(scanner, INT16_MIN, UINT16_MAX);
    address.number = (int16_t)address.number;
    if (has_brackets)
        yapl_expect(scanner, "]");
    address.span = (Span){start, MAX(start, scanner->line.end)};
    return address;
}

/* `.name:`, `.name` and `name` are one label. */
static YaplOperand read_label(YaplScanner *scanner) {
    YaplOperand label = yapl_read_name(scanner);
    if (label.name == NULL)
        return label;
    const char *text = label.name->text;
    uint32_t first = text[0] == '.',
             end = label.name->length - (text[label.name->length - 1] == ':');
    if (first >= end) {
        yapl_fail(scanner, label.span, _("a label needs a name"));
        return label;
    }
    label.name = name_intern(&scanner->program->unit->names, text + first, end - first);
    label.name_span = (Span){label.span.start + first, label.span.start + end};
    return label;
}

static YaplOperand read_operand(YaplScanner *scanner, char form, YaplNodes *nodes) {
    YaplOperand operand = {scanner->token.span};
    const char *label = N_("Value");
    switch (form) {
    case 'A':
    case 'D':
        label = N_("Address");
        operand = read_address(scanner, form == 'A');
        break;
    case 'N':
        label = N_("Literal");
        operand.number = yapl_read_number(scanner, 0, YAPL_MAX_PARAMETERS);
        break;
    case 'L':
        label = N_("Label");
        operand = read_label(scanner);
        break;
    case 'F':
        label = N_("Name");
        operand = yapl_read_name(scanner);
        break;
    case 'T':
        label = N_("Text");
        operand = yapl_read_text(scanner);
        break;
    default:
        operand = read_value(scanner);
    }
    if (!scanner->has_failed) {
        Node *node = yapl_node(scanner, label, NULL, operand.span, NULL);
        VEC_PUSH(scanner->program->arena, *nodes, node);
    }
    return operand;
}

static const YaplOpcode *read_opcode(YaplScanner *scanner) {
    for (const YaplOpcode *opcode = opcodes; opcode->name != NULL; opcode++) {
        if (yapl_accept(scanner, opcode->name))
            return opcode;
    }
    Diagnostic *error = yapl_expected(scanner, _("an instruction"));
    g_autofree char *word = g_strndup(scanner->token.text, scanner->token.length);
    Suggestion suggestion = {word};
    for (const YaplOpcode *opcode = opcodes; opcode->name != NULL; opcode++)
        suggestion_offer(&suggestion, opcode->name);
    if (suggestion.best != NULL)
        diag_hint(scanner->program->diagnostics, error, _("did you mean `%s`?"), suggestion.best);
    return NULL;
}

static void read_instruction(YaplScanner *scanner, YaplInst *inst, YaplNodes *nodes) {
    if (scanner->token.kind == YAPL_WORD && scanner->at[strspn(scanner->at, " \t")] == '=') {
        inst->result = yapl_read_name(scanner);
        Node *node = yapl_node(scanner, N_("Result"), NULL, inst->result.span, NULL);
        VEC_PUSH(scanner->program->arena, *nodes, node);
        yapl_expect(scanner, "=");
    }
    const YaplOpcode *opcode = inst->opcode = read_opcode(scanner);
    if (opcode == NULL)
        return;
    if (opcode->form[0] == '=' && inst->result.name == NULL)
        yapl_fail(scanner, scanner->line, _("`%s` gives a result: write `t0 =` before it"),
                  opcode->name);
    if (opcode->form[0] == ' ' && inst->result.name != NULL)
        yapl_fail(scanner, scanner->line, _("`%s` gives no result"), opcode->name);
    for (uint32_t i = 0; opcode->form[i + 1] != '\0' && !scanner->has_failed; i++) {
        if (opcode->form[i + 1] == '?' && scanner->token.kind == YAPL_END_OF_LINE)
            break;
        if (i > 0)
            yapl_expect(scanner, ",");
        inst->operands[i] = read_operand(scanner, opcode->form[i + 1], nodes);
    }
    yapl_expect_end(scanner);
}

void yapl_read_code(YaplScanner *scanner, YaplFunction *function, YaplNodes *body) {
    Arena *arena = scanner->program->arena;
    const YaplToken *token = &scanner->token;
    while (token->kind != YAPL_END_OF_LINE && !scanner->has_failed) {
        YaplInst inst = {.span = token->span};
        YaplNodes operands = {0};
        if (token->kind == YAPL_WORD && token->text[token->length - 1] == ':')
            inst = (YaplInst){label_opcode, inst.span, .operands = {read_label(scanner)}};
        else
            read_instruction(scanner, &inst, &operands);
        inst.span.end = MAX(inst.span.end, scanner->line.end);

        bool is_label = inst.opcode == label_opcode;
        const char *detail = scanner->has_failed ? NULL
                             : is_label          ? inst.operands[0].name->text
                                                 : inst.opcode->name;
        Node *node = yapl_node(scanner, is_label ? N_("Label") : N_("Instruction"), detail,
                               inst.span, is_label ? NULL : &operands);
        VEC_PUSH(arena, *body, node);
        if (!scanner->has_failed)
            VEC_PUSH(arena, function->code, inst);
    }
}
