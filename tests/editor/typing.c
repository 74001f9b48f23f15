/* Typing, and the commands that need no compiler. */
#include "app/editor/buffer.h"
#include "desk.h"

static void test_whole_programs(void) {
    static const char *const programs[][2] = {
        {"a.baa", "// قوس ( وحيد\nصحيح الرئيسية() {\n    صحيح م[٢] = {١، ٢}.\n\n"
                  "    إذا ((م[٠]) < ٢) {\n        اطبع \"(\\\"\".\n    } وإلا {\n"
                  "        اطبع ')'.\n    }\n    اختر (١) {\n        حالة ١:\n"
                  "            توقف.\n    }\n    إرجع ٠.\n}\n"},
        {"a.c",
         "/* don't ( */\nint f(int a,\n    int b) {\n    return f(\n        a, '\\'');\n}\n"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(programs); i++) {
        g_autoptr(Desk) desk = desk_open(programs[i][0], "");
        g_autofree char *expected = g_strconcat(programs[i][1], "|", NULL);
        desk_type(desk, programs[i][1]);
        g_assert_cmpstr(desk_text(desk), ==, expected);
    }
}

static void test_keys(void) {
    static const char *const cases[][3] = {
        /* the text, the keys, the result */
        {"|", "د(", "د(|)"},
        {"|", "د(\b", "د|"},
        {"|س", "(", "(|س"},
        {"د(س|)", ")", "د(س)|)"},
        {"|", "{\n", "{\n    |\n}"},
        {"|", "{\n{\nس\n}\n}", "{\n    {\n        س\n    }\n}|"},
        {"{\n    س|", "\n}", "{\n    س\n}|"},
        {"\tس {|", "\n", "\tس {\n\t\t|"},
        {"  س|", "\n\n", "  س\n\n  |"},
        {"// {|", "\n", "// {\n|"},
        {"|", "وإﻻ", "وإلا|"},
        {"سأَ|", "\b", "سأ|"},
        {"سأ|", "\b", "س|"},
        {"س = ab|", "\b", "س = a|"},
    };
    g_autoptr(Desk) desk = desk_open("a.baa", "");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        desk_set(desk, cases[i][0]);
        desk_type(desk, cases[i][1]);
        g_assert_cmpstr(desk_text(desk), ==, cases[i][2]);
    }
    desk_set(desk, "");
    g_action_group_activate_action(mijhar_editor_get_actions(desk->editor), "insert",
                                   g_variant_new_string("["));
    g_object_set(desk->editor, "auto-pair", FALSE, NULL);
    desk_type(desk, "(");
    g_assert_cmpstr(desk_text(desk), ==, "[(|]");
}

static void test_comments_and_lines(void) {
    g_autoptr(Desk) desk = desk_open("a.baa", "  أ\n\n    ب\n");
    g_signal_emit_by_name(desk->view, "select-all", TRUE);
    desk_do(desk, "toggle-comment");
    g_assert_cmpstr(desk_text(desk), ==, "|  // أ\n\n  //   ب\n");
    desk_do(desk, "toggle-comment");
    desk_do(desk, "go-to-line");
    desk_answer(desk, "٣:5");
    g_assert_cmpstr(desk_text(desk), ==, "  أ\n\n    |ب\n");
    desk_do(desk, "go-to-line");
    desk_answer(desk, "ثلاثة");
    assert_holds(desk->heard->str, "Enter a line number");
    desk_do(desk, "go-to-line");
    desk_answer(desk, "99999999999999999999");
    g_assert_cmpstr(desk_text(desk), ==, "  أ\n\n    ب\n|");
}

static void test_find_and_replace(void) {
    g_autoptr(Desk) desk = desk_open("a.baa", "اسم أَسْم إسـم اسمان (.)");
    GtkEntry *sought = desk_find(desk->editor, GTK_TYPE_ENTRY, 0);
    GtkWidget *bar = gtk_widget_get_first_child(GTK_WIDGET(desk->editor));
    desk_do(desk, "replace");
    gtk_editable_set_text(GTK_EDITABLE(sought), "(.)");
    WAIT_FOR(strstr(desk_labels(bar), "1 of 1") != NULL);
    gtk_editable_set_text(GTK_EDITABLE(sought), "اسم");
    WAIT_FOR(strstr(desk_labels(bar), "1 of 2") != NULL);
    gtk_check_button_set_active(desk_find(bar, GTK_TYPE_CHECK_BUTTON, 0), TRUE);
    WAIT_FOR(strstr(desk_labels(bar), "1 of 4") != NULL);
    desk_do(desk, "find-previous");
    WAIT_FOR(strstr(desk_labels(bar), "4 of 4") != NULL);
    gtk_check_button_set_active(desk_find(bar, GTK_TYPE_CHECK_BUTTON, 2), TRUE);
    WAIT_FOR(strstr(desk_labels(bar), "1 of 3") != NULL);

    gtk_editable_set_text(desk_find(bar, GTK_TYPE_ENTRY, 1), "\\س");
    gtk_widget_activate_action(bar, "find.replace", NULL);
    WAIT_FOR(strstr(desk_labels(bar), "1 of 2") != NULL);
    g_assert_cmpstr(desk_text(desk), ==, "\\س |أَسْم إسـم اسمان (.)");
    gtk_widget_activate_action(bar, "find.replace-all", NULL);
    mijhar_editor_reveal(desk->editor, 1, 1);
    g_assert_cmpstr(desk_text(desk), ==, "|\\س \\س \\س اسمان (.)");
}

static void test_any_rewrite(void) {
    static const char *const pieces[] = {"س", "ش", "ab", " ", "\n", "(", "١", "\u064e"};
    g_autoptr(Desk) desk = desk_open("a.baa", "");
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int round = 0; round < 300; round++) {
        g_autoptr(GString) before = g_string_new(NULL), after = g_string_new(NULL);
        for (int i = 0; i < 16; i++)
            g_string_append(g_rand_boolean(random) ? before : after,
                            pieces[g_rand_int_range(random, 0, G_N_ELEMENTS(pieces))]);
        g_autofree char *result = NULL;
        desk_set(desk, before->str);
        g_assert_true(mijhar_editor_replace_text(desk->editor, before->str, after->str));
        g_object_get(desk->buffer, "text", &result, NULL);
        g_assert_cmpstr(result, ==, after->str);
    }
    desk_set(desk, "س");
    g_assert_false(mijhar_editor_replace_text(desk->editor, "ص", "ع"));
    g_assert_cmpstr(desk_text(desk), ==, "|س");
}

static void assert_copy_is_true(GtkTextBuffer *buffer) {
    g_autofree char *text = NULL;
    g_object_get(buffer, "text", &text, NULL);
    g_assert_true(g_str_equal(mijhar_buffer_peek(MIJHAR_BUFFER(buffer)), text));
}

static void test_the_copy_follows_edits(void) {
    static const char *const pieces[] = {"س", "ab", "\n", "عَداد = ١.\n", "\r\n", "😀"};
    g_autoptr(GtkTextBuffer) buffer = GTK_TEXT_BUFFER(mijhar_buffer_new("صحيح س.\n"));
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int i = 0; i < 500; i++) {
        GtkTextIter start, end;
        int offset = g_rand_int_range(random, 0, gtk_text_buffer_get_char_count(buffer) + 1);
        gtk_text_buffer_get_iter_at_offset(buffer, &start, offset);
        gtk_text_buffer_get_iter_at_offset(buffer, &end, offset + g_rand_int_range(random, 0, 5));
        if (i % 7 == 6)
            gtk_text_buffer_undo(buffer);
        else if (i % 3 == 2)
            gtk_text_buffer_delete(buffer, &end, &start);
        else
            gtk_text_buffer_insert(buffer, &start,
                                   pieces[g_rand_int_range(random, 0, G_N_ELEMENTS(pieces))], -1);
        assert_copy_is_true(buffer);
    }
}

static void test_a_long_text_loads_in_slices(void) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (int i = 0; i < 40000; i++)
        g_string_append_printf(text, "عداد = %d.\n", i);
    for (gboolean edits = FALSE; edits <= TRUE; edits++) {
        g_autoptr(GtkTextBuffer) buffer = GTK_TEXT_BUFFER(mijhar_buffer_new(text->str));
        g_assert_cmpint(gtk_text_buffer_get_line_count(buffer), <, 40000);
        g_assert_true(g_str_equal(mijhar_buffer_peek(MIJHAR_BUFFER(buffer)), text->str));
        if (edits)
            gtk_text_buffer_insert_at_cursor(buffer, "س", -1);
        WAIT_FOR(gtk_text_buffer_get_line_count(buffer) == 40001);
        assert_copy_is_true(buffer);
        g_assert_cmpint(gtk_text_buffer_get_modified(buffer), ==, edits);
        g_assert_false(gtk_text_buffer_get_can_undo(buffer));
    }
}

void add_typing_tests(void) {
    g_test_add_func("/typing/copy", test_the_copy_follows_edits);
    g_test_add_func("/typing/slices", test_a_long_text_loads_in_slices);
    g_test_add_func("/typing/whole-programs", test_whole_programs);
    g_test_add_func("/typing/keys", test_keys);
    g_test_add_func("/typing/comments-and-lines", test_comments_and_lines);
    g_test_add_func("/typing/find-and-replace", test_find_and_replace);
    g_test_add_func("/typing/any-rewrite", test_any_rewrite);
}
