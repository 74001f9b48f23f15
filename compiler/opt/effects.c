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
    bool gives_new_object;
    VEC(uint32_t) callers;
} FunctionSummary;

struct ModuleEffects {
    FunctionSummary *functions; /* by id */
    uint32_t function_count;
    SymbolUses uses;
};

#define WRAPPER_ROUNDS 2 /* each finds the functions around those of the round before */
#define LONGEST_KNOWN_NAME 24
#define MOST_KNOWN_PARAMETERS 3
#define TABLE_FINDERS " __ctype_b_loc:p __ctype_tolower_loc:p __ctype_toupper_loc:p "

/* Between spaces: each name, then the letters of its result and parameters. A function of another
 * type is the program's own. */
static const struct {
    LibraryKind kind;
    bool sets_errno;
    const char *prototypes;
} library[] = {
    {LIBRARY_SQUARE_ROOT, true, " sqrt:dd sqrtf:ff "},
    {LIBRARY_ABSOLUTE, false, " abs:ii labs:ii labs:ll llabs:ll fabs:dd fabsf:ff "},
    {LIBRARY_PURE, false,
     " floor:dd floorf:ff ceil:dd ceilf:ff trunc:dd round:dd fmin:ddd fmax:ddd "},
    {LIBRARY_PURE, true,
     " sin:dd cos:dd tan:dd asin:dd acos:dd atan:dd atan2:ddd exp:dd log:dd log2:dd log10:dd"
     " pow:ddd fmod:ddd hypot:ddd sinf:ff cosf:ff expf:ff logf:ff powf:fff "},
    {LIBRARY_TABLE_FINDER, false, TABLE_FINDERS},
    {LIBRARY_CHARACTER, false,
     " isalnum:ii isalpha:ii isblank:ii iscntrl:ii isdigit:ii isgraph:ii islower:ii isprint:ii"
     " ispunct:ii isspace:ii isupper:ii isxdigit:ii tolower:ii toupper:ii "},
    {LIBRARY_READER, false,
     " strlen:lp strcmp:ipp strncmp:ippl strchr:ppi strrchr:ppi strstr:ppp memcmp:ippl"
     " memchr:ppil wcslen:lp "},
    {LIBRARY_STREAM, false, " printf:ip. puts:ip putchar:ii getchar:i snprintf:iplp. "},
    {LIBRARY_LEAF, false,
     " free:vp realloc:ppl memmove:pppl strcpy:ppp strncpy:pppl strcat:ppp rand:i "},
    {LIBRARY_ALLOCATOR, true, " malloc:pl calloc:pll "},
    {LIBRARY_COPY, false, " memcpy:pppl "},
    {LIBRARY_FILL, false, " memset:ppil "},
};

/* As in the table; empty if it cannot be there. */
typedef struct Prototype {
    char text[LONGEST_KNOWN_NAME + MOST_KNOWN_PARAMETERS + sizeof ":v."];
} Prototype;

static char letter_of(IrType type) {
    static const char letters[IR_TYPE_COUNT] = {[IR_VOID] = 'v', [IR_I32] = 'i', [IR_I64] = 'l',
                                                [IR_F32] = 'f',  [IR_F64] = 'd', [IR_PTR] = 'p'};
    char letter = letters[ir_type_signed(type)];
    return letter != 0 ? letter : '?';
}

static Prototype prototype_of(const IrFunction *function) {
    const IrSignature *signature = function->signature;
    const Name *name = function->symbol.link_name;
    Prototype prototype = {0};
    if (name->length > LONGEST_KNOWN_NAME || signature->fixed_count > MOST_KNOWN_PARAMETERS)
        return prototype;
    char *end = g_stpcpy(prototype.text, name->text);
    *end++ = ':';
    *end++ = letter_of(signature->result);
    for (uint32_t i = 0; i < signature->fixed_count; i++)
        *end++ =
            signature->params[i].aggregate.size > 0 ? '?' : letter_of(signature->params[i].type);
    if (signature->is_variadic)
        *end = '.';
    return prototype;
}

static bool is_listed(const char *list, const char *word) {
    size_t length = strlen(word);
    for (const char *at = list; length > 0 && (at = strstr(at + 1, word)) != NULL;)
        if (at[-1] == ' ' && at[length] == ' ')
            return true;
    return false;
}

/* `is_called_back` says that the library's streams may run code of the program. */
static LibraryKind classify(const IrFunction *function, bool reads_errno, bool is_called_back) {
    if (function->symbol.linkage != IR_IMPORTED)
        return LIBRARY_UNKNOWN;
    Prototype prototype = prototype_of(function);
    for (size_t i = 0; i < G_N_ELEMENTS(library); i++) {
        if (!is_listed(library[i].prototypes, prototype.text))
            continue;
        if (library[i].kind == LIBRARY_STREAM && is_called_back)
            return LIBRARY_UNKNOWN;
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
    case LIBRARY_CHARACTER:
    case LIBRARY_READER:
        return (Effects){.reads.has_pointed = true};
    case LIBRARY_ALLOCATOR:
        return (Effects){.allocates = true};
    case LIBRARY_STREAM:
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
    if (summary == NULL || callee == NULL)
        return NULL;
    if (callee->symbol.value.id < summary->function_count)
        return &summary->functions[callee->symbol.value.id];
    /* A pass has imported it since. */
    static const FunctionSummary table_finder = {.kind = LIBRARY_TABLE_FINDER};
    return is_listed(TABLE_FINDERS, prototype_of(callee).text) ? &table_finder : NULL;
}

Effects effects_of_call(const ModuleEffects *summary, const IrInst *call) {
    const FunctionSummary *callee = summary_of(summary, call);
    return callee != NULL ? callee->effects : effects_unknown();
}

LibraryKind effects_library_kind(const ModuleEffects *summary, const IrInst *call) {
    const FunctionSummary *callee = summary_of(summary, call);
    if (callee == NULL || callee->kind == LIBRARY_UNKNOWN)
        return LIBRARY_UNKNOWN;
    return ir_signatures_agree(call->signature, ir_callee(call)->signature) ? callee->kind
                                                                            : LIBRARY_UNKNOWN;
}

bool effects_gives_new_object(const ModuleEffects *summary, const IrInst *call) {
    const FunctionSummary *callee = summary_of(summary, call);
    return callee != NULL && (callee->kind == LIBRARY_ALLOCATOR || callee->gives_new_object) &&
           ir_signatures_agree(call->signature, ir_callee(call)->signature);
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

static bool returns_new_objects(const ModuleEffects *summary, const IrFunction *function) {
    if (!ir_has_body(function) || function->signature->result != IR_PTR)
        return false;
    IR_EACH_BLOCK(block, function) {
        Origins origins;
        if (block->last->op != IR_RETURN)
            continue;
        if (!alias_find_origins(ir_operand(block->last, 0), &origins))
            return false;
        for (uint32_t i = 0; i < origins.count; i++) {
            const IrInst *call = ir_as_op(origins.roots[i], IR_CALL);
            if (call == NULL || !effects_gives_new_object(summary, call))
                return false;
        }
    }
    return true;
}

static bool uses_any(const ModuleEffects *summary, const IrModule *module, IrLinkage linkage,
                     const char *names) {
    VEC_EACH(id, module->functions) {
        const IrSymbol *symbol = &module->functions.items[id]->symbol;
        if (symbol->linkage == linkage && (summary->uses.functions[id] & SYMBOL_USED) &&
            is_listed(names, symbol->link_name->text))
            return true;
    }
    return false;
}

const ModuleEffects *effects_summarize(IrModule *module, Arena *arena) {
    ModuleEffects *summary = ARENA_NEW(arena, ModuleEffects);
    summary->function_count = module->functions.count;
    summary->functions = ARENA_ARRAY(arena, FunctionSummary, summary->function_count);
    summary->uses = symbols_find_uses(module, arena);
    bool reads_errno =
        uses_any(summary, module, IR_IMPORTED, " __errno_location _errno perror err warn ");
    bool is_called_back =
        uses_any(summary, module, IR_EXPORTED, " malloc calloc realloc free ") ||
        uses_any(summary, module, IR_IMPORTED, " fopencookie register_printf_specifier ");
    VEC_EACH(id, module->functions) {
        const IrFunction *function = module->functions.items[id];
        if (!ir_has_body(function)) {
            summary->functions[id].kind = classify(function, reads_errno, is_called_back);
            summary->functions[id].effects = library_effects(summary->functions[id].kind);
            continue;
        }
        IR_EACH_BLOCK(block, function)
            for (const IrInst *inst = block->first; inst != block->last; inst = inst->next)
                if (inst->op >= IR_LOAD)
                    note_inst(summary, id, inst, arena);
    }
    pass_to_callers(summary, arena);
    for (unsigned round = 0; round < WRAPPER_ROUNDS; round++)
        VEC_EACH(id, module->functions)
            summary->functions[id].gives_new_object =
                returns_new_objects(summary, module->functions.items[id]);
    return summary;
}
