#include "host/link/session.h"

#include <stdio.h>
#include <string.h>

#include "host/link/panel_choice.h"

#define FIXED_RATE_TIMEOUT (1500 * MILLISECOND)
#define END_TIMEOUT        (60 * MILLISECOND)
#define POWER_OFF_TIMEOUT  SECOND
#define MAX_SILENCE        (5 * SECOND)
#define MAX_SEARCH_RTT     SECOND /* with more, a search for a rate takes longer than a user waits */

enum {
    END_ATTEMPTS = 3,
    SILENT_ROUND_TRIPS = 4, /* that a switch to a dead rate takes */
    SWITCH_ATTEMPTS = 3,
    RATE_LIST_SIZE = BOARD_MAX_RATES * sizeof " 50000000,",
};

static bool fail_board_lacks(const struct session *session, struct error *error)
{
    const struct board_info *board = &session->board;
    char list[RATE_LIST_SIZE] = "";
    size_t length = 0;
    for (size_t i = 0; i < board->rate_count; i++) {
        length += (size_t)snprintf(list + length, sizeof list - length, " %u,", board->rates[i]);
    }
    return fail(error, "the %s on %s cannot make %u baud; use --baud with one of%s auto",
                board->name, session->channel.port->name, session->wanted_baud, list);
}

static bool reach_fixed_rate(struct session *session, struct error *error)
{
    struct channel *channel = &session->channel;
    uint32_t baud = session->wanted_baud;
    nanos deadline = channel_now(channel) + FIXED_RATE_TIMEOUT;
    enum baud_result result;
    do {
        result = baud_try(&session->change, baud, PROOF_ALIVE);
    } while ((result == BAUD_DEAD || result == BAUD_NOISY) && !channel_is_stopped(channel) &&
             channel_now(channel) < deadline);

    if (result == BAUD_CLEAN) {
        if (baud > GREETING_BAUD) {
            baud_test(&session->change,
                      PROOF_MOSTLY_CLEAN); /* to know what it carries, before the first frame */
        }
        return true;
    }
    if (channel_is_stopped(channel)) {
        return handshake_fail(channel, DISCOVERY_SILENCE, error);
    }
    if (result == BAUD_BOARD_LACKS) {
        return fail_board_lacks(session, error);
    }
    if (channel->port->has_fixed_baud) {
        return fail(error,
                    "%s cannot change the line's rate, and the board listens at %u baud; leave out "
                    "--baud, or use rfc2217://",
                    channel->port->name, channel->baud);
    }
    return fail(error, "%s %s at %u baud; use --baud auto, or --loopback to see which rates work",
                channel->port->name,
                result == BAUD_PORT_LACKS ? "cannot run" : "does not reach the board", baud);
}

/* Away from the greeting rate the board has to be told its timeout, even if it is already there.
 */
static bool is_settled_at(const struct session *session, uint32_t baud)
{
    return session->channel.baud == baud && baud == session->board.greeting_baud;
}

enum discovery_result session_handshake(struct session *session, struct port *port,
                                        uint32_t wanted_baud, const cancel_flag *cancel,
                                        nanos timeout, struct error *error)
{
    struct channel *channel = &session->channel;
    channel_start(channel, port, cancel);
    session->wanted_baud = wanted_baud;
    struct handshake handshake = {.main_baud = GREETING_BAUD,
                                  .likely_baud = wanted_baud,
                                  .deadline = port_now(port) + timeout};
    enum discovery_result result = handshake_run(channel, &handshake);
    session->board = handshake.board;
    if (result != DISCOVERY_BOARD) {
        handshake_fail(channel, result, error);
        return result;
    }
    if (!board_info_check(&session->board, port->name, error)) {
        return DISCOVERY_NOISE;
    }
    session->change =
        (struct baud_switch){.channel = channel, .board = &session->board, .rtt = handshake.rtt};
    if (timeout != NEVER) {
        channel_watch(channel, MAX_SILENCE + SILENT_ROUND_TRIPS * (handshake.rtt - rtt_bound(0)));
    }
    return DISCOVERY_BOARD;
}

bool session_open(struct session *session, struct port *port, uint32_t wanted_baud,
                  const cancel_flag *cancel, nanos timeout, struct error *error)
{
    if (session_handshake(session, port, wanted_baud, cancel, timeout, error) != DISCOVERY_BOARD) {
        return false;
    }
    if (!panel_choice_apply(session, &session->board, error)) {
        session_close(session, false);
        return false;
    }
    if (wanted_baud == BAUD_AUTO) {
        if (session->change.rtt <= MAX_SEARCH_RTT) {
            baud_find_fastest(&session->change, session->board.greeting_baud, MAX_BAUD,
                              PROOF_MOSTLY_CLEAN);
        }
        return true;
    }
    if (is_settled_at(session, wanted_baud) || reach_fixed_rate(session, error)) {
        return true;
    }
    session_close(session, false);
    return false;
}

enum board_state session_probe(struct session *session, nanos deadline, uint8_t *expected)
{
    struct packet reply;
    if (!baud_resync(&session->change, session->channel.baud, session->board.greeting_baud,
                     deadline, &reply)) {
        return BOARD_ABSENT;
    }
    *expected = reply.payload[REPLY_AT_EXPECTED];
    return reply.payload[REPLY_AT_STATUS] == STATUS_DONE ? BOARD_IN_SESSION : BOARD_WITHOUT_SESSION;
}

static bool can_take_over(const struct board_info *found, const struct board_info *old)
{
    return found->width == old->width && found->height == old->height &&
           found->pixel_format == old->pixel_format &&
           (found->panel_flags & old->panel_flags) == old->panel_flags &&
           found->wall_unit_height == old->wall_unit_height &&
           (found->codecs & old->codecs) == old->codecs &&
           (found->motion_tools & old->motion_tools) == old->motion_tools &&
           (found->motion_stores == old->motion_stores || old->motion_stores == 0);
}

bool session_restart(struct session *session, nanos deadline, struct error *error)
{
    struct channel *channel = &session->channel;
    struct handshake handshake = {.main_baud = channel->baud,
                                  .likely_baud = session->board.greeting_baud,
                                  .deadline = deadline};
    error->text[0] = '\0';
    if (handshake_run(channel, &handshake) != DISCOVERY_BOARD ||
        !board_info_check(&handshake.board, channel->port->name, error) ||
        !panel_choice_apply(session, &handshake.board, error)) {
        return false;
    }
    if (!can_take_over(&handshake.board, &session->board)) {
        return fail(error, "%s now has another kind of board or panel; start oledstream again",
                    channel->port->name);
    }
    session->board = handshake.board;
    return true;
}

bool session_switch_baud(struct session *session, uint32_t baud)
{
    enum baud_result result = BAUD_NOISY;
    for (int attempt = 0; attempt < SWITCH_ATTEMPTS && result == BAUD_NOISY; attempt++) {
        result = baud_try(&session->change, baud, PROOF_ALIVE);
    }
    return result == BAUD_CLEAN;
}

bool session_negotiate_baud(struct session *session, uint32_t ceiling, enum proof proof)
{
    if (session->wanted_baud == BAUD_AUTO) {
        uint32_t baud = session->channel.baud;
        baud_find_fastest(&session->change, baud < ceiling ? baud : session->board.greeting_baud,
                          ceiling, proof);
        return true;
    }
    return is_settled_at(session, session->wanted_baud) ||
           baud_try(&session->change, session->wanted_baud, PROOF_ALIVE) == BAUD_CLEAN;
}

void session_close(struct session *session, bool panel_off)
{
    struct channel *channel = &session->channel;
    bool was_cancelled = is_cancelled(channel->cancel);
    channel->cancel = NULL;

    uint8_t request[END_SIZE] = {panel_off ? END_PANEL_OFF : 0};
    struct packet reply;
    bool ended = false;
    for (int attempt = 0; attempt < END_ATTEMPTS && !ended; attempt++) {
        if (attempt == END_ATTEMPTS - 1) {
            channel_set_baud(channel, session->board.greeting_baud); /* it may have fallen back */
        }
        ended = channel_request(channel, MESSAGE_END, request, sizeof request,
                                END_TIMEOUT + min_nanos(session->change.rtt, END_TIMEOUT), &reply);
    }
    if (ended && panel_off && !was_cancelled) {
        /* The board answers again when the panel has discharged, and may be unplugged then. */
        channel_set_baud(channel, session->board.greeting_baud);
        channel_request(channel, MESSAGE_POLL, NULL, 0, POWER_OFF_TIMEOUT, &reply);
    }
}
