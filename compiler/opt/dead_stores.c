/* Dead store elimination: removes the stores to a slot that is never read, and those that their
 * block overwrites, or outlives, before anything can read them. Needs SSA form.
 *
 * Cooper and Xu, "An Efficient Static Analysis Algorithm to Detect Redundant Memory Operations",
 * 2002. */
#include "opt/alias.h"

#define MAX_LATER_STORES 16

typedef struct LaterStore {
    const IrInst *inst;
    Access access;
} LaterStore;

/* What is known while a block is read backwards. */
typedef struct Future {
    LaterStore stores[MAX_LATER_STORES];
    uint32_t count;
    bool only_returns; /* nothing is read from here to the function's end */
} Future;

static bool is_dead(const Future *future, const bool *is_unread, IrInst *store,
                    const Access *written) {
    IrFunction *function = store->block->function;
    if (ir_as_op(written->root, IR_ALLOCA) != NULL &&
        (future->only_returns || is_unread[written->root->id])) {
        IR_BECAUSE(function, _("Nothing reads %s after this store"),
                   ir_quote_variable(function, written->root));
        return true;
    }
    for (uint32_t i = 0; i < future->count; i++) {
        if (alias_covers(&future->stores[i].access, written)) {
            IR_BECAUSE(function, _("%s overwrites this store before anything can read it"),
                       ir_quote_inst(function, future->stores[i].inst));
            return true;
        }
    }
    return false;
}

static void sweep(Aliases *aliases, const bool *is_unread, const IrBlock *block) {
    Future future;
    future.count = 0;
    future.only_returns = block->last->op == IR_RETURN;
    for (IrInst *inst = block->last, *earlier; inst != NULL; inst = earlier) {
        earlier = inst->prev;
        ir_fetch(inst, IR_FETCH_AHEAD);
        Footprint footprint;
        if (!alias_touches_memory(inst) ||
            (inst->op == IR_LOAD && future.count == 0 && !future.only_returns))
            continue;
        alias_footprint(aliases, inst, &footprint);
        if (footprint.written.size > 0 && is_dead(&future, is_unread, inst, &footprint.written)) {
            ir_remove(inst);
            continue;
        }
        if (footprint.written.size > 0 && future.count < MAX_LATER_STORES)
            future.stores[future.count++] = (LaterStore){inst, footprint.written};
        if (footprint.read.size == 0 && reach_is_empty(footprint.other.reads))
            continue;
        future.only_returns = false;
        for (uint32_t i = future.count; i-- > 0;)
            if (alias_may_read(&footprint, &future.stores[i].access))
                future.stores[i] = future.stores[--future.count];
    }
}

static void run(Optimizer *optimizer, IrFunction *function) {
    Aliases aliases = aliases_new(optimizer, function);
    bool *is_unread = ARENA_ARRAY(optimizer->scratch, bool, function->id_limit);
    IR_EACH_INST(inst, function->first)
        if (inst->op == IR_ALLOCA)
            is_unread[inst->value.id] = alias_address_uses(&inst->value) == ADDRESS_WRITTEN;
    IR_EACH_BLOCK(block, function)
        sweep(&aliases, is_unread, block);
}

const Pass dead_stores_pass = {
    {"dead-stores", "حذف_التخزين_الميت",
     N_("A store is useless if the same memory is written again before anything reads it, or if it belongs to a local variable that is never read again.")},
    run,
};
