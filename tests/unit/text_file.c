/* Saving a file that has two names, on a disk that fails at each point in turn. */
#include <errno.h>
#include <glib/gstdio.h>
#include <unistd.h>

#include "app/documents/text-file.h"

#define OLD_TEXT "the former text\n"

static struct {
    int syncs;
    int first_failure;
    int last_failure;
} disk;

/* Stands in for the C library's. What could not be synced is lost. */
int fsync(int fd) {
    disk.syncs++;
    if (disk.syncs < disk.first_failure || disk.syncs > disk.last_failure)
        return 0;
    g_assert_no_errno(ftruncate(fd, 3));
    errno = EIO;
    return -1;
}

static bool holds(const char *path, const char *expected) {
    g_autofree char *text = NULL;
    return g_file_get_contents(path, &text, NULL, NULL) && g_str_equal(text, expected);
}

/* Removes the folder, and gives the number of its files. */
static guint clear_away(const char *folder) {
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    guint count = 0;
    for (const char *name; (name = g_dir_read_name(entries)) != NULL; count++) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        g_unlink(path);
    }
    g_rmdir(folder);
    return count;
}

static bool save(const char *text, int first_failure, int last_failure) {
    g_autofree char *folder = g_dir_make_tmp(NULL, NULL);
    g_autofree char *path = g_build_filename(folder, "a.baa", NULL);
    g_autofree char *other = g_build_filename(folder, "b.baa", NULL);
    disk.last_failure = 0;
    g_assert_true(g_file_set_contents(path, OLD_TEXT, -1, NULL));
    g_assert_no_errno(link(path, other));

    disk = (__typeof__(disk)){0, first_failure, last_failure};
    g_autofree char *digest = NULL;
    g_autoptr(GError) error = NULL;
    bool is_saved = text_file_write(path, text, (TextFormat){0}, &digest, &error);
    const char *kept = is_saved ? NULL : strstr(error->message, folder);
    if (kept != NULL) {
        g_autofree char *copy = g_strndup(kept, strcspn(kept, "`"));
        g_assert_true(last_failure > first_failure && holds(copy, OLD_TEXT));
    } else {
        g_assert_true(holds(path, is_saved ? text : OLD_TEXT));
        g_assert_true(holds(other, is_saved ? text : OLD_TEXT));
    }
    g_assert_cmpuint(clear_away(folder), ==, kept != NULL ? 3 : 2);
    return is_saved;
}

static void test_a_failed_save_keeps_the_former_text(void) {
    static const char *const texts[] = {"", "short\n", OLD_TEXT "and more of it\n"};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_assert_true(save(texts[i], 0, 0));
        int syncs = disk.syncs;
        g_assert_cmpint(syncs, >, 0);
        for (int failure = 1; failure <= syncs; failure++) {
            g_assert_false(save(texts[i], failure, failure));
            g_assert_false(save(texts[i], failure, G_MAXINT));
        }
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/text-file/failed-save", test_a_failed_save_keeps_the_former_text);
    return g_test_run();
}
