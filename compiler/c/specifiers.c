/* Declaration specifiers: the type, qualifiers and storage class that come before a declarator, in
 * any order (C17 6.7.1 to 6.7.4). */
#include "c/parser.h"

/* The keywords of a basic type are counted in two bits each, so any order gives one sum. */
#define WORD(kind) (1u << 2 * (TK_##kind - TK_VOID))

static const struct {
    unsigned words;
    Flavor flavor;
    bool takes_int;
    bool takes_signed;
} basic_types[] = {
    {0, C_INT, true, true},
    {WORD(VOID), C_VOID},
    {WORD(BOOL), C_BOOL},
    {WORD(CHAR), C_CHAR},
    {WORD(SIGNED) + WORD(CHAR), C_SIGNED_CHAR},
    {WORD(UNSIGNED) + WORD(CHAR), C_UNSIGNED_CHAR},
    {WORD(SHORT), C_SHORT, true, true},
    {WORD(UNSIGNED) + WORD(SHORT), C_UNSIGNED_SHORT, true},
    {WORD(UNSIGNED), C_UNSIGNED, true},
    {WORD(LONG), C_LONG, true, true},
    {WORD(UNSIGNED) + WORD(LONG), C_UNSIGNED_LONG, true},
    {2 * WORD(LONG), C_LONG_LONG, true, true},
    {WORD(UNSIGNED) + 2 * WORD(LONG), C_UNSIGNED_LONG_LONG, true},
    {WORD(FLOAT), C_FLOAT},
    {WORD(DOUBLE), C_DOUBLE},
};

/* The specifiers read so far. */
typedef struct Reading {
    Specifiers result; /* its type is a tagged one or a typedef name's */
    unsigned words;
    unsigned qualifiers;
    bool has_conflict;
} Reading;

static const Declared *typedef_named(const Token *token) {
    const Declared *declared = token->kind == TK_NAME ? c_lookup(token->name) : NULL;
    return declared != NULL && declared->entity->symbol.kind == SYMBOL_TYPE ? declared : NULL;
}

bool c_starts_specifiers(const Token *token) {
    return (token->kind >= TK_VOID && token->kind <= TK_NORETURN) || typedef_named(token) != NULL;
}

unsigned c_qualifiers(Parser *p) {
    unsigned qualifiers = 0;
    for (; p->token.kind >= TK_CONST && p->token.kind <= TK_RESTRICT; c_advance(p))
        qualifiers |= 1u << (p->token.kind - TK_CONST);
    return qualifiers;
}

const Type *c_qualify(Parser *p, const Type *type, unsigned qualifiers, Span span) {
    if (qualifiers == 0 || c_is_error(type))
        return type;
    const Type *element = c_innermost_element(type);
    if (type->kind == TYPE_FUNCTION) {
        c_error(p, span, _("a function type cannot have qualifiers"));
        return type;
    }
    if ((qualifiers & TYPE_RESTRICT) != 0 &&
        (element->kind != TYPE_POINTER || element->target->kind == TYPE_FUNCTION))
        c_error(p, span, _("only a pointer to an object can be `restrict`"));
    return c_qualified(&p->types, type, qualifiers);
}

static void read_storage(Parser *p, Specifiers *specifiers) {
    if (specifiers->storage != TK_END)
        c_error(p, p->token.span, _("a declaration can have only one storage class"));
    else
        specifiers->storage = p->token.kind;
    c_advance(p);
}

static void read_unsupported(Parser *p, Reading *reading) {
    TokenKind kind = p->token.kind;
    c_error(p, p->token.span, _("`%s` is not supported"), c_spellings[kind]);
    c_advance(p);
    if ((kind == TK_ALIGNAS || kind == TK_ATOMIC) && c_accept(p, TK_OPEN_PAREN)) {
        p->is_recovering = true;
        c_close(p, TK_CLOSE_PAREN);
        if (kind == TK_ATOMIC)
            reading->result.type = c_basic(p, C_ERROR);
    }
}

/* A name is the type only if no other came first. One that is not known as a type is still taken
 * for one where a declarator follows it. */
static bool read_name(Parser *p, Reading *reading) {
    if (reading->words != 0 || reading->result.type != NULL)
        return false;
    const Declared *declared = typedef_named(&p->token);
    if (declared != NULL) {
        c_add_reference(p->unit, &p->token, &declared->entity->symbol);
        reading->result.type = declared->type;
    } else if (c_peek(p)->kind == TK_STAR || token_is_word(c_peek(p))) {
        c_report_unknown_name(p, &p->token, true);
        reading->result.type = c_basic(p, C_ERROR);
    } else {
        return false;
    }
    c_advance(p);
    return true;
}

static bool read_specifier(Parser *p, Reading *reading) {
    Specifiers *result = &reading->result;
    TokenKind kind = p->token.kind;
    if (kind == TK_NAME)
        return read_name(p, reading);
    if (kind < TK_VOID || kind > TK_NORETURN)
        return false;
    if (kind <= TK_UNSIGNED) {
        unsigned shift = 2u * (kind - TK_VOID);
        if ((reading->words >> shift & 3) < 3)
            reading->words += 1u << shift;
        c_advance(p);
    } else if (kind <= TK_ENUM) {
        reading->has_conflict |= result->type != NULL;
        result->type = c_tagged_specifier(p, result);
        /* A new line after the `}` is far more often a new declaration than more specifiers. */
        return result->definition == NULL || (p->token.flags & TOKEN_STARTS_LINE) == 0 ||
               p->token.kind < TK_VOID || p->token.kind > TK_ENUM;
    } else if (kind >= TK_CONST && kind <= TK_RESTRICT) {
        reading->qualifiers |= c_qualifiers(p);
    } else if (kind >= TK_TYPEDEF && kind <= TK_REGISTER) {
        read_storage(p, result);
    } else if (kind >= TK_INLINE) {
        result->function_word = kind;
        result->is_inline |= kind == TK_INLINE;
        result->never_returns |= kind == TK_NORETURN;
        c_advance(p);
    } else {
        read_unsupported(p, reading);
    }
    return true;
}

static Flavor flavor_of(unsigned words) {
    for (size_t i = 0; i < G_N_ELEMENTS(basic_types); i++) {
        unsigned optional = (basic_types[i].takes_int ? WORD(INT) : 0) |
                            (basic_types[i].takes_signed ? WORD(SIGNED) : 0);
        if ((words & ~optional) == basic_types[i].words)
            return basic_types[i].flavor;
    }
    return C_ERROR;
}

static const Type *resolve_type(Parser *p, const Reading *reading, Span span) {
    const Type *named = reading->result.type;
    if (named != NULL && (c_is_error(named) || (reading->words == 0 && !reading->has_conflict)))
        return named;
    if (named == NULL && reading->words == 0) {
        bool was_recovering = p->is_recovering;
        c_expected(p, _("a type"));
        p->is_recovering = was_recovering || !c_at(p, TK_NAME);
        p->is_doubtful = true;
        return c_basic(p, C_ERROR);
    }
    Flavor flavor = named == NULL ? flavor_of(reading->words) : C_ERROR;
    if (reading->words == WORD(LONG) + WORD(DOUBLE))
        c_error(p, span, _("`long double` is not supported"));
    else if (flavor == C_ERROR)
        c_error(p, span, _("these specifiers do not make one type"));
    return c_basic(p, flavor);
}

Specifiers c_specifiers(Parser *p) {
    Reading reading = {0};
    Span start = p->token.span;
    while (read_specifier(p, &reading))
        continue;
    Specifiers result = reading.result;
    result.span = c_span_from(p, start);
    result.type =
        c_qualify(p, resolve_type(p, &reading, result.span), reading.qualifiers, result.span);
    return result;
}

void c_allow_storage(Parser *p, const Specifiers *specifiers, TokenKind allowed) {
    TokenKind word = specifiers->function_word;
    if (specifiers->storage != TK_END && specifiers->storage != allowed)
        word = specifiers->storage;
    if (word != TK_END)
        c_error(p, specifiers->span, _("`%s` is not allowed in this declaration"),
                c_spellings[word]);
}
