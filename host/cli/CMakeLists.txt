add_library(flags STATIC flags.c signals.c values.c)
target_compile_definitions(flags PRIVATE OLEDSTREAM_VERSION="${PROJECT_VERSION}")
target_link_libraries(flags PUBLIC sim term base)

add_executable(oledstream controls.c flash.c loopback.c oledstream.c operands.c settings.c show.c
  summary.c)
target_link_libraries(oledstream PRIVATE flags play connect flash)

add_executable(oledstream-sim oledstream_sim.c)
target_link_libraries(oledstream-sim PRIVATE flags port)

install(TARGETS oledstream oledstream-sim)
