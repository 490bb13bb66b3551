#include "host/encode/codecs.h"

#include "host/encode/dual_encoder.h"
#include "host/encode/motion/encoder.h"
#include "host/encode/pages/encoder.h"
#include "host/encode/tiles/encoder.h"

static bool has_codec(const struct board_info *board, enum pixel_format format,
                      enum message_type codec)
{
    return board->pixel_format == (int)format && (board->codecs & CODEC_BIT(codec)) != 0;
}

struct encoder *encoder_create(const struct board_info *board, enum codec_choice choice,
                               struct error *error)
{
    bool has_tiles = has_codec(board, PIXELS_RGB565, MESSAGE_TILES);
    bool has_motion = has_tiles && motion_is_offered(board);
    if (choice == CODEC_MOTION && !has_motion) {
        fail(error,
             "the %s with its %s has no `motion` codec, which needs a colour panel whose sides are "
             "multiples of 16, and RAM for two frames; use --codec auto",
             board->name, board->panel_name);
        return NULL;
    }
    if (!has_tiles && !has_codec(board, PIXELS_ONE_BIT, MESSAGE_PAGES)) {
        fail(error,
             "the %s with its %s is too new: it has no codec that this oledstream knows; update "
             "oledstream",
             board->name, board->panel_name);
        return NULL;
    }
    struct encoder *encoder;
    if (has_motion && choice != CODEC_TILES) {
        encoder = dual_encoder_create(board, choice == CODEC_AUTO);
    } else {
        encoder = has_tiles ? tiles_encoder_create(board) : pages_encoder_create(board);
    }
    if (encoder == NULL) {
        fail_no_memory(error);
    }
    return encoder;
}
