/* Characters, escapes, string literals and their use as initializers. */
#include <ctype.h>
#include <stddef.h>
#include <string.h>

#include "show.h"

static char exact[3] = "abc", padded[6] = "ab", open[] = "a\0b", braced[] = {"xy"};
static unsigned char rows[][3] = {"a", {"bcd"}, {'e', 'f'}};
static const char *names[] = {"one", "t" "wo", &"three"[2], "four" + 1};

static char *strdup(char *text) { return text + 1; }

static void locals(void) {
    signed char cut[2] = "hi", wide[40] = "there";
    char nested[2][2][3] = {{"a", "bcd"}, "e"};
    BYTES(cut); BYTES(wide); BYTES(nested);
    memset(wide, 1, sizeof wide);
}

int main(void) {
    SHOW('a'); SHOW('\n'); SHOW('\''); SHOW('"'); SHOW('\\'); SHOW('\?'); SHOW('\0'); SHOW('\377');
    SHOW('\x7f'); SHOW('\a' + '\b' + '\f' + '\r' + '\t' + '\v'); SHOW('	'); SHOW('ab');
    SHOW(L'ب'); SHOW(u'\u0628'); SHOW(U'\U0001F600'); SHOW(L'\xff');
    BYTES("\1011\x41" "1\"'"); BYTES("سلام"); BYTES(u8"\u00e9" "a"); BYTES(u"a\U0001F600"); BYTES("b" U"ج");
    BYTES(L"ab"); BYTES("/* no */ // comment"); BYTES("");
    BYTES(exact); BYTES(padded); BYTES(open); BYTES(braced); BYTES(rows);
    for (int i = 0; i < 4; i++) TEXT(names[i]);
    locals();
    locals();
    char (*whole)[4] = &"abc";
    wchar_t letters[] = L"اب";
    SHOW((*whole)[2]); SHOW("abc"[1]); SHOW(sizeof "abc"); SHOW(strlen("a\0b")); BYTES(letters);
    char buffer[16];
    TEXT(strcat(strcpy(buffer, "con"), "cat")); SHOW(strcmp(buffer, "d") < 0); TEXT(strchr(buffer, 'n'));
    SHOW(toupper('a')); SHOW(isdigit('7') != 0); SHOW(!""); TEXT(strdup(buffer));
}
