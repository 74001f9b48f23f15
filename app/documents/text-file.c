/* Reading, encoding and atomic writing. GIO's own replace is not used, because it rewrites a file
 * in place when it is reached through a link, and a full disk then leaves half of it. */
#include "app/documents/text-file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <linux/limits.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "base/i18n.h"

#define MAX_LINK_DEPTH 40

static const char *describe_errno(int number) {
    switch (number) {
    case ENOENT:
        return _("It, or its folder, does not exist.");
    case EACCES:
    case EPERM:
        return _("You do not have permission.");
    case EROFS:
        return _("The disk is read-only.");
    case ENOSPC:
    case EDQUOT:
    case EFBIG:
        return _("There is no room for it on the disk.");
    default:
        return g_strerror(number);
    }
}

static gboolean fail_with_errno(GError **error) {
    int number = errno;
    g_set_error_literal(error, G_IO_ERROR, g_io_error_from_errno(number), describe_errno(number));
    return FALSE;
}

static gboolean check_regular(const struct stat *status, GError **error) {
    if (!S_ISREG(status->st_mode))
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_NOT_REGULAR_FILE,
                            _("It is not an ordinary file."));
    return S_ISREG(status->st_mode);
}

static gboolean read_bytes(const char *path, char **bytes, gsize *size, GError **error) {
    struct stat status;
    if (stat(path, &status) != 0 || access(path, R_OK) != 0)
        return fail_with_errno(error);
    if (!check_regular(&status, error))
        return FALSE;
    if (status.st_size > (off_t)TEXT_FILE_MAX_MEBIBYTES << 20) {
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_NO_SPACE,
                    _("It is larger than the %s MiB that the editor takes."),
                    NUMBER(TEXT_FILE_MAX_MEBIBYTES));
        return FALSE;
    }
    return g_file_get_contents(path, bytes, size, error);
}

static char *digest_of(const char *bytes, gsize size) {
    return g_compute_checksum_for_data(G_CHECKSUM_SHA1, (const guchar *)bytes, size);
}

char *text_file_digest(const char *path) {
    g_autofree char *bytes = NULL;
    gsize size = 0;
    return read_bytes(path, &bytes, &size, NULL) ? digest_of(bytes, size) : NULL;
}

char *text_file_read(const char *path, TextFormat *format, char **digest, GError **error) {
    g_autofree char *bytes = NULL;
    gsize size = 0;
    size_t length = 0;
    char *text = NULL;
    if (read_bytes(path, &bytes, &size, error))
        text = text_decode(bytes, size, &length, format, error);
    if (text == NULL) {
        g_autofree char *name = g_filename_display_basename(path);
        /* Translators: the reason follows. */
        g_prefix_error(error, _("Cannot open `%s`: "), name);
        return NULL;
    }
    *digest = digest_of(bytes, size);
    return text;
}

static GString *apply_line_ends(const char *text, TextFormat format) {
    static const char *const line_ends[] = {
        [LINE_END_LF] = "\n", [LINE_END_CRLF] = "\r\n", [LINE_END_CR] = "\r"};
    GString *out = g_string_new(format.has_bom ? "\xef\xbb\xbf" : "");
    for (;;) {
        size_t length = strcspn(text, "\r\n");
        g_string_append_len(out, text, (gssize)length);
        text += length;
        if (*text == '\0')
            return out;
        /* Pasted text may bring line ends of its own. */
        text += text[0] == '\r' && text[1] == '\n' ? 2 : 1;
        g_string_append(out, line_ends[format.line_end]);
    }
}

static void report_unencodable(const char *text, gsize offset, TextFormat format, GError **error) {
    char line_end = format.line_end == LINE_END_CR ? '\r' : '\n';
    guint line = 1;
    for (gsize i = 0; i < offset; i++)
        line += text[i] == line_end;
    char letter[8] = "";
    g_unichar_to_utf8(g_utf8_get_char(text + offset), letter);
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                _("The encoding %s cannot hold the character `%s` on line %s."),
                encoding_name(format.encoding), letter, NUMBER(line));
}

static char *encode(const char *text, TextFormat format, gsize *size, GError **error) {
    g_autoptr(GString) lines = apply_line_ends(text, format);
    gsize converted = 0;
    char *bytes = g_convert(lines->str, (gssize)lines->len, encoding_name(format.encoding), "UTF-8",
                            &converted, size, NULL);
    if (bytes == NULL)
        report_unencodable(lines->str, converted, format, error);
    return bytes;
}

char *text_file_resolve(const char *path) {
    char *current = g_strdup(path);
    for (int depth = 0; depth < MAX_LINK_DEPTH; depth++) {
        g_autofree char *target = g_file_read_link(current, NULL);
        if (target == NULL)
            break;
        g_autofree char *folder = g_path_get_dirname(current);
        g_free(current);
        current =
            g_path_is_absolute(target) ? g_strdup(target) : g_build_filename(folder, target, NULL);
    }
    return current;
}

/* Access lists and security labels are among them. Those that may not be set are left out. */
static void copy_attributes(const char *path, int fd) {
    g_autofree char *names = g_malloc(XATTR_LIST_MAX);
    g_autofree char *value = g_malloc(XATTR_SIZE_MAX);
    ssize_t length = listxattr(path, names, XATTR_LIST_MAX);
    for (const char *name = names; name - names < length; name += strlen(name) + 1) {
        ssize_t size = getxattr(path, name, value, XATTR_SIZE_MAX);
        if (size >= 0)
            fsetxattr(fd, name, value, size, 0);
    }
}

static void inherit(int fd, const char *path, const struct stat *original) {
    /* Only root may give a file away, but a member of its group may keep that. */
    if (fchown(fd, original->st_uid, original->st_gid) != 0 &&
        fchown(fd, -1, original->st_gid) != 0)
        g_debug("The saved file has a new owner");
    copy_attributes(path, fd);
    /* Some file systems have no modes to keep. */
    fchmod(fd, original->st_mode & ALLPERMS);
}

/* The file is cut to size last, so that a write which fails has given up none of its room. */
static gboolean fill(int fd, const char *bytes, gsize size) {
    for (gsize done = 0; done < size;) {
        ssize_t written = pwrite(fd, bytes + done, size - done, (off_t)done);
        if (written < 0 && errno != EINTR)
            return FALSE;
        done += MAX(written, 0);
    }
    return ftruncate(fd, (off_t)size) == 0 && fsync(fd) == 0;
}

static gboolean check_writable(const char *path, const struct stat *status, GError **error) {
    if (!check_regular(status, error))
        return FALSE;
    if ((status->st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) == 0) {
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_READ_ONLY, _("The file is read-only."));
        return FALSE;
    }
    return access(path, W_OK) == 0 || fail_with_errno(error);
}

/* Gives the path of a new file beside `path` that holds the bytes. `original` may be NULL. */
static char *write_beside(const char *path, const struct stat *original, const char *bytes,
                          gsize size, GError **error) {
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *temporary = g_build_filename(folder, ".mijhar-XXXXXX", NULL);
    int fd = g_mkstemp_full(temporary, O_WRONLY | O_CLOEXEC, original != NULL ? 0600 : 0666);
    if (fd < 0) {
        fail_with_errno(error);
        return NULL;
    }
    if (original != NULL)
        inherit(fd, path, original);
    gboolean is_filled = fill(fd, bytes, size) || fail_with_errno(error);
    close(fd);
    if (is_filled)
        return g_steal_pointer(&temporary);
    g_unlink(temporary);
    return NULL;
}

/* The only way to reach the file's other names. A copy of the former bytes is on the disk first,
 * and is left there if they cannot be put back after a failure. */
static gboolean rewrite_in_place(const char *path, const struct stat *status, const char *bytes,
                                 gsize size, GError **error) {
    g_autofree char *former = NULL;
    gsize former_size = 0;
    if (!g_file_get_contents(path, &former, &former_size, error))
        return FALSE;
    g_autofree char *copy = write_beside(path, status, former, former_size, error);
    if (copy == NULL)
        return FALSE;
    int fd = open(path, O_WRONLY | O_CLOEXEC);
    gboolean is_done = (fd >= 0 && fill(fd, bytes, size)) || fail_with_errno(error);
    if (is_done || fd < 0 || fill(fd, former, former_size)) {
        g_unlink(copy);
    } else {
        g_autofree char *shown = g_filename_display_name(copy);
        g_clear_error(error);
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_FAILED,
                    _("Writing failed partway. What the file held before is kept in `%s`."), shown);
    }
    if (fd >= 0)
        close(fd);
    return is_done;
}

static gboolean replace(const char *link, const char *bytes, gsize size, GError **error) {
    g_autofree char *path = text_file_resolve(link);
    struct stat status;
    gboolean exists = stat(path, &status) == 0;
    if (exists && !check_writable(path, &status, error))
        return FALSE;
    if (exists && status.st_nlink > 1)
        return rewrite_in_place(path, &status, bytes, size, error);

    g_autofree char *temporary = write_beside(path, exists ? &status : NULL, bytes, size, error);
    if (temporary == NULL)
        return FALSE;
    if (rename(temporary, path) == 0)
        return TRUE;
    fail_with_errno(error);
    g_unlink(temporary);
    return FALSE;
}

gboolean text_file_write(const char *path, const char *text, TextFormat format, char **digest,
                         GError **error) {
    gsize size = 0;
    g_autofree char *bytes = encode(text, format, &size, error);
    if (bytes == NULL || !replace(path, bytes, size, error)) {
        g_autofree char *name = g_filename_display_basename(path);
        /* Translators: the reason follows. */
        g_prefix_error(error, _("Cannot save `%s`: "), name);
        return FALSE;
    }
    *digest = digest_of(bytes, size);
    return TRUE;
}
