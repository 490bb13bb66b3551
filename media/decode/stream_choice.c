#include "media/decode/stream_choice.h"

#include <string.h>

enum rank {
    RANK_NONE,
    RANK_OTHER_ART,
    RANK_FRONT_COVER,
    RANK_PICTURE,
    RANK_DEFAULT_PICTURE,
    RANK_VIDEO,
    RANK_DEFAULT_VIDEO,
};

static enum rank rank_of_art(const AVStream *stream)
{
    const AVDictionaryEntry *kind = av_dict_get(stream->metadata, "comment", NULL, 0);
    if (stream->attached_pic.size == 0) {
        return RANK_NONE;
    }
    return kind != NULL && strcmp(kind->value, "Cover (front)") == 0 ? RANK_FRONT_COVER
                                                                     : RANK_OTHER_ART;
}

static enum rank rank_of(const AVStream *stream)
{
    if (stream->codecpar->codec_type != AVMEDIA_TYPE_VIDEO) {
        return RANK_NONE;
    }
    if (stream->disposition & (AV_DISPOSITION_ATTACHED_PIC | AV_DISPOSITION_TIMED_THUMBNAILS)) {
        return rank_of_art(stream);
    }
    enum AVCodecID codec = stream->codecpar->codec_id;
    bool is_picture_codec =
        codec == AV_CODEC_ID_PNG || codec == AV_CODEC_ID_MJPEG || codec == AV_CODEC_ID_BMP;
    bool is_default = (stream->disposition & AV_DISPOSITION_DEFAULT) != 0;
    if (stream->nb_frames == 1 || (stream->nb_frames == 0 && is_picture_codec)) {
        return is_default ? RANK_DEFAULT_PICTURE : RANK_PICTURE;
    }
    return is_default ? RANK_DEFAULT_VIDEO : RANK_VIDEO;
}

AVStream *stream_choose(const AVFormatContext *container, int favourite)
{
    AVStream *best = NULL;
    enum rank best_rank = RANK_NONE;
    for (unsigned i = 0; i < container->nb_streams; i++) {
        AVStream *stream = container->streams[i];
        enum rank rank = rank_of(stream);
        if (rank > best_rank || (best != NULL && rank == best_rank && stream->index == favourite)) {
            best_rank = rank;
            best = stream;
        }
    }
    return best;
}

bool stream_has_audio(const AVFormatContext *container)
{
    for (unsigned i = 0; i < container->nb_streams; i++) {
        if (container->streams[i]->codecpar->codec_type == AVMEDIA_TYPE_AUDIO) {
            return true;
        }
    }
    return false;
}
