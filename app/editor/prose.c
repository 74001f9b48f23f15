/* A scanner for the comments and quotes that all our languages write alike. */
#include "prose.h"

#include <string.h>

static Prose block_comment(const char *start, const char *body) {
    const char *close = strstr(body, "*/");
    const char *end = close != NULL ? close + 2 : body + strlen(body);
    return (Prose){start, body, close != NULL ? close : end, end};
}

static Prose line_comment(const char *start) {
    const char *body = start + strspn(start, *start == ';' ? ";" : "/");
    const char *end = body + strlen(body);
    return (Prose){start, body, end, end};
}

static Prose quotation(const char *start) {
    const char *at = start + 1;
    while (*at != '\0' && *at != *start)
        at += at[0] == '\\' && at[1] != '\0' ? 2 : 1;
    return (Prose){start, start + 1, at, *at == '\0' ? at : at + 1};
}

gboolean prose_find(ProseSyntax syntax, const char *text, gboolean in_comment, Prose *prose) {
    if (in_comment) {
        *prose = block_comment(text, text);
        return TRUE;
    }
    for (const char *at = text; *at != '\0'; at++) {
        if (*at == '"' || *at == '\'')
            *prose = quotation(at);
        else if ((at[0] == '/' && at[1] == '/') || (*at == ';' && syntax.has_semicolon_comments))
            *prose = line_comment(at);
        else if (at[0] == '/' && at[1] == '*' && syntax.has_block_comments)
            *prose = block_comment(at, at + 2);
        else
            continue;
        return TRUE;
    }
    return FALSE;
}

gboolean prose_is_open(ProseSyntax syntax, const char *text, gboolean in_comment) {
    Prose prose;
    for (; prose_find(syntax, text, in_comment, &prose); text = prose.end, in_comment = FALSE)
        if (prose.body_end == prose.end)
            return TRUE;
    return FALSE;
}

int prose_open_brackets_before(ProseSyntax syntax, const char *text, int open) {
    int depth = 0, lowest = 0;
    for (const char *end = text + strlen(text); text < end;) {
        Prose prose = {end, end, end, end};
        prose_find(syntax, text, FALSE, &prose);
        for (; text < prose.start; text++) {
            depth += (strchr("([{", *text) != NULL) - (strchr(")]}", *text) != NULL);
            lowest = MIN(lowest, depth);
        }
        text = prose.end;
    }
    return MAX(open - depth, -lowest);
}

gboolean is_word_character(gunichar character) {
    return character == '_' || character == U'؟' || g_unichar_isalnum(character) ||
           g_unichar_ismark(character) || g_unichar_type(character) == G_UNICODE_FORMAT;
}
