/* Points GtkSourceView's managers at our files. C is highlighted by the library's own spec. */
#include "assets.h"

#include "base/paths.h"

static char *find_folder(const char *name) {
    g_autofree char *installed = g_build_filename("share", "mijhar", name, NULL);
    g_autofree char *built = g_build_filename("resources", name, NULL);
    char *found = paths_find(installed, built);
    if (found == NULL)
        g_warning("%s is missing from the installation", installed);
    return found != NULL ? found : g_steal_pointer(&installed);
}

void assets_install(void) {
    static gboolean is_installed;
    if (is_installed)
        return;
    is_installed = TRUE;

    g_autofree char *specs = find_folder("language-specs");
    g_autofree char *styles = find_folder("styles");
    g_autofree char *snippets = find_folder("snippets");
    gtk_source_language_manager_prepend_search_path(gtk_source_language_manager_get_default(),
                                                    specs);
    gtk_source_style_scheme_manager_prepend_search_path(
        gtk_source_style_scheme_manager_get_default(), styles);
    gtk_source_snippet_manager_set_search_path(gtk_source_snippet_manager_get_default(),
                                               (const char *[]){snippets, NULL});

    g_autoptr(GtkCssProvider) style = gtk_css_provider_new();
    gtk_css_provider_load_from_resource(style, EDITOR_RESOURCES "/editor.css");
    gtk_style_context_add_provider_for_display(gdk_display_get_default(), GTK_STYLE_PROVIDER(style),
                                               GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
}

GtkSourceLanguage *assets_highlighting(const Language *language) {
    if (language == NULL)
        return NULL;
    GtkSourceLanguageManager *manager = gtk_source_language_manager_get_default();
    g_autofree char *own_id = g_strconcat("mijhar-", language->id, NULL);
    GtkSourceLanguage *own = gtk_source_language_manager_get_language(manager, own_id);
    return own != NULL ? own : gtk_source_language_manager_get_language(manager, language->id);
}

GtkSourceStyleScheme *assets_scheme(gboolean dark) {
    return gtk_source_style_scheme_manager_get_scheme(gtk_source_style_scheme_manager_get_default(),
                                                      dark ? "mijhar-dark" : "mijhar");
}

GListModel *assets_snippets(GtkSourceLanguage *highlighting) {
    return gtk_source_snippet_manager_list_matching(gtk_source_snippet_manager_get_default(), NULL,
                                                    gtk_source_language_get_id(highlighting), NULL);
}
