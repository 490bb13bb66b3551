/* The boards and panels that can be simulated. */
#ifndef TARGET_SIM_CATALOGUE_H
#define TARGET_SIM_CATALOGUE_H

#include "target/sim/modelled.h"
#include "target/sim/models/model.h"

struct board_entry {
    const char *name;
    const struct board_model *model; /* NULL for a real image */
    const char *program;             /* oledstream-PROGRAM runs that image */
    const char *image_prefix;        /* its timing model's name; the image is PREFIX-PANEL.hex */
    const char *only_image;          /* unless this one is for every panel */
    nanos reply_timer;               /* its USB adapter passes replies on this often */
    nanos min_byte_time;             /* and takes at least this long over each byte */
    bool is_on_usb;                  /* its own, with no adapter */
    bool has_waveform;
};

/* A panel with its config, for the firmware and for the model that judges it. */
struct panel_choice {
    struct panel panel;
    const char *const *pin_names; /* by board_pin */
    model_maker *make_model;
};

/* A NULL name gives the default. An unknown one gives NULL, and an error that lists the names. */
const struct board_entry *catalogue_board(const char *name, struct error *error);

/* The arguments are those of panel_spec_parse(), but `spec` may be NULL for the default. */
bool catalogue_panel(const char *spec, int wall_columns, int wall_rows, struct panel_choice *choice,
                     struct error *error);

/* NULL if memory ran out. */
struct model *catalogue_make_model(const struct panel_choice *choice);

#endif
