/* SPI by DMA, from a queue that also holds the changes of D/C and CS, and the ends of frames. */
#ifndef TARGET_BOARDS_PICO_FIRMWARE_SPI_H
#define TARGET_BOARDS_PICO_FIRMWARE_SPI_H

#include "target/core/board.h"

enum spi_step {
    SPI_COMMANDS,
    SPI_DATA,
    SPI_DESELECT,
    SPI_FRAME_END,
};

/* Once. */
void spi_queue_start(void);

/* Takes the pins. The queue must be empty. */
void spi_queue_open(enum bus_kind kind, uint32_t cycle_clocks);

/* These three wait for room. Bytes may stay behind until more come, or until a flush. */
void spi_queue_bytes(enum spi_step step, const uint8_t *bytes, size_t count);
void spi_queue_pixels(const uint16_t *pixels, size_t count);
void spi_queue_mark(enum spi_step step);

void spi_queue_flush(void);

/* Flushes, and waits until all has left. */
void spi_queue_finish(void);

#endif
