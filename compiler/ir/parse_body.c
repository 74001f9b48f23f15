/* A scan of the body finds its labels and counts each register's definitions, so either may be
 * used before it is defined. A register with several becomes a variable. */
#include "ir/parser.h"

#define NO_NUMBER UINT32_MAX
#define MAX_NUMBER (1u << 30)

/* The number in a name that is one of `word`, `separator` and digits. */
static uint32_t number_after(const char *text, IrWord word, const char *separator) {
    size_t language = g_str_has_prefix(text, word[0]) ? 0 : 1;
    if (!g_str_has_prefix(text, word[language]))
        return NO_NUMBER;
    text += strlen(word[language]);
    if (!g_str_has_prefix(text, separator) || !g_utf8_validate(text, -1, NULL))
        return NO_NUMBER;
    uint64_t number = 0;
    text += strlen(separator);
    do {
        int digit = g_unichar_digit_value(g_utf8_get_char(text));
        if (digit < 0 || (number = number * 10 + (unsigned)digit) > MAX_NUMBER)
            return NO_NUMBER;
        text = g_utf8_next_char(text);
    } while (*text != '\0');
    return (uint32_t)number;
}

/* Numbered names have odd keys, so that they are one name in either language; pointers are even. */
static uint64_t numbered_key(unsigned family, uint32_t number) {
    return (uint64_t)number << 8 | family << 1 | 1;
}

static const Name *token_name(IrParser *p, const IrToken *token) {
    g_autofree char *valid = g_utf8_make_valid(token->text, token->length);
    return name_of(p->module->names, valid);
}

Register *parser_register(IrParser *p, const IrToken *token) {
    uint32_t number = number_after(token->text, ir_keywords[IR_WORD_TEMPORARY], "");
    uint32_t position = number_after(token->text, ir_keywords[IR_WORD_PARAMETER], "");
    const Name *name = number == NO_NUMBER && position == NO_NUMBER ? token_name(p, token) : NULL;
    uint64_t key =
        name != NULL ? map_key(name) : numbered_key(number == NO_NUMBER, MIN(number, position));
    void **slot = map_slot(&p->scratch, &p->registers, key);
    if (*slot == NULL)
        *slot =
            arena_copy(&p->scratch, &(Register){.number = number, .name = name}, sizeof(Register));
    return *slot;
}

/* Fills in the role and number, or the label, that the name stands for. */
static IrBlock **block_slot(IrParser *p, const IrToken *token, IrBlock *named) {
    *named = (IrBlock){.role = IR_BLOCK_ENTRY, .number = 1};
    const char *const *entry = ir_role_words[IR_BLOCK_ENTRY];
    bool is_numbered = strcmp(token->text, entry[0]) == 0 || strcmp(token->text, entry[1]) == 0;
    for (IrBlockRole role = 0; !is_numbered && role < IR_BLOCK_ROLE_COUNT; role++) {
        *named =
            (IrBlock){.role = role, .number = number_after(token->text, ir_role_words[role], "_")};
        is_numbered = named->number != NO_NUMBER;
    }
    if (!is_numbered)
        *named = (IrBlock){.label = token_name(p, token)};
    uint64_t key = is_numbered ? numbered_key(named->role, named->number) : map_key(named->label);
    return (IrBlock **)map_slot(&p->scratch, &p->blocks, key);
}

IrBlock *parse_block_name(IrParser *p) {
    IrBlock named;
    const IrToken *token = parser_take(p, IR_TOKEN_LOCAL, _("a block"));
    IrBlock *block = *block_slot(p, token, &named);
    if (block == NULL)
        parser_fail(p, DIAG_SEMANTIC, token->span, _("there is no block `%s`"), token->text);
    return block;
}

static bool at_pair(const IrParser *p, IrTokenKind last_kind, const char *mark) {
    return p->at->kind <= last_kind && p->at[1].kind == IR_TOKEN_MARK &&
           strcmp(p->at[1].text, mark) == 0;
}

static bool at_body_end(const IrParser *p) {
    return p->at->kind == IR_TOKEN_END || parser_at_mark(p, "}") || diag_is_full(p->diagnostics);
}

static void declare_block(IrParser *p, IrFunction *function) {
    IrBlock named, **slot = block_slot(p, p->at, &named);
    if (*slot != NULL) {
        parser_fail(p, DIAG_SEMANTIC, p->at->span, _("there is already a block `%s`"), p->at->text);
        return;
    }
    IrBlock *block = *slot = ir_block_new(function, named.role, NULL, p->at->span);
    block->label = named.label;
    block->number = named.number;
    function->last_block_number = MAX(function->last_block_number, named.number);
}

static void count_definition(IrParser *p, IrFunction *function, const IrToken *token) {
    Register *reg = parser_register(p, token);
    reg->definitions++;
    if (reg->number != NO_NUMBER)
        function->number_limit = MAX(function->number_limit, reg->number + 1);
}

static bool at_variable(const IrParser *p) {
    IrParser ahead = *p;
    return parser_accept_keyword(&ahead, IR_WORD_VARIABLE);
}

static void scan_body(IrParser *p, IrFunction *function) {
    const IrToken *start = p->at;
    for (; !at_body_end(p); parser_skip_line(p)) {
        if (at_pair(p, IR_TOKEN_TEXT, ":")) {
            declare_block(p, function);
            p->at += 2;
        }
        if (function->first == NULL && !at_variable(p)) /* the first block needs no label */
            ir_block_new(function, IR_BLOCK_ENTRY, NULL, p->at->span);
        if (p->at->kind == IR_TOKEN_LOCAL)
            count_definition(p, function, p->at);
        else if (at_variable(p) && p->at[1].kind == IR_TOKEN_WORD &&
                 p->at[2].kind == IR_TOKEN_LOCAL)
            count_definition(p, function, p->at + 2);
    }
    if (function->first == NULL)
        ir_block_new(function, IR_BLOCK_ENTRY, NULL, function->symbol.span);
    function->symbol.span = span_join(function->symbol.span, p->at->span);
    p->at = start;
}

static void make_variable(IrParser *p, Register *reg, IrType type, Span span) {
    IrLocal *variable = ir_variable_new(p->builder.function, type, span);
    if (reg->number != NO_NUMBER)
        variable->number = reg->number;
    variable->name = reg->name;
    reg->value = &variable->value;
}

static void parse_variable(IrParser *p) {
    IrType type = parse_value_type(p);
    const IrToken *token = parser_take(p, IR_TOKEN_LOCAL, _("a register"));
    Register *reg = parser_register(p, token);
    if (reg->value != NULL)
        parser_fail(p, DIAG_SEMANTIC, token->span, _("`%%%s` is already defined"), token->text);
    if (!p->has_failed)
        make_variable(p, reg, type, token->span);
}

static void place(IrParser *p, IrInst *inst) {
    IrBlock *entry = p->builder.function->first;
    if (inst->op == IR_ALLOCA && p->builder.block != entry)
        ir_insert(inst, entry, entry->first);
    else
        ir_insert(inst, p->builder.block, NULL);
}

/* Only copies may set a register twice, as they do once phis are gone. */
static void define(IrParser *p, const IrToken *token, IrInst *inst) {
    Register *reg = parser_register(p, token);
    bool is_copy = inst->op == IR_ASSIGN || inst->op == IR_COPY;
    if (reg->value == NULL && is_copy && (reg->definitions > 1 || inst->op == IR_ASSIGN))
        make_variable(p, reg, inst->value.type, token->span);
    if (inst->value.type == IR_VOID) {
        parser_fail(p, DIAG_SEMANTIC, token->span, _("this instruction gives no value"));
    } else if (reg->value == NULL) {
        reg->value = &inst->value;
        inst->number = reg->number != NO_NUMBER ? reg->number : inst->number;
        if (ir_op_has_name(inst->op))
            inst->name = reg->name;
    } else if (reg->value->kind == IR_VALUE_VARIABLE && is_copy) {
        inst->op = IR_ASSIGN;
        inst->value.type = IR_VOID;
        inst->variable = ir_as_local(reg->value);
    } else {
        parser_fail(p, DIAG_SEMANTIC, token->span, _("`%%%s` is already defined"), token->text);
    }
}

static void parse_line(IrParser *p) {
    if (at_pair(p, IR_TOKEN_TEXT, ":")) {
        IrBlock named, *block = *block_slot(p, p->at, &named);
        p->builder.block = block != NULL ? block : p->builder.block;
        p->at += 2;
    }
    if (p->at->kind == IR_TOKEN_LINE_END)
        return;
    if (parser_accept_keyword(p, IR_WORD_VARIABLE)) {
        parse_variable(p);
        return;
    }
    const IrToken *first = p->at, *result = parser_at(p, IR_TOKEN_LOCAL) ? p->at++ : NULL;
    if (result != NULL)
        parser_expect(p, "=");
    IrInst *inst = parse_instruction(p, result != NULL);
    if (inst == NULL)
        return;
    inst->span = span_join(first->span, p->at[-1].span);
    p->builder.block->span = span_join(p->builder.block->span, inst->span);
    if (result != NULL)
        define(p, result, inst);
    else if (inst->op == IR_ASSIGN)
        parser_fail(p, DIAG_SYNTAX, inst->span, _("an assignment needs a register before it"));
    if (!p->has_failed)
        place(p, inst);
}

static void resolve_uses(IrParser *p) {
    VEC_EACH(i, p->uses) {
        const PendingUse *use = &p->uses.items[i];
        Register *reg = parser_register(p, use->token);
        if (reg->value != NULL)
            ir_set_operand(use->inst, use->index, reg->value);
        else if (reg->definitions++ == 0)
            diag_report(p->diagnostics, DIAG_SEMANTIC, use->token->span,
                        _("`%%%s` is never defined"), use->token->text);
    }
}

/* IR text may loop back to its first block, which ours never does. */
static void guard_entry(IrFunction *function) {
    IrBlock *first = function->first;
    if (first->preds.count == 0)
        return;
    IrBlock *entry = ir_block_new(function, IR_BLOCK_ENTRY, NULL, first->span);
    IrBuilder builder = ir_builder_at_end(entry, first->span);
    ir_block_move(entry, NULL);
    IR_EACH_INST(inst, first) {
        if (inst->op == IR_ALLOCA)
            ir_move(inst, entry, NULL);
    }
    ir_build_jump(&builder, first);
}

void parse_body(IrParser *p, IrFunction *function, const IrToken *const *names) {
    p->registers = p->blocks = (Map){0};
    p->uses.count = 0;
    p->frame_size = 0;
    for (uint32_t i = 0; i < function->signature->count; i++) {
        IrLocal *param = function->params[i];
        param->span = names[i] != NULL ? names[i]->span : function->symbol.span;
        Register *reg = names[i] != NULL ? parser_register(p, names[i]) : &(Register){0};
        if (reg->value != NULL)
            diag_report(p->diagnostics, DIAG_SEMANTIC, param->span, _("`%%%s` is already defined"),
                        names[i]->text);
        reg->value = &param->value;
        param->name = reg->name;
    }
    scan_body(p, function);
    p->builder = ir_builder_at_end(function->first, function->first->span);
    for (; !at_body_end(p); parser_end_line(p))
        parse_line(p);
    resolve_uses(p);
    guard_entry(function);
}
