/* Near misses between names, for "did you mean", completion and search. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* The letter that `letter` is easily mistaken for (hamza forms, ى ی ي, ک ك, ة ه, upper case), or 0
 * for a tatweel, vowel mark or invisible character. */
gunichar spelling_fold_letter(gunichar letter);
/* The text with every letter folded. Free it with g_free. */
char *spelling_fold(const char *text);

/* Finds the closest of many candidates: start with {.wanted = text} and offer each. */
typedef struct Suggestion {
    const char *wanted;
    const char *best;  /* NULL while nothing is close */
    unsigned distance; /* 0 if `best` differs only by folding, which makes a fix safe */
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *candidate);
