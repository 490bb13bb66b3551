# Only its headers are used here: openal.c loads the library when it is needed.
pkg_check_modules(OPENAL REQUIRED openal)

add_library(sound STATIC openal.c sound.c sync.c soundtrack.c)
target_link_libraries(sound PUBLIC media base)
