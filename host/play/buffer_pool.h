/* A fixed number of buffers of one size. The one that was given back last is taken first, so the
 * system supplies memory only for as many as are ever in use at once. */
#ifndef HOST_PLAY_BUFFER_POOL_H
#define HOST_PLAY_BUFFER_POOL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct buffer_pool {
    uint8_t *memory;
    size_t buffer_size;
    size_t never_taken;
    struct spare_buffer *spare;
};

/* False if memory ran out. */
bool buffer_pool_make(struct buffer_pool *pool, size_t count, size_t buffer_size);

/* One must be left. Its contents are undefined. */
void *buffer_pool_take(struct buffer_pool *pool);

void buffer_pool_give_back(struct buffer_pool *pool, void *buffer);

/* Frees the buffers that are taken, too. A zeroed pool is allowed. */
void buffer_pool_free(struct buffer_pool *pool);

#endif
