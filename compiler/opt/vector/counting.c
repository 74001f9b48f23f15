/* Values that are linear in the number of the iteration, and how many iterations a loop has. */
#include "ir/evaluate.h"
#include "opt/vector/vectorizer.h"

#define MAX_DEPTH 8
#define MAX_INTERVAL_DEPTH 4
#define MAX_INDEX_STRIDE 65536

/* A narrow counter is promoted for its step, and truncated again. */
static const IrValue *without_cast(const IrValue *value, IrType type) {
    const IrInst *cast = ir_as_op(value, IR_CAST);
    bool keeps_bits = cast != NULL && ir_type_is_integer(cast->operand_type) &&
                      ir_type_is_integer(value->type) &&
                      ir_type_bits(cast->operand_type) >= ir_type_bits(type);
    return keeps_bits ? ir_operand(cast, 0) : value;
}

bool vector_find_step(const Vectorizer *v, const IrInst *phi, uint64_t *step) {
    IrType type = phi->value.type;
    const IrInst *next = ir_as_inst(without_cast(ir_phi_value(phi, v->latch), type));
    if (next == NULL || (next->op != IR_ADD && next->op != IR_OFFSET) || ir_type_is_real(type) ||
        type == IR_I1 || without_cast(ir_operand(next, 0), type) != &phi->value ||
        !opt_is_constant(ir_operand(next, 1)))
        return false;
    *step = (uint64_t)opt_signed(ir_operand(next, 1)) * (next->op == IR_OFFSET ? next->scale : 1);
    return true;
}

/* Of the counter of any rotated loop that rises from one constant to another. */
static Interval counter_interval(const IrInst *phi) {
    Interval full = interval_full(phi->value.type);
    bool is_start_second = phi->operand_count == 2 && opt_is_constant(ir_operand(phi, 1));
    if (phi->operand_count != 2 || !opt_is_constant(ir_operand(phi, is_start_second)))
        return full;
    const IrInst *next = opt_as_op_with_constant(ir_operand(phi, !is_start_second), IR_ADD);
    const IrInst *branch = ir_block_at(phi, !is_start_second)->last;
    if (next == NULL || ir_operand(next, 0) != &phi->value || branch->op != IR_BRANCH ||
        ir_block_at(branch, 1) == phi->block)
        return full;
    const IrInst *cmp = opt_as_op_with_constant(ir_operand(branch, 0), IR_CMP);
    if (cmp == NULL || ir_operand(cmp, 0) != &next->value ||
        (cmp->predicate != IR_LT && cmp->predicate != IR_LE))
        return full;
    int64_t start = opt_signed(ir_operand(phi, is_start_second));
    int64_t step = opt_signed(ir_operand(next, 1));
    int64_t most = MAX(start, opt_signed(ir_operand(cmp, 1)));
    return step > 0 && most <= full.high - step ? (Interval){start, most} : full;
}

static Interval interval_of(const IrValue *value, unsigned depth) {
    const IrInst *inst = ir_as_inst(value);
    if (!ir_type_is_integer(value->type))
        return interval_full(IR_I64);
    if (opt_is_constant(value))
        return (Interval){opt_signed(value), opt_signed(value)};
    if (inst != NULL && inst->op == IR_PHI)
        return counter_interval(inst);
    if (inst == NULL || inst->op > IR_SELECT || depth == 0)
        return interval_full(value->type);
    Interval operands[3];
    for (uint32_t i = 0; i < inst->operand_count; i++)
        operands[i] = interval_of(ir_operand(inst, i), depth - 1);
    return interval_evaluate(inst, operands);
}

Interval vector_interval_of(const IrValue *value) {
    return interval_of(value, MAX_INTERVAL_DEPTH);
}

static Linear opaque(IrValue *value, uint64_t stride) {
    return (Linear){.stride = stride, .count = 1, .terms = {{value, 1}}};
}

/* False if there are too many terms, but the stride is right even then. */
static bool add_scaled(Linear *sum, const Linear *more, uint64_t factor) {
    sum->constant += more->constant * factor;
    sum->stride += more->stride * factor;
    if (sum->count + more->count > MAX_TERMS)
        return false;
    for (uint32_t i = 0; i < more->count; i++)
        sum->terms[sum->count++] = (Term){more->terms[i].value, more->terms[i].factor * factor};
    return true;
}

/* By what an instruction multiplies each operand before it adds them. */
static bool find_factors(const IrInst *inst, uint64_t *factors) {
    IrOp op = inst->op;
    factors[0] = op == IR_NEG ? UINT64_MAX : 1;
    factors[1] = op == IR_OFFSET ? (uint64_t)inst->scale : op == IR_SUB ? UINT64_MAX : op == IR_ADD;
    if (op != IR_MUL && op != IR_SHL)
        return op == IR_ADD || op == IR_SUB || op == IR_NEG || op == IR_OFFSET;
    if (!opt_is_constant(ir_operand(inst, 1)))
        return false;
    uint64_t number = opt_unsigned(ir_operand(inst, 1));
    factors[0] = op == IR_MUL ? number : (uint64_t)1 << number % ir_type_bits(inst->value.type);
    return true;
}

/* A signed 32-bit index that wrapped would be gigabytes away from the element before. One that is
 * never negative cannot get round by small steps. */
static void extend(Vectorizer *v, IrInst *cast, Extensions extensions, Linear *linear) {
    IrType from = cast->operand_type;
    int64_t stride = ir_wrap(ir_type_signed(from), (int64_t)linear->stride);
    uint64_t first = (uint64_t)ir_wrap(from, (int64_t)linear->constant);
    *linear = linear->count == 0 ? (Linear){first, stride} : opaque(&cast->value, stride);
    bool is_trusted = (extensions >= EXTENSIONS_INDEX && from == IR_I32) ||
                      (from == IR_U32 && vector_interval_of(ir_operand(cast, 0)).low >= 0);
    if (stride == 0 || (is_trusted && ABS(stride) <= MAX_INDEX_STRIDE))
        return;
    VEC_EACH(i, v->extensions)
        if (v->extensions.items[i].cast == cast)
            return;
    VEC_PUSH(v->arena, v->extensions, (Extension){cast, stride});
}

static bool find_linear(Vectorizer *v, IrValue *value, Extensions extensions, unsigned depth,
                        Linear *linear) {
    IrInst *inst = ir_as_inst(value);
    uint64_t factors[2];
    *linear = opt_is_constant(value) ? (Linear){opt_signed(value)} : opaque(value, 0);
    if (loop_is_invariant(v->loop, value) &&
        (inst == NULL || depth == 0 || value->type == IR_I1 || ir_type_is_real(value->type) ||
         !find_factors(inst, factors) ||
         !opt_is_constant(ir_operand(inst, inst->operand_count - 1))))
        return true;
    if (extensions == EXTENSIONS_INNER && vector_is_uniform(v, value))
        return true;
    if (depth == 0 || ir_type_is_real(value->type) || value->type == IR_I1)
        return false;
    if (inst->op == IR_PHI && extensions == EXTENSIONS_INNER && vector_is_inner_counter(v, inst))
        return find_linear(v, vector_inner_start(v, inst), extensions, depth - 1, linear);
    if (inst->op == IR_PHI) {
        return inst->block == v->loop->header &&
               find_linear(v, ir_phi_value(inst, v->preheader), extensions, depth - 1, linear) &&
               vector_find_step(v, inst, &linear->stride);
    }
    if (inst->op == IR_CAST) {
        bool is_extension = opt_as_extension(value) != NULL;
        if (inst->operand_type == IR_I1 || !ir_type_is_integer(inst->operand_type) ||
            value->type == IR_PTR || (is_extension && extensions == EXTENSIONS_REFUSED) ||
            !find_linear(v, ir_operand(inst, 0), extensions, depth - 1, linear))
            return false;
        if (is_extension)
            extend(v, inst, extensions, linear);
        return true;
    }
    if (!find_factors(inst, factors))
        return false;
    bool has_room = true;
    *linear = (Linear){0};
    for (uint32_t i = 0; i < inst->operand_count; i++) {
        Linear part;
        if (!find_linear(v, ir_operand(inst, i), extensions, depth - 1, &part))
            return false;
        has_room &= add_scaled(linear, &part, factors[i]);
    }
    if (!has_room)
        *linear = opaque(value, linear->stride);
    return true;
}

bool vector_find_linear(Vectorizer *v, IrValue *value, Extensions extensions, Linear *linear) {
    return find_linear(v, value, extensions, MAX_DEPTH, linear);
}

bool vector_have_same_terms(const Linear *a, const Linear *b) {
    return a->count == b->count && memcmp(a->terms, b->terms, a->count * sizeof(Term)) == 0;
}

static IrPredicate as_signed(IrPredicate predicate) {
    return predicate >= IR_ULT ? predicate - (IR_ULT - IR_LT) : predicate;
}

static bool is_strict(IrPredicate predicate) {
    return as_signed(predicate) == IR_LT || as_signed(predicate) == IR_GT;
}

static uint64_t stride_length(const Vectorizer *v) {
    return v->tested_stride < 0 ? -(uint64_t)v->tested_stride : (uint64_t)v->tested_stride;
}

/* The same sum as vector_count_trips builds, kept only if the loop does end there. */
static uint64_t known_trips(Vectorizer *v, const Linear *tested) {
    Linear bound;
    IrType type = ir_type_signed(v->bound->type);
    vector_find_linear(v, v->bound, EXTENSIONS_REFUSED, &bound);
    if (!vector_have_same_terms(tested, &bound) || v->extensions.count > 0 ||
        (bound.count > 0 && type != IR_PTR))
        return 0;
    /* Two pointers into one object compare as their offsets do. */
    IrPredicate predicate = bound.count > 0 ? as_signed(v->predicate) : v->predicate;
    IrScalar first = {ir_wrap(type, (int64_t)tested->constant)};
    IrScalar limit = {ir_wrap(type, (int64_t)bound.constant)};
    if (!ir_evaluate_cmp(predicate, IR_I64, first, limit))
        return 1;
    uint64_t distance = (bound.constant - tested->constant) * (v->tested_stride < 0 ? -1 : 1);
    uint64_t more = ((distance - is_strict(predicate)) & opt_type_mask(type)) / stride_length(v) +
                    (predicate != IR_NE);
    IrScalar last = {ir_wrap(type, (int64_t)(tested->constant + more * tested->stride))};
    return more < INT32_MAX && !ir_evaluate_cmp(predicate, IR_I64, last, limit) ? more + 1 : 0;
}

bool vector_find_test(Vectorizer *v) {
    IrInst *branch = v->latch->last;
    IrInst *cmp = branch->op == IR_BRANCH ? ir_as_op(ir_operand(branch, 0), IR_CMP) : NULL;
    if (cmp == NULL)
        return vector_refuse(v, branch, OBSTACLE_UNCOUNTED);
    bool is_left = loop_is_invariant(v->loop, ir_operand(cmp, 1));
    v->tested = ir_operand(cmp, !is_left);
    v->bound = ir_operand(cmp, is_left);
    v->predicate = is_left ? cmp->predicate : ir_predicate_swapped(cmp->predicate);
    if (ir_block_at(branch, 0) != v->loop->header)
        v->predicate = ir_predicate_negated(v->predicate);
    if (cmp->operand_type == IR_PTR && v->predicate > IR_NE)
        v->predicate = as_signed(v->predicate) + (IR_ULT - IR_LT);
    Linear tested;
    if (v->predicate == IR_EQ || !loop_is_invariant(v->loop, v->bound))
        return vector_refuse(v, branch, OBSTACLE_UNCOUNTED);
    if (!vector_find_linear(v, v->tested, EXTENSIONS_TESTED, &tested))
        return vector_refuse(
            v, cmp,
            N_("The loop is not vectorized, because what %s tests does not move by a constant step"));
    v->tested_stride = ir_wrap(ir_type_signed(cmp->operand_type), (int64_t)tested.stride);
    bool is_rising = as_signed(v->predicate) <= IR_LE;
    if (v->tested_stride == 0 || (v->predicate != IR_NE && is_rising != (v->tested_stride > 0)))
        return vector_refuse(v, branch, OBSTACLE_UNCOUNTED);
    if (!opt_is_power_of_two(stride_length(v)))
        return vector_refuse(
            v, cmp,
            N_("The loop is not vectorized, because the step of the counter in %s is not a power of two"));
    v->trips = known_trips(v, &tested);
    return true;
}

IrValue *vector_folded(IrFunction *function, IrValue *built) {
    IrInst *inst = ir_as_inst(built);
    bool is_new = inst != NULL && built->uses == NULL && built->id + 1 == function->id_limit;
    IrValue *constant = is_new ? opt_fold(function, inst) : NULL;
    if (constant == NULL)
        return built;
    ir_remove(inst);
    return constant;
}

IrValue *vector_first_value(Vectorizer *v, IrBuilder *builder, IrValue *linear) {
    const IrInst *inst = ir_as_inst(linear);
    if (loop_is_invariant(v->loop, linear))
        return linear;
    if (inst->op == IR_PHI)
        return ir_phi_value(inst, v->preheader);
    IrValue *first = map_get(&v->first_values, linear->id);
    if (first != NULL)
        return first;
    IrValue *operands[2];
    for (uint32_t i = 0; i < inst->operand_count; i++)
        operands[i] = vector_first_value(v, builder, ir_operand(inst, i));
    IrInst *copy = ir_inst_clone(v->function, inst);
    for (uint32_t i = 0; i < inst->operand_count; i++)
        ir_set_operand(copy, i, operands[i]);
    ir_insert(copy, builder->block, builder->before);
    first = vector_folded(v->function, &copy->value);
    return *map_slot(v->arena, &v->first_values, linear->id) = first;
}

IrValue *vector_count_trips(Vectorizer *v, IrBuilder *builder, IrValue **is_valid) {
    IrFunction *function = v->function;
    IrValue *first = vector_first_value(v, builder, v->tested);
    *is_valid = ir_const_int(function, IR_I1, 1);
    if (v->trips > 0)
        return ir_const_int(function, IR_U64, (int64_t)v->trips);
    if (v->predicate != IR_NE)
        *is_valid = ir_build_cmp(builder, v->predicate, first->type, first, v->bound);
    IrType type = first->type == IR_PTR ? IR_U64 : ir_type_unsigned(first->type);
    IrValue *ends[] = {ir_build_cast(builder, first->type, first, type),
                       ir_build_cast(builder, first->type, v->bound, type)};
    bool is_rising = v->tested_stride > 0;
    IrValue *count = ir_build_binary(builder, IR_SUB, type, ends[is_rising], ends[!is_rising]);
    count = ir_build_cast(builder, type, count, IR_U64);
    if (is_strict(v->predicate))
        count = ir_build_binary(builder, IR_ADD, IR_U64, count, ir_const_int(function, IR_U64, -1));
    if (stride_length(v) > 1)
        count = ir_build_binary(builder, IR_SHR, IR_U64, count,
                                ir_const_int(function, IR_U64, __builtin_ctzll(stride_length(v))));
    return ir_build_binary(builder, IR_ADD, IR_U64, count,
                           ir_const_int(function, IR_U64, v->predicate == IR_NE ? 1 : 2));
}
