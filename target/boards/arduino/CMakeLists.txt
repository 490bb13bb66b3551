# The Arduino library. The IDE puts its src folder on the include path, so the firmware's sources
# keep their places below that.
set(library ${CMAKE_CURRENT_BINARY_DIR}/OledStream)
set(zip ${FIRMWARE_FOLDER}/OledStream.zip)

file(GLOB headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/proto/*.h
     ${PROJECT_SOURCE_DIR}/target/core/*.h ${PROJECT_SOURCE_DIR}/target/panels/*.h
     ${PROJECT_SOURCE_DIR}/target/boards/uno/costs.h ${PROJECT_SOURCE_DIR}/proto/motion/*.h
     ${PROJECT_SOURCE_DIR}/target/boards/nexys4/motion_costs.h)
file(GLOB_RECURSE own_files CONFIGURE_DEPENDS src/* examples/*)

set(files library.properties library.json) # the IDE's manifest, and PlatformIO's
foreach(manifest ${files})
  configure_file(${manifest}.in ${library}/${manifest} @ONLY)
endforeach()

# add_to_library(FROM TO FILE...) copies files from below one folder to below another.
function(add_to_library from to)
  foreach(source ${ARGN})
    file(RELATIVE_PATH name ${from} ${source})
    add_custom_command(OUTPUT ${library}/${to}${name}
      COMMAND ${CMAKE_COMMAND} -E copy ${source} ${library}/${to}${name}
      DEPENDS ${source} COMMENT "Copying ${name} for the Arduino library" VERBATIM)
    list(APPEND files ${to}${name})
  endforeach()
  set(files ${files} PARENT_SCOPE)
endfunction()

add_to_library(${PROJECT_SOURCE_DIR} src/ ${PROTO_SOURCES} ${FIRMWARE_SOURCES} ${headers})
add_to_library(${PROJECT_SOURCE_DIR} "" ${PROJECT_SOURCE_DIR}/LICENSE)
add_to_library(${CMAKE_CURRENT_SOURCE_DIR} "" ${own_files})

# The IDE compiles every file, and these are too much for an AVR.
file(CONFIGURE OUTPUT not_avr.begin CONTENT "#ifndef __AVR__\n")
file(CONFIGURE OUTPUT not_avr.end CONTENT "#endif\n")
foreach(source ${MOTION_SOURCES})
  file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${source})
  get_filename_component(folder ${library}/src/${name} DIRECTORY)
  add_custom_command(OUTPUT ${library}/src/${name}
    COMMAND ${CMAKE_COMMAND} -E make_directory ${folder}
    COMMAND ${CMAKE_COMMAND} -E cat not_avr.begin ${source} not_avr.end > ${library}/src/${name}
    DEPENDS ${source} COMMENT "Copying ${name} for the Arduino library" VERBATIM)
  list(APPEND files src/${name})
endforeach()

list(TRANSFORM files PREPEND ${library}/)
add_custom_command(OUTPUT ${zip}
  COMMAND ${CMAKE_COMMAND} -E make_directory ${FIRMWARE_FOLDER}
  COMMAND ${CMAKE_COMMAND} -E tar cf ${zip} --format=zip ${files}
  DEPENDS ${files} COMMENT "Packing OledStream.zip" VERBATIM)
add_custom_target(arduino-library ALL DEPENDS ${zip})
install(FILES ${zip} DESTINATION ${CMAKE_INSTALL_DATADIR}/oledstream/firmware)
