#include "host/play/canvas.h"

#include <stdlib.h>
#include <string.h>

#include "host/play/coded_picture.h"
#include "media/metrics/metrics.h"

static bool codes_surface(const struct canvas *canvas)
{
    return canvas->surface.rgb == NULL;
}

static bool codes_as_given(const struct canvas *canvas)
{
    return codes_surface(canvas) && canvas->layout.places == NULL;
}

static bool allocate(struct canvas *canvas, const struct board_info *board)
{
    struct board_info coded = coded_board(board, canvas->scale);
    bool ok = picture_alloc(&canvas->wanted, coded.width, coded.height) &&
              picture_alloc(&canvas->scratch, coded.width, coded.height);
    if (coded.width != board->width || coded.height != board->height) {
        ok = ok && picture_alloc(&canvas->surface, board->width, board->height) &&
             picture_alloc(&canvas->shown_surface, board->width, board->height);
    }
    for (int i = 0; ok && i < MAX_LOOKAHEAD && !codes_as_given(canvas); i++) {
        ok = picture_alloc(&canvas->lookahead[i], coded.width, coded.height);
    }
    size_t pixels = (size_t)coded.width * (size_t)coded.height;
    canvas->exact = calloc(pixels, sizeof *canvas->exact);
    canvas->shown = calloc(pixels, sizeof *canvas->shown);
    return ok && canvas->exact != NULL && canvas->shown != NULL;
}

bool canvas_make(struct canvas *canvas, const struct board_info *board, int scale,
                 const struct canvas_options *options, struct error *error)
{
    *canvas = (struct canvas){.dither = options->dither, .scale = scale};
    if (!layout_make(&canvas->layout, board, &options->layout, error)) {
        return false;
    }
    if (board->pixel_format == PIXELS_ONE_BIT) {
        canvas->one_bit =
            one_bit_create(board->width, board->height, options->dither, options->gamma);
        if (canvas->one_bit == NULL) {
            return fail_no_memory(error);
        }
    }
    return allocate(canvas, board) || fail_no_memory(error);
}

bool canvas_want(struct canvas *canvas, const struct picture *picture)
{
    picture_copy(&canvas->scratch, &canvas->wanted);
    if (codes_surface(canvas)) {
        layout_place(&canvas->layout, picture, &canvas->wanted);
    } else {
        layout_place(&canvas->layout, picture, &canvas->surface);
        coded_from_surface(&canvas->surface, canvas->scale, &canvas->wanted);
    }
    if (picture_equal(&canvas->scratch, &canvas->wanted)) {
        return false;
    }
    if (canvas->one_bit != NULL) {
        one_bit_reduce(canvas->one_bit, &canvas->wanted, canvas->exact);
    } else {
        dither_rgb565(&canvas->wanted, canvas->dither, canvas->exact);
    }
    return true;
}

const struct picture *canvas_lookahead(struct canvas *canvas, int ahead,
                                       const struct picture *picture)
{
    if (codes_as_given(canvas)) {
        return picture;
    }
    if (codes_surface(canvas)) {
        layout_place(&canvas->layout, picture, &canvas->lookahead[ahead]);
        return &canvas->lookahead[ahead];
    }
    if (canvas->layout.places != NULL) {
        layout_place(&canvas->layout, picture, &canvas->shown_surface);
        picture = &canvas->shown_surface;
    }
    coded_from_surface(picture, canvas->scale, &canvas->lookahead[ahead]);
    return &canvas->lookahead[ahead];
}

static size_t pixel_bytes(const struct canvas *canvas)
{
    return picture_pixels(&canvas->wanted) * sizeof *canvas->shown;
}

bool canvas_is_exact(const struct canvas *canvas)
{
    return memcmp(canvas->exact, canvas->shown, pixel_bytes(canvas)) == 0;
}

void canvas_keep_shown(struct canvas *canvas)
{
    memcpy(canvas->exact, canvas->shown, pixel_bytes(canvas));
    widen_rgb565(canvas->shown, &canvas->wanted);
}

void canvas_forget(struct canvas *canvas)
{
    memset(canvas->shown, 0, pixel_bytes(canvas));
}

/* Valid until the next call on the canvas. */
static const struct picture *shown_surface(struct canvas *canvas, const uint16_t *shown)
{
    widen_rgb565(shown, &canvas->scratch);
    if (codes_surface(canvas)) {
        return &canvas->scratch;
    }
    coded_to_surface(&canvas->scratch, canvas->scale, &canvas->shown_surface);
    return &canvas->shown_surface;
}

void canvas_render(struct canvas *canvas, const uint16_t *shown, struct picture *picture)
{
    layout_gather(&canvas->layout, shown_surface(canvas, shown), picture);
}

void canvas_shown(struct canvas *canvas, struct picture *picture)
{
    canvas_render(canvas, canvas->shown, picture);
}

double canvas_psnr(struct canvas *canvas)
{
    const struct picture *wanted = codes_surface(canvas) ? &canvas->wanted : &canvas->surface;
    return psnr_from_mse(compare_mse(shown_surface(canvas, canvas->shown), wanted));
}

double canvas_exact_share(const struct canvas *canvas)
{
    size_t pixels = picture_pixels(&canvas->wanted);
    size_t wrong = 0;
    for (size_t i = 0; i < pixels; i++) {
        wrong += canvas->exact[i] != canvas->shown[i];
    }
    /* A wall's surface has room for panels that it does not use. */
    size_t used = codes_surface(canvas)
                      ? (size_t)canvas->layout.width * (size_t)canvas->layout.height
                      : pixels;
    return 1 - (double)wrong / (double)used;
}

void canvas_free(struct canvas *canvas)
{
    for (int i = 0; i < MAX_LOOKAHEAD; i++) {
        picture_free(&canvas->lookahead[i]);
    }
    picture_free(&canvas->shown_surface);
    picture_free(&canvas->surface);
    picture_free(&canvas->scratch);
    picture_free(&canvas->wanted);
    free(canvas->exact);
    free(canvas->shown);
    free(canvas->one_bit);
    layout_free(&canvas->layout);
}
