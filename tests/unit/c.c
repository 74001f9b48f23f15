/* The C front end as the editor uses it: unfinished texts, the index, and Format Document. */
#include "c/c.h"
#include "c/lexer.h"
#include "driver/compilation.h"

static const char sample[] =
    "#include <stdarg.h>\n"
    "#define MAX(a, ...) ((a) > __VA_ARGS__ ? #a[0] : a##1) /* أكبر */\n"
    "#if defined MAX && 1 << 2 > 'a' / 50\n"
    "typedef struct node { int value : 4, *links[2]; union { char c; float f; }; } Node;\n"
    "#else\n#endif\n"
    "enum { A = sizeof(Node), B } e; _Static_assert(B, \"b\" L\"\\x41\");\n"
    "static Node table[] = {[1] = {.value = 1, 0, .c = 'x'}, 2};\n"
    "static int (*pick(const char name[static 1], ...))(void);\n"
    "double sum(int عدد, ...) {\n"
    "    va_list list; va_start(list, عدد);\n"
    "    for (int i = 0, i1; i < عدد; i++) switch (i) { case A: continue; default: i1 = MAX(i, 2); }\n"
    "    do { Node *p = &(Node){عدد}; p->value += (*p).links[0][1]--; goto end; } while (0);\n"
    "    end: if (!e) return _Generic(1.5e0f, float: va_arg(list, double), default: 0); else;\n"
    "}\n";

static Compilation *analyze(const char *text, Stage goal) {
    CompileOptions options = compile_options_default();
    options.path = "sample.c";
    options.text = text;
    options.language = &c_language;
    options.goal = goal;
    options.warnings = WARNINGS_ALL;
    options.front_end.keeps_index = true;
    return compile(&options);
}

/* Describes every node as the tree view does. Gives the last that has `kind` and a child. */
static const Node *describe(const Unit *unit, const Node *node, NodeKind kind, GString *out) {
    const Node *found = node->kind == kind && node->count > 0 ? node : NULL;
    g_assert_true(source_file_at(&unit->sources, node->span.start) == unit->file);
    g_assert_cmpuint(node->span.start, <=, node->span.end);
    g_assert_cmpuint(node->span.end, <=, unit->file->base + unit->file->length);
    g_string_append(out, node_label(node));
    node_write_detail(out, node, &unit->sources);
    if (node->type != NULL)
        c_language.write_type(out, node->type);
    for (uint32_t i = 0; i < node->count; i++) {
        const Node *inner =
            node->children[i] != NULL ? describe(unit, node->children[i], kind, out) : NULL;
        found = inner != NULL ? inner : found;
    }
    return found;
}

static char *tokens_of(const char *text) {
    g_auto(Arena) arena = {0};
    NameTable names = {0};
    GString *out = g_string_new(NULL);
    Lexer lexer = c_lexer(&arena, &names, text, 0);
    lexer.keeps_comments = true;
    Token token;
    for (c_lex(&lexer, &token); token.kind != TK_END; c_lex(&lexer, &token))
        g_string_append_printf(out, "%.*s\n", (int)token.length, token_text(&token));
    name_table_free(&names);
    return g_strchomp(g_string_free(out, false));
}

static void check_text(const char *text) {
    g_autoptr(Compilation) compilation = analyze(text, STAGE_OPTIMIZED);
    const Unit *unit = &compilation->unit;
    g_autoptr(GString) out = g_string_new(NULL);
    describe(unit, unit->tree, NODE_ERROR, out);
    VEC_EACH(i, unit->symbols)
        c_language.write_declaration(out, unit->symbols.items[i]);
    VEC_EACH(i, unit->diagnostics.list)
        g_assert_cmpint(unit->diagnostics.list.items[i]->kind, !=, DIAG_INTERNAL);
    g_assert_true(compilation_has_errors(compilation) != (compilation->reached == STAGE_OPTIMIZED));

    g_autofree char *formatted = c_language.format(text);
    g_autofree char *before = tokens_of(text), *after = tokens_of(formatted);
    g_assert_cmpstr(before, ==, after);
}

static void test_prefixes(void) {
    g_autoptr(Compilation) whole = analyze(sample, STAGE_OPTIMIZED);
    g_assert_false(compilation_has_errors(whole));
    for (const char *end = sample; *end != '\0'; end = g_utf8_next_char(end)) {
        g_autofree char *prefix = g_strndup(sample, (size_t)(end - sample));
        check_text(prefix);
    }
}

static void test_words_removed(void) {
    for (const char *gap = strchr(sample, ' '); gap != NULL; gap = strchr(gap + 1, ' ')) {
        g_autofree char *text = g_strdup_printf("%.*s%s", (int)(gap - sample), sample,
                                                gap + 1 + strcspn(gap + 1, " \n"));
        check_text(text);
    }
}

static const Symbol *symbol_named(const Unit *unit, const char *name) {
    VEC_EACH(i, unit->symbols) {
        if (strcmp(unit->symbols.items[i]->name->text, name) == 0)
            return unit->symbols.items[i];
    }
    g_assert_not_reached();
}

static void test_declarations(void) {
    static const char *const declarations[][2] = {
        {"MAX", "#define MAX(a, ...) ((a) > __VA_ARGS__ ? #a[0] : a##1)"},
        {"node", "struct node"},
        {"Node", "typedef struct node Node"},
        {"value", "int value : 4"},
        {"links", "int *links[2]"},
        {"B", "B = 33"},
        {"table", "static Node table[3]"},
        {"pick", "static int (*pick(const char *name, ...))(void)"},
        {"sum", "double sum(int عدد, ...)"},
        {"p", "Node *p"},
        {"end", "end:"},
    };
    g_autoptr(Compilation) compilation = analyze(sample, STAGE_ANALYZED);
    for (size_t i = 0; i < G_N_ELEMENTS(declarations); i++) {
        g_autoptr(GString) out = g_string_new(NULL);
        c_language.write_declaration(out, symbol_named(&compilation->unit, declarations[i][0]));
        g_assert_cmpstr(out->str, ==, declarations[i][1]);
    }
}

static void test_references(void) {
    g_autoptr(Compilation) compilation = analyze(sample, STAGE_ANALYZED);
    const Unit *unit = &compilation->unit;
    const Symbol *counter = symbol_named(unit, "i");
    uint32_t mentions = 0, length;
    VEC_EACH(i, unit->references) {
        const Reference *reference = &unit->references.items[i];
        const char *text = source_span_text(&unit->sources, reference->span, &length);
        g_assert_cmpmem(text, length, reference->symbol->name->text,
                        reference->symbol->name->length);
        mentions += reference->symbol == counter;
    }
    g_assert_cmpuint(mentions, ==, 5);
    const char *scope = source_span_text(&unit->sources, counter->scope, &length);
    g_assert_true(g_str_has_prefix(scope, "i = 0") && g_str_has_prefix(scope + length, "\n    do"));
    VEC_EACH(i, unit->tokens)
        g_assert_true(source_file_at(&unit->sources, unit->tokens.items[i].span.start) ==
                      unit->file);
}

static void test_unfinished_member(void) {
    g_autoptr(Compilation) compilation = analyze(
        "struct s { int a; };\nint f(struct s *p) {\n    return 1 + p->\n}\n", STAGE_ANALYZED);
    g_autoptr(GString) out = g_string_new(NULL);
    const Node *access = describe(&compilation->unit, compilation->unit.tree, NODE_ERROR, out);
    c_language.write_type(g_string_truncate(out, 0), access->children[0]->type);
    g_assert_cmpstr(out->str, ==, "struct s *");
    g_assert_cmpuint(compilation->unit.diagnostics.error_count, ==, 1);
}

static void test_format(void) {
    static const char tidy[] = "#include <stdio.h>\n"
                               "\n"
                               "typedef struct {\n"
                               "    int a : 3, *b[2];\n"
                               "} Pair;\n"
                               "enum {A, B};\n"
                               "static int *f(Pair *p, char **v) { // why\n"
                               "    int t[] = {1, -2, [3] = (int)-p->a};\n"
                               "    for (int i = 0; i < 2; i++)\n"
                               "        if (!v[i])\n"
                               "            t[i] = i ? a * b : sizeof(Pair) - -1;\n"
                               "        else if (i)\n"
                               "            continue;\n"
                               "        else {\n"
                               "            g(&t[0], (Pair){1},\n"
                               "                *v);\n"
                               "        }\n"
                               "    switch (x++ + ++y) {\n"
                               "    case A:\n"
                               "        /* both */\n"
                               "    default: {\n"
                               "        break;\n"
                               "    }\n"
                               "    }\n"
                               "    do {\n"
                               "        x -= (size_t)y;\n"
                               "    } while (x);\n"
                               "end:\n"
                               "    return (int *)p;\n"
                               "}\n";
    g_autofree char *formatted = c_language.format(
        "  #include <stdio.h>\n\n\n\ntypedef struct{int a:3,*b[2];}Pair;enum{A,B};\n"
        "static int*f(Pair *p,char**v)\n{ // why\nint t[]={1,-2,[3]=(int)-p->a};for(int i=0;i<2;i++)"
        "if(!v[i])t[i]=i?a*b:sizeof(Pair)- -1;else if(i)continue;else{g(&t[0],(Pair){1},\n*v);}"
        "switch(x+++ ++y){case A:\n/* both */\ndefault:{break;}}do\n{x-=(size_t) y;}\nwhile(x);end:return(int*)p;}");
    g_assert_cmpstr(formatted, ==, tidy);
    g_autofree char *again = c_language.format(tidy);
    g_assert_cmpstr(again, ==, tidy);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/c/prefixes", test_prefixes);
    g_test_add_func("/c/words-removed", test_words_removed);
    g_test_add_func("/c/declarations", test_declarations);
    g_test_add_func("/c/references", test_references);
    g_test_add_func("/c/unfinished-member", test_unfinished_member);
    g_test_add_func("/c/format", test_format);
    return g_test_run();
}
