/* State gives what the documents and the runner hold, Widgets what is on the screen, Activate does
 * what a menu item would, and Synchronize nothing. Keys and clicks come by another connection, so
 * each call first waits for those that are on their way. */
#include "app/inspect.h"

#ifdef GDK_WINDOWING_X11
#include <gdk/x11/gdkx.h>
#endif

#include "viewers/sentence.h"

static const char interface_xml[] =
    "<node><interface name='org.mijhar.Mijhar.Inspect'>"
    "<method name='State'><arg type='a{sv}' direction='out'/></method>"
    "<method name='Widgets'><arg type='aa{sv}' direction='out'/></method>"
    "<method name='Activate'><arg type='s' direction='in'/><arg type='b' direction='out'/></method>"
    "<method name='Synchronize'><arg type='b' direction='out'/></method>"
    "</interface></node>";

typedef struct Subject {
    GtkApplication *application;
    MijharWorkspace *workspace;
    MijharRunner *runner;
} Subject;

typedef struct Highlights {
    GtkTextBuffer *buffer;
    GVariantBuilder *texts;
} Highlights;

static void put_text(GVariantDict *out, const char *key, const char *text) {
    g_variant_dict_insert_value(
        out, key, g_variant_new_take_string(g_utf8_make_valid(text != NULL ? text : "", -1)));
}

static void put_property(GVariantDict *out, gpointer object, const GParamSpec *spec) {
    GType type = spec->value_type;
    gboolean is_number = type == G_TYPE_INT || type == G_TYPE_UINT || type == G_TYPE_DOUBLE;
    if (!(spec->flags & G_PARAM_READABLE) ||
        (!is_number && type != G_TYPE_BOOLEAN && type != G_TYPE_STRING))
        return;
    g_auto(GValue) value = G_VALUE_INIT;
    g_value_init(&value, is_number ? G_TYPE_DOUBLE : type);
    g_object_get_property(object, spec->name, &value);
    if (is_number)
        g_variant_dict_insert(out, spec->name, "d", g_value_get_double(&value));
    else if (type == G_TYPE_BOOLEAN)
        g_variant_dict_insert(out, spec->name, "b", g_value_get_boolean(&value));
    else
        put_text(out, spec->name, g_value_get_string(&value));
}

/* Those of our own classes, and those of the toolkit's that a person reads. */
static void put_properties(GVariantDict *out, gpointer object) {
    static const char *const read[] = {
        "active", "placeholder-text", "tooltip-text", "action-name", "icon-name", "title", NULL};
    guint count = 0;
    g_autofree GParamSpec **specs =
        g_object_class_list_properties(G_OBJECT_GET_CLASS(object), &count);
    for (guint i = 0; i < count; i++)
        if (g_str_has_prefix(g_type_name(specs[i]->owner_type), "Mijhar") ||
            g_strv_contains(read, specs[i]->name))
            put_property(out, object, specs[i]);
}

static void put_buffer(GVariantDict *out, const char *key, GtkTextBuffer *buffer) {
    g_autofree char *text = NULL;
    g_object_get(buffer, "text", &text, NULL);
    put_text(out, key, text);
}

/* Each stretch of text that has a background of its own. */
static void add_highlights(GtkTextTag *tag, gpointer data) {
    const Highlights *highlights = data;
    gboolean has_background = FALSE;
    g_object_get(tag, "background-set", &has_background, NULL);
    GtkTextIter end;
    gtk_text_buffer_get_start_iter(highlights->buffer, &end);
    while (has_background && (gtk_text_iter_starts_tag(&end, tag) ||
                              gtk_text_iter_forward_to_tag_toggle(&end, tag))) {
        GtkTextIter start = end;
        gtk_text_iter_forward_to_tag_toggle(&end, tag);
        g_variant_builder_add_value(
            highlights->texts, g_variant_new_take_string(gtk_text_iter_get_text(&start, &end)));
    }
}

static void put_highlights(GVariantDict *out, GtkTextBuffer *buffer) {
    GVariantBuilder texts = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE_STRING_ARRAY);
    gtk_text_tag_table_foreach(gtk_text_buffer_get_tag_table(buffer), add_highlights,
                               &(Highlights){buffer, &texts});
    g_variant_dict_insert_value(out, "highlights", g_variant_builder_end(&texts));
}

static void put_model(GVariantDict *out, MijharModel *model) {
    put_properties(out, model);
    g_variant_dict_insert(out, "current", "b", mijhar_model_is_current(model));
    const Compilation *latest = mijhar_model_get_latest(model);
    if (latest == NULL)
        return;
    g_variant_dict_insert(out, "errors", "u", latest->unit.diagnostics.error_count);
    Span span = mijhar_model_get_selection(model)->span;
    uint32_t length = 0;
    const char *start =
        span_is_set(span) ? source_span_text(&latest->unit.sources, span, &length) : "";
    g_autofree char *selected = g_strndup(start, length);
    put_text(out, "selected", selected);

    const History *history = mijhar_model_get_history(model);
    if (history == NULL)
        return;
    const Step *step =
        &history->steps.items[MIN(mijhar_model_get_step(model), history->steps.count - 1)];
    put_text(out, "watched", history->function_name);
    put_text(out, "pass", step->info != NULL ? step->info->name : NULL);
    g_variant_dict_insert(out, "steps", "u", history->steps.count - 1);
    g_variant_dict_insert(out, "changes", "u", step->change_count);
}

static GVariant *describe_state(const Subject *subject) {
    static const char *const states[] = {"idle", "building", "running"};
    GVariantDict out = G_VARIANT_DICT_INIT(NULL);
    GVariantBuilder names = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE_STRING_ARRAY);
    const GPtrArray *documents = mijhar_workspace_get_documents(subject->workspace);
    for (guint i = 0; i < documents->len; i++)
        g_variant_builder_add(&names, "s", mijhar_document_get_name(documents->pdata[i]));
    g_variant_dict_insert_value(&out, "documents", g_variant_builder_end(&names));
    put_text(&out, "language", i18n_is_arabic() ? "ar" : "en");
    put_text(&out, "runner", states[mijhar_runner_get_state(subject->runner)]);
    put_text(&out, "outcome", mijhar_runner_get_outcome(subject->runner)->sentence);
    put_buffer(&out, "console", GTK_TEXT_BUFFER(mijhar_runner_get_transcript(subject->runner)));

    MijharDocument *document = mijhar_workspace_get_active(subject->workspace);
    if (document != NULL) {
        GtkTextBuffer *buffer = GTK_TEXT_BUFFER(mijhar_document_get_buffer(document));
        GtkTextIter caret;
        gtk_text_buffer_get_iter_at_mark(buffer, &caret, gtk_text_buffer_get_insert(buffer));
        put_text(&out, "name", mijhar_document_get_name(document));
        put_buffer(&out, "text", buffer);
        put_highlights(&out, buffer);
        g_variant_dict_insert(&out, "modified", "b", mijhar_document_is_modified(document));
        g_variant_dict_insert(&out, "line", "i", gtk_text_iter_get_line(&caret) + 1);
        g_variant_dict_insert(&out, "column", "i", gtk_text_iter_get_line_offset(&caret) + 1);
        put_model(&out, mijhar_document_get_model(document));
    }
    return g_variant_dict_end(&out);
}

/* Relative to the X11 window of its toplevel. */
static void put_place(GVariantDict *out, GtkWidget *widget) {
    GtkNative *native = gtk_widget_get_native(widget);
    graphene_rect_t box = GRAPHENE_RECT_INIT(0, 0, 0, 0);
    double x = 0, y = 0;
    gtk_native_get_surface_transform(native, &x, &y);
    if (gtk_widget_compute_bounds(widget, GTK_WIDGET(native), &box))
        graphene_rect_offset(&box, x, y);
    GdkSurface *surface = gtk_native_get_surface(native);
    for (; GDK_IS_POPUP(surface); surface = gdk_popup_get_parent(GDK_POPUP(surface)))
        graphene_rect_offset(&box, gdk_popup_get_position_x(GDK_POPUP(surface)),
                             gdk_popup_get_position_y(GDK_POPUP(surface)));
    g_variant_dict_insert(out, "box", "(iiii)", (int)box.origin.x, (int)box.origin.y,
                          (int)box.size.width, (int)box.size.height);
#ifdef GDK_WINDOWING_X11
    if (GDK_IS_X11_SURFACE(surface))
        g_variant_dict_insert(out, "window", "t", (guint64)gdk_x11_surface_get_xid(surface));
#endif
}

static void describe_widgets(GVariantBuilder *list, GtkWidget *widget, const char *outer) {
    if (!gtk_widget_get_mapped(widget))
        return;
    GVariantDict out = G_VARIANT_DICT_INIT(NULL);
    const char *type = G_OBJECT_TYPE_NAME(widget);
    put_properties(&out, widget);
    put_place(&out, widget);
    put_text(&out, "type", type);
    put_text(&out, "inside", outer);
    put_text(&out, "id", gtk_buildable_get_buildable_id(GTK_BUILDABLE(widget)));
    g_variant_dict_insert(&out, "focused", "b", gtk_widget_is_focus(widget));
    g_variant_dict_insert(&out, "sensitive", "b", gtk_widget_is_sensitive(widget));
    if (GTK_IS_LABEL(widget))
        put_text(&out, "text", gtk_label_get_text(GTK_LABEL(widget)));
    else if (GTK_IS_INSCRIPTION(widget))
        put_text(&out, "text", gtk_inscription_get_text(GTK_INSCRIPTION(widget)));
    else if (MIJHAR_IS_SENTENCE(widget))
        put_text(&out, "text", mijhar_sentence_get_text(MIJHAR_SENTENCE(widget)));
    else if (GTK_IS_EDITABLE(widget))
        put_text(&out, "text", gtk_editable_get_text(GTK_EDITABLE(widget)));
    g_variant_builder_add_value(list, g_variant_dict_end(&out));

    g_autofree char *path = g_strconcat(outer, " ", type, NULL);
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child != NULL;
         child = gtk_widget_get_next_sibling(child))
        describe_widgets(list, child, path);
}

static GVariant *describe_windows(void) {
    GVariantBuilder list = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    GListModel *windows = gtk_window_get_toplevels();
    for (guint i = 0; i < g_list_model_get_n_items(windows); i++) {
        g_autoptr(GtkWidget) window = g_list_model_get_item(windows, i);
        describe_widgets(&list, window, "");
    }
    return g_variant_builder_end(&list);
}

static gboolean activate(const Subject *subject, const char *detailed) {
    GtkWindow *window = gtk_application_get_active_window(subject->application);
    GtkWidget *focus = gtk_window_get_focus(window);
    g_autofree char *name = NULL;
    g_autoptr(GVariant) target = NULL;
    return g_action_parse_detailed_name(detailed, &name, &target, NULL) &&
           gtk_widget_activate_action_variant(focus != NULL ? focus : GTK_WIDGET(window), name,
                                              target);
}

static gboolean answer(gpointer invocation) {
    const Subject *subject = g_dbus_method_invocation_get_user_data(invocation);
    const char *method = g_dbus_method_invocation_get_method_name(invocation);
    if (!g_application_get_is_registered(G_APPLICATION(subject->application))) {
        g_dbus_method_invocation_return_error_literal(invocation, G_DBUS_ERROR,
                                                      G_DBUS_ERROR_DISCONNECTED, "Mijhar has quit");
        return G_SOURCE_REMOVE;
    }
    GVariant *result = NULL;
    if (g_str_equal(method, "State")) {
        result = describe_state(subject);
    } else if (g_str_equal(method, "Widgets")) {
        result = describe_windows();
    } else if (g_str_equal(method, "Activate")) {
        const char *action = NULL;
        g_variant_get(g_dbus_method_invocation_get_parameters(invocation), "(&s)", &action);
        result = g_variant_new_boolean(activate(subject, action));
    } else {
        result = g_variant_new_boolean(TRUE);
    }
    g_dbus_method_invocation_return_value(invocation, g_variant_new_tuple(&result, 1));
    return G_SOURCE_REMOVE;
}

static void answer_when_idle(gpointer invocation) {
    g_idle_add_full(G_PRIORITY_LOW, answer, invocation, NULL);
}

static gboolean tick_once(GtkWidget *widget, GdkFrameClock *clock, gpointer data) {
    return G_SOURCE_REMOVE;
}

/* Until the next frame, widgets still have their old places. */
static gboolean answer_after_frame(gpointer invocation) {
    const Subject *subject = g_dbus_method_invocation_get_user_data(invocation);
    GtkWidget *window = GTK_WIDGET(gtk_application_get_active_window(subject->application));
    if (window == NULL || !gtk_widget_get_mapped(window))
        return answer(invocation);
    gtk_widget_add_tick_callback(window, tick_once, invocation, answer_when_idle);
    return G_SOURCE_REMOVE;
}

static void on_call(GDBusConnection *bus, const char *sender, const char *path,
                    const char *interface, const char *method, GVariant *parameters,
                    GDBusMethodInvocation *invocation, gpointer subject) {
    gdk_display_sync(gdk_display_get_default());
    g_idle_add_full(G_PRIORITY_LOW, g_str_equal(method, "Widgets") ? answer_after_frame : answer,
                    invocation, NULL);
}

guint inspect_register(GtkApplication *application, MijharWorkspace *workspace,
                       MijharRunner *runner) {
    static const GDBusInterfaceVTable methods = {.method_call = on_call};
    GDBusConnection *bus = g_application_get_dbus_connection(G_APPLICATION(application));
    if (bus == NULL || g_getenv("MIJHAR_INSPECT") == NULL)
        return 0;
    g_autoptr(GDBusNodeInfo) node = g_dbus_node_info_new_for_xml(interface_xml, NULL);
    /* Calls that are waiting outlast the registration. */
    Subject *subject = g_new(Subject, 1);
    *subject = (Subject){application, workspace, runner};
    g_object_set_data_full(G_OBJECT(application), "inspect-subject", subject, g_free);
    return g_dbus_connection_register_object(
        bus, g_application_get_dbus_object_path(G_APPLICATION(application)), node->interfaces[0],
        &methods, subject, NULL, NULL);
}
