#include "tree/constant.h"

#include "tree/operators.h"

static bool is_number(const Constant *constant) {
    return constant->symbol == NULL && constant->text == NULL;
}

static bool set_number(Constant *result, IrType type, IrScalar scalar) {
    *result = (Constant){.scalar = scalar};
    if (!ir_type_is_real(type))
        result->scalar.bits = ir_wrap(type, scalar.bits);
    return true;
}

static bool set_truth(Constant *result, bool truth) {
    *result = (Constant){.scalar.bits = truth};
    return true;
}

/* As ir/evaluate.h holds it. */
static bool evaluate_scalar(const Node *node, IrScalar *scalar) {
    Constant constant;
    if (!constant_evaluate(node, &constant) || !is_number(&constant))
        return false;
    IrType type = type_to_ir(node->type);
    *scalar = constant.scalar;
    if (!ir_type_is_real(type))
        scalar->bits = ir_wrap(ir_type_signed(type), scalar->bits);
    return true;
}

static bool evaluate_truth(const Node *node, bool *truth) {
    Constant constant;
    if (!constant_evaluate(node, &constant))
        return false;
    *truth = !is_number(&constant) || (node->type->kind == TYPE_REAL ? constant.scalar.real != 0
                                                                     : constant.scalar.bits != 0);
    return true;
}

static bool advance(Constant *address, int64_t count, int64_t stride) {
    address->scalar.bits = (int64_t)((uint64_t)address->scalar.bits + (uint64_t)count * stride);
    return true;
}

static bool evaluate_address(const Node *node, Constant *result) {
    node = node_meaning(node);
    if (node == NULL || node->type == NULL || node->type->kind == TYPE_ERROR)
        return false;
    int64_t index;
    switch (node->kind) {
    case NODE_NAME:
        *result = (Constant){.symbol = node->symbol};
        return node->symbol->kind == SYMBOL_FUNCTION || node->symbol->storage != STORAGE_AUTOMATIC;
    case NODE_TEXT:
        *result = (Constant){.text = node};
        return true;
    case NODE_DEREF:
        return constant_evaluate(node->children[0], result);
    case NODE_INDEX:
        return constant_evaluate(node->children[0], result) &&
               constant_integer(node->children[1], &index) &&
               advance(result, index, (int64_t)type_size(node->type));
    case NODE_MEMBER: {
        const Node *object = node->children[0];
        bool is_known = type_is_address(object->type) ? constant_evaluate(object, result)
                                                      : evaluate_address(object, result);
        return is_known && advance(result, (int64_t)node->field->offset, 1);
    }
    default:
        return false;
    }
}

static bool evaluate_conversion(const Node *node, Constant *result) {
    const Node *operand = node->children[0];
    bool truth;
    if (node->type->kind == TYPE_BOOL)
        return evaluate_truth(operand, &truth) && set_truth(result, truth);
    if (!type_is_scalar(node->type) || !constant_evaluate(operand, result))
        return false;
    IrType from = type_to_ir(operand->type), to = type_to_ir(node->type);
    if (!is_number(result))
        return to == IR_PTR || ir_types_agree(to, IR_I64);
    return set_number(result, to, ir_evaluate_cast(from, result->scalar, to));
}

static bool evaluate_unary(const Node *node, Constant *result) {
    bool truth;
    if (node->op == OP_NOT)
        return evaluate_truth(node->children[0], &truth) && set_truth(result, !truth);
    IrOp op = node->op == OP_NEGATE ? IR_NEG : node->op == OP_BIT_NOT ? IR_NOT : IR_COPY;
    IrType type = type_to_ir(node->type);
    IrScalar operand;
    return evaluate_scalar(node->children[0], &operand) &&
           set_number(result, type, ir_evaluate_unary(op, type, operand));
}

static bool evaluate_pointer_arithmetic(const Node *node, Constant *result) {
    bool is_swapped = !type_is_address(node->children[0]->type);
    const Node *pointer = node->children[is_swapped], *other = node->children[!is_swapped];
    int64_t stride = type_stride(pointer->type);
    Constant count;
    if (!constant_evaluate(pointer, result) || !constant_evaluate(other, &count))
        return false;
    if (!type_is_address(other->type))
        return is_number(&count) &&
               advance(result, count.scalar.bits, node->op == OP_SUB ? -stride : stride);
    if (result->symbol != count.symbol || result->text != count.text)
        return false;
    advance(result, count.scalar.bits, -1);
    return set_number(result, IR_I64, (IrScalar){.bits = result->scalar.bits / stride});
}

/* Places in one object compare by their offsets, and no object is at null. */
static bool evaluate_address_comparison(const Node *node, Constant *result) {
    Constant a, b;
    if (!constant_evaluate(node->children[0], &a) || !constant_evaluate(node->children[1], &b))
        return false;
    if (a.symbol == b.symbol && a.text == b.text)
        return set_truth(result, ir_evaluate_cmp(operator_predicate(node->op, IR_PTR), IR_PTR,
                                                 a.scalar, b.scalar));
    bool has_null = (is_number(&a) && a.scalar.bits == 0) || (is_number(&b) && b.scalar.bits == 0);
    return has_null && node->op <= OP_NE && set_truth(result, node->op == OP_NE);
}

static bool evaluate_binary(const Node *node, Constant *result) {
    const Node *left = node->children[0], *right = node->children[1];
    bool truth;
    if (node->op == OP_AND || node->op == OP_OR) {
        return evaluate_truth(left, &truth) &&
               (truth == (node->op == OP_OR) || evaluate_truth(right, &truth)) &&
               set_truth(result, truth);
    }
    if (node->op == OP_COMMA || left->type == NULL || right->type == NULL)
        return false;
    if (node->op <= OP_SUB && (type_is_address(left->type) || type_is_address(right->type)))
        return evaluate_pointer_arithmetic(node, result);

    IrScalar a, b, value;
    if (operator_compares(node->op) && type_is_address(left->type))
        return evaluate_address_comparison(node, result);
    if (!evaluate_scalar(left, &a) || !evaluate_scalar(right, &b))
        return false;
    IrType type = type_to_ir(left->type);
    if (operator_compares(node->op))
        return set_truth(result, ir_evaluate_cmp(operator_predicate(node->op, type), type, a, b));
    return ir_evaluate_binary(operator_ir_op(node->op), type, a, b, &value) &&
           set_number(result, type, value);
}

bool constant_evaluate(const Node *node, Constant *result) {
    if (node == NULL || node->type == NULL || node->type->kind <= TYPE_VOID)
        return false;
    if (node->kind == NODE_FORM)
        return constant_evaluate(node->form->meaning, result);
    if (node->type->kind == TYPE_ARRAY || node->type->kind == TYPE_FUNCTION)
        return evaluate_address(node, result);
    bool truth;
    switch (node->kind) {
    case NODE_INTEGER:
        return set_number(result, type_to_ir(node->type), (IrScalar){.bits = node->integer});
    case NODE_REAL:
        *result =
            (Constant){.scalar.real = node->type->width == 4 ? (float)node->real : node->real};
        return true;
    case NODE_TEXT:
        return evaluate_address(node, result);
    case NODE_NAME:
        if (node->symbol->kind == SYMBOL_ENUMERATOR)
            return set_number(result, type_to_ir(node->type),
                              (IrScalar){.bits = node->symbol->value});
        return node->symbol->kind == SYMBOL_FUNCTION && evaluate_address(node, result);
    case NODE_ADDRESS:
        return evaluate_address(node->children[0], result);
    case NODE_CONVERT:
        return evaluate_conversion(node, result);
    case NODE_UNARY:
        return evaluate_unary(node, result);
    case NODE_BINARY:
        return evaluate_binary(node, result);
    case NODE_IF:
        return evaluate_truth(node->children[0], &truth) &&
               constant_evaluate(node->children[truth ? 1 : 2], result);
    default:
        return false;
    }
}

bool constant_integer(const Node *node, int64_t *result) {
    Constant constant;
    if (!constant_evaluate(node, &constant) || !is_number(&constant) ||
        node->type->kind == TYPE_REAL)
        return false;
    *result = constant.scalar.bits;
    return true;
}

const Node *constant_check_initializer(const Node *initializer) {
    const Node *node = node_meaning(initializer);
    if (node == NULL)
        return initializer;
    if (node->kind == NODE_ERROR || (node->type != NULL && node->type->kind == TYPE_ERROR))
        return NULL;
    if (node->kind != NODE_LIST && node->kind != NODE_ELEMENT) {
        Constant constant;
        bool is_array = node->type != NULL && node->type->kind == TYPE_ARRAY;
        return (is_array ? node->kind == NODE_TEXT : constant_evaluate(node, &constant))
                   ? NULL
                   : initializer;
    }
    for (uint32_t i = 0; i < node->count; i++) {
        const Node *fault = constant_check_initializer(node->children[i]);
        if (fault != NULL)
            return fault;
    }
    return NULL;
}
