/* The Baa front end as the editor uses it: on unfinished text, for its index, and to lay text out.
 */
#include "baa/baa.h"
#include "tree/lower.h"

#define EDITS_PER_PROGRAM 6

static Unit *analyze(const char *text) {
    Unit *unit = g_new0(Unit, 1);
    unit->language = &baa_language;
    unit->options = (FrontEndOptions){.keeps_index = true, .runtime_checks = CHECK_ALL};
    unit->diagnostics.enabled = WARNINGS_ALL;
    unit->file = source_add_text(&unit->sources, "program.baa", text, strlen(text), false);
    baa_language.analyze(unit);
    return unit;
}

static void free_unit(Unit *unit) {
    unit_clear(unit);
    g_free(unit);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Unit, free_unit)

/* Does what the tree view does. */
static void describe_tree(const Unit *unit, const Node *node, GString *out) {
    if (node == NULL)
        return;
    g_assert_cmpint(node->kind, <, NODE_KIND_COUNT);
    g_assert_cmpuint(node->span.start, <=, node->span.end);
    g_string_assign(out, node_label(node));
    node_write_detail(out, node, &unit->sources);
    if (node->type != NULL)
        baa_language.write_type(out, node->type);
    for (uint32_t i = 0; i < node->count; i++)
        describe_tree(unit, node->children[i], out);
}

static char *tokens_of(const Unit *unit) {
    GString *out = g_string_new(NULL);
    VEC_EACH(i, unit->tokens)
        g_string_append_printf(out, "%.*s\n", (int)unit->tokens.items[i].length,
                               unit->tokens.items[i].text);
    return g_string_free(out, false);
}

static char *without_spaces(const char *text) {
    GString *out = g_string_new(NULL);
    for (; *text != '\0'; text++)
        if (!g_ascii_isspace(*text))
            g_string_append_c(out, *text);
    return g_string_free(out, false);
}

static void assert_survives(const char *text) {
    g_autoptr(Unit) unit = analyze(text);
    g_autoptr(GString) out = g_string_new(NULL);
    describe_tree(unit, unit->tree, out);
    if (unit->diagnostics.error_count == 0)
        lower_unit(unit, NULL, NULL);
    VEC_EACH(i, unit->references)
        baa_language.write_declaration(out, unit->references.items[i].symbol);
    VEC_EACH(i, unit->diagnostics.list) {
        g_assert_cmpint(unit->diagnostics.list.items[i]->kind, !=, DIAG_INTERNAL);
        g_assert_true(g_utf8_validate(unit->diagnostics.list.items[i]->message, -1, NULL));
    }
    g_autofree char *laid_out = baa_language.format(text);
    g_autofree char *before = without_spaces(text), *after = without_spaces(laid_out);
    g_assert_cmpstr(before, ==, after);
}

static char *read_program(const char *path) {
    g_autofree char *whole = g_test_build_filename(G_TEST_DIST, path, NULL);
    char *text;
    g_assert_true(g_file_get_contents(whole, &text, NULL, NULL));
    return text;
}

static void for_each_program(void (*check)(const char *text)) {
    static const char *const folders[] = {"conformance/run", "programs/baa"};
    for (size_t i = 0; i < G_N_ELEMENTS(folders); i++) {
        g_autoptr(GDir) folder =
            g_dir_open(g_test_get_filename(G_TEST_DIST, folders[i], NULL), 0, NULL);
        for (const char *name; (name = g_dir_read_name(folder)) != NULL;) {
            g_autofree char *path = g_build_filename(folders[i], name, NULL);
            if (!g_str_has_suffix(name, ".baa"))
                continue;
            g_autofree char *text = read_program(path);
            check(text);
        }
    }
}

static void test_every_prefix(void) {
    static const char *const paths[] = {
        "conformance/run/lang_preprocessor.baa",
        "conformance/run/lang_inline_assembly.baa",
        "conformance/run/lang_variadic_narrow.baa",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        g_autofree char *text = read_program(paths[i]);
        for (const char *end = text; *end != '\0'; end = g_utf8_next_char(end)) {
            g_autofree char *prefix = g_strndup(text, end - text);
            assert_survives(prefix);
        }
    }
}

/* Puts a random stretch of the text in place of another, as a careless edit would. */
static void survive_edits(const char *text) {
    g_autoptr(GRand) random = g_rand_new_with_seed(g_str_hash(text));
    int length = (int)g_utf8_strlen(text, -1);
    int rounds = EDITS_PER_PROGRAM * (g_test_thorough() ? length / 20 : 1);
    for (int round = 0; round < rounds; round++) {
        const char *places[4];
        for (int i = 0; i < 4; i += 2) {
            int start = g_rand_int_range(random, 0, length);
            int end = start + g_rand_int_range(random, 0, 24);
            places[i] = g_utf8_offset_to_pointer(text, start);
            places[i + 1] = g_utf8_offset_to_pointer(text, MIN(end, length));
        }
        g_autofree char *edited =
            g_strdup_printf("%.*s%.*s%s", (int)(places[0] - text), text,
                            (int)(places[3] - places[2]), places[2], places[1]);
        assert_survives(edited);
    }
}

static void test_edits(void) {
    for_each_program(survive_edits);
}

static void test_mistakes(void) {
    g_autofree char *table = read_program("programs/baa/mistakes.txt");
    g_auto(GStrv) rows = g_strsplit(table, "\n", -1);
    for (char **row = rows; *row != NULL; row++) {
        const char *end = strstr(*row, " => ");
        if (end == NULL)
            continue;
        g_autoptr(GString) text = g_string_new_len(*row, end - *row);
        g_string_replace(text, "@", "", 0);
        g_string_replace(text, "⏎", "\n", 0);
        g_string_replace(text, "⟦", "صحيح الرئيسية() { ", 0);
        g_string_replace(text, "⟧", " إرجع ٠. }", 0);
        assert_survives(text->str);
    }
}

static void keep_tokens_when_laid_out(const char *text) {
    g_autofree char *once = baa_language.format(text), *twice = baa_language.format(once);
    g_assert_cmpstr(once, ==, twice);
    g_autoptr(Unit) before = analyze(text);
    g_autoptr(Unit) after = analyze(once);
    g_autofree char *old_tokens = tokens_of(before), *new_tokens = tokens_of(after);
    g_assert_cmpstr(old_tokens, ==, new_tokens);
}

static void test_layout(void) {
    for_each_program(keep_tokens_when_laid_out);
    g_autofree char *untidy = read_program("programs/baa/layout/untidy.baa");
    g_autofree char *tidy = read_program("programs/baa/layout/tidy.baa");
    g_autofree char *laid_out = baa_language.format(untidy);
    g_assert_cmpstr(laid_out, ==, tidy);
    keep_tokens_when_laid_out(untidy);
}

static const char indexed[] = "#تعريف حد 3\n"
                              "تعداد لون { أحمر }\n"
                              "هيكل نقطة { صحيح قيم[حد]. }\n"
                              "نوع م = هيكل نقطة*.\n"
                              "عدم د(م ن، ...) {\n"
                              "    ساكن ثابت صحيح س = -لون:أحمر.\n"
                              "    { اطبع طول_نص(\"\") + ن:قيم[س]. }\n"
                              "    ن:";

static void test_index(void) {
    g_autoptr(Unit) unit = analyze(indexed);
    g_autoptr(GString) all = g_string_new("\n");
    VEC_EACH(i, unit->references) {
        Reference reference = unit->references.items[i];
        uint32_t length;
        const char *text = source_span_text(&unit->sources, reference.span, &length);
        g_assert_cmpmem(text, length, reference.symbol->name->text, reference.symbol->name->length);
        g_string_append_printf(all, "%u ",
                               source_locate(&unit->sources, reference.span.start).line);
        baa_language.write_declaration(all, reference.symbol);
        g_string_append_c(all, '\n');
    }
    static const char *const wanted[] = {
        "\n3 #تعريف حد 3\n",        "\n4 هيكل نقطة\n",
        "\n5 نوع م = هيكل نقطة*\n", "\n5 عدم د(هيكل نقطة* ن، ...)\n",
        "\n6 لون:أحمر = ٠\n",       "\n7 صحيح قيم[٣]\n",
        "\n7 ساكن ثابت صحيح س\n",   "\n7 صحيح طول_نص(نص ن)\n",
        "\n8 هيكل نقطة* ن\n",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(wanted); i++)
        if (strstr(all->str, wanted[i]) == NULL)
            g_test_fail_printf("%s is not in %s", wanted[i], all->str);
    const Symbol *local = VEC_LAST(unit->symbols);
    g_assert_cmpuint(source_locate(&unit->sources, local->scope.start).line, ==, 6);
    g_assert_cmpuint(local->scope.end, ==, unit->file->base + unit->file->length);
    g_assert_cmpuint(unit->diagnostics.error_count, ==, 1);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/baa/every-prefix", test_every_prefix);
    g_test_add_func("/baa/edits", test_edits);
    g_test_add_func("/baa/mistakes", test_mistakes);
    g_test_add_func("/baa/layout", test_layout);
    g_test_add_func("/baa/index", test_index);
    return g_test_run();
}
