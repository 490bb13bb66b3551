/* The panel's I2C. Bytes gather until their transfer ends, and the CPU then waits while they go. */
#ifndef TARGET_BOARDS_PICO_FIRMWARE_I2C_H
#define TARGET_BOARDS_PICO_FIRMWARE_I2C_H

#include "target/core/board.h"

/* Takes the pins. */
void panel_i2c_open(uint32_t cycle_clocks);

void panel_i2c_write(bool is_data, const uint8_t *bytes, size_t count);

/* Does nothing if no bytes have gathered. */
void panel_i2c_end_transfer(void);

/* As in board_extras. */
void panel_i2c_set_address(uint8_t address);
enum bus_fault panel_i2c_take_fault(void);

#endif
