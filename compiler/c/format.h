/* Format Document for C. */
#pragma once

/* The same tokens, comments and directives, laid out afresh. Free it with g_free. */
char *c_format(const char *text);
