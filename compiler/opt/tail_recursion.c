/* Turns a function's last call to itself into a jump back to its start. If the result is still to
 * be added to or multiplied by something, that is gathered in an accumulator and applied at each
 * return. Needs SSA form.
 *
 * Burstall and Darlington, "A Transformation System for Developing Recursive Programs", 1977. */
#include "opt/rewrite.h"
#include "opt/tail.h"

#define MAX_TRAILING 16
#define NO_ACCUMULATOR IR_OP_COUNT

typedef struct Site {
    IrInst *call;
    IrInst *result; /* the call, or the last operation applied to it */
} Site;

typedef struct Recursion {
    IrFunction *function;
    VEC(Site) sites;
    IrOp op;
    IrInst **phis; /* by parameter; NULL for one that never changes */
    IrInst *accumulator;
} Recursion;

static IrInst *last_self_call(const IrBlock *block) {
    IrInst *inst = block->last->prev;
    for (unsigned i = 0; inst != NULL && i < MAX_TRAILING && opt_is_speculable(inst); i++)
        inst = inst->prev;
    bool is_self_call = inst != NULL && inst->op == IR_CALL && ir_callee(inst) == block->function;
    return is_self_call && ir_signatures_agree(inst->signature, block->function->signature) ? inst
                                                                                            : NULL;
}

static void consider(Recursion *recursion, IrInst *call, Arena *arena) {
    IrOp op = recursion->op;
    IrInst *result = call;
    while (ir_has_one_use(&result->value) && result->value.uses->user->block == call->block) {
        IrInst *user = result->value.uses->user;
        if (!opt_is_associative(user->op) || ir_type_is_real(user->value.type) ||
            (op != NO_ACCUMULATOR && op != user->op))
            break;
        op = user->op;
        result = user;
    }
    bool is_passed_on = result->value.uses == NULL || ir_has_one_use(&result->value);
    if (is_passed_on && tail_only_returns(call->block, &result->value)) {
        recursion->op = op;
        VEC_PUSH(arena, recursion->sites, (Site){call, result});
    }
}

static bool is_always_passed_on(const Recursion *recursion, uint32_t index) {
    VEC_EACH(i, recursion->sites)
        if (ir_operand(recursion->sites.items[i].call, index + 1) !=
            &recursion->function->params[index]->value)
            return false;
    return true;
}

/* Parts the entry from the rest, which becomes the loop. */
static IrBlock *open_loop(Recursion *recursion, Arena *arena) {
    IrFunction *function = recursion->function;
    IrBlock *entry = function->first;
    IrInst *start = entry->first;
    while (start->op == IR_ALLOCA)
        start = start->next;
    IrBlock *header = ir_split_block(start, IR_BLOCK_TEST);
    IR_EACH_INST(inst, header)
        if (inst->op == IR_ALLOCA)
            ir_move(inst, entry, entry->last);
    IrBuilder builder = ir_builder_before(recursion->sites.items[0].call);
    entry->last->origin = builder.origin;
    builder.block = header;
    if (recursion->op != NO_ACCUMULATOR) {
        IrType type = function->signature->result;
        int64_t neutral = recursion->op == IR_MUL ? 1 : recursion->op == IR_AND ? -1 : 0;
        recursion->accumulator = ir_build_phi(&builder, type);
        ir_phi_add(recursion->accumulator, ir_const_int(function, type, neutral), entry);
    }
    recursion->phis = ARENA_ARRAY(arena, IrInst *, function->signature->count);
    for (uint32_t i = function->signature->count; i-- > 0;) {
        if (is_always_passed_on(recursion, i))
            continue;
        IrLocal *param = function->params[i];
        IrInst *phi = recursion->phis[i] = ir_build_phi(&builder, param->value.type);
        phi->name = param->name;
        ir_replace_uses(&param->value, &phi->value);
        ir_phi_add(phi, &param->value, entry);
    }
    return header;
}

static void close_loop(const Recursion *recursion, const Site *site, IrBlock *header) {
    IrBlock *block = site->call->block;
    IrInst *accumulator = recursion->accumulator;
    opt_redirect(block, header);
    for (uint32_t i = 1; i < site->call->operand_count; i++)
        if (recursion->phis[i - 1] != NULL)
            ir_phi_add(recursion->phis[i - 1], ir_operand(site->call, i), block);
    if (accumulator != NULL) {
        ir_phi_add(accumulator, &site->result->value, block);
        ir_replace(site->call, &accumulator->value);
    } else {
        ir_remove(site->call);
    }
}

static void apply_accumulator(const Recursion *recursion) {
    IrFunction *function = recursion->function;
    IrValue *accumulator = &recursion->accumulator->value;
    IR_BECAUSE(
        function,
        _("The work that waited for the recursive calls is gathered in %s, and applied on return"),
        ir_quote(function, accumulator));
    IR_EACH_BLOCK(block, function) {
        if (block->last->op != IR_RETURN)
            continue;
        IrBuilder builder = ir_builder_before(block->last);
        ir_set_operand(block->last, 0,
                       ir_build_binary(&builder, recursion->op, accumulator->type, accumulator,
                                       ir_operand(block->last, 0)));
    }
}

static void run(Optimizer *optimizer, IrFunction *function) {
    Recursion recursion = {function, .op = NO_ACCUMULATOR};
    if (function->signature->is_variadic || tail_has_aggregates(function->signature))
        return;
    IR_EACH_BLOCK(block, function) {
        IrInst *call = block->last->op == IR_RETURN || block->last->op == IR_JUMP
                           ? last_self_call(block)
                           : NULL;
        if (call != NULL)
            consider(&recursion, call, optimizer->scratch);
    }
    if (recursion.sites.count == 0)
        return;
    const IrInst *holder = tail_frame_holder(function);
    if (holder != NULL) {
        IR_MISSED(function, recursion.sites.items[0].call,
                  _("This is not a tail call, because %s needs the frame to stay"),
                  ir_quote_inst(function, holder));
        return;
    }
    IR_BECAUSE(
        function,
        _("%s ends by calling itself, so it can jump back to its start with the new arguments"),
        ir_quote(function, &function->symbol.value));
    IrBlock *header = open_loop(&recursion, optimizer->scratch);
    VEC_EACH(i, recursion.sites)
        close_loop(&recursion, &recursion.sites.items[i], header);
    ir_remove_unreachable_blocks(function);
    if (recursion.accumulator != NULL)
        apply_accumulator(&recursion);
}

const Pass tail_recursion_pass = {
    {"tail-recursion", "الاستدعاء_الذاتي_الذيلي",
     N_("A function that ends by calling itself is really a loop, and becomes one, so it needs no more stack however deep it goes. Even `n * f(n - 1)` does, by collecting the product on the way down.")},
    run,
};
