/* The firmware, compiled for the PC and run against a model of a board's timing. */
#ifndef TARGET_SIM_MODELLED_H
#define TARGET_SIM_MODELLED_H

#include "target/core/panel.h"
#include "target/sim/faults.h"
#include "target/sim/machine.h"

struct board_model {
    const struct board *board;
    bool (*can)(uint32_t baud);
    uint32_t (*bus_byte_ns)(enum bus_kind kind, uint16_t min_cycle_ns);
    size_t motion_ram;    /* 0 if it has no `motion` */
    size_t presenter_ram; /* 0 if it has no presenter */
    uint16_t longest_payload;
    unsigned bus_queue;      /* bytes that the CPU may run ahead of the bus */
    unsigned transmit_queue; /* and of the UART */
    bool queues_only_spi;    /* the CPU waits for each byte on the other buses */
    nanos store_write_time;
};

/* `panel` is its default, and its store begins empty. Call its reset() before its first run(). NULL
 * if memory ran out. */
struct machine *modelled_create(const struct board_model *model, const struct panel *panel,
                                const struct faults *faults, const struct wiring *wiring);

#endif
