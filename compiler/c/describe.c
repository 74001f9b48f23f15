/* Writes types and declarations as C spells them, inside out around the name. */
#include "c/preprocessor.h"
#include "c/types.h"

static const char *const basic_names[C_BASIC_COUNT] = {
    [C_ERROR] = "?",
    [C_VOID] = "void",
    [C_BOOL] = "_Bool",
    [C_CHAR] = "char",
    [C_SIGNED_CHAR] = "signed char",
    [C_UNSIGNED_CHAR] = "unsigned char",
    [C_SHORT] = "short",
    [C_UNSIGNED_SHORT] = "unsigned short",
    [C_INT] = "int",
    [C_UNSIGNED] = "unsigned int",
    [C_LONG] = "long",
    [C_UNSIGNED_LONG] = "unsigned long",
    [C_LONG_LONG] = "long long",
    [C_UNSIGNED_LONG_LONG] = "unsigned long long",
    [C_FLOAT] = "float",
    [C_DOUBLE] = "double",
};

static void write_declarator(GString *out, const Type *type, const Name *name, Node **parameters);

static const Name *alias_of(const Type *type) {
    return c_is_error(type) ? NULL : ((const CType *)type)->alias;
}

static bool is_derived(const Type *type) {
    return type->target != NULL && alias_of(type) == NULL;
}

static bool needs_parentheses(const Type *pointer) {
    return is_derived(pointer->target) && pointer->target->kind != TYPE_POINTER;
}

static void write_qualifiers(GString *out, unsigned qualifiers) {
    static const char *const words[] = {"const ", "volatile ", "restrict "};
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
        if ((qualifiers & 1u << i) != 0)
            g_string_append(out, words[i]);
    }
}

static void write_before_name(GString *out, const Type *type) {
    if (is_derived(type)) {
        write_before_name(out, type->target);
        if (type->kind == TYPE_POINTER)
            write_qualifiers(g_string_append(out, needs_parentheses(type) ? "(*" : "*"),
                             type->qualifiers);
        return;
    }
    const Name *alias = alias_of(type);
    write_qualifiers(out,
                     type->qualifiers & ~(alias != NULL ? ((CType *)type)->alias_qualifiers : 0));
    if (alias != NULL) {
        g_string_append(out, alias->text);
    } else if (type->record != NULL) {
        const char *keyword = type->kind == TYPE_STRUCT  ? "struct"
                              : type->kind == TYPE_UNION ? "union"
                                                         : "enum";
        const Name *tag = type->record->tag;
        g_string_append_printf(out, "%s %s", keyword, tag != NULL ? tag->text : "{…}");
    } else {
        g_string_append(out, basic_names[type->flavor]);
    }
    g_string_append_c(out, ' ');
}

static void write_parameters(GString *out, const Type *function, Node **parameters) {
    g_string_append_c(out, '(');
    for (uint32_t i = 0; i < function->param_count; i++) {
        const Symbol *symbol = parameters != NULL ? parameters[i]->symbol : NULL;
        g_string_append(out, i > 0 ? ", " : "");
        write_declarator(out, function->params[i], symbol != NULL ? symbol->name : NULL, NULL);
    }
    if (function->is_variadic)
        g_string_append(out, ", ...");
    else if (function->param_count == 0 && function->flavor != C_NO_PROTOTYPE)
        g_string_append(out, "void");
    g_string_append_c(out, ')');
}

static void write_declarator(GString *out, const Type *type, const Name *name, Node **parameters) {
    write_before_name(out, type);
    if (name != NULL)
        g_string_append(out, name->text);
    if (out->str[out->len - 1] == ' ')
        g_string_truncate(out, out->len - 1);
    for (; is_derived(type); type = type->target, parameters = NULL) {
        if (type->kind == TYPE_FUNCTION)
            write_parameters(out, type, parameters);
        else if (type->kind == TYPE_POINTER)
            g_string_append(out, needs_parentheses(type) ? ")" : "");
        else if (type->length > 0)
            g_string_append_printf(out, "[%" G_GUINT64_FORMAT "]", type->length);
        else
            g_string_append(out, "[]");
    }
}

void c_write_type(GString *out, const Type *type) {
    write_declarator(out, type, NULL, NULL);
}

static void write_type_name(GString *out, const Symbol *symbol) {
    if (alias_of(symbol->type) != symbol->name) {
        c_write_type(out, symbol->type);
        return;
    }
    CType meaning = *(const CType *)symbol->type;
    meaning.alias = NULL;
    write_declarator(g_string_append(out, "typedef "), &meaning.type, symbol->name, NULL);
}

void c_write_declaration(GString *out, const Symbol *symbol) {
    const Entity *entity = (const Entity *)symbol;
    switch (symbol->kind) {
    case SYMBOL_MACRO:
        c_write_macro(out, (const Macro *)symbol);
        break;
    case SYMBOL_LABEL:
        g_string_append_printf(out, "%s:", symbol->name->text);
        break;
    case SYMBOL_ENUMERATOR:
        g_string_append_printf(out, "%s = %" G_GINT64_FORMAT, symbol->name->text, symbol->value);
        break;
    case SYMBOL_TYPE:
        write_type_name(out, symbol);
        break;
    default:
        g_string_append(out, symbol->storage == STORAGE_INTERNAL ? "static " : "");
        write_declarator(out, symbol->type, symbol->name, entity->parameters);
        if (entity->is_bit_field)
            g_string_append_printf(out, " : %u", entity->bit_width);
    }
}
