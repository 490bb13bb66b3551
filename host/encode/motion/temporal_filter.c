#include "host/encode/motion/temporal_filter.h"

#include <math.h>

#define MIN_WEIGHT 0.06F /* that is worth the time */
#define FILTER_ERROR                                                                               \
    0.6F /* times the coding error: a neighbour that differs so much counts half                   \
          */

enum {
    SIDES = 2,
    RADIUS = 2, /* in frames */
};

struct neighbour {
    const uint8_t *frame;
    const struct mv_field *field;
};

/* On each side, from the nearest on. */
struct neighbours {
    int counts[SIDES];
    struct neighbour of[SIDES][RADIUS];
};

struct b8_sums {
    float weight;
    float changes[PLANES][B8_PIXELS];
};

static void add_neighbour(const struct motion_format *format, const uint8_t *own,
                          const struct neighbour *neighbour, int b8, float weight,
                          struct b8_sums *sums)
{
    struct block block = block_of_b8(format, b8);
    _Alignas(uint32_t) uint8_t compensated[PLANES][B8_PIXELS];
    motion_compensate(format, neighbour->frame, block, neighbour->field->mvs[b8], compensated[0],
                      B8_SIZE, B8_PIXELS);
    sums->weight += weight;
    for (int plane = 0; plane < PLANES; plane++) {
        const uint8_t *row = own + plane * plane_samples(format) + sample_offset(format, block);
        for (int at = 0; at < B8_PIXELS; at += B8_SIZE, row += format->width) {
            for (int x = 0; x < B8_SIZE; x++) {
                sums->changes[plane][at + x] +=
                    weight * (float)(compensated[plane][at + x] - row[x]);
            }
        }
    }
}

static void apply(const struct motion_format *format, const struct b8_sums *sums, int b8,
                  fine_sample *target)
{
    enum {
        ABOVE_ZERO = 2 * FINE_ONE * UINT8_MAX /* so that a cast rounds down */
    };
    float scale = FINE_ONE / sums->weight;
    for (int plane = 0; plane < PLANES; plane++) {
        fine_sample *row =
            target + plane * plane_samples(format) + sample_offset(format, block_of_b8(format, b8));
        for (int at = 0; at < B8_PIXELS; at += B8_SIZE, row += format->width) {
            for (int x = 0; x < B8_SIZE; x++) {
                float change = sums->changes[plane][at + x] * scale;
                row[x] = (fine_sample)(row[x] + (int)(change + (ABOVE_ZERO + 0.5F)) - ABOVE_ZERO);
            }
        }
    }
}

/* Only frames that are still to be coded gain: those up to its references. */
static void find_neighbours(struct lookahead *lookahead, const struct planned_frame *frame,
                            struct neighbours *neighbours)
{
    for (int side = 0; side < SIDES; side++) {
        bool is_open = side == 1 && frame->layer == 0;
        int reach = is_open ? RADIUS : abs_int(frame->costs->distances[side]) - 1;
        int count = 0;
        for (; count < reach && count < RADIUS; count++) {
            int distance = side == 0 ? count + 1 : -count - 1;
            if (!lookahead_has(lookahead, frame->time - distance)) {
                break;
            }
            neighbours->of[side][count] =
                (struct neighbour){lookahead_at(lookahead, frame->time - distance)->frame,
                                   lookahead_field(lookahead, frame->time, distance)};
        }
        neighbours->counts[side] = count;
    }
}

void temporal_filter(struct lookahead *lookahead, const struct planned_frame *frame,
                     float coding_mse, fine_sample *target)
{
    _Static_assert(SIDES * RADIUS <= KEPT_FIELDS, "the fields all stay valid");
    const struct motion_format *format = &lookahead->format;
    const uint8_t *own = lookahead_at(lookahead, frame->time)->frame;
    struct neighbours neighbours;
    find_neighbours(lookahead, frame, &neighbours);
    float tolerated = FILTER_ERROR * coding_mse;
    for (int b8 = 0; b8 < b8_count(format) && neighbours.counts[0] + neighbours.counts[1] > 0;
         b8++) {
        struct b8_sums sums = {.weight = 1};
        for (int side = 0; side < SIDES; side++) {
            float weight = 1;
            for (int i = 0; i < neighbours.counts[side]; i++) {
                const struct neighbour *neighbour = &neighbours.of[side][i];
                weight *= tolerated / (tolerated + neighbour->field->errors[b8]);
                if (weight > MIN_WEIGHT) {
                    add_neighbour(format, own, neighbour, b8, weight, &sums);
                }
            }
        }
        apply(format, &sums, b8, target);
    }
}
