/* What the ways of loading a board have in common. */
#ifndef HOST_FLASH_JOB_H
#define HOST_FLASH_JOB_H

#include <limits.h>
#include <stdio.h>

#include "host/flash/flash.h"

enum {
    MAX_BOOT_LOADER_RATES = 2
};

struct flash_job;

/* Puts the job's image into its board. */
typedef bool loader(struct flash_job *job, struct error *error);

loader avrdude_load;
loader fpga_load;
loader pico_load;

struct board_kind {
    const char *name;     /* as the user gives it */
    const char *image;    /* among the installed data */
    const char *greeting; /* how the name begins that the firmware announces */
    loader *load;
    const char *model; /* openFPGALoader's name for the board, or the Board-ID of a Pico's drive */
    const char *boot_loader_rates[MAX_BOOT_LOADER_RATES]; /* tried in turn */
};

/* NULL, with the names that there are in the error, if there is no such board. */
const struct board_kind *board_kind_find(const char *name, struct error *error);

struct flash_job {
    const struct flash_options *options;
    const struct board_kind *kind;
    char image[PATH_MAX];
    char port[PATH_MAX]; /* with no symlinks; empty until a Pico's is known */
};

#define job_say(job, ...) ((job)->options->is_quiet ? (void)0 : (void)fprintf(stderr, __VA_ARGS__))

#endif
