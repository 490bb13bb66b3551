/* The sound against the picture, with a modelled speaker on a virtual clock. Each block of samples
 * holds its own time, so the model knows which moment of the feed is being heard. */
#include <math.h>
#include <stdio.h>

#include "base/count.h"
#include "base/random.h"
#include "host/sound/sync.h"
#include "tests/support/unit.h"

#define LATENCY (60 * MILLISECOND)
#define JITTER  (8 * MILLISECOND) /* each way, of the latency that the speaker reports */
#define HOUR    (3600 * SECOND)

static struct model {
    struct speaker speaker;
    double clock_rate; /* against the picture's */
    double speed;
    int64_t starts[SPEAKER_BLOCKS]; /* of the queued blocks, the oldest first */
    int blocks;
    double played; /* samples of them */
    int flushes;
    double fastest_change;
} model;

static struct sync follower;
static struct random noise;
static nanos picture_time;

static void write_block(struct speaker *speaker, const struct sample *block)
{
    (void)speaker;
    assert_true(model.blocks < SPEAKER_BLOCKS);
    memcpy(&model.starts[model.blocks++], block, sizeof *model.starts);
}

static void flush(struct speaker *speaker)
{
    (void)speaker;
    model.blocks = 0;
    model.played = 0;
    model.flushes++;
}

static void set_speed(struct speaker *speaker, double speed)
{
    (void)speaker;
    model.speed = speed;
    model.fastest_change = fmax(model.fastest_change, fabs(speed - 1));
}

static void stamp(void *context, int64_t start, struct sample *samples, int count)
{
    (void)context, (void)count;
    memcpy(samples, &start, sizeof start);
}

static void begin(double ppm)
{
    static const struct speaker_ops ops = {
        .write = write_block, .flush = flush, .set_speed = set_speed};

    model = (struct model){.speaker = {&ops}, .clock_rate = 1 + ppm * 1e-6, .speed = 1};
    follower = (struct sync){.speaker = &model.speaker, .read = stamp};
    noise = (struct random){1};
    picture_time = 0;
}

static void let_time_pass(nanos time)
{
    picture_time += time;
    model.played += to_seconds(time) * SOUND_RATE * model.clock_rate * model.speed;
    while (model.played >= BLOCK_SAMPLES && model.blocks > 0) {
        model.played -= BLOCK_SAMPLES;
        model.blocks--;
        memmove(model.starts, model.starts + 1, (size_t)model.blocks * sizeof *model.starts);
    }
}

static nanos random_time(nanos limit)
{
    return (nanos)(random_fraction(&noise) * (double)limit);
}

/* Returns by how much the sound is behind the picture afterwards. */
static nanos step(void)
{
    int queued = model.blocks * BLOCK_SAMPLES - (int)model.played;
    struct speaker_state state = {.queued = queued > 0 ? queued : 0,
                                  .latency = LATENCY - JITTER + random_time(2 * JITTER)};
    sync_step(&follower, state, picture_time);
    let_time_pass(SYNC_PERIOD + random_time(SYNC_PERIOD));
    assert_true(model.blocks > 0);
    return picture_time - (time_of_samples(model.starts[0] + (int64_t)model.played) - LATENCY);
}

static nanos worst_error_in(nanos time)
{
    nanos worst = 0;
    for (nanos end = picture_time + time; picture_time < end;) {
        nanos error = step();
        worst = max_nanos(worst, max_nanos(error, -error));
    }
    return worst;
}

TEST(an_hour_has_no_drift_and_no_jump)
{
    static const double ppm[] = {-500, 0, 500};
    for (size_t i = 0; i < COUNT_OF(ppm); i++) {
        begin(ppm[i]);
        assert_in_range(worst_error_in(10 * SECOND), 0, JITTER + MILLISECOND);
        nanos worst = worst_error_in(HOUR);
        printf("%+.0f ppm: at most %.1f ms\n", ppm[i], to_milliseconds(worst));
        assert_in_range(worst, 0, 3 * MILLISECOND);
        assert_int_equal(model.flushes, 0);
        assert_true(model.fastest_change < 0.0031);
    }
}

TEST(it_follows_the_picture_when_that_slips_or_jumps)
{
    static const nanos slips[] = {30 * MILLISECOND, -30 * MILLISECOND, 2 * SECOND, -2 * SECOND};
    for (size_t i = 0; i < COUNT_OF(slips); i++) {
        begin(100);
        worst_error_in(5 * SECOND);
        picture_time += slips[i];
        assert_in_range(worst_error_in(SECOND / 4), 0, 45 * MILLISECOND);
        assert_in_range(worst_error_in(SECOND), 0, JITTER + MILLISECOND);
        assert_int_equal(model.flushes, 1);
    }
}

TEST(a_pause_is_silent_and_a_late_thread_costs_no_offset)
{
    begin(100);
    worst_error_in(SECOND);
    sync_stop(&follower);
    assert_int_equal(model.blocks, 0);
    assert_in_range(worst_error_in(SECOND), 0, JITTER + MILLISECOND);

    let_time_pass(SPEAKER_BLOCKS * time_of_samples(BLOCK_SAMPLES));
    assert_int_equal(model.blocks, 0);
    assert_in_range(worst_error_in(SECOND), 0, JITTER + MILLISECOND);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_hour_has_no_drift_and_no_jump),
        cmocka_unit_test(it_follows_the_picture_when_that_slips_or_jumps),
        cmocka_unit_test(a_pause_is_silent_and_a_late_thread_costs_no_offset),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
