#include "target/boards/pico/firmware/uart.h"

#include <hardware/gpio.h>
#include <hardware/irq.h>
#include <hardware/uart.h>

#include "target/boards/pico/description.h"
#include "target/boards/pico/firmware/link.h"
#include "target/boards/pico/wiring.h"

_Static_assert(GP_TX == PICO_DEFAULT_UART_TX_PIN && GP_RX == PICO_DEFAULT_UART_RX_PIN,
               "these are pins of uart_default");

static void write_bytes(const uint8_t *bytes, size_t count)
{
    uart_write_blocking(uart_default, bytes, count);
}

static const struct link uart_link = {&pico_uart_board, pico_uart_can, write_bytes};

static void on_received(void)
{
    bool is_wanted = link_claim(&uart_link);
    while (uart_is_readable(uart_default)) {
        uint8_t byte = (uint8_t)uart_get_hw(uart_default)->dr;
        uint8_t *at;
        if (is_wanted && link_room(&at) > 0) {
            *at = byte;
            link_commit(1);
        }
    }
}

void uart_link_start(void)
{
    uart_init(uart_default, BOARD_GREETING_BAUD);
    gpio_pull_up(GP_RX); /* or an open pin would be heard as noise */
    gpio_set_function(GP_RX, GPIO_FUNC_UART);
    gpio_set_function(GP_TX, GPIO_FUNC_UART);

    unsigned irq = UART_IRQ_NUM(uart_default);
    irq_set_exclusive_handler(irq, on_received);
    irq_set_priority(irq, LINK_IRQ_PRIORITY);
    irq_set_enabled(irq, true);
    uart_set_irqs_enabled(uart_default, true, false);
}

/* The UART follows a session on USB too, and so is back at the greeting rate when that ends. */
void board_uart_set_baud(uint32_t baud)
{
    uart_tx_wait_blocking(uart_default);
    uart_set_baudrate(uart_default, baud);
}
