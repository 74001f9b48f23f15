/* What the two passes over tail calls share. */
#pragma once

#include "opt/pass.h"

/* Whether all that follows the block is to return `value`, or nothing if that is NULL. */
bool tail_only_returns(const IrBlock *block, const IrValue *value);
/* A slot or call that needs the function's frame to outlast its calls, or NULL. */
const IrInst *tail_frame_holder(const IrFunction *function);
bool tail_has_aggregates(const IrSignature *signature);
