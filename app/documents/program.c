/* The settings and sources of one program. */
#include "app/documents/program.h"

#include "app/documents/store.h"
#include "base/i18n.h"
#include "driver/languages.h"

enum {
    PROP_LEVEL = 1,
    PROP_TARGET,
    PROP_RUNTIME_CHECKS,
    PROP_ARGUMENTS,
    PROP_WORKING_FOLDER,
    PROP_OUTPUT,
    N_PROPS,
};

struct _MijharProgram {
    GObject parent_instance;
    char *folder;
    GPtrArray *sources;
    GValue values[N_PROPS];
};

G_DEFINE_FINAL_TYPE(MijharProgram, mijhar_program, G_TYPE_OBJECT)

static GParamSpec *properties[N_PROPS];
static guint sources_changed;

gboolean path_is_source(const char *path) {
    return language_for_file(path, NULL) != NULL && !g_str_has_suffix(path, ".baahd") &&
           !g_str_has_suffix(path, ".h");
}

MijharProgram *mijhar_program_new(const char *folder) {
    MijharProgram *self = g_object_new(MIJHAR_TYPE_PROGRAM, NULL);
    self->folder = g_strdup(folder);
    return self;
}

const char *mijhar_program_get_folder(MijharProgram *self) {
    return self->folder;
}

const GPtrArray *mijhar_program_get_sources(MijharProgram *self) {
    return self->sources;
}

gboolean mijhar_program_has_source(MijharProgram *self, const char *path) {
    return g_ptr_array_find_with_equal_func(self->sources, path, g_str_equal, NULL);
}

void mijhar_program_set_source(MijharProgram *self, const char *path, gboolean is_chosen) {
    guint index = 0;
    if (g_ptr_array_find_with_equal_func(self->sources, path, g_str_equal, &index) == is_chosen)
        return;
    if (is_chosen)
        g_ptr_array_add(self->sources, g_strdup(path));
    else
        g_ptr_array_remove_index(self->sources, index);
    g_signal_emit(self, sources_changed, 0);
}

gboolean mijhar_program_covers(MijharProgram *self, const char *path) {
    if (path == NULL || self->sources->len == 0)
        return FALSE;
    g_autoptr(GFile) folder = g_file_new_for_path(self->folder);
    g_autoptr(GFile) file = g_file_new_for_path(path);
    return mijhar_program_has_source(self, path) ||
           (!path_is_source(path) && g_file_has_prefix(file, folder));
}

GStrv mijhar_program_split_arguments(MijharProgram *self, GError **error) {
    g_autofree char *line = g_strstrip(g_value_dup_string(&self->values[PROP_ARGUMENTS]));
    /* The parser wants at least one word, and would take a `#` that begins one for a comment. */
    g_autoptr(GString) command = g_string_new("program ");
    char quote = '\0';
    for (const char *at = line; *at != '\0'; at++) {
        if (*at == '\\' && quote != '\'' && at[1] != '\0')
            g_string_append_c(command, *at++);
        else if (*at == '#' && quote == '\0')
            g_string_append_c(command, '\\');
        else if (*at == quote)
            quote = '\0';
        else if (quote == '\0' && (*at == '"' || *at == '\''))
            quote = *at;
        g_string_append_c(command, *at);
    }
    g_auto(GStrv) words = NULL;
    if (g_shell_parse_argv(command->str, NULL, &words, NULL))
        return g_strdupv(words + 1);
    g_set_error_literal(error, G_SHELL_ERROR, G_SHELL_ERROR_BAD_QUOTING,
                        _("The program’s arguments have a quotation mark that is not closed."));
    return NULL;
}

void mijhar_program_store(MijharProgram *self, GVariantDict *record) {
    for (guint id = PROP_LEVEL; id <= PROP_RUNTIME_CHECKS; id++)
        g_variant_dict_insert(record, properties[id]->name, "x",
                              (gint64)g_value_get_uint(&self->values[id]));
    g_variant_dict_insert(record, "arguments", "s",
                          g_value_get_string(&self->values[PROP_ARGUMENTS]));
    for (guint id = PROP_WORKING_FOLDER; id <= PROP_OUTPUT; id++)
        record_put_path(record, properties[id]->name, g_value_get_string(&self->values[id]));
    if (self->folder != NULL)
        record_put_paths(record, "sources", self->sources);
}

void mijhar_program_restore(MijharProgram *self, GVariant *record) {
    for (guint id = PROP_LEVEL; id <= PROP_RUNTIME_CHECKS; id++) {
        const char *name = properties[id]->name;
        const GParamSpecUInt *range = G_PARAM_SPEC_UINT(properties[id]);
        guint number = record_get_number(record, name, 0, range->maximum, range->default_value);
        g_object_set(self, name, number, NULL);
    }
    if (record_get_text(record, "arguments") != NULL)
        g_object_set(self, "arguments", record_get_text(record, "arguments"), NULL);
    for (guint id = PROP_WORKING_FOLDER; id <= PROP_OUTPUT; id++) {
        g_autofree char *path = record_get_path(record, properties[id]->name);
        g_object_set(self, properties[id]->name, path, NULL);
    }
    g_autoptr(GPtrArray) sources = record_get_paths(record, "sources");
    for (guint i = 0; i < sources->len; i++)
        mijhar_program_set_source(self, sources->pdata[i], TRUE);
}

static void mijhar_program_get_property(GObject *object, guint id, GValue *value,
                                        GParamSpec *spec) {
    g_value_copy(&MIJHAR_PROGRAM(object)->values[id], value);
}

static void mijhar_program_set_property(GObject *object, guint id, const GValue *value,
                                        GParamSpec *spec) {
    g_value_copy(value, &MIJHAR_PROGRAM(object)->values[id]);
}

static void mijhar_program_finalize(GObject *object) {
    MijharProgram *self = MIJHAR_PROGRAM(object);
    for (guint id = 1; id < N_PROPS; id++)
        g_value_unset(&self->values[id]);
    g_ptr_array_unref(self->sources);
    g_free(self->folder);
    G_OBJECT_CLASS(mijhar_program_parent_class)->finalize(object);
}

static void mijhar_program_class_init(MijharProgramClass *klass) {
    GObjectClass *object_class = G_OBJECT_CLASS(klass);
    object_class->get_property = mijhar_program_get_property;
    object_class->set_property = mijhar_program_set_property;
    object_class->finalize = mijhar_program_finalize;

    GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS;
    properties[PROP_LEVEL] = g_param_spec_uint("level", NULL, NULL, 0, 2, 2, flags);
    properties[PROP_TARGET] =
        g_param_spec_uint("target", NULL, NULL, 0, TARGET_WINDOWS, TARGET_LINUX, flags);
    properties[PROP_RUNTIME_CHECKS] =
        g_param_spec_uint("runtime-checks", NULL, NULL, 0, CHECK_ALL, 0, flags);
    properties[PROP_ARGUMENTS] = g_param_spec_string("arguments", NULL, NULL, "", flags);
    properties[PROP_WORKING_FOLDER] =
        g_param_spec_string("working-folder", NULL, NULL, NULL, flags);
    properties[PROP_OUTPUT] = g_param_spec_string("output", NULL, NULL, NULL, flags);
    g_object_class_install_properties(object_class, N_PROPS, properties);

    sources_changed = g_signal_new("sources-changed", MIJHAR_TYPE_PROGRAM, G_SIGNAL_RUN_LAST, 0,
                                   NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void mijhar_program_init(MijharProgram *self) {
    self->sources = g_ptr_array_new_with_free_func(g_free);
    for (guint id = 1; id < N_PROPS; id++) {
        g_value_init(&self->values[id], properties[id]->value_type);
        g_param_value_set_default(properties[id], &self->values[id]);
    }
}
