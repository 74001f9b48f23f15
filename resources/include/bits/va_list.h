/* The ABI's list of variable arguments. */
#pragma once

#ifdef _WIN32
typedef char *__va_list;
#else
typedef struct __va_list_tag {
    unsigned __gp_offset;
    unsigned __fp_offset;
    void *__overflow_area;
    void *__save_area;
} __va_list[1];
#endif
