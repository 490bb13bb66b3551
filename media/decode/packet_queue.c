#include "media/decode/packet_queue.h"

#include <assert.h>
#include <stdlib.h>

#include "media/decode/key_frame.h"

#define MAX_GAP          (2 * SECOND)
#define MAX_SOUND_SEARCH (4 * SECOND)

enum {
    MAX_BYTES = 128 * 1024 * 1024, /* 10 s of 4K from a camera, at 100 Mbit/s */
    PACKET_OVERHEAD = 1024,        /* so that tiny packets fill the queue too */
};

static size_t bytes_of(const AVPacket *packet)
{
    return (size_t)packet->size + PACKET_OVERHEAD;
}

static nanos duration_of(const AVStream *stream, const AVPacket *packet)
{
    nanos stated = ffmpeg_to_nanos(packet->duration, stream->time_base);
    if (stated > 0) {
        return stated;
    }
    AVRational rate = stream->avg_frame_rate;
    return rate.num > 0 ? ffmpeg_to_nanos(1, av_inv_q(rate)) : DEFAULT_FRAME_DURATION;
}

/* B-frames make timestamps go back and forth, so a discontinuity is recognised only at a key frame,
 * which is never shown before a frame that precedes it in the stream. */
static nanos time_of(struct packet_queue *queue, const AVPacket *packet)
{
    const AVStream *stream = queue->input->stream;
    nanos expected = min_nanos(queue->max_time + duration_of(stream, packet), NEVER);
    if (packet->pts == AV_NOPTS_VALUE) {
        return expected;
    }
    nanos pts = ffmpeg_to_nanos(packet->pts, stream->time_base);
    nanos gap = pts + queue->pts_offset - queue->max_time;
    bool is_discontinuity = (packet->flags & AV_PKT_FLAG_KEY) && (gap <= 0 || gap > MAX_GAP);
    if (!queue->has_read || is_discontinuity) {
        queue->pts_offset = expected - pts;
    }
    return av_clip64(pts + queue->pts_offset, -NEVER, NEVER);
}

static void append(struct packet_queue *queue, struct queued_packet *entry)
{
    entry->time = time_of(queue, entry->packet);
    enum key_frame_kind kind = key_frame_classify(queue->input->stream->codecpar, entry->packet);
    entry->is_key = kind == KEY_FRAME_WHOLE;
    queue->has_partial_keys |= kind == KEY_FRAME_PARTIAL;
    queue->max_time = max_nanos(queue->max_time, entry->time);
    queue->lacks_pts |= entry->packet->pts == AV_NOPTS_VALUE;
    queue->has_read = true;
    queue->bytes += bytes_of(entry->packet);
    *(queue->head == NULL ? &queue->head : &queue->tail->next) = entry;
    queue->tail = entry;
}

/* An empty packet means "no change" in some files, but "the end" to the decoder. */
static int read_with_data(struct input *input, AVPacket *packet)
{
    int code = 0;
    while ((code = input_read(input, packet)) == 0 && packet->size == 0) {
        av_packet_unref(packet);
    }
    return code;
}

static void free_entry(struct queued_packet *entry)
{
    if (entry != NULL) {
        av_packet_free(&entry->packet);
        free(entry);
    }
}

/* NULL if memory ran out. */
static struct queued_packet *take_entry(struct packet_queue *queue)
{
    struct queued_packet *entry = queue->spare;
    queue->spare = NULL;
    if (entry != NULL) {
        return entry;
    }
    entry = calloc(1, sizeof *entry);
    if (entry != NULL && (entry->packet = av_packet_alloc()) == NULL) {
        free(entry);
        return NULL;
    }
    return entry;
}

static void read_packet(struct packet_queue *queue)
{
    if (queue->end_code != 0) {
        return;
    }
    struct queued_packet *entry = take_entry(queue);
    int code = entry != NULL ? read_with_data(queue->input, entry->packet) : AVERROR(ENOMEM);
    if (code != 0 || entry == NULL) {
        queue->end_code = code;
        free_entry(entry);
        return;
    }
    append(queue, entry);
}

/* A muxer may put the sound well behind the pictures that it belongs to. */
static bool lacks_sound(const struct packet_queue *queue)
{
    const struct input *input = queue->input;
    const AVPacket *packet = queue->head->packet;
    int64_t timestamp = packet->pts != AV_NOPTS_VALUE ? packet->pts : packet->dts;
    return input->sound.stream != NULL && timestamp != AV_NOPTS_VALUE && queue->end_code == 0 &&
           queue->bytes < MAX_BYTES && queue->max_time - queue->head->time < MAX_SOUND_SEARCH &&
           sound_tap_is_behind(&input->sound, ffmpeg_to_nanos(timestamp, input->stream->time_base));
}

const struct queued_packet *packet_queue_head(struct packet_queue *queue)
{
    if (queue->head == NULL) {
        read_packet(queue);
    }
    while (queue->head != NULL && lacks_sound(queue)) {
        read_packet(queue);
    }
    return queue->head;
}

enum lookahead packet_queue_look_ahead(struct packet_queue *queue, nanos until)
{
    assert(queue->head != NULL);

    for (const struct queued_packet *entry = queue->head; entry != NULL; entry = entry->next) {
        if (entry->time > until) {
            return LOOKAHEAD_NOTHING;
        }
        if (entry->is_key && entry != queue->head) {
            return LOOKAHEAD_KEY_FRAME;
        }
        if (entry == queue->tail && queue->bytes > MAX_BYTES) {
            return queue->has_partial_keys ? LOOKAHEAD_NOTHING : LOOKAHEAD_FULL;
        }
        if (entry == queue->tail) {
            read_packet(queue);
        }
    }
    return LOOKAHEAD_END;
}

void packet_queue_pop(struct packet_queue *queue)
{
    assert(queue->head != NULL);

    struct queued_packet *entry = queue->head;
    queue->head = entry->next;
    queue->bytes -= bytes_of(entry->packet);
    av_packet_unref(entry->packet);
    entry->next = NULL;
    free_entry(queue->spare);
    queue->spare = entry;
}

void packet_queue_flush(struct packet_queue *queue)
{
    while (queue->head != NULL) {
        packet_queue_pop(queue);
    }
    free_entry(queue->spare);
    *queue = (struct packet_queue){.input = queue->input, .lacks_pts = queue->lacks_pts};
}
