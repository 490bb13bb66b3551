#include "host/feed/subtitle_feed.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "host/feed/playlist_feed.h"
#include "host/text/caption.h"
#include "media/subtitles/cues.h"

#define LONG_FRAME (125 * MILLISECOND) /* within a shorter one, a change can wait for the next */
#define MIN_PIECE  (40 * MILLISECOND)

enum {
    WINDOW_SIZE = SOURCE_LOOKAHEAD + 4,
    NO_PAGE = -1,
};

struct piece {
    struct source_frame frame;
    struct picture plain;
    struct picture canvas; /* for a frame with a subtitle; allocated when it is first needed */
    size_t text_length;    /* as it was drawn; a cue that becomes known later makes it longer */
    bool is_last;          /* of its frame */
};

struct subtitle_feed {
    struct feed feed;
    struct feed *inner;
    struct text_style style;
    struct caption caption;
    char text[CUE_TEXT_SIZE]; /* the caption's */

    struct piece window[WINDOW_SIZE]; /* those that have been peeked at */
    int head;
    int count;
    int held;          /* inner frames that have been peeked at, and not popped */
    nanos resume_time; /* after the piece that was popped last */

    /* The newest of those frames, and its newest piece. */
    struct source_frame whole;
    bool may_have_more;
    nanos piece_offset;
    size_t piece_text_length;
};

/* What belongs on the picture at one position. */
struct showing {
    size_t text_length;
    int page;
    nanos until;
};

static struct piece *piece_at(struct subtitle_feed *self, int index)
{
    return &self->window[(self->head + index) % WINDOW_SIZE];
}

/* Each page has the share of the cue's time that it has of the lines. */
static nanos page_start(const struct caption *caption, const struct cue_view *view, int page)
{
    nanos line_time = (view->until - view->since) / caption->line_count;
    return view->since + line_time * caption_first_line(caption, page);
}

/* Also makes the caption ready for that. False if memory ran out. */
static bool find_showing(struct subtitle_feed *self, struct cues *cues, nanos position,
                         struct showing *showing)
{
    struct caption *caption = &self->caption;
    struct cue_view view;
    cues_view(cues, position, &view);
    size_t length = strlen(view.text);
    if (strcmp(view.text, self->text) != 0) {
        memcpy(self->text, view.text, length + 1);
        if (!caption_set_text(caption, view.text)) {
            return false;
        }
    }
    *showing = (struct showing){length, caption->page_count - 1, view.until};
    while (showing->page > 0 && position < page_start(caption, &view, showing->page)) {
        showing->until = page_start(caption, &view, showing->page--);
    }
    return true;
}

static bool draw_piece(struct subtitle_feed *self, struct piece *piece, struct showing *showing)
{
    const struct picture *plain = &piece->plain;
    if (!find_showing(self, piece->frame.cues, piece->frame.position, showing)) {
        return false;
    }
    piece->text_length = showing->text_length;
    if (showing->page == NO_PAGE) {
        return true;
    }
    if (piece->canvas.rgb == NULL && !picture_alloc(&piece->canvas, plain->width, plain->height)) {
        return false;
    }
    picture_copy(&piece->canvas, plain);
    caption_draw(&self->caption, showing->page, &piece->canvas);
    piece->frame.picture = piece->canvas;
    return true;
}

/* A file may store a cue well after the frame on which it begins, and the player peeks far ahead.
 */
static bool add_late_cues(struct subtitle_feed *self, struct piece *piece)
{
    if (piece->frame.cues == NULL) {
        return true;
    }
    struct cue_view view;
    struct showing showing;
    cues_view(piece->frame.cues, piece->frame.position, &view);
    return strlen(view.text) == piece->text_length || draw_piece(self, piece, &showing);
}

/* Returns how far into the frame the piece after the newest begins, or `length` if there is none.
 */
static nanos next_offset(const struct subtitle_feed *self, nanos until, nanos length)
{
    nanos offset = max_nanos(until - self->whole.position, self->piece_offset + MIN_PIECE);
    bool splits = self->may_have_more && length > LONG_FRAME && offset + MIN_PIECE <= length;
    return splits ? offset : length;
}

/* `length` is that of the whole frame. False if memory ran out. */
static bool add_piece(struct subtitle_feed *self, nanos offset, nanos length)
{
    struct piece *piece = piece_at(self, self->count++);
    piece->frame = self->whole;
    piece->plain = self->whole.picture;
    piece->is_last = !self->may_have_more;
    if (self->whole.cues == NULL) {
        return true;
    }
    piece->frame.time += offset;
    piece->frame.position += offset;
    piece->frame.skipped = offset == 0 ? piece->frame.skipped : 0;
    struct showing showing;
    if (!draw_piece(self, piece, &showing)) {
        return false;
    }
    self->piece_offset = offset;
    self->piece_text_length = showing.text_length;
    piece->frame.duration = next_offset(self, showing.until, length) - offset;
    return true;
}

static void pop_inner(struct subtitle_feed *self)
{
    self->inner->ops->pop(self->inner);
    self->held--;
}

/* Adds the frame's next piece, or else lets the frame go. It looks at the cues again, because those
 * in the input are known only once the frame after them has been read. */
static bool continue_frame(struct subtitle_feed *self, nanos length)
{
    struct showing showing;
    nanos position = self->whole.position + self->piece_offset;
    if (!find_showing(self, self->whole.cues, position, &showing)) {
        return false;
    }
    bool is_stale = showing.text_length != self->piece_text_length;
    nanos offset = next_offset(self, is_stale ? 0 : showing.until, length);
    if (offset < length) {
        return add_piece(self, offset, length);
    }
    self->may_have_more = false;
    if (self->count > 0) {
        piece_at(self, self->count - 1)->is_last = true;
    } else {
        pop_inner(self);
    }
    return true;
}

static bool begin_frame(struct subtitle_feed *self, const struct source_frame *frame)
{
    self->whole = *frame;
    self->held++;
    self->may_have_more = frame->cues != NULL && !self->inner->is_live;
    return add_piece(self, 0, frame->duration);
}

static void copy_traits(struct subtitle_feed *self)
{
    const struct feed_ops *ops = self->feed.ops;
    self->feed = *self->inner;
    self->feed.ops = ops;
}

static enum source_status peek(struct feed *feed, int ahead, nanos timeout,
                               const struct source_frame **frame, struct error *error)
{
    assert(ahead < WINDOW_SIZE);

    struct subtitle_feed *self = (struct subtitle_feed *)feed;
    while (self->count <= ahead) {
        const struct source_frame *next = NULL;
        enum source_status status =
            self->inner->ops->peek(self->inner, self->held, timeout, &next, error);
        copy_traits(self);
        if (status == SOURCE_WAITING || (status != SOURCE_READY && !self->may_have_more)) {
            return status;
        }
        const struct source_frame *whole = &self->whole;
        nanos length = status == SOURCE_READY ? next->time - whole->time : whole->duration;
        if (!(self->may_have_more ? continue_frame(self, length) : begin_frame(self, next))) {
            fail_no_memory(error);
            return SOURCE_FAILED;
        }
    }
    if (ahead == 0 && !add_late_cues(self, piece_at(self, 0))) {
        fail_no_memory(error);
        return SOURCE_FAILED;
    }
    *frame = &piece_at(self, ahead)->frame;
    return SOURCE_READY;
}

static void pop(struct feed *feed)
{
    struct subtitle_feed *self = (struct subtitle_feed *)feed;
    assert(self->count > 0);

    const struct piece *piece = piece_at(self, 0);
    self->resume_time = piece->frame.time + min_nanos(piece->frame.duration, MIN_PIECE);
    self->head = (self->head + 1) % WINDOW_SIZE;
    self->count--;
    if (piece->is_last) {
        pop_inner(self);
    }
}

static bool seek(struct feed *feed, int item, nanos position)
{
    struct subtitle_feed *self = (struct subtitle_feed *)feed;
    playlist_feed_note_shown(self->inner, self->resume_time);
    if (!self->inner->ops->seek(self->inner, item, position)) {
        return false;
    }
    self->count = 0;
    self->held = 0;
    self->may_have_more = false;
    return true;
}

static void set_clock(struct feed *feed, nanos time)
{
    struct feed *inner = ((struct subtitle_feed *)feed)->inner;
    inner->ops->set_clock(inner, time);
}

static bool is_starved(struct feed *feed)
{
    struct feed *inner = ((struct subtitle_feed *)feed)->inner;
    return inner->ops->is_starved(inner);
}

static bool start(struct feed *feed, int width, int height, struct error *error)
{
    struct subtitle_feed *self = (struct subtitle_feed *)feed;
    caption_open(&self->caption, width, height, &self->style);
    return self->inner->ops->start(self->inner, width, height, error);
}

static void destroy(struct feed *feed)
{
    struct subtitle_feed *self = (struct subtitle_feed *)feed;
    for (int i = 0; i < WINDOW_SIZE; i++) {
        picture_free(&self->window[i].canvas);
    }
    caption_close(&self->caption);
    free(self);
}

struct feed *subtitle_feed_create(struct feed *playlist_feed, const struct text_style *style)
{
    static const struct feed_ops ops = {start, peek, pop, seek, destroy, set_clock, is_starved};

    struct subtitle_feed *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    self->feed.ops = &ops;
    self->inner = playlist_feed;
    self->style = *style;
    copy_traits(self);
    return &self->feed;
}
