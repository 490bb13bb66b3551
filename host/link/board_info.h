/* What a board has said about itself. */
#ifndef HOST_LINK_BOARD_INFO_H
#define HOST_LINK_BOARD_INFO_H

#include <stddef.h>

#include "base/clock.h"
#include "base/error.h"
#include "proto/messages.h"
#include "proto/panel_config.h"

enum {
    BOARD_NAME_SIZE = 32,
    BOARD_MAX_RATES = 32,
    PANEL_MAX_SIDE = 1024,
};

#define MIN_BAUD 1200
#define MAX_BAUD 50000000

struct board_info {
    uint32_t nonce;
    int version;
    int oldest_host_version;
    char name[BOARD_NAME_SIZE];
    char panel_name[BOARD_NAME_SIZE];
    int width;
    int height;
    int pixel_format;
    unsigned panel_flags;
    int wall_unit_height; /* 0 unless it is a wall */
    int wall_columns;
    int wall_rows;
    unsigned codecs; /* CODEC_BITs */
    unsigned motion_tools;
    int motion_stores; /* 0 if the board announces no options of `motion` */
    size_t window;
    size_t longest_payload;
    size_t queue_size; /* these two are 0 unless it has a presenter */
    size_t decoded_size;
    uint32_t greeting_baud;
    uint32_t baud;
    nanos min_byte_time; /* at any rate */
    size_t rate_count;
    uint32_t rates[BOARD_MAX_RATES]; /* rising */
    nanos bus_byte_time;
    int address_bytes;
    nanos work_time[WORK_KINDS];
};

/* Reads the fields of a reply to HELLO. Safe on any bytes; what is missing is left zero. */
void board_info_parse(const uint8_t *fields, size_t size, struct board_info *info);

struct knob_report {
    int32_t count;
    uint8_t presses;
};

/* As in FIELD_PRESENTER. All but the lateness are totals, and wrap round. */
struct presenter_report {
    uint32_t millis;
    uint32_t bytes_taken;
    uint16_t frames_shown;
    uint16_t lateness_ms;
    uint16_t busy_ms;
};

/* What any other reply may add. Those that it does not are zero. */
struct board_report {
    bool has_knob;
    struct knob_report knob;
    bool has_presenter;
    struct presenter_report presenter;
    int bus_fault;
    struct panel_config panel;
    unsigned panel_types; /* a bit for each panel_type that the board can drive */
    bool stores_panel;
};

void board_report_parse(const uint8_t *fields, size_t size, struct board_report *report);

/* How many of the board's rates are at or below `baud`. */
size_t board_rates_up_to(const struct board_info *board, uint32_t baud);

/* What a whole frame takes in the panel's own format. */
size_t board_frame_bytes(const struct board_info *info);

/* Whether this host can drive it. Nothing else in the info may be trusted before this. */
bool board_info_check(const struct board_info *info, const char *port_name, struct error *error);

#endif
