/* Flattens a tree with a stack of its own, since one may be ten thousand levels deep. */
#include "viewers/tree_rows.h"

#include "viewers/locate.h"

/* The children of anything longer start closed, which keeps the list of a huge file short. */
#define OPEN_BYTES (64 << 10)

enum {
    CHOICE_CLOSED = 1,
    CHOICE_OPEN
};

/* A function is known by its name, so adding another above it does not disturb it. */
static uint64_t child_key(uint64_t parent_key, const Node *child, uint32_t index) {
    bool is_named = child->kind == NODE_FUNCTION && child->symbol != NULL && child->symbol->name;
    uint64_t part = is_named ? (uint64_t)child->symbol->name->hash << 32 : index + 1;
    return (parent_key ^ part) * 0x9e3779b97f4a7c15 + 1;
}

static bool is_open(const TreeRows *tree, const Node *parent, uint64_t key) {
    guint choice = GPOINTER_TO_UINT(map_get(&tree->choices, key));
    if (choice != 0)
        return choice == CHOICE_OPEN;
    return parent->span.end - parent->span.start < OPEN_BYTES;
}

static bool has_children(const Node *node) {
    for (uint32_t i = 0; i < node->count; i++)
        if (node->children[i] != NULL)
            return true;
    return false;
}

typedef struct Visit {
    const Node *node;
    uint64_t key;
    uint32_t next;
} Visit;

void tree_rows_build(TreeRows *tree, const Node *root) {
    arena_reset(&tree->arena);
    memset(&tree->rows, 0, sizeof tree->rows);
    VEC(Visit) stack = {0};
    if (root != NULL)
        VEC_PUSH(&tree->arena, stack, (Visit){root});
    while (stack.count > 0) {
        Visit *visit = &VEC_LAST(stack);
        if (visit->next == visit->node->count) {
            stack.count--;
            continue;
        }
        const Node *child = visit->node->children[visit->next++];
        if (child == NULL)
            continue;
        TreeRow row = {child, child_key(visit->key, child, visit->next - 1), stack.count - 1,
                       has_children(child)};
        row.is_open = row.has_children && is_open(tree, visit->node, row.key);
        VEC_PUSH(&tree->arena, tree->rows, row);
        if (row.is_open)
            VEC_PUSH(&tree->arena, stack, (Visit){child, row.key});
    }
}

void tree_rows_set_open(TreeRows *tree, uint64_t key, bool opens) {
    *map_slot(&tree->choices_arena, &tree->choices, key) =
        GUINT_TO_POINTER(opens ? CHOICE_OPEN : CHOICE_CLOSED);
}

bool tree_rows_open_down_to(TreeRows *tree, const Node *root, Span span) {
    bool has_changed = false;
    const Node *parent = NULL;
    const Node *node = root;
    uint64_t key = 0;
    for (uint32_t index; (index = locate_child(node, span)) != UINT32_MAX;) {
        if (parent != NULL && !is_open(tree, parent, key)) {
            tree_rows_set_open(tree, key, true);
            has_changed = true;
        }
        parent = node;
        node = node->children[index];
        key = child_key(key, node, index);
    }
    return has_changed;
}

void tree_rows_forget_choices(TreeRows *tree) {
    arena_free(&tree->choices_arena);
    tree->choices = (Map){0};
}

uint32_t tree_rows_find(const TreeRows *tree, Span span) {
    uint32_t found = UINT32_MAX;
    for (uint32_t i = 0; span_is_set(span) && i < tree->rows.count; i++) {
        const TreeRow *row = &tree->rows.items[i];
        if (found != UINT32_MAX && row->depth <= tree->rows.items[found].depth)
            break;
        /* Only a child of the last one found can be further in. */
        uint32_t depth = found == UINT32_MAX ? 0 : tree->rows.items[found].depth + 1;
        if (row->depth == depth && span_contains(row->node->span, span))
            found = i;
    }
    return found;
}

void tree_rows_clear(TreeRows *tree) {
    arena_free(&tree->arena);
    arena_free(&tree->choices_arena);
    *tree = (TreeRows){0};
}
