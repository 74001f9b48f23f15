/* Mini-Rust and YAPL on half-typed and garbled text, and the bars of the borrows view. */
#include "driver/compilation.h"
#include "driver/languages.h"

#define MUTATIONS 60

static const char *const samples[] = {
    "minirust/semantics.sq",     "minirust/borrows_refused.sq",
    "minirust/types_refused.sq", "minirust/syntax_refused.sq",
    "yapl/features.ir",          "yapl/refused.ir",
};

/* The front end alone, which spares each of thousands of texts a thread. */
static void analyze(Unit *unit, const char *path, const char *text) {
    *unit = (Unit){language_by_id(g_str_has_suffix(path, ".sq") ? "sq" : "yapl"),
                   {.keeps_index = true}};
    unit->file = source_add_text(&unit->sources, path, text, strlen(text), false);
    unit->language->analyze(unit);
}

static void check_compiles(const Unit *unit) {
    CompileOptions options = compile_options_default();
    options.path = unit->file->path;
    options.text = unit->file->text;
    options.language = unit->language;
    options.goal = STAGE_OPTIMIZED;
    options.opt.level = 0;
    options.opt.verifies = true;
    g_autoptr(Compilation) compilation = compile(&options);
    if (compilation_has_errors(compilation))
        g_error("%s in\n%s", compilation->unit.diagnostics.list.items[0]->message, options.text);
}

/* Asks of a tree all that the views do. */
static void show_tree(const Unit *unit, const Node *node, GString *out) {
    if (node == NULL)
        return;
    g_assert_cmpuint(node->span.start, <=, node->span.end);
    g_assert_cmpuint(node->span.end, <=, unit->file->base + unit->file->length);
    g_string_assign(out, node_label(node));
    node_write_detail(out, node, &unit->sources);
    if (node->type != NULL)
        unit->language->write_type(out, node->type);
    g_assert_true(g_utf8_validate(out->str, -1, NULL));
    for (uint32_t i = 0; i < node->count; i++)
        show_tree(unit, node->children[i], out);
}

static void check_survives(const char *path, const char *text) {
    if (!g_utf8_validate(text, -1, NULL))
        return;
    Unit unit;
    analyze(&unit, path, text);
    VEC_EACH(i, unit.diagnostics.list)
        g_assert_true(span_is_set(unit.diagnostics.list.items[i]->span));
    g_autoptr(GString) out = g_string_new(NULL);
    show_tree(&unit, unit.tree, out);
    VEC_EACH(i, unit.references)
        unit.language->write_declaration(out, unit.references.items[i].symbol);
    if (unit.diagnostics.error_count == 0 && unit.tree->count > 0)
        check_compiles(&unit);
    unit_clear(&unit);
}

static char *read_sample(const char *name) {
    char *text = NULL;
    g_assert_true(g_file_get_contents(g_test_get_filename(G_TEST_DIST, "programs", name, NULL),
                                      &text, NULL, NULL));
    /* The comments that mark results would only slow the test. */
    g_autoptr(GRegex) mark = g_regex_new(" (//|;)[>~^].*", 0, 0, NULL);
    g_autofree char *marked = text;
    return g_regex_replace_literal(mark, marked, -1, 0, "", 0, NULL);
}

/* Each function is cut at every byte, after the first line of its file. */
static void test_prefixes(gconstpointer name) {
    g_autofree char *text = read_sample(name);
    g_auto(GStrv) parts = g_strsplit(text, "\n\n", -1);
    int head = (int)strcspn(text, "\n");
    for (guint i = 0; parts[i] != NULL; i++) {
        for (int length = 0; parts[i][length] != '\0'; length++) {
            g_autofree char *prefix =
                g_strdup_printf("%.*s\n%.*s", i > 0 ? head : 0, text, length, parts[i]);
            check_survives(name, prefix);
        }
    }
}

/* Drops words, or puts others of the file in their place. */
static void test_mutations(gconstpointer name) {
    g_autofree char *text = read_sample(name);
    g_auto(GStrv) words = g_regex_split_simple("(?=\\W)|(?<=\\W)", text, 0, 0);
    gint32 count = (gint32)g_strv_length(words);
    g_autoptr(GRand) random = g_rand_new_with_seed(g_str_hash(name));
    for (int i = 0; i < (g_test_thorough() ? 100 : 1) * MUTATIONS; i++) {
        g_autofree char **changed = g_memdup2(words, (count + 1) * sizeof *words);
        for (int edits = g_rand_int_range(random, 1, 4); edits > 0; edits--)
            changed[g_rand_int_range(random, 0, count)] =
                g_rand_boolean(random) ? words[g_rand_int_range(random, 0, count)] : "";
        g_autofree char *mutant = g_strjoinv("", changed);
        check_survives(name, mutant);
    }
}

static void test_borrow_bars(void) {
    Unit unit;
    analyze(&unit, "bars.sq",
            "fn f(p: &mut i32) {\n"
            "    let mut a = 1;\n"
            "    f(&mut a);\n"
            "    { let r = &a;\n"
            "      a = 2;\n"
            "    }\n"
            "}\n");
    g_autoptr(GString) bars = g_string_new(NULL);
    VEC_EACH(i, unit.borrows) {
        static const char *const kinds[] = {"", "&", "&mut "};
        const Borrow *bar = &unit.borrows.items[i];
        g_string_append_printf(bars, "%s%s %u-%u", kinds[bar->kind], bar->name,
                               source_locate(&unit.sources, bar->extent.start).line,
                               source_locate(&unit.sources, bar->extent.end).line);
        if (bar->holder != NULL)
            g_string_append_printf(bars, " in %s", bar->holder);
        VEC_EACH(j, bar->conflicts)
            g_string_append_printf(
                bars, " against %u",
                source_locate(&unit.sources, bar->conflicts.items[j].span.start).line);
        g_string_append(bars, "; ");
    }
    g_assert_cmpstr(bars->str, ==, "p 1-7; a 2-7; r 4-6; &mut a 3-3; &a 4-6 in r against 5; ");
    unit_clear(&unit);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(samples); i++) {
        g_autofree char *prefixes = g_strconcat("/prefixes/", samples[i], NULL);
        g_autofree char *mutations = g_strconcat("/mutations/", samples[i], NULL);
        g_test_add_data_func(prefixes, samples[i], test_prefixes);
        g_test_add_data_func(mutations, samples[i], test_mutations);
    }
    g_test_add_func("/borrows/bars", test_borrow_bars);
    return g_test_run();
}
