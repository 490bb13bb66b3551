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
    struct motion_player_head *player = context;
    charge_work(&player->decoder);
    knob_poll(&player->firmware->knob);
    if (player->codec.sink != NULL) {
        player->codec.sink->yield(player->codec.sink);
    }
}

static void draw_rect(void *context, int x, int y, bool joins, const uint16_t *pixels)
{
    struct motion_player_head *player = context;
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
    struct motion_player_head *player = (struct motion_player_head *)codec;
    player->firmware = firmware;
    const struct motion_sink sink = {player, draw_rect, on_macroblock};
    return motion_decode(&player->decoder, payload, size, &sink);
}

static void restart(struct frame_codec *codec)
{
    struct motion_player_head *player = (struct motion_player_head *)codec;
    motion_decoder_start(&player->decoder, &player->format, player + 1);
}

static bool suits(const struct panel *panel)
{
    return panel->driver->painter->format == PIXELS_RGB565 &&
           motion_size_is_valid(panel->config.width, panel->config.height);
}

/* Gives the format as many stores as fit. False if they are too few. */
static bool fit_stores(struct motion_format *format, size_t ram_size)
{
    for (format->stores = MAX_STORES; format->stores >= MIN_STORES; format->stores--) {
        if (motion_stream_ram(format) <= ram_size) {
            return true;
        }
    }
    return false;
}

static void fit(struct frame_codec *codec, const struct panel *panel)
{
    struct motion_player_head *player = (struct motion_player_head *)codec;
    struct motion_format *format = &player->format;
    *format = (struct motion_format){panel->config.width, panel->config.height, 0, true};
    format->has_exact_frames = fit_stores(format, player->stream_ram_size);
    codec->stores = fit_stores(format, player->stream_ram_size) ? (uint8_t)format->stores : 0;
    codec->tools = (uint8_t)tools_of(format);
}

struct frame_codec *motion_player_start_in(void *ram, size_t size)
{
    if (size < MOTION_PLAYER_RAM(MB_SIZE, MB_SIZE, MIN_STORES)) {
        return NULL;
    }
    struct motion_player_head *player = ram;
    player->codec = (struct frame_codec){
        .type = MESSAGE_MOTION, .restart = restart, .draw = draw, .suits = suits, .fit = fit};
    player->stream_ram_size = size - sizeof *player;
    return &player->codec;
}

struct frame_codec *motion_player_start(struct motion_player *player, const struct panel *panel)
{
    (void)panel;
    return motion_player_start_in(player, sizeof *player);
}
