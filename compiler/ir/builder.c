#include "ir/builder.h"

#include "ir/journal.h"
#include "ir/uses.h"

IrBuilder ir_builder_before(IrInst *inst) {
    return (IrBuilder){inst->block->function, inst->block, inst, inst->span, inst->value.id};
}

IrBuilder ir_builder_at_end(IrBlock *block, Span span) {
    return (IrBuilder){.function = block->function, .block = block, .span = span};
}

G_ALWAYS_INLINE static inline IrInst *build(IrBuilder *builder, IrOp op, IrType type,
                                            uint32_t count, IrValue *const *operands) {
    IrInst *inst = ir_inst_alloc(builder->function, op, type, count, builder->span);
    inst->origin = builder->origin;
    for (uint32_t i = 0; i < count; i++) {
        inst->operands[i].user = inst;
        ir_use_link(&inst->operands[i], operands[i]);
    }
    ir_inst_link(inst, builder->block, builder->before);
    if (G_UNLIKELY(builder->function->journal != NULL))
        journal_note_inst(builder->function->journal, inst, CHANGE_ADDED);
    return inst;
}

IrInst *ir_build(IrBuilder *builder, IrOp op, IrType type, uint32_t count,
                 IrValue *const *operands) {
    return build(builder, op, type, count, operands);
}

IrValue *ir_build_unary(IrBuilder *builder, IrOp op, IrType type, IrValue *a) {
    return &build(builder, op, type, 1, &a)->value;
}

IrValue *ir_build_binary(IrBuilder *builder, IrOp op, IrType type, IrValue *a, IrValue *b) {
    return &build(builder, op, type, 2, (IrValue *[]){a, b})->value;
}

static IrValue *reading(IrInst *inst, IrType operand_type) {
    inst->operand_type = operand_type;
    return &inst->value;
}

IrValue *ir_build_cast(IrBuilder *builder, IrType from, IrValue *a, IrType to) {
    return ir_types_agree(from, to) ? a : reading(ir_build(builder, IR_CAST, to, 1, &a), from);
}

IrValue *ir_build_bitcast(IrBuilder *builder, IrValue *a, IrType to) {
    return reading(ir_build(builder, IR_BITCAST, to, 1, &a), a->type);
}

IrValue *ir_build_cmp(IrBuilder *builder, IrPredicate predicate, IrType type, IrValue *a,
                      IrValue *b) {
    IrInst *inst = ir_build(builder, IR_CMP, IR_I1, 2, (IrValue *[]){a, b});
    inst->predicate = predicate;
    return reading(inst, type);
}

IrValue *ir_build_select(IrBuilder *builder, IrType type, IrValue *condition, IrValue *if_true,
                         IrValue *if_false) {
    return &ir_build(builder, IR_SELECT, type, 3, (IrValue *[]){condition, if_true, if_false})
                ->value;
}

IrValue *ir_build_offset(IrBuilder *builder, IrValue *pointer, IrValue *index, int64_t scale) {
    IrInst *inst = ir_build(builder, IR_OFFSET, IR_PTR, 2, (IrValue *[]){pointer, index});
    inst->scale = scale;
    return &inst->value;
}

IrInst *ir_build_phi(IrBuilder *builder, IrType type) {
    IrInst *phi = ir_inst_new(builder->function, IR_PHI, type, 0, 0, builder->span);
    phi->origin = builder->origin;
    ir_insert(phi, builder->block, builder->block->first);
    return phi;
}

IrValue *ir_build_alloca(IrBuilder *builder, IrType element, uint64_t count, const Name *name) {
    IrBuilder at_entry = *builder;
    at_entry.block = builder->function->first;
    at_entry.before = at_entry.block->first;
    IrInst *inst = ir_build(&at_entry, IR_ALLOCA, IR_PTR, 0, NULL);
    inst->count = count;
    inst->name = name;
    return reading(inst, element);
}

IrValue *ir_build_load(IrBuilder *builder, IrType type, IrValue *address) {
    return ir_build_unary(builder, IR_LOAD, type, address);
}

IrInst *ir_build_store(IrBuilder *builder, IrType type, IrValue *value, IrValue *address) {
    IrInst *inst = build(builder, IR_STORE, IR_VOID, 2, (IrValue *[]){value, address});
    inst->operand_type = type;
    return inst;
}

IrInst *ir_build_mem_copy(IrBuilder *builder, IrValue *to, IrValue *from, uint64_t size) {
    IrInst *inst = ir_build(builder, IR_MEM_COPY, IR_VOID, 2, (IrValue *[]){to, from});
    inst->count = size;
    return inst;
}

IrInst *ir_build_mem_zero(IrBuilder *builder, IrValue *to, uint64_t size) {
    IrInst *inst = ir_build(builder, IR_MEM_ZERO, IR_VOID, 1, &to);
    inst->count = size;
    return inst;
}

IrInst *ir_build_assign(IrBuilder *builder, IrLocal *variable, IrValue *value) {
    IrInst *inst = ir_build(builder, IR_ASSIGN, IR_VOID, 1, &value);
    inst->variable = variable;
    return inst;
}

static IrInst *finish(IrBuilder *builder, IrInst *inst) {
    inst->origin = builder->origin;
    ir_insert(inst, builder->block, builder->before);
    return inst;
}

IrInst *ir_build_call(IrBuilder *builder, const IrSignature *signature, IrValue *callee,
                      IrValue *const *arguments) {
    IrInst *call = ir_inst_new(builder->function, IR_CALL, signature->result, signature->count + 1,
                               0, builder->span);
    call->signature = signature;
    ir_use_link(&call->operands[0], callee);
    for (uint32_t i = 0; i < signature->count; i++)
        ir_use_link(&call->operands[i + 1], arguments[i]);
    return finish(builder, call);
}

static IrInst *terminator_new(IrBuilder *builder, IrOp op, IrValue *operand, uint32_t block_count) {
    IrInst *inst =
        ir_inst_new(builder->function, op, IR_VOID, operand != NULL, block_count, builder->span);
    if (operand != NULL)
        ir_use_link(&inst->operands[0], operand);
    return inst;
}

IrInst *ir_build_jump(IrBuilder *builder, IrBlock *target) {
    IrInst *jump = terminator_new(builder, IR_JUMP, NULL, 1);
    jump->list->blocks[0] = target;
    return finish(builder, jump);
}

IrInst *ir_build_branch(IrBuilder *builder, IrValue *condition, IrBlock *if_true,
                        IrBlock *if_false) {
    IrInst *branch = terminator_new(builder, IR_BRANCH, condition, 2);
    branch->list->blocks[0] = if_true;
    branch->list->blocks[1] = if_false;
    return finish(builder, branch);
}

IrInst *ir_build_switch(IrBuilder *builder, IrType type, IrValue *value, IrBlock *otherwise,
                        uint32_t count, const int64_t *cases, IrBlock *const *targets) {
    IrInst *inst = terminator_new(builder, IR_SWITCH, value, count + 1);
    int64_t *wrapped = ARENA_ARRAY(&builder->function->module->arena, int64_t, count);
    inst->operand_type = type;
    inst->cases = wrapped;
    inst->list->blocks[0] = otherwise;
    for (uint32_t i = 0; i < count; i++) {
        wrapped[i] = ir_wrap(ir_type_signed(type), cases[i]);
        inst->list->blocks[i + 1] = targets[i];
    }
    return finish(builder, inst);
}

IrInst *ir_build_return(IrBuilder *builder, IrValue *value) {
    return finish(builder, terminator_new(builder, IR_RETURN, value, 0));
}

IrInst *ir_build_unreachable(IrBuilder *builder) {
    return finish(builder, terminator_new(builder, IR_UNREACHABLE, NULL, 0));
}
