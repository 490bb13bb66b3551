# The Arduino library on 32-bit boards. tests/target/uno has it on an AVR, with the real core.
enable_language(CXX)
set(library ${PROJECT_SOURCE_DIR}/target/boards/arduino/src)
foreach(name FIRMWARE_FOLDER FIRMWARE_SOURCES)
  get_directory_property(${name} DIRECTORY ${PROJECT_SOURCE_DIR}/target DEFINITION ${name})
endforeach()

file(GLOB library_sources CONFIGURE_DEPENDS ${library}/*.c ${library}/*.cpp)
add_executable(test_arduino_cores test_arduino_cores.cpp board.cpp ${library_sources}
               ${FIRMWARE_SOURCES} ${PROJECT_SOURCE_DIR}/target/core/motion_player.c)
set_target_properties(test_arduino_cores PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_include_directories(test_arduino_cores PRIVATE core ${library})
target_compile_definitions(test_arduino_cores PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_arduino_cores PRIVATE link models motion wire_bytes PkgConfig::CMOCKA)
add_test(NAME test_arduino_cores COMMAND test_arduino_cores)
set_tests_properties(test_arduino_cores PROPERTIES TIMEOUT ${TEST_TIMEOUT})

find_program(ARM_GCC arm-none-eabi-gcc)
if(NOT ARM_GCC)
  leave_out("the Arduino library's build for ARM" "gcc-arm-none-eabi and libnewlib-arm-none-eabi")
  return()
endif()
add_test(NAME test_library_on_32_bits COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/test_32_bits.sh
         ${FIRMWARE_FOLDER}/OledStream.zip)
set_tests_properties(test_library_on_32_bits PROPERTIES TIMEOUT ${TEST_TIMEOUT})
