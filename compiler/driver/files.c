#include "driver/files.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/i18n.h"

/* Closes the descriptor, and gives 0 or an errno. */
static int write_and_close(int descriptor, const char *data, size_t size) {
    if (descriptor < 0)
        return errno;
    int failure = 0;
    while (size > 0 && failure == 0) {
        ssize_t written = write(descriptor, data, size);
        if (written >= 0) {
            data += written;
            size -= (size_t)written;
        } else if (errno != EINTR) {
            failure = errno;
        }
    }
    return close(descriptor) != 0 && failure == 0 ? errno : failure;
}

static int replace_file(const char *path, const void *data, size_t size, int mode) {
    g_autofree char *resolved = realpath(path, NULL);
    const char *target = resolved != NULL ? resolved : path;
    g_autofree char *folder = g_path_get_dirname(target);
    g_autofree char *partial = g_build_filename(folder, ".baa-XXXXXX", NULL);
    int failure = write_and_close(g_mkstemp_full(partial, O_WRONLY | O_CLOEXEC, mode), data, size);
    if (failure == 0 && g_rename(partial, target) != 0)
        failure = errno;
    if (failure != 0)
        g_unlink(partial);
    return failure;
}

bool files_write(const char *path, const void *data, size_t size, bool is_executable,
                 GError **error) {
    GStatBuf status;
    bool is_special = g_stat(path, &status) == 0 && !S_ISREG(status.st_mode);
    int failure = is_special ? write_and_close(open(path, O_WRONLY | O_CLOEXEC), data, size)
                             : replace_file(path, data, size, is_executable ? 0777 : 0666);
    if (failure != 0) {
        g_autofree char *shown = g_utf8_make_valid(path, -1);
        g_set_error(error, G_FILE_ERROR, g_file_error_from_errno(failure),
                    _("cannot write `%s`: %s"), shown, i18n_strerror(failure));
    }
    return failure == 0;
}

bool files_copy(const char *from, const char *to, bool is_executable, GError **error) {
    g_autofree char *data = NULL;
    gsize size;
    return g_file_get_contents(from, &data, &size, error) &&
           files_write(to, data, size, is_executable, error);
}

ScratchFolder *scratch_folder_new(GError **error) {
    return g_dir_make_tmp("baa-XXXXXX", error);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    g_remove(path);
    return 0;
}

void scratch_folder_free(ScratchFolder *folder) {
    const int open_folders = 16;
    nftw(folder, remove_entry, open_folders, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
    g_free(folder);
}
