add_unit_test(test_sync sound)

if(NOT TARGET media_test_support)
  return()
endif()
add_unit_test(test_feed_sound feed media_test_support)

if(OLEDSTREAM_TESTS STREQUAL "QUICK")
  return()
endif()
set(pulseaudio_root ${PROJECT_SOURCE_DIR}/build-pulseaudio)
if(OLEDSTREAM_TESTS STREQUAL "AUTO" AND NOT EXISTS ${pulseaudio_root})
  leave_out("the check against PulseAudio" "its server, with ./run setup test")
  return()
endif()
add_test(NAME test_pulseaudio
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/pulseaudio.py $<TARGET_FILE:oledstream> ${pulseaudio_root})
set_tests_properties(test_pulseaudio PROPERTIES TIMEOUT ${TEST_TIMEOUT})
