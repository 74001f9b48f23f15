/* A hash table of computations, for finding the ones that are made twice. */
#pragma once

#include "opt/pass.h"

typedef struct ExpressionEntry ExpressionEntry;

typedef struct Expressions {
    ExpressionEntry *entries;
    uint32_t mask;
} Expressions;

/* With room for `count` expressions. */
Expressions expressions_new(Arena *arena, uint32_t count);
/* Empties the table and shrinks it, for no more expressions than it was made for. */
void expressions_clear(Expressions *table, uint32_t count);
/* Where the table keeps the instruction that computes the same as this one: NULL at first, and then
 * the caller must fill it. It takes pure instructions, phis and calls. */
IrInst **expressions_slot(Expressions *table, const IrInst *inst);
