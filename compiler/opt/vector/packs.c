#include "opt/vector/packs.h"

#define MAX_RUN 160
#define MAX_ACCESSES 48
#define MAX_DEPTH 8
#define MAX_TRIES 64 /* for one group of stores */

/* Roughly in machine instructions. */
enum {
    SLOW_COST = 4,    /* of a division or a root */
    PRODUCT_COST = 7, /* of 32-bit lanes */
};

typedef struct Search {
    Packer *packer;
    IrType type;
    unsigned count;
    unsigned tries;
} Search;

static bool is_packable(IrType type) {
    return type != IR_PTR && !ir_type_is_vector(type) && ir_type_size(type) >= 4;
}

static bool lies_beside(const Member *first, const Member *other, unsigned lane) {
    return other->access.base == first->access.base && other->access.size == first->access.size &&
           (uint64_t)other->access.offset - (uint64_t)first->access.offset ==
               lane * first->access.size;
}

static bool is_shift(IrOp op) {
    return op == IR_SHL || op == IR_SHR;
}

static bool are_alike(const Member *first, const Member *other, unsigned lane) {
    const IrInst *a = first->inst, *b = other->inst;
    if (a->op != b->op || a->value.type != b->value.type)
        return false;
    if (a->op == IR_LOAD)
        return lies_beside(first, other, lane);
    IrType vector = ir_vector_type(a->value.type);
    if (a->op > IR_SQRT || a->op == IR_MUL_HIGH ||
        (a->op == IR_MUL && ir_types_agree(a->value.type, IR_I64)) ||
        !ir_vector_op_exists(a->op, IR_EQ, vector, vector))
        return false;
    return !is_shift(a->op) ||
           (opt_is_constant(ir_operand(a, 1)) && ir_operand(a, 1) == ir_operand(b, 1));
}

static Pack *add_pack(Packer *packer, Pack fields) {
    Pack *pack = arena_copy(packer->arena, &fields, sizeof fields);
    VEC_PUSH(packer->arena, packer->packs, pack);
    for (unsigned lane = 0; lane < pack->count && pack->kind == PACK_INSTRUCTIONS; lane++) {
        Member *member = packs_member(packer, pack->lanes[lane]);
        member->pack = pack;
        member->lane = lane;
        if (lane == 0 ||
            (member->position < pack->place->position) == (member->inst->op == IR_LOAD))
            pack->place = member;
    }
    return pack;
}

/* Gives up the packs that were made after the first `count`. */
static void drop_packs(Packer *packer, uint32_t count) {
    while (packer->packs.count > count) {
        const Pack *pack = VEC_POP(packer->packs);
        for (unsigned lane = 0; lane < pack->count && pack->kind == PACK_INSTRUCTIONS; lane++)
            packs_member(packer, pack->lanes[lane])->pack = NULL;
    }
}

static bool are_free(const Packer *packer, const Pack *pack) {
    for (unsigned lane = 0; lane < pack->count; lane++) {
        const Member *member = packs_member(packer, pack->lanes[lane]);
        if (member == NULL || member->pack != NULL)
            return false;
        for (unsigned earlier = 0; earlier < lane; earlier++)
            if (pack->lanes[earlier] == pack->lanes[lane])
                return false;
    }
    return true;
}

static Pack *find_pack(Search *search, IrValue *const *lanes, unsigned depth);

/* With `swaps`, the lanes after the first take their operands the other way round. */
static bool find_operands(Search *search, Pack *pack, bool swaps, unsigned depth) {
    const IrInst *first = ir_as_inst(pack->lanes[0]);
    unsigned count = first->op == IR_LOAD                           ? 0
                     : first->op == IR_STORE || is_shift(first->op) ? 1
                                                                    : first->operand_count;
    uint32_t pack_count = search->packer->packs.count;
    for (unsigned i = 0; i < count; i++) {
        IrValue *operands[MAX_PACK_LANES] = {NULL};
        for (unsigned lane = 0; lane < pack->count; lane++)
            operands[lane] = ir_operand(ir_as_inst(pack->lanes[lane]), i ^ (swaps && lane > 0));
        pack->operands[i] = find_pack(search, operands, depth);
        if (pack->operands[i] == NULL) {
            drop_packs(search->packer, pack_count);
            return false;
        }
    }
    return true;
}

static Pack *find_pack(Search *search, IrValue *const *lanes, unsigned depth) {
    Packer *packer = search->packer;
    Pack pack = {PACK_INSTRUCTIONS, search->type, search->count};
    memcpy(pack.lanes, lanes, sizeof pack.lanes);
    VEC_EACH(i, packer->packs)
        if (memcmp(packer->packs.items[i]->lanes, lanes, sizeof pack.lanes) == 0)
            return packer->packs.items[i];
    bool is_invariant = true, is_repeated = true;
    for (unsigned lane = 0; lane < pack.count; lane++) {
        is_invariant &= loop_is_invariant(packer->loop, lanes[lane]);
        is_repeated &= lanes[lane] == lanes[0];
    }
    if (is_invariant || is_repeated) {
        pack.kind = is_invariant ? PACK_INVARIANTS : PACK_REPEATED;
        return add_pack(packer, pack);
    }
    if (depth == 0 || ++search->tries > MAX_TRIES || !are_free(packer, &pack))
        return NULL;
    const Member *first = packs_member(packer, lanes[0]);
    for (unsigned lane = 1; lane < pack.count; lane++)
        if (!are_alike(first, packs_member(packer, lanes[lane]), lane))
            return NULL;
    bool is_found =
        find_operands(search, &pack, false, depth - 1) ||
        (ir_op_is_commutative(first->inst->op) && find_operands(search, &pack, true, depth - 1));
    /* One lane may be an operand of another, and so have been packed meanwhile. */
    return is_found && are_free(packer, &pack) ? add_pack(packer, pack) : NULL;
}

static Member *store_beside(const Packer *packer, const Member *first, unsigned lane) {
    VEC_EACH(i, packer->accesses) {
        Member *other = packer->accesses.items[i];
        if (other->inst->op == IR_STORE && other->pack == NULL && lies_beside(first, other, lane) &&
            ir_types_agree(other->inst->operand_type, first->inst->operand_type))
            return other;
    }
    return NULL;
}

static uint32_t new_position(const Member *member) {
    return (member->pack != NULL ? member->pack->place : member)->position;
}

/* Whether two accesses that may meet would change places. */
static bool is_order_broken(const Packer *packer) {
    VEC_EACH(later, packer->accesses) {
        const Member *b = packer->accesses.items[later];
        for (uint32_t earlier = 0; earlier < later; earlier++) {
            const Member *a = packer->accesses.items[earlier];
            if (new_position(a) >= new_position(b) &&
                (a->inst->op == IR_STORE || b->inst->op == IR_STORE) &&
                alias_may_overlap(&a->access, &b->access))
                return true;
        }
    }
    return false;
}

/* A mere copy gains little, and its wide load may have to wait for narrow stores. */
static void pack_stores(Packer *packer, const Member *first) {
    IrType type = first->inst->operand_type;
    Search search = {packer, type, IR_VECTOR_SIZE / ir_type_size(type)};
    Pack pack = {PACK_INSTRUCTIONS, type, search.count};
    for (unsigned lane = 0; lane < pack.count; lane++) {
        const Member *store = lane == 0 ? first : store_beside(packer, first, lane);
        if (store == NULL || ir_as_op(ir_operand(store->inst, 0), IR_LOAD) != NULL)
            return;
        pack.lanes[lane] = &store->inst->value;
    }
    uint32_t pack_count = packer->packs.count;
    if (!find_operands(&search, &pack, false, MAX_DEPTH))
        return;
    add_pack(packer, pack);
    if (!is_order_broken(packer))
        return;
    IrFunction *function = first->inst->block->function;
    IR_MISSED(
        function, first->inst,
        _("%s shares no vector with its neighbours, because accesses that may overlap would change places"),
        ir_quote_inst(function, first->inst));
    drop_packs(packer, pack_count);
}

static bool is_read_as_lane(const Member *member, const Member *user) {
    const Pack *pack = user->pack;
    if (pack == NULL || user->fate == FATE_KEPT || user->lane != member->lane)
        return false;
    bool is_read = false;
    for (size_t i = 0; i < G_N_ELEMENTS(pack->operands); i++) {
        const Pack *operand = pack->operands[i];
        if (operand != NULL && operand != member->pack &&
            operand->lanes[user->lane] == &member->inst->value)
            return false;
        is_read |= operand == member->pack;
    }
    return is_read;
}

/* Those of its users' packs are known. */
static Fate fate_of(const Packer *packer, const Member *member) {
    Fate fate = FATE_REMOVED;
    for (const IrUse *use = member->inst->value.uses; use != NULL; use = use->next) {
        const Member *user = packs_member(packer, &use->user->value);
        if (user != NULL && is_read_as_lane(member, user))
            continue;
        if (member->inst->op == IR_LOAD ||
            (user != NULL && user->position <= member->pack->place->position))
            return FATE_KEPT;
        fate = FATE_EXTRACTED;
    }
    return fate;
}

static unsigned scalar_cost(const IrInst *inst) {
    return inst->op == IR_DIV || inst->op == IR_SQRT ? SLOW_COST : 1;
}

/* A load cannot take its bytes from a narrower store that is still on its way to memory. */
static bool waits_for_store(const Packer *packer, const Member *load) {
    VEC_EACH(i, packer->accesses) {
        const Member *store = packer->accesses.items[i];
        if (store->inst->op == IR_STORE && (store->pack == NULL || store->lane != load->lane) &&
            store->access.root == load->access.root &&
            alias_may_overlap(&store->access, &load->access))
            return true;
    }
    return false;
}

/* Also settles the fates. */
static bool is_worthwhile(const Packer *packer) {
    unsigned before = 0, after = 0;
    for (uint32_t i = packer->packs.count; i-- > 0;) {
        const Pack *pack = packer->packs.items[i];
        after += pack->kind == PACK_REPEATED;
        if (pack->kind != PACK_INSTRUCTIONS)
            continue;
        const IrInst *inst = pack->place->inst;
        after +=
            inst->op == IR_MUL && !ir_type_is_real(pack->type) ? PRODUCT_COST : scalar_cost(inst);
        for (unsigned lane = 0; lane < pack->count; lane++) {
            Member *member = packs_member(packer, pack->lanes[lane]);
            if (inst->op == IR_LOAD && waits_for_store(packer, member))
                return false;
            member->fate = fate_of(packer, member);
            before += scalar_cost(inst);
            after += member->fate == FATE_KEPT ? scalar_cost(inst) : member->fate == FATE_EXTRACTED;
        }
    }
    return 4 * after <= 3 * before;
}

static void pack_run(Packer packer, IrInst *first, const IrInst *end) {
    IrFunction *function = first->block->function;
    uint32_t position = 0;
    arena_reset(packer.arena);
    for (IrInst *inst = first; inst != end; inst = inst->next) {
        Member *member = ARENA_NEW(packer.arena, Member);
        *member = (Member){inst, position++};
        *map_slot(packer.arena, &packer.members, inst->value.id) = member;
        if (inst->op != IR_LOAD && inst->op != IR_STORE)
            continue;
        member->access = alias_access(packer.aliases, alias_accessed_address(inst),
                                      ir_type_size(alias_accessed_type(inst)));
        VEC_PUSH(packer.arena, packer.accesses, member);
    }
    VEC_EACH(i, packer.accesses) {
        const Member *store = packer.accesses.items[i];
        if (store->inst->op == IR_STORE && store->pack == NULL &&
            is_packable(store->inst->operand_type))
            pack_stores(&packer, store);
    }
    if (packer.packs.count == 0)
        return;
    const IrInst *store = ir_as_inst(VEC_LAST(packer.packs)->lanes[0]);
    if (!is_worthwhile(&packer)) {
        IR_MISSED(function, store,
                  _("%s shares no vector with its neighbours, because that would gain too little"),
                  ir_quote_inst(function, store));
        return;
    }
    IR_BECAUSE(
        function,
        _("The same is done to neighbouring fields in %s, so they share the lanes of vectors"),
        ir_quote_block(function, first->block));
    packs_build(&packer);
}

static bool is_plain(const IrInst *inst) {
    return inst->op == IR_STORE ? !(inst->flags & IR_VOLATILE) : !ir_has_effect(inst);
}

void packs_vectorize(const IrLoop *loop, Aliases *aliases, Arena *arena) {
    VEC_EACH(i, loop->blocks) {
        const IrBlock *block = loop->blocks.items[i];
        for (IrInst *first = ir_first_non_phi(block), *end; first != NULL; first = end) {
            unsigned length = 0, accesses = 0, stores = 0;
            for (end = first; is_plain(end) && length < MAX_RUN && accesses < MAX_ACCESSES;
                 end = end->next) {
                length++;
                accesses += end->op == IR_LOAD || end->op == IR_STORE;
                stores += end->op == IR_STORE && is_packable(end->operand_type);
            }
            if (stores >= 2)
                pack_run((Packer){loop, aliases, arena}, first, end);
            if (length == 0)
                end = end->next;
        }
    }
}
