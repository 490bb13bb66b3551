/* One pass of the `tiles` codec: fit, weigh, choose, write, and decode what was written. */
#include "host/encode/tiles/encoder.h"

#include <stdlib.h>

#include "host/encode/tiles/mode_decision.h"
#include "host/encode/tiles/writer.h"
#include "proto/framing.h"

#define LASTING_WEIGHT  3.0F  /* the extra weight of a tile whose source does not change */
#define LASTING_CHANGE  16.0F /* the change that halves that, in the error that a bit buys */
#define ACTIVITY_MEMORY 0.5F

enum {
    MIN_LOOKAHEAD = 2, /* fewer frames tell less than the past does */
    MAX_PLANS = 3,
};

struct tiles_encoder {
    struct encoder encoder;
    const struct board_info *board;
    tile_fit_function *fit;
    int columns;
    int count;
    struct picture last_source;
    float *activity; /* how much each tile's source has been changing */
    void *rows;      /* of the next two */
    struct tile_pixels pixels;
    struct tile_fits fits;
    struct tile_lookahead lookahead;
    struct tile_chooser chooser;
    struct tile_writer writer;
    uint8_t payload[MAX_PAYLOAD + TILE_MAX_BYTES];
};

static size_t tile_origin(const struct tiles_encoder *self, int index)
{
    int x = index % self->columns * TILE_SIDE;
    int y = index / self->columns * TILE_SIDE;
    return (size_t)y * (size_t)self->board->width + (size_t)x;
}

static size_t pixel_offset(const struct tiles_encoder *self, int pixel)
{
    return (size_t)(pixel % TILE_SIDE) * (size_t)self->board->width + (size_t)(pixel / TILE_SIDE);
}

static void fit_picture(struct tiles_encoder *self, const struct picture *source,
                        const uint16_t *exact, const uint16_t *shown)
{
    for (int index = 0; index < self->count; index++) {
        size_t origin = tile_origin(self, index);
        for (int p = 0; p < TILE_PIXELS; p++) {
            size_t at = origin + pixel_offset(self, p);
            const uint8_t *rgb = source->rgb + at * CHANNELS;
            self->pixels.source[p][index] =
                rgb[RED] | rgb[GREEN] << TILE_CHANNEL_BITS | rgb[BLUE] << 2 * TILE_CHANNEL_BITS;
            self->pixels.exact[p][index] = exact[at];
            self->pixels.shown[p][index] = shown[at];
        }
    }
    self->fit(&self->pixels, self->count, &self->fits);
}

static void note_activity(struct tiles_encoder *self, const struct picture *source)
{
    for (int index = 0; index < self->count; index++) {
        size_t origin = tile_origin(self, index);
        int change = 0;
        for (int row = 0; row < TILE_SIDE; row++) {
            size_t at = (origin + pixel_offset(self, row)) * CHANNELS;
            for (size_t i = at; i < at + TILE_SIDE * CHANNELS; i++) {
                int difference = source->rgb[i] - self->last_source.rgb[i];
                change += difference * difference;
            }
        }
        float *activity = &self->activity[index];
        *activity = *activity * ACTIVITY_MEMORY + (float)change * (1 - ACTIVITY_MEMORY);
    }
    picture_copy(&self->last_source, source);
}

/* For when the frames ahead are not known. Detail in a tile that has been quiet is likely to be
 * seen for many frames, and in a busy one for a single frame. */
static void weigh_by_activity(struct tiles_encoder *self)
{
    const struct tile_chooser *chooser = &self->chooser;
    double error_per_bit = chooser->lambda * usage_price(chooser->per_bit, &chooser->prices);
    float scale = LASTING_CHANGE * (float)error_per_bit + 1;
    for (int index = 0; index < self->count; index++) {
        float weight = 1 + LASTING_WEIGHT * scale / (scale + self->activity[index]);
        for (int mode = 0; mode < TILE_CHOICES && self->fits.error[TILE_SKIP][index] > 0; mode++) {
            self->fits.error[mode][index] *= weight;
        }
    }
}

/* False if the frames ahead make no tile worth sending. */
static bool choose_by_lookahead(struct tiles_encoder *self, const struct encode_job *job)
{
    struct tile_lookahead *lookahead = &self->lookahead;
    struct tile_prices prices = tile_usual_prices(&self->chooser);
    tile_lookahead_plan(lookahead, job, &self->fits, &prices);
    fit_picture(self, &lookahead->goal, lookahead->exact_goal, job->shown);
    tile_lookahead_weigh(lookahead, &self->fits);
    return tile_choose_within_budget(&self->chooser, job, &self->fits, self->count);
}

static void choose(struct tiles_encoder *self, const struct encode_job *job)
{
    fit_picture(self, job->source, job->exact, job->shown);
    if (tile_choose_exact(&self->chooser, job, &self->fits, self->count)) {
        return;
    }
    if (job->lookahead_count >= MIN_LOOKAHEAD && job->budget.hold == 0) {
        for (int plans = 1; choose_by_lookahead(self, job); plans++) {
            if (!self->chooser.was_much_finer || plans == MAX_PLANS) {
                return;
            }
            fit_picture(self, job->source, job->exact, job->shown);
        }
        fit_picture(self, job->source, job->exact, job->shown);
    }
    weigh_by_activity(self);
    tile_choose_within_budget(&self->chooser, job, &self->fits, self->count);
}

/* The panel's picture comes from the firmware's own decoder, so the two cannot drift apart. */
static void send_packet(struct tiles_encoder *self, const struct encode_job *job, uint8_t flags)
{
    const struct board_info *board = self->board;
    size_t size = bits_finish(&self->writer.stream);
    struct usage usage = usage_of_payload(board, job, size);

    struct tile_reader reader;
    tile_reader_start(&reader, self->payload, size, (uint16_t)self->count);
    struct tile tile;
    int joining_index = -1;
    while (tile_read(&reader, &tile) == TILE_READY) {
        uint16_t *shown = job->shown + tile_origin(self, tile.index);
        for (int p = 0; p < TILE_PIXELS; p++) {
            shown[pixel_offset(self, p)] = tile.pixels[p];
        }
        bool starts_window = tile.index != joining_index || tile.index % self->columns == 0;
        usage_add(&usage, usage_of_work(board, WORK_ADDRESS_WINDOW, board->address_bytes),
                  starts_window);
        usage_add(&usage, usage_of_work(board, WORK_TILE + tile.mode, TILE_RAW_BYTES), 1);
        joining_index = tile.index + 1;
    }
    job->sink(job->sink_context, MESSAGE_TILES | flags, self->payload, size,
              usage_board_time(usage));
    tile_writer_start(&self->writer, self->payload);
}

static void write_chosen(struct tiles_encoder *self, const struct encode_job *job)
{
    const struct tile_chooser *chooser = &self->chooser;
    struct tile_writer *writer = &self->writer;
    tile_writer_start(writer, self->payload);
    for (int i = 0; i < chooser->count; i++) {
        if (chooser->modes[i] == TILE_SKIP) {
            continue;
        }
        int index = chooser->candidates[i].index;
        struct tile_writer before = *writer;
        tile_write(writer, &self->pixels, &self->fits, index, chooser->modes[i]);
        if (writer->stream.size > job->payload_limit) {
            *writer = before;
            send_packet(self, job, 0);
            tile_write(writer, &self->pixels, &self->fits, index, chooser->modes[i]);
        }
    }
    if (writer->stream.size > 0) {
        send_packet(self, job, HEAD_FRAME_END);
    }
}

static void encode(struct encoder *encoder, const struct encode_job *job)
{
    struct tiles_encoder *self = (struct tiles_encoder *)encoder;
    note_activity(self, job->source);
    choose(self, job);
    write_chosen(self, job);
}

double tiles_exact_duration(struct encoder *encoder, const struct encode_job *job)
{
    struct tiles_encoder *self = (struct tiles_encoder *)encoder;
    struct encode_job own = *job;
    own.must_be_exact = true;
    choose(self, &own);
    return tile_chosen_duration(&self->chooser);
}

static tile_fit_function *fastest_fit(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) {
        return tile_fit_avx2;
    }
#endif
    return tile_fit_vector;
}

static void destroy(struct encoder *encoder)
{
    struct tiles_encoder *self = (struct tiles_encoder *)encoder;
    tile_chooser_free(&self->chooser);
    free(self->rows);
    tile_lookahead_free(&self->lookahead);
    free(self->activity);
    picture_free(&self->last_source);
    free(self);
}

struct encoder *tiles_encoder_create(const struct board_info *board)
{
    static const struct encoder_ops ops = {encode, destroy, NULL};

    struct tiles_encoder *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    self->encoder = (struct encoder){.ops = &ops, .name = "tiles", .uses_lookahead = true};
    self->board = board;
    self->fit = fastest_fit();
    self->columns = board->width / TILE_SIDE;
    self->count = self->columns * (board->height / TILE_SIDE);
    self->activity = calloc((size_t)self->count, sizeof *self->activity);
    self->rows = tile_rows_alloc(&self->pixels, &self->fits, self->count);
    if (self->activity == NULL || self->rows == NULL ||
        !picture_alloc(&self->last_source, board->width, board->height) ||
        !tile_lookahead_start(&self->lookahead, board) ||
        !tile_chooser_start(&self->chooser, board, self->count)) {
        destroy(&self->encoder);
        return NULL;
    }
    return &self->encoder;
}
