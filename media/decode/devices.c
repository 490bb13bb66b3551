#include "media/decode/devices.h"

#include <libavdevice/version.h>
#include <pthread.h>
#include <string.h>

#include "base/shared_library.h"

#define DEVICE_LIBRARY "libavdevice.so." AV_STRINGIFY(LIBAVDEVICE_VERSION_MAJOR)

static bool have_devices;

/* libavdevice depends on about a hundred more libraries. Linking it would double the start-up time
 * of every run, although few runs use it. */
static void load_devices(void)
{
    struct {
        void (*avdevice_register_all)(void);
    } library;
    const struct symbol symbol = SYMBOL_OF(library, avdevice_register_all);
    have_devices = shared_library_load(DEVICE_LIBRARY, &symbol, 1);
    if (have_devices) {
        library.avdevice_register_all();
    }
}

demuxer *devices_find_format(const char *name, struct error *error)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;

    demuxer *format = av_find_input_format(name);
    if (format == NULL) {
        pthread_once(&once, load_devices);
        format = av_find_input_format(name);
    }
    if (format == NULL && !have_devices) {
        fail(error, "cannot load %s to look for the format '%s'; install FFmpeg's libavdevice",
             DEVICE_LIBRARY, name);
    } else if (format == NULL) {
        fail(error, "unknown input format '%s'; `ffmpeg -demuxers` lists them", name);
    }
    return format;
}

bool devices_is_live(demuxer *format)
{
    bool is_device = format->priv_class != NULL && AV_IS_INPUT_DEVICE(format->priv_class->category);
    return is_device && strcmp(format->name, "lavfi") != 0;
}
