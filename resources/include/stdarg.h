/* Variable arguments. */
#pragma once

#include <bits/va_list.h>

typedef __va_list va_list;

#define va_start(list, last) __builtin_va_start(list, last)
#define va_arg(list, type) __builtin_va_arg(list, type)
#define va_end(list) ((void)(list))
#ifdef _WIN32
#define va_copy(to, from) ((void)((to) = (from)))
#else
#define va_copy(to, from) ((void)(*(to) = *(from)))
#endif
