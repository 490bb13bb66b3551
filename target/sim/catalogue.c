#include "target/sim/catalogue.h"

#include <stdio.h>
#include <string.h>

#include "base/count.h"
#include "base/panel_spec.h"
#include "target/boards/nexys4/description.h"
#include "target/boards/pico/description.h"
#include "target/boards/uno/description.h"
#include "target/core/choice.h"
#include "target/core/presenter.h"
#include "target/core/store.h"
#include "target/panels/drivers.h"
#include "target/sim/models/chips.h"

#define FTDI_TIMER (16 * MILLISECOND)
#define USB_TIMER  MILLISECOND
#define UNO_TIMER  (4100 * MICROSECOND)

#define PICO_STORE_WRITE   (45400 * MICROSECOND) /* to erase a sector and program a page */
#define NEXYS4_STORE_WRITE (130 * MILLISECOND)   /* its flash's typical time to erase a sector */
#define UNO_STORE_WRITE    (RECORD_SIZE * (3400 * MICROSECOND))

enum {
    NAME_LIST_SIZE = 128
};

static const struct board_model nexys4 = {
    .board = &nexys4_board,
    .can = nexys4_can,
    .bus_byte_ns = nexys4_bus_byte_ns,
    .motion_ram = NEXYS4_MOTION_RAM,
    .presenter_ram = PRESENTER_RAM,
    .longest_payload = NEXYS4_LONGEST_PAYLOAD,
    .bus_queue = NEXYS4_BUS_QUEUE,
    .transmit_queue = NEXYS4_TRANSMIT_QUEUE,
    .store_write_time = NEXYS4_STORE_WRITE,
};

static const struct board_model uno = {
    .board = &uno_board,
    .can = uno_can,
    .bus_byte_ns = uno_bus_byte_ns,
    .longest_payload = UNO_LONGEST_PAYLOAD,
    .transmit_queue = UNO_TRANSMIT_QUEUE,
    .store_write_time = UNO_STORE_WRITE,
};

#define PICO_MODEL                                                                                 \
    .bus_byte_ns = pico_bus_byte_ns, .motion_ram = PICO_MOTION_RAM,                                \
    .longest_payload = PICO_LONGEST_PAYLOAD, .bus_queue = PICO_BUS_QUEUE, .queues_only_spi = true, \
    .presenter_ram = PRESENTER_RAM, .store_write_time = PICO_STORE_WRITE

static const struct board_model pico_on_usb = {
    PICO_MODEL,
    .board = &pico_usb_board,
    .can = pico_usb_can,
    .transmit_queue = PICO_USB_TRANSMIT_QUEUE,
};

static const struct board_model pico_on_uart = {
    PICO_MODEL,
    .board = &pico_uart_board,
    .can = pico_uart_can,
    .transmit_queue = PICO_UART_FIFO,
};

#define FTDI_ADAPTER .reply_timer = FTDI_TIMER
#define UNO_BRIDGE   .reply_timer = UNO_TIMER, .min_byte_time = UNO_BRIDGE_BYTE_NS
#define OWN_USB      .reply_timer = USB_TIMER, .min_byte_time = PICO_USB_BYTE_NS, .is_on_usb = true
#define PICO_IMAGE   .program = "pico-emu", .only_image = "pico.uf2"

static const struct board_entry boards[] = {
    {"nexys4", &nexys4, FTDI_ADAPTER},
    {"uno", &uno, UNO_BRIDGE},
    {"pico", &pico_on_usb, OWN_USB},
    {"pico-uart", &pico_on_uart, FTDI_ADAPTER},
    {"nexys4-rtl", .program = "nexys4-rtl", .image_prefix = "nexys4", FTDI_ADAPTER,
     .has_waveform = true},
    {"uno-avr", .program = "uno-avr", .image_prefix = "uno", UNO_BRIDGE},
    {"pico-emu", PICO_IMAGE, .image_prefix = "pico", OWN_USB},
    {"pico-emu-uart", PICO_IMAGE, .image_prefix = "pico-uart", FTDI_ADAPTER},
};

/* A wall has its unit's model. */
static const struct panel_entry {
    model_maker *make_model;
    const char *pin_names[PIN_COUNT];
} panels[PANEL_TYPES] = {
    [PANEL_SSD1331] = {ssd1331_model_create, {"RES", "VCCEN", "PMODEN"}},
    [PANEL_SSD1306] = {ssd1306_model_create, {"RES", "A", "B"}},
    [PANEL_SSD1306_32] = {ssd1306_32_model_create, {"RES", "VBAT", "VDD"}},
    [PANEL_SH1106] = {sh1106_model_create, {"RES", "A", "B"}},
    [PANEL_NT7108] = {nt7108_model_create, {"RES", "CS1", "CS2"}},
    [PANEL_SSD1306_WALL] = {ssd1306_model_create, {"RES", "A", "B"}},
    [PANEL_SH1106_WALL] = {sh1106_model_create, {"RES", "A", "B"}},
    [PANEL_SSD1306_I2C] = {ssd1306_i2c_model_create, {"RES", "A", "B"}},
    [PANEL_SH1106_I2C] = {sh1106_i2c_model_create, {"RES", "A", "B"}},
    [PANEL_SSD1351] = {ssd1351_model_create, {"RES", "A", "B"}},
    [PANEL_ST7735] = {st7735_model_create, {"RES", "BL", "B"}},
    [PANEL_ST7789] = {st7789_model_create, {"RES", "BL", "B"}},
    [PANEL_ILI9341] = {ili9341_model_create, {"RES", "BL", "B"}},
};

static void add_to_list(char *list, const char *name)
{
    size_t length = strlen(list);
    snprintf(list + length, NAME_LIST_SIZE - length, "%s%s", length == 0 ? "" : ", ", name);
}

const struct board_entry *catalogue_board(const char *name, struct error *error)
{
    char list[NAME_LIST_SIZE] = "";
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        if (name == NULL || strcmp(name, boards[i].name) == 0) {
            return &boards[i];
        }
        add_to_list(list, boards[i].name);
    }
    fail(error, "there is no simulated board '%s'; choose from %s", name, list);
    return NULL;
}

bool catalogue_panel(const char *spec, int wall_columns, int wall_rows, struct panel_choice *choice,
                     struct error *error)
{
    if (spec == NULL) {
        spec = panel_type_name(wall_columns > 0 ? PANEL_SSD1306 : PANEL_SSD1331);
    }
    struct panel_config config;
    if (!panel_spec_parse(spec, wall_columns, wall_rows, &config, error)) {
        return false;
    }
    *choice = (struct panel_choice){
        .panel = {.driver = all_drivers[config.type], .config = config},
        .pin_names = panels[config.type].pin_names,
        .make_model = panels[config.type].make_model,
    };
    return choice_is_fast_enough(&choice->panel) ||
           fail(error,
                "at that clock the %s would take too long over one picture; give a higher clock",
                panel_type_name(config.type));
}

struct model *catalogue_make_model(const struct panel_choice *choice)
{
    const struct panel *panel = &choice->panel;
    const struct panel_config *config = &panel->config;
    struct model_options module = {
        .width = config->width,
        .height = config->height,
        .column_offset = config->x_offset,
        .row_offset = config->y_offset,
        .bgr = panel_has(panel, CONFIG_BGR),
        .invert = panel_has(panel, CONFIG_INVERT),
        .mirror_x = panel_has(panel, CONFIG_MIRROR_X),
        .mirror_y = panel_has(panel, CONFIG_MIRROR_Y),
        .no_cs = panel_has(panel, CONFIG_NO_CS),
        .i2c_address = config->i2c_address,
        .zedboard = panel_has(panel, CONFIG_ZEDBOARD),
        .select_high = panel_has(panel, CONFIG_SELECT_HIGH),
        .swap_halves = panel_has(panel, CONFIG_SWAP_HALVES),
    };
    if (config->wall_columns == 0) {
        return choice->make_model(&module);
    }
    return wall_model_create(choice->make_model, &module, config->wall_columns, config->wall_rows);
}
