#include "target/core/motion_player.h"

#include "target/core/frame_sink.h"

enum {
    MAX_RAM = 48 * 1024 - 3 * 1024 /* the promise, less the decoder's stack */
};

_Static_assert(sizeof(struct motion_player) <= MAX_RAM, "fits the RAM that is promised");

static void charge_work(struct motion_decoder *decoder)
{
    for (enum work work = WORK_MOTION; work < WORK_KINDS; work++) {
        board_work(work, decoder->work[work - WORK_MOTION]);
        decoder->work[work - WORK_MOTION] = 0;
    }
}

static void on_macroblock(void *context)
{
    struct motion_player *player = context;
    charge_work(&player->decoder);
    knob_poll(&player->firmware->knob);
    if (player->codec.sink != NULL) {
        player->codec.sink->yield(player->codec.sink);
    }
}

static void draw_rect(void *context, int x, int y, bool joins, const uint16_t *pixels)
{
    struct motion_player *player = context;
    const struct rect rect = {(uint16_t)x, (uint16_t)y, joins, pixels};
    on_macroblock(player);
    if (player->codec.sink != NULL) {
        player->codec.sink->take(player->codec.sink, &rect);
    } else {
        rect_draw(&rect, &player->firmware->parts.panel);
    }
}

static bool draw(struct frame_codec *codec, struct firmware *firmware, const uint8_t *payload,
                 size_t size)
{
    struct motion_player *player = (struct motion_player *)codec;
    player->firmware = firmware;
    const struct motion_sink sink = {player, draw_rect, on_macroblock};
    return motion_decode(&player->decoder, payload, size, &sink);
}

static void restart(struct frame_codec *codec)
{
    motion_decoder_start(&((struct motion_player *)codec)->decoder);
}

static bool suits(const struct panel *panel)
{
    return panel->driver->painter->format == PIXELS_RGB565 && panel->config.width == MOTION_WIDTH &&
           panel->config.height == MOTION_HEIGHT;
}

struct frame_codec *motion_player_start(struct motion_player *player, const struct panel *panel)
{
    (void)panel;
    player->codec = (struct frame_codec){MESSAGE_MOTION, restart, draw, suits, NULL};
    return &player->codec;
}
