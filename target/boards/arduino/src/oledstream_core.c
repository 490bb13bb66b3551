#include "oledstream_core.h"

#include <string.h>

#include "oledstream_description.h"
#include "target/core/firmware.h"
#include "target/panels/drivers.h"

/* Lower rates are of no use, and some restart a USB board into its boot loader. */
#define MIN_BAUD UINT32_C(9600)

const struct oledstream_panel OLEDSTREAM_SSD1331 = {&ssd1331_driver, NULL};
const struct oledstream_panel OLEDSTREAM_SSD1306 = {&ssd1306_driver, NULL};
const struct oledstream_panel OLEDSTREAM_SSD1306_32 = {&ssd1306_32_driver, NULL};
const struct oledstream_panel OLEDSTREAM_SH1106 = {&sh1106_driver, NULL};
const struct oledstream_panel OLEDSTREAM_NT7108 = {&nt7108_driver, NULL};
const struct oledstream_panel OLEDSTREAM_SSD1306_WALL = {&ssd1306_wall_driver, NULL};
const struct oledstream_panel OLEDSTREAM_SH1106_WALL = {&sh1106_wall_driver, NULL};
const struct oledstream_panel OLEDSTREAM_SSD1306_I2C = {&ssd1306_i2c_driver, NULL};
const struct oledstream_panel OLEDSTREAM_SH1106_I2C = {&sh1106_i2c_driver, NULL};
const struct oledstream_panel OLEDSTREAM_SSD1351 = {&ssd1351_driver, NULL};
const struct oledstream_panel OLEDSTREAM_ST7735 = {&st7735_driver, NULL};
const struct oledstream_panel OLEDSTREAM_ST7789 = {&st7789_driver, NULL};
const struct oledstream_panel OLEDSTREAM_ILI9341 = {&ili9341_driver, NULL};

#define I2C_EXTRAS                                                                                 \
    .set_i2c_address = oledstream_set_i2c_address, .take_bus_fault = oledstream_take_bus_fault
#define STORE_EXTRAS .read_store = oledstream_read_store, .write_store = oledstream_write_store

/* By whether there is I2C. */
static const ROM struct board_extras extras_without_store[] = {{0}, {I2C_EXTRAS}};
static const ROM struct board_extras extras_with_store[] = {{STORE_EXTRAS},
                                                            {I2C_EXTRAS, STORE_EXTRAS}};

#define BOARD(board_name, ...)                                                                     \
    {                                                                                              \
        .name = board_name, .window = ARDUINO_WINDOW, .greeting_baud = GREETING_BAUD,              \
        .rates = {__VA_ARGS__}, .work_ns = {ARDUINO_WORK_NS}, .waits_for_bus = true,               \
    }

static const ROM struct board boards[] = {
    [OLEDSTREAM_UART] = BOARD("arduino", ARDUINO_UART_RATES),
    [OLEDSTREAM_USB] = BOARD("arduino-usb", ARDUINO_USB_RATES),
#ifndef __AVR__
    [OLEDSTREAM_SMALL_UART] = BOARD("arduino", ARDUINO_SMALL_UART_RATES),
#endif
};

static struct firmware firmware;
static const ROM struct board *board; /* the one whose rates may be asked for */

/* Only oledstream_allow_any_panel() names the rest, so other sketches do not link it. */
static void (*start)(struct firmware *, const struct firmware_parts *) = firmware_start_fixed;
static const ROM struct panel_driver *const ROM *drivers;
static const ROM struct board_extras *extras = extras_without_store;

static uint8_t ring[ARDUINO_WINDOW];
static size_t oldest;
static size_t waiting;

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static size_t wrapped(size_t index)
{
    return index < sizeof ring ? index : index - sizeof ring;
}

void oledstream_collect(void)
{
    size_t next;
    size_t count;
    do {
        next = wrapped(oldest + waiting);
        size_t room = smaller(sizeof ring - next, sizeof ring - waiting);
        count = oledstream_port_read(ring + next, room);
        waiting += count;
    } while (next + count == sizeof ring);
}

size_t board_uart_read(uint8_t *bytes, size_t capacity)
{
    oledstream_collect();
    const uint8_t *from = ring + oldest;
    size_t count = smaller(smaller(waiting, sizeof ring - oldest), capacity);
    const uint8_t *delimiter = memchr(from, PACKET_DELIMITER, count);
    if (delimiter != NULL) {
        count = (size_t)(delimiter - from) + 1;
    }
    memcpy(bytes, from, count);
    oldest = wrapped(oldest + count);
    waiting -= count;
    oledstream_collect(); /* the packet is checked next, which is the longest pause */
    return count;
}

/* No core says which rates its UART really makes, so the host's test has to. */
bool board_uart_can(uint32_t baud)
{
    for (int i = 0; i < MAX_RATES; i++) {
        if (baud <= board->rates[i]) {
            return baud >= MIN_BAUD;
        }
    }
    return false;
}

void oledstream_allow_any_panel(bool has_store)
{
    extras = has_store ? extras_with_store : extras_without_store;
    drivers = all_drivers;
    start = firmware_start;
}

void oledstream_default_config(const struct oledstream_panel *panel,
                               const struct panel_options *options, struct panel_config *config)
{
    struct panel usual = {.driver = panel->driver, .options = *options};
    panel_fill_config(&usual);
    *config = usual.config;
}

void oledstream_start(const struct oledstream_panel *panel, const struct oledstream_setup *setup)
{
    static uint8_t packet_buffer[PACKET_WIRE_SIZE(ARDUINO_LONGEST_PAYLOAD)];

    const ROM struct panel_driver *driver = panel->driver;
    board = &boards[setup->port == OLEDSTREAM_USB ? OLEDSTREAM_USB : OLEDSTREAM_UART];
    struct firmware_parts parts = {
        .board = &boards[setup->port],
        .panel = {.driver = driver, .config = setup->config},
        .packet_buffer = packet_buffer,
        .longest_payload = ARDUINO_LONGEST_PAYLOAD,
        .extras = &extras[setup->has_i2c || driver->bus == BUS_I2C],
        .drivers = drivers,
    };
    if (!driver->accepts(&setup->config)) {
        parts.panel.config.width = 0;
    }
    if (panel->start_codec != NULL) {
        parts.frame_codec = panel->start_codec(&parts.panel);
    }
    start(&firmware, &parts);
}

void oledstream_poll(void)
{
    if (board != NULL) {
        firmware_poll(&firmware);
    }
}
