/* Finds the selection and the matches of a search in a graph. */
#include "viewers/graph/focus.h"

#include "base/spelling.h"

static inline bool has_key(const Focus *focus, RowKey key) {
    return focus->inst != 0 ? key.id == focus->inst : span_match_has(&focus->source, key.span);
}

bool focus_has_line(const Focus *focus, const Line *line) {
    return has_key(focus, row_key_of(line, 0, ROW_KEY_LINE));
}

static bool find_line(Focus *focus, const Graph *graph) {
    const RowKey *keys = graph->keys.items;
    VEC_EACH(i, graph->keys) {
        if (!has_key(focus, keys[i]))
            continue;
        focus->node = keys[i].block;
        focus->line = 0;
        while (focus->line < i && keys[i - focus->line - 1].block == focus->node)
            focus->line++;
        return true;
    }
    return false;
}

/* An instruction that this step does not have is stood for by its source, and then by its block. */
static void locate(Focus *focus, const Graph *graph, MijharModel *model) {
    const MijharSelection *selection = mijhar_model_get_selection(model);
    bool is_whole_block = selection->inst == 0 && selection->block != 0;
    focus->node = focus->line = GRAPH_NONE;
    focus->inst = selection->inst;
    focus->source = (SpanMatch){.limit = graph->history->span};
    if (focus->inst != 0 && find_line(focus, graph))
        return;
    focus->inst = 0;
    if (!is_whole_block)
        focus->source.selected = mijhar_model_get_good_span(model);
    SpanMatch match = focus->source;
    for (uint32_t i = 0; span_is_set(match.selected) && !match.has_inside && i < graph->keys.count;
         i++)
        span_match_offer(&match, graph->keys.items[i].span);
    focus->source = match;
    if (!span_is_set(focus->source.selected) || !find_line(focus, graph))
        focus->node = graph_find_block(graph, selection->block);
}

void focus_select(Focus *focus, const Graph *graph, MijharModel *model) {
    locate(focus, graph, model);
    g_free(focus->relations);
    focus->relations = g_new0(uint8_t, graph->node_count);
    for (guint i = 0; focus->matches != NULL && i < focus->matches->len; i++) {
        uint32_t match = g_array_index(focus->matches, uint32_t, i);
        if (match < graph->node_count)
            focus->relations[match] = RELATION_MATCH;
    }
    if (focus->node == GRAPH_NONE)
        return;

    const GraphNode *node = &graph->nodes[focus->node];
    focus->relations[focus->node] |= RELATION_SELECTED;
    for (uint32_t i = 1; i < node->subtree_size; i++)
        focus->relations[graph->by_preorder[node->preorder + i]] |= RELATION_DOMINATED;
    for (uint32_t i = 0; i < node->block->frontier_count; i++)
        focus->relations[node->block->frontier[i]] |= RELATION_FRONTIER;
}

/* Spelling variants are one letter, and so are a digit's forms, so that `7` finds `٧`. */
static void fold(GString *out, const char *text) {
    g_string_truncate(out, 0);
    for (; *text != '\0'; text = g_utf8_next_char(text)) {
        gunichar letter = g_utf8_get_char(text);
        int digit = g_unichar_digit_value(letter);
        letter = digit >= 0 ? (gunichar)('0' + digit) : spelling_fold_letter(letter);
        if (letter != 0)
            g_string_append_unichar(out, letter);
    }
}

static bool block_matches(const SnapshotBlock *block, const char *wanted, GString *scratch) {
    for (uint32_t i = 0; i <= block->line_count; i++) {
        fold(scratch, i == 0 ? block->label : block->lines[i - 1]->text);
        if (strstr(scratch->str, wanted) != NULL)
            return true;
    }
    return false;
}

void focus_search(Focus *focus, const Graph *graph, const char *text) {
    if (focus->matches == NULL)
        focus->matches = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    g_array_set_size(focus->matches, 0);
    g_autoptr(GString) wanted = g_string_new(NULL);
    g_autoptr(GString) scratch = g_string_new(NULL);
    fold(wanted, text);
    for (uint32_t i = 0; i < graph->node_count; i++) {
        focus->relations[i] &= ~RELATION_MATCH;
        if (wanted->len > 0 && block_matches(graph->nodes[i].block, wanted->str, scratch)) {
            focus->relations[i] |= RELATION_MATCH;
            g_array_append_val(focus->matches, i);
        }
    }
}

void focus_clear(Focus *focus) {
    g_clear_pointer(&focus->relations, g_free);
    g_clear_pointer(&focus->matches, g_array_unref);
    *focus = (Focus){GRAPH_NONE, GRAPH_NONE};
}
