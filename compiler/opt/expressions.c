#include "opt/expressions.h"

#include "opt/rewrite.h"

struct ExpressionEntry {
    uint64_t hash;
    IrInst *inst;
};

static uint32_t capacity_for(uint32_t count) {
    return 1U << g_bit_storage(count + count / 4 + 1);
}

Expressions expressions_new(Arena *arena, uint32_t count) {
    uint32_t capacity = capacity_for(count);
    return (Expressions){ARENA_ARRAY(arena, ExpressionEntry, capacity), capacity - 1};
}

void expressions_clear(Expressions *table, uint32_t count) {
    table->mask = capacity_for(count) - 1;
    memset(table->entries, 0, sizeof(ExpressionEntry) * (table->mask + 1));
}

/* All that matters of an instruction but its operands. Signs count only where they change it. */
static uint64_t shape_of(const IrInst *inst) {
    IrOp op = inst->op;
    IrType type = inst->value.type;
    IrType read = op == IR_CAST ? inst->operand_type : IR_VOID;
    bool minds_sign =
        op == IR_DIV || op == IR_REM || op == IR_MUL_HIGH || op == IR_SHR || ir_type_is_real(read);
    return op | (minds_sign ? type : ir_type_signed(type)) << 8 | read << 16 |
           (op == IR_CMP ? inst->predicate : 0) << 24 | (uint64_t)inst->operand_count << 32;
}

static bool commutes(const IrInst *inst) {
    if (inst->op == IR_CMP)
        return inst->predicate <= IR_NE;
    return opt_is_associative(inst->op) && !ir_type_is_real(inst->value.type);
}

static uint64_t mix(uint64_t bits) {
    bits *= 0x9E3779B97F4A7C15;
    return bits ^ bits >> 29;
}

/* The order of operands does not count. Addresses decide only where an entry lies. */
static uint64_t hash_of(const IrInst *inst) {
    uint64_t hash = shape_of(inst) + (inst->op == IR_PHI ? mix(inst->block->id) : 0);
    for (uint32_t i = 0; i < inst->operand_count; i++)
        hash += mix(map_key(ir_operand(inst, i)));
    return mix(hash);
}

static bool are_same(const IrInst *a, const IrInst *b) {
    if (shape_of(a) != shape_of(b) || (a->op == IR_OFFSET && a->scale != b->scale) ||
        (a->op == IR_CALL && !ir_signatures_agree(a->signature, b->signature)) ||
        (a->op == IR_PHI && a->block != b->block))
        return false;
    if (commutes(a) && ir_operand(a, 0) == ir_operand(b, 1) && ir_operand(a, 1) == ir_operand(b, 0))
        return true;
    for (uint32_t i = 0; i < a->operand_count; i++)
        if (ir_operand(a, i) != ir_operand(b, i) ||
            (a->op == IR_PHI && ir_block_at(a, i) != ir_block_at(b, i)))
            return false;
    return true;
}

IrInst **expressions_slot(Expressions *table, const IrInst *inst) {
    uint64_t hash = hash_of(inst);
    for (uint32_t i = hash & table->mask;; i = (i + 1) & table->mask) {
        ExpressionEntry *entry = &table->entries[i];
        if (entry->inst == NULL)
            entry->hash = hash;
        if (entry->inst == NULL || (entry->hash == hash && are_same(entry->inst, inst)))
            return &entry->inst;
    }
}
