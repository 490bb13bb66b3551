/* What every codec's encoder looks like to the display. */
#ifndef HOST_ENCODE_ENCODER_H
#define HOST_ENCODE_ENCODER_H

#include <stdlib.h>

#include "base/picture.h"
#include "host/encode/frame_budget.h"
#include "host/link/board_info.h"
#include "proto/rgb565.h"

enum {
    PIXEL_LIT = 0xFFFF, /* a one-bit panel's pixels are RGB565 white or black */
    MAX_LOOKAHEAD = 47,
};

/* An encoder that has the frame in the board's RAM can repaint the panel for next to nothing. So it
 * is told, for regions of this size, which have not been drawn for a while. */
enum {
    REGION_WIDTH = 16,
    REGION_HEIGHT = 8,
};

enum region_state {
    REGION_RECENT,
    REGION_OLD,
    REGION_REDRAWN, /* set by the encoder, which may also leave them all alone */
};

typedef void packet_sink(void *context, uint8_t head, const uint8_t *payload, size_t size,
                         nanos board_time);

/* One pass: bring the panel as close to the picture as the budget lets it come. */
struct encode_job {
    const struct picture *source;
    const struct picture *const *lookahead; /* the pictures after it, as far as they are known */
    int lookahead_count;
    int64_t frame_number;  /* of `source`; lookahead[i] is number frame_number + 1 + i */
    const uint16_t *exact; /* the source in the panel's colours, dithered: the goal */
    uint16_t *shown;       /* what the panel holds; the encoder keeps it up to date */
    uint8_t *regions;      /* a region_state for each, across and then down; or NULL */
    bool is_dithered;
    bool is_fresh;      /* the board has just been set up, and remembers nothing */
    bool must_be_exact; /* whatever the budget */
    struct frame_budget budget;
    double byte_time; /* nanoseconds for a wire byte */
    size_t payload_limit;
    packet_sink *sink; /* gets the packets, the last with HEAD_FRAME_END */
    void *sink_context;
};

struct encoder;

struct encoder_ops {
    /* `shown` differs from `exact`, and the sink gets at least one packet. Allocates nothing. */
    void (*encode)(struct encoder *encoder, const struct encode_job *job);

    void (*destroy)(struct encoder *encoder);

    /* Is told, before the first pass, the frames' period and a wire byte's time. Returns the extra
     * time that it wants for its first picture. NULL if it never wants any. */
    nanos (*begin)(struct encoder *encoder, nanos period, double byte_time);
};

struct encoder {
    const struct encoder_ops *ops;
    const char *name; /* of the codec that it is using */
    bool uses_lookahead;
};

/* Squared, and summed over the channels. */
static inline int pixel_error(const uint8_t *rgb, uint16_t colour)
{
    int red = rgb[RED] - RGB565_WIDEN5(rgb565_red(colour));
    int green = rgb[GREEN] - RGB565_WIDEN6(rgb565_green(colour));
    int blue = rgb[BLUE] - RGB565_WIDEN5(rgb565_blue(colour));
    return red * red + green * green + blue * blue;
}

/* NULL is allowed. */
static inline void encoder_destroy(struct encoder *encoder)
{
    if (encoder != NULL) {
        encoder->ops->destroy(encoder);
    }
}

/* The destroy() of an encoder that is one allocation. */
static inline void encoder_free(struct encoder *encoder)
{
    free(encoder);
}

#endif
