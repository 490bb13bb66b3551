/* Exact frames use the same stores as other frames, so this converts between those and colours. */
#include "proto/motion/exact_model.h"

const uint8_t exact_error_classes[EXACT_ERROR_SUMS] = {
    0, 0, 1, 2, 3, 4, 4, 5, 5, 5, 6, 6, 6, 6, 7,  7,  7,  7,  7,  7,  7, 8,
    8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 9, 9, 9, 9,  9,  9,  9,  9,  9,  9, 9,
    9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 10, 10, 10, 10, 10, 10,
};

void exact_state_start(struct exact_state *state)
{
    __builtin_memset(state, 0, sizeof *state);
    for (int context = 0; context < EXACT_HEADER_CONTEXTS; context++) {
        state->header_probs[context] = PROB_INITIAL;
    }
    const quick_prob half = PROB_HALF;
    for (size_t at = 0; at < sizeof state->probs; at += sizeof half) {
        *(quick_prob *)(void *)((uint8_t *)&state->probs + at) = half;
    }
}

static NEVER_INLINE const uint8_t *row_of(const struct exact_walk *walk, const uint8_t *frame,
                                          int y)
{
    return frame + clamp_int(y, 0, walk->format->height - 1) * walk->format->width;
}

static ALWAYS_INLINE int column_within(int x, int width)
{
    return USUALLY((unsigned)x < (unsigned)width) ? x : clamp_int(x, 0, width - 1);
}

/* Reads so many pixels of a row, from the one to the left of `x`. */
static NEVER_INLINE void load(struct exact_walk *walk, const uint8_t *row, int x, int count,
                              enum exact_source source)
{
    int width = walk->format->width;
    int plane_size = plane_samples(walk->format);
    for (struct exact_cell *cell = walk->cells; count > 0; count--, cell++, x++) {
        const uint8_t *luma = row + column_within(x - 1, width);
        struct rgb rgb = rgb_of_samples(luma[0], luma[PLANE_U * plane_size] - MID_SAMPLE,
                                        luma[PLANE_V * plane_size] - MID_SAMPLE);
        cell->samples[EXACT_GREEN].fine[source] =
            (int16_t)(rgb.green * EXACT_GREEN_TO_FINE >> EXACT_TO_FINE_BITS);
        cell->samples[EXACT_RED].fine[source] =
            (int16_t)(rgb.red * EXACT_OTHERS_TO_FINE >> EXACT_TO_FINE_BITS);
        cell->samples[EXACT_BLUE].fine[source] =
            (int16_t)(rgb.blue * EXACT_OTHERS_TO_FINE >> EXACT_TO_FINE_BITS);
    }
}

static ALWAYS_INLINE struct rgb fine_levels_of(const struct exact_cell *cell,
                                               enum exact_source source)
{
    return (struct rgb){cell->samples[EXACT_RED].fine[source],
                        cell->samples[EXACT_GREEN].fine[source],
                        cell->samples[EXACT_BLUE].fine[source]};
}

static NEVER_INLINE void find_colours(struct exact_walk *walk, enum exact_source source)
{
    for (struct exact_cell *cell = walk->cells + 1; cell <= walk->cells + RECT_WIDTH; cell++) {
        struct rgb fine = fine_levels_of(cell, source);
        int red = (fine.red + cell->threshold) >> DITHER_FRACTION_BITS;
        int green = (fine.green + cell->threshold) >> DITHER_FRACTION_BITS;
        int blue = (fine.blue + cell->threshold) >> DITHER_FRACTION_BITS;
        cell->colours[source] =
            (uint16_t)(red << RGB565_RED_SHIFT | green << RGB565_GREEN_SHIFT | blue);
    }
}

static NEVER_INLINE void load_ref(struct exact_walk *walk, enum exact_source source)
{
    struct mv mv = walk->state->mv;
    load(walk, row_of(walk, walk->ref, walk->y + walk->row + mv.y), walk->x + mv.x, 1 + RECT_WIDTH,
         source);
}

static NEVER_INLINE void prepare_cells(struct exact_walk *walk)
{
    const uint8_t *thresholds =
        walk->dither_lut->thresholds[walk->dithers][walk->row & (RECT_HEIGHT - 1)];
    for (struct exact_cell *cell = walk->cells + 1; cell <= walk->cells + RECT_WIDTH; cell++) {
        cell->threshold = *thresholds++;
        cell->samples[EXACT_GREEN].rise = 0;
    }
    load_ref(walk, EXACT_REF);
    if (walk->is_matched) {
        find_colours(walk, EXACT_REF);
    }
}

/* Above the frame, the reference stands in for the current frame. */
void exact_walk_start(struct exact_walk *walk)
{
    walk->row = -1;
    prepare_cells(walk);
    if (walk->y > 0) {
        load(walk, row_of(walk, walk->cur, walk->y - 1), walk->x, 1 + RECT_WIDTH, EXACT_OWN);
    } else {
        load_ref(walk, EXACT_OWN);
    }
    find_colours(walk, EXACT_OWN);
    for (struct exact_cell *cell = walk->cells + 1; cell <= walk->cells + RECT_WIDTH; cell++) {
        bool is_same = walk->is_matched && cell->colours[EXACT_OWN] == cell->colours[EXACT_REF];
        cell->match = is_same ? MATCH_REF : MATCH_NONE;
        for (int channel = 0; channel < EXACT_CHANNELS; channel++) {
            struct exact_sample *sample = &cell->samples[channel];
            sample->fine[EXACT_REF_ABOVE] = sample->fine[EXACT_REF];
            sample->error = walk->state->last_errors[channel];
        }
    }
    walk->row = 0;
}

/* To the left of the frame, the pixel above stands in. */
void exact_row_begin(struct exact_walk *walk)
{
    struct exact_cell *left = &walk->cells[0];
    const struct exact_cell *above = &walk->cells[1];
    prepare_cells(walk);
    left->match = above->match;
    if (walk->x > 0) {
        load(walk, row_of(walk, walk->cur, walk->y + walk->row), walk->x, 1, EXACT_OWN);
        return;
    }
    for (int channel = 0; channel < EXACT_CHANNELS; channel++) {
        left->samples[channel].fine[EXACT_OWN] = above->samples[channel].fine[EXACT_OWN];
        left->samples[channel].fine[EXACT_REF] = above->samples[channel].fine[EXACT_REF_ABOVE];
    }
}

void exact_row_end(struct exact_walk *walk)
{
    uint8_t *luma = walk->cur + (walk->y + walk->row) * walk->format->width + walk->x;
    int plane_size = plane_samples(walk->format);
    for (int column = 0; column < RECT_WIDTH; column++) {
        exact_store(luma + column, plane_size, fine_levels_of(&walk->cells[1 + column], EXACT_OWN));
    }
    find_colours(walk, EXACT_OWN);
    for (int channel = 0; channel < EXACT_CHANNELS; channel++) {
        walk->state->last_errors[channel] = walk->cells[RECT_WIDTH].samples[channel].error;
    }
    walk->row++;
}

void exact_copy(const struct exact_walk *walk, struct mv mv)
{
    int width = walk->format->width;
    int plane_size = plane_samples(walk->format);
    int left = walk->x + mv.x;
    for (int y = walk->y; y < walk->y + RECT_HEIGHT; y++) {
        const uint8_t *from = row_of(walk, walk->ref, y + mv.y);
        uint8_t *to = walk->cur + y * width + walk->x;
        for (int column = 0; column < RECT_WIDTH; column++) {
            int x = column_within(left + column, width);
            to[column] = from[x];
            to[PLANE_U * plane_size + column] = from[PLANE_U * plane_size + x];
            to[PLANE_V * plane_size + column] = from[PLANE_V * plane_size + x];
        }
    }
}
