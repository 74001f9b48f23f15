/* The course of register allocation: see allocate.h. */
#include "x86/allocate.h"

#include "x86/watch.h"

static void remove_idle_copy(MFunction *function, MInst *inst) {
    if (inst->regs[DESTINATION] != inst->regs[SOURCE] || !inst_is_copy(inst))
        return;
    MACHINE_BECAUSE(function, inst, _("Both sides were given `%s`, so there is nothing to copy"),
                    reg_name(inst->regs[SOURCE], 8));
    inst_remove(inst);
}

/* The quick scan has no intervals, so they are worked out just to be shown. */
static void report_quick_scan(Allocation *allocation, const Reg *assigned) {
    allocate_find_ranges(allocation);
    allocate_find_uses(allocation);
    VEC_EACH(i, allocation->function->regs) {
        Interval *interval = &allocation->intervals[i];
        if (interval->range_count > 0)
            allocate_whole_part(allocation, interval)->reg = assigned[interval->reg];
    }
    watch_stage(allocation->function, MACHINE_COALESCING);
    watch_allocation(allocation);
}

static void rewrite_quickly(MFunction *function, const Reg *assigned) {
    VEC_EACH(index, function->code) {
        MInst *inst = &function->code.items[index];
        for (unsigned place = 0; place < PLACE_COUNT; place++)
            inst->regs[place] = assigned[inst->regs[place]];
        remove_idle_copy(function, inst);
    }
}

static void allocate_fully(Allocation *allocation) {
    MFunction *function = allocation->function;
    if (function->optimizes)
        machine_plan_frameless(function);
    allocate_find_ranges(allocation);
    allocate_coalesce(allocation);
    watch_stage(function, MACHINE_COALESCING);
    if (module_has_stopped(function->x86))
        return;
    allocate_find_uses(allocation);
    allocate_scan(allocation);
    if (module_has_stopped(function->x86))
        return;
    allocate_assign_slots(allocation);
    if (function->watcher != NULL)
        watch_allocation(allocation);
    allocate_rewrite(allocation);
    VEC_EACH(index, function->code)
        remove_idle_copy(function, &function->code.items[index]);
}

void machine_allocate(MFunction *function) {
    const MInst *before = function->options->verifies ? watch_by_note(function) : NULL;
    uint32_t before_count = function->notes.count;
    Allocation allocation = {function};
    const Reg *assigned = function->optimizes ? NULL : allocate_quickly(function);
    if (assigned == NULL) {
        allocate_fully(&allocation);
    } else {
        if (function->watcher != NULL)
            report_quick_scan(&allocation, assigned);
        rewrite_quickly(function, assigned);
    }
    if (before == NULL || module_has_stopped(function->x86))
        return;
    uint32_t wrong = allocate_check(function, before, before_count);
    if (wrong != NO_POSITION)
        module_fail(function->x86,
                    _("The register allocation of `%1$s` is wrong: %2$s may read another value"),
                    function->ir->symbol.name->text,
                    watch_quote_inst(function, &before[function->code.items[wrong].note]));
}
