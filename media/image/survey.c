#include "media/image/survey.h"

#include <libavutil/intreadwrite.h>
#include <string.h>

#include "base/count.h"
#include "media/source_types.h"

#define EXIF_PREFIX      "Exif\0" /* and one more zero */
#define NEED_PROFILE     "a colour profile"
#define NEED_ORIENTATION "an orientation tag"

/* For string literals, which may hold zeros. */
#define BEGINS(bytes, text)      (memcmp((bytes), (text), sizeof(text) - 1) == 0)
#define FIND(bytes, size, text)  ((const uint8_t *)memmem((bytes), (size), (text), sizeof(text) - 1))
#define HOLDS(bytes, size, text) (FIND(bytes, size, text) != NULL)

enum {
    HEAD_SIZE = 4096, /* how much of a file or of a segment is looked at */
    LARGE_PIXELS = 4096 * 4096,
    MAX_SEGMENTS = 4096, /* in a header */
};

struct head {
    uint8_t bytes[HEAD_SIZE + 1]; /* filled up with zeros */
    size_t size;
};

static struct head read_head(AVIOContext *io, int64_t size)
{
    struct head head = {0};
    int count = avio_read(io, head.bytes, (int)av_clip64(size, 0, HEAD_SIZE));
    head.size = (size_t)FFMAX(count, 0);
    return head;
}

static bool seek_to(AVIOContext *io, int64_t offset)
{
    return avio_seek(io, offset, SEEK_SET) == offset;
}

/* The standard profile changes nothing, and most photos that have a profile have this one. Its name
 * is in ASCII or UTF-16. */
static bool names_srgb(const struct head *head)
{
    return HOLDS(head->bytes, head->size, "sRGB IEC61966-2") ||
           HOLDS(head->bytes, head->size, "s\0R\0G\0B\0 \0I\0E\0C");
}

enum jpeg_marker {
    JPEG_SOF_BASELINE = 0xC0,
    JPEG_SOF_EXTENDED = 0xC1,
    JPEG_SOF_PROGRESSIVE = 0xC2,
    JPEG_SOF_ARITHMETIC = 0xC9,
    JPEG_SOF_ARITHMETIC_PROGRESSIVE = 0xCA,
    JPEG_SOS = 0xDA,
    JPEG_APP1 = 0xE1,
    JPEG_APP2 = 0xE2,
    JPEG_FILL = 0xFF,
};

static void survey_jpeg_frame(struct survey *survey, int marker, const struct head *segment)
{
    enum {
        HEIGHT_AT = 1,
        WIDTH_AT = 3,
        COMPONENTS_AT = 5
    };

    int components = segment->bytes[COMPONENTS_AT];
    survey->height = AV_RB16(segment->bytes + HEIGHT_AT);
    survey->width = AV_RB16(segment->bytes + WIDTH_AT);
    survey->is_grey = components == 1;
    survey->is_streamed =
        marker != JPEG_SOF_PROGRESSIVE && marker != JPEG_SOF_ARITHMETIC_PROGRESSIVE;
    if (marker >= JPEG_SOF_ARITHMETIC) {
        survey->need = "arithmetic coding";
    } else if (components > CHANNELS) {
        survey->need = "CMYK colours";
    }
}

static void survey_jpeg_segment(struct survey *survey, int marker, const struct head *segment)
{
    switch (marker) {
    case JPEG_SOF_BASELINE:
    case JPEG_SOF_EXTENDED:
    case JPEG_SOF_PROGRESSIVE:
    case JPEG_SOF_ARITHMETIC:
    case JPEG_SOF_ARITHMETIC_PROGRESSIVE:
        survey_jpeg_frame(survey, marker, segment);
        break;
    case JPEG_APP1:
        survey->has_exif |= BEGINS(segment->bytes, EXIF_PREFIX);
        break;
    case JPEG_APP2:
        survey->has_attachments |= BEGINS(segment->bytes, "MPF\0");
        if (BEGINS(segment->bytes, "ICC_PROFILE\0\1") && !names_srgb(segment)) {
            survey->need = NEED_PROFILE;
        }
        break;
    default:
        break;
    }
}

static void survey_jpeg(struct survey *survey, AVIOContext *io)
{
    int64_t offset = sizeof(uint16_t);
    for (int i = 0; i < MAX_SEGMENTS && seek_to(io, offset) && avio_r8(io) == JPEG_FILL; i++) {
        int marker = avio_r8(io);
        if (marker == JPEG_SOS) {
            return;
        }
        if (marker == JPEG_FILL) {
            offset++;
            continue;
        }
        offset = avio_tell(io);
        offset += avio_rb16(io); /* a length counts its own bytes */
        struct head segment = read_head(io, offset - avio_tell(io));
        survey_jpeg_segment(survey, marker, &segment);
    }
}

enum tiff_tag {
    TIFF_COMPRESSION = 259,
    TIFF_PHOTOMETRIC = 262,
    TIFF_ORIENTATION = 274,
    TIFF_PLANAR_CONFIGURATION = 284,
    TIFF_TILE_WIDTH = 322,
    TIFF_ICC_PROFILE = 34675,
};

struct tiff_fields {
    bool is_classic; /* rather than BigTIFF, whose fields are not read */
    unsigned compression;
    unsigned photometric;
    unsigned orientation;
    bool has_planes;
    bool has_tiles;
    bool has_profile;
};

/* `value` is meaningful only for a field that holds one 16-bit number. */
static void take_tiff_field(struct tiff_fields *fields, unsigned tag, unsigned value)
{
    fields->compression = tag == TIFF_COMPRESSION ? value : fields->compression;
    fields->photometric = tag == TIFF_PHOTOMETRIC ? value : fields->photometric;
    fields->orientation = tag == TIFF_ORIENTATION ? value : fields->orientation;
    fields->has_planes |= tag == TIFF_PLANAR_CONFIGURATION && value > 1;
    fields->has_tiles |= tag == TIFF_TILE_WIDTH;
    fields->has_profile |= tag == TIFF_ICC_PROFILE;
}

/* Reads the first directory of a TIFF file, or of EXIF data, that begins at `start`. */
static struct tiff_fields read_tiff_fields(AVIOContext *io, int64_t start)
{
    enum {
        CLASSIC_VERSION = 42,
        TYPE_AND_COUNT_SIZE = 6
    };

    bool is_big_endian = seek_to(io, start) && avio_rb16(io) == AV_RB16("MM");
    unsigned (*read16)(AVIOContext *) = is_big_endian ? avio_rb16 : avio_rl16;
    unsigned (*read32)(AVIOContext *) = is_big_endian ? avio_rb32 : avio_rl32;
    struct tiff_fields fields = {.is_classic = read16(io) == CLASSIC_VERSION};
    unsigned count = fields.is_classic && seek_to(io, start + read32(io)) ? read16(io) : 0;
    for (unsigned i = 0; i < count && !avio_feof(io); i++) {
        unsigned tag = read16(io);
        avio_skip(io, TYPE_AND_COUNT_SIZE);
        take_tiff_field(&fields, tag, read16(io));
        read16(io);
    }
    return fields;
}

static const char *need_of_tiff(const struct tiff_fields *fields)
{
    enum {
        OLD_JPEG = 6,
        JPEG = 7,
        LAST_RGB_PHOTOMETRIC = 3,
        YCBCR = 6,
    };

    if (!fields->is_classic) {
        return "the BigTIFF format";
    }
    if (fields->compression == OLD_JPEG || fields->compression == JPEG) {
        return "JPEG inside TIFF";
    }
    if (fields->photometric > LAST_RGB_PHOTOMETRIC && fields->photometric != YCBCR) {
        return "colours that are not RGB";
    }
    if (fields->orientation > 1) {
        return NEED_ORIENTATION;
    }
    if (fields->has_tiles) {
        return "tiles";
    }
    return fields->has_profile ? NEED_PROFILE : NULL;
}

static void survey_tiff(struct survey *survey, AVIOContext *io)
{
    struct tiff_fields fields = read_tiff_fields(io, 0);
    survey->is_streamed = true;
    survey->need = need_of_tiff(&fields);
    survey->has_tiled_planes = fields.has_tiles && fields.has_planes;
}

/* Some programs write the EXIF data after the pixels, which are passed only if they are in memory.
 */
static void survey_png(struct survey *survey, AVIOContext *io)
{
    enum {
        SIGNATURE_SIZE = 8,
        CRC_SIZE = 4,
        HEIGHT_AT = 4,
        INTERLACE_AT = 12
    };

    bool is_animated = false;
    int64_t offset = SIGNATURE_SIZE;
    for (int i = 0; i < MAX_SEGMENTS && seek_to(io, offset) && !avio_feof(io); i++) {
        int64_t size = avio_rb32(io);
        unsigned type = avio_rl32(io);
        int64_t start = avio_tell(io);
        offset = start + size + CRC_SIZE;
        bool is_pixels = type == MKTAG('I', 'D', 'A', 'T');
        if (type == MKTAG('I', 'E', 'N', 'D') || (is_pixels && io->read_packet != NULL)) {
            break;
        }
        struct head chunk = read_head(io, is_pixels ? 0 : size);
        if (type == MKTAG('I', 'H', 'D', 'R')) {
            survey->width = AV_RB32(chunk.bytes);
            survey->height = AV_RB32(chunk.bytes + HEIGHT_AT);
            survey->is_streamed = chunk.bytes[INTERLACE_AT] == 0;
        } else if (type == MKTAG('i', 'C', 'C', 'P') && !names_srgb(&chunk)) {
            survey->need = NEED_PROFILE;
        } else if (type == MKTAG('e', 'X', 'I', 'f')) {
            start += BEGINS(chunk.bytes, EXIF_PREFIX) ? (int64_t)sizeof EXIF_PREFIX : 0;
            survey->orientation = (int)read_tiff_fields(io, start).orientation;
        }
        is_animated |= type == MKTAG('a', 'c', 'T', 'L');
    }
    if (is_animated) { /* libvips would show only the first frame of an APNG */
        *survey = (struct survey){.orientation = survey->orientation};
    }
}

static void survey_webp(struct survey *survey, const struct head *head)
{
    enum {
        CHUNK_AT = 12,
        DATA_AT = 20,
        LOSSY_SIZE_AT = DATA_AT + 6,
        LOSSLESS_SIZE_AT = DATA_AT + 1,
        CANVAS_WIDTH_AT = DATA_AT + 4,
        CANVAS_HEIGHT_AT = DATA_AT + 7,
        SIDE_BITS = 14,
        SIDE_MASK = (1 << SIDE_BITS) - 1,
        HAS_ANIMATION = 0x02,
        HAS_EXIF = 0x08,
        HAS_PROFILE = 0x20,
    };

    const uint8_t *bytes = head->bytes;
    if (BEGINS(bytes + CHUNK_AT, "VP8 ")) {
        survey->width = AV_RL16(bytes + LOSSY_SIZE_AT) & SIDE_MASK;
        survey->height = AV_RL16(bytes + LOSSY_SIZE_AT + sizeof(uint16_t)) & SIDE_MASK;
        return;
    }
    if (BEGINS(bytes + CHUNK_AT, "VP8L")) {
        survey->width = (AV_RL32(bytes + LOSSLESS_SIZE_AT) & SIDE_MASK) + 1;
        survey->height = (AV_RL32(bytes + LOSSLESS_SIZE_AT) >> SIDE_BITS & SIDE_MASK) + 1;
        return;
    }
    survey->width = AV_RL24(bytes + CANVAS_WIDTH_AT) + 1;
    survey->height = AV_RL24(bytes + CANVAS_HEIGHT_AT) + 1;
    if (bytes[DATA_AT] & HAS_ANIMATION) {
        survey->need = "a WebP animation";
    } else if (bytes[DATA_AT] & HAS_PROFILE && !names_srgb(head)) {
        survey->need = NEED_PROFILE;
    } else if (bytes[DATA_AT] & HAS_EXIF) {
        survey->need = NEED_ORIENTATION;
    }
}

/* A sequence is video, which FFmpeg plays and libvips does not. */
static bool is_heif_still(const struct head *head)
{
    static const char *const brands[] = {"ftypheic", "ftypheix", "ftypheim",
                                         "ftypheis", "ftypmif1", "ftypavif"};

    size_t box_size = FFMIN(AV_RB32(head->bytes), head->size);
    for (size_t i = 0; i < COUNT_OF(brands); i++) {
        if (memcmp(head->bytes + sizeof(uint32_t), brands[i], strlen(brands[i])) == 0) {
            return !HOLDS(head->bytes, box_size, "avis");
        }
    }
    return false;
}

/* The main picture's properties come first. */
static void survey_heif(struct survey *survey, const struct head *head)
{
    survey->need = "a HEIC or AVIF picture";
    const uint8_t *box = FIND(head->bytes, HEAD_SIZE - sizeof(uint32_t), "colrnclx");
    if (box != NULL) {
        const uint8_t *tags = box + strlen("colrnclx");
        survey->primaries = AV_RB16(tags);
        survey->transfer = AV_RB16(tags + sizeof(uint16_t));
    }
}

/* Passes over XML's declarations and comments. NULL if the text ends among them. */
static const char *first_element(const char *text)
{
    while (text != NULL) {
        text += strspn(text, " \t\r\n");
        if (!av_strstart(text, "<?", NULL) && !av_strstart(text, "<!", NULL)) {
            return text;
        }
        bool has_subset = text[strcspn(text, "[>")] == '[';
        const char *end = av_strstart(text, "<!--", NULL) ? "-->" : has_subset ? "]>" : ">";
        text = strstr(text, end);
        text = text != NULL ? text + strlen(end) : NULL;
    }
    return NULL;
}

/* Where the root element cannot be seen, the name decides. */
static bool is_svg(const struct head *head, const char *name)
{
    const char *text = (const char *)head->bytes;
    bool is_coded =
        BEGINS(text, "\x1F\x8B") || BEGINS(text, "\xFF\xFE") || BEGINS(text, "\xFE\xFF");
    av_strstart(text, "\xEF\xBB\xBF", &text);
    const char *root = is_coded ? NULL : first_element(text);
    if (root == NULL || *root == '\0') {
        return head->size > 0 && av_match_ext(name, "svgz,svg");
    }
    const char *name_end = root + strcspn(root, " \t\r\n/>");
    const char *prefix_end = memchr(root, ':', (size_t)(name_end - root));
    const char *local = (prefix_end != NULL ? prefix_end : root) + 1;
    return *root == '<' && local + strlen("svg") == name_end && av_strstart(local, "svg", NULL);
}

enum {
    ICO_COUNT_AT = 4,
    ICO_ENTRIES_AT = 6,
    ICO_ENTRY_SIZE = 16,
};

/* The signature is weak: a TGA picture, or a QuickTime box of 256 bytes, begins alike. */
static bool is_ico(const struct head *head)
{
    return BEGINS(head->bytes, "\0\0\1\0") && head->bytes[ICO_COUNT_AT] > 0 &&
           head->bytes[ICO_COUNT_AT + 1] == 0;
}

static void survey_ico(struct survey *survey, const struct head *head)
{
    enum {
        DEPTH_AT = 6,
        MAX_SIDE = 256 /* which is stored as 0 */
    };

    int64_t best = 0;
    for (int i = 0; i < head->bytes[ICO_COUNT_AT]; i++) {
        const uint8_t *entry = head->bytes + ICO_ENTRIES_AT + i * ICO_ENTRY_SIZE;
        int64_t pixels = (entry[0] ? entry[0] : MAX_SIDE) * (entry[1] ? entry[1] : MAX_SIDE);
        int64_t merit = pixels * (UINT8_MAX + 1) + entry[DEPTH_AT];
        if (merit > best) {
            best = merit;
            survey->largest_icon = i;
        }
    }
}

static struct survey survey_stream(AVIOContext *io, const char *name)
{
    struct survey survey = {0};
    const struct head head = read_head(io, HEAD_SIZE);
    const uint8_t *bytes = head.bytes;
    if (BEGINS(bytes, "\xFF\xD8\xFF")) {
        survey.format = IMAGE_JPEG;
        survey_jpeg(&survey, io);
    } else if (BEGINS(bytes, "\x89PNG\r\n\x1A\n")) {
        survey.format = IMAGE_PNG;
        survey_png(&survey, io);
    } else if (BEGINS(bytes, "RIFF") && BEGINS(bytes + sizeof(uint64_t), "WEBP")) {
        survey.format = IMAGE_WEBP;
        survey_webp(&survey, &head);
    } else if (BEGINS(bytes, "II*\0") || BEGINS(bytes, "MM\0*") || BEGINS(bytes, "II+\0") ||
               BEGINS(bytes, "MM\0+")) {
        survey.format = IMAGE_TIFF;
        survey_tiff(&survey, io);
    } else if (is_heif_still(&head)) {
        survey.format = IMAGE_HEIF;
        survey_heif(&survey, &head);
    } else if (is_svg(&head, name)) {
        survey = (struct survey){.format = IMAGE_SVG, .need = "an SVG drawing"};
    } else if (is_ico(&head)) {
        survey.format = IMAGE_ICO;
        survey_ico(&survey, &head);
    }
    if (survey.width > SOURCE_MAX_SIDE || survey.height > SOURCE_MAX_SIDE) {
        survey.need = "a side longer than 8K";
    }
    return survey;
}

static struct survey survey_bytes(uint8_t *bytes, int size, const char *name)
{
    struct survey survey = {0};
    /* With no function to read by, the buffer is all that there is, and is never written to. */
    AVIOContext *io = avio_alloc_context(bytes, size, 0, NULL, NULL, NULL, NULL);
    if (io != NULL) {
        survey = survey_stream(io, name);
    }
    avio_context_free(&io);
    return survey;
}

struct survey survey_file(AVIOContext *io, const char *name)
{
    if (!(io->seekable & AVIO_SEEKABLE_NORMAL)) {
        return survey_bytes(io->buf_ptr, (int)(io->buf_end - io->buf_ptr), name);
    }
    struct survey survey = survey_stream(io, name);
    seek_to(io, 0);
    return survey;
}

struct survey survey_packet(const AVPacket *packet)
{
    return survey_bytes(packet->data, packet->size, "");
}

bool survey_is_large(const struct survey *survey)
{
    return survey->height > 0 && survey->width > LARGE_PIXELS / survey->height;
}

/* FFmpeg decodes only about half of the kinds of TIFF, and is silent about many of the rest. */
bool survey_wants_libvips(const struct survey *survey)
{
    return survey->need != NULL || survey->format == IMAGE_TIFF || survey_is_large(survey);
}
