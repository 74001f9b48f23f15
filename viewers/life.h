/* The life of a value: the steps that made, changed and removed an instruction, and the machine
 * code it ended as. When a step replaces it, the story goes on with what took its place. */
#pragma once

#include "ir/history.h"
#include "x86/report.h"

typedef enum LifeEventKind {
    LIFE_BORN,
    LIFE_REWRITTEN,
    LIFE_MOVED,
    LIFE_MISSED, /* a pass considered it and left it */
    LIFE_REPLACED,
    LIFE_REMOVED,
    LIFE_EMITTED, /* one for each machine instruction it ended as */
} LifeEventKind;

typedef struct LifeEvent {
    LifeEventKind kind;
    uint32_t step;
    const Line *line;   /* afterwards; what was removed, if nothing took its place */
    const char *reason; /* or NULL */
} LifeEvent;

typedef struct Life {
    Arena arena;
    VEC(LifeEvent) events;
    const LiveRange *range; /* where the value was kept, or NULL */
} Life;

/* The instruction of the lowered IR that computes a piece of source, or 0. */
uint32_t life_instruction_at(const History *history, Span span);
/* Replaces what `life` held. `registers` may be NULL. A machine instruction has the life of the IR
 * instruction it came from. */
void life_trace(Life *life, const History *history, const RegisterReport *registers, uint32_t id);
void life_clear(Life *life);
