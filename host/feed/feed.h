/* Whatever gives the player its frames. The operations mean what media/source.h says of them. */
#ifndef HOST_FEED_FEED_H
#define HOST_FEED_FEED_H

#include "host/text/style.h"
#include "media/source.h"

struct feed;

struct feed_ops {
    bool (*start)(struct feed *feed, int width, int height, struct error *error);

    /* Sets the error with SOURCE_FAILED. With `ahead` above 0, SOURCE_ENDED may only mean that it
     * can see no further yet. */
    enum source_status (*peek)(struct feed *feed, int ahead, nanos timeout,
                               const struct source_frame **frame, struct error *error);

    void (*pop)(struct feed *feed);

    /* To a position in an item, both as in source_frame. The item need not be the one that it is
     * reading, because the player reads ahead of the panel. NULL if it never can. */
    bool (*seek)(struct feed *feed, int item, nanos position);

    void (*close)(struct feed *feed);

    /* Both NULL if it never skips frames. */
    void (*set_clock)(struct feed *feed, nanos time);
    bool (*is_starved)(struct feed *feed);
};

struct feed {
    const struct feed_ops *ops;
    bool is_live;
    nanos length;   /* 0 if it is unknown */
    bool is_video;  /* rather than text or a still picture, of which every pixel matters */
    bool is_stored; /* its frames can be read ahead of time, but for those that are streamed */
};

/* For all of these, the arguments must outlive the feed, and NULL means that memory ran out. */

/* Pictures in memory, which have the size that start() will ask for. */
struct feed *frames_feed_create(const struct source_frame *frames, size_t count);

/* Lines of text, wrapped, and scrolling when the panel is full. With `text` NULL they are
 * read from `fd` as they arrive. */
struct feed *text_feed_create(const char *text, int fd);

/* Both before it is started. Of the shaping, text takes the background, `mirror` and `invert`. */
void text_feed_set_style(struct feed *feed, const struct text_style *style);
void text_feed_set_shaping(struct feed *feed, const struct shaping *shaping);

/* One picture: so many equal bands from the top, each with its number, counting from 0. */
struct feed *numbers_feed_create(int bands);

#endif
