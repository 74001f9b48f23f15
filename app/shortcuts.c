/* One table gives both the accelerators and the shortcuts window, so they cannot disagree. */
#include "app/shortcuts.h"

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

static void open_object(GString *ui, const char *class, const char *title) {
    g_autofree char *text = g_markup_printf_escaped(
        "<child><object class='%s'><property name='title'>%s</property>", class, title);
    g_string_append(ui, text);
}

/* GTK 4.8 builds this kind of window from XML only. */
GtkWindow *shortcuts_window_new(void) {
    static const char close_object[] = "</object></child>";
    g_autoptr(GString) ui =
        g_string_new("<interface><object class='GtkShortcutsWindow' id='window'><child>"
                     "<object class='GtkShortcutsSection'>"
                     "<property name='max-height'>11</property>");
    for (guint i = 0; i < G_N_ELEMENTS(shortcuts); i++) {
        const char *keys = shortcuts[i].keys;
        if (keys == NULL) {
            g_string_append(ui, i > 0 ? close_object : "");
            open_object(ui, "GtkShortcutsGroup", _(shortcuts[i].title));
            continue;
        }
        g_autofree char *first = g_markup_escape_text(keys, (gssize)strcspn(keys, " "));
        open_object(ui, "GtkShortcutsShortcut", _(shortcuts[i].title));
        g_string_append_printf(ui, "<property name='accelerator'>%s</property>%s", first,
                               close_object);
    }
    g_string_append_printf(ui, "%s%s</object></interface>", close_object, close_object);
    g_autoptr(GtkBuilder) builder = gtk_builder_new_from_string(ui->str, (gssize)ui->len);
    return GTK_WINDOW(gtk_builder_get_object(builder, "window"));
}
