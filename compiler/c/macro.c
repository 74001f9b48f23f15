/* `#define`: reads a macro's parameters and body, and checks them. */
#include "c/preprocessor.h"

#define VARIADIC_NAME "__VA_ARGS__"

static Macro *new_macro(Preprocessor *pp, Name *name, MacroKind kind, Span span) {
    Macro *macro = ARENA_NEW(&pp->unit->arena, Macro);
    macro->symbol = (Symbol){.kind = SYMBOL_MACRO, .is_defined = true, .name = name, .span = span};
    macro->kind = kind;
    return macro;
}

void c_define_special_macros(Preprocessor *pp) {
    static const char *const names[] = {
        [MACRO_FILE] = "__FILE__", [MACRO_LINE] = "__LINE__", [MACRO_PRAGMA] = "_Pragma"};
    for (int kind = MACRO_FILE; kind <= MACRO_PRAGMA; kind++) {
        Name *name = name_of(&pp->unit->names, names[kind]);
        Macro *macro = new_macro(pp, name, kind, (Span){0});
        macro->symbol.is_library = true;
        if (kind == MACRO_PRAGMA)
            VEC_PUSH(&pp->unit->arena, macro->parameters, name_of(&pp->unit->names, "text"));
        c_binding(pp, name)->macro = macro;
    }
}

bool c_check_macro_name(Preprocessor *pp, const Token *token, bool changes) {
    if (token->kind != TK_NAME) {
        c_report(pp, DIAG_SYNTAX, token->span, _("expected the name of a macro"));
        return false;
    }
    const Macro *macro = c_find_macro(token->name);
    const char *name = token->name->text;
    if (changes && ((macro != NULL && macro->kind >= MACRO_FILE) || strcmp(name, "defined") == 0 ||
                    strcmp(name, VARIADIC_NAME) == 0)) {
        c_report(pp, DIAG_SYNTAX, token->span, _("`%s` cannot be defined or undefined"), name);
        return false;
    }
    return true;
}

static bool is_variadic_name(const Token *token) {
    return token->kind == TK_NAME && strcmp(token->name->text, VARIADIC_NAME) == 0;
}

/* Gives the token after the `)`, or NULL after an error. */
static const Token *read_parameters(Preprocessor *pp, Macro *macro, const Token *token) {
    if (token->kind == TK_CLOSE_PAREN)
        return token + 1;
    for (;; token += 2) {
        macro->is_variadic = token->kind == TK_ELLIPSIS;
        if (!macro->is_variadic && (token->kind != TK_NAME || is_variadic_name(token)))
            break;
        Name *name = macro->is_variadic ? name_of(&pp->unit->names, VARIADIC_NAME) : token->name;
        if (c_binding(pp, name)->parameter != 0) {
            c_report(pp, DIAG_SYNTAX, token->span, _("the macro has two parameters named `%s`"),
                     name->text);
            return NULL;
        }
        VEC_PUSH(&pp->unit->arena, macro->parameters, name);
        c_binding(pp, name)->parameter = macro->parameters.count;
        if (token[1].kind == TK_CLOSE_PAREN)
            return token + 2;
        if (token[1].kind != TK_COMMA || macro->is_variadic) {
            token++;
            break;
        }
    }
    c_report(pp, DIAG_SYNTAX, token->span,
             _("a macro's parameters are names between commas, closed by `)`"));
    return NULL;
}

static uint32_t parameter_number(const Token *token) {
    const Binding *binding = token->kind == TK_NAME ? token->name->binding : NULL;
    return binding != NULL ? binding->parameter : 0;
}

static const char *body_problem(const Macro *macro, const Token *token) {
    if (token->kind == TK_PASTE && (macro->body.count == 0 || token[1].kind == TK_END))
        return _("`##` needs a token on each side");
    if (token->kind == TK_HASH && macro->kind == MACRO_FUNCTION && parameter_number(token + 1) == 0)
        return _("`#` must be followed by a parameter of the macro");
    if (!macro->is_variadic && is_variadic_name(token))
        return _("`__VA_ARGS__` can only be used in a macro whose parameters end in `...`");
    return NULL;
}

static bool read_body(Preprocessor *pp, Macro *macro, const Token *token) {
    for (; token->kind != TK_END; token++) {
        const char *problem = body_problem(macro, token);
        if (problem != NULL) {
            c_report(pp, DIAG_SYNTAX, token->span, "%s", problem);
            return false;
        }
        Token stored = *token;
        stored.flags &= macro->body.count > 0 ? TOKEN_FOLLOWS_SPACE : 0;
        if (parameter_number(token) != 0) {
            stored.kind = TK_PARAMETER;
            stored.length = parameter_number(token) - 1;
        }
        VEC_PUSH(&pp->unit->arena, macro->body, stored);
    }
    return true;
}

void c_write_macro(GString *out, const Macro *macro) {
    g_string_append_printf(out, "#define %s", macro->symbol.name->text);
    if (macro->kind == MACRO_FUNCTION) {
        g_string_append_c(out, '(');
        VEC_EACH(i, macro->parameters) {
            bool is_rest = macro->is_variadic && i + 1 == macro->parameters.count;
            g_string_append_printf(out, "%s%s", i > 0 ? ", " : "",
                                   is_rest ? "..." : macro->parameters.items[i]->text);
        }
        g_string_append_c(out, ')');
    }
    VEC_EACH(i, macro->body) {
        const Token *token = &macro->body.items[i];
        if (i == 0 || (token->flags & TOKEN_FOLLOWS_SPACE) != 0)
            g_string_append_c(out, ' ');
        if (token->kind == TK_PARAMETER)
            g_string_append(out, token->name->text);
        else
            c_write_tokens(out, token, 1);
    }
}

/* A program may define for itself what it could not know that our headers define differently. */
static void check_redefinition(Preprocessor *pp, const Macro *old, const Macro *new) {
    g_autoptr(GString) before = g_string_new(NULL);
    g_autoptr(GString) after = g_string_new(NULL);
    c_write_macro(before, old);
    c_write_macro(after, new);
    if (g_string_equal(before, after) || old->symbol.is_library || new->symbol.is_library)
        return;
    Diagnostic *error =
        c_report(pp, DIAG_SYNTAX, new->symbol.span,
                 _("the macro `%s` is already defined differently"), new->symbol.name->text);
    diag_note(&pp->unit->diagnostics, error, old->symbol.span, _("the earlier one is here"));
}

void c_define_macro(Preprocessor *pp, const Token *line) {
    if (!c_check_macro_name(pp, line, true))
        return;
    const Token *body = line + 1;
    bool is_joined = body->kind != TK_END && (body->flags & TOKEN_FOLLOWS_SPACE) == 0;
    bool is_function = is_joined && body->kind == TK_OPEN_PAREN;
    Macro *macro =
        new_macro(pp, line->name, is_function ? MACRO_FUNCTION : MACRO_OBJECT, line->span);
    if (is_function)
        body = read_parameters(pp, macro, body + 1);
    else if (is_joined)
        c_report(pp, DIAG_SYNTAX, body->span, _("a space must follow the name of the macro"));
    bool is_valid = body != NULL && read_body(pp, macro, body);
    VEC_EACH(i, macro->parameters)
        c_binding(pp, macro->parameters.items[i])->parameter = 0;

    Binding *binding = c_binding(pp, line->name);
    if (!is_valid) {
        binding->was_reported = true;
        return;
    }
    c_add_symbol(pp->unit, line, &macro->symbol);
    if (binding->macro != NULL)
        check_redefinition(pp, binding->macro, macro);
    binding->macro = macro;
}
