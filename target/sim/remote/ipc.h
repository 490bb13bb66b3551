/* What passes between the simulator and a program that runs a real firmware image for it. The
 * programs are separate so that oledstream links neither simavr nor Verilator. Both ends are built
 * together, so structs travel as they are, over a socket. */
#ifndef TARGET_SIM_REMOTE_IPC_H
#define TARGET_SIM_REMOTE_IPC_H

#include <limits.h>
#include <sys/types.h>

#include "target/sim/machine.h"

enum {
    IPC_SOCKET = 3, /* the descriptor that the program finds it on */
    IPC_BUFFER = 1 << 16,
    PIN_NAME_SIZE = 8,
    REPORT_MAX_BYTES = 32,
};

/* Sent first. */
struct remote_setup {
    char image[PATH_MAX];
    char vcd[PATH_MAX]; /* empty for none */
    enum bus_kind bus;  /* that the panel is wired to; the firmware may open another */
    bool is_on_usb;     /* the host is on the chip's own USB, and not on its UART */
    struct bus_limits limits;
    struct i2c_options i2c; /* the program finds it in its wiring too */
    struct store_contents store;
    char pin_names[PIN_COUNT][PIN_NAME_SIZE];
};

enum request_kind {
    REQUEST_RUN, /* `count` wire_bytes follow */
    REQUEST_RESET,
    REQUEST_FINISH,
};

struct request {
    enum request_kind kind;
    nanos time;
    size_t count;
    uint8_t knob_pins;
    bool is_lenient;
};

/* The setup and each request are answered by reports, up to one of the last two. */
enum report_kind {
    REPORT_TO_HOST,
    REPORT_TO_PANEL,
    REPORT_DONE,
    REPORT_BROKEN, /* a struct error follows */
};

struct report {
    enum report_kind kind;
    uint32_t baud;
    nanos time;
    nanos byte_time;
    nanos cpu_busy;
    int64_t overruns;
    enum bus_event_kind event;
    bool level;
    uint8_t count;
    uint8_t bytes[REPORT_MAX_BYTES]; /* or a pin's name */
};

/* Set `socket`, and zero the rest. Once it has failed, it does nothing. */
struct ipc {
    int socket;
    pid_t child; /* from ipc_start() */
    bool has_failed;
    size_t out_count;
    size_t in_at;
    size_t in_count;
    uint8_t out[IPC_BUFFER];
    uint8_t in[IPC_BUFFER];
};

/* Starts a program, by its path or from PATH, with the other end as its IPC_SOCKET. Every wait for
 * it has a deadline. Returns 0, or an errno. */
int ipc_start(struct ipc *ipc, const char *const *arguments);

/* Closes the socket, and waits for that program to end. */
void ipc_stop(struct ipc *ipc);

void ipc_put(struct ipc *ipc, const void *data, size_t size);

void ipc_flush(struct ipc *ipc);

/* Flushes, and then waits as long as the socket's own time limit allows. */
bool ipc_get(struct ipc *ipc, void *data, size_t size);

#endif
