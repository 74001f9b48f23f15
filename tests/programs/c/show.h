/* Prints an expression with its type and value, for comparison with what gcc makes of it. */
#pragma once

int printf(const char *format, ...);

#define TYPE(x)                                                                                   \
    _Generic((x), _Bool: "bool", char: "char", signed char: "schar", unsigned char: "uchar",      \
             short: "short", unsigned short: "ushort", int: "int", unsigned: "uint", long: "long", \
             unsigned long: "ulong", long long: "llong", unsigned long long: "ullong",            \
             float: "float", double: "double")
#define SHOW(...) printf("%s: %s %lld\n", #__VA_ARGS__, TYPE((__VA_ARGS__)), (long long)(__VA_ARGS__))
#define REAL(...) printf("%s: %s %.17g\n", #__VA_ARGS__, TYPE((__VA_ARGS__)), (double)(__VA_ARGS__))
#define TEXT(...) printf("%s: [%s]\n", #__VA_ARGS__, (__VA_ARGS__))
#define BYTES(object) show_bytes(#object, &(object), sizeof(object))

static inline void show_bytes(const char *name, const void *object, unsigned size) {
    printf("%s:", name);
    for (const unsigned char *byte = object; size-- > 0; byte++)
        printf(" %02x", *byte);
    printf("\n");
}
