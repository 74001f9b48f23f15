/* Reads IR text in either language: what print.h writes, and upstream Baa's shorter forms. The
 * format is described in docs/ir.md. */
#pragma once

#include "ir/ir.h"
#include "ir/lexer.h"

/* Fills an empty module. Unless an error was reported, it passes both verifiers. */
void ir_parse(IrModule *module, const IrToken *tokens, Diagnostics *diagnostics);
