#include "host/flash/tool.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define LOOK_EVERY (20 * MILLISECOND)
#define GRACE_TIME SECOND

static bool spawn(const struct tool *tool, pid_t *child, struct error *error)
{
    const char *name = tool->arguments[0];
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    int problem =
        posix_spawnp(child, name, &actions, NULL, (char *const *)tool->arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (problem == ENOENT) {
        return fail(error, "%s is missing; install the package %s", name, tool->package);
    }
    return problem == 0 || fail(error, "cannot run %s: %s; install the package %s again", name,
                                strerror(problem), tool->package);
}

/* False if it is still running. */
static bool await_exit(pid_t child, nanos deadline, const cancel_flag *cancel, int *status)
{
    while (waitpid(child, status, WNOHANG) == 0) {
        if (clock_now() >= deadline || is_cancelled(cancel)) {
            return false;
        }
        clock_sleep_until(clock_now() + LOOK_EVERY);
    }
    return true;
}

static void end(pid_t child)
{
    int status;
    kill(child, SIGTERM);
    if (!await_exit(child, clock_now() + GRACE_TIME, NULL, &status)) {
        kill(child, SIGKILL);
        await_exit(child, clock_now() + GRACE_TIME, NULL, &status);
    }
}

enum tool_result tool_run(const struct tool *tool, struct error *error)
{
    pid_t child;
    if (!spawn(tool, &child, error)) {
        return TOOL_STOPPED;
    }
    int status = 0;
    bool has_exited = await_exit(child, clock_now() + tool->timeout, tool->cancel, &status);
    if (!has_exited) {
        end(child);
    }
    if (is_cancelled(tool->cancel)) {
        fail(error, "interrupted; the board may hold half an image, so flash it again");
        return TOOL_STOPPED;
    }
    if (!has_exited) {
        fail(error,
             "%s had not finished after %.0f s; plug the board in afresh, and flash it again",
             tool->arguments[0], to_seconds(tool->timeout));
        return TOOL_STOPPED;
    }
    return WIFEXITED(status) && WEXITSTATUS(status) == 0 ? TOOL_SUCCEEDED : TOOL_FAILED;
}
