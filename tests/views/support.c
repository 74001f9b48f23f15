/* The test program of the views. Only the tests under /window need a display. */
#include "support.h"

const char sample[] = "int putchar(int);\n"
                      "int area(int side) {\n"
                      "    int scale = 5 * 6;\n"
                      "    int unused = side - 9;\n"
                      "    return side * scale;\n"
                      "}\n"
                      "int mix(int a, int b, int c, int n) {\n"
                      "    int total = 0;\n"
                      "    for (int i = 0; i < n; i++) {\n"
                      "        total += (a ^ i) + b * c;\n"
                      "        putchar(46);\n"
                      "    }\n"
                      "    return total + a - b;\n"
                      "}\n"
                      "int main(void) {\n"
                      "    return mix(1, 2, 3, 10) + area(2) == 0;\n"
                      "}\n";

void settle(MijharModel *model) {
    for (gboolean is_busy = TRUE; is_busy;) {
        while (g_main_context_iteration(NULL, FALSE))
            continue;
        g_object_get(model, "busy", &is_busy, NULL);
        if (is_busy)
            g_main_context_iteration(NULL, TRUE);
    }
}

MijharModel *model_of(const char *path, const char *text) {
    MijharModel *model =
        g_object_new(MIJHAR_TYPE_MODEL, "level", 2, "ir-names", IR_NAMES_ENGLISH, NULL);
    mijhar_model_set_source(model, path, text, NULL);
    settle(model);
    return model;
}

void edit(MijharModel *model, const char *text) {
    mijhar_model_set_source(model, mijhar_model_get_options(model).path, text, NULL);
    settle(model);
}

char *replaced(const char *text, const char *old, const char *replacement) {
    GString *out = g_string_new(text);
    g_assert_cmpuint(g_string_replace(out, old, replacement, 0), ==, 1);
    return g_string_free(out, FALSE);
}

void put_caret(MijharModel *model, const char *needle) {
    const char *text = mijhar_model_get_options(model).text;
    g_assert_nonnull(strstr(text, needle));
    guint offset = strstr(text, needle) - text;
    mijhar_model_select_source(model, offset, offset, NULL);
    settle(model);
}

void assert_selected(MijharModel *model, const char *expected) {
    Span span = mijhar_model_get_selection(model)->span;
    uint32_t length = 0;
    const char *text =
        span_is_set(span)
            ? source_span_text(&mijhar_model_get_latest(model)->unit.sources, span, &length)
            : "";
    g_autofree char *selected = g_strndup(text, length);
    g_assert_cmpstr(selected, ==, expected);
}

guint step_named(MijharModel *model, const char *name) {
    const History *history = mijhar_model_get_history(model);
    VEC_EACH(i, history->steps) {
        if (strcmp(history->steps.items[i].info->name, name) == 0)
            return i;
    }
    g_error("no step is named %s", name);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    i18n_init("en");
    add_logic_tests();
    add_model_tests();
    add_window_tests();
    return g_test_run();
}
