/* Drafts and recipes. */
#include "viewers/recipe.h"

Draft *draft_new(const char *path, const char *text, GHashTable *overlays) {
    Draft *draft = g_atomic_rc_box_new0(Draft);
    draft->path = g_strdup(path);
    draft->text = g_strdup(text);
    draft->overlays = overlays != NULL ? g_hash_table_ref(overlays) : NULL;
    return draft;
}

Draft *draft_ref(Draft *draft) {
    return g_atomic_rc_box_acquire(draft);
}

static void draft_clear(gpointer data) {
    Draft *draft = data;
    g_free(draft->path);
    g_free(draft->text);
    g_clear_pointer(&draft->overlays, g_hash_table_unref);
}

void draft_unref(Draft *draft) {
    g_atomic_rc_box_release_full(draft, draft_clear);
}

CompileOptions recipe_options_for(const Recipe *recipe, const Draft *draft) {
    CompileOptions options = recipe->options;
    options.path = draft->path;
    options.text = draft->text;
    options.overlays = draft->overlays;
    return options;
}

Recipe *recipe_new(CompileOptions options, Draft *draft) {
    Recipe *recipe = g_new0(Recipe, 1);
    recipe->draft = draft_ref(draft);
    recipe->disabled_passes = g_strdupv((char **)options.opt.disabled);
    recipe->options = options;
    recipe->options.opt.disabled = (const char *const *)recipe->disabled_passes;
    recipe->options.cancel = &recipe->cancel;
    recipe->options = recipe_options_for(recipe, draft);
    return recipe;
}

void recipe_free(Recipe *recipe) {
    draft_unref(recipe->draft);
    g_strfreev(recipe->disabled_passes);
    g_free(recipe);
}
