# Without one of these libraries oledbench lacks one feature, and says what to install.
if(OLEDSTREAM_TESTS AND NOT OLEDSTREAM_TESTS STREQUAL "AUTO")
  set(need REQUIRED)
endif()
pkg_check_modules(LZ4 ${need} IMPORTED_TARGET liblz4)
pkg_check_modules(PROFILER ${need} IMPORTED_TARGET libprofiler)
pkg_check_modules(CJSON ${need} IMPORTED_TARGET libcjson)

set(commit_header ${CMAKE_CURRENT_BINARY_DIR}/commit.h)
add_custom_target(bench_commit BYPRODUCTS ${commit_header}
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DHEADER=${commit_header}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/commit.cmake
  VERBATIM)
set_source_files_properties(profile/machine.c PROPERTIES
  INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR}
  COMPILE_DEFINITIONS "OLEDSTREAM_VERSION=\"${PROJECT_VERSION}\";OLEDSTREAM_COMPILER=\"${CMAKE_C_COMPILER_ID} ${CMAKE_C_COMPILER_VERSION} $<CONFIG>\"")

add_library(bench STATIC
  settings.c
  anchors/anchors.c anchors/libavcodec.c
  clips/eager_feed.c clips/footage.c clips/reel.c clips/scenes.c
  run/logbook.c run/measure.c run/plan.c run/workers.c
  results/figures.c results/results.c results/save.c
  report/answer.c report/frame_plot.c report/grid.c report/page.c report/plot.c report/svg.c
  report/tables.c
  profile/child.c profile/machine.c profile/perf.c profile/profile.c profile/whole.c)
add_dependencies(bench bench_commit)
target_link_libraries(bench PUBLIC flags play connect PRIVATE PkgConfig::FFMPEG Threads::Threads)
foreach(library LZ4 PROFILER CJSON)
  target_compile_definitions(bench PRIVATE HAS_${library}=$<BOOL:${${library}_FOUND}>)
  if(${library}_FOUND)
    target_link_libraries(bench PRIVATE PkgConfig::${library})
  endif()
endforeach()
if(CJSON_FOUND)
  target_sources(bench PRIVATE results/baseline.c)
else()
  target_sources(bench PRIVATE results/baseline_missing.c)
endif()

add_executable(oledbench oledbench.c)
target_link_libraries(oledbench PRIVATE bench)

install(TARGETS oledbench)
