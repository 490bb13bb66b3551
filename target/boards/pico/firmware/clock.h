/* The millisecond tick, whose interrupt also ends every sleep. */
#ifndef TARGET_BOARDS_PICO_FIRMWARE_CLOCK_H
#define TARGET_BOARDS_PICO_FIRMWARE_CLOCK_H

#include <stdint.h>

void clock_start(void);

/* For longer than that, by up to a tick. */
void clock_sleep(uint16_t duration_ms);

#endif
