/* The model: what it keeps across edits, errors and changes of setting. */
#include "support.h"

static const char *watched(MijharModel *model) {
    return mijhar_model_get_history(model)->function_name;
}

static void count(guint *counter) {
    ++*counter;
}

static void test_only_the_last_text_arrives(void) {
    g_autoptr(MijharModel) model = mijhar_model_new();
    guint arrivals = 0;
    g_signal_connect_swapped(model, "compiled", G_CALLBACK(count), &arrivals);
    for (guint i = 0; i < 20; i++) {
        g_autofree char *text = g_strdup_printf("int f%u(void) { return 1; }", i);
        mijhar_model_set_source(model, "a.c", text, NULL);
    }
    g_assert_false(mijhar_model_is_current(model));
    settle(model);
    g_assert_true(mijhar_model_is_current(model));
    g_assert_cmpuint(arrivals, ==, 1);
    g_assert_cmpstr(watched(model), ==, "f19");
}

static void test_it_may_go_while_compiling(void) {
    MijharModel *model = mijhar_model_new();
    g_object_add_weak_pointer(G_OBJECT(model), (gpointer *)&model);
    mijhar_model_set_source(model, "a.c", sample, NULL);
    g_object_unref(model);
    g_assert_null(model);
    g_object_unref(model_of("a.c", sample));
}

static void test_the_watch_follows_the_caret(void) {
    g_autoptr(MijharModel) model = model_of("a.c", sample);
    g_assert_cmpstr(watched(model), ==, "main");
    put_caret(model, "* 6");
    g_assert_cmpstr(watched(model), ==, "area");
    assert_selected(model, "5 * 6");
    put_caret(model, "int putchar");
    g_assert_cmpstr(watched(model), ==, "area");
    g_object_set(model, "pinned", TRUE, NULL);
    put_caret(model, "^ i");
    g_assert_cmpstr(watched(model), ==, "area");
}

static void test_a_caret_waits_for_its_text(void) {
    g_autoptr(MijharModel) model = model_of("a.c", sample);
    g_autofree char *text = g_strconcat("int late(int x) { return x << 3; }\n", sample, NULL);
    mijhar_model_set_source(model, "a.c", text, NULL);
    put_caret(model, "<< 3");
    assert_selected(model, "x << 3");
    g_assert_cmpstr(watched(model), ==, "late");
}

static void test_an_edit_keeps_step_and_selection(void) {
    g_autoptr(MijharModel) model = model_of("a.c", sample);
    put_caret(model, "^ i");
    mijhar_model_set_step(model, 7);
    g_autofree char *text = g_strconcat("/* moved down */\n", sample, NULL);
    edit(model, text);
    assert_selected(model, "(a ^ i)");
    g_assert_cmpuint(mijhar_model_get_step(model), ==, 7);

    guint last = mijhar_model_get_history(model)->steps.count - 1;
    mijhar_model_set_step(model, last);
    g_object_set(model, "level", 0, NULL);
    settle(model);
    g_assert_cmpuint(mijhar_model_get_step(model), <, last);
    g_object_set(model, "level", 2, NULL);
    settle(model);
    g_assert_cmpuint(mijhar_model_get_step(model), ==, last);
}

static void test_errors_keep_the_good_result(void) {
    g_autoptr(MijharModel) model = model_of("a.c", sample);
    g_autofree char *broken =
        replaced(sample, "int putchar(int);", "int putchar(int); int oops = ;");
    edit(model, broken);
    g_assert_true(compilation_has_errors(mijhar_model_get_latest(model)));
    g_assert_cmpstr(mijhar_model_get_good(model)->unit.file->text, ==, sample);

    /* The good text is replayed for another function, and spans cross between the two texts. */
    put_caret(model, "* 6");
    g_assert_cmpstr(watched(model), ==, "area");
    Span span = mijhar_model_get_good_span(model);
    g_assert_cmpuint(span.start - mijhar_model_get_good(model)->unit.file->base, ==,
                     strstr(sample, "5 * 6") - sample);
    mijhar_model_select_good(model, (MijharSelection){{span.start, span.start + 1}});
    assert_selected(model, "5");

    edit(model, sample);
    g_assert_true(mijhar_model_get_good(model) == mijhar_model_get_latest(model));
}

static void test_a_follower_shares_text_and_selection(void) {
    g_autoptr(MijharModel) leader = model_of("a.c", sample);
    g_autoptr(MijharModel) follower = mijhar_model_new_follower(leader, leader);
    g_object_set(follower, "level", 0, NULL);
    settle(leader);
    g_autofree char *text = replaced(sample, "5 * 6", "1000 + 7 * 8");
    mijhar_model_set_source(leader, "a.c", text, NULL);
    put_caret(leader, "* 8");
    settle(follower);
    g_assert_cmpstr(watched(follower), ==, "area");
    assert_selected(follower, "7 * 8");
    g_assert_cmpuint(mijhar_model_get_options(leader).opt.level, ==, 2);
    g_assert_cmpuint(mijhar_model_get_history(follower)->steps.count, <,
                     mijhar_model_get_history(leader)->steps.count);
}

static void test_a_follower_of_a_faulty_text(void) {
    g_autoptr(MijharModel) leader = model_of("a.c", sample);
    edit(leader, "int broken(");
    g_autoptr(MijharModel) follower = mijhar_model_new_follower(leader, leader);
    g_object_set(follower, "level", 0, NULL);
    settle(leader);
    g_assert_cmpuint(mijhar_model_get_history(follower)->steps.count, <,
                     mijhar_model_get_history(leader)->steps.count);
}

void add_model_tests(void) {
    g_test_add_func("/model/last-text", test_only_the_last_text_arrives);
    g_test_add_func("/model/gone", test_it_may_go_while_compiling);
    g_test_add_func("/model/watch", test_the_watch_follows_the_caret);
    g_test_add_func("/model/waiting-caret", test_a_caret_waits_for_its_text);
    g_test_add_func("/model/edit", test_an_edit_keeps_step_and_selection);
    g_test_add_func("/model/faulty-leader", test_a_follower_of_a_faulty_text);
    g_test_add_func("/model/errors", test_errors_keep_the_good_result);
    g_test_add_func("/model/follower", test_a_follower_shares_text_and_selection);
}
