#include "tree/lowerer.h"

IrBlock *lower_new_block(Lowerer *l, IrBlockRole role, const Node *node) {
    return ir_block_new(l->builder.function, role, NULL, at(l, node)->span);
}

/* Blocks of these roles have all their predecessors by the time they are left. */
bool lower_drop_if_dead(Lowerer *l) {
    IrBlock *block = l->builder.block;
    bool is_final = block->role == IR_BLOCK_DEAD || block->role == IR_BLOCK_JOIN ||
                    block->role == IR_BLOCK_EXIT;
    if (!is_final || block->first != NULL || block->preds.count > 0)
        return false;
    ir_block_remove(block);
    return true;
}

void lower_leave(Lowerer *l, IrBlock *target) {
    if (!lower_drop_if_dead(l))
        ir_build_jump(&l->builder, target);
}

void lower_enter(Lowerer *l, IrBlock *block) {
    ir_block_move(block, l->builder.function->last);
    l->builder.block = block;
}

void lower_enter_dead(Lowerer *l, const Node *node) {
    lower_enter(l, lower_new_block(l, IR_BLOCK_DEAD, node));
}

static void fall_into(Lowerer *l, IrBlock *block) {
    lower_leave(l, block);
    lower_enter(l, block);
}

static void lower_children(Lowerer *l, const Node *node, uint32_t first) {
    for (uint32_t i = first; i < node->count; i++)
        lower_statement(l, node->children[i]);
}

static void lower_arm(Lowerer *l, const Node *arm, const Object *result, IrBlock *join) {
    if (result != NULL && arm->type != NULL && arm->type->kind > TYPE_VOID)
        lower_initializer(l, *result, arm);
    else
        lower_statement(l, arm);
    lower_leave(l, join);
}

void lower_if(Lowerer *l, const Node *node, const Object *result) {
    const Node *otherwise = optional_child(node, 2);
    IrBlock *then_block = lower_new_block(l, IR_BLOCK_THEN, node->children[1]);
    IrBlock *else_block = otherwise != NULL ? lower_new_block(l, IR_BLOCK_ELSE, otherwise) : NULL;
    IrBlock *join = lower_new_block(l, IR_BLOCK_JOIN, node);
    lower_condition(l, node->children[0], then_block, otherwise != NULL ? else_block : join);
    lower_enter(l, then_block);
    lower_arm(l, node->children[1], result, join);
    if (otherwise != NULL) {
        lower_enter(l, else_block);
        lower_arm(l, otherwise, result, join);
    }
    lower_enter(l, join);
}

static void lower_body(Lowerer *l, const Node *body, IrBlock *on_break, IrBlock *on_continue) {
    IrBlock *outer_break = l->break_target, *outer_continue = l->continue_target;
    l->break_target = on_break;
    l->continue_target = on_continue;
    lower_statement(l, body);
    l->break_target = outer_break;
    l->continue_target = outer_continue;
}

static void lower_loop(Lowerer *l, const Node *node, const Node *condition, const Node *step,
                       const Node *body) {
    const Node *head = condition != NULL ? condition : node;
    IrBlock *test = condition != NULL ? lower_new_block(l, IR_BLOCK_TEST, condition) : NULL;
    IrBlock *body_block = lower_new_block(l, IR_BLOCK_BODY, body != NULL ? body : node);
    IrBlock *top = test != NULL ? test : body_block;
    IrBlock *next = step != NULL ? lower_new_block(l, IR_BLOCK_STEP, step) : top;
    IrBlock *exit = lower_new_block(l, IR_BLOCK_EXIT, node);

    at(l, head);
    fall_into(l, node->kind == NODE_DO ? body_block : top);
    if (node->kind != NODE_DO && condition != NULL) {
        lower_condition(l, condition, body_block, exit);
        lower_enter(l, body_block);
    }
    lower_body(l, body, exit, next);
    if (step != NULL) {
        at(l, step);
        fall_into(l, next);
        lower_statement(l, step);
    }
    at(l, head);
    lower_leave(l, top);
    if (node->kind == NODE_DO) {
        lower_enter(l, top);
        lower_condition(l, condition, body_block, exit);
    }
    lower_enter(l, exit);
}

static void lower_switch(Lowerer *l, const Node *node) {
    const Node *subject = node->children[0];
    IrValue *value = lower_value(l, subject);
    IrBuilder head = *at(l, subject);
    IrBlock *exit = lower_new_block(l, IR_BLOCK_EXIT, node);

    SwitchLabels *outer = l->labels, labels = {.type = type_to_ir(subject->type)};
    l->labels = &labels;
    lower_enter_dead(l, node);
    lower_body(l, node->children[1], exit, l->continue_target);
    l->labels = outer;
    lower_leave(l, exit);

    ir_build_switch(&head, labels.type, value, labels.otherwise != NULL ? labels.otherwise : exit,
                    labels.values.count, labels.values.items, labels.targets.items);
    lower_enter(l, exit);
}

static void lower_case(Lowerer *l, const Node *node) {
    SwitchLabels *labels = l->labels;
    bool is_default = node->kind == NODE_DEFAULT;
    IrBlock *block = lower_new_block(l, is_default ? IR_BLOCK_DEFAULT : IR_BLOCK_CASE, node);
    fall_into(l, block);
    if (is_default && labels->otherwise == NULL)
        labels->otherwise = block;
    if (!is_default) {
        int64_t value = ir_wrap(labels->type, node->integer);
        void **seen = map_slot(&l->scratch, &labels->seen, (uint64_t)value);
        if (*seen == NULL) {
            *seen = block;
            VEC_PUSH(&l->scratch, labels->values, value);
            VEC_PUSH(&l->scratch, labels->targets, block);
        }
    }
    lower_children(l, node, is_default ? 0 : 1);
}

static IrBlock *label_block(Lowerer *l, const Node *node) {
    Symbol *label = node->symbol;
    if (label->lowered == NULL)
        label->lowered = lower_new_block(l, IR_BLOCK_PLAIN, node);
    return label->lowered;
}

static void lower_jump(Lowerer *l, const Node *node, IrBlock *target) {
    at(l, node);
    lower_leave(l, target);
    lower_enter_dead(l, node);
}

static void lower_return(Lowerer *l, const Node *node) {
    const Node *operand = node_meaning(optional_child(node, 0));
    IrFunction *function = l->builder.function;
    IrValue *value = NULL;
    if (operand != NULL && l->result_address != NULL && operand->kind == NODE_CALL)
        lower_call(l, operand, l->result_address);
    else if (operand != NULL && l->result_address != NULL)
        lower_initializer(l, (Object){l->result_address, operand->type}, operand);
    else if (operand != NULL)
        value = lower_value(l, operand);

    IrType result = function->signature->result;
    if (value == NULL && result != IR_VOID)
        value = ir_const_zero(function, result);
    if (!lower_drop_if_dead(l))
        ir_build_return(at(l, node), result == IR_VOID ? NULL : value);
    lower_enter_dead(l, node);
}

static void lower_variable(Lowerer *l, const Node *node) {
    Symbol *symbol = node->symbol;
    if (symbol == NULL || symbol->kind != SYMBOL_VARIABLE || symbol->storage != STORAGE_AUTOMATIC ||
        symbol->type->kind <= TYPE_VOID) {
        if (symbol != NULL && symbol->storage == STORAGE_AUTOMATIC)
            lower_children(l, node, 0);
        return;
    }
    Object variable = {lower_symbol_address(l, symbol), symbol->type, symbol->name};
    const Node *initializer = optional_child(node, 0);
    if (initializer == NULL)
        return;
    if (type_is_scalar(symbol->type) && node_meaning(initializer)->kind != NODE_LIST) {
        IrValue *value = lower_value(l, initializer);
        at(l, node);
        lower_store(l, variable, value);
    } else {
        lower_initializer(l, variable, initializer);
    }
}

/* Outputs come back through 64-bit temporaries. */
static void lower_assembly(Lowerer *l, const Node *node) {
    uint32_t outputs = (uint32_t)strlen(node->assembly->outputs), inputs = node->count - outputs;
    Object *targets = ARENA_ARRAY(&l->scratch, Object, outputs);
    IrValue **operands = ARENA_ARRAY(&l->scratch, IrValue *, node->count);
    for (uint32_t i = 0; i < outputs; i++) {
        targets[i] = lower_object(l, node->children[i]);
        operands[inputs + i] = lower_temporary(l, &type_i64, NULL, node->children[i]->span);
    }
    for (uint32_t i = 0; i < inputs; i++) {
        const Node *input = node->children[outputs + i];
        operands[i] = lower_conversion(l, lower_value(l, input), input->type, &type_i64);
    }
    ir_build(at(l, node), IR_ASM, IR_VOID, node->count, operands)->assembly = node->assembly;
    for (uint32_t i = 0; i < outputs; i++) {
        IrValue *value = ir_build_load(at(l, node->children[i]), IR_I64, operands[inputs + i]);
        lower_store(l, targets[i], lower_conversion(l, value, &type_i64, targets[i].type));
    }
}

void lower_statement(Lowerer *l, const Node *node) {
    node = node_meaning(node);
    if (node == NULL)
        return;
    switch (node->kind) {
    case NODE_FUNCTION:
        break;
    case NODE_VARIABLE:
        lower_variable(l, node);
        break;
    case NODE_BLOCK:
        lower_children(l, node, 0);
        break;
    case NODE_IF:
        lower_if(l, node, NULL);
        break;
    case NODE_WHILE:
        lower_loop(l, node, node->children[0], NULL, node->children[1]);
        break;
    case NODE_DO:
        lower_loop(l, node, node->children[1], NULL, node->children[0]);
        break;
    case NODE_FOR:
        lower_statement(l, node->children[0]);
        lower_loop(l, node, node->children[1], node->children[2], node->children[3]);
        break;
    case NODE_SWITCH:
        lower_switch(l, node);
        break;
    case NODE_CASE:
    case NODE_DEFAULT:
        lower_case(l, node);
        break;
    case NODE_BREAK:
        lower_jump(l, node, l->break_target);
        break;
    case NODE_CONTINUE:
        lower_jump(l, node, l->continue_target);
        break;
    case NODE_GOTO:
        lower_jump(l, node, label_block(l, node));
        break;
    case NODE_LABEL:
        label_block(l, node)->span = at(l, node)->span;
        fall_into(l, label_block(l, node));
        lower_children(l, node, 0);
        break;
    case NODE_RETURN:
        lower_return(l, node);
        break;
    case NODE_ASM:
        lower_assembly(l, node);
        break;
    default:
        lower_value(l, node);
    }
}
