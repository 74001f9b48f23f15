/* Errors and warnings, collected as data. Messages are already translated, and code inside them
 * stands between `backticks`. */
#pragma once

#include "base/i18n.h"
#include "base/source.h"

#define DIAGNOSTIC_MAX_SHOWN 200 /* errors, and again warnings */

typedef enum DiagnosticKind {
    DIAG_SYNTAX,   /* B0001: text, tokens, directives and grammar */
    DIAG_SEMANTIC, /* B1000; the printers add the "semantic error" prefix */
    DIAG_INTERNAL, /* B9000: a fault of the compiler, such as a failed verification */
    WARN_UNUSED_VARIABLE,
    WARN_DEAD_CODE,
    WARN_IMPLICIT_RETURN,
    WARN_SHADOW_VARIABLE,
    WARN_IMPLICIT_NARROWING,
    WARN_SIGNED_UNSIGNED_COMPARE,
    WARN_ENCODING,           /* on by default */
    WARN_DIRECTION_OVERRIDE, /* on by default */
    DIAG_KIND_COUNT,
} DiagnosticKind;

/* A set of warnings, one bit for each kind. */
typedef uint32_t WarningSet;
#define WARNING_BIT(kind) (1u << (kind))
#define WARNINGS_DEFAULT (WARNING_BIT(WARN_ENCODING) | WARNING_BIT(WARN_DIRECTION_OVERRIDE))
#define WARNINGS_ALL (WARNING_BIT(DIAG_KIND_COUNT) - WARNING_BIT(WARN_UNUSED_VARIABLE))

typedef struct DiagnosticInfo {
    const char *code;        /* "B1104" */
    const char *category;    /* "syntax", "semantic", "internal" or "warning" */
    const char *flag;        /* the NAME of -WNAME; NULL for errors */
    const char *explanation; /* untranslated */
} DiagnosticInfo;

/* An edit that is safe to apply: `text` replaces `span`. */
typedef struct Fix {
    const char *id; /* "insert-dot"; it is published behind the diagnostic's code */
    const char *title;
    Span span;
    const char *text;
} Fix;

/* A second place that matters, such as the earlier definition. */
typedef struct Note {
    Span span;
    const char *message;
} Note;

typedef struct Diagnostic {
    DiagnosticKind kind;
    bool is_error;
    Span span;
    const char *message;
    const char *hint; /* or NULL */
    VEC(Note) notes;
    VEC(Fix) fixes;
    Fix guess; /* likely but not safe, so only a person may apply it; no `text` if there is none */
} Diagnostic;

typedef struct Diagnostics {
    Arena arena;
    VEC(Diagnostic *) list;
    uint32_t error_count; /* both counts include those not kept */
    uint32_t warning_count;
    WarningSet enabled;
    bool warnings_are_errors;
} Diagnostics;

const DiagnosticInfo *diag_info(DiagnosticKind kind);

/* Reports an error or a warning. Gives NULL for a warning that is off and past the limit; the
 * functions below accept that. */
Diagnostic *diag_report(Diagnostics *diagnostics, DiagnosticKind kind, Span span,
                        const char *format, ...) G_GNUC_PRINTF(4, 5);
Diagnostic *diag_vreport(Diagnostics *diagnostics, DiagnosticKind kind, Span span,
                         const char *format, va_list arguments) G_GNUC_PRINTF(4, 0);
void diag_hint(Diagnostics *diagnostics, Diagnostic *diagnostic, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
void diag_note(Diagnostics *diagnostics, Diagnostic *diagnostic, Span span, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
void diag_fix(Diagnostics *diagnostics, Diagnostic *diagnostic, const char *id, Span span,
              const char *text, const char *title_format, ...) G_GNUC_PRINTF(6, 7);
/* Sets the diagnostic's guess: `span` was meant to read `text`. */
void diag_guess(Diagnostics *diagnostics, Diagnostic *diagnostic, Span span, const char *text);

static inline bool diag_wants(const Diagnostics *diagnostics, DiagnosticKind warning) {
    return (diagnostics->enabled & WARNING_BIT(warning)) != 0;
}

/* No more errors will be kept, so a front end may stop. */
static inline bool diag_is_full(const Diagnostics *diagnostics) {
    return diagnostics->error_count > DIAGNOSTIC_MAX_SHOWN;
}

/* source_load, with its failure, a legacy encoding and direction overrides reported. `from` is the
 * directive that asked for the file, if any. */
const SourceFile *diag_load_source(Diagnostics *diagnostics, SourceSet *sources, const char *path,
                                   Span from);

/* The warnings of diag_load_source, for a file that came another way. */
void diag_check_source(Diagnostics *diagnostics, const SourceFile *file);

/* Puts the diagnostics of each file in the order of its text. */
void diag_sort(Diagnostics *diagnostics, const SourceSet *sources);
void diag_free(Diagnostics *diagnostics);
