#include "media/download.h"

#include <stdlib.h>
#include <string.h>

#include "media/decode/network.h"

static int is_interrupted(void *opaque)
{
    return is_cancelled(((const struct source_options *)opaque)->cancel);
}

/* The deadline is not renewed, so that an endless stream is given up. */
static uint8_t *read_all(struct network *network, size_t max_size, size_t *size,
                         struct error *error)
{
    uint8_t *bytes = malloc(max_size + 1);
    if (bytes == NULL) {
        fail_no_memory(error);
        return NULL;
    }
    int count = avio_read(network->io, bytes, (int)max_size + 1);
    int code = count < 0 ? count : network->io->error;
    *size = count > 0 ? (size_t)count : 0;
    if (*size > max_size) {
        fail(error, "%s is far too large for a list; check the address", network->name);
    } else if (!network_has_ended(network, code)) {
        network_fail(network, code, error);
    } else {
        return bytes;
    }
    free(bytes);
    return NULL;
}

uint8_t *download(const struct source_options *options, size_t max_size, size_t *size,
                  char **location, struct error *error)
{
    ffmpeg_silence();
    struct network network = {0};
    uint8_t *bytes = NULL;
    if (network_open(&network, options, (AVIOInterruptCB){is_interrupted, (void *)options},
                     error)) {
        bytes = read_all(&network, max_size, size, error);
        *location = strdup(network.url);
    }
    network_close(&network);
    return bytes;
}
