/* The rate model that all codecs share. A pass uses wire, CPU and bus side by side, and takes as
 * long as the busiest. Encoders minimise distortion + lambda x price, where the price weighs the
 * three. */
#ifndef HOST_ENCODE_RESOURCES_H
#define HOST_ENCODE_RESOURCES_H

#include "host/encode/encoder.h"

enum resource {
    RESOURCE_WIRE,
    RESOURCE_CPU,
    RESOURCE_BUS,
    RESOURCES
};

/* Nanoseconds of each resource. */
struct usage {
    double of[RESOURCES];
};

/* Start with WIRE_PRICES. */
struct prices {
    double of[RESOURCES];
};

#define MIN_PRICE   0.002
#define WIRE_PRICES ((struct prices){{1, MIN_PRICE, MIN_PRICE}})

void usage_add(struct usage *usage, struct usage more, double times);

double usage_duration(struct usage usage);

/* The board's part of it. */
nanos usage_board_time(struct usage usage);

/* What the sink is told of that for `motion`, whose pixels a presenter puts on the bus later. */
nanos usage_to_report(struct usage usage, const struct frame_budget *budget);

double usage_price(struct usage usage, const struct prices *prices);

/* One payload byte, with its share of a packet's framing. */
struct usage usage_of_byte(const struct board_info *board, const struct encode_job *job);

/* A packet with nothing in it. */
struct usage usage_of_packet(const struct board_info *board, const struct encode_job *job);

/* A packet with so many bytes in it, before any drawing. */
struct usage usage_of_payload(const struct board_info *board, const struct encode_job *job,
                              size_t size);

struct usage usage_of_bus(const struct board_info *board, int bytes);

/* Doing `work` once, and sending so many bytes over the bus. */
struct usage usage_of_work(const struct board_info *board, enum work work, int bus_bytes);

/* After a pass that was short of time: makes what ran out dearer, and the rest cheaper. */
void prices_adapt(struct prices *prices, struct usage usage);

/* How long to make a pass that would take `steady` at the last pass's quality. Going part of the
 * way to that keeps quality even. It stays near its beat, or on a board with a clock near its
 * target, unless it needs longer to be `tolerable`, as a scene cut does. */
double budget_duration(const struct frame_budget *budget, double steady, double tolerable);

#endif
