/* Widens to 64 bits the 32-bit arithmetic by which an innermost loop finds its elements, as in
 * a[i * n + j]. The index becomes a multiple of the wide counter plus an invariant, which later
 * passes take out of the loop. Needs SSA form, and widening and LICM before it. Arithmetic wraps,
 * but an index that wrapped would be gigabytes away from the element before, so only those that
 * every iteration uses are widened.
 *
 * Kawahito, Komatsu and Nakatani, "Effective Sign Extension Elimination", 2002. */
#include "opt/loop.h"
#include "opt/rewrite.h"

#define MAX_DEPTH 5
#define MAX_USES_SEARCHED 8
#define MAX_BUILT_SEARCHED 32
#define MAX_DISPLACEMENT 65536

typedef struct Widener {
    const IrLoop *loop;
    Induction counter; /* of 64 bits, moving by one; no phi until it is met */
    IrBuilder before;
    Arena *arena;
    Map converted; /* to the other width, before the loop */
} Widener;

/* A 32-bit value as factor * counter + base + displacement. */
typedef struct Linear {
    IrValue *factor;
    IrValue *base;
    int64_t displacement;
} Linear;

static bool is_counter(Widener *w, IrValue *value) {
    const IrInst *sum = opt_as_op_with_constant(value, IR_ADD);
    Induction counter;
    if (!ir_types_agree(value->type, IR_I64) ||
        !loop_find_induction(w->loop, sum != NULL ? ir_operand(sum, 0) : value, &counter) ||
        (sum != NULL && sum != counter.next) ||
        !(ir_is_int(counter.step, 1) || ir_is_int(counter.step, -1)) ||
        (w->counter.phi != NULL && w->counter.phi != counter.phi))
        return false;
    w->counter = counter;
    return true;
}

static bool is_linear(Widener *w, IrValue *value, unsigned depth) {
    if (loop_is_invariant(w->loop, value))
        return true;
    const IrInst *inst = ir_as_inst(value);
    if (inst->op == IR_CAST)
        return is_counter(w, ir_operand(inst, 0));
    if (depth == 0 || (inst->op > IR_MUL && opt_as_op_with_constant(value, IR_SHL) == NULL))
        return false;
    IrValue *a = ir_operand(inst, 0);
    IrValue *b = ir_operand(inst, 1);
    return (inst->op != IR_MUL || loop_is_invariant(w->loop, a) || loop_is_invariant(w->loop, b)) &&
           is_linear(w, a, depth - 1) && is_linear(w, b, depth - 1);
}

/* The same computation, if it was built a moment ago; or NULL. */
static IrValue *find_built(const IrBuilder *builder, IrOp op, const IrValue *a, const IrValue *b) {
    IrInst *inst = builder->before->prev;
    for (unsigned i = 0; i < MAX_BUILT_SEARCHED && inst != NULL; i++, inst = inst->prev)
        if (inst->op == op &&
            ((ir_operand(inst, 0) == a && ir_operand(inst, 1) == b) ||
             (op != IR_SUB && ir_operand(inst, 0) == b && ir_operand(inst, 1) == a)))
            return &inst->value;
    return NULL;
}

/* Adds, subtracts or multiplies, with no new instruction if the result is plain or at hand. */
static IrValue *apply(IrBuilder *builder, IrOp op, IrValue *a, IrValue *b) {
    if (opt_is_constant(a) && opt_is_constant(b)) {
        uint64_t x = opt_unsigned(a);
        uint64_t y = opt_unsigned(b);
        uint64_t result = op == IR_MUL ? x * y : op == IR_ADD ? x + y : x - y;
        return ir_const_int(builder->function, a->type, (int64_t)result);
    }
    if (op != IR_SUB && opt_is_constant(a))
        return apply(builder, op, b, a);
    if (ir_is_int(b, op == IR_MUL))
        return a;
    IrValue *known = ir_is_int(b, 0) ? b : find_built(builder, op, a, b);
    return known != NULL ? known : ir_build_binary(builder, op, ir_type_signed(a->type), a, b);
}

static IrValue *convert(IrBuilder *builder, IrValue *value, IrType to) {
    return opt_is_constant(value) ? ir_const_int(builder->function, to, opt_signed(value))
                                  : ir_build_cast(builder, ir_type_signed(value->type), value, to);
}

static IrValue *narrow_constant(const Widener *w, int64_t bits) {
    return ir_const_int(w->before.function, IR_I32, bits);
}

static IrValue *whole_base(Widener *w, Linear linear) {
    return apply(&w->before, IR_ADD, linear.base, narrow_constant(w, linear.displacement));
}

static Linear scaled(Widener *w, Linear linear, IrValue *by) {
    Linear product = {apply(&w->before, IR_MUL, linear.factor, by)};
    if (opt_is_constant(by) && ABS(linear.displacement * opt_signed(by)) <= MAX_DISPLACEMENT)
        product.displacement = linear.displacement * opt_signed(by);
    else
        linear.base = whole_base(w, linear);
    product.base = apply(&w->before, IR_MUL, linear.base, by);
    return product;
}

static Linear linear_form(Widener *w, IrValue *value) {
    IrValue *zero = narrow_constant(w, 0);
    if (opt_is_constant(value) && ABS(opt_signed(value)) <= MAX_DISPLACEMENT)
        return (Linear){zero, zero, opt_signed(value)};
    if (loop_is_invariant(w->loop, value))
        return (Linear){zero, value};
    const IrInst *inst = ir_as_inst(value);
    IrValue *a = ir_operand(inst, 0);
    if (inst->op == IR_CAST)
        return (Linear){narrow_constant(w, 1), zero,
                        a == &w->counter.phi->value ? 0 : opt_signed(w->counter.step)};
    IrValue *b = ir_operand(inst, 1);
    if (inst->op == IR_SHL)
        return scaled(w, linear_form(w, a), narrow_constant(w, (int64_t)1 << opt_unsigned(b) % 32));
    if (inst->op == IR_MUL)
        return loop_is_invariant(w->loop, b) ? scaled(w, linear_form(w, a), b)
                                             : scaled(w, linear_form(w, b), a);
    Linear x = linear_form(w, a);
    Linear y = linear_form(w, b);
    x.factor = apply(&w->before, inst->op, x.factor, y.factor);
    x.base = apply(&w->before, inst->op, x.base, y.base);
    x.displacement += inst->op == IR_ADD ? y.displacement : -y.displacement;
    return x;
}

static bool is_always_accessed(const IrLoop *loop, const IrValue *address, unsigned depth) {
    unsigned budget = MAX_USES_SEARCHED;
    for (const IrUse *use = address->uses; use != NULL && budget-- > 0; use = use->next) {
        const IrInst *user = use->user;
        if (user->block->loop != loop || !ir_dominates(user->block, loop->latches.items[0]))
            continue;
        if (user->op == IR_LOAD || user->op == IR_MEM_COPY ||
            (user->op == IR_STORE && use != user->operands) ||
            (opt_as_op_with_constant(&user->value, IR_OFFSET) != NULL && depth > 0 &&
             is_always_accessed(loop, &user->value, depth - 1)))
            return true;
    }
    return false;
}

/* Extends an index that lacks its displacement, and so may have wrapped though the whole has not,
 * as i * 4096 does in a[(i - 1) * 4096] at the end of 2 GB. Its neighbours get the same value. */
static IrValue *extend(Widener *w, IrValue *part, int64_t displacement) {
    void **wide = map_slot(w->arena, &w->converted, map_key(part));
    if (*wide == NULL) {
        IrValue *whole = apply(&w->before, IR_ADD, part, narrow_constant(w, displacement));
        *wide = apply(&w->before, IR_ADD, convert(&w->before, whole, IR_I64),
                      ir_const_int(w->before.function, IR_I64, -displacement));
    }
    return *wide;
}

/* The displacement stays outermost, so that neighbouring elements share all the rest. */
static void widen(Widener *w, IrInst *element, IrValue *narrow) {
    IrFunction *function = element->block->function;
    IR_BECAUSE(
        function,
        _("The index %s moves evenly with %s, so it is computed in 64 bits and never needs extending"),
        ir_quote(function, narrow), ir_quote_variable(function, &w->counter.phi->value));
    w->before = loop_builder_before(w->loop, element);
    IrBuilder *before = &w->before;
    Linear linear = linear_form(w, narrow);
    IrValue *start = w->counter.start;
    void **narrow_start = map_slot(w->arena, &w->converted, map_key(start));
    if (*narrow_start == NULL)
        *narrow_start = convert(before, start, IR_I32);
    IrValue *first = apply(before, IR_MUL, *narrow_start, linear.factor);
    first = extend(w, apply(before, IR_ADD, first, linear.base), linear.displacement);
    IrValue *factor = convert(before, linear.factor, IR_I64);
    IrValue *origin = apply(before, IR_SUB, first, apply(before, IR_MUL, start, factor));
    IrValue *row = ir_operand(element, 0);
    if (!ir_is_int(origin, 0))
        row = ir_build_offset(before, row, origin, element->scale);

    IrBuilder inside = ir_builder_before(element);
    IrValue *index = apply(&inside, IR_MUL, &w->counter.phi->value, factor);
    IrValue *address = ir_build_offset(&inside, row, index, element->scale);
    if (linear.displacement != 0)
        address = ir_build_offset(
            &inside, address, ir_const_int(function, IR_I64, linear.displacement), element->scale);
    IrValue *extension = ir_operand(element, 1);
    ir_replace(element, address);
    opt_remove_if_unused(extension);
}

static void widen_in(const IrLoop *loop, Arena *arena) {
    Widener widener = {loop, .arena = arena};
    VEC_EACH(i, loop->blocks) {
        IR_EACH_INST(inst, loop->blocks.items[i]) {
            const IrInst *cast =
                inst->op == IR_OFFSET ? opt_as_extension(ir_operand(inst, 1)) : NULL;
            if (cast == NULL || cast->operand_type != IR_I32 || inst->scale == 0 ||
                !loop_is_invariant(loop, ir_operand(inst, 0)))
                continue;
            widener.counter.phi = NULL;
            if (is_linear(&widener, ir_operand(cast, 0), MAX_DEPTH) &&
                widener.counter.phi != NULL && is_always_accessed(loop, &inst->value, MAX_DEPTH))
                widen(&widener, inst, ir_operand(cast, 0));
        }
    }
}

static void run(Optimizer *optimizer, IrFunction *function) {
    if (!loops_prepare(function))
        return;
    VEC_EACH(i, function->loops)
        if (!function->loops.items[i]->has_children && function->loops.items[i]->latches.count == 1)
            widen_in(function->loops.items[i], optimizer->scratch);
}

const Pass index_widening_pass = {
    {"index-widening", "توسيع_الفهارس",
     N_("In `a[i * n + j]` with 32-bit integers, every iteration adds and then extends the sum to 64 bits. Computed in 64 bits, the index splits into a row that is found before the loop, and the counter.")},
    run,
};
