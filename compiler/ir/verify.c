#include "ir/verify.h"

#include "base/i18n.h"
#include "ir/analysis.h"
#include "ir/print.h"
#include "ir/vector.h"

typedef struct Verifier {
    IrFunction *function;
    Arena *arena;
    Arena scratch;
    const IrValue **values; /* by id */
    IrFault fault;
} Verifier;

static IrNames shown_names(void) {
    return i18n_is_arabic() ? IR_NAMES_ARABIC : IR_NAMES_ENGLISH;
}

static bool fail_inst(Verifier *v, const IrInst *inst, const char *problem) {
    g_auto(LineWriter) writer = {0};
    line_writer_init(&writer, false);
    ir_write_inst(&writer, inst, shown_names());
    v->fault = (IrFault){arena_printf(v->arena, "`%s`: %s", writer.text->str, problem), inst->span};
    return false;
}

static bool fail_block(Verifier *v, const IrBlock *block, const char *problem) {
    g_autoptr(GString) label = g_string_new(NULL);
    ir_write_label(label, block, shown_names());
    v->fault = (IrFault){arena_printf(v->arena, "`%s`: %s", label->str, problem), block->span};
    return false;
}

static bool operands_are(const IrInst *inst, uint32_t first, IrType type) {
    for (uint32_t i = first; i < inst->operand_count; i++) {
        if (!ir_types_agree(ir_operand(inst, i)->type, type))
            return false;
    }
    return true;
}

static bool operand_is(const IrInst *inst, uint32_t index, IrType type) {
    return ir_types_agree(ir_operand(inst, index)->type, type);
}

static uint32_t expected_operands(const IrInst *inst) {
    switch (inst->op) {
    case IR_STORE:
    case IR_MEM_COPY:
        return 2;
    case IR_ALLOCA:
    case IR_NOP:
    case IR_TIMESTAMP:
    case IR_JUMP:
    case IR_UNREACHABLE:
        return 0;
    case IR_PHI:
        return ir_block_count(inst);
    case IR_CALL:
        return inst->signature->count + 1;
    case IR_VA_ARG:
        return inst->value.type == IR_VOID ? 2 : 1;
    case IR_ASM:
        return (uint32_t)(strlen(inst->assembly->inputs) + strlen(inst->assembly->outputs));
    case IR_RETURN:
        return inst->block->function->signature->result != IR_VOID;
    default:
        return ir_op_is_pure(inst->op) ? ir_op_arity(inst->op) : 1;
    }
}

static bool arithmetic_fits(IrOp op, IrType type) {
    if (op == IR_COPY)
        return true;
    if (op == IR_SQRT)
        return ir_type_is_real(type);
    if (op == IR_MUL_HIGH)
        return ir_type_is_integer(type) && ir_type_bits(type) >= 32;
    return ir_type_is_integer(type) || (ir_type_is_real(type) && (op <= IR_DIV || op == IR_NEG));
}

static bool cast_fits(IrOp op, IrType from, IrType to) {
    if (op == IR_BITCAST)
        return ir_type_size(from) == ir_type_size(to) && from != IR_PTR && to != IR_PTR &&
               ir_type_is_real(from) != ir_type_is_real(to);
    if (from == IR_PTR || to == IR_PTR)
        return ir_types_agree(from == IR_PTR ? to : from, IR_I64);
    return true;
}

static bool call_fits(const IrInst *call) {
    for (uint32_t i = 0; i < call->signature->count; i++) {
        if (!operand_is(call, i + 1, call->signature->params[i].type))
            return false;
    }
    return operand_is(call, 0, IR_PTR) && ir_types_agree(call->value.type, call->signature->result);
}

static bool assembly_fits(const IrInst *inst) {
    uint32_t inputs = (uint32_t)strlen(inst->assembly->inputs);
    for (uint32_t i = 0; i < inputs; i++) {
        if (!operand_is(inst, i, IR_I64))
            return false;
    }
    return operands_are(inst, inputs, IR_PTR);
}

static bool computes_on_vectors(const IrInst *inst) {
    return inst->op < IR_OFFSET && (inst->op >= IR_MIN || ir_is_on_vectors(inst));
}

static bool types_fit(const IrInst *inst) {
    IrType type = inst->value.type, read = inst->operand_type;
    if (inst->op <= IR_LOAD && type == IR_VOID)
        return false;
    if (computes_on_vectors(inst))
        return ir_vector_inst_fits(inst);
    switch (inst->op) {
    case IR_CAST:
    case IR_BITCAST:
        return operand_is(inst, 0, read) && cast_fits(inst->op, read, type);
    case IR_CMP:
        return type == IR_I1 && operands_are(inst, 0, read) &&
               (inst->predicate < IR_ULT || !ir_type_is_real(read));
    case IR_SELECT:
        return operand_is(inst, 0, IR_I1) && operands_are(inst, 1, type);
    case IR_OFFSET:
        return type == IR_PTR && operand_is(inst, 0, IR_PTR) && operand_is(inst, 1, IR_I64);
    case IR_PHI:
        return operands_are(inst, 0, type);
    case IR_ALLOCA:
        return type == IR_PTR && read != IR_VOID;
    case IR_STORE:
        return operand_is(inst, 0, read) && operand_is(inst, 1, IR_PTR);
    case IR_ASSIGN:
        return operand_is(inst, 0, inst->variable->value.type);
    case IR_CALL:
        return call_fits(inst);
    case IR_ASM:
        return assembly_fits(inst);
    case IR_BRANCH:
        return operand_is(inst, 0, IR_I1);
    case IR_SWITCH:
        return ir_type_is_integer(read) && operand_is(inst, 0, read);
    case IR_RETURN:
        return operands_are(inst, 0, inst->block->function->signature->result);
    default:
        if (inst->op <= IR_COPY)
            return operands_are(inst, 0, type) && arithmetic_fits(inst->op, type);
        return operands_are(inst, 0, IR_PTR);
    }
}

static bool is_defined(const Verifier *v, const IrValue *value) {
    if (value == NULL)
        return false;
    if (ir_as_symbol(value) != NULL)
        return !ir_as_symbol(value)->is_removed;
    return value->kind == IR_VALUE_CONSTANT ||
           (value->id < v->function->id_limit && v->values[value->id] == value);
}

static bool has_repeated_case(Verifier *v, const IrInst *inst) {
    Map seen = {0};
    for (uint32_t i = 1; i < ir_block_count(inst); i++) {
        void **slot = map_slot(&v->scratch, &seen, (uint64_t)inst->cases[i - 1]);
        if (*slot != NULL)
            return true;
        *slot = slot;
    }
    return false;
}

static const char *place_problem(const IrInst *inst) {
    const IrFunction *function = inst->block->function;
    if (ir_op_is_terminator(inst->op) && inst->next != NULL)
        return _("a jump or return must be the last instruction of its block");
    if (inst->op == IR_PHI && inst->prev != NULL && inst->prev->op != IR_PHI)
        return _("a phi must stand at the start of its block");
    if (inst->op == IR_ALLOCA && inst->block != function->first)
        return _("stack space must be reserved in the entry block");
    if (inst->op == IR_VA_START && !function->signature->is_variadic)
        return _("the function takes no variable arguments");
    return NULL;
}

static bool verify_inst(Verifier *v, const IrInst *inst) {
    if (inst->operand_count != expected_operands(inst))
        return fail_inst(v, inst, _("the number of operands is wrong"));
    for (uint32_t i = 0; i < inst->operand_count; i++) {
        const IrUse *use = &inst->operands[i];
        if (!is_defined(v, use->value))
            return fail_inst(v, inst, _("an operand is not defined in this function"));
        if (use->user != inst || (use->value->kind <= IR_VALUE_VARIABLE && *use->link != use))
            return fail_inst(v, inst, _("an operand is missing from its list of uses"));
    }
    if (inst->op == IR_ASSIGN && !is_defined(v, &inst->variable->value))
        return fail_inst(v, inst, _("an operand is not defined in this function"));
    if (computes_on_vectors(inst) &&
        !ir_vector_op_exists(inst->op, inst->predicate, ir_written_type(inst), inst->value.type))
        return fail_inst(v, inst, _("the instruction does not exist for lanes of this type"));
    if (!types_fit(inst))
        return fail_inst(v, inst, _("the types do not fit the instruction"));
    if (inst->op == IR_SWITCH && has_repeated_case(v, inst))
        return fail_inst(v, inst, _("a case is repeated"));
    const IrFunction *callee = inst->op == IR_CALL ? ir_callee(inst) : NULL;
    if (callee != NULL && v->function->module->checks_calls &&
        callee->symbol.linkage != IR_IMPORTED &&
        !ir_signatures_agree(inst->signature, callee->signature))
        return fail_inst(v, inst, _("the call does not match the function's signature"));
    const char *problem = place_problem(inst);
    return problem == NULL || fail_inst(v, inst, problem);
}

/* `seen` holds, for each block id, the last phi or block that claimed it. */
static bool verify_phis(Verifier *v, const IrBlock *block, const void **seen) {
    const void *previous = block;
    VEC_EACH(i, block->preds)
        seen[block->preds.items[i]->id] = previous;
    IR_EACH_PHI(phi, block) {
        bool matches = phi->operand_count == block->preds.count;
        for (uint32_t i = 0; matches && i < phi->operand_count; i++) {
            const IrBlock *pred = ir_block_at(phi, i);
            matches = pred != NULL && pred->function == v->function && seen[pred->id] == previous;
            if (matches)
                seen[pred->id] = phi;
        }
        if (!matches)
            return fail_inst(v, phi, _("a phi needs exactly one value for each predecessor"));
        previous = phi;
    }
    return true;
}

/* Compares each block's predecessors with the edges, by their number and the sum of their ids. */
static bool verify_edges(Verifier *v) {
    uint32_t limit = v->function->block_id_limit;
    uint64_t *sums = ARENA_ARRAY(&v->scratch, uint64_t, limit);
    const void **seen = ARENA_ARRAY(&v->scratch, const void *, limit);
    IR_EACH_BLOCK(block, v->function) {
        if (!ir_is_terminated(block))
            return fail_block(v, block, _("the block does not end in a jump or return"));
        for (uint32_t i = 0; i < ir_successor_count(block); i++) {
            const IrBlock *target = ir_successor(block, i);
            if (target == NULL || target->function != v->function)
                return fail_inst(v, block->last, _("the target is not a block of this function"));
            if (target == v->function->first)
                return fail_inst(v, block->last, _("nothing may jump to the entry block"));
            if (seen[target->id] != block->last)
                sums[target->id] += (1ull << 40) + block->id;
            seen[target->id] = block->last;
        }
    }
    IR_EACH_BLOCK(block, v->function) {
        VEC_EACH(i, block->preds)
            sums[block->id] -= (1ull << 40) + block->preds.items[i]->id;
        if (sums[block->id] != 0)
            return fail_block(v, block, _("the predecessors do not match the jumps"));
        if (!verify_phis(v, block, seen))
            return false;
    }
    return true;
}

static bool verify_insts(Verifier *v) {
    IrFunction *function = v->function;
    v->values = ARENA_ARRAY(&v->scratch, const IrValue *, function->id_limit);
    for (uint32_t i = 0; i < function->signature->count; i++)
        v->values[function->params[i]->value.id] = &function->params[i]->value;
    VEC_EACH(i, function->variables)
        v->values[function->variables.items[i]->value.id] = &function->variables.items[i]->value;
    IR_EACH_BLOCK(block, function) {
        IR_EACH_INST(inst, block)
            v->values[inst->value.id] = &inst->value;
    }
    IR_EACH_BLOCK(block, function) {
        IR_EACH_INST(inst, block) {
            if (!verify_inst(v, inst))
                return false;
        }
    }
    return true;
}

IrFault ir_verify(IrFunction *function, Arena *arena) {
    Verifier v = {.function = function, .arena = arena};
    if (ir_has_body(function) && verify_insts(&v))
        verify_edges(&v);
    arena_free(&v.scratch);
    return v.fault;
}

/* `passed` marks the instructions met so far, which settles the order within a block. */
static bool reaches_use(const IrInst *inst, uint32_t index, const bool *passed) {
    const IrInst *definition = ir_as_inst(ir_operand(inst, index));
    const IrBlock *place = inst->op == IR_PHI ? ir_block_at(inst, index) : inst->block;
    if (definition == NULL || place->order == IR_UNREACHED)
        return true;
    if (definition->block == place)
        return inst->op == IR_PHI || passed[definition->value.id];
    return definition->block->order != IR_UNREACHED && ir_dominates(definition->block, place);
}

IrFault ir_verify_ssa(IrFunction *function, Arena *arena) {
    Verifier v = {.function = function, .arena = arena};
    if (!ir_has_body(function))
        return v.fault;
    ir_need_dominators(function);
    g_autofree bool *passed = g_new0(bool, function->id_limit);
    VEC_EACH(i, function->order) {
        IR_EACH_INST(inst, function->order.items[i]) {
            for (uint32_t j = 0; j < inst->operand_count; j++) {
                if (!reaches_use(inst, j, passed)) {
                    fail_inst(&v, inst, _("an operand is not defined on every path to this use"));
                    return v.fault;
                }
            }
            passed[inst->value.id] = true;
        }
    }
    return v.fault;
}
