/* YAPL as the rest of Mijhar sees it. */
#include "yapl/program.h"
#include "yapl/yapl.h"

static void analyze(Unit *unit) {
    YaplProgram program = {unit, &unit->arena, &unit->diagnostics};
    yapl_read(&program);
    yapl_resolve(&program);
    if (unit->diagnostics.error_count == 0 && unit->options.is_to_be_run)
        yapl_check_runnable(&program);
    if (unit->diagnostics.error_count == 0 && !cancel_is_raised(unit->cancel))
        yapl_lower(&program);
}

static void write_type(GString *out, const Type *type) {
    type = type->kind == TYPE_FUNCTION ? type->target : type;
    g_string_append(out, type->kind == TYPE_VOID ? "VOID" : "WORD");
}

static void write_function(GString *out, const YaplFunction *function) {
    g_string_append_printf(out, "FUNC %s(", function->symbol->name->text);
    VEC_EACH(i, function->parameters) {
        const Name *name = function->parameters.items[i].name;
        g_string_append_printf(out, "%s%s", i > 0 ? ", " : "", name != NULL ? name->text : "");
    }
    write_type(g_string_append(out, ") "), function->symbol->type);
}

static void write_declaration(GString *out, const Symbol *symbol) {
    const YaplEntity *entity = symbol->front_end;
    const char *name = symbol->name->text;
    switch (entity->kind) {
    case YAPL_FUNCTION:
        write_function(out, entity->function);
        break;
    case YAPL_DATA:
        g_string_append_printf(out, "DATA %s [0x%04X]", name, entity->value);
        break;
    case YAPL_CONSTANT:
        g_string_append_printf(out, "CONST %s 0x%04X", name, entity->value);
        break;
    default:
        g_string_append_printf(out, "%s %s", entity->kind == YAPL_PLACE ? "LABEL" : "WORD", name);
    }
}

static const char *const keywords[] = {
    "DATA",      "CONST",   "STRUCT",  "FIELD",    "ENDSTRUCT", "FUNC",  "VISIBILITY", "PUBLIC",
    "STATIC",    "RETURN",  "PARAMS",  "PARAM",    "LOCALS",    "LOCAL", "FRAMESIZE",  "ENDFUNC",
    "BOOTSTRAP", "ASM",     "CONST.W", "CONST.B",  "COPY",      "ADDR",  "LOAD.W",     "LOAD.B",
    "LOAD.BU",   "STORE.W", "STORE.B", "SETPARAM", "PUSH",      "POP",   "ADD.W",      "SUB.W",
    "MUL.W",     "DIV.S",   "DIV.U",   "MOD.S",    "MOD.U",     "NEG.W", "AND.W",      "OR.W",
    "XOR.W",     "NOT.W",   "SHL.W",   "SHR.W",    "SAR.W",     "EQ.W",  "NE.W",       "LT.S",
    "LE.S",      "GT.S",    "GE.S",    "LT.U",     "LE.U",      "GT.U",  "GE.U",       "LABEL",
    "JUMP",      "JUMPZ",   "JUMPNZ",  "ARG",      "CALL",      NULL,
};

static const BuiltIn built_ins[] = {
    {"Putc", "CALL Putc, 1", N_("Writes the low byte of its argument.")},
    {"Getc", "t = CALL Getc, 0", N_("Reads a byte, or gives `0xFFFF` at the end of the input.")},
    {NULL},
};

const Language yapl_language = {
    .id = "yapl",
    .title = N_("YAPL three-address code"),
    .extensions = (const char *const[]){".ir", NULL},
    .line_comment = ";",
    .member_operators = (const char *const[]){NULL},
    .keywords = keywords,
    .built_ins = built_ins,
    .analyze = analyze,
    .write_type = write_type,
    .write_declaration = write_declaration,
};
