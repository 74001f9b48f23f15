/* Turns a long chain of `if (x == a) ... else if (x == b) ...` into a switch, if the constants lie
 * close enough together for a jump table. Needs SSA form.
 *
 * Uh and Whalley, "Coalescing Conditional Branches into Efficient Indirect Jumps", 1997. */
#include "opt/range_tests.h"
#include "opt/rewrite.h"

#define MIN_TARGETS 6
#define MAX_LINKS 256
#define ENTRIES_PER_CASE 8

typedef struct Chain {
    IrBlock *links[MAX_LINKS];
    int64_t cases[MAX_LINKS];
    IrBlock *targets[MAX_LINKS];
    uint32_t count;
} Chain;

static bool add_link(Chain *chain, IrBlock *block) {
    int64_t constant = opt_signed(ir_operand(equality_test_of(block), 1));
    IrBlock *target = equality_target(block, true);
    for (uint32_t i = 0; i < chain->count; i++)
        if (chain->cases[i] == constant)
            return false;
    if (chain->count == MAX_LINKS || target == equality_target(block, false))
        return false;
    chain->links[chain->count] = block;
    chain->cases[chain->count] = constant;
    chain->targets[chain->count++] = target;
    return true;
}

/* Alternatives joined by `||` share a target, and are better left to range-tests. */
static bool is_worth_a_table(const Chain *chain) {
    uint32_t targets = 1;
    int64_t low = chain->cases[0];
    int64_t high = low;
    for (uint32_t i = 1; i < chain->count; i++) {
        targets += chain->targets[i] != chain->targets[i - 1];
        low = MIN(low, chain->cases[i]);
        high = MAX(high, chain->cases[i]);
    }
    return targets >= MIN_TARGETS &&
           (uint64_t)high - (uint64_t)low < (uint64_t)chain->count * ENTRIES_PER_CASE;
}

/* A phi tells its edges apart by their blocks, so an edge that leads to one gets a block. */
static IrBlock *leaving_by(IrBlock *link, bool is_equal) {
    IrBlock *target = equality_target(link, is_equal);
    return target->first->op == IR_PHI ? ir_split_edge(link, target, IR_BLOCK_CASE) : target;
}

static void convert(IrFunction *function, Chain *chain) {
    IrBlock *head = chain->links[0];
    IrInst *cmp = equality_test_of(head);
    IrValue *value = ir_operand(cmp, 0);
    IR_BECAUSE(function,
               _("%s is compared with %s constants in turn, which one switch can replace"),
               ir_quote(function, value), NUMBER(chain->count));
    for (uint32_t i = 0; i < chain->count; i++)
        chain->targets[i] = leaving_by(chain->links[i], true);
    IrBlock *otherwise = leaving_by(chain->links[chain->count - 1], false);
    IrBuilder builder = ir_builder_before(head->last);
    builder.before = NULL;
    ir_remove(head->last);
    ir_build_switch(&builder, cmp->operand_type, value, otherwise, chain->count, chain->cases,
                    chain->targets);
    opt_remove_if_unused(&cmp->value);
}

/* A chain is met at its head, so each link is looked at once. */
static void run(Optimizer *optimizer, IrFunction *function) {
    bool *is_taken = NULL;
    uint32_t id_limit = function->block_id_limit;
    ir_need_order(function);
    VEC_EACH(i, function->order) {
        IrBlock *link = function->order.items[i];
        if (equality_test_of(link) == NULL || equality_next_link(link) == NULL)
            continue;
        if (is_taken == NULL)
            is_taken = ARENA_ARRAY(optimizer->scratch, bool, id_limit);
        Chain chain;
        chain.count = 0;
        for (; link != NULL && !is_taken[link->id] && add_link(&chain, link);
             link = equality_next_link(link))
            is_taken[link->id] = true;
        if (chain.count >= MIN_TARGETS && is_worth_a_table(&chain))
            convert(function, &chain);
    }
    ir_remove_unreachable_blocks(function);
}

const Pass if_chains_pass = {
    {"if-chains", "سلاسل_الشروط",
     N_("A long chain of `else if` that compares one value with constants makes many tests to reach its last branch. As a switch, it reaches any branch with one jump through a table.")},
    run,
};
