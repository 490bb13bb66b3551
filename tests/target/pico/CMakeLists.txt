add_unit_test(test_pico_link)
target_sources(test_pico_link PRIVATE ${PROJECT_SOURCE_DIR}/target/boards/pico/firmware/link.c)

add_executable(fit_pico fit_pico.c)
set_target_properties(fit_pico PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(fit_pico PRIVATE work_fit)

if(NOT TARGET oledstream-pico-emu)
  return()
endif()

add_unit_test(test_pico_play media_test_support)
target_sources(test_pico_play PRIVATE ../../support/playing.c)
target_compile_definitions(test_pico_play PRIVATE OLEDSTREAM_PROGRAM="$<TARGET_FILE:oledstream>")
set_tests_properties(test_pico_play PROPERTIES COST 60)

add_unit_test(test_pico_image driver_session media_test_support)
run_beside_simulators(test_pico_image)

foreach(test test_pico_play test_pico_image)
  target_compile_definitions(${test} PRIVATE FIRMWARE_FOLDER="${PROJECT_BINARY_DIR}/firmware")
  add_dependencies(${test} oledstream oledstream-pico-emu pico-firmware pico2-firmware)
endforeach()
