#include <errno.h>
#include <unistd.h>

#include "base/libc.h"
#include "base/stack.h"
#include "interp/machine.h"

/* A signal handler has no argument for these. The interpreter has its process to itself. */
volatile sig_atomic_t machine_must_stop;
static Machine *signalled_machine;

static bool is_users(const Machine *m, const Frame *frame) {
    const SourceSet *sources = m->units[frame->routine->unit].sources;
    const SourceFile *file = source_file_at(sources, frame->at->inst->span.start);
    return file != NULL && !file->is_library;
}

void machine_end(Machine *m, InterpOutcome outcome, int signal_number, const char *message,
                 const char *a, const char *b, const char *c) {
    i18n_resume();
    m->result.outcome = outcome;
    m->result.status = 128 + signal_number;
    m->result.message = arena_printf(&m->arena, _(message), a, b, c);
    /* A fault inside the library belongs to the line that called it. */
    const Frame *frame = m->frame;
    while (frame > m->frames && !is_users(m, frame))
        frame--;
    if (frame > m->frames) {
        m->result.unit = frame->routine->unit;
        m->result.span = frame->at->inst->span;
    }
    siglongjmp(m->escape, 1);
}

void machine_refuse(Machine *m, InterpOutcome outcome, uint32_t unit, Span span,
                    const char *message, const char *name) {
    m->result.unit = unit;
    m->result.span = span;
    machine_end(m, outcome, 0, message, name, NULL, NULL);
}

void machine_exit(Machine *m, int status) {
    static const IrSignature no_arguments;
    while (m->exit_handlers.count > 0) {
        Routine *handler = map_get(&m->by_address, (uint64_t)VEC_POP(m->exit_handlers).bits);
        if (handler != NULL && handler->code != NULL)
            execute_call(m, handler, &no_arguments, NULL);
    }
    m->result = (InterpResult){INTERP_EXITED, status & 0xFF};
    siglongjmp(m->escape, 1);
}

static void on_signal(int number) {
    if (number == SIGTERM) {
        machine_must_stop = true;
        return;
    }
    // NOLINTNEXTLINE(bugprone-signal-handler): the program is over, and only the report is left
    machine_end(signalled_machine, INTERP_FAULTED, number,
                number == SIGABRT ? N_("the program aborted")
                                  : N_("the program touched memory that it does not own"),
                NULL, NULL, NULL);
}

static void catch_signals(Machine *m, bool can_be_stopped) {
    const size_t size = 1 << 20;
    signalled_machine = m;
    sigaltstack(&(stack_t){.ss_sp = memory_reserve(m, size), .ss_size = size}, NULL);
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_ONSTACK};
    sigaction(SIGSEGV, &action, NULL);
    sigaction(SIGBUS, &action, NULL);
    sigaction(SIGABRT, &action, NULL);
    if (can_be_stopped)
        sigaction(SIGTERM, &action, NULL);
}

void *machine_address(Machine *m, const IrSymbol *symbol) {
    void *found = map_get(&m->symbols, map_key(symbol));
    if (symbol->value.kind == IR_VALUE_GLOBAL)
        return found;
    Routine *routine = found;
    if (routine->address == NULL)
        routine->address = foreign_closure(m, routine);
    *map_slot(&m->arena, &m->by_address, map_key(routine->address)) = routine;
    return routine->address;
}

static Routine *add_routine(Machine *m, IrFunction *function, uint32_t unit) {
    Routine *routine = ARENA_NEW(&m->arena, Routine);
    *routine = (Routine){m, function, unit};
    VEC_PUSH(&m->arena, m->routines, routine);
    return routine;
}

typedef struct Linker {
    Machine *m;
    GHashTable *exported; /* link name -> IrSymbol */
    uint32_t unit;
    char *next_global;
} Linker;

static uint64_t padded_size(const IrGlobal *global) {
    return (ir_global_size(global) + 2 * RED_ZONE - 1) / RED_ZONE * RED_ZONE;
}

static void define_symbol(Linker *linker, IrSymbol *symbol) {
    Machine *m = linker->m;
    if (symbol->linkage == IR_IMPORTED)
        return;
    void **slot = map_slot(&m->arena, &m->symbols, map_key(symbol));
    const IrGlobal *global = ir_as_global(&symbol->value);
    if (global == NULL) {
        *slot = add_routine(m, (IrFunction *)symbol, linker->unit);
    } else {
        *slot = linker->next_global;
        VEC_PUSH(&m->arena, m->globals,
                 (MemoryObject){(uintptr_t)*slot, ir_global_size(global),
                                global->is_constant ? OBJECT_CONSTANT : OBJECT_VARIABLE,
                                global->is_literal ? NULL : symbol->name});
        linker->next_global += padded_size(global);
    }
    if (symbol->linkage == IR_EXPORTED &&
        !g_hash_table_insert(linker->exported, (char *)symbol->link_name->text, symbol))
        machine_refuse(m, INTERP_UNLINKED, linker->unit, symbol->span,
                       N_("`%s` is defined in more than one file"), symbol->name->text);
}

/* One that is found nowhere is reported only if something refers to it. */
static void resolve_symbol(Linker *linker, IrSymbol *symbol) {
    Machine *m = linker->m;
    if (symbol->linkage != IR_IMPORTED)
        return;
    const IrSymbol *definition = g_hash_table_lookup(linker->exported, symbol->link_name->text);
    void *found = NULL;
    if (definition != NULL && definition->value.kind == symbol->value.kind) {
        found = map_get(&m->symbols, map_key(definition));
    } else if (symbol->value.kind == IR_VALUE_GLOBAL) {
        found = libc_symbol(symbol->link_name->text);
    } else {
        Routine *routine = add_routine(m, (IrFunction *)symbol, linker->unit);
        found = foreign_bind(routine) ? routine : NULL;
    }
    *map_slot(&m->arena, &m->symbols, map_key(symbol)) = found;
}

static void initialize_symbol(Linker *linker, IrSymbol *symbol) {
    Machine *m = linker->m;
    if (symbol->linkage == IR_IMPORTED)
        return;
    void *place = map_get(&m->symbols, map_key(symbol));
    const IrGlobal *global = ir_as_global(&symbol->value);
    if (global == NULL) {
        translate_routine(m, place);
        return;
    }
    VEC_EACH(i, global->data) {
        const IrDatum *datum = &global->data.items[i];
        uintptr_t address = 0;
        if (datum->bytes == NULL && map_get(&m->symbols, map_key(datum->target)) == NULL)
            machine_refuse(m, INTERP_UNLINKED, linker->unit, symbol->span,
                           N_("`%s` is declared but defined nowhere"), datum->target->name->text);
        if (datum->bytes == NULL)
            address = (uintptr_t)machine_address(m, datum->target) + (uintptr_t)datum->addend;
        memcpy((char *)place + datum->offset,
               datum->bytes != NULL ? datum->bytes : (void *)&address, datum->size);
    }
}

static void each_symbol(Linker *linker, uint32_t count, void (*visit)(Linker *, IrSymbol *)) {
    for (linker->unit = 0; linker->unit < count; linker->unit++) {
        const IrModule *module = linker->m->units[linker->unit].module;
        for (uint32_t i = 0; i < module->globals.count + module->functions.count; i++) {
            IrSymbol *symbol = i < module->globals.count
                                   ? &module->globals.items[i]->symbol
                                   : &module->functions.items[i - module->globals.count]->symbol;
            if (!symbol->is_removed)
                visit(linker, symbol);
        }
    }
}

static Routine *link_units(Machine *m, uint32_t count) {
    size_t size = RED_ZONE;
    for (uint32_t unit = 0; unit < count; unit++) {
        VEC_EACH(i, m->units[unit].module->globals)
            size += padded_size(m->units[unit].module->globals.items[i]);
    }
    Linker linker = {m, g_hash_table_new(g_str_hash, g_str_equal)};
    linker.next_global = (char *)memory_reserve(m, size) + RED_ZONE;
    each_symbol(&linker, count, define_symbol);
    each_symbol(&linker, count, resolve_symbol);
    each_symbol(&linker, count, initialize_symbol);
    const IrSymbol *entry = g_hash_table_lookup(linker.exported, "main");
    g_hash_table_unref(linker.exported);
    if (entry == NULL || entry->value.kind != IR_VALUE_FUNCTION)
        machine_refuse(m, INTERP_UNLINKED, 0, (Span){0},
                       N_("the program has no entry point: define `الرئيسية` (`main`)"), NULL);
    return map_get(&m->symbols, map_key(entry));
}

typedef struct Run {
    Machine *m;
    uint32_t count;
    char **argv;
    bool is_profiled;
} Run;

static void *run_program(void *data) {
    const Run *run = data;
    Machine *m = run->m;
    if (sigsetjmp(m->escape, true) != 0) {
        sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL);
        return NULL;
    }
    execute_reserve_stack(m);
    Routine *entry = link_units(m, run->count);
    catch_signals(m, run->is_profiled);
    i18n_suspend();
    IrScalar arguments[] = {
        {.bits = g_strv_length(run->argv)}, scalar_of(run->argv), scalar_of(environ)};
    IrSignature *signature = ir_signature_new(&m->arena, IR_I32, G_N_ELEMENTS(arguments));
    errno = 0;
    IrScalar status = execute_call(m, entry, signature, arguments);
    machine_exit(m, entry->function->signature->result == IR_VOID ? 0 : (int)(status.bits & 0xFF));
}

InterpResult interp_run(const InterpUnit *units, uint32_t count, char **argv,
                        const char *profile_path) {
    Machine *m = g_new0(Machine, 1);
    m->units = units;
    stack_run_large(run_program, &(Run){m, count, argv, profile_path != NULL});
    if (profile_path != NULL && m->result.outcome < INTERP_REFUSED)
        profile_save(m, profile_path);
    return m->result;
}
