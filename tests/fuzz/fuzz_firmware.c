/* The firmware, on each simulated board and panel, takes any bytes and any packets. It never
 * mistreats the panel or leaves it in mid-command, and afterwards it still answers. */
#include "proto/bytes.h"
#include "proto/queue.h"
#include "target/sim/catalogue.h"
#include "target/sim/sim.h"
#include "tests/fuzz/fuzz.h"

#define MAX_WORK   (60 * SECOND)
#define PAUSE_UNIT (10 * MILLISECOND)

enum action {
    SEND_IN_ORDER, /* a packet for the next place in the stream */
    SEND_LONG_IN_ORDER,
    SEND_ANY_PACKET,
    SEND_BYTES,
    PAUSE,
    SEND_PANEL, /* the panel that is there, with one byte of its config changed */
    SEND_PASS,  /* an entry with any payload, and a time that is near */
    SET_CLOCK,  /* so that the host's time 0 is a moment from now */
    ACTIONS
};

enum {
    STREAM_TYPES = MESSAGE_FLUSH - MESSAGE_FIRST_OF_STREAM + 1,
    LONG_PACKET_SCALE = MAX_PAYLOAD / UINT8_MAX,
};

static const struct sim_options panels[] = {
    {.panel = "ssd1331"},
    {.panel = "ssd1331"}, /* twice, because it has two codecs */
    {.panel = "ssd1306"},
    {.panel = "ssd1306-32"},
    {.panel = "sh1106"},
    {.panel = "nt7108"},
    {.panel = "ssd1306", .wall_columns = 4, .wall_rows = 2},
    {.panel = "sh1106", .wall_columns = 2, .wall_rows = 1},
    {.panel = "ssd1306-i2c,size=128x32"},
    {.panel = "sh1106-i2c"},
    {.panel = "ssd1351,size=128x96"},
    {.panel = "st7735,size=99x66,offset=3:2"},
    {.panel = "st7789,size=35x70,no-cs"},
    {.panel = "ili9341,size=96x64"},
};

struct host {
    struct sim *sim;
    struct panel_config panel;
    uint8_t expected; /* by the board, as its latest reply says */
    uint8_t polls;
    bool is_answered;
    struct packet_reader reader;
    uint8_t buffer[PACKET_WIRE_SIZE(MAX_PAYLOAD)];
};

static void advance(struct host *host, nanos deadline)
{
    require(sim_advance(host->sim, deadline), "the simulation broke down");
    const struct model *model = sim_model(host->sim);
    require(model->is_damaged || model->ops->is_at_rest(model),
            "the panel was left in mid-command");
    uint8_t byte;
    while (sim_read(host->sim, &byte, 1) == 1) {
        struct packet reply;
        if (wire_bytes_read(&host->reader, byte, &reply) == PACKET_READY) {
            require(reply.head & HEAD_REPLY && reply.size >= REPLY_PREFIX_SIZE, "that is no reply");
            host->expected = reply.payload[REPLY_AT_EXPECTED];
            host->is_answered |=
                reply.head == (HEAD_REPLY | MESSAGE_POLL) && reply.sequence == host->polls;
        }
    }
}

static void send_bytes(struct host *host, const uint8_t *bytes, size_t count)
{
    size_t sent = sim_write(host->sim, bytes, count);
    while (sent < count) {
        advance(host, NEVER);
        sent += sim_write(host->sim, bytes + sent, count - sent);
    }
}

static void send_packet(struct host *host, uint8_t head, uint8_t sequence, const uint8_t *payload,
                        size_t size)
{
    struct wire_bytes wire = wire_bytes_of(head, sequence, payload, size);
    send_bytes(host, &(uint8_t){PACKET_DELIMITER}, 1);
    send_bytes(host, wire.bytes, wire.count);
}

static void await_answer(struct host *host)
{
    nanos deadline = sim_now(host->sim) + MAX_WORK;
    host->polls++;
    host->is_answered = false;
    while (!host->is_answered) {
        require(sim_now(host->sim) < deadline, "the board no longer answers");
        send_packet(host, MESSAGE_POLL, host->polls, NULL, 0);
        advance(host, NEVER);
    }
}

static void pause_for(struct host *host, nanos time)
{
    for (nanos until = sim_now(host->sim) + time; sim_now(host->sim) < until;) {
        advance(host, until);
    }
}

static void send_in_order(struct host *host, uint8_t head, const uint8_t *payload, size_t size)
{
    send_packet(host, head, host->expected, payload, size);
    await_answer(host);
}

/* Random bytes seldom make a whole pass, and a random clock makes every pass overdue. */
static void send_pass(struct host *host, struct script *script, uint8_t kind, uint8_t time)
{
    uint8_t entries[QUEUE_LONG_SIZE + 1];
    size_t size = script_bytes(script, entries + 1, (kind & QUEUE_SIZE) % QUEUE_LONG_SIZE);
    entries[0] = (uint8_t)(QUEUE_IS_PAYLOAD | (kind & QUEUE_CODEC) | size);
    entries[1 + size] = (uint8_t)((time & QUEUE_ENDS_FRAME) | time % QUEUE_WHOLE_TIME);
    send_in_order(host, MESSAGE_QUEUE, entries, size + 2);
}

static void set_clock(struct host *host, nanos wait)
{
    uint8_t payload[CLOCK_SIZE];
    put_u32(payload + CLOCK_AT_OFFSET, (uint32_t)((sim_now(host->sim) + wait) / MILLISECOND));
    send_in_order(host, MESSAGE_CLOCK, payload, sizeof payload);
}

static void act(struct host *host, struct script *script)
{
    enum action action = script_byte(script) % ACTIONS;
    uint8_t head = script_byte(script);
    uint8_t amount = script_byte(script);
    if (action == PAUSE) {
        pause_for(host, amount * PAUSE_UNIT);
        return;
    }
    if (action == SEND_PASS) {
        send_pass(host, script, head, amount);
        return;
    }
    if (action == SET_CLOCK) {
        set_clock(host, amount * MILLISECOND);
        return;
    }
    uint8_t bytes[MAX_PAYLOAD];
    if (action == SEND_PANEL) {
        panel_config_put(&host->panel, bytes);
        bytes[head % PANEL_CONFIG_SIZE] ^= amount;
        send_packet(host, MESSAGE_PANEL, 0, bytes, PANEL_CONFIG_SIZE);
        await_answer(host);
        send_packet(host, MESSAGE_HELLO, 0, (uint8_t[HELLO_SIZE]){PROTOCOL_VERSION}, HELLO_SIZE);
        return;
    }
    size_t count = script_bytes(script, bytes,
                                action == SEND_LONG_IN_ORDER ? amount * LONG_PACKET_SCALE : amount);
    if (action == SEND_BYTES) {
        send_bytes(host, bytes, count);
    } else if (action == SEND_ANY_PACKET) {
        send_packet(host, head, script_byte(script), bytes, count);
    } else {
        head = (uint8_t)((head & HEAD_FRAME_END) | (MESSAGE_FIRST_OF_STREAM + head % STREAM_TYPES));
        send_in_order(host, head, bytes, count);
    }
}

static void look_at_panel(struct model *model)
{
    struct picture view;
    require(picture_alloc(&view, model->width, model->height), "no memory");
    model->ops->view(model, &view);
    picture_free(&view);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct script script = {data, size};
    uint8_t choice = script_byte(&script);
    struct sim_options options = panels[choice % COUNT_OF(panels)];
    options.board = choice / COUNT_OF(panels) % 4 == 3 ? "uno" : "nexys4";
    struct error error;
    struct host host = {.sim = sim_open(&options, &error)};
    require(host.sim != NULL, error.text);
    struct panel_choice chosen;
    require(
        catalogue_panel(options.panel, options.wall_columns, options.wall_rows, &chosen, &error),
        error.text);
    host.panel = chosen.panel.config;
    host.reader = (struct packet_reader){.buffer = host.buffer, .capacity = sizeof host.buffer};
    sim_set_baud(host.sim, SIM_ANY_BAUD);

    await_answer(&host);
    if (choice != UINT8_MAX) {
        send_packet(&host, MESSAGE_HELLO, 0, (uint8_t[HELLO_SIZE]){PROTOCOL_VERSION}, HELLO_SIZE);
    }
    while (script.left > 0) {
        act(&host, &script);
    }
    await_answer(&host);
    look_at_panel(sim_model(host.sim));
    require(sim_close(host.sim, &error), error.text);
    return 0;
}
