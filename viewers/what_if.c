/* The what-if popover. Its contents are made when it is first opened. */
#include "viewers/what_if.h"

#include "viewers/controls.h"
#include "viewers/steps.h"
#include "viewers/typeset.h"

struct _MijharWhatIf {
    GtkWidget parent_instance;

    MijharModel *model;
    GSignalGroup *model_signals;
    GtkWidget *button;
    GtkRange *registers;
    GPtrArray *passes; /* check buttons, each named for its pass */
    bool is_showing;   /* the controls are being set from the model */
};

G_DEFINE_FINAL_TYPE(MijharWhatIf, mijhar_what_if, GTK_TYPE_WIDGET)

static guint count_disabled(const CompileOptions *options) {
    return options->opt.disabled != NULL ? g_strv_length((char **)options->opt.disabled) : 0;
}

char *what_if_summary(MijharModel *model) {
    CompileOptions options = mijhar_model_get_options(model);
    GString *out = g_string_new(NULL);
    guint disabled = count_disabled(&options);
    g_string_printf(out, "%s" TYPESET_LRI "-O%u" TYPESET_PDI, i18n_is_arabic() ? TYPESET_RLM : "",
                    options.opt.level);
    if (options.front_end.target == TARGET_WINDOWS)
        g_string_append_printf(out, " | %s", _("Windows"));
    if (options.x86.registers != 0)
        g_string_append_printf(g_string_append(out, " | "),
                               PLURAL("%s register", "%s registers", options.x86.registers),
                               NUMBER(options.x86.registers));
    if (disabled > 0)
        g_string_append_printf(g_string_append(out, " | "),
                               PLURAL("%s pass off", "%s passes off", disabled), NUMBER(disabled));
    return g_string_free(out, FALSE);
}

static void show_settings(MijharWhatIf *self) {
    if (self->model == NULL)
        return;
    CompileOptions options = mijhar_model_get_options(self->model);
    controls_set_class(self->button, "altered",
                       options.x86.registers != 0 || count_disabled(&options) > 0);
    if (self->registers == NULL)
        return;
    self->is_showing = true;
    gtk_range_set_value(self->registers,
                        options.x86.registers != 0 ? options.x86.registers : X86_MAX_REGISTERS);
    for (guint i = 0; i < self->passes->len; i++) {
        const char *name = gtk_widget_get_name(self->passes->pdata[i]);
        gtk_check_button_set_active(self->passes->pdata[i],
                                    count_disabled(&options) == 0 ||
                                        !g_strv_contains(options.opt.disabled, name));
    }
    self->is_showing = false;
}

static void on_pass_toggled(MijharWhatIf *self) {
    if (self->is_showing)
        return;
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    for (guint i = 0; i < self->passes->len; i++)
        if (!gtk_check_button_get_active(self->passes->pdata[i]))
            g_strv_builder_add(builder, gtk_widget_get_name(self->passes->pdata[i]));
    g_auto(GStrv) disabled = g_strv_builder_end(builder);
    g_object_set(self->model, "disabled-passes", disabled, NULL);
}

static void on_registers_changed(MijharWhatIf *self) {
    guint count = gtk_range_get_value(self->registers);
    if (!self->is_showing)
        g_object_set(self->model, "registers", count == X86_MAX_REGISTERS ? 0 : count, NULL);
}

static char *format_registers(GtkScale *scale, double value, gpointer unused) {
    return g_strdup(value == X86_MAX_REGISTERS ? _("all") : NUMBER(value));
}

static void on_reset(MijharWhatIf *self) {
    g_object_set(self->model, "registers", 0, "disabled-passes", NULL, NULL);
}

static void add_setting(GtkWidget *grid, int row, const char *title, gpointer control) {
    gtk_grid_attach(GTK_GRID(grid),
                    g_object_new(GTK_TYPE_LABEL, "label", title, "xalign", 0.0, NULL), 0, row, 1,
                    1);
    gtk_grid_attach(GTK_GRID(grid), control, 1, row, 1, 1);
    gtk_widget_set_hexpand(control, TRUE);
    gtk_accessible_update_property(control, GTK_ACCESSIBLE_PROPERTY_LABEL, title, -1);
    if (GTK_IS_BOX(control))
        gtk_box_set_homogeneous(control, TRUE);
}

static GtkWidget *build_settings(MijharWhatIf *self) {
    GtkWidget *grid = g_object_new(GTK_TYPE_GRID, "row-spacing", 6, "column-spacing", 18, NULL);
    add_setting(grid, 0, _("Level"),
                controls_choice("model.level", (const char *[]){"O0", "O1", "O2", NULL}));
    add_setting(grid, 1, _("Target"),
                controls_choice("model.target", (const char *[]){_("Linux"), _("Windows"), NULL}));
    add_setting(
        grid, 2, _("IR names"),
        controls_choice("model.ir-names", (const char *[]){_("Arabic"), _("English"), NULL}));
    GtkScale *scale = GTK_SCALE(gtk_scale_new_with_range(GTK_ORIENTATION_HORIZONTAL,
                                                         X86_MIN_REGISTERS, X86_MAX_REGISTERS, 1));
    g_object_set(scale, "draw-value", TRUE, "value-pos", GTK_POS_RIGHT, "round-digits", 0,
                 "width-request", 200, NULL);
    gtk_scale_set_format_value_func(scale, format_registers, NULL, NULL);
    g_signal_connect_swapped(scale, "value-changed", G_CALLBACK(on_registers_changed), self);
    self->registers = GTK_RANGE(scale);
    add_setting(grid, 3, _("Registers"), scale);
    return grid;
}

static GtkWidget *build_passes(MijharWhatIf *self) {
    GtkWidget *grid =
        g_object_new(GTK_TYPE_GRID, "column-spacing", 12, "column-homogeneous", TRUE, NULL);
    const StepInfo *pass = NULL;
    for (guint i = 0; (pass = opt_pass_at(i)) != NULL; i++) {
        if (pass->is_required)
            continue;
        g_autofree char *tooltip = typeset_markup(_(pass->explanation));
        GtkWidget *check = g_object_new(GTK_TYPE_CHECK_BUTTON, "label", steps_name(pass), "name",
                                        pass->name, "tooltip-markup", tooltip, NULL);
        g_signal_connect_swapped(check, "toggled", G_CALLBACK(on_pass_toggled), self);
        gtk_grid_attach(GTK_GRID(grid), check, self->passes->len % 2, self->passes->len / 2, 1, 1);
        g_ptr_array_add(self->passes, check);
    }
    /* The height ends in mid-row, which shows that there is more. */
    return g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", grid, "hscrollbar-policy",
                        GTK_POLICY_NEVER, "propagate-natural-height", TRUE, "max-content-height",
                        294, NULL);
}

static void build_popover(GtkMenuButton *button, gpointer data) {
    MijharWhatIf *self = data;
    if (self->registers != NULL)
        return;
    GtkWidget *box = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing",
                                  6, "margin-start", 6, "margin-end", 6, "margin-top", 6, NULL);
    controls_add(box, build_settings(self));
    controls_add(box, g_object_new(GTK_TYPE_CHECK_BUTTON, "label", _("Unroll loops"), "action-name",
                                   "model.unroll-loops", NULL));
    controls_add(box, gtk_separator_new(GTK_ORIENTATION_HORIZONTAL));
    GtkWidget *heading = controls_add(box, gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6));
    gtk_widget_set_hexpand(controls_add(heading, controls_label(_("Passes"), "heading")), TRUE);
    GtkWidget *reset =
        controls_add(heading, controls_icon_button(GTK_TYPE_BUTTON, "edit-undo-symbolic",
                                                   _("Restore All Passes and Registers"), NULL));
    g_signal_connect_swapped(reset, "clicked", G_CALLBACK(on_reset), self);
    controls_add(box, build_passes(self));
    gtk_menu_button_set_popover(button, g_object_new(GTK_TYPE_POPOVER, "child", box, NULL));
    show_settings(self);
}

void mijhar_what_if_set_model(MijharWhatIf *self, MijharModel *model) {
    static const char *const settings[] = {"level", "target", "ir-names", "unroll-loops", NULL};
    g_set_object(&self->model, model);
    g_signal_group_set_target(self->model_signals, model);
    controls_offer_properties(self, "model", model, settings);
    gtk_widget_set_sensitive(self->button, model != NULL);
    show_settings(self);
}

static void mijhar_what_if_dispose(GObject *object) {
    MijharWhatIf *self = MIJHAR_WHAT_IF(object);
    controls_remove_children(self);
    g_clear_object(&self->model_signals);
    g_clear_object(&self->model);
    g_clear_pointer(&self->passes, g_ptr_array_unref);
    G_OBJECT_CLASS(mijhar_what_if_parent_class)->dispose(object);
}

static void mijhar_what_if_class_init(MijharWhatIfClass *klass) {
    G_OBJECT_CLASS(klass)->dispose = mijhar_what_if_dispose;
    gtk_widget_class_set_layout_manager_type(GTK_WIDGET_CLASS(klass), GTK_TYPE_BIN_LAYOUT);
}

static void mijhar_what_if_init(MijharWhatIf *self) {
    self->passes = g_ptr_array_new();
    self->model_signals = g_signal_group_new(MIJHAR_TYPE_MODEL);
    g_signal_group_connect_swapped(self->model_signals, "notify::registers",
                                   G_CALLBACK(show_settings), self);
    g_signal_group_connect_swapped(self->model_signals, "notify::disabled-passes",
                                   G_CALLBACK(show_settings), self);
    self->button = controls_add(self, controls_icon_button(GTK_TYPE_MENU_BUTTON,
                                                           "applications-science-symbolic",
                                                           _("What If…"), NULL));
    gtk_menu_button_set_create_popup_func(GTK_MENU_BUTTON(self->button), build_popover, self, NULL);
}
