/* A tile stays on the panel until it is sent again, so its error counts for every frame until then.
 * This finds, by dynamic programming over the frames ahead, when each tile is best sent again. The
 * tile is then fitted to the mean of the frames that it will stand for. */
#ifndef HOST_ENCODE_TILES_LOOKAHEAD_H
#define HOST_ENCODE_TILES_LOOKAHEAD_H

#include "host/encode/tiles/fit.h"

/* What sending a tile costs, in squared error. */
struct tile_prices {
    float bit;
    float mode[TILE_MODES];
};

struct tile_outlook;

struct tile_lookahead {
    int frame_count;
    struct tile_outlook *outlooks; /* by tile */
    struct picture goal;
    uint16_t *exact_goal;
};

/* False if memory ran out. Call tile_lookahead_free() even then. */
bool tile_lookahead_start(struct tile_lookahead *lookahead, const struct board_info *board);

void tile_lookahead_free(struct tile_lookahead *lookahead);

/* Sets `goal` and `exact_goal`. The fits are to the job's own picture, and the prices are those
 * that later passes are expected to have. */
void tile_lookahead_plan(struct tile_lookahead *lookahead, const struct encode_job *job,
                         const struct tile_fits *fits, const struct tile_prices *prices);

/* Takes fits to the goal, and makes each error count all that follows from the choice. That of
 * TILE_SKIP becomes 0 where no mode is better. */
void tile_lookahead_weigh(const struct tile_lookahead *lookahead, struct tile_fits *fits);

#endif
