#include "target/sim/remote/ipc.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    TIMEOUT_SECONDS = 60 /* for a few simulated milliseconds */
};

int ipc_start(struct ipc *ipc, const char *const *arguments)
{
    int sockets[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets) != 0) {
        return errno;
    }
    struct timeval timeout = {.tv_sec = TIMEOUT_SECONDS};
    setsockopt(sockets[0], SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout);
    setsockopt(sockets[0], SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout);

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, sockets[1], IPC_SOCKET);
    int problem =
        posix_spawnp(&ipc->child, arguments[0], &actions, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    close(sockets[1]);
    if (problem != 0) {
        close(sockets[0]);
        return problem;
    }
    ipc->socket = sockets[0];
    return 0;
}

void ipc_stop(struct ipc *ipc)
{
    close(ipc->socket);
    if (ipc->has_failed) {
        kill(ipc->child, SIGKILL);
    }
    while (waitpid(ipc->child, NULL, 0) < 0 && errno == EINTR) {
    }
}

/* Returns the count that a send or receive moved. */
static size_t moved(struct ipc *ipc, ssize_t result)
{
    if (result == 0 || (result < 0 && errno != EINTR)) {
        ipc->has_failed = true;
    }
    return result > 0 ? (size_t)result : 0;
}

void ipc_flush(struct ipc *ipc)
{
    for (size_t sent = 0; sent < ipc->out_count && !ipc->has_failed;) {
        sent += moved(ipc, send(ipc->socket, ipc->out + sent, ipc->out_count - sent, MSG_NOSIGNAL));
    }
    ipc->out_count = 0;
}

void ipc_put(struct ipc *ipc, const void *data, size_t size)
{
    if (ipc->out_count + size > sizeof ipc->out) {
        ipc_flush(ipc);
    }
    memcpy(ipc->out + ipc->out_count, data, size);
    ipc->out_count += size;
}

bool ipc_get(struct ipc *ipc, void *data, size_t size)
{
    ipc_flush(ipc);
    while (ipc->in_count - ipc->in_at < size && !ipc->has_failed) {
        ipc->in_count -= ipc->in_at;
        memmove(ipc->in, ipc->in + ipc->in_at, ipc->in_count);
        ipc->in_at = 0;
        ipc->in_count += moved(
            ipc, recv(ipc->socket, ipc->in + ipc->in_count, sizeof ipc->in - ipc->in_count, 0));
    }
    if (ipc->has_failed) {
        return false;
    }
    memcpy(data, ipc->in + ipc->in_at, size);
    ipc->in_at += size;
    return true;
}
