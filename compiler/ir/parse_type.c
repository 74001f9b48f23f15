#include <errno.h>

#include "ir/parser.h"

#define MAX_TYPE_DEPTH 64

void parser_fail(IrParser *p, DiagnosticKind kind, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!p->has_failed && p->at->kind != IR_TOKEN_INVALID)
        diag_vreport(p->diagnostics, kind, span, format, arguments);
    va_end(arguments);
    p->has_failed = true;
}

void parser_expected(IrParser *p, const char *what) {
    parser_fail(p, DIAG_SYNTAX, p->at->span, _("expected %s here"), what);
}

bool parser_at(const IrParser *p, IrTokenKind kind) {
    return !p->has_failed && p->at->kind == kind;
}

bool parser_at_mark(const IrParser *p, const char *mark) {
    return parser_at(p, IR_TOKEN_MARK) && strcmp(p->at->text, mark) == 0;
}

bool parser_continues(const IrParser *p, const char *closer) {
    return !p->has_failed && p->at->kind < IR_TOKEN_LINE_END && !parser_at_mark(p, closer);
}

bool parser_accept(IrParser *p, const char *mark) {
    bool is_there = parser_at_mark(p, mark);
    p->at += is_there;
    return is_there;
}

void parser_expect(IrParser *p, const char *mark) {
    if (!parser_accept(p, mark))
        parser_expected(p, arena_printf(&p->scratch, "`%s`", mark));
}

const IrToken *parser_take(IrParser *p, IrTokenKind kind, const char *what) {
    static const IrToken nothing = {IR_TOKEN_INVALID, .text = ""};
    if (parser_at(p, kind))
        return p->at++;
    parser_expected(p, what);
    return &nothing;
}

static int find_word(const IrParser *p, IrWord *words, int count) {
    for (int i = 0; parser_at(p, IR_TOKEN_WORD) && i < count; i++) {
        if (strcmp(words[i][0], p->at->text) == 0 || strcmp(words[i][1], p->at->text) == 0)
            return i;
    }
    return -1;
}

int parser_accept_word(IrParser *p, IrWord *words, int count) {
    int index = find_word(p, words, count);
    p->at += index >= 0;
    return index;
}

bool parser_accept_keyword(IrParser *p, IrKeyword keyword) {
    return parser_accept_word(p, &ir_keywords[keyword], 1) == 0;
}

void parser_skip_line(IrParser *p) {
    while (p->at->kind < IR_TOKEN_LINE_END)
        p->at++;
    p->at += p->at->kind == IR_TOKEN_LINE_END;
    p->has_failed = false;
}

void parser_end_line(IrParser *p) {
    if (p->at->kind < IR_TOKEN_LINE_END)
        parser_expected(p, _("the end of the line"));
    parser_skip_line(p);
}

bool parser_at_type(const IrParser *p) {
    int keyword = find_word(p, ir_keywords, IR_WORD_COUNT);
    return find_word(p, ir_type_words, IR_TYPE_COUNT) >= 0 || keyword == IR_WORD_ARRAY ||
           keyword == IR_WORD_AGGREGATE || keyword == IR_WORD_RESULT ||
           keyword == IR_WORD_FUNCTION || keyword == IR_WORD_CHARACTER;
}

static bool at_vector_type(const IrParser *p) {
    return find_word(p, ir_type_words, IR_TYPE_COUNT) >= IR_I8X16;
}

static void refuse_vector(IrParser *p, Span span) {
    parser_fail(p, DIAG_SEMANTIC, span,
                _("a vector cannot be a parameter, a result or the type of storage; "
                  "load it from an array of its lanes"));
}

static WrittenType parse_nested(IrParser *p, unsigned depth);

static IrAggregate parse_aggregate(IrParser *p, unsigned depth) {
    Span span = p->at->span;
    parser_expect(p, "[");
    IrAggregate aggregate = {parse_size(p)};
    parser_expect(p, ",");
    uint64_t align = parse_size(p);
    for (int i = 0; i < 2 && parser_accept(p, ","); i++)
        aggregate.is_real[i] = ir_type_is_real(parse_nested(p, depth + 1).param.type);
    parser_expect(p, "]");
    aggregate.align = (uint8_t)align;
    bool reals_fit =
        (!aggregate.is_real[0] && !aggregate.is_real[1]) || (align >= 4 && aggregate.size <= 16);
    if ((align != 1 && align != 2 && align != 4 && align != 8) || aggregate.size == 0 ||
        aggregate.size % align != 0 || !reals_fit)
        parser_fail(p, DIAG_SEMANTIC, span, _("no struct has this size and alignment"));
    return aggregate;
}

/* A function type is that of a pointer to it. */
static void skip_function_type(IrParser *p, unsigned depth) {
    parser_expect(p, "(");
    while (parser_continues(p, ")")) {
        if (!parser_accept(p, "..."))
            parse_nested(p, depth + 1);
        parser_accept(p, ",");
    }
    parser_expect(p, ")");
    parser_expect(p, "->");
    parse_nested(p, depth + 1);
}

static WrittenType parse_array(IrParser *p, unsigned depth) {
    Span span = p->at->span;
    parser_expect(p, "[");
    WrittenType type = parse_nested(p, depth + 1);
    parser_expect(p, ",");
    type.count *= parse_size(p);
    parser_expect(p, "]");
    if (type.count * ir_type_size(type.param.type) > IR_PARSE_MAX_BYTES)
        parser_fail(p, DIAG_SEMANTIC, span, _("this is too large to address"));
    return type;
}

static WrittenType parse_nested(IrParser *p, unsigned depth) {
    WrittenType type = {{IR_PTR}, 1};
    if (depth > MAX_TYPE_DEPTH)
        parser_fail(p, DIAG_SYNTAX, p->at->span, _("this type is nested too deeply"));
    if (at_vector_type(p))
        refuse_vector(p, p->at->span);
    int scalar = parser_accept_word(p, ir_type_words, IR_TYPE_COUNT);
    if (scalar == IR_PTR && parser_at_mark(p, "[") && p->at[1].kind == IR_TOKEN_WORD) {
        p->at++;
        parse_nested(p, depth + 1);
        parser_expect(p, "]");
    } else if (scalar >= 0) {
        type.param.type = (IrType)scalar;
    } else if (parser_accept_keyword(p, IR_WORD_CHARACTER)) {
        type.param.type = IR_U64;
    } else if (parser_accept_keyword(p, IR_WORD_ARRAY)) {
        type = parse_array(p, depth);
    } else if (parser_accept_keyword(p, IR_WORD_FUNCTION)) {
        skip_function_type(p, depth);
    } else if ((type.param.is_result = parser_accept_keyword(p, IR_WORD_RESULT)) ||
               parser_accept_keyword(p, IR_WORD_AGGREGATE)) {
        type.param.aggregate = parse_aggregate(p, depth);
    } else {
        parser_expected(p, _("a type"));
    }
    return type;
}

WrittenType parse_written_type(IrParser *p) {
    return parse_nested(p, 0);
}

IrType parse_scalar_type(IrParser *p) {
    Span span = p->at->span;
    WrittenType type = parse_written_type(p);
    if (type.param.type != IR_VOID && type.count == 1 && type.param.aggregate.size == 0)
        return type.param.type;
    parser_fail(p, DIAG_SEMANTIC, span, _("only a number or a pointer can be used here"));
    return IR_I64;
}

IrType parse_value_type(IrParser *p) {
    if (!at_vector_type(p))
        return parse_scalar_type(p);
    p->builder.function->has_vectors = true;
    return (IrType)parser_accept_word(p, ir_type_words, IR_TYPE_COUNT);
}

IrScalar parse_scalar(IrParser *p, IrType type) {
    const IrToken *token = parser_take(p, IR_TOKEN_NUMBER, _("a value"));
    bool is_hexadecimal = g_str_has_prefix(token->text, "0x"), is_negative = token->text[0] == '-';
    IrScalar scalar;
    char *end;
    if (ir_type_is_real(type) && !is_hexadecimal) {
        scalar.real = g_ascii_strtod(token->text, &end);
        if (*end == '\0')
            return scalar;
    } else {
        errno = 0;
        uint64_t magnitude =
            g_ascii_strtoull(token->text + is_negative, &end, is_hexadecimal ? 16 : 10);
        unsigned bits = ir_type_is_real(type) ? 64 : ir_type_bits(type);
        uint64_t most = is_negative ? (uint64_t)1 << (bits - 1) : UINT64_MAX >> (64 - bits);
        scalar.bits = (int64_t)(is_negative ? -magnitude : magnitude);
        if (*end == '\0' && errno == 0 && magnitude <= most)
            return ir_type_is_real(type)
                       ? scalar
                       : (IrScalar){.bits = ir_wrap(ir_type_signed(type), scalar.bits)};
    }
    parser_fail(p, DIAG_SEMANTIC, token->span, _("this is not a number of the type `%s`"),
                ir_type_words[type][!i18n_is_arabic()]);
    return (IrScalar){0};
}

uint64_t parse_size(IrParser *p) {
    Span span = p->at->span;
    uint64_t size = (uint64_t)parse_scalar(p, IR_U64).bits;
    if (size <= IR_PARSE_MAX_BYTES)
        return size;
    parser_fail(p, DIAG_SEMANTIC, span, _("this is too large to address"));
    return 1;
}

IrSignature *parser_signature(IrParser *p, IrType result, const IrParamType *params, uint32_t count,
                              uint32_t fixed_count, Span span) {
    IrSignature *signature = ir_signature_new(&p->module->arena, result, count);
    signature->is_variadic = fixed_count != UINT32_MAX;
    signature->fixed_count = MIN(fixed_count, count);
    uint64_t size = 0;
    for (uint32_t i = 0; i < count; i++) {
        signature->params[i] = params[i];
        size += params[i].aggregate.size;
        if (params[i].type == IR_VOID)
            parser_fail(p, DIAG_SEMANTIC, span, _("only a number or a pointer can be used here"));
        if (ir_type_is_vector(params[i].type))
            refuse_vector(p, span);
        if (params[i].is_result && (i > 0 || result != IR_VOID || fixed_count == 0))
            parser_fail(
                p, DIAG_SEMANTIC, span,
                _("an aggregate result is the first parameter of a function that gives no other"));
    }
    if (size > IR_PARSE_MAX_BYTES / 4)
        parser_fail(p, DIAG_SEMANTIC, span, _("this is too large to address"));
    return signature;
}
