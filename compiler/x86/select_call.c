/* Both sides of a call, and the other instructions that use fixed registers.
 *
 * Between the first move into an argument register and the call there are only more such moves,
 * which can take their operands from memory; so no register is needed while few are free. */
#include "x86/select.h"

#define CANARY at_anchor(ANCHOR_THREAD, 0, 40)

typedef struct Argument {
    Passing passing;
    Reg parts[2]; /* what goes into its registers, if that had to be computed */
} Argument;

static unsigned part_count(const Passing *passing) {
    return (passing->regs[0] != NO_REG) + (passing->regs[1] != NO_REG);
}

static unsigned part_size(const Passing *passing, unsigned part) {
    return MIN(passing->content - 8 * part, 8);
}

static uint32_t add_parameter_slot(Selector *selector, const IrLocal *param, Passing passing) {
    Slot slot = {SLOT_VARIABLE,       .align = 8,
                 .element = IR_U8,    .size = align_up(passing.content, 8),
                 .name = param->name, .span = param->span};
    if (part_count(&passing) == 0) {
        slot.kind = SLOT_INCOMING_ARGUMENTS;
        slot.offset = (int32_t)passing.offset;
    }
    return machine_new_slot(selector->function, slot);
}

void isel_plan_entry(Selector *selector) {
    MFunction *function = selector->function;
    const IrSignature *signature = function->ir->signature;
    ArgumentCursor cursor = abi_first_argument(function->abi);
    for (uint32_t i = 0; i < signature->count; i++) {
        const IrLocal *param = function->ir->params[i];
        Passing passing = abi_next_argument(function->abi, &cursor, &signature->params[i]);
        if (passing.content != 0)
            selector->values[param->value.id].slot =
                add_parameter_slot(selector, param, passing) + 1;
        if (signature->params[i].is_result)
            selector->result = passing;
    }
    selector->named = cursor;
    function->slots.items[INCOMING_SLOT].size = cursor.stack;
    if (signature->is_variadic && !function->abi->is_windows) {
        Slot slot = {SLOT_VARIABLE, .align = 16, .size = REGISTER_SAVE_SIZE};
        selector->register_save_slot = machine_new_slot(function, slot);
    }
    Frame *frame = &function->frame;
    frame->has_canary |= function->options->stack_protector == STACK_PROTECTOR_ALL;
    frame->has_canary &= !function->abi->is_windows;
    if (frame->has_canary) {
        selector->canary_slot = machine_new_slot(function, (Slot){SLOT_CANARY, 8, .size = 8});
        selector->canary_failure = isel_new_block(selector, IR_BLOCK_DEAD);
        selector->canary_failure->is_cold = true;
    }
}

static void receive_in_registers(Selector *selector, const IrLocal *param, Passing passing) {
    const ValueState *state = &selector->values[param->value.id];
    if (passing.content == 0) {
        if (state->reg == NO_REG)
            return;
        isel_copy(selector, state->reg, passing.regs[0], isel_size(param->value.type));
        ISEL_BECAUSE(selector, _("The calling convention delivers this parameter in `%s`"),
                     reg_name(passing.regs[0], 8));
        return;
    }
    for (unsigned part = 0; part < part_count(&passing); part++) {
        Reg reg = passing.regs[part];
        isel_emit(selector, transfer_op(reg >= XMM0, 8), 8,
                  at_anchor(ANCHOR_SLOT, state->slot - 1, (int32_t)(8 * part)), in_reg(reg));
    }
}

static void receive_on_stack(Selector *selector, const IrLocal *param, Passing passing) {
    Reg reg = selector->values[param->value.id].reg;
    if (reg == NO_REG)
        return;
    Operand memory = at_anchor(ANCHOR_SLOT, INCOMING_SLOT, (int32_t)passing.offset);
    isel_load(selector, reg, memory, param->value.type);
    VEC_LAST(selector->function->spare).flags |= INST_CONSTANT;
    ISEL_BECAUSE(selector, _("The calling convention delivers this parameter on the stack"));
}

static void receive_parameters(Selector *selector, bool from_registers) {
    const IrFunction *ir = selector->function->ir;
    ArgumentCursor cursor = abi_first_argument(selector->x86->abi);
    for (uint32_t i = 0; i < ir->signature->count; i++) {
        const IrParamType *type = &ir->signature->params[i];
        Passing passing = abi_next_argument(selector->x86->abi, &cursor, type);
        if ((type->is_result && passing.content != 0) ||
            (part_count(&passing) > 0) != from_registers)
            continue;
        selector->span = span_is_set(ir->params[i]->span) ? ir->params[i]->span : ir->symbol.span;
        (from_registers ? receive_in_registers : receive_on_stack)(selector, ir->params[i],
                                                                   passing);
    }
    selector->span = ir->symbol.span;
}

void isel_entry(Selector *selector) {
    if (selector->function->ir->signature->is_variadic)
        isel_save_variadic_registers(selector);
    receive_parameters(selector, true);
    receive_parameters(selector, false);
    if (selector->function->frame.has_canary) {
        Operand canary = in_reg(isel_temporary(selector, false));
        isel_emit(selector, M_MOV, 8, canary, CANARY);
        isel_emit(selector, M_MOV, 8, at_anchor(ANCHOR_SLOT, selector->canary_slot, 0), canary);
        ISEL_BECAUSE(selector,
                     _("A secret value is put between the arrays and the return address"));
    }
}

static void pass_on_stack(Selector *selector, const IrValue *value, IrType type, Passing passing) {
    Operand memory = at_reg(RSP, (int32_t)passing.offset);
    if (passing.content != 0) {
        isel_copy_memory(selector, memory, isel_address(selector, value), passing.content);
    } else if (ir_type_size(type) < 4) {
        isel_emit(selector, M_MOV, 4, memory, in_reg(isel_widened(selector, value, type)));
    } else {
        isel_store_value(selector, memory, value, ir_type_size(type));
        ISEL_BECAUSE(selector,
                     _("The argument registers are all taken, so this goes on the stack"));
    }
}

static void load_parts(Selector *selector, Argument *argument, const IrValue *pointer) {
    Operand memory = isel_address(selector, pointer);
    const Passing *passing = &argument->passing;
    for (unsigned part = 0; part < part_count(passing); part++)
        argument->parts[part] =
            isel_load_bytes(selector, displaced(memory, (int32_t)(8 * part)),
                            part_size(passing, part), passing->regs[part] >= XMM0);
}

static RegSet place_parts(Selector *selector, const Argument *argument) {
    RegSet used = 0;
    for (unsigned part = 0; part < part_count(&argument->passing); part++) {
        isel_copy(selector, argument->passing.regs[part], argument->parts[part], 8);
        used |= REG_BIT(argument->passing.regs[part]);
    }
    return used;
}

/* Everything that needs a register of its own. */
static void prepare_argument(Selector *selector, const IrInst *call, uint32_t index,
                             Argument *argument) {
    const IrParamType *type = &call->signature->params[index];
    const IrValue *value = ir_operand(call, index + 1);
    if (part_count(&argument->passing) == 0)
        pass_on_stack(selector, value, type->type, argument->passing);
    else if (argument->passing.content != 0 && !type->is_result)
        load_parts(selector, argument, value);
}

static RegSet place_argument(Selector *selector, const IrInst *call, uint32_t index,
                             const Argument *argument) {
    const IrParamType *type = &call->signature->params[index];
    const IrValue *value = ir_operand(call, index + 1);
    Reg reg = argument->passing.regs[0];
    if (argument->passing.content != 0 || reg == NO_REG)
        return type->is_result ? 0 : place_parts(selector, argument);
    if (ir_type_size(type->type) < 4)
        isel_extend(selector, reg, value, type->type, 4);
    else
        isel_move(selector, reg, value);
    ISEL_BECAUSE(selector, _("The calling convention puts this argument in `%s`"),
                 reg_name(reg, 8));
    const Abi *abi = selector->x86->abi;
    if (!abi->is_windows || !call->signature->is_variadic || reg < XMM0)
        return REG_BIT(reg);
    Reg twin = abi->general_arguments[reg - XMM0];
    isel_emit(selector, M_FROM_SSE, 8, in_reg(twin), in_reg(reg));
    ISEL_BECAUSE(selector, _("Windows passes a variadic real in a general register as well"));
    return REG_BIT(reg) | REG_BIT(twin);
}

static void take_result(Selector *selector, const IrInst *call, Argument *first) {
    IrType type = call->value.type;
    if (isel_result(selector, call) != NO_REG) {
        Reg from = ir_type_is_real(type) ? XMM0 : RAX;
        isel_copy(selector, isel_result(selector, call), from, isel_size(type));
        ISEL_BECAUSE(selector, _("A function returns its result in `%s`"), reg_name(from, 8));
    }
    const Passing *passing = &first->passing;
    if (call->signature->count == 0 || !call->signature->params[0].is_result ||
        passing->content == 0)
        return;
    for (unsigned part = 0; part < part_count(passing); part++) {
        first->parts[part] = isel_temporary(selector, passing->regs[part] >= XMM0);
        isel_copy(selector, first->parts[part], passing->regs[part], 8);
    }
    Operand memory = isel_address(selector, ir_operand(call, 1));
    for (unsigned part = 0; part < part_count(passing); part++)
        isel_store_bytes(selector, displaced(memory, (int32_t)(8 * part)), first->parts[part],
                         part_size(passing, part));
}

bool isel_is_tail_call(const Selector *selector, const IrInst *inst) {
    if (inst == NULL || inst->op != IR_CALL || (inst->flags & IR_TAIL_CALL) == 0)
        return false;
    const IrInst *next = inst->next;
    if (next->op != IR_RETURN || (next->operand_count > 0 && ir_operand(next, 0) != &inst->value))
        return false;
    if (selector->function->frame.has_canary || part_count(&selector->result) > 0)
        return false;
    const Abi *abi = selector->x86->abi;
    ArgumentCursor cursor = abi_first_argument(abi);
    for (uint32_t i = 0; i < inst->signature->count; i++) {
        if (inst->signature->params[i].aggregate.size != 0)
            return false;
        abi_next_argument(abi, &cursor, &inst->signature->params[i]);
    }
    /* The Windows unwinder knows an epilogue only by a direct jump. */
    return cursor.stack == abi->shadow_space && (ir_callee(inst) != NULL || !abi->is_windows);
}

void isel_call(Selector *selector, const IrInst *inst) {
    MFunction *function = selector->function;
    const IrSignature *signature = inst->signature;
    bool is_tail = isel_is_tail_call(selector, inst);
    Argument *arguments = ARENA_ARRAY(function->scratch, Argument, signature->count + 1);
    ArgumentCursor cursor = abi_first_argument(function->abi);
    for (uint32_t i = 0; i < signature->count; i++) {
        arguments[i].passing = abi_next_argument(function->abi, &cursor, &signature->params[i]);
        prepare_argument(selector, inst, i, &arguments[i]);
    }
    const IrFunction *callee = ir_callee(inst);
    Operand target = callee != NULL ? to_symbol(module_symbol(selector->x86, &callee->symbol))
                                    : in_reg(isel_reg(selector, ir_operand(inst, 0)));
    RegSet used = 0;
    for (uint32_t i = 0; i < signature->count; i++)
        used |= place_argument(selector, inst, i, &arguments[i]);
    if (signature->is_variadic && !function->abi->is_windows) {
        isel_move_integer(selector, RAX, cursor.sse, 4);
        ISEL_BECAUSE(selector, _("`al` tells a variadic function how many reals are in registers"));
        used |= REG_BIT(RAX);
    }
    if (is_tail && callee == NULL) {
        isel_copy(selector, R11, target.reg, 8); /* the epilogue leaves it alone */
        target = in_reg(R11);
    }
    isel_emit(selector, is_tail ? M_TAIL_CALL : M_CALL, 8, NO_OPERAND, target)->immediate =
        (int32_t)used;
    if (is_tail)
        return;
    function->frame.has_calls = true;
    function->frame.outgoing = MAX(function->frame.outgoing, cursor.stack);
    selector->epoch = NO_EPOCH;
    take_result(selector, inst, &arguments[0]);
}

static void check_canary(Selector *selector) {
    Operand canary = in_reg(isel_temporary(selector, false));
    MBlock *intact = isel_new_block(selector, IR_BLOCK_EXIT);
    isel_emit(selector, M_MOV, 8, canary, at_anchor(ANCHOR_SLOT, selector->canary_slot, 0));
    isel_emit(selector, M_SUB, 8, canary, CANARY);
    ISEL_BECAUSE(selector, _("If the secret value has changed, an array was overrun"));
    isel_jump_if(selector, CC_NE, selector->canary_failure);
    isel_jump(selector, intact);
    isel_start_block(selector, intact);
}

void isel_canary_failure(Selector *selector) {
    if (selector->canary_failure == NULL)
        return;
    isel_start_block(selector, selector->canary_failure);
    uint32_t symbol = module_runtime_symbol(selector->x86, "__stack_chk_fail");
    isel_emit(selector, M_CALL, 8, NO_OPERAND, to_symbol(symbol));
    isel_emit(selector, M_UD2, 0, NO_OPERAND, NO_OPERAND);
    selector->function->frame.has_calls = true;
}

void isel_return(Selector *selector, const IrInst *inst) {
    if (isel_is_tail_call(selector, inst->prev))
        return;
    if (selector->function->frame.has_canary)
        check_canary(selector);
    RegSet used = 0;
    const IrValue *value = inst->operand_count > 0 ? ir_operand(inst, 0) : NULL;
    if (part_count(&selector->result) > 0)
        value = &selector->function->ir->params[0]->value;
    if (selector->result.content != 0) {
        Argument result = {selector->result};
        load_parts(selector, &result, value);
        used = place_parts(selector, &result);
    } else if (value != NULL) {
        Reg reg = ir_type_is_real(value->type) ? XMM0 : RAX;
        isel_move(selector, reg, value);
        ISEL_BECAUSE(selector, _("A function returns its result in `%s`"), reg_name(reg, 8));
        used = REG_BIT(reg);
    }
    isel_emit(selector, M_RET, 0, NO_OPERAND, NO_OPERAND)->immediate = (int32_t)used;
}

static Reg constrained(char letter) {
    return letter == 'a' ? RAX : letter == 'c' ? RCX : RDX;
}

void isel_assembly(Selector *selector, const IrInst *inst) {
    MFunction *function = selector->function;
    const IrAssembly *assembly = inst->assembly;
    uint32_t input_count = strlen(assembly->inputs);
    uint32_t output_count = strlen(assembly->outputs);
    RegSet used = 0;
    for (uint32_t i = 0; i < input_count; i++) {
        isel_move(selector, constrained(assembly->inputs[i]), ir_operand(inst, i));
        used |= REG_BIT(constrained(assembly->inputs[i]));
    }
    MInst *text = isel_emit(selector, M_ASM, 0, NO_OPERAND, NO_OPERAND);
    text->immediate = (int32_t)used;
    text->ref = function->assembly.count;
    VEC_PUSH(function->scratch, function->assembly, assembly->text);
    function->frame.has_calls = true; /* it may call, or push */
    function->frame.outgoing = MAX(function->frame.outgoing, function->abi->shadow_space);

    selector->epoch = NO_EPOCH;
    Reg *outputs = ARENA_ARRAY(function->scratch, Reg, output_count);
    for (uint32_t i = 0; i < output_count; i++) {
        outputs[i] = isel_temporary(selector, false);
        isel_copy(selector, outputs[i], constrained(assembly->outputs[i]), 8);
    }
    for (uint32_t i = 0; i < output_count; i++) {
        Operand memory = isel_address(selector, ir_operand(inst, input_count + i));
        isel_emit(selector, M_MOV, 8, memory, in_reg(outputs[i]));
    }
}

void isel_timestamp(Selector *selector, const IrInst *inst) {
    isel_emit(selector, M_RDTSC, 0, NO_OPERAND, NO_OPERAND);
    isel_emit(selector, M_SHL, 8, in_reg(RDX), immediate(32));
    isel_emit(selector, M_OR, 8, in_reg(RAX), in_reg(RDX));
    isel_copy(selector, isel_own_reg(selector, &inst->value), RAX, 8);
}
