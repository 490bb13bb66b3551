#include "media/download.h"

#include <stdlib.h>
#include <string.h>

#include "base/text_file.h"
#include "media/decode/network.h"

static int is_interrupted(void *opaque)
{
    return is_cancelled(((const struct source_options *)opaque)->cancel);
}

/* The deadline is not renewed, so that an endless stream is given up. */
static uint8_t *read_all(struct network *network, size_t *size, struct error *error)
{
    uint8_t *bytes = malloc(TEXT_FILE_MAX_BYTES + 1);
    if (bytes == NULL) {
        fail_no_memory(error);
        return NULL;
    }
    int count = avio_read(network->io, bytes, TEXT_FILE_MAX_BYTES + 1);
    int code = count < 0 ? count : network->io->error;
    *size = count > 0 ? (size_t)count : 0;
    if (*size > TEXT_FILE_MAX_BYTES) {
        fail(error, "%s is far too large for text; check the address", network->name);
    } else if (!network_has_ended(network, code)) {
        network_fail(network, code, error);
    } else {
        return bytes;
    }
    free(bytes);
    return NULL;
}

uint8_t *download_text(const struct source_options *options, size_t *size, char **location,
                       struct error *error)
{
    if (!is_address(options->path)) {
        *location = strdup(options->path);
        return text_file_load(options->path, size, error);
    }
    if (is_rtsp_address(options->path)) {
        fail(error, "an rtsp address holds no text; give a file, or an http or https address");
        return NULL;
    }
    ffmpeg_silence();
    struct network network = {0};
    uint8_t *bytes = NULL;
    if (network_open(&network, options, (AVIOInterruptCB){is_interrupted, (void *)options},
                     error)) {
        bytes = read_all(&network, size, error);
        *location = strdup(network.url);
    }
    network_close(&network);
    return bytes;
}
