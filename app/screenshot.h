/* `mijhar --screenshot`. */
#pragma once

#include "viewers/model.h"

/* Finishes once the model and its views have been at rest for a few frames, and the picture is
 * written. */
void screenshot_take_async(GtkWindow *window, MijharModel *model, const char *path,
                           GAsyncReadyCallback callback, gpointer data);
gboolean screenshot_take_finish(GAsyncResult *result, GError **error);
