add_unit_test(test_one_bit trial)
add_unit_test(test_judder trial)
add_unit_test(test_layout trial)
add_unit_test(test_player trial)
