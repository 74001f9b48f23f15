/* The quick ways of wording a message give what the C library's would. */
#include "base/arena.h"
#include "base/i18n.h"

#define CHECK_FORMAT(...)                                                 \
    do {                                                                  \
        g_autofree char *expected = g_strdup_printf(__VA_ARGS__);         \
        g_assert_cmpstr(arena_printf(&arena, __VA_ARGS__), ==, expected); \
    } while (0)

static void test_formats(void) {
    Arena arena = {0};
    g_autofree char *long_text = g_strnfill(10000, 'x');
    CHECK_FORMAT("plain");
    CHECK_FORMAT("%s", "");
    CHECK_FORMAT("%s%s and `%s`.", "a", "%s", "قيمة");
    CHECK_FORMAT("%2$s before %1$s, %2$s", "one", long_text);
    CHECK_FORMAT("%s %s %s %s %s", "1", "2", "3", "4", "5");
    CHECK_FORMAT("%s is %d%% of %.2s", "this", 50, "that");
    CHECK_FORMAT("%s %3s", "a", "b");
    arena_free(&arena);
}

static void test_switching_language(void) {
    for (int round = 0; round < 4; round++) {
        bool is_arabic = round % 2 == 0;
        i18n_init(is_arabic ? "ar" : "en");
        g_assert_cmpstr(_("it is a folder"), ==, dgettext(TEXT_DOMAIN, "it is a folder"));
        g_assert_cmpint(g_str_is_ascii(_("it is a folder")), !=, is_arabic);
        g_assert_cmpstr(NUMBER(-1234567890), ==, is_arabic ? "-١٢٣٤٥٦٧٨٩٠" : "-1234567890");
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/messages/formats", test_formats);
    g_test_add_func("/messages/switching-language", test_switching_language);
    return g_test_run();
}
