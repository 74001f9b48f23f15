/* Messages are written in English and translated through gettext. The language belongs to the
 * process: a program chooses it once, before it starts threads. */
#pragma once

#include <libintl.h>
#include <stdbool.h>
#include <stdint.h>

#define TEXT_DOMAIN "mijhar"

/* Not GLib's macros: g_dgettext would stay English after an English start. */
#define _(text) (__builtin_constant_p(text) ? i18n_literal(text) : dgettext(TEXT_DOMAIN, text))
#define N_(text) text
#define PLURAL(one, many, count) dngettext(TEXT_DOMAIN, one, many, count)

/* As dgettext, for a text that always has the same address. A watched compilation asks for the same
 * few reasons thousands of times. */
const char *i18n_literal(const char *text) __attribute__((format_arg(1)));

/* `language` is "ar", "en", or NULL for MIJHAR_LANGUAGE and failing that Arabic. Call it again to
 * switch. */
void i18n_init(const char *language);
bool i18n_is_arabic(void);

/* The environment as it was before i18n_init set LANGUAGE, for the user's programs. */
char **i18n_user_environment(void);

/* Puts the locale and the environment back as they were, in a process that is about to run a
 * user's program; and sets the language again. */
void i18n_suspend(void);
void i18n_resume(void);

/* The C library has no Arabic catalogue, so the common failures have words of our own. */
const char *i18n_strerror(int number);

typedef struct Digits {
    char text[48];
} Digits;

Digits digits_signed(int64_t value, bool arabic);
Digits digits_unsigned(uint64_t value, bool arabic);
/* Gives the end of the digits, which it does not terminate. */
char *digits_write(char *out, uint64_t value, bool arabic);

/* A number in the digits of the current language, for a "%s" in the same full expression. */
#define NUMBER(value) (digits_signed((int64_t)(value), i18n_is_arabic()).text)
