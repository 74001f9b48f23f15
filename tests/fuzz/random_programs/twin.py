"""Writes a generated program as Baa and as C, alone or as one of many."""

import re

TYPES = {
    "i8": ("signed char", "ص٨"),
    "i16": ("short", "ص١٦"),
    "i32": ("int", "ص٣٢"),
    "i64": ("long long", "صحيح"),
    "u8": ("unsigned char", "ط٨"),
    "u16": ("unsigned short", "ط١٦"),
    "u32": ("unsigned", "ط٣٢"),
    "u64": ("unsigned long long", "ط٦٤"),
    "real": ("double", "عشري"),
    "boolean": ("_Bool", "منطقي"),
    "character": ("int", "حرف"),
}
SHADES = ["black", "dark", "light", "white"]
WORDS = {
    **{name: baa for name, (_, baa) in TYPES.items()},
    "int": "صحيح",
    "void": "عدم",
    "null": "عدم",
    "text": "نص",
    "shade": "تعداد Shade",
    **{name: f"Shade:{name}" for name in SHADES},
    "struct": "هيكل",
    "union": "اتحاد",
    "static": "ساكن",
    "const": "ثابت",
    "if": "إذا",
    "else": "وإلا",
    "for": "لكل",
    "while": "طالما",
    "switch": "اختر",
    "case": "حالة",
    "default": "افتراضي",
    "break": "توقف",
    "continue": "استمر",
    "return": "إرجع",
    "sizeof": "حجم",
    "print": "اطبع",
    "sqrt": "جذر_تربيعي",
    "pow": "أس",
    "llabs": "مطلق",
    "malloc": "حجز_ذاكرة",
    "free": "تحرير_ذاكرة",
    "realloc": "إعادة_حجز",
    "length": "طول_نص",
    "compare": "قارن_نص",
    "join": "دمج_نص",
    "release": "حرر_نص",
    "va_list": "عدم*",
    "va_start": "بدء_معاملات",
    "va_arg": "معامل_تالي",
    "va_end": "نهاية_معاملات",
    "memset": "تعيين_ذاكرة",
    "memcpy": "نسخ_ذاكرة",
}
REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"main_\(", "الرئيسية("),
        (r"\(void\)", "()"),
        (r"typedef (.*) \(\*(\w+)\)(.*);", r"نوع \2 = دالة\3 -> \1;"),
        (r"(?m)^((?:struct|union) \w+ \{.*\});$", r"\1"),
        (r"for \(([^;]*);([^;]*);", r"for (\1؛\2؛"),
        (r"\(([iu]\d+\*?|real|boolean|character|shade|struct \w+\*)\)\(", r"كـ<\1>("),
        (r"(?<=[{ ])\.(m\d) =", r"\1:"),
        (r"(\.|->)m", ":m"),
        (r"(?:TEXT|LETTER)\((.+?)\)", r"\1"),
        (";", "."),
    ]
]
WORD = re.compile(r"\b([a-z]\w+)")
C_ONLY = "// This program has no Baa twin.\n"
BAA_HEAD = f"تعداد Shade {{ {', '.join(SHADES)} }}\n"
C_HEAD = "".join(f"typedef {c} {name};\n" for name, (c, _) in TYPES.items()) + f"""\
#include <stdarg.h>
typedef enum {{ {', '.join(SHADES)} }} shade;
typedef const character *text;
typedef unsigned long size;
int printf(const char *, ...);
double sqrt(double), fabs(double), floor(double), pow(double, double);
int isalnum(int), isalpha(int), isdigit(int), islower(int), isprint(int), isspace(int);
int isupper(int), isxdigit(int), tolower(int), toupper(int);
float sqrtf(float), fabsf(float);
long long llabs(long long);
void *malloc(size), *calloc(size, size), *realloc(void *, size), free(void *);
void *memset(void *, int, size), *memcpy(void *, const void *, size);
void *memmove(void *, const void *, size), *memchr(const void *, int, size);
int memcmp(const void *, const void *, size);
size strlen(const char *);
#define print(sum) printf("%llu\\n", sum)
#define null ((void *)0)
#define TEXT(letters) ((text)U##letters)
#define LETTER(letter) ((character)U##letter)
"""
C_TEXTS = """\
static i64 length(text t) { i64 n = 0; while (t[n]) n++; return n; }
static i64 compare(text a, text b) { while (*a && *a == *b) a++, b++; return *a - *b; }
static void release(text t) { free((void *)t); }
static text join(text a, text b) {
    character *both = malloc(4 * (length(a) + length(b) + 1)), *to = both;
    while (*a) *to++ = *a++;
    while ((*to++ = *b++)) {}
    return both;
}
"""


def has_baa(program):
    return not program.startswith(C_ONLY)


def as_baa(program):
    for pattern, replacement in REWRITES:
        program = pattern.sub(replacement, program)
    return BAA_HEAD + "".join([WORDS.get(piece, piece) for piece in WORD.split(program)])


def as_c(program):
    return C_HEAD + C_TEXTS * ("words_" in program) + program.replace("main_(", "main(")


def numbered(program, seed):
    """The program with names of its own, so that it can be linked with others."""
    return program.replace("_", f"_{seed}").replace(f"va_{seed}", "va_")


def launcher(seeds):
    """Runs numbered programs in turn."""
    prototypes = "".join(f"int main_{seed}(void);\n" for seed in seeds)
    calls = "".join(f"main_{seed}();\n" for seed in seeds)
    return f"{prototypes}int main_(void) {{\n{calls}return 0;\n}}\n"
