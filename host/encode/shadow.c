#include "host/encode/shadow.h"

#include <string.h>

#include "proto/framing.h"

#define USUAL_BACKLOG (MAX_BACKLOG / 4)

struct tally {
    double byte_time;
    nanos wire_time;
    nanos board_time;
};

static void count_packet(void *context, uint8_t head, const uint8_t *payload, size_t size,
                         nanos board_time)
{
    (void)head;
    (void)payload;
    struct tally *tally = context;
    tally->wire_time += (nanos)((double)(size + PACKET_OVERHEAD) * tally->byte_time);
    tally->board_time += board_time;
}

bool shadow_start(struct shadow *shadow, struct encoder *encoder, const struct board_info *board)
{
    *shadow = (struct shadow){.encoder = encoder, .shown = calloc(1, board_frame_bytes(board))};
    return encoder != NULL && shadow->shown != NULL;
}

void shadow_destroy(struct shadow *shadow)
{
    encoder_destroy(shadow->encoder);
    free(shadow->shown);
}

static size_t panel_bytes(const struct encode_job *job)
{
    return picture_pixels(job->source) * sizeof *job->shown;
}

double panel_mse(const struct encode_job *job, const uint16_t *shown)
{
    int64_t sum = 0;
    for (size_t i = 0; i < picture_pixels(job->source); i++) {
        sum += pixel_error(job->source->rgb + i * CHANNELS, shown[i]);
    }
    return (double)sum / (double)picture_bytes(job->source);
}

void shadow_catch_up(struct shadow *shadow, const struct encode_job *job)
{
    memcpy(shadow->shown, job->shown, panel_bytes(job));
    /* A buffer is left out of it: the codecs are to be compared in what they can keep up. */
    shadow->backlog = job->budget.buffer > 0 ? USUAL_BACKLOG : MAX_BACKLOG - job->budget.max;
}

double shadow_encode(struct shadow *shadow, const struct encode_job *job)
{
    nanos period = job->budget.period;
    struct tally tally = {.byte_time = job->byte_time};
    struct encode_job own = *job;
    own.shown = shadow->shown;
    own.regions = NULL;
    own.budget = frame_budget_for(period, shadow->backlog, job->byte_time);
    if (shadow->is_even && job->budget.buffer > 0) {
        own.budget.min = own.budget.target = own.budget.max = period;
    }
    own.sink = count_packet;
    own.sink_context = &tally;
    if (memcmp(own.shown, own.exact, panel_bytes(job)) != 0) {
        shadow->encoder->ops->encode(shadow->encoder, &own);
    }
    /* On a very slow link even the shortest pass overruns, and a real one would drop frames. */
    nanos backlog = shadow->backlog + max_nanos(tally.wire_time, tally.board_time) - period;
    shadow->backlog = min_nanos(max_nanos(backlog, 0), MAX_BACKLOG);
    return panel_mse(job, shadow->shown);
}
