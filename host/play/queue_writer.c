#include "host/play/queue_writer.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "proto/bytes.h"
#include "proto/queue.h"

enum {
    FIRST_CAPACITY = 1 << 16
};

static size_t append(struct queue_writer *writer, const uint8_t *bytes, size_t count)
{
    if (writer->count + count > writer->capacity) {
        size_t capacity = FIRST_CAPACITY + 2 * writer->capacity;
        uint8_t *larger = realloc(writer->bytes, capacity);
        if (larger == NULL) {
            writer->is_out_of_memory = true;
            return 0;
        }
        writer->bytes = larger;
        writer->capacity = capacity;
    }
    memcpy(writer->bytes + writer->count, bytes, count);
    writer->count += count;
    return count;
}

size_t queue_write_payload(struct queue_writer *writer, uint8_t type, const uint8_t *payload,
                           size_t size)
{
    size_t kind = QUEUE_IS_PAYLOAD | (size_t)(type - MESSAGE_FIRST_OF_STREAM) << QUEUE_CODEC_SHIFT;
    uint8_t head[] = {(uint8_t)(kind | size), 0};
    size_t head_size = 1;
    if (size >= QUEUE_LONG_SIZE) {
        size_t excess = size - QUEUE_LONG_SIZE;
        head[0] = (uint8_t)(kind | (QUEUE_LONG_SIZE + (excess >> CHAR_BIT)));
        head[head_size++] = (uint8_t)excess;
    }
    size_t added = append(writer, head, head_size);
    return added + append(writer, payload, size);
}

size_t queue_write_time(struct queue_writer *writer, nanos time, bool ends_frame)
{
    int64_t ms = time / MILLISECOND;
    int64_t steps = (ms - writer->last_ms + QUEUE_STEP_MS / 2) / QUEUE_STEP_MS;
    steps = steps > 0 ? steps : 0; /* passes are shown in order anyway */
    uint8_t entry[QUEUE_MAX_HEAD] = {ends_frame ? QUEUE_ENDS_FRAME : 0};
    if (writer->has_time && steps < QUEUE_WHOLE_TIME) {
        entry[0] |= (uint8_t)steps;
        writer->last_ms += steps * QUEUE_STEP_MS;
        return append(writer, entry, 1);
    }
    entry[0] |= QUEUE_WHOLE_TIME;
    put_u32(entry + 1, (uint32_t)ms);
    writer->has_time = true;
    writer->last_ms = ms;
    return append(writer, entry, sizeof entry);
}

void queue_writer_drop(struct queue_writer *writer, size_t count)
{
    writer->count -= count;
    memmove(writer->bytes, writer->bytes + count, writer->count);
}

void queue_writer_clear(struct queue_writer *writer)
{
    writer->count = 0;
    writer->has_time = false;
}

void queue_writer_free(struct queue_writer *writer)
{
    free(writer->bytes);
}
