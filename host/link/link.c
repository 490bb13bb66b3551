#include "host/link/link.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "host/link/exchange.h"
#include "host/link/panel_choice.h"
#include "host/link/recovery.h"

const struct board_info *link_board(const struct link *link)
{
    return &link->session.board;
}

const char *link_name(const struct link *link)
{
    return link->session.channel.port->name;
}

nanos link_now(const struct link *link)
{
    return state_now(link);
}

double link_byte_time(const struct link *link)
{
    return bandwidth_byte_time(&link->bandwidth);
}

double link_loss_free_byte_time(const struct link *link)
{
    return link->bandwidth.loss_free_byte_time;
}

double link_board_slowdown(const struct link *link)
{
    return link->bandwidth.board_slowdown;
}

bool link_is_idle(const struct link *link)
{
    return state_is_idle(link);
}

bool link_has_room(const struct link *link)
{
    return arq_backlog(&link->arq) <= MAX_BACKLOG_PACKETS;
}

size_t link_payload_limit(const struct link *link)
{
    return exchange_payload_limit(link);
}

nanos link_free_at(struct link *link)
{
    return state_free_at(link);
}

void link_queue(struct link *link, uint8_t head, const uint8_t *payload, size_t size,
                nanos board_time)
{
    assert((head & HEAD_TYPE) >= MESSAGE_FIRST_OF_STREAM &&
           size <= link_board(link)->longest_payload);
    struct load load = exchange_add(link, head, payload, size, board_time);
    link->burst_load.bytes += load.bytes;
    link->burst_load.board_time += load.board_time;
    if (head & HEAD_FRAME_END) {
        link->frames_end = link->arq.queued;
        link_end_burst(link);
    }
}

void link_end_burst(struct link *link)
{
    bandwidth_add(&link->bandwidth, link->burst_load, link_now(link));
    link->burst_load = (struct load){0};
}

bool link_has_drawn_frames(const struct link *link)
{
    return link->arq.done >= link->frames_end && link->bus_fault == BUS_FAULT_NONE;
}

/* After a restart it goes on until the board has taken the setup, so that frames find it ready. */
static enum link_status run(struct link *link, nanos deadline, bool restarted, struct error *error)
{
    do {
        enum link_fault fault = exchange_run(link, restarted ? NEVER : deadline);
        if (fault == FAULT_NONE) {
            fault = recovery_adapt_rate(link);
        }
        if (fault != FAULT_NONE && !recovery_recover(link, fault, &restarted, error)) {
            return LINK_FAILED;
        }
    } while (restarted && !link_is_idle(link));
    return restarted ? LINK_RESTARTED : LINK_OK;
}

enum link_status link_run(struct link *link, nanos deadline, struct error *error)
{
    enum link_status status = run(link, deadline, false, error);
    link->stats.restarts += status == LINK_RESTARTED;
    return status;
}

struct link *link_open(struct port *port, const struct link_options *options, struct error *error)
{
    struct link *link = calloc(1, sizeof *link);
    if (link == NULL) {
        fail_no_memory(error);
        return NULL;
    }
    link->options = *options;
    nanos timeout = options->waits_for_ever ? NEVER : HANDSHAKE_TIMEOUT;
    link->session.wanted_panel = options->panel;
    if (!session_open(&link->session, port, options->baud, options->cancel, timeout, error)) {
        free(link);
        return NULL;
    }
    link->arq.slot_count = exchange_slot_count(link_board(link));
    link->arq.slots = calloc(link->arq.slot_count, sizeof *link->arq.slots);
    if (link->arq.slots == NULL) {
        fail_no_memory(error);
        link_close(link, false);
        return NULL;
    }
    recovery_start(link);
    if (run(link, NEVER, true, error) == LINK_FAILED) {
        link_close(link, false);
        return NULL;
    }
    return link;
}

bool link_change_setup(struct link *link, const uint8_t *setup, struct error *error)
{
    memcpy(link->options.setup, setup, SETUP_SIZE);
    recovery_queue_setup(link);
    return run(link, NEVER, true, error) != LINK_FAILED;
}

bool link_check_bus(const struct link *link, struct error *error)
{
    return link->bus_fault == BUS_FAULT_NONE ||
           panel_choice_fail_bus(&link->session, link->bus_fault, error);
}

bool link_knob(const struct link *link, struct knob_report *knob)
{
    *knob = link->knob;
    return link->has_knob;
}

bool link_answers_within(const struct link *link, nanos time)
{
    return !link->session.channel.has_echo && link->bandwidth.rtt <= time;
}

const struct presenter_report *link_presenter(const struct link *link)
{
    return &link->presenter;
}

bool link_presenter_is_current(const struct link *link)
{
    return link->reported_done == link->arq.queued;
}

bool link_clock_offset(const struct link *link, uint32_t *offset_ms)
{
    *offset_ms = board_clock_offset_ms(&link->clock);
    return link->clock.is_known;
}

struct link_stats link_stats(const struct link *link)
{
    struct link_stats stats = link->stats;
    stats.wire_bytes = link->session.channel.bytes_sent;
    stats.losses = link->adaptation.losses;
    stats.forgets_panel = link->session.forgets_panel;
    return stats;
}

struct link_stats link_close(struct link *link, bool panel_off)
{
    session_close(&link->session, panel_off);
    struct link_stats stats = link_stats(link);
    free(link->arq.slots);
    free(link);
    return stats;
}
