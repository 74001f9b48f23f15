/* Peepholes: shorter forms for an instruction or for two neighbours. Each block is walked
 * backwards, to know whether the flags are still wanted; they never outlive a block. */
#include "x86/machine.h"

#define FARTHEST_COMPARISON 8

typedef struct Window {
    MFunction *function;
    MInst *first; /* of the block */
    MInst *inst;
    MInst *previous;     /* or NULL */
    unsigned conditions; /* a bit for each that is still to be read from the present flags */
} Window;

static MInst *before(const Window *window, MInst *inst) {
    while (inst > window->first) {
        if ((--inst)->op != M_NOTHING)
            return inst;
    }
    return NULL;
}

static void replace(MInst *inst, MInst with) {
    with.note = inst->note;
    *inst = with;
}

static bool is_on_reg(const MInst *inst, MOp op, OperandKind source) {
    return inst->op == op && inst->kinds[DESTINATION] == OPERAND_REG &&
           inst->kinds[SOURCE] == source;
}

static void clear_by_xor(const Window *window) {
    MInst *inst = window->inst;
    if (!is_on_reg(inst, M_MOV, OPERAND_IMMEDIATE) || inst->immediate != 0 ||
        window->conditions != 0)
        return;
    replace(inst, inst_make(M_ZERO, 4, in_reg(inst->regs[DESTINATION]), NO_OPERAND));
    MACHINE_BECAUSE(window->function, inst, _("`xor` clears a register in fewer bytes than `mov`"));
}

static void compare_by_test(const Window *window) {
    MInst *inst = window->inst;
    if (!is_on_reg(inst, M_CMP, OPERAND_IMMEDIATE) || inst->immediate != 0)
        return;
    Operand reg = in_reg(inst->regs[DESTINATION]);
    replace(inst, inst_make(M_TEST, inst->size, reg, reg));
    MACHINE_BECAUSE(window->function, inst,
                    _("`test` compares with zero in fewer bytes than `cmp`"));
}

static void drop_test(const Window *window) {
    MInst *inst = window->inst;
    const MInst *previous = window->previous;
    if (!is_on_reg(inst, M_TEST, OPERAND_REG) || inst->regs[DESTINATION] != inst->regs[SOURCE] ||
        previous->regs[DESTINATION] != inst->regs[SOURCE] || previous->size != inst->size)
        return;
    bool is_logic = previous->op == M_AND || previous->op == M_OR || previous->op == M_XOR;
    bool is_sum = previous->op == M_ADD || previous->op == M_SUB || previous->op == M_NEG;
    bool reads_zero_only = (window->conditions & ~(1u << CC_E | 1u << CC_NE)) == 0;
    if (!is_logic && !(is_sum && reads_zero_only))
        return;
    MACHINE_BECAUSE(window->function, inst,
                    _("The instruction before has already set the flags from this value"));
    inst_remove(inst);
}

static void drop_repeated_comparison(const Window *window) {
    MInst *inst = window->inst;
    if ((inst->op != M_CMP && inst->op != M_UCOMIS) || inst_has_memory(inst))
        return;
    MInst *earlier = window->previous;
    for (unsigned steps = 0; earlier != NULL && steps < FARTHEST_COMPARISON; steps++) {
        Reg written = earlier->regs[DESTINATION];
        if (inst_same_source(earlier, inst) && written == inst->regs[DESTINATION]) {
            MACHINE_BECAUSE(window->function, inst,
                            _("The flags still hold the result of the same comparison"));
            inst_remove(inst);
            return;
        }
        if (inst_has(earlier, OP_SETS_FLAGS | OP_IMPLICIT) || earlier->op == M_XCHG ||
            (written != NO_REG &&
             (written == inst->regs[DESTINATION] || written == inst->regs[SOURCE])))
            return;
        earlier = before(window, earlier);
    }
}

/* What an instruction makes of a register that holds a copy of `from`, as an address. */
static Operand as_address(const MInst *inst, Reg from) {
    Reg to = inst->regs[DESTINATION];
    if (is_on_reg(inst, M_ADD, OPERAND_REG))
        return at_indexed(from, inst->regs[SOURCE] == to ? from : inst->regs[SOURCE], 1);
    if (is_on_reg(inst, M_ADD, OPERAND_IMMEDIATE))
        return at_reg(from, inst->immediate);
    if (is_on_reg(inst, M_SUB, OPERAND_IMMEDIATE) && inst->immediate != INT32_MIN)
        return at_reg(from, -inst->immediate);
    if (is_on_reg(inst, M_SHL, OPERAND_IMMEDIATE) && inst->immediate >= 1 && inst->immediate <= 3)
        return inst->immediate == 1 ? at_indexed(from, from, 1)
                                    : at_indexed(NO_REG, from, 1u << inst->immediate);
    return NO_OPERAND;
}

static void add_by_lea(const Window *window) {
    MInst *inst = window->inst;
    MInst *copy = window->previous;
    if (!is_on_reg(copy, M_MOV, OPERAND_REG) ||
        copy->regs[DESTINATION] != inst->regs[DESTINATION] || window->conditions != 0 ||
        inst->size < 4 || copy->size < inst->size)
        return;
    Operand address = as_address(inst, copy->regs[SOURCE]);
    if (address.kind == OPERAND_NONE)
        return;
    MFunction *function = window->function;
    replace(inst, inst_make(M_LEA, inst->size, in_reg(inst->regs[DESTINATION]), address));
    const char *reason =
        N_("`lea` leaves its result in another register, so no copy is needed first");
    MACHINE_BECAUSE(function, inst, "%s", _(reason));
    MACHINE_BECAUSE(function, copy, "%s", _(reason));
    inst_remove(copy);
}

static void forward_store(const Window *window) {
    MInst *load = window->inst;
    MInst store = *window->previous;
    if ((load->op != M_MOV && load->op != M_MOVS) || load->kinds[SOURCE] != OPERAND_MEMORY ||
        store.kinds[DESTINATION] != OPERAND_MEMORY || store.kinds[SOURCE] != OPERAND_REG ||
        load->size != 8 || (load->flags & INST_VOLATILE) != 0)
        return;
    Reg stored = store.regs[SOURCE];
    inst_set(&store, SOURCE, inst_memory(&store));
    if (!inst_same_source(&store, load))
        return;
    Reg to = load->regs[DESTINATION];
    replace(load, inst_make(to >= XMM0 ? M_MOVAPS : M_MOV, 8, in_reg(to), in_reg(stored)));
    MACHINE_BECAUSE(window->function, load,
                    _("The value was just stored, so it is still in a register"));
    if (to == stored)
        inst_remove(load);
}

static void drop_copy_back(const Window *window) {
    MInst *inst = window->inst;
    const MInst *previous = window->previous;
    if (!inst_is_copy(inst) || !inst_is_copy(previous) || previous->size < inst->size ||
        inst->regs[DESTINATION] != previous->regs[SOURCE] ||
        inst->regs[SOURCE] != previous->regs[DESTINATION])
        return;
    MACHINE_BECAUSE(window->function, inst, _("The two registers already hold the same value"));
    inst_remove(inst);
}

/* `set` keeps the rest of its register, and so waits for whatever wrote that last. */
static void clear_before_set(const Window *window) {
    MInst *inst = window->inst;
    MInst *set = window->previous;
    Reg to = inst->regs[DESTINATION];
    if (set->op != M_SET || !is_on_reg(inst, M_MOVZX, OPERAND_REG) || inst->source_size != 1 ||
        inst->regs[SOURCE] != to || set->regs[DESTINATION] != to)
        return;
    MInst *comparison = before(window, set);
    if (comparison == NULL ||
        (comparison->op != M_CMP && comparison->op != M_TEST && comparison->op != M_UCOMIS))
        return;
    for (unsigned place = 0; place < PLACE_COUNT; place++)
        if (comparison->regs[place] == to)
            return;
    MInst clear = *inst;
    replace(&clear, inst_make(M_ZERO, 4, in_reg(to), NO_OPERAND));
    *inst = *set;
    *set = *comparison;
    *comparison = clear;
    MACHINE_BECAUSE(
        window->function, comparison,
        _("Clearing the register before the comparison is faster than extending the result"));
}

static void improve(const Window *window) {
    if (window->previous != NULL) {
        clear_before_set(window);
        drop_repeated_comparison(window);
        add_by_lea(window);
        forward_store(window);
        drop_copy_back(window);
    }
    clear_by_xor(window);
    compare_by_test(window);
    if (window->previous != NULL)
        drop_test(window);
}

void machine_peephole(MFunction *function) {
    if (!function->optimizes)
        return;
    EACH_BLOCK(block, function) {
        Window window = {function, &function->code.items[block->first]};
        window.inst = before(&window, &function->code.items[block->end]);
        for (; window.inst != NULL; window.inst = before(&window, window.inst)) {
            window.previous = before(&window, window.inst);
            if ((window.inst->flags & INST_FRAME) == 0)
                improve(&window);
            if (inst_has(window.inst, OP_SETS_FLAGS))
                window.conditions = 0;
            if (inst_has(window.inst, OP_CONDITIONAL))
                window.conditions |= 1u << window.inst->condition;
        }
    }
}
