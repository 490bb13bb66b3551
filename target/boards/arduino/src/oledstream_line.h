/* The serial port, for the rest of the library's C++. */
#ifndef OLEDSTREAM_LINE_H
#define OLEDSTREAM_LINE_H

#include "oledstream_cores.h"

namespace oledstream
{

/* Returns its oledstream_port. The firmware opens it when it first sets a rate. */
uint8_t attachLine(const Line &line);

bool lineHoldsWindow();

} // namespace oledstream

#endif
