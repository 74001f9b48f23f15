/* The format is diagnostics-json-v1, described in docs/command-line.md. */
#include <stdio.h>

#include "cli/report.h"

void json_add_string(JsonBuilder *json, const char *name, const char *value) {
    if (name != NULL)
        json_builder_set_member_name(json, name);
    g_autofree char *valid = value != NULL ? g_utf8_make_valid(value, -1) : NULL;
    if (valid != NULL)
        json_builder_add_string_value(json, valid);
    else
        json_builder_add_null_value(json);
}

static void add_number(JsonBuilder *json, const char *name, uint64_t value) {
    json_builder_add_int_value(json_builder_set_member_name(json, name), (gint64)value);
}

static void begin_object(JsonBuilder *json, const char *name) {
    json_builder_begin_object(json_builder_set_member_name(json, name));
}

static void begin_array(JsonBuilder *json, const char *name) {
    json_builder_begin_array(json_builder_set_member_name(json, name));
}

void json_begin_report(JsonBuilder *json, const char *schema) {
    json_builder_begin_object(json);
    json_add_string(json, "schema_version", schema);
    begin_object(json, "compiler");
    json_add_string(json, "name", "baa");
    json_add_string(json, "version", MIJHAR_VERSION);
    json_builder_end_object(json);
}

char *json_end_report(JsonBuilder *json) {
    g_autoptr(JsonNode) root = json_builder_get_root(json_builder_end_object(json));
    g_autofree char *text = json_to_string(root, TRUE);
    return g_strconcat(text, "\n", NULL);
}

static void add_position(JsonBuilder *json, const char *name, Location place) {
    begin_object(json, name);
    add_number(json, "line", MAX(place.line, 1));
    add_number(json, "column", MAX(place.column, 1));
    add_number(json, "byte",
               place.file != NULL ? source_saved_offset(place.file, place.offset) : 0);
    json_builder_end_object(json);
}

/* What has no place, such as an unreadable file, is put at the start of `path`. */
static void add_place(JsonBuilder *json, const SourceSet *sources, Span span, const char *path) {
    Location start = source_locate(sources, span.start), end = source_locate(sources, span.end);
    json_add_string(json, "file", start.file != NULL ? start.file->path : path);
    add_number(json, "line", MAX(start.line, 1));
    add_number(json, "column", MAX(start.column, 1));
    begin_object(json, "span");
    add_position(json, "start", start);
    add_position(json, "end", end.file == start.file ? end : start);
    json_builder_end_object(json);
}

static void add_fix(JsonBuilder *json, const SourceSet *sources, const char *code, const Fix *fix) {
    g_autofree char *id = g_strdup_printf("%s.%s", code, fix->id);
    json_builder_begin_object(json);
    json_add_string(json, "id", id);
    json_add_string(json, "title", fix->title);
    json_add_string(json, "kind", "quickfix");
    json_add_string(json, "applicability", "safe");
    begin_array(json, "edits");
    json_builder_begin_object(json);
    add_place(json, sources, fix->span, NULL);
    json_add_string(json, "new_text", fix->text);
    json_builder_end_object(json_builder_end_array(json_builder_end_object(json)));
}

static void add_diagnostic(JsonBuilder *json, const SourceSet *sources, const char *path,
                           const Diagnostic *diagnostic) {
    const DiagnosticInfo *info = diag_info(diagnostic->kind);
    g_autofree char *message = report_message(diagnostic);
    json_builder_begin_object(json);
    json_add_string(json, "code", info->code);
    json_add_string(json, "severity", diagnostic->is_error ? "error" : "warning");
    json_add_string(json, "category", info->category);
    json_add_string(json, "message", message);
    add_place(json, sources, diagnostic->span, path);
    json_add_string(json, "hint", diagnostic->hint);
    begin_array(json, "hints");
    if (diagnostic->hint != NULL)
        json_add_string(json, NULL, diagnostic->hint);
    json_builder_end_array(json);

    begin_array(json, "fixes");
    VEC_EACH(i, diagnostic->fixes)
        add_fix(json, sources, info->code, &diagnostic->fixes.items[i]);
    json_builder_end_array(json);

    begin_array(json, "notes");
    VEC_EACH(i, diagnostic->notes) {
        json_builder_begin_object(json);
        json_add_string(json, "message", diagnostic->notes.items[i].message);
        add_place(json, sources, diagnostic->notes.items[i].span, path);
        json_builder_end_object(json);
    }
    json_builder_end_object(json_builder_end_array(json));
}

void report_json(const Options *options, const GPtrArray *compilations) {
    static const char *const modes[] = {"link", "compile", "assembly", "check",    "check-header",
                                        "dump", "run",     "jit",      "interpret"};
    g_autoptr(JsonBuilder) json = json_builder_new();
    g_autofree char *folder = g_get_current_dir();
    json_begin_report(json, "diagnostics-json-v1");
    begin_object(json, "invocation");
    json_add_string(json, "mode", modes[options->mode]);
    json_add_string(json, "target", target_name(options->toolchain.target));
    json_add_string(json, "working_directory", folder);
    json_builder_end_object(json);

    uint64_t errors = 0, warnings = 0, notes = 0;
    begin_array(json, "diagnostics");
    for (guint i = 0; i < compilations->len; i++) {
        const Unit *unit = &((const Compilation *)compilations->pdata[i])->unit;
        VEC_EACH(j, unit->diagnostics.list) {
            const Diagnostic *diagnostic = unit->diagnostics.list.items[j];
            add_diagnostic(json, &unit->sources, options->sources->pdata[i], diagnostic);
            ++*(diagnostic->is_error ? &errors : &warnings);
            notes += diagnostic->notes.count;
        }
    }
    json_builder_end_array(json);

    begin_object(json, "summary");
    add_number(json, "errors", errors);
    add_number(json, "warnings", warnings);
    add_number(json, "notes", notes);
    json_builder_end_object(json);
    g_autofree char *text = json_end_report(json);
    fputs(text, stdout);
}
