# cmake -DPROGRAM=... -DTEMPLATE=... -DPAGE=... -DVERSION=... -P make_manual.cmake
# Writes a man page whose options are the program's own --help-all, so that the two cannot differ.
execute_process(COMMAND ${PROGRAM} --help-all OUTPUT_VARIABLE help RESULT_VARIABLE status)
if(NOT status EQUAL 0)
  message(FATAL_ERROR "${PROGRAM} --help-all failed")
endif()

string(FIND "${help}" "\n\n" synopsis_end)
string(SUBSTRING "${help}" ${synopsis_end} -1 OPTIONS)
string(REGEX REPLACE "\n([A-Z][^\n]*):" "\n.SS \\1" OPTIONS "${OPTIONS}")
string(REGEX REPLACE "\n  ((-., )?--[a-z-]+)( [^ ]+| ) +([^\n]*)" "\n.TP\n\\\\fB\\1\\\\fI\\3\\\\fR\n\\\\&\\4"
       OPTIONS "${OPTIONS}")
string(REGEX REPLACE "\n\n+" "\n" OPTIONS "${OPTIONS}")
string(REPLACE "-" "\\-" OPTIONS "${OPTIONS}")
string(STRIP "${OPTIONS}" OPTIONS)
configure_file(${TEMPLATE} ${PAGE} @ONLY)
