/* What only the build for WebAssembly needs. */
#include "target/sim/remote/remote.h"

enum {
    UNWIND_WORDS = 16384
};

/* Where Asyncify keeps the call stack while the program waits. site/program.js knows its size. */
uint32_t unwind_space[UNWIND_WORDS];

struct machine *remote_create(const struct remote_options *options, const struct wiring *wiring,
                              struct error *error)
{
    (void)wiring;
    fail(error, "sim:%s is a program of its own, which a browser cannot start; choose another",
         options->board->name);
    return NULL;
}
