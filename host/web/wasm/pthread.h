/* WASI has no threads. This is all that the encoders ask of them. */
#ifndef HOST_WEB_WASM_PTHREAD_H
#define HOST_WEB_WASM_PTHREAD_H

#include <stdbool.h>

#define PTHREAD_ONCE_INIT false

#define pthread_once_t bool
#define pthread_once   call_the_first_time

static inline int call_the_first_time(bool *was_called, void (*function)(void))
{
    if (!*was_called) {
        *was_called = true;
        function();
    }
    return 0;
}

#endif
