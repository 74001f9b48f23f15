/* Input and output. */
#pragma once

#include <bits/common.h>
#include <bits/va_list.h>

typedef struct __file FILE;
#ifdef _WIN32
typedef long long fpos_t;
#else
typedef struct { long __position, __state; } fpos_t;
#endif

#define EOF (-1)
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
#define _IOFBF 0

#ifdef _WIN32
#define _IOLBF 64
#define _IONBF 4
#define BUFSIZ 512
#define FILENAME_MAX 260
FILE *__acrt_iob_func(unsigned);
#define stdin (__acrt_iob_func(0))
#define stdout (__acrt_iob_func(1))
#define stderr (__acrt_iob_func(2))
/* Microsoft's own formats predate C99, so MinGW's are used. */
#define __FORMATTING(name) __asm__("__mingw_" #name)
#else
#define _IOLBF 1
#define _IONBF 2
#define BUFSIZ 8192
#define FILENAME_MAX 4096
extern FILE *stdin;
extern FILE *stdout;
extern FILE *stderr;
#define __FORMATTING(name)
#endif

int printf(const char *format, ...) __FORMATTING(printf);
int fprintf(FILE *stream, const char *format, ...) __FORMATTING(fprintf);
int sprintf(char *buffer, const char *format, ...) __FORMATTING(sprintf);
int snprintf(char *buffer, size_t size, const char *format, ...) __FORMATTING(snprintf);
int vprintf(const char *format, __va_list list) __FORMATTING(vprintf);
int vfprintf(FILE *stream, const char *format, __va_list list) __FORMATTING(vfprintf);
int vsprintf(char *buffer, const char *format, __va_list list) __FORMATTING(vsprintf);
int vsnprintf(char *buffer, size_t size, const char *format, __va_list list) __FORMATTING(vsnprintf);
int scanf(const char *format, ...) __FORMATTING(scanf);
int fscanf(FILE *stream, const char *format, ...) __FORMATTING(fscanf);
int sscanf(const char *text, const char *format, ...) __FORMATTING(sscanf);

int getchar(void);
int getc(FILE *stream);
int fgetc(FILE *stream);
int ungetc(int character, FILE *stream);
char *fgets(char *buffer, int size, FILE *stream);
int putchar(int character);
int putc(int character, FILE *stream);
int fputc(int character, FILE *stream);
int puts(const char *text);
int fputs(const char *text, FILE *stream);
size_t fread(void *buffer, size_t size, size_t count, FILE *stream);
size_t fwrite(const void *buffer, size_t size, size_t count, FILE *stream);

FILE *fopen(const char *path, const char *mode);
FILE *freopen(const char *path, const char *mode, FILE *stream);
FILE *tmpfile(void);
int fclose(FILE *stream);
int fflush(FILE *stream);
void setbuf(FILE *stream, char *buffer);
int setvbuf(FILE *stream, char *buffer, int mode, size_t size);
int fseek(FILE *stream, long offset, int origin);
long ftell(FILE *stream);
int fgetpos(FILE *stream, fpos_t *position);
int fsetpos(FILE *stream, const fpos_t *position);
void rewind(FILE *stream);
int feof(FILE *stream);
int ferror(FILE *stream);
void clearerr(FILE *stream);
void perror(const char *prefix);
int remove(const char *path);
int rename(const char *from, const char *to);
