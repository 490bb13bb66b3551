/* Turns the reports of a metered image into samples for tests/target/pico/fit_pico.c. */
#ifndef TARGET_SIM_PICO_EMU_PROFILE_H
#define TARGET_SIM_PICO_EMU_PROFILE_H

#include <stdio.h>

#include "base/error.h"
#include "proto/messages.h"
#include "target/sim/pico_emu/records.h"

/* Start it zeroed, which writes nothing. */
struct profile {
    FILE *file;
    bool has_work; /* since the firmware last read its link */
    double link_time;
    double time;
    double amounts[WORK_KINDS];
};

/* The file gets a line for each packet: `work`, the nanoseconds in the link's interrupts, those in
 * all else, and the amount of each kind of work. */
bool profile_open(struct profile *profile, const char *path, struct error *error);

/* Takes a RECORD_WORK. */
void profile_add(struct profile *profile, const struct record *record);

bool profile_close(struct profile *profile, struct error *error);

#endif
