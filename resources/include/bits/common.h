/* What most standard headers define. */
#pragma once

typedef unsigned __INT64_TYPE__ size_t;
#ifdef _WIN32
typedef unsigned short wchar_t;
#else
typedef int wchar_t;
#endif

#define NULL ((void *)0)
