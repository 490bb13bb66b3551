#include "host/encode/tiles/lookahead.h"

#include <float.h>
#include <string.h>

#include "proto/dither.h"

#define USUAL_LEAD_BITS 12.0F /* for a tile's skip count and central colour */

enum {
    MAX_FRAMES = 8, /* sixteen gain nothing, for three times the work */
    ROW_BYTES = TILE_SIDE * CHANNELS,
    SAMPLES = TILE_PIXELS * CHANNELS,
};

/* Arrays that go by a tile's life have at [n] the figure for a life of n frames. */
struct tile_outlook {
    float skip_cost;
    float cost_by_life[MAX_FRAMES + 1]; /* of a tile that is sent now, apart from its fit */
};

struct samples {
    uint8_t of[SAMPLES]; /* row by row */
};

static float smaller(float a, float b)
{
    return a < b ? a : b;
}

static float distance(const struct samples *a, const struct samples *b)
{
    int sum = 0;
    for (int i = 0; i < SAMPLES; i++) {
        int difference = a->of[i] - b->of[i];
        sum += difference * difference;
    }
    return (float)sum;
}

static void read_samples(const struct picture *picture, int x, int y, struct samples *samples)
{
    for (int row = 0; row < TILE_SIDE; row++) {
        memcpy(samples->of + row * ROW_BYTES, picture_at(picture, x, y + row), ROW_BYTES);
    }
}

static void read_shown(const struct encode_job *job, int x, int y, struct samples *samples)
{
    for (int p = 0; p < TILE_PIXELS; p++) {
        uint16_t colour = job->shown[(y + p / TILE_SIDE) * job->source->width + x + p % TILE_SIDE];
        uint8_t *rgb = samples->of + p * CHANNELS;
        rgb[RED] = (uint8_t)RGB565_WIDEN5(rgb565_red(colour));
        rgb[GREEN] = (uint8_t)RGB565_WIDEN6(rgb565_green(colour));
        rgb[BLUE] = (uint8_t)RGB565_WIDEN5(rgb565_blue(colour));
    }
}

/* The cost of the best mode for each life. The tile is taken to stay as hard to fit as it is. */
static void price_lives(const struct tile_fits *fits, int index, const struct tile_prices *prices,
                        int count, float *costs)
{
    for (int life = 1; life <= count; life++) {
        costs[life] = FLT_MAX;
    }
    for (int mode = 0; mode < TILE_MODES; mode++) {
        float price =
            (fits->bits[mode][index] + USUAL_LEAD_BITS) * prices->bit + prices->mode[mode];
        for (int life = 1; life <= count; life++) {
            costs[life] = smaller(costs[life], (float)life * fits->error[mode][index] + price);
        }
    }
}

/* Sets cost_from[n] to the least cost of the frames from n on, if the tile is sent in frame n.
 * Returns the best life for frame 0. The error of n frames about their mean is the sum of the
 * distances between each two, over n. */
static int plan_lives(const struct samples *frames, int count, const float *send_costs,
                      float *cost_from)
{
    float distances[MAX_FRAMES] = {0}; /* between each two of the frames from `first` to there */
    int best_life = 1;
    cost_from[count] = 0;
    for (int first = count - 1; first >= 0; first--) {
        float from_first = 0;
        cost_from[first] = send_costs[1] + cost_from[first + 1];
        best_life = 1;
        for (int last = first + 1; last < count; last++) {
            int life = last - first + 1;
            from_first += distance(&frames[first], &frames[last]);
            distances[last] += from_first;
            float cost = send_costs[life] + distances[last] / (float)life + cost_from[last + 1];
            if (cost < cost_from[first]) {
                cost_from[first] = cost;
                best_life = life;
            }
        }
    }
    return best_life;
}

static void take_mean(const struct samples *frames, int count, struct samples *mean)
{
    uint16_t sums[SAMPLES] = {0};
    for (int frame = 0; frame < count; frame++) {
        for (int i = 0; i < SAMPLES; i++) {
            sums[i] += frames[frame].of[i];
        }
    }
    for (int i = 0; i < SAMPLES; i++) {
        mean->of[i] = (uint8_t)((float)sums[i] / (float)count + 0.5F);
    }
}

/* For each life: the error of leaving `stays` up for so long, and the cost of all after that. */
static void cost_lives(const struct samples *stays, const struct samples *frames, int count,
                       const float *cost_from, float *costs)
{
    float error = 0;
    for (int life = 1; life <= count; life++) {
        error += distance(stays, &frames[life - 1]);
        costs[life] = error + cost_from[life];
    }
}

static float least_cost(const float *cost_by_life, int count, float error_per_frame)
{
    float least = FLT_MAX;
    for (int life = 1; life <= count; life++) {
        least = smaller(least, cost_by_life[life] + (float)life * error_per_frame);
    }
    return least;
}

static void plan_tile(struct tile_lookahead *lookahead, const struct encode_job *job,
                      const struct tile_fits *fits, const struct tile_prices *prices, int index)
{
    struct tile_outlook *outlook = &lookahead->outlooks[index];
    int count = lookahead->frame_count;
    int x = index % (job->source->width / TILE_SIDE) * TILE_SIDE;
    int y = index / (job->source->width / TILE_SIDE) * TILE_SIDE;
    struct samples frames[MAX_FRAMES];
    read_samples(job->source, x, y, &frames[0]);
    for (int frame = 1; frame < count; frame++) {
        read_samples(job->lookahead[frame - 1], x, y, &frames[frame]);
    }
    float send_costs[MAX_FRAMES + 1] = {0};
    float cost_from[MAX_FRAMES + 1];
    price_lives(fits, index, prices, count, send_costs);
    struct samples goal;
    int life = plan_lives(frames, count, send_costs, cost_from);
    take_mean(frames, life, &goal);
    cost_lives(&goal, frames, count, cost_from, outlook->cost_by_life);
    for (int row = 0; row < TILE_SIDE; row++) {
        memcpy(picture_at(&lookahead->goal, x, y + row), goal.of + row * ROW_BYTES, ROW_BYTES);
    }

    /* The fits leave out the error that even an exact tile has, so this must too. */
    struct samples shown;
    float skip_costs[MAX_FRAMES + 1];
    read_shown(job, x, y, &shown);
    cost_lives(&shown, frames, count, cost_from, skip_costs);
    outlook->skip_cost =
        least_cost(skip_costs, count, fits->error[TILE_SKIP][index] - distance(&shown, frames));
}

/* A pixel that is as in the source keeps its colour, whichever dither gave that. */
static void reduce_goal(struct tile_lookahead *lookahead, const struct encode_job *job)
{
    uint16_t five_bits[DITHER_VALUES];
    uint16_t six_bits[DITHER_VALUES];
    dither_fill_table(five_bits, RGB565_MAX5);
    dither_fill_table(six_bits, RGB565_MAX6);
    for (int y = 0, at = 0; y < job->source->height; y++) {
        for (int x = 0; x < job->source->width; x++, at++) {
            const uint8_t *rgb = picture_at(&lookahead->goal, x, y);
            if (memcmp(rgb, picture_at(job->source, x, y), CHANNELS) == 0) {
                lookahead->exact_goal[at] = job->exact[at];
                continue;
            }
            int threshold = job->is_dithered ? dither_threshold(x, y) : DITHER_NEAREST;
            lookahead->exact_goal[at] = rgb565_pack(dither_level(five_bits, rgb[RED], threshold),
                                                    dither_level(six_bits, rgb[GREEN], threshold),
                                                    dither_level(five_bits, rgb[BLUE], threshold));
        }
    }
}

static int tile_count(const struct tile_lookahead *lookahead)
{
    return (int)(picture_pixels(&lookahead->goal) / TILE_PIXELS);
}

void tile_lookahead_plan(struct tile_lookahead *lookahead, const struct encode_job *job,
                         const struct tile_fits *fits, const struct tile_prices *prices)
{
    lookahead->frame_count =
        job->lookahead_count < MAX_FRAMES ? job->lookahead_count + 1 : MAX_FRAMES;
    picture_copy(&lookahead->goal, job->source);
    for (int index = 0; index < tile_count(lookahead); index++) {
        if (fits->error[TILE_SKIP][index] > 0) {
            plan_tile(lookahead, job, fits, prices, index);
        }
    }
    reduce_goal(lookahead, job);
}

static void weigh_tile(const struct tile_lookahead *lookahead, struct tile_fits *fits, int index)
{
    const struct tile_outlook *outlook = &lookahead->outlooks[index];
    float least = least_cost(outlook->cost_by_life, lookahead->frame_count, 0);
    for (int mode = 0; mode < TILE_MODES; mode++) {
        float *error = &fits->error[mode][index];
        *error = least_cost(outlook->cost_by_life, lookahead->frame_count, *error) - least;
    }
    fits->error[TILE_SKIP][index] = outlook->skip_cost - smaller(least, outlook->skip_cost);
}

void tile_lookahead_weigh(const struct tile_lookahead *lookahead, struct tile_fits *fits)
{
    for (int index = 0; index < tile_count(lookahead); index++) {
        if (fits->error[TILE_SKIP][index] > 0) {
            weigh_tile(lookahead, fits, index);
        }
    }
}

bool tile_lookahead_start(struct tile_lookahead *lookahead, const struct board_info *board)
{
    size_t pixels = (size_t)board->width * (size_t)board->height;
    lookahead->outlooks = calloc(pixels / TILE_PIXELS, sizeof *lookahead->outlooks);
    lookahead->exact_goal = calloc(pixels, sizeof *lookahead->exact_goal);
    return lookahead->outlooks != NULL && lookahead->exact_goal != NULL &&
           picture_alloc(&lookahead->goal, board->width, board->height);
}

void tile_lookahead_free(struct tile_lookahead *lookahead)
{
    free(lookahead->outlooks);
    free(lookahead->exact_goal);
    picture_free(&lookahead->goal);
}
