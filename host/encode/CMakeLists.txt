add_library(encode STATIC codecs.c dual_encoder.c frame_budget.c shadow.c resources.c
  pages/encoder.c pages/writer.c
  tiles/encoder.c tiles/fit.c tiles/lookahead.c tiles/mode_decision.c tiles/rows.c
  tiles/writer.c
  motion/encoder.c motion/frame.c motion/lookahead.c motion/me_cost.c motion/mode_decision.c
  motion/motion_search.c motion/mv_field.c motion/packets.c motion/quantise.c
  motion/range_encoder.c motion/rate_control.c motion/temporal_filter.c motion/tokens.c
  motion/buffer_plan.c motion/mb_error.c motion/mbtree.c motion/schedule.c motion/target.c
  motion/macroblock.c motion/trellis.c
  exact_choice.c motion/exact_pass.c motion/exact_rect.c motion/exact_search.c)
target_link_libraries(encode PUBLIC motion proto base Threads::Threads)

# tiles/fit.c again, for another vector width. The encoder picks one when it runs.
function(add_tile_fit name lanes)
  add_library(${name} OBJECT tiles/fit.c)
  target_compile_definitions(${name} PRIVATE TILE_FIT_NAME=${name} LANES=${lanes})
  target_compile_options(${name} PRIVATE ${ARGN})
  target_sources(encode PRIVATE $<TARGET_OBJECTS:${name}>)
endfunction()

add_tile_fit(tile_fit_plain 1)
include(CheckSymbolExists)
check_symbol_exists(__x86_64__ "" OLEDSTREAM_X86_64)
if(OLEDSTREAM_X86_64)
  add_tile_fit(tile_fit_avx2 8 -mavx2)
endif()
