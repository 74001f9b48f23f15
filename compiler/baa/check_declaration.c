/* The program as a whole: first every top-level name is declared, then each is given its type, and
 * last the bodies are checked, those of the library functions that were reached included. */
#include "baa/checker.h"
#include "baa/library.h"

#define MAX_WAITING_DECLARATIONS 2000

static const Type *resolve_variable_type(Checker *c, const Declaration *declaration) {
    const TypeSyntax *syntax = declaration->syntax;
    Span span = declaration->mention.span;
    if (syntax->kind != TOK_OPEN_BRACKET || syntax->length != NULL ||
        declaration->node->children[0] == NULL)
        return baa_complete(c, baa_resolve_type(c, syntax), span);
    return baa_array_of(c, baa_complete(c, baa_resolve_type(c, syntax->target), span), 0, span);
}

static bool has_error(const Node *node) {
    if (node == NULL || (node->type != NULL && baa_is_error(node->type)))
        return node != NULL;
    for (uint32_t i = 0; node->kind != NODE_FORM && i < node->count; i++)
        if (has_error(node->children[i]))
            return true;
    return false;
}

static void require_constant(Checker *c, const Node *initializer) {
    const Node *culprit = has_error(initializer) ? NULL : constant_check_initializer(initializer);
    if (culprit != NULL)
        baa_hint(
            c, baa_error(c, culprit->span, _("This value is not known before the program runs")),
            _("Global and `ساكن` variables start from constants. Assign the value in a function."));
}

/* So that a ثابت can stand in array lengths, labels and other constants. */
static Node *find_constant(Checker *c, Node *initializer) {
    Constant constant;
    if (!type_is_scalar(initializer->type) || has_error(initializer) ||
        !constant_evaluate(initializer, &constant))
        return NULL;
    if (constant.symbol != NULL || constant.text != NULL)
        return (Node *)node_meaning(initializer);
    Node *value =
        node_integer(c->arena, initializer->span, initializer->type, constant.scalar.bits);
    value->kind = initializer->type->kind == TYPE_REAL ? NODE_REAL : NODE_INTEGER;
    return value;
}

static Node *implicit_zero(Checker *c, const Symbol *symbol) {
    NodeKind kind = symbol->type->kind == TYPE_REAL ? NODE_REAL : NODE_INTEGER;
    return baa_implicit(c, kind, symbol->span, symbol->type, 0, NULL);
}

/* Gives the type as this declaration has it. */
static const Type *check_variable(Checker *c, Declaration *declaration) {
    Node *node = declaration->node;
    Symbol *symbol = declaration->symbol;
    bool is_static = symbol->storage != STORAGE_AUTOMATIC;
    const Type *type = resolve_variable_type(c, declaration);
    Node **initializer = &node->children[0];
    node->kind = NODE_VARIABLE;
    node->symbol = symbol;
    if (symbol->front_end == declaration)
        symbol->type = type; /* after a `خارجي` declaration, its own value may point at it */
    if (*initializer != NULL) {
        c->context.wants_constant = is_static || (symbol->is_const && type_is_scalar(type));
        *initializer = baa_check_initializer(c, *initializer, &type);
        c->context.wants_constant = false;
        if (is_static && !baa_is_error(type)) {
            require_constant(c, *initializer);
            symbol->initializer = *initializer;
        }
        if (symbol->is_const)
            declaration->constant = find_constant(c, *initializer);
    } else if (symbol->is_const && !(declaration->qualifiers & QUALIFIER_EXTERN) &&
               (!is_static || type_is_record(type))) {
        baa_error(c, declaration->mention.span, _("The constant `%s` needs a value"),
                  symbol->name->text);
    }
    return type;
}

void baa_check_local(Checker *c, Node *node) {
    Declaration *declaration = node->syntax;
    Symbol *symbol = baa_new_symbol(c, SYMBOL_VARIABLE, declaration);
    symbol->is_defined = true;
    if (declaration->qualifiers & QUALIFIER_STATIC) {
        symbol->storage = STORAGE_INTERNAL;
        if (!symbol->is_library)
            VEC_PUSH(c->arena, c->unit->definitions, symbol);
    }
    symbol->type = check_variable(c, declaration);
    if (node->children[0] == NULL && symbol->storage == STORAGE_AUTOMATIC &&
        type_is_scalar(symbol->type))
        node->children[0] = implicit_zero(c, symbol);
    baa_declare_local(c, declaration);
}

static bool is_c_function(const Declaration *declaration) {
    const Symbol *symbol = declaration->symbol;
    const Declaration *principal = symbol->front_end;
    return !symbol->is_defined && principal->qualifiers & QUALIFIER_EXTERN &&
           (uint8_t)symbol->name->text[0] < 0x80;
}

static Node *hidden_parameter(Checker *c, Span span) {
    Node *node = baa_implicit(c, NODE_VARIABLE, span, NULL, NODES(NULL));
    node->symbol = symbol_new(c->arena, SYMBOL_PARAMETER,
                              name_of(&c->unit->names, "بقية_المعاملات"), c->void_pointer, span);
    return node;
}

static const Type *check_signature(Checker *c, Declaration *declaration) {
    Node *node = declaration->node;
    Span span = declaration->mention.span;
    uint32_t count = node->count - 1 - declaration->is_variadic;
    const Type **params = ARENA_ARRAY(c->arena, const Type *, count + 1);
    const Type *result = baa_resolve_type(c, declaration->syntax);
    if (result->kind != TYPE_VOID)
        result = baa_complete(c, result, span);
    for (uint32_t i = 0; i < count; i++) {
        Declaration *parameter = node->children[i]->syntax;
        Symbol *symbol = baa_new_symbol(c, SYMBOL_PARAMETER, parameter);
        symbol->scope = node->span;
        params[i] = symbol->type =
            baa_complete(c, baa_resolve_type(c, parameter->syntax), symbol->span);
        parameter->node->kind = NODE_VARIABLE;
        parameter->node->symbol = symbol;
    }
    bool is_c = is_c_function(declaration);
    if (declaration->is_variadic && is_c)
        node->count--;
    else if (declaration->is_variadic)
        node->children[count] = hidden_parameter(c, span);
    node->kind = NODE_FUNCTION;
    node->symbol = declaration->symbol;
    return baa_function_type(c, result, params, count, declaration->is_variadic, is_c);
}

static Symbol *find_entry_point(Checker *c) {
    return baa_meanings(c->unit, name_of(&c->unit->names, BAA_ENTRY_POINT))->global[0];
}

static bool passes_alike(const Type *a, const Type *b) {
    return a == b || (baa_is_integer(a) && baa_is_integer(b));
}

static bool can_replace(const Type *own, const Type *imported) {
    if (own->kind != TYPE_FUNCTION || own->param_count != imported->param_count)
        return false;
    for (uint32_t i = 0; i < own->param_count; i++)
        if (!passes_alike(own->params[i], imported->params[i]))
            return false;
    return passes_alike(own->target, imported->target) || own->target->kind == TYPE_VOID ||
           imported->target->kind == TYPE_VOID;
}

/* The library's call of C's `pow` must not reach a program's own `pow` of integers, so that becomes
 * private. A file with no entry point keeps the name, which it may have defined for other files. */
static void hide_namesake(Checker *c, const Symbol *imported, const char *link_name) {
    Symbol *own = baa_meanings(c->unit, name_of(&c->unit->names, link_name))->global[0];
    if (own == NULL || !own->is_defined || can_replace(own->type, imported->type))
        return;
    const Symbol *entry = find_entry_point(c);
    if (entry != NULL && entry->is_defined)
        own->storage = STORAGE_INTERNAL;
}

static void resolve_library_function(Checker *c, Declaration *declaration) {
    Symbol *symbol = declaration->symbol;
    const char *link_name = baa_library_link_name(c->unit->options.target, symbol->name->text);
    if (link_name != symbol->name->text)
        symbol->link_name = name_of(&c->unit->names, link_name);
    symbol->never_returns = strcmp(link_name, "exit") == 0 ||
                            g_str_has_prefix(link_name, "أفشل_") ||
                            strcmp(link_name, "توقف_فوري") == 0;
    if (symbol->is_defined)
        VEC_PUSH(c->arena, c->library_bodies, declaration);
    else
        hide_namesake(c, symbol, link_name);
}

static bool has_error_inside(const Type *type) {
    for (uint32_t i = 0; i < type->param_count; i++)
        if (baa_is_error(type->params[i]))
            return true;
    return baa_is_error(type->kind == TYPE_FUNCTION ? type->target : type);
}

static void check_agreement(Checker *c, Declaration *declaration, const Type *type) {
    Symbol *symbol = declaration->symbol;
    Declaration *principal = symbol->front_end;
    baa_resolve(c, principal);
    uint8_t differing = declaration->qualifiers ^ principal->qualifiers;
    bool differs_in_linkage = differing & QUALIFIER_STATIC && differing & QUALIFIER_EXTERN;
    if ((type == symbol->type && !(differing & QUALIFIER_CONST) && !differs_in_linkage) ||
        has_error_inside(type) || has_error_inside(symbol->type))
        return;
    bool is_later = declaration->order > principal->order;
    Diagnostic *error =
        baa_error(c, (is_later ? declaration : principal)->mention.span,
                  _("This declaration of `%s` disagrees with an earlier one"), symbol->name->text);
    diag_note(&c->unit->diagnostics, error, (is_later ? principal : declaration)->mention.span,
              _("It is declared here"));
}

static void resolve_global(Checker *c, Declaration *declaration) {
    Symbol *symbol = declaration->symbol;
    bool is_function = symbol->kind == SYMBOL_FUNCTION;
    const Type *type =
        is_function ? check_signature(c, declaration) : check_variable(c, declaration);
    if (symbol->front_end != declaration) {
        check_agreement(c, declaration, type);
        return;
    }
    symbol->type = type;
    if (is_function && symbol->is_defined)
        symbol->definition = declaration->node;
    if (is_function && symbol->is_library)
        resolve_library_function(c, declaration);
}

static void resolve_alias(Checker *c, Declaration *declaration) {
    Node *node = declaration->node;
    node->type = declaration->symbol->type = baa_resolve_type(c, declaration->syntax);
    node_make_form(c->arena, node, N_("Type alias"), NULL);
    node->form->detail = declaration->symbol->name->text;
}

void baa_resolve(Checker *c, Declaration *declaration) {
    if (declaration->progress != UNRESOLVED)
        return;
    if (c->resolving >= MAX_WAITING_DECLARATIONS) {
        baa_error(c, declaration->mention.span,
                  _("More than %s declarations wait for later ones; define them in order"),
                  NUMBER(MAX_WAITING_DECLARATIONS));
        c->is_whole = false;
        declaration->progress = RESOLVED;
        return;
    }
    Context outer = c->context;
    c->context = (Context){
        .order = declaration->order,
        .muted = (declaration->node->flags & NODE_FAULTY) != 0,
        .in_library = declaration->order == 0,
    };
    c->resolving++;
    declaration->progress = RESOLVING;
    if ((int)declaration->node->kind == SYNTAX_ALIAS)
        resolve_alias(c, declaration);
    else if ((int)declaration->node->kind == SYNTAX_TAG)
        baa_resolve_tag(c, declaration);
    else
        resolve_global(c, declaration);
    declaration->progress = RESOLVED;
    c->resolving--;
    c->context = outer;
}

static void check_entry_point(Checker *c) {
    Symbol *entry = find_entry_point(c);
    if (entry == NULL || entry->type->kind != TYPE_FUNCTION || has_error_inside(entry->type) ||
        ((Declaration *)entry->front_end)->node->flags & NODE_FAULTY)
        return;
    const Type *type = entry->type;
    bool takes_arguments = type->param_count == 2 && type->params[0] == &type_i64 &&
                           type->params[1] == baa_pointer_to(&c->types, &baa_type_text);
    if (type->target == &type_i64 && (type->param_count == 0 || takes_arguments) &&
        entry->storage == STORAGE_EXTERNAL) {
        baa_link_entry_point(c, entry);
        return;
    }
    baa_hint(c, baa_error(c, entry->span, _("`الرئيسية` cannot have this signature")),
             _("Write `صحيح الرئيسية()` or `صحيح الرئيسية(صحيح عدد، نص[] معاملات)`."));
}

/* The embedded header's aliases are no part of the tree. */
static void declare_all(Checker *c) {
    Node *program = c->unit->tree;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < program->count; i++) {
        Node *node = program->children[i];
        if ((int)node->kind >= SYNTAX_VARIABLE) {
            Declaration *declaration = node->syntax;
            VEC_PUSH(c->arena, c->top_level, declaration);
            c->context.order = declaration->order = declaration->first_order = c->top_level.count;
            c->context.muted = (node->flags & NODE_FAULTY) != 0;
            baa_declare_top_level(c, declaration);
            if (declaration->symbol->is_library)
                continue;
        }
        program->children[kept++] = node;
    }
    program->count = kept;
    c->context.muted = 0;
}

static bool should_stop(const Checker *c) {
    return cancel_is_raised(c->unit->cancel);
}

static void check_program(Checker *c) {
    Unit *unit = c->unit;
    declare_all(c);
    VEC_EACH(i, c->top_level)
        baa_resolve(c, c->top_level.items[i]);
    for (uint32_t i = 0; i < c->top_level.count && !should_stop(c); i++) {
        Declaration *declaration = c->top_level.items[i];
        Symbol *symbol = declaration->symbol;
        if (symbol->front_end != declaration || !symbol->is_defined)
            continue;
        VEC_PUSH(c->arena, unit->definitions, symbol);
        if (declaration->node->kind == NODE_FUNCTION)
            baa_check_body(c, declaration);
    }
    check_entry_point(c);
    bool is_sound = unit->diagnostics.error_count == 0;
    VEC_EACH(i, c->top_level) {
        const Symbol *symbol = c->top_level.items[i]->symbol;
        if ((is_sound || unit->diagnostics.warnings_are_errors) &&
            symbol->kind == SYMBOL_VARIABLE && symbol->is_defined &&
            symbol->front_end == c->top_level.items[i])
            baa_warn_if_unused(c, symbol);
    }
    for (uint32_t i = 0; is_sound && i < c->library_bodies.count; i++)
        baa_check_body(c, c->library_bodies.items[i]);
}

/* What the checker did not reach keeps its children, but none of the parser's notes. */
static void seal(Node *node) {
    if (node == NULL)
        return;
    if (node->kind >= NODE_KIND_COUNT || (node->kind == NODE_UPDATE && node->type == NULL)) {
        node->kind = NODE_ERROR;
        node->syntax = NULL;
    }
    for (uint32_t i = 0; i < node->count; i++)
        seal(node->children[i]);
}

void baa_check(Unit *unit, bool is_whole) {
    Checker checker = {.unit = unit, .arena = &unit->arena, .is_whole = is_whole};
    Checker *c = &checker;
    baa_type_table_init(&c->types, c->arena);
    c->bytes_pointer = baa_pointer_to(&c->types, &type_u8);
    c->void_pointer = baa_pointer_to(&c->types, &type_void);
    baa_index_library(unit);
    check_program(c);
    if (unit->diagnostics.error_count > 0 || should_stop(c))
        seal(unit->tree);
    baa_type_table_clear(&c->types);
}
