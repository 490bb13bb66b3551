#include "target/core/decoded.h"

#include "proto/precondition.h"
#include "proto/queue.h"
#include "target/core/dispatch.h"

enum {
    NS_PER_MS = 1000000,
    BUS_LEAD_NS = 5 * NS_PER_MS, /* outlasts a macroblock, and fits a board's queue for the bus */
    RECORD_IS_RECT = 0,
};

/* What goes before each rectangle or payload in the ring. */
struct record {
    uint8_t type; /* a message_type, or RECORD_IS_RECT */
    bool joins;
    uint16_t size;
    uint16_t x;
    uint16_t y;
};

_Static_assert(sizeof(struct record) == QUEUE_RECORD_OVERHEAD, "the host reckons with it");

/* Records stay aligned, so that they are copied by the word. */
static size_t padded(size_t size)
{
    return (size + sizeof(uint32_t) - 1) / sizeof(uint32_t) * sizeof(uint32_t);
}

/* Copying a rectangle takes about as long as giving it to the bus. */
static void charge_copy(void)
{
    board_work(WORK_BUS_BYTE, RECT_BYTES);
}

bool decoded_has_room(const struct decoded *self, size_t size)
{
    return ring_room(&self->ring) >= sizeof(struct record) + padded(size);
}

static void add(struct decoded *self, struct record record, const void *contents)
{
    ring_put(&self->ring, &record, sizeof record);
    ring_put(&self->ring, contents, padded(record.size));
    self->open.bytes += sizeof record + padded(record.size);
}

void decoded_add_rect(struct decoded *self, const struct rect *rect)
{
    charge_copy();
    add(self, (struct record){RECORD_IS_RECT, rect->joins, RECT_BYTES, rect->x, rect->y},
        rect->pixels);
    self->open.rect_bytes += RECT_BYTES;
}

void decoded_add_payload(struct decoded *self, uint8_t type, const uint8_t *payload, size_t size)
{
    add(self, (struct record){.type = type, .size = (uint16_t)size}, payload);
}

void decoded_end_pass(struct decoded *self, uint32_t due_ms, bool ends_frame)
{
    PRECONDITION(self->count < DECODED_MAX_PASSES);
    self->open.due_ms = due_ms;
    self->open.ends_frame = ends_frame;
    self->passes[(self->first + self->count++) % DECODED_MAX_PASSES] = self->open;
    self->open = (struct decoded_pass){0};
}

/* A board does not tell how much its bus has left to send, so that is reckoned from the time. */
static void reckon_backlog(struct decoded *self)
{
    uint32_t elapsed_ms = board_millis() - self->reckoned_ms;
    bool is_idle = elapsed_ms > self->bus_backlog_ns / NS_PER_MS;
    self->bus_backlog_ns = is_idle ? 0 : self->bus_backlog_ns - elapsed_ms * NS_PER_MS;
    self->reckoned_ms += elapsed_ms;
}

/* Rectangles begin early, so that the last of them leaves the bus on time. */
bool decoded_has_begun(const struct decoded *self, const struct firmware *firmware, uint32_t ms)
{
    const struct decoded_pass *pass = &self->passes[self->first];
    uint32_t drawing_ms = (uint32_t)pass->rect_bytes * firmware->bus_byte_ns / NS_PER_MS;
    uint32_t wait_ms = pass->due_ms - drawing_ms - ms;
    return self->is_showing || wait_ms == 0 || wait_ms > QUEUE_MAX_WAIT_MS;
}

/* `follows` says that the bus has had nothing else since the record before. */
static void show_record(struct decoded *self, struct firmware *firmware, bool follows)
{
    struct record record;
    ring_take(&self->ring, &record, sizeof record);
    ring_take(&self->ring, &self->record, padded(record.size));
    self->passes[self->first].bytes -= sizeof record + padded(record.size);
    if (record.type == RECORD_IS_RECT) {
        charge_copy();
        struct rect rect = {record.x, record.y, record.joins && follows, self->record.pixels};
        rect_draw(&rect, &firmware->parts.panel);
        self->bus_backlog_ns += RECT_BYTES * firmware->bus_byte_ns;
        return;
    }
    self->is_malformed |=
        firmware_draw(firmware, record.type, self->record.payload, record.size) != STATUS_DONE;
    firmware_end_transfer(firmware);
}

static void finish_pass(struct decoded *self)
{
    if (self->passes[self->first].ends_frame) {
        board_frame_done();
        self->frames_shown++;
    }
    self->first = (uint8_t)((self->first + 1) % DECODED_MAX_PASSES);
    self->count--;
    self->is_showing = false;
}

static void begin_pass(struct decoded *self, uint32_t bus_byte_ns, uint32_t now_ms)
{
    const struct decoded_pass *pass = &self->passes[self->first];
    self->is_showing = true;
    if (pass->ends_frame) {
        uint32_t drawing_ns = self->bus_backlog_ns + (uint32_t)pass->rect_bytes * bus_byte_ns;
        uint32_t late_ms = now_ms + drawing_ns / NS_PER_MS - pass->due_ms;
        self->lateness_ms = late_ms < UINT16_MAX ? (uint16_t)late_ms : 0;
    }
}

bool decoded_show(struct decoded *self, struct firmware *firmware, uint32_t now_ms, bool is_urgent)
{
    struct decoded_pass *pass = &self->passes[self->first];
    if (self->count == 0 || !decoded_has_begun(self, firmware, now_ms)) {
        return false;
    }
    reckon_backlog(self);
    if (!self->is_showing) {
        begin_pass(self, firmware->bus_byte_ns, now_ms);
    }
    bool follows = false;
    while (pass->bytes > 0 && (self->bus_backlog_ns < BUS_LEAD_NS || (is_urgent && !follows))) {
        show_record(self, firmware, follows);
        follows = true;
    }
    if (pass->bytes == 0) {
        finish_pass(self);
        return true;
    }
    return follows;
}

void decoded_discard(struct decoded *self, struct firmware *firmware, uint32_t now_ms)
{
    while (self->is_showing) {
        decoded_show(self, firmware, now_ms, true);
    }
    ring_drop(&self->ring, self->ring.count);
    self->count = 0;
    self->open = (struct decoded_pass){0};
}
