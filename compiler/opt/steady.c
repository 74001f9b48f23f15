#include "opt/steady.h"

#include "opt/rewrite.h"

#define MAX_ROUNDS 3
#define MAX_STRIDE 65536
#define MAX_STRIDE_DEPTH 8

typedef enum Mark {
    MARK_VARYING,
    MARK_STEADY,
    MARK_REFUSED, /* a load that is never supposed to be steady */
} Mark;

bool steady_holds(const Steady *steady, const IrInst *inst) {
    return steady->marks[inst->value.id] == MARK_STEADY;
}

static bool is_fixed(const Steady *steady, const IrValue *value) {
    return loop_is_invariant(steady->loop, value) || steady_holds(steady, ir_as_inst(value));
}

static bool runs_every_iteration(const Steady *steady, const IrInst *inst) {
    return ir_dominates(inst->block, steady->loop->latches.items[0]);
}

static bool is_small(int64_t number) {
    return number >= -MAX_STRIDE && number <= MAX_STRIDE;
}

static bool find_phi_stride(const Steady *steady, const IrInst *phi, int64_t *stride) {
    if (phi->block != steady->loop->header)
        return false;
    const IrValue *next = ir_phi_value(phi, steady->loop->latches.items[0]);
    const IrInst *step = opt_as_op_with_constant(next, next->type == IR_PTR ? IR_OFFSET : IR_ADD);
    return step != NULL && ir_operand(step, 0) == &phi->value &&
           !__builtin_mul_overflow(opt_signed(ir_operand(step, 1)),
                                   step->op == IR_OFFSET ? step->scale : 1, stride);
}

/* Strides hold modulo the width of the value. One that `is_index` may pass through an extension:
 * if the narrow value wrapped, the next access would be gigabytes away from the one before. */
static bool find_stride(const Steady *steady, const IrValue *value, bool is_index, unsigned depth,
                        int64_t *stride) {
    *stride = 0;
    if (is_fixed(steady, value))
        return true;
    const IrInst *inst = ir_as_inst(value);
    if (depth == 0 || ir_type_is_real(value->type) || ir_type_bits(value->type) < 32)
        return false;
    if (inst->op == IR_PHI)
        return find_phi_stride(steady, inst, stride) && is_small(*stride);
    if (inst->op == IR_CAST)
        return ir_type_is_integer(inst->operand_type) &&
               (opt_as_extension(value) == NULL || (is_index && inst->operand_type == IR_I32)) &&
               find_stride(steady, ir_operand(inst, 0), is_index, depth - 1, stride);
    int64_t a;
    int64_t b;
    if ((inst->op > IR_MUL && inst->op != IR_SHL && inst->op != IR_OFFSET) ||
        !find_stride(steady, ir_operand(inst, 0), is_index, depth - 1, &a) ||
        !find_stride(steady, ir_operand(inst, 1), is_index, depth - 1, &b))
        return false;
    if (inst->op == IR_MUL || inst->op == IR_SHL) {
        if (!opt_is_constant(ir_operand(inst, 1)))
            return false;
        int64_t factor = opt_signed(ir_operand(inst, 1));
        if (inst->op == IR_SHL)
            factor = (uint64_t)factor < 32 ? (int64_t)1 << factor : INT64_MAX;
        return !__builtin_mul_overflow(a, factor, stride) && is_small(*stride);
    }
    int64_t scale = inst->op == IR_OFFSET ? inst->scale : inst->op == IR_SUB ? -1 : 1;
    if (__builtin_mul_overflow(b, scale, &b) || !is_small(b))
        return false;
    *stride = a + b;
    return is_small(*stride);
}

bool steady_find_stride(const Steady *steady, const LoopAccess *write, int64_t *stride) {
    return find_stride(steady, steady_written_address(write),
                       runs_every_iteration(steady, write->inst), MAX_STRIDE_DEPTH, stride);
}

static SteadyTest find_test(const Steady *steady) {
    const IrBlock *latch = steady->loop->latches.items[0];
    const IrInst *cmp = ir_as_op(ir_operand(latch->last, 0), IR_CMP);
    if (cmp == NULL || !ir_type_is_integer(cmp->operand_type))
        return (SteadyTest){0};
    bool is_left = !is_fixed(steady, ir_operand(cmp, 0));
    SteadyTest test = {ir_operand(cmp, !is_left), 0,
                       is_left ? cmp->predicate : ir_predicate_swapped(cmp->predicate),
                       ir_operand(cmp, is_left)};
    if (ir_successor(latch, 0) != steady->loop->header)
        test.predicate = ir_predicate_negated(test.predicate);
    bool is_counted = test.predicate != IR_EQ && is_fixed(steady, test.bound) &&
                      find_stride(steady, test.tested, false, MAX_STRIDE_DEPTH, &test.step) &&
                      ABS(test.step) == 1;
    return is_counted ? test : (SteadyTest){0};
}

/* A guess that decides only whether testing is worth it: a store may well hit its own object, or an
 * element of an array of its own type. */
static bool is_likely_written(const LoopMemory *memory, const LoopAccess *load) {
    VEC_EACH(i, memory->accesses) {
        const LoopAccess *write = &memory->accesses.items[i];
        if (write->is_write && alias_may_overlap(&write->access, &load->access) &&
            (write->access.object == load->access.object ||
             (load->access.stride != 0 &&
              ir_types_agree(write->inst->operand_type, load->inst->value.type))))
            return true;
    }
    return false;
}

static void mark_computations(Steady *steady) {
    VEC_EACH(i, steady->loop->blocks) {
        IR_EACH_INST(inst, steady->loop->blocks.items[i]) {
            uint8_t *mark = &steady->marks[inst->value.id];
            if (*mark == MARK_REFUSED || inst->op == IR_PHI)
                continue;
            bool holds =
                inst->op == IR_LOAD ? runs_every_iteration(steady, inst) : opt_is_speculable(inst);
            for (uint32_t k = 0; k < inst->operand_count && holds; k++)
                holds = is_fixed(steady, ir_operand(inst, k));
            *mark = holds ? MARK_STEADY : MARK_VARYING;
        }
    }
}

/* Rotation leaves a phi of what the test loaded before the loop and what it loads at the bottom. */
static void mark_steady(Steady *steady) {
    const IrLoop *loop = steady->loop;
    bool has_steady_phi = false;
    IR_EACH_PHI(phi, loop->header)
        steady->marks[phi->value.id] = MARK_VARYING;
    mark_computations(steady);
    IR_EACH_PHI(phi, loop->header) {
        const IrValue *next = ir_phi_value(phi, loop->latches.items[0]);
        if (ir_type_is_real(next->type) || loop_is_invariant(loop, next) ||
            !is_fixed(steady, next) || ir_as_op(next, IR_PHI) != NULL ||
            ir_as_op(ir_phi_value(phi, loop_preheader(loop)), ir_as_inst(next)->op) == NULL)
            continue;
        steady->marks[phi->value.id] = MARK_STEADY;
        has_steady_phi = true;
    }
    if (has_steady_phi)
        mark_computations(steady);
}

/* Gives up the loads that a store of unknown extent may overlap. Says whether there were any. */
static bool refuse_exposed(Steady *steady) {
    const LoopMemory *memory = &steady->memory;
    bool has_refused = false;
    VEC_EACH(i, memory->accesses) {
        const LoopAccess *write = &memory->accesses.items[i];
        int64_t stride;
        if (!write->is_write || (steady_find_stride(steady, write, &stride) &&
                                 (stride == 0 || steady->test.tested != NULL)))
            continue;
        VEC_EACH(k, memory->accesses) {
            const LoopAccess *load = &memory->accesses.items[k];
            if (steady_holds(steady, load->inst) &&
                alias_may_overlap(&write->access, &load->access)) {
                steady->marks[load->inst->value.id] = MARK_REFUSED;
                has_refused = true;
            }
        }
    }
    return has_refused;
}

bool steady_find(Steady *steady) {
    const LoopMemory *memory = &steady->memory;
    VEC_EACH(i, memory->accesses) {
        const LoopAccess *load = &memory->accesses.items[i];
        if (load->inst->op == IR_LOAD && is_likely_written(memory, load))
            steady->marks[load->inst->value.id] = MARK_REFUSED;
    }
    for (unsigned round = 0; round < MAX_ROUNDS; round++) {
        mark_steady(steady);
        steady->test = find_test(steady);
        if (refuse_exposed(steady))
            continue;
        VEC_EACH(i, memory->accesses)
            if (steady_holds(steady, memory->accesses.items[i].inst))
                return true;
        break;
    }
    return false;
}
