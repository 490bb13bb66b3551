#include "tests/media/heic_grid.h"

#include <stdlib.h>

#include "tests/media/workshop.h"

enum {
    TILES = 4,
    GRID_ID = TILES + 1, /* the tiles' IDs count from 1 */
    TILE_SIDE = 64,
    BOX_HEADER_SIZE = 8,
    ESSENTIAL = 0x80,
};

/* In the order in which they are written. */
enum property {
    CODEC_SETUP = 1,
    TILE_SIZE,
    GRID_SIZE,
    ROTATION
};

struct buffer {
    uint8_t bytes[4096];
    size_t size;
};

static void put_bytes(struct buffer *buffer, const void *bytes, size_t size)
{
    assert_true(buffer->size + size <= sizeof buffer->bytes);
    memcpy(buffer->bytes + buffer->size, bytes, size);
    buffer->size += size;
}

static void put(struct buffer *buffer, int size, size_t value)
{
    for (int i = size - 1; i >= 0; i--) {
        put_bytes(buffer, &(uint8_t){(uint8_t)(value >> 8 * i)}, 1);
    }
}

/* Returns the box's place, for end_box(). */
static size_t begin_box(struct buffer *buffer, const char *type)
{
    put(buffer, 4, 0);
    put_bytes(buffer, type, 4);
    return buffer->size - BOX_HEADER_SIZE;
}

static size_t begin_full_box(struct buffer *buffer, const char *type, size_t version)
{
    size_t box = begin_box(buffer, type);
    put(buffer, 4, version << 24);
    return box;
}

static void end_box(struct buffer *buffer, size_t box)
{
    size_t end = buffer->size;
    buffer->size = box;
    put(buffer, 4, end - box);
    buffer->size = end;
}

static struct buffer contents_of_box(const char *mp4, const char *type)
{
    size_t size = 0;
    uint8_t *bytes = read_file(mp4, &size);
    const uint8_t *name = memmem(bytes, size, type, 4);
    assert_non_null(name);
    struct buffer contents = {0};
    put_bytes(&contents, name + 4, (size_t)(name[-2] << 8 | name[-1]) - BOX_HEADER_SIZE);
    free(bytes);
    return contents;
}

static void put_items(struct buffer *file)
{
    size_t box = begin_full_box(file, "pitm", 0);
    put(file, 2, GRID_ID);
    end_box(file, box);

    size_t list = begin_full_box(file, "iinf", 0);
    put(file, 2, GRID_ID);
    for (size_t id = 1; id <= GRID_ID; id++) {
        box = begin_full_box(file, "infe", 2);
        put(file, 4, id << 16);
        put_bytes(file, id == GRID_ID ? "grid" : "hvc1", 5); /* with an empty name */
        end_box(file, box);
    }
    end_box(file, list);

    list = begin_full_box(file, "iref", 0);
    box = begin_box(file, "dimg");
    put(file, 2, GRID_ID);
    put(file, 2, TILES);
    for (size_t id = 1; id <= TILES; id++) {
        put(file, 2, id);
    }
    end_box(file, box);
    end_box(file, list);
}

static void put_properties(struct buffer *file, int turns)
{
    size_t properties = begin_box(file, "iprp");
    size_t list = begin_box(file, "ipco");
    size_t box = begin_box(file, "hvcC");
    struct buffer setup = contents_of_box("red.mp4", "hvcC");
    put_bytes(file, setup.bytes, setup.size);
    end_box(file, box);
    for (size_t tiles = 1; tiles <= 2; tiles++) {
        box = begin_full_box(file, "ispe", 0);
        put(file, 4, tiles * TILE_SIDE);
        put(file, 4, tiles * TILE_SIDE);
        end_box(file, box);
    }
    box = begin_box(file, "irot");
    put(file, 1, (size_t)turns);
    end_box(file, box);
    end_box(file, list);

    box = begin_full_box(file, "ipma", 0);
    put(file, 4, GRID_ID);
    for (size_t id = 1; id <= GRID_ID; id++) {
        put(file, 2, id);
        put(file, 1, 2);
        put(file, 1, id == GRID_ID ? GRID_SIZE : TILE_SIZE);
        put(file, 1, ESSENTIAL | (id == GRID_ID ? ROTATION : CODEC_SETUP));
    }
    end_box(file, box);
    end_box(file, properties);
}

/* Item i lies between places[i] and places[i + 1]. */
static void put_places(struct buffer *file, const size_t *places)
{
    size_t box = begin_full_box(file, "iloc", 0);
    put(file, 2, 0x4400); /* offsets and lengths have four bytes */
    put(file, 2, GRID_ID);
    for (size_t id = 1; id <= GRID_ID; id++) {
        put(file, 4, id << 16);
        put(file, 2, 1);
        put(file, 4, places[id - 1]);
        put(file, 4, places[id] - places[id - 1]);
    }
    end_box(file, box);
}

static void put_data(struct buffer *file, size_t *places)
{
    static const char *const tiles[TILES] = {"red.mp4", "lime.mp4", "blue.mp4", "white.mp4"};

    size_t box = begin_box(file, "mdat");
    for (size_t i = 0; i < TILES; i++) {
        ffmpeg("-f lavfi -i color=%.*s:s=64x64:d=0.04 -c:v libx265 -x265-params "
               "log-level=none:info=0 %s",
               (int)strcspn(tiles[i], "."), tiles[i], tiles[i]);
        struct buffer coded = contents_of_box(tiles[i], "mdat");
        places[i] = file->size;
        put_bytes(file, coded.bytes, coded.size);
    }
    places[TILES] = file->size;
    put(file, 4, 0x0101); /* one less than the rows and the columns */
    put(file, 2, 2 * TILE_SIDE);
    put(file, 2, 2 * TILE_SIDE);
    places[GRID_ID] = file->size;
    end_box(file, box);
}

void write_heic_grid(const char *path, int turns)
{
    struct buffer file = {0};
    size_t box = begin_box(&file, "ftyp");
    put_bytes(&file, "heic\0\0\0\0mif1heic", 16);
    end_box(&file, box);

    size_t places[GRID_ID + 1];
    put_data(&file, places);

    size_t meta = begin_full_box(&file, "meta", 0);
    box = begin_full_box(&file, "hdlr", 0);
    put_bytes(&file, (const char[21]){[4] = 'p', 'i', 'c', 't'}, 21);
    end_box(&file, box);
    put_items(&file);
    put_properties(&file, turns);
    put_places(&file, places);
    end_box(&file, meta);
    write_file(path, file.bytes, file.size);
}
