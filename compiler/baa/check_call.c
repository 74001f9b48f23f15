/* Calls: of the program's functions, through pointers, of C, and of the built-ins. */
#include "baa/checker.h"

typedef enum Rule {
    RULE_ORDINARY,
    RULE_NEEDS_TEXTS, /* the literal `عدم` will not do for a text */
    RULE_FREES,       /* a text will do for the pointer */
    RULE_LOCATED,     /* the library function takes the place of the call as well */
    RULE_INTRINSIC,
    RULE_READS_LINE,
    RULE_FORMATS,
    RULE_SCANS,
    RULE_SPECIAL,
} Rule;

typedef struct BuiltInRule {
    const char *name;
    Rule rule;
    Intrinsic intrinsic;
    Node *(*check)(Checker *c, Node *node);
} BuiltInRule;

static const BuiltInRule rules[] = {
    {"اطبع_منسق", RULE_FORMATS},
    {"نسق", RULE_FORMATS},
    {"اقرأ_منسق", RULE_SCANS},
    {"اقرأ_سطر", RULE_READS_LINE},
    {"تحرير_ذاكرة", RULE_FREES},
    {"تأكد", RULE_LOCATED},
    {"توقف_فوري", RULE_LOCATED},
    {"طول_نص", RULE_NEEDS_TEXTS},
    {"قارن_نص", RULE_NEEDS_TEXTS},
    {"نسخ_نص", RULE_NEEDS_TEXTS},
    {"دمج_نص", RULE_NEEDS_TEXTS},
    {"طبع_مسار", RULE_NEEDS_TEXTS},
    {"ضم_مسار", RULE_NEEDS_TEXTS},
    {"مجلد_مسار", RULE_NEEDS_TEXTS},
    {"اسم_ملف_مسار", RULE_NEEDS_TEXTS},
    {"امتداد_مسار", RULE_NEEDS_TEXTS},
    {"جذر_تربيعي", RULE_INTRINSIC, INTRINSIC_SQRT},
    {"لا_تفعل", RULE_INTRINSIC, INTRINSIC_NOP},
    {"اقرأ_عداد_الزمن", RULE_INTRINSIC, INTRINSIC_TIMESTAMP},
    {"بدء_معاملات", RULE_SPECIAL, .check = baa_check_variadic_start},
    {"معامل_تالي", RULE_SPECIAL, .check = baa_check_variadic_next},
    {"نهاية_معاملات", RULE_SPECIAL, .check = baa_check_variadic_end},
};

static const BuiltInRule ordinary = {NULL, RULE_ORDINARY};

static const BuiltInRule *find_rule(const Name *name) {
    for (size_t i = 0; i < G_N_ELEMENTS(rules); i++)
        if (strcmp(rules[i].name, name->text) == 0)
            return &rules[i];
    return &ordinary;
}

static bool check_arguments(Checker *c, Node *node) {
    bool are_sound = true;
    for (uint32_t i = 1; i < node->count; i++) {
        node->children[i] = baa_check_value(c, node->children[i]);
        are_sound &= !baa_is_error(node->children[i]->type);
    }
    return are_sound;
}

Node *baa_pack_slots(Checker *c, Span span, Node *const *values, uint32_t count) {
    Node *list = node_new(c->arena, NODE_LIST, span, count);
    list->flags |= NODE_IMPLICIT;
    list->type = baa_array_of(c, &type_i64, MAX(count, 1), span);
    for (uint32_t i = 0; i < count; i++) {
        Node *value = values[i];
        if (type_is_integral(value->type))
            value = baa_coerce(c, value, &type_i64);
        list->children[i] = baa_implicit(c, NODE_ELEMENT, value->span, value->type, NODES(value));
        list->children[i]->offset = (uint64_t)i * sizeof(int64_t);
    }
    return baa_implicit(c, NODE_ADDRESS, span, c->void_pointer, NODES(list));
}

static Node *as_c_string(Checker *c, Node *literal) {
    return baa_wrap(c, literal, N_("C string"),
                    baa_c_string(c, literal->span, baa_literal_utf8(c, literal)));
}

static Node *pass_extra(Checker *c, Node *value, bool is_c) {
    const Type *type = value->type;
    if (!is_c && (type_is_record(type) || baa_is_function_pointer(type)))
        return baa_refuse(c, value, NULL, _("`%s` cannot be passed among the extra arguments"),
                          baa_type_text_of(c, type));
    if (is_c && value->kind == NODE_TEXT)
        return as_c_string(c, value);
    return is_c && type_is_integral(type) ? baa_coerce(c, value, baa_promote(type)) : value;
}

static Node *pass(Checker *c, Node *value, const Type *type, Rule rule, bool takes_c_strings) {
    bool is_bytes =
        type->kind == TYPE_POINTER && baa_is_integer(type->target) && type->target->width == 1;
    if (takes_c_strings && is_bytes && value->kind == NODE_TEXT)
        return baa_coerce(c, as_c_string(c, value), type);
    if (rule == RULE_NEEDS_TEXTS && value->type == &baa_type_null)
        return baa_refuse(c, value, NULL, _("This function needs a text, not `عدم`"));
    if (rule == RULE_FREES && value->type == &baa_type_text)
        return baa_coerce(c, value, type);
    return baa_convert(c, value, baa_complete(c, type, value->span), USE_ARGUMENT);
}

static Node *refuse_count(Checker *c, Node *node, uint32_t wanted) {
    const Node *callee = node->children[0];
    Diagnostic *error = baa_error(c, node->span, _("Wrong number of arguments: %s instead of %s"),
                                  NUMBER(node->count - 1), NUMBER(wanted));
    if (error != NULL && callee->kind == NODE_NAME) {
        g_autoptr(GString) declaration = g_string_new(NULL);
        baa_write_declaration(declaration, callee->symbol);
        diag_hint(&c->unit->diagnostics, error, _("It is declared as `%s`."), declaration->str);
    }
    return baa_faulty(node);
}

/* The call as written becomes a form, which means the call with `last` after its named arguments.
 */
static Node *append_argument(Checker *c, Node *node, uint32_t named, Node *last) {
    Node *call = node_new(c->arena, NODE_CALL, node->span, named + 2);
    memcpy(call->children, node->children, (named + 1) * sizeof(Node *));
    call->children[named + 1] = last;
    call->type = node->type;
    return baa_mean(c, node, N_("Call"), call);
}

static Node *make_intrinsic(Checker *c, Node *node, Intrinsic intrinsic) {
    Node *meaning = node_with(c->arena, NODE_INTRINSIC, node->span, node->type, node->count - 1,
                              node->children + 1);
    meaning->intrinsic = intrinsic;
    return baa_mean(c, node, N_("Call"), meaning);
}

static Node *apply(Checker *c, Node *node, const Type *function, const BuiltInRule *rule) {
    const Symbol *callee = node->children[0]->kind == NODE_NAME ? node->children[0]->symbol : NULL;
    const Declaration *declaration = callee != NULL ? callee->front_end : NULL;
    bool takes_c_strings =
        c->context.in_library || (callee != NULL && callee->kind == SYMBOL_FUNCTION &&
                                  !callee->is_defined && (uint8_t)callee->name->text[0] < 0x80);
    bool is_variadic = function->is_variadic || function->flavor == FLAVOR_VARIADIC;
    uint32_t named = baa_named_parameters(function) - (rule->rule == RULE_LOCATED);
    uint32_t given = node->count - 1;
    if (declaration != NULL && declaration->node->flags & NODE_FAULTY)
        return baa_faulty(node);
    if (given < named || (given > named && !is_variadic))
        return refuse_count(c, node, named);
    for (uint32_t i = 0; i < given; i++) {
        Node **argument = &node->children[i + 1];
        *argument = i < named ? pass(c, *argument, function->params[i], rule->rule, takes_c_strings)
                              : pass_extra(c, *argument, function->is_variadic);
    }
    node->type = function->target->kind == TYPE_VOID
                     ? function->target
                     : baa_complete(c, function->target, node->span);
    if (function->flavor == FLAVOR_VARIADIC)
        return append_argument(
            c, node, named,
            baa_pack_slots(c, node->span, node->children + 1 + named, given - named));
    if (rule->rule == RULE_LOCATED)
        return append_argument(c, node, named, baa_location(c, node->children[0]->span));
    return rule->rule == RULE_INTRINSIC ? make_intrinsic(c, node, rule->intrinsic) : node;
}

static Node *call_built_in(Checker *c, Node *node, const Name *name) {
    const BuiltInRule *rule = find_rule(name);
    Node *callee = node->children[0];
    if (rule->rule == RULE_SPECIAL) {
        node_make_form(c->arena, callee, N_("Built-in function"), NULL);
        callee->form->detail = name->text;
        return rule->check(c, node);
    }
    Symbol *function = baa_find_in_library(c, name);
    baa_bind_name(c, callee, function);
    if (rule->rule == RULE_READS_LINE && node->count > 1) {
        function = callee->symbol =
            baa_find_in_library(c, name_of(&c->unit->names, "اقرأ_سطر_ملف"));
        callee->type = function->type;
    }
    bool are_sound = check_arguments(c, node);
    if (rule->rule != RULE_FORMATS && rule->rule != RULE_SCANS)
        return apply(c, node, function->type, rule);
    return are_sound ? baa_check_format_call(c, node, function, rule->rule == RULE_SCANS)
                     : baa_faulty(node);
}

Node *baa_check_call(Checker *c, Node *node) {
    Node *callee = node->children[0];
    if ((int)callee->kind == SYNTAX_NAME) {
        Name *name = callee->syntax;
        Symbol *symbol = baa_find_value(c, name);
        if (baa_meanings(c->unit, name)->built_in != NULL &&
            (symbol == NULL || (symbol->is_library && symbol->kind == SYMBOL_FUNCTION)))
            return call_built_in(c, node, name);
        if (symbol == NULL)
            baa_report_unknown_name(c, (Mention){name, callee->span}, true);
        callee = symbol != NULL ? baa_bind_name(c, callee, symbol) : baa_faulty(callee);
    } else {
        callee = node->children[0] = baa_check_value(c, callee);
    }
    const Type *type = baa_is_function_pointer(callee->type) ? callee->type->target : callee->type;
    if (type->kind != TYPE_FUNCTION && !baa_is_error(type))
        baa_error(c, callee->span, _("`%s` is not a function and cannot be called"),
                  baa_type_text_of(c, type));
    c->context.muted += type->kind != TYPE_FUNCTION && !baa_is_error(type);
    check_arguments(c, node);
    c->context.muted -= type->kind != TYPE_FUNCTION && !baa_is_error(type);
    return type->kind == TYPE_FUNCTION ? apply(c, node, type, &ordinary) : baa_faulty(node);
}
