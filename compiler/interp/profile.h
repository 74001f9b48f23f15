/* How often the parts of a program ran in the interpreter. It travels from the child process that
 * ran the program as a file. */
#pragma once

#include "base/source.h"

typedef struct Profile Profile;

Profile *profile_load(const char *path, GError **error);
void profile_free(Profile *profile);

/* IR instructions executed: in one function, by its IR name, or for NULL in the whole program. */
uint64_t profile_instructions(const Profile *profile, const char *function);
uint64_t profile_block_count(const Profile *profile, const char *function, uint32_t block);
uint64_t profile_edge_count(const Profile *profile, const char *function, uint32_t from,
                            uint32_t to);
/* For a line of the first source file, counted from 1: the count of its busiest instruction. */
uint64_t profile_line_count(const Profile *profile, uint32_t line);
uint64_t profile_busiest_line_count(const Profile *profile);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Profile, profile_free)
