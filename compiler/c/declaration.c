/* Declarations and function definitions (C17 6.7, 6.9). */
#include "c/parser.h"

/* One declarator with what it shares with the others of its declaration. */
typedef struct Item {
    const Specifiers *specifiers;
    Declarator declarator;
    Span start;
} Item;

bool c_starts_declaration(Parser *p) {
    if (!c_at(p, TK_NAME))
        return c_starts_specifiers(&p->token) || c_at(p, TK_STATIC_ASSERT);
    if (c_lookup(p->token.name) != NULL)
        return c_starts_specifiers(&p->token) && c_peek(p)->kind != TK_COLON;
    return c_peek(p)->kind == TK_NAME || c_peek(p)->kind == TK_STAR;
}

Node *c_static_assertion(Parser *p) {
    Span start = p->token.span;
    c_advance(p);
    c_expect(p, TK_OPEN_PAREN);
    Node *test = c_conditional_expression(p), *message = NULL;
    if (c_expect(p, TK_COMMA) && c_at(p, TK_STRING))
        message = c_string_literal(p);
    else
        c_expected(p, _("a string"));
    int64_t value;
    if (c_require_integer_constant(p, test, &value) && value == 0 && message != NULL &&
        message->kind == NODE_TEXT) {
        g_autofree char *text = g_utf8_make_valid((const char *)message->bytes->data, -1);
        c_error(p, test->span, _("static assertion failed: %s"), text);
    }
    c_close(p, TK_CLOSE_PAREN);
    c_end_statement(p);
    Node *node = C_NODE(p, NODE_FORM, c_span_from(p, start), NULL, test, message);
    return c_form(p, node, N_("Static assertion"), NULL, NULL);
}

static Node *declaration_form(Parser *p, const Item *item, const char *label) {
    if (c_at(p, TK_ASSIGN)) {
        c_error(p, p->token.span, _("only a variable can have an initializer"));
        c_advance(p);
        c_initializer(p, c_basic(p, C_ERROR), false);
    }
    Node *node = node_new(p->arena, NODE_FORM, c_span_from(p, item->start), 0);
    node->type = item->declarator.type;
    return c_form(p, node, label, item->declarator.name.name->text, NULL);
}

/* Compatible, and neither says more than the other. */
static bool is_same_type(const Type *a, const Type *b) {
    if (!c_compatible(a, b))
        return false;
    for (; a != NULL && b != NULL && !c_is_error(a) && !c_is_error(b);
         a = a->target, b = b->target) {
        if (a->length != b->length || a->flavor != b->flavor || a->record != b->record)
            return false;
    }
    return true;
}

static Node *declare_type(Parser *p, const Item *item) {
    const Token *name = &item->declarator.name;
    const Type *type = item->declarator.type;
    const Declared *earlier = c_lookup(name->name);
    c_allow_storage(p, item->specifiers, TK_TYPEDEF);
    if (earlier != NULL && earlier->depth == p->scope_depth &&
        earlier->entity->symbol.kind == SYMBOL_TYPE && is_same_type(earlier->type, type))
        c_add_reference(p->unit, name, &earlier->entity->symbol);
    else
        c_declare(p, SYMBOL_TYPE, name, c_aliased(&p->types, type, name->name));
    return declaration_form(p, item, N_("Type alias"));
}

/* `__asm__("name")` gives the name that the linker knows. */
static void read_link_name(Parser *p, Symbol *symbol) {
    if (!c_accept(p, TK_ASM))
        return;
    if (c_expect(p, TK_OPEN_PAREN) && c_at(p, TK_STRING)) {
        Node *text = c_string_literal(p);
        const char *name = text->kind == NODE_TEXT ? (const char *)text->bytes->data : "";
        if (name[0] != '\0' &&
            name[strspn(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_")] == '\0')
            symbol->link_name = name_of(&p->unit->names, name);
        else
            c_error(p, text->span, _("this is not a name that the linker can take"));
    } else {
        c_expected(p, _("a string"));
    }
    c_close(p, TK_CLOSE_PAREN);
}

static void check_main(Parser *p, const Item *item) {
    const Type *type = item->declarator.type;
    const Type *arguments = c_pointer(&p->types, c_pointer(&p->types, c_basic(p, C_CHAR)));
    bool is_valid = c_compatible(type->target, c_basic(p, C_INT)) && type->param_count != 1 &&
                    type->param_count <= 3 && !type->is_variadic &&
                    item->specifiers->function_word == TK_END &&
                    item->specifiers->storage != TK_STATIC;
    for (uint32_t i = 0; is_valid && i < type->param_count; i++) {
        const Type *given = type->params[i];
        if (i > 0 && given->kind == TYPE_POINTER && given->target->kind == TYPE_POINTER)
            is_valid = given->target->target->flavor == C_CHAR;
        else
            is_valid = c_compatible(given, i == 0 ? c_basic(p, C_INT) : arguments);
    }
    if (!is_valid)
        c_error(p, item->declarator.name.span,
                _("`main` must be `int main(void)` or `int main(int argc, char *argv[])`"));
}

static Entity *declare_function(Parser *p, const Item *item) {
    Specifiers specifiers = *item->specifiers;
    TokenKind storage = specifiers.storage;
    if (storage == TK_AUTO || storage == TK_REGISTER ||
        (storage == TK_STATIC && p->scope_depth > 0)) {
        c_allow_storage(p, &specifiers, TK_END);
        specifiers.storage = TK_END;
    }
    if (strcmp(item->declarator.name.name->text, "main") == 0)
        check_main(p, item);
    Entity *entity = c_declare_linked(p, &specifiers, &item->declarator)->entity;
    read_link_name(p, &entity->symbol);
    return entity;
}

static Node *function_node(Parser *p, Entity *entity, const Parameters *parameters, Node *body,
                           Span start) {
    uint32_t count = parameters->shape.param_count;
    Node *node = node_new(p->arena, NODE_FUNCTION, c_span_from(p, start), count + 1);
    for (uint32_t i = 0; i < count; i++)
        node->children[i] = parameters->nodes[i];
    node->children[count] = body;
    node->symbol = &entity->symbol;
    entity->symbol.definition = node;
    return node;
}

static void enter_parameters(Parser *p, const Parameters *parameters) {
    for (uint32_t i = 0; i < parameters->shape.param_count; i++) {
        Symbol *symbol = parameters->nodes[i]->symbol;
        if (symbol->name == NULL) {
            if (!c_is_error(symbol->type))
                c_error(p, symbol->span, _("a parameter of a function definition needs a name"));
            symbol->name = name_of(&p->unit->names, "");
        } else if (!c_require_complete(p, symbol->type, symbol->span)) {
            symbol->type = c_basic(p, C_ERROR);
        }
    }
    for (uint32_t i = 0; i < parameters->scope_count; i++) {
        parameters->scope[i]->type = parameters->scope[i]->entity->symbol.type;
        c_enter(p, parameters->scope[i]);
    }
}

static Node *define_function(Parser *p, const Item *item) {
    const Declarator *declarator = &item->declarator;
    if (p->scope_depth > 0) {
        Diagnostic *error = c_syntax_error(p, declarator->name.span,
                                           _("a function cannot be defined inside another"));
        diag_hint(p->diagnostics, error, _("is a `}` missing before it?"));
        p->lacks_brace = true;
    }
    if (item->specifiers->storage == TK_TYPEDEF)
        c_allow_storage(p, item->specifiers, TK_END);
    Entity *entity = declare_function(p, item);
    c_define(p, entity, &declarator->name, false);
    const Type *type = declarator->type;
    if (type->target->kind != TYPE_VOID &&
        !c_require_complete(p, type->target, declarator->name.span))
        type = c_function(&p->types, c_basic(p, C_ERROR), type);

    Span start = p->token.span;
    c_open_scope(p);
    enter_parameters(p, declarator->parameters);
    c_expect(p, TK_OPEN_BRACE);
    Node *body = c_function_body(p, entity, type, start, TK_CLOSE_BRACE);
    c_close_scope(p);
    return function_node(p, entity, declarator->parameters, body, item->start);
}

static Declared *declare_local(Parser *p, const Item *item) {
    const Token *name = &item->declarator.name;
    Entity *entity = c_declare(p, SYMBOL_VARIABLE, name, item->declarator.type);
    entity->is_register = item->specifiers->storage == TK_REGISTER;
    if (item->specifiers->storage == TK_STATIC) {
        entity->symbol.storage = STORAGE_INTERNAL;
        entity->symbol.is_defined = false;
        c_define(p, entity, name, false);
        if (!entity->symbol.is_const)
            c_note_private_use(p, name->span);
    }
    return c_lookup(name->name);
}

static Declared *declare_global(Parser *p, const Item *item) {
    TokenKind storage = item->specifiers->storage;
    Declared *declared = c_declare_linked(p, item->specifiers, &item->declarator);
    read_link_name(p, &declared->entity->symbol);
    if (c_at(p, TK_ASSIGN) && p->scope_depth > 0)
        c_error(p, p->token.span,
                _("an `extern` variable inside a function cannot have an initializer"));
    else if (c_at(p, TK_ASSIGN) || storage != TK_EXTERN)
        c_define(p, declared->entity, &item->declarator.name, !c_at(p, TK_ASSIGN));
    return declared;
}

static Node *declare_variable(Parser *p, const Item *item) {
    TokenKind storage = item->specifiers->storage;
    bool is_misplaced = p->scope_depth == 0 && (storage == TK_AUTO || storage == TK_REGISTER);
    c_allow_storage(p, item->specifiers, is_misplaced ? TK_END : storage);
    bool has_linkage = p->scope_depth == 0 || storage == TK_EXTERN;
    Declared *declared = has_linkage ? declare_global(p, item) : declare_local(p, item);
    Symbol *symbol = &declared->entity->symbol;

    bool has_initializer = c_accept(p, TK_ASSIGN);
    bool is_array = symbol->type->kind == TYPE_ARRAY;
    bool needs_size =
        has_initializer ? !is_array : !has_linkage || (is_array && storage == TK_STATIC);
    Span name = item->declarator.name.span;
    if ((needs_size && !c_require_complete(p, symbol->type, name)) ||
        !c_require_storable(p, symbol->type, name))
        declared->type = symbol->type = c_basic(p, C_ERROR);
    Node *initializer = NULL;
    if (has_initializer) {
        bool is_static = symbol->storage != STORAGE_AUTOMATIC;
        initializer = c_initializer(p, symbol->type, is_static);
        if (symbol->type->kind == TYPE_ARRAY && symbol->type->length == 0)
            declared->type = symbol->type = initializer->type;
        if (is_static)
            symbol->initializer = initializer;
    }
    Node *node = C_NODE(p, NODE_VARIABLE, c_span_from(p, item->start), NULL, initializer);
    node->symbol = symbol;
    return node;
}

static Node *declare(Parser *p, const Item *item) {
    if (item->specifiers->storage == TK_TYPEDEF)
        return declare_type(p, item);
    if (item->declarator.type->kind != TYPE_FUNCTION)
        return declare_variable(p, item);
    declare_function(p, item);
    return declaration_form(p, item, N_("Function declaration"));
}

static void declare_tag(Parser *p, const Specifiers *specifiers) {
    if (c_is_error(specifiers->type))
        return;
    if (!specifiers->declares_tag) {
        c_error(p, specifiers->span, _("this declaration declares nothing"));
    } else if (specifiers->definition == NULL) {
        Node *node = node_new(p->arena, NODE_FORM, specifiers->span, 0);
        c_push(p, c_form(p, node, N_("Tag declaration"), c_type_text(p, specifiers->type), NULL));
    }
}

static void check_loop_declaration(Parser *p, const Item *item, uint32_t outer) {
    TokenKind storage = item->specifiers->storage;
    bool is_automatic = storage == TK_END || storage == TK_AUTO || storage == TK_REGISTER;
    if (!is_automatic || item->declarator.type->kind == TYPE_FUNCTION || p->declared.count > outer)
        c_error(p, c_span_from(p, item->start),
                _("a `for` loop can declare only automatic variables"));
}

void c_declaration(Parser *p, bool starts_loop) {
    if (c_at(p, TK_STATIC_ASSERT)) {
        c_push(p, c_static_assertion(p));
        return;
    }
    uint32_t outer = p->declared.count;
    Specifiers specifiers = c_specifiers(p);
    Item item = {&specifiers, {.type = specifiers.type}, specifiers.span};
    if (specifiers.definition != NULL) {
        c_push(p, specifiers.definition);
        item.start = p->token.span;
    }
    if (c_at(p, TK_SEMICOLON) ||
        (specifiers.definition != NULL && token_is_word(&p->token) && !c_at(p, TK_NAME))) {
        declare_tag(p, &specifiers);
        if (starts_loop && specifiers.declares_tag)
            check_loop_declaration(p, &item, outer);
        c_end_statement(p);
        return;
    }
    for (bool is_first = true;; is_first = false) {
        item.declarator = c_declarator(p, specifiers.type, NAMING_REQUIRED);
        if (item.declarator.name.kind != TK_NAME)
            break;
        if (is_first && item.declarator.parameters != NULL && c_at(p, TK_OPEN_BRACE)) {
            c_push(p, define_function(p, &item));
            return;
        }
        if (starts_loop)
            check_loop_declaration(p, &item, outer);
        c_push(p, declare(p, &item));
        if (!c_accept(p, TK_COMMA))
            break;
        item.start = p->token.span;
        outer = p->declared.count;
    }
    c_end_statement(p);
}

static void read_external_declaration(Parser *p) {
    if (c_at(p, TK_SEMICOLON)) {
        Diagnostic *error = c_syntax_error(p, p->token.span, _("this `;` ends nothing"));
        if ((p->token.flags & TOKEN_FROM_MACRO) == 0)
            diag_fix(p->diagnostics, error, "remove-token", p->token.span, "", _("Remove it"));
        c_advance(p);
    } else if (c_at(p, TK_NAME) || c_starts_declaration(p)) {
        c_declaration(p, false);
    } else {
        c_expected(p, _("a declaration"));
    }
}

/* Library declarations are read like any other, but stay out of the tree. */
static bool read_library(Parser *p) {
    uint32_t mark = p->pending.count;
    uint64_t start = p->position;
    while (!c_at(p, TK_END) && (p->token.flags & TOKEN_FROM_LIBRARY) != 0) {
        uint64_t position = p->position;
        read_external_declaration(p);
        c_recover(p, position);
    }
    p->pending.count = mark;
    return p->position > start;
}

static Node *finish_program(Parser *p) {
    const SourceFile *file = p->unit->file;
    c_finish_linkage(p);
    Node *program = c_collect(p, NODE_PROGRAM, p->token.span, 0);
    program->span = span_in(file, 0, file->length);
    return program;
}

Node *c_translation_unit(Parser *p) {
    if (c_at(p, TK_END) && p->diagnostics->error_count == 0 &&
        !g_str_has_suffix(p->unit->file->path, ".h"))
        c_syntax_error(p, p->token.span, _("a C file must declare something"));
    while (!c_at(p, TK_END)) {
        uint64_t position = p->position;
        if (!read_library(p))
            read_external_declaration(p);
        c_recover(p, position);
    }
    return finish_program(p);
}

Node *c_snippet(Parser *p) {
    read_library(p);
    Parameters none = {.shape = {.flavor = C_DERIVED}};
    Span start = p->token.span;
    Token name = {TK_NAME, TOKEN_FROM_MACRO, .span = start,
                  .name = name_of(&p->unit->names, "main")};
    Declarator declarator = {name, c_function(&p->types, c_basic(p, C_INT), &none.shape), &none};
    Entity *entity = c_declare_linked(p, &(Specifiers){0}, &declarator)->entity;
    c_define(p, entity, &name, false);
    c_open_scope(p);
    Node *body = c_function_body(p, entity, declarator.type, start, TK_END);
    c_close_scope(p);
    Node *function = function_node(p, entity, &none, body, start);
    function->flags |= NODE_IMPLICIT;
    c_push(p, function);
    return finish_program(p);
}
