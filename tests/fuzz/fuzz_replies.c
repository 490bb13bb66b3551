/* The host plays to a board that lies about itself, and loses, repeats, delays and falsifies its
 * replies, all with valid CRCs. It may give up with a message, but never crashes, spins,
 * or waits longer than it promises for a board that has died. */
#include <string.h>

#include "base/random.h"
#include "host/connect/options.h"
#include "host/link/loopback.h"
#include "host/play/display.h"
#include "proto/bytes.h"
#include "proto/queue.h"
#include "tests/fuzz/fuzz.h"

#define TIME_LIMIT (8 * SECOND) /* then the user presses Ctrl-C */
#define MAX_WAIT   (6 * SECOND) /* for a dead board, with saying goodbye, on a prompt link */
#define FRAME_TIME (33 * MILLISECOND)
#define DELAY_UNIT (4 * MILLISECOND)

enum mischief {
    HONEST,
    LOSE,
    REPEAT,
    DELAY,
    CHANGE_A_BYTE,
    CHANGE_HEADER,
    CUT_SHORT,
    ADD_A_FIELD, /* a later field takes the place of an earlier one */
    ADD_NOISE,
    DIE,
    MISCHIEFS
};

enum {
    CHOICE_LOOPBACK = 0x04,
    CHOICE_LOSSLESS = 0x08,
    CHOICE_FIXED_BAUD = 0x10,
    CHOICE_BUSY_PICTURE = 0x20,
    CHOICE_TILES = 0x40,
    CHOICE_PICTURES = 0x80,
    PICTURES = 3,
    LATE_ROUND_TRIPS = 6, /* that a late link may add to MAX_WAIT */
    PACKETS = 25,
    PACKETS_AT_ONCE = 8,
    QUIET_PICTURE_BYTES = 48,
    MAX_FIELD = 64,
    OUTBOX_SIZE = 8192,
};

struct reply {
    size_t size;
    uint8_t head;
    uint8_t sequence;
    uint8_t payload[MAX_PAYLOAD + FIELD_HEADER_SIZE + MAX_FIELD];
};

struct liar {
    struct port port;
    struct script script;
    const struct reply *description;
    cancel_flag cancel;
    nanos now;
    nanos answers_at;
    bool is_dead;
    nanos heard_at;   /* when the host last read anything */
    nanos greeted_at; /* no round trip that the host believes in is longer than this */
    uint8_t expected;
    uint32_t bytes_taken;
    uint16_t frames_shown;
    struct packet_reader reader;
    uint8_t buffer[PACKET_WIRE_SIZE(MAX_PAYLOAD)];
    size_t outbox_count;
    uint8_t outbox[OUTBOX_SIZE];
};

/* What a simulated board says, as a true start for the lies. Its first field is the nonce. */
static const struct reply *true_description(uint8_t choice)
{
    static const struct connection_options boards[] = {
        {.port = "sim:nexys4"},
        {.port = "sim:uno"},
        {.port = "sim:uno", .sim.panel = "ssd1306-32"},
        {.port = "sim:nexys4", .sim = {.wall_columns = 2, .wall_rows = 1}},
    };
    static struct reply descriptions[COUNT_OF(boards)];

    struct reply *description = &descriptions[choice % COUNT_OF(boards)];
    if (description->size == 0) {
        struct connection_options options = boards[choice % COUNT_OF(boards)];
        options.is_fast = true;
        struct connection connection;
        struct error error;
        require(connection_open(&connection, &options, &error), error.text);
        struct channel channel;
        channel_start(&channel, connection.port, NULL);
        channel_idle(&channel, SECOND);
        struct packet reply;
        require(channel_request(&channel, MESSAGE_HELLO, (uint8_t[HELLO_SIZE]){0}, HELLO_SIZE,
                                SECOND, &reply),
                "the simulated board is silent");
        description->size = reply.size;
        memcpy(description->payload, reply.payload, reply.size);
        require(connection_close(&connection, &error), error.text);
    }
    return description;
}

/* As if each packet were a frame, and were shown at once. */
static void add_presenter_report(struct liar *liar, const struct packet *request,
                                 struct reply *reply)
{
    if ((request->head & HEAD_TYPE) == MESSAGE_QUEUE) {
        liar->bytes_taken += (uint32_t)request->size;
        liar->frames_shown++;
    }
    uint8_t *at = put_u8(reply->payload + reply->size, FIELD_PRESENTER);
    at = put_u8(at, FIELD_PRESENTER_SIZE);
    at = put_u32(at, (uint32_t)(liar->now / MILLISECOND));
    put_u16(put_u32(at, liar->bytes_taken), liar->frames_shown);
    reply->size += FIELD_HEADER_SIZE + FIELD_PRESENTER_SIZE;
}

static struct reply honest_reply(struct liar *liar, const struct packet *request)
{
    struct reply reply = {.size = REPLY_PREFIX_SIZE};
    uint8_t type = request->head & HEAD_TYPE;
    bool is_in_order = type < MESSAGE_FIRST_OF_STREAM || request->sequence == liar->expected;
    if (type == MESSAGE_HELLO) {
        reply = *liar->description;
        memcpy(reply.payload + REPLY_PREFIX_SIZE + FIELD_HEADER_SIZE,
               request->payload + HELLO_AT_NONCE, sizeof(uint32_t));
        liar->expected = 0;
        liar->bytes_taken = 0;
        liar->frames_shown = 0;
        liar->greeted_at = max_nanos(liar->now, liar->answers_at);
    } else if (type == MESSAGE_ECHO) {
        reply.size = request->size;
        memcpy(reply.payload, request->payload, request->size);
    } else if (type >= MESSAGE_FIRST_OF_STREAM && is_in_order) {
        liar->expected++;
        if (type >= MESSAGE_QUEUE) {
            add_presenter_report(liar, request, &reply);
        }
    }
    reply.head = request->head | HEAD_REPLY;
    reply.sequence = request->sequence;
    reply.payload[REPLY_AT_STATUS] = is_in_order ? STATUS_DONE : STATUS_OUT_OF_ORDER;
    reply.payload[REPLY_AT_EXPECTED] = liar->expected;
    return reply;
}

static void post(struct liar *liar, const struct reply *reply)
{
    struct wire_bytes wire = wire_bytes_of(reply->head, reply->sequence, reply->payload,
                                           reply->size < MAX_PAYLOAD ? reply->size : MAX_PAYLOAD);
    if (liar->outbox_count + wire.count + 1 < OUTBOX_SIZE) {
        memcpy(liar->outbox + liar->outbox_count, wire.bytes, wire.count);
        liar->outbox_count += wire.count;
    }
}

static void add_field(struct script *script, uint8_t tag, struct reply *reply)
{
    uint8_t *field = reply->payload + reply->size;
    size_t length = script_byte(script) % MAX_FIELD;
    field[0] = tag % (FIELD_PRESENTER + 2);
    field[1] = (uint8_t)script_bytes(script, field + FIELD_HEADER_SIZE, length);
    reply->size += FIELD_HEADER_SIZE + field[1];
}

/* False if the reply is not to be sent. */
static bool spoil(struct liar *liar, enum mischief mischief, struct reply *reply)
{
    uint8_t amount = script_byte(&liar->script);
    switch (mischief) {
    case REPEAT:
        post(liar, reply);
        break;
    case DELAY:
        liar->answers_at = liar->now + amount * DELAY_UNIT;
        break;
    case CHANGE_A_BYTE:
        reply->payload[amount % (reply->size + 1)] = script_byte(&liar->script);
        break;
    case CHANGE_HEADER:
        reply->head ^= script_byte(&liar->script);
        reply->sequence ^= amount;
        break;
    case CUT_SHORT:
        reply->size = amount % (reply->size + 1);
        break;
    case ADD_A_FIELD:
        if (reply->size < MAX_PAYLOAD) {
            add_field(&liar->script, amount, reply);
        }
        break;
    case ADD_NOISE:
        if (liar->outbox_count < OUTBOX_SIZE) {
            liar->outbox[liar->outbox_count++] = amount;
        }
        break;
    case DIE:
        liar->is_dead = true;
        break;
    default:
        break;
    }
    return mischief != LOSE;
}

static void answer(struct liar *liar, const struct packet *request)
{
    struct reply reply = honest_reply(liar, request);
    enum mischief mischief;
    while ((mischief = script_byte(&liar->script) % (2 * MISCHIEFS)) != HONEST &&
           mischief < MISCHIEFS) {
        if (!spoil(liar, mischief, &reply)) {
            return;
        }
    }
    post(liar, &reply);
}

static nanos liar_now(struct port *port)
{
    return ((struct liar *)port)->now;
}

static long liar_write(struct port *port, const uint8_t *bytes, size_t count)
{
    struct liar *liar = (struct liar *)port;
    for (size_t i = 0; i < count; i++) {
        struct packet request;
        enum packet_result result = wire_bytes_read(&liar->reader, bytes[i], &request);
        require(result != PACKET_DAMAGED, "the host has sent a damaged packet");
        if (result == PACKET_READY && !liar->is_dead) {
            answer(liar, &request);
        }
    }
    return (long)count;
}

static long liar_read(struct port *port, uint8_t *bytes, size_t capacity, nanos deadline)
{
    struct liar *liar = (struct liar *)port;
    nanos ready_at = liar->outbox_count > 0 ? max_nanos(liar->answers_at, liar->now) : NEVER;
    liar->now = max_nanos(min_nanos(ready_at + MILLISECOND, deadline), liar->now);
    liar->cancel |= liar->now > TIME_LIMIT && !liar->is_dead;
    if (liar->now < ready_at) {
        nanos max_wait = MAX_WAIT + LATE_ROUND_TRIPS * min_nanos(liar->greeted_at, MAX_ROUND_TRIP);
        require(!liar->is_dead || liar->now - liar->heard_at <= max_wait,
                "the host waits too long");
        return 0;
    }
    liar->heard_at = liar->now;
    size_t count = liar->outbox_count < capacity ? liar->outbox_count : capacity;
    memcpy(bytes, liar->outbox, count);
    liar->outbox_count -= count;
    memmove(liar->outbox, liar->outbox + count, liar->outbox_count);
    return (long)count;
}

static bool liar_set_baud(struct port *port, uint32_t baud)
{
    (void)port;
    require(baud >= MIN_BAUD && baud <= MAX_BAUD, "the host has set an absurd rate");
    return true;
}

static bool show_pictures(struct display *display, bool is_busy, struct error *error)
{
    const struct layout *layout = &display_canvas(display)->layout;
    struct link *link = display_link(display);
    struct picture picture;
    require(picture_alloc(&picture, layout->width, layout->height), "no memory");
    struct random random = {0};
    bool ok = true;
    for (int i = 0; ok && i < PICTURES; i++) {
        random_fill(&random, picture.rgb, is_busy ? picture_bytes(&picture) : QUIET_PICTURE_BYTES);
        struct submission submission = {.picture = &picture, .due = link_now(link)};
        submission.next_due = submission.due + FRAME_TIME;
        display_submit(display, &submission);
        while (ok && link_now(link) < submission.next_due) {
            ok = display_run(display, submission.next_due, error);
        }
    }
    ok = ok && (!is_busy || display_withdraw(display, error));
    display_hold(display);
    while (ok && !display_is_settled(display)) {
        ok = display_run(display, NEVER, error);
    }
    picture_free(&picture);
    return ok;
}

static bool play_to(struct liar *liar, uint8_t choice, uint32_t baud, struct error *error)
{
    struct display_options options = display_default_options();
    options.baud = baud;
    options.codec = choice & CHOICE_TILES ? CODEC_TILES : CODEC_AUTO;
    options.is_lossless = choice & CHOICE_LOSSLESS;
    options.cancel = &liar->cancel;
    struct display *display = display_open(&liar->port, &options, error);
    if (display == NULL) {
        return false;
    }
    if (choice & CHOICE_FIXED_BAUD) {
        display_run_ahead(display, FRAME_TIME);
    }
    bool ok = show_pictures(display, choice & CHOICE_BUSY_PICTURE, error);
    display_close(display, true);
    return ok;
}

/* Encoding is slow, so most runs do without. */
static bool send_to(struct liar *liar, uint32_t baud, struct error *error)
{
    struct link *link = link_open(
        &liar->port, &(struct link_options){.baud = baud, .cancel = &liar->cancel}, error);
    if (link == NULL) {
        return false;
    }
    static const uint8_t payload[MAX_PAYLOAD];
    bool ok = true;
    for (int i = 0; ok && i < PACKETS; i++) {
        link_queue(link, MESSAGE_TILES | HEAD_FRAME_END, payload, link_payload_limit(link), 0);
        while (ok && (i % PACKETS_AT_ONCE == 0) && !link_is_idle(link)) {
            ok = link_run(link, NEVER, error) != LINK_FAILED;
        }
    }
    link_close(link, false);
    return ok;
}

static void ignore_result(const struct loopback *loopback)
{
    (void)loopback;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct port_ops ops = {liar_now, liar_write, liar_read, liar_set_baud, NULL};

    struct liar liar = {.port = {.ops = &ops, .name = "liar"}, .script = {data, size}};
    liar.reader = (struct packet_reader){.buffer = liar.buffer, .capacity = sizeof liar.buffer};
    uint8_t choice = script_byte(&liar.script);
    liar.description = true_description(choice);
    uint32_t baud = choice & CHOICE_FIXED_BAUD ? 2 * GREETING_BAUD : BAUD_AUTO;

    struct error error = {""};
    struct loopback loopback;
    bool ok;
    if (choice & CHOICE_PICTURES) {
        ok = play_to(&liar, choice, baud, &error);
    } else if (choice & CHOICE_LOOPBACK) {
        ok = loopback_test(&liar.port, baud, &liar.cancel, ignore_result, &loopback, &error);
    } else {
        ok = send_to(&liar, baud, &error);
    }
    require(ok || error.text[0] != '\0', "the host has failed without a message");
    return 0;
}
