#include "media/decode/gif.h"

#include <libavutil/opt.h>
#include <string.h>

#include "base/picture.h"

enum {
    HEADER_SIZE = 13,
    HEADER_FLAGS_AT = 10,
    EXTENSION = '!',
    IMAGE = ',',
    DESCRIPTOR_SIZE = 10, /* of an image, from IMAGE to its flags */
    HAS_PALETTE = 0x80,
    PALETTE_BITS = 0x07,
};

static int palette_size(int flags)
{
    return flags & HAS_PALETTE ? CHANNELS * (2 << (flags & PALETTE_BITS)) : 0;
}

/* Returns the offset of the image descriptor that follows the extensions at `offset`, or -1. */
static int find_image(const AVPacket *packet, int offset)
{
    while (offset < packet->size && packet->data[offset] == EXTENSION) {
        offset += 2;
        while (offset < packet->size && packet->data[offset] != 0) {
            offset += 1 + packet->data[offset];
        }
        offset++;
    }
    return offset + DESCRIPTOR_SIZE <= packet->size && packet->data[offset] == IMAGE ? offset : -1;
}

/* Removes the global palette from a packet that begins with the file's header. */
static void take_palette(struct gif *gif, AVPacket *packet)
{
    uint8_t *flags = packet->data + HEADER_FLAGS_AT;
    uint8_t *palette = packet->data + HEADER_SIZE;
    int size = palette_size(*flags);
    int rest = packet->size - HEADER_SIZE - size;
    if (rest < 0) {
        return;
    }
    gif->palette_size = size;
    gif->palette_flags = *flags & (HAS_PALETTE | PALETTE_BITS);
    memcpy(gif->palette, palette, (size_t)size);
    memmove(palette, palette + size, (size_t)rest);
    *flags &= (uint8_t)~HAS_PALETTE;
    av_shrink_packet(packet, packet->size - size);
}

static int give_palette(const struct gif *gif, AVPacket *packet, int image)
{
    int end = image + DESCRIPTOR_SIZE;
    int rest = packet->size - end;
    if (gif->palette_size == 0 || packet->data[end - 1] & HAS_PALETTE) {
        return 0;
    }
    int code = av_grow_packet(packet, gif->palette_size);
    if (code == 0) {
        uint8_t *palette = packet->data + end;
        memmove(palette + gif->palette_size, palette, (size_t)rest);
        memcpy(palette, gif->palette, (size_t)gif->palette_size);
        palette[-1] = (uint8_t)((palette[-1] & ~PALETTE_BITS) | gif->palette_flags);
    }
    return code;
}

/* From version 6.1, the demuxer ignores its own rule for very short delays. */
static void correct_delay(struct gif *gif, AVFormatContext *container, AVPacket *packet)
{
    int64_t min_delay = 0;
    av_opt_get_int(container->priv_data, "min_delay", 0, &min_delay);
    if (packet->duration < min_delay) {
        av_opt_get_int(container->priv_data, "default_delay", 0, &packet->duration);
    }
    packet->pts = packet->dts = gif->next_pts;
    gif->next_pts += packet->duration;
}

/* FFmpeg paints what no image covers in a colour from the global palette, where browsers leave it
 * transparent. So that there is no such colour, each image gets that palette as its own. */
int gif_correct_packet(struct gif *gif, AVFormatContext *container, AVPacket *packet)
{
    int code = av_packet_make_writable(packet);
    if (code < 0) {
        return code;
    }
    bool has_header = packet->size >= HEADER_SIZE && memcmp(packet->data, "GIF8", 4) == 0;
    if (has_header) {
        take_palette(gif, packet);
    }
    int image = find_image(packet, has_header ? HEADER_SIZE : 0);
    if (image < 0 && !has_header) {
        av_shrink_packet(packet, 0);
        return 0;
    }
    correct_delay(gif, container, packet);
    return image < 0 ? 0 : give_palette(gif, packet, image);
}

static void skip_sub_blocks(AVIOContext *io)
{
    for (int size = avio_r8(io); size > 0; size = avio_r8(io)) {
        avio_skip(io, size);
    }
}

/* FFmpeg drops or decodes a truncated image in silence. */
bool gif_is_truncated(AVIOContext *io)
{
    avio_seek(io, HEADER_FLAGS_AT, SEEK_SET);
    avio_seek(io, HEADER_SIZE + palette_size(avio_r8(io)), SEEK_SET);
    for (int block = avio_r8(io); block == EXTENSION || block == IMAGE; block = avio_r8(io)) {
        if (block == IMAGE) {
            avio_skip(io, DESCRIPTOR_SIZE - 2);
            avio_skip(io, palette_size(avio_r8(io)));
        }
        avio_r8(io); /* an extension's label, or an image's code size */
        skip_sub_blocks(io);
        if (avio_feof(io)) {
            return true;
        }
    }
    return false;
}
