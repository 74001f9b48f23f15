/* Coalescing: two virtual registers that a copy joins, and that are never live together, become
 * one, and the copy goes. Copies in deep loops have first choice. The scan can cut the result up
 * again, so nothing is lost by merging eagerly. */
#include "x86/allocate.h"
#include "x86/watch.h"

#define LONGEST_WALK 256
#define DEEPEST_LOOP 7
#define FETCH_STEP ((size_t)6)

Reg allocate_leader(const Allocation *allocation, Reg reg) {
    for (Interval *interval; (interval = interval_of(allocation, reg))->leader != reg;)
        reg = interval->leader = interval_of(allocation, interval->leader)->leader;
    return reg;
}

/* False also when the answer lies too far down the lists. */
static bool are_disjoint(const RangeList *a, const RangeList *b) {
    for (unsigned steps = 0; a != NULL && b != NULL; steps++) {
        if (steps == LONGEST_WALK)
            return false;
        if (a->range.to <= b->range.from)
            a = a->next;
        else if (b->range.to <= a->range.from)
            b = b->next;
        else
            return false;
    }
    return true;
}

static RangeList *merge(RangeList *a, RangeList *b) {
    RangeList head = {{.to = NO_POSITION}};
    RangeList *last = &head;
    for (bool is_final = false; !is_final;) {
        is_final = a == NULL || b == NULL;
        RangeList **first = b == NULL || (a != NULL && a->range.from < b->range.from) ? &a : &b;
        RangeList *node = *first;
        *first = node->next;
        if (node->range.from == last->range.to) {
            last->range.to = node->range.to;
            last->next = node->next;
        } else {
            last = last->next = node;
        }
    }
    return head.next;
}

static void coalesce_copy(Allocation *allocation, MInst *copy) {
    MFunction *function = allocation->function;
    Reg to = allocate_leader(allocation, copy->regs[DESTINATION]);
    Reg from = allocate_leader(allocation, copy->regs[SOURCE]);
    if (to != from) {
        bool keeps_source =
            machine_reg(function, from)->is_variable || machine_reg(function, to)->value == 0;
        Interval *kept = interval_of(allocation, keeps_source ? from : to);
        Interval *merged = interval_of(allocation, keeps_source ? to : from);
        if (!are_disjoint(kept->list, merged->list))
            return;
        kept->list = merge(kept->list, merged->list);
        merged->list = NULL;
        merged->leader = kept->reg;
    }
    MACHINE_BECAUSE(
        function, copy,
        _("%s and %s are never live together, so they share a register and need no copy"),
        watch_quote_reg(function, copy->regs[SOURCE]),
        watch_quote_reg(function, copy->regs[DESTINATION]));
    inst_remove(copy);
}

static void rename_regs(Allocation *allocation, MInst *inst) {
    MFunction *function = allocation->function;
    for (unsigned place = 0; place < PLACE_COUNT; place++) {
        Reg reg = inst->regs[place];
        if (!reg_is_virtual(reg) || interval_of(allocation, reg)->leader == reg)
            continue;
        inst->regs[place] = allocate_leader(allocation, reg);
        MACHINE_BECAUSE(function, inst, _("%s was merged into %s, to save a copy"),
                        watch_quote_reg(function, reg),
                        watch_quote_reg(function, inst->regs[place]));
    }
}

/* The copies of one rank lie far apart. What each needs is fetched in turn: itself, its intervals,
 * and their ranges. Out of line, gcc would drop it for having no effect. */
G_ALWAYS_INLINE static inline void fetch_ahead(const Allocation *allocation, MInst *const *copies,
                                               size_t count) {
    if (count <= 3 * FETCH_STEP)
        return;
    __builtin_prefetch(copies[3 * FETCH_STEP]->regs);
    for (unsigned place = DESTINATION; place <= SOURCE; place++) {
        __builtin_prefetch(interval_of(allocation, copies[2 * FETCH_STEP]->regs[place]));
        __builtin_prefetch(interval_of(allocation, copies[FETCH_STEP]->regs[place])->list);
    }
}

void allocate_coalesce(Allocation *allocation) {
    MFunction *function = allocation->function;
    /* Going backwards keeps each merge at the head of a growing list. */
    VEC(MInst *) ranks[2 * (DEEPEST_LOOP + 1)] = {0};
    for (uint32_t index = function->code.count; index-- > 0;) {
        MInst *inst = &function->code.items[index];
        if (!inst_is_copy(inst) || !reg_is_virtual(inst->regs[DESTINATION]) ||
            !reg_is_virtual(inst->regs[SOURCE]))
            continue;
        uint32_t depth = MIN(block_loop_depth(allocation->block_of[index]), DEEPEST_LOOP);
        VEC_PUSH(function->scratch, ranks[2 * depth + ((inst->flags & INST_ASSIGNS) != 0)], inst);
    }
    for (uint32_t rank = G_N_ELEMENTS(ranks); rank-- > 0;) {
        VEC_EACH(i, ranks[rank]) {
            fetch_ahead(allocation, ranks[rank].items + i, ranks[rank].count - i);
            coalesce_copy(allocation, ranks[rank].items[i]);
        }
    }
    VEC_EACH(index, function->code)
        rename_regs(allocation, &function->code.items[index]);
}
