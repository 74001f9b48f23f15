/* Conversions: which are allowed without a cast and with one, and what each stands for. */
#include "baa/checker.h"

#include <math.h>

static bool is_constant_now(const Checker *c, const Node *value, int64_t *result) {
    return (value->kind == NODE_INTEGER || c->context.wants_constant) &&
           constant_integer(value, result);
}

static Node *decode_character(Checker *c, Node *value) {
    int64_t packed;
    Node *meaning =
        is_constant_now(c, value, &packed)
            ? node_integer(c->arena, value->span, &type_i32, baa_unpack_character(packed))
            : baa_call_library(c, "رمز_الحرف", value->span, NODES(value));
    return baa_wrap(c, value, N_("Character to code point"), meaning);
}

static Node *encode_character(Checker *c, Node *value) {
    int64_t code;
    Node *meaning =
        is_constant_now(c, value, &code)
            ? node_integer(c->arena, value->span, &baa_type_char, baa_pack_character(code))
            : baa_call_library(c, "حرف_الرمز", value->span, NODES(value));
    return baa_wrap(c, value, N_("Code point to character"), meaning);
}

/* Only a real that ط٦٤ can hold is converted to it directly; any other goes through صحيح. */
static Node *truncate_to_unsigned(Checker *c, Node *value) {
    Constant known;
    if (!c->context.wants_constant || !constant_evaluate(value, &known))
        return baa_wrap(c, value, N_("Real to unsigned"),
                        baa_call_library(c, "طبيعي_من_عشري", value->span, NODES(value)));
    if (known.scalar.real >= 0x1p64)
        value = node_convert(c->arena, value, &type_i64);
    return node_convert(c->arena, value, &type_u64);
}

static bool fits(int64_t value, bool is_unsigned, const Type *type) {
    if (type->kind == TYPE_BOOL)
        return value == 0 || value == 1;
    if (value < 0 && is_unsigned)
        return type == &type_u64;
    if (type->width == 8)
        return type->is_signed || value >= 0;
    int64_t limit = INT64_C(1) << (8 * type->width - type->is_signed);
    return value < limit && value >= (type->is_signed ? -limit : 0);
}

Node *baa_coerce(Checker *c, Node *value, const Type *type) {
    if (value->type == type || baa_is_error(value->type))
        return value;
    if (baa_is_error(type))
        return node_convert(c->arena, value, type);
    /* Where nobody looks at the tree, a literal needs no node to widen it. */
    if (value->kind == NODE_INTEGER && value->type == &type_i32 && value->integer >= 0 &&
        baa_is_integer(type) && type->width >= 4 && !c->unit->options.keeps_index) {
        value->type = type;
        return value;
    }
    if (value->type == &baa_type_char && type != &type_bool)
        value = decode_character(c, value);
    if (value->type == &type_f64 && type == &type_u64 && !c->context.in_library)
        return truncate_to_unsigned(c, value);
    bool is_narrow = type->kind == TYPE_INTEGER && (type->width < 8 || type == &baa_type_char);
    if ((value->type == &type_f64 && is_narrow) ||
        (value->type->kind == TYPE_POINTER && type == &baa_type_char))
        value = node_convert(c->arena, value, &type_i64);
    if (type == &baa_type_char)
        return encode_character(c, value);
    return value->type == type ? value : node_convert(c->arena, value, type);
}

bool baa_pointers_match(const Type *a, const Type *b) {
    if (a->kind != TYPE_POINTER || b->kind != TYPE_POINTER)
        return false;
    if (a == b || a == &baa_type_null || b == &baa_type_null)
        return true;
    return baa_is_object_pointer(a) && baa_is_object_pointer(b) &&
           (a->target->kind == TYPE_VOID || b->target->kind == TYPE_VOID);
}

static bool converts(const Type *from, const Type *to, Use use) {
    if (baa_is_enum(from) || baa_is_enum(to))
        return false;
    if (type_is_arithmetic(from) && type_is_arithmetic(to))
        return from->kind != TYPE_REAL || baa_is_integer(to);
    if (use == USE_STORE && baa_is_object_pointer(to) &&
        (baa_is_integer(from) || from == &baa_type_text))
        return true;
    return baa_pointers_match(from, to);
}

static bool casts(const Type *from, const Type *to) {
    if (!type_is_scalar(from) || !type_is_scalar(to) || from == &baa_type_text ||
        to == &baa_type_text)
        return false;
    return !(from->kind == TYPE_POINTER && to->kind == TYPE_REAL) &&
           !(from->kind == TYPE_REAL && to->kind == TYPE_POINTER);
}

static bool may_lose(const Type *from, const Type *to) {
    if (from->kind == TYPE_REAL || to->kind == TYPE_REAL)
        return from->width == 8;
    if (from->kind == TYPE_BOOL)
        return false;
    if (to->kind == TYPE_BOOL || to->width < from->width)
        return true;
    return from->is_signed ? !to->is_signed : to->is_signed && to->width == from->width;
}

static bool constant_fits(const Node *value, const Type *to) {
    const int64_t exact_in_real = INT64_C(1) << 53;
    Constant constant;
    if (!constant_evaluate(value, &constant))
        return false;
    int64_t number = constant.scalar.bits;
    if (value->type->kind == TYPE_REAL) {
        double real = constant.scalar.real;
        return real == trunc(real) && fabs(real) < 0x1p63 && fits((int64_t)real, false, to);
    }
    if (value->type == &baa_type_char)
        number = baa_unpack_character(number);
    if (to->kind == TYPE_REAL)
        return number <= exact_in_real && number >= (value->type->is_signed ? -exact_in_real : 0);
    return fits(number, !value->type->is_signed, to);
}

/* A حرف counts as the 32 bits of its code point, which is never negative. */
static void warn_if_narrowing(Checker *c, const Node *value, const Type *type) {
    const Type *from = value->type, *to = type == &baa_type_char ? &type_i32 : type;
    if (!type_is_arithmetic(from) || !type_is_arithmetic(to))
        return;
    bool loses = from == &baa_type_char ? to->width < 4 : may_lose(from, to);
    if (!loses || constant_fits(value, to))
        return;
    const char *target = baa_type_text_of(c, type);
    Diagnostic *warning =
        baa_warn(c, WARN_IMPLICIT_NARROWING, value->span,
                 _("Converting `%s` to `%s` may lose data"), baa_type_text_of(c, from), target);
    diag_hint(&c->unit->diagnostics, warning, _("If that is meant, write `كـ<%s>(...)`."), target);
}

static Node *refuse_conversion(Checker *c, Node *value, const Type *type) {
    const Type *from = value->type;
    const char *wanted = baa_type_text_of(c, type);
    Diagnostic *error =
        baa_error(c, value->span, _("Expected a value of type `%s`, but this is `%s`"), wanted,
                  baa_type_text_of(c, from));
    if (type == &baa_type_char && from == &baa_type_text)
        baa_hint(c, error, _("A character stands between single quotes."));
    else if (type == &baa_type_text && from == &baa_type_char)
        baa_hint(c, error, _("A text stands between double quotes."));
    else if (type == &baa_type_text && type_is_arithmetic(from))
        baa_hint(c, error, _("`نسق` makes a text from a number."));
    else if (type->kind == TYPE_POINTER && type->target == from)
        baa_hint(c, error, _("Take its address with `&`."));
    else if (casts(from, type) && !baa_is_function_pointer(from))
        diag_hint(&c->unit->diagnostics, error, _("If that is meant, write `كـ<%s>(...)`."),
                  wanted);
    return node_convert(c->arena, value, &type_error);
}

Node *baa_convert(Checker *c, Node *value, const Type *type, Use use) {
    if (value->type == type || baa_is_error(value->type) || baa_is_error(type))
        return baa_coerce(c, value, type);
    if (!converts(value->type, type, use))
        return refuse_conversion(c, value, type);
    if (baa_wants_warning(c, WARN_IMPLICIT_NARROWING))
        warn_if_narrowing(c, value, type);
    return baa_coerce(c, value, type);
}

/* The library sees through texts and characters: it casts a نص to and from pointers, and a حرف to
 * and from the ط٦٤ of its packed bits. */
static bool is_raw_cast(const Checker *c, const Type *from, const Type *to) {
    return c->context.in_library && (from == &baa_type_text || to == &baa_type_text ||
                                     (from == &baa_type_char && to == &type_u64) ||
                                     (from == &type_u64 && to == &baa_type_char));
}

Node *baa_check_cast(Checker *c, Node *node) {
    const Type *type = baa_resolve_type(c, node->syntax);
    Node *value = node->children[0] = baa_check_value(c, node->children[0]);
    const Type *from = value->type;
    if (baa_is_error(type) || baa_is_error(from))
        return baa_faulty(node);
    if (!is_raw_cast(c, from, type)) {
        if (!casts(from, type))
            return baa_refuse(c, node, NULL, _("`%s` cannot be cast to `%s`"),
                              baa_type_text_of(c, from), baa_type_text_of(c, type));
        if (from == &baa_type_char || type == &baa_type_char ||
            (from == &type_f64 && type->kind == TYPE_INTEGER && type != &type_i64))
            return baa_mean(c, node, N_("Cast"), baa_coerce(c, value, type));
    }
    node->kind = NODE_CONVERT;
    node->syntax = NULL;
    node->type = type;
    return node;
}
