/* The types that media/source.h shares with the modules below it. */
#ifndef MEDIA_SOURCE_TYPES_H
#define MEDIA_SOURCE_TYPES_H

#include "base/cancel.h"
#include "base/clock.h"
#include "base/picture.h"

#define DEFAULT_NETWORK_TIMEOUT (10 * SECOND)
#define DEFAULT_STILL_TIME      (5 * SECOND)

enum {
    SOURCE_LOOKAHEAD = 48,  /* source_peek() can see this many frames of a file */
    SOURCE_MAX_SIDE = 8192, /* of a frame; only libvips can shrink a larger picture to this */
};

enum fit_mode {
    FIT_CONTAIN, /* letterbox: show the whole picture, with black bars */
    FIT_COVER,   /* crop: fill the panel with the middle of the picture */
    FIT_STRETCH,
};

enum scale_mode {
    SCALE_BICUBIC,
    SCALE_NEAREST,
    SCALE_INTEGER, /* enlarges as SCALE_NEAREST does, but with FIT_CONTAIN by a whole factor */
};

/* What is done to each frame besides fitting it. Zero changes nothing. */
struct shaping {
    const char *filters; /* as for ffmpeg's -vf */
    enum scale_mode scale;
    uint8_t background[CHANNELS]; /* shows in the bars and through transparency */
    bool mirror;
    bool invert; /* the picture, but not the background */
};

struct sound_options {
    struct track *track; /* gets the sound; may be NULL */
    nanos delay;         /* after the picture; below 0, the sound is read that much further ahead */
    bool is_wanted;      /* then a song plays too, as a video of its cover */
};

enum {
    SUBTITLES_AUTO = -1,
    SUBTITLES_OFF = 0,
};

struct subtitle_options {
    int track;             /* one of the two above, or the input's own, counted from 1 */
    const char *file;      /* in place of any track */
    const char *encoding;  /* of a file, by iconv's name; NULL to guess */
    const char *languages; /* to prefer, with commas between them */
    nanos delay;
};

/* Zero is a valid default for every field except `path`. The strings must outlive the source. */
struct source_options {
    const char *path;   /* a file, an address (media/address.h), or "-" for standard input */
    const char *format; /* like ffmpeg's -f; that format then decides what `path` means */
    const char *format_options; /* for the demuxer, "key=value,key=value"; unknown keys fail */
    nanos start;
    nanos duration;        /* the total time to play, loops included; 0 for no limit */
    nanos network_timeout; /* how long a server may be silent; 0 for the default */
    nanos still_time;      /* how long a picture lasts for the filters; 0 for the default */
    double max_fps;        /* 0 for no limit */
    const cancel_flag *cancel;
    struct sound_options sound;
    struct subtitle_options subtitles;
    struct shaping shaping;
    enum fit_mode fit;
    bool loop;
};

struct source_frame {
    struct picture picture;
    struct cues *cues; /* its input's subtitles, or NULL; valid until the frame is popped */
    nanos time;        /* when to show it: starts at 0 and always increases, even across loops */
    nanos duration;    /* above 0; an estimate, for use when there is no next frame */
    nanos position;    /* its timestamp (PTS) in the file, counted from the first frame */
    int item;          /* of a playlist, counted on through every loop; otherwise 0 */
    int skipped;       /* frames just before it that were left out because decoding was late */
    bool is_streamed;  /* a playlist has it from a pipe or stream, whose delay must stay low */
};

enum source_status {
    SOURCE_READY,
    SOURCE_WAITING, /* not decoded yet */
    SOURCE_ENDED,
    SOURCE_FAILED, /* reported after the last valid frame; see source_error() */
};

#endif
