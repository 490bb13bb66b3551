#include "proto/motion/timeline.h"
#include "proto/precondition.h"

enum {
    EMPTY = INT8_MIN,
    OLDEST = EMPTY + 1,
};

void timeline_start(struct timeline *timeline, int stores)
{
    PRECONDITION(stores >= MIN_STORES && stores <= MAX_STORES);
    timeline->stores = stores;
    timeline->anchor_distance = 1;
    for (int store = 0; store < MAX_STORES; store++) {
        timeline->times[store] = store == 0 ? 0 : EMPTY;
        timeline->latest_first[store] = (uint8_t)store;
    }
}

void timeline_advance(struct timeline *timeline, int frames)
{
    PRECONDITION(frames >= 0 && frames <= MAX_ADVANCE);
    for (int store = 0; store < timeline->stores; store++) {
        if (timeline->times[store] != EMPTY) {
            timeline->times[store] =
                (int8_t)clamp_int(timeline->times[store] - frames, OLDEST, MAX_TIME);
        }
    }
}

/* The store whose time is nearest to `time`, which is included, in a direction of 1 or -1. */
static int nearest(const struct timeline *timeline, int time, int direction)
{
    int best = NO_STORE;
    for (int store = 0; store < timeline->stores; store++) {
        int own = (int)timeline->times[store];
        if (own != EMPTY && (own - time) * direction >= 0 &&
            (best == NO_STORE || (own - timeline->times[best]) * direction < 0)) {
            best = store;
        }
    }
    return best;
}

int timeline_find(const struct timeline *timeline, int time)
{
    int store = nearest(timeline, time, 1);
    return store != NO_STORE && timeline->times[store] == time ? store : NO_STORE;
}

int timeline_expected(const struct timeline *timeline)
{
    int before = -1;
    while (timeline_find(timeline, before + 1) != NO_STORE) {
        before++;
    }
    int after = nearest(timeline, before + 1, 1);
    int distance =
        after == NO_STORE ? timeline->anchor_distance : (timeline->times[after] - before) / 2;
    return clamp_int(before + distance, 0, MAX_TIME);
}

static bool is_ref(const struct frame_place *place, int store)
{
    return store == place->refs[0] || store == place->refs[1];
}

static int layer_of(const struct frame_place *place)
{
    int span = place->distances[0] - place->distances[1];
    return place->distances[1] >= 0 ? 0 : 1 + (span <= 4) + (span <= 2);
}

struct frame_place timeline_place(const struct timeline *timeline, int time, int max_refs)
{
    int first = nearest(timeline, time, -1);
    first = first != NO_STORE ? first : nearest(timeline, time, 1);
    int first_time = (int)timeline->times[first];
    int second = NO_STORE;
    if (max_refs > 1 && timeline->stores > MIN_STORES && first_time < time) {
        second = nearest(timeline, time, 1);
        second = second != NO_STORE ? second : nearest(timeline, first_time - 1, -1);
    }
    struct frame_place place = {
        .time = time,
        .target = NO_STORE,
        .ref_count = second == NO_STORE ? 1 : 2,
        .refs = {first, second == NO_STORE ? first : second},
        .distances = {clamp_int(time - first_time, 0, MAX_ADVANCE),
                      second == NO_STORE ? 0 : time - timeline->times[second]},
    };
    place.layer = layer_of(&place);
    for (int age = timeline->stores - 1; age >= 0; age--) {
        int store = timeline->latest_first[age];
        if (is_ref(&place, store)) {
            place.parent = store;
        } else if (place.target == NO_STORE ||
                   timeline->times[store] < timeline->times[place.target]) {
            place.target = store;
        }
    }
    return place;
}

void timeline_add(struct timeline *timeline, const struct frame_place *place)
{
    int replaced = timeline_find(timeline, place->time);
    if (replaced != NO_STORE) {
        timeline->times[replaced] = EMPTY;
    }
    timeline->times[place->target] = (int8_t)place->time;
    if (place->layer == 0 && place->distances[0] > 0) {
        timeline->anchor_distance = (uint8_t)place->distances[0];
    }
    uint8_t moved = (uint8_t)place->target;
    for (int age = 0; age == 0 || moved != place->target; age++) {
        uint8_t next = timeline->latest_first[age];
        timeline->latest_first[age] = moved;
        moved = next;
    }
}

/* Halves round away from zero. */
static int scaled(int value, int times, int over)
{
    int product = over < 0 ? -value * times : value * times;
    int divisor = abs_int(over);
    return divisor == 1 ? product : (product + (product < 0 ? -divisor : divisor) / 2) / divisor;
}

struct mv mv_for_other_ref(const struct frame_place *place, int from, int x, int y)
{
    PRECONDITION(place->ref_count == MAX_REFS);
    int over = place->distances[from];
    int times = place->distances[!from];
    return times == -over ? clamped_mv(-x, -y)
                          : clamped_mv(scaled(x, times, over), scaled(y, times, over));
}
