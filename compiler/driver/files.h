/* Output files and scratch folders. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* The file appears whole or not at all. A device or a pipe is written in place. */
bool files_write(const char *path, const void *data, size_t size, bool is_executable,
                 GError **error);
bool files_copy(const char *from, const char *to, bool is_executable, GError **error);

/* The path of a new private folder, which goes with the files in it. */
typedef char ScratchFolder;
ScratchFolder *scratch_folder_new(GError **error);
void scratch_folder_free(ScratchFolder *folder);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(ScratchFolder, scratch_folder_free)
