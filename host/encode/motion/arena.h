/* Hands out the parts of one allocation. Laying the parts out with no base measures them, and
 * laying them out again over a copy of the allocation gives a working copy. */
#ifndef HOST_ENCODE_MOTION_ARENA_H
#define HOST_ENCODE_MOTION_ARENA_H

#include <stddef.h>
#include <stdint.h>

struct arena {
    uint8_t *base;
    size_t used;
};

static inline void *arena_take(struct arena *arena, int count, size_t size)
{
    enum {
        ALIGNMENT = 16
    };
    void *part = arena->base == NULL ? NULL : arena->base + arena->used;
    arena->used += ((size_t)count * size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    return part;
}

#endif
