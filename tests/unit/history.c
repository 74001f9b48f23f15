/* Properties of the recorded history, over every function of the corpus. */
#include "driver/compilation.h"
#include "ir/journal.h"

typedef struct Block {
    uint32_t id;
    GPtrArray *lines;
} Block;

static void block_free(gpointer data) {
    g_ptr_array_unref(((Block *)data)->lines);
    g_free(data);
}

static Block *block_new(uint32_t id) {
    return g_memdup2(&(Block){id, g_ptr_array_new()}, sizeof(Block));
}

static GPtrArray *blocks_of(const Snapshot *snapshot) {
    GPtrArray *blocks = g_ptr_array_new_with_free_func(block_free);
    for (uint32_t i = 0; i < snapshot->block_count; i++) {
        Block *block = block_new(snapshot->blocks[i].id);
        for (uint32_t j = 0; j < snapshot->blocks[i].line_count; j++)
            g_ptr_array_add(block->lines, (gpointer)snapshot->blocks[i].lines[j]);
        g_ptr_array_add(blocks, block);
    }
    return blocks;
}

static guint index_of(GPtrArray *blocks, uint32_t id) {
    guint index = 0;
    while (((Block *)blocks->pdata[index])->id != id)
        g_assert_cmpuint(++index, <, blocks->len);
    return index;
}

/* Replaces an instruction's line, or with NULL takes it out. */
static void replace_line(GPtrArray *blocks, uint32_t id, const Line *line) {
    for (guint i = 0; i < blocks->len; i++) {
        GPtrArray *lines = ((Block *)blocks->pdata[i])->lines;
        for (guint j = 0; j < lines->len; j++) {
            if (((const Line *)lines->pdata[j])->id != id)
                continue;
            lines->pdata[j] = (gpointer)line;
            if (line == NULL)
                g_ptr_array_remove_index(lines, j);
            return;
        }
    }
    g_assert_not_reached();
}

static int by_index(gconstpointer a, gconstpointer b) {
    return (int)((const Change *)a)->index - (int)((const Change *)b)->index;
}

static void take_out(GPtrArray *blocks, GPtrArray *lifted, const Change *change) {
    if (change->kind == CHANGE_BLOCK_REMOVED) {
        g_assert_cmpuint(((Block *)blocks->pdata[index_of(blocks, change->id)])->lines->len, ==, 0);
        g_ptr_array_remove_index(blocks, index_of(blocks, change->id));
    } else if (change->kind == CHANGE_BLOCK_MOVED) {
        g_ptr_array_add(lifted, g_ptr_array_steal_index(blocks, index_of(blocks, change->id)));
    }
}

static void apply_changes(GPtrArray *blocks, const Step *step) {
    g_autoptr(GArray) sorted = g_array_new(FALSE, FALSE, sizeof(Change));
    g_autoptr(GPtrArray) lifted = g_ptr_array_new();
    g_array_append_vals(sorted, step->changes, step->change_count);
    g_array_sort(sorted, by_index);
    const Change *first = (Change *)(void *)sorted->data;
    for (guint i = 0; i < sorted->len; i++) {
        if (first[i].kind == CHANGE_REWRITTEN)
            replace_line(blocks, first[i].id, first[i].after);
    }
    for (guint i = 0; i < sorted->len; i++) {
        if (first[i].kind == CHANGE_REMOVED || first[i].kind == CHANGE_MOVED)
            replace_line(blocks, first[i].id, NULL);
    }
    for (guint i = 0; i < sorted->len; i++)
        take_out(blocks, lifted, &first[i]);
    for (guint i = 0; i < sorted->len; i++) {
        if (first[i].kind == CHANGE_BLOCK_ADDED)
            g_ptr_array_insert(blocks, (gint)first[i].index, block_new(first[i].id));
        else if (first[i].kind == CHANGE_BLOCK_MOVED)
            g_ptr_array_insert(blocks, (gint)first[i].index,
                               lifted->pdata[index_of(lifted, first[i].id)]);
    }
    for (guint i = 0; i < sorted->len; i++) {
        if (first[i].kind == CHANGE_ADDED || first[i].kind == CHANGE_MOVED)
            g_ptr_array_insert(((Block *)blocks->pdata[index_of(blocks, first[i].block)])->lines,
                               (gint)first[i].index, (gpointer)first[i].after);
    }
}

static char *text_of_blocks(GPtrArray *blocks) {
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < blocks->len; i++) {
        const Block *block = blocks->pdata[i];
        g_string_append_printf(text, "%u:\n", block->id);
        for (guint j = 0; j < block->lines->len; j++) {
            const Line *line = block->lines->pdata[j];
            g_string_append_printf(text, "%u %s\n", line->id, line->text);
        }
    }
    return g_string_free(text, FALSE);
}

static char *text_of_function(const IrFunction *function) {
    LineWriter writer = {g_string_new(NULL)};
    for (const IrBlock *block = ir_has_body(function) ? function->first : NULL; block != NULL;
         block = block->next) {
        g_string_append_printf(writer.text, "%u:\n", block->id);
        IR_EACH_INST(inst, block) {
            g_string_append_printf(writer.text, "%u ", inst->value.id);
            ir_write_inst(&writer, inst, IR_NAMES_ARABIC);
            line_put(&writer, "\n");
        }
    }
    return g_string_free(writer.text, FALSE);
}

static Compilation *compile_file(const char *path, Watch watch, uint32_t stop_after) {
    g_autofree char *support =
        g_test_build_filename(G_TEST_DIST, "conformance", "run", "support", NULL);
    CompileOptions options = compile_options_default();
    options.path = path;
    options.front_end.include_dirs = (const char *[]){support, NULL};
    options.opt.level = 2;
    options.opt.unrolls_loops = true;
    options.opt.stop_after = stop_after;
    options.watch = watch;
    options.goal = stop_after == OPT_ALL_STEPS ? STAGE_GENERATED : STAGE_OPTIMIZED;
    options.wants_listing = true;
    Compilation *compilation = compile(&options);
    g_assert_false(compilation_has_errors(compilation));
    return compilation;
}

static void check_reasons(const Step *step) {
    for (uint32_t i = 0; i < step->change_count; i++) {
        const char *reason = step->changes[i].reason;
        if (reason == NULL || *reason == '\0' || !g_utf8_validate(reason, -1, NULL))
            g_error("a change of the step %s has no reason", step->info->name);
    }
}

/* Each span lies in one file, and locating its start leads back to it. */
static void check_spans(const SourceSet *sources, const Step *step) {
    for (uint32_t i = 0; i < step->snapshot->block_count; i++) {
        const SnapshotBlock *block = &step->snapshot->blocks[i];
        for (uint32_t j = 0; j < block->line_count; j++) {
            Span span = block->lines[j]->span;
            Location place = source_locate(sources, span.start);
            if (place.file == NULL || place.file->is_library || span.end <= span.start ||
                source_file_at(sources, span.end) != place.file)
                g_error("`%s` has no span after the step %s", block->lines[j]->text,
                        step->info->name);
            g_assert_cmpuint(place.file->base + place.file->line_starts[place.line - 1] +
                                 place.column - 1,
                             ==, span.start);
        }
    }
}

/* The changes are replayed from step 0 alone. The result must be each step's snapshot, and at a
 * few steps picked at random also the IR of a compilation that nobody watched. */
static void test_history(gconstpointer path) {
    g_autoptr(Compilation) watched = compile_file(path, WATCH_ALL, OPT_ALL_STEPS);
    g_autoptr(GRand) random = g_rand_new_with_seed(watched->unit.file->length);
    uint32_t stops[] = {(uint32_t)g_rand_int_range(random, 1, (gint32)watched->ir_step_count),
                        watched->ir_step_count};
    g_autoptr(Compilation) partway = compile_file(path, WATCH_NOTHING, stops[0]);
    g_autoptr(Compilation) whole = compile_file(path, WATCH_NOTHING, stops[1]);

    g_assert_cmpuint(watched->functions.count, >, 0);
    VEC_EACH(i, watched->functions) {
        const FunctionEntry *entry = &watched->functions.items[i];
        g_autoptr(GPtrArray) blocks = blocks_of(entry->history->steps.items[0].snapshot);
        VEC_EACH(number, entry->history->steps) {
            const Step *step = &entry->history->steps.items[number];
            check_reasons(step);
            check_spans(&watched->unit.sources, step);
            apply_changes(blocks, step);
            g_autoptr(GPtrArray) recorded = blocks_of(step->snapshot);
            g_autofree char *replayed = text_of_blocks(blocks),
                            *expected = text_of_blocks(recorded);
            g_assert_cmpstr(replayed, ==, expected);
            if (number == stops[0] || number == stops[1]) {
                const IrModule *module = (number == stops[1] ? whole : partway)->unit.module;
                g_autofree char *actual = text_of_function(module->functions.items[entry->index]);
                g_assert_cmpstr(replayed, ==, actual);
            }
        }
    }
}

static void add_folder(const char *parent, const char *child) {
    g_autofree char *folder = g_test_build_filename(G_TEST_DIST, parent, child, NULL);
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    for (const char *name; (name = g_dir_read_name(entries)) != NULL;) {
        g_autofree char *test = g_strconcat("/history/", name, NULL);
        if (g_str_has_suffix(name, ".baa") || g_str_has_suffix(name, ".c"))
            g_test_add_data_func_full(test, g_build_filename(folder, name, NULL), test_history,
                                      g_free);
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    add_folder("conformance", "run");
    add_folder("bench", "kernels");
    return g_test_run();
}
