#include "host/link/bandwidth.h"

#include <assert.h>
#include <math.h>
#include <stdbool.h>

#include "base/uart.h"

#define MEMORY (200 * MILLISECOND)
#define MAX_SAMPLE_EXCESS                                                                          \
    (4 * MEMORY) /* a longer delay is an outage, and says little about speed */
#define QUIET_TIME           (300 * MILLISECOND) /* of work, until a loss is forgotten */
#define BATCH_TIME           (16 * MILLISECOND)
#define ROUND_TRIPS_PER_LOSS 1.5  /* with what is in the driver's queue by then */
#define WINDOW_USE           0.75 /* whole packets seldom fill it */
#define JITTER               1.15 /* replies come in batches, which blurs the measurement */

/* With a long delay the window is the limit: at most that much goes out in each round trip. */
static double min_byte_time(const struct bandwidth *bandwidth)
{
    double by_window =
        (double)(bandwidth->rtt - BATCH_TIME) / (WINDOW_USE * (double)bandwidth->window);
    double by_rate = (double)(UART_BITS_PER_BYTE * SECOND) / bandwidth->baud;
    return fmax(fmax(by_rate, (double)bandwidth->bridge_byte_time), by_window);
}

void bandwidth_shorten_rtt(struct bandwidth *bandwidth, nanos rtt)
{
    bandwidth->rtt = rtt;
    if (bandwidth->loss_free_byte_time == bandwidth->nominal_byte_time) {
        bandwidth_set_baud(bandwidth, bandwidth->baud);
    }
    bandwidth->nominal_byte_time = min_byte_time(bandwidth);
}

void bandwidth_set_baud(struct bandwidth *bandwidth, uint32_t baud)
{
    assert(baud > 0 && bandwidth->window > 0);
    bandwidth->baud = baud;
    bandwidth->nominal_byte_time = min_byte_time(bandwidth);
    bandwidth->byte_time = bandwidth->nominal_byte_time;
    bandwidth->loss_free_byte_time = bandwidth->nominal_byte_time;
    bandwidth->board_slowdown = 1;
    bandwidth->loss_memory = 0;
    bandwidth->recent_time = 0;
    bandwidth->recent_bytes = 0;
    bandwidth->recent_board_time = 0;
}

static nanos duration_at(const struct bandwidth *bandwidth, double byte_time, struct load load)
{
    return (nanos)fmax((double)load.bytes * byte_time,
                       (double)load.board_time * bandwidth->board_slowdown);
}

double bandwidth_byte_time(const struct bandwidth *bandwidth)
{
    return fmax(bandwidth->byte_time, bandwidth->nominal_byte_time + bandwidth->loss_cost);
}

void bandwidth_expect_losses(struct bandwidth *bandwidth, double losses_per_byte)
{
    bandwidth->loss_cost = losses_per_byte * ROUND_TRIPS_PER_LOSS * (double)bandwidth->rtt;
}

static nanos bandwidth_duration(const struct bandwidth *bandwidth, struct load load)
{
    return duration_at(bandwidth, bandwidth_byte_time(bandwidth), load);
}

nanos bandwidth_loss_free_duration(const struct bandwidth *bandwidth, struct load load)
{
    return duration_at(bandwidth, bandwidth->loss_free_byte_time, load);
}

void bandwidth_note_loss(struct bandwidth *bandwidth)
{
    bandwidth->loss_memory = QUIET_TIME;
}

static void forget_losses(struct bandwidth *bandwidth)
{
    bandwidth->loss_memory = 0;
    bandwidth->byte_time = bandwidth->loss_free_byte_time;
    bandwidth->recent_time = fmax(bandwidth->recent_bytes * bandwidth->byte_time,
                                  bandwidth->recent_board_time * bandwidth->board_slowdown);
}

static bool took_longer_than(const struct bandwidth *bandwidth, double time)
{
    return bandwidth->recent_time > time * JITTER + (double)BATCH_TIME / 2;
}

/* The time says something only about whichever of wire and board was the limit. What errors cost is
 * charged to the wire. */
static void update_estimates(struct bandwidth *bandwidth)
{
    double bytes = bandwidth->recent_bytes;
    double board_time = bandwidth->recent_board_time * bandwidth->board_slowdown;
    bool is_loss_free = bandwidth->loss_memory == 0;
    if (is_loss_free && board_time > bytes * bandwidth->byte_time) {
        bool is_slow = took_longer_than(bandwidth, bandwidth->recent_board_time);
        bandwidth->board_slowdown =
            is_slow ? bandwidth->recent_time / bandwidth->recent_board_time : 1;
        return;
    }
    bool is_slow = bytes > 0 && took_longer_than(bandwidth, bytes * bandwidth->nominal_byte_time);
    double measured = is_slow ? bandwidth->recent_time / bytes : bandwidth->nominal_byte_time;
    bandwidth->byte_time = took_longer_than(bandwidth, board_time)
                               ? measured
                               : fmin(measured, bandwidth->loss_free_byte_time);
}

void bandwidth_sample(struct bandwidth *bandwidth, struct load load, nanos time)
{
    nanos predicted = bandwidth_duration(bandwidth, load);
    time = min_nanos(max_nanos(time, 0), predicted + MAX_SAMPLE_EXCESS);
    nanos memory = MEMORY + 2 * bandwidth->rtt; /* a full window is answered in bursts */
    double keep = exp(-(double)max_nanos(time, predicted) / (double)memory);
    bandwidth->recent_time = bandwidth->recent_time * keep + (double)time;
    bandwidth->recent_bytes = bandwidth->recent_bytes * keep + (double)load.bytes;
    bandwidth->recent_board_time = bandwidth->recent_board_time * keep + (double)load.board_time;

    update_estimates(bandwidth);
    if (bandwidth->loss_memory == 0) {
        bandwidth->loss_free_byte_time = bandwidth->byte_time;
    } else if (bandwidth->loss_memory > predicted) {
        bandwidth->loss_memory -= predicted;
    } else {
        forget_losses(bandwidth);
    }
}

void bandwidth_add(struct bandwidth *bandwidth, struct load load, nanos now)
{
    bandwidth->free_at = max_nanos(bandwidth->free_at, now) + bandwidth_duration(bandwidth, load);
    bandwidth->burst_bytes =
        (bandwidth->waiting.bytes > 0 ? bandwidth->burst_bytes : 0) + load.bytes;
    bandwidth->waiting.bytes += load.bytes;
    bandwidth->waiting.board_time += load.board_time;
}

static struct load without(struct load whole, struct load part)
{
    return (struct load){whole.bytes - part.bytes, whole.board_time - part.board_time};
}

void bandwidth_done(struct bandwidth *bandwidth, struct load load, nanos added_at, nanos now)
{
    /* After a pause this errs towards fast, so a link is tried harder until it is busy. But a
     * trickle arrives in no time on any link, and must not make a slow one seem fast. */
    nanos time = now - max_nanos(bandwidth->last_done_at, added_at + bandwidth->rtt);
    bool is_slow = bandwidth->byte_time > bandwidth->nominal_byte_time;
    bool is_trickle = (double)bandwidth->burst_bytes * bandwidth->byte_time < (double)BATCH_TIME;
    if (!is_slow || !is_trickle || time > BATCH_TIME) {
        bandwidth_sample(bandwidth, load, time);
    }
    bandwidth->last_done_at = max_nanos(bandwidth->last_done_at, now);
    bandwidth->waiting = without(bandwidth->waiting, load);

    /* The board finished that part between one round trip ago and now. */
    nanos latest = now + bandwidth_duration(bandwidth, bandwidth->waiting);
    bandwidth->free_at = min_nanos(max_nanos(bandwidth->free_at, latest - bandwidth->rtt), latest);
}

void bandwidth_resume(struct bandwidth *bandwidth, nanos now)
{
    forget_losses(bandwidth);
    bandwidth->last_done_at = now + bandwidth->rtt;
    bandwidth->free_at = now + bandwidth_duration(bandwidth, bandwidth->waiting);
}

void bandwidth_clear(struct bandwidth *bandwidth)
{
    bandwidth->waiting = (struct load){0};
    bandwidth->free_at = 0;
}

nanos bandwidth_free_at(const struct bandwidth *bandwidth, struct load oldest, nanos now)
{
    nanos unbegun = bandwidth_duration(bandwidth, without(bandwidth->waiting, oldest));
    return max_nanos(max_nanos(bandwidth->free_at, now - bandwidth->rtt + unbegun), now);
}
