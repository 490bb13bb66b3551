# Only its header is used here: text_file.c loads the library when it is needed.
pkg_check_modules(UCHARDET REQUIRED uchardet)

add_library(base STATIC clock.c condition.c error.c installed.c json.c output.c panel_spec.c parse.c
  picture.c random.c shared_library.c text_file.c)
target_link_libraries(base PUBLIC m Threads::Threads ${CMAKE_DL_LIBS})

file(RELATIVE_PATH bin_to_programs ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR})
file(RELATIVE_PATH bin_to_data ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR})
file(RELATIVE_PATH lib_to_bin ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_BINDIR})
set_source_files_properties(installed.c PROPERTIES COMPILE_DEFINITIONS
  "PROGRAM_FOLDER=\"${bin_to_programs}/oledstream\";DATA_FOLDER=\"${bin_to_data}/oledstream\";LIB_TO_BIN=\"${lib_to_bin}\"")
if(OLEDSTREAM_SANITIZE)
  target_sources(base INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/known_leaks.c)
endif()
