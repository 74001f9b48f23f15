#include "base/spelling.h"

#include <string.h>

/* Longer names are not worth a quadratic comparison. */
#define LONGEST 48

gunichar spelling_fold_letter(gunichar letter) {
    switch (letter) {
    case U'أ':
    case U'إ':
    case U'آ':
    case U'ٱ':
        return U'ا';
    case U'ى':
    case U'ی':
    case U'ئ':
        return U'ي';
    case U'ؤ':
        return U'و';
    case U'ک':
        return U'ك';
    case U'ة':
    case U'ھ':
    case U'ہ':
        return U'ه';
    case U'ـ':
        return 0;
    default:
        if (letter >= U'۰' && letter <= U'۹')
            return letter - U'۰' + '0';
        if (letter >= U'٠' && letter <= U'٩')
            return letter - U'٠' + '0';
        GUnicodeType type = g_unichar_type(letter);
        if (type == G_UNICODE_NON_SPACING_MARK || type == G_UNICODE_FORMAT)
            return 0;
        return g_unichar_tolower(letter);
    }
}

char *spelling_fold(const char *text) {
    GString *folded = g_string_new(NULL);
    for (; *text != '\0'; text = g_utf8_next_char(text)) {
        gunichar letter = spelling_fold_letter(g_utf8_get_char(text));
        if (letter != 0)
            g_string_append_unichar(folded, letter);
    }
    return g_string_free(folded, FALSE);
}

/* Gives LONGEST + 1 for a text that is too long. */
static unsigned fold_into(gunichar letters[LONGEST], const char *text) {
    unsigned count = 0;
    for (; *text != '\0'; text = g_utf8_next_char(text)) {
        gunichar letter = spelling_fold_letter(g_utf8_get_char(text));
        if (letter != 0 && count == LONGEST)
            return LONGEST + 1;
        if (letter != 0)
            letters[count++] = letter;
    }
    return count;
}

/* Insertions, deletions, substitutions and exchanges of neighbours. */
static unsigned edit_distance(const gunichar *a, unsigned a_count, const gunichar *b,
                              unsigned b_count) {
    guint8 cost[LONGEST + 1][LONGEST + 1];
    for (unsigned i = 0; i <= a_count; i++) {
        for (unsigned j = 0; j <= b_count; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            int best = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
            best = MIN(best, cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[a_count][b_count];
}

void suggestion_offer(Suggestion *suggestion, const char *candidate) {
    if (strcmp(candidate, suggestion->wanted) == 0)
        return;
    gunichar wanted[LONGEST], offered[LONGEST];
    unsigned wanted_count = fold_into(wanted, suggestion->wanted);
    unsigned offered_count = fold_into(offered, candidate);
    unsigned allowed = MIN(MAX(wanted_count, offered_count) / 3, 3);
    if (wanted_count > LONGEST || offered_count > LONGEST ||
        (unsigned)ABS((int)wanted_count - (int)offered_count) > allowed)
        return;
    unsigned distance = edit_distance(wanted, wanted_count, offered, offered_count);
    if (distance <= allowed && (suggestion->best == NULL || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}
