/* Reads the headers of resources/include from the compiler's resources. Those under bits/ hold what
 * several standard headers share. */
#include "c/headers.h"

#include "c-headers.h"
#include "c/lexer.h"

#define FOLDER "/mijhar/include/"

static GBytes *read_header(const char *name) {
    g_autofree char *path = g_strconcat(FOLDER, name, NULL);
    return g_resource_lookup_data(c_headers_get_resource(), path, 0, NULL);
}

const SourceFile *c_load_header(SourceSet *sources, const char *name) {
    g_autoptr(GBytes) bytes = read_header(name);
    if (bytes == NULL)
        return NULL;
    g_autofree char *path = g_strdup_printf("<%s>", name);
    return source_add_text(sources, path, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes),
                           true);
}

static int compare_names(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static GStrv list_headers(void) {
    g_auto(GStrv) entries =
        g_resource_enumerate_children(c_headers_get_resource(), FOLDER, 0, NULL);
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    qsort(entries, g_strv_length(entries), sizeof(char *), compare_names);
    for (char **entry = entries; *entry != NULL; entry++) {
        if (g_str_has_suffix(*entry, ".h"))
            g_strv_builder_add(names, *entry);
    }
    return g_strv_builder_end(names);
}

char *c_header_names(void) {
    g_auto(GStrv) names = list_headers();
    return g_strjoinv(", ", names);
}

/* Whether a header defines the name as a macro, or has it last before the `(` or `;` of a
 * declaration. */
static bool declares(const char *header, const char *name) {
    g_autoptr(GBytes) bytes = read_header(header);
    g_auto(Arena) arena = {0};
    NameTable names = {0};
    const Name *wanted = name_of(&names, name), *define = name_of(&names, "define"), *last = NULL;
    Lexer lexer = c_lexer(&arena, &names, g_bytes_get_data(bytes, NULL), 0);
    bool is_found = false, is_directive = false;
    int depth = 0;
    Token token;
    for (c_lex(&lexer, &token); token.kind != TK_END && !is_found; c_lex(&lexer, &token)) {
        const Name *word = token.kind == TK_NAME ? token.name : NULL;
        if ((token.flags & TOKEN_STARTS_LINE) != 0)
            is_directive = token.kind == TK_HASH;
        bool ends_name = token.kind == TK_OPEN_PAREN || token.kind == TK_SEMICOLON ||
                         token.kind == TK_OPEN_BRACKET;
        is_found = is_directive ? last == define && word == wanted
                                : last == wanted && ends_name && depth == 0;
        depth += (token.kind == TK_OPEN_BRACE) - (token.kind == TK_CLOSE_BRACE);
        last = word;
    }
    name_table_free(&names);
    return is_found;
}

char *c_header_that_declares(const char *name) {
    if (declares("bits/common.h", name))
        return g_strdup("stddef.h");
    g_auto(GStrv) headers = list_headers();
    for (char **header = headers; *header != NULL; header++) {
        if (declares(*header, name))
            return g_strdup(*header);
    }
    return NULL;
}

void c_write_predefined_macros(GString *out, Target target) {
    static const char *const months[] = {"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                         "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};
    g_autoptr(GBytes) common = read_header("bits/predefined.h");
    g_string_append(out, target == TARGET_WINDOWS ? "#define _WIN32 1\n" : "");
    g_string_append(out, g_bytes_get_data(common, NULL));

    const char *epoch = g_getenv("SOURCE_DATE_EPOCH");
    time_t now = epoch != NULL ? (time_t)g_ascii_strtoll(epoch, NULL, 10) : time(NULL);
    struct tm parts;
    if ((epoch != NULL ? gmtime_r : localtime_r)(&now, &parts) == NULL)
        parts = (struct tm){.tm_mday = 1, .tm_year = 70};
    g_string_append_printf(out,
                           "#define __DATE__ \"%s %2d %d\"\n#define __TIME__ \"%02d:%02d:%02d\"\n",
                           months[parts.tm_mon], parts.tm_mday, parts.tm_year + 1900, parts.tm_hour,
                           parts.tm_min, parts.tm_sec);
}
