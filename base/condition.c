#include "base/condition.h"

#include <time.h>

void condition_init(pthread_cond_t *condition)
{
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(condition, &monotonic);
    pthread_condattr_destroy(&monotonic);
}

bool condition_wait(pthread_cond_t *condition, pthread_mutex_t *lock, nanos deadline)
{
    struct timespec until = {.tv_sec = (time_t)min_nanos(deadline / SECOND, INT32_MAX),
                             .tv_nsec = (long)(deadline % SECOND)};
    return pthread_cond_timedwait(condition, lock, &until) == 0;
}
