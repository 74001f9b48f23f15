/* The rules of instcombine for calls of the C library. */
#include "opt/combine.h"
#include "opt/effects.h"

#define MAX_INLINE_BYTES 256
#define MAX_USES_SEARCHED 8
#define CASE_BIT ('a' - 'A')
/* The tables of a locale cover both signed and unsigned characters. */
#define FIRST_IN_TABLE (-128)
#define TABLE_LENGTH 384

/* Their bits in glibc's table of classes. */
static const struct {
    const char *name;
    uint16_t bit;
} classes[] = {
    {"isblank", 0x0001},  {"iscntrl", 0x0002}, {"ispunct", 0x0004}, {"isalnum", 0x0008},
    {"isupper", 0x0100},  {"islower", 0x0200}, {"isalpha", 0x0400}, {"isdigit", 0x0800},
    {"isxdigit", 0x1000}, {"isspace", 0x2000}, {"isprint", 0x4000}, {"isgraph", 0x8000},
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

static IrValue *is_among(Combiner *c, IrValue *character, int first, unsigned count) {
    IrValue *distance = combine_binary(c, IR_ADD, character, combine_constant(c, -first));
    return ir_build_cmp(&c->builder, IR_ULT, c->type, distance, combine_constant(c, count));
}

static bool is_only_tested(const IrValue *value) {
    unsigned count = 0;
    for (const IrUse *use = value->uses; use != NULL; use = use->next)
        if (use->user->op != IR_CMP || use->user->predicate > IR_NE ||
            !ir_is_int(ir_operand(use->user, 1), 0) || ++count > MAX_USES_SEARCHED)
            return false;
    return true;
}

/* Only the digits are the same in every locale. */
static IrValue *expand_digit_test(Combiner *c, bool is_hexadecimal) {
    combine_announce(c, is_hexadecimal ? "isxdigit(c) = 'a' <= (c | 32) <= 'f' | isdigit(c)"
                                       : "isdigit(c) = '0' <= c <= '9'");
    IrValue *holds = is_among(c, c->b, '0', 10);
    if (is_hexadecimal) {
        IrValue *lower = combine_binary(c, IR_OR, c->b, combine_constant(c, CASE_BIT));
        holds = ir_build_binary(&c->builder, IR_OR, IR_I1, holds, is_among(c, lower, 'a', 6));
    }
    return ir_build_cast(&c->builder, IR_I1, holds, c->type);
}

/* NULL where the library is not glibc. */
static IrFunction *table_finder(const Combiner *c, const char *name) {
    IrModule *module = c->optimizer->module;
    return module->target == TARGET_LINUX ? opt_import(module, name, IR_PTR, NULL, 0) : NULL;
}

/* The pointer to the table is loaded each time, since any file may have called setlocale. */
static IrValue *look_up(Combiner *c, IrFunction *finder, IrType entry, IrValue *character) {
    IrBuilder *builder = &c->builder;
    IrInst *place = ir_build_call(builder, finder->signature, &finder->symbol.value, NULL);
    IrValue *table = ir_build_load(builder, IR_PTR, &place->value);
    IrValue *index = ir_build_cast(builder, IR_I32, character, IR_I64);
    return ir_build_load(builder, entry,
                         ir_build_offset(builder, table, index, ir_type_size(entry)));
}

static IrValue *expand_class(Combiner *c, uint16_t bit) {
    IrFunction *finder = table_finder(c, "__ctype_b_loc");
    if (finder == NULL)
        return NULL;
    combine_announce(c, "is_class(c) = classes[c] & class");
    IrValue *bits = ir_build_cast(&c->builder, IR_U16, look_up(c, finder, IR_U16, c->b), c->type);
    return combine_binary(c, IR_AND, bits, combine_constant(c, bit));
}

static bool is_byte(const IrValue *value) {
    const IrInst *extension = opt_as_extension(value);
    return opt_possible_bits(value) <= UINT8_MAX ||
           (extension != NULL && extension->operand_type == IR_I8);
}

/* A number that is not in the table stays as it is. */
static IrValue *expand_case(Combiner *c, bool is_to_lower) {
    IrFunction *finder =
        table_finder(c, is_to_lower ? "__ctype_tolower_loc" : "__ctype_toupper_loc");
    if (finder == NULL)
        return NULL;
    combine_announce(c, is_to_lower ? "tolower(c) = lower[c]" : "toupper(c) = upper[c]");
    if (is_byte(c->b))
        return look_up(c, finder, c->type, c->b);
    IrValue *is_listed = is_among(c, c->b, FIRST_IN_TABLE, TABLE_LENGTH);
    IrValue *index = ir_build_select(&c->builder, c->type, is_listed, c->b, combine_constant(c, 0));
    return ir_build_select(&c->builder, c->type, is_listed, look_up(c, finder, c->type, index),
                           c->b);
}

static IrValue *expand_character_call(Combiner *c) {
    const char *name = ir_callee(c->inst)->symbol.link_name->text;
    /* The number that stands for true is the library's own. */
    if (g_str_has_suffix(name, "digit") && is_only_tested(&c->inst->value))
        return expand_digit_test(c, strcmp(name, "isxdigit") == 0);
    for (size_t i = 0; i < G_N_ELEMENTS(classes); i++)
        if (strcmp(name, classes[i].name) == 0)
            return expand_class(c, classes[i].bit);
    return expand_case(c, strcmp(name, "tolower") == 0);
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
