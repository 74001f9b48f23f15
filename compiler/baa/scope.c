/* Declares names and finds what they mean. Each name holds its own meanings, so a search takes no
 * table: a local only remembers the one it hides. */
#include "baa/checker.h"
#include "baa/library.h"

Scope baa_open_scope(Checker *c, Span span) {
    Scope scope = {c->locals.count, c->scope};
    c->scope = span;
    c->scope_depth++;
    return scope;
}

void baa_warn_if_unused(Checker *c, const Symbol *symbol) {
    const Declaration *declaration = symbol->front_end;
    if (!declaration->is_used && !(symbol->name->tag & TAG_SKIPPED) && !baa_is_error(symbol->type))
        baa_warn(c, WARN_UNUSED_VARIABLE, symbol->span, _("The variable `%s` is never used"),
                 symbol->name->text);
}

void baa_close_scope(Checker *c, Scope scope) {
    bool warns = baa_wants_warning(c, WARN_UNUSED_VARIABLE) && c->function != NULL &&
                 !c->function->has_faulty_body;
    while (c->locals.count > scope.local_count) {
        Symbol *symbol = VEC_POP(c->locals);
        baa_meanings(c->unit, symbol->name)->local = ((Declaration *)symbol->front_end)->hidden;
        if (warns && symbol->kind == SYMBOL_VARIABLE)
            baa_warn_if_unused(c, symbol);
    }
    c->scope = scope.outer;
    c->scope_depth--;
}

Symbol *baa_new_symbol(Checker *c, SymbolKind kind, Declaration *declaration) {
    const Name *name = declaration->mention.name;
    Symbol *symbol = symbol_new(c->arena, kind, name != NULL ? name : name_of(&c->unit->names, ""),
                                &type_error, declaration->mention.span);
    symbol->is_const = declaration->qualifiers & QUALIFIER_CONST;
    symbol->is_library = c->context.in_library;
    symbol->front_end = declaration;
    declaration->symbol = symbol;
    if (name != NULL && !c->context.in_library)
        unit_add_symbol(c->unit, symbol);
    return symbol;
}

void baa_mention(Checker *c, Span span, Symbol *symbol) {
    if (!c->context.in_library)
        unit_add_reference(c->unit, span, symbol);
}

static bool is_visible(const Checker *c, const Symbol *symbol) {
    return symbol->is_library || ((Declaration *)symbol->front_end)->first_order < c->context.order;
}

void baa_declare_local(Checker *c, Declaration *declaration) {
    Symbol *symbol = declaration->symbol;
    if (declaration->mention.name == NULL)
        return;
    Meanings *meanings = baa_meanings(c->unit, symbol->name);
    const Symbol *hidden = meanings->local;
    const Symbol *global = meanings->global[0];
    const Symbol *type = c->context.in_library ? NULL : meanings->type[0];
    if (hidden == NULL && global != NULL && global->kind == SYMBOL_VARIABLE &&
        is_visible(c, global))
        hidden = global;
    if (meanings->local != NULL && ((Declaration *)hidden->front_end)->order == c->scope_depth) {
        baa_report_repeat(c, declaration->mention, hidden->span);
        declaration->is_used = ((Declaration *)hidden->front_end)->is_used = true;
    } else if (type != NULL && baa_is_alias(type) && is_visible(c, type)) {
        baa_report_repeat(c, declaration->mention, type->span);
    } else if (hidden != NULL) {
        Diagnostic *warning = baa_warn(c, WARN_SHADOW_VARIABLE, symbol->span,
                                       _("`%s` hides an outer variable"), symbol->name->text);
        diag_note(&c->unit->diagnostics, warning, hidden->span, _("It is declared here"));
    }
    declaration->order = c->scope_depth;
    declaration->hidden = meanings->local;
    meanings->local = symbol;
    symbol->scope = (Span){MIN(declaration->node->span.end, c->scope.end), c->scope.end};
    VEC_PUSH(c->arena, c->locals, symbol);
}

static bool is_standard(Checker *c, Span span) {
    return baa_is_standard_header(source_file_at(&c->unit->sources, span.start));
}

static const Type *new_tag_type(Checker *c, const Symbol *symbol, TokenKind keyword) {
    TypeKind kind = keyword == TOK_UNION ? TYPE_UNION : TYPE_STRUCT;
    Type *type = type_record(c->arena, kind, symbol->name, symbol->span);
    if (keyword == TOK_ENUM)
        *type = (Type){.kind = TYPE_INTEGER, .width = 8, .is_signed = true, .record = type->record};
    *map_slot(c->arena, &c->tags, map_key(type)) = symbol->front_end;
    return type;
}

static void declare_type(Checker *c, Declaration *declaration) {
    Symbol *symbol = baa_new_symbol(c, SYMBOL_TYPE, declaration);
    symbol->flags = declaration->node->kind;
    if (!baa_is_alias(symbol))
        symbol->type = new_tag_type(c, symbol, declaration->syntax->kind);
    if (declaration->mention.name == NULL)
        return;
    Meanings *meanings = baa_meanings(c->unit, symbol->name);
    int side = c->context.in_library;
    if (baa_is_alias(symbol) && is_standard(c, symbol->span)) {
        symbol->is_library = source_file_at(&c->unit->sources, symbol->span.start)->is_library;
        if (meanings->standard_alias == NULL)
            meanings->standard_alias = symbol;
    } else if (meanings->type[side] != NULL) {
        baa_report_repeat(c, declaration->mention, meanings->type[side]->span);
    } else {
        meanings->type[side] = symbol;
        if (baa_is_alias(symbol) && meanings->global[side] != NULL)
            baa_report_repeat(c, declaration->mention, meanings->global[side]->span);
    }
}

static bool is_definition(const Declaration *declaration) {
    const Node *node = declaration->node;
    if ((int)node->kind == SYNTAX_FUNCTION)
        return node->children[node->count - 1] != NULL;
    return !(declaration->qualifiers & QUALIFIER_EXTERN);
}

static Symbol *new_global(Checker *c, SymbolKind kind, Declaration *declaration) {
    Symbol *symbol = baa_new_symbol(c, kind, declaration);
    symbol->is_defined = is_definition(declaration);
    bool is_private =
        c->context.in_library ? symbol->is_defined : declaration->qualifiers & QUALIFIER_STATIC;
    symbol->storage = is_private ? STORAGE_INTERNAL : STORAGE_EXTERNAL;
    return symbol;
}

/* Whether the declarations agree is seen once they are resolved. */
static void declare_again(Checker *c, Symbol *symbol, Declaration *declaration) {
    declaration->symbol = symbol;
    declaration->first_order = ((Declaration *)symbol->front_end)->first_order;
    baa_mention(c, declaration->mention.span, symbol);
    if (declaration->qualifiers & QUALIFIER_STATIC)
        symbol->storage = STORAGE_INTERNAL;
    if (is_definition(declaration)) {
        symbol->is_defined = true;
        symbol->is_const = declaration->qualifiers & QUALIFIER_CONST;
        symbol->span = declaration->mention.span;
        symbol->front_end = declaration;
    }
}

static void declare_global(Checker *c, Declaration *declaration) {
    SymbolKind kind =
        (int)declaration->node->kind == SYNTAX_FUNCTION ? SYMBOL_FUNCTION : SYMBOL_VARIABLE;
    const Name *name = declaration->mention.name;
    Meanings *meanings = name != NULL ? baa_meanings(c->unit, name) : NULL;
    /* A copy of upstream's header has prototypes of the built-ins, which bind nobody. */
    if (name == NULL || (meanings->built_in != NULL && !is_definition(declaration) &&
                         is_standard(c, declaration->mention.span))) {
        new_global(c, kind, declaration);
        return;
    }
    int side = c->context.in_library;
    Symbol *earlier = meanings->global[side];
    if (earlier != NULL && earlier->kind == kind &&
        !(earlier->is_defined && is_definition(declaration))) {
        declare_again(c, earlier, declaration);
        return;
    }
    Symbol *symbol = new_global(c, kind, declaration);
    if (earlier == NULL)
        meanings->global[side] = symbol;
    if (earlier == NULL && meanings->type[side] != NULL && baa_is_alias(meanings->type[side]))
        earlier = meanings->type[side];
    if (earlier != NULL) {
        baa_report_repeat(c, declaration->mention, earlier->span);
        declaration->is_used = true;
    }
}

void baa_declare_top_level(Checker *c, Declaration *declaration) {
    int kind = declaration->node->kind;
    if (kind == SYNTAX_ALIAS || kind == SYNTAX_TAG)
        declare_type(c, declaration);
    else
        declare_global(c, declaration);
}

static void load_from_library(Checker *c, Meanings *meanings) {
    if (meanings->library_position == 0)
        return;
    Node *node = baa_parse_library_declaration(c->unit, meanings->library_position);
    meanings->library_position = 0;
    Context outer = c->context;
    c->context = (Context){.in_library = true};
    baa_declare_top_level(c, node->syntax);
    c->context = outer;
}

static Symbol *resolved(Checker *c, Symbol *symbol) {
    if (symbol != NULL && ((Declaration *)symbol->front_end)->progress == UNRESOLVED)
        baa_resolve(c, symbol->front_end);
    return symbol;
}

Symbol *baa_find_in_library(Checker *c, const Name *name) {
    Meanings *meanings = baa_meanings(c->unit, name);
    load_from_library(c, meanings);
    return resolved(c, meanings->global[1]);
}

Symbol *baa_find_value(Checker *c, const Name *name) {
    Meanings *meanings = baa_meanings(c->unit, name);
    if (meanings->local != NULL && meanings->local->is_library == c->context.in_library)
        return meanings->local;
    if (c->context.in_library)
        return baa_find_in_library(c, name);
    Symbol *global = meanings->global[0];
    if (global == NULL)
        return NULL;
    bool is_hidden = global->kind == SYMBOL_VARIABLE
                         ? !is_visible(c, global)
                         : !global->is_defined && meanings->built_in != NULL;
    return is_hidden ? NULL : resolved(c, global);
}

Symbol *baa_find_type(Checker *c, const Name *name) {
    Meanings *meanings = baa_meanings(c->unit, name);
    if (c->context.in_library)
        load_from_library(c, meanings);
    Symbol *symbol = meanings->type[c->context.in_library];
    if (symbol != NULL && !baa_is_alias(symbol))
        return baa_is_enum(symbol->type) ? resolved(c, symbol) : symbol;
    if (symbol == NULL || !is_visible(c, symbol))
        symbol = meanings->standard_alias;
    return resolved(c, symbol);
}
