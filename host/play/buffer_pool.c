#include "host/play/buffer_pool.h"

#include <assert.h>
#include <stdlib.h>

struct spare_buffer {
    struct spare_buffer *next;
};

bool buffer_pool_make(struct buffer_pool *pool, size_t count, size_t buffer_size)
{
    size_t unit = sizeof(max_align_t);
    size_t aligned_size = (buffer_size + unit - 1) / unit * unit;
    *pool = (struct buffer_pool){
        .memory = malloc(count * aligned_size), .buffer_size = aligned_size, .never_taken = count};
    return pool->memory != NULL;
}

void *buffer_pool_take(struct buffer_pool *pool)
{
    struct spare_buffer *spare = pool->spare;
    if (spare != NULL) {
        pool->spare = spare->next;
        return spare;
    }
    assert(pool->never_taken > 0);
    return pool->memory + --pool->never_taken * pool->buffer_size;
}

void buffer_pool_give_back(struct buffer_pool *pool, void *buffer)
{
    struct spare_buffer *spare = buffer;
    spare->next = pool->spare;
    pool->spare = spare;
}

void buffer_pool_free(struct buffer_pool *pool)
{
    free(pool->memory);
}
