#include <hardware/sync.h>

#include "target/boards/pico/description.h"
#include "target/boards/pico/firmware/bus.h"
#include "target/boards/pico/firmware/clock.h"
#include "target/boards/pico/firmware/i2c.h"
#include "target/boards/pico/firmware/link.h"
#include "target/boards/pico/firmware/spi.h"
#include "target/boards/pico/firmware/store.h"
#include "target/boards/pico/firmware/uart.h"
#include "target/boards/pico/firmware/usb.h"
#include "target/core/motion_player.h"
#include "target/core/presenter.h"
#include "target/panels/chosen.h"

enum {
    MAX_IDLE_MS = 10 /* the firmware has timeouts to check */
};

static const struct board_extras extras = {
    .set_i2c_address = panel_i2c_set_address,
    .take_bus_fault = panel_i2c_take_fault,
    .read_store = flash_store_read,
    .write_store = flash_store_write,
};

/* Every interrupt ends a sleep, even one that came just before it. */
static void await_work(uint16_t max_ms)
{
    static uint8_t knob_pins;

    uint32_t start_ms = board_millis();
    while (board_millis() - start_ms < max_ms && !link_has_work() &&
           board_knob_pins() == knob_pins) {
        __wfe();
    }
    knob_pins = board_knob_pins();
}

int main(void)
{
    static uint8_t packet_buffer[PACKET_WIRE_SIZE(PICO_LONGEST_PAYLOAD)];
    static struct firmware firmware;
    static uint32_t presenter_ram[PRESENTER_RAM / sizeof(uint32_t)];
    static uint32_t motion_ram[PICO_MOTION_RAM / sizeof(uint32_t)];
    const struct firmware_parts parts = {
        .board = link_board(),
        .panel = CHOSEN_PANEL,
        .frame_codec = motion_player_start_in(motion_ram, sizeof motion_ram),
        .packet_buffer = packet_buffer,
        .longest_payload = PICO_LONGEST_PAYLOAD,
        .extras = &extras,
        .drivers = all_drivers,
    };

    clock_start();
    bus_start();
    uart_link_start();
    usb_link_start();
    firmware_start(&firmware, &parts);
    struct presenter *presenter = presenter_start(&firmware, presenter_ram, sizeof presenter_ram);
    for (;;) {
        uint16_t idle_ms = presenter_poll(presenter);
        spi_queue_flush();
        usb_link_resume();
        await_work(idle_ms < MAX_IDLE_MS ? idle_ms : MAX_IDLE_MS);
    }
}
