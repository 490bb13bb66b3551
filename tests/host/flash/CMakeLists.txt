add_unit_test(test_tool flash)

if(NOT TARGET programs)
  return()
endif()

add_unit_test(test_flash_command programs)
target_compile_definitions(test_flash_command PRIVATE FAKE_ADAPTER="$<TARGET_FILE:fake_adapter>")
add_dependencies(test_flash_command fake_adapter)

if(NOT OLEDSTREAM_BOARDS)
  return()
endif()

find_program(OPENFPGALOADER openFPGALoader)
if(OPENFPGALOADER)
  target_compile_definitions(test_flash_command PRIVATE OPENFPGALOADER="${OPENFPGALOADER}")
else()
  leave_out("the check of openFPGALoader's options" "openfpgaloader")
endif()
