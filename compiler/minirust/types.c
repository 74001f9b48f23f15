/* The types are `i32`, `bool`, `()` and references. A reference is a pointer whose flavor holds
 * twice its depth, plus one if it is shared. */
#include "minirust/front.h"

const Type *sq_reference(Sq *sq, const Type *target, bool is_mutable, Span span) {
    if (target == &type_error)
        return target;
    unsigned depth = 1 + (sq_is_reference(target) ? target->flavor / 2 : 0);
    if (depth > SQ_MAX_REFERENCE_DEPTH) {
        SQ_ERROR(sq, span, _("references may be nested at most %s deep"),
                 NUMBER(SQ_MAX_REFERENCE_DEPTH));
        return &type_error;
    }
    void **slot = map_slot(sq->arena, &sq->references[is_mutable], map_key(target));
    if (*slot == NULL) {
        Type *type = type_pointer(sq->arena, target);
        type->flavor = 2 * depth + !is_mutable;
        *slot = type;
    }
    return *slot;
}

static void write_result(GString *out, const Type *result) {
    g_string_append_c(out, ')');
    if (result->kind != TYPE_VOID)
        sq_write_type(g_string_append(out, " -> "), result);
}

void sq_write_type(GString *out, const Type *type) {
    for (; sq_is_reference(type); type = type->target)
        g_string_append(out, sq_is_mutable_reference(type) ? "&mut " : "&");
    switch (type != NULL ? type->kind : TYPE_ERROR) {
    case TYPE_VOID:
        g_string_append(out, "()");
        break;
    case TYPE_BOOL:
        g_string_append(out, "bool");
        break;
    case TYPE_INTEGER:
        g_string_append(out, type->width == 1 ? "str" : "i32");
        break;
    case TYPE_FUNCTION:
        g_string_append(out, "fn(");
        for (uint32_t i = 0; i < type->param_count; i++)
            sq_write_type(g_string_append(out, i > 0 ? ", " : ""), type->params[i]);
        write_result(out, type->target);
        break;
    default:
        g_string_append_c(out, '_');
    }
}

void sq_write_declaration(GString *out, const Symbol *symbol) {
    if (symbol->kind != SYMBOL_FUNCTION) {
        g_string_append_printf(out, "%s%s%s: ", symbol->kind == SYMBOL_VARIABLE ? "let " : "",
                               symbol->flags & SQ_SYMBOL_MUTABLE ? "mut " : "", symbol->name->text);
        sq_write_type(out, symbol->type);
        return;
    }
    const Node *declaration = symbol->front_end;
    g_string_append_printf(out, "fn %s(", symbol->name->text);
    for (uint32_t i = 0; i < sq_parameter_count(symbol); i++)
        sq_write_declaration(g_string_append(out, i > 0 ? ", " : ""),
                             declaration->children[i]->symbol);
    write_result(out, sq_result_of(symbol));
}

const char *sq_type_text(Sq *sq, const Type *type) {
    g_autoptr(GString) text = g_string_new(NULL);
    sq_write_type(text, type);
    return arena_strdup(sq->arena, text->str);
}
