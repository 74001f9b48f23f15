/* Inlining: replaces a call by a copy of the callee where that is worth its size. Callees are done
 * before their callers, and a small recursive function is expanded into itself a few times. Leaves
 * alone the functions that are not in SSA form.
 *
 * Scheifler, "An Analysis of Inline Substitution for a Structured Programming Language", 1977. */

#include "opt/call_graph.h"
#include "opt/clone.h"

#include "opt/loop.h"
#include "opt/rewrite.h"
#include "opt/tail.h"

/* Sizes are in instructions, as clone_cost counts them. */
enum {
    TINY_SIZE = 8,  /* no larger than the call; not held to any budget */
    FREE_DEPTH = 2, /* but deeper in inlined code it is, or `f(f)` would never end */
    PLAIN_LIMIT = 24,
    LOOP_LIMIT = 64,
    CONSTANT_BONUS = 8,  /* for each such argument */
    SLOT_BONUS = 24,     /* the slot may then leave memory */
    FUNCTION_BONUS = 96, /* a call through it becomes direct */
    ONLY_CALL_LIMIT = 600,
    CALLER_GROWTH = 1200,
    MODULE_GROWTH = 4000, /* plus a tenth of its size */
    RECURSIVE_LIMIT = 40,
    RECURSIVE_GROWTH = 160,
    RECURSIVE_ROUNDS = 3,
    FRAME_GROWTH = 1024, /* bytes */
    SPLIT_SLOT_BYTES = 128,
};

typedef struct Profile {
    uint32_t size;        /* 0 until it is measured */
    uint64_t frame;       /* of the slots that will stay in memory */
    const char *obstacle; /* an untranslated reason why it can never be inlined */
    bool is_recursive;
} Profile;

typedef struct Site {
    IrInst *call;
    bool is_in_loop;
    uint32_t depth; /* of the inlined calls around it */
} Site;

typedef struct Inliner {
    Arena *arena;
    Arena copy_arena;
    CallGraph graph;
    Profile *profiles; /* by function id */
    const bool *calls_setjmp;
    int64_t module_room;
    int64_t moving_room; /* for only calls, which add no code but take time */

    IrFunction *caller;
    CallNode *node; /* the caller's */
    VEC(Site) sites;
    int64_t caller_room;
    uint64_t frame_room;
} Inliner;

static uint32_t count_accesses(const IrValue *address) {
    uint32_t count = 0;
    for (const IrUse *use = address->uses; use != NULL; use = use->next)
        count += use->user->op == IR_OFFSET
                     ? count_accesses(&use->user->value)
                     : use->user->op != IR_MEM_COPY || use == use->user->operands;
    return count;
}

/* A slot that SROA will split takes no room, and its accesses are not counted. */
static void measure(Profile *profile, const IrFunction *function) {
    uint32_t size = 1;
    IR_EACH_BLOCK(block, function) {
        uint32_t cost = clone_cost(block);
        if (cost == UINT32_MAX)
            profile->obstacle = N_("%s is not inlined, because it holds inline assembly");
        else
            size += cost;
    }
    IR_EACH_INST(inst, function->first) {
        uint64_t bytes = inst->op == IR_ALLOCA ? inst->count * ir_type_size(inst->operand_type) : 0;
        if (bytes > 0 && bytes <= SPLIT_SLOT_BYTES && alias_has_fixed_accesses(&inst->value))
            size -= MIN(size, count_accesses(&inst->value));
        else
            profile->frame += bytes;
    }
    profile->size = MAX(size, 2) - 1;
}

static bool calls_itself(const CallNode *node, const IrFunction *function) {
    VEC_EACH(i, node->calls)
        if (node->calls.items[i]->block != NULL && ir_callee(node->calls.items[i]) == function)
            return true;
    return false;
}

/* For a function whose own calls are done. */
static const Profile *profile_of(const Inliner *inliner, const IrFunction *function) {
    Profile *profile = &inliner->profiles[function->symbol.value.id];
    const CallNode *node = &inliner->graph.nodes[function->symbol.value.id];
    if (profile->size > 0)
        return profile;
    measure(profile, function);
    profile->is_recursive = calls_itself(node, function);
    if (!opt_is_ssa(function))
        profile->obstacle = N_("%s is not inlined, because it is not in SSA form");
    if (function->has_vectors)
        profile->obstacle = N_("%s is not inlined, because it already works on vectors");
    if (function->never_returns)
        profile->obstacle =
            N_("%s is not inlined, because it never returns and so runs at most once");
    if (function->signature->is_variadic)
        profile->obstacle =
            N_("%s is not inlined, because it takes a variable number of arguments");
    if (inliner->calls_setjmp[function->symbol.value.id])
        profile->obstacle = N_("%s is not inlined, because it calls `setjmp`");
    return profile;
}

static uint32_t size_limit(const Site *site) {
    const IrInst *call = site->call;
    if (call->block->last->op == IR_UNREACHABLE)
        return TINY_SIZE;
    uint32_t limit = site->is_in_loop ? LOOP_LIMIT : PLAIN_LIMIT;
    for (uint32_t i = 1; i < call->operand_count; i++) {
        const IrValue *argument = ir_operand(call, i);
        if (opt_is_constant(argument))
            limit += CONSTANT_BONUS;
        else if (ir_as_op(argument, IR_ALLOCA) != NULL)
            limit += SLOT_BONUS;
        else if (argument->kind == IR_VALUE_FUNCTION)
            limit += FUNCTION_BONUS;
    }
    return limit;
}

/* As in `i < length(text)`: LICM can move such a call, but not the loop that it would become. */
static bool is_invariant_search(const IrInst *call, IrFunction *callee) {
    const IrLoop *loop = call->block->loop;
    if (loop == NULL || callee->inst_count > ONLY_CALL_LIMIT)
        return false;
    /* The caller's loops were found before inlining began, so new code counts as varying. */
    for (uint32_t i = 1; i < call->operand_count; i++) {
        const IrInst *argument = ir_as_inst(ir_operand(call, i));
        if (argument != NULL && argument->op == IR_LOAD)
            argument = ir_as_inst(ir_operand(argument, 0));
        if (argument != NULL &&
            (argument->block->order == IR_UNREACHED || ir_loop_contains(loop, argument->block)))
            return false;
    }
    IR_EACH_BLOCK(block, callee)
        for (const IrInst *inst = block->first; inst != block->last; inst = ir_walk_on(inst))
            if (inst->op > IR_LOAD)
                return false;
    ir_need_loops(callee);
    return callee->loops.count > 0;
}

static const char *obstacle_at(const Inliner *inliner, const IrInst *call, IrFunction *callee) {
    if (inliner->graph.nodes[callee->symbol.value.id].rank >= inliner->node->rank ||
        profile_of(inliner, callee)->is_recursive)
        return N_("%s is not inlined here, because it is recursive");
    const Profile *profile = profile_of(inliner, callee);
    if (profile->obstacle != NULL)
        return profile->obstacle;
    if (!ir_signatures_agree(call->signature, callee->signature))
        return N_("%s is not inlined, because the call does not match its parameters");
    if (profile->frame > inliner->frame_room)
        return N_(
            "%s is not inlined, because its variables would make the caller's frame too large");
    if (is_invariant_search(call, callee))
        return N_("%s is not inlined, because as a call it may be moved out of the loop");
    return NULL;
}

/* Gives the reason either way, and takes the cost from the budgets. */
static bool decide(Inliner *inliner, const Site *site, IrFunction *callee) {
    IrFunction *caller = inliner->caller;
    const IrValue *name = &callee->symbol.value;
    const Profile *profile = &inliner->profiles[name->id];
    const char *obstacle = obstacle_at(inliner, site->call, callee);
    bool is_only_call = callee->symbol.linkage == IR_INTERNAL && !callee->symbol.is_library &&
                        inliner->graph.nodes[name->id].reference_count == 1 &&
                        inliner->moving_room > 0;
    uint32_t limit = MAX(size_limit(site), is_only_call ? ONLY_CALL_LIMIT : 0);
    if (obstacle == NULL && profile->size > limit) {
        IR_MISSED(caller, site->call,
                  _("%s is not inlined: its size is %s, and the limit at this call is %s"),
                  ir_quote(caller, name), NUMBER(profile->size), NUMBER(limit));
        return false;
    }
    bool is_free = profile->size <= TINY_SIZE && site->depth <= FREE_DEPTH;
    if (obstacle == NULL && !is_free &&
        (profile->size > inliner->caller_room ||
         (!is_only_call && profile->size > inliner->module_room)))
        obstacle =
            N_("%s is not inlined, because inlining has already added as much code as it may");
    if (obstacle != NULL) {
        IR_MISSED(caller, site->call, _(obstacle), ir_quote(caller, name));
        return false;
    }
    inliner->caller_room -= profile->size;
    if (!is_free)
        *(is_only_call ? &inliner->moving_room : &inliner->module_room) -= profile->size;
    inliner->frame_room -= profile->frame;
    IR_BECAUSE(caller,
               is_only_call ? _("%s is inlined: this is its only call, and its size is %s")
               : site->is_in_loop
                   ? _("%s is inlined: it is called in a loop, and its size is only %s")
                   : _("%s is inlined: its size is only %s"),
               ir_quote(caller, name), NUMBER(profile->size));
    return true;
}

/* Sends a copied return to `rest`, where `result` collects the values. */
static void redirect_return(IrBlock *block, IrBlock *rest, IrInst *result) {
    if (result != NULL)
        ir_phi_add(result, ir_operand(block->last, 0), block);
    opt_redirect(block, rest);
}

/* Adopts what was copied: slots go to the entry, and calls are considered again if they became
 * direct or came into a loop. The library keeps its slow paths apart on purpose. */
static void adopt(Inliner *inliner, const Cloner *cloner, const IrFunction *callee, Site site) {
    VEC_EACH(i, callee->order) {
        IrBlock *copy = clone_block(cloner, callee->order.items[i]);
        const IrInst *original = callee->order.items[i]->first;
        bool was_in_loop = callee->order.items[i]->loop != NULL;
        bool enters_loop = site.is_in_loop && !was_in_loop && !callee->symbol.is_library;
        IR_EACH_INST(inst, copy) {
            const IrFunction *target = inst->op == IR_CALL ? ir_callee(inst) : NULL;
            if (inst->op == IR_ALLOCA)
                ir_move(inst, inliner->caller->first, inliner->caller->first->first);
            if (target != NULL) {
                inliner->graph.nodes[target->symbol.value.id].reference_count++;
                VEC_PUSH(inliner->arena, inliner->node->calls, inst);
            }
            if (target != NULL && (ir_callee(original) == NULL || enters_loop))
                VEC_PUSH(inliner->arena, inliner->sites,
                         (Site){inst, site.is_in_loop || was_in_loop, site.depth + 1});
            original = original->next;
        }
    }
}

static void expand(Inliner *inliner, Site site, IrFunction *callee) {
    IrInst *call = site.call;
    IrBlock *head = call->block;
    arena_reset(&inliner->copy_arena);
    Cloner cloner = {inliner->caller, &inliner->copy_arena, .call = call,
                     .takes_call_span =
                         callee->symbol.is_library && !inliner->caller->symbol.is_library};
    for (uint32_t i = 0; i < callee->signature->count; i++)
        clone_bind(&cloner, &callee->params[i]->value, ir_operand(call, i + 1));
    ir_need_loops(callee);
    IrBlock *last = clone_blocks(&cloner, callee->order.items, callee->order.count, head);
    IrBlock *entry = clone_block(&cloner, callee->first);
    adopt(inliner, &cloner, callee, site);

    IrBlock *rest = ir_split_block(call, IR_BLOCK_AFTER_CALL);
    ir_block_move(rest, last);
    ir_set_block(head->last, 0, entry);
    head->last->origin = call->value.id;
    IrBuilder builder = ir_builder_before(call);
    IrInst *result = call->value.type != IR_VOID ? ir_build_phi(&builder, call->value.type) : NULL;
    for (IrBlock *block = entry; block != rest; block = block->next)
        if (block->last->op == IR_RETURN)
            redirect_return(block, rest, result);
    if (result == NULL) {
        ir_remove(call);
        return;
    }
    ir_replace(call, &result->value);
    if (result->operand_count == 1)
        ir_replace(result, ir_operand(result, 0));
}

/* Sites are taken from the last one up, so that splitting a block moves each instruction once.
 * Those in loops come first, while the budgets are full. */
static void find_sites(Inliner *inliner) {
    inliner->sites.count = 0;
    ir_need_loops(inliner->caller);
    for (int is_in_loop = 0; is_in_loop < 2; is_in_loop++) {
        VEC_EACH(i, inliner->node->calls) {
            IrInst *call = inliner->node->calls.items[i];
            if (call->block != NULL && (call->block->loop != NULL) == is_in_loop &&
                ir_has_body(ir_callee(call)))
                VEC_PUSH(inliner->arena, inliner->sites, (Site){call, is_in_loop});
        }
    }
}

static void inline_calls(Inliner *inliner) {
    bool is_recursive = calls_itself(inliner->node, inliner->caller);
    inliner->caller_room = CALLER_GROWTH;
    inliner->frame_room = is_recursive ? FRAME_GROWTH / 8 : FRAME_GROWTH;
    find_sites(inliner);
    while (inliner->sites.count > 0) {
        Site site = VEC_POP(inliner->sites);
        IrFunction *callee = ir_callee(site.call);
        site.is_in_loop |= is_recursive;
        if (callee != inliner->caller && ir_has_body(callee) && decide(inliner, &site, callee))
            expand(inliner, site, callee);
    }
}

/* Each round copies the function as it has become, so the depth doubles. */
static void inline_recursion(Inliner *inliner, Profile profile) {
    IrFunction *function = inliner->caller;
    int64_t room = profile.size <= RECURSIVE_LIMIT && profile.frame == 0 ? RECURSIVE_GROWTH : 0;
    for (unsigned round = 0; round < RECURSIVE_ROUNDS && profile.obstacle == NULL; round++) {
        find_sites(inliner);
        for (uint32_t i = inliner->sites.count; i-- > 0;) {
            Site site = inliner->sites.items[i];
            if (site.call->block == NULL || ir_callee(site.call) != function ||
                !ir_signatures_agree(site.call->signature, function->signature))
                continue;
            /* Inlining has made a tail call of it, which will become a jump. */
            if (site.call->next == site.call->block->last &&
                tail_only_returns(site.call->block, &site.call->value))
                continue;
            if (profile.size > MIN(room, inliner->module_room)) {
                IR_MISSED(function, site.call, _("%s is not inlined here, because it is recursive"),
                          ir_quote(function, &function->symbol.value));
                return;
            }
            room -= profile.size;
            inliner->module_room -= profile.size;
            IR_BECAUSE(
                function,
                _("%s is small, so it is inlined into itself, and each real call does the work of several"),
                ir_quote(function, &function->symbol.value));
            expand(inliner, site, function);
            ir_remove_unreachable_blocks(function);
            profile.size *= 2;
        }
    }
}

static void run(Optimizer *optimizer) {
    const IrModule *module = optimizer->module;
    Arena *arena = optimizer->scratch;
    Inliner inliner = {arena, .graph = call_graph_new(module, arena),
                       .profiles = ARENA_ARRAY(arena, Profile, module->functions.count),
                       .calls_setjmp = optimizer->calls_setjmp};
    int64_t module_size = 0;
    VEC_EACH(i, inliner.graph.bottom_up)
        module_size += inliner.graph.bottom_up.items[i]->inst_count;
    inliner.module_room = MODULE_GROWTH + module_size / 10;
    inliner.moving_room = MODULE_GROWTH + module_size * 2;
    VEC_EACH(i, inliner.graph.bottom_up) {
        IrFunction *function = inliner.caller = inliner.graph.bottom_up.items[i];
        inliner.node = &inliner.graph.nodes[function->symbol.value.id];
        if (cancel_is_raised(optimizer->options->cancel))
            break;
        if (inliner.calls_setjmp[function->symbol.value.id])
            continue;
        ir_remove_unreachable_blocks(function);
        if (opt_is_ssa(function) && inliner.node->callees.count > 0)
            inline_calls(&inliner);
        ir_remove_unreachable_blocks(function);
        if (calls_itself(inliner.node, function))
            inline_recursion(&inliner, *profile_of(&inliner, function));
    }
    arena_free(&inliner.copy_arena);
}

const Pass inline_pass = {
    {"inline", "تضمين_الدوال",
     N_("Replaces a call by a copy of the function's body. That saves the call, and lets the other passes work with the actual arguments. Larger functions are copied only inside loops or when they have one caller.")},
    .run_on_module = run,
};
