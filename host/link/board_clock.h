/* Follows a board's clock, which drifts against the host's. Each reply tells what the board's clock
 * read some time before it arrived, so the reply that was delayed least is the nearest to the
 * truth. */
#ifndef HOST_LINK_BOARD_CLOCK_H
#define HOST_LINK_BOARD_CLOCK_H

#include <stdbool.h>

#include "base/clock.h"

/* Start it zeroed. Offsets are the board's time less the host's. */
struct board_clock {
    bool is_known;
    uint32_t last_millis;
    nanos board_time; /* the same, but it does not wrap round */
    nanos best;       /* the highest offset among the present run of samples */
    nanos previous_best;
    nanos run_began_at;
    int run_count;
};

void board_clock_sample(struct board_clock *clock, uint32_t millis, nanos heard_at);

/* As MESSAGE_CLOCK takes it, for host times that are the port's in whole milliseconds. */
uint32_t board_clock_offset_ms(const struct board_clock *clock);

#endif
