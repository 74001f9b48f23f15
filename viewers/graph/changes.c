/* Lays a step's recorded changes over the code after it. What was removed is shown where it stood,
 * before the next thing that kept its place. */
#include "viewers/graph/changes.h"

#include "base/i18n.h"
#include "viewers/graph/html.h"
#include "viewers/typeset.h"

#define CONTEXT_ROWS 2
#define MAX_ROWS 2000

typedef struct Row {
    const Line *line;  /* NULL for a label */
    const char *label; /* of its block */
    const Change *change;
    bool is_rtl;
    bool is_shown;
} Row;

typedef struct Listing {
    Arena arena;
    VEC(Row) rows;
    Map line_changes;
    Map block_changes;
    Map old_blocks;
    Map reason_numbers;
    bool was_rtl;
    bool is_rtl;
} Listing;

static bool is_removal(const Change *change) {
    return change != NULL &&
           (change->kind == CHANGE_REMOVED || change->kind == CHANGE_BLOCK_REMOVED);
}

static bool kept_its_place(const Change *change) {
    return change == NULL || change->kind == CHANGE_REWRITTEN;
}

static void add_row(Listing *listing, const SnapshotBlock *block, const Line *line,
                    const Change *change) {
    bool is_rtl = is_removal(change) ? listing->was_rtl : listing->is_rtl;
    VEC_PUSH(&listing->arena, listing->rows, (Row){line, block->label, change, is_rtl});
}

/* Passes over the old block's lines: to just after the one with this id, or with an id of 0 for as
 * long as they are removed. */
static void add_removed_lines(Listing *listing, const SnapshotBlock *old, uint32_t *next,
                              uint32_t id) {
    while (old != NULL && *next < old->line_count) {
        const Line *line = old->lines[*next];
        const Change *change = map_get(&listing->line_changes, line->id);
        if (id == 0 && !is_removal(change))
            return;
        ++*next;
        if (is_removal(change))
            add_row(listing, old, line, change);
        else if (line->id == id)
            return;
    }
}

/* Either block may be NULL. */
static void add_block(Listing *listing, const SnapshotBlock *old, const SnapshotBlock *block) {
    const SnapshotBlock *either = block != NULL ? block : old;
    add_row(listing, either, NULL, map_get(&listing->block_changes, either->id));
    uint32_t next = 0;
    for (uint32_t i = 0; block != NULL && i < block->line_count; i++) {
        const Line *line = block->lines[i];
        const Change *change = map_get(&listing->line_changes, line->id);
        add_removed_lines(listing, old, &next, kept_its_place(change) ? line->id : 0);
        add_row(listing, block, line, change);
    }
    add_removed_lines(listing, old, &next, UINT32_MAX);
}

static void add_removed_blocks(Listing *listing, const Snapshot *before, uint32_t from) {
    for (uint32_t i = from; i < before->block_count; i++) {
        if (!is_removal(map_get(&listing->block_changes, before->blocks[i].id)))
            return;
        add_block(listing, &before->blocks[i], NULL);
    }
}

static void index_step(Listing *listing, const Snapshot *before, const Step *step) {
    for (uint32_t i = 0; i < step->change_count; i++) {
        const Change *change = &step->changes[i];
        Map *map =
            change->kind >= CHANGE_BLOCK_ADDED ? &listing->block_changes : &listing->line_changes;
        void **slot = map_slot(&listing->arena, map, change->id);
        if (*slot == NULL || change->kind == CHANGE_MOVED)
            *slot = (void *)change;
    }
    for (uint32_t i = 0; i < before->block_count; i++)
        *map_slot(&listing->arena, &listing->old_blocks, before->blocks[i].id) =
            (void *)&before->blocks[i];
}

/* A change is shown with its block's label and with its neighbours in that block. */
static void choose_rows(Listing *listing) {
    Row *rows = listing->rows.items;
    uint32_t label = 0;
    VEC_EACH(i, listing->rows) {
        if (rows[i].line == NULL)
            label = i;
        if (rows[i].change == NULL)
            continue;
        rows[label].is_shown = true;
        uint32_t last = MIN(i + CONTEXT_ROWS, listing->rows.count - 1);
        for (uint32_t j = i - MIN(CONTEXT_ROWS, i - label); j <= last; j++) {
            if (j > i && rows[j].line == NULL)
                break;
            rows[j].is_shown = true;
        }
    }
}

static void write_row(GString *out, const Row *row, const char *reason_number) {
    static const struct {
        const char *class;
        const char *sign;
    } styles[] = {
        [CHANGE_ADDED] = {"added", "+"},       [CHANGE_REMOVED] = {"removed", "−"},
        [CHANGE_MOVED] = {"moved", "↕"},       [CHANGE_REWRITTEN] = {"changed", "~"},
        [CHANGE_BLOCK_ADDED] = {"added", "+"}, [CHANGE_BLOCK_REMOVED] = {"removed", "−"},
        [CHANGE_BLOCK_MOVED] = {"moved", "↕"},
    };
    const Change *change = row->change;
    const char *class = change != NULL ? styles[change->kind].class : "";
    g_autofree char *sign =
        change != NULL
            ? g_strdup_printf("%s<sup>%s</sup>", styles[change->kind].sign, reason_number)
            : g_strdup("");
    if (row->line == NULL) {
        g_string_append_printf(out, "<div class='line label %s'><bdi>", class);
        html_write_text(out, row->label, -1);
        g_string_append_printf(out, "</bdi>:<i>%s</i></div>\n", sign);
        return;
    }
    if (change != NULL && change->kind == CHANGE_REWRITTEN)
        html_write_line(out, change->before, row->is_rtl, "old", "");
    html_write_line(out, row->line, row->is_rtl, class, sign);
}

static const char *reason_of(const Row *row) {
    return row->change != NULL ? row->change->reason : NULL;
}

/* Each reason is spelt out once, after the first run of rows that it explains. */
static void write_rows(GString *out, Listing *listing) {
    uint32_t written = 0, reasons = 0, spelt = 0;
    bool is_rtl = listing->is_rtl;
    g_string_append_printf(out, "<div class='listing' dir='%s'>\n", html_direction(is_rtl));
    VEC_EACH(i, listing->rows) {
        const Row *row = &listing->rows.items[i];
        if (!row->is_shown) {
            if (i == 0 || row[-1].is_shown)
                g_string_append(out, "<div class='gap'>⋯</div>\n");
            continue;
        }
        if (written++ == MAX_ROWS) {
            g_string_append_printf(out, "<div class='gap' dir='auto'>%s</div>\n",
                                   _("The rest is left out."));
            break;
        }
        const char *reason = reason_of(row);
        void **number = map_slot(&listing->arena, &listing->reason_numbers, map_key(reason));
        if (reason != NULL && *number == NULL)
            *number = GUINT_TO_POINTER(++reasons);
        write_row(out, row, reason != NULL ? NUMBER(GPOINTER_TO_UINT(*number)) : "");
        if (spelt == reasons || (i + 1 < listing->rows.count && reason_of(row + 1) == reason))
            continue;
        spelt = reasons;
        g_string_append_printf(out, "<div class='why' dir='%s'><b>%s</b> ",
                               html_direction(i18n_is_arabic()), NUMBER(spelt));
        html_write_sentence(out, reason);
        g_string_append(out, "</div>\n");
    }
    g_string_append(out, "</div>\n");
}

void changes_write_listing(GString *out, const Snapshot *snapshot) {
    Listing listing = {.is_rtl = typeset_is_rtl(snapshot)};
    for (uint32_t i = 0; i < snapshot->block_count; i++)
        add_block(&listing, NULL, &snapshot->blocks[i]);
    VEC_EACH(i, listing.rows)
        listing.rows.items[i].is_shown = true;
    write_rows(out, &listing);
    arena_free(&listing.arena);
}

void changes_write_step(GString *out, const Snapshot *before, const Step *step) {
    const Snapshot *after = step->snapshot;
    Listing listing = {.was_rtl = typeset_is_rtl(before)};
    listing.is_rtl = after->block_count > 0 ? typeset_is_rtl(after) : listing.was_rtl;
    index_step(&listing, before, step);
    add_removed_blocks(&listing, before, 0);
    for (uint32_t i = 0; i < after->block_count; i++) {
        const SnapshotBlock *old = map_get(&listing.old_blocks, after->blocks[i].id);
        add_block(&listing, old, &after->blocks[i]);
        if (old != NULL)
            add_removed_blocks(&listing, before, old - before->blocks + 1);
    }
    choose_rows(&listing);
    write_rows(out, &listing);
    arena_free(&listing.arena);
}
