/* Leaves SSA form: each phi becomes a variable, assigned on every edge into its block. The copies
 * of an edge happen nowhere else, in a block of their own if need be, so none is lost; and they are
 * ordered as one parallel copy, so a swap survives. Takes any well-formed function.
 *
 * Boissinot, Darte, Rastello, Dupont de Dinechin and Guillon, "Revisiting Out-of-SSA Translation
 * for Correctness, Code Quality, and Efficiency", 2009. */
#include "opt/pass.h"

typedef struct Copy {
    IrLocal *variable;
    IrValue *source;  /* NULL once the copy is made */
    uint32_t readers; /* copies yet to be made that need the variable's old value */
    IrValue *saved;   /* that old value, where a cycle was broken */
} Copy;

/* The phis of one block. Their variables have consecutive ids. */
typedef struct Merge {
    IrFunction *function;
    IrBlock *block;
    Copy *copies;
    uint32_t count;
    IrBuilder builder;
} Merge;

/* The copy that overwrites a value, or NULL. */
static Copy *writer_of(const Merge *merge, const IrValue *value) {
    if (value->kind != IR_VALUE_VARIABLE)
        return NULL;
    uint32_t index = value->id - merge->copies[0].variable->value.id;
    return index < merge->count ? &merge->copies[index] : NULL;
}

static void aim_builder(Merge *merge, const Copy *copy) {
    merge->builder.span = copy->variable->span;
    merge->builder.origin = copy->variable->origin;
}

/* Makes a copy that nothing waits for, then each one that this sets free. */
static void emit_chain(Merge *merge, Copy *copy, const IrBlock *pred) {
    IrFunction *function = merge->function;
    while (copy != NULL && copy->source != NULL && copy->readers == 0) {
        Copy *writer = writer_of(merge, copy->source);
        IrValue *source = writer != NULL && writer->saved != NULL ? writer->saved : copy->source;
        IR_BECAUSE(function, _("The phi %s takes %s when control comes from %s"),
                   ir_quote(function, &copy->variable->value), ir_quote(function, copy->source),
                   ir_quote_block(function, pred));
        aim_builder(merge, copy);
        ir_build_assign(&merge->builder, copy->variable, source);
        copy->source = NULL;
        if (writer != NULL && writer->saved == NULL)
            writer->readers--;
        copy = writer;
    }
}

static void emit_parallel_copy(Merge *merge, const IrBlock *pred) {
    IrFunction *function = merge->function;
    for (uint32_t i = 0; i < merge->count; i++)
        emit_chain(merge, &merge->copies[i], pred);
    for (uint32_t i = 0; i < merge->count; i++) {
        Copy *copy = &merge->copies[i];
        if (copy->source == NULL)
            continue;
        IrValue *variable = &copy->variable->value;
        IR_BECAUSE(function, _("The phis exchange values, so the old %s is saved first"),
                   ir_quote(function, variable));
        aim_builder(merge, copy);
        copy->saved = ir_build_unary(&merge->builder, IR_COPY, variable->type, variable);
        copy->readers = 0;
        emit_chain(merge, copy, pred);
    }
}

static void assign_on_edge(Merge *merge, IrBlock *pred, IrValue *const *sources) {
    IrFunction *function = merge->function;
    bool has_copies = false;
    for (uint32_t i = 0; i < merge->count; i++) {
        Copy *copy = &merge->copies[i];
        *copy = (Copy){copy->variable, sources[i] != &copy->variable->value ? sources[i] : NULL};
        has_copies |= copy->source != NULL;
    }
    if (!has_copies)
        return;
    for (uint32_t i = 0; i < merge->count; i++) {
        const IrValue *source = merge->copies[i].source;
        Copy *writer = source != NULL ? writer_of(merge, source) : NULL;
        if (writer != NULL)
            writer->readers++;
    }
    IrBlock *block = pred;
    if (pred->last->op != IR_JUMP) {
        IR_BECAUSE(function, _("The copies for %s must run on this edge from %s and on no other"),
                   ir_quote_block(function, merge->block), ir_quote_block(function, pred));
        block = ir_split_edge(pred, merge->block, IR_BLOCK_EDGE);
    }
    merge->builder = ir_builder_before(block->last);
    emit_parallel_copy(merge, pred);
}

static IrLocal *variable_for(IrFunction *function, IrInst *phi) {
    IrLocal *variable = ir_variable_new(function, phi->value.type, phi->span);
    variable->number = phi->number;
    variable->name = phi->name;
    variable->origin = phi->value.id;
    IR_BECAUSE(function, _("A processor has no phi, so %s becomes a variable"),
               ir_quote(function, &phi->value));
    ir_replace_uses(&phi->value, &variable->value);
    return variable;
}

/* `pred_index` is scratch space indexed by block id. */
static void replace_phis(IrBlock *block, uint32_t *pred_index, Arena *arena) {
    IrFunction *function = block->function;
    Merge merge = {function, block};
    IR_EACH_PHI(phi, block)
        merge.count++;
    merge.copies = ARENA_ARRAY(arena, Copy, merge.count);
    uint32_t column = 0;
    IR_EACH_PHI(phi, block)
        merge.copies[column++].variable = variable_for(function, phi);

    uint32_t pred_count = block->preds.count;
    IrBlock **preds = arena_copy(arena, block->preds.items, sizeof(*preds) * pred_count);
    IrValue **sources = ARENA_ARRAY(arena, IrValue *, (size_t)pred_count * merge.count);
    for (uint32_t i = 0; i < pred_count; i++)
        pred_index[preds[i]->id] = i;
    column = 0;
    IR_EACH_PHI(phi, block) {
        for (uint32_t i = 0; i < phi->operand_count; i++)
            sources[(size_t)pred_index[ir_block_at(phi, i)->id] * merge.count + column] =
                ir_operand(phi, i);
        IR_BECAUSE(function, _("A processor has no phi, so %s becomes a variable"),
                   ir_quote(function, &phi->value));
        ir_replace(phi, &merge.copies[column++].variable->value);
    }
    for (uint32_t i = 0; i < pred_count; i++)
        assign_on_edge(&merge, preds[i], &sources[(size_t)i * merge.count]);
}

static void run(Optimizer *optimizer, IrFunction *function) {
    uint32_t *pred_index = NULL;
    /* A new edge block precedes only a block whose phis are gone, so it needs no index. */
    IR_EACH_BLOCK(block, function) {
        if (block->first->op != IR_PHI)
            continue;
        if (pred_index == NULL)
            pred_index = ARENA_ARRAY(optimizer->scratch, uint32_t, function->block_id_limit);
        replace_phis(block, pred_index, optimizer->scratch);
    }
}

const Pass out_of_ssa_pass = {
    {"out-of-ssa", "الخروج_من_SSA",
     N_("A processor has no phi instruction. Each phi becomes a variable, and every edge into its block assigns the value that belongs to that edge. The register allocator later removes most of these copies."),
     .is_required = true},
    run,
    .accepts_variables = true,
    .accepts_vectors = true,
};
