/* The parts of the module that the functions share, each made when it is first needed. */
#pragma once

#include "ir/builder.h"
#include "yapl/program.h"

typedef struct YaplModule {
    YaplProgram *program;
    IrModule *ir;
    IrGlobal *memory;
    IrGlobal *stack_pointer;
    IrFunction *stop;
    Map imports; /* by name */
} YaplModule;

/* The 64 KiB data space, and the word that holds SP. */
IrValue *yapl_memory(YaplModule *module);
IrValue *yapl_stack_pointer(YaplModule *module);
/* Calls `putchar` with a byte, or `getchar` if that is NULL. */
IrValue *yapl_build_console_call(YaplModule *module, IrBuilder *builder, IrValue *byte);
/* Ends the program with the builder's place in the file and a message. */
void yapl_build_stop(YaplModule *module, IrBuilder *builder, const char *message);

void yapl_lower_function(YaplModule *module, YaplFunction *function);
