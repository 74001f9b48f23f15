/* What the parts of the interpreter share: linking and the run as a whole (interp.c), translation
 * to compact code (translate.c), its execution (execute.c), checked memory (memory.c), the C
 * library (foreign.c) and the counts (profile.c). */
#pragma once

#include <ffi.h>
#include <setjmp.h>
#include <signal.h>

#include "base/i18n.h"
#include "interp/interp.h"
#include "ir/evaluate.h"

/* Between any two objects, so that a small overrun lands in neither. */
#define RED_ZONE 32

typedef struct Machine Machine;
typedef struct Routine Routine;
typedef struct Code Code;

/* A frame's slot, or when negative one of the routine's constants. A vector takes two. */
typedef int32_t Operand;

typedef struct Move {
    Operand to;
    Operand from;
} Move;

typedef struct Edge {
    const Code *target;
    const Move *moves; /* for the target's phis */
    uint32_t move_count;
    uint64_t count;
    const IrBlock *from;
    const IrBlock *to;
} Edge;

typedef struct Case {
    int64_t value;
    Edge *edge;
} Case;

typedef struct CallSite {
    Operand *arguments;
    ffi_cif *cif; /* made when it first calls the C library */
} CallSite;

/* Those after IR's own are quicker forms of common cases. */
typedef enum CodeOp {
    CODE_EVALUATE = IR_OP_COUNT, /* any pure instruction */
    CODE_LOAD_WORD,              /* 8 bytes that are known to be there */
    CODE_STORE_WORD,
    CODE_VECTOR, /* any instruction on vectors */
} CodeOp;

struct Code {
    uint8_t op;    /* an IrOp or a CodeOp */
    uint8_t spare; /* for integer arithmetic, the bits above its width; for a test, when it holds */
    Operand result;
    Operand a;
    Operand b;
    Operand c; /* for an access, the pointer that its address was computed from */
    const IrInst *inst;
    union {
        uint64_t offset; /* IR_ALLOCA */
        Edge *edges;
        CallSite *site;
    };
    const Case *cases; /* in order of value */
};

typedef enum ObjectKind {
    OBJECT_VARIABLE,
    OBJECT_CONSTANT,
    OBJECT_HEAP,
    OBJECT_FREED,
} ObjectKind;

typedef struct MemoryObject {
    uintptr_t start; /* in a routine's `locals`, from the start of the frame's memory */
    uint64_t size;
    ObjectKind kind;
    const Name *name;
} MemoryObject;

typedef IrScalar Builtin(Machine *m, const IrScalar *arguments);

/* A function of the program, or of the C library. */
struct Routine {
    Machine *machine;
    IrFunction *function;
    uint32_t unit;
    void *address;       /* what a pointer to it holds: a closure, or the C function */
    Builtin *builtin;    /* stands in for the C function */
    Code *code;          /* NULL for a C function */
    IrScalar *constants; /* the end of them */
    uint32_t slot_count;
    uint64_t memory_size;
    VEC(MemoryObject) locals;
    VEC(Edge *) edges;
    uint64_t calls;
};

typedef struct Frame {
    Routine *routine;
    const Code *at;
    IrScalar *slots;
    char *memory;
    char *memory_end; /* past the variable arguments, which follow the locals */
} Frame;

struct Machine {
    Arena arena;
    const InterpUnit *units;
    Map symbols;    /* IrSymbol -> Routine, or a global's address */
    Map by_address; /* of routines */
    VEC(Routine *) routines;
    VEC(IrScalar) scratch; /* for a parallel move, or the arguments of a call */
    VEC(IrScalar) exit_handlers;

    Frame *frames; /* the first is a sentinel */
    Frame *frame;
    IrScalar *slots;
    char *stack;

    VEC(MemoryObject) globals; /* in order of address */
    GTree *heap;
    MemoryObject *recent; /* the heap object last found */
    GQueue quarantine;
    uint64_t quarantined_bytes;

    sigjmp_buf escape;
    InterpResult result;
};

/* Ends the run. The message is untranslated, and takes up to three "%s". */
G_NORETURN void machine_end(Machine *m, InterpOutcome outcome, int signal_number,
                            const char *message, const char *a, const char *b, const char *c);
G_NORETURN void machine_refuse(Machine *m, InterpOutcome outcome, uint32_t unit, Span span,
                               const char *message, const char *name);
G_NORETURN void machine_exit(Machine *m, int status);
/* Raised by SIGTERM. */
extern volatile sig_atomic_t machine_must_stop;
/* The address that a global or a function has while the program runs. */
void *machine_address(Machine *m, const IrSymbol *symbol);

void translate_routine(Machine *m, Routine *routine);

void execute_reserve_stack(Machine *m);
IrScalar execute_call(Machine *m, Routine *routine, const IrSignature *signature,
                      const IrScalar *arguments);

/* `operands` are those of the code, `c` included. */
void vector_execute(Machine *m, const IrInst *inst, const IrScalar *const *operands,
                    IrScalar *result);

#define STACK_BYTES ((size_t)256 << 20)
void *memory_reserve(Machine *m, size_t size);
/* Ends the run unless these bytes may be touched. `root` is where the address came from. */
void memory_check(Machine *m, uintptr_t root, uintptr_t address, uint64_t size, bool is_write);
void memory_check_not_freed(Machine *m, uintptr_t address);
void *memory_allocate(Machine *m, size_t size, bool is_zeroed);
void *memory_reallocate(Machine *m, void *block, size_t size);
void memory_free(Machine *m, void *block);

/* Finds the C function that an imported routine stands for. */
bool foreign_bind(Routine *routine);
IrScalar foreign_call(Machine *m, void *address, const Code *call, const IrScalar *arguments);
/* A C function that runs the routine. */
void *foreign_closure(Machine *m, Routine *routine);

void profile_save(const Machine *m, const char *path);

static inline void *pointer_of(IrScalar scalar) {
    return (void *)(uintptr_t)scalar.bits;
}

static inline IrScalar scalar_of(const void *pointer) {
    return (IrScalar){.bits = (int64_t)(uintptr_t)pointer};
}
