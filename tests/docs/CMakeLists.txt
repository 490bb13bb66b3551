add_test(NAME test_wiring_pictures
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/wiring_pictures.py --check ${PROJECT_SOURCE_DIR}/docs)
set_tests_properties(test_wiring_pictures PROPERTIES ENVIRONMENT PYTHONDONTWRITEBYTECODE=1)
