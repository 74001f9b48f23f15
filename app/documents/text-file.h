/* Text files on disk: read in any encoding that the compiler reads, and written back in the same
 * one, all at once or not at all. Every error names the file. */
#pragma once

#include <gio/gio.h>

#include "base/decode.h"

#define TEXT_FILE_MAX_MEBIBYTES 16

/* Gives UTF-8 with LF line ends. `digest` gets what text_file_digest would give. */
char *text_file_read(const char *path, TextFormat *format, char **digest, GError **error);
/* Keeps the file's mode, owner, attributes and other names, and writes through a symbolic link. The
 * error is G_IO_ERROR_INVALID_DATA when the encoding cannot hold a character, which it then names.
 */
gboolean text_file_write(const char *path, const char *text, TextFormat format, char **digest,
                         GError **error);
/* Stands for the file's bytes as they are now; NULL if they cannot be read. */
char *text_file_digest(const char *path);
/* The file that a chain of symbolic links ends at, whether or not it exists. */
char *text_file_resolve(const char *path);
