/* Mode decision and rate control for `tiles`: bisects lambda, so that the pass has the least
 * distortion that its budget can buy. */
#ifndef HOST_ENCODE_TILES_MODE_DECISION_H
#define HOST_ENCODE_TILES_MODE_DECISION_H

#include "host/encode/resources.h"
#include "host/encode/tiles/lookahead.h"

/* A tile that is not exact yet. */
struct candidate {
    int index;
    int32_t colour;
    float lead_bits;           /* its skip count and central colour, after the tile coded before */
    float error[TILE_CHOICES]; /* weighted */
    float bits[TILE_CHOICES];
};

struct tile_chooser {
    const struct board_info *board;
    struct prices prices;
    double lambda;       /* of the last pass */
    double usual_lambda; /* a running mean */
    bool was_much_finer; /* the last choice, than the usual prices had led to expect */

    /* The rest is for one pass. */
    struct usage per_pass;
    struct usage per_bit;
    struct usage per_mode[TILE_CHOICES];
    int count;
    struct candidate *candidates;
    uint8_t *modes; /* the result, for each candidate */
    uint8_t *finer_modes;
};

/* False if memory ran out. Call tile_chooser_free() even then. */
bool tile_chooser_start(struct tile_chooser *chooser, const struct board_info *board,
                        int tile_count);

void tile_chooser_free(struct tile_chooser *chooser);

/* Chooses modes that make every tile exact. False if the pass has no time for that. */
bool tile_choose_exact(struct tile_chooser *chooser, const struct encode_job *job,
                       const struct tile_fits *fits, int tile_count);

/* Follows a tile_choose_exact() that gave false, with fits whose errors are weighted. At least one
 * tile is chosen, unless TILE_SKIP has no error anywhere; then it returns false. */
bool tile_choose_within_budget(struct tile_chooser *chooser, const struct encode_job *job,
                               const struct tile_fits *fits, int tile_count);

double tile_chosen_duration(const struct tile_chooser *chooser);

/* Also follows tile_choose_exact(). */
struct tile_prices tile_usual_prices(const struct tile_chooser *chooser);

#endif
