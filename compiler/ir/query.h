/* Small questions about types, values and instructions. It comes with ir.h. */
#pragma once

#include "ir/ir.h"

static inline bool ir_type_is_integer(IrType type) {
    return type >= IR_I1 && type <= IR_U64;
}

static inline bool ir_type_is_signed(IrType type) {
    return type >= IR_I8 && type <= IR_I64;
}

static inline bool ir_type_is_real(IrType type) {
    return type == IR_F32 || type == IR_F64;
}

static inline bool ir_type_is_vector(IrType type) {
    return type >= IR_I8X16;
}

/* A scalar is its own lane. */
static inline IrType ir_lane_type(IrType type) {
    return ir_type_is_vector(type) ? (IrType)(type - IR_I8X16 + IR_I8) : type;
}

/* In bytes, in memory. */
static inline unsigned ir_type_size(IrType type) {
    static const uint8_t sizes[IR_TYPE_COUNT] = {0, 1, 1, 2, 4, 8, 1,
                                                 2, 4, 8, 4, 8, 8, [IR_I8X16... IR_F64X2] = 16};
    return sizes[type];
}

static inline unsigned ir_type_bits(IrType type) {
    return type == IR_I1 ? 1 : 8 * ir_type_size(type);
}

static inline IrType ir_type_signed(IrType type) {
    const unsigned unsigned_types = 0xFu << IR_U8 | 0xFu << IR_U8X16;
    return (unsigned_types >> type & 1) != 0 ? (IrType)(type - IR_U8 + IR_I8) : type;
}

static inline IrType ir_type_unsigned(IrType type) {
    return ir_type_is_signed(type) ? (IrType)(type - IR_I8 + IR_U8) : type;
}

/* Whether a value of one type may stand where the other is expected. */
static inline bool ir_types_agree(IrType a, IrType b) {
    return ir_type_signed(a) == ir_type_signed(b);
}

/* The low bits that the type holds, extended by its sign. */
static inline int64_t ir_wrap(IrType type, int64_t bits) {
    unsigned spare = 64 - ir_type_bits(type);
    uint64_t raised = (uint64_t)bits << spare;
    return ir_type_is_signed(type) ? (int64_t)raised >> spare : (int64_t)(raised >> spare);
}

/* Each gives NULL for a value of another kind. */
static inline IrInst *ir_as_inst(const IrValue *value) {
    return value->kind == IR_VALUE_INST ? (IrInst *)value : NULL;
}

static inline IrInst *ir_as_op(const IrValue *value, IrOp op) {
    IrInst *inst = ir_as_inst(value);
    return inst != NULL && inst->op == op ? inst : NULL;
}

static inline IrConstant *ir_as_constant(const IrValue *value) {
    return value->kind == IR_VALUE_CONSTANT ? (IrConstant *)value : NULL;
}

static inline IrLocal *ir_as_local(const IrValue *value) {
    bool is_local = value->kind == IR_VALUE_PARAM || value->kind == IR_VALUE_VARIABLE;
    return is_local ? (IrLocal *)value : NULL;
}

static inline IrSymbol *ir_as_symbol(const IrValue *value) {
    return value->kind >= IR_VALUE_GLOBAL ? (IrSymbol *)value : NULL;
}

static inline IrGlobal *ir_as_global(const IrValue *value) {
    return value->kind == IR_VALUE_GLOBAL ? (IrGlobal *)value : NULL;
}

static inline IrFunction *ir_as_function(const IrValue *value) {
    return value->kind == IR_VALUE_FUNCTION ? (IrFunction *)value : NULL;
}

/* An integer constant as `type` reads it. */
static inline int64_t ir_const_as(const IrValue *constant, IrType type) {
    return ir_wrap(type, ((const IrConstant *)constant)->bits);
}

/* Whether a value is the integer, I1 or pointer constant with these sign-extended bits. */
static inline bool ir_is_int(const IrValue *value, int64_t bits) {
    const IrConstant *constant = ir_as_constant(value);
    return constant != NULL && !ir_type_is_real(value->type) && constant->bits == bits;
}

static inline bool ir_has_one_use(const IrValue *value) {
    return value->uses != NULL && value->uses->next == NULL;
}

static inline IrValue *ir_operand(const IrInst *inst, uint32_t index) {
    return inst->operands[index].value;
}

static inline bool ir_op_is_terminator(IrOp op) {
    return op >= IR_JUMP;
}

static inline bool ir_op_has_blocks(IrOp op) {
    return op == IR_PHI || ir_op_is_terminator(op);
}

/* Its result depends on its operands alone. Integer division is pure but may trap. */
static inline bool ir_op_is_pure(IrOp op) {
    return op <= IR_OFFSET;
}

/* For a pure op. */
static inline uint32_t ir_op_arity(IrOp op) {
    bool is_unary = (op >= IR_NEG && op <= IR_BITCAST) || (op >= IR_SPLAT && op <= IR_WIDEN_HIGH);
    return is_unary ? 1 : op == IR_SELECT ? 3 : 2;
}

/* Whether it is written with two types: `operand_type`, then that of its result. */
static inline bool ir_op_converts(IrOp op) {
    return op == IR_CAST || op == IR_BITCAST || (op >= IR_FIRST_LANE && op <= IR_SUM_DISTANCES);
}

/* The type that stands before the operands of a pure instruction. */
static inline IrType ir_written_type(const IrInst *inst) {
    return inst->op == IR_CMP || ir_op_converts(inst->op) ? inst->operand_type : inst->value.type;
}

/* Whether it gives a vector, or reads one as its `operand_type`. */
static inline bool ir_is_on_vectors(const IrInst *inst) {
    return ir_type_is_vector(MAX(inst->value.type, inst->operand_type));
}

/* Whether the instruction's `name` member is in use. */
static inline bool ir_op_has_name(IrOp op) {
    return op <= IR_LOAD && op != IR_OFFSET;
}

/* A terminator's targets, which may repeat, or the blocks that a phi's operands come from. */
static inline uint32_t ir_block_count(const IrInst *inst) {
    return inst->list != NULL ? inst->list->count : 0;
}

static inline IrBlock *ir_block_at(const IrInst *inst, uint32_t index) {
    return inst->list->blocks[index];
}

static inline bool ir_is_terminated(const IrBlock *block) {
    return block->last != NULL && ir_op_is_terminator(block->last->op);
}

static inline uint32_t ir_successor_count(const IrBlock *block) {
    return ir_is_terminated(block) ? ir_block_count(block->last) : 0;
}

static inline IrBlock *ir_successor(const IrBlock *block, uint32_t index) {
    return ir_block_at(block->last, index);
}

static inline bool ir_has_body(const IrFunction *function) {
    return function->first != NULL && !function->symbol.is_removed;
}

static inline uint64_t ir_global_size(const IrGlobal *global) {
    return global->count * ir_type_size(global->element);
}

/* The function that a call names, or NULL for an indirect call. */
static inline IrFunction *ir_callee(const IrInst *call) {
    return ir_as_function(ir_operand(call, 0));
}

bool ir_op_is_commutative(IrOp op);
/* An integer division whose divisor may be zero. */
bool ir_may_trap(const IrInst *inst);
/* Whether it must run even if its result is unused. */
bool ir_has_effect(const IrInst *inst);
/* The predicate that holds with the operands exchanged. */
IrPredicate ir_predicate_swapped(IrPredicate predicate);
/* The opposite predicate. For reals that is right only for IR_EQ and IR_NE. */
IrPredicate ir_predicate_negated(IrPredicate predicate);
/* The index of a predecessor's operand, or -1. */
int ir_phi_index(const IrInst *phi, const IrBlock *pred);
IrValue *ir_phi_value(const IrInst *phi, const IrBlock *pred);
IrInst *ir_first_non_phi(const IrBlock *block);
/* The source variable that a value holds, or NULL. */
const Name *ir_value_name(const IrValue *value);

/* A large function lies in memory in the order of its code (see compact.h), so a walk can have the
 * processor fetch what it will come to. */
#define IR_FETCH_AHEAD 4096

G_ALWAYS_INLINE static inline void ir_fetch(const void *item, int distance) {
    if (item == NULL)
        return;
    __builtin_prefetch((const char *)item + distance);
    __builtin_prefetch((const char *)item + distance + 64);
    __builtin_prefetch((const char *)item + distance + 128);
}

static inline IrInst *ir_walk_on(const IrInst *inst) {
    ir_fetch(inst, IR_FETCH_AHEAD);
    return inst->next;
}

static inline IrInst *ir_walk_back(const IrInst *inst) {
    ir_fetch(inst, -IR_FETCH_AHEAD);
    return inst->prev;
}

static inline IrBlock *ir_walk_blocks(const IrBlock *block) {
    ir_fetch(block, IR_FETCH_AHEAD);
    return block->next;
}

/* In each of these loops the current item, and no other, may be removed or moved. */
#define IR_EACH_BLOCK(it, function)                   \
    for (IrBlock *it = (function)->first, *it##_next; \
         it != NULL && (it##_next = ir_walk_blocks(it), true); it = it##_next)
#define IR_EACH_INST(it, block)                   \
    for (IrInst *it = (block)->first, *it##_next; \
         it != NULL && (it##_next = ir_walk_on(it), true); it = it##_next)
#define IR_EACH_PHI(it, block)                    \
    for (IrInst *it = (block)->first, *it##_next; \
         it != NULL && it->op == IR_PHI && (it##_next = it->next, true); it = it##_next)
#define IR_EACH_USE(it, value)                                                              \
    for (IrUse *it = (value)->uses, *it##_next; it != NULL && (it##_next = it->next, true); \
         it = it##_next)
