#include "host/play/board_queue.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/play/buffer_pool.h"
#include "host/play/queue_writer.h"
#include "proto/bytes.h"
#include "proto/motion/format.h"
#include "proto/queue.h"

#define MAX_RTT        (200 * MILLISECOND) /* beyond which a pause would come too late */
#define PROMPT_RTT     (50 * MILLISECOND)
#define USUAL_PERIOD   (40 * MILLISECOND)
#define ASK_FOR_ROOM   (8 * MILLISECOND)
#define ASK_FOR_NEWS   (50 * MILLISECOND)
#define ARRIVAL_MARGIN (60 * MILLISECOND) /* for decoding and drawing */

#define GIVE_UP_AFTER (5 * SECOND) /* in which a board answers, and shows nothing that is due */

#define NOISY_CAPACITY (250.0 * MILLISECOND)
#define NOISE_POWER    3

#define SLOWDOWN_MEMORY (2.0 * SECOND) /* of the board's work */
#define SLOWDOWN_NOISE  1.05
#define NOTABLY_LATE    (20 * MILLISECOND)
#define CATCH_UP_TIME   (0.5 * SECOND)

enum {
    MIN_DEPTH = 12,
    MAX_DEPTH = 64,
    SPARE_PASSES = 4,
    PICTURE_MEMORY = 2 << 20, /* for the pictures of all the passes */
    CLOCK_TOLERANCE_MS = 2,
};

/* What the board has lately reported, and what it should have taken. */
struct recent_work {
    double busy;
    double board_time;
};

struct pass {
    bool is_decoded_ahead;
    nanos due;
    int64_t end; /* in the stream of entries */
    nanos board_time;
    uint16_t *picture; /* that the panel holds after it */
};

/* Passes count from the creation, and bytes from the start of the session. */
struct board_queue {
    struct link *link;
    struct queue_writer writer;
    int64_t bytes_sent;
    nanos last_sent_at;
    nanos stuck_for; /* the board has been asked in vain */
    bool has_set_clock;
    uint32_t clock_offset_ms;

    struct pass open;
    nanos drawing_ends_at;
    nanos bus_backlog;

    int64_t passes_shown;
    int64_t passes_measured;
    int64_t passes_written;
    uint16_t frames_shown; /* these two as the board counts */
    uint16_t busy_ms;
    nanos last_shown_due;

    /* By is_decoded_ahead. The other passes mostly wait for the bus, which hides a slow CPU. */
    struct recent_work work[2];
    bool measures_decoding;

    int depth;
    size_t picture_bytes;
    struct buffer_pool pictures;
    uint16_t *on_panel; /* the picture before the oldest pass that is not shown */
    struct pass passes[MAX_DEPTH];
};

static nanos frame_drawing_time(const struct board_info *board)
{
    return (nanos)board_frame_bytes(board) * board->bus_byte_time;
}

bool board_queue_suits(const struct link *link)
{
    const struct board_info *board = link_board(link);
    double frame_bytes =
        fmin((double)board_frame_bytes(board), (double)USUAL_PERIOD / link_byte_time(link));
    return (double)board->queue_size >= fmax(2 * frame_bytes, 2 * MAX_PAYLOAD) &&
           frame_drawing_time(board) <= MAX_QUEUED_DRAWING && link_answers_within(link, MAX_RTT);
}

struct board_queue *board_queue_create(struct link *link, size_t pixels)
{
    size_t picture_bytes = pixels * sizeof(uint16_t);
    int depth = (int)fmin(fmax(PICTURE_MEMORY / (double)picture_bytes, MIN_DEPTH), MAX_DEPTH);
    struct board_queue *self = malloc(sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    *self = (struct board_queue){.link = link, .depth = depth, .picture_bytes = picture_bytes};
    if (!buffer_pool_make(&self->pictures, (size_t)depth + 1, picture_bytes)) {
        free(self);
        return NULL;
    }
    self->on_panel = buffer_pool_take(&self->pictures);
    return self;
}

int board_queue_depth(const struct board_queue *self)
{
    return self->depth;
}

static const struct pass *pass_at(const struct board_queue *self, int64_t number)
{
    return &self->passes[number % MAX_DEPTH];
}

/* Every reply to it has a report. */
static void send_message(struct board_queue *self, enum message_type type, const uint8_t *payload,
                         size_t size)
{
    link_queue(self->link, (uint8_t)type, payload, size, 0);
    link_end_burst(self->link);
    self->last_sent_at = link_now(self->link);
}

/* Call it before a message that brings the next frame no nearer to the panel. */
static void note_waiting(struct board_queue *self)
{
    /* An outage is not the presenter's fault. */
    self->stuck_for += min_nanos(link_now(self->link) - self->last_sent_at, 2 * ASK_FOR_NEWS);
}

static void ask_for_report(struct board_queue *self)
{
    note_waiting(self);
    send_message(self, MESSAGE_QUEUE, &(uint8_t){0}, 0);
}

static bool check_progress(const struct board_queue *self, struct error *error)
{
    return self->stuck_for < GIVE_UP_AFTER ||
           fail(error,
                "the firmware on %s answers, but does not show the frames that it has been sent; "
                "reset the board, or load the firmware that came with this oledstream",
                link_name(self->link));
}

void board_queue_begin(struct board_queue *self, const uint16_t *shown)
{
    assert(board_queue_is_empty(self));
    memcpy(self->on_panel, shown, self->picture_bytes);
    if (!self->has_set_clock) {
        ask_for_report(self);
    }
}

/* With its share of a packet's framing. */
static double wire_bytes_per_byte(const struct board_queue *self)
{
    return 1 + (double)PACKET_OVERHEAD / (double)link_payload_limit(self->link);
}

struct link_snapshot board_queue_line(const struct board_queue *self)
{
    double byte_time = link_byte_time(self->link) * wire_bytes_per_byte(self);
    nanos free_at = link_free_at(self->link) + (nanos)((double)self->writer.count * byte_time);
    return (struct link_snapshot){link_now(self->link), free_at, byte_time};
}

/* A frame that is encoded for a noisy line stays poor if the noise ends, so few of those are. */
static nanos capacity(const struct board_queue *self, nanos period)
{
    double byte_time = link_loss_free_byte_time(self->link);
    double by_bytes = (double)link_board(self->link)->queue_size * byte_time;
    double by_passes = (self->depth - SPARE_PASSES) * (double)period;
    double whole = fmin(by_bytes, by_passes);
    double useful_share = fmin(byte_time / link_byte_time(self->link), 1);
    return (nanos)fmax(whole * pow(useful_share, NOISE_POWER), fmin(whole, NOISY_CAPACITY));
}

struct queue_snapshot board_queue_snapshot(const struct board_queue *self, nanos period)
{
    const struct board_info *board = link_board(self->link);
    double frame_size =
        (double)board_frame_bytes(board) * (RECT_BYTES + QUEUE_RECORD_OVERHEAD) / RECT_BYTES;
    double frames = (double)board->decoded_size / frame_size;
    return (struct queue_snapshot){
        .capacity = capacity(self, period),
        .decode_ahead = (nanos)((frames < 2 ? frames : floor(frames)) * (double)period),
        .is_empty = board_queue_is_empty(self),
        .drawing_time = frame_drawing_time(board),
        .bus_backlog = self->bus_backlog,
    };
}

nanos board_queue_picture_time(const struct board_queue *self)
{
    double bytes = (double)board_frame_bytes(link_board(self->link));
    return link_answers_within(self->link, PROMPT_RTT) ? (nanos)(bytes * link_byte_time(self->link))
                                                       : NEVER;
}

static double slowdown_of(struct recent_work work)
{
    return work.busy / fmax(work.board_time, (double)USUAL_PERIOD);
}

double board_queue_slowdown(const struct board_queue *self)
{
    double ratio = fmax(slowdown_of(self->work[false]), slowdown_of(self->work[true]));
    nanos lateness = link_presenter(self->link)->lateness_ms * MILLISECOND;
    double catch_up = lateness > NOTABLY_LATE ? fmin((double)lateness / CATCH_UP_TIME, 1) : 0;
    return (ratio > SLOWDOWN_NOISE ? ratio : 1) * (1 + catch_up);
}

bool board_queue_has_room(const struct board_queue *self)
{
    return self->passes_written - self->passes_shown < self->depth;
}

bool board_queue_is_hungry(const struct board_queue *self)
{
    return board_queue_has_room(self) && self->writer.count < link_payload_limit(self->link);
}

int64_t board_queue_add(struct board_queue *self, uint8_t type, const uint8_t *payload, size_t size,
                        nanos board_time)
{
    self->open.board_time += board_time;
    self->open.is_decoded_ahead |= type == MESSAGE_MOTION;
    size_t added = queue_write_payload(&self->writer, type, payload, size);
    return llround((double)added * wire_bytes_per_byte(self));
}

/* What is left to pay of a packet that the link takes now, before it is full. */
static int64_t unshared_framing(const struct board_queue *self)
{
    double filled = (double)self->writer.count / (double)link_payload_limit(self->link);
    bool goes_now = link_free_at(self->link) - QUEUE_SEND_LEAD <= link_now(self->link);
    return goes_now ? llround(PACKET_OVERHEAD * (1 - fmod(filled, 1))) : 0;
}

int64_t board_queue_end_pass(struct board_queue *self, nanos due, const uint16_t *shown)
{
    /* The board knows how long rectangles take, but not payloads that it has yet to decode. */
    nanos drawing = self->open.is_decoded_ahead ? 0 : self->open.board_time;
    nanos start = shown != NULL ? due - drawing : due;
    self->drawing_ends_at = max_nanos(self->drawing_ends_at, start) + drawing;
    size_t added = queue_write_time(&self->writer, start, shown != NULL);
    if (shown != NULL) {
        assert(board_queue_has_room(self));
        self->bus_backlog = self->drawing_ends_at - due;
        self->open.due = due;
        self->open.end = self->bytes_sent + (int64_t)self->writer.count;
        self->open.picture = buffer_pool_take(&self->pictures);
        memcpy(self->open.picture, shown, self->picture_bytes);
        self->passes[self->passes_written++ % MAX_DEPTH] = self->open;
    }
    self->open = (struct pass){0};
    return (int64_t)added + unshared_framing(self);
}

static size_t bytes_on_board(const struct board_queue *self)
{
    return (uint32_t)((uint32_t)self->bytes_sent - link_presenter(self->link)->bytes_taken);
}

static void measure_slowdown(struct board_queue *self)
{
    const struct presenter_report *report = link_presenter(self->link);
    int64_t taken = self->bytes_sent - (int64_t)bytes_on_board(self);
    nanos busy = (uint16_t)(report->busy_ms - self->busy_ms) * MILLISECOND;
    double keep = exp(-(double)busy / SLOWDOWN_MEMORY);
    self->busy_ms = report->busy_ms;
    struct recent_work *work = &self->work[self->measures_decoding];
    *work = (struct recent_work){work->busy * keep + (double)busy, work->board_time * keep};
    /* A pass counts from its first byte, so that any error is in the board's favour. */
    while (self->passes_measured < self->passes_written &&
           (self->passes_measured == 0 || pass_at(self, self->passes_measured - 1)->end < taken)) {
        const struct pass *pass = pass_at(self, self->passes_measured++);
        self->measures_decoding = pass->is_decoded_ahead;
        self->work[pass->is_decoded_ahead].board_time += (double)pass->board_time;
    }
}

static void set_clock(struct board_queue *self)
{
    uint32_t offset_ms;
    if (link_clock_offset(self->link, &offset_ms) &&
        (!self->has_set_clock ||
         llabs((int32_t)(offset_ms - self->clock_offset_ms)) >= CLOCK_TOLERANCE_MS)) {
        uint8_t payload[CLOCK_SIZE];
        put_u32(payload + CLOCK_AT_OFFSET, offset_ms);
        send_message(self, MESSAGE_CLOCK, payload, sizeof payload);
        self->has_set_clock = true;
        self->clock_offset_ms = offset_ms;
    }
}

/* A pass arrives only with the end of its packet, so one that is nearly due ends the packet. */
static size_t next_packet_size(const struct board_queue *self)
{
    size_t size = (size_t)fmin((double)self->writer.count, (double)link_payload_limit(self->link));
    nanos ends_at = link_free_at(self->link) + (nanos)((double)size * link_byte_time(self->link));
    for (int64_t number = self->passes_shown; number < self->passes_written; number++) {
        const struct pass *pass = pass_at(self, number);
        int64_t left = pass->end - self->bytes_sent;
        if (left > 0 && left < (int64_t)size && ends_at > pass->due - ARRIVAL_MARGIN) {
            return (size_t)left;
        }
    }
    return size;
}

/* Whether the board has been sent all of the pass that it is to show next. */
static bool has_sent_next_frame(const struct board_queue *self)
{
    return self->passes_shown < self->passes_written &&
           pass_at(self, self->passes_shown)->end <= self->bytes_sent;
}

/* Returns when to look again. */
static nanos send_entries(struct board_queue *self)
{
    struct link *link = self->link;
    nanos now = link_now(link);
    nanos needed_at = link_free_at(link) - QUEUE_SEND_LEAD;
    if (needed_at > now || !link_has_room(link)) {
        return needed_at > now ? needed_at : NEVER;
    }
    size_t size = next_packet_size(self);
    if (bytes_on_board(self) + size > link_board(link)->queue_size) {
        return NEVER;
    }
    if (has_sent_next_frame(self)) {
        note_waiting(self);
    } else {
        self->stuck_for = 0;
    }
    send_message(self, MESSAGE_QUEUE, self->writer.bytes, size);
    queue_writer_drop(&self->writer, size);
    self->bytes_sent += (int64_t)size;
    return now;
}

/* A board speaks only when it is spoken to. Returns when to look again. */
static nanos keep_in_touch(struct board_queue *self)
{
    if (!link_is_idle(self->link) || board_queue_is_empty(self)) {
        return NEVER;
    }
    nanos at = self->writer.count > 0 ? self->last_sent_at + ASK_FOR_ROOM
                                      : max_nanos(self->last_sent_at + ASK_FOR_NEWS,
                                                  pass_at(self, self->passes_shown)->due);
    if (at > link_now(self->link)) {
        return at;
    }
    ask_for_report(self);
    return NEVER;
}

bool board_queue_send(struct board_queue *self, nanos *deadline, struct error *error)
{
    measure_slowdown(self);
    set_clock(self);
    if (self->writer.count > 0) {
        *deadline = min_nanos(*deadline, send_entries(self));
    }
    *deadline = min_nanos(*deadline, keep_in_touch(self));
    return self->writer.is_out_of_memory ? fail_no_memory(error) : check_progress(self, error);
}

bool board_queue_take_shown(struct board_queue *self, nanos *shown_at)
{
    const struct presenter_report *report = link_presenter(self->link);
    if (report->frames_shown == self->frames_shown || self->passes_shown == self->passes_written) {
        return false;
    }
    self->frames_shown++;
    self->stuck_for = 0;
    const struct pass *pass = pass_at(self, self->passes_shown++);
    buffer_pool_give_back(&self->pictures, self->on_panel);
    self->on_panel = pass->picture;
    self->last_shown_due = pass->due;
    *shown_at = self->last_shown_due + report->lateness_ms * MILLISECOND;
    return true;
}

nanos board_queue_shown_until(const struct board_queue *self)
{
    nanos until = link_now(self->link) + 1;
    if (self->passes_shown < self->passes_written) {
        until = min_nanos(until, pass_at(self, self->passes_shown)->due);
    }
    return max_nanos(until, self->last_shown_due + 1);
}

const uint16_t *board_queue_on_panel(const struct board_queue *self)
{
    return self->on_panel;
}

bool board_queue_is_empty(const struct board_queue *self)
{
    return self->passes_shown == self->passes_written && self->writer.count == 0;
}

enum link_status board_queue_flush(struct board_queue *self, struct error *error)
{
    queue_writer_clear(&self->writer);
    send_message(self, MESSAGE_FLUSH, &(uint8_t){0}, 0);
    enum link_status status = LINK_OK;
    while (status == LINK_OK && !link_presenter_is_current(self->link)) {
        if (link_is_idle(self->link)) {
            ask_for_report(self); /* the reply was lost */
        }
        status = check_progress(self, error) ? link_run(self->link, NEVER, error) : LINK_FAILED;
    }
    return status;
}

static void forget_passes(struct board_queue *self)
{
    while (self->passes_written > self->passes_shown) {
        buffer_pool_give_back(&self->pictures, pass_at(self, --self->passes_written)->picture);
    }
    self->passes_shown = 0;
    self->passes_measured = 0;
    self->passes_written = 0;
    self->drawing_ends_at = 0;
    self->bus_backlog = 0;
    self->stuck_for = 0;
}

struct withdrawal board_queue_withdraw(struct board_queue *self, uint16_t *shown)
{
    struct withdrawal withdrawal = {(int)(self->passes_written - self->passes_shown),
                                    board_queue_shown_until(self)};
    memcpy(shown, self->on_panel, self->picture_bytes);
    forget_passes(self);
    return withdrawal;
}

void board_queue_restart(struct board_queue *self)
{
    queue_writer_clear(&self->writer);
    forget_passes(self);
    self->bytes_sent = 0;
    self->has_set_clock = false;
    self->frames_shown = 0;
    self->busy_ms = 0;
}

void board_queue_destroy(struct board_queue *self)
{
    if (self != NULL) {
        queue_writer_free(&self->writer);
        buffer_pool_free(&self->pictures);
        free(self);
    }
}
