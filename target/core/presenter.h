/* Gives a board that has the RAM a clock. The host sends passes ahead of their time; the presenter
 * queues them, decodes each as soon as there is room for the result, and shows it when it is due.
 *
 *     firmware_start(&firmware, &parts);
 *     struct presenter *presenter = presenter_start(&firmware, ram, sizeof ram);
 *     for (;;) {
 *         presenter_poll(presenter);    // in place of firmware_poll()
 *     }
 */
#ifndef TARGET_CORE_PRESENTER_H
#define TARGET_CORE_PRESENTER_H

#include "target/core/firmware.h"

enum {
    PRESENTER_MIN_RAM = 8 * 1024,
    PRESENTER_RAM = 66 * 1024, /* for three frames of 96x64, and two seconds at 115,200 baud */
    PRESENTER_IS_IDLE = UINT16_MAX,
};

struct presenter;

/* `ram` is aligned as for any struct. The firmware's longest payload must be MAX_PAYLOAD. */
struct presenter *presenter_start(struct firmware *firmware, void *ram, size_t size);

/* Returns for how many ticks of board_millis() it has nothing to do, unless bytes come in. */
uint16_t presenter_poll(struct presenter *self);

#endif
