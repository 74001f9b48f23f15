/* Scalar replacement of aggregates: splits a slot that is used only at constant offsets into one
 * slot for each field, for mem2reg to promote. Needs SSA form. Accesses that overlap, as in a
 * union, share an integer field, and take their bits out of it.
 *
 * Muchnick, "Advanced Compiler Design and Implementation", section 12.2. */
#include "opt/alias.h"
#include "opt/rewrite.h"

#define MAX_BYTES 512
#define MAX_FIELDS 32
#define MAX_OFFSET_DEPTH 8

/* An operand that points `offset` bytes into the slot. */
typedef struct Reference {
    IrInst *inst;
    uint32_t operand;
    uint32_t offset;
    uint32_t size;
} Reference;

typedef struct Field {
    uint32_t offset;
    IrType type;
    IrValue *slot;
} Field;

typedef struct Splitter {
    IrFunction *function;
    Arena *arena;
    IrInst *alloca;
    uint32_t size;
    VEC(Reference) references;
    IrInstVec addresses; /* the offsets from the slot, users first */
    VEC(Field) fields;
    bool has_scalar_access;
} Splitter;

static IrType integer_of_size(uint32_t size) {
    return size == 1   ? IR_U8
           : size == 2 ? IR_U16
           : size == 4 ? IR_U32
           : size == 8 ? IR_U64
                       : IR_VOID;
}

static bool is_scalar(const Reference *reference) {
    return reference->inst->op <= IR_STORE;
}

/* Gives an instruction that is in the way, or NULL. */
static const IrInst *collect(Splitter *s, const IrValue *address, uint64_t offset, unsigned depth) {
    for (const IrUse *use = address->uses; use != NULL; use = use->next) {
        IrInst *user = use->user;
        if (user->op == IR_OFFSET) {
            const IrValue *index = ir_operand(user, 1);
            if (!opt_is_constant(index) || depth == MAX_OFFSET_DEPTH)
                return user;
            const IrInst *obstacle = collect(
                s, &user->value, offset + opt_unsigned(index) * (uint64_t)user->scale, depth + 1);
            if (obstacle != NULL)
                return obstacle;
            VEC_PUSH(s->arena, s->addresses, user);
            continue;
        }
        if (alias_address_use(use) & ADDRESS_ESCAPES)
            return user;
        uint32_t operand = use - user->operands;
        uint64_t size =
            user->op <= IR_STORE ? ir_type_size(alias_accessed_type(user)) : user->count;
        if (offset >= s->size || size > s->size - offset ||
            (user->op == IR_MEM_COPY &&
             alias_root(ir_operand(user, !operand)) == &s->alloca->value))
            return user;
        VEC_PUSH(s->arena, s->references, (Reference){user, operand, offset, size});
        s->has_scalar_access |= user->op <= IR_STORE;
    }
    return NULL;
}

/* What the references say of each byte. */
typedef struct Byte {
    IrType type;       /* of the scalar accesses that start here; IR_TYPE_COUNT if they differ */
    bool is_continued; /* a scalar access covers both this byte and the one before */
    bool is_block_edge;
    bool is_used;
} Byte;

static void mark_bytes(const Splitter *s, Byte *bytes) {
    VEC_EACH(i, s->references) {
        const Reference *reference = &s->references.items[i];
        Byte *first = &bytes[reference->offset];
        for (uint32_t k = 0; k < reference->size; k++) {
            first[k].is_used = true;
            first[k].is_continued |= k > 0 && is_scalar(reference);
        }
        if (!is_scalar(reference)) {
            first->is_block_edge = first[reference->size].is_block_edge = true;
            continue;
        }
        IrType type = alias_accessed_type(reference->inst);
        first->type =
            first->type == IR_VOID || ir_types_agree(first->type, type) ? type : IR_TYPE_COUNT;
    }
}

/* The type of the field that starts at a used byte, or IR_VOID if no type fits. */
static IrType field_type(const Byte *bytes, uint32_t start) {
    uint32_t end = start + 1;
    if (bytes[start].type == IR_VOID) {
        while (end - start < 8 && bytes[end].is_used && bytes[end].type == IR_VOID &&
               !bytes[end].is_block_edge)
            end++;
        uint32_t size = 8;
        while (size > end - start || start % size != 0)
            size /= 2;
        return integer_of_size(size);
    }
    bool is_mixed = bytes[start].type == IR_TYPE_COUNT;
    for (; bytes[end].is_continued; end++) {
        if (bytes[end].is_block_edge)
            return IR_VOID;
        is_mixed |= bytes[end].type != IR_VOID;
    }
    /* A truth value that is copied as a byte must keep all eight bits. */
    return is_mixed || bytes[start].type == IR_I1 ? integer_of_size(end - start)
                                                  : bytes[start].type;
}

static bool choose_fields(Splitter *s) {
    Byte *bytes = ARENA_ARRAY(s->arena, Byte, s->size + 1);
    mark_bytes(s, bytes);
    for (uint32_t offset = 0; offset < s->size;) {
        if (!bytes[offset].is_used) {
            offset++;
            continue;
        }
        IrType type = field_type(bytes, offset);
        if (type == IR_VOID || s->fields.count == MAX_FIELDS)
            return false;
        VEC_PUSH(s->arena, s->fields, (Field){offset, type});
        offset += ir_type_size(type);
    }
    return true;
}

/* Between a type and the integer of its size, either way. */
static IrValue *reinterpret(IrBuilder *builder, IrValue *value, IrType from, IrType to) {
    if (ir_type_is_real(from) != ir_type_is_real(to))
        return ir_build_bitcast(builder, value, to);
    return ir_build_cast(builder, from, value, to);
}

static void access_bits(IrBuilder *builder, const Reference *reference, const Field *field) {
    IrFunction *function = builder->function;
    IrInst *inst = reference->inst;
    IrType type = alias_accessed_type(inst);
    IrType narrow = integer_of_size(reference->size);
    unsigned shift = 8 * (reference->offset - field->offset);
    IrValue *count = ir_const_int(function, field->type, shift);
    IrValue *whole = ir_build_load(builder, field->type, field->slot);
    if (inst->op == IR_LOAD) {
        IrValue *bits = ir_build_binary(builder, IR_SHR, field->type, whole, count);
        ir_replace(inst, reinterpret(builder, ir_build_cast(builder, field->type, bits, narrow),
                                     narrow, type));
        return;
    }
    IrValue *bits = ir_build_cast(
        builder, narrow, reinterpret(builder, ir_operand(inst, 0), type, narrow), field->type);
    IrValue *others =
        ir_const_int(function, field->type, (int64_t) ~(opt_type_mask(narrow) << shift));
    bits = ir_build_binary(builder, IR_SHL, field->type, bits, count);
    whole = ir_build_binary(builder, IR_AND, field->type, whole, others);
    ir_build_store(builder, field->type, ir_build_binary(builder, IR_OR, field->type, whole, bits),
                   field->slot);
    ir_remove(inst);
}

static void transfer_field(IrBuilder *builder, const Reference *reference, const Field *field) {
    IrFunction *function = builder->function;
    if (reference->inst->op == IR_MEM_ZERO) {
        ir_build_store(builder, field->type, ir_const_zero(function, field->type), field->slot);
        return;
    }
    IrValue *other = ir_operand(reference->inst, !reference->operand);
    if (field->offset > reference->offset)
        other = ir_build_offset(
            builder, other, ir_const_int(function, IR_I64, field->offset - reference->offset), 1);
    bool is_written = reference->operand == 0;
    IrValue *value = ir_build_load(builder, field->type, is_written ? other : field->slot);
    ir_build_store(builder, field->type, value, is_written ? field->slot : other);
}

static void rewrite(const Splitter *s, const Reference *reference) {
    IrBuilder builder = ir_builder_before(reference->inst);
    VEC_EACH(i, s->fields) {
        const Field *field = &s->fields.items[i];
        if (field->offset + ir_type_size(field->type) <= reference->offset ||
            field->offset >= reference->offset + reference->size)
            continue;
        if (!is_scalar(reference))
            transfer_field(&builder, reference, field);
        else if (ir_types_agree(alias_accessed_type(reference->inst), field->type))
            ir_set_operand(reference->inst, reference->operand, field->slot);
        else
            access_bits(&builder, reference, field);
    }
    if (!is_scalar(reference))
        ir_remove(reference->inst);
}

static void split(Splitter *s) {
    IrFunction *function = s->function;
    IrInst *alloca = s->alloca;
    IR_BECAUSE(
        function,
        _("%s is used only at fixed positions, so each of its parts becomes a variable of its own"),
        ir_quote_variable(function, &alloca->value));
    IrBuilder builder = ir_builder_before(alloca);
    for (uint32_t i = s->fields.count; i-- > 0;)
        s->fields.items[i].slot =
            ir_build_alloca(&builder, s->fields.items[i].type, 1, alloca->name);
    VEC_EACH(i, s->references)
        rewrite(s, &s->references.items[i]);
    VEC_EACH(i, s->addresses)
        ir_remove(s->addresses.items[i]);
    ir_remove(alloca);
}

static bool is_already_scalar(const Splitter *s) {
    VEC_EACH(i, s->references) {
        const IrInst *inst = s->references.items[i].inst;
        if (inst->op > IR_STORE ||
            !ir_types_agree(alias_accessed_type(inst),
                            alias_accessed_type(s->references.items[0].inst)))
            return false;
    }
    return s->addresses.count == 0;
}

/* Says whether the slot should be tried again, once the slots it is copied to have shown its types.
 */
static bool consider(Splitter *s, IrInst *alloca, bool needs_types) {
    IrFunction *function = s->function;
    if (alloca->count > MAX_BYTES / ir_type_size(alloca->operand_type))
        return false;
    s->alloca = alloca;
    s->size = alloca->count * ir_type_size(alloca->operand_type);
    s->references.count = s->addresses.count = s->fields.count = 0;
    s->has_scalar_access = false;
    const IrInst *obstacle = collect(s, &alloca->value, 0, 0);
    if (obstacle != NULL && alloca->count > 1)
        IR_MISSED(function, alloca,
                  _("%s is not split into parts, because %s needs it whole in memory"),
                  ir_quote_variable(function, &alloca->value), ir_quote_inst(function, obstacle));
    if (obstacle != NULL || is_already_scalar(s))
        return false;
    if (needs_types && !s->has_scalar_access)
        return true;
    if (choose_fields(s))
        split(s);
    return false;
}

static void run(Optimizer *optimizer, IrFunction *function) {
    enum {
        ROUNDS = 4
    };
    Splitter splitter = {function, optimizer->scratch};
    IrInstVec waiting = {0};
    IR_EACH_INST(inst, function->first)
        if (inst->op == IR_ALLOCA)
            VEC_PUSH(optimizer->scratch, waiting, inst);
    for (unsigned round = 1; round <= ROUNDS; round++) {
        uint32_t kept = 0;
        VEC_EACH(i, waiting)
            if (consider(&splitter, waiting.items[i], round < ROUNDS))
                waiting.items[kept++] = waiting.items[i];
        waiting.count = kept;
    }
}

const Pass sroa_pass = {
    {"sroa", "تفكيك_الهياكل",
     N_("A local structure or small array whose parts are always named directly is split into one variable for each part. Those can then live in registers.")},
    run,
};
