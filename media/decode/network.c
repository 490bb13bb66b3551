#include "media/decode/network.h"

#include <libavutil/opt.h>
#include <stdlib.h>
#include <string.h>

#include "base/count.h"

#define WEB_PROTOCOLS  "http,https,tcp,tls,httpproxy,crypto"
#define RTSP_PROTOCOLS "rtp,udp,tcp"

enum {
    /* A live HLS stream is rightly silent for as long as a segment lasts. */
    TIMEOUTS_PER_OPERATION = 3,
    PROGRESS_BYTES = 16 * 1024, /* a server that sends less in one operation's time is given up */
    MAX_RECONNECT_SECONDS = 1,
};

static int is_interrupted(void *opaque)
{
    struct network *network = opaque;
    network->is_overdue |= clock_now() > network->deadline;
    return network->is_overdue || network->interrupt.callback(network->interrupt.opaque);
}

void network_renew(struct network *network)
{
    if (network->url != NULL) {
        int timeouts = is_rtsp_address(network->url) ? 1 : TIMEOUTS_PER_OPERATION;
        network->deadline = clock_now() + timeouts * network->timeout;
        network->bytes_since_renewal = 0;
    }
}

/* FFmpeg accepts any certificate unless it is told otherwise. */
static void choose_tls_settings(struct network *network)
{
    av_dict_set(&network->tls_settings, "tls_verify", "1", 0);
    av_dict_set(&network->tls_settings, "ca_file", getenv("SSL_CERT_FILE"), 0);
    static const char *const keys[] = {"tls_verify", "ca_file"};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const AVDictionaryEntry *given = av_dict_get(network->settings, keys[i], NULL, 0);
        if (given != NULL) {
            av_dict_set(&network->tls_settings, keys[i], given->value, 0);
            av_dict_set(&network->settings, keys[i], NULL, 0);
        }
    }
}

static void add_connection_settings(const struct network *network, AVDictionary **settings)
{
    av_dict_copy(settings, network->tls_settings, 0);
    av_dict_set_int(settings, "rw_timeout", network->timeout / MICROSECOND, 0);
    av_dict_set(settings, "protocol_whitelist", WEB_PROTOCOLS, 0);
}

/* Leaves the user's settings that the protocols did not take. */
static void keep_unused(struct network *network, const AVDictionary *unused)
{
    AVDictionary *kept = NULL;
    const AVDictionaryEntry *entry = NULL;
    while ((entry = av_dict_get(network->settings, "", entry, AV_DICT_IGNORE_SUFFIX)) != NULL) {
        if (av_dict_get(unused, entry->key, NULL, 0) != NULL) {
            av_dict_set(&kept, entry->key, entry->value, 0);
        }
    }
    av_dict_free(&network->settings);
    network->settings = kept;
}

static bool connect_to_web(struct network *network, struct error *error)
{
    /* A server hangs up during a long pause. If it can seek, the rest is then asked for. */
    AVDictionary *settings = NULL;
    av_dict_set(&settings, "reconnect", "1", 0);
    av_dict_set_int(&settings, "reconnect_delay_max", MAX_RECONNECT_SECONDS, 0);
    av_dict_copy(&settings, network->settings, 0);
    add_connection_settings(network, &settings);
    AVIOInterruptCB interrupt = {is_interrupted, network};
    int code = avio_open2(&network->io, network->url, AVIO_FLAG_READ, &interrupt, &settings);
    keep_unused(network, settings);
    av_dict_free(&settings);
    if (code < 0) {
        return network_fail(network, code, error);
    }
    uint8_t *location = NULL;
    av_opt_get(network->io, "location", AV_OPT_SEARCH_CHILDREN, &location);
    if (location != NULL && is_address((char *)location)) {
        av_free(network->url);
        network->url = (char *)location;
    } else {
        av_free(location);
    }
    return true;
}

bool network_open(struct network *network, const struct source_options *options,
                  AVIOInterruptCB interrupt, struct error *error)
{
    network->name = address_without_password(options->path, network->name_room);
    network->interrupt = interrupt;
    network->timeout =
        options->network_timeout > 0 ? options->network_timeout : DEFAULT_NETWORK_TIMEOUT;
    network->url = av_strdup(options->path);
    if (network->url == NULL) {
        return fail_no_memory(error);
    }
    for (char *letter = network->url; *letter != ':'; letter++) {
        *letter = (char)av_tolower(*letter);
    }
    /* A mistake in them is reported when the container is opened. */
    av_dict_parse_string(&network->settings, options->format_options, "=", ",", 0);
    choose_tls_settings(network);
    network_renew(network);
    return is_rtsp_address(network->url) || connect_to_web(network, error);
}

/* For the segments of a stream, to which FFmpeg does not pass on the settings of TLS. */
static int open_nested(AVFormatContext *container, AVIOContext **io, const char *url, int flags,
                       AVDictionary **settings)
{
    struct network *network = container->interrupt_callback.opaque;
    AVDictionary *own = NULL;
    settings = settings != NULL ? settings : &own;
    add_connection_settings(network, settings);
    int code = network->open_nested(container, io, url, flags, settings);
    av_dict_free(&own);
    network->segment_code = FFMIN(code, 0);
    network->has_lost_segments |= code < 0;
    return code;
}

void network_guard(struct network *network, AVFormatContext *container, AVDictionary **settings)
{
    container->interrupt_callback = (AVIOInterruptCB){is_interrupted, network};
    network->open_nested = container->io_open;
    container->io_open = open_nested;
    av_dict_free(settings);
    if (network->io == NULL) {
        av_dict_set(settings, "rtsp_flags", "prefer_tcp", 0); /* UDP is lossy, and often blocked */
    }
    av_dict_copy(settings, network->settings, 0);
    av_dict_set(settings, "protocol_whitelist",
                network->io != NULL ? WEB_PROTOCOLS : RTSP_PROTOCOLS, 0);
    network_renew(network);
}

/* A server that states no length ends the file by hanging up, which FFmpeg calls an error. */
bool network_has_ended(const struct network *network, int code)
{
    bool is_hang_up = code == AVERROR(EIO) && !network->is_overdue && avio_size(network->io) < 0;
    return code == 0 || code == AVERROR_EOF || is_hang_up;
}

int network_read(struct network *network, uint8_t *bytes, int size)
{
    /* Without the nearer deadline, a silent server would be waited for again after reconnecting. */
    nanos deadline = network->deadline;
    network->deadline = min_nanos(deadline, clock_now() + network->timeout);
    int count = avio_read_partial(network->io, bytes, size);
    network->deadline = deadline;
    network->bytes_since_renewal += FFMAX(count, 0);
    if (network->bytes_since_renewal >= PROGRESS_BYTES) {
        network_renew(network);
    }
    return network_has_ended(network, count) ? AVERROR_EOF : count;
}

int64_t network_seek(struct network *network, int64_t offset, int whence)
{
    if (whence & AVSEEK_SIZE) {
        return avio_size(network->io);
    }
    return avio_seek(network->io, offset, whence & ~AVSEEK_FORCE);
}

bool network_is_hls(const struct network *network)
{
    uint8_t *type = NULL;
    if (network->io != NULL) {
        av_opt_get(network->io, "mime_type", AV_OPT_SEARCH_CHILDREN, &type);
    }
    bool is_hls = type != NULL && av_stristr((char *)type, "mpegurl") != NULL;
    av_free(type);
    return is_hls;
}

static const char *explain(int code)
{
    switch (code) {
    case AVERROR_HTTP_NOT_FOUND:
        return "the server has no such thing (404); check the address";
    case AVERROR_HTTP_UNAUTHORIZED:
        return "the server wants a password (401); put USER:PASSWORD@ before the host";
    case AVERROR_HTTP_FORBIDDEN:
        return "the server forbids it (403); check the address";
    case AVERROR_HTTP_BAD_REQUEST:
    case AVERROR_HTTP_OTHER_4XX:
        return "the server refuses the request; check the address";
    case AVERROR_HTTP_SERVER_ERROR:
        return "the server has failed; try again later";
    case AVERROR(ECONNREFUSED):
        return "nothing listens there; check the address, and that the server runs";
    case AVERROR(EHOSTUNREACH):
    case AVERROR(ENETUNREACH):
        return "there is no route to the server; check the address and the network";
    case AVERROR(ECONNRESET):
    case AVERROR(EPIPE):
    case AVERROR(EIO):
        return "the connection broke; check the network and the server";
    default:
        return NULL;
    }
}

bool network_has_failed(const struct network *network, int code)
{
    return network->url != NULL && (network->is_overdue || network->segment_code < 0 ||
                                    code == AVERROR(ETIMEDOUT) || explain(code) != NULL);
}

bool network_fail(const struct network *network, int code, struct error *error)
{
    const char *name = network->name;
    code = network->segment_code < 0 ? network->segment_code : code;
    if (network->interrupt.callback(network->interrupt.opaque)) {
        return fail(error, "interrupted while opening %s", name);
    }
    if (network->is_overdue || code == AVERROR(ETIMEDOUT)) {
        return fail(error,
                    "%s does not answer in time; check the server, or give --network-timeout more "
                    "than %g s",
                    name, to_seconds(network->timeout));
    }
    if (ffmpeg_take_hint(HINT_UNTRUSTED)) {
        return fail(error,
                    "%s has a certificate that is not trusted; if it is your own, add "
                    "--input-options ca_file=FILE",
                    name);
    }
    if (ffmpeg_take_hint(HINT_NO_HOST)) {
        return fail(error, "%s names a host that cannot be found; check the address", name);
    }
    if (explain(code) != NULL) {
        return fail(error, "cannot read %s: %s", name, explain(code));
    }
    return fail(error, "cannot read %s: %s; check the address", name, av_err2str(code));
}

void network_close(struct network *network)
{
    avio_closep(&network->io);
    av_dict_free(&network->settings);
    av_dict_free(&network->tls_settings);
    av_freep((void *)&network->url);
}
