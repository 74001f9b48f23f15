#include "tree/unit.h"

const char *token_class_label(TokenClass token_class) {
    static const char *const labels[] = {
        [TOKEN_KEYWORD] = N_("Keyword"),
        [TOKEN_TYPE] = N_("Type"),
        [TOKEN_NAME] = N_("Name"),
        [TOKEN_INTEGER] = N_("Integer"),
        [TOKEN_REAL] = N_("Real number"),
        [TOKEN_TEXT] = N_("Text"),
        [TOKEN_CHARACTER] = N_("Character"),
        [TOKEN_OPERATOR] = N_("Operator"),
        [TOKEN_PUNCTUATION] = N_("Punctuation"),
        [TOKEN_DIRECTIVE] = N_("Directive"),
        [TOKEN_INVALID] = N_("Invalid"),
    };
    return _(labels[token_class]);
}

void unit_clear(Unit *unit) {
    ir_module_free(unit->module);
    diag_free(&unit->diagnostics);
    source_set_free(&unit->sources);
    name_table_free(&unit->names);
    arena_free(&unit->arena);
    *unit = (Unit){0};
}
