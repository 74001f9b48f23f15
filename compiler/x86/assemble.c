/* A function as bytes. All but its jumps and padding are encoded once, into a draft. Those two are
 * gaps in the draft: jumps start short and grow until all reach, and then the gaps are filled. */
#include "x86/encode.h"
#include "x86/frame.h"

#define MOST_ROUNDS 24 /* then every jump is made long, which always works */

#define LONGEST_FITTED_LOOP (3 * CACHE_LINE)

typedef struct Gap {
    const MInst *jump;
    const MBlock *padded; /* instead of a jump */
    uint32_t offset;      /* in the draft */
    uint32_t size;
    uint32_t growth; /* the size of all gaps before it */
} Gap;

/* A place in the draft, and the number of gaps before it. */
typedef struct Point {
    uint32_t offset;
    uint32_t gaps;
} Point;

typedef struct DraftFixup {
    Point point;
    Fixup fixup;
} DraftFixup;

typedef struct DraftRule {
    Point point;
    UnwindRule rule;
} DraftRule;

typedef struct Draft {
    X86Module *x86;
    const MFunction *function;
    uint8_t *bytes;
    Encoder encoder;
    Point *blocks; /* by number */
    Point *insts;  /* by index, when their places are wanted */
    VEC(Gap) gaps; /* ends in an empty one */
    VEC(DraftFixup) fixups;
    VEC(DraftRule) rules;
    Unwinding unwinding;
    uint32_t start; /* in the text section */
} Draft;

static Point here(const Draft *draft) {
    return (Point){(uint32_t)(draft->encoder.at - draft->bytes), draft->gaps.count};
}

static uint32_t address_of(const Draft *draft, Point point) {
    return point.offset + draft->gaps.items[point.gaps].growth;
}

static void add_gap(Draft *draft, const MInst *jump, const MBlock *padded) {
    VEC_PUSH(&draft->x86->scratch, draft->gaps,
             (Gap){jump, padded, here(draft).offset, jump != NULL ? 2 : 0});
}

static void add_rules(Draft *draft, const UnwindRules *rules) {
    VEC_EACH(i, *rules)
        VEC_PUSH(&draft->x86->scratch, draft->rules, (DraftRule){here(draft), rules->items[i]});
}

static void add_fixup(Draft *draft, const MInst *inst) {
    Encoder *encoder = &draft->encoder;
    Fixup fixup = {.symbol = inst->ref, .addend = inst->offset, .kind = FIXUP_ABSOLUTE_32};
    if (inst->anchor != ANCHOR_ABSOLUTE) {
        fixup.addend -= encoder->at - encoder->fixup;
        fixup.kind = inst->anchor == ANCHOR_SYMBOL    ? FIXUP_RELATIVE
                     : inst->anchor == ANCHOR_POINTER ? FIXUP_POINTER
                                                      : FIXUP_CALL;
    }
    Point point = {(uint32_t)(encoder->fixup - draft->bytes), draft->gaps.count};
    VEC_PUSH(&draft->x86->scratch, draft->fixups, (DraftFixup){point, fixup});
    encoder->fixup = NULL;
}

static void draft_block(Draft *draft, const MBlock *block) {
    const MFunction *function = draft->function;
    UnwindRules rules;
    if (block->alignment != 0)
        add_gap(draft, NULL, block);
    draft->blocks[block->number] = here(draft);
    unwind_enter_block(&function->frame, block, &draft->unwinding, &rules);
    add_rules(draft, &rules);
    EACH_INST(inst, function, block) {
        if (inst->op == M_NOTHING)
            continue;
        if (draft->insts != NULL)
            draft->insts[inst - function->code.items] = here(draft);
        if (inst->kinds[SOURCE] == OPERAND_BLOCK) {
            add_gap(draft, inst, NULL);
            continue;
        }
        encode_inst(&draft->encoder, inst);
        if (draft->encoder.fixup != NULL)
            add_fixup(draft, inst);
        if ((inst->flags & INST_FRAME) != 0) {
            unwind_pass_inst(&function->frame, inst, &draft->unwinding, &rules);
            add_rules(draft, &rules);
        }
    }
}

static void measure_gaps(Draft *draft) {
    uint32_t growth = 0;
    VEC_EACH(i, draft->gaps) {
        Gap *gap = &draft->gaps.items[i];
        gap->growth = growth;
        if (gap->padded != NULL) {
            uint32_t needed = -(draft->start + gap->offset + growth) % gap->padded->alignment;
            gap->size = needed <= gap->padded->most_padding ? needed : 0;
        }
        growth += gap->size;
    }
}

static int32_t distance_of(const Draft *draft, const Gap *gap) {
    return (int32_t)(address_of(draft, draft->blocks[gap->jump->ref]) -
                     (gap->offset + gap->growth + gap->size));
}

static void relax(Draft *draft) {
    bool has_grown = true;
    for (unsigned round = 0; has_grown; round++) {
        measure_gaps(draft);
        has_grown = false;
        VEC_EACH(i, draft->gaps) {
            Gap *gap = &draft->gaps.items[i];
            if (gap->jump == NULL || gap->size != 2 ||
                (fits_int8(distance_of(draft, gap)) && round < MOST_ROUNDS))
                continue;
            gap->size = long_jump_size(gap->jump);
            has_grown = true;
        }
    }
}

/* A short innermost loop runs markedly faster in the fewest cache lines that can hold it, so it is
 * moved to the start of a line exactly when that saves one. Says whether there is any. */
static bool fit_loops_to_lines(const Draft *draft, Point end) {
    bool has_any = false;
    uint32_t next_top = UINT32_MAX;
    for (MBlock *block = draft->function->last; block != NULL; block = block->prev) {
        if (block->alignment == 0)
            continue;
        const MBlock *after = draft->function->blocks.items[block->loop_bottom]->next;
        Point limit = after != NULL ? draft->blocks[after->number] : end;
        limit.gaps -= after != NULL && after->alignment != 0;
        uint32_t top = address_of(draft, draft->blocks[block->number]);
        uint32_t size = address_of(draft, limit) - top;
        if (top + size <= next_top && size <= LONGEST_FITTED_LOOP && size % CACHE_LINE != 1) {
            block->alignment = CACHE_LINE;
            block->most_padding = (size - 1) % CACHE_LINE;
            has_any = true;
        }
        next_top = top;
    }
    return has_any;
}

static void shorten_jumps(Draft *draft) {
    VEC_EACH(i, draft->gaps)
        draft->gaps.items[i].size = draft->gaps.items[i].jump != NULL ? 2 : 0;
}

static void fill_gaps(const Draft *draft, uint8_t *out) {
    uint32_t done = 0;
    VEC_EACH(i, draft->gaps) {
        const Gap *gap = &draft->gaps.items[i];
        memcpy(out + done + gap->growth, draft->bytes + done, gap->offset - done);
        done = gap->offset;
        if (gap->jump != NULL)
            encode_jump(out + done + gap->growth, gap->jump, gap->size, distance_of(draft, gap));
        else
            encode_padding(out + done + gap->growth, gap->size);
    }
}

static void add_section_fixup(X86Module *x86, SectionKind section, Fixup fixup) {
    x86->symbols.items[fixup.symbol].is_used = true;
    VEC_PUSH(&x86->arena, x86->sections[section].fixups, fixup);
}

static void write_table(const Draft *draft, const JumpTable *table) {
    X86Module *x86 = draft->x86;
    Section *rodata = &x86->sections[SECTION_RODATA];
    MSymbol *symbol = &x86->symbols.items[table->symbol];
    symbol->offset = rodata->size;
    symbol->size = 4 * (uint64_t)table->count;
    section_extend(rodata, symbol->size);
    for (uint32_t i = 0; i < table->count; i++) {
        int64_t addend = address_of(draft, draft->blocks[table->targets[i]]) + 4 * (int64_t)i;
        add_section_fixup(x86, SECTION_RODATA,
                          (Fixup){symbol->offset + 4 * (uint64_t)i, addend, draft->function->symbol,
                                  FIXUP_RELATIVE});
    }
}

static void put_bytes(Section *section, uint32_t value, unsigned size) {
    memcpy(section_extend(section, size), &value, size);
}

static void put_uleb128(Section *section, uint32_t value) {
    for (; value >= 0x80; value >>= 7)
        put_bytes(section, value | 0x80, 1);
    put_bytes(section, value, 1);
}

enum {
    CFA_ADVANCE_1 = 2,
    CFA_ADVANCE_2,
    CFA_ADVANCE_4,
    CFA_UNDEFINED = 7,
    CFA_DEFINE = 12,
    CFA_DEFINE_OFFSET = 14,
    CFA_ADVANCE = 0x40,
    CFA_OFFSET = 0x80,
    CFA_RESTORE = 0xc0,
    RETURN_ADDRESS_COLUMN = 16,
};

static void put_advance(Section *section, uint32_t distance) {
    if (distance >= 0x40) {
        unsigned size = distance <= UINT8_MAX ? 1 : distance <= UINT16_MAX ? 2 : 4;
        put_bytes(section, size == 4 ? CFA_ADVANCE_4 : CFA_ADVANCE_1 + size - 1, 1);
        put_bytes(section, distance, size);
    } else if (distance > 0) {
        put_bytes(section, CFA_ADVANCE | distance, 1);
    }
}

static void put_rule(Section *section, const UnwindRule *rule) {
    unsigned reg = unwind_reg_number(rule->reg);
    if (rule->kind == UNWIND_BASE)
        put_bytes(section, CFA_DEFINE | reg << 8, 2);
    else if (rule->kind == UNWIND_OFFSET)
        put_bytes(section, CFA_DEFINE_OFFSET, 1);
    else
        put_bytes(section, (rule->kind == UNWIND_SAVED ? CFA_OFFSET : CFA_RESTORE) | reg, 1);
    if (rule->kind != UNWIND_RESTORED)
        put_uleb128(section, rule->kind == UNWIND_SAVED ? -rule->offset / 8 : rule->offset);
}

/* An entry of .eh_frame, after the common one that describes the state at a call. */
static void write_unwind_entry(const Draft *draft, Compiled *compiled, uint32_t code_size) {
    static const uint8_t common[] = {20, 0,    0,  0, 0,    0,          0, 0, 1,    'z', 'R', 0,
                                     1,  0x78, 16, 1, 0x1b, CFA_DEFINE, 7, 8, 0x90, 1,   0,   0};
    Section *section = &draft->x86->sections[SECTION_UNWIND];
    if (section->size == 0)
        memcpy(section_extend(section, sizeof(common)), common, sizeof(common));
    uint32_t start = section->size;
    uint32_t head[] = {0, start + 4, 0, code_size};
    section_extend(section, sizeof(head) + 1);
    add_section_fixup(draft->x86, SECTION_UNWIND,
                      (Fixup){start + 8, 0, compiled->symbol, FIXUP_RELATIVE});
    compiled->unwind_start = section->size;
    if (draft->function->frame.is_outermost)
        put_bytes(section, CFA_UNDEFINED | RETURN_ADDRESS_COLUMN << 8, 2);
    uint32_t address = 0;
    VEC_EACH(i, draft->rules) {
        uint32_t next = address_of(draft, draft->rules.items[i].point);
        put_advance(section, next - address);
        put_rule(section, &draft->rules.items[i].rule);
        address = next;
    }
    compiled->unwind_end = section->size;
    section_align(section, 4);
    head[0] = section->size - start - 4;
    memcpy(section->bytes + start, head, sizeof(head));
}

/* The instructions of a kept function are in order, with nothing but padding between them. */
static const Placement *find_placements(const Draft *draft, uint32_t start) {
    const InstBuffer *code = &draft->function->code;
    Placement *placements = ARENA_ARRAY(&draft->x86->arena, Placement, code->count);
    VEC_EACH(i, *code) {
        Point point = draft->insts[i];
        uint32_t end = i + 1 < code->count ? draft->insts[i + 1].offset : here(draft).offset;
        bool is_jump = code->items[i].kinds[SOURCE] == OPERAND_BLOCK;
        placements[i] =
            (Placement){start + address_of(draft, point),
                        is_jump ? draft->gaps.items[point.gaps].size : end - point.offset};
    }
    return placements;
}

void module_encode(X86Module *x86, const MFunction *function, Compiled *compiled) {
    Arena *arena = &x86->scratch;
    Draft draft = {x86, function, .unwinding = UNWINDING_AT_ENTRY};
    draft.bytes = arena_alloc_raw(arena, LONGEST_INSTRUCTION * ((size_t)function->code.count + 1));
    draft.encoder.at = draft.bytes;
    draft.blocks = ARENA_ARRAY(arena, Point, function->blocks.count);
    if (compiled->machine != NULL)
        draft.insts = ARENA_ARRAY(arena, Point, function->code.count);
    EACH_BLOCK(block, function)
    draft_block(&draft, block);
    Point end = here(&draft);
    add_gap(&draft, NULL, NULL);

    Section *text = &x86->sections[SECTION_TEXT];
    unsigned padding = x86->options.level > 0 ? -text->size % CODE_ALIGNMENT : 0;
    encode_padding(section_extend(text, padding), padding);
    draft.start = text->size;
    relax(&draft);
    if (function->optimizes && fit_loops_to_lines(&draft, end)) {
        shorten_jumps(&draft);
        relax(&draft);
    }
    MSymbol *symbol = &x86->symbols.items[function->symbol];
    symbol->offset = text->size;
    symbol->size = address_of(&draft, end);
    fill_gaps(&draft, section_extend(text, symbol->size));
    VEC_EACH(i, draft.fixups) {
        Fixup fixup = draft.fixups.items[i].fixup;
        fixup.offset = symbol->offset + address_of(&draft, draft.fixups.items[i].point);
        add_section_fixup(x86, SECTION_TEXT, fixup);
    }
    VEC_EACH(i, function->tables)
        write_table(&draft, &function->tables.items[i]);
    if (!x86->abi->is_windows)
        write_unwind_entry(&draft, compiled, symbol->size);
    if (compiled->machine != NULL)
        compiled->placements = find_placements(&draft, symbol->offset);
}
