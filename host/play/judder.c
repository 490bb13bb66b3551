#include "host/play/judder.h"

#define STEP     (100 * MICROSECOND)
#define EARLIEST (-2 * SECOND)

/* Outside the histogram for an offset that is seconds from its time. */
static int64_t bin_of(nanos offset)
{
    return (offset - EARLIEST + STEP / 2) / STEP;
}

void judder_add(struct judder *judder, const struct outcome *outcome)
{
    judder->frames_dropped += !outcome->was_shown;
    if (outcome->was_drawn) {
        judder->frames_drawn++;
        judder->bins[max_nanos(min_nanos(bin_of(outcome->offset), JUDDER_BINS - 1), 0)]++;
    }
}

nanos judder_beat(const struct judder *judder)
{
    int64_t counted = 0;
    for (int bin = 0; judder->frames_drawn > 0 && bin < JUDDER_BINS; bin++) {
        counted += judder->bins[bin];
        if (2 * counted > judder->frames_drawn) {
            return EARLIEST + bin * STEP;
        }
    }
    return 0;
}

double judder_on_beat(const struct judder *judder, nanos beat)
{
    /* The first and last bins hold all that is out of range, which is on no beat. */
    int64_t first = max_nanos(bin_of(beat - BEAT_TOLERANCE), 1);
    int64_t last = min_nanos(bin_of(beat + BEAT_TOLERANCE), JUDDER_BINS - 2);
    int64_t on_beat = 0;
    for (int64_t bin = first; bin <= last; bin++) {
        on_beat += judder->bins[bin];
    }
    int64_t frames = judder->frames_drawn + judder->frames_dropped;
    return frames > 0 ? (double)on_beat / (double)frames : 1;
}
