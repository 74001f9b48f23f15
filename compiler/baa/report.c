/* The checker's diagnostics, and the search for what an unknown name was meant to be. */
#include "baa/checker.h"
#include "baa/library.h"
#include "base/spelling.h"

static Diagnostic *report(Checker *c, DiagnosticKind kind, Span span, const char *format,
                          va_list arguments) G_GNUC_PRINTF(4, 0);

static Diagnostic *report(Checker *c, DiagnosticKind kind, Span span, const char *format,
                          va_list arguments) {
    if (c->context.muted > 0)
        return NULL;
    return diag_vreport(&c->unit->diagnostics, kind, span, format, arguments);
}

Diagnostic *baa_error(Checker *c, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *error = report(c, DIAG_SEMANTIC, span, format, arguments);
    va_end(arguments);
    return error;
}

Diagnostic *baa_warn(Checker *c, DiagnosticKind kind, Span span, const char *format, ...) {
    if (!baa_wants_warning(c, kind))
        return NULL;
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *warning = report(c, kind, span, format, arguments);
    va_end(arguments);
    return warning;
}

void baa_hint(Checker *c, Diagnostic *diagnostic, const char *hint) {
    if (hint != NULL)
        diag_hint(&c->unit->diagnostics, diagnostic, "%s", hint);
}

Node *baa_refuse(Checker *c, Node *node, const char *hint, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    baa_hint(c, report(c, DIAG_SEMANTIC, node->span, format, arguments), hint);
    va_end(arguments);
    return baa_faulty(node);
}

const char *baa_type_text_of(Checker *c, const Type *type) {
    if (diag_is_full(&c->unit->diagnostics))
        return "";
    g_autoptr(GString) text = g_string_new(NULL);
    baa_write_type(text, type);
    return arena_strdup(c->arena, text->str);
}

void baa_report_repeat(Checker *c, Mention mention, Span earlier) {
    Diagnostic *error =
        baa_error(c, mention.span, _("The name `%s` is already taken"), mention.name->text);
    diag_note(&c->unit->diagnostics, error, earlier, _("It is declared here"));
}

static void offer(Checker *c, Diagnostic *error, Span span, const Suggestion *suggestion) {
    if (suggestion->best != NULL)
        baa_offer_spelling(c->unit, error, span, suggestion->best, suggestion->distance == 0);
}

/* A name is reported once in each top-level declaration, and not if unread text may declare it. */
static bool is_worth_reporting(Checker *c, const Name *name) {
    Meanings *meanings = baa_meanings(c->unit, name);
    if (!c->is_whole || name->tag & TAG_SKIPPED || c->context.muted > 0 ||
        meanings->reported_in == c->context.order)
        return false;
    meanings->reported_in = c->context.order;
    return true;
}

static void offer_top_level(Checker *c, Suggestion *suggestion, bool wants_types) {
    VEC_EACH(i, c->top_level) {
        const Symbol *symbol = c->top_level.items[i]->symbol;
        bool is_enum = symbol->kind == SYMBOL_TYPE && baa_is_enum(symbol->type);
        if ((symbol->kind == SYMBOL_TYPE) == wants_types || is_enum)
            suggestion_offer(suggestion, symbol->name->text);
    }
}

static void offer_macros(Checker *c, Suggestion *suggestion) {
    const NameTable *names = &c->unit->names;
    for (uint32_t i = 0; !c->has_gathered_macros && i < names->capacity; i++)
        if (names->slots[i] != NULL && names->slots[i]->tag & TAG_MACRO)
            VEC_PUSH(c->arena, c->macros, names->slots[i]);
    c->has_gathered_macros = true;
    VEC_EACH(i, c->macros)
        suggestion_offer(suggestion, c->macros.items[i]->text);
}

static const Symbol *find_enum_with(Checker *c, const Name *enumerator) {
    VEC_EACH(i, c->top_level) {
        const Symbol *symbol = c->top_level.items[i]->symbol;
        if (symbol->kind == SYMBOL_TYPE && baa_is_enum(symbol->type) &&
            baa_find_member(c, symbol->type, enumerator) != NULL)
            return symbol;
    }
    return NULL;
}

static void suggest_name(Checker *c, Diagnostic *error, Mention mention, bool is_called) {
    const Symbol *owner = find_enum_with(c, mention.name);
    TokenKind keyword = baa_misspelt_keyword(mention.name);
    if (owner != NULL) {
        const char *whole = arena_printf(c->arena, "%s:%s", owner->name->text, mention.name->text);
        baa_offer_spelling(c->unit, error, mention.span, whole, true);
        return;
    }
    Suggestion suggestion = {.wanted = mention.name->text};
    for (uint32_t i = c->locals.count; i-- > 0;)
        suggestion_offer(&suggestion, c->locals.items[i]->name->text);
    offer_top_level(c, &suggestion, false);
    offer_macros(c, &suggestion);
    for (const BuiltIn *built_in = baa_built_ins; is_called && built_in->name != NULL; built_in++)
        suggestion_offer(&suggestion, built_in->name);
    if (keyword >= TOK_VOID && keyword != TOK_CAST &&
        (suggestion.best == NULL || suggestion.distance > 0))
        suggestion = (Suggestion){.best = baa_tokens[keyword].text};
    offer(c, error, mention.span, &suggestion);
    if (suggestion.best == NULL && !is_called)
        diag_hint(&c->unit->diagnostics, error, _("Declare it first, as in `صحيح %s = ٠.`"),
                  mention.name->text);
}

static void note_later_declaration(Checker *c, Diagnostic *error, const Symbol *symbol) {
    baa_hint(c, error, _("Global variables and aliases must be declared before they are used."));
    diag_note(&c->unit->diagnostics, error, symbol->span, _("It is declared here"));
}

void baa_report_unknown_name(Checker *c, Mention mention, bool is_called) {
    if (c->function != NULL && baa_misspelt_keyword(mention.name) != TOK_NAME)
        c->function->has_faulty_body = true;
    if (!is_worth_reporting(c, mention.name))
        return;
    const char *name = mention.name->text;
    const Meanings *meanings = mention.name->binding;
    if (meanings->type[0] != NULL && meanings->global[0] == NULL) {
        baa_error(c, mention.span, _("`%s` is a type, not a value"), name);
        return;
    }
    Diagnostic *error = is_called
                            ? baa_error(c, mention.span, _("There is no function `%s`"), name)
                            : baa_error(c, mention.span, _("`%s` is not declared here"), name);
    if (meanings->global[0] != NULL)
        note_later_declaration(c, error, meanings->global[0]);
    else if (error != NULL)
        suggest_name(c, error, mention, is_called);
}

static bool is_in_standard_header(Checker *c, const Name *name) {
    g_autofree char *definition = g_strconcat("نوع ", name->text, " =", NULL);
    return strstr(baa_library_file(c->unit, BAA_STANDARD_HEADER)->text, definition) != NULL;
}

void baa_report_unknown_type(Checker *c, const TypeSyntax *syntax) {
    if (!is_worth_reporting(c, syntax->name))
        return;
    Diagnostic *error = baa_error(c, syntax->span, _("There is no type `%s`"), syntax->name->text);
    const Symbol *later = baa_meanings(c->unit, syntax->name)->type[0];
    if (later != NULL) {
        note_later_declaration(c, error, later);
    } else if (error != NULL && is_in_standard_header(c, syntax->name)) {
        baa_hint(c, error, _("It comes with `#تضمين \"baalib.baahd\"`."));
    } else if (error != NULL) {
        Suggestion suggestion = {.wanted = syntax->name->text};
        offer_top_level(c, &suggestion, true);
        for (int kind = TOK_INT; syntax->kind == TOK_NAME && kind <= TOK_VOID; kind++)
            suggestion_offer(&suggestion, baa_tokens[kind].text);
        offer(c, error, syntax->span, &suggestion);
    }
}

void baa_report_unknown_member(Checker *c, const Type *type, Mention mention) {
    if (mention.name == NULL || mention.name->tag & TAG_SKIPPED)
        return;
    Diagnostic *error = baa_error(c, mention.span, _("`%s` has no member `%s`"),
                                  baa_type_text_of(c, type), mention.name->text);
    if (error == NULL)
        return;
    Suggestion suggestion = {.wanted = mention.name->text};
    VEC_EACH(i, type->record->fields)
        suggestion_offer(&suggestion, type->record->fields.items[i].name->text);
    VEC_EACH(i, type->record->enumerators)
        suggestion_offer(&suggestion, type->record->enumerators.items[i]->name->text);
    offer(c, error, mention.span, &suggestion);
}
