/* Functions and variables with linkage: all their declarations, in any scope, are one symbol
 * (C17 6.2.2, 6.9). */
#include "c/parser.h"

/* `visible` is the earlier declaration that is in scope, if it has linkage. */
static Storage linkage_of(const Specifiers *specifiers, const Type *type, const Declared *visible) {
    if (specifiers->storage == TK_STATIC)
        return STORAGE_INTERNAL;
    bool inherits = specifiers->storage == TK_EXTERN || type->kind == TYPE_FUNCTION;
    return inherits && visible != NULL ? visible->entity->symbol.storage : STORAGE_EXTERNAL;
}

static bool agrees(Parser *p, const Symbol *earlier, const Declarator *declarator,
                   Storage storage) {
    const Token *name = &declarator->name;
    const Type *type = declarator->type;
    /* `f() {}` declares no prototype, yet it has no parameters. */
    bool defines_none = type->flavor == C_NO_PROTOTYPE && c_at(p, TK_OPEN_BRACE);
    bool has_none = earlier->kind == SYMBOL_FUNCTION && earlier->definition != NULL &&
                    earlier->definition->count == 1;
    Diagnostic *error;
    /* C17 does not have `strdup`, so a program may have its own. */
    bool is_replaced = earlier->is_library && strcmp(earlier->name->text, "strdup") == 0;
    if (c_is_error(type) || c_is_error(earlier->type) || is_replaced)
        return false;
    if (!c_compatible(earlier->type, type) || (defines_none && earlier->type->param_count > 0) ||
        (has_none && type->param_count > 0))
        error = c_error(p, name->span, _("`%s` is declared as `%s` here, but as `%s` before"),
                        name->name->text, c_type_text(p, type), c_type_text(p, earlier->type));
    else if (earlier->storage != storage)
        error = c_error(p, name->span, _("`%s` is declared both with and without `static`"),
                        name->name->text);
    else
        return true;
    c_note_earlier(p, error, earlier->span);
    return false;
}

static Entity *new_linked(Parser *p, const Declarator *declarator, Storage storage) {
    bool is_function = declarator->type->kind == TYPE_FUNCTION;
    Entity *entity = c_indexed_entity(p, is_function ? SYMBOL_FUNCTION : SYMBOL_VARIABLE,
                                      &declarator->name, declarator->type);
    entity->symbol.storage = storage;
    VEC_PUSH(&p->pp.scratch, p->linked, entity);
    return entity;
}

Declared *c_declare_linked(Parser *p, const Specifiers *specifiers, const Declarator *declarator) {
    const Token *name = &declarator->name;
    Binding *binding = c_binding(&p->pp, name->name);
    Declared *visible = binding->ordinary;
    if (visible != NULL && visible->entity != binding->linked) {
        if (visible->depth == p->scope_depth && !c_is_error(visible->type))
            c_report_redeclaration(p, name, &visible->entity->symbol);
        visible = NULL;
    }
    Storage storage = linkage_of(specifiers, declarator->type, visible);
    Entity *entity = binding->linked;
    bool is_first_in_file = p->scope_depth == 0 && visible == NULL;
    if (entity != NULL && agrees(p, &entity->symbol, declarator, storage)) {
        entity->symbol.type = c_composite(&p->types, declarator->type, entity->symbol.type);
        c_add_reference(p->unit, name, &entity->symbol);
    } else {
        if (entity != NULL)
            entity->is_used = entity->is_inline_only = false; /* it has had its error */
        entity = binding->linked = new_linked(p, declarator, storage);
        visible = NULL;
    }
    if (p->scope_depth == 0)
        entity->is_inline_only = (is_first_in_file || entity->is_inline_only) &&
                                 specifiers->is_inline && specifiers->storage == TK_END;
    entity->symbol.never_returns |= specifiers->never_returns;
    if (declarator->parameters != NULL && declarator->type->param_count > 0 &&
        !entity->symbol.is_defined)
        entity->parameters = declarator->parameters->nodes;

    const Type *type = declarator->type;
    if (visible != NULL)
        type = c_composite(&p->types, type, visible->type);
    if (visible == NULL || visible->depth != p->scope_depth)
        visible = c_bind(p, name->name, entity, false);
    visible->type = type;
    return visible;
}

void c_define(Parser *p, Entity *entity, const Token *name, bool is_tentative) {
    Symbol *symbol = &entity->symbol;
    bool has_body =
        symbol->kind == SYMBOL_FUNCTION ? symbol->is_defined : symbol->initializer != NULL;
    if (has_body && !is_tentative) {
        Diagnostic *error = c_error(p, name->span, _("`%s` is already defined"), name->name->text);
        c_note_earlier(p, error, symbol->span);
        return;
    }
    symbol->is_library = (name->flags & TOKEN_FROM_LIBRARY) != 0;
    if (!symbol->is_defined && !symbol->is_library)
        VEC_PUSH(p->arena, p->unit->definitions, symbol);
    if (!has_body)
        symbol->span = name->span;
    symbol->is_defined = true;
}

void c_note_private_use(Parser *p, Span span) {
    Entity *function = p->function.entity;
    if (function != NULL && !span_is_set(function->private_use))
        function->private_use = span;
}

static void finish_function(Parser *p, Entity *entity) {
    Symbol *symbol = &entity->symbol;
    bool is_static = symbol->storage == STORAGE_INTERNAL;
    if (!symbol->is_defined && (is_static ? entity->is_used : entity->is_inline_only))
        c_error(p, symbol->span, _("`%s` is declared `%s`, but this file never defines it"),
                symbol->name->text, is_static ? "static" : "inline");
    if (is_static || !entity->is_inline_only)
        return;
    if (span_is_set(entity->private_use))
        c_error(
            p, entity->private_use,
            _("`%s` is `inline` but not `static`, so it cannot use or define something `static`"),
            symbol->name->text);
    /* An inline definition leaves the external one to another file. */
    symbol->storage = STORAGE_INTERNAL;
}

void c_finish_linkage(Parser *p) {
    VEC_EACH(i, p->linked) {
        Symbol *symbol = &p->linked.items[i]->symbol;
        if (symbol->kind == SYMBOL_FUNCTION)
            finish_function(p, p->linked.items[i]);
        else if (symbol->is_defined && symbol->type->kind == TYPE_ARRAY &&
                 symbol->type->length == 0)
            symbol->type = c_array(&p->types, symbol->type->target, 1);
        else if (symbol->is_defined)
            c_require_complete(p, symbol->type, symbol->span);
    }
}
