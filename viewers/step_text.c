/* A history holds one function, and a document needs the whole module: hence a new compilation. */
#include "viewers/step_text.h"

static void print_step(GTask *task, gpointer source, gpointer data, GCancellable *cancellable) {
    const Recipe *recipe = data;
    g_autoptr(Compilation) compilation = compile(&recipe->options);
    GString *text = g_string_new(NULL);
    if (compilation->unit.module != NULL)
        ir_print_module(text, compilation->unit.module, recipe->options.ir_names);
    g_task_return_pointer(task, g_string_free(text, FALSE), g_free);
}

static void on_printed(GObject *source, GAsyncResult *result, gpointer data) {
    g_autoptr(MijharModel) model = data;
    const Recipe *recipe = g_task_get_task_data(G_TASK(result));
    g_autofree char *text = g_task_propagate_pointer(G_TASK(result), NULL);
    g_autofree char *stem = g_path_get_basename(recipe->options.path);
    if (strrchr(stem, '.') != NULL)
        *strrchr(stem, '.') = '\0';
    g_autofree char *name = g_strdup_printf("%s-%u.ir", stem, recipe->options.opt.stop_after);
    g_signal_emit_by_name(model, "open-text", name, text);
    mijhar_model_release(model);
}

void step_text_open(MijharModel *model) {
    Recipe *recipe = mijhar_model_new_recipe(model, mijhar_model_get_step(model));
    if (recipe == NULL)
        return;
    /* Not as the source, which the worker might be left to finalize. */
    g_autoptr(GTask) task = g_task_new(NULL, NULL, on_printed, g_object_ref(model));
    g_task_set_task_data(task, recipe, (GDestroyNotify)recipe_free);
    mijhar_model_hold(model);
    g_task_run_in_thread(task, print_step);
}
