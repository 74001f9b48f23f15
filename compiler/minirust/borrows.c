/* The lexical borrow checker. Each `&` of a variable or a temporary is a loan. A reference is known
 * by the loans that it may hold; storing it in a variable makes them last to the end of that
 * variable's block, and a loan that is never stored ends with the expression that uses it.
 *
 * Blocks are told apart by depth: of two that are open, the deeper ends first. Depth 0 stands for
 * all that belongs to the caller. */
#include "minirust/front.h"

/* Loans handed on, beyond which a function is refused rather than checked for minutes. */
#define MAX_WORK 20000000

typedef struct Loan Loan;
typedef VEC(Loan *) Loans;

/* A variable or a temporary. */
typedef struct Owner {
    const char *name;
    const Type *type;
    Span span;
    uint32_t depth;
    uint32_t end;
    bool is_temporary;
    Loans holds;
    Loans lent[2]; /* by mutability; some may have ended */
} Owner;

struct Loan {
    Owner *owner;
    bool is_mutable;
    bool is_active;
    bool is_refused;
    uint32_t depth; /* of the block that ends it; 0 while it is not stored */
    uint32_t stamp;
    Borrow bar;
};

typedef struct Scope {
    uint32_t end;
    Loans loans;
} Scope;

typedef struct Borrows {
    Sq *sq;
    Arena arena;
    Map owners;   /* by symbol */
    Map by_node;  /* loans, so that each pass over a loop finds the same ones */
    Map reported; /* nodes */
    Loans all;
    Loans unstored;
    VEC(Scope) scopes; /* the one of depth d is at d - 1 */
    Loan *callers;     /* stands for every reference that came in */
    uint32_t home;     /* the depth that a temporary made now lives at */
    uint32_t shallowest_growth;
    uint32_t stamp;
    uint64_t work;
} Borrows;

static Loans visit(Borrows *borrows, const Node *node);

/* Adds those of `from` that `into` lacks, and says whether there were any. */
static bool unite(Borrows *borrows, Loans *into, Loans from) {
    /* Sets only grow at the end, and one with no spare room is copied when it does. */
    if (into->count == 0) {
        *into = (Loans){from.items, from.count, from.count};
        return from.count > 0;
    }
    uint32_t stamp = ++borrows->stamp, count = into->count;
    borrows->work += count + from.count;
    if (borrows->work > MAX_WORK)
        return false;
    VEC_EACH(i, *into)
        into->items[i]->stamp = stamp;
    VEC_EACH(i, from) {
        if (from.items[i]->stamp != stamp)
            VEC_PUSH(&borrows->arena, *into, from.items[i]);
        from.items[i]->stamp = stamp;
    }
    return into->count > count;
}

static Loans only(Borrows *borrows, Loan *loan) {
    return (Loans){arena_copy(&borrows->arena, &loan, sizeof loan), 1, 1};
}

static Diagnostic *report(Borrows *borrows, Loan *loan, Span span, Span conflict,
                          const char *message) {
    Sq *sq = borrows->sq;
    void **seen =
        map_slot(&borrows->arena, &borrows->reported, (uint64_t)span.start << 32 | span.end);
    if (*seen != NULL)
        return NULL;
    *seen = loan;
    VEC_PUSH(sq->arena, loan->bar.conflicts, (Note){conflict, message});
    return SQ_ERROR(sq, span, "%s", message);
}

static void explain_extent(Borrows *borrows, Diagnostic *error, const Loan *loan) {
    Diagnostics *diagnostics = borrows->sq->diagnostics;
    diag_note(diagnostics, error, loan->bar.span,
              loan->is_mutable ? _("the mutable borrow is here")
                               : _("the immutable borrow is here"));
    if (loan->bar.holder != NULL)
        diag_hint(diagnostics, error,
                  _("the borrow lasts as long as `%s`, to the end of its block; a block of its own "
                    "would end it sooner"),
                  loan->bar.holder);
}

static void activate(Borrows *borrows, Loan *loan) {
    if (!loan->is_active)
        VEC_PUSH(&borrows->arena, loan->owner->lent[loan->is_mutable], loan);
    loan->is_active = true;
}

static void end_loan(Loan *loan, uint32_t position) {
    loan->is_active = false;
    loan->depth = 0;
    loan->bar.extent.end = MAX(loan->bar.extent.end, position);
}

static Loan *find_active(Owner *owner, bool is_mutable) {
    Loans *lent = &owner->lent[is_mutable];
    while (lent->count > 0 && !VEC_LAST(*lent)->is_active)
        lent->count--;
    return lent->count > 0 ? VEC_LAST(*lent) : NULL;
}

static void refuse_outliving(Borrows *borrows, Loan *loan, const Owner *holder) {
    Sq *sq = borrows->sq;
    const Owner *owner = loan->owner;
    const char *message =
        owner->is_temporary
            ? _("this temporary value does not live long enough")
            : arena_printf(sq->arena, _("`%s` does not live long enough"), owner->name);
    Span brace = {owner->end - 1, owner->end};
    Diagnostic *error = report(borrows, loan, loan->bar.span, brace, message);
    diag_note(sq->diagnostics, error, brace, _("it ends here, while it is still borrowed"));
    if (holder != NULL && holder->depth > 0) {
        diag_note(sq->diagnostics, error, holder->span,
                  _("`%s`, which holds the borrow, lives longer"), holder->name);
        loan->bar.holder = holder->name;
        loan->bar.extent.end = MAX(loan->bar.extent.end, holder->end);
    }
    loan->is_refused = true;
}

/* Makes loans last through a block. With no holder they are the value of a block inside it. */
static void extend(Borrows *borrows, Loans loans, uint32_t depth, const Owner *holder) {
    VEC_EACH(i, loans) {
        Loan *loan = loans.items[i];
        if (loan == borrows->callers || loan->is_refused || borrows->work++ > MAX_WORK)
            continue;
        if (loan->owner->depth > depth) {
            refuse_outliving(borrows, loan, holder);
            continue;
        }
        if (loan->depth != 0 && loan->depth <= depth)
            continue;
        activate(borrows, loan);
        loan->depth = holder != NULL ? depth : 0;
        if (holder != NULL) {
            loan->bar.holder = holder->name;
            VEC_PUSH(&borrows->arena, borrows->scopes.items[depth - 1].loans, loan);
        } else {
            VEC_PUSH(&borrows->arena, borrows->unstored, loan);
        }
        if (loan->owner->is_temporary)
            extend(borrows, loan->owner->holds, depth, holder);
    }
}

static void store(Borrows *borrows, Owner *holder, Loans loans) {
    extend(borrows, loans, holder->depth, holder);
    if (holder->depth > 0 && unite(borrows, &holder->holds, loans))
        borrows->shallowest_growth = MIN(borrows->shallowest_growth, holder->depth);
}

static Owner *new_owner(Borrows *borrows, const char *name, const Type *type, Span span,
                        uint32_t depth) {
    Owner *owner = ARENA_NEW(&borrows->arena, Owner);
    *owner = (Owner){name, type, span, depth, borrows->scopes.items[depth - 1].end};
    return owner;
}

static Owner *declare(Borrows *borrows, const Symbol *symbol) {
    Unit *unit = borrows->sq->unit;
    Owner **owner = (Owner **)map_slot(&borrows->arena, &borrows->owners, map_key(symbol));
    if (*owner == NULL) {
        *owner = new_owner(borrows, symbol->name->text, symbol->type, symbol->span,
                           borrows->scopes.count);
        if (unit->options.keeps_index)
            VEC_PUSH(&unit->arena, unit->borrows,
                     (Borrow){BORROW_SCOPE, symbol->name->text, NULL, symbol->span,
                              (Span){symbol->span.start, (*owner)->end}});
    }
    (*owner)->holds = (Loans){0};
    return *owner;
}

/* NULL unless the node names a variable. */
static Owner *owner_of(Borrows *borrows, const Node *node) {
    return node->kind == NODE_NAME ? map_get(&borrows->owners, map_key(node->symbol)) : NULL;
}

static void check_new_loan(Borrows *borrows, Loan *loan) {
    Loan *earlier = find_active(loan->owner, true);
    if (earlier == NULL && loan->is_mutable)
        earlier = find_active(loan->owner, false);
    if (earlier == NULL)
        return;
    const char *format =
        !loan->is_mutable
            ? _("cannot borrow `%s` as immutable because it is also borrowed as mutable")
        : earlier->is_mutable
            ? _("cannot borrow `%s` as mutable more than once at a time")
            : _("cannot borrow `%s` as mutable because it is also borrowed as immutable");
    const char *message = arena_printf(borrows->sq->arena, format, loan->owner->name);
    explain_extent(borrows, report(borrows, earlier, loan->bar.span, loan->bar.span, message),
                   earlier);
    /* One mistake is enough: the refused loan stands in nothing's way. */
    loan->is_refused = true;
}

static Loan *loan_at(Borrows *borrows, const Node *node) {
    Loan **slot = (Loan **)map_slot(&borrows->arena, &borrows->by_node, map_key(node));
    if (*slot != NULL)
        return *slot;
    const Node *place = node->children[0];
    Loan *loan = *slot = ARENA_NEW(&borrows->arena, Loan);
    loan->owner = owner_of(borrows, place);
    if (loan->owner == NULL) {
        loan->owner = new_owner(borrows, _("temporary"), place->type, place->span, borrows->home);
        loan->owner->is_temporary = true;
    }
    loan->is_mutable = node->flags & SQ_NODE_MUTABLE;
    loan->bar = (Borrow){loan->is_mutable ? BORROW_MUTABLE : BORROW_SHARED, loan->owner->name, NULL,
                         node->span, node->span};
    VEC_PUSH(&borrows->arena, borrows->all, loan);
    return loan;
}

static Loans visit_borrow(Borrows *borrows, const Node *node) {
    const Node *place = node->children[0];
    /* `&*p` lends nothing new: it is as good as `p`. */
    if (place->kind == NODE_DEREF)
        return visit(borrows, place->children[0]);
    Loans value = visit(borrows, place);
    Loan *loan = loan_at(borrows, node);
    if (loan->owner->is_temporary)
        unite(borrows, &loan->owner->holds, value);
    if (!loan->is_active && !loan->is_refused)
        check_new_loan(borrows, loan);
    if (!loan->is_active && !loan->is_refused) {
        activate(borrows, loan);
        VEC_PUSH(&borrows->arena, borrows->unstored, loan);
    }
    return only(borrows, loan);
}

static Loans read_through(Borrows *borrows, Loans reference) {
    Loans value = {0};
    VEC_EACH(i, reference)
        unite(borrows, &value, reference.items[i]->owner->holds);
    return value;
}

static void visit_assignment(Borrows *borrows, const Node *node) {
    const Node *target = node->children[0];
    uint32_t home = borrows->home;
    borrows->home = borrows->scopes.count;
    Loans value = visit(borrows, node->children[1]);
    borrows->home = home;
    if (target->kind == NODE_DEREF) {
        Loans places = visit(borrows, target->children[0]);
        for (uint32_t i = 0; value.count > 0 && i < places.count; i++)
            store(borrows, places.items[i]->owner, value);
    }
    Owner *owner = owner_of(borrows, target);
    if (owner == NULL)
        return;
    Loan *loan = find_active(owner, true);
    loan = loan != NULL ? loan : find_active(owner, false);
    if (loan != NULL) {
        const char *message = arena_printf(
            borrows->sq->arena, _("cannot assign to `%s` because it is borrowed"), owner->name);
        explain_extent(borrows, report(borrows, loan, node->span, node->span, message), loan);
    }
    store(borrows, owner, value);
}

/* Those of the loans that a reference of this type could hold. */
static Loans select_by_type(Borrows *borrows, Loans loans, const Type *type) {
    Loans fitting = {0};
    for (uint32_t i = 0; sq_is_reference(type) && i < loans.count; i++) {
        Loan *loan = loans.items[i];
        if (borrows->work++ > MAX_WORK)
            break;
        if (loan == borrows->callers || (loan->owner->type == type->target &&
                                         (loan->is_mutable || !sq_is_mutable_reference(type))))
            VEC_PUSH(&borrows->arena, fitting, loan);
    }
    return fitting;
}

/* A signature names no lifetimes, so the callee may return any reference that it can reach, or
 * store it wherever it can write one. */
static Loans visit_call(Borrows *borrows, const Node *call) {
    Loans reached = {0};
    for (uint32_t i = 1; i < call->count; i++) {
        Loans argument = visit(borrows, call->children[i]);
        if (argument.count > 0)
            unite(borrows, &reached, argument);
    }
    VEC_EACH(i, reached) {
        if (reached.items[i]->owner->holds.count > 0)
            unite(borrows, &reached, reached.items[i]->owner->holds);
    }
    for (uint32_t i = 1; i < call->count; i++) {
        for (const Type *type = call->children[i]->type;
             sq_is_mutable_reference(type) && sq_is_reference(type->target); type = type->target) {
            Loans places = select_by_type(borrows, reached, type);
            Loans values = select_by_type(borrows, reached, type->target);
            VEC_EACH(j, places)
                store(borrows, places.items[j]->owner, values);
        }
    }
    return select_by_type(borrows, reached, call->type);
}

static void visit_return(Borrows *borrows, const Node *node) {
    Sq *sq = borrows->sq;
    const Node *result = node->children[0];
    uint32_t home = borrows->home;
    borrows->home = 1;
    Loans value = visit(borrows, result);
    borrows->home = home;
    VEC_EACH(i, value) {
        Loan *loan = value.items[i];
        if (loan == borrows->callers || loan->is_refused)
            continue;
        Diagnostic *error = report(borrows, loan, result->span, result->span,
                                   _("cannot return a value borrowed from this function"));
        if (!span_equal(loan->bar.span, result->span))
            diag_note(sq->diagnostics, error, loan->bar.span, _("it is borrowed here"));
        diag_note(sq->diagnostics, error, loan->owner->span,
                  _("this ends when the function returns"));
        diag_hint(sq->diagnostics, error,
                  _("return the value itself, or a reference that came from the caller"));
    }
}

static void end_unstored(Borrows *borrows, uint32_t kept, uint32_t position) {
    while (borrows->unstored.count > kept) {
        Loan *loan = VEC_POP(borrows->unstored);
        if (loan->depth == 0)
            end_loan(loan, position);
    }
}

static Loans visit_block(Borrows *borrows, const Node *block) {
    uint32_t home = borrows->home;
    VEC_PUSH(&borrows->arena, borrows->scopes, (Scope){block->span.end});
    uint32_t depth = borrows->scopes.count;
    Loans value = {0};
    for (uint32_t i = 0; i < block->count; i++) {
        /* A temporary in the block's value lives as long as it would outside the block. */
        bool is_value = i + 1 == block->count && sq_is_reference(block->type);
        borrows->home = is_value ? home : depth;
        uint32_t kept = borrows->unstored.count;
        Loans result = visit(borrows, block->children[i]);
        if (is_value)
            value = result;
        else
            end_unstored(borrows, kept, block->children[i]->span.end);
    }
    extend(borrows, value, depth - 1, NULL);
    Scope scope = VEC_POP(borrows->scopes);
    VEC_EACH(i, scope.loans) {
        if (scope.loans.items[i]->depth == depth)
            end_loan(scope.loans.items[i], scope.end);
    }
    borrows->home = home;
    return value;
}

/* What one round stores outside the loop, the next round finds there. */
static void visit_while(Borrows *borrows, const Node *node) {
    uint32_t shallowest = borrows->shallowest_growth;
    do {
        borrows->shallowest_growth = UINT32_MAX;
        visit(borrows, node->children[0]);
        visit(borrows, node->children[1]);
        shallowest = MIN(shallowest, borrows->shallowest_growth);
    } while (borrows->shallowest_growth <= borrows->scopes.count && borrows->work <= MAX_WORK);
    borrows->shallowest_growth = shallowest;
}

/* Only one branch runs, so the loans in the first one's value are not in the second one's way. */
static Loans visit_if(Borrows *borrows, const Node *node) {
    visit(borrows, node->children[0]);
    uint32_t kept = borrows->unstored.count;
    Loans value = visit(borrows, node->children[1]);
    end_unstored(borrows, kept, node->children[1]->span.end);
    Loans second = visit(borrows, node->children[2]);
    extend(borrows, value, borrows->scopes.count, NULL);
    unite(borrows, &value, second);
    return value;
}

static Loans visit_kind(Borrows *borrows, const Node *node) {
    Loans value = {0};
    switch (node->kind) {
    case NODE_NAME:
        if (owner_of(borrows, node) != NULL)
            unite(borrows, &value, owner_of(borrows, node)->holds);
        return value;
    case NODE_ADDRESS:
        return visit_borrow(borrows, node);
    case NODE_DEREF:
        return read_through(borrows, visit(borrows, node->children[0]));
    case NODE_CALL:
        return visit_call(borrows, node);
    case NODE_BLOCK:
        return visit_block(borrows, node);
    case NODE_VARIABLE:
        value = visit(borrows, node->children[0]);
        store(borrows, declare(borrows, node->symbol), value);
        return value;
    case NODE_IF:
        return visit_if(borrows, node);
    case NODE_ASSIGN:
        visit_assignment(borrows, node);
        return value;
    case NODE_RETURN:
        visit_return(borrows, node);
        return value;
    case NODE_WHILE:
        visit_while(borrows, node);
        return value;
    default:
        for (uint32_t i = 0; i < node->count; i++)
            visit(borrows, node->children[i]);
        return value;
    }
}

/* The loans that the node's value may hold. */
static Loans visit(Borrows *borrows, const Node *node) {
    if (node == NULL || borrows->work++ > MAX_WORK)
        return (Loans){0};
    uint32_t kept = borrows->unstored.count;
    Loans value = visit_kind(borrows, node);
    if (sq_is_reference(node->type))
        return value;
    end_unstored(borrows, kept, node->span.end);
    return (Loans){0};
}

void sq_check_borrows(Sq *sq, const Node *function) {
    Owner outside = {0};
    Loan callers = {&outside, .is_mutable = true};
    Borrows borrows = {sq, .callers = &callers, .home = 1};
    outside.holds = only(&borrows, &callers);
    VEC_PUSH(&borrows.arena, borrows.scopes, (Scope){function->span.end});
    for (uint32_t i = 0; i + 1 < function->count; i++) {
        Owner *parameter = declare(&borrows, function->children[i]->symbol);
        if (sq_is_reference(parameter->type))
            parameter->holds = only(&borrows, &callers);
    }
    visit(&borrows, function->children[function->count - 1]);
    if (borrows.work > MAX_WORK)
        SQ_ERROR(sq, function->symbol->span,
                 _("`%s` hands references on too many times for its borrows to be checked"),
                 function->symbol->name->text);

    Unit *unit = sq->unit;
    for (uint32_t i = 0; unit->options.keeps_index && i < borrows.all.count; i++) {
        Loan *loan = borrows.all.items[i];
        if (loan->is_active)
            end_loan(loan, function->span.end);
        VEC_PUSH(&unit->arena, unit->borrows, loan->bar);
    }
    arena_free(&borrows.arena);
}
