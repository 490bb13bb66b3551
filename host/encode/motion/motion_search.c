/* Motion estimation: a diamond search for each block's motion, and the quadtree of those blocks.
 * Going down to 4x4 saves 3% of the bytes at 115,200 baud. Overlapped motion compensation would
 * lose 4% at this picture size. */
#include "host/encode/motion/motion_search.h"

#include <float.h>
#include <math.h>

#include "base/count.h"

/* In bits, at lambda. */
#define WORTH_SPLITTING 24.0F
#define WORTH_CHANGING  12.0F

#define MIN_DIFFERENCE_BITS 2.0F  /* fewer are rare */
#define WORTH_REFINING      1.15F /* a choice of references, by its cost over that of the best */

enum {
    MAX_ROUNDS = 8,
    PRICED_MVDS = 64,
    REF_CHOICES = REF_BOTH + 1,
    LINKED = MAX_REFS, /* in place of a reference: both vectors move */
};

struct mb_search {
    struct search *search;
    const struct frame_place *place;
    struct motion_aim aim;
    float lambda;                   /* for the motion's bits */
    float mvd_bits[2][PRICED_MVDS]; /* with the sign; for x and for y */
    struct mb_error *error;
};

struct trial {
    struct motion motion;
    struct motion_code code;
    float cost;
};

/* One block's search. */
struct block_search {
    struct block block;
    int count;
    struct motion candidates[MV_CANDIDATES];
    float merge_bits[MV_CANDIDATES];
    float change_bits[MV_CANDIDATES][REF_CHOICES]; /* up to the differences */
    float fewest_change_bits[REF_CHOICES];
    struct trial best_of[REF_CHOICES];
};

static float motion_work_bits(const struct search *search, struct block block,
                              const struct motion *motion)
{
    return work_bits(search, WORK_MOTION_MV, motion->refs == REF_BOTH ? 2 : 1) +
           work_bits(search, WORK_MOTION_INTERPOLATION, interpolated_samples(block, motion));
}

static void price_candidates(const struct mb_search *self, struct block_search *block_search)
{
    const struct token_buffer *tokens = &self->search->tokens;
    int count = block_search->count;
    int mvd_flag = context_mvd_flag(block_search->block, count);
    for (int i = 0; i < count; i++) {
        float bits = unary_cost(tokens, context_candidate(count), count, count - 1, i);
        block_search->merge_bits[i] = bits + bit_cost(tokens, mvd_flag, false);
        int own = block_search->candidates[i].refs;
        for (int refs = 0; refs < REF_CHOICES; refs++) {
            float choice = bit_cost(tokens, CONTEXT_BOTH_REFS + own, refs == REF_BOTH);
            if (refs != REF_BOTH) {
                choice += bit_cost(tokens, CONTEXT_SECOND_REF + own, refs == REF_SECOND);
            }
            block_search->change_bits[i][refs] =
                bits + bit_cost(tokens, mvd_flag, true) + (self->place->ref_count > 1 ? choice : 0);
            float *fewest = &block_search->fewest_change_bits[refs];
            float least = block_search->change_bits[i][refs] + MIN_DIFFERENCE_BITS;
            *fewest = i == 0 || least < *fewest ? least : *fewest;
        }
    }
}

/* The vectors differ. */
static float mvd_bits(const struct mb_search *self, struct mv from, struct mv to)
{
    int x = clamp_int(abs_int(to.x - from.x), 0, PRICED_MVDS - 1);
    int y = clamp_int(abs_int(to.y - from.y), 0, PRICED_MVDS - 1);
    return self->mvd_bits[0][x] +
           (x > 0 ? self->mvd_bits[1][y] : self->mvd_bits[0][y - 1] + (y == 1));
}

static float any_mvd_bits(const struct mb_search *self, enum mvd_kind kind, struct mv from,
                          struct mv to)
{
    bool has_mvd = !mv_equal(from, to);
    return bit_cost(&self->search->tokens, CONTEXT_HAS_MVD + (int)kind, has_mvd) +
           (has_mvd ? mvd_bits(self, from, to) : 0);
}

static struct motion linked_to(const struct mb_search *self, const struct motion *from,
                               struct mv mv)
{
    struct mv change =
        mv_for_other_ref(self->place, 0, mv.x - from->mvs[0].x, mv.y - from->mvs[0].y);
    return (struct motion){{mv, clamped_mv(from->mvs[1].x + change.x, from->mvs[1].y + change.y)},
                           REF_BOTH};
}

/* The bits of the differences that turn one motion into another. */
static float difference_bits(const struct mb_search *self, const struct motion *from,
                             const struct motion *to, bool *is_linked)
{
    bool moves_first = !mv_equal(from->mvs[0], to->mvs[0]);
    *is_linked = false;
    if (self->place->ref_count == 1) {
        return moves_first ? mvd_bits(self, from->mvs[0], to->mvs[0]) : INFINITY;
    }
    if (to->refs != REF_BOTH) {
        return any_mvd_bits(self, to->refs == from->refs ? MVD_SAME_REFS : MVD_OTHER_REFS,
                            from->mvs[to->refs], to->mvs[to->refs]);
    }
    *is_linked = moves_first && mv_equal(linked_to(self, from, to->mvs[0]).mvs[1], to->mvs[1]);
    float bits = bit_cost(&self->search->tokens, CONTEXT_LINKED, *is_linked);
    if (*is_linked) {
        return bits + mvd_bits(self, from->mvs[0], to->mvs[0]);
    }
    return bits + any_mvd_bits(self, MVD_FIRST_OF_TWO, from->mvs[0], to->mvs[0]) +
           any_mvd_bits(self, moves_first ? MVD_SECOND_AFTER_ONE : MVD_SECOND_AFTER_NONE,
                        from->mvs[1], to->mvs[1]);
}

/* Its cost without its bits, or at least `enough`. */
static float motion_cost(struct mb_search *self, struct block block, const struct motion *motion,
                         float enough)
{
    const struct search *search = self->search;
    float cost = block_error(self->error, block, motion, enough);
    return cost < enough ? cost + search->lambda * motion_work_bits(search, block, motion) : cost;
}

/* True if it is the best so far for its choice of references. */
static bool keep_if_best(struct block_search *block_search, struct trial trial)
{
    struct trial *best = &block_search->best_of[trial.motion.refs];
    if (trial.cost >= best->cost) {
        return false;
    }
    *best = trial;
    return true;
}

static void try_candidate(struct mb_search *self, struct block_search *block_search, int index)
{
    const struct motion *motion = &block_search->candidates[index];
    float cost = self->lambda * block_search->merge_bits[index];
    cost += motion_cost(self, block_search->block, motion,
                        block_search->best_of[motion->refs].cost - cost);
    keep_if_best(block_search, (struct trial){*motion, {.index = index}, cost});
}

/* Tries it as a change to the candidate from which that is cheapest. */
static bool try_motion(struct mb_search *self, struct block_search *block_search,
                       struct motion motion)
{
    float enough = block_search->best_of[motion.refs].cost -
                   self->lambda * block_search->fewest_change_bits[motion.refs];
    float cost = motion_cost(self, block_search->block, &motion, enough);
    if (cost >= enough) {
        return false;
    }
    struct trial trial = {motion, {.is_changed = true}, INFINITY};
    for (int i = 0; i < block_search->count; i++) {
        bool is_linked;
        float bits = block_search->change_bits[i][motion.refs] +
                     difference_bits(self, &block_search->candidates[i], &motion, &is_linked);
        if (cost + self->lambda * bits < trial.cost) {
            trial.cost = cost + self->lambda * bits;
            trial.code.index = i;
            trial.code.is_linked = is_linked;
        }
    }
    return keep_if_best(block_search, trial);
}

/* `moved` is the reference whose vector moves, or LINKED. */
static void diamond_search(struct mb_search *self, struct block_search *block_search, int refs,
                           int moved, int stride)
{
    static const struct mv around[] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}};

    const struct trial *best = &block_search->best_of[refs];
    size_t way_back = COUNT_OF(around);
    for (int round = 0; round < MAX_ROUNDS; round++) {
        const struct trial centre = *best;
        bool is_on_link = centre.code.is_linked || !centre.code.is_changed;
        const struct motion *base =
            is_on_link ? &block_search->candidates[centre.code.index] : &centre.motion;
        size_t way = COUNT_OF(around);
        for (size_t i = 0; i < COUNT_OF(around); i++) {
            struct motion motion = centre.motion;
            struct mv *mv = &motion.mvs[moved == LINKED ? 0 : moved];
            *mv = clamped_mv(mv->x + stride * around[i].x, mv->y + stride * around[i].y);
            if (i != way_back &&
                try_motion(self, block_search,
                           moved == LINKED ? linked_to(self, base, *mv) : motion)) {
                way = i;
            }
        }
        if (way == COUNT_OF(around)) {
            return;
        }
        way_back = way ^ 1;
    }
}

static const struct trial *best_trial(const struct block_search *block_search)
{
    const struct trial *best = block_search->best_of;
    for (int refs = 1; refs < REF_CHOICES; refs++) {
        best = block_search->best_of[refs].cost < best->cost ? &block_search->best_of[refs] : best;
    }
    return best;
}

static struct motion with_refs(struct motion motion, int refs)
{
    motion.refs = (uint8_t)refs;
    return motion;
}

static struct motion hint_at(const struct mb_search *self, struct block b8)
{
    const struct search *search = self->search;
    int at = b8_at(&search->state->format, b8.x, b8.y);
    struct motion hint = {0};
    for (int ref = 0; ref < self->place->ref_count; ref++) {
        if (search->hints[ref] != NULL) {
            hint.mvs[ref] = search->hints[ref][at];
        } else if (ref > 0) {
            hint.mvs[ref] = mv_for_other_ref(self->place, 0, hint.mvs[0].x, hint.mvs[0].y);
        }
    }
    return hint;
}

/* `parent` is the search of the block that this one is a quarter of, or NULL. */
static void try_starts(struct mb_search *self, struct block_search *block_search, int refs,
                       const struct block_search *parent)
{
    struct block block = block_search->block;
    for (int i = 0; i < block_search->count; i++) {
        if (block_search->candidates[i].refs != refs) {
            try_motion(self, block_search, with_refs(block_search->candidates[i], refs));
        }
    }
    if (parent != NULL && parent->best_of[refs].cost < FLT_MAX) {
        try_motion(self, block_search, parent->best_of[refs].motion);
    }
    for (int quarter = 0; quarter < (block.log2_size == MB_LOG2 ? B8_PER_MB : 1); quarter++) {
        struct motion hint = hint_at(self, block_quarter(block, quarter));
        try_motion(self, block_search, with_refs(hint, refs));
    }
}

static bool is_worth_refining(const struct block_search *block_search, int refs)
{
    return block_search->best_of[refs].cost < WORTH_REFINING * best_trial(block_search)->cost;
}

static void search_changes(struct mb_search *self, struct block_search *block_search,
                           const struct block_search *parent)
{
    int ref_count = self->place->ref_count;
    for (int refs = 0; refs < (ref_count == 1 ? 1 : REF_CHOICES); refs++) {
        try_starts(self, block_search, refs, parent);
    }
    for (int ref = 0; ref < ref_count; ref++) {
        if (is_worth_refining(block_search, ref)) {
            diamond_search(self, block_search, ref, ref, 2);
            diamond_search(self, block_search, ref, ref, 1);
        }
    }
    if (ref_count == 1) {
        return;
    }
    const struct trial *best_of = block_search->best_of;
    try_motion(self, block_search,
               (struct motion){{best_of[0].motion.mvs[0], best_of[1].motion.mvs[1]}, REF_BOTH});
    if (is_worth_refining(block_search, REF_BOTH)) {
        diamond_search(self, block_search, REF_BOTH, LINKED, 2);
        diamond_search(self, block_search, REF_BOTH, LINKED, 1);
        for (int ref = 0; ref < MAX_REFS; ref++) {
            diamond_search(self, block_search, REF_BOTH, ref, 2);
            diamond_search(self, block_search, REF_BOTH, ref, 1);
        }
    }
}

static struct trial search_motion(struct mb_search *self, struct block_search *block_search,
                                  const struct block_search *parent)
{
    const struct search *search = self->search;
    block_search->count =
        motion_candidates(search->state, block_search->block, block_search->candidates);
    price_candidates(self, block_search);
    for (int refs = 0; refs < REF_CHOICES; refs++) {
        block_search->best_of[refs].cost = FLT_MAX;
    }
    for (int i = 0; i < block_search->count; i++) {
        try_candidate(self, block_search, i);
    }
    if (best_trial(block_search)->cost > WORTH_CHANGING * self->lambda) {
        search_changes(self, block_search, parent);
    }
    struct trial best = *best_trial(block_search);
    int ref = best.motion.refs;
    if (best.code.is_changed && self->place->ref_count > 1 && ref != REF_BOTH) {
        struct mv mv = best.motion.mvs[ref];
        best.motion.mvs[!ref] = mv_for_other_ref(self->place, ref, mv.x, mv.y);
    }
    return best;
}

/* NOLINTNEXTLINE(misc-no-recursion): three levels deep */
static float search_block(struct mb_search *self, struct block block,
                          const struct block_search *parent)
{
    struct search *search = self->search;
    struct token_buffer *tokens = &search->tokens;
    struct block_search block_search = {.block = block};
    struct trial whole = search_motion(self, &block_search, parent);

    if (block.log2_size > B4_LOG2) {
        int split = context_split(search->state, MV_TREE, block);
        struct checkpoint start = tokens_checkpoint(tokens);
        whole.cost += self->lambda * bit_cost(tokens, split, false);
        put_bit(tokens, split, true);
        bool is_worth_it = block.log2_size > self->aim.min_log2_size &&
                           whole.cost > WORTH_SPLITTING * self->lambda;
        float cost = is_worth_it ? self->lambda * bit_cost(tokens, split, true) : FLT_MAX;
        for (int quarter = 0; quarter < 4 && cost < whole.cost; quarter++) {
            cost += search_block(self, block_quarter(block, quarter), &block_search);
        }
        if (cost < whole.cost) {
            return cost;
        }
        tokens_rewind(tokens, start);
        put_bit(tokens, split, false);
    }
    put_motion(tokens, self->place, block, block_search.candidates, block_search.count, whole.code,
               &whole.motion);
    set_motion(search->state, block, &whole.motion);
    return whole.cost;
}

/* NOLINTNEXTLINE(misc-no-recursion): three levels deep */
float compensate(struct search *search, struct block block)
{
    const struct motion_stream *stream = search->stream;
    const struct b4 *b4 = b4_of(search->state, block);
    if ((int)(b4_info(b4, MV_TREE) & MI_DEPTH) == MB_LOG2 - block.log2_size) {
        const uint8_t *const refs[MAX_REFS] = {stream_frame(stream, stream->place.refs[0]),
                                               stream_frame(stream, stream->place.refs[1])};
        struct motion motion = b4_motion(b4);
        predict_inter(&search->state->format, refs, block, &motion, search->frame);
        return motion_work_bits(search, block, &motion);
    }
    float bits = 0;
    for (int quarter = 0; quarter < 4; quarter++) {
        bits += compensate(search, block_quarter(block, quarter));
    }
    return bits;
}

void motion_search(struct search *search, struct mb_error *error, struct motion_aim aim)
{
    struct mb_search self = {.search = search,
                             .place = &search->stream->place,
                             .aim = aim,
                             .lambda = aim.bit_weight * search->lambda,
                             .error = error};
    for (int axis = 0; axis < 2; axis++) {
        for (int mvd = 0; mvd < PRICED_MVDS; mvd++) {
            self.mvd_bits[axis][mvd] =
                unary_golomb_cost(&search->tokens, CONTEXT_MVD + axis * MVD_CONTEXTS, MVD_CONTEXTS,
                                  MVD_LIMIT, mvd) +
                (mvd > 0);
        }
    }
    search_block(&self, error->mb, NULL);
}
