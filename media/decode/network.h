/* Reads from an address with FFmpeg's protocols, and gives every wait a deadline. Whatever the
 * server sends, it cannot lead FFmpeg to a local file. */
#ifndef MEDIA_DECODE_NETWORK_H
#define MEDIA_DECODE_NETWORK_H

#include "media/address.h"
#include "media/ffmpeg.h"

struct network {
    char *url;       /* after any redirection; NULL if the input is no address */
    AVIOContext *io; /* NULL for RTSP, whose demuxer makes its own connection */
    const char *name;
    char name_room[ADDRESS_NAME_SIZE];
    AVDictionary *settings;     /* the user's that are left for the demuxer */
    AVDictionary *tls_settings; /* for every connection that follows */
    AVIOInterruptCB interrupt;  /* the caller's */
    nanos timeout;
    nanos deadline;
    int64_t bytes_since_renewal;
    bool is_overdue;

    /* FFmpeg passes over the segments of a stream that it cannot fetch, and says nothing. */
    int segment_code; /* below 0 if the last one failed */
    bool has_lost_segments;
    int (*open_nested)(AVFormatContext *, AVIOContext **, const char *, int, AVDictionary **);
};

/* Connects to `options->path`. `network` must be zeroed. Close it afterwards even if this fails. */
bool network_open(struct network *network, const struct source_options *options,
                  AVIOInterruptCB interrupt, struct error *error);

/* Prepares a container that is not open yet, and replaces the settings for opening it. */
void network_guard(struct network *network, AVFormatContext *container, AVDictionary **settings);

/* Starts the time for one operation, such as reading a packet. A zeroed `network` is allowed. */
void network_renew(struct network *network);

/* These two are as the callbacks of an AVIOContext. */
int network_read(struct network *network, uint8_t *bytes, int size);
int64_t network_seek(struct network *network, int64_t offset, int whence);

/* Whether that result of reading from `io` means that all of the file has come. */
bool network_has_ended(const struct network *network, int code);

/* Whether the server says that this is an HLS stream. */
bool network_is_hls(const struct network *network);

/* Whether the network is to blame for FFmpeg's error code, rather than what came over it. */
bool network_has_failed(const struct network *network, int code);

/* Sets the message for that code, and returns false. */
bool network_fail(const struct network *network, int code, struct error *error);

/* This is safe on a zeroed struct. */
void network_close(struct network *network);

#endif
