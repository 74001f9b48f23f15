/* Keeps a large function quick to walk. Its instructions do not fit in the cache, and passes leave
 * them scattered among dead ones; in the order of the code, the processor fetches them ahead. */
#pragma once

#include "ir/ir.h"

/* Copies the blocks and instructions to new memory, if there are many and enough of them have come
 * and gone. Identities stay; every pointer to one, and every analysis, is lost. */
void ir_compact_if_scattered(IrFunction *function);
