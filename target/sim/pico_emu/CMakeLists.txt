# The program behind sim:pico-emu, and the emulator that it starts.

if(NOT TARGET pico-firmware)
  return()
endif()
find_program(NPM npm)
if(NOT NPM)
  leave_out("sim:pico-emu" "nodejs npm")
  return()
endif()

add_executable(oledstream-pico-emu main.c header.c profile.c)
target_link_libraries(oledstream-pico-emu PRIVATE pins serve)
install(TARGETS oledstream-pico-emu DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/oledstream OPTIONAL)

# It runs from a copy, so that npm writes nothing among the sources.
set(copy ${PROJECT_BINARY_DIR}/pico-emu)
set(manifests ${PROJECT_SOURCE_DIR}/package.json ${PROJECT_SOURCE_DIR}/package-lock.json)
file(GLOB scripts CONFIGURE_DEPENDS emulator/*.js)
add_custom_command(OUTPUT packages.stamp
  COMMAND ${CMAKE_COMMAND} -E make_directory ${copy}
  COMMAND ${CMAKE_COMMAND} -E copy ${manifests} ${copy}
  COMMAND ${NPM} ci --prefix ${copy} --omit=dev --ignore-scripts --no-audit --no-fund --loglevel=error
  COMMAND ${CMAKE_COMMAND} -E touch packages.stamp
  DEPENDS ${manifests} COMMENT "Fetching rp2040js" VERBATIM)
add_custom_target(pico-emulator
  COMMAND ${CMAKE_COMMAND} -E copy_if_different ${scripts} ${copy}
  DEPENDS packages.stamp VERBATIM)
add_dependencies(oledstream-pico-emu pico-emulator)
install(DIRECTORY ${copy} DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/oledstream OPTIONAL
        REGEX "/dist/cjs$|\\.d\\.ts$|/node_modules/[.@][^/]*$|package-lock" EXCLUDE)
