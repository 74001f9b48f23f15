/* An editor in a window of its own, and the things a person does to it. */
#pragma once

#include "app/editor/editor.h"

typedef struct Desk {
    GtkWindow *window;
    MijharEditor *editor;
    MijharModel *model;
    GtkTextBuffer *buffer;
    GtkTextView *view;
    const char *path;
    GString *heard; /* the editor's signals, one a line */
} Desk;

/* A `|` in the text stands for the caret, here and below. The path chooses the language. */
Desk *desk_open(const char *path, const char *text);
void desk_close(Desk *desk);
void desk_set(Desk *desk, const char *text);
void desk_compile(Desk *desk);
/* Lets two frames be drawn. */
void desk_settle(Desk *desk);

void desk_press(Desk *desk, guint key);
void desk_type(Desk *desk, const char *text);
void desk_do(Desk *desk, const char *action);
/* Answers the question that an action asked. */
void desk_answer(Desk *desk, const char *text);

/* Valid until the desk is closed. */
const char *desk_text(Desk *desk);
/* The text of all the labels that show, one a line, without direction marks. */
const char *desk_labels(gpointer widget);
/* The `index`th descendant of a type, shown or not. */
gpointer desk_find(gpointer widget, GType type, int index);

#define WAIT_FOR(condition) \
    while (!(condition))    \
    g_main_context_iteration(NULL, TRUE)

#define assert_holds(text, part)                                   \
    do {                                                           \
        const char *whole = (text);                                \
        if (strstr(whole, part) == NULL)                           \
            g_assert_cmpstr(whole, ==, "a text that holds " part); \
    } while (0)

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Desk, desk_close)

void add_layout_tests(void);
void add_typing_tests(void);
void add_help_tests(void);
