#include "media/file_kind.h"

#include <stdio.h>
#include <string.h>

#include "base/count.h"
#include "media/address.h"

enum {
    PATTERN_SIZE = 16
};

/* Each has a space on both sides. */
static const char *const extensions[] = {
    [FILE_PICTURE] =
        " avif bmp dds dib dpx exr hdr heic heif hif ico j2k jfif jp2 jpe jpeg jpg jxl "
        "mpo pam pbm pcx pfm pgm png pnm ppm psd qoi ras sgi svg svgz tga tif tiff "
        "wbmp webp xbm xpm xwd ",
    [FILE_VIDEO] =
        " 264 265 3g2 3gp amv apng asf av1 avi avifs bik dav divx dv f4v flc fli flv gif "
        "h264 h265 hevc ivf m1v m2t m2ts m2v m4v mjpeg mjpg mkv mov mp4 mpe mpeg mpg "
        "mts mxf nut obu ogm ogv qt rm rmvb smk tod ts vob webm wmv wtv y4m ",
    [FILE_SONG] = " aac ac3 aif aiff amr ape au caf dts eac3 flac m4a m4b mka mp2 mp3 mpc oga ogg "
                  "opus spx tta wav wma wv ",
    [FILE_LIST] = " m3u m3u8 ",
    [FILE_SUBTITLES] = " ass idx srt ssa sub sup vtt ",
};

enum file_kind file_kind_of(const char *path)
{
    size_t length;
    const char *extension = extension_of(path, &length);
    if (length == 0) {
        return FILE_OTHER;
    }
    char pattern[PATTERN_SIZE];
    snprintf(pattern, sizeof pattern, " %.*s ", (int)length, extension);
    for (size_t kind = FILE_PICTURE; kind < COUNT_OF(extensions); kind++) {
        if (strcasestr(extensions[kind], pattern) != NULL) {
            return (enum file_kind)kind;
        }
    }
    return FILE_OTHER;
}
