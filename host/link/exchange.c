#include <string.h>

#include "base/uart.h"
#include "host/link/exchange.h"

#define KEEP_ALIVE      (200 * MILLISECOND) /* holds the baud rate, and notices a reset */
#define POLL_MARGIN     (10 * MILLISECOND)
#define POLL_INTERVAL   (25 * MILLISECOND)
#define STALLED_AFTER   (700 * MILLISECOND) /* replies come, but no packet gets through */
#define MAX_PACKET_WORK (2 * SECOND)        /* that is believed, whatever the board announces */
#define MAX_BUS_FAULT   (2 * SECOND)        /* a wire that is loose for less is ridden out */
#define MAX_PACKET_TIME (80 * MILLISECOND)

enum {
    MIN_PAYLOAD = 56,
    FRAME_BYTES_PER_SLOT = 128, /* with MIN_PAYLOAD and a margin, under MIN_PAYLOAD_LIMIT */
};

size_t exchange_slot_count(const struct board_info *board)
{
    size_t frame_slots = board_frame_bytes(board) / FRAME_BYTES_PER_SLOT;
    return MAX_BACKLOG_PACKETS +
           (frame_slots > MAX_BACKLOG_PACKETS ? frame_slots : MAX_BACKLOG_PACKETS);
}

size_t exchange_window(const struct link *link)
{
    const struct board_info *board = &link->session.board;
    return link->session.channel.has_echo ? board->longest_payload : board->window;
}

static size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

size_t exchange_payload_limit(const struct link *link)
{
    const struct board_info *board = &link->session.board;
    size_t limit = adaptation_payload_limit(&link->adaptation, state_now(link));
    /* With an echo each packet costs a round trip, so long ones pay. */
    nanos time = MAX_PACKET_TIME + (link->session.channel.has_echo ? link->bandwidth.rtt : 0);
    limit = min_size(limit, (size_t)((double)time / link->bandwidth.byte_time));
    /* A fast line is given many packets at once, and noise would hold long ones up for a second. */
    bool is_slow_start =
        link->stats.baud > GREETING_BAUD && !adaptation_knows_line(&link->adaptation);
    limit = min_size(limit, is_slow_start ? MIN_PAYLOAD_LIMIT : board->longest_payload);
    limit = min_size(limit, board->window / 4); /* so that one can travel while others are drawn */

    /* Long enough that the worst frame fits three quarters of the slots that are kept for it. */
    size_t packets = (link->arq.slot_count - MAX_BACKLOG_PACKETS) * 3 / 4;
    size_t min_limit = MIN_PAYLOAD + board_frame_bytes(board) / packets;
    return limit > min_limit ? limit : min_limit;
}

struct load exchange_add(struct link *link, uint8_t head, const uint8_t *payload, size_t size,
                         nanos board_time)
{
    nanos now = state_now(link);
    if (state_is_idle(link)) {
        link->attempt_began_at = now;
    }
    struct stream_packet *packet = arq_add(&link->arq);
    packet->head = head;
    packet->size = size;
    /* Coded bytes have a zero often enough that COBS seldom needs more than its first code. */
    packet->load = (struct load){(int64_t)(size + PACKET_OVERHEAD), board_time};
    packet->queued_at = now;
    memcpy(packet->payload, payload, size);
    return packet->load;
}

void exchange_note_done(struct link *link, uint64_t first)
{
    nanos now = state_now(link);
    for (uint64_t number = first; number < link->arq.done; number++) {
        const struct stream_packet *packet = arq_packet(&link->arq, number);
        link->attempt_began_at = now;
        if (packet->head == MESSAGE_SETUP) {
            continue;
        }
        bandwidth_done(&link->bandwidth, packet->load, packet->queued_at, now);
        adaptation_note_done(&link->adaptation, packet->load.bytes);
        link->stats.frames_done += (packet->head & HEAD_FRAME_END) != 0;
        link->stats.last_done_at = now;
        link->fault_began_at = NEVER;
    }
}

/* The round trip that the handshake measured is too long if the board was busy just then. */
static void review_rtt(struct link *link)
{
    nanos delay = rtt_bound(link->last_reply_at - link->arq.answered_sent_at);
    if (delay < link->bandwidth.rtt * 2 / 3) {
        link->session.change.rtt = delay;
        bandwidth_shorten_rtt(&link->bandwidth, delay);
    }
}

static enum link_fault take_report(struct link *link, const struct packet *reply)
{
    struct board_report report;
    board_report_parse(reply->payload + REPLY_PREFIX_SIZE, reply->size - REPLY_PREFIX_SIZE,
                       &report);
    if (report.has_knob) {
        link->has_knob = true;
        link->knob = report.knob;
    }
    if (report.has_presenter) {
        link->presenter = report.presenter;
        link->reported_done = link->arq.done;
        nanos travel =
            uart_time((int64_t)(reply->size + PACKET_OVERHEAD), link->session.channel.baud);
        board_clock_sample(&link->clock, report.presenter.millis, link->last_reply_at - travel);
    }
    bool had_fault = link->bus_fault != BUS_FAULT_NONE;
    link->bus_fault = report.bus_fault;
    if (report.bus_fault == BUS_FAULT_NONE) {
        return had_fault ? FAULT_SESSION : FAULT_NONE; /* the panel has missed what was drawn */
    }
    if (!had_fault) {
        link->bus_fault_began_at = link->last_reply_at;
    }
    bool has_lasted = link->last_reply_at - link->bus_fault_began_at > MAX_BUS_FAULT;
    return has_lasted && !link->options.waits_for_ever ? FAULT_BUS : FAULT_NONE;
}

static enum link_fault take_reply(struct link *link, const struct packet *reply)
{
    bool was_idle = state_is_idle(link);
    uint64_t first = link->arq.done;
    enum ack_result ack = arq_take_ack(&link->arq, reply);
    if (ack == ACK_STALE) {
        return FAULT_NONE;
    }
    if (ack == ACK_INVALID) {
        return FAULT_SESSION;
    }
    uint8_t status = reply->payload[REPLY_AT_STATUS];
    if (status == STATUS_REFUSED || status == STATUS_UNKNOWN_TYPE) {
        return FAULT_REFUSAL;
    }
    link->last_reply_at = state_now(link);
    review_rtt(link);
    exchange_note_done(link, first);
    /* Until the setup is done, the report is about another session. */
    enum link_fault fault = link->arq.done > 0 ? take_report(link, reply) : FAULT_NONE;
    if (ack == ACK_LOSS) {
        bandwidth_note_loss(&link->bandwidth);
        adaptation_note_loss(&link->adaptation, link->last_reply_at);
    } else if (was_idle) {
        link->fault_began_at = NEVER;
    }
    return fault;
}

static bool is_for_presenter(struct link *link, uint64_t number)
{
    return number < link->arq.queued &&
           (arq_packet(&link->arq, number)->head & HEAD_TYPE) >= MESSAGE_QUEUE;
}

/* A packet crosses the wire, is drawn, and is answered. */
static nanos turnaround(struct link *link)
{
    nanos work = bandwidth_loss_free_duration(&link->bandwidth, state_oldest_load(link));
    nanos drawing = is_for_presenter(link, link->arq.done) ? MAX_QUEUED_DRAWING : 0;
    return 2 * min_nanos(work, MAX_PACKET_WORK) + drawing + link->bandwidth.rtt +
           channel_poll_time(&link->session.channel);
}

static nanos reply_due_at(struct link *link)
{
    nanos since = arq_waiting_since(&link->arq);
    return since == NEVER ? NEVER : max_nanos(since, link->last_reply_at) + turnaround(link);
}

static nanos poll_due_at(struct link *link)
{
    const struct channel *channel = &link->session.channel;
    nanos interval = POLL_INTERVAL + channel_poll_time(channel);
    nanos overdue = max_nanos(reply_due_at(link) + POLL_MARGIN, link->last_poll_at + interval);
    /* With an echo, a poll would collide with the reply that is on its way. */
    bool must_listen = channel->has_echo && arq_waiting_since(&link->arq) != NEVER;
    return must_listen ? overdue : min_nanos(overdue, channel->last_sent_at + KEEP_ALIVE);
}

/* The loss of a packet shows in the reply to the next one. On a noisy line, a poll behind the last
 * spares the wait for a timeout. */
static void probe_tail(struct link *link)
{
    struct channel *channel = &link->session.channel;
    if (link->arq.next == link->arq.queued && !channel->has_echo && link->bandwidth.loss_cost > 0) {
        arq_poll(&link->arq, channel);
    }
}

/* On a noisy line, what is sent early is often sent in vain. */
static nanos next_transmission_at(struct link *link)
{
    nanos at = channel_ready_at(&link->session.channel);
    bool goes_early = is_for_presenter(link, link->arq.next) && link->bandwidth.loss_cost == 0;
    return goes_early && at != NEVER ? at - QUEUE_SEND_LEAD : at;
}

/* Sends what is due, and returns when to look again. */
static nanos transmit(struct link *link)
{
    struct channel *channel = &link->session.channel;
    size_t window = channel->has_echo ? 0 : exchange_window(link);
    nanos now = state_now(link);
    while (arq_can_transmit(&link->arq, window) && next_transmission_at(link) <= now) {
        arq_transmit(&link->arq, channel);
        probe_tail(link);
    }
    if (poll_due_at(link) <= now) {
        arq_poll(&link->arq, channel);
        link->last_poll_at = now;
    }
    bool has_more = arq_can_transmit(&link->arq, window);
    return min_nanos(poll_due_at(link), has_more ? next_transmission_at(link) : NEVER);
}

/* Then the board may have fallen back, and the replies that waited say nothing about its speed. */
static bool was_suspended(const struct link *link)
{
    nanos silence = state_now(link) - link->last_run_at;
    return silence > baud_fallback_timeout(&link->session.change) - KEEP_ALIVE;
}

enum link_fault exchange_run(struct link *link, nanos deadline)
{
    struct channel *channel = &link->session.channel;
    if (was_suspended(link)) {
        return FAULT_TIMEOUT;
    }
    link->last_run_at = state_now(link);
    bandwidth_expect_losses(&link->bandwidth,
                            adaptation_loss_rate(&link->adaptation, link->last_run_at));
    deadline = min_nanos(deadline, transmit(link));
    struct packet reply;
    if (channel_receive(channel, deadline, &reply) && packet_is_reply(&reply) &&
        !was_suspended(link)) {
        enum link_fault fault = take_reply(link, &reply);
        if (fault != FAULT_NONE) {
            return fault;
        }
    }
    nanos now = state_now(link);
    if (channel_is_stopped(channel) || now > reply_due_at(link) + LOST_AFTER) {
        return FAULT_TIMEOUT;
    }
    bool is_stalled =
        !state_is_idle(link) &&
        link->last_reply_at > link->attempt_began_at + STALLED_AFTER + 2 * turnaround(link);
    return is_stalled ? FAULT_SESSION : FAULT_NONE;
}
