/* Follows one instruction through the recorded changes. */
#include "viewers/life.h"

#include "base/map.h"
#include "viewers/locate.h"

typedef struct Tracer {
    Life *life;
    const History *history;
    uint32_t id; /* of the value that the story is about now; 0 once it is gone */
    Map copies;  /* the ids of the instructions made from it */
} Tracer;

static const Line *find_line(const Snapshot *snapshot, uint32_t id) {
    for (uint32_t b = 0; b < snapshot->block_count; b++)
        for (uint32_t i = 0; i < snapshot->blocks[b].line_count; i++)
            if (snapshot->blocks[b].lines[i]->id == id)
                return snapshot->blocks[b].lines[i];
    return NULL;
}

uint32_t life_instruction_at(const History *history, Span span) {
    const Snapshot *snapshot = history->steps.items[0].snapshot;
    SpanMatch match = {.selected = span, .limit = history->span};
    for (uint32_t b = 0; b < snapshot->block_count; b++)
        for (uint32_t i = 0; i < snapshot->blocks[b].line_count; i++)
            span_match_offer(&match, snapshot->blocks[b].lines[i]->span);
    /* An expression's value comes after its operands', and has the widest span. */
    const Line *best = NULL;
    for (uint32_t b = 0; b < snapshot->block_count; b++) {
        for (uint32_t i = 0; i < snapshot->blocks[b].line_count; i++) {
            const Line *line = snapshot->blocks[b].lines[i];
            if (span_match_has(&match, line->span) &&
                (best == NULL ||
                 line->span.end - line->span.start >= best->span.end - best->span.start))
                best = line;
        }
    }
    return best != NULL ? best->id : 0;
}

static LifeEvent find_birth(const History *history, uint32_t id) {
    const Line *lowered = find_line(history->steps.items[0].snapshot, id);
    for (uint32_t s = 1; lowered == NULL && s < history->steps.count; s++) {
        const Step *step = &history->steps.items[s];
        for (uint32_t i = 0; i < step->change_count; i++)
            if (step->changes[i].kind == CHANGE_ADDED && step->changes[i].id == id)
                return (LifeEvent){LIFE_BORN, s, step->changes[i].after, step->changes[i].reason};
    }
    return (LifeEvent){LIFE_BORN, 0, lowered};
}

static void add_event(Tracer *t, LifeEvent event) {
    VEC_PUSH(&t->life->arena, t->life->events, event);
}

static bool is_of_value(const Tracer *t, const Line *line) {
    return line->origin != 0 &&
           (line->origin == t->id || map_get(&t->copies, line->origin) != NULL);
}

/* `heir` is an instruction that the same step made from the removed one, or NULL. */
static void trace_removal(Tracer *t, uint32_t s, const Change *change, const Line *heir) {
    const Snapshot *snapshot = t->history->steps.items[s].snapshot;
    const Line *successor =
        change->replacement != 0 ? find_line(snapshot, change->replacement) : heir;
    add_event(t, (LifeEvent){successor != NULL ? LIFE_REPLACED : LIFE_REMOVED, s,
                             successor != NULL ? successor : change->before, change->reason});
    if (successor != heir || heir == NULL)
        t->copies = (Map){0};
    /* A parameter has no line, but it does have a register. */
    t->id = successor != NULL ? successor->id : change->replacement;
}

static void trace_step(Tracer *t, uint32_t s) {
    const Step *step = &t->history->steps.items[s];
    const Change *removal = NULL;
    const Line *heir = NULL;
    for (uint32_t i = 0; i < step->change_count; i++) {
        const Change *change = &step->changes[i];
        if (change->kind == CHANGE_ADDED && is_of_value(t, change->after)) {
            *map_slot(&t->life->arena, &t->copies, change->id) = t;
            heir = change->after;
        }
        if (change->kind >= CHANGE_BLOCK_ADDED || change->id != t->id)
            continue;
        if (change->kind == CHANGE_REMOVED)
            removal = change;
        else if (change->kind != CHANGE_ADDED)
            add_event(t, (LifeEvent){change->kind == CHANGE_MOVED ? LIFE_MOVED : LIFE_REWRITTEN, s,
                                     change->after, change->reason});
    }
    for (uint32_t i = 0; i < step->missed_count; i++)
        if (step->missed[i].id == t->id)
            add_event(t, (LifeEvent){LIFE_MISSED, s, NULL, step->missed[i].reason});
    if (removal != NULL)
        trace_removal(t, s, removal, heir);
}

/* With no machine instruction left of it, the last removal says why. */
static void trace_machine_code(Tracer *t, uint32_t first_stage) {
    const History *history = t->history;
    const Snapshot *code = VEC_LAST(history->steps).snapshot;
    uint32_t known = t->life->events.count;
    for (uint32_t b = 0; b < code->block_count; b++)
        for (uint32_t i = 0; i < code->blocks[b].line_count; i++)
            if (is_of_value(t, code->blocks[b].lines[i]))
                add_event(t, (LifeEvent){LIFE_EMITTED, history->steps.count - 1,
                                         code->blocks[b].lines[i]});
    for (uint32_t s = history->steps.count; s-- > first_stage && t->life->events.count == known;) {
        const Step *step = &history->steps.items[s];
        for (uint32_t i = 0; i < step->change_count && t->life->events.count == known; i++) {
            const Change *change = &step->changes[i];
            if (change->kind == CHANGE_REMOVED &&
                (change->id == t->id || is_of_value(t, change->before)))
                add_event(t, (LifeEvent){LIFE_REMOVED, s, change->before, change->reason});
        }
    }
}

static const LiveRange *find_range(const Tracer *t, const RegisterReport *registers) {
    for (uint32_t r = 0; registers != NULL && r < registers->range_count; r++) {
        const LiveRange *range = &registers->ranges[r];
        for (uint32_t v = 0; v < range->value_count; v++)
            if (range->values[v] == t->id)
                return range;
    }
    return NULL;
}

void life_trace(Life *life, const History *history, const RegisterReport *registers, uint32_t id) {
    life_clear(life);
    LifeEvent birth = find_birth(history, id);
    if (birth.line != NULL && history->steps.items[birth.step].snapshot->is_machine_code) {
        LifeEvent earlier = find_birth(history, birth.line->origin);
        birth = earlier.line != NULL ? earlier : birth;
    }
    if (birth.line == NULL)
        return;
    Tracer t = {life, history, birth.line->id};
    add_event(&t, birth);
    bool is_ir = !history->steps.items[birth.step].snapshot->is_machine_code;
    for (uint32_t s = birth.step + 1; s < history->steps.count && t.id != 0; s++) {
        if (is_ir && history->steps.items[s].snapshot->is_machine_code) {
            trace_machine_code(&t, s);
            life->range = find_range(&t, registers);
            return;
        }
        trace_step(&t, s);
    }
}

void life_clear(Life *life) {
    arena_free(&life->arena);
    *life = (Life){0};
}
