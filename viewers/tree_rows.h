/* The visible part of a syntax tree as a flat list. What the user opened or closed is remembered by
 * the path to the node, so it survives a new parse. */
#pragma once

#include "base/map.h"
#include "tree/tree.h"

typedef struct TreeRow {
    const Node *node;
    uint64_t key; /* a hash of its path */
    uint32_t depth;
    bool has_children;
    bool is_open;
} TreeRow;

/* All zeroes is an empty list with no choices made. */
typedef struct TreeRows {
    Arena arena;
    VEC(TreeRow) rows;
    Arena choices_arena;
    Map choices;
} TreeRows;

/* Lists the descendants of `root`, which may be NULL. */
void tree_rows_build(TreeRows *tree, const Node *root);
/* These take effect at the next build. The second gives whether it changed anything. */
void tree_rows_set_open(TreeRows *tree, uint64_t key, bool opens);
bool tree_rows_open_down_to(TreeRows *tree, const Node *root, Span span);
void tree_rows_forget_choices(TreeRows *tree);
/* The innermost row that holds the span, or UINT32_MAX. */
uint32_t tree_rows_find(const TreeRows *tree, Span span);
void tree_rows_clear(TreeRows *tree);
