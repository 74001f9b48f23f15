/* The expression of `#if` and `#elif`, in which every integer has 64 bits. */
#include "c/literal.h"
#include "c/preprocessor.h"
#include "ir/evaluate.h"

typedef struct Value {
    int64_t bits;
    bool is_unsigned;
} Value;

typedef struct Evaluator {
    Preprocessor *pp;
    const Token *token;
    uint32_t depth;
    uint32_t unevaluated; /* how many operators around this operand skip it */
    bool has_failed;
} Evaluator;

static Value conditional(Evaluator *e);

static Value fail(Evaluator *e, Span span, const char *problem) {
    if (!e->has_failed)
        c_report(e->pp, DIAG_SYNTAX, span, "%s", problem);
    e->has_failed = true;
    return (Value){0};
}

static Value fail_here(Evaluator *e) {
    const Token *token = e->token;
    Arena *arena = &e->pp->scratch;
    if (token->kind == TK_END)
        return fail(e, token->span, _("the condition ends too early"));
    return fail(e, token->span,
                arena_printf(arena, _("`%s` cannot stand here in the condition of `#if`"),
                             c_token_quote(arena, token)));
}

static void expect(Evaluator *e, TokenKind kind) {
    if (e->token->kind == kind)
        e->token++;
    else
        fail_here(e);
}

static Value literal(Evaluator *e) {
    const Token *token = e->token;
    Value value = {0};
    const char *problem = NULL;
    if (token->kind == TK_NUMBER) {
        Number number;
        problem = c_read_number(token, &number);
        if (number.is_real)
            return fail_here(e);
        value = (Value){(int64_t)number.integer, number.is_unsigned || number.integer > INT64_MAX};
    } else if (token->kind == TK_CHARACTER) {
        problem =
            c_read_character(&e->pp->scratch, token, e->pp->unit->options.target, &value.bits);
    } else if (token->kind != TK_NAME) {
        return fail_here(e);
    }
    e->token++;
    return problem != NULL ? fail(e, token->span, problem) : value;
}

/* Reads an operand with `read`, one level deeper. */
static Value nested(Evaluator *e, Value (*read)(Evaluator *e), bool is_skipped) {
    if (e->depth >= TREE_MAX_DEPTH) {
        c_stop_at_limit(e->pp, e->token->span, _("this nests more than %s deep"), TREE_MAX_DEPTH);
        e->has_failed = true;
    }
    if (e->has_failed)
        return (Value){0};
    e->depth++;
    e->unevaluated += is_skipped;
    Value value = read(e);
    e->unevaluated -= is_skipped;
    e->depth--;
    return value;
}

static Value unary(Evaluator *e) {
    TokenKind kind = e->token->kind;
    if (kind != TK_OPEN_PAREN && kind != TK_PLUS && kind != TK_MINUS && kind != TK_TILDE &&
        kind != TK_BANG)
        return literal(e);
    e->token++;
    Value value = nested(e, kind == TK_OPEN_PAREN ? conditional : unary, false);
    if (kind == TK_OPEN_PAREN)
        expect(e, TK_CLOSE_PAREN);
    else if (kind == TK_BANG)
        value = (Value){value.bits == 0};
    else if (kind != TK_PLUS)
        value.bits = (int64_t)(~(uint64_t)value.bits + (kind == TK_MINUS));
    return value;
}

static Value apply(Evaluator *e, const Token *token, Value left, Value right) {
    static const IrOp instructions[] = {
        [OP_ADD] = IR_ADD, [OP_SUB] = IR_SUB,     [OP_MUL] = IR_MUL,   [OP_DIV] = IR_DIV,
        [OP_REM] = IR_REM, [OP_BIT_AND] = IR_AND, [OP_BIT_OR] = IR_OR, [OP_BIT_XOR] = IR_XOR,
        [OP_SHL] = IR_SHL, [OP_SHR] = IR_SHR};
    Operator op = c_infixes[token->kind].op;
    if (op == OP_AND || op == OP_OR)
        return (Value){op == OP_AND ? left.bits && right.bits : left.bits || right.bits};
    bool is_unsigned = left.is_unsigned || (right.is_unsigned && op != OP_SHL && op != OP_SHR);
    IrType type = is_unsigned ? IR_U64 : IR_I64;
    IrScalar a = {.bits = left.bits}, b = {.bits = right.bits}, result = {0};
    if (op >= OP_EQ) {
        int predicate = is_unsigned && op >= OP_LT ? IR_ULT + op - OP_LT : IR_EQ + op - OP_EQ;
        return (Value){ir_evaluate_cmp((IrPredicate)predicate, type, a, b)};
    }
    if (!ir_evaluate_binary(instructions[op], type, a, b, &result) && e->unevaluated == 0)
        return fail(e, token->span, _("the condition divides by zero"));
    return (Value){result.bits, is_unsigned};
}

static Value binary(Evaluator *e, unsigned weakest) {
    Value left = unary(e);
    while (!e->has_failed && c_infixes[e->token->kind].precedence >= weakest) {
        const Token *token = e->token++;
        bool is_skipped = token->kind == (left.bits != 0 ? TK_OR : TK_AND);
        e->unevaluated += is_skipped;
        Value right = binary(e, c_infixes[token->kind].precedence + 1u);
        e->unevaluated -= is_skipped;
        left = apply(e, token, left, right);
    }
    return left;
}

static Value conditional(Evaluator *e) {
    Value test = binary(e, PRECEDENCE_OR);
    if (e->token->kind != TK_QUESTION)
        return test;
    e->token++;
    Value then = nested(e, conditional, test.bits == 0);
    expect(e, TK_COLON);
    Value otherwise = nested(e, conditional, test.bits != 0);
    return (Value){test.bits != 0 ? then.bits : otherwise.bits,
                   then.is_unsigned || otherwise.is_unsigned};
}

/* Replaces each `defined NAME` by 0 or 1, in place. Gives the new count, or -1 after an error. */
static int64_t resolve_defined(Preprocessor *pp, Token *line) {
    uint32_t count = 0;
    Token *token = line;
    for (; token->kind != TK_END; token++) {
        Token resolved = *token;
        if (token->kind == TK_NAME && strcmp(token->name->text, "defined") == 0) {
            bool is_parenthesized = token[1].kind == TK_OPEN_PAREN;
            token += is_parenthesized ? 2 : 1;
            if (!c_check_macro_name(pp, token, false))
                return -1;
            Macro *macro = c_find_macro(token->name);
            if (macro != NULL)
                c_add_reference(pp->unit, token, &macro->symbol);
            if (is_parenthesized && (++token)->kind != TK_CLOSE_PAREN) {
                fail_here(&(Evaluator){pp, token});
                return -1;
            }
            resolved = (Token){TK_NUMBER, 0, 1, resolved.span, .text = macro != NULL ? "1" : "0"};
        }
        line[count++] = resolved;
    }
    line[count] = *token;
    return count;
}

bool c_evaluate_condition(Preprocessor *pp, Token *line) {
    int64_t count = resolve_defined(pp, line);
    if (count < 0)
        return false;
    uint32_t errors = pp->unit->diagnostics.error_count;
    Tokens tokens = c_take_list(pp);
    c_expand_list(pp, line, (uint32_t)count, &tokens);
    VEC_PUSH(&pp->scratch, tokens, line[count]);
    Evaluator e = {pp, tokens.items, .has_failed = pp->unit->diagnostics.error_count > errors};
    Value value = conditional(&e);
    expect(&e, TK_END);
    c_return_list(pp, tokens);
    return !e.has_failed && value.bits != 0;
}
