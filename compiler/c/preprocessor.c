/* What the parts of the preprocessor and the parser share: errors, spans and the index. */
#include "c/preprocessor.h"

Diagnostic *c_vreport(Preprocessor *pp, DiagnosticKind kind, Span span, const char *format,
                      va_list arguments) {
    if (pp->has_stopped)
        return NULL;
    Diagnostic *diagnostic = diag_vreport(&pp->unit->diagnostics, kind, span, format, arguments);
    pp->has_stopped = diag_is_full(&pp->unit->diagnostics);
    return diagnostic;
}

Diagnostic *c_report(Preprocessor *pp, DiagnosticKind kind, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *diagnostic = c_vreport(pp, kind, span, format, arguments);
    va_end(arguments);
    return diagnostic;
}

void c_stop_at_limit(Preprocessor *pp, Span span, const char *format, uint64_t limit) {
    c_report(pp, DIAG_SYNTAX, span, format, NUMBER(limit));
    pp->has_stopped = true;
}

Span c_span_cover(const Preprocessor *pp, Span first, Span last) {
    Span cover = {MIN(first.start, last.start), MAX(first.end, last.end)};
    const SourceFile *file = VEC_LAST(pp->inclusions).file;
    if (G_UNLIKELY(!span_contains(span_in(file, 0, file->length), first)))
        file = source_file_at(&pp->unit->sources, first.start);
    return file != NULL && span_contains(span_in(file, 0, file->length), cover) ? cover : first;
}

void c_add_reference(Unit *unit, const Token *token, Symbol *symbol) {
    if ((token->flags & (TOKEN_FROM_MACRO | TOKEN_FROM_LIBRARY)) == 0)
        unit_add_reference(unit, token->span, symbol);
}

void c_add_symbol(Unit *unit, const Token *token, Symbol *symbol) {
    symbol->is_library = (token->flags & TOKEN_FROM_LIBRARY) != 0;
    if (!unit->options.keeps_index)
        return;
    bool is_private = symbol->is_library && (symbol->kind == SYMBOL_PARAMETER ||
                                             g_str_has_prefix(symbol->name->text, "__"));
    if (!is_private)
        VEC_PUSH(&unit->arena, unit->symbols, symbol);
    c_add_reference(unit, token, symbol);
}
