#include "host/play/feed_reader.h"

#define POLL_FEED_EVERY (4 * MILLISECOND)
#define DECODE_TIMEOUT  (100 * MILLISECOND)
#define MAX_SKIP        (2 * SECOND)        /* after a longer outage, carry on where it stopped */
#define MAX_STANDSTILL  (400 * MILLISECOND) /* of a simulated board, for the decoder's sake */

enum {
    STANDSTILL_FORGIVEN = 20 /* one part in so many of the playing time */
};

static bool feed_keeps_time(const struct feed_reader *reader)
{
    return reader->history.feed->ops->set_clock != NULL && !reader->port->is_fast;
}

static void tell_feed_the_time(struct feed_reader *reader, nanos time)
{
    nanos now = port_now(reader->port);
    nanos elapsed = now - reader->last_step_at;
    reader->last_step_at = now;
    reader->standstill = max_nanos(reader->standstill - elapsed / STANDSTILL_FORGIVEN, 0);
    if (!reader->is_running || !feed_keeps_time(reader)) {
        return;
    }
    if (reader->is_starved || elapsed > MAX_SKIP / 2) {
        reader->held_up += elapsed;
    }
    if (!reader->is_starved && reader->held_up <= MAX_SKIP / 2) {
        reader->history.feed->ops->set_clock(reader->history.feed, time);
    }
}

/* A virtual clock stands still for the decoder, so that a run does not depend on this PC's speed.
 * If it is shown in real time, that has a limit, or a slow PC would play in slow motion. */
static bool waits_for_decoder(const struct feed_reader *reader)
{
    return reader->port->is_simulated && !reader->history.feed->is_live &&
           (reader->port->is_fast || reader->standstill < MAX_STANDSTILL);
}

enum source_status reader_peek(struct feed_reader *reader, int ahead,
                               const struct source_frame **frame, struct error *error)
{
    bool can_wait = waits_for_decoder(reader);
    nanos began_at = clock_now();
    enum source_status status;
    do {
        status = history_peek(&reader->history, ahead, can_wait ? DECODE_TIMEOUT : 0, frame, error);
    } while (status == SOURCE_WAITING && can_wait && reader->port->is_fast &&
             !is_cancelled(reader->cancel));
    if (can_wait && reader->is_running) {
        reader->standstill += clock_now() - began_at;
    }
    return status;
}

enum source_status reader_step(struct feed_reader *reader, nanos time,
                               const struct source_frame **frame, struct error *error)
{
    struct feed *feed = reader->history.feed;
    reader->is_running = time != NEVER;
    tell_feed_the_time(reader, time);
    enum source_status status = reader_peek(reader, 0, frame, error);
    reader->is_starved =
        status == SOURCE_WAITING && feed_keeps_time(reader) && feed->ops->is_starved(feed);
    return status;
}

nanos reader_patience(const struct feed_reader *reader)
{
    return waits_for_decoder(reader) ? DECODE_TIMEOUT : POLL_FEED_EVERY;
}

bool reader_has_stalled(const struct feed_reader *reader, nanos lateness)
{
    /* A decoder that is behind catches up by itself. */
    return lateness > MAX_SKIP && (!feed_keeps_time(reader) || reader->held_up > MAX_SKIP / 2);
}

void reader_note_frame(struct feed_reader *reader)
{
    reader->held_up = 0;
}
