# The Raspberry Pi Pico and Pico 2. The SDK wants a toolchain and a project of its own, so firmware/
# is built as one. The SDK is fetched when an image is first built, and never while configuring.

find_program(ARM_GCC arm-none-eabi-gcc)
find_program(PYTHON python3)
if(NOT ARM_GCC OR NOT PYTHON)
  leave_out("the Pico's firmware"
            "gcc-arm-none-eabi libnewlib-arm-none-eabi libstdc++-arm-none-eabi-dev python3")
  return()
endif()

set(OLEDSTREAM_PICO_SDK "" CACHE PATH "A Pico SDK with TinyUSB, to use in place of Debian's")
set(sdk ${OLEDSTREAM_PICO_SDK})
add_custom_target(pico-sdk)
if(NOT sdk)
  set(root ${PROJECT_BINARY_DIR}/pico-sdk)
  set(sdk ${root}/usr/src/pico-sdk)
  add_custom_command(TARGET pico-sdk POST_BUILD
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/../fetch_debian.sh trixie ${root} pico-sdk-source tinyusb-source
    VERBATIM)
  foreach(part pico-sdk tinyusb) # their licences ask to go with the images
    install(FILES ${root}/usr/share/doc/${part}-source/copyright TYPE DOC RENAME copyright.${part} OPTIONAL)
  endforeach()
endif()

include(ExternalProject)

# add_image(NAME BOARD OPTION...) gives the target NAME-firmware, which builds firmware/NAME.uf2.
function(add_image name board)
  set(image ${FIRMWARE_FOLDER}/${name}.uf2)
  ExternalProject_Add(${name}-firmware
    DEPENDS pico-sdk
    SOURCE_DIR ${CMAKE_CURRENT_SOURCE_DIR}/firmware
    PREFIX ${CMAKE_CURRENT_BINARY_DIR}/steps
    BINARY_DIR ${PROJECT_BINARY_DIR}/pico/${name}
    CMAKE_ARGS --log-level=WARNING -Wno-dev ${ARGN}
    CMAKE_CACHE_ARGS
      -DPICO_SDK_PATH:PATH=${sdk}
      -DPICO_BOARD:STRING=${board}
      -DIMAGE:STRING=${image}
      -DCMAKE_C_COMPILER_LAUNCHER:STRING=${CMAKE_C_COMPILER_LAUNCHER}
      "-DPORTABLE_SOURCES:STRING=${PROTO_SOURCES};${FIRMWARE_SOURCES};${MOTION_SOURCES};${PRESENTER_SOURCES}"
      "-DWARNINGS:STRING=${OLEDSTREAM_WARNINGS}"
      "-DMACROS:STRING=${OLEDSTREAM_FIRMWARE_OPTIONS}"
    BUILD_ALWAYS ON
    BUILD_BYPRODUCTS ${image}
    INSTALL_COMMAND "")
endfunction()

foreach(board pico pico2)
  add_image(${board} ${board})
  install(FILES ${FIRMWARE_FOLDER}/${board}.uf2 DESTINATION ${CMAKE_INSTALL_DATADIR}/oledstream/firmware OPTIONAL)
endforeach()

# The same, but telling the simulation of each board_work(), to calibrate the timing model.
add_image(metered-pico pico -DMETERED=ON)
set_target_properties(metered-pico-firmware PROPERTIES EXCLUDE_FROM_ALL ON)
