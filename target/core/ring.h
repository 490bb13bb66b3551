/* A first-in, first-out buffer of bytes. */
#ifndef TARGET_CORE_RING_H
#define TARGET_CORE_RING_H

#include <stddef.h>
#include <stdint.h>

/* Set the first two fields, and zero the rest. */
struct ring {
    uint8_t *bytes;
    size_t size;
    size_t first;
    size_t count;
};

static inline size_t ring_room(const struct ring *ring)
{
    return ring->size - ring->count;
}

/* There must be room. */
void ring_put(struct ring *ring, const void *bytes, size_t count);

/* For these three, it must hold that many bytes. */
void ring_peek(const struct ring *ring, void *bytes, size_t count);
void ring_drop(struct ring *ring, size_t count);
void ring_take(struct ring *ring, void *bytes, size_t count);

#endif
