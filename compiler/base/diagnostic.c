#include "base/diagnostic.h"

static const DiagnosticInfo infos[DIAG_KIND_COUNT] = {
    [DIAG_SYNTAX] = {"B0001", "syntax", NULL,
                     N_("A syntax error: the text does not follow the grammar. A character may "
                        "start no token, a directive may be wrong, or something such as the dot "
                        "that ends a statement or a closing bracket may be missing. A missing "
                        "token is reported at the one found in its place, so look just before "
                        "the marked spot too.")},
    [DIAG_SEMANTIC] = {"B1000", "semantic", NULL,
                       N_("A semantic error: the text is well formed but breaks a rule of meaning. "
                          "A name may be undeclared or declared twice, a value may have the wrong "
                          "type, a constant may be changed, or a function may end without "
                          "returning its value.")},
    [DIAG_INTERNAL] = {"B9000", "internal", NULL,
                       N_("An internal error: the compiler found a fault in its own work. The "
                          "program is not to blame. Another optimization level, or "
                          "`--disable-pass` with the pass that is named, may avoid it.")},
    [WARN_UNUSED_VARIABLE] = {"B1100", "warning", "unused-variable",
                              N_("A variable is declared and never mentioned again. Remove it, or "
                                 "check whether another name was written in its place.")},
    [WARN_DEAD_CODE] = {"B1101", "warning", "dead-code",
                        N_("A statement follows a return, break or continue in the same block, so "
                           "it can never run. Remove it or move it before the jump.")},
    [WARN_IMPLICIT_RETURN] = {"B1102", "warning", "implicit-return",
                              N_("Reserved. In Baa a function that can end without returning its "
                                 "value is an error.")},
    [WARN_SHADOW_VARIABLE] = {"B1103", "warning", "shadow-variable",
                              N_("A variable has the name of one in an outer scope and hides it. "
                                 "Rename one of them, so that each use is plain.")},
    [WARN_IMPLICIT_NARROWING] = {"B1104", "warning", "implicit-narrowing",
                                 N_("A value is converted to a type that cannot hold all its "
                                    "values, so part of it may be lost. Use a wider type, or a "
                                    "cast if the loss is intended.")},
    [WARN_SIGNED_UNSIGNED_COMPARE] = {"B1105", "warning", "signed-unsigned-compare",
                                      N_("A signed number is compared with an unsigned one, so a "
                                         "negative value may count as a very large one. Give both "
                                         "sides the same type.")},
    [WARN_ENCODING] = {"B1106", "warning", "encoding",
                       N_("The file is not UTF-8 and was read as Windows-1256. Save it as UTF-8, "
                          "so that no letter can be misread.")},
    [WARN_DIRECTION_OVERRIDE] = {"B1107", "warning", "direction-override",
                                 N_("The text holds an invisible character that overrides its "
                                    "direction, so the code may look different from what the "
                                    "compiler reads. Remove it.")},
};

const DiagnosticInfo *diag_info(DiagnosticKind kind) {
    return &infos[kind];
}

/* A message may quote a path or a cut piece of text, and must still be valid UTF-8. */
G_GNUC_PRINTF(2, 0)
static const char *format_text(Diagnostics *diagnostics, const char *format, va_list arguments) {
    const char *text = arena_vprintf(&diagnostics->arena, format, arguments);
    if (g_utf8_validate(text, -1, NULL))
        return text;
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    return arena_strdup(&diagnostics->arena, valid);
}

Diagnostic *diag_vreport(Diagnostics *diagnostics, DiagnosticKind kind, Span span,
                         const char *format, va_list arguments) {
    bool is_warning = infos[kind].flag != NULL;
    if (is_warning && !diag_wants(diagnostics, kind))
        return NULL;
    bool is_error = !is_warning || diagnostics->warnings_are_errors;
    uint32_t *count = is_error ? &diagnostics->error_count : &diagnostics->warning_count;
    if (++*count > DIAGNOSTIC_MAX_SHOWN)
        return NULL;

    Diagnostic *diagnostic = ARENA_NEW(&diagnostics->arena, Diagnostic);
    diagnostic->kind = kind;
    diagnostic->is_error = is_error;
    diagnostic->span = span;
    diagnostic->message = format_text(diagnostics, format, arguments);
    VEC_PUSH(&diagnostics->arena, diagnostics->list, diagnostic);
    return diagnostic;
}

Diagnostic *diag_report(Diagnostics *diagnostics, DiagnosticKind kind, Span span,
                        const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *diagnostic = diag_vreport(diagnostics, kind, span, format, arguments);
    va_end(arguments);
    return diagnostic;
}

void diag_hint(Diagnostics *diagnostics, Diagnostic *diagnostic, const char *format, ...) {
    if (diagnostic == NULL)
        return;
    va_list arguments;
    va_start(arguments, format);
    diagnostic->hint = format_text(diagnostics, format, arguments);
    va_end(arguments);
}

void diag_note(Diagnostics *diagnostics, Diagnostic *diagnostic, Span span, const char *format,
               ...) {
    if (diagnostic == NULL)
        return;
    va_list arguments;
    va_start(arguments, format);
    Note note = {span, format_text(diagnostics, format, arguments)};
    va_end(arguments);
    VEC_PUSH(&diagnostics->arena, diagnostic->notes, note);
}

void diag_fix(Diagnostics *diagnostics, Diagnostic *diagnostic, const char *id, Span span,
              const char *text, const char *title_format, ...) {
    if (diagnostic == NULL)
        return;
    va_list arguments;
    va_start(arguments, title_format);
    Fix fix = {id, format_text(diagnostics, title_format, arguments), span,
               arena_strdup(&diagnostics->arena, text)};
    va_end(arguments);
    VEC_PUSH(&diagnostics->arena, diagnostic->fixes, fix);
}

void diag_guess(Diagnostics *diagnostics, Diagnostic *diagnostic, Span span, const char *text) {
    if (diagnostic == NULL)
        return;
    diag_fix(diagnostics, diagnostic, "guess", span, text, _("Write `%s`"), text);
    diagnostic->guess = diagnostic->fixes.items[--diagnostic->fixes.count];
}

void diag_check_source(Diagnostics *diagnostics, const SourceFile *file) {
    if (file->format.encoding == ENCODING_WINDOWS_1256) {
        Diagnostic *warning = diag_report(diagnostics, WARN_ENCODING, span_in(file, 0, 0),
                                          _("the file is not UTF-8, and was read as Windows-1256"));
        diag_hint(diagnostics, warning, _("save it as UTF-8"));
    }
    for (const char *c = strchr(file->text, '\xE2'); c != NULL; c = strchr(c + 1, '\xE2')) {
        gunichar mark = g_utf8_get_char(c);
        if (mark != 0x202D && mark != 0x202E)
            continue;
        uint32_t offset = (uint32_t)(c - file->text);
        Span span = span_in(file, offset, offset + 3);
        Diagnostic *warning =
            diag_report(diagnostics, WARN_DIRECTION_OVERRIDE, span,
                        _("the invisible direction override U+%04X can disguise code"), mark);
        diag_fix(diagnostics, warning, "remove-override", span, "", _("Remove the override"));
    }
}

const SourceFile *diag_load_source(Diagnostics *diagnostics, SourceSet *sources, const char *path,
                                   Span from) {
    g_autoptr(GError) error = NULL;
    uint32_t known = sources->files.count;
    const SourceFile *file = source_load(sources, path, &error);
    if (file == NULL) {
        Span span = span_is_set(sources->undecodable) ? sources->undecodable : from;
        diag_report(diagnostics, DIAG_SYNTAX, span, "%s", error->message);
    } else if (sources->files.count > known) {
        diag_check_source(diagnostics, file);
    }
    return file;
}

/* Each file keeps the places in the list that it had, so an error in a header stays ahead of what
 * follows from it. */
void diag_sort(Diagnostics *diagnostics, const SourceSet *sources) {
    Diagnostic **list = diagnostics->list.items;
    VEC_EACH(i, diagnostics->list) {
        const SourceFile *file = source_file_at(sources, list[i]->span.start);
        for (uint32_t at = i, j = i; j-- > 0;) {
            if (source_file_at(sources, list[j]->span.start) != file)
                continue;
            if (list[j]->span.start <= list[at]->span.start)
                break;
            Diagnostic *earlier = list[at];
            list[at] = list[j];
            list[j] = earlier;
            at = j;
        }
    }
}

void diag_free(Diagnostics *diagnostics) {
    arena_free(&diagnostics->arena);
    *diagnostics = (Diagnostics){0};
}
