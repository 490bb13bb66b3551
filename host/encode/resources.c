#include "host/encode/resources.h"

#include <assert.h>
#include <math.h>

#include "proto/framing.h"
#include "proto/queue.h"

#define PRICE_GAIN 2.0 /* how fast prices follow; much more and they overshoot */
#define STEADINESS 0.6 /* 0 would hold the rate constant, 1 the quality */

/* On a board with a clock, a pass stays within this factor of its target, so that the reserve is
 * spent and won back over seconds. A scene cut may take this share of it at once. */
#define GENTLE_FACTOR 1.25
#define CUT_SHARE     0.25

void usage_add(struct usage *usage, struct usage more, double times)
{
    for (int i = 0; i < RESOURCES; i++) {
        usage->of[i] += more.of[i] * times;
    }
}

nanos usage_board_time(struct usage usage)
{
    return (nanos)fmax(usage.of[RESOURCE_CPU], usage.of[RESOURCE_BUS]);
}

nanos usage_to_report(struct usage usage, const struct frame_budget *budget)
{
    return budget->buffer > 0 ? (nanos)usage.of[RESOURCE_CPU] : usage_board_time(usage);
}

double usage_duration(struct usage usage)
{
    return fmax(usage.of[RESOURCE_WIRE], (double)usage_board_time(usage));
}

double usage_price(struct usage usage, const struct prices *prices)
{
    double price = 0;
    for (int i = 0; i < RESOURCES; i++) {
        price += usage.of[i] * prices->of[i];
    }
    return price;
}

static struct usage usage_of_wire_byte(const struct board_info *board, const struct encode_job *job)
{
    return (struct usage){{job->byte_time, (double)board->work_time[WORK_WIRE_BYTE], 0}};
}

struct usage usage_of_packet(const struct board_info *board, const struct encode_job *job)
{
    struct usage usage = usage_of_work(board, WORK_PACKET, 0);
    usage_add(&usage, usage_of_wire_byte(board, job),
              job->budget.buffer > 0 ? QUEUE_USUAL_OVERHEAD : PACKET_OVERHEAD);
    return usage;
}

struct usage usage_of_payload(const struct board_info *board, const struct encode_job *job,
                              size_t size)
{
    struct usage usage = usage_of_packet(board, job);
    usage_add(&usage, usage_of_wire_byte(board, job), (double)size);
    return usage;
}

struct usage usage_of_byte(const struct board_info *board, const struct encode_job *job)
{
    struct usage usage = usage_of_wire_byte(board, job);
    usage_add(&usage, usage_of_packet(board, job), 1.0 / (double)job->payload_limit);
    return usage;
}

struct usage usage_of_bus(const struct board_info *board, int bytes)
{
    nanos cpu = bytes * board->work_time[WORK_BUS_BYTE];
    return (struct usage){{0, (double)cpu, (double)(bytes * board->bus_byte_time)}};
}

struct usage usage_of_work(const struct board_info *board, enum work work, int bus_bytes)
{
    struct usage usage = usage_of_bus(board, bus_bytes);
    usage.of[RESOURCE_CPU] += (double)board->work_time[work];
    return usage;
}

void prices_adapt(struct prices *prices, struct usage usage)
{
    double duration = fmax(usage_duration(usage), 1);
    double dearest = 0;
    for (int i = 0; i < RESOURCES; i++) {
        prices->of[i] *= exp(PRICE_GAIN * (usage.of[i] / duration - 1));
        dearest = fmax(dearest, prices->of[i]);
    }
    for (int i = 0; i < RESOURCES; i++) {
        prices->of[i] = fmax(prices->of[i] / dearest, MIN_PRICE);
    }
}

double budget_duration(const struct frame_budget *budget, double steady, double tolerable)
{
    assert(budget->min <= budget->target && budget->target <= budget->max);
    double target = (double)budget->target;
    double duration = target * pow(steady / target, STEADINESS);
    if (budget->buffer == 0) {
        duration = fmin(duration, (double)beat_limit(budget));
    } else {
        duration = fmin(fmax(duration, target / GENTLE_FACTOR), target * GENTLE_FACTOR);
        tolerable = fmin(tolerable, target + CUT_SHARE * ((double)budget->max - target));
    }
    return fmin(fmax(fmax(duration, tolerable), (double)budget->min), (double)budget->max);
}
