#include "target/core/firmware.h"

#include "proto/bytes.h"
#include "proto/precondition.h"
#include "target/core/choice.h"
#include "target/core/describe.h"
#include "target/core/dispatch.h"

#define MS_PER_SECOND UINT32_C(1000)

enum {
    CONFIGURE_INTERVAL_MS = 500
};

static void write_to_uart(void *context, const uint8_t *bytes, size_t count)
{
    (void)context;
    board_uart_write(bytes, count);
}

void firmware_reply(const struct firmware *firmware, struct packet *packet,
                    enum reply_status status, size_t extra)
{
    packet->head |= HEAD_REPLY;
    packet->payload[REPLY_AT_STATUS] = (uint8_t)status;
    packet->payload[REPLY_AT_EXPECTED] = firmware->expected_sequence;
    packet->size = REPLY_PREFIX_SIZE + extra;
    packet_write(packet, write_to_uart, NULL);
}

size_t firmware_add_news(struct firmware *firmware, struct packet *packet)
{
    bus_watch_update(&firmware->bus_watch);
    return describe_news(firmware, packet->payload + REPLY_PREFIX_SIZE);
}

static void reply(struct firmware *firmware, struct packet *packet, enum reply_status status)
{
    firmware_reply(firmware, packet, status, firmware_add_news(firmware, packet));
}

static bool is_on_i2c(const struct firmware *firmware)
{
    return firmware->parts.panel.driver->bus == BUS_I2C;
}

void firmware_end_transfer(const struct firmware *firmware)
{
    if (is_on_i2c(firmware)) {
        board_bus_deselect();
    }
}

static void set_baud(struct firmware *firmware, uint32_t baud)
{
    if (baud != firmware->baud) {
        board_uart_set_baud(baud);
        firmware->baud = baud;
    }
}

static void set_panel_power(struct firmware *firmware, bool on)
{
    const struct panel *panel = &firmware->parts.panel;
    if (on && !firmware->panel_is_on) {
        panel->driver->power_on(panel);
    } else if (!on && firmware->panel_is_on) {
        panel->driver->power_off(panel);
        firmware_end_transfer(firmware);
    }
    firmware->panel_is_on = on;
}

static void end_session(struct firmware *firmware, bool panel_off)
{
    firmware->in_session = false;
    firmware->idle_seconds = 0;
    firmware->bus_watch = (struct bus_watch){0};
    set_baud(firmware, firmware->parts.board->greeting_baud);
    if (panel_off) {
        set_panel_power(firmware, false);
    }
}

static void start_picture(struct firmware *firmware)
{
    const struct panel *panel = &firmware->parts.panel;
    set_panel_power(firmware, true);
    panel->driver->setup(panel, &firmware->settings);
    firmware->configured_ms = (uint16_t)board_millis();
    struct frame_codec *codec = firmware_frame_codec(firmware);
    if (codec != NULL) {
        codec->restart(codec);
    }
}

static void fit_frame_codec(struct firmware *firmware)
{
#ifdef __AVR__
    (void)firmware;
#else
    struct frame_codec *codec = firmware->parts.frame_codec;
    const struct panel *panel = &firmware->parts.panel;
    bool suits = codec != NULL && (codec->suits == NULL || codec->suits(panel));
    if (suits && codec->fit != NULL) {
        codec->fit(codec, panel);
        suits = codec->stores != 0;
    }
    firmware->frame_codec = suits ? codec : NULL;
#endif
}

/* Opens the present panel's bus, powers the panel up and shows the test card. */
static void start_panel(struct firmware *firmware)
{
    const struct panel *panel = &firmware->parts.panel;
    const ROM struct panel_driver *driver = panel->driver;
    uint16_t cycle_ns = panel->config.min_cycle_ns;
    firmware->bus_byte_ns =
        board_bus_open(driver->bus, cycle_ns != 0 ? cycle_ns : driver->min_cycle_ns);
    if (is_on_i2c(firmware)) {
        PRECONDITION(firmware->parts.extras != NULL);
        firmware->parts.extras->set_i2c_address(panel->config.i2c_address);
    }
    firmware->settings = (struct panel_settings){.brightness = BRIGHTNESS_DEFAULT};
    firmware->is_doubled = false;
    fit_frame_codec(firmware);
    start_picture(firmware);
    driver->painter->show_test_card(panel);
    firmware_end_transfer(firmware);
}

size_t firmware_greet(struct firmware *firmware, struct packet *packet)
{
    uint32_t nonce = get_u32(packet->payload + HELLO_AT_NONCE);
    firmware->in_session = true;
    firmware->expected_sequence = 0;
    firmware->bus_watch = (struct bus_watch){0};
    return describe_board(firmware, nonce, packet->payload + REPLY_PREFIX_SIZE);
}

/* The reply's prefix replaces the first bytes; the rest goes back as it came. */
static void on_echo(const struct firmware *firmware, struct packet *packet)
{
    firmware_reply(firmware, packet, STATUS_DONE, packet->size - REPLY_PREFIX_SIZE);
}

static void on_baud(struct firmware *firmware, struct packet *packet)
{
    uint32_t baud = get_u32(packet->payload + BAUD_AT_RATE);
    uint16_t timeout_ms = get_u16(packet->payload + BAUD_AT_TIMEOUT);
    if (!board_uart_can(baud)) {
        reply(firmware, packet, STATUS_REFUSED);
        return;
    }
    reply(firmware, packet, STATUS_DONE);
    firmware->baud_timeout_ms = timeout_ms;
    set_baud(firmware, baud);
}

static void on_end(struct firmware *firmware, struct packet *packet)
{
    bool panel_off = packet->payload[END_AT_FLAGS] & END_PANEL_OFF;
    reply(firmware, packet, STATUS_DONE);
    end_session(firmware, panel_off);
}

static void on_panel(struct firmware *firmware, struct packet *packet)
{
    const struct firmware_parts *parts = &firmware->parts;
    struct panel_config config = parts->panel.config;
    bool is_valid = packet->size == 0;
    if (packet->size >= PANEL_CONFIG_SIZE) {
        panel_config_get(packet->payload, &config);
        is_valid = choice_is_valid(parts, &config);
    }
    uint8_t *fields = packet->payload + REPLY_PREFIX_SIZE;
    size_t size = describe_choice(parts, is_valid ? &config : &parts->panel.config, fields);
    size += describe_news(firmware, fields + size);
    firmware_reply(firmware, packet, is_valid ? STATUS_DONE : STATUS_REFUSED, size);

    if (is_valid && !panel_config_equals(&config, &parts->panel.config)) {
        end_session(firmware, true);
        board_bus_deselect();
        choice_adopt(firmware, &config);
        start_panel(firmware);
    }
}

static void on_control(struct firmware *firmware, struct packet *packet, uint8_t type)
{
    size_t size = packet->size;
    if (type == MESSAGE_POLL) {
        reply(firmware, packet, firmware->in_session ? STATUS_DONE : STATUS_NO_SESSION);
    } else if (type == MESSAGE_HELLO && size >= HELLO_SIZE) {
        firmware_reply(firmware, packet, STATUS_DONE, firmware_greet(firmware, packet));
    } else if (type == MESSAGE_ECHO && size >= REPLY_PREFIX_SIZE) {
        on_echo(firmware, packet);
    } else if (type == MESSAGE_BAUD && size >= BAUD_SIZE) {
        on_baud(firmware, packet);
    } else if (type == MESSAGE_END && size >= END_SIZE) {
        on_end(firmware, packet);
    } else if (type == MESSAGE_PANEL && firmware->on_panel != NULL) {
        firmware->on_panel(firmware, packet);
    } else {
        bool is_known = type >= MESSAGE_HELLO && type <= MESSAGE_END;
        reply(firmware, packet, is_known ? STATUS_REFUSED : STATUS_UNKNOWN_TYPE);
    }
}

/* SETUP's reply tells whether the panel answered. */
static void start_watched_picture(struct firmware *firmware)
{
    if (is_on_i2c(firmware)) {
        bus_watch_start(&firmware->bus_watch, firmware->parts.extras->take_bus_fault);
    }
    start_picture(firmware);
    if (is_on_i2c(firmware)) {
        board_bus_deselect();
        board_delay_ms(1); /* which first lets the bus finish */
    }
}

static bool apply_setup(struct firmware *firmware, const struct packet *packet)
{
    if (packet->size < SETUP_SIZE) {
        return false;
    }
    const uint8_t *payload = packet->payload;
    uint8_t flags = payload[SETUP_AT_FLAGS];
    for (uint8_t i = 0; i < SETUP_CURVE_POINTS; i++) {
        firmware->curve[i] = payload[SETUP_AT_CURVE + i];
    }
    firmware->settings = (struct panel_settings){
        .turned = flags & SETUP_TURNED,
        .bgr = flags & SETUP_BGR,
        .brightness = payload[SETUP_AT_BRIGHTNESS],
        .curve = flags & SETUP_USE_CURVE ? firmware->curve : NULL,
    };
    firmware->is_doubled = flags & SETUP_DOUBLED && panel_doubles(&firmware->parts.panel);
    firmware->idle_seconds = get_u16(payload + SETUP_AT_IDLE_SECONDS);
    knob_configure(&firmware->knob, get_u16(payload + SETUP_AT_KNOB_STEP),
                   (int32_t)get_u32(payload + SETUP_AT_KNOB_MIN),
                   (int32_t)get_u32(payload + SETUP_AT_KNOB_MAX));
    start_watched_picture(firmware);
    return true;
}

enum reply_status firmware_draw(struct firmware *firmware, uint8_t type, const uint8_t *payload,
                                size_t size)
{
    const ROM struct painter *painter = firmware->parts.panel.driver->painter;
    struct frame_codec *codec = firmware_frame_codec(firmware);
    bool done;
    if (!firmware->panel_is_on) {
        done = false;
    } else if (type == painter->codec) {
        done = painter->draw(firmware, payload, size);
    } else if (codec != NULL && type == codec->type) {
        done = codec->draw(codec, firmware, payload, size);
    } else {
        return STATUS_UNKNOWN_TYPE;
    }
    return done ? STATUS_DONE : STATUS_REFUSED;
}

enum reply_status firmware_admit(struct firmware *firmware, const struct packet *packet)
{
    if (!firmware->in_session) {
        return STATUS_NO_SESSION;
    }
    if (packet->sequence != firmware->expected_sequence) {
        return STATUS_OUT_OF_ORDER;
    }
    firmware->expected_sequence++;
    return STATUS_DONE;
}

static enum reply_status on_stream(struct firmware *firmware, const struct packet *packet,
                                   uint8_t type)
{
    enum reply_status status = firmware_admit(firmware, packet);
    if (status != STATUS_DONE) {
        return status;
    }
    if (type == MESSAGE_SETUP) {
        status = apply_setup(firmware, packet) ? STATUS_DONE : STATUS_REFUSED;
    } else {
        status = firmware_draw(firmware, type, packet->payload, packet->size);
    }
    firmware_end_transfer(firmware);
    if (status == STATUS_DONE && packet->head & HEAD_FRAME_END) {
        board_frame_done();
    }
    return status;
}

void firmware_act(struct firmware *firmware, struct packet *packet)
{
    uint8_t type = packet->head & HEAD_TYPE;
    board_work(WORK_PACKET, 1);
    if (type < MESSAGE_FIRST_OF_STREAM) {
        on_control(firmware, packet, type);
    } else {
        reply(firmware, packet, on_stream(firmware, packet, type));
    }
    firmware->last_packet_ms = board_millis();
}

/* Only valid packets count as hearing the host, so noise cannot keep the board out of reach. */
void firmware_check_timeouts(struct firmware *firmware)
{
    uint32_t silence_ms = board_millis() - firmware->last_packet_ms;
    if (silence_ms > firmware->baud_timeout_ms) {
        set_baud(firmware, firmware->parts.board->greeting_baud);
    }
    if (firmware->idle_seconds != 0 && silence_ms > firmware->idle_seconds * MS_PER_SECOND) {
        end_session(firmware, true);
    }
}

/* A panel cannot be read, so it may have lost its settings at any time. Outside a session nobody
 * would repaint it, and dark glass is better than noise. */
void firmware_keep_panel_configured(struct firmware *firmware)
{
    const struct panel *panel = &firmware->parts.panel;
    uint16_t now_ms = (uint16_t)board_millis();
    if ((uint16_t)(now_ms - firmware->configured_ms) >= CONFIGURE_INTERVAL_MS &&
        firmware->in_session && firmware->panel_is_on && panel->driver->configure != NULL) {
        bus_watch_end_interval(&firmware->bus_watch);
        panel->driver->configure(panel, &firmware->settings);
        firmware_end_transfer(firmware);
        firmware->configured_ms = now_ms;
    }
}

static void reset_state(struct firmware *firmware, const struct firmware_parts *parts)
{
    PRECONDITION(parts->longest_payload >= MIN_PAYLOAD_LIMIT &&
                 parts->longest_payload <= MAX_PAYLOAD);
    PRECONDITION(parts->board->window >= PACKET_WIRE_SIZE(MIN_PAYLOAD_LIMIT));
    *firmware = (struct firmware){
        .parts = *parts,
        .reader = {.buffer = parts->packet_buffer,
                   .capacity = PACKET_WIRE_SIZE((size_t)parts->longest_payload)},
    };
    set_baud(firmware, parts->board->greeting_baud);
    panel_fill_config(&firmware->parts.panel);
}

void firmware_start_fixed(struct firmware *firmware, const struct firmware_parts *parts)
{
    reset_state(firmware, parts);
    start_panel(firmware);
}

void firmware_start(struct firmware *firmware, const struct firmware_parts *parts)
{
    reset_state(firmware, parts);
    if (choice_is_offered(parts)) {
        firmware->on_panel = on_panel;
        choice_restore(firmware);
    }
    start_panel(firmware);
}

enum reception firmware_receive(struct firmware *firmware, struct packet *packet)
{
    struct packet_reader *reader = &firmware->reader;
    size_t count =
        board_uart_read(reader->buffer + reader->length, reader->capacity - reader->length);
    board_work(WORK_WIRE_BYTE, (unsigned)count);
    knob_poll(&firmware->knob);

    /* Replies are ignored: a line that echoes would otherwise keep the board talking to itself. */
    if (packet_reader_advance(reader, count, packet) == PACKET_READY &&
        !(packet->head & HEAD_REPLY)) {
        return RECEIVED_PACKET;
    }
    return count > 0 ? RECEIVED_BYTES : RECEIVED_NOTHING;
}

bool firmware_poll(struct firmware *firmware)
{
    struct packet packet;
    enum reception reception = firmware_receive(firmware, &packet);
    if (reception == RECEIVED_PACKET) {
        firmware_act(firmware, &packet);
    } else {
        firmware_check_timeouts(firmware);
    }
    firmware_keep_panel_configured(firmware);
    return reception != RECEIVED_NOTHING;
}
