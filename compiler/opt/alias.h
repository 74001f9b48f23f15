/* Alias analysis: whether two memory accesses can touch the same bytes. It goes by the objects that
 * addresses point into and by their distances, never by types. */
#pragma once

#include "opt/effects.h"

typedef enum AddressUse {
    ADDRESS_READ = 1 << 0,
    ADDRESS_WRITTEN = 1 << 1,
    ADDRESS_ESCAPES = 1 << 2, /* anything else, a volatile access included */
} AddressUse;

/* The first four are whole objects, each apart from every other. */
typedef enum __attribute__((packed)) ObjectKind {
    OBJECT_PRIVATE_LOCAL, /* a slot whose address goes nowhere */
    OBJECT_PRIVATE_GLOBAL,
    OBJECT_LOCAL, /* any other slot, or memory that this call allocated or alone was given */
    OBJECT_GLOBAL,
    OBJECT_PARAMETER,
    OBJECT_FOREIGN, /* a pointer that was loaded or returned */
    OBJECT_ANY,
} ObjectKind;

typedef struct Access {
    IrValue *base; /* the address is base + offset */
    int64_t offset;
    uint64_t size;
    IrValue *root; /* and root + phase + some multiple of stride */
    uint64_t phase;
    uint64_t stride;
    IrValue *object;
    ObjectKind kind;
} Access;

/* Valid for one run of a pass. */
typedef struct Aliases {
    const ModuleEffects *effects;
    const IrFunction *function;
    uint8_t *slot_uses; /* by id: 0 if not yet known */
    uint32_t id_limit;
} Aliases;

/* What an instruction does to memory. An access that it does not make has no size. */
typedef struct Footprint {
    Access read;
    Access written;
    Effects other;
} Footprint;

#define MAX_ORIGINS 16

/* What a pointer is computed from by offsets, phis and selects, apart from null. */
typedef struct Origins {
    IrValue *roots[MAX_ORIGINS];
    uint32_t count;
} Origins;

/* False if there are too many. */
bool alias_find_origins(IrValue *pointer, Origins *origins);
/* An address without its offsets. */
IrValue *alias_root(IrValue *address);
/* All that one use of an address does with it, through any offsets. */
AddressUse alias_address_use(const IrUse *use);
/* The same over all the uses of an instruction. */
AddressUse alias_address_uses(const IrValue *address);

/* Whether a slot is only loaded, stored and copied at constant offsets, as SROA needs. */
bool alias_has_fixed_accesses(const IrValue *slot);

/* Of a global or a slot; 0 if it is not known. */
uint64_t alias_object_size(const IrValue *object);

Aliases aliases_new(const Optimizer *optimizer, const IrFunction *function);
Access alias_access(Aliases *aliases, IrValue *address, uint64_t size);
/* False, and nothing is filled in, if the instruction does not touch memory. */
bool alias_footprint(Aliases *aliases, const IrInst *inst, Footprint *footprint);

bool alias_may_overlap(const Access *a, const Access *b);
bool alias_may_reach(Reach reach, const Access *access);
/* As alias_may_reach with what the call reads, but `strlen` and its like keep to their arguments.
 */
bool alias_call_may_read(Aliases *aliases, const IrInst *call, Reach reads, const Access *access);
/* Whether all of `inner` is certainly within `outer`. */
bool alias_covers(const Access *outer, const Access *inner);
/* Whether the access lies within a slot or a global, so that making it cannot fail. */
bool alias_is_always_valid(const Access *access);

static inline bool alias_touches_memory(const IrInst *inst) {
    return inst->op >= IR_LOAD && inst->op <= IR_TIMESTAMP;
}

static inline bool alias_is_same(const Access *a, const Access *b) {
    return a->base == b->base && a->offset == b->offset && a->size == b->size;
}

static inline bool alias_may_write(const Footprint *footprint, const Access *access) {
    return (footprint->written.size > 0 && alias_may_overlap(&footprint->written, access)) ||
           alias_may_reach(footprint->other.writes, access);
}

static inline bool alias_may_read(const Footprint *footprint, const Access *access) {
    return (footprint->read.size > 0 && alias_may_overlap(&footprint->read, access)) ||
           alias_may_reach(footprint->other.reads, access);
}

/* For a load or a store. */
static inline IrType alias_accessed_type(const IrInst *inst) {
    return inst->op == IR_LOAD ? inst->value.type : inst->operand_type;
}

static inline IrValue *alias_accessed_address(const IrInst *inst) {
    return ir_operand(inst, inst->op == IR_STORE);
}
