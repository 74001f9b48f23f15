/* Register allocation, shared between its files.
 *
 * Instruction i reads at position 2i and writes at 2i + 1. An interval is all the positions at
 * which a virtual register is live; the scan cuts it into parts, each in one register or in
 * memory; and moves are added where one part hands over to another. */
#pragma once

#include "x86/module.h"

#define NO_POSITION UINT32_MAX

/* From `from` up to `to`, exclusive. */
typedef struct Range {
    uint32_t from;
    uint32_t to;
} Range;

typedef struct RangeList {
    Range range;
    struct RangeList *next;
} RangeList;

typedef struct Use {
    uint32_t position;
    uint8_t place;
    bool reads;
    bool writes;
    bool is_optional; /* the instruction can do without a register for it */
} Use;

typedef struct Part Part;

typedef struct Interval {
    RangeList *list; /* the ranges, until coalescing is over */
    Range *ranges;
    Use *uses;
    uint32_t range_count; /* 0 for a register that was coalesced into another, or is not used */
    uint32_t use_count;
    uint32_t definition_count;
    Reg reg;
    Reg leader;    /* the register it was coalesced into, or itself */
    Reg last_reg;  /* the physical register that it was given most recently */
    uint8_t width; /* the bytes of it that are ever read */
    bool is_real;
    bool is_stored_early;  /* its slot is written at each definition, not where it is spilled */
    uint32_t slot;         /* 0 if it has none */
    const MInst *constant; /* its one definition, if that can be repeated instead of a reload */
    Part *first_part;
    Part **parts; /* set after the scan, if there are several */
    uint32_t part_count;
} Interval;

struct Part {
    Interval *interval;
    uint32_t start; /* it is live at `start` and just before `end` */
    uint32_t end;
    uint32_t range;     /* the first that the scan has not passed */
    uint32_t first_use; /* the first at or after `start` */
    Reg reg;            /* none when it is in memory */
    bool is_restored;   /* it takes a register back after a detour, whether or not it is used */
    Part *prev;
    Part *next;
    Part *next_waiting;
    const char *reason; /* when watched */
};

typedef struct Allocation {
    MFunction *function;
    Interval *intervals;         /* by virtual register */
    MBlock **block_of;           /* by instruction */
    VEC(Range) fixed[REG_COUNT]; /* where instructions claim each physical register */
} Allocation;

static inline Interval *interval_of(const Allocation *allocation, Reg reg) {
    return &allocation->intervals[reg - FIRST_VIRTUAL];
}

static inline MBlock *block_at(const Allocation *allocation, uint32_t position) {
    return allocation->block_of[position / 2];
}

static inline MInst *inst_at(const Allocation *allocation, uint32_t position) {
    return &allocation->function->code.items[position / 2];
}

static inline uint32_t block_start(const MBlock *block) {
    return 2 * block->first;
}

static inline uint32_t block_end(const MBlock *block) {
    return 2 * block->end;
}

static inline bool part_has_use(const Part *part, uint32_t index) {
    return index < part->interval->use_count && part->interval->uses[index].position < part->end;
}

/* The first range that ends after a position, and the first use at or after one; or their count. */
uint32_t interval_range_at(const Interval *interval, uint32_t position);
uint32_t interval_use_at(const Interval *interval, uint32_t position);

/* Gives every virtual register one physical register without computing liveness, if their lives
 * are simple and registers suffice; else NULL. The result maps any register to a physical one. */
Reg *allocate_quickly(MFunction *function);

/* In this order. */
void allocate_find_ranges(Allocation *allocation);
void allocate_coalesce(Allocation *allocation);
void allocate_find_uses(Allocation *allocation);
void allocate_scan(Allocation *allocation);
void allocate_assign_slots(Allocation *allocation);
void allocate_rewrite(Allocation *allocation);

/* A part for the whole of an interval. */
Part *allocate_whole_part(Allocation *allocation, Interval *interval);
Reg allocate_leader(const Allocation *allocation, Reg reg);

/* A transfer of a value between two of its parts. */
typedef struct Move {
    uint64_t when; /* see resolve.c */
    const Part *from;
    const Part *to;
    MBlock *edge_from; /* this and the next, for a move that needs a block of its own */
    MBlock *edge_to;
    float weight;
} Move;

typedef VEC(Move) MoveVec;

/* The moves before one instruction come in these groups, each of which is parallel. */
enum {
    MOVES_ON_ENTRY,
    MOVES_AT_SPLIT,
    MOVES_BEFORE_WRITE,
    MOVES_ON_EXIT,
    MOVE_GROUPS
};

/* All the moves, in order. It also decides `is_stored_early`. */
MoveVec allocate_resolve(Allocation *allocation);
/* Whether an early store follows this use. */
bool allocate_stores_after(const Allocation *allocation, const Part *part, uint32_t use);

/* Proves that the allocated code computes what `before`, its instructions by note, did. Gives the
 * index of an instruction that may read a wrong value, or NO_POSITION. */
uint32_t allocate_check(MFunction *function, const MInst *before, uint32_t before_count);
