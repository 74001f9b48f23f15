/* Error numbers. */
#pragma once

#ifdef _WIN32
int *_errno(void);
#define errno (*_errno())
#define EILSEQ 42
#else
int *__errno_location(void);
#define errno (*__errno_location())
#define EILSEQ 84
#endif

#define EPERM 1
#define ENOENT 2
#define EINTR 4
#define EIO 5
#define ENOMEM 12
#define EACCES 13
#define EEXIST 17
#define EINVAL 22
#define EDOM 33
#define ERANGE 34
