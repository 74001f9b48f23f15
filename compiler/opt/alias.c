#include "opt/alias.h"

#include "opt/rewrite.h"

/* An address with a longer chain of offsets counts as having escaped, and as pointing anywhere. */
#define MAX_OFFSET_DEPTH 12
#define MAX_PHI_DEPTH 3
#define MAX_PHI_OPERANDS 4
#define SLOT_KNOWN 0x80

IrValue *alias_root(IrValue *address) {
    for (unsigned i = 0; i < MAX_OFFSET_DEPTH && ir_as_op(address, IR_OFFSET) != NULL; i++)
        address = ir_operand(ir_as_inst(address), 0);
    return address;
}

static bool add_origin(Origins *origins, IrValue *pointer) {
    IrValue *root = alias_root(pointer);
    for (uint32_t i = 0; i < origins->count; i++)
        if (origins->roots[i] == root)
            return true;
    if (origins->count == MAX_ORIGINS)
        return false;
    if (!opt_is_constant(pointer) || opt_signed(pointer) != 0)
        origins->roots[origins->count++] = root;
    return true;
}

bool alias_find_origins(IrValue *pointer, Origins *origins) {
    Origins seen = {0};
    origins->count = 0;
    add_origin(&seen, pointer);
    for (uint32_t i = 0; i < seen.count; i++) {
        const IrInst *choice = ir_as_inst(seen.roots[i]);
        if (choice == NULL || (choice->op != IR_PHI && choice->op != IR_SELECT)) {
            origins->roots[origins->count++] = seen.roots[i];
            continue;
        }
        for (uint32_t k = choice->op == IR_SELECT; k < choice->operand_count; k++)
            if (k == MAX_ORIGINS || !add_origin(&seen, ir_operand(choice, k)))
                return false;
    }
    return true;
}

static AddressUse address_uses(const IrValue *address, unsigned depth);

static AddressUse address_use(const IrUse *use, unsigned depth) {
    const IrInst *user = use->user;
    bool is_first = use == user->operands;
    if (user->flags & IR_VOLATILE)
        return ADDRESS_ESCAPES;
    switch (user->op) {
    case IR_LOAD:
        return ADDRESS_READ;
    case IR_STORE:
        return is_first ? ADDRESS_ESCAPES : ADDRESS_WRITTEN;
    case IR_MEM_COPY:
    case IR_MEM_ZERO:
        return is_first ? ADDRESS_WRITTEN : ADDRESS_READ;
    case IR_OFFSET:
        return depth < MAX_OFFSET_DEPTH ? address_uses(&user->value, depth + 1) : ADDRESS_ESCAPES;
    default:
        return ADDRESS_ESCAPES;
    }
}

static AddressUse address_uses(const IrValue *address, unsigned depth) {
    AddressUse uses = 0;
    for (const IrUse *use = address->uses; use != NULL && uses < ADDRESS_ESCAPES; use = use->next)
        uses |= address_use(use, depth);
    return uses;
}

AddressUse alias_address_use(const IrUse *use) {
    return address_use(use, 0);
}

AddressUse alias_address_uses(const IrValue *address) {
    return address_uses(address, 0);
}

static bool has_fixed_accesses(const IrValue *address, unsigned depth) {
    for (const IrUse *use = address->uses; use != NULL; use = use->next) {
        const IrInst *user = use->user;
        bool is_fixed = user->op != IR_OFFSET
                            ? address_use(use, depth) != ADDRESS_ESCAPES
                            : depth < MAX_OFFSET_DEPTH && opt_is_constant(ir_operand(user, 1)) &&
                                  has_fixed_accesses(&user->value, depth + 1);
        if (!is_fixed)
            return false;
    }
    return true;
}

bool alias_has_fixed_accesses(const IrValue *slot) {
    return has_fixed_accesses(slot, 0);
}

Aliases aliases_new(const Optimizer *optimizer, const IrFunction *function) {
    return (Aliases){optimizer->effects, function,
                     ARENA_ARRAY(optimizer->scratch, uint8_t, function->id_limit),
                     function->id_limit};
}

/* A pointer that steps through a loop stays in the object where it began. */
static IrValue *object_of(IrValue *root, unsigned depth) {
    const IrInst *phi = ir_as_op(root, IR_PHI);
    if (phi == NULL || depth == 0 || phi->operand_count > MAX_PHI_OPERANDS)
        return root;
    IrValue *only = NULL;
    for (uint32_t i = 0; i < phi->operand_count; i++) {
        IrValue *object = alias_root(ir_operand(phi, i));
        if (object != root)
            object = object_of(object, depth - 1);
        if (object == root || object == only)
            continue;
        if (only != NULL)
            return root;
        only = object;
    }
    return only != NULL ? only : root;
}

static ObjectKind slot_kind(Aliases *aliases, const IrValue *slot) {
    uint8_t fresh = 0;
    uint8_t *uses = slot->id < aliases->id_limit ? &aliases->slot_uses[slot->id] : &fresh;
    if (*uses == 0)
        *uses = SLOT_KNOWN | alias_address_uses(slot);
    return *uses & ADDRESS_ESCAPES ? OBJECT_LOCAL : OBJECT_PRIVATE_LOCAL;
}

static ObjectKind kind_of(Aliases *aliases, const IrValue *object) {
    if (object->kind == IR_VALUE_GLOBAL)
        return effects_is_private(aliases->effects, ir_as_global(object)) ? OBJECT_PRIVATE_GLOBAL
                                                                          : OBJECT_GLOBAL;
    if (object->kind == IR_VALUE_PARAM) {
        const IrParamType *param =
            &aliases->function->signature->params[ir_as_local(object)->number];
        return param->aggregate.size > 0 ? OBJECT_LOCAL : OBJECT_PARAMETER;
    }
    const IrInst *inst = ir_as_inst(object);
    if (inst == NULL)
        return OBJECT_ANY;
    if (inst->op == IR_ALLOCA)
        return slot_kind(aliases, object);
    if (inst->op == IR_CALL && effects_gives_new_object(aliases->effects, inst))
        return OBJECT_LOCAL;
    return inst->op == IR_LOAD || inst->op == IR_CALL ? OBJECT_FOREIGN : OBJECT_ANY;
}

static uint64_t common_divisor(uint64_t a, uint64_t b) {
    while (a != 0) {
        uint64_t rest = b % a;
        b = a;
        a = rest;
    }
    return b;
}

Access alias_access(Aliases *aliases, IrValue *address, uint64_t size) {
    Access access = {address, 0, size, address};
    for (unsigned i = 0; i < MAX_OFFSET_DEPTH && ir_as_op(access.root, IR_OFFSET) != NULL; i++) {
        const IrInst *step = ir_as_inst(access.root);
        const IrValue *index = ir_operand(step, 1);
        bool is_outermost = access.base == access.root;
        access.root = ir_operand(step, 0);
        if (!opt_is_constant(index)) {
            uint64_t scale = (uint64_t)step->scale;
            access.stride = common_divisor(access.stride, step->scale < 0 ? -scale : scale);
            continue;
        }
        access.phase += opt_unsigned(index) * (uint64_t)step->scale;
        if (is_outermost) {
            access.base = access.root;
            access.offset = (int64_t)access.phase;
        }
    }
    access.object = object_of(access.root, MAX_PHI_DEPTH);
    access.kind = kind_of(aliases, access.object);
    return access;
}

/* A loop that became a library call passes on a global that the summary took to be private. */
static Effects call_effects(Aliases *aliases, const IrInst *call) {
    Effects effects = effects_of_call(aliases->effects, call);
    if (effects_library_kind(aliases->effects, call) == LIBRARY_UNKNOWN)
        return effects;
    for (uint32_t i = 1; i < call->operand_count; i++) {
        if (ir_operand(call, i)->type != IR_PTR)
            continue;
        Access access = alias_access(aliases, ir_operand(call, i), 1);
        uint64_t globals = access.kind == OBJECT_PRIVATE_GLOBAL ? effects_global_bit(access.object)
                           : access.kind == OBJECT_ANY          ? UINT64_MAX
                                                                : 0;
        effects.reads.globals |= effects.reads.has_pointed ? globals : 0;
        effects.writes.globals |= effects.writes.has_pointed ? globals : 0;
    }
    return effects;
}

bool alias_footprint(Aliases *aliases, const IrInst *inst, Footprint *footprint) {
    if (!alias_touches_memory(inst))
        return false;
    footprint->read.size = footprint->written.size = 0;
    footprint->other = (Effects){0};
    if (inst->op == IR_CALL) {
        footprint->other = call_effects(aliases, inst);
    } else if (inst->op > IR_MEM_ZERO || (inst->flags & IR_VOLATILE)) {
        footprint->other = effects_unknown();
    } else if (inst->op <= IR_STORE) {
        *(inst->op == IR_LOAD ? &footprint->read : &footprint->written) = alias_access(
            aliases, alias_accessed_address(inst), ir_type_size(alias_accessed_type(inst)));
    } else {
        footprint->written = alias_access(aliases, ir_operand(inst, 0), inst->count);
        if (inst->op == IR_MEM_COPY)
            footprint->read = alias_access(aliases, ir_operand(inst, 1), inst->count);
    }
    return true;
}

uint64_t alias_object_size(const IrValue *object) {
    const IrGlobal *global = ir_as_global(object);
    const IrInst *slot = ir_as_op(object, IR_ALLOCA);
    if (global != NULL)
        return global->symbol.linkage != IR_IMPORTED ? ir_global_size(global) : 0;
    return slot != NULL ? slot->count * ir_type_size(slot->operand_type) : 0;
}

static bool is_constant_data(const Access *access) {
    return access->object->kind == IR_VALUE_GLOBAL && ir_as_global(access->object)->is_constant;
}

/* Fields of different elements of one array are apart if they are so within an element. */
static bool strides_overlap(const Access *a, const Access *b) {
    uint64_t stride = common_divisor(a->stride, b->stride);
    uint64_t distance = b->phase - a->phase;
    if (stride == 0)
        return distance < a->size || -distance < b->size;
    if (stride > INT32_MAX || stride < a->size + b->size)
        return true;
    int64_t rest = (int64_t)distance % (int64_t)stride;
    distance = rest < 0 ? rest + stride : (uint64_t)rest;
    return distance < a->size || stride - distance < b->size;
}

/* `object` is a whole object, and `pointer` an access that is not known to be in one. */
static bool may_point_into(const Access *pointer, const Access *object) {
    switch (object->kind) {
    case OBJECT_PRIVATE_LOCAL:
        return false;
    case OBJECT_PRIVATE_GLOBAL:
        return pointer->kind == OBJECT_ANY;
    case OBJECT_LOCAL:
        if (pointer->kind == OBJECT_PARAMETER)
            return false;
        break;
    default:
        break;
    }

    uint64_t size = alias_object_size(object->object);
    return size == 0 || pointer->size <= size;
}

bool alias_may_overlap(const Access *a, const Access *b) {
    if (a->base == b->base) {
        uint64_t distance = (uint64_t)b->offset - (uint64_t)a->offset;
        return distance < a->size || -distance < b->size;
    }
    if (a->root == b->root)
        return strides_overlap(a, b);
    if (a->object == b->object)
        return true;
    if (a->kind <= OBJECT_GLOBAL && b->kind <= OBJECT_GLOBAL)
        return false;
    if (is_constant_data(a) || is_constant_data(b))
        return false;
    if (a->kind <= OBJECT_GLOBAL)
        return may_point_into(b, a);
    return b->kind > OBJECT_GLOBAL || may_point_into(a, b);
}

bool alias_may_reach(Reach reach, const Access *access) {
    if (reach_is_empty(reach))
        return false;
    switch (access->kind) {
    case OBJECT_PRIVATE_LOCAL:
        return false;
    case OBJECT_LOCAL:
        return reach.has_pointed;
    case OBJECT_PRIVATE_GLOBAL:
    case OBJECT_GLOBAL:
        return !is_constant_data(access) && ((reach.globals & effects_global_bit(access->object)) ||
                                             (reach.has_pointed && access->kind == OBJECT_GLOBAL));
    case OBJECT_ANY:
        return true;
    default:
        return reach.has_pointed || reach.has_shared;
    }
}

static bool may_share_object(Aliases *aliases, IrValue *pointer, const Access *access) {
    Origins origins;
    if (!alias_find_origins(pointer, &origins))
        return true;
    for (uint32_t i = 0; i < origins.count; i++) {
        Access start = alias_access(aliases, origins.roots[i], 1);
        if (start.object == access->object || alias_may_overlap(&start, access))
            return true;
    }
    return false;
}

bool alias_call_may_read(Aliases *aliases, const IrInst *call, Reach reads, const Access *access) {
    if (!alias_may_reach(reads, access))
        return false;
    if (effects_library_kind(aliases->effects, call) != LIBRARY_READER)
        return true;
    for (uint32_t i = 1; i < call->operand_count; i++)
        if (ir_operand(call, i)->type == IR_PTR &&
            may_share_object(aliases, ir_operand(call, i), access))
            return true;
    return false;
}

bool alias_covers(const Access *outer, const Access *inner) {
    uint64_t distance = (uint64_t)inner->offset - (uint64_t)outer->offset;
    return outer->base == inner->base && distance < outer->size &&
           inner->size <= outer->size - distance;
}

bool alias_is_always_valid(const Access *access) {
    Access whole = {access->base, 0, alias_object_size(access->base)};
    return alias_covers(&whole, access);
}
