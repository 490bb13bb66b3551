/* An image that is built for calibration tells the emulator of each board_work(), by a breakpoint
 * with the kind in r0 and the amount in r1. It would stop a real chip. */
#include "proto/inline.h"
#include "target/core/board.h"

NEVER_INLINE void board_work(enum work work, unsigned amount)
{
    register unsigned r0 __asm__("r0") = work;
    register unsigned r1 __asm__("r1") = amount;
    __asm__ volatile("bkpt 0x57" : : "r"(r0), "r"(r1));
}
