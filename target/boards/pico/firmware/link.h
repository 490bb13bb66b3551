/* The line to the host, which is USB or the UART. Both listen. Once the firmware has answered on
 * one, the other is ignored until there has been no answer for a second. */
#ifndef TARGET_BOARDS_PICO_FIRMWARE_LINK_H
#define TARGET_BOARDS_PICO_FIRMWARE_LINK_H

#include "target/core/board.h"

struct link {
    const struct board *board;
    bool (*can)(uint32_t baud);
    void (*write)(const uint8_t *bytes, size_t count);
};

/* For the interrupts that call the last three functions, so that none interrupts another. */
#define LINK_IRQ_PRIORITY PICO_LOWEST_IRQ_PRIORITY

/* Describes the board on whichever link the bytes that were last read came from. */
const struct board *link_board(void);

/* Whether a packet has ended, or enough of one has come to be worth reading. */
bool link_has_work(void);

/* Bytes have come on that link. False if they are to be dropped. */
bool link_claim(const struct link *link);

/* Gives where received bytes go, and returns how many fit there in one piece. */
size_t link_room(uint8_t **at);

void link_commit(size_t count);

#endif
