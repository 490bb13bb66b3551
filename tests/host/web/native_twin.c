/* The web page's program, built for this PC. In place of a browser, it takes RGB frames at 30 fps
 * from standard input, and writes the tapped line to standard error. */
#include <stdio.h>

#include "host/port/port.h"
#include "host/web/browser.h"
#include "media/source_types.h"

#define FPS 30.0

static size_t frame_bytes;
static int frames_taken;

void browser_read_from(int width, int height, int item, double position)
{
    (void)item;
    (void)position;
    frame_bytes = picture_bytes(&(struct picture){.width = width, .height = height});
}

int browser_take_frame(struct browser_frame *frame, uint8_t *rgb)
{
    if (fread(rgb, frame_bytes, 1, stdin) != 1) {
        return SOURCE_ENDED;
    }
    *frame = (struct browser_frame){.duration = 1 / FPS, .position = frames_taken++ / FPS};
    return SOURCE_READY;
}

void browser_tap(const uint8_t *bytes, int count)
{
    fwrite(bytes, 1, (size_t)count, stderr);
}

/* There is no serial port, no user and no screen. */

int browser_serial_write(const uint8_t *bytes, int count)
{
    (void)bytes;
    (void)count;
    return PORT_GONE;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): browser.h declares it */
int browser_serial_read(uint8_t *bytes, int capacity)
{
    return browser_serial_write(bytes, capacity);
}

bool browser_serial_reopen(uint32_t baud)
{
    (void)baud;
    return false;
}

uint32_t browser_serial_baud(void)
{
    return 0;
}

bool browser_wants_pause(void)
{
    return false;
}

int browser_wanted_item(void)
{
    return -1;
}

double browser_wanted_position(void)
{
    return 0;
}

void browser_show(const uint8_t *rgb, int width, int height)
{
    (void)rgb;
    (void)width;
    (void)height;
}
