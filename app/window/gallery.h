/* The gallery of examples. Choosing one activates "win.example" on the parent. */
#pragma once

#include <adwaita.h>

#define MIJHAR_TYPE_GALLERY (mijhar_gallery_get_type())
G_DECLARE_FINAL_TYPE(MijharGallery, mijhar_gallery, MIJHAR, GALLERY, AdwWindow)

GtkWindow *mijhar_gallery_new(GtkWindow *parent);
