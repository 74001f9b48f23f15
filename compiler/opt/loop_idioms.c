/* Recognizes a counted loop that only fills or copies an array, and calls memset or memcpy instead;
 * one that does nothing at all is removed. Needs SSA form, and loops that still test at the top.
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

/* Whether the loop counts up by one, and nothing it computes is used after it. */
static bool find_shape(Idiom *idiom) {
    const IrLoop *loop = idiom->loop;
    const LoopTest *test = &idiom->test;
    if (loop->blocks.count != 2 || !loop_find_test(loop, &idiom->test) ||
        test->block != loop->header || test->tested != &test->induction.phi->value ||
        !ir_is_int(test->induction.step, 1) ||
        (test->predicate != IR_LT && test->predicate != IR_ULT))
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

/* Whether an address is the same in every iteration, though perhaps not yet hoisted. */
static bool is_fixed(const IrLoop *loop, const IrValue *value) {
    if (loop_is_invariant(loop, value))
        return true;
    const IrInst *inst = ir_as_inst(value);
    for (uint32_t i = 0; i < inst->operand_count; i++)
        if (!ir_op_is_pure(inst->op) || !is_fixed(loop, ir_operand(inst, i)))
            return false;
    return true;
}

/* Whether the access moves up by its own size in each iteration. */
static bool is_consecutive(const Idiom *idiom, const IrInst *access) {
    const IrValue *address = alias_accessed_address(access);
    const IrInst *shifted = opt_as_op_with_constant(address, IR_OFFSET);
    const IrInst *element = ir_as_op(shifted != NULL ? ir_operand(shifted, 0) : address, IR_OFFSET);
    return element != NULL && ir_operand(element, 1) == idiom->test.tested &&
           element->scale == ir_type_size(alias_accessed_type(access)) &&
           is_fixed(idiom->loop, ir_operand(element, 0));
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

static bool is_plain_copy(Optimizer *optimizer, const Idiom *idiom) {
    if (ir_operand(idiom->store, 0) != &idiom->load->value || !is_consecutive(idiom, idiom->load))
        return false;
    Aliases aliases = {optimizer->effects, idiom->store->block->function};
    Access to = alias_access(&aliases, ir_operand(idiom->store, 1), 1);
    Access from = alias_access(&aliases, ir_operand(idiom->load, 0), 1);
    return to.object != from.object && !alias_may_overlap(&to, &from);
}

/* NULL if the program has its own symbol of that name. */
static IrFunction *import(IrModule *module, const char *text, IrType second) {
    const Name *name = name_of(module->names, text);
    IrSignature *signature = ir_signature_new(&module->arena, IR_PTR, 3);
    signature->params[0].type = IR_PTR;
    signature->params[1].type = second;
    signature->params[2].type = IR_U64;
    IrSymbol *symbol = ir_find_symbol(module, name);
    if (symbol == NULL)
        return ir_add_function(module, name, IR_IMPORTED, signature);
    IrFunction *function = ir_as_function(&symbol->value);
    if (function == NULL || symbol->linkage != IR_IMPORTED || symbol->link_name != name ||
        !ir_signatures_agree(function->signature, signature))
        return NULL;
    symbol->is_removed = false;
    return function;
}

/* The body stays, to run once for the first element, where its addresses are the right ones. */
static void leave_after_body(const Idiom *idiom) {
    IrBlock *body = idiom->test.stay;
    IR_EACH_PHI(phi, idiom->test.exit)
        ir_phi_add(phi, ir_phi_value(phi, idiom->loop->header), body);
    opt_redirect(body, idiom->test.exit);
}

static void call_library(Optimizer *optimizer, const Idiom *idiom) {
    IrInst *store = idiom->store;
    IrFunction *function = store->block->function;
    const LoopTest *test = &idiom->test;
    unsigned size = ir_type_size(store->operand_type);
    if (!is_consecutive(idiom, store) ||
        (opt_is_constant(test->bound) && opt_is_constant(test->induction.start) &&
         opt_unsigned(test->bound) - opt_unsigned(test->induction.start) < MIN_BYTES / size))
        return;
    IrValue *source = idiom->load == NULL               ? fill_byte(function, store)
                      : is_plain_copy(optimizer, idiom) ? ir_operand(idiom->load, 0)
                                                        : NULL;
    IrFunction *callee =
        source != NULL
            ? import(optimizer->module, idiom->load != NULL ? "memcpy" : "memset", source->type)
            : NULL;
    if (callee == NULL)
        return;
    IR_BECAUSE(
        function,
        _("The loop at %s only fills consecutive elements, which one call of %s does faster"),
        ir_quote_block(function, idiom->loop->header), ir_quote(function, &callee->symbol.value));
    IrBuilder builder = ir_builder_before(store);
    IrValue *count = ir_build_binary(&builder, IR_SUB, IR_I64, test->bound, test->tested);
    IrValue *bytes =
        ir_build_binary(&builder, IR_MUL, IR_I64, count, ir_const_int(function, IR_I64, size));
    ir_build_call(&builder, callee->signature, &callee->symbol.value,
                  (IrValue *[]){ir_operand(store, 1), source, bytes});
    ir_remove(store);
    leave_after_body(idiom);
}

static void run(Optimizer *optimizer, IrFunction *function) {
    ir_need_loops(function);
    VEC_EACH(i, function->loops) {
        Idiom idiom = {function->loops.items[i]};
        if (!find_shape(&idiom))
            continue;
        if (idiom.store != NULL) {
            call_library(optimizer, &idiom);
            continue;
        }
        IR_BECAUSE(function, _("The loop at %s always ends, and nothing uses what it computes"),
                   ir_quote_block(function, idiom.loop->header));
        leave_after_body(&idiom);
    }
}

const Pass loop_idioms_pass = {
    {"loop-idioms", "أنماط_الحلقات",
     N_("A loop that only fills or copies an array becomes one call of `memset` or `memcpy`, which move many bytes at a time. A loop that does nothing is removed.")},
    run,
};
