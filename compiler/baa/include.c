/* Finds the file that `#تضمين` names. The embedded standard header is the last resort. */
#include "baa/library.h"
#include "baa/preprocessor.h"

#define MAX_INCLUDE_DEPTH 200
#define MAX_INCLUDED_MEBIBYTES 128
#define INCLUDE_OVERHEAD 4096 /* so that empty files count too */

static const char *base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

bool baa_is_standard_header(const SourceFile *file) {
    return strcmp(base_name(file->path), BAA_STANDARD_HEADER) == 0;
}

static void add_candidate(GPtrArray *candidates, const char *folder, const char *subfolder,
                          const char *path) {
    if (folder != NULL && *folder != '\0')
        g_ptr_array_add(candidates, g_build_filename(strcmp(folder, ".") == 0 ? "" : folder,
                                                     subfolder, path, NULL));
}

/* For g_free; NULL if it is nowhere. */
static char *search(Preprocessor *pp, const char *path) {
    g_autoptr(GPtrArray) candidates = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *beside = g_path_get_dirname(pp->frame.file->path);
    const char *home = g_getenv("BAA_HOME");
    if (!g_path_is_absolute(path))
        add_candidate(candidates, beside, "", path);
    add_candidate(candidates, ".", "", path);
    add_candidate(candidates, home, "", path);
    for (const char *const *dir = pp->unit->options.include_dirs; dir != NULL && *dir != NULL;
         dir++)
        add_candidate(candidates, *dir, "", path);
    if (base_name(path) == path) {
        add_candidate(candidates, beside, "stdlib", path);
        add_candidate(candidates, ".", "stdlib", path);
        add_candidate(candidates, g_getenv("BAA_STDLIB"), "", path);
        add_candidate(candidates, home, "stdlib", path);
    }
    for (guint i = 0; i < candidates->len; i++)
        if (source_exists(&pp->unit->sources, candidates->pdata[i]))
            return g_strdup(candidates->pdata[i]);
    return NULL;
}

static const SourceFile *load(Preprocessor *pp, const char *path, Span span) {
    Unit *unit = pp->unit;
    g_autofree char *found = search(pp, path);
    if (found != NULL)
        return diag_load_source(&unit->diagnostics, &unit->sources, found, span);
    if (strcmp(base_name(path), BAA_STANDARD_HEADER) == 0 ||
        strcmp(base_name(path), "baalib.baa") == 0)
        return baa_library_file(unit, BAA_STANDARD_HEADER);
    Diagnostic *error = diag_report(&unit->diagnostics, DIAG_SYNTAX, span,
                                    _("Cannot find the included file `%s`"), path);
    diag_hint(&unit->diagnostics, error,
              _("Put it beside this file, or name its folder with `-I`."));
    return NULL;
}

/* For g_free; NULL after an error. A path has no escapes, so it is not lexed as a text. */
static char *read_path(Preprocessor *pp, Span *span) {
    Lexer line = pp->frame.lexer;
    line.is_one_line = true;
    baa_skip_space(&line);
    const char *start = line.at;
    const char *closing = *start == '"' ? start + 1 + strcspn(start + 1, "\"\n") : start;
    char *path = NULL;
    if (*closing == '"') {
        line.at = closing + 1;
        path = g_strndup(start + 1, closing - start - 1);
    } else if (*start == '"' || baa_is_fancy_quote(g_utf8_get_char(start))) {
        Token token;
        baa_lex(&line, &token);
        path = token.kind == TOK_TEXT ? g_strdup((const char *)token.text->data) : NULL;
    } else {
        line.at = strchrnul(start, '\n');
        baa_lexer_error(&line, start, line.at,
                        _("A path between double quotes must follow `#تضمين`"));
    }
    pp->frame.lexer.at = line.at;
    *span = baa_lexer_span(&line, start, line.at);
    return path != NULL ? g_strdelimit(path, "\\", '/') : NULL;
}

static bool is_same_file(const SourceFile *a, const SourceFile *b) {
    return a == b || (a->canonical != NULL && g_strcmp0(a->canonical, b->canonical) == 0);
}

static bool is_being_read(const Preprocessor *pp, const SourceFile *file) {
    VEC_EACH(i, pp->outer)
        if (is_same_file(pp->outer.items[i].file, file))
            return true;
    return is_same_file(pp->frame.file, file);
}

const SourceFile *baa_read_include(Preprocessor *pp, Span *path_span) {
    Diagnostics *diagnostics = &pp->unit->diagnostics;
    g_autofree char *path = read_path(pp, path_span);
    const SourceFile *file = path != NULL ? load(pp, path, *path_span) : NULL;
    if (file == NULL)
        return NULL;
    if (is_being_read(pp, file)) {
        diag_report(diagnostics, DIAG_SYNTAX, *path_span,
                    _("`%s` includes itself, directly or through other files"), path);
        return NULL;
    }
    pp->included_bytes += file->length + INCLUDE_OVERHEAD;
    if (pp->outer.count >= MAX_INCLUDE_DEPTH)
        diag_report(diagnostics, DIAG_SYNTAX, *path_span, _("Includes nest more than %s deep"),
                    NUMBER(MAX_INCLUDE_DEPTH));
    else if (pp->included_bytes > (uint64_t)MAX_INCLUDED_MEBIBYTES << 20)
        diag_report(diagnostics, DIAG_SYNTAX, *path_span,
                    _("The included files come to more than %s MiB"),
                    NUMBER(MAX_INCLUDED_MEBIBYTES));
    else
        return file;
    pp->has_stopped = true;
    return NULL;
}
