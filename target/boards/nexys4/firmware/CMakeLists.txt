find_program(RISCV_GCC riscv64-unknown-elf-gcc)
find_program(RISCV_OBJCOPY riscv64-unknown-elf-objcopy)
find_program(RISCV_SIZE riscv64-unknown-elf-size)
if(NOT RISCV_GCC OR NOT RISCV_OBJCOPY OR NOT RISCV_SIZE)
  leave_out("the Nexys 4's firmware" "gcc-riscv64-unknown-elf")
  return()
endif()

list(TRANSFORM OLEDSTREAM_FIRMWARE_OPTIONS PREPEND -D OUTPUT_VARIABLE options)
set(flags -march=rv32im -mabi=ilp32 -std=c11 -ffreestanding -fbuiltin ${OLEDSTREAM_WARNINGS}
    -I${PROJECT_SOURCE_DIR} -O2 -g -flto -ffunction-sections -fdata-sections ${options})
set(here ${CMAKE_CURRENT_SOURCE_DIR})
set(sources ${PROTO_SOURCES} ${FIRMWARE_SOURCES} ${MOTION_SOURCES} ${PRESENTER_SOURCES}
    ${here}/board.c ${here}/flash_store.c ${here}/memory.c ${here}/peripheral.c ${here}/start.S)
file(GLOB headers ${PROJECT_SOURCE_DIR}/proto/*.h ${PROJECT_SOURCE_DIR}/proto/motion/*.h
     ${PROJECT_SOURCE_DIR}/target/core/*.h
     ${PROJECT_SOURCE_DIR}/target/panels/*.h ../*.h *.h)

# compile(FAMILY RESULT) gives the objects of `sources`, compiled with `flags`.
function(compile family result)
  set(objects)
  foreach(source ${sources})
    file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${source})
    string(MAKE_C_IDENTIFIER ${family}/${name} object)
    set(own_flags)
    if(source STREQUAL "${here}/memory.c") # GCC makes its calls of these after LTO has pruned
      set(own_flags -fno-lto -fno-builtin -fno-tree-loop-distribute-patterns)
    endif()
    if(name MATCHES "motion/(decoder|stream|timeline|intra_pred|macroblock)|motion_player" OR
       name MATCHES "motion/(contexts|deblock|range_coder|exact_decoder|exact_model)|^target/panels/" OR
       name MATCHES "(choice|describe|store|test_card|core/panel)\\.c") # they take little time
      set(own_flags -Os)
    endif()
    if(name MATCHES "^proto/(tiles|bits|crc32|framing)") # a large panel spends its time in these
      set(own_flags -O3 -funroll-loops)
    endif()
    add_custom_command(OUTPUT ${object}.o
      COMMAND ${RISCV_GCC} ${flags} ${own_flags} -c ${source} -o ${object}.o
      DEPENDS ${source} ${headers} COMMENT "Compiling ${name} for ${family}" VERBATIM)
    list(APPEND objects ${object}.o)
  endforeach()
  set(${result} ${objects} PARENT_SCOPE)
endfunction()

# Only a bitstream needs these as its default, so their images are built when they are asked for.
set(other_panels ssd1306-i2c sh1106-i2c ssd1351 st7735 st7789 ili9341)
list(REMOVE_ITEM other_panels ${FIRMWARE_PANELS})

# link_images(FAMILY RESULT) gives FAMILY-PANEL.hex for each of FIRMWARE_PANELS, with an .elf and a
# .vhd beside each. FAMILY-PANEL-image is a target for each of other_panels.
function(link_images family result)
  compile(${family} objects)
  add_custom_target(${family}-objects DEPENDS ${objects})
  set(motion_objects ${objects})
  list(FILTER motion_objects INCLUDE REGEX motion)
  set(${family}_motion_objects ${motion_objects} PARENT_SCOPE)
  set(images)
  foreach(panel ${FIRMWARE_PANELS} ${other_panels})
    firmware_definitions(${panel} definitions)
    set(stem ${FIRMWARE_FOLDER}/${family}-${panel})
    add_custom_command(OUTPUT ${stem}.hex BYPRODUCTS ${stem}.elf ${stem}.vhd
      COMMAND ${CMAKE_COMMAND} -E make_directory ${FIRMWARE_FOLDER}
      COMMAND ${RISCV_GCC} ${flags} ${definitions} -nostdlib -T ${here}/memory.ld -Wl,--gc-sections
              ${here}/main.c ${objects} -lgcc -o ${stem}.elf
      COMMAND ${CMAKE_COMMAND} -DOBJCOPY=${RISCV_OBJCOPY} -DSIZE=${RISCV_SIZE} -DSTEM=${stem}
              -P ${here}/image.cmake
      DEPENDS main.c memory.ld image.cmake ${objects} ${headers}
      COMMENT "Linking ${family}-${panel}.hex" VERBATIM)
    if(panel IN_LIST other_panels)
      add_custom_target(${family}-${panel}-image DEPENDS ${stem}.hex)
      add_dependencies(${family}-${panel}-image ${family}-objects)
    else()
      list(APPEND images ${stem}.hex)
    endif()
  endforeach()

  set(stem ${FIRMWARE_FOLDER}/${family})
  set(original ${stem}-${FIRMWARE_DEFAULT_PANEL})
  add_custom_command(OUTPUT ${stem}.hex BYPRODUCTS ${stem}.elf
    COMMAND ${CMAKE_COMMAND} -E copy ${original}.elf ${stem}.elf
    COMMAND ${CMAKE_COMMAND} -E copy ${original}.hex ${stem}.hex
    DEPENDS ${original}.hex COMMENT "Copying ${family}.hex" VERBATIM)
  list(APPEND images ${stem}.hex)
  set(${result} ${images} PARENT_SCOPE)
endfunction()

link_images(nexys4 images)
add_custom_target(nexys4-firmware ALL DEPENDS ${images})
add_dependencies(nexys4-firmware nexys4-objects)
install(FILES ${images} DESTINATION ${CMAKE_INSTALL_DATADIR}/oledstream/firmware)

# The `motion` codec alone, with nothing of the board, so that its size can be told.
add_custom_command(OUTPUT motion.elf
  COMMAND ${RISCV_GCC} ${flags} -nostdlib -Wl,--gc-sections,--entry=motion_player_start
          -Wl,--unresolved-symbols=ignore-all ${nexys4_motion_objects} -lgcc -o motion.elf
  COMMAND ${RISCV_SIZE} motion.elf
  DEPENDS ${images} COMMENT "Linking the motion codec alone" VERBATIM)
add_custom_target(nexys4-motion-size ALL DEPENDS motion.elf)
add_dependencies(nexys4-motion-size nexys4-firmware)

# The same as the first, but telling the simulation of each board_work(), to calibrate the timing model.
list(APPEND flags -DBOARD_IS_MODELLED)
list(APPEND sources ${here}/metering.c)
link_images(metered-nexys4 metered_images)
add_custom_target(nexys4-metered-firmware DEPENDS ${metered_images})
add_dependencies(nexys4-metered-firmware metered-nexys4-objects)
