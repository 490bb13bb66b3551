add_unit_test(test_pins pins)

add_executable(fit_nexys4 fit_nexys4.c)
set_target_properties(fit_nexys4 PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(fit_nexys4 PRIVATE work_fit)

if(NOT TARGET media_test_support)
  return()
endif()
add_unit_test(test_intel_hex pins media_test_support)

if(NOT TARGET oled_system)
  return()
endif()
set(board ${PROJECT_SOURCE_DIR}/target/boards/nexys4)
get_directory_property(images DIRECTORY ${board} DEFINITION FIRMWARE_FOLDER)

function(add_script_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES TIMEOUT ${TEST_TIMEOUT})
endfunction()

foreach(bench bitmap i2c panel_bus registers uart)
  add_script_test(vhdl_${bench} ${CMAKE_CURRENT_SOURCE_DIR}/run_bench.sh ${bench}_bench)
endforeach()

add_unit_test(test_flash_store flash_model)
target_sources(test_flash_store PRIVATE ${board}/firmware/flash_store.c)

add_verilated_library(oledrgb_bitmap)
add_unit_test(test_bitmap oledrgb_bitmap pins models)

pkg_check_modules(UNICORN QUIET IMPORTED_TARGET unicorn>=2)
if(UNICORN_FOUND)
  add_unit_test(test_rv32_core oled_system media_test_support PkgConfig::UNICORN)
  target_sources(test_rv32_core PRIVATE rv32_program.c)
else()
  leave_out("the RV32 core's test" "libunicorn-dev")
endif()

find_program(YOSYS yosys)
if(YOSYS)
  add_script_test(synthesis_bitmap ${board}/synthesise.sh oledrgb_bitmap)
else()
  leave_out("the synthesis check" "yosys")
endif()

if(NOT TARGET nexys4-firmware)
  return()
endif()
add_script_test(vhdl_top ${CMAKE_CURRENT_SOURCE_DIR}/run_bench.sh top_bench
                ${CMAKE_CURRENT_SOURCE_DIR}/benches/primitives.vhd
                ${images}/nexys4-ssd1331.vhd ${board}/rtl/system/nexys4_top.vhd)

find_program(TCLSH tclsh)
if(TCLSH)
  add_script_test(test_bitstream ${CMAKE_CURRENT_SOURCE_DIR}/test_bitstream.sh
                  ${images}/nexys4-ssd1331.vhd)
else()
  leave_out("the Vivado script's test" "tcl")
endif()

find_program(PYTHON3 python3)
if(PYTHON3)
  add_script_test(test_xc7 ${CMAKE_CURRENT_SOURCE_DIR}/test_xc7.py)
  add_script_test(test_routing ${CMAKE_CURRENT_SOURCE_DIR}/test_routing.py ${images}
                  ${CMAKE_CURRENT_BINARY_DIR}/routing)
  set_tests_properties(test_xc7 test_routing PROPERTIES
                       ENVIRONMENT "PYTHONPATH=${board}/xc7;PYTHONDONTWRITEBYTECODE=1")
  set_tests_properties(test_routing PROPERTIES COST 1000)
else()
  leave_out("the open tools' tests" "python3")
endif()

add_library(nexys4_playing STATIC ../../support/playing.c)
target_link_libraries(nexys4_playing PUBLIC media_test_support)
target_compile_definitions(nexys4_playing PUBLIC
  OLEDSTREAM_PROGRAM="$<TARGET_FILE:oledstream>" FIRMWARE_FOLDER="${images}")
add_dependencies(nexys4_playing oledstream oledstream-nexys4-rtl nexys4-firmware)
add_unit_test(test_rtl_play nexys4_playing)
set_tests_properties(test_rtl_play PROPERTIES TIMEOUT ${TEST_TIMEOUT} COST 100)

add_unit_test(test_rtl_panels nexys4_playing)
set_tests_properties(test_rtl_panels PROPERTIES COST 50)

add_unit_test(test_rtl_healing driver_session)
run_beside_simulators(test_rtl_healing)

find_program(SIGROK_CLI sigrok-cli)
if(SIGROK_CLI)
  add_unit_test(test_rtl_waveform nexys4_playing proto)
else()
  leave_out("the waveform's test" "sigrok-cli")
endif()

add_test(NAME test_motion_size COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/test_motion_size.sh
         ${PROJECT_BINARY_DIR}/target/boards/nexys4/firmware/motion.elf)
