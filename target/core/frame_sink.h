/* Where a frame codec's pixels go: straight to the panel, or to a presenter. */
#ifndef TARGET_CORE_FRAME_SINK_H
#define TARGET_CORE_FRAME_SINK_H

#include "proto/motion/format.h"
#include "target/core/panel.h"

struct rect {
    uint16_t x;
    uint16_t y;
    bool joins;             /* it is just right of the last */
    const uint16_t *pixels; /* RECT_PIXELS of them, down each column */
};

struct frame_sink {
    void (*take)(struct frame_sink *sink, const struct rect *rect);

    /* Called about every millisecond, for what cannot wait a whole frame. */
    void (*yield)(struct frame_sink *sink);
};

static inline void rect_draw(const struct rect *rect, const struct panel *panel)
{
    if (!rect->joins) {
        board_work(WORK_ADDRESS_WINDOW, 1);
        panel->driver->set_address_window(panel, rect->x, rect->y, RECT_HEIGHT);
    }
    board_bus_pixels(rect->pixels, RECT_PIXELS);
}

#endif
