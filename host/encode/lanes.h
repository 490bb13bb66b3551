/* Arithmetic on LANES numbers at once, through the vector extensions of GCC and Clang. A comparison
 * gives a mask: all ones where it holds. */
#ifndef HOST_ENCODE_LANES_H
#define HOST_ENCODE_LANES_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#ifndef LANES
#define LANES 4
#endif

typedef float floats __attribute__((vector_size(LANES * sizeof(float))));
typedef int32_t ints __attribute__((vector_size(LANES * sizeof(int32_t))));
typedef uint32_t words __attribute__((vector_size(LANES * sizeof(uint32_t))));

static inline floats all_floats(float value)
{
    return (floats){0} + value;
}

static inline ints all_ints(int32_t value)
{
    return (ints){0} + value;
}

static inline floats to_floats(ints value)
{
    return __builtin_convertvector(value, floats);
}

/* Towards zero. */
static inline ints to_ints(floats value)
{
    return __builtin_convertvector(value, ints);
}

/* The same, for whole numbers of less than 2^22 either way. WebAssembly's conversion saturates,
 * which takes seven instructions on x86, so there they are added into a float's mantissa. */
static inline ints whole_to_ints(floats value)
{
#ifdef __wasm__
    const floats bias = all_floats(0x1.8p23F);
    return (ints)(value + bias) - (ints)bias;
#else
    return to_ints(value);
#endif
}

static inline ints pick_ints(ints mask, ints yes, ints no)
{
    return (yes & mask) | (no & ~mask);
}

static inline floats pick_floats(ints mask, floats yes, floats no)
{
    return (floats)pick_ints(mask, (ints)yes, (ints)no);
}

static inline floats min_floats(floats a, floats b)
{
    return pick_floats(a < b, a, b);
}

static inline floats max_floats(floats a, floats b)
{
    return pick_floats(a > b, a, b);
}

static inline floats clamp_floats(floats value, float min, float max)
{
    return min_floats(max_floats(value, all_floats(min)), all_floats(max));
}

static inline ints min_ints(ints a, ints b)
{
    return pick_ints(a < b, a, b);
}

static inline ints max_ints(ints a, ints b)
{
    return pick_ints(a > b, a, b);
}

/* Rounded down, of a number from 1 up: it is a float's exponent. */
static inline ints log2_ints(ints value)
{
    enum {
        MANTISSA_BITS = 23,
        EXPONENT_BIAS = 127,
    };
    return ((ints)to_floats(value) >> MANTISSA_BITS) - EXPONENT_BIAS;
}

static inline bool any_lane(ints mask)
{
    int32_t any = 0;
    for (int lane = 0; lane < LANES; lane++) {
        any |= mask[lane];
    }
    return any != 0;
}

static inline ints load_ints(const int32_t *from)
{
    ints value;
    memcpy(&value, from, sizeof value);
    return value;
}

static inline floats load_floats(const float *from)
{
    floats value;
    memcpy(&value, from, sizeof value);
    return value;
}

static inline void store_ints(int32_t *to, ints value)
{
    memcpy(to, &value, sizeof value);
}

static inline void store_words(uint32_t *to, words value)
{
    memcpy(to, &value, sizeof value);
}

static inline void store_floats(float *to, floats value)
{
    memcpy(to, &value, sizeof value);
}

#endif
