/* What the files that make up the window share. */
#pragma once

#include "app/editor/editor.h"
#include "app/window/console.h"
#include "app/window/folder.h"
#include "app/window/function-chooser.h"
#include "app/window/page.h"
#include "app/window/problems.h"
#include "app/window/window.h"
#include "viewers/explorer.h"

struct _MijharWindow {
    AdwApplicationWindow parent_instance;
    MijharWorkspace *workspace;
    MijharRunner *runner;
    GSettings *settings;
    GSignalGroup *document_signals;
    GSignalGroup *model_signals;
    GSignalGroup *editor_signals;
    GActionGroup *format_actions;
    RunnerState runner_state;
    gboolean is_syncing_tabs;

    AdwWindowTitle *title;
    MijharFunctionChooser *function_chooser;
    GtkWidget *run_button;
    GMenu *new_menu;
    GMenu *recent_menu;
    AdwToastOverlay *toasts;
    AdwFlap *flap;
    GtkStack *sidebar;
    MijharFolder *folder;
    MijharOutline *outline;
    AdwTabView *tabs;
    GtkPaned *columns;
    GtkPaned *rows;
    MijharExplorer *explorer;
    GtkStack *panel;
    MijharProblems *problems;
    MijharConsole *console;
    GtkLabel *problems_label;
    GtkImage *problems_icon;
    GtkInscription *caret_label;
    GtkLabel *language_label;
    GtkMenuButton *format_button;
};

/* window.c */
MijharDocument *mijhar_window_get_document(MijharWindow *self);
/* "problems", "console", or "" for neither. */
void mijhar_window_show_panel(MijharWindow *self, const char *name);
void mijhar_window_reveal_panel(MijharWindow *self, gboolean is_shown);
void mijhar_window_open_or_complain(MijharWindow *self, GFile *file);

/* window-tabs.c */
void mijhar_window_set_up_tabs(MijharWindow *self);
/* That of the active document, or NULL before there is one. */
MijharEditor *mijhar_window_get_editor(MijharWindow *self);
/* The column counts bytes. */
void mijhar_window_go_to(MijharWindow *self, const char *path, guint line, guint column);
void mijhar_window_edit_file(MijharWindow *self, const char *path, const char *before,
                             const char *after);

/* window-actions.c */
void mijhar_window_add_actions(MijharWindow *self);
/* Enables those that can be done now. */
void mijhar_window_update_actions(MijharWindow *self);

/* window-status.c */
void mijhar_window_set_up_status(MijharWindow *self);
/* Makes the title and the status bar follow this document and its editor. */
void mijhar_window_follow(MijharWindow *self, MijharDocument *document, MijharEditor *editor);
