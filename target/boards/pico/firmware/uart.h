/* The link on UART 0. */
#ifndef TARGET_BOARDS_PICO_FIRMWARE_UART_H
#define TARGET_BOARDS_PICO_FIRMWARE_UART_H

void uart_link_start(void);

#endif
