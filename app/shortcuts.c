/* One table gives both the accelerators and the shortcuts window, so they cannot disagree. */
#include "app/shortcuts.h"

#include <adwaita.h>

#include "base/i18n.h"

/* A row with no keys begins a group. One with no action is handled by a widget itself. */
static const struct {
    const char *title;
    const char *keys; /* the first is the one shown */
    const char *action;
} shortcuts[] = {
    {N_("Documents")},
    {N_("New document"), "<Control>n <Control>t", "win.new::baa"},
    {N_("Open a file"), "<Control>o", "win.open"},
    {N_("Open a folder"), "<Control><Shift>o", "win.open-folder"},
    {N_("Examples"), "<Control>e", "win.examples"},
    {N_("Save"), "<Control>s", "win.save"},
    {N_("Save under another name"), "<Control><Shift>s", "win.save-as"},
    {N_("Close the document"), "<Control>w", "win.close-document"},
    {N_("Next document"), "<Control>Page_Down"},
    {N_("Previous document"), "<Control>Page_Up"},

    {N_("Running")},
    {N_("Run"), "F5", "win.run"},
    {N_("Stop"), "<Shift>F5", "win.stop"},
    {N_("Build an executable"), "<Control>b", "win.build"},
    {N_("Program settings"), "<Control>F5", "win.program-settings"},
    {N_("End the program’s input"), "<Control>d"},

    {N_("Editing")},
    {N_("Undo"), "<Control>z"},
    {N_("Redo"), "<Control><Shift>z"},
    {N_("Find"), "<Control>f", "editor.find"},
    {N_("Find and replace"), "<Control>h", "editor.replace"},
    {N_("Next match"), "<Control>g", "editor.find-next"},
    {N_("Previous match"), "<Control><Shift>g", "editor.find-previous"},
    {N_("Go to line"), "<Control>i", "editor.go-to-line"},
    {N_("Toggle comment"), "<Control>slash", "editor.toggle-comment"},
    {N_("Format the document"), "<Control><Shift>i", "editor.format"},

    {N_("Help from the Compiler")},
    {N_("Complete"), "<Control>space", "editor.complete"},
    {N_("Describe the name"), "<Control>k", "editor.show-hover"},
    {N_("Go to definition"), "F12", "editor.go-to-definition"},
    {N_("Rename"), "F2", "editor.rename"},
    {N_("Apply the fix"), "<Alt>Return", "editor.quick-fix"},
    {N_("Next problem"), "F8", "editor.next-problem"},
    {N_("Previous problem"), "<Shift>F8", "editor.previous-problem"},

    {N_("Steps")},
    {N_("Next step"), "F7", "explorer.next-step"},
    {N_("Previous step"), "F6", "explorer.previous-step"},
    {N_("Last step"), "<Control>F7", "explorer.last-step"},
    {N_("First step"), "<Control>F6", "explorer.first-step"},
    {N_("Next change"), "<Shift>F7", "explorer.next-change"},
    {N_("Previous change"), "<Shift>F6", "explorer.previous-change"},
    {N_("Play the steps"), "<Control><Shift>p", "explorer.play"},
    {N_("Run this step"), "<Control><Shift>r", "explorer.run-step"},
    {N_("Choose the function"), "<Control>j", "win.choose-function"},
    {N_("Pin the function"), "<Control><Shift>j", "win.pinned"},
    {N_("Next optimization level"), "<Control>l", "win.next-level"},

    {N_("Views")},
    {N_("Tokens"), "<Control>1", "explorer.view::tokens"},
    {N_("Syntax tree"), "<Control>2", "explorer.view::ast"},
    {N_("IR"), "<Control>3", "explorer.view::ir"},
    {N_("Control flow"), "<Control>4", "explorer.view::cfg"},
    {N_("Dominators"), "<Control>5", "explorer.view::dominators"},
    {N_("Registers"), "<Control>6", "explorer.view::registers"},
    {N_("Assembly"), "<Control>7", "explorer.view::asm"},
    {N_("Second view"), "<Control>8", "explorer.toggle-second-view"},
    {N_("Export the graph"), "<Control><Shift>e", "explorer.export"},

    {N_("Window")},
    {N_("Go to the next pane"), "F4", "win.next-pane"},
    {N_("Sidebar"), "F9", "win.show-sidebar"},
    {N_("Problems"), "<Control><Shift>m", "win.panel::problems"},
    {N_("Console"), "<Control><Shift>c", "win.panel::console"},
    {N_("Larger text"), "<Control>plus <Control>equal <Control>KP_Add", "editor.zoom-in"},
    {N_("Smaller text"), "<Control>minus <Control>KP_Subtract", "editor.zoom-out"},
    {N_("Normal text size"), "<Control>0", "editor.zoom-reset"},

    {N_("General")},
    {N_("Main menu"), "F10"},
    {N_("Preferences"), "<Control>comma", "app.preferences"},
    {N_("Keyboard shortcuts"), "<Control>question F1", "app.shortcuts"},
    {N_("Quit"), "<Control>q", "app.quit"},
};

void shortcuts_install(GtkApplication *application) {
    for (guint i = 0; i < G_N_ELEMENTS(shortcuts); i++) {
        if (shortcuts[i].action == NULL)
            continue;
        g_auto(GStrv) keys = g_strsplit(shortcuts[i].keys, " ", -1);
        gtk_application_set_accels_for_action(application, shortcuts[i].action,
                                              (const char *const *)keys);
    }
}

static GtkWidget *new_row(const char *title, const char *keys) {
    g_autofree char *first = g_strndup(keys, strcspn(keys, " "));
    GtkWidget *label = gtk_shortcut_label_new(first);
    gtk_widget_set_valign(label, GTK_ALIGN_CENTER);
    AdwActionRow *row = g_object_new(ADW_TYPE_ACTION_ROW, "title", title, NULL);
    adw_action_row_add_suffix(row, label);
    return GTK_WIDGET(row);
}

/* GtkShortcutsWindow would not fit a small screen, and shuffles its groups in GTK 4.8. */
GtkWindow *shortcuts_window_new(void) {
    AdwPreferencesPage *page = ADW_PREFERENCES_PAGE(adw_preferences_page_new());
    AdwPreferencesGroup *group = NULL;
    for (guint i = 0; i < G_N_ELEMENTS(shortcuts); i++) {
        if (shortcuts[i].keys != NULL) {
            adw_preferences_group_add(group, new_row(_(shortcuts[i].title), shortcuts[i].keys));
            continue;
        }
        group = g_object_new(ADW_TYPE_PREFERENCES_GROUP, "title", _(shortcuts[i].title), NULL);
        adw_preferences_page_add(page, group);
    }
    AdwPreferencesWindow *window =
        g_object_new(ADW_TYPE_PREFERENCES_WINDOW, "title", _("Keyboard Shortcuts"), NULL);
    gtk_widget_add_css_class(GTK_WIDGET(window), "shortcut-list");
    adw_preferences_window_add(window, page);
    return GTK_WINDOW(window);
}
