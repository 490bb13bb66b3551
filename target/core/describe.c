#include "target/core/describe.h"

#include "proto/bytes.h"
#include "target/core/choice.h"

enum {
    OLDEST_HOST_VERSION = 1,
    FIXED_FIELD_BYTES = 39, /* the values that are neither names nor lists */
    MAX_DESCRIPTION = FIELD_WALL * FIELD_HEADER_SIZE + FIXED_FIELD_BYTES + 2 * NAME_SIZE +
                      (MAX_RATES + WORK_EXACT) * sizeof(uint32_t),
    ROOM_FOR_EXACT_COSTS = MIN_PAYLOAD_LIMIT + (WORK_KINDS - WORK_EXACT) * sizeof(uint32_t),
};

_Static_assert(REPLY_PREFIX_SIZE + MAX_DESCRIPTION <= MIN_PAYLOAD_LIMIT, "fits every board");

struct field_writer {
    uint8_t *at;
    uint8_t *length; /* of the field being written */
};

static void begin(struct field_writer *writer, enum field_tag tag)
{
    writer->length = put_u8(writer->at, (uint8_t)tag);
    writer->at = put_u8(writer->length, 0);
}

static void add(struct field_writer *writer, uint32_t value, uint8_t size)
{
    *writer->length += size;
    for (; size > 0; size--, value >>= 8) {
        writer->at = put_u8(writer->at, (uint8_t)value);
    }
}

static void add_name(struct field_writer *writer, const ROM char *name)
{
    for (uint8_t i = 0; i < NAME_SIZE && name[i] != '\0'; i++) {
        add(writer, (uint8_t)name[i], 1);
    }
}

static void describe_panel(struct field_writer *writer, const struct panel *panel)
{
    const ROM struct panel_driver *driver = panel->driver;
    begin(writer, FIELD_PANEL_NAME);
    add_name(writer, driver->name);
    begin(writer, FIELD_PANEL);
    add(writer, panel->config.width, sizeof(uint16_t));
    add(writer, panel_height(panel), sizeof(uint16_t));
    add(writer, driver->painter->format, sizeof(uint8_t));
    add(writer, driver->flags | (panel_doubles(panel) ? PANEL_DOUBLES : 0U), sizeof(uint8_t));
    if (driver->wall_unit_height != 0) {
        begin(writer, FIELD_WALL);
        add(writer, driver->wall_unit_height, sizeof(uint16_t));
        add(writer, panel->config.wall_columns, sizeof(uint8_t));
        add(writer, panel->config.wall_rows, sizeof(uint8_t));
    }
}

static void describe_codecs(struct field_writer *writer, const struct firmware *firmware)
{
    unsigned codecs = CODEC_BIT(firmware->parts.panel.driver->painter->codec);
    const struct frame_codec *frame_codec = firmware_frame_codec(firmware);
    if (frame_codec != NULL) {
        codecs |= CODEC_BIT(frame_codec->type);
    }
    begin(writer, FIELD_CODECS);
    add(writer, codecs, sizeof(uint16_t));
    if (frame_codec != NULL && frame_codec->fit != NULL) { /* never together with FIELD_WALL */
        begin(writer, FIELD_MOTION);
        add(writer, frame_codec->tools, sizeof(uint8_t));
        add(writer, frame_codec->stores, sizeof(uint8_t));
    }
}

static void describe_line(struct field_writer *writer, const struct firmware *firmware)
{
    const ROM struct board *board = firmware->parts.board;
    begin(writer, FIELD_WINDOW);
    add(writer, board->window, sizeof(uint32_t));
    add(writer, firmware->parts.longest_payload, sizeof(uint16_t));
    begin(writer, FIELD_BAUD);
    add(writer, board->greeting_baud, sizeof(uint32_t));
    add(writer, firmware->baud, sizeof(uint32_t));
    if (board->min_byte_ns != 0) {
        add(writer, board->min_byte_ns, sizeof(uint16_t));
    }
    begin(writer, FIELD_RATES);
    for (uint8_t i = 0; i < MAX_RATES && board->rates[i] != 0; i++) {
        add(writer, board->rates[i], sizeof(uint32_t));
    }
}

static void describe_costs(struct field_writer *writer, const struct firmware *firmware)
{
    const struct firmware_parts *parts = &firmware->parts;
    begin(writer, FIELD_BUS);
    add(writer, firmware->bus_byte_ns, sizeof(uint32_t));
    add(writer, parts->panel.driver->address_bytes, sizeof(uint8_t));
    begin(writer, FIELD_COSTS);
    bool tells_all =
        firmware_frame_codec(firmware) != NULL && parts->longest_payload >= ROOM_FOR_EXACT_COSTS;
    for (uint8_t work = 0; work < (tells_all ? WORK_KINDS : WORK_EXACT); work++) {
        uint32_t ns = parts->board->work_ns[work];
        if (work == WORK_BUS_BYTE && parts->board->waits_for_bus && ns < firmware->bus_byte_ns) {
            ns = firmware->bus_byte_ns;
        }
        add(writer, ns, sizeof(uint32_t));
    }
}

size_t describe_board(const struct firmware *firmware, uint32_t nonce, uint8_t *fields)
{
    struct field_writer writer = {.at = fields};
    begin(&writer, FIELD_NONCE);
    add(&writer, nonce, sizeof(uint32_t));
    begin(&writer, FIELD_VERSION);
    add(&writer, PROTOCOL_VERSION, sizeof(uint8_t));
    add(&writer, OLDEST_HOST_VERSION, sizeof(uint8_t));
    begin(&writer, FIELD_BOARD_NAME);
    add_name(&writer, firmware->parts.board->name);
    describe_panel(&writer, &firmware->parts.panel);
    describe_codecs(&writer, firmware);
    describe_line(&writer, firmware);
    describe_costs(&writer, firmware);
    return (size_t)(writer.at - fields);
}

size_t describe_news(const struct firmware *firmware, uint8_t *fields)
{
    struct field_writer writer = {.at = fields};
    if (firmware->knob.was_used) {
        begin(&writer, FIELD_KNOB);
        add(&writer, (uint32_t)firmware->knob.count, sizeof(int32_t));
        add(&writer, firmware->knob.presses, sizeof(uint8_t));
    }
    if (firmware->bus_watch.fault != BUS_FAULT_NONE) {
        begin(&writer, FIELD_BUS_FAULT);
        add(&writer, firmware->bus_watch.fault, sizeof(uint8_t));
    }
    return (size_t)(writer.at - fields);
}

size_t describe_choice(const struct firmware_parts *parts, const struct panel_config *config,
                       uint8_t *fields)
{
    struct field_writer writer = {.at = fields};
    begin(&writer, FIELD_PANEL_CONFIG);
    panel_config_put(config, writer.at);
    *writer.length = PANEL_CONFIG_SIZE;
    writer.at += PANEL_CONFIG_SIZE;
    begin(&writer, FIELD_PANEL_TYPES);
    add(&writer, choice_types(parts), sizeof(uint16_t));
    add(&writer, choice_is_stored(parts) ? TYPES_ARE_STORED : 0, sizeof(uint8_t));
    return (size_t)(writer.at - fields);
}
