#include "host/link/rate_adaptation.h"

#include <math.h>

#include "base/count.h"
#include "base/uart.h"
#include "proto/framing.h"

#define MAX_LOSS_MEMORY (3 * SECOND)
#define LOSS_FADING     0.96 /* with each loss */
#define SAMPLE_LIFE     (60 * SECOND)
#define WORTH_TRYING    1.25 /* times the throughput, for a rate that has not been measured */
#define CHANCE_FACTOR   4.0  /* by which two counts of a few losses may differ */
#define SAMPLE_FADING   0.7
#define QUIET_TIME      (300 * MILLISECOND)
#define FORGOTTEN       (1500 * MILLISECOND)
#define PROVEN          (10 * SECOND)

enum {
    /* A leaky bucket. Each loss adds this much, and each byte that gets through takes one out. So
     * it fills from a bit error rate of 2.5e-5 on, and at 1e-5 by chance once in 100,000 losses. */
    BUCKET_PER_LOSS = 5000,
    BUCKET_SIZE = 7 * BUCKET_PER_LOSS,
    TRIAL_BUCKET_SIZE = 5 * BUCKET_PER_LOSS / 2,
    BYTES_TO_KNOW_LINE = 8000,
    PACKETS_PER_LOSS = 8,
    OVERDUE_LOSSES = 3,   /* that have not come, before the noise is taken to have ended */
    MIN_LOSS_SPAN = 1000, /* bytes; a burst says little about the rate of losses */
    DOUBLINGS_PER_TRY = 3,
    STEPS_FOR_CEILING = 2,
    MAX_DOUBLINGS = 11, /* ten minutes */
};

void adaptation_note_done(struct rate_adaptation *adaptation, int64_t bytes)
{
    adaptation->bytes_tried += bytes;
    adaptation->bytes_since_loss += bytes;
    adaptation->bucket = adaptation->bucket > bytes ? adaptation->bucket - bytes : 0;
}

void adaptation_note_fault(struct rate_adaptation *adaptation, nanos time)
{
    adaptation->fault_at = max_nanos(adaptation->fault_at, time);
}

/* Noise that has nothing to do with the rate should cost nothing once it is over, so the first step
 * back up comes soon. A try holds the picture up, so each makes the next wait much longer; but only
 * a little if this rate has had a fault since, because the try may have failed for that. */
static nanos quiet_time_needed(const struct rate_adaptation *adaptation)
{
    bool had_fault = adaptation->fault_at > adaptation->changed_at;
    int doublings = had_fault ? adaptation->steps_up - 1 : adaptation->steps_up * DOUBLINGS_PER_TRY;
    return QUIET_TIME << min_nanos(max_nanos(doublings, 0), MAX_DOUBLINGS);
}

/* Time alone does not show that noise has ended, because a still scene sends little. */
static bool has_noise_ended(const struct rate_adaptation *adaptation, nanos now)
{
    nanos quiet = now - adaptation->lost_at;
    double overdue = (double)adaptation->bytes_since_loss * adaptation->recent_losses;
    return quiet > MAX_LOSS_MEMORY ||
           (quiet > 2 * QUIET_TIME && overdue >= OVERDUE_LOSSES * adaptation->recent_bytes);
}

static void add_losses(struct rate_adaptation *adaptation, int count, nanos now)
{
    bool is_first = has_noise_ended(adaptation, now);
    double keep = is_first ? 0 : LOSS_FADING;
    adaptation->recent_losses = adaptation->recent_losses * keep + count;
    adaptation->recent_bytes =
        adaptation->recent_bytes * keep + (is_first ? 0 : (double)adaptation->bytes_since_loss);
    adaptation->bytes_since_loss = 0;
    adaptation->lost_at = now;
    adaptation->fault_at = now;
}

void adaptation_note_loss(struct rate_adaptation *adaptation, nanos now)
{
    bool is_fresh = now - adaptation->lost_at > FORGOTTEN;
    if (is_fresh || adaptation->bucket == 0) {
        adaptation->bucket = 0;
        adaptation->bucket_losses = 0;
    }
    adaptation->bucket += BUCKET_PER_LOSS;
    adaptation->bucket_losses++;
    adaptation->losses++;
    add_losses(adaptation, 1, now);
}

void adaptation_note_pattern(struct rate_adaptation *adaptation, size_t bytes, int losses,
                             nanos now)
{
    adaptation->bytes_tried += (int64_t)bytes;
    if (losses > 0) {
        add_losses(adaptation, losses, now);
        adaptation->recent_bytes += (double)bytes;
    }
}

double adaptation_loss_rate(const struct rate_adaptation *adaptation, nanos now)
{
    if (adaptation->recent_losses <= 1 || has_noise_ended(adaptation, now)) {
        return 0; /* one loss may be chance */
    }
    return (adaptation->recent_losses - 1) / fmax(adaptation->recent_bytes, MIN_LOSS_SPAN);
}

size_t adaptation_payload_limit(const struct rate_adaptation *adaptation, nanos now)
{
    double losses_per_packet =
        adaptation_loss_rate(adaptation, now) * MAX_PAYLOAD * PACKETS_PER_LOSS;
    return (size_t)(MAX_PAYLOAD / fmax(losses_per_packet, 1));
}

bool adaptation_knows_line(const struct rate_adaptation *adaptation)
{
    return adaptation->bytes_tried >= BYTES_TO_KNOW_LINE;
}

static bool is_valid(const struct rate_sample *sample, nanos now)
{
    return sample->baud != 0 && now - sample->first_at < SAMPLE_LIFE;
}

static void add_sample(struct rate_adaptation *adaptation, struct rate_sample more)
{
    struct rate_sample *place = adaptation->samples;
    for (size_t i = 0; i < COUNT_OF(adaptation->samples); i++) {
        struct rate_sample *sample = &adaptation->samples[i];
        if (!is_valid(sample, more.first_at)) {
            place = sample;
        } else if (sample->baud == more.baud) {
            sample->losses = sample->losses * SAMPLE_FADING + more.losses;
            sample->bytes = sample->bytes * SAMPLE_FADING + more.bytes;
            return;
        }
    }
    *place = more;
}

/* A rate below all that have been measured may be clean. Any other is taken to be as noisy as the
 * nearest measured one at or above it, or failing that as the highest. */
static double expected_losses(const struct rate_adaptation *adaptation, uint32_t baud, nanos now)
{
    struct rate_sample below = {0};
    struct rate_sample above = {.baud = UINT32_MAX};
    for (size_t i = 0; i < COUNT_OF(adaptation->samples); i++) {
        const struct rate_sample *sample = &adaptation->samples[i];
        if (is_valid(sample, now) && sample->baud <= baud && sample->baud > below.baud) {
            below = *sample;
        }
        if (is_valid(sample, now) && sample->baud >= baud && sample->baud < above.baud) {
            above = *sample;
        }
    }
    const struct rate_sample *nearest = below.baud != 0 && above.losses > 0 ? &above : &below;
    return nearest->losses / (nearest->bytes + 1);
}

static bool are_alike(double a, double b)
{
    return a < b * CHANCE_FACTOR && b < a * CHANCE_FACTOR;
}

/* Counts of a few losses vary a lot by chance, so those that could be of the same noise are pooled.
 */
static double pooled_losses(const struct rate_adaptation *adaptation, double like, nanos now)
{
    double losses = 0;
    double bytes = 1;
    for (size_t i = 0; i < COUNT_OF(adaptation->samples); i++) {
        const struct rate_sample *sample = &adaptation->samples[i];
        if (is_valid(sample, now) && are_alike(sample->losses / (sample->bytes + 1), like)) {
            losses += sample->losses;
            bytes += sample->bytes;
        }
    }
    return losses / bytes;
}

/* In bytes a nanosecond. Each loss wastes the packet, and all that is sent until the news of it. */
static double goodput(const struct line_facts *line, uint32_t baud, double losses_per_byte)
{
    double byte_time =
        fmax((double)(UART_BITS_PER_BYTE * SECOND) / baud, (double)line->board->min_byte_time);
    double loss_time = (double)line->rtt + (double)(line->payload + PACKET_OVERHEAD) * byte_time;
    return 1 / (byte_time + losses_per_byte * loss_time);
}

/* The greeting rate and then the board's rates above it, by index; 0 after the last that may work.
 */
static uint32_t rate_at(const struct line_facts *line, size_t index)
{
    const struct board_info *board = line->board;
    if (index == 0) {
        return board->greeting_baud;
    }
    index += board_rates_up_to(board, board->greeting_baud) - 1;
    return index < board_rates_up_to(board, line->max_baud) ? board->rates[index] : 0;
}

/* Of the rates that may be clean, it tries the lowest that would be a gain, which is the most
 * likely to be. If that is noisy too, there is no hope for those above it. */
static uint32_t best_rate(const struct rate_adaptation *adaptation, const struct line_facts *line,
                          nanos now)
{
    double measured = expected_losses(adaptation, line->baud, now);
    double present = pooled_losses(adaptation, measured, now);
    uint32_t best = line->baud;
    double to_beat = goodput(line, best, present);
    uint32_t baud;
    for (size_t i = 0; (baud = rate_at(line, i)) != 0; i++) {
        double losses = expected_losses(adaptation, baud, now);
        double gain = goodput(line, baud, are_alike(losses, measured) ? present : losses);
        if (losses > 0 && gain > to_beat) {
            best = baud;
            to_beat = gain;
        }
    }
    for (size_t i = 0; (baud = rate_at(line, i)) != 0; i++) {
        if (expected_losses(adaptation, baud, now) == 0 &&
            goodput(line, baud, 0) > to_beat * WORTH_TRYING) {
            return baud;
        }
    }
    return best;
}

uint32_t adaptation_choose(struct rate_adaptation *adaptation, const struct line_facts *line,
                           nanos now)
{
    int64_t full = adaptation->is_on_trial ? TRIAL_BUCKET_SIZE : BUCKET_SIZE;
    if (adaptation->bucket < full || now - adaptation->lost_at >= QUIET_TIME) {
        return line->baud;
    }
    /* What has drained from the bucket is the bytes that got through between those losses. */
    int64_t bytes = adaptation->bucket_losses * BUCKET_PER_LOSS - adaptation->bucket;
    add_sample(adaptation, (struct rate_sample){line->baud, (double)adaptation->bucket_losses - 1,
                                                (double)bytes, now});
    adaptation->bucket = 0;
    uint32_t baud = best_rate(adaptation, line, now);
    adaptation->is_on_trial = expected_losses(adaptation, baud, now) == 0;
    return baud;
}

uint32_t adaptation_choose_by_pattern(struct rate_adaptation *adaptation,
                                      const struct line_facts *line, size_t bytes, int losses,
                                      nanos now)
{
    if (losses == 0) {
        return line->baud;
    }
    add_sample(adaptation, (struct rate_sample){line->baud, losses, (double)bytes, now});
    return best_rate(adaptation, line, now);
}

void adaptation_note_switch(struct rate_adaptation *adaptation, uint32_t wanted, uint32_t reached,
                            nanos now)
{
    if (reached != wanted) {
        add_sample(adaptation, (struct rate_sample){.baud = wanted, .losses = 1, .first_at = now});
    }
    if (now - adaptation->changed_at > PROVEN) {
        adaptation->steps_up = 0;
    }
    adaptation->bucket = 0;
    adaptation->changed_at = now;
}

bool adaptation_wants_search(const struct rate_adaptation *adaptation, nanos now)
{
    nanos quiet_since = max_nanos(adaptation->changed_at, adaptation->fault_at);
    return now - quiet_since > quiet_time_needed(adaptation);
}

void adaptation_note_search(struct rate_adaptation *adaptation, uint32_t reached, nanos now)
{
    for (size_t i = 0; i < COUNT_OF(adaptation->samples); i++) {
        if (adaptation->samples[i].baud <= reached) {
            adaptation->samples[i].baud = 0;
        }
    }
    adaptation->is_on_trial = false;
    adaptation->steps_up++;
    adaptation->bucket = 0;
    adaptation->changed_at = now;
}

void adaptation_note_ceiling(struct rate_adaptation *adaptation)
{
    adaptation->steps_up = STEPS_FOR_CEILING;
}
