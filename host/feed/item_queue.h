/* The few items of a playlist that are open at once, in the order of playing. An item that fails is
 * reported and left out. Items are numbered from 0, on through every loop. */
#ifndef HOST_FEED_ITEM_QUEUE_H
#define HOST_FEED_ITEM_QUEUE_H

#include "host/feed/item_opener.h"
#include "host/feed/playlist_feed.h"

enum {
    MAX_OPEN_ITEMS = 3
};

struct item_queue {
    const struct playlist *playlist;
    const struct playlist_options *options;
    struct entry_records records;
    bool is_lone; /* there is one item, whose source does the looping and keeps to the duration */
    int failures_in_a_row;

    struct item_opener opener;
    struct item *items[MAX_OPEN_ITEMS];
    int count;
    int next_number;
};

/* Opens the first item that can be played, and fails if there is none. `queue` must be zeroed, and
 * the arguments must outlive it. Close it afterwards even if this fails. */
bool item_queue_open(struct item_queue *queue, const struct playlist *playlist,
                     const struct playlist_options *options, struct error *error);

const struct playlist_entry *item_queue_entry(const struct item_queue *queue, int number);

/* Has the next item opened at `position`. False if there is none, or no room for it. */
bool item_queue_submit(struct item_queue *queue, nanos position);

/* For a settled item. Returns false if it has failed, and is gone. */
bool item_queue_take_outcome(struct item_queue *queue, int index);

/* Sees that a good item follows the one at `index`, which has been read as far as `position`. */
void item_queue_open_ahead(struct item_queue *queue, int index, nanos position);

/* The last item stays, for a seek back into it. */
void item_queue_drop_played(struct item_queue *queue);

/* Returns its index, or `count` if all have been read. */
int item_queue_first_unread(const struct item_queue *queue);

/* Makes that item the first, and all of them unread. False if it cannot go to that position. */
bool item_queue_seek(struct item_queue *queue, int number, nanos position);

void item_queue_close(struct item_queue *queue);

#endif
