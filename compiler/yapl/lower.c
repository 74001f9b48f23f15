/* Lowers one function. Labels and jumps cut the code into blocks. A temporary that stays within a
 * block is a value at once; any other gets a stack slot, for mem2reg to promote. Every value is a
 * 16-bit word, and an address is an unsigned offset into the data space. */
#include "yapl/module.h"

#define WORD_BITS 16

typedef VEC(IrValue *) Values;

typedef struct Lowering {
    YaplModule *module;
    YaplFunction *function;
    IrFunction *ir;
    IrBuilder builder; /* its block is NULL after a jump */
    IrInst *last_slot;
    const YaplInst *inst;
    IrValue *frame;     /* SP after the prologue, for a frame in the data space */
    IrValue *caller_sp; /* and before it */
    IrValue *parameter_slots[YAPL_REGISTER_PARAMETERS];
    /* Arguments set in this block and not yet used. They nest as calls do. */
    Values pending[YAPL_MAX_PARAMETERS];
    Values argument_slots[YAPL_MAX_PARAMETERS];  /* the outermost call's first */
    const int32_t *waiting[YAPL_MAX_PARAMETERS]; /* from yapl_count_arguments, once needed */
} Lowering;

static IrValue *word(Lowering *l, int64_t bits) {
    return ir_const_int(l->ir, IR_I16, bits);
}

static IrValue *add_slot(Lowering *l, IrType type, uint64_t count, const Name *name, Span span) {
    IrBuilder builder = ir_builder_at_end(l->ir->first, span);
    builder.before = l->last_slot != NULL ? l->last_slot->next : l->ir->first->first;
    IrInst *slot = l->last_slot = ir_build(&builder, IR_ALLOCA, IR_PTR, 0, NULL);
    slot->operand_type = type;
    slot->count = count;
    slot->name = name;
    return &slot->value;
}

static IrValue *plus(Lowering *l, IrValue *value, int32_t number) {
    return number == 0 ? value
                       : ir_build_binary(&l->builder, IR_ADD, IR_I16, value, word(l, number));
}

static IrValue *read_sp(Lowering *l) {
    return ir_build_load(&l->builder, IR_I16, yapl_stack_pointer(l->module));
}

static IrValue *write_sp(Lowering *l, IrValue *value) {
    ir_build_store(&l->builder, IR_I16, value, yapl_stack_pointer(l->module));
    return value;
}

static IrValue *temporary_slot(Lowering *l, YaplEntity *temporary) {
    if (temporary->lowered == NULL)
        temporary->lowered =
            add_slot(l, IR_I16, 1, temporary->symbol->name, temporary->symbol->span);
    return temporary->lowered;
}

static IrValue *evaluate(Lowering *l, const YaplOperand *operand) {
    YaplEntity *entity = operand->entity;
    if (operand->is_on_stack)
        return plus(l, read_sp(l), operand->number);
    if (entity == NULL || entity->kind != YAPL_TEMPORARY)
        return word(l, (int64_t)operand->number + (entity != NULL ? entity->value : 0));
    IrValue *value = entity->crosses_blocks
                         ? ir_build_load(&l->builder, IR_I16, temporary_slot(l, entity))
                         : entity->lowered;
    return plus(l, value, operand->number);
}

static void assign(Lowering *l, YaplEntity *temporary, IrValue *value) {
    IrInst *inst = ir_as_inst(value);
    if (inst != NULL && ir_op_has_name(inst->op) && inst->name == NULL)
        inst->name = temporary->symbol->name;
    if (temporary->crosses_blocks)
        ir_build_store(&l->builder, IR_I16, value, temporary_slot(l, temporary));
    else
        temporary->lowered = value;
}

static IrValue *in_memory(Lowering *l, IrValue *address) {
    IrValue *offset = ir_as_constant(address) != NULL
                          ? ir_const_int(l->ir, IR_I64, ir_const_as(address, IR_U16))
                          : ir_build_cast(&l->builder, IR_U16, address, IR_I64);
    return ir_build_offset(&l->builder, yapl_memory(l->module), offset, 1);
}

static const YaplVariable *find_variable(const YaplVariable *variables, uint32_t count,
                                         int32_t position) {
    for (uint32_t i = 0; i < count; i++) {
        if (variables[i].position == position)
            return &variables[i];
    }
    return NULL;
}

static int compare_with_cell(const void *key, const void *member) {
    const YaplCell *cell = member;
    int32_t offset = *(const int32_t *)key;
    return offset < cell->offset ? -1 : offset >= cell->offset + cell->size;
}

/* The byte at this offset from where SP stood after the prologue. */
static IrValue *in_frame(Lowering *l, int32_t offset) {
    const YaplFunction *function = l->function;
    if (function->is_frame_in_memory)
        return in_memory(l, plus(l, l->frame, offset));
    YaplCell *cell = bsearch(&offset, function->cells.items, function->cells.count, sizeof *cell,
                             compare_with_cell);
    if (cell->slot == NULL) {
        const YaplVariable *local =
            find_variable(function->locals.items, function->locals.count, cell->offset);
        bool is_word = cell->is_whole && cell->size == 2;
        cell->slot = add_slot(l, is_word ? IR_I16 : IR_I8, is_word ? 1 : cell->size,
                              local != NULL ? local->name : NULL,
                              local != NULL ? local->span : l->builder.span);
    }
    if (offset == cell->offset)
        return cell->slot;
    return ir_build_offset(&l->builder, cell->slot,
                           ir_const_int(l->ir, IR_I64, offset - cell->offset), 1);
}

static IrValue *locate(Lowering *l, const YaplOperand *address) {
    if (address->is_on_stack && !l->function->is_frame_in_memory)
        return in_frame(l, address->number - l->inst->pushed);
    return in_memory(l, evaluate(l, address));
}

/* NULL for one in a register that is never set. */
static IrValue *parameter_home(Lowering *l, uint32_t index) {
    if (index < YAPL_REGISTER_PARAMETERS)
        return l->parameter_slots[index];
    return in_frame(l, yapl_parameter_offset(l->function, index));
}

static void push(Lowering *l, IrValue *value) {
    IrValue *top = l->function->is_frame_in_memory
                       ? in_memory(l, write_sp(l, plus(l, read_sp(l), -2)))
                       : in_frame(l, -l->inst->pushed - 2);
    ir_build_store(&l->builder, IR_I16, value, top);
}

static IrValue *pop(Lowering *l) {
    if (!l->function->is_frame_in_memory)
        return ir_build_load(&l->builder, IR_I16, in_frame(l, -l->inst->pushed));
    IrValue *top = read_sp(l);
    write_sp(l, plus(l, top, 2));
    return ir_build_load(&l->builder, IR_I16, in_memory(l, top));
}

/* The word that a value is known to be, or -1. */
static int64_t known_word(const IrValue *value) {
    const IrInst *copy = ir_as_op(value, IR_COPY);
    value = copy != NULL ? ir_operand(copy, 0) : value;
    return ir_as_constant(value) != NULL ? ir_const_as(value, IR_U16) : -1;
}

/* The IR takes a count modulo the width; here a large one shifts everything out. */
static IrValue *shift(Lowering *l, IrValue *value, IrValue *count) {
    const YaplOpcode *opcode = l->inst->opcode;
    IrBuilder *builder = &l->builder;
    if (known_word(count) >= 0 && known_word(count) < WORD_BITS)
        return ir_build_binary(builder, opcode->operation, opcode->type, value, count);
    IrValue *is_small = ir_build_cmp(builder, IR_ULT, IR_U16, count, word(l, WORD_BITS));
    if (ir_type_is_signed(opcode->type))
        return ir_build_binary(
            builder, IR_SHR, IR_I16, value,
            ir_build_select(builder, IR_I16, is_small, count, word(l, WORD_BITS - 1)));
    IrValue *shifted = ir_build_binary(builder, opcode->operation, opcode->type, value, count);
    return ir_build_select(builder, IR_I16, is_small, shifted, word(l, 0));
}

static IrBlock *new_block(Lowering *l, IrBlockRole role) {
    return ir_block_new(l->ir, role, NULL, l->builder.span);
}

static void enter(Lowering *l, IrBlock *block) {
    ir_block_move(block, l->ir->last);
    l->builder.block = block;
}

static IrValue *divide(Lowering *l, IrValue *dividend, IrValue *divisor) {
    IrBuilder *builder = &l->builder;
    if (known_word(divisor) <= 0) {
        IrBlock *fault = new_block(l, IR_BLOCK_THEN), *rest = new_block(l, IR_BLOCK_JOIN);
        ir_build_branch(builder, ir_build_cmp(builder, IR_EQ, IR_I16, divisor, word(l, 0)), fault,
                        rest);
        enter(l, fault);
        yapl_build_stop(l->module, builder, _("division by zero"));
        ir_build_unreachable(builder);
        enter(l, rest);
    }
    return ir_build_binary(builder, l->inst->opcode->operation, l->inst->opcode->type, dividend,
                           divisor);
}

/* How many arguments of this index wait here, the innermost call's included. */
static uint32_t nesting_of(Lowering *l, int32_t index) {
    if (l->waiting[index] == NULL)
        l->waiting[index] = yapl_count_arguments(l->module->program, l->function, index);
    return MAX(l->waiting[index][l->inst - l->function->code.items], 1);
}

static IrValue *argument_slot(Lowering *l, int32_t index, uint32_t nesting) {
    Values *slots = &l->argument_slots[index];
    while (slots->count < nesting) {
        IrValue *slot = add_slot(l, IR_I16, 1, NULL, l->builder.span);
        VEC_PUSH(l->module->program->arena, *slots, slot);
    }
    return slots->items[nesting - 1];
}

/* Arguments that wait for a call in another block wait in memory. */
static void save_arguments(Lowering *l) {
    for (int32_t i = 0; i < YAPL_MAX_PARAMETERS; i++) {
        Values *pending = &l->pending[i];
        uint32_t nesting = pending->count > 0 ? nesting_of(l, i) : 0;
        for (; nesting > 0 && pending->count > 0; nesting--)
            ir_build_store(&l->builder, IR_I16, VEC_POP(*pending), argument_slot(l, i, nesting));
        pending->count = 0;
    }
}

static IrValue *call(Lowering *l) {
    const YaplOperand *target = &l->inst->operands[0];
    IrValue *arguments[YAPL_MAX_PARAMETERS] = {NULL};
    for (int32_t i = 0; i < l->inst->operands[1].number; i++)
        arguments[i] =
            l->pending[i].count > 0
                ? VEC_POP(l->pending[i])
                : ir_build_load(&l->builder, IR_I16, argument_slot(l, i, nesting_of(l, i)));
    if (target->entity != NULL) {
        IrFunction *callee = target->entity->function->lowered;
        IrInst *inst =
            ir_build_call(&l->builder, callee->signature, &callee->symbol.value, arguments);
        return inst->value.type == IR_VOID ? word(l, 0) : &inst->value;
    }
    IrValue *result = yapl_build_console_call(l->module, &l->builder, arguments[0]);
    return l->inst->result.name != NULL ? ir_build_cast(&l->builder, IR_I32, result, IR_I16) : NULL;
}

static IrBlock *block_at(Lowering *l, const YaplOperand *operand) {
    YaplEntity *label = operand->entity;
    if (label->lowered == NULL) {
        IrBlock *block =
            ir_block_new(l->ir, IR_BLOCK_PLAIN, NULL, l->function->code.items[label->value].span);
        block->label = label->symbol->name;
        label->lowered = block;
    }
    return label->lowered;
}

static void leave_function(Lowering *l, IrValue *value) {
    if (l->function->is_frame_in_memory)
        write_sp(l, l->caller_sp);
    ir_build_return(&l->builder, l->function->has_result ? value : NULL);
    l->builder.block = NULL;
}

/* The block where control goes on when a branch is not taken. */
static IrBlock *block_after(Lowering *l) {
    const YaplInst *next = l->inst + 1, *end = l->function->code.items + l->function->code.count;
    if (next < end && next->opcode->action == YAPL_LABEL)
        return block_at(l, &next->operands[0]);
    return ir_block_new(l->ir, IR_BLOCK_PLAIN, NULL, next < end ? next->span : l->builder.span);
}

static void lower_control(Lowering *l) {
    const YaplOpcode *opcode = l->inst->opcode;
    const YaplOperand *operands = l->inst->operands;
    IrBuilder *builder = &l->builder;
    if (builder->block != NULL)
        save_arguments(l);
    if (opcode->action == YAPL_RETURN) {
        leave_function(l, evaluate(l, &operands[0]));
    } else if (opcode->action == YAPL_BRANCH) {
        IrValue *holds =
            ir_build_cmp(builder, opcode->operation, IR_I16, evaluate(l, &operands[0]), word(l, 0));
        IrBlock *taken = block_at(l, &operands[1]), *next = block_after(l);
        ir_build_branch(builder, holds, taken, next);
        builder->block = NULL;
        if (next->label == NULL)
            enter(l, next);
    } else {
        IrBlock *target = block_at(l, &operands[0]);
        if (builder->block != NULL)
            ir_build_jump(builder, target);
        builder->block = NULL;
        if (opcode->action == YAPL_LABEL)
            enter(l, target);
    }
}

static IrValue *lower_arithmetic(Lowering *l) {
    const YaplOpcode *opcode = l->inst->opcode;
    IrBuilder *builder = &l->builder;
    IrValue *a = evaluate(l, &l->inst->operands[0]), *b = evaluate(l, &l->inst->operands[1]);
    switch (opcode->action) {
    case YAPL_COPY:
        if (opcode->type == IR_U8 && ir_as_constant(a) != NULL)
            a = word(l, ir_const_as(a, IR_U8));
        return ir_build_unary(builder, IR_COPY, IR_I16, a);
    case YAPL_UNARY:
        return ir_build_unary(builder, opcode->operation, opcode->type, a);
    case YAPL_DIVIDE:
        return divide(l, a, b);
    case YAPL_SHIFT:
        return shift(l, a, b);
    case YAPL_COMPARE:
        return ir_build_cast(builder, IR_I1,
                             ir_build_cmp(builder, opcode->operation, opcode->type, a, b), IR_I16);
    default:
        return ir_build_binary(builder, opcode->operation, opcode->type, a, b);
    }
}

/* Gives the result, if there is one. */
static IrValue *lower_operation(Lowering *l) {
    const YaplOperand *operands = l->inst->operands;
    IrType type = l->inst->opcode->type;
    IrBuilder *builder = &l->builder;
    IrValue *value = NULL;
    switch (l->inst->opcode->action) {
    case YAPL_LOAD:
        return ir_build_cast(builder, type, ir_build_load(builder, type, locate(l, &operands[0])),
                             IR_I16);
    case YAPL_STORE:
        value = ir_build_cast(builder, IR_I16, evaluate(l, &operands[1]), type);
        ir_build_store(builder, type, value, locate(l, &operands[0]));
        return NULL;
    case YAPL_PARAM:
        value = parameter_home(l, operands[0].number);
        return value != NULL ? ir_build_load(builder, IR_I16, value)
                             : ir_build_unary(builder, IR_COPY, IR_I16,
                                              &l->ir->params[operands[0].number]->value);
    case YAPL_SET_PARAM:
        value = evaluate(l, &operands[1]);
        ir_build_store(builder, IR_I16, value, parameter_home(l, operands[0].number));
        return NULL;
    case YAPL_PUSH:
        push(l, evaluate(l, &operands[0]));
        return NULL;
    case YAPL_POP:
        return pop(l);
    case YAPL_ARG:
        value = evaluate(l, &operands[1]);
        VEC_PUSH(l->module->program->arena, l->pending[operands[0].number], value);
        return NULL;
    case YAPL_CALL:
        return call(l);
    default:
        return lower_arithmetic(l);
    }
}

static void lower_instruction(Lowering *l, const YaplInst *inst) {
    l->inst = inst;
    l->builder.span = inst->span;
    if (l->builder.block == NULL && inst->opcode->action != YAPL_LABEL)
        enter(l, new_block(l, IR_BLOCK_DEAD));
    if (inst->opcode->action >= YAPL_LABEL) {
        lower_control(l);
        return;
    }
    const char *obstacle = yapl_obstacle(l->module->program, l->function, inst);
    if (obstacle != NULL)
        yapl_build_stop(l->module, &l->builder, obstacle);
    IrValue *value = obstacle != NULL ? word(l, 0) : lower_operation(l);
    if (inst->result.entity != NULL)
        assign(l, inst->result.entity, value);
}

static void lower_prologue(Lowering *l) {
    const YaplFunction *function = l->function;
    if (function->is_frame_in_memory) {
        l->caller_sp = read_sp(l);
        l->frame = write_sp(l, plus(l, l->caller_sp, -function->reserved));
    }
    uint32_t assigned = 0;
    VEC_EACH(i, function->code) {
        const YaplInst *inst = &function->code.items[i];
        if (inst->opcode->action == YAPL_SET_PARAM)
            assigned |= 1u << inst->operands[0].number;
    }
    for (uint32_t i = 0; i < function->parameter_count; i++) {
        IrLocal *param = l->ir->params[i];
        const YaplVariable *declared =
            find_variable(function->parameters.items, function->parameters.count, (int32_t)i);
        param->name = declared != NULL ? declared->name : NULL;
        param->span = l->builder.span = declared != NULL ? declared->span : function->symbol->span;
        if (i < YAPL_REGISTER_PARAMETERS && (assigned & 1u << i))
            l->parameter_slots[i] = add_slot(l, IR_I16, 1, param->name, param->span);
        IrValue *home = parameter_home(l, i);
        if (home != NULL)
            ir_build_store(&l->builder, IR_I16, &param->value, home);
    }
}

void yapl_lower_function(YaplModule *module, YaplFunction *function) {
    Span span = function->symbol->span;
    Lowering l = {module, function, function->lowered};
    l.builder = ir_builder_at_end(ir_block_new(l.ir, IR_BLOCK_ENTRY, NULL, span), span);
    lower_prologue(&l);
    VEC_EACH(i, function->code)
        lower_instruction(&l, &function->code.items[i]);
    l.builder.span = (Span){function->span.end - strlen("ENDFUNC"), function->span.end};
    if (l.builder.block != NULL)
        leave_function(&l, word(&l, 0));
}
