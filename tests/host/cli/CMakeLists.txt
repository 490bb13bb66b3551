if(NOT TARGET media_test_support)
  return()
endif()

add_library(programs STATIC programs.c)
target_link_libraries(programs PUBLIC media_test_support)
target_compile_definitions(programs PRIVATE PROGRAM_FOLDER="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
add_dependencies(programs oledstream oledstream-sim)

add_unit_test(test_command_line programs)
add_unit_test(test_ports programs port)
add_unit_test(test_terminal programs)

# It is loaded before a sanitizer's runtime, so it cannot use one.
add_library(fake_adapter MODULE fake_adapter.c)
set_target_properties(fake_adapter PROPERTIES C_VISIBILITY_PRESET default)
target_compile_options(fake_adapter PRIVATE -fno-sanitize=all)
target_link_options(fake_adapter PRIVATE -fno-sanitize=all)
target_link_libraries(fake_adapter PRIVATE ${CMAKE_DL_LIBS})

add_unit_test(test_serial programs)
target_compile_definitions(test_serial PRIVATE FAKE_ADAPTER="$<TARGET_FILE:fake_adapter>")
add_dependencies(test_serial fake_adapter)

add_unit_test(test_many_inputs programs)
add_unit_test(test_words programs)

add_unit_test(test_addresses programs)
target_sources(test_addresses PRIVATE media_server.c ../port/listener.c)

if(OLEDSTREAM_TESTS STREQUAL "QUICK")
  return()
endif()
find_program(OPENSSL_PROGRAM openssl)
if(OPENSSL_PROGRAM)
  target_compile_definitions(test_addresses PRIVATE OPENSSL="${OPENSSL_PROGRAM}")
else()
  leave_out("the check of https" "openssl")
endif()
