/* Read before every file. The compiler defines _WIN32 for Windows, and the date and time. */
#define __STDC__ 1
#define __STDC_VERSION__ 201710L
#define __STDC_HOSTED__ 1
#define __STDC_UTF_16__ 1
#define __STDC_UTF_32__ 1
#define __STDC_NO_ATOMICS__ 1
#define __STDC_NO_COMPLEX__ 1
#define __STDC_NO_THREADS__ 1
#define __STDC_NO_VLA__ 1
#define __MIJHAR__ 1
#define __x86_64__ 1
#ifdef _WIN32
#define _WIN64 1
#define __INT64_TYPE__ long long
#else
#define __linux__ 1
#define __unix__ 1
#define __LP64__ 1
#define __INT64_TYPE__ long
#endif
