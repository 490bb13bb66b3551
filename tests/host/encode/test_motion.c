/* The parts of the `motion` codec. */
#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "base/random.h"
#include "host/encode/motion/encoder.h"
#include "host/encode/motion/range_encoder.h"
#include "host/encode/motion/target.h"
#include "media/dither/dither.h"
#include "tests/host/encode/encoder_rig.h"
#include "tests/support/clip.h"
#include "tests/support/unit.h"

static const struct motion_format usual = {MOTION_WIDTH, MOTION_HEIGHT, MIN_STORES, false};

enum {
    SAMPLES = MOTION_WIDTH * MOTION_HEIGHT
};

TEST(the_range_coder_returns_every_bit_and_wastes_hardly_any)
{
    enum {
        MAX_BITS = 3000
    };
    struct random random = {1};
    for (int round = 0; round < 400; round++) {
        bool bits[MAX_BITS];
        uint8_t payload[MAX_PAYLOAD];
        uint32_t count = random_below(&random, MAX_BITS);
        double of_one = pow(random_fraction(&random), 3);
        double information = 0;
        struct probs probs = PROB_INITIAL;
        struct range_encoder encoder;
        range_encoder_start(&encoder, payload, sizeof payload);
        for (uint32_t i = 0; i < count; i++) {
            bits[i] = (random_fraction(&random) < of_one) != (round % 2 == 0);
            information +=
                PROB_BITS - log2(bits[i] ? (1 << PROB_BITS) - probs.p_zero : probs.p_zero);
            range_encode(&encoder, probs.p_zero, bits[i]);
            prob_adapt(&probs, bits[i]);
        }
        size_t size = range_encoder_finish(&encoder);
        assert_true((double)size < information / CHAR_BIT + 2);

        struct range_decoder decoder;
        probs = PROB_INITIAL;
        range_decoder_start(&decoder, payload, size);
        for (uint32_t i = 0; i < count; i++) {
            assert_int_equal(range_decode(&decoder, &probs), bits[i]);
        }
    }
}

static double true_wave(int size, int frequency, int position)
{
    return sqrt((frequency == 0 ? 1.0 : 2.0) / size) *
           cos((2 * position + 1) * frequency * M_PI / (2 * size));
}

TEST(each_level_adds_its_own_cosine)
{
    for (int log2_size = B4_LOG2; log2_size <= MB_LOG2; log2_size++) {
        int size = 1 << log2_size;
        for (int which = 0; which < size * size; which++) {
            int16_t levels[LEVEL_STRIDE * MB_SIZE] = {0};
            uint8_t out[MB_SIZE * MOTION_WIDTH];
            int u = which % size;
            int v = which / size;
            levels[v * LEVEL_STRIDE + u] = (int16_t)(-25 * size);
            memset(out, MID_SAMPLE, sizeof out);
            inverse_dct_add(levels, u + v, 1 << STEP_FRACTION_BITS, log2_size, out, MOTION_WIDTH);
            for (int at = 0; at < size * size; at++) {
                int x = at % size;
                int y = at / size;
                double wanted =
                    MID_SAMPLE - 25 * size * true_wave(size, u, x) * true_wave(size, v, y);
                assert_true(fabs(out[y * MOTION_WIDTH + x] - wanted) < 1.1);
            }
        }
    }
}

static double smooth_picture(double x, double y)
{
    return MID_SAMPLE + 50 * sin(x / 2) + 50 * cos(y / 3);
}

TEST(a_vector_moves_the_picture_by_eighths_of_a_pixel)
{
    static _Alignas(uint32_t) uint8_t plane[PLANES * SAMPLES];
    for (int y = 0; y < MOTION_HEIGHT; y++) {
        for (int x = 0; x < MOTION_WIDTH; x++) {
            plane[y * MOTION_WIDTH + x] = (uint8_t)lround(smooth_picture(x, y));
        }
    }
    struct block block = {32, 16, MB_LOG2};
    _Alignas(uint32_t) uint8_t out[PLANES * MB_PIXELS];
    for (int step = -20; step < 300; step++) {
        struct mv mv = clamped_mv(step % 21, step / 21 - 4);
        motion_compensate(&usual, plane, block, mv, out, MB_SIZE, MB_PIXELS);
        for (int at = 0; at < MB_PIXELS; at++) {
            int x = at % MB_SIZE;
            int y = at / MB_SIZE;
            double wanted = smooth_picture(block.x + x + mv.x / 8.0, block.y + y + mv.y / 8.0);
            assert_true(fabs(out[at] - wanted) < 2.5);
        }
    }
}

/* The formula of docs/motion.md, as it stands. */
static uint8_t plain_prediction(const struct motion_format *format, const uint8_t *plane, int x,
                                int y, struct mv mv)
{
    int sum = 0;
    for (int j = 0; j < MC_TAPS; j++) {
        for (int i = 0; i < MC_TAPS; i++) {
            int column = clamp_int(x + (mv.x >> 3) + i - 2, 0, format->width - 1);
            int row = clamp_int(y + (mv.y >> 3) + j - 2, 0, format->height - 1);
            sum += mc_filters[mv.x & 7][i] * mc_filters[mv.y & 7][j] *
                   plane[row * format->width + column];
        }
    }
    return clamp_sample((sum + 2048) >> 12);
}

static struct mv any_mv(struct random *random)
{
    struct mv mv;
    random_fill(random, (uint8_t *)&mv, sizeof mv);
    return clamped_mv(random_below(random, 3) == 0 ? mv.x & -MV_PHASES : mv.x,
                      random_below(random, 3) == 0 ? mv.y & -MV_PHASES : mv.y);
}

/* The frame is so small that most blocks reach over an edge. Black and white give the largest sums.
 */
TEST(inter_prediction_is_as_its_formula_says)
{
    enum {
        WIDTH = 32,
        HEIGHT = 16,
        PLANE = WIDTH * HEIGHT,
    };
    static const struct motion_format format = {WIDTH, HEIGHT, MIN_STORES, false};
    _Alignas(uint32_t) uint8_t frames[MAX_REFS + 1][PLANES * PLANE];
    struct random random = {2};
    random_fill(&random, frames[0], sizeof frames[0]);
    for (int i = 0; i < PLANES * PLANE; i++) {
        frames[1][i] = (uint8_t)(UINT8_MAX * random_below(&random, 2));
    }
    for (int round = 0; round < 3000; round++) {
        int log2_size = B4_LOG2 + round % BLOCK_SIZES;
        int size = 1 << log2_size;
        struct block block = {(int)random_below(&random, WIDTH) & -size,
                              (int)random_below(&random, HEIGHT) & -size, log2_size};
        struct motion motion = {.refs = (uint8_t)random_below(&random, REF_BOTH + 1)};
        motion.mvs[0] = any_mv(&random);
        motion.mvs[1] = any_mv(&random);
        predict_inter(&format, (const uint8_t *[]){frames[0], frames[1]}, block, &motion,
                      frames[2]);
        for (int i = 0; i < PLANES * size * size; i++) {
            int plane = i / (size * size) * PLANE;
            int x = block.x + i % size;
            int y = block.y + i / size % size;
            int first = plain_prediction(&format, frames[0] + plane, x, y, motion.mvs[0]);
            int second = plain_prediction(&format, frames[1] + plane, x, y, motion.mvs[1]);
            const int wanted[] = {first, second, (int)rint((first + second) / 2.0)};
            assert_int_equal(frames[2][plane + y * WIDTH + x], wanted[motion.refs]);
        }
    }
}

TEST(a_board_with_short_packets_gets_none_longer)
{
    struct clip clip = clip_make(CLIP_NOISE, MOTION_WIDTH, MOTION_HEIGHT, 2);
    struct encoder_rig *rig = rig_create(MOTION_WIDTH, MOTION_HEIGHT);
    rig->board.longest_payload = rig->payload_limit = MIN_PAYLOAD_LIMIT;
    struct encoder *encoder = motion_encoder_create(&rig->board);
    for (size_t i = 0; i < clip.count; i++) {
        rig_encode(rig, encoder, &clip.frames[i].picture, 10000);
        assert_in_range(rig->longest_payload, MIN_PAYLOAD_LIMIT / 2, MIN_PAYLOAD_LIMIT);
    }
    encoder_destroy(encoder);
    free(rig);
    clip_free(&clip);
}

TEST(the_board_dithers_grey_just_as_the_host_does)
{
    static uint8_t frame[PLANES * SAMPLES];
    struct dither_lut dither_lut;
    struct picture grey;
    assert_true(picture_alloc(&grey, MOTION_WIDTH, MOTION_HEIGHT));
    for (size_t i = 0; i < picture_bytes(&grey); i++) {
        grey.rgb[i] = (uint8_t)(i / CHANNELS * 7);
    }
    frame_from_picture(&grey, frame);
    dither_lut_fill(&dither_lut);
    for (int dithers = 0; dithers < 2; dithers++) {
        uint16_t wanted[SAMPLES];
        uint16_t rect[RECT_PIXELS];
        dither_rgb565(&grey, dithers ? DITHER_ORDERED : DITHER_NONE, wanted);
        for (int row = 0; row < MOTION_HEIGHT / RECT_HEIGHT; row++) {
            render_rect(&dither_lut, &usual, frame, 1, row, dithers, rect);
            for (int i = 0; i < RECT_PIXELS; i++) {
                int y = row * RECT_HEIGHT + i % RECT_HEIGHT;
                assert_int_equal(rect[i], wanted[y * MOTION_WIDTH + RECT_WIDTH + i / RECT_HEIGHT]);
            }
        }
    }
    picture_free(&grey);
}

struct rect_count {
    struct motion_format format;
    int rects;
};

static void check_rect_place(void *context, int x, int y, bool joins, const uint16_t *pixels)
{
    (void)pixels;
    struct rect_count *count = context;
    assert_in_range(x, joins ? RECT_WIDTH : 0, count->format.width - RECT_WIDTH);
    assert_in_range(y, 0, count->format.height - RECT_HEIGHT);
    count->rects++;
}

/* Runs of ones give the largest levels and motion vectors. Returns the rectangles drawn. */
static int decode_any_bytes(struct motion_format format, unsigned tools, struct random *random)
{
    static struct motion_decoder decoder;
    struct rect_count count = {format, 0};
    void *ram = malloc(motion_stream_ram(&format));
    motion_decoder_start(&decoder, &format, ram);
    for (int round = 0; round < 40; round++) {
        uint8_t payload[MAX_PAYLOAD];
        size_t size = STREAM_HEADER_SIZE + random_below(random, sizeof payload - 1);
        random_fill(random, payload, size);
        if (round == 0) {
            payload[0] = STREAM_HEADER_MARK;
            payload[1] = (uint8_t)tools;
        } else if (round % 3 == 0) {
            memset(payload + size / 8, UINT8_MAX, size / 2);
        }
        motion_decode(&decoder, payload, size,
                      &(struct motion_sink){.context = &count, .draw = check_rect_place});
    }
    assert_int_equal(decoder.stream.tools, tools);
    free(ram);
    return count.rects;
}

/* The sanitizers judge this too. */
TEST(any_bytes_are_safe_to_decode)
{
    struct random random = {4};
    int rects[2] = {0, 0};
    for (int stores = MIN_STORES; stores <= MAX_STORES; stores++) {
        struct motion_format format = {MB_SIZE * (1 + stores % 4), MB_SIZE * (1 + stores % 3),
                                       stores, true};
        rects[0] += decode_any_bytes(format, 0, &random);
        rects[1] += decode_any_bytes(format, KNOWN_TOOLS, &random);
    }
    assert_true(rects[0] > 500 && rects[1] > 500);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_range_coder_returns_every_bit_and_wastes_hardly_any),
        cmocka_unit_test(each_level_adds_its_own_cosine),
        cmocka_unit_test(a_vector_moves_the_picture_by_eighths_of_a_pixel),
        cmocka_unit_test(inter_prediction_is_as_its_formula_says),
        cmocka_unit_test(a_board_with_short_packets_gets_none_longer),
        cmocka_unit_test(the_board_dithers_grey_just_as_the_host_does),
        cmocka_unit_test(any_bytes_are_safe_to_decode),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
