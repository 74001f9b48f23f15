/* Where our own files are, relative to the running executable, built or installed. */
#pragma once

/* The first of `installed` and `built` that exists, each relative to the folder above the
 * executable's; NULL if neither does. Free it with g_free. */
char *paths_find(const char *installed, const char *built);
