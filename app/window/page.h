/* One tab: a document's editor, under a bar for its notice. */
#pragma once

#include <adwaita.h>

#include "app/documents/document.h"
#include "app/editor/editor.h"

#define MIJHAR_TYPE_PAGE (mijhar_page_get_type())
G_DECLARE_FINAL_TYPE(MijharPage, mijhar_page, MIJHAR, PAGE, GtkBox)

MijharPage *mijhar_page_new(MijharDocument *document, GSettings *settings);
MijharDocument *mijhar_page_get_document(MijharPage *self);
MijharEditor *mijhar_page_get_editor(MijharPage *self);
