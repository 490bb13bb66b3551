/* The board functions for the panel's bus, its other pins and the knob. */
#ifndef TARGET_BOARDS_PICO_FIRMWARE_BUS_H
#define TARGET_BOARDS_PICO_FIRMWARE_BUS_H

void bus_start(void);

#endif
