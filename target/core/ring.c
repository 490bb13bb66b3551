#include "target/core/ring.h"

#include "proto/precondition.h"

static size_t wrapped(const struct ring *ring, size_t at)
{
    return at < ring->size ? at : at - ring->size;
}

/* How many of `count` bytes lie between `at` and the end of the memory. */
static size_t before_end(const struct ring *ring, size_t at, size_t count)
{
    return count < ring->size - at ? count : ring->size - at;
}

void ring_put(struct ring *ring, const void *bytes, size_t count)
{
    PRECONDITION(count <= ring_room(ring));
    size_t at = wrapped(ring, ring->first + ring->count);
    size_t part = before_end(ring, at, count);
    __builtin_memcpy(ring->bytes + at, bytes, part);
    __builtin_memcpy(ring->bytes, (const uint8_t *)bytes + part, count - part);
    ring->count += count;
}

void ring_peek(const struct ring *ring, void *bytes, size_t count)
{
    PRECONDITION(count <= ring->count);
    size_t part = before_end(ring, ring->first, count);
    __builtin_memcpy(bytes, ring->bytes + ring->first, part);
    __builtin_memcpy((uint8_t *)bytes + part, ring->bytes, count - part);
}

void ring_drop(struct ring *ring, size_t count)
{
    PRECONDITION(count <= ring->count);
    ring->first = wrapped(ring, ring->first + count);
    ring->count -= count;
}

void ring_take(struct ring *ring, void *bytes, size_t count)
{
    ring_peek(ring, bytes, count);
    ring_drop(ring, count);
}
