#include "host/link/panel_choice.h"

#include <string.h>

#include "base/panel_spec.h"

#define ANSWER_TIME (250 * MILLISECOND)
#define CHANGE_TIME                                                                                \
    (1200 * MILLISECOND) /* to power one panel off and another up, and to store it */

enum {
    ATTEMPTS = 4,
    TYPE_LIST_SIZE = PANEL_TYPES * BOARD_NAME_SIZE,
};

/* A lost reply to PANEL leaves the board busy with the change, so later attempts wait longer. */
static bool request(struct session *session, enum message_type type, const uint8_t *payload,
                    size_t size, nanos first_timeout, struct packet *reply, struct error *error)
{
    struct channel *channel = &session->channel;
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        nanos timeout = session->change.rtt + (attempt == 0 ? first_timeout : CHANGE_TIME);
        if (channel_request(channel, type, payload, size, timeout, reply)) {
            return true;
        }
    }
    return handshake_fail(channel, DISCOVERY_NOISE, error);
}

static bool is_same_panel(const struct panel_config *a, const struct panel_config *b)
{
    uint8_t bytes[2][PANEL_CONFIG_SIZE];
    panel_config_put(a, bytes[0]);
    panel_config_put(b, bytes[1]);
    return memcmp(bytes[0], bytes[1], PANEL_CONFIG_SIZE) == 0;
}

/* How a wall hangs is the host's business, so firmware with a fixed panel need not agree on that.
 */
static bool check_fixed_panel(const struct session *session, const struct board_info *board,
                              struct error *error)
{
    const struct panel_config *wanted = &session->wanted_panel;
    struct panel_config fixed;
    int columns = board->wall_unit_height != 0 ? wanted->wall_columns : 0;
    if (panel_spec_parse(board->panel_name, columns, wanted->wall_rows, &fixed, error) &&
        is_same_panel(&fixed, wanted)) {
        return true;
    }
    return fail(error,
                "the firmware of the %s on %s was built for the %s alone, and cannot be told of "
                "another panel or other keys; load the firmware that came with this oledstream, or "
                "leave out --panel",
                board->name, session->channel.port->name, board->panel_name);
}

static bool fail_refused(const struct session *session, const struct board_info *board,
                         unsigned panel_types, struct error *error)
{
    const char *port = session->channel.port->name;
    int wanted = session->wanted_panel.type;
    if (panel_types >> wanted & 1) {
        return fail(error,
                    "the %s on %s cannot drive the %s with those keys; give a faster clock, or "
                    "load the firmware that came with this oledstream",
                    board->name, port, panel_type_name(wanted));
    }
    char list[TYPE_LIST_SIZE] = "";
    size_t length = 0;
    for (int type = 0; type < PANEL_TYPES; type++) {
        if (panel_types >> type & 1) {
            length +=
                (size_t)snprintf(list + length, sizeof list - length, " %s", panel_type_name(type));
        }
    }
    return fail(error,
                "the firmware of the %s on %s has no driver for the %s; load one that has, or "
                "choose from:%s",
                board->name, port, panel_type_name(wanted), list);
}

static bool greet_again(struct session *session, struct board_info *board, struct error *error)
{
    struct channel *channel = &session->channel;
    struct handshake handshake = {.main_baud = channel->baud,
                                  .deadline = channel_now(channel) + HANDSHAKE_TIMEOUT};
    enum discovery_result result = handshake_run(channel, &handshake);
    if (result != DISCOVERY_BOARD) {
        return handshake_fail(channel, result, error);
    }
    if (!board_info_check(&handshake.board, channel->port->name, error)) {
        return false;
    }
    *board = handshake.board;
    return true;
}

/* The board answers the poll when its new panel is up, and has no session by then. */
static bool change_panel(struct session *session, struct board_info *board, unsigned panel_types,
                         struct error *error)
{
    uint8_t payload[PANEL_CONFIG_SIZE];
    panel_config_put(&session->wanted_panel, payload);
    struct packet reply;
    if (!request(session, MESSAGE_PANEL, payload, sizeof payload, ANSWER_TIME, &reply, error)) {
        return false;
    }
    if (reply.payload[REPLY_AT_STATUS] != STATUS_DONE) {
        return fail_refused(session, board, panel_types, error);
    }
    return request(session, MESSAGE_POLL, NULL, 0, CHANGE_TIME, &reply, error) &&
           greet_again(session, board, error);
}

/* A reset in mid-change brings the old panel back, so the board is asked again after each. */
bool panel_choice_apply(struct session *session, struct board_info *board, struct error *error)
{
    if (session->wanted_panel.width == 0) {
        return true;
    }
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        struct packet reply;
        if (!request(session, MESSAGE_PANEL, NULL, 0, ANSWER_TIME, &reply, error)) {
            return false;
        }
        if (reply.payload[REPLY_AT_STATUS] == STATUS_UNKNOWN_TYPE) {
            return check_fixed_panel(session, board, error);
        }
        struct board_report report;
        board_report_parse(reply.payload + REPLY_PREFIX_SIZE, reply.size - REPLY_PREFIX_SIZE,
                           &report);
        if (is_same_panel(&report.panel, &session->wanted_panel)) {
            return true;
        }
        if (!change_panel(session, board, report.panel_types, error)) {
            return false;
        }
        session->forgets_panel = !report.stores_panel;
    }
    return fail(error,
                "the %s on %s resets whenever it is given the %s; check the panel's wiring, and "
                "use a stronger power supply",
                board->name, session->channel.port->name,
                panel_type_name(session->wanted_panel.type));
}

bool panel_choice_fail_bus(const struct session *session, int bus_fault, struct error *error)
{
    const struct board_info *board = &session->board;
    const char *port = session->channel.port->name;
    if (bus_fault == BUS_FAULT_NO_ACK) {
        return fail(error,
                    "the %s does not answer the %s on %s; check the wires to SDA, SCL, power and "
                    "ground, or try the other address with --panel %s,address=3C or 3D",
                    board->panel_name, board->name, port, board->panel_name);
    }
    return fail(error,
                "the I2C bus of the %s on %s is stuck low; check the wires to SDA and SCL for a "
                "short, and that the %s has power and pull-up resistors",
                board->name, port, board->panel_name);
}
