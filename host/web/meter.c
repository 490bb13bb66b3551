#include "host/web/meter.h"

#include <math.h>

#include "base/uart.h"
#include "host/web/message.h"
#include "media/metrics/metrics.h"

#define MARK_EVERY (250 * MILLISECOND)

void meter_score(struct meter *meter, const struct picture *source, const struct picture *view)
{
    meter->totals.error_sum += compare_mse(source, view);
    meter->totals.frames_scored++;
}

static double psnr_since(const struct meter_totals *then, const struct meter_totals *now,
                         const struct progress *progress)
{
    /* A picture that stays is scored only when it is replaced, and is refined until then. */
    int64_t frames = now->frames_scored - then->frames_scored;
    if (frames < METER_MARKS || progress->is_paused) {
        return canvas_psnr(display_canvas(progress->display));
    }
    return psnr_from_mse((now->error_sum - then->error_sum) / (double)frames);
}

static void send_figures(const struct meter_totals *then, const struct meter_totals *now,
                         const struct progress *progress)
{
    struct link *link = display_link(progress->display);
    uint32_t baud = link_stats(link).baud;
    double span = to_seconds(now->at - then->at);
    double wall_span = to_seconds(now->wall_at - then->wall_at);
    double wire_time = to_seconds(uart_time(now->wire_bytes - then->wire_bytes, baud));

    struct json message = message_begin("figures");
    json_number(&message, "fps", (double)(now->frames_shown - then->frames_shown) / wall_span);
    json_number(&message, "linkUse", fmin(wire_time / span, 1));
    json_integer(&message, "baud", baud);
    json_text(&message, "codec", display_encoder(progress->display)->name);
    if (link_board(link)->pixel_format == PIXELS_RGB565) {
        json_number(&message, "psnr", psnr_since(then, now, progress));
    } else {
        json_number(&message, "exactShare", canvas_exact_share(display_canvas(progress->display)));
    }
    message_send(&message);
}

void meter_update(struct meter *meter, const struct progress *progress)
{
    struct meter_totals *totals = &meter->totals;
    if (progress->frames_shown == 0 ||
        (meter->mark_count > 0 && progress->now < totals->at + MARK_EVERY)) {
        return;
    }
    totals->at = progress->now;
    totals->wall_at = clock_now();
    totals->frames_shown = progress->frames_shown;
    totals->wire_bytes = link_stats(display_link(progress->display)).wire_bytes;
    struct meter_totals *slot = &meter->marks[meter->mark_count % METER_MARKS];
    if (meter->mark_count > 0) {
        send_figures(meter->mark_count < METER_MARKS ? meter->marks : slot, totals, progress);
    }
    *slot = *totals;
    meter->mark_count++;
}
