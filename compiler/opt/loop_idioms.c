/* Recognizes a loop that only fills, copies or shifts an array, or seeks the end of a C string, and
 * calls memset, memcpy, memmove or strlen instead; a counted loop that does nothing at all is
 * removed. Needs SSA form, LICM before it, and loops that still test at the top.
 *
 * Pinter and Pinter, "Program Optimization and Parallelization Using Idioms", 1991. */
#include "opt/loop.h"
#include "opt/rewrite.h"

/* Below this a call costs more than the loop. */
#define MIN_BYTES 64
#define MAX_BODY_LENGTH 12

typedef struct Idiom {
    const IrLoop *loop;
    LoopTest test;
    IrInst *store; /* NULL in an empty loop */
    IrInst *load;  /* NULL unless it copies */
} Idiom;

static bool is_downward(const LoopTest *test) {
    return ir_is_int(test->induction.step, -1);
}

static bool includes_bound(const LoopTest *test) {
    return test->predicate == IR_LE || test->predicate == IR_GE;
}

static bool counts_to_bound(const LoopTest *test) {
    IrPredicate predicate =
        is_downward(test) ? ir_predicate_swapped(test->predicate) : test->predicate;
    return (is_downward(test) || ir_is_int(test->induction.step, 1)) &&
           (predicate == IR_LT || predicate == IR_ULT || predicate == IR_LE);
}

/* Whether the loop counts by one, and nothing it computes is used after it. */
static bool find_shape(Idiom *idiom) {
    const IrLoop *loop = idiom->loop;
    const LoopTest *test = &idiom->test;
    if (loop->blocks.count != 2 || !loop_find_test(loop, &idiom->test) ||
        test->block != loop->header || test->tested != &test->induction.phi->value ||
        !counts_to_bound(test))
        return false;
    uint32_t length = 0;
    VEC_EACH(i, loop->blocks) {
        IR_EACH_INST(inst, loop->blocks.items[i]) {
            IrInst **access = inst->op == IR_STORE ? &idiom->store : &idiom->load;
            if (++length > MAX_BODY_LENGTH)
                return false;
            for (const IrUse *use = inst->value.uses; use != NULL; use = use->next)
                if (!ir_loop_contains(loop, use->user->block))
                    return false;
            if (inst->op == IR_STORE || inst->op == IR_LOAD) {
                if (*access != NULL || inst->block == loop->header || (inst->flags & IR_VOLATILE))
                    return false;
                *access = inst;
            } else if (inst != inst->block->last && ir_has_effect(inst)) {
                return false;
            }
        }
    }
    return test->stay->last->op == IR_JUMP;
}

/* An access at `array` + counter * its size + `offset`. */
typedef struct Element {
    IrValue *array;
    uint64_t offset;
} Element;

static bool find_element(const Idiom *idiom, const IrInst *access, Element *found) {
    const IrValue *address = alias_accessed_address(access);
    const IrInst *shifted = opt_as_op_with_constant(address, IR_OFFSET);
    const IrInst *element = ir_as_op(shifted != NULL ? ir_operand(shifted, 0) : address, IR_OFFSET);
    if (element == NULL || element->scale != ir_type_size(alias_accessed_type(access)))
        return false;
    const IrValue *index = ir_operand(element, 1);
    const IrInst *sum = opt_as_op_with_constant(index, IR_ADD);
    *found = (Element){ir_operand(element, 0)};
    if (shifted != NULL)
        found->offset += opt_unsigned(ir_operand(shifted, 1)) * (uint64_t)shifted->scale;
    if (sum != NULL)
        found->offset += opt_unsigned(ir_operand(sum, 1)) * (uint64_t)element->scale;
    return (sum != NULL ? ir_operand(sum, 0) : index) == idiom->test.tested &&
           loop_is_invariant(idiom->loop, found->array);
}

/* The byte that the stored value repeats, as memset takes it; or NULL. */
static IrValue *fill_byte(IrFunction *function, const IrInst *store) {
    const IrValue *value = ir_operand(store, 0);
    if (!opt_is_constant(value))
        return NULL;
    uint64_t mask = UINT64_MAX >> (64 - 8 * ir_type_size(value->type));
    uint64_t bits = (uint64_t)opt_signed(value);
    bool repeats =
        ir_type_is_real(value->type) ? bits == 0 : (bits & mask) == ((bits & 0xFF) * (mask / 0xFF));
    return repeats ? ir_const_int(function, IR_I32, (int64_t)(bits & 0xFF)) : NULL;
}

/* The function that copies as the loop does, or NULL. Within one array, the loop must read each
 * element before it writes over it. */
static const char *copier(Optimizer *optimizer, const Idiom *idiom, Element written) {
    Element read;
    if (ir_operand(idiom->store, 0) != &idiom->load->value ||
        !find_element(idiom, idiom->load, &read))
        return NULL;
    if (read.array == written.array)
        return ((int64_t)(read.offset - written.offset) < 0) == is_downward(&idiom->test)
                   ? "memmove"
                   : NULL;
    Aliases aliases = {optimizer->effects, idiom->store->block->function};
    Access to = alias_access(&aliases, ir_operand(idiom->store, 1), 1);
    Access from = alias_access(&aliases, ir_operand(idiom->load, 0), 1);
    return to.object != from.object && !alias_may_overlap(&to, &from) ? "memcpy" : NULL;
}

/* The body stays, to run once for the first element, where its addresses are the right ones. */
static void leave_after_body(const Idiom *idiom) {
    IrBlock *body = idiom->test.stay;
    IR_EACH_PHI(phi, idiom->test.exit)
        ir_phi_add(phi, ir_phi_value(phi, idiom->loop->header), body);
    opt_redirect(body, idiom->test.exit);
}

static bool is_known_short(const Idiom *idiom) {
    const LoopTest *test = &idiom->test;
    const IrInst *slot = ir_as_op(alias_root(ir_operand(idiom->store, 1)), IR_ALLOCA);
    if (!opt_is_constant(test->bound) || !opt_is_constant(test->induction.start))
        return slot != NULL && slot->count * ir_type_size(slot->operand_type) <= MIN_BYTES;
    uint64_t distance = opt_unsigned(test->bound) - opt_unsigned(test->induction.start);
    return (is_downward(test) ? -distance : distance) <
           MIN_BYTES / ir_type_size(idiom->store->operand_type);
}

static void build_call(const Idiom *idiom, IrFunction *callee, IrValue *source) {
    const LoopTest *test = &idiom->test;
    IrBuilder builder = ir_builder_before(idiom->store);
    IrFunction *function = builder.function;
    int64_t size = ir_type_size(idiom->store->operand_type);
    IrValue *target = ir_operand(idiom->store, 1);
    IrValue *count = is_downward(test)
                         ? ir_build_binary(&builder, IR_SUB, IR_I64, test->tested, test->bound)
                         : ir_build_binary(&builder, IR_SUB, IR_I64, test->bound, test->tested);
    IrValue *one = ir_const_int(function, IR_I64, 1);
    if (includes_bound(test))
        count = ir_build_binary(&builder, IR_ADD, IR_I64, count, one);
    if (is_downward(test)) {
        IrValue *back = ir_build_binary(&builder, IR_SUB, IR_I64, one, count);
        target = ir_build_offset(&builder, target, back, size);
        if (idiom->load != NULL)
            source = ir_build_offset(&builder, source, back, size);
    }
    IrValue *bytes =
        ir_build_binary(&builder, IR_MUL, IR_I64, count, ir_const_int(function, IR_I64, size));
    ir_build_call(&builder, callee->signature, &callee->symbol.value,
                  (IrValue *[]){target, source, bytes});
}

static void call_library(Optimizer *optimizer, const Idiom *idiom) {
    IrFunction *function = idiom->store->block->function;
    Element written;
    if (!find_element(idiom, idiom->store, &written) || is_known_short(idiom))
        return;
    const char *name = idiom->load != NULL ? copier(optimizer, idiom, written) : "memset";
    IrValue *source =
        idiom->load != NULL ? ir_operand(idiom->load, 0) : fill_byte(function, idiom->store);
    if (name == NULL || source == NULL)
        return;
    IrFunction *callee =
        opt_import(optimizer->module, name, IR_PTR, (IrType[]){IR_PTR, source->type, IR_U64}, 3);
    if (callee == NULL)
        return;
    IR_BECAUSE(
        function,
        idiom->load != NULL
            ? _("The loop at %s only copies consecutive elements, which one call of %s does faster")
            : _("The loop at %s only fills consecutive elements, which one call of %s does faster"),
        ir_quote_block(function, idiom->loop->header), ir_quote(function, &callee->symbol.value));
    build_call(idiom, callee, source);
    ir_remove(idiom->store);
    leave_after_body(idiom);
}

/* The address of the byte that the loop goes on to the next of unless it is zero; or NULL. */
static IrValue *scanned_address(const IrLoop *loop) {
    const IrBlock *header = loop->header;
    const IrInst *phi = header->first;
    const IrInst *cmp =
        header->last->op == IR_BRANCH ? ir_as_op(ir_operand(header->last, 0), IR_CMP) : NULL;
    if (loop->blocks.count != 2 || cmp == NULL || cmp->predicate > IR_NE ||
        !ir_is_int(ir_operand(cmp, 1), 0) || phi->op != IR_PHI || phi->operand_count != 2 ||
        ir_successor(header, cmp->predicate == IR_EQ) != loop->blocks.items[1] ||
        !loop_is_left_from(loop, header) || loop->blocks.items[1]->last->op != IR_JUMP)
        return NULL;
    const IrInst *load = ir_as_op(ir_operand(cmp, 0), IR_LOAD);
    const IrInst *next = ir_as_inst(ir_phi_value(phi, loop->blocks.items[1]));
    if (load == NULL || load->flags != 0 || !ir_types_agree(load->value.type, IR_I8) ||
        next == NULL || !(next->op == IR_ADD || (next->op == IR_OFFSET && next->scale == 1)) ||
        ir_operand(next, 0) != &phi->value || !ir_is_int(ir_operand(next, 1), 1))
        return NULL;
    VEC_EACH(i, loop->blocks)
        for (const IrInst *inst = loop->blocks.items[i]->first; inst->next != NULL;
             inst = inst->next)
            if (inst != phi && inst != load && !opt_is_speculable(inst))
                return NULL;
    IrValue *address = ir_operand(load, 0);
    const IrInst *element = ir_as_op(address, IR_OFFSET);
    bool is_indexed = element != NULL && element->scale == 1 &&
                      ir_operand(element, 1) == &phi->value &&
                      loop_is_invariant(loop, ir_operand(element, 0));
    return address == &phi->value || is_indexed ? address : NULL;
}

/* The loop starts at the end of the string instead, so its header runs once and it never repeats.
 */
static void skip_to_string_end(IrModule *module, const IrLoop *loop) {
    const IrValue *address = scanned_address(loop);
    IrFunction *callee =
        address != NULL ? opt_import(module, "strlen", IR_U64, (IrType[]){IR_PTR}, 1) : NULL;
    if (callee == NULL)
        return;
    IrFunction *function = loop->header->function;
    IrInst *phi = loop->header->first;
    IrBuilder builder = loop_builder_before(loop, ir_as_inst(ir_operand(loop->header->last, 0)));
    uint32_t entry = ir_phi_index(phi, builder.block);
    IrValue *start = ir_operand(phi, entry);
    IR_BECAUSE(function,
               _("The loop at %s only seeks a zero byte, which one call of %s does faster"),
               ir_quote_block(function, loop->header), ir_quote(function, &callee->symbol.value));
    IrValue *text = address == &phi->value
                        ? start
                        : ir_build_offset(&builder, ir_operand(ir_as_inst(address), 0), start, 1);
    IrValue *length =
        &ir_build_call(&builder, callee->signature, &callee->symbol.value, &text)->value;
    ir_set_operand(phi, entry,
                   address == &phi->value
                       ? ir_build_offset(&builder, start, length, 1)
                       : ir_build_binary(&builder, IR_ADD, start->type, start, length));
    ir_fold_terminator(loop->header, ir_successor(loop->header, ir_successor(loop->header, 0) ==
                                                                    loop->blocks.items[1]));
}

static void run(Optimizer *optimizer, IrFunction *function) {
    loops_prepare(function);
    VEC_EACH(i, function->loops) {
        Idiom idiom = {function->loops.items[i]};
        if (!find_shape(&idiom)) {
            skip_to_string_end(optimizer->module, idiom.loop);
            continue;
        }
        if (idiom.store != NULL) {
            call_library(optimizer, &idiom);
            continue;
        }
        /* With a bound at the end of its type, the counter would wrap for ever. */
        if (includes_bound(&idiom.test))
            continue;
        IR_BECAUSE(function, _("The loop at %s always ends, and nothing uses what it computes"),
                   ir_quote_block(function, idiom.loop->header));
        leave_after_body(&idiom);
    }
    ir_remove_unreachable_blocks(function);
}

const Pass loop_idioms_pass = {
    {"loop-idioms", "أنماط_الحلقات",
     N_("A loop that only fills, copies or shifts an array becomes one call of `memset`, `memcpy` or `memmove`, which move many bytes at a time, and one that seeks the end of a string becomes `strlen`. A loop that does nothing is removed.")},
    run,
};
