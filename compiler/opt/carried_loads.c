/* Where a loop loads the element that its previous iteration stored, as in a[i] = a[i - 1] + x, the
 * value is carried in a phi instead, so the recurrence does not wait for memory. Needs SSA form,
 * and LICM and GVN before it.
 *
 * Callahan, Carr and Kennedy, "Improving Register Allocation for Subscripted Variables", 1990. */
#include "opt/loop.h"
#include "opt/rewrite.h"

#define MAX_CARRIED 4

/* An access at a fixed distance from an element that moves by `advance` bytes an iteration. */
typedef struct Stream {
    const IrInst *element;
    Induction counter;
    int64_t advance;
} Stream;

static bool find_stream(const IrLoop *loop, const Access *access, Stream *stream) {
    const IrInst *element = stream->element = ir_as_op(access->base, IR_OFFSET);
    return element != NULL && loop_is_invariant(loop, ir_operand(element, 0)) &&
           loop_find_induction(loop, ir_operand(element, 1), &stream->counter) &&
           opt_is_constant(stream->counter.step) &&
           !__builtin_mul_overflow(opt_signed(stream->counter.step), element->scale,
                                   &stream->advance);
}

/* Whether anything else may write the element, in the store's iteration or in the load's. */
static bool is_disturbed(const LoopMemory *memory, const LoopAccess *store,
                         const LoopAccess *load) {
    VEC_EACH(i, memory->accesses) {
        const LoopAccess *other = &memory->accesses.items[i];
        if (other->is_write &&
            ((other != store && alias_may_overlap(&other->access, &store->access)) ||
             alias_may_overlap(&other->access, &load->access)))
            return true;
    }
    return false;
}

static void carry(const IrLoop *loop, const Stream *stream, const IrInst *store,
                  const LoopAccess *load) {
    IrFunction *function = store->block->function;
    IrType type = load->inst->value.type;
    IR_BECAUSE(function,
               _("%s loads what %s stored in the iteration before, so a phi carries the value"),
               ir_quote(function, &load->inst->value), ir_quote_inst(function, store));
    IrBuilder builder = loop_builder_before(loop, load->inst);
    IrBlock *preheader = builder.block;
    IrValue *first = ir_build_offset(&builder, ir_operand(stream->element, 0),
                                     stream->counter.start, stream->element->scale);
    first =
        ir_build_offset(&builder, first, ir_const_int(function, IR_I64, load->access.offset), 1);
    first = ir_build_load(&builder, type, first);
    builder.block = loop->header;
    IrInst *phi = ir_build_phi(&builder, type);
    ir_phi_add(phi, first, preheader);
    ir_phi_add(phi, ir_operand(store, 0), loop->latches.items[0]);
    ir_replace(load->inst, &phi->value);
}

/* Says whether a load was replaced. */
static bool carry_store(const IrLoop *loop, const LoopMemory *memory, const LoopAccess *store) {
    Stream stream;
    if (store->inst->op != IR_STORE || !find_stream(loop, &store->access, &stream) ||
        !ir_dominates(store->inst->block, loop->latches.items[0]))
        return false;
    VEC_EACH(i, memory->accesses) {
        const LoopAccess *load = &memory->accesses.items[i];
        if (load->inst->op != IR_LOAD || load->inst->block == NULL ||
            load->access.base != store->access.base ||
            (uint64_t)store->access.offset - (uint64_t)load->access.offset !=
                (uint64_t)stream.advance ||
            !ir_types_agree(load->inst->value.type, store->inst->operand_type))
            continue;
        /* The first element is loaded before the loop, so the loop must be certain to load it. */
        if (!ir_dominates(load->inst->block, loop_last_certain_block(loop)) ||
            is_disturbed(memory, store, load))
            return false;
        carry(loop, &stream, store->inst, load);
        return true;
    }
    return false;
}

static void run(Optimizer *optimizer, IrFunction *function) {
    if (!loops_prepare(function))
        return;
    Aliases aliases = aliases_new(optimizer, function);
    LoopMemory memory = {0};
    VEC_EACH(i, function->loops) {
        const IrLoop *loop = function->loops.items[i];
        if (loop->has_children)
            continue;
        loop_collect_memory(loop, &aliases, true, optimizer->scratch, &memory);
        unsigned room = memory.has_calls || memory.is_too_large ? 0 : MAX_CARRIED;
        for (uint32_t k = 0; k < memory.accesses.count && room > 0; k++)
            room -= carry_store(loop, &memory, &memory.accesses.items[k]);
    }
}

const Pass carried_loads_pass = {
    {"carried-loads", "حمل_القيم_بين_الدورات",
     N_("In `a[i] = a[i - 1] + x`, each iteration loads what the one before has just stored. Keeping that value in a register saves the trip through memory.")},
    run,
};
