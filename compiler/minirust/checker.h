/* The type checker's state, shared by its two halves. An expected type is handed down into blocks
 * and branches, so that a mismatch is reported at the expression that causes it. */
#pragma once

#include "minirust/front.h"

typedef struct SqChecker {
    Sq *sq;
    Symbol *function;
    VEC(Symbol *) variables; /* in scope, the innermost last; each `front_end` is what it hides */
    VEC(Symbol *) functions;
    Span block;
    bool is_in_loop;
    bool has_break;       /* out of the innermost loop */
    uint32_t rebindings;  /* counts what may have pointed a reference elsewhere */
    SqNodes late_targets; /* assignments whose value may move their own target */
} SqChecker;

/* `wanted` may be NULL. A node that diverges passes for any type, and stays void. */
Node *sq_infer(SqChecker *checker, Node *node, const Type *wanted);
/* The same where a value is needed: the node has the wanted type, or some other than void. */
Node *sq_check_value(SqChecker *checker, Node *node, const Type *wanted);
/* Types a name, operator, call or assignment by itself. */
void sq_type_operation(SqChecker *checker, Node *node);
/* Gives a node that diverges a type, by following it with a value that is never reached. */
Node *sq_pad(Sq *sq, Node *node, const Type *type);

static inline bool sq_diverges(const Node *node) {
    return node != NULL && (node->flags & SQ_NODE_DIVERGES);
}
