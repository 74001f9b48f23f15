/* Calls into the C library and back, through libffi. */
#include <stdlib.h>

#include "base/libc.h"
#include "interp/machine.h"

static IrScalar builtin_malloc(Machine *m, const IrScalar *arguments) {
    return scalar_of(memory_allocate(m, (size_t)arguments[0].bits, false));
}

static IrScalar builtin_calloc(Machine *m, const IrScalar *arguments) {
    size_t size;
    if (!g_size_checked_mul(&size, (size_t)arguments[0].bits, (size_t)arguments[1].bits))
        size = SIZE_MAX;
    return scalar_of(memory_allocate(m, size, true));
}

static IrScalar builtin_realloc(Machine *m, const IrScalar *arguments) {
    return scalar_of(memory_reallocate(m, pointer_of(arguments[0]), (size_t)arguments[1].bits));
}

static IrScalar builtin_free(Machine *m, const IrScalar *arguments) {
    memory_free(m, pointer_of(arguments[0]));
    return (IrScalar){0};
}

static void *checked(Machine *m, IrScalar address, IrScalar size, bool is_write) {
    memory_check(m, (uintptr_t)address.bits, (uintptr_t)address.bits, (uint64_t)size.bits,
                 is_write);
    return pointer_of(address);
}

static IrScalar builtin_memmove(Machine *m, const IrScalar *arguments) {
    if (arguments[2].bits != 0)
        memmove(checked(m, arguments[0], arguments[2], true),
                checked(m, arguments[1], arguments[2], false), (size_t)arguments[2].bits);
    return arguments[0];
}

static IrScalar builtin_memset(Machine *m, const IrScalar *arguments) {
    if (arguments[2].bits != 0)
        memset(checked(m, arguments[0], arguments[2], true), (int)arguments[1].bits,
               (size_t)arguments[2].bits);
    return arguments[0];
}

static IrScalar builtin_exit(Machine *m, const IrScalar *arguments) {
    machine_exit(m, (int)arguments[0].bits);
}

static IrScalar builtin_atexit(Machine *m, const IrScalar *arguments) {
    VEC_PUSH(&m->arena, m->exit_handlers, arguments[0]);
    return (IrScalar){0};
}

/* The C library would restore the interpreter's own registers, and not the program's. */
static IrScalar builtin_longjmp(Machine *m, const IrScalar *arguments) {
    machine_end(m, INTERP_REFUSED, 0, N_("the interpreter cannot follow `longjmp`"), NULL, NULL,
                NULL);
}

/* The functions whose effects the interpreter has to see. */
static const struct {
    const char *name;
    Builtin *builtin;
} builtins[] = {
    {"malloc", builtin_malloc},   {"calloc", builtin_calloc},    {"realloc", builtin_realloc},
    {"free", builtin_free},       {"memcpy", builtin_memmove},   {"memmove", builtin_memmove},
    {"memset", builtin_memset},   {"exit", builtin_exit},        {"atexit", builtin_atexit},
    {"longjmp", builtin_longjmp}, {"_longjmp", builtin_longjmp}, {"siglongjmp", builtin_longjmp},
};

bool foreign_bind(Routine *routine) {
    const char *name = routine->function->symbol.link_name->text;
    for (size_t i = 0; i < G_N_ELEMENTS(builtins); i++) {
        if (strcmp(builtins[i].name, name) == 0)
            routine->builtin = builtins[i].builtin;
    }
    routine->address = libc_symbol(name);
    return routine->address != NULL || routine->builtin != NULL;
}

static ffi_type *scalar_type(IrType type) {
    static ffi_type *const types[IR_TYPE_COUNT] = {
        &ffi_type_void,   &ffi_type_uint8,  &ffi_type_sint8,   &ffi_type_sint16, &ffi_type_sint32,
        &ffi_type_sint64, &ffi_type_uint8,  &ffi_type_uint16,  &ffi_type_uint32, &ffi_type_uint64,
        &ffi_type_float,  &ffi_type_double, &ffi_type_pointer,
    };
    return types[type];
}

/* A struct of floats and bytes that the ABI classifies like the real one. */
static ffi_type *aggregate_type(Arena *arena, const IrAggregate *aggregate) {
    const uint64_t inspected = 33; /* libffi looks no further into a struct */
    ffi_type *type = ARENA_NEW(arena, ffi_type);
    ffi_type **element = ARENA_ARRAY(arena, ffi_type *, inspected + 1);
    *type = (ffi_type){aggregate->size, aggregate->align, FFI_TYPE_STRUCT, element};
    for (uint64_t at = 0; at < MIN(aggregate->size, inspected); at += (*element++)->size)
        *element =
            aggregate->size <= 16 && aggregate->is_real[at / 8] ? &ffi_type_float : &ffi_type_uint8;
    return type;
}

static uint32_t first_argument(const IrSignature *signature) {
    return signature->count > 0 && signature->params[0].is_result;
}

static ffi_cif *describe(Arena *arena, const IrSignature *signature) {
    uint32_t first = first_argument(signature);
    ffi_type **types = ARENA_ARRAY(arena, ffi_type *, signature->count);
    for (uint32_t i = 0; i < signature->count; i++) {
        const IrParamType *param = &signature->params[i];
        types[i] = param->aggregate.size > 0 ? aggregate_type(arena, &param->aggregate)
                                             : scalar_type(param->type);
    }
    /* On x86-64 libffi makes every call fit for a variadic function. */
    ffi_cif *cif = ARENA_NEW(arena, ffi_cif);
    ffi_prep_cif(cif, FFI_DEFAULT_ABI, signature->count - first,
                 first > 0 ? types[0] : scalar_type(signature->result), types + first);
    return cif;
}

IrScalar foreign_call(Machine *m, void *address, const Code *call, const IrScalar *arguments) {
    const IrSignature *signature = call->inst->signature;
    if (call->site->cif == NULL)
        call->site->cif = describe(&m->arena, signature);
    uint64_t *cells = g_newa(uint64_t, signature->count + 1);
    void **values = g_newa(void *, signature->count + 1);
    for (uint32_t i = 0; i < signature->count; i++) {
        const IrParamType *param = &signature->params[i];
        ir_scalar_write(param->type, arguments[i], &cells[i]);
        values[i] = param->aggregate.size > 0 ? pointer_of(arguments[i]) : &cells[i];
        if (param->type == IR_PTR && i < signature->fixed_count)
            memory_check_not_freed(m, (uintptr_t)arguments[i].bits);
    }
    uint32_t first = first_argument(signature);
    uint64_t result = 0;
    ffi_call(call->site->cif, FFI_FN(address), first > 0 ? values[0] : &result, values + first);
    return signature->result == IR_VOID ? (IrScalar){0}
                                        : ir_scalar_read(signature->result, &result);
}

static void call_back(ffi_cif *cif, void *result, void **values, void *data) {
    Routine *routine = data;
    const IrSignature *signature = routine->function->signature;
    uint32_t first = first_argument(signature);
    IrScalar *arguments = g_newa(IrScalar, signature->count + 1);
    arguments[0] = scalar_of(result);
    for (uint32_t i = first; i < signature->count; i++) {
        const IrParamType *param = &signature->params[i];
        arguments[i] = param->aggregate.size > 0 ? scalar_of(values[i - first])
                                                 : ir_scalar_read(param->type, values[i - first]);
    }
    IrScalar value = routine->code != NULL
                         ? execute_call(routine->machine, routine, signature, arguments)
                         : routine->builtin(routine->machine, arguments);
    if (ir_type_is_real(signature->result))
        ir_scalar_write(signature->result, value, result);
    else if (signature->result != IR_VOID)
        *(ffi_sarg *)result = ir_wrap(signature->result, value.bits);
}

void *foreign_closure(Machine *m, Routine *routine) {
    void *address = NULL;
    ffi_closure *closure = ffi_closure_alloc(sizeof *closure, &address);
    if (closure == NULL ||
        ffi_prep_closure_loc(closure, describe(&m->arena, routine->function->signature), call_back,
                             routine, address) != FFI_OK)
        machine_refuse(m, INTERP_REFUSED, 0, (Span){0},
                       N_("there is not enough memory to interpret the program"), NULL);
    return address;
}
