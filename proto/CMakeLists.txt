add_library(proto STATIC bits.c crc32.c framing.c pages.c tiles.c)

# Apart, because a board without the RAM builds without it.
add_library(motion STATIC motion/decoder.c motion/mc.c motion/range_coder.c motion/render.c
  motion/idct.c motion/deblock.c motion/intra_pred.c motion/symbols.c motion/contexts.c
  motion/macroblock.c motion/stream.c motion/timeline.c motion/exact_decoder.c
  motion/exact_model.c motion/exact_row.c)
