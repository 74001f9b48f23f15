/* Keeps in a variable the memory that a loop stores at a fixed address: it is loaded before the
 * loop and stored on the way out. If something else may read it meanwhile, the stores stay and only
 * the loads go; a call that may write it is followed by a load, if not every iteration calls. The
 * variable is a new slot, which the next mem2reg promotes. Needs SSA form. Outer loops go first,
 * so that a value stays in a register as long as it can.
 *
 * Cooper and Lu, "Register Promotion in C Programs", 1997. */
#include "opt/loop.h"
#include "opt/rewrite.h"

#define MAX_PROMOTED 8
#define MAX_EXITS 16
#define MAX_RELOADS 4

typedef enum Promotion {
    PROMOTE_NOTHING,
    PROMOTE_LOADS,
    PROMOTE_ALL,
} Promotion;

typedef struct Promoter {
    Optimizer *optimizer;
    IrFunction *function;
    Aliases aliases;
    const IrLoop *loop;
    LoopMemory memory;
    IrBlockVec exits;  /* reached from the loop alone; made when first needed */
    IrInstVec writers; /* the calls that may write the memory at hand */
    uint32_t first_new_id;
} Promoter;

static bool is_candidate(const Promoter *promoter, const IrInst *inst) {
    if (inst->op != IR_STORE || (inst->flags & IR_VOLATILE))
        return false;
    const IrValue *address = ir_operand(inst, 1);
    bool is_new_slot =
        ir_as_op(address, IR_ALLOCA) != NULL && address->id >= promoter->first_new_id;
    return !is_new_slot && loop_is_invariant(promoter->loop, address);
}

static bool is_worth_surveying(const Promoter *promoter) {
    const IrLoop *loop = promoter->loop;
    bool has_candidate = false;
    uint32_t exits = 0;
    VEC_EACH(i, loop->blocks) {
        const IrBlock *block = loop->blocks.items[i];
        for (const IrInst *inst = block->first; inst != NULL && !has_candidate; inst = inst->next)
            has_candidate = is_candidate(promoter, inst);
        for (uint32_t k = 0; k < ir_successor_count(block); k++)
            exits += !ir_loop_contains(loop, ir_successor(block, k));
    }
    return has_candidate && exits <= MAX_EXITS;
}

static bool is_whole_access(const LoopAccess *other, const LoopAccess *store) {
    return other->inst->op <= IR_STORE && alias_is_same(&other->access, &store->access) &&
           ir_types_agree(alias_accessed_type(other->inst), store->inst->operand_type);
}

static bool always_runs(const IrLoop *loop, const IrInst *inst) {
    VEC_EACH(i, loop->latches)
        if (!ir_dominates(inst->block, loop->latches.items[i]))
            return false;
    return true;
}

/* Whether every iteration loads the memory, and only a few calls that some skip may write it. */
static bool find_writers(Promoter *promoter, const LoopAccess *store) {
    const IrLoop *loop = promoter->loop;
    bool is_always_loaded = false;
    VEC_EACH(i, promoter->memory.accesses) {
        const LoopAccess *other = &promoter->memory.accesses.items[i];
        is_always_loaded |= other->inst != NULL && !other->is_write &&
                            is_whole_access(other, store) && always_runs(loop, other->inst);
    }
    if (!is_always_loaded || !alias_is_always_valid(&store->access))
        return false;
    VEC_EACH(i, loop->blocks) {
        IR_EACH_INST(inst, loop->blocks.items[i]) {
            Footprint footprint;
            if ((inst->op <= IR_MEM_ZERO && !(inst->flags & IR_VOLATILE)) ||
                !alias_footprint(&promoter->aliases, inst, &footprint) ||
                !alias_may_reach(footprint.other.writes, &store->access))
                continue;
            if (inst->op != IR_CALL || always_runs(loop, inst) ||
                promoter->writers.count == MAX_RELOADS)
                return false;
            VEC_PUSH(promoter->optimizer->scratch, promoter->writers, inst);
        }
    }
    return true;
}

static Promotion possible_promotion(Promoter *promoter, const LoopAccess *store) {
    IrFunction *function = promoter->function;
    const LoopMemory *memory = &promoter->memory;
    const IrGlobal *global = ir_as_global(store->access.object);
    bool is_written_otherwise = alias_may_reach(memory->other.writes, &store->access);
    promoter->writers.count = 0;
    if (is_written_otherwise && !find_writers(promoter, store)) {
        IR_MISSED(function, store->inst,
                  _("%s stays in the loop, because a call there may use that memory"),
                  ir_quote_inst(function, store->inst));
        return PROMOTE_NOTHING;
    }
    bool can_load = alias_is_always_valid(&store->access);
    bool can_store = can_load && (global == NULL || !global->is_constant);
    bool is_read_otherwise =
        is_written_otherwise || alias_may_reach(memory->other.reads, &store->access);
    bool is_loaded = false;
    const IrBlock *last_certain =
        can_load || memory->has_calls ? NULL : loop_last_certain_block(promoter->loop);
    VEC_EACH(i, memory->accesses) {
        const LoopAccess *other = &memory->accesses.items[i];
        if (other->inst == NULL || !alias_may_overlap(&other->access, &store->access))
            continue;
        if (is_whole_access(other, store)) {
            bool is_certain =
                last_certain != NULL && ir_dominates(other->inst->block, last_certain);
            can_load |= is_certain;
            can_store |= is_certain && other->is_write;
            is_loaded |= !other->is_write;
            continue;
        }
        if (!is_read_otherwise)
            IR_MISSED(function, store->inst,
                      _("%s stays in the loop, because %s may use the same memory"),
                      ir_quote_inst(function, store->inst), ir_quote_inst(function, other->inst));
        if (other->is_write)
            return PROMOTE_NOTHING;
        is_read_otherwise = true;
    }
    return can_store && !is_read_otherwise ? PROMOTE_ALL
           : can_load && is_loaded         ? PROMOTE_LOADS
                                           : PROMOTE_NOTHING;
}

static void make_exits(Promoter *promoter) {
    const IrLoop *loop = promoter->loop;
    VEC_EACH(i, loop->blocks) {
        IrBlock *block = loop->blocks.items[i];
        for (uint32_t k = 0; k < ir_successor_count(block); k++) {
            IrBlock *target = ir_successor(block, k);
            if (ir_loop_contains(loop, target))
                continue;
            bool is_known = false;
            VEC_EACH(j, promoter->exits)
                is_known |= promoter->exits.items[j] == target;
            if (is_known)
                continue;
            if (target->preds.count > 1)
                target = ir_split_edge(block, target, IR_BLOCK_EXIT);
            VEC_PUSH(promoter->optimizer->scratch, promoter->exits, target);
        }
    }
}

static void promote(Promoter *promoter, LoopAccess store, Promotion promotion) {
    IrFunction *function = promoter->function;
    IrValue *address = ir_operand(store.inst, 1);
    IrType type = store.inst->operand_type;
    const IrSymbol *global = ir_as_symbol(address);
    IR_BECAUSE(
        function,
        promotion == PROMOTE_ALL
            ? _("Nothing else in the loop at %s can touch the memory at %s, so it is kept in a variable until the loop ends")
        : promoter->writers.count > 0
            ? _("In the loop at %s only some calls can change the memory at %s, so a variable remembers it in between")
            : _("Nothing else in the loop at %s can write the memory at %s, so a variable remembers it and it is not loaded again"),
        ir_quote_block(function, promoter->loop->header), ir_quote(function, address));
    if (promotion == PROMOTE_ALL && promoter->exits.count == 0)
        make_exits(promoter);
    IrBuilder builder = loop_builder_before(promoter->loop, store.inst);
    IrValue *slot = ir_build_alloca(&builder, type, 1, global != NULL ? global->name : NULL);
    ir_build_store(&builder, type, ir_build_load(&builder, type, address), slot);
    VEC_EACH(i, promoter->writers) {
        IrBuilder after = ir_builder_before(promoter->writers.items[i]->next);
        ir_build_store(&after, type, ir_build_load(&after, type, address), slot);
    }
    for (uint32_t i = 0; i < promoter->exits.count && promotion == PROMOTE_ALL; i++) {
        builder.block = promoter->exits.items[i];
        builder.before = ir_first_non_phi(builder.block);
        ir_build_store(&builder, type, ir_build_load(&builder, type, slot), address);
    }
    VEC_EACH(i, promoter->memory.accesses) {
        LoopAccess *other = &promoter->memory.accesses.items[i];
        if (other->inst == NULL || !is_whole_access(other, &store))
            continue;
        if (other->is_write && promotion == PROMOTE_LOADS) {
            builder = ir_builder_before(other->inst);
            ir_build_store(&builder, type, ir_operand(other->inst, 0), slot);
        } else {
            ir_set_operand(other->inst, other->is_write, slot);
            other->inst = NULL;
        }
    }
}

static bool is_first_of_its_address(const LoopMemory *memory, uint32_t index) {
    for (uint32_t i = 0; i < index; i++)
        if (memory->accesses.items[i].is_write &&
            alias_is_same(&memory->accesses.items[i].access, &memory->accesses.items[index].access))
            return false;
    return true;
}

static void promote_in(Promoter *promoter, const IrLoop *loop) {
    LoopMemory *memory = &promoter->memory;
    promoter->loop = loop;
    promoter->exits.count = 0;
    if (!loop_is_worth_reading(loop) || !is_worth_surveying(promoter))
        return;
    loop_collect_memory(loop, &promoter->aliases, true, promoter->optimizer->scratch, memory);
    uint32_t room = memory->is_too_large ? 0 : MAX_PROMOTED;
    for (uint32_t i = 0; i < memory->accesses.count && room > 0; i++) {
        const LoopAccess *store = &memory->accesses.items[i];
        if (store->inst == NULL || !is_candidate(promoter, store->inst) ||
            !is_first_of_its_address(memory, i))
            continue;
        Promotion promotion = possible_promotion(promoter, store);
        if (promotion != PROMOTE_NOTHING) {
            promote(promoter, *store, promotion);
            room--;
        }
    }
}

static void run(Optimizer *optimizer, IrFunction *function) {
    if (!loops_prepare(function))
        return;
    Promoter promoter = {optimizer, function, aliases_new(optimizer, function),
                         .first_new_id = function->id_limit};
    for (uint32_t i = function->loops.count; i-- > 0;)
        promote_in(&promoter, function->loops.items[i]);
}

const Pass loop_promotion_pass = {
    {"loop-promotion", "ترقية_ذاكرة_الحلقات",
     N_("A loop that keeps updating one global or field need not touch memory each time. The value is loaded before the loop, kept in a variable, and stored once when the loop ends.")},
    run,
};
