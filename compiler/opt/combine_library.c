/* The rules of instcombine for calls of the C library. */
#include "opt/combine.h"
#include "opt/effects.h"

#define MAX_INLINE_BYTES 256
#define MAX_USES_SEARCHED 8
#define CASE_BIT ('a' - 'A')

typedef struct CharacterRange {
    uint8_t first;
    uint8_t last;
    bool is_either_case;
} CharacterRange;

/* As in the "C" locale. */
static const struct {
    const char *name;
    const char *identity;
    CharacterRange ranges[2];
} classes[] = {
    {"isdigit", "isdigit(c) = '0' <= c <= '9'", {{'0', '9'}}},
    {"islower", "islower(c) = 'a' <= c <= 'z'", {{'a', 'z'}}},
    {"isupper", "isupper(c) = 'A' <= c <= 'Z'", {{'A', 'Z'}}},
    {"isprint", "isprint(c) = ' ' <= c <= '~'", {{' ', '~'}}},
    {"isalpha", "isalpha(c) = 'a' <= (c | 32) <= 'z'", {{'a', 'z', true}}},
    {"isalnum", "isalnum(c) = isalpha(c) | isdigit(c)", {{'a', 'z', true}, {'0', '9'}}},
    {"isxdigit",
     "isxdigit(c) = 'a' <= (c | 32) <= 'f' | isdigit(c)",
     {{'a', 'f', true}, {'0', '9'}}},
    {"isspace", "isspace(c) = 9 <= c <= 13 | c == ' '", {{'\t', '\r'}, {' ', ' '}}},
};

static IrValue *clear_sign(Combiner *c) {
    IrType type = c->type == IR_F32 ? IR_I32 : IR_I64;
    IrValue *mask = ir_const_int(c->function, type, (int64_t)(opt_type_mask(type) >> 1));
    combine_announce(c, "fabs(x) = x & ~sign");
    IrValue *bits =
        ir_build_binary(&c->builder, IR_AND, type, ir_build_bitcast(&c->builder, c->b, type), mask);
    return ir_build_bitcast(&c->builder, bits, c->type);
}

static IrValue *expand_absolute(Combiner *c) {
    combine_announce(c, "abs(x) = (x < 0 ? -x : x)");
    IrValue *negated = combine_unary(c, IR_NEG, c->b);
    IrValue *is_negative = ir_build_cmp(&c->builder, IR_LT, c->type, c->b, combine_constant(c, 0));
    return ir_build_select(&c->builder, c->type, is_negative, negated, c->b);
}

static IrValue *expand_block_call(Combiner *c, LibraryKind kind) {
    IrValue *source = ir_operand(c->inst, 2);
    const IrValue *size = ir_operand(c->inst, 3);
    if (!opt_is_constant(size) || opt_unsigned(size) - 1 >= MAX_INLINE_BYTES)
        return NULL;
    if (kind == LIBRARY_COPY) {
        combine_announce(c, "memcpy(p, q, size) = (*p = *q)");
        ir_build_mem_copy(&c->builder, c->b, source, opt_unsigned(size));
    } else if (ir_is_int(source, 0)) {
        combine_announce(c, "memset(p, 0, size) = (*p = 0)");
        ir_build_mem_zero(&c->builder, c->b, opt_unsigned(size));
    } else {
        return NULL;
    }
    return c->b;
}

static IrValue *is_in_range(Combiner *c, CharacterRange range) {
    IrValue *character = c->b;
    if (range.is_either_case)
        character = combine_binary(c, IR_OR, character, combine_constant(c, CASE_BIT));
    if (range.first == range.last)
        return ir_build_cmp(&c->builder, IR_EQ, c->type, character,
                            combine_constant(c, range.first));
    IrValue *distance = combine_binary(c, IR_ADD, character, combine_constant(c, -range.first));
    return ir_build_cmp(&c->builder, IR_ULE, c->type, distance,
                        combine_constant(c, range.last - range.first));
}

static bool is_only_tested(const IrValue *value) {
    unsigned count = 0;
    for (const IrUse *use = value->uses; use != NULL; use = use->next)
        if (use->user->op != IR_CMP || use->user->predicate > IR_NE ||
            !ir_is_int(ir_operand(use->user, 1), 0) || ++count > MAX_USES_SEARCHED)
            return false;
    return true;
}

/* Libraries differ in which number they give for true, so that must not matter. */
static IrValue *expand_class(Combiner *c, const char *name) {
    for (size_t i = 0; i < G_N_ELEMENTS(classes); i++) {
        if (strcmp(name, classes[i].name) != 0 || !is_only_tested(&c->inst->value))
            continue;
        combine_announce(c, classes[i].identity);
        IrValue *holds = is_in_range(c, classes[i].ranges[0]);
        if (classes[i].ranges[1].last != 0)
            holds = ir_build_binary(&c->builder, IR_OR, IR_I1, holds,
                                    is_in_range(c, classes[i].ranges[1]));
        return ir_build_cast(&c->builder, IR_I1, holds, c->type);
    }
    return NULL;
}

/* Libraries differ in the upper bytes that they give for a negative character. */
static IrValue *expand_case(Combiner *c, bool is_to_lower) {
    const IrValue *result = &c->inst->value;
    const IrInst *user = ir_has_one_use(result) ? result->uses->user : NULL;
    bool is_truncated =
        user != NULL && user->op == IR_CAST && ir_types_agree(user->value.type, IR_I8);
    if (!is_truncated && opt_possible_bits(c->b) > INT32_MAX)
        return NULL;
    combine_announce(c, is_to_lower ? "tolower(c) = (isupper(c) ? c ^ 32 : c)"
                                    : "toupper(c) = (islower(c) ? c ^ 32 : c)");
    IrValue *changes =
        is_in_range(c, is_to_lower ? (CharacterRange){'A', 'Z'} : (CharacterRange){'a', 'z'});
    return ir_build_select(&c->builder, c->type, changes,
                           combine_binary(c, IR_XOR, c->b, combine_constant(c, CASE_BIT)), c->b);
}

static IrValue *expand_character_call(Combiner *c) {
    const char *name = ir_callee(c->inst)->symbol.link_name->text;
    return g_str_has_prefix(name, "to") ? expand_case(c, strcmp(name, "tolower") == 0)
                                        : expand_class(c, name);
}

IrValue *combine_call(Combiner *c) {
    const ModuleEffects *effects = c->optimizer->effects;
    LibraryKind kind = effects_library_kind(effects, c->inst);
    switch (kind) {
    case LIBRARY_SQUARE_ROOT:
        return BY_RULE(c, "sqrt(x) = √x", combine_unary(c, IR_SQRT, c->b));
    case LIBRARY_ABSOLUTE:
        return ir_type_is_real(c->type) ? clear_sign(c) : expand_absolute(c);
    case LIBRARY_CHARACTER:
        return expand_character_call(c);
    case LIBRARY_COPY:
    case LIBRARY_FILL:
        return expand_block_call(c, kind);
    default:
        return NULL;
    }
}
