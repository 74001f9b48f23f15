/* Promotes to SSA values the stack slots that are only loaded and stored whole. A phi is planned at
 * each iterated dominance frontier, and made only once a load needs it, which gives pruned SSA form
 * with no liveness analysis. Takes variables too, by first giving each a slot.
 *
 * Cytron, Ferrante, Rosen, Wegman and Zadeck, "Efficiently Computing Static Single Assignment Form
 * and the Control Dependence Graph", 1991. */
#include "opt/pass.h"

typedef struct Slot Slot;
typedef struct Definition Definition;

/* A store, or a planned phi. */
struct Definition {
    IrBlock *block;
    IrValue *value; /* NULL for a phi that nothing has needed yet */
    Definition *shadowed;
    Slot *slot;
    Definition *next_phi; /* in the same block */
    bool is_phi;
};

struct Slot {
    IrInst *alloca;
    IrType type;
    IrBlockVec stores; /* the blocks that store in it */
    Definition *latest;
    VEC(Definition *) definitions; /* in preorder of the dominator tree */
};

typedef struct Candidate {
    Slot slot;
    const IrUse *use;     /* the next to read, or the one with the obstacle */
    const char *obstacle; /* untranslated */
} Candidate;

typedef struct Promoter {
    IrFunction *function;
    Arena *arena;
    VEC(Slot) slots;
    uint32_t *slot_numbers; /* by value id, from 1 */
    Definition **phis;      /* by block id */
    VEC(Definition *) made_phis;
} Promoter;

static void give_slot(IrFunction *function, IrLocal *variable, IrValue **slots) {
    IrType type = variable->value.type;
    IrBuilder builder = ir_builder_at_end(function->first, variable->span);
    builder.origin = variable->value.id;
    IR_BECAUSE(function, _("The variable %s is assigned many times, so it is put in SSA form"),
               ir_quote(function, &variable->value));
    IrValue *slot = slots[variable->value.id] = ir_build_alloca(&builder, type, 1, variable->name);
    IR_EACH_USE(use, &variable->value) {
        IrInst *user = use->user;
        uint32_t index = use - user->operands;
        builder = ir_builder_before(user->op == IR_PHI ? ir_block_at(user, index)->last : user);
        ir_set_operand(user, index, ir_build_load(&builder, type, slot));
    }
}

static void move_variables_to_slots(IrFunction *function, Arena *arena) {
    IrValue **slots = ARENA_ARRAY(arena, IrValue *, function->id_limit);
    VEC_EACH(i, function->variables)
        give_slot(function, function->variables.items[i], slots);
    IR_EACH_BLOCK(block, function) {
        IR_EACH_INST(inst, block) {
            if (inst->op != IR_ASSIGN)
                continue;
            const IrValue *variable = &inst->variable->value;
            IrBuilder builder = ir_builder_before(inst);
            IR_BECAUSE(function,
                       _("The variable %s is assigned many times, so it is put in SSA form"),
                       ir_quote(function, variable));
            ir_build_store(&builder, variable->type, ir_operand(inst, 0), slots[variable->id]);
            ir_remove(inst);
        }
    }
    function->variables.count = 0;
}

/* The type that a use loads or stores, or IR_VOID if it does something else with the address. */
static IrType accessed_type(const IrUse *use) {
    const IrInst *user = use->user;
    if (user->op == IR_LOAD)
        return user->value.type;
    return user->op == IR_STORE && use == &user->operands[1] ? user->operand_type : IR_VOID;
}

static const char *obstacle(const IrInst *alloca, const IrUse *use, IrType type) {
    IrType accessed = accessed_type(use);
    IrOp op = use->user->op;
    if (op == IR_OFFSET || op == IR_MEM_COPY || op == IR_MEM_ZERO)
        return N_("%s stays in memory, because %s treats it as an array or a structure");
    if (accessed == IR_VOID)
        return N_("%s stays in memory, because %s takes its address");
    if (use->user->flags & IR_VOLATILE)
        return N_("%s stays in memory, because %s is volatile");
    if (!ir_types_agree(accessed, type) ||
        ir_type_size(accessed) > alloca->count * ir_type_size(alloca->operand_type))
        return N_("%s stays in memory, because %s uses it as another type");
    return NULL;
}

/* Reads one more use; false once that has settled the matter. */
static bool consider_use(Promoter *promoter, Candidate *candidate) {
    const IrUse *use = candidate->use;
    Slot *slot = &candidate->slot;
    candidate->obstacle = obstacle(slot->alloca, use, slot->type);
    if (candidate->obstacle != NULL)
        return false;
    if (use->user->op == IR_STORE)
        VEC_PUSH(promoter->arena, slot->stores, use->user->block);
    candidate->use = use->next;
    if (use->next == NULL)
        return false;
    __builtin_prefetch(use->next);
    __builtin_prefetch((const IrInst *)use->next - 1); /* its user, as a rule */
    return true;
}

/* The lists of uses are read side by side, so that their cache misses overlap. */
static void consider_all(Promoter *promoter, Candidate *candidates, uint32_t count) {
    VEC(Candidate *) open = {0};
    for (uint32_t i = 0; i < count; i++)
        if (candidates[i].use != NULL)
            VEC_PUSH(promoter->arena, open, &candidates[i]);
    while (open.count > 0) {
        uint32_t kept = 0;
        VEC_EACH(i, open)
            if (consider_use(promoter, open.items[i]))
                open.items[kept++] = open.items[i];
        open.count = kept;
    }
}

static void find_slots(Promoter *promoter) {
    IrFunction *function = promoter->function;
    VEC(Candidate) candidates = {0};
    IR_EACH_INST(inst, function->first) {
        if (inst->op != IR_ALLOCA)
            continue;
        const IrUse *first = inst->value.uses;
        IrType type = first != NULL ? accessed_type(first) : inst->operand_type;
        if (ir_types_agree(type, inst->operand_type))
            type = inst->operand_type;
        VEC_PUSH(promoter->arena, candidates, (Candidate){{inst, type}, first});
    }
    consider_all(promoter, candidates.items, candidates.count);
    VEC_EACH(i, candidates) {
        const Candidate *candidate = &candidates.items[i];
        IrInst *alloca = candidate->slot.alloca;
        if (candidate->obstacle == NULL)
            VEC_PUSH(promoter->arena, promoter->slots, candidate->slot);
        else
            IR_MISSED(function, alloca, _(candidate->obstacle),
                      ir_quote_variable(function, &alloca->value),
                      ir_quote_inst(function, candidate->use->user));
    }
}

static void plan_phis(Promoter *promoter) {
    Arena *arena = promoter->arena;
    IrBlockVec *frontiers = ir_frontiers(promoter->function, arena);
    uint32_t *visited = ARENA_ARRAY(arena, uint32_t, promoter->function->block_id_limit);

    VEC_EACH(number, promoter->slots) {
        Slot *slot = &promoter->slots.items[number];
        IrBlockVec work = slot->stores;
        while (work.count > 0) {
            uint32_t id = VEC_POP(work)->id;
            if (visited[id] == number + 1)
                continue;
            visited[id] = number + 1;
            VEC_EACH(i, frontiers[id]) {
                IrBlock *join = frontiers[id].items[i];
                Definition **first = &promoter->phis[join->id];
                if (*first != NULL && (*first)->slot == slot)
                    continue;
                Definition *phi = arena_alloc_raw(arena, sizeof(*phi));
                *phi = (Definition){join, .slot = slot, .next_phi = *first, .is_phi = true};
                *first = phi;
                VEC_PUSH(arena, work, join);
            }
        }
    }
}

/* In a preorder walk, a definition that does not dominate this block will dominate no later one. */
static Definition *reaching(Slot *slot, const IrBlock *block) {
    while (slot->latest != NULL && !ir_dominates(slot->latest->block, block))
        slot->latest = slot->latest->shadowed;
    return slot->latest;
}

static void define(Promoter *promoter, Definition *definition) {
    definition->shadowed = reaching(definition->slot, definition->block);
    definition->slot->latest = definition;
    VEC_PUSH(promoter->arena, definition->slot->definitions, definition);
}

/* Once the walk is over: the definition that holds at the end of a block. */
static Definition *reaching_end(const Slot *slot, const IrBlock *block) {
    uint32_t low = 0;
    uint32_t high = slot->definitions.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (slot->definitions.items[middle]->block->dom_enter <= block->dom_enter)
            low = middle + 1;
        else
            high = middle;
    }
    Definition *definition = low > 0 ? slot->definitions.items[low - 1] : NULL;
    while (definition != NULL && !ir_dominates(definition->block, block))
        definition = definition->shadowed;
    return definition;
}

static void explain_phi(IrFunction *function, const Definition *phi) {
    IR_BECAUSE(function, _("Different values of %s meet at %s, so a phi chooses between them"),
               ir_quote_variable(function, &phi->slot->alloca->value),
               ir_quote_block(function, phi->block));
}

static IrValue *value_of(Promoter *promoter, const Slot *slot, Definition *definition) {
    if (definition == NULL)
        return ir_const_zero(promoter->function, slot->type);
    if (definition->value == NULL) {
        IrBuilder builder = ir_builder_before(slot->alloca);
        builder.block = definition->block;
        explain_phi(promoter->function, definition);
        IrInst *phi = ir_build_phi(&builder, slot->type);
        phi->name = slot->alloca->name;
        definition->value = &phi->value;
        VEC_PUSH(promoter->arena, promoter->made_phis, definition);
    }
    return definition->value;
}

static Slot *slot_at(const Promoter *promoter, const IrValue *address) {
    if (ir_as_op(address, IR_ALLOCA) == NULL || promoter->slot_numbers[address->id] == 0)
        return NULL;
    return &promoter->slots.items[promoter->slot_numbers[address->id] - 1];
}

/* The named slot that a load is stored straight into, as in `a = b`; or NULL. */
static const Slot *copy_target(const Promoter *promoter, const IrInst *load) {
    if (!ir_has_one_use(&load->value) || load->value.uses->user->op != IR_STORE)
        return NULL;
    const Slot *target = slot_at(promoter, ir_operand(load->value.uses->user, 1));
    return target != NULL && target->alloca->name != NULL ? target : NULL;
}

static void rename_load(Promoter *promoter, IrInst *load, Slot *slot) {
    IrFunction *function = promoter->function;
    Definition *definition = reaching(slot, load->block);
    IrValue *value = value_of(promoter, slot, definition);
    IR_BECAUSE(function,
               definition != NULL ? _("%s holds %s here, so it need not be loaded")
                                  : _("Nothing was stored in %s yet, so it is read as %s"),
               ir_quote_variable(function, &slot->alloca->value), ir_quote(function, value));
    const Slot *target = copy_target(promoter, load);
    if (target == NULL || value->kind == IR_VALUE_CONSTANT) {
        ir_replace(load, value);
        return;
    }
    ir_touch(load);
    load->op = IR_COPY;
    load->name = target->alloca->name;
    ir_set_operand(load, 0, value);
}

static void rename_store(Promoter *promoter, IrInst *store, Slot *slot) {
    IrFunction *function = promoter->function;
    IrValue *value = ir_operand(store, 0);
    Definition *definition = reaching(slot, store->block);
    /* A planned phi must stay as it is; an earlier store in this block has been passed for good. */
    if (definition == NULL || definition->block != store->block || definition->is_phi) {
        definition = arena_alloc_raw(promoter->arena, sizeof(*definition));
        *definition = (Definition){store->block, .slot = slot};
        define(promoter, definition);
    }
    definition->value = value;
    IR_BECAUSE(function, _("From here on %s is simply %s, so nothing is stored"),
               ir_quote_variable(function, &slot->alloca->value), ir_quote(function, value));
    IrInst *source = ir_as_inst(value);
    if (source != NULL && ir_op_has_name(source->op) && source->op != IR_ALLOCA &&
        source->name == NULL) {
        ir_touch(source);
        source->name = slot->alloca->name;
    }
    ir_remove(store);
}

static void rename_block(Promoter *promoter, IrBlock *block) {
    for (Definition *phi = promoter->phis[block->id]; phi != NULL; phi = phi->next_phi)
        define(promoter, phi);
    IR_EACH_INST(inst, block) {
        if (inst->op != IR_LOAD && inst->op != IR_STORE)
            continue;
        Slot *slot = slot_at(promoter, ir_operand(inst, inst->op == IR_STORE));
        if (slot != NULL)
            (inst->op == IR_LOAD ? rename_load : rename_store)(promoter, inst, slot);
    }
}

static void complete_phis(Promoter *promoter) {
    VEC_EACH(i, promoter->made_phis) {
        Definition *phi = promoter->made_phis.items[i];
        VEC_EACH(k, phi->block->preds) {
            IrBlock *pred = phi->block->preds.items[k];
            IrValue *value = value_of(promoter, phi->slot, reaching_end(phi->slot, pred));
            explain_phi(promoter->function, phi);
            ir_phi_add(ir_as_inst(phi->value), value, pred);
        }
    }
}

static void run(Optimizer *optimizer, IrFunction *function) {
    Arena *arena = optimizer->scratch;
    Promoter promoter = {function, arena};
    if (!opt_is_ssa(function))
        move_variables_to_slots(function, arena);
    find_slots(&promoter);
    if (promoter.slots.count == 0)
        return;

    promoter.slot_numbers = ARENA_ARRAY(arena, uint32_t, function->id_limit);
    promoter.phis = ARENA_ARRAY(arena, Definition *, function->block_id_limit);
    VEC_EACH(i, promoter.slots)
        promoter.slot_numbers[promoter.slots.items[i].alloca->value.id] = i + 1;
    ir_need_dominators(function);
    plan_phis(&promoter);
    for (IrBlock *block = function->first; block != NULL; block = opt_next_dominated(block))
        rename_block(&promoter, block);
    complete_phis(&promoter);
    VEC_EACH(i, promoter.slots) {
        IrInst *alloca = promoter.slots.items[i].alloca;
        IR_BECAUSE(function, _("The address of %s is never taken, so it needs no memory"),
                   ir_quote_variable(function, &alloca->value));
        ir_remove(alloca);
    }
}

const Pass mem2reg_pass = {
    {"mem2reg", "ترقية_الذاكرة_إلى_سجلات",
     N_("At first every variable lives in memory. If its address is never taken, each load can use the stored value directly, and a phi chooses where paths with different values meet. This is SSA form, on which the other passes rely.")},
    run,
    .accepts_variables = true,
};
