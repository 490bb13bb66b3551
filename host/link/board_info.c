#include "host/link/board_info.h"

#include <limits.h>
#include <string.h>

#include "proto/framing.h"
#include "proto/pages.h"
#include "proto/queue.h"
#include "proto/tiles.h"

#define MAX_COST (100 * MILLISECOND)

/* Reads zeros once it has run out. */
struct cursor {
    const uint8_t *at;
    size_t left;
};

static uint32_t take(struct cursor *cursor, size_t size)
{
    uint32_t value = 0;
    for (size_t i = 0; i < size && cursor->left > 0; i++, cursor->left--) {
        value |= (uint32_t)*cursor->at++ << (8 * i);
    }
    return value;
}

static void take_name(struct cursor *field, char *name)
{
    size_t length = field->left < BOARD_NAME_SIZE ? field->left : BOARD_NAME_SIZE - 1;
    memcpy(name, field->at, length);
    name[length] = '\0';
    text_make_plain(name);
}

static bool is_usable_rate(uint32_t baud)
{
    return baud >= MIN_BAUD && baud <= MAX_BAUD;
}

static void take_rates(struct cursor *field, struct board_info *info)
{
    uint32_t last = 0;
    info->rate_count = 0;
    while (field->left >= sizeof(uint32_t) && info->rate_count < BOARD_MAX_RATES) {
        uint32_t rate = take(field, sizeof(uint32_t));
        if (rate > last && is_usable_rate(rate)) {
            info->rates[info->rate_count++] = rate;
            last = rate;
        }
    }
}

static nanos take_cost(struct cursor *field)
{
    return min_nanos(take(field, sizeof(uint32_t)), MAX_COST);
}

static void take_field(uint32_t tag, struct cursor *field, struct board_info *info)
{
    switch (tag) {
    case FIELD_NONCE:
        info->nonce = take(field, sizeof(uint32_t));
        break;
    case FIELD_VERSION:
        info->version = (int)take(field, sizeof(uint8_t));
        info->oldest_host_version = (int)take(field, sizeof(uint8_t));
        break;
    case FIELD_BOARD_NAME:
        take_name(field, info->name);
        break;
    case FIELD_PANEL_NAME:
        take_name(field, info->panel_name);
        break;
    case FIELD_PANEL:
        info->width = (int)take(field, sizeof(uint16_t));
        info->height = (int)take(field, sizeof(uint16_t));
        info->pixel_format = (int)take(field, sizeof(uint8_t));
        info->panel_flags = take(field, sizeof(uint8_t));
        break;
    case FIELD_WALL:
        info->wall_unit_height = (int)take(field, sizeof(uint16_t));
        info->wall_columns = (int)take(field, sizeof(uint8_t));
        info->wall_rows = (int)take(field, sizeof(uint8_t));
        break;
    case FIELD_CODECS:
        info->codecs = take(field, sizeof(uint16_t));
        break;
    case FIELD_MOTION:
        info->motion_tools = take(field, sizeof(uint8_t));
        info->motion_stores = (int)take(field, sizeof(uint8_t));
        break;
    case FIELD_WINDOW:
        info->window = take(field, sizeof(uint32_t));
        info->longest_payload = take(field, sizeof(uint16_t));
        break;
    case FIELD_QUEUE:
        info->queue_size = take(field, sizeof(uint32_t));
        info->decoded_size = take(field, sizeof(uint32_t));
        break;
    case FIELD_BAUD:
        info->greeting_baud = take(field, sizeof(uint32_t));
        info->baud = take(field, sizeof(uint32_t));
        info->min_byte_time = take(field, sizeof(uint16_t));
        break;
    case FIELD_RATES:
        take_rates(field, info);
        break;
    case FIELD_BUS:
        info->bus_byte_time = take_cost(field);
        info->address_bytes = (int)take(field, sizeof(uint8_t));
        break;
    case FIELD_COSTS:
        for (int work = 0; work < WORK_KINDS; work++) {
            info->work_time[work] = take_cost(field);
        }
        break;
    default:
        break; /* from a newer board */
    }
}

static bool next_field(struct cursor *list, uint32_t *tag, struct cursor *field)
{
    if (list->left < FIELD_HEADER_SIZE) {
        return false;
    }
    *tag = take(list, 1);
    size_t length = take(list, 1);
    if (length > list->left) {
        return false;
    }
    *field = (struct cursor){list->at, length};
    list->at += length;
    list->left -= length;
    return true;
}

static void take_presenter(struct cursor *field, struct presenter_report *report)
{
    report->millis = take(field, sizeof(uint32_t));
    report->bytes_taken = take(field, sizeof(uint32_t));
    report->frames_shown = (uint16_t)take(field, sizeof(uint16_t));
    report->lateness_ms = (uint16_t)take(field, sizeof(uint16_t));
    report->busy_ms = (uint16_t)take(field, sizeof(uint16_t));
}

void board_report_parse(const uint8_t *fields, size_t size, struct board_report *report)
{
    *report = (struct board_report){0};
    struct cursor list = {fields, size};
    struct cursor field;
    uint32_t tag;
    while (next_field(&list, &tag, &field)) {
        if (tag == FIELD_KNOB && field.left >= FIELD_KNOB_SIZE) {
            report->has_knob = true;
            report->knob.count = (int32_t)take(&field, sizeof(int32_t));
            report->knob.presses = (uint8_t)take(&field, sizeof(uint8_t));
        } else if (tag == FIELD_PRESENTER && field.left >= FIELD_PRESENTER_SIZE) {
            report->has_presenter = true;
            take_presenter(&field, &report->presenter);
        } else if (tag == FIELD_BUS_FAULT) {
            report->bus_fault = (int)take(&field, sizeof(uint8_t));
        } else if (tag == FIELD_PANEL_CONFIG && field.left >= PANEL_CONFIG_SIZE) {
            panel_config_get(field.at, &report->panel);
        } else if (tag == FIELD_PANEL_TYPES) {
            report->panel_types = take(&field, sizeof(uint16_t));
            report->stores_panel = take(&field, sizeof(uint8_t)) & TYPES_ARE_STORED;
        }
    }
}

void board_info_parse(const uint8_t *fields, size_t size, struct board_info *info)
{
    *info = (struct board_info){0};
    struct cursor list = {fields, size};
    struct cursor field;
    uint32_t tag;
    while (next_field(&list, &tag, &field)) {
        take_field(tag, &field, info);
    }
    if (info->longest_payload > MAX_PAYLOAD) {
        info->longest_payload = MAX_PAYLOAD;
    }
}

size_t board_rates_up_to(const struct board_info *board, uint32_t baud)
{
    size_t count = 0;
    while (count < board->rate_count && board->rates[count] <= baud) {
        count++;
    }
    return count;
}

size_t board_frame_bytes(const struct board_info *info)
{
    size_t pixels = (size_t)info->width * (size_t)info->height;
    return info->pixel_format == PIXELS_ONE_BIT ? pixels / CHAR_BIT : pixels * sizeof(uint16_t);
}

/* NULL if the protocol allows the size. */
static const char *size_limit_broken(const struct board_info *info)
{
    if (info->width == 0 || info->height == 0) {
        return "has no pixels";
    }
    if (info->width > PANEL_MAX_SIDE || info->height > PANEL_MAX_SIDE) {
        return "has a side of more than 1,024 pixels";
    }
    if (info->pixel_format != PIXELS_ONE_BIT) {
        int columns = (info->width + TILE_SIDE - 1) / TILE_SIDE;
        int rows = (info->height + TILE_SIDE - 1) / TILE_SIDE;
        return columns * rows > BITS_MAX_VALUE + 1
                   ? "has more than the 32,760 tiles that a skip code can span"
                   : NULL;
    }
    if (info->width % PAGE_ROWS != 0 || info->height % PAGE_ROWS != 0) {
        return "has one bit a pixel and a side that is no multiple of 8";
    }
    return board_frame_bytes(info) > PAGES_MAX_BYTES
               ? "has more than the 65,536 pixels that the `pages` codec takes"
               : NULL;
}

static bool is_usable_wall(const struct board_info *info)
{
    int units = info->height / info->wall_unit_height;
    int used = info->wall_columns * info->wall_rows;
    return info->wall_unit_height % PAGE_ROWS == 0 && units <= WALL_MAX_PANELS && used >= 1 &&
           used <= units && info->width * info->wall_columns <= PANEL_MAX_SIDE;
}

static const char *first_invalid_field(const struct board_info *info)
{
    if (info->wall_unit_height != 0 && !is_usable_wall(info)) {
        return "wall";
    }
    if (info->longest_payload < MIN_PAYLOAD_LIMIT) {
        return "longest payload";
    }
    if (info->window < PACKET_WIRE_SIZE(MIN_PAYLOAD_LIMIT)) {
        return "window";
    }
    if (!is_usable_rate(info->greeting_baud) || !is_usable_rate(info->baud)) {
        return "baud rate";
    }
    return NULL;
}

bool board_info_check(const struct board_info *info, const char *port_name, struct error *error)
{
    if (info->oldest_host_version > PROTOCOL_VERSION) {
        return fail(error,
                    "the firmware on %s needs protocol version %d, and this oledstream has %d; "
                    "update oledstream, or load the firmware that came with it",
                    port_name, info->oldest_host_version, PROTOCOL_VERSION);
    }
    const char *limit = size_limit_broken(info);
    if (limit != NULL) {
        return fail(error,
                    "the firmware on %s announces a panel size of %dx%d, which %s; announce a "
                    "part of the panel that docs/protocol.md allows",
                    port_name, info->width, info->height, limit);
    }
    const char *flaw = first_invalid_field(info);
    if (flaw != NULL) {
        return fail(error,
                    "the firmware on %s announces an unusable %s; check it against "
                    "docs/protocol.md, or load the firmware that came with oledstream",
                    port_name, flaw);
    }
    return true;
}
