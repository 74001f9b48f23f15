/* A terminal rather than pipes, because the C library then writes each line, and each prompt, as it
 * is made. */
#include "app/run/process.h"

#include <errno.h>
#include <fcntl.h>
#include <glib-unix.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "base/i18n.h"

/* After this much output, reading rests so that the window can be drawn. */
#define BURST_BYTES (128 << 10)
#define REST_MS 8
/* The kernel drops what a line holds beyond 4,095 bytes, unless it is handed over in parts. */
#define LINE_PART_BYTES 2048
#define END_OF_INPUT '\004'

struct Process {
    GSubprocess *child;
    GCancellable *cancellable;
    pid_t group; /* 0 once it has been reaped */
    int terminal;
    int program_end; /* held open, so that a program may close and reopen its own */
    GString *input;
    gsize burst;
    guint reader;
    guint writer;
    ProcessListener listener;
};

static gsize read_some(Process *process) {
    char bytes[1 << 14];
    ssize_t size = read(process->terminal, bytes, sizeof bytes);
    if (size > 0)
        process->listener.wrote(bytes, size, process->listener.data);
    return MAX(size, 0);
}

static void start_reading(gpointer data);

static gboolean on_readable(int fd, GIOCondition condition, gpointer data) {
    Process *process = data;
    gsize size = read_some(process);
    process->burst += size;
    if (size > 0 && process->burst < BURST_BYTES)
        return G_SOURCE_CONTINUE;
    process->reader = g_timeout_add_once(REST_MS, start_reading, process);
    return G_SOURCE_REMOVE;
}

static void start_reading(gpointer data) {
    Process *process = data;
    process->burst = 0;
    process->reader = g_unix_fd_add(process->terminal, G_IO_IN, on_readable, process);
}

static gboolean on_writable(int fd, GIOCondition condition, gpointer data) {
    Process *process = data;
    ssize_t size = write(fd, process->input->str, process->input->len);
    if (size >= 0 || (errno != EAGAIN && errno != EINTR))
        g_string_erase(process->input, 0, size);
    if (process->input->len > 0)
        return G_SOURCE_CONTINUE;
    process->writer = 0;
    return G_SOURCE_REMOVE;
}

static void send_byte(Process *process, char byte) {
    g_string_append_c(process->input, byte);
    if (process->writer == 0)
        process->writer = g_unix_fd_add(process->terminal, G_IO_OUT, on_writable, process);
}

void process_send_line(Process *process, const char *line) {
    for (gsize i = 0; line[i] != '\0'; i++) {
        if (i % LINE_PART_BYTES == 0 && i > 0 && line[i - 1] != '\n')
            send_byte(process, END_OF_INPUT);
        send_byte(process, line[i]);
    }
    send_byte(process, '\n');
}

void process_end_input(Process *process) {
    send_byte(process, END_OF_INPUT);
}

void process_kill(Process *process) {
    if (process->group > 0)
        kill(-process->group, SIGKILL);
}

static void on_exited(GObject *child, GAsyncResult *result, gpointer data) {
    if (!g_subprocess_wait_finish(G_SUBPROCESS(child), result, NULL))
        return;
    Process *process = data;
    /* Whatever it started goes with it. */
    process_kill(process);
    process->group = 0;
    gsize drained = 0, size = 0;
    while (drained < BURST_BYTES && (size = read_some(process)) > 0)
        drained += size;
    process->listener.exited(g_subprocess_get_status(process->child), process->listener.data);
}

static gboolean open_terminal(Process *process) {
    process->terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC | O_NONBLOCK);
    if (process->terminal < 0 || unlockpt(process->terminal) != 0)
        return FALSE;
    process->program_end = ioctl(process->terminal, TIOCGPTPEER, O_RDWR | O_NOCTTY | O_CLOEXEC);
    struct termios modes;
    if (process->program_end < 0 || tcgetattr(process->program_end, &modes) != 0)
        return FALSE;
    modes.c_iflag = (modes.c_iflag | IUTF8) & ~IXON;
    modes.c_oflag &= ~OPOST;
    ioctl(process->terminal, TIOCSWINSZ, &(struct winsize){.ws_row = 24, .ws_col = 200});
    return tcsetattr(process->program_end, TCSANOW, &modes) == 0;
}

/* Owning the terminal also means a hang-up if Mijhar is killed. */
static void take_terminal(gpointer data) {
    setsid();
    ioctl(STDIN_FILENO, TIOCSCTTY, 0);
    signal(SIGPIPE, SIG_DFL);
    signal(SIGHUP, SIG_DFL);
    signal(SIGXFSZ, SIG_DFL);
}

static GSubprocess *spawn(int terminal, const char *const *arguments, const char *folder,
                          GError **error) {
    g_autoptr(GSubprocessLauncher) launcher =
        g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDERR_MERGE);
    g_auto(GStrv) environment = i18n_user_environment();
    g_subprocess_launcher_set_environ(launcher, environment);
    g_subprocess_launcher_setenv(launcher, "TERM", "dumb", TRUE);
    g_subprocess_launcher_setenv(launcher, "WINEDEBUG", "-all", FALSE);
    g_subprocess_launcher_setenv(launcher, "PWD", folder, TRUE);
    g_subprocess_launcher_set_cwd(launcher, folder);
    g_subprocess_launcher_take_stdin_fd(launcher, fcntl(terminal, F_DUPFD_CLOEXEC, 0));
    g_subprocess_launcher_take_stdout_fd(launcher, fcntl(terminal, F_DUPFD_CLOEXEC, 0));
    g_subprocess_launcher_set_child_setup(launcher, take_terminal, NULL, NULL);
    return g_subprocess_launcher_spawnv(launcher, arguments, error);
}

Process *process_start(const char *const *arguments, const char *folder, ProcessListener listener,
                       GError **error) {
    Process *process = g_new(Process, 1);
    *process = (Process){.cancellable = g_cancellable_new(),
                         .program_end = -1,
                         .input = g_string_new(NULL),
                         .listener = listener};
    if (open_terminal(process))
        process->child = spawn(process->program_end, arguments, folder, error);
    else
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_FAILED, _("Cannot open a terminal: %s"),
                    g_strerror(errno));
    if (process->child == NULL) {
        process_free(process);
        return NULL;
    }
    /* A short program can be gone already. */
    const char *identifier = g_subprocess_get_identifier(process->child);
    process->group = identifier != NULL ? (pid_t)g_ascii_strtoll(identifier, NULL, 10) : 0;
    start_reading(process);
    g_subprocess_wait_async(process->child, process->cancellable, on_exited, process);
    return process;
}

void process_free(Process *process) {
    process_kill(process);
    g_cancellable_cancel(process->cancellable);
    g_clear_handle_id(&process->reader, g_source_remove);
    g_clear_handle_id(&process->writer, g_source_remove);
    if (process->terminal >= 0)
        close(process->terminal);
    if (process->program_end >= 0)
        close(process->program_end);
    g_clear_object(&process->child);
    g_object_unref(process->cancellable);
    g_string_free(process->input, TRUE);
    g_free(process);
}
