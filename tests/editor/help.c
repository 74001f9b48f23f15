/* What the compilation's data does for the person who is typing. */
#include "desk.h"

#define RECORDS                                                        \
    "هيكل نقطة { صحيح سين. صحيح صاد. }\n"        \
    "هيكل خط { هيكل نقطة بداية. }\n"                \
    "تعداد لون {أحمر، أخضر}\n"                        \
    "صحيح ضعف(صحيح عددي) { إرجع عددي * ٢. }\n" \
    "صحيح الرئيسية() {\n"                                  \
    "    هيكل خط خطوط[٢].\n"                                \
    "    صحيح عدده = ١.\n"
#define ENDING "\n    إرجع ٠.\n}\n"

static const char *popups(Desk *desk) {
    desk_settle(desk);
    return desk_labels(desk_find(desk->editor, GTK_TYPE_OVERLAY, 0));
}

static void test_completion(void) {
    static const char *const cases[][2] = {
        {"اذ", "إذا|"},
        {"عدد", "عدده|"},
        {"ضع", "ضعف|"},
        {"تربيع", "جذر_تربيعي|"},
        {"خطوط[عدده]:", "خطوط[عدده]:بداية|"},
        {"خطوط[٠]:بداية:ص", "خطوط[٠]:بداية:صاد|"},
        {"اطبع لون:اخ", "اطبع لون:أخضر|"},
        {"// اذ", "// اذ|"},
    };
    g_autoptr(Desk) desk = desk_open("a.baa", "");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *expected = g_strconcat(RECORDS, cases[i][1], ENDING, NULL);
        desk_set(desk, RECORDS "|" ENDING);
        desk_compile(desk);
        desk_type(desk, cases[i][0]);
        if (i % 2 == 0)
            desk_compile(desk); /* the unfinished line may or may not have been compiled yet */
        desk_press(desk, GDK_KEY_Tab);
        g_assert_cmpstr(desk_text(desk), ==, expected);
    }
    desk_set(desk, RECORDS "|" ENDING);
    desk_type(desk, "عدد");
    g_assert_null(strstr(popups(desk), "عددي"));
    desk_type(desk, " طول_ن");
    assert_holds(popups(desk), "صحيح طول_نص(");
}

static void test_enter_and_snippets(void) {
    g_autoptr(Desk) desk = desk_open("a.baa", "");
    desk_type(desk, "طال");
    assert_holds(popups(desk), "طالما");
    desk_type(desk, "\nطال");
    g_assert_cmpstr(desk_text(desk), ==, "طال\nطال|");
    desk_press(desk, GDK_KEY_Down);
    desk_press(desk, GDK_KEY_Return);
    g_assert_cmpstr(desk_text(desk), ==, "طال\nطالما (|شرط) {\n    \n}");
}

static void test_popup_stays_inside(void) {
    g_autoptr(Desk) desk =
        desk_open("a.baa", "\n\n\n\n\n\n\n\n\n\n\n\nس = ١ + ٢ + ٣ + ٤ + ٥ + ٦ + ٧ + ٨ + ٩ + |");
    desk_do(desk, "complete");
    desk_settle(desk);
    GtkWidget *overlay = desk_find(desk->editor, GTK_TYPE_OVERLAY, 0);
    graphene_rect_t room, popup;
    g_assert_true(gtk_widget_compute_bounds(overlay, overlay, &room));
    g_assert_true(gtk_widget_compute_bounds(gtk_widget_get_last_child(overlay), overlay, &popup));
    g_assert_cmpfloat(popup.size.height, >, 100);
    g_assert_true(graphene_rect_contains_rect(&room, &popup));
}

static void test_card_wraps(void) {
    g_autoptr(Desk) desk = desk_open("a.baa", RECORDS "اطبع_من|سق(\"\")." ENDING);

    desk_compile(desk);
    desk_do(desk, "show-hover");
    assert_holds(popups(desk), "اطبع_منسق(");
    GtkWidget *card =
        desk_find(desk_find(desk->editor, GTK_TYPE_OVERLAY, 0), GTK_TYPE_SCROLLED_WINDOW, 1);
    for (int margin = 100; margin < 260; margin += 16) {
        gtk_widget_set_margin_end(GTK_WIDGET(desk->editor), margin);
        desk_settle(desk);
        GtkWidget *content = gtk_widget_get_first_child(gtk_widget_get_first_child(card));
        graphene_rect_t sentence;
        g_assert_true(
            gtk_widget_compute_bounds(gtk_widget_get_last_child(content), card, &sentence));
        g_assert_cmpfloat(sentence.origin.y + sentence.size.height, <, gtk_widget_get_height(card));
    }
}

static void test_quick_fix(void) {
    g_autoptr(Desk) desk = desk_open("a.baa", "صحيح الرئيسية() {\n    اذا (١) { }" ENDING);
    desk_compile(desk);
    const Compilation *faulty = mijhar_model_get_latest(desk->model);
    const Fix *fix = &faulty->unit.diagnostics.list.items[0]->fixes.items[0];
    desk_type(desk, " ");
    g_assert_false(mijhar_editor_apply_fix(desk->editor, fix));
    desk_type(desk, "\b");

    desk_do(desk, "next-problem");
    assert_holds(desk_text(desk), "|اذا");
    assert_holds(popups(desk), "إذا");
    desk_do(desk, "quick-fix");
    g_signal_emit_by_name(gtk_window_get_focus(desk->window), "clicked");
    assert_holds(desk_text(desk), "    إذا| (١)");
    desk_compile(desk);
    desk_do(desk, "next-problem");
    assert_holds(desk->heard->str, "no problems");
}

/* The keys come before the compiler has answered. */
static void test_guess(void) {
    g_autoptr(Desk) desk = desk_open("a.baa", "");
    desk_set(desk, "|صحيح الرئيسية() {\n    صحيح مجموع = ١.\n    اطبع مجموغ." ENDING);
    desk_do(desk, "next-problem");
    desk_compile(desk);
    desk_settle(desk);
    assert_holds(desk_text(desk), "|مجموغ");
    desk_do(desk, "quick-fix");
    g_signal_emit_by_name(gtk_window_get_focus(desk->window), "clicked");
    assert_holds(desk_text(desk), "اطبع مجموع|.");
}

static void test_hover(void) {
    static const char *const cases[][2] = {
        {"اطبع ض|عف(١).", "صحيح ضعف(صحيح عددي)"},
        {"اطبع مطل|ق(١).", "صحيح مطلق("},
        {"اطبع ١ |* ٢.٥.", "عشري"},
    };
    g_autoptr(Desk) desk = desk_open("a.baa", "");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strconcat(RECORDS, cases[i][0], ENDING, NULL);
        desk_set(desk, text);
        desk_compile(desk);
        desk_do(desk, "show-hover");
        g_assert_true(g_str_has_prefix(popups(desk), cases[i][1]));
    }
}

static void rename_to(Desk *desk, const char *text, const char *name) {
    desk_set(desk, text);
    desk_compile(desk);
    desk_do(desk, "rename");
    desk_answer(desk, name);
    WAIT_FOR(desk->heard->len > 0);
}

static void test_rename(void) {
    const char *text = "صحيح ع = ١. // س\nصحيح د(صحيح س) { إرجع س. }\n"
                       "صحيح الرئيسية() { صحيح س = ٢. إرجع |س + ع. }\n";
    g_autoptr(Desk) desk = desk_open("a.baa", "");
    rename_to(desk, text, "مجموع");
    g_assert_cmpstr(desk_text(desk), ==,
                    "صحيح ع = ١. // س\nصحيح د(صحيح س) { إرجع س. }\n"
                    "صحيح الرئيسية() { صحيح مجموع = ٢. إرجع |مجموع + ع. }\n");
    gtk_text_buffer_undo(desk->buffer);
    g_assert_null(strstr(desk_text(desk), "مجموع"));

    static const char *const refused[][2] = {
        {"ع", "already means"}, {"إذا", "would cause an error"}, {"س ص", "one word"}};
    for (size_t i = 0; i < G_N_ELEMENTS(refused); i++) {
        rename_to(desk, text, refused[i][0]);
        g_assert_nonnull(strstr(desk->heard->str, refused[i][1]));
        g_assert_cmpstr(desk_text(desk), ==, text);
    }
}

static void test_across_includes(void) {
    const char *text = "#تضمين \"h.baahd\"\nصحيح الرئيسية() { إرجع |خمسة(). }\n";
    g_assert_true(g_file_set_contents("h.baahd", "\nصحيح خمسة() { إرجع ٥. }", -1, NULL));
    g_autoptr(Desk) desk = desk_open("a.baa", text);
    desk_compile(desk);
    desk_do(desk, "go-to-definition");
    mijhar_editor_reveal(desk->editor, 1, 1);
    desk_do(desk, "go-to-definition");
    g_assert_cmpstr(desk->heard->str, ==, "open h.baahd:2:10\nopen h.baahd:1:1\n");
    rename_to(desk, text, "عدد");
    assert_holds(desk_text(desk), "إرجع |عدد()");
    assert_holds(desk->heard->str, "edit h.baahd: \nصحيح عدد() { إرجع ٥. }");
}

static void test_c(void) {
    g_autoptr(Desk) desk =
        desk_open("a.c", "struct p { int left; };\nint f(struct p *q) {\n|\n}\n");
    desk_compile(desk);
    desk_type(desk, "return q->");
    desk_press(desk, GDK_KEY_Tab);
    assert_holds(desk_text(desk), "q->left|");
    rename_to(desk, "struct p { int left; };\nint f(struct p *q) { return q->|left; }\n", "x");
    desk_compile(desk);
    desk_do(desk, "go-to-definition");
    g_assert_cmpstr(desk_text(desk), ==,
                    "struct p { int |x; };\nint f(struct p *q) { return q->x; }\n");
}

static void test_format(void) {
    g_autoptr(Desk) desk = desk_open("a.baa", "صحيح الرئيسية(){\nإرجع  ١+٢|٣.\n}");
    desk_do(desk, "format");
    g_assert_cmpstr(desk_text(desk), ==, "صحيح الرئيسية() {\n    إرجع ١ + ٢|٣.\n}\n");
    gtk_text_buffer_undo(desk->buffer);
    g_assert_false(gtk_text_buffer_get_can_undo(desk->buffer));
}

static void test_selection(void) {
    g_autoptr(GString) text = g_string_new(RECORDS);
    for (int i = 0; i < 80; i++)
        g_string_append_c(text, '\n');
    g_string_append(text, "اطبع عدده + ٧." ENDING);
    g_autoptr(Desk) desk = desk_open("a.baa", text->str);
    desk_compile(desk);
    const Unit *unit = &mijhar_model_get_latest(desk->model)->unit;
    uint32_t start = strstr(text->str, "عددي * ٢") - text->str;
    Span product = span_in(unit->file, start, start + strlen("عددي * ٢"));
    mijhar_editor_reveal(desk->editor, 4, strlen("صحيح ضعف(صحيح عددي) { إرجع عددي ") + 1);
    WAIT_FOR(span_equal(mijhar_model_get_selection(desk->model)->span, product));
    WAIT_FOR(strcmp(mijhar_model_get_history(desk->model)->function_name, "ضعف") == 0);

    unit = &mijhar_model_get_latest(desk->model)->unit;
    start = strstr(text->str, "٧") - text->str;
    mijhar_model_select(desk->model, (MijharSelection){span_in(unit->file, start, start + 2)});
    desk_settle(desk);
    GtkTextIter seven;
    GdkRectangle area, visible;
    gtk_text_buffer_get_iter_at_offset(desk->buffer, &seven, g_utf8_strlen(text->str, start));
    gtk_text_view_get_iter_location(desk->view, &seven, &area);
    gtk_text_view_get_visible_rect(desk->view, &visible);
    g_assert_true(gdk_rectangle_contains_point(&visible, area.x, area.y));
    g_autoptr(GSList) tags = gtk_text_iter_get_toggled_tags(&seven, TRUE);
    gboolean is_lit = FALSE;
    for (GSList *tag = tags; tag != NULL && !is_lit; tag = tag->next)
        g_object_get(tag->data, "background-set", &is_lit, NULL);
    g_assert_true(is_lit);
}

static void test_outline(void) {
    g_autoptr(Desk) desk = desk_open("a.baa", RECORDS ENDING);
    GtkWidget *outline = mijhar_outline_new();
    GtkWindow *window =
        g_object_new(GTK_TYPE_WINDOW, "child", outline, "default-height", 500, NULL);
    mijhar_outline_set_editor(MIJHAR_OUTLINE(outline), desk->editor);
    gtk_window_present(window);
    desk_compile(desk);
    WAIT_FOR(strstr(desk_labels(outline), "الرئيسية") != NULL);
    g_assert_cmpstr(desk_labels(outline), ==,
                    "T\nنقطة\n•\nسين\n•\nصاد\nT\nخط\n•\nبداية\nT\nلون\n=\nأحمر\n=\nأخضر\n"
                    "ƒ\nضعف\nƒ\nالرئيسية\n");
    g_signal_emit_by_name(desk_find(outline, GTK_TYPE_LIST_VIEW, 0), "activate", 8);
    assert_holds(desk_text(desk), "صحيح |ضعف(");
    gtk_window_destroy(window);
}

void add_help_tests(void) {
    g_test_add_func("/help/completion", test_completion);
    g_test_add_func("/help/enter-and-snippets", test_enter_and_snippets);
    g_test_add_func("/help/popup-stays-inside", test_popup_stays_inside);
    g_test_add_func("/help/card-wraps", test_card_wraps);
    g_test_add_func("/help/quick-fix", test_quick_fix);
    g_test_add_func("/help/guess", test_guess);
    g_test_add_func("/help/hover", test_hover);
    g_test_add_func("/help/rename", test_rename);
    g_test_add_func("/help/across-includes", test_across_includes);
    g_test_add_func("/help/c", test_c);
    g_test_add_func("/help/format", test_format);
    g_test_add_func("/help/selection", test_selection);
    g_test_add_func("/help/outline", test_outline);
}
