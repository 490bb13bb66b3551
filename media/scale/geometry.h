/* Works out the cropping or letterboxing that fits a frame to the panel. */
#ifndef MEDIA_SCALE_GEOMETRY_H
#define MEDIA_SCALE_GEOMETRY_H

#include "media/source_types.h"

/* The sizes along one axis. Both regions are centred. */
struct fit_axis {
    double src_size; /* how many of the frame's pixels are left after cropping */
    int dst_size;    /* how many of the panel's pixels they are scaled to */
};

struct fit_geometry {
    struct fit_axis horizontal;
    struct fit_axis vertical;
};

/* `sample_aspect` is the width of one of the frame's pixels divided by its height. All sizes are
 * above zero. */
struct fit_geometry fit_geometry_compute(int width, int height, double sample_aspect,
                                         int panel_width, int panel_height, enum fit_mode fit);

/* Returns whether neither axis shrinks. */
bool fit_geometry_enlarges(const struct fit_geometry *geometry);

/* Reduces an enlargement that crops nothing to whole factors. */
void fit_geometry_make_whole(struct fit_geometry *geometry, double sample_aspect);

#endif
