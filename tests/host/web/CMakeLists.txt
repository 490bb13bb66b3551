if(OLEDSTREAM_TESTS STREQUAL "QUICK" OR OLEDSTREAM_SANITIZE)
  return()
endif()

add_executable(native_twin native_twin.c)
target_link_libraries(native_twin PRIVATE web_program)

add_library(forget_exclusion MODULE forget_exclusion.c)
set_target_properties(forget_exclusion PROPERTIES
  C_VISIBILITY_PRESET default PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

find_program(CHROMIUM NAMES chromium chromium-browser)
find_program(NODE node)
if(NOT (TARGET web AND CHROMIUM AND NODE))
  leave_out("the tests of the web page"
            "clang lld wasi-libc libclang-rt-dev-wasm32 binaryen nodejs npm chromium")
  return()
endif()
if(OLEDSTREAM_TESTS STREQUAL "AUTO") # a plain build is not to fetch and build the site
  return()
endif()
add_custom_target(web-for-tests ALL)
add_dependencies(web-for-tests web native_twin forget_exclusion oledstream-sim)

# add_web_test(NAME [WRAPPER]) runs NAME.js.
function(add_web_test name)
  add_test(NAME ${name} COMMAND ${ARGN} ${NODE} ${CMAKE_CURRENT_SOURCE_DIR}/${name}.js ${PROJECT_BINARY_DIR})
  set_tests_properties(${name} PROPERTIES TIMEOUT ${TEST_TIMEOUT} ENVIRONMENT CHROMIUM=${CHROMIUM})
endfunction()

add_web_test(test_web_bytes)
add_web_test(test_web_page)
add_web_test(test_web_serial ${CMAKE_CURRENT_SOURCE_DIR}/private_ports.sh)
