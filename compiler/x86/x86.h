/* The x86-64 back end, for the System V and Microsoft ABIs. */
#pragma once

#include "base/cancel.h"
#include "ir/history.h"
#include "ir/ir.h"
#include "x86/report.h"

typedef enum AsmSyntax {
    ASM_SYNTAX_ATT,
    ASM_SYNTAX_INTEL,
} AsmSyntax;

typedef enum StackProtector {
    STACK_PROTECTOR_NONE,
    STACK_PROTECTOR_ARRAYS,
    STACK_PROTECTOR_ALL,
} StackProtector;

#define X86_MIN_REGISTERS 3
#define X86_MAX_REGISTERS 15

typedef struct X86Options {
    unsigned level;
    unsigned registers; /* how many of each class may be allocated; 0 for all */
    AsmSyntax syntax;
    StackProtector stack_protector;
    bool is_shared;   /* -fPIC: exported symbols may be overridden */
    bool is_absolute; /* -fno-pie: the executable has a fixed address */
    bool has_debug_info;
    bool has_comments;
    bool has_custom_startup; /* define __baa_start beside main */
    bool verifies;           /* prove each register allocation right */
    bool wants_text;         /* x86_write_assembly or x86_listing will be called */
    const Cancel *cancel;
} X86Options;

/* The machine code of one module. It needs the module and the sources for as long as it lives. */
typedef struct X86Module X86Module;

X86Module *x86_module_new(IrModule *module, const SourceSet *sources, const X86Options *options);
/* Compiles a function that has no phis; its body is dropped. If it is watched the body stays, each
 * stage is added to its history, and it gets a register report. */
void x86_add_function(X86Module *x86, IrFunction *function);
/* Lays out the code and the module's globals, after the last function. */
void x86_finish(X86Module *x86);
/* What went wrong, such as a failed verification, translated; or NULL. */
const char *x86_fault(const X86Module *x86);
void x86_module_free(X86Module *x86);

/* The machine-level stages that follow the optimizer's steps; NULL past the last. */
const StepInfo *x86_stage_at(uint32_t index);

void x86_write_assembly(X86Module *x86, GString *out);
/* Whether only the system assembler can make the object: for inline assembly, debug information
 * and Windows. */
bool x86_needs_assembler(const X86Module *x86);
/* A relocatable ELF object. */
GBytes *x86_write_object(X86Module *x86);
/* Links the modules in memory, with each other and the C library, and calls main. False, with a
 * translated error, if they cannot be linked. */
bool x86_jit_run(X86Module *const *modules, uint32_t count, int argc, char **argv, int *status,
                 GError **error);

const AsmListing *x86_listing(X86Module *x86);
/* NULL for a function that was not watched. */
const RegisterReport *x86_register_report(const X86Module *x86, const IrFunction *function);
