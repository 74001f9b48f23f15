/* What a pass is, what it is given, and the list of them all. */
#pragma once

#include "ir/analysis.h"
#include "ir/builder.h"
#include "ir/cfg.h"
#include "opt/pipeline.h"

typedef struct ModuleEffects ModuleEffects;

typedef struct Optimizer {
    IrModule *module;
    const OptOptions *options;
    Arena *scratch;               /* emptied before every run of a pass */
    const ModuleEffects *effects; /* NULL until the pipeline has summarized the module */
    const bool *calls_setjmp;     /* by function id: such a function is left as it is */
} Optimizer;

/* A pass has one of the two functions. `run` looks at no other function's body, so the pipeline may
 * take a function through many steps at once. It is given a function with no unreachable blocks,
 * and in SSA form unless the pass `accepts_variables`. A function with vectors is left to a pass
 * that `accepts_vectors`. */
typedef struct Pass {
    StepInfo info;
    void (*run)(Optimizer *optimizer, IrFunction *function);
    void (*run_on_module)(Optimizer *optimizer);
    bool accepts_variables;
    bool accepts_vectors;
} Pass;

extern const Pass canonicalize_pass;
extern const Pass carried_loads_pass;
extern const Pass constant_folding_pass;
extern const Pass copy_propagation_pass;
extern const Pass cse_pass;
extern const Pass dce_pass;
extern const Pass dead_stores_pass;
extern const Pass dead_symbols_pass;
extern const Pass division_pass;
extern const Pass gvn_pass;
extern const Pass if_chains_pass;
extern const Pass if_conversion_pass;
extern const Pass index_widening_pass;
extern const Pass inline_pass;
extern const Pass instcombine_pass;
extern const Pass jump_threading_pass;
extern const Pass licm_pass;
extern const Pass load_elimination_pass;
extern const Pass loop_idioms_pass;
extern const Pass loop_promotion_pass;
extern const Pass loop_rotation_pass;
extern const Pass loop_versioning_pass;
extern const Pass mem2reg_pass;
extern const Pass out_of_ssa_pass;
extern const Pass partial_unroll_pass;
extern const Pass range_tests_pass;
extern const Pass ranges_pass;
extern const Pass reassociate_pass;
extern const Pass sccp_pass;
extern const Pass simplify_cfg_pass;
extern const Pass sink_pass;
extern const Pass sroa_pass;
extern const Pass strength_reduction_pass;
extern const Pass switch_tables_pass;
extern const Pass tail_calls_pass;
extern const Pass tail_recursion_pass;
extern const Pass unroll_pass;
extern const Pass vectorize_pass;
extern const Pass widening_pass;

typedef VEC(IrInst *) IrInstVec;

static inline bool opt_is_ssa(const IrFunction *function) {
    return function->variables.count == 0;
}

/* The block after this one in a preorder walk of the dominator tree, or NULL. */
static inline IrBlock *opt_next_dominated(const IrBlock *block) {
    if (block->dom_child != NULL)
        return block->dom_child;
    while (block != NULL && block->dom_sibling == NULL)
        block = block->idom;
    return block != NULL ? block->dom_sibling : NULL;
}
