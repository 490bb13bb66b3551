/* The frames that the browser has decoded and scaled, as a feed. */
#ifndef HOST_WEB_BROWSER_FEED_H
#define HOST_WEB_BROWSER_FEED_H

#include "host/feed/feed.h"
#include "host/web/request.h"

/* NULL if memory ran out. */
struct feed *browser_feed_create(const struct request *request);

/* The position in an item that goes with the feed's `time`. It must be an item that has given a
 * frame lately, and since the last seek. */
nanos browser_feed_position(const struct feed *feed, int item, nanos time);

#endif
