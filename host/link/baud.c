#include "host/link/baud.h"

#include "base/uart.h"
#include "proto/bytes.h"

#define SETTLE_TIME          (2 * MILLISECOND)
#define TRIAL_MARGIN         (60 * MILLISECOND)
#define FALLBACK_MARGIN      (10 * MILLISECOND)
#define PATTERN_TIME         (10 * MILLISECOND)
#define STRICT_PATTERN_TIME  (45 * MILLISECOND)
#define MIN_FALLBACK_TIMEOUT (600 * MILLISECOND)
#define MAX_CABLE_RTT        (30 * MILLISECOND)
#define SEARCH_TIME          (550 * MILLISECOND) /* no try starts after it */

enum {
    PATTERN_PAYLOAD = 240,
    MIN_PATTERN_PACKETS = 4,
    MAX_PATTERN_PACKETS = 16,
    EMPTY_PACKETS = 2,
    PATTERN_RUN = 8,
    REQUEST_ATTEMPTS = 3,
    MAX_POLLS_AWAITED = 128,
};

uint8_t baud_pattern_byte(uint8_t packet, size_t index)
{
    static const uint8_t runs[] = {0x55, 0xFF, 0x01, 0xAA, 0x80, 0x00};
    enum {
        STRIDE = 167 /* odd, so that it reaches every value */
    };

    size_t run = index / PATTERN_RUN;
    return run < sizeof runs ? runs[run] : (uint8_t)((index + packet) * STRIDE);
}

static nanos request_timeout(const struct baud_switch *change)
{
    return 2 * change->rtt;
}

nanos baud_fallback_timeout(const struct baud_switch *change)
{
    return max_nanos(MIN_FALLBACK_TIMEOUT, request_timeout(change) + change->rtt);
}

/* How long the board stays at a rate on trial without hearing a packet. */
static nanos trial_timeout(const struct baud_switch *change, uint32_t baud)
{
    return request_timeout(change) + TRIAL_MARGIN + change->channel->port->set_baud_time +
           uart_time(PACKET_WIRE_SIZE(PATTERN_PAYLOAD), baud);
}

static bool request_baud(struct baud_switch *change, uint32_t baud, nanos timeout, bool *agreed)
{
    uint8_t request[BAUD_SIZE];
    put_u32(request + BAUD_AT_RATE, baud);
    put_u16(request + BAUD_AT_TIMEOUT, (uint16_t)min_nanos(timeout / MILLISECOND, UINT16_MAX));
    struct packet reply;
    if (!channel_request(change->channel, MESSAGE_BAUD, request, sizeof request,
                         request_timeout(change), &reply)) {
        return false;
    }
    *agreed = reply.payload[REPLY_AT_STATUS] == STATUS_DONE;
    return true;
}

static int pattern_packets(uint32_t baud, nanos time)
{
    nanos count = time / uart_time(PACKET_WIRE_SIZE(PATTERN_PAYLOAD), baud);
    return (int)min_nanos(count, MAX_PATTERN_PACKETS);
}

static void send_pattern(struct channel *channel, size_t size)
{
    uint8_t pattern[PATTERN_PAYLOAD];
    for (size_t i = 0; i < size; i++) {
        pattern[i] = baud_pattern_byte(channel->control_sequence, i);
    }
    channel_send_control(channel, MESSAGE_POLL, pattern, size);
}

/* Over Bluetooth, or an adapter that ignores the new rate, the pattern travels at the greeting
 * rate. The board hears its end after falling back, which says nothing for the rate on trial. */
static bool may_have_fallen_back(const struct baud_switch *change, nanos trial_began_at)
{
    const struct channel *channel = change->channel;
    return channel_now(channel) - trial_began_at >
           trial_timeout(change, channel->baud) - change->rtt;
}

/* The board checks the pattern's CRC, and only its short reply travels back, as when playing. */
static enum baud_result test_pattern(struct baud_switch *change, int packets, enum proof proof)
{
    struct channel *channel = change->channel;
    size_t wire_size = PACKET_WIRE_SIZE(PATTERN_PAYLOAD) + 1;
    size_t fit_window = channel->has_echo ? 1 : change->board->window / wire_size;
    int max_losses = proof == PROOF_MOSTLY_CLEAN ? packets / 2 : 0;
    int losses = 0;
    uint8_t first = channel->control_sequence;
    nanos started = channel_now(channel);

    /* Empty packets go last. One mostly gets through, and so tells of a loss without a wait. */
    int sent = 0;
    for (int settled = 0; settled <= packets;) {
        for (; sent < packets + EMPTY_PACKETS && (size_t)(sent - settled) < fit_window; sent++) {
            send_pattern(channel, sent < packets ? PATTERN_PAYLOAD : 0);
        }
        struct packet reply;
        nanos deadline = channel_now(channel) + trial_timeout(change, channel->baud);
        uint8_t awaited = (uint8_t)(first + settled);
        bool heard = channel_await(channel, MESSAGE_POLL, awaited, deadline, &reply);
        int lost = heard ? (uint8_t)(reply.sequence - awaited) : 0;
        losses += lost < packets - settled ? lost : packets - settled;
        if (settled == 0 && (!heard || (lost > 0 && may_have_fallen_back(change, started)))) {
            return BAUD_DEAD;
        }
        if (!heard || losses > max_losses) {
            return BAUD_NOISY;
        }
        settled += lost + 1;
    }
    if (packets > 0) {
        change->pattern_losses += losses;
        change->pattern_bytes += (size_t)packets * wire_size;
        change->pattern_time += channel_now(channel) - started - change->rtt;
    }
    return BAUD_CLEAN;
}

/* A few packets go first: on a link that carries far less than its rate, all would take seconds. */
enum baud_result baud_test(struct baud_switch *change, enum proof proof)
{
    enum baud_result result = test_pattern(change, MIN_PATTERN_PACKETS, proof);
    /* To show that there is no noise takes more packets than to show that there is little. */
    nanos time = proof == PROOF_CLEAN ? STRICT_PATTERN_TIME : PATTERN_TIME;
    int more = pattern_packets(change->channel->baud, time) - MIN_PATTERN_PACKETS;
    if (result != BAUD_CLEAN || more <= 0 || change->pattern_time > 2 * time) {
        return result;
    }
    return test_pattern(change, more, proof) == BAUD_CLEAN ? BAUD_CLEAN : BAUD_NOISY;
}

void baud_forget_patterns(struct baud_switch *change)
{
    change->pattern_bytes = 0;
    change->pattern_time = 0;
    change->pattern_losses = 0;
}

static bool confirm(struct baud_switch *change)
{
    for (int attempt = 0; attempt < REQUEST_ATTEMPTS; attempt++) {
        bool agreed;
        if (request_baud(change, change->channel->baud, baud_fallback_timeout(change), &agreed)) {
            return agreed;
        }
    }
    return false;
}

bool baud_resync(struct baud_switch *change, uint32_t likely, uint32_t other, nanos deadline,
                 struct packet *reply)
{
    struct channel *channel = change->channel;
    const uint32_t rates[] = {likely, other};
    uint8_t first = channel->control_sequence;
    uint8_t oldest_awaited = first;

    for (unsigned turn = 0; !channel_is_stopped(channel) && channel_now(channel) < deadline;
         turn++) {
        channel_set_baud(channel, rates[turn % 2]);
        channel_send_control(channel, MESSAGE_POLL, NULL, 0);
        if (turn >= MAX_POLLS_AWAITED) {
            oldest_awaited++;
        }
        nanos until = channel->wire_free_at + channel_poll_time(channel) + request_timeout(change);
        if (channel_await(channel, MESSAGE_POLL, oldest_awaited, until, reply)) {
            /* It may be a late answer to an earlier poll, which went at the other rate. */
            channel_set_baud(channel, rates[(uint8_t)(reply->sequence - first) % 2]);
            return true;
        }
    }
    channel_set_baud(channel, likely);
    return false;
}

/* Asks the board to go back to its greeting rate, if it may hear that; else keeps quiet until it
 * does so by itself. If it never heard of the switch, it is still at `old_baud`. True if the first
 * poll found it. */
static bool fall_back(struct baud_switch *change, uint32_t old_baud, bool may_hear)
{
    struct channel *channel = change->channel;
    uint32_t greeting_baud = change->board->greeting_baud;
    bool agreed;
    if (!may_hear || !request_baud(change, greeting_baud, baud_fallback_timeout(change), &agreed)) {
        channel_idle(channel, channel->wire_free_at + trial_timeout(change, channel->baud) +
                                  FALLBACK_MARGIN);
    }
    struct packet reply;
    uint8_t first = channel->control_sequence;
    return baud_resync(change, greeting_baud, old_baud,
                       channel_now(channel) + baud_fallback_timeout(change), &reply) &&
           reply.sequence == first;
}

static enum baud_result prove(struct baud_switch *change, uint32_t baud, enum proof proof)
{
    struct channel *channel = change->channel;
    if (!channel_set_baud(channel, baud)) {
        return BAUD_DEAD;
    }
    channel_idle(channel, channel_now(channel) + SETTLE_TIME);
    /* A radio that has not followed would queue the pattern, and be blocked for a second. */
    bool may_be_radio = change->rtt > MAX_CABLE_RTT;
    enum baud_result result =
        proof == PROOF_ALIVE || may_be_radio ? test_pattern(change, 0, proof) : BAUD_CLEAN;
    if (result == BAUD_CLEAN && proof != PROOF_ALIVE) {
        result = baud_test(change, proof);
    }
    if (result != BAUD_DEAD && baud > change->max_plausible) {
        change->max_plausible = baud;
    }
    return result == BAUD_CLEAN && !confirm(change) ? BAUD_NOISY : result;
}

enum baud_result baud_try(struct baud_switch *change, uint32_t baud, enum proof proof)
{
    if (!channel_has_baud(change->channel, baud)) {
        return BAUD_PORT_LACKS;
    }
    /* With no reply, either the request or the reply was lost. The new rate will tell which. */
    uint32_t old_baud = change->channel->baud;
    bool agreed = true;
    bool answered = request_baud(change, baud, trial_timeout(change, baud), &agreed);
    if (!agreed) {
        return BAUD_BOARD_LACKS;
    }
    baud_forget_patterns(change);
    enum baud_result result = prove(change, baud, proof);
    if (result == BAUD_CLEAN) {
        return result;
    }
    baud_forget_patterns(change);
    if (!fall_back(change, old_baud, result == BAUD_NOISY) || !answered) {
        change->max_plausible = MAX_BAUD; /* with such noise, a rate that seemed dead may not be */
    }
    return answered ? result : BAUD_NOISY;
}

void baud_find_fastest(struct baud_switch *change, uint32_t floor, uint32_t ceiling,
                       enum proof proof)
{
    struct channel *channel = change->channel;
    const struct board_info *board = change->board;
    nanos deadline = channel_now(channel) + SEARCH_TIME;
    uint32_t best = floor;

    /* The top rate usually works. If not, halve the range: rates[low] to rates[high - 1]. */
    size_t low = board_rates_up_to(board, best);
    size_t high = board_rates_up_to(board, ceiling);
    bool try_top = true;
    while (low < high && !channel_is_stopped(channel) && channel_now(channel) < deadline) {
        size_t index = try_top ? high - 1 : (low + high - 1) / 2;
        enum baud_result result = baud_try(change, board->rates[index], proof);
        if (try_top && result == BAUD_NOISY && proof != PROOF_CLEAN) {
            result = baud_try(change, board->rates[index], proof); /* it may have been chance */
        }
        if (result == BAUD_CLEAN) {
            best = board->rates[index];
            low = index + 1;
        } else {
            high = index;
        }
        try_top = try_top && (result == BAUD_PORT_LACKS || result == BAUD_BOARD_LACKS);
    }
    if (channel->baud != best) {
        baud_try(change, best, PROOF_ALIVE);
    }
}
