/* Draws subtitles on a playlist's frames. A frame that lasts long is given in pieces, one for each
 * thing that is said meanwhile. Frames with no subtitle pass through without being copied. */
#ifndef HOST_FEED_SUBTITLE_FEED_H
#define HOST_FEED_SUBTITLE_FEED_H

#include "host/feed/feed.h"

/* Closing it leaves the playlist's feed open. NULL if memory ran out. */
struct feed *subtitle_feed_create(struct feed *playlist_feed, const struct text_style *style);

#endif
