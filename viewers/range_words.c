/* The wording of live ranges. */
#include "viewers/range_words.h"

#include "base/i18n.h"

#define MOST_PLACES 8

static char *describe_place(const RegisterReport *report, const RangeSegment *segment) {
    if (segment->reg != REPORT_NONE)
        return g_strdup_printf(_("register `%s`"), report->register_names[segment->reg]);
    if (segment->slot != REPORT_NONE)
        return g_strdup_printf(_("the stack at `%s`"), report->slots[segment->slot].address);
    return g_strdup(_("nowhere: it is computed again when needed"));
}

char *range_words_places(const RegisterReport *report, const LiveRange *range) {
    GString *out = g_string_new(NULL);
    guint count = 0;
    for (uint32_t i = 0; i < range->segment_count; i++) {
        const RangeSegment *segment = &range->segments[i];
        if (i > 0 && segment->reg == segment[-1].reg && segment->slot == segment[-1].slot)
            continue;
        if (count++ == MOST_PLACES)
            return g_string_free(g_string_append(out, "…"), FALSE);
        g_autofree char *place = describe_place(report, segment);
        g_string_append_printf(out, count == 1 ? "%s" : _(", then %s"), place);
    }
    return g_string_free(out, FALSE);
}

char *range_words_segment(const RegisterReport *report, const LiveRange *range,
                          const RangeSegment *segment) {
    GString *out = g_string_new(NULL);
    g_autofree char *place = describe_place(report, segment);
    if (range->variable != NULL)
        g_string_printf(out, _("`%s` is the variable `%s`."), range->name, range->variable);
    else
        g_string_printf(out, _("`%s` is a temporary value."), range->name);
    g_string_append_c(out, '\n');
    g_string_append_printf(out, _("Here it is kept in %s."), place);
    if (segment->reason != NULL)
        g_string_append_printf(out, "\n%s", segment->reason);
    return g_string_free(out, FALSE);
}
