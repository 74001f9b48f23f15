/* Decides where a function's frame lives. If its address is never taken, and `PUSH` and `POP` leave
 * the stack pointer at a known place at every instruction, each part of it becomes a stack slot of
 * the IR, for mem2reg to promote. Otherwise it lies in the data space, as on the real machine. */
#include "yapl/program.h"

#define UNREACHED INT32_MIN

/* What an instruction adds to a count. */
typedef int32_t Step(const YaplInst *inst, int32_t which);

/* Finds the count on reaching each instruction. False if two paths disagree about it, or it falls
 * below zero. */
static bool follow_count(const YaplFunction *function, Step *step, int32_t which, int32_t *counts) {
    const YaplInst *code = function->code.items;
    uint32_t count = function->code.count, waiting = 0;
    g_autofree uint32_t *work = g_new(uint32_t, count);
    for (uint32_t i = 0; i < count; i++)
        counts[i] = i == 0 ? 0 : UNREACHED;
    if (count > 0)
        work[waiting++] = 0;
    bool is_known = true;
    while (waiting > 0) {
        uint32_t index = work[--waiting];
        const YaplInst *inst = &code[index];
        YaplAction action = inst->opcode->action;
        int32_t after = counts[index] + step(inst, which);
        uint32_t next[2] = {action == YAPL_JUMP || action == YAPL_RETURN ? count : index + 1,
                            count};
        if (action == YAPL_JUMP || action == YAPL_BRANCH)
            next[1] = inst->operands[action == YAPL_BRANCH].entity->value;
        for (size_t i = 0; i < G_N_ELEMENTS(next); i++) {
            if (next[i] < count && counts[next[i]] == UNREACHED) {
                counts[next[i]] = after;
                work[waiting++] = next[i];
            }
            is_known &= after >= 0 && (next[i] == count || counts[next[i]] == after);
        }
    }
    for (uint32_t i = 0; i < count; i++)
        counts[i] = counts[i] == UNREACHED ? 0 : counts[i];
    return is_known;
}

static int32_t bytes_pushed(const YaplInst *inst, int32_t which) {
    return 2 * (inst->opcode->action == YAPL_PUSH) - 2 * (inst->opcode->action == YAPL_POP);
}

static int32_t arguments_set(const YaplInst *inst, int32_t which) {
    YaplAction action = inst->opcode->action;
    return (action == YAPL_ARG && inst->operands[0].number == which) -
           (action == YAPL_CALL && inst->operands[1].number > which);
}

static bool follow_pushes(YaplFunction *function) {
    g_autofree int32_t *pushed = g_new(int32_t, function->code.count);
    bool is_known = follow_count(function, bytes_pushed, 0, pushed);
    VEC_EACH(i, function->code)
        function->code.items[i].pushed = pushed[i];
    return is_known;
}

const int32_t *yapl_count_arguments(YaplProgram *program, const YaplFunction *function,
                                    int32_t index) {
    int32_t *counts = ARENA_ARRAY(program->arena, int32_t, function->code.count);
    if (!follow_count(function, arguments_set, index, counts))
        memset(counts, 0, function->code.count * sizeof *counts);
    return counts;
}

static void add_access(YaplProgram *program, YaplFunction *function, int32_t offset, int32_t size) {
    VEC_PUSH(program->arena, function->cells, (YaplCell){offset, size, true});
    function->reserved = MAX(function->reserved, offset + size);
}

static void note_accesses(YaplProgram *program, YaplFunction *function, const YaplInst *inst) {
    const YaplOpcode *opcode = inst->opcode;
    if (opcode->action == YAPL_PUSH || opcode->action == YAPL_POP)
        add_access(program, function, -inst->pushed - 2 * (opcode->action == YAPL_PUSH), 2);
    for (uint32_t i = 0; opcode->form[i + 1] != '\0'; i++) {
        const YaplOperand *operand = &inst->operands[i];
        if (operand->is_on_stack && opcode->form[i + 1] == 'A')
            add_access(program, function, operand->number - inst->pushed,
                       (int32_t)ir_type_size(opcode->type));
        else if (operand->is_on_stack)
            function->is_frame_in_memory = true;
    }
}

static int compare_cells(const void *a, const void *b) {
    return ((const YaplCell *)a)->offset - ((const YaplCell *)b)->offset;
}

/* Accesses that overlap share a cell. */
static void merge_cells(YaplFunction *function) {
    YaplCell *cells = function->cells.items;
    if (function->cells.count == 0)
        return;
    qsort(cells, function->cells.count, sizeof *cells, compare_cells);
    YaplCell *last = cells;
    VEC_EACH(i, function->cells) {
        if (cells[i].offset >= last->offset + last->size) {
            *++last = cells[i];
            continue;
        }
        last->is_whole &= cells[i].offset == last->offset && cells[i].size == last->size;
        last->size = MAX(last->size, cells[i].offset + cells[i].size - last->offset);
    }
    function->cells.count = last - cells + 1;
}

void yapl_plan_frame(YaplProgram *program, YaplFunction *function) {
    function->is_frame_in_memory = !follow_pushes(function);
    function->reserved = yapl_parameter_offset(function, YAPL_REGISTER_PARAMETERS);
    for (uint32_t i = YAPL_REGISTER_PARAMETERS; i < function->parameter_count; i++)
        add_access(program, function, yapl_parameter_offset(function, i), 2);
    VEC_EACH(i, function->code)
        note_accesses(program, function, &function->code.items[i]);
    function->reserved += function->reserved % 2;
    merge_cells(function);
}
