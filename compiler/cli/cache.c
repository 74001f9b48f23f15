/* --incremental and --emit-build-manifest. */
#include <glib/gstdio.h>

#include "cli/build.h"
#include "cli/report.h"

static void digest_text(GChecksum *digest, const char *text) {
    g_checksum_update(digest, (const guchar *)text, (gssize)strlen(text) + 1);
}

static void digest_list(GChecksum *digest, const char *const *list) {
    for (; *list != NULL; list++)
        digest_text(digest, *list);
    digest_text(digest, "");
}

char *cache_path(const Options *options, const Unit *unit) {
    const CompileOptions *compile = &options->compile;
    const X86Options *x86 = &compile->x86;
    GStatBuf compiler = {0};
    g_stat("/proc/self/exe", &compiler);
    g_autofree char *folder = g_get_current_dir();
    g_autofree char *settings = g_strdup_printf(
        "%s %ld %ld %s %d %u %u %d %u %u %d %d %d %d %d %s", MIJHAR_VERSION,
        (long)compiler.st_mtime, (long)compiler.st_size, unit->language->id,
        compile->front_end.target, compile->front_end.runtime_checks, compile->opt.level,
        compile->opt.unrolls_loops, compile->opt.stop_after, x86->registers, x86->stack_protector,
        x86->is_shared, x86->is_absolute, x86->has_debug_info, x86->has_custom_startup,
        x86->has_debug_info ? folder : "");

    g_autoptr(GChecksum) digest = g_checksum_new(G_CHECKSUM_SHA256);
    digest_text(digest, settings);
    digest_list(digest, compile->front_end.defines);
    digest_list(digest, compile->opt.disabled);
    VEC_EACH(i, unit->sources.files) {
        const SourceFile *file = unit->sources.files.items[i];
        if (!file->is_library) {
            digest_text(digest, file->path);
            digest_text(digest, file->text);
        }
    }
    return g_strdup_printf("%s/%s.o",
                           options->cache_dir != NULL ? options->cache_dir : ".baa_build/cache",
                           g_checksum_get_string(digest));
}

bool cache_store(const char *path, const char *object, GError **error) {
    if (!g_file_test(object, G_FILE_TEST_IS_REGULAR))
        return true;
    g_autofree char *folder = g_path_get_dirname(path);
    g_mkdir_with_parents(folder, 0777); /* a failure shows in the write */
    return files_copy(object, path, false, error);
}

static void add_dependencies(JsonBuilder *json, const SourceSet *sources) {
    json_builder_begin_array(json_builder_set_member_name(json, "dependencies"));
    VEC_EACH(i, sources->files) {
        const SourceFile *file = sources->files.items[i];
        if (file->is_library)
            continue;
        g_autofree char *hash = g_compute_checksum_for_string(
            G_CHECKSUM_SHA256, file->saved != NULL ? file->saved : file->text,
            file->saved != NULL ? (gssize)file->saved_size : file->length);
        json_builder_begin_object(json);
        json_add_string(json, "path", file->canonical);
        json_add_string(json, "sha256", hash);
        json_builder_end_object(json);
    }
    json_builder_end_array(json);
}

bool manifest_write(const Build *build, const char *output, GError **error) {
    const Options *options = build->options;
    g_autoptr(JsonBuilder) json = json_builder_new();
    json_begin_report(json, "build-manifest-v1");
    json_add_string(json, "target", target_name(options->toolchain.target));
    json_add_string(json, "output", options->mode == MODE_LINK ? output : options->output);
    json_builder_begin_array(json_builder_set_member_name(json, "units"));
    for (guint i = 0; i < build->compilations->len; i++) {
        json_builder_begin_object(json);
        json_add_string(json, "source", options->sources->pdata[i]);
        json_builder_add_boolean_value(json_builder_set_member_name(json, "cache_hit"),
                                       g_array_index(build->cache_hits, bool, i));
        add_dependencies(json, &((Compilation *)build->compilations->pdata[i])->unit.sources);
        json_builder_end_object(json);
    }
    json_builder_end_array(json);
    g_autofree char *text = json_end_report(json);
    return files_write(options->manifest, text, strlen(text), false, error);
}
