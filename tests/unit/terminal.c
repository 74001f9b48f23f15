/* The console's filter gives the same text wherever the program's output is cut. */
#include "app/run/terminal.h"

#include <string.h>

static const struct {
    const char *bytes;
    const char *text;
} cases[] = {
    {"سلام 😀\n", "سلام 😀\n"},
    {"a\xff"
     "b\xd8"
     "c\x80",
     "a�b�c�"},
    {"\xed\xa0\x80 \xc0\xaf \xe2\x82", "� � �"},
    {"\033[1;31mأحمر\033[0m\033(B!", "أحمر!"},
    {"\033]0;عنوان\a1\033]2;x\033\\2", "12"},
    {"\033]never ended\nnext", "\nnext"},
    {"one\r\n10%\r20%\rdone\n", "one\ndone\n"},
    {"أب\bج\n\b\ta\a", "أج\n\ta"},
};

static void test_every_cut(void) {
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        gsize size = strlen(cases[i].bytes);
        for (gsize cut = 0; cut <= size; cut++) {
            g_autoptr(GString) out = g_string_new(NULL);
            Terminal terminal = {0};
            terminal_feed(&terminal, cases[i].bytes, cut, out);
            g_assert_true(g_utf8_validate(out->str, (gssize)out->len, NULL));
            terminal_feed(&terminal, cases[i].bytes + cut, size - cut, out);
            terminal_finish(&terminal, out);
            g_assert_cmpstr(out->str, ==, cases[i].text);
        }
    }
}

static void test_random_bytes(void) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(GString) out = g_string_new(NULL);
    Terminal terminal = {0};
    for (guint i = 0; i < 100000; i++) {
        char byte = (char)g_rand_int(random);
        terminal_feed(&terminal, &byte, 1, out);
    }
    g_assert_cmpuint(out->len, >, 10000);
    g_assert_true(g_utf8_validate(out->str, (gssize)out->len, NULL));
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/terminal/every-cut", test_every_cut);
    g_test_add_func("/terminal/random-bytes", test_random_bytes);
    return g_test_run();
}
