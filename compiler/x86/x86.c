/* The back end from outside: a module, and the stages that each of its functions goes through. */
#include "ir/journal.h"
#include "x86/module.h"
#include "x86/watch.h"

X86Module *x86_module_new(IrModule *module, const SourceSet *sources, const X86Options *options) {
    X86Module *x86 = g_new0(X86Module, 1);
    x86->ir = module;
    x86->sources = sources;
    x86->options = *options;
    x86->abi = abi_of(module->target);
    if (options->registers != 0)
        x86->options.registers = CLAMP(options->registers, X86_MIN_REGISTERS, X86_MAX_REGISTERS);
    return x86;
}

void module_fail(X86Module *x86, const char *format, ...) {
    if (x86->fault != NULL)
        return;
    va_list arguments;
    va_start(arguments, format);
    x86->fault = arena_vprintf(&x86->arena, format, arguments);
    va_end(arguments);
}

static bool always_needs_assembler(const X86Module *x86) {
    return x86->options.has_debug_info || x86->abi->is_windows;
}

bool x86_needs_assembler(const X86Module *x86) {
    return always_needs_assembler(x86) || x86->first_with_assembly != NULL;
}

static MFunction start_function(X86Module *x86, uint32_t symbol) {
    arena_reset(&x86->scratch);
    x86->buffers[0].count = x86->buffers[1].count = 0;
    x86->symbols.items[symbol].section = SECTION_TEXT;
    return (MFunction){
        .x86 = x86,
        .options = &x86->options,
        .abi = x86->abi,
        .symbol = symbol,
        .scratch = &x86->scratch,
        .code = x86->buffers[0],
        .spare = x86->buffers[1],
    };
}

/* A function is encoded at once, and its instructions are kept only if they may be printed. */
static void finish_function(X86Module *x86, MFunction *function, uint32_t first_symbol) {
    x86->buffers[0] = function->code;
    x86->buffers[1] = function->spare;
    if (module_has_stopped(x86))
        return;
    Compiled compiled = {function->symbol, .first_symbol = first_symbol,
                         .end_symbol = x86->symbols.count};
    bool has_assembly = function->assembly.count > 0;
    if (has_assembly && x86->first_with_assembly == NULL)
        x86->first_with_assembly = function->ir;
    if (x86->options.wants_text || x86_needs_assembler(x86))
        compiled.machine = function = machine_keep(function, &x86->arena);
    if (!has_assembly)
        module_encode(x86, function, &compiled);
    VEC_PUSH(&x86->arena, x86->functions, compiled);
}

static void run_stages(MFunction *function) {
    static const struct {
        void (*run)(MFunction *function);
        MachineStage stage;
    } stages[] = {
        {machine_select, MACHINE_SELECTION},  {machine_allocate, MACHINE_ALLOCATION},
        {machine_build_frame, MACHINE_FRAME}, {machine_lay_out, MACHINE_LAYOUT},
        {machine_peephole, MACHINE_PEEPHOLE},
    };
    for (unsigned i = 0; i < G_N_ELEMENTS(stages); i++) {
        if (module_has_stopped(function->x86))
            return;
        stages[i].run(function);
        watch_stage(function, stages[i].stage);
        if (stages[i].stage == MACHINE_SELECTION && function->watcher == NULL)
            ir_function_drop_body(function->ir);
    }
}

void x86_add_function(X86Module *x86, IrFunction *function) {
    const X86Options *options = &x86->options;
    MFunction machine = start_function(x86, module_symbol(x86, &function->symbol));
    uint32_t first_symbol = x86->symbols.count;
    machine.ir = function;
    machine.optimizes = options->level > 0;
    machine.keeps_notes = options->wants_text || options->verifies || options->has_debug_info ||
                          function->journal != NULL;
    /* Windows unwinds by tables alone, and has rules of its own for a frame pointer. */
    machine.frame.has_pointer = !machine.optimizes && !x86->abi->is_windows;
    machine.allocatable = abi_allocatable(options->registers, machine.frame.has_pointer);
    machine.first_inst_id = function->id_limit;
    machine.block_id_limit = function->block_id_limit;
    machine.last_block_number = function->last_block_number;
    if (function->journal != NULL)
        watch_start(&machine);
    run_stages(&machine);
    if (function->journal != NULL)
        watch_stop(&machine);
    finish_function(x86, &machine, first_symbol);
}

static void add_startup(X86Module *x86) {
    VEC_EACH(i, x86->functions) {
        uint32_t symbol = x86->functions.items[i].symbol;
        const MSymbol *found = &x86->symbols.items[symbol];
        if (symbol_linkage(found) != IR_EXPORTED || strcmp(symbol_link_name(found), "main") != 0)
            continue;
        uint32_t start = module_new_symbol(x86, (MSymbol){SYMBOL_START, .name = "__baa_start"});
        MFunction machine = start_function(x86, start);
        machine_write_startup(&machine, symbol);
        finish_function(x86, &machine, start);
        return;
    }
}

static void resolve_own_code(X86Module *x86) {
    Section *text = &x86->sections[SECTION_TEXT];
    VEC_EACH(i, text->fixups) {
        const Fixup *fixup = &text->fixups.items[i];
        if (!module_is_resolved(x86, fixup))
            continue;
        uint32_t distance =
            x86->symbols.items[fixup->symbol].offset + fixup->addend - fixup->offset;
        memcpy(text->bytes + fixup->offset, &distance, sizeof(distance));
    }
}

static void release_scratch(X86Module *x86) {
    arena_free(&x86->scratch);
    for (unsigned i = 0; i < G_N_ELEMENTS(x86->buffers); i++) {
        g_free(x86->buffers[i].items);
        x86->buffers[i] = (InstBuffer){0};
    }
}

void x86_finish(X86Module *x86) {
    if (x86->options.has_custom_startup)
        add_startup(x86);
    module_lay_out_data(x86);
    resolve_own_code(x86);
    release_scratch(x86);
    x86->options.cancel = NULL; /* the module may outlive it */
}

const char *x86_fault(const X86Module *x86) {
    return x86->fault;
}

const RegisterReport *x86_register_report(const X86Module *x86, const IrFunction *function) {
    return map_get(&x86->reports, map_key(function));
}

void x86_module_free(X86Module *x86) {
    if (x86 == NULL)
        return;
    release_scratch(x86);
    for (unsigned i = 0; i < SECTION_COUNT; i++)
        g_free(x86->sections[i].bytes);
    arena_free(&x86->arena);
    g_free(x86);
}
