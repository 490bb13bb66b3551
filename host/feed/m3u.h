/* Reads .m3u and .m3u8 lists, from a file or an address. */
#ifndef HOST_FEED_M3U_H
#define HOST_FEED_M3U_H

#include "host/feed/folder.h"
#include "media/source_types.h"

struct m3u {
    char *location; /* its path, or its address after any redirection */
    char *text;
};

/* Reads `options->path`. A list with no entries is an error. Free it only if this succeeds. */
bool m3u_read(struct m3u *list, const struct source_options *options, struct error *error);

/* Whether it is HLS: the segments of one stream, which FFmpeg joins. */
bool m3u_is_stream(const struct m3u *list);

/* Visits the path or address of each entry. Those of a remote list are never paths. */
bool m3u_visit(const struct m3u *list, path_visitor *visit, void *context, struct error *error);

void m3u_free(struct m3u *list);

#endif
