/* Widens to 64 bits a 32-bit loop counter that indexes memory, so that it need not be extended in
 * every iteration. Needs SSA form. Arithmetic wraps, so the loop's own test must show that the
 * counter cannot overflow.
 *
 * Kawahito, Komatsu and Nakatani, "Effective Sign Extension Elimination", 2002. */
#include "opt/loop.h"
#include "opt/rewrite.h"

#define MAX_USES_SEARCHED 8
#define MAX_INDEX_DEPTH 3

typedef struct Widener {
    const IrLoop *loop;
    IrType narrow; /* with the sign by which the counter is extended */
} Widener;

static bool is_extension(const IrInst *user, IrType narrow) {
    return user->op == IR_CAST && user->operand_type == narrow &&
           ir_types_agree(user->value.type, IR_I64);
}

/* Whether the loop extends a sum or product of the value, as in a[i * n + j]. */
static bool is_part_of_index(const IrLoop *loop, const IrValue *value, unsigned depth) {
    unsigned budget = MAX_USES_SEARCHED;
    for (const IrUse *use = value->uses; use != NULL && budget-- > 0; use = use->next) {
        const IrInst *user = use->user;
        if (user->block->loop != loop)
            continue;
        if (is_extension(user, IR_I32) ||
            ((user->op <= IR_MUL || user->op == IR_SHL) && depth > 0 &&
             is_part_of_index(loop, &user->value, depth - 1)))
            return true;
    }
    return false;
}

/* The 32-bit type as which the loop extends the value, or IR_VOID. */
static IrType extended_as(const IrLoop *loop, const IrValue *value) {
    for (const IrUse *use = value->uses; use != NULL; use = use->next)
        if (is_extension(use->user, use->user->operand_type) &&
            ir_loop_contains(loop, use->user->block))
            return use->user->operand_type;
    return !loop->has_children && is_part_of_index(loop, value, MAX_INDEX_DEPTH) ? IR_I32 : IR_VOID;
}

static IrValue *extend(const Widener *widener, IrInst *user, IrValue *value) {
    IrBuilder builder = loop_builder_before(widener->loop, user);
    if (opt_is_constant(value))
        return ir_const_int(builder.function, IR_I64, ir_const_as(value, widener->narrow));
    return ir_build_cast(&builder, widener->narrow, value, IR_I64);
}

static bool can_compare_wide(const Widener *widener, const IrInst *user, const IrValue *other) {
    bool keeps_order =
        ir_type_is_signed(widener->narrow) || user->predicate <= IR_NE || user->predicate >= IR_ULT;
    return keeps_order && ir_loop_contains(widener->loop, user->block) &&
           loop_is_invariant(widener->loop, other);
}

/* What cannot take the wide value gets its low half, at the last moment. */
static void move_uses(const Widener *widener, IrInst *narrow, IrValue *wide) {
    while (narrow->value.uses != NULL) {
        const IrUse *use = narrow->value.uses;
        IrInst *user = use->user;
        uint32_t index = use - user->operands;
        if (is_extension(user, widener->narrow)) {
            ir_replace(user, wide);
        } else if (user->op == IR_CMP &&
                   can_compare_wide(widener, user, ir_operand(user, !index))) {
            ir_set_operand(user, !index, extend(widener, user, ir_operand(user, !index)));
            ir_set_operand(user, index, wide);
            user->operand_type = IR_I64;
        } else {
            IrBuilder builder =
                ir_builder_before(user->op == IR_PHI ? opt_use_block(use)->last : user);
            ir_set_operand(user, index, ir_build_cast(&builder, IR_I64, wide, narrow->value.type));
        }
    }
}

static void widen(const Widener *widener, const Induction *counter) {
    IrFunction *function = counter->phi->block->function;
    IrBlock *preheader = loop_preheader(widener->loop);
    IR_BECAUSE(
        function,
        _("The counter %s cannot overflow, so it is kept in 64 bits and never needs extending"),
        ir_quote_variable(function, &counter->phi->value));
    IrBuilder builder = ir_builder_before(counter->phi);
    IrInst *phi = ir_build_phi(&builder, IR_I64);
    builder = ir_builder_before(counter->next);
    IrValue *next = ir_build_binary(&builder, IR_ADD, IR_I64, &phi->value,
                                    ir_const_int(function, IR_I64, opt_signed(counter->step)));
    ir_as_inst(next)->name = phi->name = counter->phi->name;
    ir_phi_add(phi, extend(widener, counter->phi, counter->start), preheader);
    ir_phi_add(phi, next, widener->loop->latches.items[0]);
    /* The two stop using each other, but stay in the loop while their other uses move. */
    for (uint32_t i = 0; i < 2; i++) {
        ir_set_operand(counter->phi, i, counter->step);
        ir_set_operand(counter->next, i, counter->step);
    }
    move_uses(widener, counter->phi, &phi->value);
    move_uses(widener, counter->next, next);
    ir_replace(counter->phi, &phi->value);
    ir_replace(counter->next, next);
}

static void run(Optimizer *optimizer, IrFunction *function) {
    if (!loops_prepare(function))
        return;
    for (uint32_t i = function->loops.count; i-- > 0;) {
        const IrLoop *loop = function->loops.items[i];
        IR_EACH_PHI(phi, loop->header) {
            Induction counter;
            if (!ir_types_agree(phi->value.type, IR_I32) ||
                !loop_find_induction(loop, &phi->value, &counter))
                continue;
            Widener widener = {loop, extended_as(loop, &phi->value)};
            if (widener.narrow == IR_VOID)
                continue;
            if (loop_induction_never_wraps(loop, &counter, widener.narrow == IR_I32))
                widen(&widener, &counter);
            else
                IR_MISSED(function, phi,
                          _("The counter %s stays narrow, because it might overflow"),
                          ir_quote_variable(function, &phi->value));
        }
    }
}

const Pass widening_pass = {
    {"widening", "توسيع_العدادات",
     N_("Addresses have 64 bits, so a 32-bit counter must be extended each time it is used as an index. If it cannot overflow, the loop counts in 64 bits instead.")},
    run,
};
