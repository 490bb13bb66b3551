#include "target/boards/pico/firmware/link.h"

#include "proto/framing.h"
#include "target/boards/pico/description.h"

enum {
    HOLD_MS = 1000,
    WORTHWHILE_BYTES = 256,
};

static uint8_t ring[PICO_WINDOW];
static volatile uint32_t received;
static volatile uint32_t taken;
static volatile uint32_t packet_end; /* what `received` was when it last stopped at a delimiter */

static const struct link *volatile active;
static volatile uint32_t answered_ms = -(uint32_t)HOLD_MS;

static const struct link *described;
static struct board board;

/* Between the ring's bytes and its counts, which an interrupt shares. */
static void keep_order(void)
{
    __asm__ volatile("" : : : "memory");
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

const struct board *link_board(void)
{
    if (described == NULL) {
        board = pico_usb_board;
    }
    return &board;
}

bool link_has_work(void)
{
    uint32_t waiting = received - taken;
    return waiting >= WORTHWHILE_BYTES || packet_end - taken - 1 < waiting;
}

bool link_claim(const struct link *link)
{
    if (link != active && board_millis() - answered_ms >= HOLD_MS) {
        active = link;
    }
    return link == active;
}

size_t link_room(uint8_t **at)
{
    uint32_t start = received % PICO_WINDOW;
    *at = &ring[start];
    return least(PICO_WINDOW - (received - taken), PICO_WINDOW - start);
}

void link_commit(size_t count)
{
    keep_order();
    received += (uint32_t)count;
    if (ring[(received - 1) % PICO_WINDOW] == PACKET_DELIMITER) {
        packet_end = received;
    }
}

/* Stops after a delimiter. `count` is above 0. */
static size_t copy_packet(uint8_t *to, const uint8_t *from, size_t count)
{
    size_t copied = 0;
    uint8_t byte;
    do {
        byte = from[copied];
        to[copied++] = byte;
    } while (byte != PACKET_DELIMITER && copied != count);
    return copied;
}

size_t board_uart_read(uint8_t *bytes, size_t capacity)
{
    uint32_t start = taken % PICO_WINDOW;
    uint32_t waiting = received - taken;
    size_t count = least(least(waiting, PICO_WINDOW - start), capacity);
    if (count == 0) {
        return 0;
    }
    keep_order();
    count = copy_packet(bytes, &ring[start], count);
    keep_order();
    taken += (uint32_t)count;

    if (described != active) {
        described = active;
        board = *described->board;
    }
    return count;
}

/* The firmware speaks only when it has been spoken to, so there is a link. */
void board_uart_write(const uint8_t *bytes, size_t count)
{
    answered_ms = board_millis();
    described->write(bytes, count);
}

bool board_uart_can(uint32_t baud)
{
    return described->can(baud);
}
