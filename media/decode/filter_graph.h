/* Passes frames through the user's FFmpeg filters. libavfilter is loaded when the first frame
 * arrives, because it would double the start-up time of every run. */
#ifndef MEDIA_DECODE_FILTER_GRAPH_H
#define MEDIA_DECODE_FILTER_GRAPH_H

#include "base/error.h"
#include "media/decode/timed_frame.h"
#include "media/source_types.h"

/* The properties of a frame that the graph is built for. It holds only ints, so that memcmp() can
 * compare it. */
struct graph_params {
    int width;
    int height;
    int format;
    int matrix;
    int range;
    int transpose;
    int flip_x;
    int flip_y;
};

/* Zero it and set the first two. */
struct filter_graph {
    const char *description; /* as for ffmpeg's -vf */
    const char *name;        /* of the input, for messages */

    struct AVFilterGraph *graph;
    struct AVFilterContext *source;
    struct AVFilterContext *sink;
    struct graph_params params;
    nanos last_pts; /* these two are of the frame that was sent last */
    nanos last_duration;
    AVRational input_rate;
    bool owes_frame;     /* none has come out since the last was sent */
    bool changes_timing; /* frames have not come out one for one, with their own timestamps */
    bool has_ended;
};

/* Finds the mistakes that do not depend on the picture. */
bool filter_graph_check(const char *description, struct error *error);

/* Takes the frame's picture. The filters see it upright. */
bool filter_graph_send(struct filter_graph *filters, struct timed_frame *timed,
                       struct error *error);

/* Tells the filters that the input has ended. If it was one picture, that lasts `still_time`. */
void filter_graph_finish(struct filter_graph *filters, nanos still_time);

/* Returns SOURCE_WAITING when the filters need another frame. */
enum source_status filter_graph_receive(struct filter_graph *filters, struct timed_frame *timed,
                                        struct error *error);

/* Frees the filters and the frames in them. They start afresh at the next frame. */
void filter_graph_reset(struct filter_graph *filters);

#endif
