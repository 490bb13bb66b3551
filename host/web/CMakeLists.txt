# The target `web` builds the static site into web/ of the build folder.

# Natively this is only for the tests, which compare the two builds.
add_library(web_program STATIC EXCLUDE_FROM_ALL
  browser.c browser_feed.c main.c message.c meter.c playback.c request.c serial_port.c)
target_link_libraries(web_program PUBLIC play connect)

set(site ${PROJECT_BINARY_DIR}/web)
install(DIRECTORY ${site} DESTINATION ${CMAKE_INSTALL_DATADIR}/oledstream OPTIONAL)

find_program(WASM_CLANG clang)
find_program(WASM_OPT wasm-opt)
find_program(NPM npm)
find_file(WASI_LIBC libc.a PATHS /usr/lib/wasm32-wasi NO_DEFAULT_PATH)
if(NOT (WASM_CLANG AND WASM_OPT AND NPM AND WASI_LIBC))
  return()
endif()

# sources_of(RESULT TARGET...) gives the targets' own C files, with their whole paths.
function(sources_of result)
  foreach(target ${ARGN})
    get_target_property(folder ${target} SOURCE_DIR)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "\\.c$")
    foreach(source ${sources})
      get_filename_component(source ${source} ABSOLUTE BASE_DIR ${folder})
      list(APPEND all ${source})
    endforeach()
  endforeach()
  set(${result} ${all} PARENT_SCOPE)
endfunction()

# The libraries that hold only computation are taken whole, and of the others what needs no system.
sources_of(whole web_program play display encode link sim wire models pins motion proto)
list(FILTER whole EXCLUDE REGEX "/target/sim/remote/[^/]*$")
sources_of(parts base media connect)
list(FILTER parts INCLUDE REGEX
     "/(base/(clock|error|json|panel_spec|parse|picture|random)|(dither|metrics)/[^/]*|sim_port)\\.c$")
set(settings ${CMAKE_CURRENT_BINARY_DIR}/settings.cmake)
file(CONFIGURE OUTPUT ${settings} @ONLY CONTENT [[
set(ROOT "@PROJECT_SOURCE_DIR@")
set(SOURCES "@whole@;@parts@")
set(WARNINGS "@OLEDSTREAM_WARNINGS@")
set(WASM_OPT "@WASM_OPT@")
]])

include(ExternalProject)
set(wasm ${CMAKE_CURRENT_BINARY_DIR}/wasm)
ExternalProject_Add(web-wasm SOURCE_DIR ${CMAKE_CURRENT_SOURCE_DIR}/wasm BINARY_DIR ${wasm}
  CMAKE_ARGS -DCMAKE_TOOLCHAIN_FILE=${CMAKE_CURRENT_SOURCE_DIR}/wasm/toolchain.cmake
             -DCMAKE_C_COMPILER=${WASM_CLANG} -DCMAKE_C_COMPILER_LAUNCHER=${CMAKE_C_COMPILER_LAUNCHER}
             -DCMAKE_C_FLAGS= -DCMAKE_EXE_LINKER_FLAGS= -DSETTINGS=${settings} --log-level=WARNING
  INSTALL_COMMAND "" BUILD_ALWAYS ON EXCLUDE_FROM_ALL ON)

# In a copy, so that npm writes nothing among the sources.
set(npm ${PROJECT_BINARY_DIR}/npm)
set(manifests ${PROJECT_SOURCE_DIR}/package.json ${PROJECT_SOURCE_DIR}/package-lock.json)
add_custom_command(OUTPUT packages.stamp
  COMMAND ${CMAKE_COMMAND} -E make_directory ${npm}
  COMMAND ${CMAKE_COMMAND} -E copy ${manifests} ${npm}
  COMMAND ${NPM} ci --prefix ${npm} --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error
  COMMAND ${CMAKE_COMMAND} -E touch packages.stamp
  DEPENDS ${manifests} COMMENT "Fetching the packages from npm" VERBATIM)

add_custom_target(web
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DSITE=${site} -DWASM=${wasm}/oledstream.wasm
          -DPACKAGES=${npm}/node_modules -DFIRMWARE=${PROJECT_BINARY_DIR}/firmware
          -P ${CMAKE_CURRENT_SOURCE_DIR}/assemble.cmake
  DEPENDS packages.stamp VERBATIM)
add_dependencies(web web-wasm)
foreach(image pico-firmware pico2-firmware uno-firmware arduino-library)
  if(TARGET ${image})
    add_dependencies(web ${image})
  endif()
endforeach()
