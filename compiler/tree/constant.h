/* Evaluates checked expressions at compile time. */
#pragma once

#include "ir/evaluate.h"
#include "tree/tree.h"

/* A number, or an address plus `scalar.bits` bytes. An integer is extended by its type's sign. */
typedef struct Constant {
    IrScalar scalar;
    Symbol *symbol;   /* a static variable or a function */
    const Node *text; /* or a NODE_TEXT */
} Constant;

/* False for what is not constant, a division by zero included. Variables never are: a front end
 * that allows its constants wraps them in a form that means their value. */
bool constant_evaluate(const Node *node, Constant *result);
/* As above, but only a number will do. */
bool constant_integer(const Node *node, int64_t *result);
/* The first part of a static initializer that is not constant, or NULL if all of it is. */
const Node *constant_check_initializer(const Node *initializer);
