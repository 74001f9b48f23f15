/* Removes the loads whose value is already known from an earlier load or store. Needs SSA form.
 * One forward sweep carries a short list of what memory holds. A join keeps what all its
 * predecessors know, with a phi if need be, and a loop keeps what it never writes.
 *
 * Cooper and Xu, "An Efficient Static Analysis Algorithm to Detect Redundant Memory Operations",
 * 2002. */
#include "opt/loop.h"
#include "opt/rewrite.h"

#define MAX_FACTS 16
#define MAX_PREDECESSORS 16
#define MAX_USES_SEARCHED 16
#define MAX_MERGE_DEPTH 3

typedef struct Fact Fact;

/* That some memory holds a value. Of a block of zeroes the type is IR_VOID. */
struct Fact {
    Access access;
    IrType type;
    uint8_t depth;  /* of the phis that it would take */
    IrValue *value; /* NULL for a phi that nothing has needed yet */
    IrBlock *join;
    Fact **incoming; /* for each predecessor of `join` */
};

typedef struct Facts {
    Fact **items; /* oldest first */
    uint32_t count;
} Facts;

typedef struct Eliminator {
    IrFunction *function;
    Arena *arena;
    Aliases aliases;
    Facts *at_end; /* by order */
    Fact *known[MAX_FACTS];
    uint32_t count;
    bool has_changed; /* since the facts were taken from a predecessor */
    LoopMemory memory;
} Eliminator;

static void remember(Eliminator *e, const Access *access, IrType type, IrValue *value) {
    if (e->count == MAX_FACTS)
        memmove(e->known, e->known + 1, sizeof(Fact *) * --e->count);
    Fact *fact = e->known[e->count++] = arena_alloc_raw(e->arena, sizeof(Fact));
    *fact = (Fact){*access, type, 0, value};
    e->has_changed = true;
}

static Fact *find_same(Facts facts, const Access *access, IrType type) {
    for (uint32_t i = facts.count; i-- > 0;)
        if (alias_is_same(&facts.items[i]->access, access) &&
            ir_types_agree(facts.items[i]->type, type))
            return facts.items[i];
    return NULL;
}

/* What holds of the same memory on every edge into the block, or NULL. */
static Fact *merge(Eliminator *e, IrBlock *block, Fact *first) {
    Fact *incoming[MAX_PREDECESSORS];
    bool is_one_value = true;
    uint8_t depth = 0;
    VEC_EACH(i, block->preds) {
        const IrBlock *pred = block->preds.items[i];
        incoming[i] = find_same(e->at_end[pred->order], &first->access, first->type);
        if (incoming[i] == NULL)
            return NULL;
        is_one_value &=
            incoming[i] == first || (first->value != NULL && incoming[i]->value == first->value);
        depth = MAX(depth, incoming[i]->depth);
    }
    if (is_one_value)
        return first;
    if (depth == MAX_MERGE_DEPTH)
        return NULL;
    Fact *fact = arena_alloc_raw(e->arena, sizeof(Fact));
    *fact =
        (Fact){first->access, first->type,
               depth + 1,     NULL,
               block,         arena_copy(e->arena, incoming, sizeof(Fact *) * block->preds.count)};
    return fact;
}

static void enter_loop(Eliminator *e, const IrLoop *loop, Facts outside) {
    if (outside.count > 0)
        loop_collect_memory(loop, &e->aliases, false, e->arena, &e->memory);
    for (uint32_t i = 0; i < outside.count; i++)
        if (loop_find_writer(&e->memory, &outside.items[i]->access) == NULL)
            e->known[e->count++] = outside.items[i];
}

static void enter(Eliminator *e, IrBlock *block) {
    const IrBlock *earlier = NULL;
    uint32_t earlier_count = 0;
    VEC_EACH(i, block->preds) {
        if (block->preds.items[i]->order < block->order) {
            earlier = block->preds.items[i];
            earlier_count++;
        }
    }
    e->count = 0;
    e->has_changed = block->preds.count != 1;
    if (earlier == NULL)
        return;
    Facts facts = e->at_end[earlier->order];
    const IrLoop *loop = block->loop;
    if (block->preds.count == 1) {
        for (; e->count < facts.count; e->count++)
            e->known[e->count] = facts.items[e->count];
    } else if (earlier_count == block->preds.count && earlier_count <= MAX_PREDECESSORS) {
        for (uint32_t i = 0; i < facts.count; i++)
            if ((e->known[e->count] = merge(e, block, facts.items[i])) != NULL)
                e->count++;
    } else if (loop != NULL && loop->header == block && loop_is_worth_reading(loop) &&
               block->preds.count == loop->latches.count + 1) {
        enter_loop(e, loop, facts);
    }
}

static IrValue *value_of(Fact *fact, IrInst *load) {
    if (fact->value == NULL) {
        IrBuilder builder = ir_builder_before(load);
        builder.block = fact->join;
        IrInst *phi = ir_build_phi(&builder, fact->type);
        fact->value = &phi->value;
        VEC_EACH(i, fact->join->preds)
            ir_phi_add(phi, value_of(fact->incoming[i], load), fact->join->preds.items[i]);
    }
    return fact->value;
}

/* The same cast of `value`, made in another block on every path to this one; or NULL. */
static IrValue *earlier_cast(const IrValue *value, const IrInst *cast) {
    unsigned budget = MAX_USES_SEARCHED;
    for (const IrUse *use = value->uses; use != NULL && budget-- > 0; use = use->next) {
        IrInst *user = use->user;
        if (user->op == IR_CAST && user->value.uses != NULL &&
            user->operand_type == cast->operand_type && user->value.type == cast->value.type &&
            user->block != cast->block && ir_dominates(user->block, cast->block))
            return &user->value;
    }
    return NULL;
}

/* A character is cast wherever it is read. With one cast, what a test shows of it holds for all. */
static void share_casts(const IrInst *load, const IrValue *value) {
    IrFunction *function = load->block->function;
    IR_EACH_USE(use, &load->value) {
        IrInst *cast = use->user;
        IrValue *earlier = cast->op == IR_CAST ? earlier_cast(value, cast) : NULL;
        if (earlier == NULL)
            continue;
        IR_BECAUSE(function,
                   _("%s has the same value as %s, which is computed in %s on every path to here"),
                   ir_quote(function, &cast->value), ir_quote(function, earlier),
                   ir_quote_block(function, ir_as_inst(earlier)->block));
        ir_replace_uses(&cast->value, earlier);
    }
}

static void visit_load(Eliminator *e, IrInst *load, const Access *access) {
    IrFunction *function = e->function;
    IrType type = load->value.type;
    IrValue *value = NULL;
    for (uint32_t i = e->count; i-- > 0 && value == NULL;) {
        Fact *fact = e->known[i];
        if (fact->type == IR_VOID && alias_covers(&fact->access, access)) {
            value = ir_const_zero(function, type);
        } else if (alias_is_same(&fact->access, access) && ir_types_agree(fact->type, type)) {
            IR_BECAUSE(
                function,
                _("Each path has already read or written the memory at %s, so a phi can carry its value"),
                ir_quote(function, ir_operand(load, 0)));
            value = value_of(fact, load);
        }
    }
    if (value == NULL) {
        remember(e, access, type, &load->value);
        return;
    }
    share_casts(load, value);
    IR_BECAUSE(function,
               _("The memory at %s still holds %s, since nothing in between can write it"),
               ir_quote(function, ir_operand(load, 0)), ir_quote(function, value));
    ir_replace(load, value);
}

static void visit_writer(Eliminator *e, IrInst *inst, const Footprint *footprint) {
    IrFunction *function = e->function;
    bool is_store = inst->op == IR_STORE && footprint->written.size > 0;
    const Fact *same =
        is_store ? find_same((Facts){e->known, e->count}, &footprint->written, inst->operand_type)
                 : NULL;
    if (same != NULL && same->value == ir_operand(inst, 0)) {
        IR_BECAUSE(function, _("The memory at %s already holds %s, so storing it changes nothing"),
                   ir_quote(function, ir_operand(inst, 1)), ir_quote(function, same->value));
        ir_remove(inst);
        return;
    }
    uint32_t kept = 0;
    for (uint32_t i = 0; i < e->count; i++)
        if (!alias_may_write(footprint, &e->known[i]->access))
            e->known[kept++] = e->known[i];
    e->has_changed |= kept < e->count;
    e->count = kept;
    if (is_store)
        remember(e, &footprint->written, inst->operand_type, ir_operand(inst, 0));
    else if (inst->op == IR_MEM_ZERO && footprint->written.size > 0)
        remember(e, &footprint->written, IR_VOID, ir_const_zero(function, IR_I8));
}

static void run(Optimizer *optimizer, IrFunction *function) {
    Arena *arena = optimizer->scratch;
    ir_need_loops(function);
    Eliminator e = {function, arena, aliases_new(optimizer, function),
                    ARENA_ARRAY(arena, Facts, function->order.count)};
    VEC_EACH(i, function->order) {
        IrBlock *block = function->order.items[i];
        enter(&e, block);
        IR_EACH_INST(inst, block) {
            Footprint footprint;
            if (!alias_touches_memory(inst) || !alias_footprint(&e.aliases, inst, &footprint))
                continue;
            if (inst->op == IR_LOAD && footprint.read.size > 0)
                visit_load(&e, inst, &footprint.read);
            else
                visit_writer(&e, inst, &footprint);
        }
        e.at_end[i] = e.has_changed
                          ? (Facts){arena_copy(arena, e.known, sizeof(Fact *) * e.count), e.count}
                          : e.at_end[block->preds.items[0]->order];
    }
}

const Pass load_elimination_pass = {
    {"load-elimination", "حذف_التحميل_المكرر",
     N_("Remembers what was last loaded from or stored at each address. If nothing in between can have written there, a later load uses that value and does not read memory again.")},
    run,
};
