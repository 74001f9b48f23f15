/* Binds names to temporaries, labels, constants, data and functions, checks each use, and lays the
 * data out. */
#include "yapl/program.h"

/* Data starts past address 0 where there is room, so that no address is null. */
#define FIRST_ADDRESS 2

typedef struct Resolver {
    YaplProgram *program;
    YaplFunction *function;
    Map temporaries;
    Map labels;
    uint32_t block;
    uint32_t arguments; /* a bit for each that is set somewhere */
} Resolver;

YaplEntity *yapl_declare(YaplProgram *program, Map *scope, YaplKind kind, const Name *name,
                         Span span) {
    static const SymbolKind symbol_kinds[] = {
        [YAPL_TEMPORARY] = SYMBOL_VARIABLE,  [YAPL_PLACE] = SYMBOL_LABEL,
        [YAPL_CONSTANT] = SYMBOL_ENUMERATOR, [YAPL_DATA] = SYMBOL_VARIABLE,
        [YAPL_FUNCTION] = SYMBOL_FUNCTION,
    };
    YaplEntity **slot = (YaplEntity **)map_slot(program->arena, scope, map_key(name));
    if (*slot != NULL) {
        diag_note(program->diagnostics,
                  YAPL_ERROR(program, span, _("`%s` is already defined"), name->text),
                  (*slot)->symbol->span, _("the first is here"));
        return NULL;
    }
    YaplEntity *entity = *slot = ARENA_NEW(program->arena, YaplEntity);
    entity->kind = kind;
    entity->symbol = symbol_new(program->arena, symbol_kinds[kind], name, &type_i16, span);
    entity->symbol->is_defined = true;
    entity->symbol->storage = kind >= YAPL_DATA ? STORAGE_INTERNAL : STORAGE_AUTOMATIC;
    entity->symbol->front_end = entity;
    unit_add_symbol(program->unit, entity->symbol);
    return entity;
}

static YaplEntity *bind(YaplProgram *program, YaplOperand *operand, const Map *scope) {
    operand->entity = map_get(scope, map_key(operand->name));
    if (operand->entity != NULL && !span_equal(operand->entity->symbol->span, operand->name_span))
        unit_add_reference(program->unit, operand->name_span, operand->entity->symbol);
    return operand->entity;
}

static bool is_temporary_name(const Name *name) {
    return name->text[0] == 't' && name->length > 1 &&
           strspn(name->text + 1, "0123456789") == name->length - 1;
}

static void declare_locals(Resolver *resolver) {
    YaplProgram *program = resolver->program;
    VEC_EACH(i, resolver->function->code) {
        YaplInst *inst = &resolver->function->code.items[i];
        const YaplOperand *result = &inst->result, *first = &inst->operands[0];
        YaplEntity *entity = NULL;
        if (result->name != NULL && !is_temporary_name(result->name))
            YAPL_ERROR(program, result->span, _("a result must be a temporary, such as `t0`"));
        if (inst->opcode->action == YAPL_LABEL)
            entity =
                yapl_declare(program, &resolver->labels, YAPL_PLACE, first->name, first->name_span);
        else if (result->name != NULL &&
                 map_get(&resolver->temporaries, map_key(result->name)) == NULL)
            entity = yapl_declare(program, &resolver->temporaries, YAPL_TEMPORARY, result->name,
                                  result->span);
        if (entity != NULL) {
            entity->value = i;
            entity->symbol->scope = resolver->function->span;
        }
        if (inst->opcode->action == YAPL_ARG)
            resolver->arguments |= 1u << first->number;
        program->has_assembly |= inst->opcode->action == YAPL_ASM;
    }
}

/* `form` is the operand's letter in its opcode, and `D` for an initial value. */
static void resolve_value(Resolver *resolver, YaplOperand *operand, char form) {
    YaplProgram *program = resolver->program;
    const char *name = operand->name->text;
    YaplEntity *entity = bind(program, operand, &resolver->temporaries);
    if (entity != NULL) {
        entity->crosses_blocks |= entity->assigned_in != resolver->block;
        if (form == 'C')
            YAPL_ERROR(program, operand->span, _("`%s` is not a constant"), name);
        return;
    }
    entity = bind(program, operand, &program->entities);
    if (entity == NULL) {
        if (!program->is_faulty && (resolver->function == NULL || !resolver->function->is_faulty))
            YAPL_ERROR(program, operand->name_span,
                       is_temporary_name(operand->name) ? _("`%s` is never given a value")
                                                        : _("no `DATA` or `CONST` defines `%s`"),
                       name);
    } else if (entity->kind == YAPL_FUNCTION) {
        YAPL_ERROR(program, operand->name_span,
                   _("`%s` is a function, and code has no address in the data space"), name);
    } else if (entity->kind == YAPL_DATA && form != 'A' && form != 'D') {
        diag_hint(program->diagnostics,
                  YAPL_ERROR(program, operand->name_span, _("`%s` is data, not a value"), name),
                  _("`LOAD` reads it, and `ADDR` gives its address"));
    }
}

static void resolve_call(Resolver *resolver, YaplInst *inst) {
    YaplProgram *program = resolver->program;
    YaplOperand *target = &inst->operands[0];
    const YaplEntity *callee = bind(program, target, &program->entities);
    const char *name = target->name->text;
    uint32_t given = inst->operands[1].number, taken = given;
    if (callee != NULL && callee->kind != YAPL_FUNCTION)
        YAPL_ERROR(program, target->span, _("`%s` is not a function"), name);
    else if (callee != NULL)
        taken = callee->function->is_faulty ? given : callee->function->parameter_count;
    else if (yapl_is_named(target, "Putc") || yapl_is_named(target, "Getc"))
        taken = yapl_is_named(target, "Putc");
    else if (!g_ascii_isupper(*name) && !program->has_assembly && !program->is_faulty)
        diag_hint(program->diagnostics,
                  YAPL_ERROR(program, target->span, _("cannot find function `%s`"), name),
                  _("only a name that starts with a capital can be defined in another file"));
    if (given != taken)
        YAPL_ERROR(
            program, inst->span,
            PLURAL("`%s` takes %s argument, not %s", "`%s` takes %s arguments, not %s", taken),
            name, NUMBER(taken), NUMBER(given));
    uint32_t missing = ~resolver->arguments & ((1u << given) - 1);
    if (given == taken && missing != 0 && !resolver->function->is_faulty)
        YAPL_ERROR(program, inst->span, _("no `ARG` sets argument %s of this call"),
                   NUMBER(g_bit_nth_lsf(missing, -1)));
}

static void check_instruction(Resolver *resolver, YaplInst *inst) {
    YaplProgram *program = resolver->program;
    const YaplFunction *function = resolver->function;
    const YaplOperand *first = &inst->operands[0];
    YaplAction action = inst->opcode->action;
    const char *name = function->symbol->name->text;
    if (action == YAPL_CALL)
        resolve_call(resolver, inst);
    else if (action == YAPL_ARG && first->number == YAPL_MAX_PARAMETERS)
        YAPL_ERROR(program, first->span, _("a function may have at most %s parameters"),
                   NUMBER(YAPL_MAX_PARAMETERS));
    else if ((action == YAPL_PARAM || action == YAPL_SET_PARAM) && !function->is_faulty &&
             (uint32_t)first->number >= function->parameter_count)
        YAPL_ERROR(program, first->span, _("`%s` has no parameter %s"), name,
                   NUMBER(first->number));
    else if (action == YAPL_RETURN && span_is_set(first->span) && !function->has_result)
        YAPL_ERROR(program, first->span, _("`%s` is `VOID`, and cannot return a value"), name);
}

static void resolve_function(Resolver *resolver) {
    YaplProgram *program = resolver->program;
    VEC_EACH(i, resolver->function->code) {
        YaplInst *inst = &resolver->function->code.items[i];
        const char *forms = inst->opcode->form + 1;
        for (uint32_t j = 0; forms[j] != '\0'; j++) {
            YaplOperand *operand = &inst->operands[j];
            if (operand->name == NULL || forms[j] == 'F')
                continue;
            if (forms[j] != 'L')
                resolve_value(resolver, operand, forms[j]);
            else if (bind(program, operand, &resolver->labels) == NULL &&
                     !resolver->function->is_faulty)
                YAPL_ERROR(program, operand->span, _("this function has no label `%s`"),
                           operand->name->text);
        }
        check_instruction(resolver, inst);
        if (inst->result.name != NULL)
            bind(program, &inst->result, &resolver->temporaries)->assigned_in = resolver->block;
        resolver->block += inst->opcode->action >= YAPL_LABEL;
    }
}

static void lay_out_data(YaplProgram *program) {
    uint32_t end = 0;
    VEC_EACH(i, program->data) {
        YaplData *data = &program->data.items[i];
        data->entity->value = end + end % data->element;
        end = data->entity->value + data->size;
        if (end > YAPL_SPACE) {
            const Symbol *symbol = data->entity->symbol;
            YAPL_ERROR(program, symbol->span, _("with `%s`, the data no longer fits in 64 KiB"),
                       symbol->name->text);
            return;
        }
    }
    VEC_EACH(i, program->data) {
        YaplData *data = &program->data.items[i];
        data->entity->value += end + FIRST_ADDRESS <= YAPL_SPACE ? FIRST_ADDRESS : 0;
        VEC_EACH(j, data->values) {
            if (data->values.items[j].name != NULL)
                resolve_value(&(Resolver){program}, &data->values.items[j], 'D');
        }
    }
}

void yapl_resolve(YaplProgram *program) {
    lay_out_data(program);
    g_autofree Resolver *resolvers = g_new(Resolver, program->functions.count);
    VEC_EACH(i, program->functions) {
        resolvers[i] = (Resolver){program, program->functions.items[i], .block = 1};
        declare_locals(&resolvers[i]);
    }
    VEC_EACH(i, program->functions)
        resolve_function(&resolvers[i]);
}

YaplFunction *yapl_find_entry(const YaplProgram *program) {
    static const char *const names[] = {"Main", "main"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        const YaplEntity *entity =
            map_get(&program->entities, map_key(name_of(&program->unit->names, names[i])));
        if (entity != NULL && entity->kind == YAPL_FUNCTION)
            return entity->function;
    }
    return NULL;
}

const char *yapl_obstacle(const YaplProgram *program, const YaplFunction *function,
                          const YaplInst *inst) {
    const YaplOperand *target = &inst->operands[0];
    if (inst->opcode->action == YAPL_ASM)
        return arena_printf(program->arena, _("`%s` cannot run here: its `ASM` is WUT-4 assembly"),
                            function->symbol->name->text);
    if (inst->opcode->action != YAPL_CALL || target->entity != NULL ||
        yapl_is_named(target, "Putc") || yapl_is_named(target, "Getc"))
        return NULL;
    return arena_printf(program->arena, _("`%s` cannot run here: this file does not define it"),
                        target->name->text);
}

void yapl_check_runnable(YaplProgram *program) {
    YaplFunction *entry = yapl_find_entry(program);
    if (entry == NULL) {
        YAPL_ERROR(program, span_in(program->unit->file, 0, 0),
                   _("there is no `Main` or `main` to run"));
        return;
    }
    VEC(YaplFunction *) reached = {0};
    Map is_reached = {0};
    VEC_PUSH(program->arena, reached, entry);
    *map_slot(program->arena, &is_reached, map_key(entry)) = entry;
    VEC_EACH(i, reached) {
        const YaplFunction *function = reached.items[i];
        VEC_EACH(j, function->code) {
            const YaplInst *inst = &function->code.items[j];
            const char *obstacle = yapl_obstacle(program, function, inst);
            if (obstacle != NULL) {
                diag_hint(program->diagnostics, YAPL_ERROR(program, inst->span, "%s", obstacle),
                          _("the file can still be checked and explored"));
                break;
            }
            const YaplEntity *callee =
                inst->opcode->action == YAPL_CALL ? inst->operands[0].entity : NULL;
            if (callee == NULL || map_get(&is_reached, map_key(callee->function)) != NULL)
                continue;
            *map_slot(program->arena, &is_reached, map_key(callee->function)) = callee->function;
            VEC_PUSH(program->arena, reached, callee->function);
        }
    }
}
