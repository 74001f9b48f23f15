/* IR as text. parse.h reads it back. */
#pragma once

#include "ir/ir.h"
#include "ir/line.h"

typedef enum IrNames {
    IR_NAMES_ARABIC,
    IR_NAMES_ENGLISH,
} IrNames;

void ir_print_module(GString *out, const IrModule *module, IrNames names);

void ir_write_signature(LineWriter *writer, const IrFunction *function, IrNames names);
void ir_write_inst(LineWriter *writer, const IrInst *inst, IrNames names);
/* A constant is shown as `type` reads it. */
void ir_write_value(LineWriter *writer, const IrValue *value, IrType type, IrNames names);
void ir_write_label(GString *out, const IrBlock *block, IrNames names);
