#include "cli/dump.h"

/* Deeper nodes are not indented further, or a deep tree would print in quadratic space. */
#define DEEPEST_INDENT 100

static void append_place(GString *out, const SourceSet *sources, Span span) {
    Location place = source_locate(sources, span.start);
    if (place.file != NULL && place.file != sources->files.items[0])
        g_string_append_printf(out, "%s:", place.file->path);
    g_string_append_printf(out, "%u:%u", place.line, place.column);
}

static void append_on_one_line(GString *out, const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '\n')
            g_string_append(out, "␤");
        else
            g_string_append_c(out, text[i]);
    }
}

void dump_tokens(GString *out, const Unit *unit) {
    VEC_EACH(i, unit->tokens) {
        const ShownToken *token = &unit->tokens.items[i];
        append_place(out, &unit->sources, token->span);
        g_string_append_printf(out, "\t%s\t", token_class_label(token->token_class));
        append_on_one_line(out, token->text, token->length);
        if (token->value != NULL) {
            g_string_append_c(out, '\t');
            append_on_one_line(out, token->value, strlen(token->value));
        }
        g_string_append_c(out, '\n');
    }
}

typedef struct Pending {
    const Node *node;
    int depth;
} Pending;

static void append_node(GString *out, const Unit *unit, Pending pending) {
    const Node *node = pending.node;
    g_string_append_printf(out, "%*s%s ", 2 * MIN(pending.depth, DEEPEST_INDENT), "",
                           node_label(node));
    size_t before = out->len;
    node_write_detail(out, node, &unit->sources);
    if (out->len > before)
        g_string_append_c(out, ' ');
    bool declares = node->kind == NODE_VARIABLE || node->kind == NODE_FUNCTION;
    const Type *type = declares && node->symbol != NULL ? node->symbol->type : node->type;
    if (type != NULL && type->kind != TYPE_ERROR && unit->language->write_type != NULL) {
        g_string_append(out, ": ");
        unit->language->write_type(out, type);
        g_string_append_c(out, ' ');
    }
    g_string_append_c(out, '<');
    append_place(out, &unit->sources, node->span);
    g_string_append(out, ">\n");
}

void dump_tree(GString *out, const Unit *unit) {
    g_auto(Arena) arena = {0};
    VEC(Pending) stack = {0};
    VEC_PUSH(&arena, stack, (Pending){unit->tree, 0});
    while (stack.count > 0) {
        Pending pending = VEC_POP(stack);
        if (pending.node == NULL)
            continue;
        append_node(out, unit, pending);
        for (uint32_t i = pending.node->count; i-- > 0;)
            VEC_PUSH(&arena, stack, (Pending){pending.node->children[i], pending.depth + 1});
    }
}

static void append_counts(GString *out, ChangeCounts counts, uint32_t instructions) {
    g_string_append_printf(out, "+%u -%u ~%u >%u ", counts.added, counts.removed, counts.rewritten,
                           counts.moved);
    g_string_append_printf(out, _("(blocks changed: %u, instructions: %u)"), counts.blocks,
                           instructions);
}

void dump_steps(GString *out, const Compilation *compilation, const OptOptions *options) {
    for (uint32_t number = 1; number <= compilation->ir_step_count; number++) {
        ChangeCounts total = {0};
        uint32_t instructions = 0;
        VEC_EACH(i, compilation->functions) {
            const Step *step = &compilation->functions.items[i].history->steps.items[number];
            total.added += step->counts.added;
            total.removed += step->counts.removed;
            total.moved += step->counts.moved;
            total.rewritten += step->counts.rewritten;
            total.blocks += step->counts.blocks;
            instructions += step->snapshot->inst_count;
        }
        const StepInfo *info = opt_step_info(options, number);
        g_string_append_printf(out, "%-3u %-22s ", number, info->name);
        append_counts(out, total, instructions);
        g_string_append_printf(out, "  %s\n", info->arabic_name);
    }
}

static void append_snapshot(GString *out, const Snapshot *snapshot) {
    for (uint32_t i = 0; i < snapshot->block_count; i++) {
        const SnapshotBlock *block = &snapshot->blocks[i];
        g_string_append_printf(out, "%s:\n", block->label);
        for (uint32_t j = 0; j < block->line_count; j++)
            g_string_append_printf(out, "    %s\n", block->lines[j]->text);
    }
}

static void append_change(GString *out, const Change *change, const Step *step) {
    static const char marks[] = "+->~+->";
    if (change->kind >= CHANGE_BLOCK_ADDED) {
        const Step *holder = change->kind == CHANGE_BLOCK_REMOVED ? step - 1 : step;
        g_string_append_printf(out, "  %c %s:\n", marks[change->kind],
                               holder->snapshot->blocks[change->index].label);
    } else if (change->kind == CHANGE_REWRITTEN) {
        g_string_append_printf(out, "  ~ %s\n    ⇒ %s\n", change->before->text,
                               change->after->text);
    } else {
        const Line *line = change->after != NULL ? change->after : change->before;
        g_string_append_printf(out, "  %c %s\n", marks[change->kind], line->text);
    }
}

static void append_step(GString *out, const History *history, uint32_t number) {
    const Step *step = &history->steps.items[number];
    if (number > 0 && step->change_count == 0 && step->missed_count == 0)
        return;
    g_string_append_printf(out, "\n== %s | %u %s | %s  ", history->function_name, number,
                           step->info->name, step->info->arabic_name);
    append_counts(out, step->counts, step->snapshot->inst_count);
    g_string_append_c(out, '\n');
    if (number == 0)
        append_snapshot(out, step->snapshot);
    const char *reason = NULL;
    for (uint32_t i = 0; i < step->change_count; i++) {
        if (g_strcmp0(reason, step->changes[i].reason) != 0)
            g_string_append_printf(out, "// %s\n", step->changes[i].reason);
        reason = step->changes[i].reason;
        append_change(out, &step->changes[i], step);
    }
    for (uint32_t i = 0; i < step->missed_count; i++)
        g_string_append_printf(out, "// %s: %s\n", _("Not done"), step->missed[i].reason);
}

void dump_passes(GString *out, const Compilation *compilation) {
    VEC_EACH(i, compilation->functions) {
        const History *history = compilation->functions.items[i].history;
        VEC_EACH(number, history->steps)
            append_step(out, history, number);
    }
}

static void append_range(GString *out, const RegisterReport *report, const LiveRange *range) {
    g_string_append_printf(out, "  %s", range->name);
    if (range->variable != NULL)
        g_string_append_printf(out, " (%s)", range->variable);
    g_string_append_c(out, ':');
    for (uint32_t i = 0; i < range->segment_count; i++) {
        const RangeSegment *segment = &range->segments[i];
        const char *place = segment->reg != REPORT_NONE    ? report->register_names[segment->reg]
                            : segment->slot != REPORT_NONE ? report->slots[segment->slot].address
                                                           : _("recomputed");
        g_string_append_printf(out, " [%u-%u] %s", segment->first, segment->last, place);
    }
    g_string_append_c(out, '\n');
    for (uint32_t i = 0; i < range->segment_count; i++) {
        if (range->segments[i].reason != NULL)
            g_string_append_printf(out, "    // %u: %s\n", range->segments[i].first,
                                   range->segments[i].reason);
    }
}

static void append_allocation(GString *out, const RegisterReport *report) {
    for (uint32_t i = 0; i < report->row_count; i++) {
        if (report->rows[i].label != NULL)
            g_string_append_printf(out, "%s:\n", report->rows[i].label);
        g_string_append_printf(out, "%6u  %s\n", i, report->rows[i].line->text);
    }
    g_string_append_printf(out, "%s:\n", _("Live ranges"));
    for (uint32_t i = 0; i < report->range_count; i++)
        append_range(out, report, &report->ranges[i]);
    g_string_append_printf(out, "%s:\n", _("Stack frame"));
    for (uint32_t i = 0; i < report->slot_count; i++) {
        const FrameSlot *slot = &report->slots[i];
        g_string_append_printf(out, "  %-14s %6u  %s %s\n", slot->address, slot->size,
                               frame_slot_label(slot->kind), slot->name != NULL ? slot->name : "");
    }
}

void dump_registers(GString *out, const Compilation *compilation) {
    VEC_EACH(i, compilation->functions) {
        const FunctionEntry *function = &compilation->functions.items[i];
        if (function->registers == NULL)
            continue;
        g_string_append_printf(out, "\n== %s\n", function->name);
        append_allocation(out, function->registers);
    }
}
