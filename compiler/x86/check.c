/* Proves a register allocation right by executing it symbolically, backwards. Every operand makes
 * a demand: "this value is in that place". The demand is carried back along every path, through
 * moves and copies, until it meets the definition that fulfils it or a write that breaks it. The
 * proof uses only the code before and after, and none of the allocator's own data. */
#include "x86/allocate.h"

/* A place is a physical register, FIRST_VIRTUAL plus a slot, or one of these. */
#define NOWHERE NO_REG
#define RECOMPUTED 1

typedef struct Demand {
    Reg value;
    uint32_t place;
    unsigned size;
    const MInst *recomputation; /* for RECOMPUTED: what stands in for the definition */
    const MBlock *block;
    uint32_t index; /* it holds before this instruction */
} Demand;

typedef enum Outcome {
    OUTCOME_OPEN,
    OUTCOME_FULFILLED,
    OUTCOME_BROKEN,
} Outcome;

typedef struct Checker {
    const MFunction *function;
    const MInst *before;
    uint32_t before_count;
    Arena arena;
    Map seen;
    VEC(Demand) open;
} Checker;

static uint32_t place_of(const Checker *checker, const MInst *inst, unsigned place) {
    if (place >= BASE || inst->kinds[place] == OPERAND_REG)
        return reg_is_physical(inst->regs[place]) ? inst->regs[place] : NOWHERE;
    if (inst->kinds[place] == OPERAND_MEMORY && inst->anchor == ANCHOR_SLOT &&
        checker->function->slots.items[inst->ref].kind == SLOT_SPILL)
        return FIRST_VIRTUAL + inst->ref;
    return inst->op == M_NOTHING ? NOWHERE : RECOMPUTED;
}

static bool recomputes(const MInst *stand_in, const MInst *definition) {
    if ((definition->flags & INST_CONSTANT) == 0)
        return false;
    if (!inst_has_memory(definition))
        return inst_same_source(stand_in, definition);
    return (stand_in->op == M_LEA) == (definition->op == M_LEA) && inst_has_memory(stand_in) &&
           stand_in->anchor == definition->anchor && stand_in->ref == definition->ref &&
           stand_in->offset == definition->offset;
}

/* What the allocator added, or what became of a copy. */
static Outcome pass_move(const Checker *checker, Demand *demand, const MInst *move) {
    if (move->op == M_NOTHING || move->op == M_JMP)
        return OUTCOME_OPEN;
    uint32_t to = place_of(checker, move, DESTINATION);
    uint32_t from = place_of(checker, move, SOURCE);
    if (demand->place != to) {
        if (move->op == M_XCHG && demand->place == from)
            demand->place = to;
        return OUTCOME_OPEN;
    }
    demand->place = from;
    demand->recomputation = move;
    return from == RECOMPUTED || move->size >= demand->size ? OUTCOME_OPEN : OUTCOME_BROKEN;
}

static Outcome pass_original(const Checker *checker, Demand *demand, const MInst *old,
                             const MInst *inst) {
    if (inst_has(old, OP_IMPLICIT)) {
        RegSet written = machine_implicit_writes(checker->function, old);
        bool has_value = reg_is_physical(demand->value) && (written & REG_BIT(demand->value)) != 0;
        if (has_value ||
            (reg_is_physical(demand->place) && (written & REG_BIT(demand->place)) != 0))
            return demand->value == demand->place ? OUTCOME_FULFILLED : OUTCOME_BROKEN;
    }
    if (inst_has(old, OP_WRITES) && old->kinds[DESTINATION] == OPERAND_REG) {
        bool has_value = old->regs[DESTINATION] == demand->value;
        if (has_value && demand->place == RECOMPUTED)
            return recomputes(demand->recomputation, old) ? OUTCOME_FULFILLED : OUTCOME_BROKEN;
        bool has_place = place_of(checker, inst, DESTINATION) == demand->place;
        bool is_whole = inst->kinds[DESTINATION] == OPERAND_REG || inst->size >= demand->size;
        if (has_value || has_place)
            return has_value && has_place && is_whole ? OUTCOME_FULFILLED : OUTCOME_BROKEN;
    }
    /* An instruction that makes the same demand answers for the rest of the way. */
    for (unsigned place = !inst_has(old, OP_READS); place < PLACE_COUNT; place++) {
        if (old->regs[place] == demand->value && inst_size_at(old, place) >= demand->size &&
            demand->place != RECOMPUTED && place_of(checker, inst, place) == demand->place)
            return OUTCOME_FULFILLED;
    }
    return OUTCOME_OPEN;
}

static Outcome pass(const Checker *checker, Demand *demand, const MInst *inst) {
    if (inst->note >= checker->before_count)
        return pass_move(checker, demand, inst);
    const MInst *old = &checker->before[inst->note];
    if (!inst_is_copy(old))
        return pass_original(checker, demand, old, inst);
    if (old->regs[DESTINATION] == demand->value) {
        demand->value = old->regs[SOURCE];
        demand->size = MIN(demand->size, old->size);
    }
    return pass_move(checker, demand, inst);
}

static bool is_new(Checker *checker, const Demand *demand) {
    const MInst *stand_in = demand->place == RECOMPUTED ? demand->recomputation : &(MInst){0};
    const uint64_t parts[] = {demand->block->number,
                              demand->value,
                              demand->place,
                              demand->size,
                              stand_in->op,
                              stand_in->ref,
                              inst_wide_immediate(stand_in)};
    uint64_t key = 0;
    for (unsigned i = 0; i < G_N_ELEMENTS(parts); i++)
        key = (key ^ key >> 29 ^ parts[i]) * 0x9e3779b97f4a7c15u + 1;
    void **entry = map_slot(&checker->arena, &checker->seen, key);
    bool was_absent = *entry == NULL;
    *entry = checker;
    return was_absent;
}

static bool holds_in_block(Checker *checker, Demand demand) {
    const MBlock *block = demand.block;
    for (uint32_t index = demand.index; index-- > block->first;) {
        Outcome outcome = pass(checker, &demand, &checker->function->code.items[index]);
        if (outcome != OUTCOME_OPEN)
            return outcome == OUTCOME_FULFILLED;
    }
    /* At the entry a virtual register was never set, and may hold anything. */
    if (block == checker->function->first)
        return reg_is_virtual(demand.value) || demand.value == demand.place;
    if (!is_new(checker, &demand))
        return true;
    VEC_EACH(i, block->predecessors) {
        demand.block = block->predecessors.items[i];
        demand.index = demand.block->end;
        VEC_PUSH(&checker->arena, checker->open, demand);
    }
    return true;
}

static bool holds(Checker *checker, Demand demand) {
    bool is_right = demand.place != NOWHERE && holds_in_block(checker, demand);
    while (is_right && checker->open.count > 0)
        is_right = holds_in_block(checker, VEC_POP(checker->open));
    return is_right;
}

static bool reads_right(Checker *checker, const MBlock *block, uint32_t index) {
    const MInst *inst = &checker->function->code.items[index];
    if (inst->note >= checker->before_count || inst_is_copy(&checker->before[inst->note]))
        return true;
    const MInst *old = &checker->before[inst->note];
    for (unsigned place = !inst_has(old, OP_READS); place < PLACE_COUNT; place++) {
        Demand demand = {old->regs[place],
                         place_of(checker, inst, place),
                         inst_size_at(old, place),
                         inst,
                         block,
                         index};
        if (demand.value != NO_REG && demand.value != RSP && !holds(checker, demand))
            return false;
    }
    EACH_REG(reg, machine_implicit_reads(old)) {
        if (!holds(checker, (Demand){reg, reg, 8, NULL, block, index}))
            return false;
    }
    return true;
}

uint32_t allocate_check(MFunction *function, const MInst *before, uint32_t before_count) {
    Checker checker = {function, before, before_count};
    uint32_t wrong = NO_POSITION;
    EACH_BLOCK(block, function) {
        for (uint32_t index = block->first; index < block->end && wrong == NO_POSITION; index++) {
            if (!reads_right(&checker, block, index))
                wrong = index;
        }
    }
    arena_free(&checker.arena);
    return wrong;
}
