/* The allocation checker on right and wrong allocations, and what the back end shows of its work.
 */
#include "driver/compilation.h"
#include "x86/allocate.h"

enum {
    A = FIRST_VIRTUAL,
    B
};
enum {
    SPILL_SLOT = 1
};
enum {
    SET_A,
    SET_B,
    CALL,
    ADD,
    LOOP,
    EXIT,
    RESULT,
    RETURN,
    ORIGINALS,
    ADDED = ORIGINALS
};

static MInst noted(MInst inst, uint32_t note) {
    inst.note = note;
    return inst;
}

static MInst move(Operand to, Operand from, uint32_t note) {
    return noted(inst_make(M_MOV, 8, to, from), note);
}

static MInst jump(MOp op, uint32_t block, uint32_t note) {
    return noted(inst_make(op, 0, NO_OPERAND, (Operand){OPERAND_BLOCK, .ref = block}), note);
}

/* a = rdi; b = rsi; do { call(); a += b; } while (...); return a; */
static void write_program(MInst *code, Reg a, Reg b) {
    code[SET_A] = move(in_reg(a), in_reg(RDI), SET_A);
    code[SET_B] = move(in_reg(b), in_reg(RSI), SET_B);
    code[CALL] = noted(inst_make(M_CALL, 8, NO_OPERAND, to_symbol(0)), CALL);
    code[ADD] = noted(inst_make(M_ADD, 8, in_reg(a), in_reg(b)), ADD);
    code[LOOP] = jump(M_JCC, 1, LOOP);
    code[EXIT] = jump(M_JMP, 2, EXIT);
    code[RESULT] = move(in_reg(RAX), in_reg(a), RESULT);
    code[RETURN] = (MInst){M_RET, .immediate = REG_BIT(RAX), .note = RETURN};
}

typedef struct Addition {
    uint32_t before; /* the note of the instruction that it precedes */
    MInst inst;
} Addition;

/* Whether the checker accepts the program in these registers, with these additions. */
static bool is_accepted(Reg a, Reg b, const Addition *additions, uint32_t count) {
    g_auto(Arena) arena = {0};
    MFunction function = {.abi = abi_of(TARGET_LINUX), .scratch = &arena};
    machine_new_slot(&function, (Slot){SLOT_INCOMING_ARGUMENTS});
    machine_new_slot(&function, (Slot){SLOT_SPILL});
    MInst before[ORIGINALS];
    MInst after[ORIGINALS];
    write_program(before, A, B);
    write_program(after, a, b);
    for (uint32_t note = 0; note < ORIGINALS; note++) {
        if (note == SET_A || note == CALL || note == RESULT) {
            machine_place_block(&function, machine_new_block(&function, NULL, IR_BLOCK_PLAIN),
                                function.last);
            function.last->first = function.code.count;
        }
        for (uint32_t i = 0; i < count; i++) {
            if (additions[i].before == note)
                *inst_buffer_add(&function.code) = additions[i].inst;
        }
        *inst_buffer_add(&function.code) = after[note];
        if (note == SET_B)
            *inst_buffer_add(&function.code) = jump(M_JMP, 1, ADDED);
        function.last->end = function.code.count;
    }
    machine_link(&function);
    bool is_right = allocate_check(&function, before, ORIGINALS) == NO_POSITION;
    g_free(function.code.items);
    return is_right;
}

static void test_checker_judges_registers(void) {
    g_assert_true(is_accepted(RBX, R12, NULL, 0));
    g_assert_false(is_accepted(RBX, RBX, NULL, 0));
    g_assert_false(is_accepted(RBX, RCX, NULL, 0)); /* the call destroys it */
    g_assert_false(is_accepted(RSI, RBX, NULL, 0)); /* it overwrites the second parameter */
}

static void test_checker_judges_spills(void) {
    Operand slot = at_anchor(ANCHOR_SLOT, SPILL_SLOT, 0);
    Addition spill[] = {{CALL, move(slot, in_reg(RCX), ADDED)},
                        {ADD, move(in_reg(RCX), slot, ADDED)}};
    g_assert_true(is_accepted(RCX, RBX, spill, 2));
    g_assert_false(is_accepted(RCX, RBX, spill, 1));
    g_assert_false(is_accepted(RCX, RBX, spill + 1, 1));
    spill[0].inst.size = 4;
    g_assert_false(is_accepted(RCX, RBX, spill, 2));

    /* A store before the loop serves a value that the loop leaves alone, and no other. */
    spill[0] = (Addition){SET_B, move(slot, in_reg(RCX), ADDED)};
    g_assert_false(is_accepted(RCX, RBX, spill, 2));
    spill[0].inst = move(slot, in_reg(RSI), ADDED);
    g_assert_true(is_accepted(RBX, RCX, spill, 2));
}

static Compilation *compile_kernel(const char *name, unsigned level, Watch watch) {
    g_autofree char *path = g_test_build_filename(G_TEST_DIST, "bench", "kernels", name, NULL);
    CompileOptions options = compile_options_default();
    options.path = path;
    options.opt.level = level;
    options.x86.registers = 4;
    options.watch = watch;
    options.wants_listing = watch != WATCH_NOTHING;
    Compilation *compilation = compile(&options);
    g_assert_cmpint(compilation->reached, ==, STAGE_GENERATED);
    return compilation;
}

static void check_range(const RegisterReport *report, const LiveRange *range) {
    for (uint32_t i = 0; i < range->segment_count; i++) {
        const RangeSegment *segment = &range->segments[i];
        g_assert_true(segment->first <= segment->last && segment->last < report->row_count);
        g_assert_true(i == 0 || segment[-1].last < segment->first);
        g_assert_true(segment->reg != REPORT_NONE || segment->reason != NULL);
        g_assert_true(segment->slot == REPORT_NONE ||
                      report->slots[segment->slot].kind == SLOT_SPILL);
    }
    for (uint32_t i = 0, segment = 0; i < range->use_count; i++) {
        uint32_t row = range->uses[i].row;
        while (range->segments[segment].last < row)
            g_assert_cmpuint(++segment, <, range->segment_count);
        g_assert_cmpuint(range->segments[segment].first, <=, row);
        g_assert_nonnull(strstr(report->rows[row].line->text, range->name));
    }
}

/* Gives the number of spill slots. */
static uint32_t check_report(const RegisterReport *report) {
    for (uint32_t i = 0; i < report->range_count; i++)
        check_range(report, &report->ranges[i]);
    uint32_t size = 0;
    uint32_t spills = 0;
    for (uint32_t i = 0; i < report->slot_count; i++) {
        size += report->slots[i].kind != SLOT_INCOMING_ARGUMENTS ? report->slots[i].size : 0;
        spills += report->slots[i].kind == SLOT_SPILL;
    }
    g_assert_cmpuint(size, ==, report->frame_size);
    return spills;
}

static void check_listing(const AsmListing *listing, GBytes *object) {
    uint32_t end = 0;
    gsize size;
    const void *data = g_bytes_get_data(object, &size);
    for (const AsmLine *line = listing->lines; line < listing->lines + listing->count; line++) {
        if (line->target != REPORT_NONE)
            g_assert_cmpint(listing->lines[line->target].kind, ==, ASM_LABEL);
        if (line->kind != ASM_INSTRUCTION)
            continue;
        g_assert_true(line->explanation != NULL && line->size > 0 && line->address >= end);
        g_assert_nonnull(memmem(data, size, line->bytes, line->size));
        end = line->address + line->size;
        if (line->line->text[0] == 'j' && line->size == 2 && line->target != REPORT_NONE) {
            const AsmLine *target = &listing->lines[line->target];
            while (target->kind != ASM_INSTRUCTION)
                target++;
            g_assert_cmpuint(end + (int8_t)line->bytes[1], <=, target->address);
        }
    }
}

static void test_watching(gconstpointer name) {
    for (unsigned level = 0; level <= 2; level += 2) {
        g_autoptr(Compilation) watched = compile_kernel(name, level, WATCH_ALL);
        g_autoptr(Compilation) plain = compile_kernel(name, level, WATCH_NOTHING);
        g_autoptr(GBytes) object = x86_write_object(watched->x86);
        const Section *text = &watched->x86->sections[SECTION_TEXT];
        g_assert_cmpmem(text->bytes, text->size, plain->x86->sections[SECTION_TEXT].bytes,
                        plain->x86->sections[SECTION_TEXT].size);
        check_listing(watched->listing, object);
        uint32_t spills = 0;
        VEC_EACH(i, watched->functions) {
            if (watched->functions.items[i].registers != NULL)
                spills += check_report(watched->functions.items[i].registers);
        }
        g_assert_true(level == 0 || spills > 0);
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/x86/checker/registers", test_checker_judges_registers);
    g_test_add_func("/x86/checker/spills", test_checker_judges_spills);
    g_test_add_data_func("/x86/watching/vm", "vm.baa", test_watching);
    g_test_add_data_func("/x86/watching/nbody", "nbody.c", test_watching);
    g_test_add_data_func("/x86/watching/sort", "sort.baa", test_watching);
    return g_test_run();
}
