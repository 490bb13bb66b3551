add_test(NAME test_flash_uno COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/test_flash.sh
         ${PROJECT_SOURCE_DIR}/target/boards/uno/flash.sh)
set_tests_properties(test_flash_uno PROPERTIES ENVIRONMENT "PATH=${PROJECT_BINARY_DIR}:$ENV{PATH}")

if(NOT TARGET uno-firmware OR NOT TARGET uno_avr)
  return()
endif()

foreach(name FIRMWARE_FOLDER FIRMWARE_PANELS)
  get_directory_property(${name} DIRECTORY ${PROJECT_SOURCE_DIR}/target DEFINITION ${name})
endforeach()

add_library(uno_bench STATIC bench.c workload.c)
target_link_libraries(uno_bench PUBLIC uno_avr sim encode link)

add_executable(calibrate_uno calibrate_uno.c)
set_target_properties(calibrate_uno PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(calibrate_uno PRIVATE uno_bench work_fit)

add_library(uno_checks STATIC checks.c panel_checks.c)
target_link_libraries(uno_checks PUBLIC uno_bench PkgConfig::CMOCKA)

add_unit_test(test_uno_avr uno_checks)

add_unit_test(test_uno_firmware uno_checks)
list(JOIN FIRMWARE_PANELS "\",\"" panels)
target_compile_definitions(test_uno_firmware PRIVATE
  FIRMWARE_FOLDER="${FIRMWARE_FOLDER}" FIRMWARE_PANELS="${panels}")

add_unit_test(test_uno_panels uno_checks trial)
run_beside_simulators(test_uno_panels)
target_compile_definitions(test_uno_panels PRIVATE FIRMWARE_FOLDER="${FIRMWARE_FOLDER}")

add_unit_test(test_uno_healing driver_session)
run_beside_simulators(test_uno_healing)
target_compile_definitions(test_uno_healing PRIVATE FIRMWARE_FOLDER="${FIRMWARE_FOLDER}")

find_program(AVRDUDE avrdude)
set(boot_loaders /usr/share/arduino/hardware/arduino/avr/bootloaders)
if(AVRDUDE AND EXISTS ${boot_loaders} AND TARGET programs)
  add_unit_test(test_boot_loaders uno_bench programs port)
  target_include_directories(test_boot_loaders SYSTEM PRIVATE ${SIMAVR_INCLUDE_DIRS})
  target_compile_definitions(test_boot_loaders PRIVATE FIRMWARE_FOLDER="${FIRMWARE_FOLDER}"
                             BOOT_LOADERS="${boot_loaders}")
else()
  leave_out("the test of flashing an Uno" "avrdude, arduino-core-avr and ffmpeg")
endif()

# add_play_test(NAME IMAGE knob|no-knob OPTION...)
function(add_play_test name image)
  add_test(NAME ${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/test_play.sh $<TARGET_FILE:oledstream>
           "${image}" ${ARGN})
  set_tests_properties(${name} PROPERTIES TIMEOUT ${TEST_TIMEOUT})
endfunction()

foreach(panel ${FIRMWARE_PANELS})
  string(REPLACE "-wall" ";--wall;4x2" options ${panel})
  add_play_test(play_uno_${panel} "" knob --panel ${options})
endforeach()
foreach(panel ssd1306-i2c sh1106-i2c ssd1351 st7735 st7789 ili9341)
  add_play_test(play_uno_${panel} "" no-knob --panel ${panel})
endforeach()
set_tests_properties(play_uno_st7789 play_uno_ili9341 PROPERTIES ENVIRONMENT FRAME_RATE=1)
add_play_test(play_uno_after_a_boot_loader "" no-knob --faults deaf=1.4)

find_program(ARDUINO_BUILDER arduino-builder)
if(NOT ARDUINO_BUILDER OR NOT EXISTS /usr/share/arduino/hardware/arduino/avr)
  leave_out("the Arduino library's tests" "arduino-builder and arduino-core-avr")
  return()
endif()

set(sketches ${CMAKE_CURRENT_BINARY_DIR}/sketches)
add_test(NAME build_arduino_sketches
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/build_sketches.sh ${FIRMWARE_FOLDER}/OledStream.zip
          ${sketches} ${CMAKE_CURRENT_SOURCE_DIR}/sketches/Lcd/Lcd.ino
          ${CMAKE_CURRENT_SOURCE_DIR}/sketches/Forgetful/Forgetful.ino
          ${CMAKE_CURRENT_SOURCE_DIR}/sketches/Tft/Tft.ino
          ${CMAKE_CURRENT_SOURCE_DIR}/sketches/UsbWall/UsbWall.ino)
set_tests_properties(build_arduino_sketches PROPERTIES FIXTURES_SETUP sketches TIMEOUT ${TEST_TIMEOUT})

add_unit_test(test_arduino_library uno_checks driver_session)
run_beside_simulators(test_arduino_library)
target_compile_definitions(test_arduino_library PRIVATE SKETCH_FOLDER="${sketches}")
set_tests_properties(test_arduino_library PROPERTIES COST 60)
add_play_test(play_arduino_ssd1331 ${sketches}/Play.hex no-knob)
add_play_test(play_arduino_nt7108 ${sketches}/Lcd.hex knob --panel nt7108)
add_play_test(play_arduino_wall ${sketches}/UsbWall.hex no-knob --wall 4x2 --baud 115200)
add_play_test(play_arduino_i2c ${sketches}/I2c.hex no-knob --panel ssd1306-i2c)
add_play_test(play_arduino_any_panel ${sketches}/AnyPanel.hex no-knob --panel st7735)
set_tests_properties(play_arduino_any_panel PROPERTIES ENVIRONMENT FRAME_RATE=1)
add_test(NAME a_board_with_no_store_is_said_to_forget COMMAND oledstream --text Hi sim:uno-avr --fast
         --image ${sketches}/Forgetful.hex --panel ssd1306)
set_tests_properties(a_board_with_no_store_is_said_to_forget PROPERTIES FIXTURES_REQUIRED sketches
                     PASS_REGULAR_EXPRESSION "cannot store its panel" TIMEOUT ${TEST_TIMEOUT})
set_tests_properties(test_arduino_library play_arduino_ssd1331 play_arduino_nt7108 play_arduino_wall
                     play_arduino_i2c play_arduino_any_panel
                     PROPERTIES FIXTURES_REQUIRED sketches)
