/* C as a Language: runs the preprocessor and the parser over a unit. */
#include "c/c.h"

#include "c/format.h"
#include "c/headers.h"
#include "c/parser.h"

#define KEYWORD(kind, text) text,

static const char snippet_prelude[] =
    "#include <assert.h>\n#include <ctype.h>\n#include <limits.h>\n#include <math.h>\n"
    "#include <stdbool.h>\n#include <stdint.h>\n#include <stdio.h>\n#include <stdlib.h>\n"
    "#include <string.h>\n";

static bool has_main(Unit *unit) {
    Lexer lexer = c_lexer(&unit->arena, &unit->names, unit->file->text, unit->file->base);
    const Name *entry = name_of(&unit->names, "main");
    Token last = {0}, token;
    for (c_lex(&lexer, &token); token.kind != TK_END; last = token, c_lex(&lexer, &token)) {
        if (token.kind == TK_OPEN_PAREN && last.kind == TK_NAME && last.name == entry)
            return true;
    }
    return false;
}

static int compare_references(const void *a, const void *b, void *unused) {
    uint32_t first = ((const Reference *)a)->span.start,
             second = ((const Reference *)b)->span.start;
    return (first > second) - (first < second);
}

/* A macro may use an argument twice, and a header may be read twice; the text has each name once.
 */
static void drop_repeated_references(Unit *unit) {
    Reference *references = unit->references.items;
    uint32_t count = 0;
    if (unit->references.count > 0)
        g_qsort_with_data(references, (int)unit->references.count, sizeof(Reference),
                          compare_references, NULL);
    VEC_EACH(i, unit->references) {
        if (count == 0 || references[count - 1].span.start != references[i].span.start)
            references[count++] = references[i];
    }
    unit->references.count = count;
}

static void analyze(Unit *unit) {
    Parser parser = {unit, &unit->arena, &unit->diagnostics};
    bool is_wrapped = unit->options.is_snippet && !has_main(unit);
    c_tag_keywords(&unit->names);
    c_types_init(&parser.types, &unit->arena, unit->options.target);
    c_preprocessor_start(&parser.pp, unit, is_wrapped ? snippet_prelude : "");
    c_advance(&parser);
    unit->tree = is_wrapped ? c_snippet(&parser) : c_translation_unit(&parser);
    drop_repeated_references(unit);
    arena_free(&parser.pp.scratch);
}

const Language c_language = {
    .id = "c",
    .title = N_("C"),
    .extensions = (const char *const[]){".c", ".h", NULL},
    .line_comment = "//",
    .member_operators = (const char *const[]){".", "->", NULL},
    .keywords = (const char *const[]){C_KEYWORDS(KEYWORD) NULL},
    .built_ins = c_built_ins,
    .analyze = analyze,
    .write_type = c_write_type,
    .write_declaration = c_write_declaration,
    .format = c_format,
};
