/* Format Document for Baa. */
#pragma once

/* The same tokens and comments, laid out afresh. Free it with g_free. */
char *baa_lay_out(const char *text);
