/* The three ways to run a program. Each gives the program's exit status. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

#include "cli/build.h"
#include "cli/report.h"
#include "interp/interp.h"

static void add_program_arguments(GPtrArray *command, const Options *options) {
    for (char **argument = options->program_arguments; *argument != NULL; argument++)
        g_ptr_array_add(command, g_strdup(*argument));
    g_ptr_array_add(command, NULL);
}

static GPtrArray *argument_vector(const Options *options) {
    GPtrArray *command = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(command,
                    g_strdup(options->sources->len > 0 ? options->sources->pdata[0] : "out"));
    add_program_arguments(command, options);
    return command;
}

static int exit_status(int wait_status) {
    return WIFSIGNALED(wait_status) ? 128 + WTERMSIG(wait_status) : WEXITSTATUS(wait_status);
}

static int run_under_wine(const Options *options, const char *executable) {
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) command = toolchain_run_command(TARGET_WINDOWS, executable, &error);
    if (command == NULL)
        return report_failure(STATUS_TOOLCHAIN, "%s", error->message);
    add_program_arguments(command, options);
    g_auto(GStrv) environment =
        g_environ_setenv(i18n_user_environment(), "WINEDEBUG", "-all", FALSE);
    int status;
    if (!g_spawn_sync(NULL, (char **)command->pdata, environment, G_SPAWN_CHILD_INHERITS_STDIN,
                      NULL, NULL, NULL, NULL, &status, &error))
        return report_failure(STATUS_TOOLCHAIN, "%s", error->message);
    return exit_status(status);
}

/* We become the program, so signals reach it and no file is left however it ends. */
int run_executable(Build *build, const char *executable) {
    if (build->options->toolchain.target == TARGET_WINDOWS)
        return run_under_wine(build->options, executable);
    g_autoptr(GPtrArray) arguments = argument_vector(build->options);
    g_auto(GStrv) environment = i18n_user_environment();
    int descriptor = open(executable, O_RDONLY | O_CLOEXEC);
    g_clear_pointer(&build->scratch, scratch_folder_free);
    signal(SIGPIPE, SIG_DFL); /* GIO ignores it, and that would be inherited */
    fexecve(descriptor, (char **)arguments->pdata, environment);
    return report_failure(STATUS_TOOLCHAIN, _("cannot start the program: %s"),
                          i18n_strerror(errno));
}

static Status refuse_libraries(const Options *options) {
    for (guint i = 0; i < options->link_arguments->len; i++) {
        const char *argument = options->link_arguments->pdata[i];
        if (strcmp(argument, "-lm") != 0 && strcmp(argument, "-lc") != 0)
            return report_failure(STATUS_UNSUPPORTED, _("`%s` needs the linker; use `--run`"),
                                  argument);
    }
    return STATUS_OK;
}

int run_in_memory(Build *build) {
    if (refuse_libraries(build->options) != STATUS_OK)
        return STATUS_UNSUPPORTED;
    guint count = build->compilations->len;
    g_autofree X86Module **modules = g_new(X86Module *, count);
    for (guint i = 0; i < count; i++)
        modules[i] = ((Compilation *)build->compilations->pdata[i])->x86;
    g_autoptr(GPtrArray) arguments = argument_vector(build->options);
    g_autoptr(GError) error = NULL;
    int status;
#ifdef __SANITIZE_ADDRESS__
    __lsan_disable(); /* what the program does not free is not our leak */
#endif
    if (!x86_jit_run(modules, count, (int)arguments->len - 1, (char **)arguments->pdata, &status,
                     &error))
        return report_failure(STATUS_TOOLCHAIN, "%s", error->message);
    return status;
}

static int interpret(const Build *build) {
    guint count = build->compilations->len;
    g_autofree InterpUnit *units = g_new(InterpUnit, count);
    for (guint i = 0; i < count; i++) {
        const Unit *unit = &((Compilation *)build->compilations->pdata[i])->unit;
        units[i] = (InterpUnit){unit->module, &unit->sources};
    }
    g_autoptr(GPtrArray) arguments = argument_vector(build->options);
    InterpResult result = interp_run(units, count, (char **)arguments->pdata, NULL);
    fflush(NULL);
    if (result.outcome == INTERP_EXITED)
        return result.status;
    report_place(units[result.unit].sources, result.span, "[Error] [interpreter] ", result.message);
    return result.outcome == INTERP_FAULTED   ? result.status
           : result.outcome == INTERP_REFUSED ? STATUS_UNSUPPORTED
                                              : STATUS_TOOLCHAIN;
}

/* The program can reach all of libc, so it gets a process of its own. */
int run_interpreted(Build *build) {
    if (refuse_libraries(build->options) != STATUS_OK)
        return STATUS_UNSUPPORTED;
    pid_t child = fork();
    if (child < 0)
        return report_failure(STATUS_TOOLCHAIN, _("cannot start the program: %s"),
                              i18n_strerror(errno));
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        _exit(interpret(build));
    }
    int status;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    return exit_status(status);
}
