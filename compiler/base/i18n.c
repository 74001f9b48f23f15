#include "base/i18n.h"

#include <errno.h>
#include <glib.h>
#include <locale.h>
#include <string.h>

#include "base/paths.h"

#define REMEMBERED_TEXTS 128

/* Like the locale, these belong to the process and not to any compilation. */
static bool is_initialized;
static bool is_arabic;
static char *user_language;

static void set_locale(void) {
    /* gettext ignores LANGUAGE in the C locale. */
    if (setlocale(LC_ALL, "") == NULL || strcmp(setlocale(LC_MESSAGES, NULL), "C") == 0)
        setlocale(LC_ALL, "C.UTF-8");
    /* Numbers in source, IR and assembly have a point whatever the locale. */
    setlocale(LC_NUMERIC, "C");
}

static void set_up_once(void) {
    user_language = g_strdup(g_getenv("LANGUAGE"));
    set_locale();
    g_autofree char *catalogues = paths_find("share/locale", "po");
    if (catalogues != NULL)
        bindtextdomain(TEXT_DOMAIN, catalogues);
    bind_textdomain_codeset(TEXT_DOMAIN, "UTF-8");
}

void i18n_init(const char *language) {
    if (!is_initialized)
        set_up_once();
    is_initialized = true;

    if (language == NULL)
        language = g_getenv("MIJHAR_LANGUAGE");
    is_arabic = language == NULL || !g_str_has_prefix(language, "en");
    g_setenv("LANGUAGE", is_arabic ? "ar" : "en", TRUE);
    textdomain(TEXT_DOMAIN); /* this also empties gettext's cache */
}

const char *i18n_literal(const char *text) {
    static _Thread_local struct Remembered {
        const char *text;
        const char *translation;
    } recent[2][REMEMBERED_TEXTS];
    struct Remembered *slot = &recent[is_arabic][(uintptr_t)text / 8 % REMEMBERED_TEXTS];
    if (slot->text != text)
        *slot = (struct Remembered){text, dgettext(TEXT_DOMAIN, text)};
    return slot->translation;
}

bool i18n_is_arabic(void) {
    return is_arabic;
}

char **i18n_user_environment(void) {
    char **environment = g_get_environ();
    if (!is_initialized)
        return environment;
    if (user_language == NULL)
        return g_environ_unsetenv(environment, "LANGUAGE");
    return g_environ_setenv(environment, "LANGUAGE", user_language, TRUE);
}

void i18n_suspend(void) {
    setlocale(LC_ALL, "C");
    if (user_language == NULL)
        g_unsetenv("LANGUAGE");
    else
        g_setenv("LANGUAGE", user_language, TRUE);
}

void i18n_resume(void) {
    set_locale();
    i18n_init(is_arabic ? "ar" : "en");
}

const char *i18n_strerror(int number) {
    switch (number) {
    case ENOENT:
        return _("there is no such file or folder");
    case EISDIR:
        return _("it is a folder");
    case ENOTDIR:
        return _("part of its path is not a folder");
    case EACCES:
    case EPERM:
        return _("permission is denied");
    case EROFS:
        return _("the disk is read-only");
    case ENOSPC:
        return _("the disk is full");
    default:
        return g_strerror(number);
    }
}

char *digits_write(char *out, uint64_t value, bool arabic) {
    size_t count = 1;
    for (uint64_t rest = value / 10, power = 1; power <= rest; power *= 10)
        count++;
    char *end = out + (count << arabic);
    const char *zero = arabic ? "٠" : "0";
    for (char *at = end; at > out; value /= 10) {
        *--at = (char)(zero[arabic] + value % 10);
        if (arabic)
            *--at = zero[0];
    }
    return end;
}

Digits digits_signed(int64_t value, bool arabic) {
    Digits digits = {"-"};
    uint64_t magnitude = value < 0 ? -(uint64_t)value : (uint64_t)value;
    digits_write(digits.text + (value < 0), magnitude, arabic);
    return digits;
}

Digits digits_unsigned(uint64_t value, bool arabic) {
    Digits digits = {""};
    digits_write(digits.text, value, arabic);
    return digits;
}
