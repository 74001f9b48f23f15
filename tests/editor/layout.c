/* Where things are on the screen, and how the caret moves among them. */
#include "desk.h"

static int x_at(Desk *desk, int offset) {
    GtkTextIter place;
    GdkRectangle area;
    gtk_text_buffer_get_iter_at_offset(desk->buffer, &place, offset);
    gtk_text_view_get_iter_location(desk->view, &place, &area);
    return 2 * area.x + area.width;
}

/* In a sample, `¦` stands before characters that must follow one another across the screen. */
static void assert_order(Desk *desk, const char *sample, GtkTextDirection direction) {
    g_auto(GStrv) pieces = g_strsplit(sample, "¦", -1);
    g_autofree char *text = g_strjoinv("", pieces);
    desk_set(desk, text);
    desk_settle(desk);
    int offset = g_utf8_strlen(pieces[0], -1);
    for (int i = 1; pieces[i + 1] != NULL; i++) {
        int next = offset + g_utf8_strlen(pieces[i], -1);
        int step = x_at(desk, next) - x_at(desk, offset);
        if (direction == GTK_TEXT_DIR_RTL ? step >= 0 : step <= 0)
            g_test_fail_printf("“%s” is misplaced in “%s”", pieces[i + 1], text);
        offset = next;
    }
}

static void test_baa_order(void) {
    static const char *const leftwards[] = {
        "¦س ¦= ¦a ¦- ¦b¦.",    "¦١٠¦/¦٢",           "¦د¦(¦١¦،¦٢¦)",
        "¦x ¦= ¦a ¦+ ¦10¦-¦3", "¦p¦-¦>¦q",          "¦f¦(¦a¦,¦b¦)¦[¦0¦]",
        "¦اطبع ¦\"¦hi!¦\"¦.",  "¦a¦. ¦/¦/ ¦remark", "¦f¦(¦\"a\"¦, ¦'b'¦)",
        "¦\u202da ¦- ¦b",
    };
    static const char *const rightwards[] = {
        "س = ¦٣¦.¦١¦٤.",    "س = ¦3¦.¦1¦4.", "اطبع \"¦a ¦- ¦b¦!\".",
        "// ¦Two ¦words¦.", "س = ¦_¦a¦_¦1.",
    };
    g_autoptr(Desk) desk = desk_open("a.baa", "");
    for (size_t i = 0; i < G_N_ELEMENTS(leftwards); i++)
        assert_order(desk, leftwards[i], GTK_TEXT_DIR_RTL);
    for (size_t i = 0; i < G_N_ELEMENTS(rightwards); i++)
        assert_order(desk, rightwards[i], GTK_TEXT_DIR_LTR);

    desk_set(desk, "س\nx\n}\n1");
    desk_settle(desk);
    for (int line = 1; line < 4; line++)
        g_assert_cmpint(ABS(x_at(desk, 2 * line) - x_at(desk, 0)), <, 8);
    g_assert_cmpint(x_at(desk, 0) / 2, >, 400);
    GtkWidget *gutter = gtk_text_view_get_gutter(desk->view, GTK_TEXT_WINDOW_RIGHT);
    g_assert_cmpint(gtk_widget_get_width(gutter), >, 20);
}

static void test_c_order(void) {
    gtk_widget_set_default_direction(GTK_TEXT_DIR_RTL);
    g_autoptr(Desk) desk = desk_open("a.c", "");
    assert_order(desk, "¦f(\"¦أول\"¦, \"¦ثان\"¦, ¦1¦)¦;", GTK_TEXT_DIR_LTR);
    assert_order(desk, "¦x = /* ¦واحد ¦*/ ¦1 ¦- ¦2; ¦// ¦تم", GTK_TEXT_DIR_LTR);
    assert_order(desk, "¦/¦* ¦سطر", GTK_TEXT_DIR_LTR);
    assert_order(desk, "/* سطر\n ¦* ¦آخر ¦*¦/", GTK_TEXT_DIR_LTR);
    assert_order(desk, "puts(\"عدد ¦%¦d¦\\¦n\");", GTK_TEXT_DIR_LTR);
    assert_order(desk, "// ¦كلمة ¦ثم ¦x ¦أخرى¦.", GTK_TEXT_DIR_RTL);
    assert_order(desk, "/* سطر\n * ¦كلمة ¦ثم ¦أخرى¦.\n */", GTK_TEXT_DIR_RTL);
    g_assert_cmpint(x_at(desk, 0) / 2, <, 40);
    gtk_widget_set_default_direction(GTK_TEXT_DIR_LTR);
}

static void test_ir_direction(void) {
    g_autoptr(Desk) desk = desk_open("a.ir", "// تعليق\nfunction @f() -> i64 {\n");
    desk_compile(desk);
    g_assert_cmpint(gtk_widget_get_direction(GTK_WIDGET(desk->view)), ==, GTK_TEXT_DIR_LTR);
    desk_set(desk, "// remark\nدالة @f() -> ص٦٤ {\n");
    desk_compile(desk);
    g_assert_cmpint(gtk_widget_get_direction(GTK_WIDGET(desk->view)), ==, GTK_TEXT_DIR_RTL);
}

static void test_movement(void) {
    static const struct {
        const char *before;
        GtkMovementStep step;
        int count; /* negative for Left and Home */
        const char *after;
    } moves[] = {
        {"|x = ب", GTK_MOVEMENT_VISUAL_POSITIONS, -1, "x| = ب"},
        {"س = ab|\nص", GTK_MOVEMENT_VISUAL_POSITIONS, -1, "س = ab\n|ص"},
        {"س = ١٢|٣", GTK_MOVEMENT_VISUAL_POSITIONS, 1, "س = ١|٢٣"},
        {"|عَلَم", GTK_MOVEMENT_VISUAL_POSITIONS, -1, "عَ|لَم"},
        {"|max_1 += طول_نص(س)", GTK_MOVEMENT_WORDS, -3, "max_1 += طول_نص|(س)"},
        {"x = عَلَم_٢|", GTK_MOVEMENT_WORDS, 1, "x = |عَلَم_٢"},
        {"س|", GTK_MOVEMENT_WORDS, -2, "س|"},
        {"  x = |ب", GTK_MOVEMENT_DISPLAY_LINE_ENDS, -1, "  |x = ب"},
        {"  x| = ب + y", GTK_MOVEMENT_DISPLAY_LINE_ENDS, 1, "  x = ب + y|"},
    };
    g_autoptr(Desk) desk = desk_open("a.baa", "");
    for (size_t i = 0; i < G_N_ELEMENTS(moves); i++) {
        desk_set(desk, moves[i].before);
        g_signal_emit_by_name(desk->view, "move-cursor", moves[i].step, moves[i].count, FALSE);
        g_assert_cmpstr(desk_text(desk), ==, moves[i].after);
    }
    GtkTextIter start, end;
    desk_set(desk, "|abc جد");
    g_signal_emit_by_name(desk->view, "move-cursor", GTK_MOVEMENT_WORDS, -1, TRUE);
    g_assert_true(gtk_text_buffer_get_selection_bounds(desk->buffer, &start, &end));
    g_assert_cmpint(gtk_text_iter_get_offset(&end), ==, 3);
}

static void assert_caret_shows(Desk *desk) {
    GdkRectangle caret, visible;
    desk_settle(desk);
    gtk_text_view_get_cursor_locations(desk->view, NULL, &caret, NULL);
    gtk_text_view_get_visible_rect(desk->view, &visible);
    g_assert_true(gdk_rectangle_contains_point(&visible, caret.x, caret.y));
}

static void test_long_lines(void) {
    g_autoptr(GString) text = g_string_new("|س = ١");
    for (int i = 0; i < 60; i++)
        g_string_append(text, " + عدد");
    g_string_append(text, "\nص");
    g_autoptr(Desk) desk = desk_open("a.baa", text->str);
    for (int wraps = 0; wraps < 2; wraps++) {
        g_object_set(desk->editor, "wrap", wraps, NULL);
        assert_caret_shows(desk);
        g_signal_emit_by_name(desk->view, "move-cursor", GTK_MOVEMENT_PARAGRAPH_ENDS, 1, FALSE);
        assert_caret_shows(desk);
        desk_type(desk, " + ١ + ٢ + ٣ + ٤ + abc");
        assert_caret_shows(desk);
        mijhar_editor_reveal(desk->editor, 2, 1);
        assert_caret_shows(desk);
        mijhar_editor_reveal(desk->editor, 1, 1);
    }
}

/* Each line has the operators one column further on, so every sign comes to the edge. */
static void assert_wraps_between_tokens(const char *path, const char *code) {
    g_autoptr(Desk) desk = desk_open(path, "");
    g_object_set(desk->editor, "wrap", TRUE, "zoom", 300, NULL);
    g_autoptr(GString) text = g_string_new(NULL);
    for (int spaces = 1; spaces < 16; spaces++)
        g_string_append_printf(text, "x%*s%s\n", spaces, "", code);
    desk_set(desk, text->str);
    desk_settle(desk);
    GtkTextIter row;
    gtk_text_buffer_get_start_iter(desk->buffer, &row);
    int wraps = 0;
    while (gtk_text_view_forward_display_line(desk->view, &row)) {
        GtkTextIter before = row;
        gtk_text_iter_backward_char(&before);
        wraps += !gtk_text_iter_starts_line(&row);
        if (g_utf8_strchr(" \n,،", -1, gtk_text_iter_get_char(&before)) == NULL)
            g_test_fail_printf("line %d wraps at column %d", gtk_text_iter_get_line(&row),
                               gtk_text_iter_get_line_offset(&row));
    }
    g_assert_cmpint(wraps, >=, 15);
}

static void test_operators_stay_whole(void) {
    assert_wraps_between_tokens("a.baa", "ع++ != --م || !ص && -س /= ب->ج");
    assert_wraps_between_tokens("a.c", "i++ -= p->q |= !b /* c */ --j");
    assert_wraps_between_tokens("a.c", "111,2222,33,ab,44444,555,6666,777,88");
    assert_wraps_between_tokens("a.baa", "١١١،٢٢٢٢،٣٣،عدد،٤٤٤٤٤،٥٥٥،٦٦٦٦،٧٧٧،٨٨");
}

static int caret_height_on_screen(Desk *desk) {
    GdkRectangle caret, visible;
    gtk_text_view_get_cursor_locations(desk->view, NULL, &caret, NULL);
    gtk_text_view_get_visible_rect(desk->view, &visible);
    return caret.y - visible.y;
}

static gboolean count_turn(gpointer turns) {
    ++*(int *)turns;
    return G_SOURCE_CONTINUE;
}

/* GTK measures the lines when it is idle, which the test holds off until the jump is made. */
static void test_jump_past_unmeasured_lines(void) {
    g_autoptr(Desk) desk = desk_open("a.baa", "");
    g_autofree char *lines = g_strnfill(3000, '\n');
    int turns = 0;
    guint busy = g_idle_add_full(GTK_TEXT_VIEW_PRIORITY_VALIDATE - 1, count_turn, &turns, NULL);
    desk_set(desk, lines);
    mijhar_editor_reveal(desk->editor, 2500, 1);
    WAIT_FOR(turns > 10);
    int height = caret_height_on_screen(desk);
    g_assert_cmpint(height, >, 0);
    g_assert_cmpint(height, <, gtk_widget_get_height(GTK_WIDGET(desk->view)));

    g_source_remove(busy);
    desk_settle(desk);
    g_assert_cmpint(caret_height_on_screen(desk), ==, height);
}

static void test_invisible_marks(void) {
    g_autoptr(Desk) desk = desk_open("a.baa", "|س\u200f ص");
    int hidden = x_at(desk, 3);
    g_object_set(desk->editor, "show-invisibles", TRUE, NULL);
    desk_settle(desk);
    g_assert_cmpint(x_at(desk, 3), <, hidden);
    g_assert_cmpstr(desk_text(desk), ==, "|س\u200f ص");
}

void add_layout_tests(void) {
    g_test_add_func("/layout/baa-order", test_baa_order);
    g_test_add_func("/layout/c-order", test_c_order);
    g_test_add_func("/layout/ir-direction", test_ir_direction);
    g_test_add_func("/layout/movement", test_movement);
    g_test_add_func("/layout/long-lines", test_long_lines);
    g_test_add_func("/layout/operators-stay-whole", test_operators_stay_whole);
    g_test_add_func("/layout/jump-past-unmeasured-lines", test_jump_past_unmeasured_lines);
    g_test_add_func("/layout/invisible-marks", test_invisible_marks);
}
