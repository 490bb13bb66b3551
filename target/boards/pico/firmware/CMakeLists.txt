# One image, on the Pico SDK. ../CMakeLists.txt sets the variables and builds this.

cmake_minimum_required(VERSION 3.18)
set(PICO_NO_PICOTOOL 1) # or the SDK would clone it; ../uf2.py does its one job
set(CMAKE_BUILD_TYPE MinSizeRel CACHE STRING "")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
include(${PICO_SDK_PATH}/pico_sdk_init.cmake)
project(pico-firmware C CXX ASM)
if(PICO_SDK_VERSION_STRING VERSION_LESS 2.1.1)
  message(FATAL_ERROR "The Pico SDK is ${PICO_SDK_VERSION_STRING}; 200 MHz needs 2.1.1 or later")
endif()
add_compile_definitions(PICO_FLASH_SPI_CLKDIV=4) # any flash keeps up, and no code runs from it
pico_sdk_init()

get_filename_component(root ${CMAKE_CURRENT_SOURCE_DIR}/../../../.. ABSOLUTE)
set(sources ${PORTABLE_SOURCES}
    bus.c clock.c i2c.c link.c main.c spi.c store.c uart.c usb.c usb_descriptors.c)
if(METERED)
  list(APPEND sources metering.c)
  list(APPEND MACROS BOARD_IS_MODELLED)
endif()
add_executable(image ${sources})
target_include_directories(image PRIVATE ${root} .)
target_include_directories(image SYSTEM PRIVATE ${PICO_TINYUSB_PATH}/src)
target_link_libraries(image PRIVATE pico_runtime pico_unique_id tinyusb_device
                      hardware_dma hardware_flash hardware_i2c hardware_spi hardware_uart)
target_compile_definitions(image PRIVATE
  PICO_USE_FASTEST_SUPPORTED_CLOCK=1 PICO_STACK_SIZE=4096 PICO_HEAP_SIZE=4 PICO_TIME_DEFAULT_ALARM_POOL_DISABLED=1
  PICO_PANIC_FUNCTION=) # a panic stops the core; there is nowhere to print it

# Only our own files are optimised together: the SDK's wrapped symbols would not survive it.
set_source_files_properties(${sources} PROPERTIES
  COMPILE_OPTIONS "${WARNINGS};-flto" COMPILE_DEFINITIONS "${MACROS}")
set(hot ${sources})
list(FILTER hot INCLUDE REGEX "/proto/|/paint_|/decoded|/ring|^(bus|link|spi).c$")
set_property(SOURCE ${hot} APPEND PROPERTY COMPILE_OPTIONS -O2)
target_link_options(image PRIVATE -flto)
set_target_properties(image PROPERTIES LINKER_LANGUAGE C) # so that it needs no libstdc++

# From RAM, code never waits for the flash's cache, and interrupts go on while the store is written.
pico_set_binary_type(image copy_to_ram)

# The SDK would take these from the boot ROM, of which the emulator has no copy.
pico_set_mem_ops_implementation(image compiler)
pico_set_bit_ops_implementation(image compiler)
pico_set_float_implementation(image compiler)
pico_set_double_implementation(image compiler)

string(SUBSTRING ${PICO_PLATFORM} 0 6 chip)
get_filename_component(folder ${IMAGE} DIRECTORY)
find_package(Python3 REQUIRED)
add_custom_command(OUTPUT ${IMAGE}
  COMMAND ${CMAKE_COMMAND} -E make_directory ${folder}
  COMMAND ${CMAKE_OBJCOPY} -O binary $<TARGET_FILE:image> image.bin
  COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/../uf2.py ${chip} image.bin ${IMAGE}
  DEPENDS image ../uf2.py VERBATIM)
add_custom_target(uf2 ALL DEPENDS ${IMAGE})
