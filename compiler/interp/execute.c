/* The program's calls push frames on stacks of the interpreter's own; only a callback from the C
 * library nests on the real one. */
#include <x86intrin.h>

#include "interp/machine.h"

#define MAX_FRAMES (STACK_BYTES / 2 / sizeof(Frame))
#define MAX_SLOTS (STACK_BYTES / sizeof(IrScalar))

/* System V's va_list, with its registers marked as used up, so that libc can read it too. */
typedef struct VaList {
    uint32_t general_offset;
    uint32_t real_offset;
    char *next;
    char *registers;
} VaList;

void execute_reserve_stack(Machine *m) {
    m->stack = memory_reserve(m, STACK_BYTES);
    m->slots = memory_reserve(m, MAX_SLOTS * sizeof(IrScalar));
    m->frame = m->frames = memory_reserve(m, MAX_FRAMES * sizeof(Frame));
    *m->frame = (Frame){ARENA_NEW(&m->arena, Routine), NULL, m->slots, m->stack, m->stack};
}

G_NORETURN static void fault(Machine *m, int signal_number, const char *message) {
    machine_end(m, INTERP_FAULTED, signal_number, message, NULL, NULL, NULL);
}

static void poll_stop(Machine *m) {
    if (G_UNLIKELY(machine_must_stop))
        machine_end(m, INTERP_STOPPED, SIGTERM, N_("the program was stopped here"), NULL, NULL,
                    NULL);
}

static uint64_t packed_size(const IrParamType *param) {
    return param->aggregate.size > 0 ? (param->aggregate.size + 7) / 8 * 8 : 8;
}

static void pack_variable_arguments(char *out, uint32_t first, const IrSignature *signature,
                                    const IrScalar *arguments) {
    for (uint32_t i = first; i < signature->count; i++) {
        const IrParamType *param = &signature->params[i];
        if (param->aggregate.size > 0)
            memcpy(out, pointer_of(arguments[i]), param->aggregate.size);
        else if (param->type == IR_F32)
            ir_scalar_write(IR_F32, arguments[i], out);
        else
            memcpy(out, &arguments[i], sizeof(IrScalar));
        out += packed_size(param);
    }
}

static inline void push_frame(Machine *m, Routine *routine, const IrSignature *signature,
                              const IrScalar *arguments) {
    const IrSignature *own = routine->function->signature;
    const Frame *caller = m->frame;
    uint64_t extra = 0;
    for (uint32_t i = own->count; own->is_variadic && i < signature->count; i++)
        extra += packed_size(&signature->params[i]);
    uint64_t memory = routine->memory_size + (extra + 15) / 16 * 16;
    IrScalar *slots = caller->slots + caller->routine->slot_count;
    if (caller + 1 == m->frames + MAX_FRAMES ||
        routine->slot_count > (size_t)(m->slots + MAX_SLOTS - slots) ||
        memory > (size_t)(m->stack + STACK_BYTES - caller->memory_end))
        fault(m, SIGSEGV,
              N_("the stack overflowed: the calls go too deep, or a frame is too large"));
    poll_stop(m);

    for (uint32_t i = 0; i < own->count; i++)
        slots[i] = i < signature->count ? arguments[i] : (IrScalar){0};
    if (extra > 0)
        pack_variable_arguments(caller->memory_end + routine->memory_size, own->count, signature,
                                arguments);
    routine->calls++;
    *++m->frame =
        (Frame){routine, routine->code, slots, caller->memory_end, caller->memory_end + memory};
}

#define VALUE(operand) (((operand) < 0 ? constants : slots)[operand])

static inline const Code *follow(Machine *m, Edge *edge, IrScalar *slots,
                                 const IrScalar *constants) {
    poll_stop(m);
    edge->count++;
    for (uint32_t i = 0; i < edge->move_count; i++)
        m->scratch.items[i] = VALUE(edge->moves[i].from);
    for (uint32_t i = 0; i < edge->move_count; i++)
        slots[edge->moves[i].to] = m->scratch.items[i];
    return edge->target;
}

static Edge *choose_case(const Code *code, int64_t value) {
    uint32_t low = 0, high = ir_block_count(code->inst) - 1;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (code->cases[middle].value == value)
            return code->cases[middle].edge;
        if (code->cases[middle].value < value)
            low = middle + 1;
        else
            high = middle;
    }
    return &code->edges[0];
}

static void *checked(Machine *m, IrScalar root, IrScalar address, uint64_t size, bool is_write) {
    memory_check(m, (uintptr_t)root.bits, (uintptr_t)address.bits, size, is_write);
    return pointer_of(address);
}

static void next_variable_argument(Machine *m, const IrInst *inst, const IrScalar *operands,
                                   IrScalar *result) {
    VaList *list = checked(m, operands[0], operands[0], sizeof(VaList), true);
    uint64_t size =
        inst->operand_count > 1 ? inst->aggregate->size : ir_type_size(inst->value.type);
    const void *next = checked(m, scalar_of(list->next), scalar_of(list->next), size, false);
    list->next += (size + 7) / 8 * 8;
    if (inst->operand_count > 1)
        memcpy(checked(m, operands[1], operands[1], size, true), next, size);
    else
        *result = ir_scalar_read(inst->value.type, next);
}

/* The instructions that are too rare or too long for the main loop. */
static void execute_other(Machine *m, const Code *code, const IrScalar *operands,
                          IrScalar *result) {
    const IrInst *inst = code->inst;
    IrScalar a = operands[0], b = operands[1], root = operands[2];
    switch (code->op) {
    case CODE_EVALUATE:
        if (!ir_evaluate(inst, operands, result))
            fault(m, SIGFPE, N_("division by zero"));
        break;
    case IR_LOAD:
        *result = ir_scalar_read(inst->value.type,
                                 checked(m, root, a, ir_type_size(inst->value.type), false));
        break;
    case IR_STORE:
        ir_scalar_write(inst->operand_type, a,
                        checked(m, root, b, ir_type_size(inst->operand_type), true));
        break;
    case IR_MEM_COPY:
        memmove(checked(m, a, a, inst->count, true), checked(m, b, b, inst->count, false),
                inst->count);
        break;
    case IR_MEM_ZERO:
        memset(checked(m, a, a, inst->count, true), 0, inst->count);
        break;
    case IR_VA_START:
        *(VaList *)checked(m, a, a, sizeof(VaList), true) =
            (VaList){48, 176, m->frame->memory + m->frame->routine->memory_size};
        break;
    case IR_VA_ARG:
        next_variable_argument(m, inst, operands, result);
        break;
    case IR_TIMESTAMP:
        result->bits = (int64_t)__rdtsc();
        break;
    case IR_UNREACHABLE:
        fault(m, SIGILL, N_("the program reached a place that is marked unreachable"));
    default:
        break;
    }
}

/* Enters a routine of the program and says so, or calls the C library and stores its result. */
static bool execute_call_site(Machine *m, const Code *code, IrScalar *slots,
                              const IrScalar *constants) {
    const IrInst *inst = code->inst;
    const IrSignature *signature = inst->signature;
    IrScalar *arguments = m->scratch.items, callee = VALUE(code->a);
    for (uint32_t i = 0; i < signature->count; i++)
        arguments[i] = VALUE(code->site->arguments[i]);
    Routine *routine = map_get(&m->by_address, (uint64_t)callee.bits);
    if (routine != NULL && routine->code != NULL) {
        if ((inst->flags & IR_TAIL_CALL) && m->frame->routine->locals.count == 0 &&
            !m->frame->routine->function->signature->is_variadic && code[1].op == IR_RETURN &&
            (code[1].inst->operand_count == 0 || ir_operand(code[1].inst, 0) == &inst->value))
            m->frame--;
        push_frame(m, routine, signature, arguments);
        return true;
    }

    if (callee.bits == 0)
        fault(m, SIGSEGV, N_("a null function pointer is called"));
    IrScalar result = routine != NULL && routine->builtin != NULL
                          ? routine->builtin(m, arguments)
                          : foreign_call(m, pointer_of(callee), code, arguments);
    if (signature->result != IR_VOID)
        slots[code->result] = routine != NULL && routine->builtin != NULL
                                  ? ir_scalar_read(signature->result, &result)
                                  : result;
    return false;
}

static inline int64_t narrowed(const Code *code, uint64_t bits) {
    return (int64_t)(bits << code->spare) >> code->spare;
}

/* Runs the top frame until it calls a routine or returns, and says which. */
static bool execute_frame(Machine *m, IrScalar *returned) {
    Frame *frame = m->frame;
    IrScalar *slots = frame->slots;
    const IrScalar *constants = frame->routine->constants;
    for (const Code *next = frame->at;;) {
        const Code *code = frame->at = next++;
        uint64_t a = (uint64_t)VALUE(code->a).bits, b = (uint64_t)VALUE(code->b).bits;
        int64_t *result = &slots[code->result].bits;
        switch (code->op) {
        case IR_ADD:
            *result = narrowed(code, a + b);
            break;
        case IR_SUB:
            *result = narrowed(code, a - b);
            break;
        case IR_MUL:
            *result = narrowed(code, a * b);
            break;
        case IR_AND:
            *result = (int64_t)(a & b);
            break;
        case IR_OR:
            *result = (int64_t)(a | b);
            break;
        case IR_XOR:
            *result = (int64_t)(a ^ b);
            break;
        case IR_COPY:
            *result = (int64_t)a;
            break;
        case IR_CMP:
            *result =
                code->spare >> (1 + ((int64_t)a > (int64_t)b) - ((int64_t)a < (int64_t)b)) & 1;
            break;
        case IR_OFFSET:
            *result = (int64_t)(a + b * (uint64_t)code->inst->scale);
            break;
        case IR_ALLOCA:
            *result = scalar_of(frame->memory + code->offset).bits;
            break;
        case CODE_LOAD_WORD:
            *result = *(const int64_t *)(uintptr_t)a;
            break;
        case CODE_STORE_WORD:
            *(uint64_t *)(uintptr_t)b = a;
            break;
        case CODE_VECTOR:
            vector_execute(m, code->inst,
                           (const IrScalar *[]){&VALUE(code->a), &VALUE(code->b), &VALUE(code->c)},
                           &slots[code->result]);
            break;
        case IR_JUMP:
            next = follow(m, code->edges, slots, constants);
            break;
        case IR_BRANCH:
            next = follow(m, &code->edges[a == 0], slots, constants);
            break;
        case IR_SWITCH:
            next = follow(m, choose_case(code, (int64_t)a), slots, constants);
            break;
        case IR_CALL:
            if (execute_call_site(m, code, slots, constants))
                return false;
            break;
        case IR_RETURN:
            returned->bits = (int64_t)a;
            return true;
        default:
            execute_other(m, code, (IrScalar[]){VALUE(code->a), VALUE(code->b), VALUE(code->c)},
                          &slots[code->result]);
        }
    }
}

IrScalar execute_call(Machine *m, Routine *routine, const IrSignature *signature,
                      const IrScalar *arguments) {
    const Frame *base = m->frame;
    push_frame(m, routine, signature, arguments);
    for (;;) {
        IrScalar returned;
        if (!execute_frame(m, &returned))
            continue;
        Frame *caller = --m->frame;
        if (caller == base)
            return returned;
        const Code *call = caller->at++;
        if (call->inst->value.type != IR_VOID)
            caller->slots[call->result] = returned;
    }
}
