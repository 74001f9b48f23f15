/* The editor's language specs, style schemes, snippets and style sheet. */
#pragma once

#include <gtksourceview/gtksource.h>

#include "tree/unit.h"

#define EDITOR_RESOURCES "/org/mijhar/editor"

/* Makes them known to GtkSourceView and the display, the first time it is called. */
void assets_install(void);
/* NULL for plain text. */
GtkSourceLanguage *assets_highlighting(const Language *language);
GtkSourceStyleScheme *assets_scheme(gboolean dark);
/* Of GtkSourceSnippet. The caller owns the list. */
GListModel *assets_snippets(GtkSourceLanguage *highlighting);
