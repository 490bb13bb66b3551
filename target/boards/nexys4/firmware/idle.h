#ifndef TARGET_BOARDS_NEXYS4_FIRMWARE_IDLE_H
#define TARGET_BOARDS_NEXYS4_FIRMWARE_IDLE_H

#include <stdint.h>

/* Returns when the firmware has something to do, or after so many ticks of board_millis(). The busy
 * light is out until then. */
void await_work(uint16_t max_ms);

#endif
