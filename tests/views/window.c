/* The explorer in a window. */
#include <adwaita.h>

#include "support.h"
#include "viewers/comparison.h"
#include "viewers/explorer.h"
#include "viewers/listing.h"
#include "viewers/sentence.h"

typedef struct Stand {
    GtkWidget *window;
    GtkWidget *explorer;
    MijharModel *model;
} Stand;

static void quit_waiting(gpointer is_waiting) {
    *(bool *)is_waiting = false;
}

/* Settles the model, and waits for a frame to be drawn. */
static void draw(Stand *stand) {
    settle(stand->model);
    bool is_waiting = true;
    GdkFrameClock *clock = gtk_widget_get_frame_clock(stand->window);
    g_signal_connect_swapped(clock, "after-paint", G_CALLBACK(quit_waiting), &is_waiting);
    gtk_widget_queue_draw(stand->window);
    while (is_waiting)
        g_main_context_iteration(NULL, TRUE);
    g_signal_handlers_disconnect_by_data(clock, &is_waiting);
}

static void set_up(Stand *stand, gconstpointer unused) {
    if (!adw_is_initialized()) {
        gtk_disable_setlocale();
        adw_init();
    }
    stand->model = model_of("a.c", sample);
    stand->explorer = g_object_new(MIJHAR_TYPE_EXPLORER, "model", stand->model, NULL);
    stand->window = g_object_new(GTK_TYPE_WINDOW, "child", stand->explorer, "default-width", 640,
                                 "default-height", 700, NULL);
    gtk_window_present(GTK_WINDOW(stand->window));
    draw(stand);
}

static void tear_down(Stand *stand, gconstpointer unused) {
    gtk_window_destroy(GTK_WINDOW(stand->window));
    settle(stand->model);
    g_object_unref(stand->model);
}

static void collect(GtkWidget *widget, GType type, GPtrArray *found) {
    if (!gtk_widget_get_mapped(widget))
        return;
    if (G_TYPE_CHECK_INSTANCE_TYPE(widget, type))
        g_ptr_array_add(found, widget);
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child != NULL;
         child = gtk_widget_get_next_sibling(child))
        collect(child, type, found);
}

static MijharListing *listing(Stand *stand, guint index) {
    g_autoptr(GPtrArray) found = g_ptr_array_new();
    collect(stand->explorer, MIJHAR_TYPE_LISTING, found);
    g_assert_cmpuint(index, <, found->len);
    return found->pdata[index];
}

static bool says(Stand *stand, const char *words) {
    g_autoptr(GPtrArray) found = g_ptr_array_new();
    collect(stand->explorer, GTK_TYPE_LABEL, found);
    collect(stand->explorer, MIJHAR_TYPE_SENTENCE, found);
    for (guint i = 0; i < found->len; i++) {
        gpointer each = found->pdata[i];
        if (strstr(GTK_IS_LABEL(each) ? gtk_label_get_text(each) : mijhar_sentence_get_text(each),
                   words) != NULL)
            return true;
    }
    return false;
}

static guint row_with(MijharListing *rows, const char *words) {
    g_autofree char *text = mijhar_listing_get_text(rows, 0, G_MAXUINT);
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    for (guint i = 0; lines[i] != NULL; i++)
        if (strstr(lines[i], words) != NULL)
            return i;
    return LISTING_NO_ROW;
}

static void assert_cursor_on(MijharListing *rows, const char *words) {
    guint row = mijhar_listing_get_cursor(rows);
    g_assert_true(mijhar_listing_shows(rows, row));
    g_autofree char *text = mijhar_listing_get_text(rows, row, row + 1);
    if (strstr(text, words) == NULL)
        g_error("the cursor is on `%s`, not on `%s`", text, words);
}

static void show(Stand *stand, const char *view) {
    g_object_set(stand->explorer, "view", view, NULL);
    draw(stand);
}

static void act(Stand *stand, const char *action) {
    g_action_group_activate_action(mijhar_explorer_get_actions(MIJHAR_EXPLORER(stand->explorer)),
                                   action, NULL);
    draw(stand);
}

static void test_one_selection(Stand *stand, gconstpointer unused) {
    static const char *const views[][2] = {
        {"ast", "^"}, {"ir", "xor"}, {"registers", "xor"}, {"asm", "xor"}};
    for (guint i = 0; i < G_N_ELEMENTS(views); i++) {
        put_caret(stand->model, "^ i");
        show(stand, views[i][0]);
        MijharListing *rows = listing(stand, 0);
        guint row = mijhar_listing_get_cursor(rows);
        assert_cursor_on(rows, views[i][1]);
        put_caret(stand->model, "total = 0");

        mijhar_listing_choose(rows, row);
        assert_selected(stand->model, "(a ^ i)");
    }
    show(stand, "tokens");
    mijhar_listing_choose(listing(stand, 0), row_with(listing(stand, 0), "unused"));
    draw(stand);
    assert_selected(stand->model, "unused");
    g_assert_cmpstr(mijhar_model_get_history(stand->model)->function_name, ==, "area");
}

static void test_walking_the_changes(Stand *stand, gconstpointer unused) {
    put_caret(stand->model, "* 6");
    draw(stand);
    g_assert_true(says(stand, "Born") && says(stand, "Removed"));
    act(stand, "next-change");
    g_assert_cmpuint(mijhar_model_get_step(stand->model), ==, step_named(stand->model, "mem2reg"));
    assert_cursor_on(listing(stand, 0), "- ");
    g_assert_cmpuint(row_with(listing(stand, 0), "; "), !=, LISTING_NO_ROW);

    const History *history = mijhar_model_get_history(stand->model);
    for (guint step = 0; step != mijhar_model_get_step(stand->model); act(stand, "next-step")) {
        step = mijhar_model_get_step(stand->model);
        g_assert_cmpuint(history->steps.items[step].change_count, >, 0);
    }
    g_assert_true(
        history->steps.items[mijhar_model_get_step(stand->model)].snapshot->is_machine_code);
}

static guint count_shown(MijharListing *rows) {
    guint count = 0;
    for (guint row = 0; row < 200; row++)
        count += mijhar_listing_shows(rows, row);
    return count;
}

static void set_listing_width(Stand *stand, int width) {
    GtkWidget *scroller = gtk_widget_get_parent(GTK_WIDGET(listing(stand, 0)));
    g_object_set(scroller, "halign", GTK_ALIGN_START, "width-request", width, NULL);
    draw(stand);
}

static void test_long_rows_can_be_read(Stand *stand, gconstpointer unused) {
    MijharListing *rows = listing(stand, 0);
    put_caret(stand->model, "total = 0");
    set_listing_width(stand, 600);
    g_assert_null(mijhar_listing_explain(rows, (Hit){0, 100}));
    set_listing_width(stand, 220);
    g_autofree char *tooltip = mijhar_listing_explain(rows, (Hit){0, 100});
    g_assert_true(tooltip != NULL && strstr(tooltip, "@mix") != NULL);

    mijhar_listing_scroll_to(rows, 0);
    guint plain_rows = count_shown(rows);
    for (guint i = 0; i < 8; i++) {
        act(stand, "next-change");
        guint row = mijhar_listing_get_cursor(rows);
        g_assert_true(mijhar_listing_shows(rows, row) && mijhar_listing_shows(rows, row + 1));
    }
    g_assert_cmpuint(count_shown(rows), <, plain_rows - 2);
    g_assert_null(mijhar_listing_explain(rows, (Hit){row_with(rows, "; "), 100}));
}

static void test_options_keep_the_selection_in_sight(Stand *stand, gconstpointer unused) {
    put_caret(stand->model, "^ i");
    mijhar_model_set_step(stand->model, step_named(stand->model, "mem2reg"));
    MijharListing *rows = listing(stand, 0);
    mijhar_listing_choose(rows, row_with(rows, "xor"));
    static const char *const options[] = {"ir.reasons", "ir.split", "ir.reasons", "ir.split"};
    for (guint i = 0; i < G_N_ELEMENTS(options); i++) {
        draw(stand);
        gtk_widget_activate_action(GTK_WIDGET(rows), options[i], NULL);
        draw(stand);
        assert_cursor_on(rows, "xor");
    }
}

static void test_an_edit_keeps_the_place(Stand *stand, gconstpointer unused) {
    show(stand, "ast");
    MijharListing *rows = listing(stand, 0);
    guint row = row_with(rows, "^");
    mijhar_listing_scroll_to(rows, row);
    bool shows_earlier = mijhar_listing_shows(rows, row - 20);
    g_autofree char *text = replaced(sample, "5 * 6", "5 * 77");
    edit(stand->model, text);
    draw(stand);
    g_assert_cmpuint(row_with(rows, "77"), !=, LISTING_NO_ROW);
    g_assert_true(mijhar_listing_shows(rows, row) && !mijhar_listing_shows(rows, 0));
    g_assert_cmpint(mijhar_listing_shows(rows, row - 20), ==, shows_earlier);
}

static void test_errors_and_empty_texts(Stand *stand, gconstpointer unused) {
    g_autofree char *broken = replaced(sample, "5 * 6", "5 * * 1234");
    edit(stand->model, broken);
    g_assert_true(says(stand, "last version that compiled"));
    g_assert_cmpuint(row_with(listing(stand, 0), "@mix"), !=, LISTING_NO_ROW);
    show(stand, "tokens");
    g_assert_false(says(stand, "last version that compiled"));
    g_assert_cmpuint(row_with(listing(stand, 0), "1234"), !=, LISTING_NO_ROW);
    edit(stand->model, "int x;");
    show(stand, "registers");
    g_assert_true(says(stand, "Write a function"));
}

static void test_a_failed_pass_is_named(Stand *stand, gconstpointer unused) {
    static const StepInfo faulty = {"faulty-pass"};
    mijhar_model_get_good(stand->model)->failed_step = &faulty;
    g_signal_emit_by_name(stand->model, "compiled");
    draw(stand);
    g_assert_true(says(stand, "faulty-pass"));
    g_assert_cmpuint(row_with(listing(stand, 0), "@mix"), !=, LISTING_NO_ROW);
}

static void test_what_if(Stand *stand, gconstpointer unused) {
    put_caret(stand->model, "^ i");
    show(stand, "registers");
    g_autofree char *text = replaced(sample, "putchar(46);", "");
    edit(stand->model, text);
    g_assert_true(says(stand, "spilled: 0"));
    g_object_set(stand->model, "registers", 3, NULL);
    draw(stand);
    g_assert_true(says(stand, "spilled: ") && !says(stand, "spilled: 0"));

    show(stand, "ir");
    mijhar_model_set_step(stand->model, MIJHAR_STEP_OPTIMIZED);
    act(stand, "compare");
    g_assert_true(says(stand, "-O0") && says(stand, "-O2"));
    g_assert_cmpuint(row_with(listing(stand, 0), "alloca"), ==, LISTING_NO_ROW);
    g_assert_cmpuint(row_with(listing(stand, 1), "alloca"), !=, LISTING_NO_ROW);
}

static void test_a_very_large_function(Stand *stand, gconstpointer unused) {
    g_autoptr(GString) text = g_string_new("int f(int x) {\n");
    for (guint i = 0; i < 4000; i++)
        g_string_append_printf(text, "x = x * x + %u;\n", i);
    edit(stand->model, g_string_append(text, "return x ^ 1;\n}\n")->str);
    put_caret(stand->model, "^ 1");
    mijhar_model_set_step(stand->model, 0);
    mijhar_model_set_step(stand->model, MIJHAR_STEP_LAST);
    mijhar_model_set_step(stand->model, step_named(stand->model, "mem2reg"));
    draw(stand);
    g_assert_cmpuint(row_with(listing(stand, 0), "- "), !=, LISTING_NO_ROW);
    g_assert_cmpuint(row_with(listing(stand, 0), "xor"), >, 20000);
    g_assert_true(mijhar_listing_shows(listing(stand, 0), row_with(listing(stand, 0), "xor")));
    g_assert_true(says(stand, "Born") && says(stand, "xor"));

    show(stand, "cfg");
    g_assert_true(says(stand, "labels only") && says(stand, "dominates"));
}

static void keep_text(MijharModel *model, const char *name, const char *text, char **kept) {
    g_assert_true(g_str_has_suffix(name, ".ir"));
    *kept = g_strdup(text);
}

static void test_a_step_as_a_document(Stand *stand, gconstpointer unused) {
    g_autofree char *text = NULL;
    g_signal_connect(stand->model, "open-text", G_CALLBACK(keep_text), &text);
    mijhar_model_set_step(stand->model, step_named(stand->model, "mem2reg"));
    gtk_widget_activate_action(GTK_WIDGET(listing(stand, 0)), "step.open", NULL);
    draw(stand);
    g_assert_nonnull(strstr(text, "phi"));
    g_autoptr(MijharModel) reopened = model_of("a.ir", text);
    g_assert_false(compilation_has_errors(mijhar_model_get_latest(reopened)));
    g_object_set(stand->explorer, "model", reopened, NULL);
    settle(reopened);
    g_assert_cmpuint(row_with(listing(stand, 0), "@main"), ==, 0);
}

static void wait_for_profile(Stand *stand, guint step) {
    while (mijhar_model_get_profile(stand->model, step) == NULL)
        g_main_context_iteration(NULL, TRUE);
    draw(stand);
}

static void test_running_a_step(Stand *stand, gconstpointer unused) {
    guint step = step_named(stand->model, "mem2reg");
    mijhar_model_set_step(stand->model, step);
    act(stand, "run-step");
    wait_for_profile(stand, step - 1);
    guint64 before = profile_instructions(mijhar_model_get_profile(stand->model, step - 1), NULL);
    guint64 after = profile_instructions(mijhar_model_get_profile(stand->model, step), NULL);
    g_assert_cmpuint(after, <, before);
    g_autofree char *counts = g_strdup_printf("%s → %s", NUMBER(before), NUMBER(after));
    g_assert_true(says(stand, counts));

    edit(stand->model, "int main(void) {\n    int *p = 0;\n    return *p;\n}\n");
    g_assert_null(mijhar_model_get_profile(stand->model, step));
    g_assert_true(says(stand, "has not been run"));
    act(stand, "run-step");
    wait_for_profile(stand, step);
    g_assert_true(says(stand, "Line 3: "));
}

static void test_a_run_stays_with_its_document(Stand *stand, gconstpointer unused) {
    act(stand, "run-step");
    wait_for_profile(stand, 0);
    g_autoptr(MijharModel) other = model_of("b.c", sample);
    g_object_set(stand->explorer, "model", other, NULL);
    g_assert_false(says(stand, "Executed") || says(stand, "has not been run"));
    g_object_set(stand->explorer, "model", stand->model, NULL);
    g_assert_true(says(stand, "Executed"));
}

static void test_another_document_opens_at_the_same_step(Stand *stand, gconstpointer unused) {
    g_autoptr(MijharModel) other = model_of("b.c", sample);
    g_autoptr(GPtrArray) found = g_ptr_array_new();
    mijhar_model_set_step(stand->model, 2);
    act(stand, "toggle-second-view");
    collect(stand->explorer, MIJHAR_TYPE_COMPARISON, found);
    mijhar_comparison_start(found->pdata[0], other);
    draw(stand);
    g_assert_cmpuint(mijhar_model_get_step(mijhar_comparison_get_model(found->pdata[0])), ==, 2);
}

static void test_stopping_a_run(Stand *stand, gconstpointer unused) {
    edit(stand->model, "int main(void) { for (;;) {} }\n");
    act(stand, "run-step");
    g_assert_true(says(stand, "Running"));
    g_autoptr(GPtrArray) buttons = g_ptr_array_new();
    collect(stand->explorer, GTK_TYPE_BUTTON, buttons);
    for (guint i = 0; i < buttons->len; i++)
        if (g_strcmp0(gtk_widget_get_tooltip_text(buttons->pdata[i]), "Stop") == 0)
            g_signal_emit_by_name(buttons->pdata[i], "clicked");
    while (says(stand, "Running"))
        g_main_context_iteration(NULL, TRUE);
    g_assert_true(says(stand, "Stopped"));
}

static void test_borrows(Stand *stand, gconstpointer unused) {
    g_assert_false(says(stand, "Borrows") || says(stand, "Loans"));
    g_autoptr(MijharModel) model = model_of("a.sq", "fn main() -> i32 {\n"
                                                    "    let mut x: i32 = 1;\n"
                                                    "    let r: &mut i32 = &mut x;\n"
                                                    "    x = 2;\n"
                                                    "    *r\n"
                                                    "}\n");
    g_object_set(stand->explorer, "model", model, NULL);
    show(stand, "borrows");
    g_assert_true(compilation_has_errors(mijhar_model_get_latest(model)));
    mijhar_listing_choose(listing(stand, 0), 2);
    assert_selected(model, "&mut x");
}

static void test_it_fits_a_small_window(Stand *stand, gconstpointer unused) {
    static const char *const views[] = {"tokens", "ast", "ir", "cfg", "registers", "asm"};
    for (guint i = 0; i < G_N_ELEMENTS(views); i++) {
        g_object_set(stand->explorer, "second-view", views[i], NULL);
        show(stand, views[i]);
        GtkRequisition least;
        gtk_widget_get_preferred_size(stand->explorer, &least, NULL);
        g_assert_cmpint(least.width, <=, 600);
        g_assert_cmpint(least.height, <=, 400);
    }
}

void add_window_tests(void) {
    static const struct {
        const char *path;
        void (*run)(Stand *stand, gconstpointer unused);
    } tests[] = {
        {"/window/selection", test_one_selection},
        {"/window/changes", test_walking_the_changes},
        {"/window/long-rows", test_long_rows_can_be_read},
        {"/window/options", test_options_keep_the_selection_in_sight},
        {"/window/place", test_an_edit_keeps_the_place},
        {"/window/errors", test_errors_and_empty_texts},
        {"/window/failed-pass", test_a_failed_pass_is_named},
        {"/window/what-if", test_what_if},
        {"/window/large", test_a_very_large_function},
        {"/window/document", test_a_step_as_a_document},
        {"/window/run", test_running_a_step},
        {"/window/run-elsewhere", test_a_run_stays_with_its_document},
        {"/window/other-document", test_another_document_opens_at_the_same_step},
        {"/window/stop", test_stopping_a_run},
        {"/window/borrows", test_borrows},
        {"/window/small", test_it_fits_a_small_window},
    };
    for (guint i = 0; i < G_N_ELEMENTS(tests); i++)
        g_test_add(tests[i].path, Stand, NULL, set_up, tests[i].run, tear_down);
}
