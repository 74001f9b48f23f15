/* The register report of a watched function. Its rows are the lines of the last snapshot before
 * allocation, and it lives as long as the history does. */
#include <stdlib.h>

#include "ir/analysis.h"
#include "x86/frame.h"
#include "x86/watch.h"

const char *frame_slot_label(FrameSlotKind kind) {
    static const char *const labels[] = {
        [SLOT_INCOMING_ARGUMENTS] = N_("incoming arguments"),
        [SLOT_RETURN_ADDRESS] = N_("return address"),
        [SLOT_SAVED_REGISTER] = N_("saved register"),
        [SLOT_CANARY] = N_("canary"),
        [SLOT_VARIABLE] = N_("variable"),
        [SLOT_SPILL] = N_("spill slot"),
        [SLOT_PADDING] = N_("padding"),
        [SLOT_OUTGOING_ARGUMENTS] = N_("outgoing arguments"),
    };
    return _(labels[kind]);
}

typedef struct Reporter {
    const Allocation *allocation;
    MFunction *function;
    Watcher *watcher;
    Arena *arena;
    ReportRow *rows;
    uint32_t *rows_before;    /* by instruction, and one more */
    int32_t (*pressure)[2];   /* its change at each row */
    VEC(uint32_t) *values_of; /* by virtual register */
} Reporter;

/* Unoptimized code has no loops of its own, so the depths are the IR's. */
static uint32_t *loop_depths(MFunction *function) {
    uint32_t *depths = ARENA_ARRAY(function->scratch, uint32_t, function->ir->block_id_limit);
    ir_need_loops(function->ir);
    IR_EACH_BLOCK(block, function->ir)
        depths[block->id] = ir_loop_depth(block);
    return depths;
}

static void report_rows(Reporter *reporter, const Snapshot *snapshot) {
    MFunction *function = reporter->function;
    const uint32_t *depths = loop_depths(function);
    const SnapshotBlock *shown = snapshot->blocks;
    uint32_t count = 0;
    uint32_t depth = 0;
    EACH_BLOCK(block, function) {
        depth = block->id < function->ir->block_id_limit ? depths[block->id] : depth;
        for (uint32_t index = block->first, line = 0; index < block->end; index++) {
            const MInst *inst = &function->code.items[index];
            reporter->rows_before[index] = count;
            if (inst->op == M_NOTHING)
                continue;
            reporter->rows[count++] =
                (ReportRow){shown->lines[line], line == 0 ? shown->label : NULL, depth,
                            machine_implicit_writes(function, inst), inst->op == M_CALL};
            line++;
        }
        shown++;
    }
    reporter->rows_before[function->code.count] = count;
}

static const char *keep(const Reporter *reporter, const char *text) {
    return text != NULL ? arena_strdup(reporter->arena, text) : NULL;
}

static const char *reason_of(const Reporter *reporter, const Part *part) {
    if (part->reason != NULL || part->reg != NO_REG)
        return keep(reporter, part->reason);
    if (part->interval->constant != NULL)
        return _("It is a constant, which is made again where it is needed");
    return _("It is used too little from here on to be worth loading into a register");
}

typedef VEC(RangeSegment) Segments;

/* A row belongs to the first part that touches it, and a cut that moved nothing is not shown. */
static void add_segment(const Reporter *reporter, Segments *segments, const Part *part,
                        Range range) {
    RangeSegment *last = segments->count > 0 ? &VEC_LAST(*segments) : NULL;
    uint32_t first = MAX(reporter->rows_before[range.from / 2], last != NULL ? last->last + 1 : 0);
    uint32_t end = reporter->rows_before[(range.to + 1) / 2];
    uint32_t reg = part->reg != NO_REG ? part->reg - RAX : REPORT_NONE;
    bool has_slot = part->reg == NO_REG && part->interval->constant == NULL;
    if (first >= end)
        return;
    if (last != NULL && last->reg == reg && last->last + 1 == first) {
        last->last = end - 1;
        return;
    }
    const char *reason =
        last != NULL && last->reg == reg ? last->reason : reason_of(reporter, part);
    VEC_PUSH(
        reporter->arena, *segments,
        (RangeSegment){first, end - 1, reg, has_slot ? part->interval->slot : REPORT_NONE, reason});
}

static void report_segments(Reporter *reporter, const Interval *interval, LiveRange *range) {
    Segments segments = {0};
    for (const Part *part = interval->first_part; part != NULL; part = part->next) {
        uint32_t index = interval_range_at(interval, part->start);
        for (; index < interval->range_count && interval->ranges[index].from < part->end; index++) {
            Range live = interval->ranges[index];
            add_segment(reporter, &segments, part,
                        (Range){MAX(live.from, part->start), MIN(live.to, part->end)});
        }
    }
    VEC_EACH(i, segments) {
        if (segments.items[i].slot != REPORT_NONE)
            VEC_PUSH(reporter->function->scratch, reporter->watcher->spilled, &segments.items[i]);
    }
    range->segments = segments.items;
    range->segment_count = segments.count;
}

/* The pressure of a row is what is live as its instruction writes. */
static void add_pressure(const Reporter *reporter, const Interval *interval) {
    for (uint32_t i = 0; i < interval->range_count; i++) {
        reporter
            ->pressure[reporter->rows_before[interval->ranges[i].from / 2]][interval->is_real]++;
        reporter->pressure[reporter->rows_before[interval->ranges[i].to / 2]][interval->is_real]--;
    }
}

static void report_range(Reporter *reporter, const Interval *interval, LiveRange *range) {
    const MFunction *function = reporter->function;
    range->name = watch_reg_name(function, interval->reg, reporter->arena);
    range->variable = watch_variable(function, interval->reg);
    range->is_real = interval->is_real;
    range->value_count = reporter->values_of[interval->reg - FIRST_VIRTUAL].count;
    range->values =
        arena_copy(reporter->arena, reporter->values_of[interval->reg - FIRST_VIRTUAL].items,
                   sizeof(uint32_t) * range->value_count);
    for (uint32_t i = 0; i < range->value_count && range->variable == NULL; i++) {
        const Name *name = ir_value_name(reporter->watcher->values[range->values[i]].value);
        range->variable = name != NULL ? name->text : NULL;
    }
    RangeUse *uses = ARENA_ARRAY(reporter->arena, RangeUse, interval->use_count);
    for (uint32_t i = 0; i < interval->use_count; i++)
        uses[i] = (RangeUse){reporter->rows_before[interval->uses[i].position / 2],
                             interval->uses[i].writes};
    range->uses = uses;
    range->use_count = interval->use_count;
    const IrValue *value =
        reporter->watcher->values[machine_reg(function, interval->reg)->value].value;
    if (value != NULL)
        range->span =
            value->kind == IR_VALUE_INST ? ir_as_inst(value)->span : ir_as_local(value)->span;
    if (!span_is_set(range->span))
        range->span = reporter->rows[uses[0].row].line->span;
    report_segments(reporter, interval, range);
    add_pressure(reporter, interval);
}

static int compare_ranges(const void *a, const void *b) {
    const Interval *first = *(const Interval *const *)a;
    const Interval *second = *(const Interval *const *)b;
    if (first->ranges[0].from != second->ranges[0].from)
        return first->ranges[0].from < second->ranges[0].from ? -1 : 1;
    return first < second ? 1 : -1;
}

static void report_ranges(Reporter *reporter, RegisterReport *report) {
    MFunction *function = reporter->function;
    for (uint32_t id = 0; id < function->ir->id_limit; id++) {
        Reg reg = reporter->watcher->values[id].reg;
        if (reg != NO_REG)
            VEC_PUSH(
                function->scratch,
                reporter->values_of[allocate_leader(reporter->allocation, reg) - FIRST_VIRTUAL],
                id);
    }
    const Interval **shown = ARENA_ARRAY(function->scratch, const Interval *, function->regs.count);
    VEC_EACH(i, function->regs) {
        if (reporter->allocation->intervals[i].use_count > 0)
            shown[report->range_count++] = &reporter->allocation->intervals[i];
    }
    qsort(shown, report->range_count, sizeof(*shown), compare_ranges);
    LiveRange *ranges = ARENA_ARRAY(reporter->arena, LiveRange, report->range_count);
    for (uint32_t i = 0; i < report->range_count; i++)
        report_range(reporter, shown[i], &ranges[i]);
    report->ranges = ranges;
}

void watch_allocation(const Allocation *allocation) {
    MFunction *function = allocation->function;
    Watcher *watcher = function->watcher;
    if (module_has_stopped(function->x86))
        return;
    Arena *arena = &watcher->history->arena;
    const Snapshot *snapshot = VEC_LAST(watcher->history->steps).snapshot;
    Reporter reporter = {allocation,
                         function,
                         watcher,
                         arena,
                         ARENA_ARRAY(arena, ReportRow, snapshot->inst_count),
                         ARENA_ARRAY(function->scratch, uint32_t, function->code.count + 1)};
    reporter.pressure =
        arena_alloc(function->scratch, sizeof(*reporter.pressure) * (snapshot->inst_count + 1));
    reporter.values_of =
        arena_alloc(function->scratch, sizeof(*reporter.values_of) * function->regs.count);
    RegisterReport *report = watcher->report = ARENA_NEW(arena, RegisterReport);
    *report = (RegisterReport){reg_names(),
                               {__builtin_popcount(function->allocatable & GENERAL_REGS),
                                __builtin_popcount(function->allocatable & SSE_REGS)},
                               reporter.rows,
                               snapshot->inst_count};
    report_rows(&reporter, snapshot);
    report_ranges(&reporter, report);
    for (unsigned class = 0; class < 2; class ++) {
        int32_t live = 0;
        for (uint32_t row = 0; row < report->row_count; row++) {
            live += reporter.pressure[row][class];
            reporter.rows[row].pressure[class] = MIN(live, UINT16_MAX);
        }
    }
}

/* A piece of the frame, and the slot that it is, if any. */
typedef struct Area {
    Slot slot;
    const char *name;
    uint32_t number;
} Area;

typedef VEC(Area) Areas;

static void add_area(MFunction *function, Areas *areas, FrameSlotKind kind, int32_t offset,
                     uint64_t size, const char *name) {
    if (size > 0)
        VEC_PUSH(function->scratch, *areas, (Area){{kind, .size = size, .offset = offset}, name});
}

static int compare_areas(const void *a, const void *b) {
    const Area *first = a;
    const Area *second = b;
    if (first->slot.offset != second->slot.offset)
        return first->slot.offset > second->slot.offset ? -1 : 1;
    return first->number < second->number ? -1 : 1;
}

static Areas find_areas(MFunction *function) {
    const Frame *frame = &function->frame;
    Areas areas = {0};
    VEC_EACH(i, function->slots) {
        const Slot *slot = &function->slots.items[i];
        if (slot->size > 0 && (slot->kind != SLOT_INCOMING_ARGUMENTS || i == INCOMING_SLOT))
            VEC_PUSH(function->scratch, areas,
                     (Area){*slot, slot->name != NULL ? slot->name->text : NULL, i});
    }
    add_area(function, &areas, SLOT_RETURN_ADDRESS, -8, 8, NULL);
    EACH_REG(reg, frame->saved | (frame->has_pointer ? REG_BIT(RBP) : 0))
    add_area(function, &areas, SLOT_SAVED_REGISTER, frame_save_offset(frame, reg),
             reg >= XMM0 ? 16 : 8, reg_name(reg, 8));
    add_area(function, &areas, SLOT_OUTGOING_ARGUMENTS, -(int32_t)frame->size, frame->outgoing,
             NULL);
    qsort(areas.items, areas.count, sizeof(Area), compare_areas);

    int32_t bottom = 0;
    for (uint32_t i = 0, count = areas.count; i <= count; i++) {
        Slot slot = i < count ? areas.items[i].slot : (Slot){.offset = -(int32_t)frame->size};
        int32_t top = slot.offset + (int32_t)slot.size;
        if (top < bottom)
            add_area(function, &areas, SLOT_PADDING, top, bottom - top, NULL);
        bottom = MIN(slot.offset, 0);
    }
    qsort(areas.items, areas.count, sizeof(Area), compare_areas);
    return areas;
}

void watch_frame(MFunction *function) {
    Watcher *watcher = function->watcher;
    Arena *arena = &watcher->history->arena;
    Areas areas = find_areas(function);
    FrameSlot *slots = ARENA_ARRAY(arena, FrameSlot, areas.count);
    uint32_t *shown_as = ARENA_ARRAY(function->scratch, uint32_t, function->slots.count);
    g_auto(LineWriter) writer;
    line_writer_init(&writer, false);
    InstPrinter printer = watch_printer(function, &writer);
    VEC_EACH(i, areas) {
        const Area *area = &areas.items[i];
        MInst access =
            inst_make(M_LEA, 8, NO_OPERAND, frame_memory(&function->frame, area->slot.offset));
        print_memory(&printer, &access);
        slots[i] = (FrameSlot){area->slot.kind, area->name, line_finish(&writer, arena)->text,
                               area->slot.size, area->slot.span};
        shown_as[area->number] = i;
    }
    VEC_EACH(i, watcher->spilled)
        watcher->spilled.items[i]->slot = shown_as[watcher->spilled.items[i]->slot];
    RegisterReport *report = watcher->report;
    report->slots = slots;
    report->slot_count = areas.count;
    report->frame_size = function->frame.size;
    *map_slot(&function->x86->arena, &function->x86->reports, map_key(function->ir)) = report;
}
