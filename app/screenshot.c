/* The window is drawn by its own renderer, so the picture is what a person would see. */
#include "app/screenshot.h"

/* Views fill themselves, and scroll, in idle time after a frame. */
#define QUIET_FRAMES 12

typedef struct Request {
    MijharModel *model;
    char *path;
    guint quiet_frames;
} Request;

static void request_free(gpointer data) {
    Request *request = data;
    g_object_unref(request->model);
    g_free(request->path);
    g_free(request);
}

static GdkTexture *render(GtkWidget *window) {
    g_autoptr(GdkPaintable) paintable = gtk_widget_paintable_new(window);
    GtkSnapshot *snapshot = gtk_snapshot_new();
    graphene_rect_t bounds = GRAPHENE_RECT_INIT(0, 0, gdk_paintable_get_intrinsic_width(paintable),
                                                gdk_paintable_get_intrinsic_height(paintable));
    gdk_paintable_snapshot(paintable, snapshot, bounds.size.width, bounds.size.height);
    g_autoptr(GskRenderNode) node = gtk_snapshot_free_to_node(snapshot);
    if (node == NULL)
        return NULL;
    return gsk_renderer_render_texture(gtk_native_get_renderer(GTK_NATIVE(window)), node, &bounds);
}

static gboolean on_tick(GtkWidget *window, GdkFrameClock *clock, gpointer task) {
    Request *request = g_task_get_task_data(task);
    gboolean is_busy = FALSE;
    g_object_get(request->model, "busy", &is_busy, NULL);
    is_busy |= !mijhar_model_is_current(request->model);
    request->quiet_frames = is_busy ? 0 : request->quiet_frames + 1;
    g_autoptr(GdkTexture) picture = request->quiet_frames > QUIET_FRAMES ? render(window) : NULL;
    if (picture == NULL)
        return G_SOURCE_CONTINUE;

    g_autoptr(GBytes) png = gdk_texture_save_to_png_bytes(picture);
    GError *error = NULL;
    if (g_file_set_contents(request->path, g_bytes_get_data(png, NULL),
                            (gssize)g_bytes_get_size(png), &error))
        g_task_return_boolean(task, TRUE);
    else
        g_task_return_error(task, error);
    return G_SOURCE_REMOVE;
}

void screenshot_take_async(GtkWindow *window, MijharModel *model, const char *path,
                           GAsyncReadyCallback callback, gpointer data) {
    Request *request = g_new(Request, 1);
    *request = (Request){g_object_ref(model), g_strdup(path)};
    GTask *task = g_task_new(NULL, NULL, callback, data);
    g_task_set_task_data(task, request, request_free);
    gtk_widget_add_tick_callback(GTK_WIDGET(window), on_tick, task, g_object_unref);
}

gboolean screenshot_take_finish(GAsyncResult *result, GError **error) {
    return g_task_propagate_boolean(G_TASK(result), error);
}
