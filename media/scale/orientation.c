#include "media/scale/orientation.h"

#include <stdlib.h>
#include <string.h>

enum {
    DECIMAL = 10,
    /* Indices into a display matrix. */
    X_FROM_X = 0,
    Y_FROM_X = 1,
    X_FROM_Y = 3,
    Y_FROM_Y = 4,
    MATRIX_ENTRIES = 9,
    MATRIX_UNITY = 1 << 16,
};

/* The angle is rounded to the nearest multiple of 90 degrees. */
static struct orientation from_matrix(const int32_t *matrix)
{
    bool transpose = llabs(matrix[Y_FROM_X]) > llabs(matrix[X_FROM_X]);
    return (struct orientation){.transpose = transpose,
                                .flip_x = matrix[transpose ? X_FROM_Y : X_FROM_X] < 0,
                                .flip_y = matrix[transpose ? Y_FROM_X : Y_FROM_Y] < 0};
}

static struct orientation from_exif(const char *text)
{
    static const struct orientation orientations[] = {
        [2] = {.flip_x = true},
        [3] = {.flip_x = true, .flip_y = true},
        [4] = {.flip_y = true},
        [5] = {.transpose = true},
        [6] = {.transpose = true, .flip_x = true},
        [7] = {.transpose = true, .flip_x = true, .flip_y = true},
        [8] = {.transpose = true, .flip_y = true},
    };
    unsigned long code = strtoul(text, NULL, DECIMAL);
    return orientations[code < FF_ARRAY_ELEMS(orientations) ? code : 0];
}

void orientation_tag(AVFrame *frame, int exif_code)
{
    if (exif_code > 0) {
        av_dict_set_int(&frame->metadata, "Orientation", exif_code, 0);
    }
}

void orientation_update(struct orientation *orientation, const AVFrame *frame,
                        const int32_t *stream_matrix)
{
    const AVDictionaryEntry *exif = av_dict_get(frame->metadata, "Orientation", NULL, 0);
    const AVFrameSideData *side = av_frame_get_side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX);
    if (side != NULL) {
        *orientation = from_matrix((const int32_t *)side->data);
    } else if (exif != NULL) {
        *orientation = from_exif(exif->value);
    } else if (stream_matrix != NULL) {
        *orientation = from_matrix(stream_matrix);
    }
}

bool orientation_store(struct orientation orientation, AVFrame *frame)
{
    av_frame_remove_side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX);
    if (!orientation.transpose && !orientation.flip_x && !orientation.flip_y) {
        return true;
    }
    int32_t matrix[MATRIX_ENTRIES] = {0};
    matrix[orientation.transpose ? X_FROM_Y : X_FROM_X] =
        orientation.flip_x ? -MATRIX_UNITY : MATRIX_UNITY;
    matrix[orientation.transpose ? Y_FROM_X : Y_FROM_Y] =
        orientation.flip_y ? -MATRIX_UNITY : MATRIX_UNITY;
    AVFrameSideData *side =
        av_frame_new_side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX, sizeof matrix);
    if (side != NULL) {
        memcpy(side->data, matrix, sizeof matrix);
    }
    return side != NULL;
}

struct orientation orientation_of(const AVFrame *frame)
{
    const AVFrameSideData *side = av_frame_get_side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX);
    return side != NULL ? from_matrix((const int32_t *)side->data) : (struct orientation){0};
}
