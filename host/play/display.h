/* A panel at the end of a link. Give it pictures and keep it running: it spends the link on
 * whatever is most wrong, refines a picture that stays, and repaints it in case the panel has lost
 * it. */
#ifndef HOST_PLAY_DISPLAY_H
#define HOST_PLAY_DISPLAY_H

#include "host/play/board_queue.h"
#include "host/play/display_options.h"

struct display_observer {
    void *context;
    void (*on_pass)(void *context);              /* it has been queued, and ends in a frame mark */
    void (*on_reply)(void *context, nanos time); /* the board says that it did the oldest then */
    void (*on_restart)(void *context);           /* the passes that are not done never will be */
    void (*on_withdrawal)(void *context, struct withdrawal withdrawal); /* of the newest passes */
};

struct submission {
    const struct picture *picture; /* of the canvas's layout's size */
    nanos due;                     /* on the port's clock; not after now, unless it runs ahead */
    nanos next_due;                /* after `due`; NEVER if no other is expected */
    const struct picture *lookahead[MAX_LOOKAHEAD];
    int lookahead_count;
    int64_t frame_number; /* as in encode_job */
};

struct display_stats {
    bool is_doubled;
    int64_t passes;
    int64_t pass_bytes; /* these two as they go on the wire, without retransmissions */
    int64_t repaint_bytes;
    nanos dither_cpu;
    nanos encode_cpu;
};

struct display;

/* Returns with a black panel. The port stays the caller's. */
struct display *display_open(struct port *port, const struct display_options *options,
                             struct error *error);

void display_observe(struct display *display, const struct display_observer *observer);

/* For reading. */
struct link *display_link(struct display *display);
struct canvas *display_canvas(struct display *display);
const struct encoder *display_encoder(const struct display *display);
struct display_stats display_stats(const struct display *display);

/* What the panel holds now, leaving out the frames that were sent ahead of their time. `picture`
 * has the canvas's layout's size. */
void display_view(struct display *display, struct picture *picture);

/* Call it before the first submission. Returns the head start that the codec wants for that
 * picture. */
nanos display_begin(struct display *display, nanos period);

/* From now on, frames of about this period are submitted before they are due, and the board shows
 * them by its clock. Returns by how much the link can run ahead; 0 if the board or link cannot. */
nanos display_run_ahead(struct display *display, nanos period);

/* While it runs ahead: the longest that a first picture travels, which may be NEVER. */
nanos display_picture_time(const struct display *display);

/* Frames that were due before this can no longer be taken back. It trails a board that is late. */
nanos display_shown_until(const struct display *display);

/* How many frames may be ahead at once; 0 if it never can. */
int display_depth(const struct display *display);

/* When to submit a picture. While it runs ahead, ask again after each display_run(). */
nanos display_ready_at(const struct display *display, nanos due, nanos period);

/* Stops running ahead: takes back the frames that the panel has not shown, and leaves it as it is.
 * A new session does the same. False if the link has failed, or was cancelled. */
bool display_withdraw(struct display *display, struct error *error);

/* True once after each of those. Frames that were due from `from` on have not been shown. */
bool display_take_withdrawal(struct display *display, nanos *from);

/* Makes this the picture to refine, in place of one that has been taken back. */
void display_resume(struct display *display, const struct picture *picture, nanos next_due);

/* Makes this the picture to show, and queues its first pass unless the link is too far behind.
 * Never waits. */
void display_submit(struct display *display, const struct submission *submission);

/* Says that no other picture is coming for now. */
void display_hold(struct display *display);

/* Returns at the deadline or sooner. False if the link has failed, or was cancelled. */
bool display_run(struct display *display, nanos deadline, struct error *error);

/* Whether the panel will be exact once it has drawn what is queued. */
bool display_is_exact(const struct display *display);

/* Whether it has, too. */
bool display_is_settled(const struct display *display);

/* Ends the session, abandoning what is queued. */
struct link_stats display_close(struct display *display, bool panel_off);

#endif
