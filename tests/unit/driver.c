/* The compiler as a library: decoding, concurrent and cancelled compilations, and IR cut
 * short. */
#include "driver/compilation.h"
#include "driver/languages.h"

static char *corpus_text(const char *name) {
    g_autofree char *path = g_test_build_filename(G_TEST_DIST, "conformance", "run", name, NULL);
    char *text;
    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    return text;
}

static CompileOptions options_for(const char *path, const char *text) {
    CompileOptions options = compile_options_default();
    options.path = path;
    options.text = text;
    options.opt.level = 2;
    options.x86.wants_text = true;
    return options;
}

/* Our quick check of UTF-8 accepts exactly what GLib's does. */
static void test_utf8_validation(void) {
    static const char *const parts[] = {"a",    "س",        " ",    "€",    "😀",           "سلام",
                                        "\xC0", "\xC1\x80", "\x80", "\xD8", "\xED\xA0\x80"};
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int round = 0; round < 20000; round++) {
        g_autoptr(GString) bytes = g_string_new("\xEF\xBB\xBF");
        for (int i = g_rand_int_range(random, 0, 24); i > 0; i--) {
            bool may_damage = g_rand_int_range(random, 0, 12) == 0;
            g_string_append(
                bytes, parts[g_rand_int_range(random, 0, may_damage ? G_N_ELEMENTS(parts) : 6)]);
        }
        TextFormat format;
        size_t length;
        const char *end;
        g_autofree char *text = text_decode(bytes->str, bytes->len, &length, &format, NULL);
        g_assert_cmpint(text != NULL, ==, g_utf8_validate(bytes->str, -1, &end));
        g_assert_cmpuint(length, ==, end - bytes->str - (text != NULL ? 3 : 0));
    }
}

static gpointer assemble(gpointer text) {
    CompileOptions options = options_for("program.baa", text);
    g_autoptr(Compilation) compilation = compile(&options);
    GString *assembly = g_string_new(NULL);
    x86_write_assembly(compilation->x86, assembly);
    return g_string_free(assembly, FALSE);
}

static void test_two_at_once(void) {
    g_autofree char *text = corpus_text("app_calculator.baa");
    g_autofree char *alone = assemble(text);
    g_assert_nonnull(strstr(alone, "main"));
    GThread *threads[4];
    for (size_t i = 0; i < G_N_ELEMENTS(threads); i++)
        threads[i] = g_thread_new(NULL, assemble, text);
    for (size_t i = 0; i < G_N_ELEMENTS(threads); i++) {
        g_autofree char *together = g_thread_join(threads[i]);
        g_assert_cmpstr(together, ==, alone);
    }
}

static void test_cancelled(void) {
    g_autofree char *text = corpus_text("app_calculator.baa");
    Cancel cancel = {0};
    cancel_raise(&cancel);
    CompileOptions options = options_for("program.baa", text);
    options.cancel = &cancel;
    g_autoptr(Compilation) compilation = compile(&options);
    g_assert_cmpint(compilation->reached, ==, STAGE_NONE);
}

static void test_ir_prefixes(void) {
    g_autofree char *source = corpus_text("opt_switch_fallthrough.baa");
    CompileOptions options = options_for("program.baa", source);
    options.goal = STAGE_OPTIMIZED;
    options.opt.stop_after = opt_step_count(&options.opt) - 1;
    g_autoptr(Compilation) original = compile(&options);
    g_autoptr(GString) text = g_string_new(NULL);
    ir_print_module(text, original->unit.module, IR_NAMES_ARABIC);

    for (size_t length = 0; length <= text->len; length += length + 17 > text->len ? 1 : 17) {
        g_autofree char *prefix = g_strndup(text->str, length);
        options = options_for("program.ir", prefix);
        options.front_end.keeps_index = true;
        g_autoptr(Compilation) compilation = compile(&options);
        g_assert_true(compilation_has_errors(compilation) ||
                      compilation->reached == STAGE_GENERATED);
        g_assert_true(length < text->len || !compilation_has_errors(compilation));
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/driver/utf8-validation", test_utf8_validation);
    g_test_add_func("/driver/two-at-once", test_two_at_once);
    g_test_add_func("/driver/cancelled", test_cancelled);
    g_test_add_func("/driver/ir-prefixes", test_ir_prefixes);
    return g_test_run();
}
