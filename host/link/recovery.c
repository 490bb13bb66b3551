#include "host/link/recovery.h"

#include "host/link/exchange.h"
#include "host/link/panel_choice.h"

#define GIVE_UP_AFTER (5 * SECOND)
#define POWER_UP_TIME (300 * MILLISECOND) /* of a panel, with clearing a small one */
#define MAX_QUEUE     (500 * MILLISECOND)

enum {
    SURVEY_STEPS = 3,
    SURVEY_TESTS = 4,
    SURVEY_LOSSES = 2,        /* that show a rate to be noisy */
    RECOVERY_ROUND_TRIPS = 8, /* to find the board, start a session and change the rate */
};

/* Takes up the rate and the timing that the session has just arrived at. False if what was queued
 * for a faster rate would now take so long that a new session is the quicker way to catch up. */
static bool adopt_rate(struct link *link)
{
    struct baud_switch *change = &link->session.change;
    uint32_t baud = link->session.channel.baud;
    bool is_slower = baud < link->stats.baud;
    link->bandwidth.rtt = change->rtt;
    link->bandwidth.window = exchange_window(link);
    link->bandwidth.bridge_byte_time = link->session.board.min_byte_time;
    if (baud != link->stats.baud) {
        link->stats.baud = baud;
        bandwidth_set_baud(&link->bandwidth, baud);
        if (change->pattern_losses == 0) {
            bandwidth_sample(&link->bandwidth, (struct load){(int64_t)change->pattern_bytes, 0},
                             change->pattern_time);
        }
    }
    bandwidth_resume(&link->bandwidth, state_now(link));
    adaptation_note_pattern(&link->adaptation, change->pattern_bytes, change->pattern_losses,
                            state_now(link));
    baud_forget_patterns(change);
    link->last_reply_at = state_now(link);
    link->last_run_at = link->last_reply_at;
    link->attempt_began_at = link->last_reply_at;
    return !is_slower || state_free_at(link) < state_now(link) + MAX_QUEUE;
}

void recovery_queue_setup(struct link *link)
{
    const struct board_info *board = &link->session.board;
    nanos byte_time = board->bus_byte_time + board->work_time[WORK_BUS_BYTE];
    nanos clear_time = (nanos)board_frame_bytes(board) * byte_time;
    exchange_add(link, MESSAGE_SETUP, link->options.setup, SETUP_SIZE,
                 max_nanos(POWER_UP_TIME, POWER_UP_TIME / 2 + clear_time));
}

static void begin_session(struct link *link)
{
    arq_restart(&link->arq);
    bandwidth_clear(&link->bandwidth);
    link->frames_end = 0;
    link->has_knob = false;
    link->presenter = (struct presenter_report){0};
    link->reported_done = 0;
    link->clock = (struct board_clock){0};
    recovery_queue_setup(link);
}

static bool adapts_rate(const struct link *link)
{
    return link->options.baud == BAUD_AUTO && !link->session.channel.port->has_fixed_baud;
}

static struct line_facts line_facts(const struct link *link)
{
    return (struct line_facts){.board = &link->session.board,
                               .baud = link->session.channel.baud,
                               .max_baud = link->session.change.max_plausible,
                               .rtt = link->session.change.rtt,
                               .payload = MIN_PAYLOAD_LIMIT};
}

/* A change of rate costs frames once the clip plays. So if the test pattern has met noise, the
 * rates are compared now. */
static void survey_noise(struct link *link)
{
    struct baud_switch *change = &link->session.change;
    for (int step = 0; step < SURVEY_STEPS; step++) {
        struct line_facts line = line_facts(link);
        uint32_t baud =
            adaptation_choose_by_pattern(&link->adaptation, &line, change->pattern_bytes,
                                         change->pattern_losses, state_now(link));
        if (baud == line.baud || !session_switch_baud(&link->session, baud)) {
            return;
        }
        for (int test = 0; test < SURVEY_TESTS && change->pattern_losses < SURVEY_LOSSES; test++) {
            baud_test(change, PROOF_MOSTLY_CLEAN);
        }
        if (change->pattern_losses == 0 && baud < line.baud) {
            session_negotiate_baud(&link->session, line.baud - 1, PROOF_CLEAN);
            adaptation_note_ceiling(&link->adaptation);
            return;
        }
    }
}

void recovery_start(struct link *link)
{
    if (adapts_rate(link)) {
        survey_noise(link);
    }
    link->fault_began_at = NEVER;
    adopt_rate(link);
    adaptation_note_switch(&link->adaptation, link->stats.baud, link->stats.baud, state_now(link));
    begin_session(link);
}

static bool fail_to_recover(const struct link *link, enum link_fault fault, struct error *error)
{
    const struct channel *channel = &link->session.channel;
    const char *name = channel->port->name;
    if (channel_is_stopped(channel)) {
        return handshake_fail(channel, DISCOVERY_SILENCE, error);
    }
    if (fault == FAULT_REFUSAL) {
        return fail(error,
                    "the firmware on %s refuses what it is sent; load the firmware that came with "
                    "this oledstream",
                    name);
    }
    if (fault == FAULT_SESSION) {
        return fail(error,
                    "no picture gets through on %s: the line is too noisy, or the board keeps "
                    "resetting; check cable and power, and try --loopback",
                    name);
    }
    return fail(error,
                "the board on %s has stopped answering; check cable and power, or use --reconnect "
                "to wait for it",
                name);
}

/* Finds the board, and carries on with the session if it can. Sets `restarted` if it cannot. */
static bool rejoin(struct link *link, bool must_restart, nanos deadline, bool *restarted,
                   struct error *error)
{
    uint8_t expected;
    uint64_t first = link->arq.done;
    enum board_state state = session_probe(&link->session, deadline, &expected);
    if (state == BOARD_ABSENT) {
        return false;
    }
    if (state == BOARD_IN_SESSION && arq_resume(&link->arq, expected)) {
        exchange_note_done(link, first);
        if (!must_restart) {
            return true;
        }
    }
    if (!session_restart(&link->session, deadline, error)) {
        return false;
    }
    begin_session(link);
    *restarted = true;
    return true;
}

bool recovery_recover(struct link *link, enum link_fault fault, bool *restarted,
                      struct error *error)
{
    link->fault_began_at = min_nanos(link->fault_began_at, state_now(link));
    nanos timeout = GIVE_UP_AFTER + RECOVERY_ROUND_TRIPS * (link->bandwidth.rtt - rtt_bound(0));
    nanos deadline = link->options.waits_for_ever ? NEVER : link->fault_began_at + timeout;
    if (fault == FAULT_BUS) {
        return panel_choice_fail_bus(&link->session, link->bus_fault, error);
    }
    link->stats.recoveries += !is_cancelled(link->options.cancel);
    bool must_restart = fault == FAULT_SESSION;
    error->text[0] = '\0';
    if (fault == FAULT_REFUSAL) {
        return fail_to_recover(link, fault, error);
    }
    bool is_settled;
    do {
        if (!rejoin(link, must_restart, deadline, restarted, error)) {
            return error->text[0] == '\0' ? fail_to_recover(link, fault, error) : false;
        }
        is_settled = session_negotiate_baud(&link->session, link->stats.baud, PROOF_MOSTLY_CLEAN);
        must_restart = is_settled && !adopt_rate(link);
    } while (!is_settled || must_restart);
    adaptation_note_fault(&link->adaptation, state_now(link));
    return true;
}

/* Lets all that is on the way arrive, so that the rate can be changed. */
static bool drain(struct link *link)
{
    uint8_t expected;
    uint64_t first = link->arq.done;
    nanos deadline = state_free_at(link) + link->bandwidth.rtt + LOST_AFTER;
    if (session_probe(&link->session, deadline, &expected) != BOARD_IN_SESSION ||
        !arq_resume(&link->arq, expected)) {
        return false;
    }
    exchange_note_done(link, first);
    return true;
}

static enum link_fault switch_rate(struct link *link, uint32_t baud)
{
    if (!drain(link)) {
        return FAULT_TIMEOUT;
    }
    session_switch_baud(&link->session, baud);
    adaptation_note_switch(&link->adaptation, baud, link->session.channel.baud, state_now(link));
    return adopt_rate(link) ? FAULT_NONE : FAULT_SESSION;
}

static enum link_fault search_faster_rates(struct link *link)
{
    bool is_drained = drain(link);
    if (is_drained) {
        session_negotiate_baud(&link->session, link->session.change.max_plausible, PROOF_CLEAN);
    }
    adaptation_note_search(&link->adaptation, link->session.channel.baud, state_now(link));
    if (!is_drained) {
        return FAULT_TIMEOUT;
    }
    return adopt_rate(link) ? FAULT_NONE : FAULT_SESSION;
}

enum link_fault recovery_adapt_rate(struct link *link)
{
    struct rate_adaptation *adaptation = &link->adaptation;
    adaptation_note_fault(adaptation, link->session.channel.noise_at);
    if (!adapts_rate(link)) {
        return FAULT_NONE;
    }
    const struct line_facts line = line_facts(link);
    uint32_t baud = adaptation_choose(adaptation, &line, state_now(link));
    if (baud != line.baud) {
        return switch_rate(link, baud);
    }
    bool has_faster =
        board_rates_up_to(line.board, line.max_baud) > board_rates_up_to(line.board, baud);
    return has_faster && adaptation_wants_search(adaptation, state_now(link))
               ? search_faster_rates(link)
               : FAULT_NONE;
}
