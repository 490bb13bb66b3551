#include "target/core/presenter.h"

#include <limits.h>

#include "proto/bytes.h"
#include "proto/precondition.h"
#include "proto/queue.h"
#include "target/core/decoded.h"
#include "target/core/dispatch.h"

enum {
    SOON_MS = 10,
    DECODED_FIFTHS = 3, /* of the RAM; the rest is for the queue */
    /* Not sizeof, or a 64-bit simulator would announce smaller buffers than the board has. */
    STATE_ROOM = MAX_PAYLOAD + 1792,
};

/* For the timing models: its own work, against that of receiving a byte. */
enum {
    BYTES_PER_LOOK = 10, /* at the clock */
    COPYING_THIRDS = 2,  /* for all the copies of a queued byte */
};

struct presenter {
    struct frame_sink sink;
    struct firmware *firmware;
    struct ring queue;
    struct decoded decoded;
    bool has_clock;
    uint32_t clock_offset_ms;
    uint32_t last_due_ms;
    uint32_t bytes_taken; /* from the queue, in this session */
    uint16_t busy_ms;
    uint32_t waited_ms; /* for room, in the work that is going on */

    /* A packet that came during decoding, and has to wait for its end. */
    bool has_held;
    struct packet held;

    union {
        uint32_t alignment;
        uint8_t bytes[MAX_PAYLOAD];
    } payload;
};

_Static_assert(sizeof(struct presenter) <= STATE_ROOM, "the buffers follow it");

static uint32_t host_ms(const struct presenter *self)
{
    return board_millis() - self->clock_offset_ms;
}

static bool show(struct presenter *self, bool is_urgent)
{
    return self->has_clock && self->firmware->panel_is_on &&
           decoded_show(&self->decoded, self->firmware, host_ms(self), is_urgent);
}

static void take_from_queue(struct presenter *self, size_t count)
{
    ring_drop(&self->queue, count);
    self->bytes_taken += (uint32_t)count;
}

static void discard(struct presenter *self)
{
    decoded_discard(&self->decoded, self->firmware, host_ms(self));
    take_from_queue(self, self->queue.count);
}

static uint8_t *begin_field(uint8_t *at, enum field_tag tag, uint8_t size)
{
    return put_u8(put_u8(at, (uint8_t)tag), size);
}

static void reply(struct presenter *self, struct packet *packet, enum reply_status status,
                  const uint8_t *end)
{
    size_t size = (size_t)(end - packet->payload) - REPLY_PREFIX_SIZE;
    firmware_reply(self->firmware, packet, status, size);
    self->firmware->last_packet_ms = board_millis();
    board_work(WORK_PACKET, 1);
    board_work(WORK_WIRE_BYTE, (unsigned)size);
}

static void on_hello(struct presenter *self, struct packet *packet)
{
    self->has_clock = false;
    self->bytes_taken = 0;
    self->busy_ms = 0;
    self->decoded = (struct decoded){.ring = self->decoded.ring};
    uint8_t *at = packet->payload + REPLY_PREFIX_SIZE + firmware_greet(self->firmware, packet);
    at = begin_field(at, FIELD_QUEUE, FIELD_QUEUE_SIZE);
    at = put_u32(at, (uint32_t)self->queue.size);
    at = put_u32(at, (uint32_t)self->decoded.ring.size);
    reply(self, packet, STATUS_DONE, at);
}

/* False if it is refused. */
static bool obey(struct presenter *self, const struct packet *packet, uint8_t type)
{
    struct frame_codec *codec = firmware_frame_codec(self->firmware);
    if (type == MESSAGE_QUEUE && packet->size <= ring_room(&self->queue)) {
        ring_put(&self->queue, packet->payload, packet->size);
        board_work(WORK_WIRE_BYTE, (unsigned)packet->size * COPYING_THIRDS / 3);
        return self->firmware->panel_is_on && !self->decoded.is_malformed;
    }
    if (type == MESSAGE_CLOCK && packet->size >= CLOCK_SIZE) {
        self->clock_offset_ms = get_u32(packet->payload + CLOCK_AT_OFFSET);
        self->has_clock = true;
        return true;
    }
    if (type == MESSAGE_FLUSH && codec != NULL) {
        codec->restart(codec); /* it has decoded frames that will never be shown */
    }
    return type == MESSAGE_FLUSH;
}

static void on_own_message(struct presenter *self, struct packet *packet, uint8_t type)
{
    enum reply_status status = firmware_admit(self->firmware, packet);
    if (status == STATUS_DONE && !obey(self, packet, type)) {
        status = STATUS_REFUSED;
    }
    uint8_t *at = packet->payload + REPLY_PREFIX_SIZE + firmware_add_news(self->firmware, packet);
    at = begin_field(at, FIELD_PRESENTER, FIELD_PRESENTER_SIZE);
    at = put_u32(at, board_millis());
    at = put_u32(at, self->bytes_taken);
    at = put_u16(at, self->decoded.frames_shown);
    at = put_u16(at, self->decoded.lateness_ms);
    at = put_u16(at, self->busy_ms);
    reply(self, packet, status, at);
}

/* Whether the packet makes what is queued pointless. Only such packets touch panel or decoder. */
static bool discards(const struct presenter *self, const struct packet *packet)
{
    uint8_t type = packet->head & HEAD_TYPE;
    if (type < MESSAGE_FIRST_OF_STREAM) {
        return type == MESSAGE_HELLO || type == MESSAGE_END || type == MESSAGE_PANEL;
    }
    return type != MESSAGE_QUEUE && type != MESSAGE_CLOCK && self->firmware->in_session &&
           packet->sequence == self->firmware->expected_sequence;
}

static void act(struct presenter *self, struct packet *packet)
{
    uint8_t type = packet->head & HEAD_TYPE;
    if (discards(self, packet)) {
        discard(self);
    }
    if (type == MESSAGE_HELLO && packet->size >= HELLO_SIZE) {
        on_hello(self, packet);
    } else if (type >= MESSAGE_QUEUE && type <= MESSAGE_FLUSH) {
        on_own_message(self, packet, type);
    } else {
        firmware_act(self->firmware, packet);
    }
}

/* A frame takes longer to decode than the host waits for a reply, or the bus for more to send. */
static void listen_while_decoding(struct presenter *self)
{
    while (!self->has_held && firmware_receive(self->firmware, &self->held) == RECEIVED_PACKET) {
        self->has_held = discards(self, &self->held);
        if (!self->has_held) {
            act(self, &self->held);
        }
    }
}

static void on_yield(struct frame_sink *sink)
{
    struct presenter *self = (struct presenter *)sink;
    show(self, false);
    listen_while_decoding(self);
}

/* A pass that does not fit is shown in parts, at once. */
static void end_pass_if_too_large(struct presenter *self, size_t next_size)
{
    if (self->decoded.count == 0 && !decoded_has_room(&self->decoded, next_size)) {
        decoded_end_pass(&self->decoded, host_ms(self), false);
    }
}

static void on_rect(struct frame_sink *sink, const struct rect *rect)
{
    struct presenter *self = (struct presenter *)sink;
    uint32_t began_ms = board_millis();
    end_pass_if_too_large(self, RECT_BYTES);
    while (!self->has_held && !decoded_has_room(&self->decoded, RECT_BYTES)) {
        if (!show(self, true)) {
            board_delay_ms(1);
            listen_while_decoding(self);
        }
        end_pass_if_too_large(self, RECT_BYTES);
    }
    self->waited_ms += board_millis() - began_ms;
    if (!self->has_held) {
        decoded_add_rect(&self->decoded, rect);
    }
}

/* Waiting in the middle of a frame is for a buffer that is too small to do better, and is short. */
static bool has_room_to_decode(const struct presenter *self)
{
    const struct panel_config *config = &self->firmware->parts.panel.config;
    size_t rects = (size_t)config->width * config->height * sizeof(uint16_t) / RECT_BYTES;
    size_t frame_size = rects * (RECT_BYTES + QUEUE_RECORD_OVERHEAD);
    const struct decoded *decoded = &self->decoded;
    bool frame_fits = ring_room(&decoded->ring) + decoded->open.bytes >= frame_size;
    bool will_have_room =
        decoded->count == 0 || decoded_has_begun(decoded, self->firmware, host_ms(self) + SOON_MS);
    return self->has_clock &&
           (frame_fits || (decoded->ring.size < 2 * frame_size && will_have_room));
}

static void decode(struct presenter *self, struct frame_codec *codec, size_t size)
{
    codec->sink = &self->sink;
    self->decoded.is_malformed |= !codec->draw(codec, self->firmware, self->payload.bytes, size);
    codec->sink = NULL;
}

/* These two take the entry that begins with `head`, or return false if it has to wait. */
static bool take_payload(struct presenter *self, const uint8_t *head)
{
    uint8_t type = MESSAGE_FIRST_OF_STREAM + ((head[0] & QUEUE_CODEC) >> QUEUE_CODEC_SHIFT);
    size_t size = head[0] & QUEUE_SIZE;
    size_t head_size = size < QUEUE_LONG_SIZE ? 1 : 2;
    if (head_size > 1) {
        size = QUEUE_LONG_SIZE + ((size - QUEUE_LONG_SIZE) << CHAR_BIT | head[1]);
    }
    if (self->queue.count < head_size + size) {
        return false;
    }
    if (size > MAX_PAYLOAD) {
        self->decoded.is_malformed = true;
        take_from_queue(self, head_size + size);
        return true;
    }
    struct frame_codec *codec = firmware_frame_codec(self->firmware);
    bool is_decoded_now = codec != NULL && type == codec->type;
    end_pass_if_too_large(self, is_decoded_now ? 0 : size);
    if (is_decoded_now ? !has_room_to_decode(self) : !decoded_has_room(&self->decoded, size)) {
        return false;
    }
    take_from_queue(self, head_size);
    ring_peek(&self->queue, self->payload.bytes, size);
    take_from_queue(self, size);
    if (is_decoded_now) {
        decode(self, codec, size);
    } else {
        decoded_add_payload(&self->decoded, type, self->payload.bytes, size);
    }
    return true;
}

static bool take_time(struct presenter *self, const uint8_t *head)
{
    uint32_t steps = head[0] & QUEUE_STEPS;
    size_t size = steps == QUEUE_WHOLE_TIME ? QUEUE_MAX_HEAD : 1;
    if (self->queue.count < size) {
        return false;
    }
    self->last_due_ms = size > 1 ? get_u32(head + 1) : self->last_due_ms + steps * QUEUE_STEP_MS;
    decoded_end_pass(&self->decoded, self->last_due_ms, head[0] & QUEUE_ENDS_FRAME);
    take_from_queue(self, size);
    return true;
}

static bool take_entry(struct presenter *self)
{
    size_t count = self->queue.count;
    if (count == 0 || self->decoded.count == DECODED_MAX_PASSES) {
        return false;
    }
    uint8_t head[QUEUE_MAX_HEAD] = {0};
    ring_peek(&self->queue, head, count < sizeof head ? count : sizeof head);
    return head[0] & QUEUE_IS_PAYLOAD ? take_payload(self, head) : take_time(self, head);
}

/* The time is added up only afterwards, so that a reply in between never tells of less. */
static bool work(struct presenter *self)
{
    uint32_t began_ms = board_millis();
    self->waited_ms = 0;
    bool has_worked = show(self, false);
    has_worked |= take_entry(self);
    self->busy_ms += (uint16_t)(board_millis() - began_ms - self->waited_ms);
    return has_worked;
}

uint16_t presenter_poll(struct presenter *self)
{
    struct firmware *firmware = self->firmware;
    bool has_packet = self->has_held || firmware_receive(firmware, &self->held) == RECEIVED_PACKET;
    self->has_held = false;
    if (has_packet) {
        act(self, &self->held);
    } else {
        firmware_check_timeouts(firmware);
    }
    if (!firmware->in_session || !firmware->panel_is_on) {
        self->decoded.is_showing = false;
        discard(self);
    }
    firmware_keep_panel_configured(firmware);
    if (work(self)) {
        return 0;
    }
    if (self->decoded.count == 0) {
        return PRESENTER_IS_IDLE;
    }
    board_work(WORK_WIRE_BYTE, BYTES_PER_LOOK);
    return 1;
}

struct presenter *presenter_start(struct firmware *firmware, void *ram, size_t size)
{
    PRECONDITION(size >= PRESENTER_MIN_RAM && firmware->parts.longest_payload == MAX_PAYLOAD);
    struct presenter *self = ram;
    uint8_t *buffers = (uint8_t *)ram + STATE_ROOM;
    size_t words = (size - STATE_ROOM) / sizeof(uint32_t);
    size_t decoded_size = words * DECODED_FIFTHS / 5 * sizeof(uint32_t);
    *self = (struct presenter){
        .sink = {on_rect, on_yield},
        .firmware = firmware,
        .decoded = {.ring = {.bytes = buffers, .size = decoded_size}},
        .queue = {.bytes = buffers + decoded_size, .size = size - STATE_ROOM - decoded_size},
    };
    return self;
}
