/* A test picture whose position and orientation can be read back. */
#ifndef TESTS_MEDIA_QUARTERS_H
#define TESTS_MEDIA_QUARTERS_H

#include "tests/media/capture.h"

/* Quarters of red, green, blue and white, in reading order. */
#define QUARTERS                                                                                   \
    "-f lavfi -i \"color=s=192x96:d=0.08,format=gbrp,geq=r='255*eq(gte(X,W/2),gte(Y,H/2))':"       \
    "g='255*gte(X,W/2)':b='255*gte(Y,H/2)'\" "

enum {
    WHITE = 0xFFFFFF,
    LOSSY = 12,
    ORIENTATIONS = 8,
};

/* The quarters for each EXIF orientation from 1 on. */
extern const char *const exif_quarters[ORIENTATIONS];

/* Checks the last frame against four of the letters R, G, B and W. */
void assert_quarters(const struct capture *capture, const char *letters);

/* A centred box of this size is lit, and all around it is exactly black. */
void assert_covers(const struct capture *capture, int frame, int width, int height);

#endif
