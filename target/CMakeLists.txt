option(OLEDSTREAM_BOARDS "Build the firmware images and their simulations, where the tools are found" ON)

# The portable firmware, for every board's build. The linker drops what a panel does not use.
set(FIRMWARE_SOURCES
  core/choice.c core/describe.c core/firmware.c core/knob.c core/paint_colour.c
  core/paint_one_bit.c core/panel.c core/store.c core/test_card.c
  panels/commands.c panels/drivers.c panels/nt7108.c panels/oled_bus.c panels/script.c
  panels/sh1106.c panels/ssd1306.c panels/ssd1331.c panels/ssd1351.c panels/tft.c)
list(TRANSFORM FIRMWARE_SOURCES PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
get_target_property(PROTO_SOURCES proto SOURCES)
list(TRANSFORM PROTO_SOURCES PREPEND ${PROJECT_SOURCE_DIR}/proto/)

# The `motion` codec, for boards that have the RAM.
get_target_property(MOTION_SOURCES motion SOURCES)
list(TRANSFORM MOTION_SOURCES PREPEND ${PROJECT_SOURCE_DIR}/proto/)
list(APPEND MOTION_SOURCES ${CMAKE_CURRENT_SOURCE_DIR}/core/motion_player.c)

# A clock for frames, likewise.
set(PRESENTER_SOURCES core/decoded.c core/presenter.c core/ring.c)
list(TRANSFORM PRESENTER_SOURCES PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)

# Each board builds firmware/BOARD-PANEL.hex for each of these. They hold the same drivers, and differ
# only in their default panel. Its firmware/BOARD.hex is a copy of the one for FIRMWARE_DEFAULT_PANEL.
set(FIRMWARE_DEFAULT_PANEL ssd1331)
set(FIRMWARE_PANELS ssd1331 ssd1306 ssd1306-32 sh1106 nt7108 ssd1306-wall sh1106-wall)
set(FIRMWARE_FOLDER ${PROJECT_BINARY_DIR}/firmware)
set(OLEDSTREAM_FIRMWARE_OPTIONS "" CACHE STRING
    "Macros for the firmware images, such as PANEL_COLUMN_OFFSET=0;BOARD_GREETING_BAUD=9600")

# firmware_definitions(PANEL RESULT) gives the compiler flags that choose the default panel.
function(firmware_definitions panel result)
  string(MAKE_C_IDENTIFIER ${panel}_driver driver)
  set(macros PANEL_DRIVER=${driver} ${OLEDSTREAM_FIRMWARE_OPTIONS})
  list(TRANSFORM macros PREPEND -D)
  set(${result} ${macros} PARENT_SCOPE)
endfunction()

# leave_out(PART PACKAGES) is for a part whose tools are missing.
function(leave_out part packages)
  if(OLEDSTREAM_TESTS AND NOT OLEDSTREAM_TESTS STREQUAL "AUTO")
    message(FATAL_ERROR "The tests need ${part}: install ${packages}")
  endif()
  message(STATUS "Leaving out ${part}: install ${packages}")
endfunction()

add_subdirectory(sim)
if(OLEDSTREAM_BOARDS)
  add_subdirectory(boards/nexys4)
  add_subdirectory(boards/uno)
  add_subdirectory(boards/arduino)
  add_subdirectory(boards/pico)
  add_subdirectory(sim/nexys4_rtl)
  add_subdirectory(sim/pico_emu)
  add_subdirectory(sim/uno_avr)
endif()
