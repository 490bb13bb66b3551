add_library(encoder_rig STATIC encoder_rig.c)
target_link_libraries(encoder_rig PUBLIC trial)

add_unit_test(test_tiles encoder_rig)
add_unit_test(test_pages encoder_rig)
add_unit_test(test_motion encoder_rig)
add_unit_test(test_codecs trial)
add_unit_test(test_motion_stream encoder_rig)
add_unit_test(test_quality trial bench)
