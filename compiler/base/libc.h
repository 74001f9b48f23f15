/* The C library, for programs that run without being linked. */
#pragma once

/* The address of a function or variable of libc or libm, or NULL. Nothing else that this process
 * has loaded is offered, since a built program would not find it either. */
void *libc_symbol(const char *name);
