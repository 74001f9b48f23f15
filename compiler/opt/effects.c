/* Each function's own accesses are collected, then passed up to its callers until nothing changes.
 *
 * Banning, "An Efficient Way to Find the Side Effects of Procedure Calls and the Aliases of
 * Variables", 1979. */
#include "opt/effects.h"

#include "opt/alias.h"
#include "opt/symbols.h"

typedef struct FunctionSummary {
    Effects effects;
    LibraryKind kind;
    VEC(uint32_t) callers;
} FunctionSummary;

struct ModuleEffects {
    FunctionSummary *functions; /* by id */
    uint32_t function_count;
    SymbolUses uses;
};

/* Names are between spaces. */
static const struct {
    LibraryKind kind;
    bool sets_errno;
    const char *names;
} library[] = {
    {LIBRARY_SQUARE_ROOT, true, " sqrt sqrtf "},
    {LIBRARY_ABSOLUTE, false, " abs labs llabs fabs fabsf "},
    {LIBRARY_PURE, false, " floor floorf ceil ceilf trunc round fmin fmax "},
    {LIBRARY_PURE, true,
     " sin cos tan asin acos atan atan2 exp log log2 log10 pow fmod hypot sinf cosf expf logf powf "},
    {LIBRARY_CHARACTER, false,
     " isalnum isalpha isblank iscntrl isdigit isgraph islower isprint ispunct isspace isupper isxdigit tolower toupper "},
    {LIBRARY_READER, false, " strlen strcmp strncmp strchr strrchr strstr memcmp memchr "},
    {LIBRARY_LEAF, false,
     " printf puts putchar getchar snprintf free realloc memmove strcpy strncpy strcat rand "},
    {LIBRARY_ALLOCATOR, true, " malloc calloc "},
    {LIBRARY_COPY, false, " memcpy "},
    {LIBRARY_FILL, false, " memset "},
};

static bool is_listed(const char *names, const Name *name) {
    for (const char *at = names; name->length > 0 && (at = strstr(at + 1, name->text)) != NULL;)
        if (at[-1] == ' ' && at[name->length] == ' ')
            return true;
    return false;
}

static bool imports(const IrFunction *function, const char *names) {
    return function->symbol.linkage == IR_IMPORTED && is_listed(names, function->symbol.link_name);
}

bool effects_call_returns_twice(const IrInst *call) {
    const IrFunction *callee = ir_callee(call);
    return callee != NULL &&
           imports(callee, " setjmp _setjmp sigsetjmp __sigsetjmp vfork getcontext ");
}

static LibraryKind classify(const IrFunction *function, bool reads_errno, bool keeps_locale) {
    for (size_t i = 0; i < G_N_ELEMENTS(library); i++) {
        if (!imports(function, library[i].names))
            continue;
        if (library[i].kind == LIBRARY_CHARACTER && !keeps_locale)
            return LIBRARY_READER;
        return library[i].sets_errno && reads_errno ? LIBRARY_LEAF : library[i].kind;
    }
    return LIBRARY_UNKNOWN;
}

Effects effects_unknown(void) {
    return (Effects){{UINT64_MAX, true, true}, {UINT64_MAX, true, true}, true};
}

static Effects library_effects(LibraryKind kind) {
    switch (kind) {
    case LIBRARY_UNKNOWN:
        return effects_unknown();
    case LIBRARY_READER:
        return (Effects){.reads.has_pointed = true};
    case LIBRARY_ALLOCATOR:
        return (Effects){.allocates = true};
    case LIBRARY_LEAF:
    case LIBRARY_COPY:
    case LIBRARY_FILL:
        return (Effects){.reads.has_pointed = true, .writes.has_pointed = true};
    default:
        return (Effects){0};
    }
}

static const FunctionSummary *summary_of(const ModuleEffects *summary, const IrInst *call) {
    const IrFunction *callee = ir_callee(call);
    if (summary == NULL || callee == NULL || callee->symbol.value.id >= summary->function_count)
        return NULL;
    return &summary->functions[callee->symbol.value.id];
}

Effects effects_of_call(const ModuleEffects *summary, const IrInst *call) {
    const FunctionSummary *callee = summary_of(summary, call);
    return callee != NULL ? callee->effects : effects_unknown();
}

/* C lets a program declare a library function with any type. */
static bool has_expected_type(LibraryKind kind, const IrSignature *signature) {
    const IrParamType *params = signature->params;
    switch (kind) {
    case LIBRARY_SQUARE_ROOT:
    case LIBRARY_ABSOLUTE:
        return signature->count == 1 && params[0].type == signature->result &&
               (ir_type_is_real(signature->result) ||
                (kind == LIBRARY_ABSOLUTE && ir_type_is_signed(signature->result)));
    case LIBRARY_CHARACTER:
        return signature->count == 1 && params[0].type == IR_I32 && signature->result == IR_I32;
    case LIBRARY_COPY:
    case LIBRARY_FILL:
        return signature->count == 3 && signature->result == IR_PTR && params[0].type == IR_PTR &&
               (params[1].type == IR_PTR) == (kind == LIBRARY_COPY) &&
               ir_type_is_integer(params[2].type);
    default:
        return true;
    }
}

LibraryKind effects_library_kind(const ModuleEffects *summary, const IrInst *call) {
    const FunctionSummary *callee = summary_of(summary, call);
    return callee != NULL && has_expected_type(callee->kind, call->signature) ? callee->kind
                                                                              : LIBRARY_UNKNOWN;
}

bool effects_is_private(const ModuleEffects *summary, const IrGlobal *global) {
    return summary != NULL && !(summary->uses.globals[global->symbol.value.id] & SYMBOL_ESCAPES);
}

static bool reach_add(Reach *to, Reach more) {
    bool grows = (more.globals & ~to->globals) != 0 || more.has_shared > to->has_shared ||
                 more.has_pointed > to->has_pointed;
    to->globals |= more.globals;
    to->has_shared |= more.has_shared;
    to->has_pointed |= more.has_pointed;
    return grows;
}

bool effects_add(Effects *to, Effects more) {
    bool grows = more.allocates > to->allocates;
    to->allocates |= more.allocates;
    grows |= reach_add(&to->reads, more.reads);
    grows |= reach_add(&to->writes, more.writes);
    return grows;
}

static void note_address(const ModuleEffects *summary, Reach *reach, IrValue *address) {
    const IrValue *root = alias_root(address);
    const IrGlobal *global = ir_as_global(root);
    if (global == NULL)
        reach->has_pointed |= ir_as_op(root, IR_ALLOCA) == NULL;
    else if (!global->is_constant)
        reach_add(reach, (Reach){effects_global_bit(root), !effects_is_private(summary, global)});
}

static void note_inst(ModuleEffects *summary, uint32_t id, const IrInst *inst, Arena *arena) {
    Effects *effects = &summary->functions[id].effects;
    if (inst->flags & IR_VOLATILE) {
        *effects = effects_unknown();
    } else if (inst->op == IR_CALL && ir_callee(inst) != NULL) {
        VEC_PUSH(arena, summary->functions[ir_callee(inst)->symbol.value.id].callers, id);
    } else if (inst->op <= IR_MEM_ZERO) {
        if (inst->op != IR_LOAD)
            note_address(summary, &effects->writes, ir_operand(inst, inst->op == IR_STORE));
        if (inst->op == IR_LOAD || inst->op == IR_MEM_COPY)
            note_address(summary, &effects->reads, ir_operand(inst, inst->op == IR_MEM_COPY));
    } else if (inst->op != IR_ASSIGN) {
        *effects = effects_unknown();
    }
}

static void pass_to_callers(ModuleEffects *summary, Arena *arena) {
    VEC(uint32_t) work = {0};
    for (uint32_t id = 0; id < summary->function_count; id++)
        VEC_PUSH(arena, work, id);
    while (work.count > 0) {
        const FunctionSummary *callee = &summary->functions[VEC_POP(work)];
        VEC_EACH(i, callee->callers) {
            uint32_t caller = callee->callers.items[i];
            if (effects_add(&summary->functions[caller].effects, callee->effects))
                VEC_PUSH(arena, work, caller);
        }
    }
}

static bool uses_import(const ModuleEffects *summary, const IrModule *module, const char *names) {
    VEC_EACH(id, module->functions)
        if ((summary->uses.functions[id] & SYMBOL_USED) &&
            imports(module->functions.items[id], names))
            return true;
    return false;
}

static bool has_main(const IrModule *module) {
    const IrSymbol *symbol = ir_find_symbol(module, name_of(module->names, "main"));
    return symbol != NULL && symbol->linkage == IR_EXPORTED;
}

const ModuleEffects *effects_summarize(IrModule *module, Arena *arena) {
    ModuleEffects *summary = ARENA_NEW(arena, ModuleEffects);
    summary->function_count = module->functions.count;
    summary->functions = ARENA_ARRAY(arena, FunctionSummary, summary->function_count);
    summary->uses = symbols_find_uses(module, arena);
    bool reads_errno = uses_import(summary, module, " __errno_location _errno perror ");
    bool keeps_locale = has_main(module) && !uses_import(summary, module, " setlocale uselocale ");
    VEC_EACH(id, module->functions) {
        const IrFunction *function = module->functions.items[id];
        if (!ir_has_body(function)) {
            summary->functions[id].kind = classify(function, reads_errno, keeps_locale);
            summary->functions[id].effects = library_effects(summary->functions[id].kind);
            continue;
        }
        IR_EACH_BLOCK(block, function)
            for (const IrInst *inst = block->first; inst != block->last; inst = inst->next)
                if (inst->op >= IR_LOAD)
                    note_inst(summary, id, inst, arena);
    }
    pass_to_callers(summary, arena);
    return summary;
}
