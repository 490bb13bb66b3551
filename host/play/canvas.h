/* The three pictures that a display works between: what the caller wants, that in the panel's
 * colours, and what the panel holds. All are laid out as the coded picture. */
#ifndef HOST_PLAY_CANVAS_H
#define HOST_PLAY_CANVAS_H

#include "host/encode/encoder.h"
#include "host/play/layout.h"
#include "host/play/one_bit.h"

struct canvas_options {
    struct layout_options layout;
    enum dither_mode dither;
    double gamma;
};

/* Others may read the fields down to `shown`. */
struct canvas {
    struct layout layout;
    struct picture wanted;
    uint16_t *exact;
    uint16_t *shown;

    enum dither_mode dither;
    struct one_bit *one_bit; /* NULL for a colour panel */
    int scale;
    struct picture scratch;
    struct picture
        surface; /* what is wanted; these two only if the coded picture is another size */
    struct picture shown_surface;
    struct picture lookahead[MAX_LOOKAHEAD];
};

/* `scale` is as for coded_board(). All three start black. Call canvas_free() even if it fails. */
bool canvas_make(struct canvas *canvas, const struct board_info *board, int scale,
                 const struct canvas_options *options, struct error *error);

/* False if that is the picture that was wanted already. */
bool canvas_want(struct canvas *canvas, const struct picture *picture);

/* A picture to come, as it will be coded; valid until the next call with that `ahead`. */
const struct picture *canvas_lookahead(struct canvas *canvas, int ahead,
                                       const struct picture *picture);

bool canvas_is_exact(const struct canvas *canvas);

/* Wants what the panel holds, and so nothing more. */
void canvas_keep_shown(struct canvas *canvas);

/* The panel has gone black. */
void canvas_forget(struct canvas *canvas);

/* What the panel holds, as a picture of the caller's size. */
void canvas_shown(struct canvas *canvas, struct picture *picture);

/* The same for what it held at another time. */
void canvas_render(struct canvas *canvas, const uint16_t *shown, struct picture *picture);

/* Against what is wanted, in dB. */
double canvas_psnr(struct canvas *canvas);

/* The share of the pixels that are exact. */
double canvas_exact_share(const struct canvas *canvas);

void canvas_free(struct canvas *canvas);

#endif
