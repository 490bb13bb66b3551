option(OLEDSTREAM_FUZZ "Build the libFuzzer targets; needs clang and OLEDSTREAM_SANITIZE" OFF)
if(NOT OLEDSTREAM_FUZZ)
  return()
endif()
if(NOT CMAKE_C_COMPILER_ID STREQUAL "Clang" OR NOT OLEDSTREAM_SANITIZE)
  message(FATAL_ERROR "OLEDSTREAM_FUZZ needs -DCMAKE_C_COMPILER=clang -DOLEDSTREAM_SANITIZE=ON")
endif()

# Only these guide the fuzzer. The encoders and the panel models would slow it down to no purpose,
# and so would following each comparison.
foreach(library proto motion link display sim)
  target_compile_options(${library} PRIVATE -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp)
endforeach()

# add_fuzzer(NAME RUNS LIBRARY...) also adds a brief seeded run as a test.
function(add_fuzzer name runs)
  add_executable(${name} ${name}.c)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_compile_options(${name} PRIVATE -fsanitize=fuzzer -fno-sanitize-coverage=trace-cmp)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  target_link_libraries(${name} PRIVATE ${ARGN})
  add_test(NAME ${name} COMMAND ${name} -seed=1 -runs=${runs} -len_control=0 -max_len=1500)
  set_tests_properties(${name} PROPERTIES TIMEOUT ${TEST_TIMEOUT} LABELS fuzz)
endfunction()

add_fuzzer(fuzz_framing 20000 wire_bytes)
add_fuzzer(fuzz_motion 1000 wire_bytes motion)
add_fuzzer(fuzz_firmware 1500 wire_bytes sim)
add_fuzzer(fuzz_exact 1000 motion wire_bytes)
add_fuzzer(fuzz_replies 500 wire_bytes display connect)
