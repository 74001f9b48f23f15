/* A task's callback has the priority of events, so once it is returned it comes before the frame.
 */
#include "viewers/haste.h"

#include <gtk/gtk.h>

#define RETURNED "mijhar-has-returned"

static GMutex mutex;
static GCond returned;
/* The main thread's. It is renewed only when frames have had their turn, or fast keys would starve
 * them. */
static gint64 deadline;

static gboolean renew_patience(gpointer unused) {
    deadline = 0;
    return G_SOURCE_REMOVE;
}

static gboolean wait_for_task(gpointer task) {
    g_mutex_lock(&mutex);
    while (g_object_get_data(task, RETURNED) == NULL &&
           g_cond_wait_until(&returned, &mutex, deadline))
        continue;
    g_mutex_unlock(&mutex);
    return G_SOURCE_REMOVE;
}

void haste_expect(GTask *task) {
    if (deadline == 0) {
        deadline = g_get_monotonic_time() + HASTE_PATIENCE;
        g_idle_add_full(GDK_PRIORITY_REDRAW + 1, renew_patience, NULL, NULL);
    }
    g_idle_add_full(G_PRIORITY_DEFAULT, wait_for_task, g_object_ref(task), g_object_unref);
}

void haste_announce(GTask *task) {
    g_mutex_lock(&mutex);
    g_object_set_data(G_OBJECT(task), RETURNED, task);
    g_cond_broadcast(&returned);
    g_mutex_unlock(&mutex);
}
