#include "opt/vector/packs.h"

static IrValue *splat(IrBuilder *builder, IrType type, IrValue *value) {
    return opt_is_constant(value) ? ir_const_splat(builder->function, type, value)
                                  : ir_build_unary(builder, IR_SPLAT, type, value);
}

/* All ones in one lane. */
static IrValue *mask_of(IrBuilder *builder, IrType type, unsigned lane) {
    IrFunction *function = builder->function;
    IrType mask = ir_condition_type(type);
    IrType number = ir_lane_type(mask);
    IrValue *series = ir_build_binary(builder, IR_SERIES, mask, ir_const_int(function, number, 0),
                                      ir_const_int(function, number, -1));
    if (ir_lane_count(type) == 2)
        return series;
    IrValue *wanted = splat(builder, mask, ir_const_int(function, number, -(int64_t)lane));
    IrInst *cmp = ir_build(builder, IR_CMP, mask, 2, (IrValue *[]){series, wanted});
    cmp->operand_type = mask;
    cmp->predicate = IR_EQ;
    return &cmp->value;
}

static IrValue *gather(IrBuilder *builder, const Pack *pack) {
    IrType type = ir_vector_type(pack->type);
    IrValue *vector = splat(builder, type, pack->lanes[0]);
    for (unsigned lane = 1; lane < pack->count; lane++) {
        if (pack->lanes[lane] == pack->lanes[0])
            continue;
        IrValue *mask = mask_of(builder, type, lane);
        vector =
            ir_build_select(builder, type, mask, splat(builder, type, pack->lanes[lane]), vector);
    }
    return vector;
}

/* A repeated value is spread again for each user, since they may come in any order. */
static IrValue *vector_of(const Packer *packer, IrBuilder *builder, Pack *pack) {
    if (pack->kind == PACK_REPEATED)
        return gather(builder, pack);
    if (pack->vector == NULL) {
        IrBuilder before = loop_builder_before(packer->loop, builder->before);
        pack->vector = gather(&before, pack);
    }
    return pack->vector;
}

/* The first lane's own address may be computed further down. */
static IrValue *address_of(IrBuilder *builder, const Member *first) {
    const Access *access = &first->access;
    IrValue *offset = ir_const_int(builder->function, IR_I64, access->offset);
    return access->offset != 0 ? ir_build_offset(builder, access->base, offset, 1) : access->base;
}

static IrValue *build_instruction(const Packer *packer, const Pack *pack) {
    const Member *first = packs_member(packer, pack->lanes[0]);
    const IrInst *inst = first->inst;
    IrType type = ir_vector_type(alias_touches_memory(inst) ? pack->type : inst->value.type);
    IrBuilder builder = ir_builder_before(pack->place->inst);
    if (inst->op == IR_LOAD)
        return ir_build_load(&builder, type, address_of(&builder, first));
    IrValue *a = vector_of(packer, &builder, pack->operands[0]);
    if (inst->op == IR_STORE)
        return &ir_build_store(&builder, type, a, address_of(&builder, first))->value;
    if (inst->operand_count == 1)
        return ir_build_unary(&builder, inst->op, type, a);
    IrValue *b = pack->operands[1] != NULL ? vector_of(packer, &builder, pack->operands[1])
                                           : ir_operand(inst, 1);
    return ir_build_binary(&builder, inst->op, type, a, b);
}

static IrValue *extract(const Pack *pack, const Member *member) {
    IrValue *vector = pack->vector;
    IrBuilder builder = ir_builder_before(ir_as_inst(vector)->next);
    if (member->lane > 0)
        vector = ir_build_binary(&builder, IR_SLIDE, vector->type, vector,
                                 ir_const_int(builder.function, IR_I64, member->lane));
    IrInst *lane = ir_build(&builder, IR_FIRST_LANE, member->inst->value.type, 1, &vector);
    lane->operand_type = vector->type;
    return &lane->value;
}

void packs_build(const Packer *packer) {
    packer->loop->header->function->has_vectors = true;
    VEC_EACH(i, packer->packs) {
        Pack *pack = packer->packs.items[i];
        if (pack->kind == PACK_INSTRUCTIONS)
            pack->vector = build_instruction(packer, pack);
    }
    for (uint32_t i = packer->packs.count; i-- > 0;) {
        const Pack *pack = packer->packs.items[i];
        for (unsigned lane = 0; lane < pack->count && pack->kind == PACK_INSTRUCTIONS; lane++) {
            const Member *member = packs_member(packer, pack->lanes[lane]);
            if (member->fate == FATE_EXTRACTED)
                ir_replace(member->inst, extract(pack, member));
            else if (member->fate == FATE_REMOVED)
                ir_remove(member->inst);
        }
    }
}
