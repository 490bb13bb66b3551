# What is installed beside the programs, and the Debian package.

install(FILES ${PROJECT_SOURCE_DIR}/media/samples/demo.mp4 DESTINATION ${CMAKE_INSTALL_DATADIR}/oledstream)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples TYPE DOC)

# For --flash, those that bitstream.sh has made in this build folder.
foreach(board nexys4 nexys4-ddr nexys-a7-100t nexys-a7-50t)
  install(FILES ${PROJECT_BINARY_DIR}/firmware/${board}-ssd1331.bit OPTIONAL
          DESTINATION ${CMAKE_INSTALL_DATADIR}/oledstream/firmware)
endforeach()

foreach(program oledstream oledstream-sim oledbench)
  install(FILES oledstream.bash RENAME ${program}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  if(NOT CMAKE_CROSSCOMPILING) # a page needs its program to run
    add_custom_command(OUTPUT ${program}.1
      COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:${program}> -DPAGE=${program}.1
              -DTEMPLATE=${CMAKE_CURRENT_SOURCE_DIR}/man/${program}.1.in -DVERSION=${PROJECT_VERSION}
              -P ${CMAKE_CURRENT_SOURCE_DIR}/make_manual.cmake
      DEPENDS ${program} man/${program}.1.in make_manual.cmake VERBATIM)
    list(APPEND pages ${CMAKE_CURRENT_BINARY_DIR}/${program}.1)
  endif()
endforeach()
add_custom_target(man-pages ALL DEPENDS ${pages})
install(FILES ${pages} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(oledstream.pc.in oledstream.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/oledstream.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/oledstream)
write_basic_package_version_file(oledstream-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/oledstream-config-version.cmake DESTINATION ${package_folder})
install(EXPORT oledstream NAMESPACE oledstream:: FILE oledstream-config.cmake DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
# Naming the default component gives CPack a manifest of its own. `sudo cmake --install` leaves the
# usual one to root.
set(CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR} ${PROJECT_NAME} Unspecified /)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The oledstream project")
set(CPACK_PACKAGE_DESCRIPTION
    "Plays video on small OLED, TFT and LCD panels behind an FPGA or an Arduino.
It includes the firmware, a simulator, a benchmark and a C library.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION video)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# These are loaded only when they are needed, so dpkg-shlibdeps cannot see them.
string(REGEX MATCH "^[0-9]+" avdevice_major "${AVDEVICE_VERSION}")
string(REGEX MATCH "^[0-9]+" avfilter_major "${AVFILTER_HEADERS_VERSION}")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libavdevice${avdevice_major}, libopenal1, libuchardet0")
string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", libavfilter${avfilter_major}, libvips42t64 | libvips42")
string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", libpangoft2-1.0-0")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "avrdude, openfpgaloader, nodejs, fonts-noto-core, fonts-noto-cjk")
include(CPack)
