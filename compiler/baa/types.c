/* Interning, promotion, and types and declarations as Baa writes them. */
#include "baa/types.h"

#include "baa/library.h"
#include "baa/syntax.h"

/* Aliases can name a type that is exponentially long to write. */
#define LONGEST_WRITTEN_TYPE 600

const Type baa_type_char = {.kind = TYPE_INTEGER, .width = 8, .flavor = FLAVOR_CHAR};
const Type baa_type_text = {
    .kind = TYPE_POINTER, .width = 8, .flavor = FLAVOR_TEXT, .target = &baa_type_char};
const Type baa_type_null = {
    .kind = TYPE_POINTER, .width = 8, .flavor = FLAVOR_NULL, .target = &type_void};

static guint hash_shape(gconstpointer key) {
    const Type *type = key;
    uint64_t hash = (uintptr_t)type->target + type->length * 977 + type->kind;
    for (uint32_t i = 0; i < type->param_count; i++)
        hash = hash * 31 + (uintptr_t)type->params[i];
    return (guint)(hash ^ hash >> 32);
}

static gboolean same_shape(gconstpointer first, gconstpointer second) {
    const Type *a = first, *b = second;
    return a->kind == b->kind && a->target == b->target && a->length == b->length &&
           a->flavor == b->flavor && a->is_variadic == b->is_variadic &&
           a->param_count == b->param_count &&
           (a->param_count == 0 ||
            memcmp(a->params, b->params, a->param_count * sizeof *a->params) == 0);
}

void baa_type_table_init(TypeTable *table, Arena *arena) {
    *table = (TypeTable){arena, g_hash_table_new(hash_shape, same_shape)};
}

void baa_type_table_clear(TypeTable *table) {
    g_hash_table_destroy(table->types);
}

const Type *baa_intern_type(TypeTable *table, Type shape) {
    Type *type = g_hash_table_lookup(table->types, &shape);
    if (type == NULL) {
        type = arena_copy(table->arena, &shape, sizeof shape);
        g_hash_table_add(table->types, type);
    }
    return type;
}

const Type *baa_pointer_to(TypeTable *table, const Type *target) {
    if (baa_is_error(target))
        return target;
    return baa_intern_type(table, (Type){.kind = TYPE_POINTER, .width = 8, .target = target});
}

const Type *baa_promote(const Type *type) {
    return type->kind == TYPE_REAL || (baa_is_integer(type) && type->width >= 4) ? type : &type_i32;
}

const Type *baa_common_type(const Type *a, const Type *b) {
    if (a->kind == TYPE_REAL || b->kind == TYPE_REAL)
        return &type_f64;
    a = baa_promote(a);
    b = baa_promote(b);
    if (a->width != b->width)
        return a->width > b->width ? a : b;
    return a->is_signed ? b : a;
}

static const char *simple_type_name(const Type *type) {
    static const char *const integers[2][9] = {
        {[1] = "ط٨", [2] = "ط١٦", [4] = "ط٣٢", [8] = "ط٦٤"},
        {[1] = "ص٨", [2] = "ص١٦", [4] = "ص٣٢", [8] = "صحيح"},
    };
    switch (type->kind) {
    case TYPE_ERROR:
        return "؟";
    case TYPE_BOOL:
        return "منطقي";
    case TYPE_REAL:
        return "عشري";
    case TYPE_INTEGER:
        return type == &baa_type_char ? "حرف" : integers[type->is_signed][type->width];
    default:
        return type == &baa_type_text ? "نص" : "عدم";
    }
}

static void write_type(GString *out, const Type *type, size_t limit);

static void write_parameters(GString *out, const Type *function, Node *const *named, size_t limit) {
    g_string_append_c(out, '(');
    for (uint32_t i = 0; i < baa_named_parameters(function) && out->len <= limit; i++) {
        g_string_append(out, i > 0 ? "، " : "");
        write_type(out, function->params[i], limit);
        if (named != NULL && named[i]->kind == NODE_VARIABLE && named[i]->symbol->name->length > 0)
            g_string_append_printf(out, " %s", named[i]->symbol->name->text);
    }
    bool is_variadic = function->is_variadic || function->flavor == FLAVOR_VARIADIC;
    g_string_append(out, is_variadic ? "، ...)" : ")");
}

static const Type *element_of(const Type *type) {
    while (type->kind == TYPE_ARRAY)
        type = type->target;
    return type;
}

static void write_dimensions(GString *out, const Type *type) {
    for (; type->kind == TYPE_ARRAY; type = type->target)
        g_string_append_printf(out, "[%s]", digits_unsigned(type->length, true).text);
}

static void write_type(GString *out, const Type *type, size_t limit) {
    if (out->len > limit) {
        g_string_append(out, "…");
        return;
    }
    size_t stars = 0;
    for (; baa_is_object_pointer(type) && type != &baa_type_null; type = type->target)
        stars++;
    if (baa_is_function_pointer(type))
        type = type->target;
    if (type->kind == TYPE_ARRAY) {
        write_type(out, element_of(type), limit - MIN(limit, 8));
        write_dimensions(out, type);
    } else if (type->kind == TYPE_FUNCTION) {
        g_string_append(out, stars > 0 ? "(دالة" : "دالة");
        write_parameters(out, type, NULL, limit);
        g_string_append(out, " -> ");
        write_type(out, type->target, limit);
        g_string_append(out, stars > 0 ? ")" : "");
    } else if (type->record != NULL) {
        const char *keyword = type->kind == TYPE_STRUCT  ? "هيكل"
                              : type->kind == TYPE_UNION ? "اتحاد"
                                                         : "تعداد";
        g_string_append_printf(out, "%s %s", keyword, type->record->tag->text);
    } else {
        g_string_append(out, simple_type_name(type));
    }
    for (; stars > 0; stars--)
        g_string_append_c(out, '*');
}

void baa_write_type(GString *out, const Type *type) {
    write_type(out, type, out->len + LONGEST_WRITTEN_TYPE);
}

static void write_function(GString *out, const Symbol *symbol) {
    const Meanings *meanings = symbol->name->binding;
    if (symbol->is_library && meanings != NULL && meanings->built_in != NULL) {
        g_string_append(out, meanings->built_in->signature);
        return;
    }
    const Declaration *declaration = symbol->front_end;
    baa_write_type(out, symbol->type->target);
    g_string_append_printf(out, " %s", symbol->name->text);
    write_parameters(out, symbol->type, declaration != NULL ? declaration->node->children : NULL,
                     out->len + LONGEST_WRITTEN_TYPE);
}

void baa_write_declaration(GString *out, const Symbol *symbol) {
    const char *name = symbol->name->text;
    const Type *type = symbol->type;
    const Declaration *declaration = symbol->front_end;
    if (symbol->kind == SYMBOL_MACRO) {
        const char *value = symbol->front_end;
        g_string_append_printf(out, "#تعريف %s %.*s", name, (int)strcspn(value, "\n"), value);
    } else if (symbol->kind == SYMBOL_ENUMERATOR) {
        g_string_append_printf(out, "%s:%s = %s", type->record->tag->text, name,
                               digits_signed(symbol->value, true).text);
    } else if (symbol->kind == SYMBOL_TYPE) {
        if (type->record == NULL || type->record->tag != symbol->name)
            g_string_append_printf(out, "نوع %s = ", name);
        baa_write_type(out, type);
    } else if (type->kind == TYPE_FUNCTION) {
        write_function(out, symbol);
    } else {
        uint8_t qualifiers = declaration != NULL ? declaration->qualifiers : 0;
        g_string_append(out, qualifiers & QUALIFIER_EXTERN ? "خارجي " : "");
        g_string_append(out, qualifiers & QUALIFIER_STATIC ? "ساكن " : "");
        g_string_append(out, symbol->is_const ? "ثابت " : "");
        baa_write_type(out, element_of(type));
        g_string_append_printf(out, " %s", name);
        write_dimensions(out, type);
    }
}
