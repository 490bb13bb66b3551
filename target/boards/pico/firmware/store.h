/* The remembered panel, in the flash that holds the image. These are as in board_extras. */
#ifndef TARGET_BOARDS_PICO_FIRMWARE_STORE_H
#define TARGET_BOARDS_PICO_FIRMWARE_STORE_H

#include <stdint.h>

void flash_store_read(uint8_t slot, uint8_t *bytes, uint8_t count);
void flash_store_write(uint8_t slot, const uint8_t *bytes, uint8_t count);

#endif
