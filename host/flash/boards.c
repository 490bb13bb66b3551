#include <string.h>

#include "base/count.h"
#include "host/flash/job.h"

#define OPTIBOOT_BAUD    "115200"
#define ATMEGA_BOOT_BAUD "57600" /* Nanos from before 2018, and many copies */

#define ARDUINO(name, ...)                                                                         \
    {                                                                                              \
        name, "firmware/uno.hex", "uno", avrdude_load, NULL,                                       \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }
#define PICO(name, model)                                                                          \
    {                                                                                              \
        name, "firmware/" name ".uf2", "pico", pico_load, model,                                   \
        {                                                                                          \
            NULL                                                                                   \
        }                                                                                          \
    }
#define NEXYS(name, model)                                                                         \
    {                                                                                              \
        name, "firmware/" name "-ssd1331.bit", "nexys4", fpga_load, model,                         \
        {                                                                                          \
            NULL                                                                                   \
        }                                                                                          \
    }

static const struct board_kind kinds[] = {
    ARDUINO("uno", OPTIBOOT_BAUD),
    ARDUINO("nano", OPTIBOOT_BAUD, ATMEGA_BOOT_BAUD),
    ARDUINO("old-nano", ATMEGA_BOOT_BAUD),
    PICO("pico", "RPI-RP2"),
    PICO("pico2", "RP2350"),
    NEXYS("nexys4", "nexys_a7_100"),
    NEXYS("nexys4-ddr", "nexys_a7_100"),
    NEXYS("nexys-a7-100t", "nexys_a7_100"),
    NEXYS("nexys-a7-50t", "nexys_a7_50"),
};

const struct board_kind *board_kind_find(const char *name, struct error *error)
{
    char list[ERROR_TEXT_SIZE] = "";
    size_t length = 0;
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (strcmp(kinds[i].name, name) == 0) {
            return &kinds[i];
        }
        length += (size_t)snprintf(list + length, sizeof list - length, " %s", kinds[i].name);
    }
    fail(error, "there is no board '%s' to flash; choose from:%s", name, list);
    return NULL;
}
