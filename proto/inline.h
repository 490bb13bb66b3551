/* Firmware is compiled for size, and Arduino's IDE offers nothing else. These keep a decoder's
 * inner loops fast all the same. */
#ifndef PROTO_INLINE_H
#define PROTO_INLINE_H

#ifdef __GNUC__
#define ALWAYS_INLINE      inline __attribute__((always_inline))
#define NEVER_INLINE       __attribute__((noinline)) /* so that a loop has the registers to itself */
#define USUALLY(condition) __builtin_expect(condition, 1) /* its path then takes no jump */
#else
#define ALWAYS_INLINE inline
#define NEVER_INLINE
#define USUALLY(condition) (condition)
#endif

#endif
