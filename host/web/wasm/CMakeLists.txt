# oledstream.wasm. The folder above configures this, and writes the lists in the file SETTINGS.
cmake_minimum_required(VERSION 3.18)
project(oledstream-wasm LANGUAGES C)
include(${SETTINGS})

# -O is not in the flags for linking, or clang would run wasm-opt once more by itself.
add_compile_options(-std=c11 -O3 -msimd128 -ffp-contract=off ${WARNINGS} -Wno-unused-function)
add_compile_definitions(_GNU_SOURCE NDEBUG BOARD_IS_MODELLED)
include_directories(${ROOT} .)

# Two vectors at a time keep the CPU busier than one.
set_source_files_properties(${ROOT}/host/encode/tiles/fit.c PROPERTIES COMPILE_DEFINITIONS LANES=8)

add_executable(linked.wasm platform.c ${SOURCES})
target_link_options(linked.wasm PRIVATE
  LINKER:-z,stack-size=4194304,--stack-first,--export=browser_cancel,--export=unwind_space)

# Asyncify lets the link wait in the middle of a call, in every browser.
add_custom_command(OUTPUT oledstream.wasm
  COMMAND ${WASM_OPT} linked.wasm -o oledstream.wasm --enable-simd --strip-dwarf --asyncify -O1
          --pass-arg=asyncify-imports@wasi_snapshot_preview1.poll_oneoff,browser.serial_reopen
  DEPENDS linked.wasm VERBATIM)
add_custom_target(wasm ALL DEPENDS oledstream.wasm)
