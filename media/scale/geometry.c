#include "media/scale/geometry.h"

#include <assert.h>
#include <math.h>

static int round_size(double size)
{
    return (int)fmax(round(size), 1);
}

struct fit_geometry fit_geometry_compute(int width, int height, double sample_aspect,
                                         int panel_width, int panel_height, enum fit_mode fit)
{
    assert(width > 0 && height > 0 && sample_aspect > 0);
    assert(panel_width > 0 && panel_height > 0);

    struct fit_geometry geometry = {{width, panel_width}, {height, panel_height}};
    if (fit == FIT_STRETCH || (width == panel_width && height == panel_height)) {
        return geometry;
    }
    /* This is above 1 if the frame has a wider aspect ratio than the panel. */
    double relative_aspect = width * sample_aspect * panel_height / ((double)height * panel_width);
    if (fit == FIT_COVER && relative_aspect > 1) {
        geometry.horizontal.src_size /= relative_aspect;
    } else if (fit == FIT_COVER) {
        geometry.vertical.src_size *= relative_aspect;
    } else if (relative_aspect > 1) {
        geometry.vertical.dst_size = round_size(panel_height / relative_aspect);
    } else {
        geometry.horizontal.dst_size = round_size(panel_width * relative_aspect);
    }
    return geometry;
}

bool fit_geometry_enlarges(const struct fit_geometry *geometry)
{
    return geometry->horizontal.dst_size >= geometry->horizontal.src_size &&
           geometry->vertical.dst_size >= geometry->vertical.src_size;
}

void fit_geometry_make_whole(struct fit_geometry *geometry, double sample_aspect)
{
    struct fit_axis *horizontal = &geometry->horizontal;
    struct fit_axis *vertical = &geometry->vertical;
    int across = horizontal->dst_size / (int)horizontal->src_size;
    int down = vertical->dst_size / (int)vertical->src_size;
    if (sample_aspect == 1) {
        across = down = across < down ? across : down; /* one may have been rounded up */
    }
    horizontal->dst_size = across * (int)horizontal->src_size;
    vertical->dst_size = down * (int)vertical->src_size;
}
