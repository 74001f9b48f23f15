/* Formats for the integers of <stdint.h>. */
#pragma once

#include <stdint.h>

#ifdef _WIN32
#define __WIDE_FORMAT "ll"
#else
#define __WIDE_FORMAT "l"
#endif

#define PRId8 "d"
#define PRId16 "d"
#define PRId32 "d"
#define PRId64 __WIDE_FORMAT "d"
#define PRIdMAX __WIDE_FORMAT "d"
#define PRIdPTR __WIDE_FORMAT "d"
#define PRIi8 "i"
#define PRIi16 "i"
#define PRIi32 "i"
#define PRIi64 __WIDE_FORMAT "i"
#define PRIiMAX __WIDE_FORMAT "i"
#define PRIiPTR __WIDE_FORMAT "i"
#define PRIo8 "o"
#define PRIo16 "o"
#define PRIo32 "o"
#define PRIo64 __WIDE_FORMAT "o"
#define PRIoMAX __WIDE_FORMAT "o"
#define PRIoPTR __WIDE_FORMAT "o"
#define PRIu8 "u"
#define PRIu16 "u"
#define PRIu32 "u"
#define PRIu64 __WIDE_FORMAT "u"
#define PRIuMAX __WIDE_FORMAT "u"
#define PRIuPTR __WIDE_FORMAT "u"
#define PRIx8 "x"
#define PRIx16 "x"
#define PRIx32 "x"
#define PRIx64 __WIDE_FORMAT "x"
#define PRIxMAX __WIDE_FORMAT "x"
#define PRIxPTR __WIDE_FORMAT "x"
#define PRIX8 "X"
#define PRIX16 "X"
#define PRIX32 "X"
#define PRIX64 __WIDE_FORMAT "X"
#define PRIXMAX __WIDE_FORMAT "X"
#define PRIXPTR __WIDE_FORMAT "X"

#define SCNd8 "hhd"
#define SCNd16 "hd"
#define SCNd32 "d"
#define SCNd64 __WIDE_FORMAT "d"
#define SCNu8 "hhu"
#define SCNu16 "hu"
#define SCNu32 "u"
#define SCNu64 __WIDE_FORMAT "u"
#define SCNx8 "hhx"
#define SCNx16 "hx"
#define SCNx32 "x"
#define SCNx64 __WIDE_FORMAT "x"

intmax_t imaxabs(intmax_t value);
intmax_t strtoimax(const char *text, char **end, int base);
uintmax_t strtoumax(const char *text, char **end, int base);
