/* A panel at the end of a link. Give it pictures and keep it running: it spends the link on
 * whatever is most wrong, refines a picture that stays, and repaints it in case the panel has lost
 * it. */
#ifndef HOST_PLAY_DISPLAY_H
#define HOST_PLAY_DISPLAY_H

#include "host/encode/codecs.h"
#include "host/link/link.h"
#include "host/play/canvas.h"

#define DEFAULT_GAMMA 2.2

struct knob_range {
    int32_t min;
    int32_t max;
    uint16_t step;
};

enum doubling {
    DOUBLING_AUTO,
    DOUBLING_ON,
    DOUBLING_OFF,
};

struct display_options {
    uint32_t baud; /* or BAUD_AUTO */
    enum codec_choice codec;
    bool is_lossless;
    struct panel_config panel; /* as in link_options */
    enum doubling doubling;
    bool is_video; /* without it, DOUBLING_AUTO keeps every pixel */
    struct canvas_options canvas;
    int brightness; /* per cent, or BRIGHTNESS_DEFAULT */
    bool is_bgr;
    uint16_t idle_seconds; /* until a board that has lost its host turns the panel off; 0: never */
    struct knob_range knob;
    bool waits_for_ever;
    const cancel_flag *cancel;
};

struct display_options display_default_options(void);

/* Takes the arguments of panel_spec_parse(). With `spec` NULL, the board keeps its panel. */
bool display_choose_panel(struct display_options *options, const char *spec, int wall_columns,
                          int wall_rows, struct error *error);

struct display_observer {
    void *context;
    void (*on_pass)(void *context);    /* it has been queued, and ends in a frame mark */
    void (*on_restart)(void *context); /* the passes that are not done never will be */
};

struct submission {
    const struct picture *picture; /* of the canvas's layout's size */
    nanos due;                     /* on the port's clock; not after now */
    nanos next_due;                /* after `due`; NEVER if no other is expected */
    const struct picture *lookahead[MAX_LOOKAHEAD];
    int lookahead_count;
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

/* Call it before the first submission. Returns the head start that the codec wants for that
 * picture. */
nanos display_begin(struct display *display, nanos period);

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
