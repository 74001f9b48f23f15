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
WORDS = {
    **{name: baa for name, (_, baa) in TYPES.items()},
    "int": "صحيح",
    "void": "عدم",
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
    "llabs": "مطلق",
    "malloc": "حجز_ذاكرة",
    "free": "تحرير_ذاكرة",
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
        (r"\(([iu]\d+\*?|real|character|struct \w+\*)\)\(", r"كـ<\1>("),
        (r"(?<=[{ ])\.(m\d) =", r"\1:"),
        (r"(\.|->)m", ":m"),
        (";", "."),
    ]
]
WORD = re.compile(r"\b([a-z]\w+)")
C_HEAD = "".join(f"typedef {c} {name};\n" for name, (c, _) in TYPES.items()) + """\
int printf(const char *, ...);
double sqrt(double);
long long llabs(long long);
void *malloc(unsigned long);
void free(void *);
void *memset(void *, int, unsigned long);
void *memcpy(void *, const void *, unsigned long);
#define print(sum) printf("%llu\\n", sum)
"""


def as_baa(program):
    for pattern, replacement in REWRITES:
        program = pattern.sub(replacement, program)
    return "".join([WORDS.get(piece, piece) for piece in WORD.split(program)])


def as_c(program):
    return C_HEAD + program.replace("main_(", "main(")


def numbered(program, seed):
    """The program with names of its own, so that it can be linked with others."""
    return program.replace("_", f"_{seed}")


def launcher(seeds):
    """Runs numbered programs in turn."""
    prototypes = "".join(f"int main_{seed}(void);\n" for seed in seeds)
    calls = "".join(f"main_{seed}();\n" for seed in seeds)
    return f"{prototypes}int main_(void) {{\n{calls}return 0;\n}}\n"
