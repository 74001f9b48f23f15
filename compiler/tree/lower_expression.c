#include "ir/evaluate.h"
#include "tree/lowerer.h"
#include "tree/operators.h"

static IrValue *integer(Lowerer *l, IrType type, int64_t value) {
    return ir_const_int(l->builder.function, type, value);
}

static uint8_t access_flags(const Type *type) {
    bool is_volatile = (type->qualifiers & TYPE_VOLATILE) != 0 ||
                       (type_is_record(type) && type->record->has_volatile_member);
    return is_volatile ? IR_VOLATILE : 0;
}

/* The value of an aggregate is only its address, so it is the copy that reads the object. */
static uint8_t source_flags(const Node *node) {
    node = node_meaning(node);
    if (node->kind == NODE_CONVERT || node->kind == NODE_ASSIGN)
        return source_flags(node->children[0]);
    return node->kind == NODE_BINARY ? source_flags(node->children[1]) : access_flags(node->type);
}

static IrValue *load(Lowerer *l, Object object) {
    if (!type_is_scalar(object.type))
        return object.type->kind <= TYPE_VOID ? NULL : object.address;
    IrInst *inst = ir_as_inst(ir_build_load(&l->builder, type_to_ir(object.type), object.address));
    inst->flags = access_flags(object.type);
    inst->name = object.name;
    return &inst->value;
}

void lower_store(Lowerer *l, Object target, IrValue *value) {
    if (value == NULL) /* from a block that left by a jump, so this cannot run */
        return;
    if (!type_is_scalar(target.type)) {
        ir_build_mem_copy(&l->builder, target.address, value, type_size(target.type))->flags =
            access_flags(target.type);
        return;
    }
    ir_build_store(&l->builder, type_to_ir(target.type), value, target.address)->flags =
        access_flags(target.type);
}

static void store_from(Lowerer *l, Object target, IrValue *value, const Node *source) {
    if (value != NULL && type_is_record(target.type))
        ir_build_mem_copy(&l->builder, target.address, value, type_size(target.type))->flags =
            access_flags(target.type) | source_flags(source);
    else
        lower_store(l, target, value);
}

/* A literal simply takes the new type. */
static IrValue *cast(Lowerer *l, IrValue *value, IrType from, IrType to) {
    if (ir_types_agree(from, to))
        return value;
    if (value->kind == IR_VALUE_CONSTANT)
        return ir_const_scalar(l->builder.function, to,
                               ir_evaluate_cast(from, ir_scalar_of(value), to));
    if ((from == IR_PTR || to == IR_PTR) && !ir_types_agree(from == IR_PTR ? to : from, IR_I64))
        return cast(l, cast(l, value, from, IR_I64), IR_I64, to);
    return ir_build_cast(&l->builder, from, value, to);
}

static IrValue *compare_with_zero(Lowerer *l, IrPredicate predicate, IrValue *value, IrType type) {
    if (type == IR_I1 && predicate == IR_NE)
        return value;
    if (value->kind == IR_VALUE_CONSTANT && predicate == IR_NE)
        return integer(l, IR_I1, ir_evaluate_cmp(IR_NE, type, ir_scalar_of(value), (IrScalar){0}));
    return ir_build_cmp(&l->builder, predicate, type, value,
                        ir_const_zero(l->builder.function, type));
}

IrValue *lower_conversion(Lowerer *l, IrValue *value, const Type *from, const Type *to) {
    if (to->kind <= TYPE_VOID || value == NULL)
        return NULL;
    if (to->kind == TYPE_BOOL)
        return compare_with_zero(l, IR_NE, value, type_to_ir(from));
    return cast(l, value, type_to_ir(from), type_to_ir(to));
}

/* Never NULL: an operand that left by a jump counts as zero in the dead code after it. */
static IrValue *lower_operand(Lowerer *l, const Node *node, IrType type) {
    IrValue *value = lower_value(l, node);
    return value != NULL ? value : ir_const_zero(l->builder.function, type);
}

static IrValue *lower_index(Lowerer *l, const Node *node) {
    IrType type = type_to_ir(node->type);
    return cast(l, lower_operand(l, node, type), type, IR_I64);
}

static IrValue *offset_by(Lowerer *l, IrValue *address, uint64_t bytes) {
    return bytes == 0
               ? address
               : ir_build_offset(&l->builder, address, integer(l, IR_I64, (int64_t)bytes), 1);
}

static Object temporary_for(Lowerer *l, const Node *node) {
    return (Object){lower_temporary(l, node->type, NULL, node->span), node->type};
}

Object lower_object(Lowerer *l, const Node *node) {
    node = node_meaning(node);
    Object object = {.type = node->type};
    switch (node->kind) {
    case NODE_NAME:
        object.address = lower_symbol_address(l, node->symbol);
        object.name = node->symbol->name;
        if (node->symbol->kind == SYMBOL_FUNCTION)
            object.type = node->symbol->type;
        return object;
    case NODE_DEREF:
        object.address = lower_operand(l, node->children[0], IR_PTR);
        return object;
    case NODE_INDEX: {
        IrValue *base = lower_value(l, node->children[0]);
        IrValue *index = lower_index(l, node->children[1]);
        object.address = ir_build_offset(at(l, node), base, index, (int64_t)type_size(node->type));
        return object;
    }
    case NODE_MEMBER:
        object.address = lower_value(l, node->children[0]);
        at(l, node);
        object.address = offset_by(l, object.address, node->field->offset);
        return object;
    default:
        if (node->kind != NODE_LIST && !type_is_scalar(node->type)) {
            object.address = lower_operand(l, node, IR_PTR);
            return object;
        }
        object = temporary_for(l, node);
        lower_initializer(l, object, node);
        return object;
    }
}

static const Type *element_type(const Node *element) {
    return element->type != NULL ? element->type : element->children[0]->type;
}

static bool fills(const Node *list, uint64_t size) {
    uint64_t filled = 0;
    for (uint32_t i = 0; i < list->count && list->children[i]->offset == filled; i++)
        filled += type_size(element_type(list->children[i]));
    return filled == size;
}

static void lower_list(Lowerer *l, Object target, const Node *list, bool is_zeroed) {
    uint64_t size = type_size(target.type), written = 0;
    if (!is_zeroed && !fills(list, size)) {
        ir_build_mem_zero(at(l, list), target.address, size);
        is_zeroed = true;
    }
    for (uint32_t i = 0; i < list->count; i++) {
        const Node *element = list->children[i], *value = node_meaning(element->children[0]);
        at(l, element);
        Object part = {offset_by(l, target.address, element->offset), element_type(element)};
        if (value->kind == NODE_LIST)
            lower_list(l, part, value, is_zeroed && element->offset >= written);
        else
            lower_initializer(l, part, value);
        written = MAX(written, element->offset + type_size(part.type));
    }
}

void lower_initializer(Lowerer *l, Object target, const Node *value) {
    const Node *node = node_meaning(value);
    if (node->kind == NODE_LIST) {
        lower_list(l, target, node, false);
    } else if (node->kind == NODE_TEXT && target.type->kind == TYPE_ARRAY) {
        uint64_t size = type_size(target.type);
        if (node->bytes->size < size)
            ir_build_mem_zero(at(l, node), target.address, size);
        ir_build_mem_copy(at(l, node), target.address, &lower_text(l, node)->symbol.value,
                          MIN(size, node->bytes->size));
    } else {
        IrValue *result = lower_value(l, node);
        at(l, node);
        store_from(l, target, result, node);
    }
}

static bool is_logical(const Node *node) {
    return node->kind == NODE_BINARY && (node->op == OP_AND || node->op == OP_OR);
}

/* An I1 that says whether a scalar is true. */
static IrValue *lower_test(Lowerer *l, const Node *node) {
    node = node_meaning(node);
    bool is_negation = node->kind == NODE_UNARY && node->op == OP_NOT;
    if (node->kind == NODE_BINARY && operator_compares(node->op)) {
        IrType type = type_to_ir(node->children[0]->type);
        IrValue *left = lower_operand(l, node->children[0], type);
        IrValue *right = lower_operand(l, node->children[1], type);
        return ir_build_cmp(at(l, node), operator_predicate(node->op, type), type, left, right);
    }
    const Node *operand = is_negation ? node->children[0] : node;
    IrType type = MAX(type_to_ir(operand->type), IR_I1);
    IrValue *value = lower_operand(l, operand, type);
    at(l, node);
    return compare_with_zero(l, is_negation ? IR_EQ : IR_NE, value, type);
}

/* Whether a conversion keeps every true value true. */
static bool keeps_truth(const Node *node) {
    const Type *from = node->children[0]->type, *to = node->type;
    return to->kind == TYPE_BOOL ||
           (type_is_integral(from) && to->kind == TYPE_INTEGER && from->width <= to->width);
}

void lower_condition(Lowerer *l, const Node *node, IrBlock *if_true, IrBlock *if_false) {
    node = node_meaning(node);
    if (is_logical(node)) {
        bool is_and = node->op == OP_AND;
        IrBlock *second =
            lower_new_block(l, is_and ? IR_BLOCK_AND : IR_BLOCK_OR, node->children[1]);
        lower_condition(l, node->children[0], is_and ? second : if_true,
                        is_and ? if_false : second);
        lower_enter(l, second);
        lower_condition(l, node->children[1], if_true, if_false);
    } else if (node->kind == NODE_UNARY && node->op == OP_NOT) {
        lower_condition(l, node->children[0], if_false, if_true);
    } else if (node->kind == NODE_CONVERT && keeps_truth(node)) {
        lower_condition(l, node->children[0], if_true, if_false);
    } else {
        IrValue *test = lower_test(l, node);
        ir_build_branch(at(l, node), test, if_true, if_false);
    }
}

/* The result starts as what the left side alone would give. */
static IrValue *lower_logical(Lowerer *l, const Node *node) {
    bool is_and = node->op == OP_AND;
    Object result = {lower_temporary(l, &type_bool, NULL, node->span), &type_bool};
    at(l, node);
    lower_store(l, result, integer(l, IR_I1, !is_and));
    IrBlock *second = lower_new_block(l, is_and ? IR_BLOCK_AND : IR_BLOCK_OR, node->children[1]);
    IrBlock *join = lower_new_block(l, IR_BLOCK_JOIN, node);
    lower_condition(l, node->children[0], is_and ? second : join, is_and ? join : second);
    lower_enter(l, second);
    lower_store(l, result, lower_test(l, node->children[1]));
    lower_leave(l, join);
    lower_enter(l, join);
    at(l, node);
    return load(l, result);
}

static IrValue *lower_pointer_arithmetic(Lowerer *l, const Node *node) {
    const Node *left = node->children[0], *right = node->children[1];
    if (!type_is_address(left->type)) {
        IrValue *index = lower_index(l, left), *pointer = lower_value(l, right);
        return ir_build_offset(at(l, node), pointer, index, type_stride(right->type));
    }
    int64_t stride = type_stride(left->type);
    IrValue *pointer = lower_value(l, left), *other = lower_index(l, right);
    at(l, node);
    if (!type_is_address(right->type)) {
        if (node->op == OP_SUB && other->kind == IR_VALUE_CONSTANT)
            other = integer(l, IR_I64, (int64_t) - (uint64_t)ir_const_as(other, IR_I64));
        else if (node->op == OP_SUB)
            other = ir_build_unary(&l->builder, IR_NEG, IR_I64, other);
        return ir_build_offset(&l->builder, pointer, other, stride);
    }
    IrValue *distance =
        ir_build_binary(&l->builder, IR_SUB, IR_I64, cast(l, pointer, IR_PTR, IR_I64), other);
    /* The distance is a whole number of elements, so a shift divides it exactly. */
    bool can_shift = (stride & (stride - 1)) == 0;
    if (stride > 1)
        distance =
            ir_build_binary(&l->builder, can_shift ? IR_SHR : IR_DIV, IR_I64, distance,
                            integer(l, IR_I64, can_shift ? __builtin_ctzll(stride) : stride));
    return cast(l, distance, IR_I64, type_to_ir(node->type));
}

static IrValue *lower_binary(Lowerer *l, const Node *node) {
    const Node *left = node->children[0], *right = node->children[1];
    IrType type = type_to_ir(node->type);
    if (node->op == OP_COMMA) {
        lower_statement(l, left);
        return lower_value(l, right);
    }
    if (node->op >= OP_EQ)
        return cast(l, is_logical(node) ? lower_logical(l, node) : lower_test(l, node), IR_I1,
                    type);
    if (type_is_address(left->type) || type_is_address(right->type))
        return lower_pointer_arithmetic(l, node);

    IrValue *a = lower_operand(l, left, type), *b = lower_operand(l, right, type);
    at(l, node);
    if (node->op == OP_SHL || node->op == OP_SHR)
        b = cast(l, b, type_to_ir(right->type), type);
    return ir_build_binary(&l->builder, operator_ir_op(node->op), type, a, b);
}

static IrValue *lower_unary(Lowerer *l, const Node *node) {
    IrType type = type_to_ir(node->type);
    if (node->op == OP_NOT)
        return cast(l, lower_test(l, node), IR_I1, type);
    IrValue *operand = lower_operand(l, node->children[0], type);
    if (node->op == OP_PLUS)
        return operand;
    return ir_build_unary(at(l, node), node->op == OP_NEGATE ? IR_NEG : IR_NOT, type, operand);
}

static IrValue *lower_assignment(Lowerer *l, const Node *node) {
    Object target = lower_object(l, node->children[0]);
    IrValue *value = lower_value(l, node->children[1]);
    at(l, node);
    store_from(l, target, value, node->children[1]);
    return type_is_scalar(target.type) ? value : load(l, target);
}

static IrValue *lower_update(Lowerer *l, const Node *node) {
    Update update = {.target = lower_object(l, node->children[0])}, *outer = l->update;
    l->update = &update;
    at(l, node);
    IrValue *value = lower_value(l, node->update);
    l->update = outer;
    at(l, node);
    lower_store(l, update.target, value);
    return node->flags & NODE_POSTFIX ? update.old_value : value;
}

IrValue *lower_call(Lowerer *l, const Node *node, IrValue *result) {
    const Type *type = node->children[0]->type;
    if (type->kind == TYPE_POINTER)
        type = type->target;
    IrValue *callee = lower_value(l, node->children[0]);
    IrSignature *signature = lower_signature(l, type, node->count - 1);
    IrValue **arguments = ARENA_ARRAY(&l->scratch, IrValue *, signature->count);
    uint32_t next = 0;
    if (type_is_record(type->target)) {
        if (result == NULL)
            result = lower_temporary(l, type->target, NULL, node->span);
        arguments[next++] = result;
    }
    for (uint32_t i = 1; i < node->count; i++, next++) {
        const Node *argument = node->children[i];
        signature->params[next] = lower_param_type(argument->type);
        if (type_is_record(argument->type)) {
            Object copy = temporary_for(l, argument);
            lower_initializer(l, copy, argument);
            arguments[next] = copy.address;
        } else {
            arguments[next] = lower_operand(l, argument, signature->params[next].type);
        }
    }

    IrInst *call = ir_build_call(at(l, node), signature, callee, arguments);
    if (ir_callee(call) != NULL && ir_callee(call)->never_returns) {
        ir_build_unreachable(&l->builder);
        lower_enter_dead(l, node);
    }
    return signature->result != IR_VOID ? &call->value : result;
}

static IrValue *lower_intrinsic(Lowerer *l, const Node *node) {
    static const IrOp ops[] = {
        [INTRINSIC_NOP] = IR_NOP,       [INTRINSIC_TIMESTAMP] = IR_TIMESTAMP,
        [INTRINSIC_SQRT] = IR_SQRT,     [INTRINSIC_VA_START] = IR_VA_START,
        [INTRINSIC_VA_ARG] = IR_VA_ARG,
    };
    IrOp op = ops[node->intrinsic];
    IrValue *operands[2] = {node->count > 0 ? lower_value(l, node->children[0]) : NULL};
    if (op == IR_VA_ARG && type_is_record(node->type)) {
        operands[1] = temporary_for(l, node).address;
        IrAggregate aggregate = lower_param_type(node->type).aggregate;
        ir_build(at(l, node), op, IR_VOID, 2, operands)->aggregate =
            arena_copy(&l->module->arena, &aggregate, sizeof aggregate);
        return operands[1];
    }
    IrType type = node->type != NULL ? type_to_ir(node->type) : IR_VOID;
    IrInst *inst = ir_build(at(l, node), op, type, node->count > 0, operands);
    return type != IR_VOID ? &inst->value : NULL;
}

/* A block or a conditional used for its value. */
static IrValue *lower_statement_value(Lowerer *l, const Node *node) {
    bool has_value = node->type != NULL && node->type->kind > TYPE_VOID;
    if (has_value && node->kind == NODE_IF) {
        Object result = temporary_for(l, node);
        lower_if(l, node, &result);
        at(l, node);
        return load(l, result);
    }
    if (has_value && node->kind == NODE_BLOCK && node->count > 0) {
        for (uint32_t i = 0; i + 1 < node->count; i++)
            lower_statement(l, node->children[i]);
        return lower_value(l, node->children[node->count - 1]);
    }
    lower_statement(l, node);
    return NULL;
}

IrValue *lower_value(Lowerer *l, const Node *node) {
    node = node_meaning(node);
    if (node == NULL)
        return NULL;
    switch (node->kind) {
    case NODE_INTEGER:
        return integer(l, type_to_ir(node->type), node->integer);
    case NODE_REAL:
        return ir_const_real(l->builder.function, type_to_ir(node->type), node->real);
    case NODE_TEXT:
        return &lower_text(l, node)->symbol.value;
    case NODE_NAME:
        if (node->symbol->kind == SYMBOL_ENUMERATOR)
            return integer(l, type_to_ir(node->type), node->symbol->value);
        G_GNUC_FALLTHROUGH;
    case NODE_DEREF:
    case NODE_INDEX:
    case NODE_MEMBER:
    case NODE_LIST: {
        Object object = lower_object(l, node);
        at(l, node);
        return load(l, object);
    }
    case NODE_OLD_VALUE:
        at(l, node);
        if (l->update->old_value == NULL)
            l->update->old_value = load(l, l->update->target);
        return l->update->old_value;
    case NODE_ADDRESS:
        return lower_object(l, node->children[0]).address;
    case NODE_CONVERT: {
        IrValue *value = lower_value(l, node->children[0]);
        at(l, node);
        return lower_conversion(l, value, node->children[0]->type, node->type);
    }
    case NODE_UNARY:
        return lower_unary(l, node);
    case NODE_BINARY:
        return lower_binary(l, node);
    case NODE_ASSIGN:
        return lower_assignment(l, node);
    case NODE_UPDATE:
        return lower_update(l, node);
    case NODE_CALL:
        return lower_call(l, node, NULL);
    case NODE_INTRINSIC:
        return lower_intrinsic(l, node);
    case NODE_ERROR:
    case NODE_PROGRAM:
    case NODE_ELEMENT:
        diag_report(&l->unit->diagnostics, DIAG_INTERNAL, node->span,
                    _("an unchecked part of the tree reached the lowering"));
        return NULL;
    default:
        return lower_statement_value(l, node);
    }
}
