/* Opens and closes a playlist's sources on a thread of its own, because either can take seconds. */
#ifndef HOST_FEED_ITEM_OPENER_H
#define HOST_FEED_ITEM_OPENER_H

#include <pthread.h>

#include "media/source.h"

/* One playing of an entry. Allocate it zeroed, with malloc()'s kin. */
struct item {
    /* Set these before it is opened. */
    struct source_options options; /* the item holds their track */
    nanos position;                /* to seek to, if above 0 */

    /* The outcome. */
    struct source *source; /* NULL if it failed */
    struct error error;

    /* These are for the playlist's feed and its queue. */
    int number;
    int peeked;
    nanos offset; /* from the source's time to the feed's */
    bool has_offset;
    bool is_known;  /* to have been opened */
    bool is_read;   /* its last frame has been peeked at */
    bool has_moved; /* from its first frame */

    /* These are for the opener. */
    struct item *next;
    cancel_flag is_released;
    atomic_bool is_settled;
};

struct item_opener {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    pthread_t thread;
    bool has_thread; /* it starts with the first item_opener_submit() */
    bool is_closing;
    struct item *to_open;
    struct item *to_close;
    int width; /* set these two before submitting */
    int height;
};

/* `opener` must be zeroed. */
void item_opener_init(struct item_opener *opener);

/* Opens the item's source on the caller's thread, and does not start it. */
void item_open_now(struct item *item);

/* Has the source opened and started, after those that were submitted before. */
void item_opener_submit(struct item_opener *opener, struct item *item);

/* Returns whether the outcome is there, waiting until `deadline` on the wall clock at the latest.
 */
bool item_opener_await(struct item_opener *opener, const struct item *item, nanos deadline);

/* Has the item closed and freed, and interrupts its opening. */
void item_opener_release(struct item_opener *opener, struct item *item);

/* Release every item first. */
void item_opener_finish(struct item_opener *opener);

#endif
