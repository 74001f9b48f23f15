/* Commas between operands are optional, as they are in upstream's examples. */
#include "base/libc.h"
#include "base/spelling.h"
#include "ir/parser.h"
#include "ir/vector.h"

/* A constant or a symbol, or else the token of a register. */
typedef struct Operand {
    IrValue *value;
    const IrToken *token;
} Operand;

typedef struct Draft {
    IrInst fields; /* all but the operands and blocks */
    VEC(Operand) operands;
    VEC(IrBlock *) blocks;
} Draft;

static void add_operand(IrParser *p, Draft *draft, IrType type) {
    Operand operand = {0};
    parser_accept(p, ",");
    if (parser_at(p, IR_TOKEN_LOCAL)) {
        operand.token = p->at++;
    } else if (parser_at(p, IR_TOKEN_SYMBOL)) {
        operand.value = (IrValue *)parser_symbol(p, p->at++);
    } else {
        type = MAX(type, IR_I1);
        operand.value =
            ir_const_scalar(p->builder.function, type, parse_scalar(p, ir_lane_type(type)));
    }
    VEC_PUSH(&p->scratch, draft->operands, operand);
}

static void add_operands(IrParser *p, Draft *draft, IrType type, unsigned count) {
    while (count-- > 0)
        add_operand(p, draft, type);
}

static void add_block(IrParser *p, Draft *draft) {
    parser_accept(p, ",");
    IrBlock *block = parse_block_name(p);
    VEC_PUSH(&p->scratch, draft->blocks, block);
}

static bool accept_pair(IrParser *p) {
    parser_accept(p, ",");
    return parser_accept(p, "[");
}

static void parse_switch(IrParser *p, Draft *draft) {
    IrType type = draft->fields.operand_type = parse_scalar_type(p);
    add_operand(p, draft, type);
    add_block(p, draft);
    VEC(int64_t) cases = {0};
    while (accept_pair(p)) {
        int64_t value = parse_scalar(p, type).bits;
        VEC_PUSH(&p->module->arena, cases, value);
        add_block(p, draft);
        parser_expect(p, "]");
    }
    draft->fields.cases = cases.items;
}

static void parse_assembly(IrParser *p, Draft *draft) {
    const char *texts[3];
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        parser_accept(p, ",");
        const IrToken *token = parser_take(p, IR_TOKEN_TEXT, _("a text"));
        texts[i] = arena_strdup(&p->module->arena, token->text);
        if (i > 0 ? strspn(token->text, "acd") != token->length
                  : !g_utf8_validate(token->text, token->length, NULL))
            parser_fail(p, DIAG_SEMANTIC, token->span,
                        i > 0 ? _("the registers of assembly are `a`, `c` and `d`")
                              : _("this text is not valid UTF-8"));
    }
    draft->fields.assembly = arena_copy(
        &p->module->arena, &(IrAssembly){texts[0], texts[1], texts[2]}, sizeof(IrAssembly));
    size_t inputs = strlen(texts[1]);
    parser_expect(p, "(");
    while (parser_continues(p, ")"))
        add_operand(p, draft, draft->operands.count < inputs ? IR_I64 : IR_PTR);
    parser_expect(p, ")");
}

/* The type of an argument that is written without one. */
static IrParamType infer_argument(IrParser *p, const IrFunction *callee, uint32_t index) {
    if (callee != NULL && index < callee->signature->count)
        return callee->signature->params[index];
    if (parser_at(p, IR_TOKEN_LOCAL) && parser_register(p, p->at)->value != NULL)
        return (IrParamType){parser_register(p, p->at)->value->type};
    if (parser_at(p, IR_TOKEN_SYMBOL))
        return (IrParamType){IR_PTR};
    return (IrParamType){strchr(p->at->text, '.') != NULL ? IR_F64 : IR_I64};
}

static IrValue *import_function(IrParser *p, const char *text) {
    const Name *name = name_of(p->module->names, text);
    IrSymbol *symbol = ir_find_symbol(p->module, name);
    if (symbol != NULL)
        return &symbol->value;
    IrSignature *unknown = ir_signature_new(&p->module->arena, IR_I64, 0);
    unknown->is_variadic = true;
    return &ir_add_function(p->module, name, IR_IMPORTED, unknown)->symbol.value;
}

static IrValue *format_text(IrParser *p, const char *text) {
    const Name *name = ir_unique_name(p->module, name_of(p->module->names, "format"));
    IrGlobal *global = ir_add_global(p->module, name, IR_INTERNAL, IR_I8, strlen(text) + 1);
    global->is_constant = global->is_literal = true;
    VEC_PUSH(&p->module->arena, global->data, (IrDatum){0, strlen(text), (const uint8_t *)text});
    return &global->symbol.value;
}

typedef VEC(IrParamType) ParamVec;

/* Upstream's IR prints and reads one value with functions that it does not declare. */
static void supply_format(IrParser *p, Draft *draft, ParamVec *params, bool reads) {
    if (params->count != 1 || p->has_failed)
        return;
    IrType type = params->items[0].type;
    bool is_wide = ir_type_size(type) == 8;
    const char *format = reads                     ? "%lld"
                         : type == IR_PTR          ? "%s\n"
                         : ir_type_is_real(type)   ? "%g\n"
                         : ir_type_is_signed(type) ? (is_wide ? "%lld\n" : "%d\n")
                                                   : (is_wide ? "%llu\n" : "%u\n");
    IrParamType argument = params->items[0];
    Operand value = draft->operands.items[1];
    params->items[0] = (IrParamType){IR_PTR};
    draft->operands.items[1] = (Operand){format_text(p, format)};
    VEC_PUSH(&p->scratch, *params, argument);
    VEC_PUSH(&p->scratch, draft->operands, value);
}

/* Gives the name of an undeclared callee that stands for a C function, or NULL. */
static const char *add_callee(IrParser *p, Draft *draft) {
    const char *name = p->at->text;
    if (parser_at(p, IR_TOKEN_SYMBOL) &&
        ir_find_symbol(p->module, name_of(p->module->names, name)) == NULL) {
        const char *c_name = strcmp(name, "اطبع") == 0   ? "printf"
                             : strcmp(name, "اقرأ") == 0 ? "scanf"
                                                         : name;
        if (libc_symbol(c_name) != NULL) {
            VEC_PUSH(&p->scratch, draft->operands, (Operand){import_function(p, c_name)});
            p->at++;
            return c_name != name ? c_name : NULL;
        }
    }
    add_operand(p, draft, IR_PTR);
    return NULL;
}

static void parse_call(IrParser *p, Draft *draft, bool has_result) {
    Span span = p->at->span;
    bool is_typed = parser_at_type(p);
    IrType result = is_typed ? parse_written_type(p).param.type : IR_VOID;
    const char *stand_in = add_callee(p, draft);
    const IrValue *named = draft->operands.items[0].value;
    const IrFunction *callee = named != NULL && stand_in == NULL ? ir_as_function(named) : NULL;
    if (!is_typed && callee != NULL && (has_result || callee->symbol.linkage != IR_IMPORTED))
        result = callee->signature->result;
    else if (!is_typed && has_result)
        result = IR_I64;

    ParamVec params = {0};
    uint32_t fixed_count = stand_in != NULL ? 1 : UINT32_MAX;
    parser_expect(p, "(");
    for (; parser_continues(p, ")"); parser_accept(p, ",")) {
        if (parser_accept(p, "...")) {
            fixed_count = params.count;
            continue;
        }
        if (!parser_at_type(p) && callee != NULL && callee->signature->is_variadic)
            fixed_count = MIN(fixed_count, callee->signature->fixed_count);
        IrParamType param = parser_at_type(p) ? parse_written_type(p).param
                                              : infer_argument(p, callee, params.count);
        VEC_PUSH(&p->scratch, params, param);
        add_operand(p, draft, param.type);
    }
    parser_expect(p, ")");
    if (stand_in != NULL)
        supply_format(p, draft, &params, strcmp(stand_in, "scanf") == 0);
    draft->fields.value.type = result;
    draft->fields.signature =
        parser_signature(p, result, params.items, params.count, fixed_count, span);
}

static void parse_alloca(IrParser *p, IrInst *fields) {
    Span span = p->at->span;
    WrittenType type = parse_written_type(p);
    fields->value.type = IR_PTR;
    fields->operand_type = type.param.type;
    fields->count = type.count;
    if (type.param.aggregate.size > 0 || type.count == 0)
        parser_fail(p, DIAG_SEMANTIC, span, _("a variable cannot have this type"));
    p->frame_size += p->has_failed ? 0 : type.count * ir_type_size(type.param.type);
    if (p->frame_size > IR_PARSE_MAX_BYTES)
        parser_fail(p, DIAG_SEMANTIC, span, _("this is too large to address"));
}

static void parse_variable_argument(IrParser *p, Draft *draft) {
    Span span = p->at->span;
    IrParamType type = parse_written_type(p).param;
    bool is_aggregate = type.aggregate.size > 0;
    if (type.type == IR_VOID)
        parser_fail(p, DIAG_SEMANTIC, span, _("only a number or a pointer can be used here"));
    if (is_aggregate)
        draft->fields.aggregate =
            arena_copy(&p->module->arena, &type.aggregate, sizeof type.aggregate);
    draft->fields.value.type = is_aggregate ? IR_VOID : type.type;
    add_operands(p, draft, IR_PTR, 1 + is_aggregate);
}

static void parse_memory(IrParser *p, Draft *draft) {
    IrInst *fields = &draft->fields;
    switch (fields->op) {
    case IR_OFFSET:
        fields->value.type = IR_PTR;
        add_operand(p, draft, IR_PTR);
        add_operand(p, draft, IR_I64);
        parser_accept(p, ",");
        fields->scale = parse_scalar(p, IR_I64).bits;
        break;
    case IR_ALLOCA:
        parse_alloca(p, fields);
        break;
    case IR_LOAD:
        fields->value.type = parse_value_type(p);
        add_operand(p, draft, IR_PTR);
        break;
    case IR_STORE:
        add_operand(p, draft, fields->operand_type = parse_value_type(p));
        add_operand(p, draft, IR_PTR);
        break;
    case IR_VA_START:
        add_operand(p, draft, IR_PTR);
        break;
    case IR_VA_ARG:
        parse_variable_argument(p, draft);
        break;
    default:
        add_operands(p, draft, IR_PTR, fields->op == IR_MEM_COPY ? 2 : 1);
        parser_accept(p, ",");
        fields->count = parse_size(p);
    }
}

static void parse_terminator(IrParser *p, Draft *draft) {
    IrOp op = draft->fields.op;
    if (op == IR_SWITCH) {
        parse_switch(p, draft);
    } else if (op == IR_RETURN) {
        IrType type = parser_at_type(p) ? parse_written_type(p).param.type
                                        : p->builder.function->signature->result;
        if (parser_continues(p, "}"))
            add_operand(p, draft, type);
    } else if (op != IR_UNREACHABLE) {
        add_operands(p, draft, IR_I1, op == IR_BRANCH);
        add_block(p, draft);
        if (op == IR_BRANCH)
            add_block(p, draft);
    }
}

static void parse_computation(IrParser *p, Draft *draft) {
    IrInst *fields = &draft->fields;
    if (fields->op == IR_CMP) {
        int predicate = parser_accept_word(p, ir_predicate_words, IR_PREDICATE_COUNT);
        if (predicate < 0)
            parser_expected(p, _("a comparison"));
        fields->predicate = (IrPredicate)MAX(predicate, 0);
    }
    IrType type = fields->value.type = parse_value_type(p);
    if (fields->op == IR_PHI) {
        while (accept_pair(p)) {
            add_operand(p, draft, type);
            add_block(p, draft);
            parser_expect(p, "]");
        }
        return;
    }
    for (uint32_t i = 0; i < (fields->op == IR_ASSIGN ? 1 : ir_op_arity(fields->op)); i++)
        add_operand(p, draft, ir_operand_type(fields->op, type, i));
    if (fields->op == IR_CMP) {
        fields->operand_type = type;
        fields->value.type = ir_condition_type(type);
    } else if (ir_op_converts(fields->op)) {
        if (!parser_accept_keyword(p, IR_WORD_TO))
            parser_expect(p, ir_keywords[IR_WORD_TO][!i18n_is_arabic()]);
        fields->operand_type = type;
        fields->value.type = parse_value_type(p);
    }
}

static void report_unknown(IrParser *p) {
    Suggestion suggestion = {.wanted = p->at->text};
    for (IrOp op = 0; parser_at(p, IR_TOKEN_WORD) && op < IR_OP_COUNT; op++) {
        suggestion_offer(&suggestion, ir_op_words[op][0]);
        suggestion_offer(&suggestion, ir_op_words[op][1]);
    }
    if (suggestion.best != NULL)
        parser_fail(p, DIAG_SYNTAX, p->at->span,
                    _("there is no instruction `%s`; did you mean `%s`?"), p->at->text,
                    suggestion.best);
    parser_expected(p, _("an instruction"));
}

static IrInst *make_instruction(IrParser *p, const Draft *draft) {
    const IrInst *fields = &draft->fields;
    IrInst *inst = ir_inst_new(p->builder.function, fields->op, fields->value.type,
                               draft->operands.count, draft->blocks.count, (Span){0});
    inst->operand_type = fields->operand_type;
    inst->predicate = fields->predicate;
    inst->flags = fields->flags;
    inst->scale = fields->scale; /* the whole union */
    if (inst->list == NULL)
        inst->count = fields->count;
    VEC_EACH(i, draft->blocks)
        ir_set_block(inst, i, draft->blocks.items[i]);
    VEC_EACH(i, draft->operands) {
        const Operand *operand = &draft->operands.items[i];
        if (operand->token != NULL)
            VEC_PUSH(&p->scratch, p->uses, (PendingUse){inst, i, operand->token});
        else
            ir_set_operand(inst, i, operand->value);
    }
    return inst;
}

IrInst *parse_instruction(IrParser *p, bool has_result) {
    int word = parser_accept_word(p, ir_op_words, IR_OP_COUNT);
    if (word < 0) {
        report_unknown(p);
        return NULL;
    }
    IrOp op = (IrOp)word;
    Draft draft = {.fields.op = op};
    if (op >= IR_LOAD && op <= IR_MEM_COPY && parser_accept_keyword(p, IR_WORD_VOLATILE))
        draft.fields.flags = IR_VOLATILE;
    if (op == IR_CALL && parser_accept_keyword(p, IR_WORD_TAIL))
        draft.fields.flags = IR_TAIL_CALL;

    if (op < IR_OFFSET || op == IR_PHI || op == IR_ASSIGN)
        parse_computation(p, &draft);
    else if (op == IR_CALL)
        parse_call(p, &draft, has_result);
    else if (op == IR_ASM)
        parse_assembly(p, &draft);
    else if (op == IR_TIMESTAMP)
        draft.fields.value.type = IR_I64;
    else if (ir_op_is_terminator(op))
        parse_terminator(p, &draft);
    else if (op != IR_NOP)
        parse_memory(p, &draft);
    return p->has_failed ? NULL : make_instruction(p, &draft);
}
