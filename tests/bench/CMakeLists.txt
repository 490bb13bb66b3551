add_unit_test(test_bench_results bench)
add_unit_test(test_bench_reel bench trial)

add_unit_test(test_bench_anchors bench)
target_link_options(test_bench_anchors PRIVATE LINKER:--wrap=avcodec_find_encoder_by_name)

add_unit_test(test_bench_measure bench)
target_link_options(test_bench_measure PRIVATE LINKER:--wrap=link_queue)

# The linker diverts the calls of our own code, and leaves those within shared libraries alone.
add_unit_test(test_steady_play bench)
foreach(function malloc calloc realloc av_malloc av_frame_alloc av_packet_alloc)
  target_link_options(test_steady_play PRIVATE LINKER:--wrap=${function})
endforeach()

# add_command_test(TOPIC [PROGRAM...]) runs that part of test_oledbench.sh, which needs the programs.
function(add_command_test topic)
  if(NOT OLEDSTREAM_TESTS STREQUAL "AUTO")
    set(need REQUIRED)
  endif()
  foreach(program ${ARGN})
    find_program(BENCH_${program} ${program} ${need})
    if(NOT BENCH_${program})
      return()
    endif()
  endforeach()
  add_test(NAME oledbench_${topic}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/test_oledbench.sh $<TARGET_FILE:oledbench> ${topic})
  set_tests_properties(oledbench_${topic} PROPERTIES TIMEOUT ${TEST_TIMEOUT})
endfunction()

add_command_test(usage)
add_command_test(tables)
add_command_test(port)
add_command_test(whole ffmpeg)
if(CJSON_FOUND)
  add_command_test(compare)
  add_command_test(saved_peers)
endif()

if(OLEDSTREAM_TESTS STREQUAL "QUICK")
  return()
endif()
add_command_test(page xmllint)
add_command_test(perf)
if(PROFILER_FOUND)
  add_command_test(profile google-pprof)
endif()
