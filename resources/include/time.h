/* Dates and times. */
#pragma once

#include <bits/common.h>

typedef long clock_t;
typedef __INT64_TYPE__ time_t;

struct timespec {
    time_t tv_sec;
    long tv_nsec;
};

struct tm {
    int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst;
#ifndef _WIN32
    long __tm_gmtoff;
    const char *__tm_zone;
#endif
};

#ifdef _WIN32
#define CLOCKS_PER_SEC 1000
#define __WITH_TIME(name) __asm__("_" #name "64")
#else
#define CLOCKS_PER_SEC 1000000L
#define __WITH_TIME(name)
#define TIME_UTC 1
int timespec_get(struct timespec *result, int base);
#endif

clock_t clock(void);
time_t time(time_t *result) __WITH_TIME(time);
double difftime(time_t end, time_t start);
time_t mktime(struct tm *parts) __WITH_TIME(mktime);
struct tm *gmtime(const time_t *when) __WITH_TIME(gmtime);
struct tm *localtime(const time_t *when) __WITH_TIME(localtime);
char *ctime(const time_t *when) __WITH_TIME(ctime);
char *asctime(const struct tm *parts);
size_t strftime(char *buffer, size_t size, const char *format, const struct tm *parts);
