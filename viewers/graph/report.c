/* The report of a function: its source, a table of the steps, and a section for each step that
 * changed or declined something. It is one file, with no script and no link to another. */
#include "driver/files.h"
#include "viewers/graph/changes.h"
#include "viewers/graph/graph-resources.h"
#include "viewers/graph/html.h"
#include "viewers/typeset.h"

#define MAX_SOURCE_LINES 400
#define MAX_MISSED 50

typedef struct Report {
    GString *out;
    const Compilation *compilation;
    const History *history;
    char *dominators_digest; /* of the last tree that was drawn */
    GHashTable *explained;   /* the passes whose explanation has been given */
} Report;

static void write_head(Report *report, const char *title) {
    GString *out = report->out;
    g_string_append_printf(out,
                           "<!DOCTYPE html>\n<html lang='%s' dir='%s'>\n<head>\n"
                           "<meta charset='utf-8'>\n"
                           "<meta name='viewport' content='width=device-width'>\n<title>",
                           i18n_is_arabic() ? "ar" : "en", html_direction(i18n_is_arabic()));
    g_auto(GStrv) parts = g_strsplit(title, "`", -1);
    g_autofree char *plain = g_strjoinv("", parts);
    html_write_text(out, plain, -1);
    g_string_append(out, "</title>\n<style>\n");
    html_write_palette(out);
    g_autoptr(GBytes) style =
        g_resource_lookup_data(graph_get_resource(), "/graph/report.css", 0, NULL);
    g_string_append(out, g_bytes_get_data(style, NULL));
    g_string_append(out, "</style>\n</head>\n");
}

static bool is_in_word(const char *at) {
    gunichar letter = g_utf8_get_char(at);
    return letter == '_' || g_unichar_isalnum(letter) || g_unichar_ismark(letter);
}

/* The length of the word, number or quoted text that starts here, or 0. */
static size_t measure_token(const char *start, const char *end) {
    const char *at = start;
    if (*at == '"') {
        for (at++; at < end && *at != '"'; at++)
            at += *at == '\\' && at + 1 < end;
        return at + (at < end) - start;
    }
    bool is_number = g_unichar_isdigit(g_utf8_get_char(at));
    while (at < end && (is_in_word(at) || (is_number && *at == '.' && at + 1 < end &&
                                           g_unichar_isdigit(g_utf8_get_char(at + 1)))))
        at = g_utf8_next_char(at);
    return at - start;
}

/* Each token is isolated, so that operands keep their order whatever their script. */
static void write_source_line(GString *out, const Language *language, const char *at,
                              const char *end) {
    while (at < end) {
        const char *comment = language->line_comment;
        bool is_comment = comment != NULL && g_str_has_prefix(at, comment);
        size_t length = is_comment ? (size_t)(end - at) : measure_token(at, end);
        if (length == 0) {
            html_write_text(out, at, g_utf8_next_char(at) - at);
            at = g_utf8_next_char(at);
            continue;
        }
        g_autofree char *token = g_strndup(at, length);
        Ink ink = is_comment                                   ? INK_DIM
                  : *at == '"'                                 ? INK_GREEN
                  : g_unichar_isdigit(g_utf8_get_char(at))     ? INK_ORANGE
                  : g_strv_contains(language->keywords, token) ? INK_PURPLE
                                                               : INK_TEXT;
        g_string_append_printf(out, "<bdi class='%s'>", html_ink_class(ink));
        html_write_text(out, token, -1);
        g_string_append(out, "</bdi>");
        at += length;
    }
}

static void write_source(Report *report) {
    const Unit *unit = &report->compilation->unit;
    Span span = report->history->span;
    Location first = source_locate(&unit->sources, span.start);
    Location last = source_locate(&unit->sources, span.end);
    if (first.file == NULL)
        return;
    uint32_t end = last.file == first.file ? last.line : first.line;
    GString *out = report->out;
    g_string_append_printf(out, "<div><h3>%s</h3>\n<div class='listing source' dir='%s'>\n",
                           _("Source"), html_direction(unit->language->is_right_to_left));
    for (uint32_t line = first.line; line <= end; line++) {
        if (line - first.line == MAX_SOURCE_LINES) {
            g_string_append_printf(out, "<div class='gap' dir='auto'>%s</div>\n",
                                   _("The rest is left out."));
            break;
        }
        uint32_t length = 0;
        const char *start = source_line(first.file, line, &length);
        g_autofree char *text = g_strndup(start, length);
        g_string_append_printf(out, "<div class='line'><i>%s</i>", NUMBER(line));
        write_source_line(out, unit->language, text, text + length);
        g_string_append(out, "</div>\n");
    }
    g_string_append(out, "</div></div>\n");
}

static void write_counts(GString *out, ChangeCounts counts) {
    const struct {
        ChangeKind kind;
        const char *sign;
        uint32_t count;
    } parts[] = {
        {CHANGE_ADDED, "+", counts.added},         {CHANGE_REMOVED, "−", counts.removed},
        {CHANGE_REWRITTEN, "~", counts.rewritten}, {CHANGE_MOVED, "↕", counts.moved},
        {CHANGE_BLOCK_MOVED, "▭", counts.blocks},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        if (parts[i].count > 0)
            g_string_append_printf(out, "<span class='count %s'>%s%s</span>",
                                   html_ink_class(palette_change_ink(parts[i].kind)), parts[i].sign,
                                   NUMBER(parts[i].count));
    }
}

static bool has_section(const History *history, uint32_t index) {
    const Step *step = &history->steps.items[index];
    return index == 0 || step->change_count > 0 || step->missed_count > 0;
}

static void write_table(Report *report) {
    const History *history = report->history;
    GString *out = report->out;
    uint32_t largest = 1;
    VEC_EACH(i, history->steps)
        largest = MAX(largest, history->steps.items[i].snapshot->inst_count);
    g_string_append_printf(out,
                           "<div><h3>%s</h3>\n<table>\n<tr><th>%s<th>%s<th>%s<th colspan='2'>%s\n",
                           _("Steps"), _("Step"), _("Pass"), _("Changes"), _("Instructions"));
    VEC_EACH(i, history->steps) {
        const Step *step = &history->steps.items[i];
        bool is_linked = has_section(history, i);
        g_string_append_printf(out, "<tr%s><td>%s<td>", is_linked ? "" : " class='idle'",
                               NUMBER(i));
        if (is_linked)
            g_string_append_printf(out, "<a href='#step-%u'>", i);
        html_write_text(out, graph_step_name(step), -1);
        g_string_append(out, is_linked ? "</a><td>" : "<td>");
        write_counts(out, step->counts);
        uint64_t size = step->snapshot->inst_count;
        g_string_append_printf(out, "<td>%s<td><div class='bar' style='width: %u%%'></div>\n",
                               NUMBER(size), (unsigned)(100 * size / largest));
    }
    g_string_append(out, "</table></div>\n");
}

static void write_missed(Report *report, const Step *step) {
    GString *out = report->out;
    if (step->missed_count == 0)
        return;
    g_string_append_printf(out, "<h3>%s</h3>\n<ul>\n", _("Considered and not done"));
    for (uint32_t i = 0; i < MIN(step->missed_count, MAX_MISSED); i++) {
        g_string_append(out, "<li>");
        html_write_sentence(out, step->missed[i].reason);
        g_string_append_c(out, '\n');
    }
    if (step->missed_count > MAX_MISSED)
        g_string_append_printf(out, "<li class='note'>%s\n", _("The rest is left out."));
    g_string_append(out, "</ul>\n");
}

/* The dominator tree is drawn again only when its shape has changed. */
static void write_graphs(Report *report, uint32_t index) {
    GString *out = report->out;
    GraphRequest request = {report->history, index, GRAPH_CONTROL_FLOW};
    g_autoptr(Graph) flow = graph_new(&request, NULL);
    g_string_append_printf(out, "<div><h3>%s</h3>\n", _("Control flow"));
    if (!layout_suits_graphviz(flow)) {
        g_string_append_printf(out, "<p class='note'>%s</p></div>\n",
                               _("The graph is too large for a page. Export it by itself."));
        return;
    }
    g_autoptr(Layout) flow_layout = layout_new(flow);
    html_write_graph(out, flow, flow_layout);

    request.kind = GRAPH_DOMINATORS;
    g_autoptr(Graph) tree = graph_new(&request, NULL);
    g_autofree char *earlier = report->dominators_digest;
    report->dominators_digest = layout_digest(tree);
    if (tree->node_count > 1 && g_strcmp0(earlier, report->dominators_digest) != 0) {
        g_autoptr(Layout) tree_layout = layout_new(tree);
        g_string_append_printf(out, "</div><div><h3>%s</h3>\n", _("Dominators"));
        html_write_graph(out, tree, tree_layout);
    }
    g_string_append(out, "</div>\n");
}

static void write_step(Report *report, uint32_t index) {
    const Step *step = &report->history->steps.items[index];
    const Snapshot *snapshot = step->snapshot;
    GString *out = report->out;
    g_autofree char *title =
        g_strdup_printf(_("Step %s: %s"), NUMBER(index), graph_step_name(step));
    g_string_append_printf(out, "<section id='step-%u'>\n<h2>", index);
    html_write_text(out, title, -1);
    g_string_append_c(out, ' ');
    write_counts(out, step->counts);
    g_string_append(out, "</h2>\n");
    if (step->info->explanation != NULL &&
        g_hash_table_add(report->explained, (gpointer)step->info)) {
        g_string_append(out, "<p class='note'>");
        html_write_sentence(out, _(step->info->explanation));
        g_string_append(out, "</p>\n");
    }

    /* The first IR and the first machine code are all new, and read better as they are. */
    bool is_first = index == 0 || snapshot->is_machine_code != step[-1].snapshot->is_machine_code;
    bool has_code = is_first || step->change_count > 0;
    g_string_append(out, "<div class='columns'><div>\n");
    if (has_code)
        g_string_append_printf(out, "<h3>%s</h3>\n", is_first ? _("Code") : _("Changes"));
    if (is_first)
        changes_write_listing(out, snapshot);
    else if (has_code)
        changes_write_step(out, step[-1].snapshot, step);
    write_missed(report, step);
    g_string_append(out, "</div>\n");
    if (has_code && !snapshot->is_machine_code && snapshot->block_count > 0)
        write_graphs(report, index);
    g_string_append(out, "</div>\n</section>\n");
}

static void write_body(Report *report, const char *title) {
    const History *history = report->history;
    const Snapshot *last = VEC_LAST(history->steps).snapshot;
    GString *out = report->out;
    g_string_append(out, "<body>\n<h1>");
    html_write_sentence(out, title);
    g_autofree char *file = g_filename_display_basename(report->compilation->unit.file->path);
    g_autofree char *origin = g_strdup_printf(
        _("From `%s`, as compiled by Mijhar. In the changes, + is added, − removed, ~ rewritten, ↕ "
          "moved and ▭ a block; the small number leads to the reason."),
        file);
    g_string_append(out, "</h1>\n<p class='note'>");
    html_write_sentence(out, origin);
    g_string_append(out, "</p>\n<div class='columns'>\n");
    write_source(report);
    write_table(report);
    g_string_append(out, "</div>\n");
    VEC_EACH(i, history->steps) {
        if (has_section(history, i))
            write_step(report, i);
    }
    if (last->block_count > 0) {
        g_string_append_printf(out, "<section>\n<h2>%s</h2>\n<h3>%s</h3>\n", _("The result"),
                               _("Code"));
        changes_write_listing(out, last);
        g_string_append(out, "</section>\n");
    }
    g_string_append(out, "</body>\n</html>\n");
}

gboolean graph_export_report(const Compilation *compilation, const History *history,
                             const char *path, GError **error) {
    g_autoptr(GString) out = g_string_new(NULL);
    g_autoptr(GHashTable) explained = g_hash_table_new(NULL, NULL);
    Report report = {out, compilation, history, .explained = explained};
    g_autofree char *title = g_strdup_printf(_("The steps of `%s`"), history->function_name);
    write_head(&report, title);
    write_body(&report, title);
    g_free(report.dominators_digest);
    return files_write(path, out->str, out->len, false, error);
}
