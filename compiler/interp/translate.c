/* Turns a function into an array of codes whose operands are slots. Phis become moves on edges. */
#include <stdlib.h>

#include "interp/machine.h"
#include "ir/vector.h"

typedef struct Translator {
    Machine *m;
    Routine *routine;
    Arena scratch;
    Operand *slots;   /* by value id, plus one */
    uint32_t *starts; /* by block id: the index of its first code */
    Map constant_slots;
    VEC(IrScalar) constants;
} Translator;

static uint32_t slots_for(const IrValue *value) {
    return ir_type_is_vector(value->type) ? 2 : 1;
}

/* Of a vector, either half. */
static IrScalar constant_value(Translator *t, const IrValue *value, const IrInst *user) {
    const IrSymbol *symbol = ir_as_symbol(value);
    if (ir_type_is_vector(value->type))
        return (IrScalar){.bits = (int64_t)ir_const_half(value)};
    if (symbol == NULL)
        return ir_scalar_of(value);
    if (map_get(&t->m->symbols, map_key(symbol)) == NULL)
        machine_refuse(t->m, INTERP_UNLINKED, t->routine->unit, user->span,
                       N_("`%s` is declared but defined nowhere"), symbol->name->text);
    return scalar_of(machine_address(t->m, symbol));
}

static Operand operand_for(Translator *t, const IrValue *value, const IrInst *user) {
    if (value->kind <= IR_VALUE_VARIABLE) {
        if (t->slots[value->id] == 0) {
            t->slots[value->id] = (Operand)t->routine->slot_count + 1;
            t->routine->slot_count += slots_for(value);
        }
        return t->slots[value->id] - 1;
    }
    void **known = map_slot(&t->scratch, &t->constant_slots, map_key(value));
    if (*known == NULL) {
        IrScalar scalar = constant_value(t, value, user);
        for (uint32_t i = 0; i < slots_for(value); i++)
            VEC_PUSH(&t->scratch, t->constants, scalar);
        *known = GUINT_TO_POINTER(t->constants.count);
    }
    return -(Operand)GPOINTER_TO_UINT(*known);
}

static void translate_edge(Translator *t, Edge *edge, const IrBlock *from, const IrBlock *to) {
    *edge = (Edge){.target = &t->routine->code[t->starts[to->id]], .from = from, .to = to};
    IR_EACH_PHI(phi, to)
        edge->move_count += slots_for(&phi->value);
    Move *move = ARENA_ARRAY(&t->m->arena, Move, edge->move_count);
    edge->moves = move;
    IR_EACH_PHI(phi, to) {
        Operand result = operand_for(t, &phi->value, phi);
        Operand source = operand_for(t, ir_phi_value(phi, from), phi);
        for (uint32_t i = 0; i < slots_for(&phi->value); i++)
            *move++ = (Move){result++, source++};
    }
    while (t->m->scratch.count < edge->move_count)
        VEC_PUSH(&t->m->arena, t->m->scratch, (IrScalar){0});
    VEC_PUSH(&t->m->arena, t->routine->edges, edge);
}

static int compare_cases(const void *a, const void *b) {
    int64_t x = ((const Case *)a)->value, y = ((const Case *)b)->value;
    return (x > y) - (x < y);
}

static void translate_terminator(Translator *t, Code *code, const IrInst *inst) {
    uint32_t count = ir_block_count(inst);
    code->edges = ARENA_ARRAY(&t->m->arena, Edge, count);
    for (uint32_t i = 0; i < count; i++)
        translate_edge(t, &code->edges[i], inst->block, ir_block_at(inst, i));
    if (inst->op != IR_SWITCH)
        return;
    Case *cases = ARENA_ARRAY(&t->m->arena, Case, count - 1);
    for (uint32_t i = 1; i < count; i++)
        cases[i - 1] = (Case){inst->cases[i - 1], &code->edges[i]};
    qsort(cases, count - 1, sizeof *cases, compare_cases);
    code->cases = cases;
}

static void translate_alloca(Translator *t, Code *code, const IrInst *inst) {
    Routine *routine = t->routine;
    uint64_t size = inst->count * ir_type_size(inst->operand_type);
    code->offset = routine->memory_size;
    VEC_PUSH(&t->m->arena, routine->locals,
             (MemoryObject){code->offset, size, OBJECT_VARIABLE, inst->name});
    routine->memory_size += (size + RED_ZONE + 15) / 16 * 16;
}

static void translate_call(Translator *t, Code *code, const IrInst *inst) {
    uint32_t count = inst->signature->count;
    code->site = ARENA_NEW(&t->m->arena, CallSite);
    code->site->arguments = ARENA_ARRAY(&t->m->arena, Operand, count);
    for (uint32_t i = 0; i < count; i++)
        code->site->arguments[i] = operand_for(t, ir_operand(inst, i + 1), inst);
    while (t->m->scratch.count < count)
        VEC_PUSH(&t->m->arena, t->m->scratch, (IrScalar){0});
}

/* An access must stay in the object of the pointer that its address was computed from. A pointer
 * that a loop advances may have left its object for the time being, so it vouches for nothing. */
static void translate_access(Translator *t, Code *code, const IrInst *inst) {
    bool is_load = inst->op == IR_LOAD;
    const IrValue *address = ir_operand(inst, is_load ? 0 : 1), *root = address;
    for (const IrInst *offset; (offset = ir_as_op(root, IR_OFFSET)) != NULL;)
        root = ir_operand(offset, 0);
    bool is_moving = root->kind == IR_VALUE_VARIABLE || ir_as_op(root, IR_PHI) != NULL ||
                     ir_as_op(root, IR_COPY) != NULL;
    code->c = operand_for(t, is_moving ? address : root, inst);

    const IrInst *slot = ir_as_op(address, IR_ALLOCA);
    if (slot != NULL && ir_type_size(is_load ? inst->value.type : inst->operand_type) == 8 &&
        slot->count * ir_type_size(slot->operand_type) >= 8)
        code->op = is_load ? CODE_LOAD_WORD : CODE_STORE_WORD;
}

static void translate_pure(Code *code, const IrInst *inst) {
    IrType type = inst->op == IR_CMP ? inst->operand_type : inst->value.type;
    bool is_simple = inst->op <= IR_MUL || (inst->op >= IR_AND && inst->op <= IR_XOR);
    if (is_simple && ir_type_is_integer(type) && type != IR_I1) {
        code->spare = (uint8_t)(64 - ir_type_bits(type));
    } else if (inst->op == IR_CMP && !ir_type_is_real(type) && type != IR_PTR &&
               inst->predicate < IR_ULT) {
        for (int order = -1; order <= 1; order++)
            code->spare |=
                ir_evaluate_cmp(inst->predicate, IR_I64, (IrScalar){.bits = order}, (IrScalar){0})
                << (order + 1);
    } else if (inst->op != IR_OFFSET && inst->op != IR_COPY) {
        code->op = CODE_EVALUATE;
    }
}

static void translate_inst(Translator *t, Code *code, const IrInst *inst) {
    *code = (Code){.op = inst->op, .inst = inst};
    Operand *operands[] = {&code->a, &code->b, &code->c};
    for (uint32_t i = 0; i < MIN(inst->operand_count, G_N_ELEMENTS(operands)); i++)
        *operands[i] = operand_for(t, ir_operand(inst, i), inst);
    if (inst->value.type != IR_VOID)
        code->result = operand_for(t, &inst->value, inst);

    if (ir_op_is_pure(inst->op)) {
        translate_pure(code, inst);
    } else if (ir_op_is_terminator(inst->op)) {
        translate_terminator(t, code, inst);
    } else if (inst->op == IR_ASSIGN) {
        code->op = ir_type_is_vector(inst->variable->value.type) ? CODE_VECTOR : IR_COPY;
        code->result = operand_for(t, &inst->variable->value, inst);
    } else if (inst->op == IR_ALLOCA) {
        translate_alloca(t, code, inst);
    } else if (inst->op == IR_LOAD || inst->op == IR_STORE) {
        translate_access(t, code, inst);
    } else if (inst->op == IR_CALL) {
        translate_call(t, code, inst);
    } else if (inst->op == IR_ASM) {
        machine_refuse(t->m, INTERP_REFUSED, t->routine->unit, inst->span,
                       N_("`%s` has inline assembly, which the interpreter cannot run"),
                       t->routine->function->symbol.name->text);
    }
    if (ir_is_on_vectors(inst))
        code->op = CODE_VECTOR;
}

void translate_routine(Machine *m, Routine *routine) {
    const IrFunction *function = routine->function;
    Translator t = {m, routine};
    t.slots = ARENA_ARRAY(&t.scratch, Operand, function->id_limit);
    t.starts = ARENA_ARRAY(&t.scratch, uint32_t, function->block_id_limit);
    for (uint32_t i = 0; i < function->signature->count; i++)
        operand_for(&t, &function->params[i]->value, NULL);
    routine->slot_count++; /* where an instruction with no operand looks */
    routine->memory_size = RED_ZONE;

    uint32_t count = 0;
    IR_EACH_BLOCK(block, function) {
        t.starts[block->id] = count;
        IR_EACH_INST(inst, block)
            count += inst->op != IR_PHI;
    }
    Code *code = routine->code = ARENA_ARRAY(&m->arena, Code, count);
    IR_EACH_BLOCK(block, function) {
        for (const IrInst *inst = ir_first_non_phi(block); inst != NULL; inst = inst->next)
            translate_inst(&t, code++, inst);
    }

    routine->constants = ARENA_ARRAY(&m->arena, IrScalar, t.constants.count) + t.constants.count;
    VEC_EACH(i, t.constants)
        *(routine->constants - 1 - i) = t.constants.items[i];
    arena_free(&t.scratch);
}
