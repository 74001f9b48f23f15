/* The explorer pane. Every change of model or view ends in `arrange`, which makes the widgets match
 * the state. */
#include "viewers/explorer.h"

#include <adwaita.h>

#include "viewers/comparison.h"
#include "viewers/graph/view.h"
#include "viewers/ir_view.h"
#include "viewers/pane.h"
#include "viewers/step_bar.h"
#include "viewers/switcher.h"
#include "viewers/what_if.h"

enum {
    PROP_MODEL = 1,
    PROP_VIEW,
    PROP_SECOND_VIEW,
    PROP_COUNT
};

typedef struct Half {
    ViewId view;
    GtkWidget *box;
    GtkWidget *heading;
    GtkLabel *title;
    MijharPane *pane;
    MijharStepBar *step_bar;
} Half;

struct _MijharExplorer {
    GtkWidget parent_instance;

    MijharModel *model;
    GSignalGroup *model_signals;
    GSimpleActionGroup *actions;
    Half halves[2];
    ViewId former_second_view;

    MijharSwitcher *switcher;
    GtkLabel *switcher_label;
    GtkLabel *settings_label;
    MijharWhatIf *what_if;
    MijharComparison *comparison;
    GtkToggleButton *split_button;
};

G_DEFINE_FINAL_TYPE(MijharExplorer, mijhar_explorer, GTK_TYPE_WIDGET)

static GParamSpec *properties[PROP_COUNT];

static MijharModel *model_of(MijharExplorer *self, guint half) {
    if (half == 0)
        return self->model;
    return self->halves[1].view != VIEW_COUNT ? mijhar_comparison_get_model(self->comparison)
                                              : NULL;
}

/* The view that was asked for, unless the language has no use for it. */
static ViewId view_of(MijharExplorer *self, guint half) {
    ViewId id = self->halves[half].view;
    return id == VIEW_COUNT || catalogue_offers(id, model_of(self, half)) ? id : VIEW_AST;
}

static void arrange_switcher(MijharExplorer *self) {
    mijhar_switcher_update(self->switcher, self->model, view_of(self, 1));
    gtk_label_set_label(self->switcher_label, _(catalogue_at(view_of(self, 0))->title));
    g_simple_action_set_state(
        G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self->actions), "view")),
        g_variant_new_string(catalogue_at(view_of(self, 0))->name));
}

static void arrange(MijharExplorer *self) {
    bool is_split = self->halves[1].view != VIEW_COUNT;
    bool compares = is_split && model_of(self, 1) != self->model;
    bool follows_step[2] = {false, false};
    for (guint i = 0; i < 2; i++) {
        Half *half = &self->halves[i];
        ViewId id = i == 0 || is_split ? view_of(self, i) : VIEW_TOKENS;
        mijhar_pane_show(half->pane, model_of(self, i), id);
        gtk_widget_set_visible(half->heading, is_split);
        gtk_label_set_label(half->title, _(catalogue_at(id)->title));
        mijhar_view_set_model(MIJHAR_VIEW(half->step_bar), model_of(self, i));
        mijhar_step_bar_set_compact(half->step_bar, compares);
        follows_step[i] = catalogue_at(id)->follows_step;
    }
    gtk_widget_set_visible(self->halves[1].box, is_split);
    bool has_steps = follows_step[0] || follows_step[1];
    gtk_widget_set_visible(GTK_WIDGET(self->halves[0].step_bar), has_steps);
    gtk_widget_set_visible(GTK_WIDGET(self->halves[1].step_bar), has_steps && compares);
    g_autofree char *settings = compares ? what_if_summary(self->model) : NULL;
    gtk_label_set_label(self->settings_label, compares ? settings : "");
    gtk_toggle_button_set_active(self->split_button, is_split);
    arrange_switcher(self);
}

static void set_view(MijharExplorer *self, guint half, ViewId id) {
    if (id == self->halves[half].view || (half == 0 && id == VIEW_COUNT))
        return;
    self->halves[half].view = id;
    if (half == 1 && id != VIEW_COUNT)
        self->former_second_view = id;
    if (id == VIEW_COUNT)
        mijhar_comparison_start(self->comparison, NULL);
    arrange(self);
    g_object_notify_by_pspec(G_OBJECT(self), properties[PROP_VIEW + half]);
}

/* A comparison starts with the same view on both sides, and past the lowered IR, which settings
 * hardly change. */
static void on_comparison_changed(MijharExplorer *self) {
    if (mijhar_comparison_get_model(self->comparison) != self->model) {
        set_view(self, 1, self->halves[0].view);
        if (mijhar_model_get_step(self->model) == 0)
            mijhar_model_set_step(self->model, MIJHAR_STEP_OPTIMIZED);
    }
    arrange(self);
}

void mijhar_explorer_set_model(MijharExplorer *self, MijharModel *model) {
    if (!g_set_object(&self->model, model))
        return;
    g_signal_group_set_target(self->model_signals, model);
    mijhar_what_if_set_model(self->what_if, model);
    mijhar_comparison_set_primary(self->comparison, model);
    g_object_notify_by_pspec(G_OBJECT(self), properties[PROP_MODEL]);
}

GActionGroup *mijhar_explorer_get_actions(MijharExplorer *self) {
    return G_ACTION_GROUP(self->actions);
}

void mijhar_explorer_set_documents(MijharExplorer *self, GListModel *models) {
    mijhar_comparison_set_documents(self->comparison, models);
}

static void on_step_action(GSimpleAction *action, GVariant *parameter, gpointer data) {
    mijhar_step_bar_command(MIJHAR_EXPLORER(data)->halves[0].step_bar,
                            g_action_get_name(G_ACTION(action)));
}

static void on_change_action(GSimpleAction *action, GVariant *parameter, gpointer data) {
    MijharExplorer *self = data;
    guint half = view_of(self, 0) != VIEW_IR && view_of(self, 1) == VIEW_IR;
    set_view(self, half, VIEW_IR);
    mijhar_ir_view_walk(MIJHAR_IR_VIEW(mijhar_pane_get_view(self->halves[half].pane, VIEW_IR)),
                        g_str_has_prefix(g_action_get_name(G_ACTION(action)), "next") ? 1 : -1);
}

static void on_view_action(GSimpleAction *action, GVariant *name, gpointer data) {
    set_view(data, 0, catalogue_find(g_variant_get_string(name, NULL)));
}

static void on_second_view_action(GSimpleAction *action, GVariant *name, gpointer data) {
    set_view(data, 1, catalogue_find(g_variant_get_string(name, NULL)));
}

static void on_split_action(GSimpleAction *action, GVariant *parameter, gpointer data) {
    MijharExplorer *self = data;
    ViewId id = self->former_second_view;
    if (id == self->halves[0].view)
        id = id == VIEW_IR ? VIEW_CFG : VIEW_IR;
    set_view(self, 1, self->halves[1].view == VIEW_COUNT ? id : VIEW_COUNT);
}

static void on_compare_action(GSimpleAction *action, GVariant *parameter, gpointer data) {
    MijharExplorer *self = data;
    mijhar_comparison_start(self->comparison, self->model);
}

/* Exports the graph in sight, or else the control flow. */
static void on_export_action(GSimpleAction *action, GVariant *parameter, gpointer data) {
    MijharExplorer *self = data;
    guint half = 0;
    while (half < 2 && view_of(self, half) != VIEW_CFG && view_of(self, half) != VIEW_DOMINATORS)
        half++;
    if (half == 2) {
        half = 0;
        set_view(self, half, VIEW_CFG);
    }
    if (self->model != NULL)
        mijhar_graph_view_export(
            MIJHAR_GRAPH_VIEW(mijhar_pane_get_view(self->halves[half].pane, view_of(self, half))));
}

static void on_report_action(GSimpleAction *action, GVariant *parameter, gpointer data) {
    MijharExplorer *self = data;
    if (self->model != NULL)
        mijhar_graph_export_report(GTK_WIDGET(self->halves[0].pane), self->model);
}

static void mijhar_explorer_set_property(GObject *object, guint id, const GValue *value,
                                         GParamSpec *spec) {
    MijharExplorer *self = MIJHAR_EXPLORER(object);
    if (id == PROP_MODEL)
        mijhar_explorer_set_model(self, g_value_get_object(value));
    else
        set_view(self, id - PROP_VIEW, catalogue_find(g_value_get_string(value)));
}

static void mijhar_explorer_get_property(GObject *object, guint id, GValue *value,
                                         GParamSpec *spec) {
    MijharExplorer *self = MIJHAR_EXPLORER(object);
    if (id == PROP_MODEL) {
        g_value_set_object(value, self->model);
        return;
    }
    ViewId view = self->halves[id - PROP_VIEW].view;
    g_value_set_string(value, view != VIEW_COUNT ? catalogue_at(view)->name : "");
}

static void mijhar_explorer_dispose(GObject *object) {
    MijharExplorer *self = MIJHAR_EXPLORER(object);
    g_clear_object(&self->model_signals);
    controls_remove_children(self);
    g_clear_object(&self->model);
    g_clear_object(&self->actions);
    G_OBJECT_CLASS(mijhar_explorer_parent_class)->dispose(object);
}

static void mijhar_explorer_class_init(MijharExplorerClass *klass) {
    GObjectClass *object_class = G_OBJECT_CLASS(klass);
    object_class->set_property = mijhar_explorer_set_property;
    object_class->get_property = mijhar_explorer_get_property;
    object_class->dispose = mijhar_explorer_dispose;
    const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_EXPLICIT_NOTIFY | G_PARAM_STATIC_STRINGS;
    properties[PROP_MODEL] = g_param_spec_object("model", NULL, NULL, MIJHAR_TYPE_MODEL, flags);
    properties[PROP_VIEW] = g_param_spec_string("view", NULL, NULL, "ir", flags);
    properties[PROP_SECOND_VIEW] = g_param_spec_string("second-view", NULL, NULL, "", flags);
    g_object_class_install_properties(object_class, PROP_COUNT, properties);
    gtk_widget_class_set_layout_manager_type(GTK_WIDGET_CLASS(klass), GTK_TYPE_BIN_LAYOUT);
}

static void fill_views(MijharExplorer *self, GtkMenuButton *button, guint half) {
    g_autoptr(GMenu) menu = g_menu_new();
    for (ViewId id = 0; id < VIEW_COUNT; id++)
        if (catalogue_offers(id, model_of(self, half)))
            controls_menu_append(menu, _(catalogue_at(id)->title),
                                 half == 0 ? "explorer.view" : "explorer.second-view",
                                 g_variant_new_string(catalogue_at(id)->name));
    gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

static void fill_first_views(GtkMenuButton *button, gpointer self) {
    fill_views(self, button, 0);
}

static void fill_second_views(GtkMenuButton *button, gpointer self) {
    fill_views(self, button, 1);
}

static GtkWidget *build_view_menu(MijharExplorer *self, guint half, GtkLabel **label) {
    GtkWidget *button = controls_menu_button(half == 0 ? _("View") : _("Second View"), label);
    gtk_widget_set_halign(button, GTK_ALIGN_START);
    gtk_menu_button_set_create_popup_func(
        GTK_MENU_BUTTON(button), half == 0 ? fill_first_views : fill_second_views, self, NULL);
    return button;
}

static GtkWidget *build_top_bar(MijharExplorer *self) {
    GtkWidget *bar = controls_bar();
    self->switcher =
        controls_add(bar, mijhar_switcher_new(build_view_menu(self, 0, &self->switcher_label)));
    self->what_if = controls_add(bar, g_object_new(MIJHAR_TYPE_WHAT_IF, NULL));
    self->split_button =
        controls_add(bar, controls_icon_button(GTK_TYPE_TOGGLE_BUTTON, "view-dual-symbolic",
                                               _("Second View"), "explorer.toggle-second-view"));
    return bar;
}

static void build_half(MijharExplorer *self, guint index, GtkWidget *step_bars) {
    Half *half = &self->halves[index];
    half->box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    half->heading = controls_add(half->box, gtk_box_new(GTK_ORIENTATION_VERTICAL, 0));
    GtkWidget *bar = controls_add(half->heading, controls_bar());
    controls_add(half->heading, gtk_separator_new(GTK_ORIENTATION_HORIZONTAL));
    gtk_widget_set_hexpand(controls_add(bar, build_view_menu(self, index, &half->title)), TRUE);
    gtk_widget_add_css_class(GTK_WIDGET(half->title), "explorer-title");
    if (index == 0) {
        self->settings_label = controls_add(bar, controls_label("", "explorer-note"));
        gtk_widget_set_margin_end(GTK_WIDGET(self->settings_label), 8);
    } else {
        self->comparison = controls_add(bar, g_object_new(MIJHAR_TYPE_COMPARISON, NULL));
        g_signal_connect_swapped(self->comparison, "changed", G_CALLBACK(on_comparison_changed),
                                 self);
    }
    half->pane = controls_add(half->box, g_object_new(MIJHAR_TYPE_PANE, "vexpand", TRUE, NULL));
    half->step_bar =
        controls_add(step_bars, g_object_new(MIJHAR_TYPE_STEP_BAR, "valign", GTK_ALIGN_END, NULL));
}

static void mijhar_explorer_init(MijharExplorer *self) {
    static const GActionEntry entries[] = {
        {"first-step", on_step_action},
        {"previous-step", on_step_action},
        {"play", on_step_action},
        {"next-step", on_step_action},
        {"last-step", on_step_action},
        {"run-step", on_step_action},
        {"previous-change", on_change_action},
        {"next-change", on_change_action},
        {"view", on_view_action, "s", "'ir'"},
        {"second-view", on_second_view_action, "s"},
        {"toggle-second-view", on_split_action},
        {"compare", on_compare_action},
        {"export", on_export_action},
        {"export-report", on_report_action},
    };
    controls_load_style();
    self->halves[0].view = VIEW_IR;
    self->halves[1].view = VIEW_COUNT;
    self->former_second_view = VIEW_CFG;
    self->actions = g_simple_action_group_new();
    g_action_map_add_action_entries(G_ACTION_MAP(self->actions), entries, G_N_ELEMENTS(entries),
                                    self);
    gtk_widget_insert_action_group(GTK_WIDGET(self), "explorer", G_ACTION_GROUP(self->actions));
    self->model_signals = g_signal_group_new(MIJHAR_TYPE_MODEL);
    g_signal_group_connect_swapped(self->model_signals, "compiled", G_CALLBACK(arrange), self);

    GtkWidget *box = controls_add(self, gtk_box_new(GTK_ORIENTATION_VERTICAL, 0));
    GtkWidget *step_bars = g_object_new(GTK_TYPE_BOX, "homogeneous", TRUE, NULL);
    build_half(self, 0, step_bars);
    build_half(self, 1, step_bars);
    GtkSizeGroup *headings = gtk_size_group_new(GTK_SIZE_GROUP_VERTICAL);
    GtkSizeGroup *widths = gtk_size_group_new(GTK_SIZE_GROUP_HORIZONTAL);
    for (guint i = 0; i < 2; i++) {
        gtk_size_group_add_widget(headings, self->halves[i].heading);
        gtk_size_group_add_widget(widths, self->halves[i].box);
    }
    g_object_unref(headings);
    g_object_unref(widths);
    controls_add(box, build_top_bar(self));
    controls_add(box, gtk_separator_new(GTK_ORIENTATION_HORIZONTAL));
    GtkWidget *panes = g_object_new(GTK_TYPE_PANED, "start-child", self->halves[0].box, "end-child",
                                    self->halves[1].box, "shrink-start-child", FALSE,
                                    "shrink-end-child", FALSE, NULL);
    /* The views' toasts rise above the step bars, where the window's would cover them. */
    controls_add(box, g_object_new(ADW_TYPE_TOAST_OVERLAY, "child", panes, "vexpand", TRUE, NULL));
    controls_add(box, step_bars);
    arrange(self);
}
