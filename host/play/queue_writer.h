/* Writes the entries of proto/queue.h, and keeps them until they go to the link. */
#ifndef HOST_PLAY_QUEUE_WRITER_H
#define HOST_PLAY_QUEUE_WRITER_H

#include <stdbool.h>
#include <stddef.h>

#include "base/clock.h"

/* Start it zeroed. Others may read the fields down to `is_out_of_memory`. */
struct queue_writer {
    uint8_t *bytes;
    size_t count;
    bool is_out_of_memory; /* and entries have been lost */

    size_t capacity;
    bool has_time;
    int64_t last_ms;
};

/* These two return how many bytes they have added. */
size_t queue_write_payload(struct queue_writer *writer, uint8_t type, const uint8_t *payload,
                           size_t size);
size_t queue_write_time(struct queue_writer *writer, nanos time, bool ends_frame);

/* Removes bytes from the front. */
void queue_writer_drop(struct queue_writer *writer, size_t count);

/* Removes all, and no longer relies on the board having seen the last time. */
void queue_writer_clear(struct queue_writer *writer);

void queue_writer_free(struct queue_writer *writer);

#endif
