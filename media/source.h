/* Decodes a file, pipe or device into panel-sized pictures with monotonic timestamps. A thread of
 * its own decodes ahead into a bounded queue. Call these functions from one thread only. */
#ifndef MEDIA_SOURCE_H
#define MEDIA_SOURCE_H

#include "base/error.h"
#include "media/source_types.h"

struct source_stats {
    int64_t frames;
    nanos decode_cpu; /* reading and decoding, on the source's own thread */
    nanos scale_cpu;
};

struct source;

/* Finds the mistakes with which source_open() would fail whatever the input. */
bool source_check_options(const struct source_options *options, struct error *error);

/* Opens the input and finds its video stream, so that a bad file is reported before any port is
 * used. A still picture gives one frame, which lasts for all of `duration` if that is set. With
 * `loop` and no `duration`, that frame is repeated once a second. A song's cover is a still that
 * lasts as long as the song. */
struct source *source_open(const struct source_options *options, struct error *error);

/* Starts decoding to the given size. Call it once. */
bool source_start(struct source *source, int width, int height, struct error *error);

/* Gets a queued frame without removing it; `ahead` is 0 for the oldest. Waits up to `timeout` of
 * real time for it to be decoded. The frame stays valid until it is popped. */
enum source_status source_peek(struct source *source, int ahead, nanos timeout,
                               const struct source_frame **frame);

/* Tells the source which `time` is due on the display now. Call it often while playing in real
 * time. When decoding falls behind that, the source skips work and then frames until it has caught
 * up. Without these calls, and after a seek until the next, it skips nothing. A live source ignores
 * them.
 *
 * Frames can still arrive seconds late, while no key frame is due; show them. If the last frames
 * are skipped, the newest picture is given the timing of the very last. Call this before popping
 * the frames that are due, so that a delay of the caller's own is not blamed on the decoder. */
void source_set_clock(struct source *source, nanos time);

/* Returns whether the source is waiting for its input at this moment, which skipping cannot cure.
 * While source_peek() gives SOURCE_WAITING and this is true, stop the clock. It is briefly true for
 * every packet, so ask again every few milliseconds. */
bool source_is_starved(const struct source *source);

/* Discards the oldest frame. source_peek() must have reported it ready. */
void source_pop(struct source *source);

/* Flushes the queue and continues from the timestamp `position`, which is clamped to the file. The
 * frames' `time` keeps increasing from that of the last frame popped. This also works after
 * SOURCE_ENDED. Returns false and changes nothing if the input cannot seek. */
bool source_seek(struct source *source, nanos position);

bool source_can_seek(const struct source *source);

/* A live source, such as a camera or a screen, produces frames at its own pace. Show the newest one
 * at once, because a frame that has not been peeked at is overwritten by the next. */
bool source_is_live(const struct source *source);

/* Returns whether the input is known to be a single picture. */
bool source_is_still(const struct source *source);

/* Returns the input's length, or 0 if it is unknown. */
nanos source_length(const struct source *source);

/* Returns the reason for SOURCE_FAILED. */
const struct error *source_error(const struct source *source);

/* Returns a one-line warning about a problem that did not stop playback, such as a truncated file,
 * or NULL if there was none. */
const char *source_warning(struct source *source);

/* Returns why the subtitles that were expected are not shown, or NULL. */
const struct error *source_subtitle_warning(const struct source *source);

struct source_stats source_stats(struct source *source);

/* Returns promptly even if the input has stalled. NULL is allowed. */
void source_close(struct source *source);

#endif
