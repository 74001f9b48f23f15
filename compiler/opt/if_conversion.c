/* If-conversion: where a branch only chooses between cheap values, computes both and selects one,
 * so that there is nothing to mispredict. Two sides that end by storing at one address share a
 * store, and two that load fields of one structure share a load. Needs SSA form. Of reals only a
 * minimum, a maximum or a magnitude is selected, since x86-64 has no conditional move for them.
 *
 * Allen, Kennedy, Porterfield and Warren, "Conversion of Control Dependence to Data Dependence",
 * 1983. */
#include "opt/rewrite.h"

#define MAX_COST 5
#define TOO_COSTLY (MAX_COST + 1)
#define MAX_JOIN_SIZE 64
#define MAX_SIDE_LENGTH 12
#define MAX_ADDRESS_DEPTH 5

/* A side with no block of its own is the head itself. */
typedef struct Diamond {
    IrBlock *head;
    IrBlock *sides[2];
    IrBlock *join;
    IrInst *stores[2]; /* or NULL */
    IrInst *loads[2];  /* likewise */
} Diamond;

static IrBlock *continuation(IrBlock *side) {
    bool is_plain = side->preds.count == 1 && side->last->op == IR_JUMP;
    return is_plain ? ir_successor(side, 0) : NULL;
}

static bool find_diamond(IrBlock *head, Diamond *diamond) {
    IrBlock *first = ir_successor(head, 0);
    IrBlock *second = ir_successor(head, 1);
    if (first == second)
        return false;
    if (continuation(first) == second)
        *diamond = (Diamond){head, {first, head}, second};
    else if (continuation(second) == first)
        *diamond = (Diamond){head, {head, second}, first};
    else if (continuation(first) == continuation(second))
        *diamond = (Diamond){head, {first, second}, continuation(first)};
    else
        return false;
    return diamond->join != NULL && diamond->join != head &&
           diamond->join->preds.count <= MAX_JOIN_SIZE;
}

static bool are_equivalent(const IrValue *a, const IrValue *b, unsigned depth) {
    const IrInst *x = ir_as_inst(a);
    const IrInst *y = ir_as_inst(b);
    if (a == b || x == NULL || y == NULL || depth == 0)
        return a == b;
    if (x->op != y->op || a->type != b->type || x->operand_type != y->operand_type ||
        !(x->op == IR_OFFSET ? x->scale == y->scale : x->op <= IR_CAST))
        return false;
    for (uint32_t i = 0; i < x->operand_count; i++)
        if (!are_equivalent(ir_operand(x, i), ir_operand(y, i), depth - 1))
            return false;
    return true;
}

static bool is_plain(const IrInst *inst, IrOp op) {
    return inst != NULL && inst->op == op && !(inst->flags & IR_VOLATILE) &&
           !ir_type_is_real(op == IR_STORE ? inst->operand_type : inst->value.type);
}

/* The head's store counts if only its test is computed after it. */
static IrInst *final_store(const Diamond *diamond, unsigned side) {
    IrInst *last = diamond->sides[side]->last->prev;
    for (unsigned i = 0; i < MAX_SIDE_LENGTH && diamond->sides[side] == diamond->head &&
                         last != NULL && opt_is_speculable(last);
         i++)
        last = last->prev;
    return is_plain(last, IR_STORE) ? last : NULL;
}

static void find_stores(Diamond *diamond) {
    IrInst *first = final_store(diamond, 0);
    IrInst *second = final_store(diamond, 1);
    if (first != NULL && second != NULL &&
        ir_types_agree(first->operand_type, second->operand_type) &&
        are_equivalent(ir_operand(first, 1), ir_operand(second, 1), MAX_ADDRESS_DEPTH)) {
        diamond->stores[0] = first;
        diamond->stores[1] = second;
    }
}

/* Gives the address of the structure that a load reads, and the distance into it. */
static IrValue *structure_of(const IrInst *load, int64_t *distance) {
    const IrInst *field = opt_as_op_with_constant(ir_operand(load, 0), IR_OFFSET);
    *distance =
        field != NULL ? (int64_t)(opt_unsigned(ir_operand(field, 1)) * (uint64_t)field->scale) : 0;
    return ir_operand(field != NULL ? field : load, 0);
}

/* As in `node = key < node->key ? node->left : node->right`. */
static void find_loads(Diamond *diamond) {
    IrInst *loads[2];
    for (unsigned i = 0; i < 2; i++) {
        loads[i] = diamond->sides[i]->last->prev;
        if (diamond->sides[i] == diamond->head || !is_plain(loads[i], IR_LOAD))
            return;
    }
    int64_t distance;
    if (!ir_types_agree(loads[0]->value.type, loads[1]->value.type) ||
        !are_equivalent(structure_of(loads[0], &distance), structure_of(loads[1], &distance),
                        MAX_ADDRESS_DEPTH))
        return;
    diamond->loads[0] = loads[0];
    diamond->loads[1] = loads[1];
}

/* The address of a shared access is computed on either path, so it costs nothing more. */
static unsigned side_cost(const IrBlock *side, const IrInst *access) {
    unsigned cost = 0;
    unsigned length = 0;
    for (const IrInst *inst = side->first; inst != side->last && inst != access;
         inst = inst->next) {
        if (!ir_op_is_pure(inst->op) || inst->op == IR_DIV || inst->op == IR_REM ||
            (ir_type_is_real(inst->value.type) && inst->op != IR_NEG) || ++length > MAX_SIDE_LENGTH)
            return TOO_COSTLY;
        if (access == NULL || (inst->op != IR_OFFSET && inst->op != IR_CAST))
            cost += inst->op == IR_MUL || inst->op == IR_MUL_HIGH || inst->op == IR_SELECT ? 2 : 1;
    }
    return cost;
}

static bool is_real_extremum(const IrValue *condition, const IrValue *if_true,
                             const IrValue *if_false) {
    const IrInst *cmp = ir_as_op(condition, IR_CMP);
    if (cmp == NULL || (cmp->predicate != IR_LT && cmp->predicate != IR_GT) ||
        !ir_has_one_use(condition))
        return false;
    const IrValue *a = ir_operand(cmp, 0);
    const IrValue *b = ir_operand(cmp, 1);
    return (a == if_true && b == if_false) || (a == if_false && b == if_true) ||
           opt_is_real_magnitude(cmp, if_true, if_false);
}

/* Whether `value` is computed from `source`, through a load if that is asked. */
static bool depends_on(const IrValue *value, const IrValue *source, bool needs_load,
                       unsigned depth) {
    const IrInst *inst = ir_as_inst(value);
    if (value == source || inst == NULL || depth == 0 ||
        !(ir_op_is_pure(inst->op) || inst->op == IR_LOAD))
        return value == source && !needs_load;
    for (uint32_t i = 0; i < inst->operand_count; i++)
        if (depends_on(ir_operand(inst, i), source, needs_load && inst->op != IR_LOAD, depth - 1))
            return true;
    return false;
}

/* As in `if (a[i] < a[best]) best = i`. Such a branch is rarely taken, while a select would make
 * every iteration wait for the load of the one before. */
static bool tracks_best_place(const IrValue *condition, const IrValue *kept, const IrValue *other) {
    const IrInst *phi = ir_as_op(kept, IR_PHI);
    return phi != NULL && phi->block->loop != NULL && phi->block->loop->header == phi->block &&
           depends_on(condition, kept, true, MAX_ADDRESS_DEPTH) &&
           !depends_on(other, kept, false, MAX_ADDRESS_DEPTH);
}

static bool is_worthwhile(const Diamond *diamond) {
    const IrValue *condition = ir_operand(diamond->head->last, 0);
    unsigned selects = diamond->stores[0] != NULL;
    unsigned cost = selects;
    bool has_real = false;
    for (unsigned i = 0; i < 2; i++)
        if (diamond->sides[i] != diamond->head)
            cost += side_cost(diamond->sides[i],
                              diamond->stores[i] != NULL ? diamond->stores[i] : diamond->loads[i]);
    for (const IrInst *phi = diamond->join->first; phi->op == IR_PHI && cost <= MAX_COST;
         phi = phi->next) {
        const IrValue *if_true = ir_phi_value(phi, diamond->sides[0]);
        const IrValue *if_false = ir_phi_value(phi, diamond->sides[1]);
        if (if_true == if_false)
            continue;
        has_real |= ir_type_is_real(phi->value.type);
        if ((has_real && (selects > 0 || !is_real_extremum(condition, if_true, if_false))) ||
            tracks_best_place(condition, if_true, if_false) ||
            tracks_best_place(condition, if_false, if_true))
            return false;
        cost += selects++ > 0 ? 2 : 1;
    }
    return selects > 0 && cost <= MAX_COST;
}

static void share_store(IrBuilder *builder, IrValue *condition, IrInst *first, IrInst *second) {
    IrValue *unused = ir_operand(second, 1);
    builder->origin = second->value.id;
    ir_set_operand(first, 0,
                   ir_build_select(builder, first->operand_type, condition, ir_operand(first, 0),
                                   ir_operand(second, 0)));
    ir_move(first, builder->block, builder->before);
    ir_remove(second);
    opt_remove_if_unused(unused);
}

/* Each load is used only by phis, for its own side. */
static void share_load(IrBuilder *builder, IrValue *condition, IrInst *first, IrInst *second) {
    IrValue *unused[] = {ir_operand(first, 0), ir_operand(second, 0)};
    int64_t distances[2];
    IrValue *structure = structure_of(first, &distances[0]);
    structure_of(second, &distances[1]);
    builder->origin = second->value.id;
    IrValue *distance = ir_build_select(builder, IR_I64, condition,
                                        ir_const_int(builder->function, IR_I64, distances[0]),
                                        ir_const_int(builder->function, IR_I64, distances[1]));
    ir_set_operand(first, 0, ir_build_offset(builder, structure, distance, 1));
    ir_move(first, builder->block, builder->before);
    ir_replace(second, &first->value);
    for (unsigned i = 0; i < 2; i++)
        opt_remove_if_unused(unused[i]);
}

static void convert(IrFunction *function, const Diamond *diamond) {
    IrBlock *head = diamond->head;
    IrValue *condition = ir_operand(head->last, 0);
    IR_BECAUSE(
        function,
        _("Both sides of the branch on %s are cheap, so both are computed and a select replaces the jump"),
        ir_quote(function, condition));
    IrBuilder builder = ir_builder_before(head->last);
    for (unsigned i = 0; i < 2; i++)
        while (diamond->sides[i] != head && diamond->sides[i]->first->op != IR_JUMP)
            ir_move(diamond->sides[i]->first, head, head->last);
    if (diamond->stores[0] != NULL)
        share_store(&builder, condition, diamond->stores[0], diamond->stores[1]);
    if (diamond->loads[0] != NULL)
        share_load(&builder, condition, diamond->loads[0], diamond->loads[1]);
    IR_EACH_PHI(phi, diamond->join) {
        IrValue *if_true = ir_phi_value(phi, diamond->sides[0]);
        IrValue *if_false = ir_phi_value(phi, diamond->sides[1]);
        IrValue *chosen = if_true;
        if (if_true != if_false) {
            builder.origin = phi->value.id;
            chosen = ir_build_select(&builder, phi->value.type, condition, if_true, if_false);
            ir_as_inst(chosen)->name = phi->name;
        }
        if (diamond->join->preds.count == 2) {
            ir_replace(phi, chosen);
            continue;
        }
        for (unsigned i = 0; i < 2; i++)
            ir_phi_remove(phi, ir_phi_index(phi, diamond->sides[i]));
        ir_phi_add(phi, chosen, head);
    }
    builder.origin = head->last->value.id;
    builder.before = NULL;
    ir_remove(head->last);
    for (unsigned i = 0; i < 2; i++)
        if (diamond->sides[i] != head)
            ir_block_remove(diamond->sides[i]);
    ir_build_jump(&builder, diamond->join);
}

/* From the last block up, so that an inner choice becomes part of a side of the outer one. */
static void run(Optimizer *optimizer, IrFunction *function) {
    ir_need_loops(function);
    for (uint32_t i = function->order.count; i-- > 0;) {
        IrBlock *head = function->order.items[i];
        Diamond diamond;
        if (head->function == NULL || head->last->op != IR_BRANCH || !find_diamond(head, &diamond))
            continue;
        find_stores(&diamond);
        find_loads(&diamond);
        if (is_worthwhile(&diamond))
            convert(function, &diamond);
    }
}

const Pass if_conversion_pass = {
    {"if-conversion", "تحويل_الشروط",
     N_("A processor loses time when it guesses a branch wrongly. If the two sides only compute small values, it is faster to compute both and select one, with no branch at all.")},
    run,
};
