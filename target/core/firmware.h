/* The portable firmware: receives packets, answers them and draws. No heap, no floating point. */
#ifndef TARGET_CORE_FIRMWARE_H
#define TARGET_CORE_FIRMWARE_H

#include "proto/framing.h"
#include "target/core/bus_watch.h"
#include "target/core/knob.h"
#include "target/core/panel.h"

struct frame_sink;

/* A codec that keeps frames in RAM. It is reached through pointers, so that a board without the RAM
 * does not link it either. */
struct frame_codec {
    uint8_t type; /* a message_type */
    void (*restart)(struct frame_codec *codec);

    /* False if the payload is malformed. */
    bool (*draw)(struct frame_codec *codec, struct firmware *firmware, const uint8_t *payload,
                 size_t size);

    /* Whether it can draw on that panel. NULL stands for any. */
    bool (*suits)(const struct panel *panel);

    /* Unless this is NULL, draw() gives it the pixels, and leaves the panel alone. */
    struct frame_sink *sink;

    /* Is told of each new panel that suits, and sets `stores`; or NULL, for a codec with no
     * options. */
    void (*fit)(struct frame_codec *codec, const struct panel *panel);
    uint8_t stores; /* the frames that it has room for; 0 if they are too few */
    uint8_t tools;
};

/* What a board's main() provides. All that it points to must outlive the firmware. */
struct firmware_parts {
    const ROM struct board *board;
    struct panel panel;              /* the default: a panel in the store takes its place */
    struct frame_codec *frame_codec; /* or NULL */
    uint8_t *packet_buffer;          /* of PACKET_WIRE_SIZE(longest_payload) bytes */
    uint16_t longest_payload;        /* from MIN_PAYLOAD_LIMIT to MAX_PAYLOAD */

    /* With these two the host can choose the panel; without, leave both NULL. `drivers` is
     * all_drivers, or a table like it that has NULL for each panel that the image leaves out. */
    const ROM struct board_extras *extras;
    const ROM struct panel_driver *const ROM *drivers;
};

/* Private to the core; it is here so that a board can make it static. */
struct firmware {
    struct firmware_parts parts; /* with the present panel */
    struct packet_reader reader;
    struct knob knob;
    struct bus_watch bus_watch;

    /* NULL if the host has no choice. As a pointer, it lets such an image drop the code. */
    void (*on_panel)(struct firmware *firmware, struct packet *packet);
#ifndef __AVR__
    struct frame_codec *frame_codec; /* that of `parts`, or NULL if it does not suit the panel */
#endif
    uint32_t image_id; /* as in the store */
    uint32_t baud;
    uint32_t bus_byte_ns;
    uint32_t last_packet_ms;
    uint16_t configured_ms; /* the low bits of when the panel last got its settings */
    uint16_t baud_timeout_ms;
    uint16_t idle_seconds; /* until the panel goes off; 0 for never */
    uint8_t expected_sequence;
    bool in_session;
    bool panel_is_on;
    bool is_doubled;
    struct panel_settings settings;
    uint8_t curve[SETUP_CURVE_POINTS];
};

/* NULL unless the board has one that suits the present panel. An AVR has too little RAM for frames,
 * and so gets no code for them. */
static inline struct frame_codec *firmware_frame_codec(const struct firmware *firmware)
{
#ifdef __AVR__
    (void)firmware;
    return NULL;
#else
    return firmware->frame_codec;
#endif
}

/* Sets the UART to the greeting rate, powers the panel up and shows the test card. */
void firmware_start(struct firmware *firmware, const struct firmware_parts *parts);

/* The same for firmware that never lets the host choose the panel, and links no code for that. */
void firmware_start_fixed(struct firmware *firmware, const struct firmware_parts *parts);

/* Takes what the UART has, up to one packet, and acts on it. False if there was nothing. Call it
 * then too: it keeps the timeouts, and configures the panel again at intervals. */
bool firmware_poll(struct firmware *firmware);

#endif
