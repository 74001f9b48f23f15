/* A first pass declares every symbol, so that the second, which reads values and bodies, can meet
 * them in any order. */
#include "ir/parser.h"
#include "ir/verify.h"

/* Where the second pass goes on with a symbol. */
typedef struct Definition {
    IrSymbol *symbol;
    const IrToken *rest;
    const IrToken **param_names;
} Definition;

typedef struct Head {
    IrLinkage linkage;
    bool is_library;
    bool is_constant;
    bool is_literal;
    const IrToken *first;
    const Name *name;
    const Name *link_name;
} Head;

typedef struct ModuleParser {
    IrParser p;
    VEC(Definition) definitions;
    Map link_names;
    uint64_t static_size;
} ModuleParser;

static const Name *parse_symbol_name(IrParser *p) {
    const IrToken *token =
        parser_at(p, IR_TOKEN_WORD) ? p->at++ : parser_take(p, IR_TOKEN_SYMBOL, _("a name"));
    bool is_printable = token->length > 0 && g_utf8_validate(token->text, token->length, NULL);
    for (const char *c = token->text; is_printable && *c != '\0'; c = g_utf8_next_char(c))
        is_printable = g_unichar_isprint(g_utf8_get_char(c)) && strchr("\"\\", *c) == NULL;
    if (!is_printable)
        parser_fail(p, DIAG_SYNTAX, token->span, _("a symbol cannot have this name"));
    return name_intern(p->module->names, token->text, token->length);
}

IrSymbol *parser_symbol(IrParser *p, const IrToken *token) {
    IrSymbol *symbol =
        ir_find_symbol(p->module, name_intern(p->module->names, token->text, token->length));
    if (symbol == NULL)
        parser_fail(p, DIAG_SEMANTIC, token->span, _("`@%s` is not declared"), token->text);
    return symbol;
}

static Head parse_qualifiers(IrParser *p) {
    Head head = {IR_EXPORTED, .first = p->at};
    for (const IrToken *before = NULL; before != p->at;) {
        before = p->at;
        head.is_literal |= parser_accept_keyword(p, IR_WORD_LITERAL);
        head.is_constant |= parser_accept_keyword(p, IR_WORD_CONSTANT) || head.is_literal;
        if (parser_accept_keyword(p, IR_WORD_EXTERNAL))
            head.linkage = IR_IMPORTED;
        if (parser_accept_keyword(p, IR_WORD_INTERNAL))
            head.linkage = IR_INTERNAL;
        head.is_library |= parser_accept_keyword(p, IR_WORD_LIBRARY);
    }
    return head;
}

static void parse_link_name(IrParser *p, Head *head) {
    head->link_name = parser_accept_keyword(p, IR_WORD_LINK_NAME)
                          ? parse_symbol_name(p)
                          : name_of(p->module->names, ir_usual_link_name(head->name->text));
}

static bool claim_name(ModuleParser *m, const Head *head) {
    IrParser *p = &m->p;
    void **linked = map_slot(&p->scratch, &m->link_names, map_key(head->link_name));
    bool is_defined = head->linkage != IR_IMPORTED;
    if (ir_find_symbol(p->module, head->name) != NULL || (is_defined && *linked != NULL))
        parser_fail(p, DIAG_SEMANTIC, span_join(head->first->span, p->at[-1].span),
                    _("`@%s` is declared twice"), head->name->text);
    if (is_defined)
        *linked = linked;
    return !p->has_failed;
}

static void add_definition(ModuleParser *m, const Head *head, Definition definition) {
    definition.symbol->link_name = head->link_name;
    definition.symbol->is_library = head->is_library;
    definition.symbol->span = span_join(head->first->span, m->p.at[-1].span);
    definition.rest = m->p.at;
    VEC_PUSH(&m->p.scratch, m->definitions, definition);
}

static void declare_global(ModuleParser *m, Head *head) {
    IrParser *p = &m->p;
    head->name = parse_symbol_name(p);
    parse_link_name(p, head);
    parser_expect(p, "=");
    /* With no type, a text is its bytes and a NUL. */
    const IrToken *text =
        parser_accept_keyword(p, IR_WORD_TEXT) ? parser_take(p, IR_TOKEN_TEXT, _("a text")) : NULL;
    WrittenType type =
        text != NULL ? (WrittenType){{IR_I8}, text->length + 1} : parse_written_type(p);
    if (type.param.type == IR_VOID || type.param.aggregate.size > 0 || type.count == 0)
        parser_fail(p, DIAG_SEMANTIC, p->at[-1].span, _("a variable cannot have this type"));
    m->static_size += p->has_failed ? 0 : type.count * ir_type_size(type.param.type);
    if (m->static_size > IR_PARSE_MAX_BYTES)
        parser_fail(p, DIAG_SEMANTIC, p->at[-1].span, _("this is too large to address"));
    if (claim_name(m, head)) {
        IrGlobal *global =
            ir_add_global(p->module, head->name, head->linkage, type.param.type, type.count);
        global->is_constant = head->is_constant;
        global->is_literal = head->is_literal;
        if (text != NULL && text->length > 0)
            VEC_PUSH(&p->module->arena, global->data,
                     (IrDatum){0, text->length,
                               arena_copy(&p->module->arena, text->text, text->length)});
        add_definition(m, head, (Definition){&global->symbol});
    }
    parser_skip_line(p);
}

static void skip_body(IrParser *p) {
    Span opening = p->at[-1].span;
    while (p->at->kind != IR_TOKEN_END && !parser_at_mark(p, "}"))
        parser_skip_line(p);
    if (!parser_accept(p, "}"))
        parser_fail(p, DIAG_SYNTAX, opening, _("this function has no closing `}`"));
    parser_end_line(p);
}

static void declare_function(ModuleParser *m, Head *head) {
    IrParser *p = &m->p;
    head->name = parse_symbol_name(p);
    VEC(IrParamType) params = {0};
    VEC(const IrToken *) names = {0};
    parser_expect(p, "(");
    while (parser_continues(p, ")") && !parser_at_mark(p, "...")) {
        IrParamType param = parse_written_type(p).param;
        VEC_PUSH(&p->scratch, params, param);
        VEC_PUSH(&p->scratch, names, parser_at(p, IR_TOKEN_LOCAL) ? p->at++ : NULL);
        if (!parser_at_mark(p, ")"))
            parser_expect(p, ",");
    }
    uint32_t fixed_count = parser_accept(p, "...") ? params.count : UINT32_MAX;
    parser_expect(p, ")");
    parser_expect(p, "->");
    IrType result =
        parser_accept_word(p, &ir_type_words[IR_VOID], 1) == 0 ? IR_VOID : parse_scalar_type(p);
    IrSignature *signature =
        parser_signature(p, result, params.items, params.count, fixed_count, head->first->span);
    bool never_returns = parser_accept_keyword(p, IR_WORD_NO_RETURN);
    parse_link_name(p, head);
    if (parser_at(p, IR_TOKEN_LINE_END) && head->linkage == IR_EXPORTED)
        head->linkage = IR_IMPORTED;
    if (head->linkage != IR_IMPORTED)
        parser_expect(p, "{");

    if (claim_name(m, head)) {
        IrFunction *function = ir_add_function(p->module, head->name, head->linkage, signature);
        function->never_returns = never_returns;
        add_definition(m, head, (Definition){&function->symbol, .param_names = names.items});
    }
    parser_end_line(p);
    if (head->linkage != IR_IMPORTED)
        skip_body(p);
}

static void check_target(IrParser *p) {
    const IrToken *name = parser_take(p, IR_TOKEN_TEXT, _("a text"));
    if (strcmp(name->text, target_name(p->module->target)) != 0)
        parser_fail(p, DIAG_SEMANTIC, name->span,
                    _("this IR was made for the target `%s`; choose that target"), name->text);
    parser_end_line(p);
}

static void declare_symbols(ModuleParser *m) {
    IrParser *p = &m->p;
    bool is_lost = false; /* since the last error, nothing has been a declaration */
    while (p->at->kind != IR_TOKEN_END && !diag_is_full(p->diagnostics)) {
        Head head = parse_qualifiers(p);
        bool was_lost = is_lost;
        is_lost = false;
        if (parser_accept_keyword(p, IR_WORD_FUNCTION)) {
            declare_function(m, &head);
        } else if (parser_accept_keyword(p, IR_WORD_GLOBAL)) {
            declare_global(m, &head);
        } else if (parser_accept_keyword(p, IR_WORD_TARGET)) {
            check_target(p);
        } else {
            is_lost = p->at != head.first || p->at->kind != IR_TOKEN_LINE_END;
            if (is_lost && !was_lost)
                parser_expected(p, _("a function or a global"));
            parser_skip_line(p);
        }
    }
}

static IrDatum packed_text(IrParser *p, const IrToken *token) {
    VEC(uint64_t) characters = {0};
    if (!g_utf8_validate(token->text, token->length, NULL))
        parser_fail(p, DIAG_SEMANTIC, token->span, _("this text is not valid UTF-8"));
    for (const char *c = token->text; !p->has_failed && *c != '\0'; c = g_utf8_next_char(c))
        VEC_PUSH(&p->module->arena, characters, ir_pack_character(g_utf8_get_char(c)));
    VEC_PUSH(&p->module->arena, characters, 0);
    return (IrDatum){.size = characters.count * sizeof(uint64_t),
                     .bytes = (uint8_t *)characters.items};
}

static IrDatum parse_datum(IrParser *p, IrType element) {
    Arena *arena = &p->module->arena;
    if (parser_accept_keyword(p, IR_WORD_TEXT))
        return packed_text(p, parser_take(p, IR_TOKEN_TEXT, _("a text")));
    if (parser_accept_keyword(p, IR_WORD_BYTES)) {
        const IrToken *token = parser_take(p, IR_TOKEN_TEXT, _("a text"));
        return (IrDatum){.size = token->length,
                         .bytes = arena_copy(arena, token->text, token->length)};
    }
    if (parser_at(p, IR_TOKEN_SYMBOL)) {
        IrDatum datum = {.size = ir_type_size(IR_PTR), .target = parser_symbol(p, p->at++)};
        datum.addend = parser_accept(p, "+") ? parse_scalar(p, IR_I64).bits : 0;
        return datum;
    }
    uint8_t *bytes = arena_alloc(arena, ir_type_size(element));
    ir_scalar_write(element, parse_scalar(p, element), bytes);
    return (IrDatum){.size = ir_type_size(element), .bytes = bytes};
}

static void parse_data(IrParser *p, IrGlobal *global) {
    uint64_t next = global->data.count > 0 ? ir_global_size(global) : 0;
    bool has_braces = parser_accept(p, "{");
    while (global->symbol.linkage != IR_IMPORTED && parser_continues(p, "}")) {
        Span span = p->at->span;
        uint64_t offset = next;
        if (parser_accept(p, "[")) {
            offset = parse_size(p);
            parser_expect(p, "]");
        }
        IrDatum datum = parse_datum(p, global->element);
        datum.offset = offset;
        if (offset < next || offset + datum.size > ir_global_size(global))
            parser_fail(p, DIAG_SEMANTIC, span,
                        _("this value does not fit in what is left of the global"));
        if (!p->has_failed && datum.size > 0)
            VEC_PUSH(&p->module->arena, global->data, datum);
        next = offset + datum.size;
        parser_accept(p, ",");
    }
    if (has_braces)
        parser_expect(p, "}");
    global->symbol.span = span_join(global->symbol.span, p->at[-1].span);
    parser_end_line(p);
}

static void verify_module(IrParser *p) {
    p->module->checks_calls = true;
    VEC_EACH(i, p->module->functions) {
        IrFunction *function = p->module->functions.items[i];
        IrFault fault = ir_verify(function, &p->scratch);
        if (fault.message == NULL)
            fault = ir_verify_ssa(function, &p->scratch);
        if (fault.message != NULL)
            diag_report(p->diagnostics, DIAG_SEMANTIC, fault.span, "%s", fault.message);
    }
    /* A pass may turn a call through a pointer into a direct one, whatever its signature. */
    p->module->checks_calls = false;
}

void ir_parse(IrModule *module, const IrToken *tokens, Diagnostics *diagnostics) {
    ModuleParser m = {{module, diagnostics, .at = tokens}};
    IrParser *p = &m.p;
    declare_symbols(&m);
    VEC_EACH(i, m.definitions) {
        const Definition *definition = &m.definitions.items[i];
        p->at = definition->rest;
        if (definition->symbol->value.kind == IR_VALUE_GLOBAL) {
            parse_data(p, (IrGlobal *)definition->symbol);
        } else if (definition->symbol->linkage != IR_IMPORTED) {
            parser_skip_line(p);
            parse_body(p, (IrFunction *)definition->symbol, definition->param_names);
        }
    }
    if (diagnostics->error_count == 0)
        verify_module(p);
    arena_free(&p->scratch);
}
