/* Scopes. A name's binding points at its innermost declaration, which points at the one it hides,
 * so a look-up is one load. */
#include "base/spelling.h"
#include "c/headers.h"
#include "c/parser.h"

static Declared **slot_of(Parser *p, const Declared *declared) {
    Binding *binding = c_binding(&p->pp, declared->name);
    return declared->is_tag ? &binding->tag : &binding->ordinary;
}

void c_open_scope(Parser *p) {
    p->scope_depth++;
}

void c_close_scope(Parser *p) {
    while (p->declared.count > 0 && VEC_LAST(p->declared)->depth == p->scope_depth) {
        Declared *declared = VEC_POP(p->declared);
        *slot_of(p, declared) = declared->shadowed;
        Entity *entity = declared->entity;
        Symbol *symbol = &entity->symbol;
        if (entity == c_binding(&p->pp, declared->name)->linked)
            continue;
        symbol->scope = c_span_from(p, symbol->span);
        if (symbol->kind == SYMBOL_VARIABLE && !entity->is_used && !c_is_error(symbol->type))
            c_warn(p, WARN_UNUSED_VARIABLE, symbol->span, _("`%s` is never used"),
                   symbol->name->text);
    }
    p->scope_depth--;
}

void c_enter(Parser *p, Declared *declared) {
    Declared **slot = slot_of(p, declared);
    declared->depth = p->scope_depth;
    declared->shadowed = *slot;
    *slot = declared;
    VEC_PUSH(&p->pp.scratch, p->declared, declared);
}

Declared *c_bind(Parser *p, Name *name, Entity *entity, bool is_tag) {
    Declared *declared = ARENA_NEW(&p->pp.scratch, Declared);
    *declared = (Declared){name, entity, entity->symbol.type, .is_tag = is_tag};
    c_enter(p, declared);
    return declared;
}

Entity *c_new_entity(Parser *p, SymbolKind kind, const Name *name, const Type *type, Span span) {
    Entity *entity = ARENA_NEW(p->arena, Entity);
    entity->symbol = (Symbol){.kind = kind, .name = name, .type = type, .span = span};
    if (kind == SYMBOL_VARIABLE || kind == SYMBOL_PARAMETER)
        entity->symbol.is_const =
            (c_innermost_element(type)->qualifiers & (TYPE_CONST | TYPE_VOLATILE)) == TYPE_CONST;
    return entity;
}

Entity *c_indexed_entity(Parser *p, SymbolKind kind, const Token *name, const Type *type) {
    Entity *entity = c_new_entity(p, kind, name->name, type, name->span);
    c_add_symbol(p->unit, name, &entity->symbol);
    return entity;
}

void c_report_redeclaration(Parser *p, const Token *name, const Symbol *earlier) {
    Diagnostic *error =
        c_error(p, name->span, _("`%s` is already declared in this scope"), name->name->text);
    c_note_earlier(p, error, earlier->span);
}

Entity *c_declare(Parser *p, SymbolKind kind, const Token *name, const Type *type) {
    const Declared *earlier = c_lookup(name->name);
    if (earlier != NULL && !c_is_error(type) && !c_is_error(earlier->type)) {
        const Symbol *hidden = &earlier->entity->symbol;
        if (earlier->depth == p->scope_depth)
            c_report_redeclaration(p, name, hidden);
        else if (kind == SYMBOL_VARIABLE && hidden->kind <= SYMBOL_PARAMETER)
            c_note_earlier(p,
                           c_warn(p, WARN_SHADOW_VARIABLE, name->span,
                                  _("`%s` hides a variable of an outer scope"), name->name->text),
                           hidden->span);
    }
    Entity *entity = c_indexed_entity(p, kind, name, type);
    entity->symbol.is_defined = true;
    c_bind(p, name->name, entity, false);
    return entity;
}

static void suggest_header(Parser *p, Diagnostic *error, const char *header) {
    const char *directive = arena_printf(&p->pp.scratch, "#include <%s>", header);
    diag_hint(p->diagnostics, error, _("it is declared by `%s`"), directive);
    diag_fix(p->diagnostics, error, "add-include", span_in(p->unit->file, 0, 0),
             arena_printf(&p->pp.scratch, "%s\n", directive), _("Insert `%s`"), directive);
}

static void suggest_name(Parser *p, Diagnostic *error, const Token *name, bool is_type) {
    Suggestion suggestion = {.wanted = name->name->text};
    for (uint32_t i = p->declared.count; i-- > 0;) {
        const Declared *declared = p->declared.items[i];
        if (!declared->is_tag && (declared->entity->symbol.kind == SYMBOL_TYPE) == is_type)
            suggestion_offer(&suggestion, declared->name->text);
    }
    for (int kind = is_type ? TK_VOID : TK_IF; kind <= TK_SIZEOF; kind++)
        suggestion_offer(&suggestion, c_spellings[kind]);
    c_suggest(p, error, name, &suggestion);
}

void c_report_unknown_name(Parser *p, const Token *name, bool is_type) {
    Binding *binding = c_binding(&p->pp, name->name);
    const char *text = name->name->text;
    p->is_doubtful = true;
    if (binding->was_reported || p->pp.lacks_header || p->is_recovering)
        return;
    binding->was_reported = true;
    Diagnostic *error =
        c_error(p, name->span, is_type ? _("`%s` is not a type") : _("`%s` is not declared"), text);
    if (error == NULL)
        return;
    g_autofree char *header = c_header_that_declares(text);
    if (is_type && binding->tag != NULL)
        diag_hint(p->diagnostics, error, _("did you mean `%s`?"),
                  c_type_text(p, binding->tag->type));
    else if (header != NULL)
        suggest_header(p, error, header);
    else
        suggest_name(p, error, name, is_type);
}
