# These tests make their inputs with the ffmpeg command.
if(OLEDSTREAM_TESTS STREQUAL "AUTO")
  find_program(FFMPEG_PROGRAM ffmpeg)
else()
  find_program(FFMPEG_PROGRAM ffmpeg REQUIRED)
endif()

add_unit_test(test_dither media)
add_unit_test(test_framedrop media)
add_unit_test(test_vscale media)

# A measurement that is built only on request; see "Scaling and colour" in docs/benchmarks.md.
pkg_check_modules(AVFILTER QUIET IMPORTED_TARGET libavfilter>=8.44)
if(AVFILTER_FOUND)
  add_executable(compare_scalers EXCLUDE_FROM_ALL compare_scalers.c reference_scaler.c)
  target_link_libraries(compare_scalers PRIVATE media PkgConfig::AVFILTER PkgConfig::FFMPEG)
endif()

if(NOT FFMPEG_PROGRAM)
  return()
endif()

add_library(media_test_support STATIC capture.c quarters.c workshop.c)
target_link_libraries(media_test_support PUBLIC media PkgConfig::CMOCKA)
target_compile_definitions(media_test_support PRIVATE FFMPEG_PROGRAM="${FFMPEG_PROGRAM}")

foreach(topic colour files geometry images metrics recorder seeking shaping streams timing)
  add_unit_test(test_media_${topic} media_test_support Threads::Threads)
endforeach()
target_include_directories(test_media_shaping SYSTEM PRIVATE ${AVFILTER_HEADERS_INCLUDE_DIRS})
add_unit_test(test_media_skipping media_test_support PkgConfig::FFMPEG)

if(OLEDSTREAM_TESTS STREQUAL "QUICK")
  return()
endif()
find_program(VIPS_PROGRAM vips)
if(VIPS_PROGRAM)
  add_unit_test(test_media_libvips media_test_support)
  target_sources(test_media_libvips PRIVATE heic_grid.c)
  # It measures memory, which ASan's quarantine would hold on to.
  set_tests_properties(test_media_libvips PROPERTIES ENVIRONMENT ASAN_OPTIONS=quarantine_size_mb=8)
else()
  leave_out("the pictures that need libvips" "libvips-tools")
endif()
