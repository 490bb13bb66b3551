/* Between the library's C and its C++. Arduino's functions are C++, but on an AVR only C can keep
 * the firmware's tables in flash. */
#ifndef OLEDSTREAM_CORE_H
#define OLEDSTREAM_CORE_H

#include "oledstream_panels.h"

#ifdef __cplusplus
extern "C" {
#endif

#include "target/core/panel.h"

struct frame_codec;

struct oledstream_panel {
    const ROM struct panel_driver *driver;
    struct frame_codec *(*start_codec)(const struct panel *panel); /* or NULL */
};

enum oledstream_port {
    OLEDSTREAM_UART,
    OLEDSTREAM_USB,
    OLEDSTREAM_SMALL_UART, /* on a 32-bit board, with too small a buffer for the usual rates */
};

/* What a sketch has asked for. */
struct oledstream_setup {
    struct panel_config config;
    uint8_t port; /* an oledstream_port */
    bool has_i2c;
};

/* In C. The first two come before oledstream_start(), which falls back to the driver's own config
 * if the panel cannot have that size at those offsets. */
void oledstream_allow_any_panel(bool has_store);
void oledstream_default_config(const struct oledstream_panel *panel,
                               const struct panel_options *options, struct panel_config *config);
void oledstream_start(const struct oledstream_panel *panel, const struct oledstream_setup *setup);
void oledstream_poll(void);

/* Moves what the port has received to a ring that holds the whole window. A port's own buffer may
 * be as small as 32 bytes, so every board function that takes time calls this. */
void oledstream_collect(void);

/* In C++: takes up to `capacity` bytes that the port has received, and returns their count. */
size_t oledstream_port_read(uint8_t *bytes, size_t capacity);

/* In C++: the functions of `struct board_extras`. */
void oledstream_set_i2c_address(uint8_t address);
enum bus_fault oledstream_take_bus_fault(void);
void oledstream_read_store(uint8_t slot, uint8_t *bytes, uint8_t count);
void oledstream_write_store(uint8_t slot, const uint8_t *bytes, uint8_t count);

#ifdef __cplusplus
}
#endif

#endif
