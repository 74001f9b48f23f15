/* Baa's run-time failures and C's assertions say where they happened. A signal does not, so it is
 * explained by its usual causes. */
#include "app/run/outcome.h"

#include <signal.h>
#include <sys/wait.h>

#include "base/i18n.h"

static const struct {
    const char *tag;
    const char *sentence;
} failures[] = {
    {"فشل_تأكد", N_("An assertion failed: its condition was false.")},
    {"توقف_فوري", N_("The program stopped itself with a panic.")},
    {"فشل_حدود", N_("An index was outside the bounds of its array or text.")},
    {"فشل_مؤشر_فارغ", N_("The program read or wrote through a null pointer.")},
    {"فشل_قسمة_على_صفر", N_("The program divided an integer by zero.")},
    {"فشل_إزاحة_غير_صالحة", N_("A shift count was negative or too large.")},
};

static const struct {
    int number;
    const char *sentence;
} crashes[] = {
    {SIGSEGV, N_("The program crashed on memory that is not its own (`SIGSEGV`). Look for a null "
                 "pointer, an index out of bounds or endless recursion.")},
    {SIGBUS, N_("The program crashed on an address that cannot be reached (`SIGBUS`).")},
    {SIGFPE, N_("The program crashed on an integer division, most likely by zero (`SIGFPE`).")},
    {SIGILL, N_("The program crashed on an instruction that must not run (`SIGILL`).")},
    {SIGABRT, N_("The program aborted (`SIGABRT`), as it does when memory is freed twice or "
                 "overwritten.")},
    {SIGKILL, N_("The program was killed from outside (`SIGKILL`), perhaps for using too much "
                 "memory.")},
};

static guint fetch_number(const GMatchInfo *match, const char *name) {
    g_autofree char *digits = g_match_info_fetch_named(match, name);
    return digits != NULL ? MIN(g_ascii_strtoull(digits, NULL, 10), G_MAXINT) : 1;
}

/* Takes the location from the last match, and gives its tag. */
static char *find_location(Outcome *outcome, const char *pattern, const char *tail) {
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_MULTILINE, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    char *tag = NULL;
    for (g_regex_match(regex, tail, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        outcome_clear(outcome);
        outcome->location = g_match_info_fetch_named(match, "place");
        outcome->path = g_match_info_fetch_named(match, "path");
        outcome->line = fetch_number(match, "line");
        outcome->column = fetch_number(match, "column");
        g_free(tag);
        tag = g_match_info_fetch_named(match, "tag");
    }
    return tag;
}

static const char *explain_failure(Outcome *outcome, const char *tail) {
    g_autofree char *tag = find_location(
        outcome, "(?<tag>.*)\nالموقع: (?<place>(?<path>.+):(?<line>[0-9]+):(?<column>[0-9]+)) \\|",
        tail);
    for (guint i = 0; tag != NULL && i < G_N_ELEMENTS(failures); i++)
        if (g_str_has_suffix(tag, failures[i].tag))
            return _(failures[i].sentence);
    return NULL;
}

static Outcome explain_signal(int number, const char *tail) {
    Outcome outcome = {0};
    if (number == SIGABRT)
        g_free(find_location(&outcome, "(?<place>(?<path>/.+?):(?<line>[0-9]+)): .*`", tail));
    if (outcome.location != NULL) {
        outcome.kind = OUTCOME_FAILURE;
        outcome.sentence = g_strdup(_(failures[0].sentence));
        return outcome;
    }
    outcome.kind = OUTCOME_CRASH;
    for (guint i = 0; i < G_N_ELEMENTS(crashes); i++)
        if (crashes[i].number == number)
            outcome.sentence = g_strdup(_(crashes[i].sentence));
    if (outcome.sentence == NULL)
        outcome.sentence =
            g_strdup_printf(_("The program was ended by signal %s."), NUMBER(number));
    return outcome;
}

Outcome outcome_of_exit(int status, const char *tail) {
    if (WIFSIGNALED(status))
        return explain_signal(WTERMSIG(status), tail);
    Outcome outcome = {0};
    int code = WEXITSTATUS(status);
    const char *failure = code == 1 ? explain_failure(&outcome, tail) : NULL;
    outcome.kind = code == 0 ? OUTCOME_SUCCESS : OUTCOME_FAILURE;
    outcome.sentence =
        failure != NULL
            ? g_strdup(failure)
            : g_strdup_printf(_("The program ended with exit status %s."), NUMBER(code));
    return outcome;
}

void outcome_clear(Outcome *outcome) {
    g_free(outcome->sentence);
    g_free(outcome->location);
    g_free(outcome->path);
    *outcome = (Outcome){0};
}
