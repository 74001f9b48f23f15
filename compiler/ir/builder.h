/* Creates instructions at an insertion point. It folds nothing. */
#pragma once

#include "ir/edit.h"

typedef struct IrBuilder {
    IrFunction *function;
    IrBlock *block;
    IrInst *before; /* NULL to append */
    Span span;
    uint32_t origin;
} IrBuilder;

/* Builds before an instruction, with its span and with it as the origin. */
IrBuilder ir_builder_before(IrInst *inst);
IrBuilder ir_builder_at_end(IrBlock *block, Span span);

/* Creates and inserts any instruction that has no blocks. */
IrInst *ir_build(IrBuilder *builder, IrOp op, IrType type, uint32_t count,
                 IrValue *const *operands);

IrValue *ir_build_unary(IrBuilder *builder, IrOp op, IrType type, IrValue *a);
IrValue *ir_build_binary(IrBuilder *builder, IrOp op, IrType type, IrValue *a, IrValue *b);
/* Gives `a` itself if the types agree. */
IrValue *ir_build_cast(IrBuilder *builder, IrType from, IrValue *a, IrType to);
IrValue *ir_build_bitcast(IrBuilder *builder, IrValue *a, IrType to);
IrValue *ir_build_cmp(IrBuilder *builder, IrPredicate predicate, IrType type, IrValue *a,
                      IrValue *b);
IrValue *ir_build_select(IrBuilder *builder, IrType type, IrValue *condition, IrValue *if_true,
                         IrValue *if_false);
IrValue *ir_build_offset(IrBuilder *builder, IrValue *pointer, IrValue *index, int64_t scale);
/* At the start of the builder's block, with no operands yet. */
IrInst *ir_build_phi(IrBuilder *builder, IrType type);

/* At the start of the entry block, wherever the builder is. */
IrValue *ir_build_alloca(IrBuilder *builder, IrType element, uint64_t count, const Name *name);
IrValue *ir_build_load(IrBuilder *builder, IrType type, IrValue *address);
IrInst *ir_build_store(IrBuilder *builder, IrType type, IrValue *value, IrValue *address);
IrInst *ir_build_mem_copy(IrBuilder *builder, IrValue *to, IrValue *from, uint64_t size);
IrInst *ir_build_mem_zero(IrBuilder *builder, IrValue *to, uint64_t size);
IrInst *ir_build_assign(IrBuilder *builder, IrLocal *variable, IrValue *value);
IrInst *ir_build_call(IrBuilder *builder, const IrSignature *signature, IrValue *callee,
                      IrValue *const *arguments);

IrInst *ir_build_jump(IrBuilder *builder, IrBlock *target);
IrInst *ir_build_branch(IrBuilder *builder, IrValue *condition, IrBlock *if_true,
                        IrBlock *if_false);
/* Copies the cases, which must be distinct. */
IrInst *ir_build_switch(IrBuilder *builder, IrType type, IrValue *value, IrBlock *otherwise,
                        uint32_t count, const int64_t *cases, IrBlock *const *targets);
/* `value` is NULL in a function with no result. */
IrInst *ir_build_return(IrBuilder *builder, IrValue *value);
IrInst *ir_build_unreachable(IrBuilder *builder);
