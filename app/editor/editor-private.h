/* The editor's parts, as they see one another. Each has a file of its own name. */
#pragma once

#include <adwaita.h>

#include "analysis.h"
#include "buffer.h"
#include "code-view.h"
#include "editor.h"
#include "find-bar.h"
#include "text.h"
#include "typing.h"

typedef struct Card Card;
typedef struct Completion Completion;

typedef struct Problems {
    GtkTextTag *error;
    GtkTextTag *warning;
} Problems;

typedef struct Link {
    GtkTextTag *selected; /* in a view */
    GtkTextTag *at_caret;
    guint caret_source;
    int typed_to;           /* the offset of the caret after the last edit */
    gboolean owes_caret;    /* the model has yet to hear where the caret is */
    GtkBitset *coded_lines; /* those of the watched function that became instructions, from 1 */
    int line_count;         /* of the buffer when they were found */
} Link;

struct _MijharEditor {
    GtkWidget parent;
    GtkOverlay *overlay;
    GtkWidget *scroller;
    MijharCodeView *view;
    MijharFindBar *find_bar;
    GtkWidget *symbol_bar;
    GtkWidget *symbols;
    GtkSourceGutterRenderer *gutter;
    GSimpleActionGroup *actions;

    GtkTextBuffer *buffer;
    MijharModel *model;
    const Language *language;
    char *font;
    int zoom;
    gboolean wraps;
    gboolean shows_invisibles;
    gboolean shows_line_colours;
    gboolean shows_symbols;
    gboolean pairs_brackets;
    gboolean completes;
    guint tab_width;
    gboolean is_composing; /* an input method is in the middle of a character */

    guint pacing_tick;

    Analysis analysis;
    Problems problems;
    Link link;
    Typing *typing;
    Card *card;
    Completion *completion;
    void (*waiting_command)(MijharEditor *self); /* for the text to be compiled */
    GCancellable *cancellable;                   /* cancelled when the editor goes */
};

/* editor.c */
void editor_say(MijharEditor *self, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* The fresh unit that a command needs; otherwise NULL, with a message. */
const Unit *editor_require_unit(MijharEditor *self);
void editor_go_to(MijharEditor *self, const GtkTextIter *place);
gboolean editor_is_dark(void);

/* commands.c */
void commands_install(MijharEditor *self);
void commands_update(MijharEditor *self);
/* Runs the command that was waiting, if the compilation is fresh. */
void commands_resume(MijharEditor *self);

/* keys.c */
void keys_install(MijharEditor *self);
/* Inserts text as if it had been typed. */
void keys_type(MijharEditor *self, const char *text);

/* popup.c */
void popups_install(MijharEditor *self);
/* A hidden panel that floats over the text. The editor owns it. */
GtkWidget *popup_new(MijharEditor *self, GtkWidget *content);
/* What holds its content, which may be NULL until it is shown. */
GtkViewport *popup_viewport(GtkWidget *popup);
/* Shows it under a place, or over it where there is more room. */
void popup_show(MijharEditor *self, GtkWidget *popup, const GtkTextIter *place);

/* gutter.c */
GtkSourceGutterRenderer *gutter_new(MijharEditor *editor);

/* problems.c */
void problems_init(MijharEditor *self);
void problems_update(MijharEditor *self);
/* The tag of the worst problem on a line, or NULL. */
GtkTextTag *problems_on_line(MijharEditor *self, const GtkTextIter *line_start);
/* What is underlined for a diagnostic of the fresh unit; FALSE if it is in another file. */
gboolean problem_range(MijharEditor *self, const Diagnostic *problem, GtkTextIter *start,
                       GtkTextIter *end);
void problems_step(MijharEditor *self, gboolean forward);

/* link.c */
void link_init(MijharEditor *self);
void link_clear(MijharEditor *self);
void link_set_colours(MijharEditor *self);
void link_update(MijharEditor *self);
void link_caret_moved(MijharEditor *self);
void link_text_changed(MijharEditor *self);
void link_selection_changed(MijharEditor *self);

/* card.c */
Card *card_new(MijharEditor *editor);
void card_free(Card *card);
/* Each gives FALSE if it had nothing to show or hide. */
gboolean card_describe(Card *card, const GtkTextIter *place);
gboolean card_list_problems(Card *card, const GtkTextIter *line, gboolean takes_focus);
gboolean card_hide(Card *card);
/* Asks for a line of text. `answer` gets it when Enter is pressed. */
typedef void (*CardAnswer)(MijharEditor *editor, const char *text);
void card_ask(Card *card, const char *title, const char *text, CardAnswer answer);

/* completion.c */
Completion *completion_new(MijharEditor *editor);
void completion_free(Completion *completion);
void completion_request(Completion *completion);
/* Call this when a key is about to change the text, and the next when the caret has moved. */
void completion_expect_typing(Completion *completion, gunichar character);
void completion_caret_moved(Completion *completion);
gboolean completion_key(Completion *completion, guint key);
void completion_hide(Completion *completion);

/* rename.c */
void rename_start(MijharEditor *self);
