/* Only edges and calls are counted while a program runs, and the rest follows from them. So a
 * block that the program ended in counts as run to its end. */
#include "interp/profile.h"

#include "interp/machine.h"

/* For each function its name, instructions, and edges (from, to, count), where the entry comes
 * from block 0; then a count for each line. */
#define PROFILE_TYPE "(a(sta(uut))at)"

typedef struct FunctionCounts {
    uint64_t instructions;
    Map blocks; /* counts, as pointers */
    Map edges;
} FunctionCounts;

struct Profile {
    Arena arena;
    GHashTable *functions;
    uint64_t instructions;
    uint64_t *lines;
    size_t line_count;
    uint64_t busiest_line;
};

static uint64_t count_instructions(const Routine *routine, const SourceSet *sources,
                                   uint64_t *lines) {
    const IrFunction *function = routine->function;
    g_autofree uint64_t *counts = g_new0(uint64_t, function->block_id_limit);
    counts[function->first->id] = routine->calls;
    VEC_EACH(i, routine->edges)
        counts[routine->edges.items[i]->to->id] += routine->edges.items[i]->count;
    uint64_t total = 0;
    IR_EACH_BLOCK(block, function) {
        IR_EACH_INST(inst, block) {
            total += counts[block->id];
            Location place = source_locate(sources, inst->span.start);
            bool is_incidental = inst->op == IR_ALLOCA || inst->op == IR_PHI;
            if (place.file == sources->files.items[0] && !is_incidental)
                lines[place.line - 1] = MAX(lines[place.line - 1], counts[block->id]);
        }
    }
    return total;
}

static GVariant *edges_variant(const Routine *routine) {
    GVariantBuilder edges = G_VARIANT_BUILDER_INIT((const GVariantType *)"a(uut)");
    g_variant_builder_add(&edges, "(uut)", 0, routine->function->first->id, routine->calls);
    VEC_EACH(i, routine->edges) {
        const Edge *edge = routine->edges.items[i];
        if (edge->count > 0)
            g_variant_builder_add(&edges, "(uut)", edge->from->id, edge->to->id, edge->count);
    }
    return g_variant_builder_end(&edges);
}

void profile_save(const Machine *m, const char *path) {
    const SourceSet *sources = m->units[0].sources;
    uint32_t line_count = sources->files.items[0]->line_count;
    g_autofree uint64_t *lines = g_new0(uint64_t, line_count);
    GVariantBuilder functions = G_VARIANT_BUILDER_INIT((const GVariantType *)"a(sta(uut))");
    VEC_EACH(i, m->routines) {
        const Routine *routine = m->routines.items[i];
        if (routine->code != NULL && routine->unit == 0)
            g_variant_builder_add(&functions, "(st@a(uut))", routine->function->symbol.name->text,
                                  count_instructions(routine, sources, lines),
                                  edges_variant(routine));
    }
    g_autoptr(GVariant) profile = g_variant_ref_sink(g_variant_new(
        "(@a(sta(uut))@at)", g_variant_builder_end(&functions),
        g_variant_new_fixed_array(G_VARIANT_TYPE_UINT64, lines, line_count, sizeof *lines)));
    g_file_set_contents_full(path, g_variant_get_data(profile), (gssize)g_variant_get_size(profile),
                             G_FILE_SET_CONTENTS_NONE, 0600, NULL);
}

static uint64_t edge_key(uint32_t from, uint32_t to) {
    return (uint64_t)from << 32 | to;
}

static void add_count(Profile *profile, Map *map, uint64_t key, uint64_t count) {
    void **slot = map_slot(&profile->arena, map, key);
    *slot = GSIZE_TO_POINTER(GPOINTER_TO_SIZE(*slot) + count);
}

Profile *profile_load(const char *path, GError **error) {
    char *data;
    gsize size;
    if (!g_file_get_contents(path, &data, &size, error))
        return NULL;
    g_autoptr(GVariant) saved = g_variant_ref_sink(
        g_variant_new_from_data(G_VARIANT_TYPE(PROFILE_TYPE), data, size, FALSE, g_free, data));
    g_autoptr(GVariantIter) functions = NULL;
    g_autoptr(GVariant) lines = NULL;
    g_variant_get(saved, "(a(sta(uut))@at)", &functions, &lines);

    Profile *profile = g_new0(Profile, 1);
    profile->functions = g_hash_table_new(g_str_hash, g_str_equal);
    const char *name;
    uint64_t instructions, count;
    for (GVariantIter *edges;
         g_variant_iter_loop(functions, "(&sta(uut))", &name, &instructions, &edges);) {
        FunctionCounts *counts = ARENA_NEW(&profile->arena, FunctionCounts);
        profile->instructions += counts->instructions = instructions;
        for (uint32_t from, to; g_variant_iter_next(edges, "(uut)", &from, &to, &count);) {
            add_count(profile, &counts->blocks, to, count);
            add_count(profile, &counts->edges, edge_key(from, to), count);
        }
        g_hash_table_insert(profile->functions, arena_strdup(&profile->arena, name), counts);
    }
    const uint64_t *counts = g_variant_get_fixed_array(lines, &profile->line_count, sizeof *counts);
    profile->lines = arena_copy(&profile->arena, counts, profile->line_count * sizeof *counts);
    for (size_t i = 0; i < profile->line_count; i++)
        profile->busiest_line = MAX(profile->busiest_line, counts[i]);
    return profile;
}

void profile_free(Profile *profile) {
    if (profile == NULL)
        return;
    g_hash_table_unref(profile->functions);
    arena_free(&profile->arena);
    g_free(profile);
}

static const FunctionCounts *counts_of(const Profile *profile, const char *function) {
    static const FunctionCounts none;
    const FunctionCounts *counts = g_hash_table_lookup(profile->functions, function);
    return counts != NULL ? counts : &none;
}

uint64_t profile_instructions(const Profile *profile, const char *function) {
    return function == NULL ? profile->instructions : counts_of(profile, function)->instructions;
}

uint64_t profile_block_count(const Profile *profile, const char *function, uint32_t block) {
    return GPOINTER_TO_SIZE(map_get(&counts_of(profile, function)->blocks, block));
}

uint64_t profile_edge_count(const Profile *profile, const char *function, uint32_t from,
                            uint32_t to) {
    return GPOINTER_TO_SIZE(map_get(&counts_of(profile, function)->edges, edge_key(from, to)));
}

uint64_t profile_line_count(const Profile *profile, uint32_t line) {
    return line >= 1 && line <= profile->line_count ? profile->lines[line - 1] : 0;
}

uint64_t profile_busiest_line_count(const Profile *profile) {
    return profile->busiest_line;
}
