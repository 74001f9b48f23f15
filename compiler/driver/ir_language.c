#include "driver/ir_language.h"

#include "ir/parse.h"
#include "ir/print.h"
#include "ir/words.h"

static TokenClass class_of(const IrToken *token) {
    switch (token->kind) {
    case IR_TOKEN_WORD:
        for (int type = 0; type < IR_TYPE_COUNT; type++) {
            if (strcmp(token->text, ir_type_words[type][0]) == 0 ||
                strcmp(token->text, ir_type_words[type][1]) == 0)
                return TOKEN_TYPE;
        }
        return strcmp(token[1].text, ":") == 0 ? TOKEN_NAME : TOKEN_KEYWORD;
    case IR_TOKEN_NUMBER:
        return strchr(token->text, '.') != NULL ? TOKEN_REAL : TOKEN_INTEGER;
    case IR_TOKEN_TEXT:
        return TOKEN_TEXT;
    case IR_TOKEN_MARK:
        return TOKEN_PUNCTUATION;
    case IR_TOKEN_INVALID:
        return TOKEN_INVALID;
    default:
        return TOKEN_NAME;
    }
}

static void show_tokens(Unit *unit, const IrToken *tokens) {
    for (const IrToken *token = tokens; token->kind != IR_TOKEN_END; token++) {
        ShownToken shown = {token->span, class_of(token)};
        shown.text = source_span_text(&unit->sources, token->span, &shown.length);
        if (token->kind != IR_TOKEN_LINE_END)
            VEC_PUSH(&unit->arena, unit->tokens, shown);
    }
}

static Node *form_new(Unit *unit, const char *label, const char *detail, Span span,
                      uint32_t count) {
    Node *node = node_new(&unit->arena, NODE_FORM, span, count);
    node_make_form(&unit->arena, node, label, NULL);
    node->form->detail = detail;
    return node;
}

static Node *block_node(Unit *unit, const IrBlock *block) {
    IrNames names = i18n_is_arabic() ? IR_NAMES_ARABIC : IR_NAMES_ENGLISH;
    g_autoptr(GString) label = g_string_new(NULL);
    ir_write_label(label, block, names);
    uint32_t count = 0;
    IR_EACH_INST(inst, block)
        count++;
    Node *node =
        form_new(unit, N_("Block"), arena_strdup(&unit->arena, label->str), block->span, count);
    count = 0;
    IR_EACH_INST(inst, block)
        node->children[count++] =
            form_new(unit, N_("Instruction"), ir_op_words[inst->op][names], inst->span, 0);
    return node;
}

static Node *symbol_node(Unit *unit, const IrSymbol *declared) {
    const IrFunction *function = ir_as_function(&declared->value);
    Symbol *symbol =
        symbol_new(&unit->arena, function != NULL ? SYMBOL_FUNCTION : SYMBOL_VARIABLE,
                   declared->name, NULL, (Span){declared->span.start, declared->span.start});
    symbol->storage = STORAGE_EXTERNAL;
    symbol->is_defined = declared->linkage != IR_IMPORTED;
    VEC_PUSH(&unit->arena, unit->symbols, symbol);

    Node *node =
        form_new(unit, function != NULL ? N_("Function") : N_("Variable"), declared->name->text,
                 declared->span, function != NULL ? function->block_count : 0);
    const IrBlock *block = function != NULL ? function->first : NULL;
    for (uint32_t i = 0; block != NULL; block = block->next)
        node->children[i++] = block_node(unit, block);
    return node;
}

static void show_tree(Unit *unit) {
    const IrModule *module = unit->module;
    VEC(Node *) nodes = {0};
    for (uint32_t i = 0;
         unit->options.keeps_index && i < module->globals.count + module->functions.count; i++) {
        const IrSymbol *symbol = i < module->globals.count
                                     ? &module->globals.items[i]->symbol
                                     : &module->functions.items[i - module->globals.count]->symbol;
        Node *node = span_is_set(symbol->span) ? symbol_node(unit, symbol) : NULL;
        if (node != NULL)
            VEC_PUSH(&unit->arena, nodes, node);
    }
    unit->tree = node_with(&unit->arena, NODE_PROGRAM, span_in(unit->file, 0, unit->file->length),
                           NULL, nodes.count, nodes.items);
}

static void analyze(Unit *unit) {
    g_auto(Arena) scratch = {0};
    const IrToken *tokens = ir_lex(unit->file, &scratch, &unit->diagnostics);
    unit->module = ir_module_new(&unit->names, unit->options.target);
    ir_parse(unit->module, tokens, &unit->diagnostics);
    if (unit->options.keeps_index)
        show_tokens(unit, tokens);
    show_tree(unit);
}

/* Nothing in this tree has a type. */
static void write_type(GString *out, const Type *type) {
}

static void write_declaration(GString *out, const Symbol *symbol) {
    g_string_append_printf(out, "@%s", symbol->name->text);
}

const Language ir_language = {
    .id = "ir",
    .title = N_("IR"),
    .extensions = (const char *const[]){".ir", NULL},
    .is_right_to_left = true,
    .line_comment = "//",
    .member_operators = (const char *const[]){NULL},
    .keywords = (const char *const[]){NULL},
    .analyze = analyze,
    .write_type = write_type,
    .write_declaration = write_declaration,
};
