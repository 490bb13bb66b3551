/* Condition variables whose deadlines are on the clock of clock_now(). */
#ifndef BASE_CONDITION_H
#define BASE_CONDITION_H

#include <pthread.h>
#include <stdbool.h>

#include "base/clock.h"

void condition_init(pthread_cond_t *condition);

/* Returns false once the deadline has passed. */
bool condition_wait(pthread_cond_t *condition, pthread_mutex_t *lock, nanos deadline);

#endif
