add_subdirectory(models)
add_subdirectory(pins)

add_library(wire STATIC remote/ipc.c wire.c)
target_link_libraries(wire PUBLIC base)

# For the programs that run real firmware images.
add_library(serve STATIC remote/serve.c)
target_link_libraries(serve PUBLIC wire)

add_library(sim STATIC ${FIRMWARE_SOURCES} ${PRESENTER_SOURCES} ../core/motion_player.c
  belief.c catalogue.c faults.c knob_script.c modelled.c modelled_i2c.c noise.c remote/remote.c sim.c)
target_compile_definitions(sim PRIVATE BOARD_IS_MODELLED)
target_link_libraries(sim PUBLIC models pins wire motion proto base)
