/* The step bar. */
#include "viewers/step_bar.h"

#include <adwaita.h>

#include "viewers/run_bar.h"
#include "viewers/steps.h"
#include "viewers/timeline.h"

#define PLAY_INTERVAL_MS 1200

enum {
    BUTTON_FIRST,
    BUTTON_PREVIOUS,
    BUTTON_PLAY,
    BUTTON_NEXT,
    BUTTON_LAST,
    BUTTON_COUNT
};

struct _MijharStepBar {
    MijharView parent_instance;

    GSimpleActionGroup *actions;
    MijharTimeline *timeline;
    MijharRunBar *run_bar;
    GtkWidget *buttons[BUTTON_COUNT];
    GtkLabel *title;
    GtkLabel *counts;
    GtkLabel *size;
    guint player;
};

G_DEFINE_FINAL_TYPE(MijharStepBar, mijhar_step_bar, MIJHAR_TYPE_VIEW)

static const struct {
    const char *command;
    const char *icon;
    const char *label;
} buttons[] = {
    [BUTTON_FIRST] = {"first-step", "go-first-symbolic", N_("First Step")},
    [BUTTON_PREVIOUS] = {"previous-step", "go-previous-symbolic", N_("Previous Step")},
    [BUTTON_PLAY] = {"play", "media-playback-start-symbolic", N_("Play the Steps")},
    [BUTTON_NEXT] = {"next-step", "go-next-symbolic", N_("Next Step")},
    [BUTTON_LAST] = {"last-step", "go-last-symbolic", N_("Last Step")},
};

static guint neighbour(MijharStepBar *self, int direction) {
    MijharModel *model = mijhar_view_get_model(self);
    const History *history = model != NULL ? mijhar_model_get_history(model) : NULL;
    if (history == NULL)
        return 0;
    return steps_neighbour(history, mijhar_model_get_step(model), direction,
                           controls_get_state(self->actions, "skip"));
}

static void show_playing(MijharStepBar *self) {
    bool is_playing = self->player != 0;
    gtk_button_set_icon_name(GTK_BUTTON(self->buttons[BUTTON_PLAY]),
                             is_playing ? "media-playback-pause-symbolic"
                                        : buttons[BUTTON_PLAY].icon);
    controls_describe(self->buttons[BUTTON_PLAY],
                      is_playing ? _("Pause") : _(buttons[BUTTON_PLAY].label));
}

static void stop_playing(MijharStepBar *self) {
    if (self->player == 0)
        return;
    g_clear_handle_id(&self->player, g_source_remove);
    show_playing(self);
}

static gboolean play_one(gpointer data) {
    MijharStepBar *self = data;
    MijharModel *model = mijhar_view_get_model(self);
    if (model != NULL && mijhar_model_get_history(model) != NULL)
        mijhar_model_set_step(model, neighbour(self, 1));
    if (model == NULL || neighbour(self, 1) == mijhar_model_get_step(model))
        stop_playing(self);
    return G_SOURCE_CONTINUE;
}

static void start_playing(MijharStepBar *self, MijharModel *model) {
    self->player = g_timeout_add(PLAY_INTERVAL_MS, play_one, self);
    show_playing(self);
    if (neighbour(self, 1) == mijhar_model_get_step(model))
        mijhar_model_set_step(model, 0);
    else
        play_one(self);
}

void mijhar_step_bar_command(MijharStepBar *self, const char *command) {
    MijharModel *model = mijhar_view_get_model(self);
    bool was_playing = self->player != 0;
    stop_playing(self);
    if (model == NULL || mijhar_model_get_history(model) == NULL)
        return;
    if (strcmp(command, "run-step") == 0)
        mijhar_run_bar_start(self->run_bar);
    const guint steps[] = {[BUTTON_FIRST] = 0,
                           [BUTTON_PREVIOUS] = neighbour(self, -1),
                           [BUTTON_NEXT] = neighbour(self, 1),
                           [BUTTON_LAST] = MIJHAR_STEP_LAST};
    for (guint i = 0; i < BUTTON_COUNT; i++) {
        if (strcmp(command, buttons[i].command) != 0)
            continue;
        if (i != BUTTON_PLAY)
            mijhar_model_set_step(model, steps[i]);
        else if (!was_playing)
            start_playing(self, model);
    }
}

void mijhar_step_bar_set_compact(MijharStepBar *self, bool is_compact) {
    for (guint i = BUTTON_FIRST; i < BUTTON_COUNT; i += 2)
        gtk_widget_set_visible(self->buttons[i], !is_compact);
    gtk_widget_set_visible(GTK_WIDGET(self->counts), !is_compact);
}

static void on_button_clicked(MijharStepBar *self, GtkWidget *button) {
    for (guint i = 0; i < BUTTON_COUNT; i++)
        if (self->buttons[i] == button)
            mijhar_step_bar_command(self, buttons[i].command);
}

static void fill_menu(GtkMenuButton *button, gpointer data) {
    const History *history = mijhar_model_get_history(mijhar_view_get_model(data));
    bool skips = controls_get_state(MIJHAR_STEP_BAR(data)->actions, "skip");
    g_autoptr(GMenu) menu = g_menu_new();
    g_autoptr(GMenu) steps = g_menu_new();
    g_menu_append(menu, _("Skip Steps That Change Nothing"), "steps.skip");
    VEC_EACH(i, history->steps) {
        g_autofree char *title = steps_title(history, i);
        if (i == 0 || !skips || history->steps.items[i].change_count > 0)
            controls_menu_append(steps, title, "model.step", g_variant_new_uint32(i));
    }
    g_menu_append_section(menu, NULL, G_MENU_MODEL(steps));
    gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

static const char *rebuild(MijharView *view, MijharModel *model) {
    MijharStepBar *self = MIJHAR_STEP_BAR(view);
    const History *history = mijhar_model_get_history(model);
    mijhar_view_set_model(MIJHAR_VIEW(self->run_bar), model);
    if (history == NULL)
        return "";
    guint index = mijhar_model_get_step(model);
    const Step *step = &history->steps.items[index];
    g_autofree char *title = g_strdup_printf(
        _("%s of %s: %s"), NUMBER(index), NUMBER(history->steps.count - 1), steps_name(step->info));
    gtk_label_set_label(self->title, title);
    g_autofree char *counts = steps_counts_markup(step, controls_are_dark());
    gtk_label_set_markup(self->counts,
                         index > 0 && step->change_count == 0 ? _("no change") : counts);
    guint instructions = step->snapshot->inst_count;
    g_autofree char *size = g_strdup_printf(
        PLURAL("%s instruction", "%s instructions", instructions), NUMBER(instructions));
    gtk_label_set_label(self->size, size);

    gtk_widget_set_sensitive(self->buttons[BUTTON_FIRST], index > 0);
    gtk_widget_set_sensitive(self->buttons[BUTTON_PREVIOUS], index > 0);
    gtk_widget_set_sensitive(self->buttons[BUTTON_NEXT], neighbour(self, 1) != index);
    gtk_widget_set_sensitive(self->buttons[BUTTON_LAST], index + 1 < history->steps.count);
    mijhar_timeline_show(self->timeline, model);
    return NULL;
}

static void mijhar_step_bar_dispose(GObject *object) {
    MijharStepBar *self = MIJHAR_STEP_BAR(object);
    g_clear_handle_id(&self->player, g_source_remove);
    g_clear_object(&self->actions);
    G_OBJECT_CLASS(mijhar_step_bar_parent_class)->dispose(object);
}

static void mijhar_step_bar_class_init(MijharStepBarClass *klass) {
    G_OBJECT_CLASS(klass)->dispose = mijhar_step_bar_dispose;
    MijharViewClass *view_class = MIJHAR_VIEW_CLASS(klass);
    view_class->rebuild = rebuild;
    view_class->follows_step = true;
    view_class->hides_when_empty = true;
}

static void mijhar_step_bar_init(MijharStepBar *self) {
    self->actions = g_simple_action_group_new();
    controls_add_flag(self->actions, "skip", TRUE, G_CALLBACK(mijhar_view_refresh), self);
    gtk_widget_insert_action_group(GTK_WIDGET(self), "steps", G_ACTION_GROUP(self->actions));

    GtkWidget *box = mijhar_view_get_box(self);
    controls_add(box, gtk_separator_new(GTK_ORIENTATION_HORIZONTAL));
    self->run_bar = controls_add(box, g_object_new(MIJHAR_TYPE_RUN_BAR, "visible", FALSE, NULL));
    GtkWidget *bar = controls_add(box, controls_bar());
    for (guint i = 0; i < BUTTON_COUNT; i++) {
        self->buttons[i] = controls_add(
            bar, controls_icon_button(GTK_TYPE_BUTTON, buttons[i].icon, _(buttons[i].label), NULL));
        g_signal_connect_swapped(self->buttons[i], "clicked", G_CALLBACK(on_button_clicked), self);
    }
    GtkMenuButton *steps = controls_add(bar, controls_menu_button(_("Steps"), &self->title));
    gtk_menu_button_set_direction(steps, GTK_ARROW_UP);
    gtk_menu_button_set_create_popup_func(steps, fill_menu, self, NULL);
    gtk_widget_add_css_class(GTK_WIDGET(self->title), "explorer-title");
    self->counts = controls_add(bar, controls_label("", "explorer-note"));
    self->size = controls_add(bar, controls_label("", "explorer-note"));
    g_object_set(self->size, "hexpand", TRUE, "xalign", 1.0, "margin-start", 8, "margin-end", 4,
                 NULL);
    GtkWidget *run = controls_add(
        bar, controls_icon_button(GTK_TYPE_BUTTON, "power-profile-performance-symbolic",
                                  _("Run This Step and Count Instructions"), NULL));
    g_signal_connect_swapped(run, "clicked", G_CALLBACK(mijhar_run_bar_start), self->run_bar);
    self->timeline = controls_add(box, g_object_new(MIJHAR_TYPE_TIMELINE, NULL));
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
                            G_CALLBACK(mijhar_view_refresh), self, G_CONNECT_SWAPPED);
}
