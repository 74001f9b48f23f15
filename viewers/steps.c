/* Names and summaries of steps. */
#include "viewers/steps.h"

#include "base/i18n.h"
#include "viewers/palette.h"

const char *steps_name(const StepInfo *info) {
    return i18n_is_arabic() ? info->arabic_name : info->name;
}

char *steps_title(const History *history, guint step) {
    return g_strdup_printf("%s. %s", NUMBER(step), steps_name(history->steps.items[step].info));
}

guint steps_neighbour(const History *history, guint step, int direction, bool skips_unchanged) {
    for (guint next = step + direction; next < history->steps.count; next += direction)
        if (!skips_unchanged || next == 0 || history->steps.items[next].change_count > 0)
            return next;
    return step;
}

char *steps_counts_markup(const Step *step, bool dark) {
    const struct {
        const char *sign;
        uint32_t count;
        Ink ink;
    } parts[] = {
        {"+", step->counts.added, INK_GREEN},      {"−", step->counts.removed, INK_RED},
        {"~", step->counts.rewritten, INK_ORANGE}, {"↕", step->counts.moved, INK_PURPLE},
        {"▫", step->counts.blocks, INK_BROWN},
    };
    GString *out = g_string_new(i18n_is_arabic() ? "\u200f" : "");
    for (guint i = 0; i < G_N_ELEMENTS(parts); i++) {
        if (parts[i].count == 0)
            continue;
        g_autofree char *text = g_strconcat(parts[i].sign, NUMBER(parts[i].count), NULL);
        g_autofree char *markup = palette_markup(parts[i].ink, dark, text);
        g_string_append_printf(out, "%s  ", markup);
    }
    return g_strchomp(g_string_free(out, FALSE));
}
