/* What the tests of the views have in common. */
#pragma once

#include "viewers/model.h"

/* A C program with a foldable product, a loop, a call and more live values than three registers. */
extern const char sample[];

/* Runs the main loop until the model has nothing in hand. */
void settle(MijharModel *model);
/* A settled model of the text at -O2, with English IR names. */
MijharModel *model_of(const char *path, const char *text);
void edit(MijharModel *model, const char *text);
/* `text` with its one `old` replaced, for g_free. */
char *replaced(const char *text, const char *old, const char *replacement);
/* Puts the caret at the start of `needle`, and settles. */
void put_caret(MijharModel *model, const char *needle);
void assert_selected(MijharModel *model, const char *expected);
/* The first step of that pass. */
guint step_named(MijharModel *model, const char *name);

void add_logic_tests(void);
void add_model_tests(void);
void add_window_tests(void);
