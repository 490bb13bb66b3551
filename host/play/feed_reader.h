/* Reads a feed for the player, and keeps the two in step. It tells a feed that can skip frames what
 * time it is, and holds a simulated board's clock still while the decoder works. */
#ifndef HOST_PLAY_FEED_READER_H
#define HOST_PLAY_FEED_READER_H

#include "host/play/frame_history.h"
#include "host/port/port.h"

/* Set `port`, `cancel` and the history's feed, and zero the rest. */
struct feed_reader {
    struct port *port;
    const cancel_flag *cancel;
    struct frame_history history;

    nanos last_step_at;
    nanos held_up;    /* since the last frame, by the link or the input rather than by decoding */
    nanos standstill; /* the real time for which a simulated board has lately waited */
    bool is_running;
    bool is_starved;
};

/* Begins a step of the player, and peeks at the oldest frame. `time` is the feed's time that is
 * needed now, or NEVER while the frames have no schedule. */
enum source_status reader_step(struct feed_reader *reader, nanos time,
                               const struct source_frame **frame, struct error *error);

/* As the feed's own. */
enum source_status reader_peek(struct feed_reader *reader, int ahead,
                               const struct source_frame **frame, struct error *error);

/* For how long to leave the feed alone when it has no frame yet. */
nanos reader_patience(const struct feed_reader *reader);

/* Whether a frame that is so late should put the clip off, rather than be skipped. */
bool reader_has_stalled(const struct feed_reader *reader, nanos lateness);

/* Call it when a frame has had its turn. */
void reader_note_frame(struct feed_reader *reader);

#endif
