#include <stdio.h>

#include "cli/report.h"

/* How much of a very long line is shown on each side of the caret, in characters. */
#define CONTEXT 100

#define RED "\033[1;31m"
#define YELLOW "\033[1;33m"
#define RESET "\033[0m"

static void print_valid(const char *text) {
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    fputs(valid, stderr);
}

Status report_failure(Status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *line = g_strdup_printf("[Error] baa: %s\n", message);
    print_valid(line);
    return status;
}

char *report_message(const Diagnostic *diagnostic) {
    if (diagnostic->kind == DIAG_SEMANTIC)
        return g_strdup_printf(_("semantic error: %s"), diagnostic->message);
    if (diagnostic->kind == DIAG_INTERNAL)
        return g_strdup_printf(_("internal error: %s"), diagnostic->message);
    return g_strdup(diagnostic->message);
}

static unsigned columns_of(gunichar c) {
    return g_unichar_iszerowidth(c) ? 0 : g_unichar_iswide(c) ? 2 : 1;
}

static void append_excerpt(GString *out, Location place, Span span, const char *colour) {
    uint32_t length;
    const char *line = source_line(place.file, place.line, &length), *end = line + length;
    const char *first = line + place.column - 1, *start = first;
    const char *last = first + MIN(span.end - MIN(span.end, span.start), (size_t)(end - first));
    for (int i = 0; i < CONTEXT && start > line; i++)
        start = g_utf8_prev_char(start);

    g_autoptr(GString) under = g_string_new(start > line ? " " : "");
    g_string_append_printf(out, "\n%8u | %s", place.line, start > line ? "…" : "");
    unsigned carets = 0, shown = 0;
    const char *c = start;
    for (; c < end && shown <= 2 * CONTEXT; c = g_utf8_next_char(c), shown++) {
        /* Controls and overrides would let the source rewrite the terminal's display. */
        gunichar letter = g_utf8_get_char_validated(c, end - c);
        if (letter > 0x10FFFF || (g_unichar_iscntrl(letter) && letter != '\t') ||
            letter == 0x202D || letter == 0x202E)
            letter = 0xFFFD;
        g_string_append_unichar(out, letter);
        for (unsigned i = 0; c < first && i < columns_of(letter); i++)
            g_string_append_c(under, letter == '\t' ? '\t' : ' ');
        if (c >= first && c < last)
            carets += columns_of(letter);
    }
    g_autofree char *marks = g_strnfill(MAX(carets, 1), '^');
    g_string_append_printf(out, "%s\n%11s%s%s%s%s\n", c < end ? "…" : "", "", under->str, colour,
                           marks, *colour != '\0' ? RESET : "");
}

static void append_place(GString *out, const SourceSet *sources, Span span, const char *message,
                         const char *colour) {
    Location place = source_locate(sources, span.start);
    if (place.file != NULL)
        g_string_append_printf(out, "%s:%u:%u: ", place.file->path, place.line, place.column);
    g_string_append_printf(out, "%s\n", message);
    if (place.file != NULL)
        append_excerpt(out, place, span, colour);
}

void report_place(const SourceSet *sources, Span span, const char *header, const char *message) {
    g_autoptr(GString) out = g_string_new(header);
    append_place(out, sources, span, message, "");
    print_valid(out->str);
}

static void print_diagnostic(const SourceSet *sources, const Diagnostic *diagnostic,
                             bool has_colour) {
    const DiagnosticInfo *info = diag_info(diagnostic->kind);
    const char *colour = !has_colour ? "" : diagnostic->is_error ? RED : YELLOW;
    g_autoptr(GString) out = g_string_new(colour);
    g_string_append_printf(out, "[%s]%s [%s] [%s] ", diagnostic->is_error ? "Error" : "Warning",
                           has_colour ? RESET : "", info->code, info->category);
    g_autofree char *message = info->flag != NULL
                                   ? g_strdup_printf("[-W%s] %s", info->flag, diagnostic->message)
                                   : report_message(diagnostic);
    append_place(out, sources, diagnostic->span, message, colour);

    const char *hint = diagnostic->hint;
    if (hint == NULL && diagnostic->fixes.count > 0)
        hint = diagnostic->fixes.items[0].title;
    if (hint != NULL)
        g_string_append_printf(out, "    = %s: %s\n", _("help"), hint);
    VEC_EACH(i, diagnostic->notes) {
        const Note *note = &diagnostic->notes.items[i];
        g_string_append_printf(out, "    = %s: ", _("note"));
        append_place(out, sources, note->span, note->message, "");
    }
    print_valid(out->str);
}

void report_text(const Unit *unit, bool has_colour) {
    const Diagnostics *diagnostics = &unit->diagnostics;
    VEC_EACH(i, diagnostics->list)
        print_diagnostic(&unit->sources, diagnostics->list.items[i], has_colour);
    if (diagnostics->error_count + diagnostics->warning_count > diagnostics->list.count)
        fprintf(stderr, "%s\n", _("There are more problems than are shown. Mend these first."));
}
