/* Switches: a jump table where the cases are dense, bit masks where they also share their targets,
 * and a binary search down to such runs or to a few comparisons. */
#include "x86/select.h"

#include <stdlib.h>

#define FEWEST_IN_TABLE 5
#define SPARSEST_TABLE 8 /* entries for each case */
#define MOST_IN_ROW 3
#define MOST_MASKS 3
#define CASES_PER_MASK 2

typedef struct Case {
    int64_t value;
    const MBlock *target;
} Case;

typedef struct Dispatch {
    Selector *selector;
    Reg value; /* sign-extended to `size` */
    unsigned size;
    const MBlock *otherwise;
} Dispatch;

static int compare_cases(const void *a, const void *b) {
    int64_t first = ((const Case *)a)->value;
    int64_t second = ((const Case *)b)->value;
    return (first > second) - (first < second);
}

static Operand constant_operand(const Dispatch *dispatch, int64_t value) {
    if (fits_int32(value))
        return immediate((int32_t)value);
    Reg reg = isel_temporary(dispatch->selector, false);
    isel_move_integer(dispatch->selector, reg, value, 8);
    return in_reg(reg);
}

static void compare_with(const Dispatch *dispatch, int64_t value) {
    isel_emit(dispatch->selector, M_CMP, dispatch->size, in_reg(dispatch->value),
              constant_operand(dispatch, value));
}

static uint32_t add_table(const Dispatch *dispatch, const Case *cases, uint32_t count,
                          int64_t low) {
    MFunction *function = dispatch->selector->function;
    JumpTable table = {.count = (uint32_t)(cases[count - 1].value - low) + 1};
    table.symbol = module_new_symbol(function->x86, (MSymbol){SYMBOL_TABLE, SECTION_RODATA});
    table.targets = ARENA_ARRAY(function->scratch, uint32_t, table.count);
    for (uint32_t i = 0; i < table.count; i++)
        table.targets[i] = dispatch->otherwise->number;
    for (uint32_t i = 0; i < count; i++)
        table.targets[cases[i].value - low] = cases[i].target->number;
    VEC_PUSH(function->scratch, function->tables, table);
    return function->tables.count - 1;
}

/* The value less `low`, in a new block that is reached only if that is at most `last`. */
static Operand checked_index(const Dispatch *dispatch, int64_t low, uint32_t last) {
    Selector *selector = dispatch->selector;
    Operand index = in_reg(isel_temporary(selector, false));
    if (low == 0 && dispatch->size == 4)
        isel_emit(selector, M_MOVZX, 4, index, in_reg(dispatch->value))->source_size = 4;
    else
        isel_copy(selector, index.reg, dispatch->value, dispatch->size);
    if (low != 0)
        isel_emit(selector, M_SUB, dispatch->size, index, constant_operand(dispatch, low));
    MBlock *inside = isel_new_block(selector, IR_BLOCK_CASE);
    isel_emit(selector, M_CMP, dispatch->size, index, immediate((int32_t)last));
    ISEL_BECAUSE(selector, _("A value outside the range of these cases goes to the default"));
    isel_jump_if(selector, CC_A, dispatch->otherwise);
    isel_jump(selector, inside);
    isel_start_block(selector, inside);
    return index;
}

/* The entries are offsets from the table, so it needs no relocation when the program is loaded. */
static void jump_through_table(const Dispatch *dispatch, const Case *cases, uint32_t count) {
    Selector *selector = dispatch->selector;
    int64_t low = cases[0].value > 0 && cases[0].value <= 4 ? 0 : cases[0].value;
    uint32_t number = add_table(dispatch, cases, count, low);
    JumpTable table = selector->function->tables.items[number];
    Operand index = checked_index(dispatch, low, table.count - 1);
    Reg base = isel_symbol_reg(selector, table.symbol);
    Operand target = in_reg(isel_temporary(selector, false));
    isel_emit(selector, M_MOVSX, 8, target, at_indexed(base, index.reg, 4))->source_size = 4;
    isel_emit(selector, M_ADD, 8, target, in_reg(base));
    isel_emit(selector, M_JMP_TABLE, 8, NO_OPERAND, target)->immediate = (int32_t)number;
    ISEL_BECAUSE(selector, _("The cases lie close together, so a table finds any of them at once"));
}

static void go_on_in_new_block(Selector *selector) {
    MBlock *next = isel_new_block(selector, IR_BLOCK_TEST);
    isel_jump(selector, next);
    isel_start_block(selector, next);
}

static void compare_in_turn(const Dispatch *dispatch, const Case *cases, uint32_t count) {
    Selector *selector = dispatch->selector;
    for (uint32_t i = 0; i < count; i++) {
        compare_with(dispatch, cases[i].value);
        isel_jump_if(selector, CC_E, cases[i].target);
        if (i + 1 < count)
            go_on_in_new_block(selector);
    }
    isel_jump(selector, dispatch->otherwise);
}

static uint64_t distance(const Case *low, const Case *high) {
    return (uint64_t)high->value - (uint64_t)low->value;
}

/* False, with nothing emitted, unless the cases fit in a word and lead to few places. */
static bool test_masks(const Dispatch *dispatch, const Case *cases, uint32_t count) {
    Selector *selector = dispatch->selector;
    const Case *last = &cases[count - 1];
    if (distance(cases, last) >= 64)
        return false;
    int64_t low = cases[0].value > 0 && last->value < 64 ? 0 : cases[0].value;
    Case masks[MOST_MASKS] = {0};
    uint32_t mask_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t k = 0;
        while (k < mask_count && masks[k].target != cases[i].target)
            k++;
        if (k == MIN(MOST_MASKS, count / CASES_PER_MASK))
            return false;
        mask_count = MAX(mask_count, k + 1);
        masks[k].target = cases[i].target;
        masks[k].value |= (int64_t)((uint64_t)1 << (cases[i].value - low));
    }
    Operand index = checked_index(dispatch, low, (uint32_t)(last->value - low));
    for (uint32_t k = 0; k < mask_count; k++) {
        Reg mask = isel_temporary(selector, false);
        isel_move_integer(selector, mask, masks[k].value, 8);
        isel_emit(selector, M_BT, 8, in_reg(mask), index);
        ISEL_BECAUSE(selector, _("The cases that lead to one place are the set bits of a mask"));
        isel_jump_if(selector, CC_B, masks[k].target);
        if (k + 1 < mask_count)
            go_on_in_new_block(selector);
    }
    isel_jump(selector, dispatch->otherwise);
    return true;
}

/* The widest gap in the middle half, so that dense runs stay whole. */
static uint32_t split_point(const Case *cases, uint32_t count) {
    uint32_t best = count / 2;
    for (uint32_t i = MAX(count / 4, 1); i <= count - count / 4 && i < count; i++) {
        if (distance(&cases[i - 1], &cases[i]) > distance(&cases[best - 1], &cases[best]))
            best = i;
    }
    return best;
}

static void search(const Dispatch *dispatch, const Case *cases, uint32_t count) {
    if (count <= MOST_IN_ROW) {
        compare_in_turn(dispatch, cases, count);
        return;
    }
    if (test_masks(dispatch, cases, count))
        return;
    if (count >= FEWEST_IN_TABLE &&
        distance(&cases[0], &cases[count - 1]) < (uint64_t)count * SPARSEST_TABLE) {
        jump_through_table(dispatch, cases, count);
        return;
    }
    Selector *selector = dispatch->selector;
    uint32_t split = split_point(cases, count);
    MBlock *lower = isel_new_block(selector, IR_BLOCK_TEST);
    MBlock *upper = isel_new_block(selector, IR_BLOCK_TEST);
    compare_with(dispatch, cases[split].value);
    ISEL_BECAUSE(selector, _("The cases are found by binary search; this comparison halves them"));
    isel_jump_if(selector, CC_GE, upper);
    isel_jump(selector, lower);
    isel_start_block(selector, lower);
    search(dispatch, cases, split);
    isel_start_block(selector, upper);
    search(dispatch, cases + split, count - split);
}

void isel_switch(Selector *selector, const IrInst *inst) {
    IrType type = ir_type_signed(inst->operand_type);
    Dispatch dispatch = {selector, .size = isel_size(type),
                         .otherwise = selector->blocks[ir_block_at(inst, 0)->id]};
    uint32_t count = ir_block_count(inst) - 1;
    Case *cases = ARENA_ARRAY(selector->function->scratch, Case, count);
    for (uint32_t i = 0; i < count; i++)
        cases[i] =
            (Case){ir_wrap(type, inst->cases[i]), selector->blocks[ir_block_at(inst, i + 1)->id]};
    qsort(cases, count, sizeof(Case), compare_cases);
    dispatch.value = isel_widened(selector, ir_operand(inst, 0), type);
    search(&dispatch, cases, count);
}
