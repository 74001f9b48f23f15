/* Mini-Rust as the rest of Mijhar sees it. */
#include "minirust/front.h"
#include "minirust/lexer.h"
#include "minirust/minirust.h"

static void analyze(Unit *unit) {
    Sq sq = {unit, &unit->arena, &unit->diagnostics};
    unit->tree = sq_parse(&sq);
    sq_check(&sq, unit->tree);
}

const Language minirust_language = {
    .id = "sq",
    .title = N_("Mini-Rust"),
    .extensions = (const char *const[]){".sq", NULL},
    .has_borrows = true,
    .line_comment = "//",
    .member_operators = (const char *const[]){NULL},
    .keywords = sq_keywords,
    .built_ins = sq_built_ins,
    .analyze = analyze,
    .write_type = sq_write_type,
    .write_declaration = sq_write_declaration,
};
