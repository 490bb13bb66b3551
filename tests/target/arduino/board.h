/* The board behind the stand-in core: a clock that only waiting moves, and an SSD1331's model. */
#ifndef TESTS_TARGET_ARDUINO_BOARD_H
#define TESTS_TARGET_ARDUINO_BOARD_H

#include <OledStream.h>

extern "C" {
#include "target/sim/models/model.h"
}

struct Board {
    nanos now;
    struct model *panel;
    bool isData;

    bool hasSpiPins; /* those that the sketch chose, which end() forgets */
    uint32_t spiHz;
    size_t spiCalls;
    size_t spiBytes;
    nanos longestSpiCall;

    int i2cPins[2];
    uint8_t i2cResult;
    bool isSdaLow;
};

extern Board board;

/* Gives the board a new panel, and returns how that is wired. */
OledStreamWiring resetBoard();

#endif
