/* What the parts of the lowering share: symbols and functions (lower.c), static data
 * (lower_data.c), statements (lower_statement.c) and expressions (lower_expression.c). */
#pragma once

#include "ir/builder.h"
#include "tree/lower.h"

/* The labels met so far in the innermost switch. */
typedef struct SwitchLabels {
    IrType type;
    VEC(int64_t) values;
    VEC(IrBlock *) targets;
    Map seen;
    IrBlock *otherwise;
} SwitchLabels;

/* An object in memory. */
typedef struct Object {
    IrValue *address;
    const Type *type;
    const Name *name; /* of the variable that it is, or NULL */
} Object;

/* The target of the innermost NODE_UPDATE. */
typedef struct Update {
    Object target;
    IrValue *old_value;
} Update;

typedef struct Lowerer {
    Unit *unit;
    IrModule *module;
    Arena scratch;
    VEC(Symbol *) pending; /* definitions, in the order they are lowered */
    Map by_link_name;
    GHashTable *texts; /* Bytes -> IrGlobal */

    IrBuilder builder;
    IrInst *last_alloca;
    uint64_t frame_size;
    IrValue *result_address; /* for a function that returns an aggregate */
    IrBlock *break_target;
    IrBlock *continue_target;
    SwitchLabels *labels;
    Update *update;
} Lowerer;

/* The builder, set to give instructions the span of this node. */
static inline IrBuilder *at(Lowerer *l, const Node *node) {
    if (span_is_set(node->span))
        l->builder.span = node->span;
    return &l->builder;
}

/* A child that may be absent. */
static inline const Node *optional_child(const Node *node, uint32_t index) {
    return index < node->count ? node->children[index] : NULL;
}

IrValue *lower_symbol_address(Lowerer *l, Symbol *symbol);
IrValue *lower_temporary(Lowerer *l, const Type *type, const Name *name, Span span);
/* With room for `count` parameters after the one for an aggregate result. */
IrSignature *lower_signature(Lowerer *l, const Type *function, uint32_t count);
IrParamType lower_param_type(const Type *type);

void lower_storage(const Type *type, IrType *element, uint64_t *count);
IrGlobal *lower_text(Lowerer *l, const Node *text);
void lower_static_value(Lowerer *l, IrGlobal *global, const Symbol *variable);

IrBlock *lower_new_block(Lowerer *l, IrBlockRole role, const Node *node);
/* Ends the current block in a jump, or drops it if it is empty and cannot be reached. */
void lower_leave(Lowerer *l, IrBlock *target);
/* Goes on in this block, after one that has been ended. */
void lower_enter(Lowerer *l, IrBlock *block);
/* Goes on in a block that nothing reaches, after a jump or return. */
void lower_enter_dead(Lowerer *l, const Node *node);
bool lower_drop_if_dead(Lowerer *l);
void lower_statement(Lowerer *l, const Node *node);
/* With a `result`, each arm stores its value there. */
void lower_if(Lowerer *l, const Node *node, const Object *result);

/* The address of an aggregate, array or function; NULL for no value. */
IrValue *lower_value(Lowerer *l, const Node *node);
Object lower_object(Lowerer *l, const Node *node);
IrValue *lower_conversion(Lowerer *l, IrValue *value, const Type *from, const Type *to);
/* Ends the current block. */
void lower_condition(Lowerer *l, const Node *node, IrBlock *if_true, IrBlock *if_false);
void lower_store(Lowerer *l, Object target, IrValue *value);
/* Evaluates into an object that the expression does not read. */
void lower_initializer(Lowerer *l, Object target, const Node *value);
/* An aggregate result goes to `result`, or to a temporary if that is NULL. */
IrValue *lower_call(Lowerer *l, const Node *node, IrValue *result);
