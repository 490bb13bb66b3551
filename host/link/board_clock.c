#include "host/link/board_clock.h"

/* A USB adapter holds replies back for up to 16 ms, so it takes a good many to find a prompt one.
 * Old samples are forgotten all the same, because the clocks drift. */
#define MIN_RUN (2 * SECOND)
#define MAX_RUN (30 * SECOND)

enum {
    RUN_SAMPLES = 32
};

void board_clock_sample(struct board_clock *clock, uint32_t millis, nanos heard_at)
{
    clock->board_time += (nanos)(uint32_t)(millis - clock->last_millis) * MILLISECOND;
    clock->last_millis = millis;
    nanos offset = clock->board_time - heard_at;
    nanos age = heard_at - clock->run_began_at;
    bool is_stale = !clock->is_known || age > MAX_RUN;
    if (is_stale || (age > MIN_RUN && clock->run_count >= RUN_SAMPLES)) {
        clock->previous_best = is_stale ? offset : clock->best;
        clock->best = offset;
        clock->run_began_at = heard_at;
        clock->run_count = 0;
    }
    clock->is_known = true;
    clock->best = max_nanos(clock->best, offset);
    clock->run_count++;
}

uint32_t board_clock_offset_ms(const struct board_clock *clock)
{
    /* The board rounds its time down, so this rounds up. Division rounds towards 0. */
    nanos offset = max_nanos(clock->best, clock->previous_best);
    return (uint32_t)(offset / MILLISECOND + (offset % MILLISECOND >= 0));
}
