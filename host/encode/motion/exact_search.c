#include "host/encode/motion/exact_search.h"

#include <limits.h>
#include <stdlib.h>

#include "base/picture.h"

enum {
    CHANGE_COST = 24, /* of another vector than the last, as a sum of absolute differences */
    SCROLL_RANGE = 32,
    NEAR_RANGE = 2,
    MAX_ROUNDS = 4,
};

struct rect_search {
    const struct exact_walk *place;
    uint8_t luma[RECT_HEIGHT][RECT_WIDTH];
    struct mv cheapest;
    struct mv best;
    int best_cost;
};

static int row_difference(const uint8_t *a, const uint8_t *b)
{
    int sum = 0;
    for (int i = 0; i < RECT_WIDTH; i++) {
        sum += abs(a[i] - b[i]);
    }
    return sum;
}

static void try_mv(struct rect_search *search, struct mv mv)
{
    const struct exact_walk *place = search->place;
    int width = place->format->width;
    int left = place->x + mv.x;
    bool is_inside = left >= 0 && left + RECT_WIDTH <= width;
    int cost = mv_equal(mv, search->cheapest) ? 0 : CHANGE_COST;
    for (int row = 0; row < RECT_HEIGHT && cost < search->best_cost; row++) {
        int y = clamp_int(place->y + row + mv.y, 0, place->format->height - 1);
        const uint8_t *ref = place->ref + y * width;
        uint8_t clamped[RECT_WIDTH];
        for (int column = 0; !is_inside && column < RECT_WIDTH; column++) {
            clamped[column] = ref[clamp_int(left + column, 0, width - 1)];
        }
        cost += row_difference(search->luma[row], is_inside ? ref + left : clamped);
    }
    if (cost < search->best_cost) {
        search->best_cost = cost;
        search->best = mv;
    }
}

static void try_around_the_best(struct rect_search *search)
{
    for (int round = 0; round < MAX_ROUNDS; round++) {
        struct mv centre = search->best;
        for (int y = -NEAR_RANGE; y <= NEAR_RANGE; y++) {
            for (int x = -NEAR_RANGE; x <= NEAR_RANGE; x++) {
                try_mv(search, clamped_mv(centre.x + x, centre.y + y));
            }
        }
        if (mv_equal(centre, search->best)) {
            return;
        }
    }
}

struct mv exact_search(const struct exact_walk *place, const uint8_t *source,
                       const struct mv *guesses, int guess_count)
{
    struct rect_search search = {.place = place, .cheapest = guesses[0], .best_cost = INT_MAX};
    for (int row = 0; row < RECT_HEIGHT; row++) {
        const uint8_t *rgb =
            source + ((place->y + row) * place->format->width + place->x) * CHANNELS;
        for (int column = 0; column < RECT_WIDTH; column++, rgb += CHANNELS) {
            search.luma[row][column] =
                (uint8_t)((rgb[RED] + rgb[GREEN] + rgb[BLUE] + 1) / CHANNELS);
        }
    }
    for (int i = 0; i < guess_count; i++) {
        try_mv(&search, guesses[i]);
    }
    /* Text that scrolls gives no slope to follow. */
    for (int distance = -SCROLL_RANGE; distance <= SCROLL_RANGE; distance++) {
        try_mv(&search, clamped_mv(distance, 0));
        try_mv(&search, clamped_mv(0, distance));
    }
    try_around_the_best(&search);
    return search.best;
}
