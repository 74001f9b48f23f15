/* A turn is what the main loop does between two polls, so the longest turn is the longest stall. */
#include "app/trace.h"

#include <stdio.h>

#define SHORTEST_TURN_US 1000

typedef struct Trace {
    FILE *file;
    MijharWorkspace *workspace;
    GdkFrameClock *clock;
    GPollFunc poll;
    gint64 turn_start;
    gint64 work_start;   /* the same moment, in this thread's processor time */
    gboolean owes_frame; /* no frame has been settled since the last key or the last work */
} Trace;

/* A poll function takes no data. */
static Trace trace;

static MijharModel *active_model(void) {
    MijharDocument *document =
        trace.workspace != NULL ? mijhar_workspace_get_active(trace.workspace) : NULL;
    return document != NULL ? mijhar_document_get_model(document) : NULL;
}

static gboolean is_settled(MijharModel *model) {
    gboolean is_busy = TRUE;
    if (model != NULL && mijhar_model_is_current(model))
        g_object_get(model, "busy", &is_busy, NULL);
    return !is_busy;
}

static gint64 thread_time(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec * G_USEC_PER_SEC + now.tv_nsec / 1000;
}

static int poll_between_turns(GPollFD *descriptors, guint count, int timeout) {
    gint64 length = g_get_monotonic_time() - trace.turn_start;
    if (length >= SHORTEST_TURN_US)
        fprintf(trace.file, "turn %" G_GINT64_FORMAT " %" G_GINT64_FORMAT " %" G_GINT64_FORMAT "\n",
                trace.turn_start, length, thread_time() - trace.work_start);
    /* The last work to end may have nothing to draw, and the trace must still say that it ended. */
    if (trace.owes_frame && trace.clock != NULL && is_settled(active_model())) {
        trace.owes_frame = FALSE;
        gdk_frame_clock_request_phase(trace.clock, GDK_FRAME_CLOCK_PHASE_AFTER_PAINT);
        timeout = 0;
    }
    int ready = trace.poll(descriptors, count, timeout);
    trace.turn_start = g_get_monotonic_time();
    trace.work_start = thread_time();
    return ready;
}

static void on_painted(GdkFrameClock *clock, GtkWidget *window) {
    MijharModel *model = active_model();
    gdk_display_sync(gtk_widget_get_display(window)); /* the server now has the pixels */
    trace.owes_frame = !is_settled(model);
    const char *state = trace.owes_frame                                                 ? "busy"
                        : mijhar_model_get_good(model) == mijhar_model_get_latest(model) ? "good"
                                                                                         : "faulty";
    fprintf(trace.file, "frame %" G_GINT64_FORMAT " %s %u\n", g_get_monotonic_time(), state,
            model != NULL ? mijhar_model_get_version(model) : 0);
}

static gboolean on_event(GtkEventController *controller, GdkEvent *event) {
    if (gdk_event_get_event_type(event) == GDK_KEY_PRESS && !gdk_key_event_is_modifier(event)) {
        /* The server stamps a key with the low bits of the same clock, in milliseconds. */
        gint64 now = g_get_monotonic_time() / 1000;
        guint32 age = (guint32)now - gdk_event_get_time(event);
        fprintf(trace.file, "key %" G_GINT64_FORMAT "\n", (now - age) * 1000);
        trace.owes_frame = TRUE;
    }
    return GDK_EVENT_PROPAGATE;
}

static void on_window_mapped(GtkWidget *window) {
    g_signal_handlers_disconnect_by_func(window, on_window_mapped, NULL);
    g_set_weak_pointer(&trace.clock, gtk_widget_get_frame_clock(window));
    g_signal_connect_object(trace.clock, "after-paint", G_CALLBACK(on_painted), window,
                            G_CONNECT_AFTER);
    GtkEventController *keys = gtk_event_controller_legacy_new();
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    g_signal_connect(keys, "event", G_CALLBACK(on_event), NULL);
    gtk_widget_add_controller(window, keys);
}

static void on_window_added(GtkApplication *application, GtkWindow *window) {
    g_signal_connect(window, "map", G_CALLBACK(on_window_mapped), NULL);
}

void trace_start(GtkApplication *application, MijharWorkspace *workspace) {
    const char *path = g_getenv("MIJHAR_TRACE");
    if (path == NULL)
        return;
    trace.file = fopen(path, "we");
    if (trace.file == NULL) {
        g_printerr("mijhar: %s: %s\n", path, g_strerror(errno));
        return;
    }
    setvbuf(trace.file, NULL, _IOLBF, 0);
    g_set_weak_pointer(&trace.workspace, workspace);
    g_signal_connect(application, "window-added", G_CALLBACK(on_window_added), NULL);
    trace.poll = g_main_context_get_poll_func(NULL);
    trace.turn_start = g_get_monotonic_time();
    g_main_context_set_poll_func(NULL, poll_between_turns);
}
