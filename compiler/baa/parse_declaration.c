/* Variables, functions, aliases and tags, and the program that they make up. */
#include "baa/parser.h"

static bool at_extern(Parser *p, uint32_t distance) {
    const Token *token = baa_peek(p, distance);
    if (!baa_is_word(token, TOK_EXTERN) || (token->name->tag & TAG_ALIAS && !p->pp.is_library))
        return false;
    TokenKind next = baa_peek(p, distance + 1)->kind;
    return next == TOK_NAME || (next >= TOK_INT && next <= TOK_STATIC);
}

static bool at_alias(Parser *p) {
    return baa_is_word(&p->token, TOK_ALIAS) && baa_peek(p, 1)->kind == TOK_NAME;
}

static bool at_tag_definition(Parser *p) {
    return p->token.kind >= TOK_ENUM && p->token.kind <= TOK_UNION &&
           baa_peek(p, 2)->kind == TOK_OPEN_BRACE;
}

/* No statement starts with two names or with a product, so aliases need not be known here. */
bool baa_at_declaration(Parser *p) {
    if (!baa_at(p, TOK_NAME))
        return p->token.kind >= TOK_INT && p->token.kind <= TOK_STATIC;
    const Token *next = baa_peek(p, 1);
    uint32_t tag = p->token.name->tag;
    if (next->kind == TOK_OPEN_PAREN)
        return baa_is_word(&p->token, TOK_FUNCTION) && baa_after_parentheses(p, 1) == TOK_MINUS;
    if (next->kind == TOK_STAR)
        return tag & TAG_ALIAS || !(tag & TAG_VARIABLE);
    if (next->kind == TOK_NAME && (tag & TAG_ALIAS || !next->starts_line))
        return true;
    return at_extern(p, 0) || at_alias(p);
}

bool baa_at_function(Parser *p) {
    uint32_t distance = 0;
    for (;; distance++) {
        TokenKind kind = baa_peek(p, distance)->kind;
        if (kind != TOK_NAME && kind != TOK_STAR && (kind < TOK_INT || kind > TOK_STATIC))
            break;
    }
    return distance >= 2 && !baa_at(p, TOK_STAR) && baa_peek(p, distance - 1)->kind == TOK_NAME &&
           baa_peek(p, distance)->kind == TOK_OPEN_PAREN &&
           baa_after_parentheses(p, distance) == TOK_OPEN_BRACE;
}

static uint8_t parse_qualifiers(Parser *p) {
    for (uint8_t qualifiers = 0;;) {
        if (qualifiers != 0)
            baa_correct_keyword(p);
        Qualifier qualifier = baa_at(p, TOK_CONST)    ? QUALIFIER_CONST
                              : baa_at(p, TOK_STATIC) ? QUALIFIER_STATIC
                              : at_extern(p, 0)       ? QUALIFIER_EXTERN
                                                      : 0;
        if (qualifier == 0)
            return qualifiers;
        if (qualifiers & qualifier)
            baa_mistake(p, p->token.span, _("`%s` is repeated"), p->token.name->text);
        else if ((qualifiers | qualifier) >= (QUALIFIER_STATIC | QUALIFIER_EXTERN))
            baa_mistake(p, p->token.span, _("A declaration cannot be both `خارجي` and `ساكن`"));
        qualifiers |= qualifier;
        baa_take_word(p);
    }
}

static Declaration *new_declaration(Parser *p, uint8_t qualifiers, TypeSyntax *type) {
    Declaration *declaration = ARENA_NEW(p->arena, Declaration);
    declaration->qualifiers = qualifiers;
    declaration->syntax = type;
    return declaration;
}

static Node *attach(Node *node, Declaration *declaration, uint32_t tag) {
    node->syntax = declaration;
    declaration->node = node;
    if (declaration->mention.name != NULL)
        declaration->mention.name->tag |= tag;
    return node;
}

/* A type and a name. */
static Declaration *parse_head(Parser *p, uint8_t qualifiers) {
    if (qualifiers != 0 && baa_at(p, TOK_NAME) && baa_peek(p, 1)->kind == TOK_ASSIGN) {
        baa_mistake(p, p->token.span, _("A type must stand before the name `%s`"),
                    p->token.name->text);
        Declaration *untyped = new_declaration(
            p, qualifiers, baa_new_type_syntax(p, TOK_INVALID, p->token.span, NULL));
        untyped->mention = baa_expect_name(p);
        return untyped;
    }
    Declaration *declaration = new_declaration(p, qualifiers, baa_parse_type(p));
    declaration->mention = baa_expect_name(p);
    return declaration;
}

static Node *finish_variable(Parser *p, Span start, Declaration *declaration) {
    declaration->syntax = baa_parse_dimensions(p, declaration->syntax);
    Node *initializer = !p->is_lost && baa_accept(p, TOK_ASSIGN) ? baa_parse_initializer(p) : NULL;
    if (initializer != NULL && declaration->qualifiers & QUALIFIER_EXTERN)
        baa_mistake(p, initializer->span, _("A `خارجي` declaration cannot have a value"));
    if (baa_at(p, TOK_COMMA)) {
        baa_mistake(p, p->token.span, _("A declaration introduces only one name"));
        p->is_lost = true;
    }
    Node *node = baa_make_node(p, SYNTAX_VARIABLE, start, 1, initializer, NULL);
    return attach(node, declaration, TAG_VARIABLE);
}

Node *baa_parse_variable(Parser *p) {
    Span start = p->token.span;
    baa_correct_keyword(p);
    return finish_variable(p, start, parse_head(p, parse_qualifiers(p)));
}

/* `T[] name` and `T name[]` both mean `T* name`. The name may be left out. */
static Node *parse_parameter(Parser *p) {
    Span start = p->token.span;
    uint8_t qualifiers = baa_accept(p, TOK_CONST) ? QUALIFIER_CONST : 0;
    Declaration *declaration = new_declaration(p, qualifiers, baa_parse_type(p));
    declaration->syntax = baa_parse_dimensions(p, declaration->syntax);
    declaration->mention.span = span_join(start, p->previous);
    if (!baa_at(p, TOK_COMMA) && !baa_at(p, TOK_CLOSE_PAREN) && !p->is_lost)
        declaration->mention = baa_expect_name(p);
    declaration->syntax = baa_parse_dimensions(p, declaration->syntax);
    if (declaration->syntax->kind == TOK_OPEN_BRACKET)
        declaration->syntax->kind = TOK_STAR;
    return attach(baa_make_node(p, SYNTAX_VARIABLE, start, 1, NULL, NULL), declaration,
                  TAG_VARIABLE);
}

static void parse_parameters(Parser *p, Declaration *function) {
    uint32_t mark = p->pending.count;
    baa_advance(p);
    if (baa_accept(p, TOK_CLOSE_PAREN))
        return;
    do {
        if (function->is_variadic || (baa_at(p, TOK_ELLIPSIS) && p->pending.count == mark))
            baa_mistake(p, p->token.span, _("`...` comes last, after at least one parameter"));
        if (baa_accept(p, TOK_ELLIPSIS))
            function->is_variadic = true;
        else
            baa_push(p, parse_parameter(p));
    } while (!p->is_lost && baa_accept(p, TOK_COMMA));
    if (function->is_variadic)
        baa_push(p, NULL);
    if (baa_expect(p, TOK_CLOSE_PAREN) && !p->is_lost)
        return;
    for (; !baa_at(p, TOK_OPEN_BRACE) && !baa_at(p, TOK_DOT) && !baa_at(p, TOK_END) &&
           !p->token.starts_line;
         baa_advance(p))
        if (baa_at(p, TOK_NAME))
            p->token.name->tag |= TAG_SKIPPED;
}

static Node *finish_function(Parser *p, Span start, Declaration *declaration) {
    uint32_t mark = p->pending.count;
    uint32_t mistakes = p->mistakes;
    if (declaration->qualifiers & QUALIFIER_CONST)
        baa_mistake(p, start, _("A function cannot be `ثابت`"));
    parse_parameters(p, declaration);
    bool has_faulty_head = p->mistakes != mistakes;
    /* An indented line after the head is a body that lacks its brace. */
    bool has_body = baa_at(p, TOK_OPEN_BRACE) || (p->token.starts_line && !p->token.is_unindented &&
                                                  !baa_at(p, TOK_DOT) && !baa_at(p, TOK_END));
    if (has_body && declaration->qualifiers & QUALIFIER_EXTERN)
        baa_mistake(p, start, _("A `خارجي` function cannot have a body"));
    Node *body = has_body ? baa_parse_block(p) : NULL;
    if (body == NULL)
        baa_end_statement(p);
    baa_push(p, body);
    Node *node = baa_finish_node(p, SYNTAX_FUNCTION, start, mark);
    node->flags |= has_faulty_head ? NODE_FAULTY : 0;
    declaration->has_faulty_body = p->mistakes != mistakes;
    return attach(node, declaration, 0);
}

static Node *parse_alias(Parser *p) {
    Span start = p->token.span;
    baa_take_word(p);
    Mention mention = baa_expect_name(p);
    baa_expect(p, TOK_ASSIGN);
    Declaration *declaration = new_declaration(p, 0, baa_parse_type(p));
    declaration->mention = mention;
    baa_end_statement(p);
    return attach(baa_make_node(p, SYNTAX_ALIAS, start, 0, NULL, NULL), declaration, TAG_ALIAS);
}

static void parse_enumerators(Parser *p) {
    while (!baa_at(p, TOK_CLOSE_BRACE)) {
        Declaration *declaration = new_declaration(p, 0, NULL);
        declaration->mention = baa_expect_name(p);
        if (declaration->mention.name != NULL)
            baa_push(p, attach(baa_make_node(p, SYNTAX_VARIABLE, p->previous, 0, NULL, NULL),
                               declaration, 0));
        if (baa_accept(p, TOK_ASSIGN)) {
            baa_mistake(p, p->previous, _("Enumerators count from zero and take no value"));
            baa_parse_expression(p);
        }
        if (baa_at(p, TOK_NAME))
            baa_mistake(p, p->token.span, _("Expected %s"), "`،`");
        else if (p->is_lost || !baa_accept(p, TOK_COMMA))
            break;
    }
}

static void parse_fields(Parser *p) {
    while (!baa_at(p, TOK_CLOSE_BRACE) && !baa_at(p, TOK_END) && !at_tag_definition(p) &&
           !baa_at_function(p)) {
        Span start = p->token.span;
        uint32_t consumed = p->consumed;
        Declaration *declaration = parse_head(p, baa_accept(p, TOK_CONST) ? QUALIFIER_CONST : 0);
        declaration->syntax = baa_parse_dimensions(p, declaration->syntax);
        if (p->consumed == consumed)
            baa_advance(p);
        baa_end_statement(p);
        if (declaration->mention.name != NULL)
            baa_push(
                p, attach(baa_make_node(p, SYNTAX_VARIABLE, start, 0, NULL, NULL), declaration, 0));
    }
}

static Node *parse_tag_definition(Parser *p) {
    Token keyword = p->token;
    uint32_t mark = p->pending.count;
    baa_advance(p);
    Declaration *declaration =
        new_declaration(p, 0, baa_new_type_syntax(p, keyword.kind, keyword.span, NULL));
    declaration->mention = baa_expect_name(p);
    baa_expect(p, TOK_OPEN_BRACE);
    if (keyword.kind == TOK_ENUM)
        parse_enumerators(p);
    else
        parse_fields(p);
    if (!baa_expect(p, TOK_CLOSE_BRACE)) {
        baa_recover(p);
        baa_accept(p, TOK_CLOSE_BRACE);
    }
    p->is_lost = false;
    Node *node = baa_finish_node(p, SYNTAX_TAG, keyword.span, mark);
    return attach(node, declaration, keyword.kind == TOK_ENUM ? TAG_ENUM : 0);
}

static Node *parse_declaration(Parser *p) {
    Span start = p->token.span;
    uint32_t mistakes = p->mistakes;
    uint8_t qualifiers = parse_qualifiers(p);
    bool is_alias = at_alias(p);
    if (is_alias || at_tag_definition(p)) {
        if (qualifiers != 0)
            baa_mistake(p, start, _("The definition of a type takes no qualifier"));
        Node *node = is_alias ? parse_alias(p) : parse_tag_definition(p);
        baa_flag_if_faulty(p, node, mistakes);
        if (!is_alias)
            baa_refuse_terminator(p);
        return node;
    }
    Declaration *declaration = parse_head(p, qualifiers);
    if (baa_at(p, TOK_OPEN_PAREN)) {
        Node *function = finish_function(p, start, declaration);
        if (function->children[function->count - 1] != NULL)
            baa_refuse_terminator(p);
        return function;
    }
    Node *variable = finish_variable(p, start, declaration);
    baa_end_statement(p);
    variable->span = span_join(start, p->previous);
    return baa_flag_if_faulty(p, variable, mistakes);
}

Node *baa_parse_local_declaration(Parser *p) {
    Span start = p->token.span;
    Node *node = parse_declaration(p);
    const Declaration *declaration = node->syntax;
    bool is_variable = (int)node->kind == SYNTAX_VARIABLE;
    if (is_variable && !(declaration->qualifiers & QUALIFIER_EXTERN))
        return node;
    const char *message = is_variable ? _("A `خارجي` declaration belongs outside any function")
                          : (int)node->kind == SYNTAX_FUNCTION
                              ? _("A function cannot be declared inside another")
                              : _("A type is defined outside any function");
    p->last_mistake = 0;
    baa_mistake(p, start, "%s", message);
    p->last_mistake = 0;
    VEC_PUSH(p->arena, p->hoisted, node);
    return baa_make_node(p, NODE_BLOCK, start, 0, NULL, NULL);
}

/* What stands at the top level and is no declaration. A run of such statements is one mistake. */
static void parse_stray_statements(Parser *p) {
    uint32_t mark = p->pending.count;
    Span start = p->token.span;
    bool lacks_type = baa_at(p, TOK_NAME) && baa_peek(p, 1)->kind == TOK_OPEN_PAREN &&
                      baa_after_parentheses(p, 1) == TOK_OPEN_BRACE;
    if (lacks_type) {
        baa_mistake(p, start, _("A type must stand before the name `%s`"), p->token.name->text);
        Declaration *declaration =
            new_declaration(p, 0, baa_new_type_syntax(p, TOK_INVALID, start, NULL));
        declaration->mention = baa_expect_name(p);
        baa_push(p, finish_function(p, start, declaration));
        return;
    }
    if (baa_at(p, TOK_CLOSE_BRACE))
        baa_mistake(p, start, _("This `}` closes nothing"));
    else
        diag_hint(&p->unit->diagnostics,
                  baa_mistake(p, start, _("Only declarations stand outside a function")),
                  _("Put statements inside `صحيح الرئيسية() { ... }`."));
    while (!baa_at(p, TOK_END) && !baa_at_function(p) &&
           !(p->token.is_unindented && baa_at_declaration(p))) {
        p->last_mistake = p->consumed + 1;
        if (!baa_accept(p, TOK_CLOSE_BRACE))
            baa_push(p, baa_parse_statement(p));
    }
    Node *stray = baa_finish_node(p, NODE_ERROR, start, mark);
    stray->flags |= NODE_FAULTY;
    baa_push(p, stray);
}

static void push_top_level(Parser *p, Node *node) {
    VEC_EACH(i, p->hoisted)
        baa_push(p, p->hoisted.items[i]);
    p->hoisted.count = 0;
    baa_push(p, node);
}

static void parse_program(Parser *p) {
    while (!baa_at(p, TOK_END) && !cancel_is_raised(p->unit->cancel)) {
        baa_correct_keyword(p);
        if (baa_at_declaration(p) || baa_at_function(p))
            push_top_level(p, parse_declaration(p));
        else
            parse_stray_statements(p);
    }
}

/* A snippet's statements, and the variables that no function of it could use, make up its entry
 * point. */
static void parse_snippet(Parser *p) {
    VEC(Node *) body = {0};
    Span start = p->token.span;
    bool has_statement = false;
    while (!baa_at(p, TOK_END)) {
        baa_correct_keyword(p);
        bool is_declaration = baa_at_declaration(p) || baa_at_function(p);
        if (baa_at(p, TOK_CLOSE_BRACE)) {
            parse_stray_statements(p);
            break;
        }
        Node *node = is_declaration ? parse_declaration(p) : baa_parse_statement(p);
        has_statement |= !is_declaration;
        if ((int)node->kind <= SYNTAX_VARIABLE) {
            VEC_PUSH(p->arena, body, node);
            continue;
        }
        if (!has_statement && (int)node->kind == SYNTAX_FUNCTION) {
            VEC_EACH(i, body)
                baa_push(p, body.items[i]);
            body.count = 0;
        }
        push_top_level(p, node);
    }
    Node *ending = baa_make_node(p, NODE_RETURN, p->previous, 1,
                                 node_integer(p->arena, p->previous, &type_i64, 0), NULL);
    ending->flags |= NODE_IMPLICIT;
    VEC_PUSH(p->arena, body, ending);
    Node *block = node_with(p->arena, NODE_BLOCK, span_join(start, p->previous), NULL, body.count,
                            body.items);
    Declaration *entry = new_declaration(p, 0, baa_new_type_syntax(p, TOK_INT, start, NULL));
    entry->mention =
        (Mention){name_of(&p->unit->names, BAA_ENTRY_POINT), {start.start, start.start}};
    push_top_level(p, attach(baa_make_node(p, SYNTAX_FUNCTION, start, 1, block, NULL), entry, 0));
}

static void start_parser(Parser *p, Unit *unit, const SourceFile *file, uint32_t offset) {
    *p = (Parser){.unit = unit, .arena = &unit->arena};
    baa_preprocessor_init(&p->pp, unit, file, offset);
    p->token.span = span_in(file, offset, offset);
    baa_advance(p);
}

Node *baa_parse(Unit *unit, bool *is_whole) {
    Parser parser;
    start_parser(&parser, unit, unit->file, 0);
    if (unit->options.is_snippet && strstr(unit->file->text, BAA_ENTRY_POINT) == NULL)
        parse_snippet(&parser);
    else
        parse_program(&parser);
    *is_whole = !parser.pp.has_stopped && !parser.pp.lacks_include;
    Node *program = baa_finish_node(&parser, NODE_PROGRAM, parser.previous, 0);
    program->span = span_in(unit->file, 0, unit->file->length);
    return program;
}

Node *baa_parse_library_declaration(Unit *unit, uint32_t position) {
    const SourceFile *file = source_file_at(&unit->sources, position);
    Parser parser;
    start_parser(&parser, unit, file, position - file->base);
    return parse_declaration(&parser);
}
