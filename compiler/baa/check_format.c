/* Checks the literal format of `اطبع_منسق`, `نسق` and `اقرأ_منسق` against their arguments, and
 * respells it with C's letters, in which the library reads it. */
#include "baa/checker.h"

#define MAX_WIDTH_DIGITS 8

typedef struct Conversion {
    const char *letter;
    char c_letter;
    bool (*prints)(const Type *type);
    const char *printed; /* untranslated */
    const Type *read;    /* what the argument points at; NULL if it cannot be read */
} Conversion;

static bool is_unsigned(const Type *type) {
    return baa_is_integer(type) && !type->is_signed;
}

static bool is_signed(const Type *type) {
    return type_is_integral(type) && !is_unsigned(type);
}

static bool is_real(const Type *type) {
    return type->kind == TYPE_REAL;
}

static bool is_text(const Type *type) {
    return type == &baa_type_text || type == &baa_type_null;
}

static bool is_character(const Type *type) {
    return type == &baa_type_char;
}

static bool is_pointer(const Type *type) {
    return type->kind == TYPE_POINTER;
}

static const Conversion conversions[] = {
    {"ص", 'd', is_signed, N_("a signed integer"), &type_i64},
    {"ط", 'u', is_unsigned, N_("an unsigned integer"), &type_u64},
    {"س", 'x', is_unsigned, N_("an unsigned integer"), &type_u64},
    {"ع", 'f', is_real, N_("a real number"), &type_f64},
    {"أ", 'e', is_real, N_("a real number"), &type_f64},
    {"ن", 's', is_text, N_("a text"), &baa_type_text},
    {"ح", 'c', is_character, N_("a character")},
    {"م", 'p', is_pointer, N_("a pointer")},
};

typedef struct FormatCall {
    Checker *c;
    Node *node;
    bool is_input;
    GString *respelt;
    uint32_t used; /* arguments, after the format */
} FormatCall;

static const Conversion *find_conversion(const char *at) {
    for (size_t i = 0; i < G_N_ELEMENTS(conversions); i++)
        if (g_str_has_prefix(at, conversions[i].letter))
            return &conversions[i];
    return NULL;
}

static void check_argument(FormatCall *call, const Conversion *conversion) {
    Checker *c = call->c;
    if (2 + call->used++ >= call->node->count)
        return;
    Node *argument = call->node->children[1 + call->used];
    const Type *type = argument->type;
    if (call->is_input ? type == baa_pointer_to(&c->types, conversion->read)
                       : conversion->prints(type))
        return;
    const char *wanted =
        call->is_input ? arena_printf(c->arena, "`%s*`", baa_type_text_of(c, conversion->read))
                       : _(conversion->printed);
    Diagnostic *error = baa_error(c, argument->span, _("`%%%s` needs %s, but this is `%s`"),
                                  conversion->letter, wanted, baa_type_text_of(c, type));
    if (call->is_input && type == conversion->read)
        baa_hint(c, error, _("Take its address with `&`."));
    for (size_t i = G_N_ELEMENTS(conversions); !call->is_input && i-- > 0;)
        if (conversions[i].prints(type) && (conversions[i].c_letter != 'd' || !is_character(type)))
            diag_hint(&c->unit->diagnostics, error, _("It is printed with `%%%s`."),
                      conversions[i].letter);
}

/* `at` follows the `%`. Gives the end of the conversion, or NULL after an error in the format. */
static const char *respell_conversion(FormatCall *call, const char *at) {
    Checker *c = call->c;
    Span span = call->node->children[1]->span;
    const char *width = at + strspn(at, "-+0# ");
    size_t width_length = strspn(width, "0123456789");
    const char *letter = width + width_length;
    size_t precision_length = *letter == '.' ? strspn(letter + 1, "0123456789") : 0;
    letter += (*letter == '.') + precision_length;
    const Conversion *conversion = find_conversion(letter);
    if (conversion == NULL) {
        int length = (*letter == '\0' ? letter : g_utf8_next_char(letter)) - at;
        baa_hint(
            c, baa_error(c, span, _("Unknown conversion `%%%.*s`"), length, at),
            /* xgettext:no-c-format */
            _("The conversions are `%ص`, `%ط`, `%س`, `%ع`, `%أ`, `%ن`, `%ح`, `%م` and `%%`, with widths in the digits 0-9."));
        return NULL;
    }
    if (MAX(width_length, precision_length) > MAX_WIDTH_DIGITS) {
        baa_error(c, span, _("A width or precision in this format is too large"));
    } else if (call->is_input && conversion->read == NULL) {
        baa_error(c, span, _("`%%%s` cannot be read"), conversion->letter);
    } else if (call->is_input && conversion->c_letter == 's' && width_length == 0) {
        baa_error(c, span, _("`%%ن` needs a width when reading, as in `%%64ن`"));
    } else {
        g_string_append_c(call->respelt, '%');
        for (const char *flag = "-+0# "; *flag != '\0' && !call->is_input; flag++)
            if (memchr(at, *flag, width - at) != NULL)
                g_string_append_c(call->respelt, *flag);
        g_string_append_len(call->respelt, width,
                            call->is_input ? (gssize)width_length : letter - width);
        g_string_append_c(call->respelt, conversion->c_letter);
        check_argument(call, conversion);
        return g_utf8_next_char(letter);
    }
    return NULL;
}

static bool respell(FormatCall *call, const char *at) {
    while (at != NULL && *at != '\0') {
        size_t plain = at[0] == '%' && at[1] == '%' ? 2 : strcspn(at, "%");
        g_string_append_len(call->respelt, at, plain);
        at = plain > 0 ? at + plain : respell_conversion(call, at + 1);
    }
    return at != NULL;
}

Node *baa_check_format_call(Checker *c, Node *node, Symbol *function, bool is_input) {
    if (node->count < 2 || node->children[1]->kind != NODE_TEXT)
        return baa_refuse(c, node, NULL,
                          _("The first argument of `%s` is a format, written as a literal"),
                          function->name->text);
    g_autoptr(GString) respelt = g_string_new(NULL);
    FormatCall call = {c, node, is_input, respelt};
    if (!respell(&call, baa_literal_utf8(c, node->children[1])))
        return baa_faulty(node);
    if (call.used != node->count - 2)
        return baa_refuse(c, node, NULL,
                          _("Wrong number of values after the format: %s instead of %s"),
                          NUMBER(node->count - 2), NUMBER(call.used));
    node->children[0]->type = NULL; /* the library's signature would only puzzle */
    Node *format = baa_c_string(c, node->children[1]->span, arena_strdup(c->arena, respelt->str));
    Node *slots = baa_pack_slots(c, node->span, node->children + 2, call.used);
    return baa_mean(c, node, N_("Call"),
                    baa_call_library(c, function->name->text, node->span, NODES(format, slots)));
}
