/* Says what Mijhar is, and where its languages come from. */
#include "app/window/about.h"

#include <adwaita.h>

#include "app/settings.h"
#include "base/i18n.h"

GtkWindow *about_window_new(void) {
    const char *origins[] = {
        _("Baa, the Arabic systems language"),
        _("First-Compiler, for mini-Rust"),
        _("YAPL, for its three-address code"),
        _("The book “Writing a C Compiler”, for the subset of C"),
        NULL,
    };
    AdwAboutWindow *about = g_object_new(
        ADW_TYPE_ABOUT_WINDOW, "application-name", _("Mijhar"), "application-icon", APPLICATION_ID,
        "version", MIJHAR_VERSION, "developer-name",
        _("Write Baa, and see what the compiler makes of it"), "comments",
        _("Mijhar is an editor and a compiler explorer for Baa, the Arabic systems language. It "
          "shows every stage between the text and the machine code, and why each change is made."),
        NULL);
    adw_about_window_add_acknowledgement_section(about, _("Origins of the languages"), origins);
    return GTK_WINDOW(about);
}
