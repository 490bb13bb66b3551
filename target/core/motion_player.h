/* The `motion` codec, for a board that has a colour panel, 32-bit ints and the RAM. The firmware
 * offers it whenever the present panel's sides are multiples of 16 and two frames fit. */
#ifndef TARGET_CORE_MOTION_PLAYER_H
#define TARGET_CORE_MOTION_PLAYER_H

#include "proto/motion/decoder.h"
#include "target/core/firmware.h"

/* Private; it is at the start of the RAM. */
struct motion_player_head {
    struct frame_codec codec;
    struct firmware *firmware;
    size_t stream_ram_size;
    struct motion_format format;
    struct motion_decoder decoder;
};

/* The bytes that a panel needs with so many stores, from 2 to MAX_STORES. A store takes three bytes
 * for each pixel. B-frames need three stores, and gain little from more than five. */
#define MOTION_PLAYER_RAM(width, height, stores)                                                   \
    (sizeof(struct motion_player_head) + sizeof(struct exact_state) +                              \
     MOTION_STREAM_RAM((width) * (height) / MB_PIXELS, stores))

/* Gives what firmware_parts wants as its frame_codec, or NULL if `size` is of no use to any panel.
 * `ram` is aligned for a pointer. The codec keeps as many frames in it as fit. */
struct frame_codec *motion_player_start_in(void *ram, size_t size);

/* Just enough RAM for 96x64, without exact frames. */
struct motion_player {
    struct motion_player_head head;
    uint8_t stream_ram[MOTION_STREAM_RAM(MOTION_WIDTH * MOTION_HEIGHT / MB_PIXELS, MIN_STORES)];
};

/* motion_player_start_in() with that RAM. `panel` does not matter. */
struct frame_codec *motion_player_start(struct motion_player *player, const struct panel *panel);

#endif
