/* The table of steps, and the loop that runs it. */
#include "ir/compact.h"
#include "ir/journal.h"
#include "opt/effects.h"

/* When a row of the table is a step. */
enum {
    O0 = 1 << 0,
    O1 = 1 << 1,
    O2 = 1 << 2,
    UNROLLING = 1 << 3, /* -O1 with -funroll-loops */
    /* The effects of all functions are summarized after this step over the module, even if it is
     * switched off. */
    THEN_SUMMARIZE = 1 << 4,
};

typedef struct Row {
    const Pass *pass;
    unsigned when;
} Row;

static const Row pipeline[] = {
    /* Each function by itself, so that the inliner sees true sizes. */
    {&mem2reg_pass, O1 | O2},
    {&constant_folding_pass, O1 | O2},
    {&copy_propagation_pass, O1 | O2},
    {&canonicalize_pass, O1 | O2},
    {&instcombine_pass, O1 | O2},
    {&cse_pass, O1 | O2},
    {&dce_pass, O1 | O2},
    {&simplify_cfg_pass, O2},
    {&if_chains_pass, O2},
    {&switch_tables_pass, O2},
    {&tail_recursion_pass, O2},

    {&inline_pass, O2},
    {&dead_symbols_pass, O1 | O2 | THEN_SUMMARIZE},

    /* What the arguments and the neighbours of inlined code reveal. */
    {&sccp_pass, O1 | O2},
    {&tail_recursion_pass, O2},
    {&unroll_pass, O2 | UNROLLING},
    {&simplify_cfg_pass, O1 | O2},
    {&instcombine_pass, O2 | UNROLLING},
    {&sroa_pass, O2},
    {&mem2reg_pass, O2},
    {&gvn_pass, O2},
    {&load_elimination_pass, O2},
    {&jump_threading_pass, O2},
    {&ranges_pass, O2},
    {&simplify_cfg_pass, O2},
    {&jump_threading_pass, O2},
    {&range_tests_pass, O2},
    {&simplify_cfg_pass, O2},
    {&if_conversion_pass, O2},

    /* Loops. */
    {&licm_pass, O2},
    {&widening_pass, O2},
    {&loop_idioms_pass, O2},
    {&loop_rotation_pass, O2},
    {&copy_propagation_pass, O2},
    {&instcombine_pass, O2},
    {&simplify_cfg_pass, O2},
    {&division_pass, O1 | O2},
    {&licm_pass, O1 | O2},
    {&loop_versioning_pass, O2},
    {&index_widening_pass, O2},
    {&loop_promotion_pass, O2},
    {&mem2reg_pass, O2},
    {&if_conversion_pass, O2},
    {&reassociate_pass, O2},
    {&gvn_pass, O2},
    {&carried_loads_pass, O2},
    {&reassociate_pass, O2},
    {&dead_stores_pass, O2},
    {&vectorize_pass, O2},
    {&strength_reduction_pass, O2},
    {&partial_unroll_pass, O2},
    {&instcombine_pass, O2},

    {&dce_pass, O1 | O2},
    {&sink_pass, O2},
    {&simplify_cfg_pass, O1 | O2},
    {&tail_calls_pass, O2},
    {&out_of_ssa_pass, O0 | O1 | O2},
};

#define ROW_COUNT G_N_ELEMENTS(pipeline)

typedef struct PlannedStep {
    const Pass *pass;
    uint32_t first_row; /* of this pass, which identifies it */
    bool is_disabled;
    bool summarizes;
} PlannedStep;

typedef struct Run {
    Optimizer optimizer;
    PlannedStep steps[ROW_COUNT];
    uint32_t step_count;
    /* For each function and pass: one more than the edit count that the pass last left. */
    uint32_t *settled;
    uint32_t function_count;
    Arena *lasting;
    Arena *fault_arena;
    OptResult result;
} Run;

static bool is_step(const Row *row, const OptOptions *options) {
    unsigned mask = 1U << MIN(options->level, 2);
    if (options->level > 0 && options->unrolls_loops)
        mask |= UNROLLING;
    return (row->when & mask) != 0;
}

static uint32_t first_row_of(const Pass *pass) {
    uint32_t row = 0;
    while (pipeline[row].pass != pass)
        row++;
    return row;
}

const StepInfo *opt_pass_at(uint32_t index) {
    for (uint32_t row = 0; row < ROW_COUNT; row++)
        if (first_row_of(pipeline[row].pass) == row && index-- == 0)
            return &pipeline[row].pass->info;
    return NULL;
}

uint32_t opt_step_count(const OptOptions *options) {
    uint32_t count = 0;
    for (uint32_t row = 0; row < ROW_COUNT; row++)
        count += is_step(&pipeline[row], options);
    return count;
}

const StepInfo *opt_step_info(const OptOptions *options, uint32_t step) {
    for (uint32_t row = 0; row < ROW_COUNT; row++)
        if (is_step(&pipeline[row], options) && --step == 0)
            return &pipeline[row].pass->info;
    return NULL;
}

static void plan(Run *run) {
    const OptOptions *options = run->optimizer.options;
    for (uint32_t row = 0; row < ROW_COUNT && run->step_count < options->stop_after; row++) {
        const Pass *pass = pipeline[row].pass;
        if (!is_step(&pipeline[row], options))
            continue;
        bool is_disabled = !pass->info.is_required && options->disabled != NULL &&
                           g_strv_contains(options->disabled, pass->info.name);
        run->steps[run->step_count++] = (PlannedStep){pass, first_row_of(pass), is_disabled,
                                                      (pipeline[row].when & THEN_SUMMARIZE) != 0};
    }
}

static void run_on_function(Run *run, const PlannedStep *step, IrFunction *function) {
    const Pass *pass = step->pass;
    if (step->is_disabled || !ir_has_body(function))
        return;
    if (run->optimizer.calls_setjmp[function->symbol.value.id] && !pass->info.is_required) {
        if (step == run->steps)
            IR_MISSED(function, function->first->first,
                      _("%s is not optimized, because it calls `setjmp`, which can return twice"),
                      ir_quote(function, &function->symbol.value));
        return;
    }
    if ((!opt_is_ssa(function) && !pass->accepts_variables) ||
        (function->has_vectors && !pass->accepts_vectors))
        return;
    uint32_t *settled = &run->settled[function->symbol.value.id * ROW_COUNT + step->first_row];
    if (*settled == function->edit_count + 1)
        return;
    arena_reset(run->optimizer.scratch);
    if (!pass->info.is_required)
        ir_remove_unreachable_blocks(function);
    pass->run(&run->optimizer, function);
    *settled = function->edit_count + 1;
}

/* The journal points at the instructions of an open step, so only now may they move. */
static void close_step(const PlannedStep *step, IrFunction *function) {
    journal_end_step(function, &step->pass->info);
    if (!step->pass->info.is_required && ir_has_body(function))
        ir_compact_if_scattered(function);
}

static bool verify(Run *run, const PlannedStep *step) {
    for (uint32_t i = 0; i < run->function_count; i++) {
        IrFunction *function = run->optimizer.module->functions.items[i];
        if (!ir_has_body(function))
            continue;
        IrFault fault = ir_verify(function, run->fault_arena);
        if (fault.message == NULL)
            fault = ir_verify_ssa(function, run->fault_arena);
        if (fault.message != NULL) {
            run->result.failed_step = &step->pass->info;
            run->result.failed_function = function;
            run->result.fault = fault;
            return false;
        }
    }
    return true;
}

/* Runs one step and verifies it before any history takes it in. */
static bool run_alone(Run *run, const PlannedStep *step) {
    IrModule *module = run->optimizer.module;
    if (step->pass->run != NULL) {
        for (uint32_t i = 0; i < run->function_count; i++)
            run_on_function(run, step, module->functions.items[i]);
    } else if (!step->is_disabled) {
        arena_reset(run->optimizer.scratch);
        step->pass->run_on_module(&run->optimizer);
    }
    if (run->optimizer.options->verifies && !verify(run, step))
        return false;
    for (uint32_t i = 0; i < run->function_count; i++)
        close_step(step, module->functions.items[i]);
    if (step->summarizes) {
        run->optimizer.effects = effects_summarize(module, run->lasting);
        /* It can now fold more loads and calls, even where nothing has changed. */
        for (uint32_t i = 0; i < run->function_count; i++)
            run->settled[i * ROW_COUNT + first_row_of(&instcombine_pass)] = 0;
    }
    return true;
}

/* Takes each function through all of these steps while it is in the cache. */
static bool run_together(Run *run, uint32_t first, uint32_t end) {
    for (uint32_t i = 0; i < run->function_count; i++) {
        IrFunction *function = run->optimizer.module->functions.items[i];
        for (uint32_t step = first; step < end; step++) {
            if (cancel_is_raised(run->optimizer.options->cancel))
                return false;
            run_on_function(run, &run->steps[step], function);
            close_step(&run->steps[step], function);
        }
    }
    return true;
}

static bool returns_twice(const IrFunction *function) {
    static const char *const names[] = {"setjmp", "_setjmp",    "sigsetjmp", "__sigsetjmp",
                                        "vfork",  "getcontext", NULL};
    return function->symbol.linkage == IR_IMPORTED &&
           g_strv_contains(names, function->symbol.link_name->text);
}

/* The second return is an edge that no graph shows, so only variables that keep their own slots
 * are sure to outlast it. */
static const bool *find_setjmp_callers(const IrModule *module, Arena *arena) {
    bool *calls_setjmp = ARENA_ARRAY(arena, bool, module->functions.count);
    bool is_declared = false;
    VEC_EACH(i, module->functions)
        is_declared |= returns_twice(module->functions.items[i]);
    for (uint32_t i = 0; i < module->functions.count && is_declared; i++)
        IR_EACH_BLOCK(block, module->functions.items[i])
            IR_EACH_INST(inst, block)
                if (inst->op == IR_CALL && ir_callee(inst) != NULL)
                    calls_setjmp[i] |= returns_twice(ir_callee(inst));
    return calls_setjmp;
}

OptResult opt_run(IrModule *module, const OptOptions *options, Arena *arena) {
    g_auto(Arena) scratch = {0};
    g_auto(Arena) lasting = {0};
    Run run = {
        .optimizer = {module, options, &scratch,
                      .calls_setjmp = find_setjmp_callers(module, &lasting)},
        .settled = ARENA_ARRAY(&lasting, uint32_t, module->functions.count * ROW_COUNT),
        .function_count = module->functions.count,
        .lasting = &lasting,
        .fault_arena = arena,
    };
    plan(&run);
    while (run.result.steps_run < run.step_count && !cancel_is_raised(options->cancel)) {
        uint32_t first = run.result.steps_run;
        uint32_t end = first;
        while (!options->verifies && end < run.step_count && run.steps[end].pass->run != NULL)
            end++;
        if (!(end > first ? run_together(&run, first, end) : run_alone(&run, &run.steps[first])))
            break;
        run.result.steps_run = MAX(end, first + 1);
    }
    return run.result;
}

void opt_leave_ssa(IrFunction *function) {
    g_auto(Arena) scratch = {0};
    Optimizer optimizer = {.module = function->module, .scratch = &scratch};
    out_of_ssa_pass.run(&optimizer, function);
}
