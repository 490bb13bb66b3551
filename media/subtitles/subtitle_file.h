/* Subtitles in a file of their own: SubRip, WebVTT or ASS, in any usual encoding. */
#ifndef MEDIA_SUBTITLES_SUBTITLE_FILE_H
#define MEDIA_SUBTITLES_SUBTITLE_FILE_H

#include <stddef.h>

#include "base/error.h"
#include "media/source_types.h"
#include "media/subtitles/cues.h"

/* `path` may be an address. Fails if the file has no cue. */
bool subtitle_file_read(const char *path, const struct source_options *options, struct cues *cues,
                        struct error *error);

/* Finds clip.srt or clip.en.srt beside clip.mp4, and returns its path for the caller to free, or
 * NULL. `*rank` is as from language_rank(). */
char *subtitle_file_find(const char *video, const char *languages, int *rank);

/* Returns 0 unless the language is in the list, which has commas between them and may be NULL. The
 * earlier it is there, the higher the rank. */
int language_rank(const char *languages, const char *language, size_t length);

#endif
