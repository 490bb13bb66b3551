/* The passes that a presenter has decoded, which wait here until they are due. `motion` leaves
 * rectangles of pixels. The other codecs are quick, so their payloads wait as they are. */
#ifndef TARGET_CORE_DECODED_H
#define TARGET_CORE_DECODED_H

#include "target/core/firmware.h"
#include "target/core/frame_sink.h"
#include "target/core/ring.h"

enum {
    DECODED_MAX_PASSES = 16
};

struct decoded_pass {
    uint32_t due_ms; /* on the host's clock */
    size_t bytes;    /* that it has left in the ring */
    size_t rect_bytes;
    bool ends_frame;
};

/* Give `ring` its memory, aligned for words, and zero the rest. */
struct decoded {
    struct ring ring;
    struct decoded_pass passes[DECODED_MAX_PASSES];
    uint8_t first;
    uint8_t count;
    struct decoded_pass open; /* which is still being decoded */
    bool is_showing;          /* the first pass has begun */
    bool is_malformed;
    uint32_t bus_backlog_ns; /* as reckoned at `reckoned_ms` */
    uint32_t reckoned_ms;
    uint16_t frames_shown;
    uint16_t lateness_ms; /* of the last of them */
    union {
        uint32_t alignment;
        uint16_t pixels[RECT_PIXELS];
        uint8_t payload[MAX_PAYLOAD];
    } record;
};

/* Whether a payload, or a rectangle's pixels, of this many bytes can be added. */
bool decoded_has_room(const struct decoded *self, size_t size);

void decoded_add_rect(struct decoded *self, const struct rect *rect);

/* `payload` must be readable up to the next multiple of 4 bytes. */
void decoded_add_payload(struct decoded *self, uint8_t type, const uint8_t *payload, size_t size);

/* There must be fewer than DECODED_MAX_PASSES. */
void decoded_end_pass(struct decoded *self, uint32_t due_ms, bool ends_frame);

/* Whether the first pass, of which there must be one, is being shown at that time. */
bool decoded_has_begun(const struct decoded *self, const struct firmware *firmware, uint32_t ms);

/* Goes on with what is due at `now_ms` on the host's clock, and returns whether it did anything.
 * Unless it is `urgent`, it gives the bus only a few milliseconds of work, and so does not wait. */
bool decoded_show(struct decoded *self, struct firmware *firmware, uint32_t now_ms, bool is_urgent);

/* Finishes the pass that it has begun to show, and forgets the others. */
void decoded_discard(struct decoded *self, struct firmware *firmware, uint32_t now_ms);

#endif
