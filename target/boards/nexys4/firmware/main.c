#include "target/boards/nexys4/description.h"
#include "target/boards/nexys4/firmware/extras.h"
#include "target/boards/nexys4/firmware/idle.h"
#include "target/core/motion_player.h"
#include "target/core/presenter.h"
#include "target/panels/chosen.h"

int main(void)
{
    static uint8_t packet_buffer[PACKET_WIRE_SIZE(NEXYS4_LONGEST_PAYLOAD)];
    static struct firmware firmware;
    static uint32_t presenter_ram[PRESENTER_RAM / sizeof(uint32_t)];
    static uint32_t motion_ram[NEXYS4_MOTION_RAM / sizeof(uint32_t)];
    const struct panel panel = CHOSEN_PANEL;
    const struct firmware_parts parts = {
        .board = &nexys4_board,
        .panel = panel,
        .frame_codec = motion_player_start_in(motion_ram, sizeof motion_ram),
        .packet_buffer = packet_buffer,
        .longest_payload = NEXYS4_LONGEST_PAYLOAD,
        .extras = &nexys4_extras,
        .drivers = all_drivers,
    };

    firmware_start(&firmware, &parts);
    struct presenter *presenter = presenter_start(&firmware, presenter_ram, sizeof presenter_ram);
    for (;;) {
        await_work(presenter_poll(presenter));
    }
}
