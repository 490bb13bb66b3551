add_unit_test(test_font text)

find_file(DEJAVU_SANS DejaVuSans.ttf PATHS /usr/share/fonts
  PATH_SUFFIXES truetype/dejavu dejavu-sans-fonts TTF)
if(NOT DEJAVU_SANS)
  leave_out("the tests of installed fonts" "fonts-dejavu-core")
elseif(TARGET media_test_support)
  add_unit_test(test_installed_font text media_test_support)
  target_compile_definitions(test_installed_font PRIVATE DEJAVU_SANS="${DEJAVU_SANS}")
endif()
