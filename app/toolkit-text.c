/* The toolkit's own words, in the language of the moment. libadwaita has no Arabic catalogue and
 * GTK's has gaps, and GLib decides once for the whole run whether to translate at all. So the
 * executable defines the two GLib functions that they ask, and our catalogue fills the gaps. Were
 * the loader to stop preferring these, the stock behaviour would be all that is left. */
#include <glib.h>
#include <string.h>

#include "base/i18n.h"

#define CONTEXT_GLUE "\004"

/* Listed so that they are in our catalogue. */
G_GNUC_UNUSED static const char *const borrowed[] = {
    N_("About"),
    N_("Acknowledgements"),
    N_("All _Lower Case"),
    N_("All _Upper Case"),
    N_("Apply"),
    N_("Back"),
    N_("C_hange Case"),
    N_("Clear entry"),
    N_("Close"),
    N_("Close Tab"),
    N_("Close the window"),
    N_("Credits"),
    N_("Details"),
    N_("Dismiss"),
    N_("Filter by"),
    N_("Language"),
    N_("Legal"),
    N_("Maximize the window"),
    N_("Minimize the window"),
    N_("Monospace"),
    N_("No Results Found"),
    N_("Preferences"),
    N_("Search"),
    N_("Search preferences"),
    N_("Search…"),
    N_("Try a different search."),
    N_("_Acknowledgements"),
    N_("_Details"),
    N_("_Invert Case"),
    N_("_Redo"),
    N_("_Title Case"),
    N_("_Undo"),
};

const char *g_dgettext(const char *domain, const char *msgid) {
    const char *translation = dgettext(domain, msgid);
    return translation != msgid || *msgid == '\0' ? translation : _(msgid);
}

const char *g_dpgettext2(const char *domain, const char *context, const char *msgid) {
    g_autofree char *key = g_strconcat(context, CONTEXT_GLUE, msgid, NULL);
    const char *translation = dgettext(domain, key);
    return translation != key ? translation : g_dgettext(domain, msgid);
}
