#include "proto/motion/range_coder.h"

void range_decoder_start(struct range_decoder *decoder, const uint8_t *payload, size_t size)
{
    *decoder = (struct range_decoder){payload, payload + size, UINT32_MAX, 0};
    for (size_t i = 0; i < sizeof decoder->code; i++) {
        range_take_byte(decoder);
    }
}

bool range_decode(struct range_decoder *decoder, struct probs *probs)
{
    return range_decode_inline(decoder, probs);
}

int range_decode_bypass(struct range_decoder *decoder, int count)
{
    int value = 0;
    for (; count > 0; count--) {
        value = value << 1 | range_decide(decoder, PROB_HALF);
    }
    return value;
}
