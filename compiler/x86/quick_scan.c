/* Allocation for unoptimized code, where nearly every value lives for a few instructions inside
 * one block. A life is taken to run from a register's first mention to its last, which is right
 * if it starts with a definition and no jump enters it from outside. Nothing is ever spilled:
 * when this fails, the full allocator takes over. */
#include "x86/allocate.h"

typedef struct Life {
    uint32_t first; /* positions; `last` is 0 until the register is seen */
    uint32_t last;
    RegSet conflicts;
    Reg hint;
} Life;

/* What instructions claim of the physical registers, from some position to the end. */
typedef struct Claims {
    RegSet live;
    uint32_t earliest;
    uint32_t next_call;
    RegSet touched;
    uint32_t next[REG_COUNT];
} Claims;

static void claim(Claims *claims, RegSet regs, uint32_t position) {
    EACH_REG(reg, regs)
    claims->next[reg - RAX] = position;
    claims->touched |= regs;
    claims->earliest = position;
}

static RegSet claimed_until(const MFunction *function, const Claims *claims, uint32_t last) {
    RegSet set = claims->live;
    if (claims->earliest > last)
        return set;
    EACH_REG(reg, claims->touched)
    set |= claims->next[reg - RAX] <= last ? REG_BIT(reg) : 0;
    return claims->next_call <= last ? set | function->abi->caller_saved : set;
}

static void note_fixed(const MFunction *function, Claims *claims, const MInst *inst,
                       uint32_t position) {
    RegSet writes = machine_implicit_writes(function, inst);
    RegSet reads = machine_implicit_reads(inst);
    if (inst->op == M_CALL)
        claims->next_call = position + 1;
    else
        claim(claims, writes, position + 1);
    claim(claims, reads, position);
    claims->live = (claims->live & ~writes) | reads;
}

static void note_read(Claims *claims, Life *lives, Reg reg, uint32_t position) {
    if (reg_is_virtual(reg)) {
        lives[reg].last = MAX(lives[reg].last, position);
        lives[reg].first = position;
    } else if (reg != NO_REG) {
        claim(claims, REG_BIT(reg), position);
        claims->live |= REG_BIT(reg);
    }
}

static void measure_lives(const MFunction *function, Life *lives) {
    Claims claims = {.earliest = NO_POSITION, .next_call = NO_POSITION};
    for (uint32_t index = function->code.count; index-- > 0;) {
        const MInst *inst = &function->code.items[index];
        unsigned traits = x86_ops[inst->op].traits;
        uint32_t position = 2 * index;
        Reg to = inst->regs[DESTINATION];
        if (to != NO_REG && (traits & OP_WRITES) != 0) {
            if (reg_is_virtual(to)) {
                Life *life = &lives[to];
                life->last = MAX(life->last, position + 1);
                life->first = position + 1;
                life->conflicts = claimed_until(function, &claims, life->last);
            } else {
                claim(&claims, REG_BIT(to), position + 1);
                claims.live &= ~REG_BIT(to);
                lives[inst->regs[SOURCE]].hint = to;
            }
        }
        if ((traits & OP_IMPLICIT) != 0)
            note_fixed(function, &claims, inst, position);
        if ((traits & OP_READS) != 0)
            note_read(&claims, lives, to, position);
        for (unsigned place = SOURCE; place < PLACE_COUNT; place++)
            note_read(&claims, lives, inst->regs[place], position);
    }
}

typedef struct QuickScan {
    const MFunction *function;
    const Life *lives;
    Reg *assigned;
    RegSet taken;
    Reg holders[REG_COUNT];
} QuickScan;

static bool is_entered_from_within(const QuickScan *scan, const MBlock *block) {
    EACH_REG(reg, scan->taken) {
        const Life *life = &scan->lives[scan->holders[reg - RAX]];
        VEC_EACH(i, block->predecessors) {
            uint32_t jump = block_end(block->predecessors.items[i]) - 2;
            if (jump < life->first || jump > life->last)
                return false;
        }
    }
    return true;
}

static bool assign(QuickScan *scan, const MInst *inst) {
    const MFunction *function = scan->function;
    Reg reg = inst->regs[DESTINATION];
    const Life *life = &scan->lives[reg];
    RegSet free = function->allocatable & ~scan->taken & ~life->conflicts &
                  (machine_reg(function, reg)->is_real ? SSE_REGS : GENERAL_REGS);
    if (free == 0)
        return false;
    Reg chosen = scan->assigned[inst->regs[SOURCE]];
    if (chosen == NO_REG || (free & REG_BIT(chosen)) == 0)
        chosen = life->hint;
    if (chosen == NO_REG || (free & REG_BIT(chosen)) == 0) {
        RegSet cheap = free & function->abi->caller_saved;
        chosen = reg_first(cheap != 0 ? cheap : free);
    }
    scan->assigned[reg] = chosen;
    scan->holders[chosen - RAX] = reg;
    scan->taken |= REG_BIT(chosen);
    return true;
}

static bool scan_block(QuickScan *scan, const MBlock *block) {
    for (uint32_t index = block->first; index < block->end; index++) {
        const MInst *inst = &scan->function->code.items[index];
        for (unsigned place = 0; place < PLACE_COUNT; place++) {
            Reg reg = inst->regs[place];
            if (!reg_is_virtual(reg) || scan->lives[reg].first == 2 * index + 1)
                continue;
            if (scan->assigned[reg] == NO_REG)
                return false;
            if (scan->lives[reg].last == 2 * index)
                scan->taken &= ~REG_BIT(scan->assigned[reg]);
        }
        Reg to = inst->regs[DESTINATION];
        if (!reg_is_virtual(to))
            continue;
        if (scan->lives[to].first == 2 * index + 1 && !assign(scan, inst))
            return false;
        if (scan->lives[to].last == 2 * index + 1)
            scan->taken &= ~REG_BIT(scan->assigned[to]);
    }
    return true;
}

Reg *allocate_quickly(MFunction *function) {
    uint32_t count = FIRST_VIRTUAL + function->regs.count;
    Life *lives = ARENA_ARRAY(function->scratch, Life, count);
    measure_lives(function, lives);
    QuickScan scan = {function, lives, ARENA_ARRAY(function->scratch, Reg, count)};
    for (Reg reg = RAX; reg < FIRST_VIRTUAL; reg++)
        scan.assigned[reg] = reg;
    EACH_BLOCK(block, function) {
        if (!is_entered_from_within(&scan, block) || !scan_block(&scan, block))
            return NULL;
    }
    return scan.assigned;
}
