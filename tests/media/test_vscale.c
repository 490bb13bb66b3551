#include "base/random.h"
#include "media/scale/resample.h"
#include "tests/support/unit.h"

enum {
    SIDE = 600,
    STRIDE = 2 * SIDE + 1, /* odd, so that wide samples are unaligned */
    ROUNDS = 300,
};

static uint8_t samples[SIDE * STRIDE];

TEST(the_simd_filter_equals_the_c_one)
{
    struct random random = {1};
    struct filter filter = {0};
    random_fill(&random, samples, sizeof samples);
    for (int round = 0; round < ROUNDS; round++) {
        int rows = 1 + (int)random_below(&random, SIDE);
        int outputs = 1 + (int)random_below(&random, 100);
        int output = (int)random_below(&random, (uint32_t)outputs);
        struct plane plane = {samples, STRIDE, 1 + (int)random_below(&random, SIDE), round % 2};
        assert_true(filter_init(&filter, rows, 0, rows, outputs, false));

        float simd[SIDE] = {0};
        float portable[SIDE] = {0};
        const int16_t *weights = filter.fixed_weights + output * filter.stride;
        vscale_row(&plane, weights, filter.taps[output].count, simd);
        vscale_row_c(&plane, weights, filter.taps[output].count, portable);
        assert_memory_equal(simd, portable, sizeof simd);
    }
    filter_free(&filter);
}

TEST(the_highest_value_survives_any_ratio)
{
    struct filter filter = {0};
    struct plane plane = {samples, STRIDE, SIDE, true};
    memset(samples, UINT8_MAX, sizeof samples);
    for (int outputs = 1; outputs < 3 * SIDE; outputs += 37) {
        float sums[SIDE];
        assert_true(filter_init(&filter, SIDE, 0, SIDE, outputs, false));
        resample_vertical(&filter, outputs / 3, &plane, sums);
        assert_true(sums[0] == UINT16_MAX && sums[SIDE - 1] == UINT16_MAX);
    }
    filter_free(&filter);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_simd_filter_equals_the_c_one),
        cmocka_unit_test(the_highest_value_survives_any_ratio),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
