/* Replaces a switch whose cases only choose constants by loads from tables of those constants.
 * Needs SSA form. It adds globals, so it runs before the module is summarized.
 *
 * Sayle, "A Superoptimizer Analysis of Multiway Branch Code Generation", 2008. */
#include "ir/evaluate.h"
#include "opt/rewrite.h"

#define MIN_CASES 4
#define MAX_ENTRIES 1024
#define ENTRIES_PER_CASE 12
#define MAX_TABLES 4
#define MAX_JOIN_SIZE (2 * MAX_ENTRIES) /* in edges, which each case searches */

typedef struct Lookup {
    IrInst *inst;  /* the switch */
    IrBlock *join; /* whose phis take the constants; NULL if each case returns one */
    int64_t low;
    uint32_t span;    /* the cases lie among this many values from `low` */
    bool has_default; /* it chooses constants too, which go in one more entry */
} Lookup;

/* The block from which an edge of the switch comes to the join. */
static IrBlock *last_step(const Lookup *lookup, uint32_t edge) {
    IrBlock *target = ir_block_at(lookup->inst, edge);
    return target == lookup->join ? lookup->inst->block : target;
}

/* What an edge gives to a phi of the join or, with no phi, returns. */
static IrValue *chosen(const Lookup *lookup, uint32_t edge, const IrInst *phi) {
    const IrBlock *block = last_step(lookup, edge);
    return phi != NULL ? ir_phi_value(phi, block) : ir_operand(block->last, 0);
}

static bool is_datum(const IrValue *value) {
    const IrSymbol *symbol = ir_as_symbol(value);
    return symbol != NULL ? symbol->linkage != IR_IMPORTED : opt_is_constant(value);
}

static bool chooses_constants(const Lookup *lookup, uint32_t edge) {
    const IrBlock *target = ir_block_at(lookup->inst, edge);
    if (lookup->join == NULL)
        return target->first->op == IR_RETURN && target->first->operand_count == 1 &&
               is_datum(chosen(lookup, edge, NULL));
    if (lookup->join->preds.count > MAX_JOIN_SIZE ||
        (target != lookup->join &&
         (target->first->op != IR_JUMP || ir_successor(target, 0) != lookup->join)))
        return false;
    uint32_t count = 0;
    IR_EACH_PHI(phi, lookup->join)
        if (++count > MAX_TABLES || !is_datum(chosen(lookup, edge, phi)))
            return false;
    return count > 0;
}

static bool find_lookup(IrInst *inst, Lookup *lookup) {
    uint32_t cases = ir_block_count(inst) - 1;
    if (cases < MIN_CASES || cases > MAX_ENTRIES || inst->operand_type == IR_I1)
        return false;
    IrBlock *first = ir_block_at(inst, 1);
    *lookup = (Lookup){inst,
                       first->first->op == IR_JUMP  ? ir_successor(first, 0)
                       : first->first->op == IR_PHI ? first
                                                    : NULL,
                       inst->cases[0]};
    int64_t high = lookup->low;
    for (uint32_t i = 0; i < cases; i++) {
        if (!chooses_constants(lookup, i + 1))
            return false;
        lookup->low = MIN(lookup->low, inst->cases[i]);
        high = MAX(high, inst->cases[i]);
    }
    uint64_t distance = (uint64_t)high - (uint64_t)lookup->low;
    if (distance >=
        MIN(MIN(MAX_ENTRIES, cases * ENTRIES_PER_CASE), opt_type_mask(inst->operand_type)))
        return false;
    lookup->span = distance + 1;
    lookup->has_default = chooses_constants(lookup, 0);
    return lookup->has_default || lookup->span == cases;
}

static IrGlobal *add_table(const Lookup *lookup, IrType type) {
    const IrFunction *function = lookup->inst->block->function;
    IrModule *module = function->module;
    g_autofree char *name =
        g_strdup_printf("%s.%u", function->symbol.name->text, module->globals.count);
    IrGlobal *table = ir_add_global(module, ir_unique_name(module, name_of(module->names, name)),
                                    IR_INTERNAL, type, lookup->span + lookup->has_default);
    table->is_constant = true;
    table->symbol.is_library = function->symbol.is_library;
    table->symbol.span = lookup->inst->span;
    return table;
}

/* `edges` says which edge of the switch each entry stands for. */
static IrValue *look_up(const Lookup *lookup, IrBuilder *builder, const uint32_t *edges,
                        IrValue *index, const IrInst *phi) {
    Arena *arena = &builder->function->module->arena;
    IrType type = phi != NULL ? phi->value.type : builder->function->signature->result;
    IrGlobal *table = add_table(lookup, type);
    uint64_t size = ir_type_size(type);
    uint8_t *bytes = ARENA_ARRAY(arena, uint8_t, table->count * size);
    for (uint32_t i = 0; i < table->count; i++) {
        const IrValue *value = chosen(lookup, edges[i], phi);
        IrDatum datum = {i * size, size, .target = ir_as_symbol(value)};
        if (datum.target == NULL) {
            ir_scalar_write(type, ir_scalar_of(value), bytes + datum.offset);
            datum.bytes = bytes + datum.offset;
        }
        if (i > 0 && datum.bytes != NULL && VEC_LAST(table->data).bytes != NULL)
            VEC_LAST(table->data).size += size;
        else
            VEC_PUSH(arena, table->data, datum);
    }
    return ir_build_load(builder, type,
                         ir_build_offset(builder, &table->symbol.value, index, (int64_t)size));
}

/* Ends a new block in loads of what the cases chose. */
static void build_loads(const Lookup *lookup, IrBuilder *builder, IrValue *index, Arena *arena) {
    const IrInst *inst = lookup->inst;
    uint32_t *edges = ARENA_ARRAY(arena, uint32_t, lookup->span + 1);
    for (uint32_t edge = 1; edge < ir_block_count(inst); edge++)
        edges[inst->cases[edge - 1] - lookup->low] = edge;
    index = ir_build_cast(builder, ir_type_unsigned(index->type), index, IR_I64);
    if (lookup->join == NULL) {
        ir_build_return(builder, look_up(lookup, builder, edges, index, NULL));
        return;
    }
    IR_EACH_PHI(phi, lookup->join)
        ir_phi_add(phi, look_up(lookup, builder, edges, index, phi), builder->block);
    ir_build_jump(builder, lookup->join);
}

static void convert(IrFunction *function, const Lookup *lookup, Arena *arena) {
    IrInst *inst = lookup->inst;
    IrBlock *head = inst->block;
    IrBlock *otherwise = ir_block_at(inst, 0);
    IrType type = inst->operand_type;
    IR_BECAUSE(function,
               _("The cases of the switch on %s only choose constants, so a table holds them"),
               ir_quote(function, ir_operand(inst, 0)));
    IrBuilder builder = ir_builder_before(inst);
    IrValue *index = ir_operand(inst, 0);
    if (lookup->low != 0)
        index = ir_build_binary(&builder, IR_ADD, type, index,
                                ir_const_int(function, type, (int64_t) - (uint64_t)lookup->low));
    IrValue *span = ir_const_int(function, type, lookup->span);
    IrValue *is_inside = ir_build_cmp(&builder, IR_ULT, type, index, span);
    if (lookup->has_default)
        index = ir_build_select(&builder, type, is_inside, index, span);
    IrBlock *loads = builder.block = ir_block_new(function, IR_BLOCK_CASE, head, inst->span);
    loads->origin = head->id;
    builder.before = NULL;
    build_loads(lookup, &builder, index, arena);

    if (lookup->has_default) {
        opt_redirect(head, loads);
        return;
    }
    ir_fold_terminator(head, otherwise);
    ir_remove(head->last);
    builder.block = head;
    ir_build_branch(&builder, is_inside, loads, otherwise);
}

static void run(Optimizer *optimizer, IrFunction *function) {
    IR_EACH_BLOCK(block, function) {
        Lookup lookup;
        if (block->last->op == IR_SWITCH && find_lookup(block->last, &lookup))
            convert(function, &lookup, optimizer->scratch);
    }
    ir_remove_unreachable_blocks(function);
}

const Pass switch_tables_pass = {
    {"switch-tables", "جداول_الاختيار",
     N_("A switch that only chooses a constant, such as the length of a month, needs no jump. The constants go in a table, and the tested value is the index.")},
    run,
};
